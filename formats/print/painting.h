/* The part of the graphics state that says how paint lands, and what one painting tells of a shape. */
#ifndef PARE_PRINT_PAINTING_H
#define PARE_PRINT_PAINTING_H

#include "format.h"

enum { PARE_PRINT_MOST_COLOURANTS = 32 /* in a DeviceN space, as PDF has it */ };

/* What fills, or what strokes. Zeroed, it is opaque black. */
typedef struct {
    pare_colour colour;
    const char *spot; /* lasts as long as the document; or NULL */
    uint64_t space;   /* tells colour spaces and patterns apart */
    bool is_translucent, overprints;
    bool is_uneven; /* a pattern that may have transparency of its own */
} pare_print_ink;

/* Zeroed, it is the state at the start of a page, with no bound on what shows. */
typedef struct {
    pare_print_ink fill, stroke;
    bool blends, is_masked;
    bool has_window;
    pare_box window; /* around the clip, in points on the page */
} pare_print_surface;

/* One painting of a path. */
typedef struct {
    const pare_print_surface *surface;
    pare_matrix matrix; /* to points on the page */
    size_t page;
    const char *layer;
    bool fills, strokes;
} pare_print_painting;

/* Narrows the window to a box on the page. */
void pare_print_narrow(pare_print_surface *surface, pare_box box);

/* The model of a family of colour spaces, such as "CMYK" for "DeviceCMYK"; or NULL. */
const char *pare_print_model(const char *family);

/* Whether a space of this model, which may be NULL, has as its second item another space, or its colourants. */
bool pare_print_has_base_space(const char *model);
bool pare_print_has_colourants(const char *model);

/* Whether a colourant becomes the ink's `spot`: the one that was asked for, or else the first that is no process ink.
 */
bool pare_print_names_ink(const pare_read_options *asked, const pare_print_ink *ink, const char *colourant);

/* Mixes an ink into a style. */
uint64_t pare_print_ink_style(uint64_t style, const pare_print_ink *ink);

/* Adds a painting to the shape's `page`, `spot` and `layer`, and to the colour, opacity, overprint, window and unchosen
 * use in its `paint`. */
void pare_print_describe(const pare_read_options *asked, const pare_print_painting *painting, bool first_use,
                         pare_shape *shape);

#endif
