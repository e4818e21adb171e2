/* One TrueType glyph: its bytes, its points and its path. Knows nothing of the font around it. */
#ifndef PARE_SFNT_GLYPH_H
#define PARE_SFNT_GLYPH_H

#include "sfnt/sfnt.h"

enum { PARE_GLYPH_HEADER_SIZE = 10, PARE_GLYPH_MAX_POINTS = 0xffff };
enum { PARE_GLYPH_OVERLAPS = 0x40 }; /* in the flags of the first point */

typedef struct {
    pare_point at;
    bool on_curve, ends_contour;
    bool addressed;       /* by number from elsewhere in the font, or held for another reason */
    bool parts_from_next; /* in some master, so a line joins them even where they coincide */
    unsigned char flags;  /* as read */
} pare_glyph_point;

/* A zeroed glyph is empty; free(points.items) releases it. */
typedef struct {
    PARE_ARRAY(pare_glyph_point) points;
    bool overlaps;
} pare_glyph;

typedef struct {
    int x_min, y_min, x_max, y_max;
    bool drawn; /* otherwise the rest is zero */
} pare_glyph_box;

/* Appends the points of a simple glyph. Gives PARE_BAD_INPUT if it is corrupt. */
pare_status pare_glyph_decode(const unsigned char *bytes, size_t size, pare_glyph *glyph);

/* Appends a simple glyph without instructions; nothing if it has no points. They must be whole numbers.
 * False if a number does not fit the format. */
bool pare_glyph_encode(const pare_glyph *glyph, pare_buffer *out);

/* Around all the points, on the curve or not. */
pare_glyph_box pare_glyph_box_of(const pare_glyph *glyph);
void pare_glyph_set_box(unsigned char *header, pare_glyph_box box);

/* Appends closed contours. An addressed point is pinned, or locks its segment if it is a handle. One that stands alone
 * is a locked line of no length. */
pare_status pare_glyph_to_path(const pare_glyph *glyph, pare_path *path);

/* Replaces the points by those that the path must store: an implied node is left out unless it is pinned.
 * `*exact` tells whether none had to be rounded. Gives PARE_UNSUPPORTED for a cubic or an arc. */
pare_status pare_glyph_from_path(const pare_path *path, pare_glyph *glyph, bool *exact);

enum {
    PARE_COMPONENT_WORDS = 0x1,
    PARE_COMPONENT_OFFSETS = 0x2,
    PARE_COMPONENT_MORE = 0x20,
    PARE_COMPONENT_INSTRUCTED = 0x100,
    PARE_COMPONENT_GIVES_METRICS = 0x200,
    PARE_COMPONENT_SCALED_OFFSET = 0x800
};

typedef struct {
    unsigned flags, glyph;
    int arguments[2];   /* an offset; or a point of the composite so far, and the component's point that goes there */
    pare_matrix matrix; /* without the offset */
    const unsigned char *matrix_bytes;
    size_t matrix_size;
} pare_component;

/* Reads the next component of a composite. Start after the header, with `flags` set to PARE_COMPONENT_MORE.
 * False after the last, or if the reader fails. */
bool pare_component_next(pare_reader *reader, pare_component *component);
void pare_component_write(const pare_component *component, pare_buffer *out);

#endif
