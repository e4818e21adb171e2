/* Paths as postfix text: operands, then an operator, one to a line. */
#ifndef PARE_PRINT_PATH_TEXT_H
#define PARE_PRINT_PATH_TEXT_H

#include "format.h"

/* Lines and cubics in absolute decimals. */
extern const pare_storage pare_print_storage;

/* The names that are valid where the path goes; NULL where there is none. */
typedef struct {
    const char *move, *line, *curve, *close;
    const char *relative_move, *relative_line, *relative_curve; /* used only where the absolute one is missing */
    const char *curve_without_first, *curve_without_second;     /* for a handle that lies on its node: v and y */
    const char *rectangle;                                      /* takes x, y, width and height, as PDF's re does */
} pare_print_operators;

/* Adds a rectangle as re draws it, locked, so that it is written back as one. */
pare_status pare_print_add_rectangle(pare_path *path, pare_point corner, pare_point size);

/* Appends `path`, with no white space before or after and no exponents. `original`, which may be NULL, is the path that
 * it replaces: rectangles there stay rectangles. The first move is always absolute.
 *
 * Returns false, with `out` as it was, if the path has an arc, a number too large, or needs a missing operator. */
bool pare_print_write_path(const pare_path *path, const pare_path *original, const pare_print_operators *operators,
                           pare_buffer *out);

/* The operators that paint a path where it goes. */
typedef struct {
    const char *fill, *stroke, *fill_and_stroke;
    const char *begin_butt_caps, *end_butt_caps; /* they stand around one whole piece */
} pare_print_painters;

/* Appends a rearranged result with the operators that paint it. Returns false as pare_print_write_path() does. */
bool pare_print_write_pieces(const pare_shape *shape, const pare_print_operators *operators,
                             const pare_print_painters *painters, pare_buffer *out);

#endif
