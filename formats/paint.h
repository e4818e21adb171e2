/* What a reader says of how a shape is painted, so that it can be split, joined or cropped with the same result. */
#ifndef PARE_PAINT_H
#define PARE_PAINT_H

#include <stdint.h>

#include "geometry/box.h"

/* In the coordinates of the stroke. Zeroed, it is solid or not known. The lengths last as long as the document. */
typedef struct {
    const double *lengths; /* of dashes and gaps in turn: none below zero, and not all zero */
    size_t count;
    double phase;
} pare_dashes;

typedef struct {
    const char *model; /* static, such as "CMYK" or "pattern"; NULL if it is not known */
    unsigned count;
    float components[4];
} pare_colour;

/* Each claim holds for every use of the shape. Zeroed, it claims nothing, and the shape is never rearranged in its
 * file. */
typedef struct {
    /* The writer takes a rearranged result. So the path is painted once in each use, is no clip, and nothing else looks
     * at it. The shape's `unfilled` and `even_odd` hold for every use, and it is filled before it is stroked. */
    bool is_replaceable;

    /* Painting it twice looks like painting it once: there is no transparency, blend mode or soft mask. */
    bool is_opaque;
    bool overprints;

    /* It is drawn just when the shape before it in the list is, with nothing else painted between the two. */
    bool follows_directly;

    /* Two strokes with the same number have the same colour, pen, clip and other state, but perhaps for the origin of
     * their coordinates. 0 is not known. A conversion needs only the colour to count. */
    uint64_t style;

    /* In the shape's own coordinates: nothing outside it shows, for the clips and the page. Needed only to crop. */
    bool has_window;
    pare_box window;

    pare_dashes dashes;
    pare_colour colour; /* of its stroke, or else its fill, in the use that `spot` describes */

    bool is_turned;        /* some use differs from `placement` by more than a scale and an offset */
    bool has_unchosen_use; /* it is also painted where pare_is_chosen() says no, so an edit would show there */
} pare_paint;

/* Mixes bytes into a style, by FNV-1a. */
static inline uint64_t pare_style_with(uint64_t style, const void *bytes, size_t size)
{
    style ^= 0xcbf29ce484222325u;
    for (size_t i = 0; i < size; i++) /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult) */
        style = (style ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3u;
    return style;
}

#endif
