/* The `d` and `points` attributes. */
#ifndef PARE_SVG_PATH_DATA_H
#define PARE_SVG_PATH_DATA_H

#include "base/buffer.h"
#include "geometry/path.h"

/* Both fill an empty path. After PARE_BAD_INPUT it holds what a viewer draws: everything before the error. The first
 * sets `*packs_arcs` if a flag of an arc runs into the next number. */
pare_status pare_svg_read_path(const char *text, pare_path *path, bool *packs_arcs);
pare_status pare_svg_read_points(const char *text, bool closed, pare_path *path);

typedef struct {
    double allowance; /* how far a pen that adds in single precision may stray */
    bool packs_arcs;  /* no spaces after their flags */
    bool is_shortest; /* as stored, and not as compressed */
} pare_svg_spelling;

/* Both append the text for `path`, or return false if the attribute cannot hold it to PARE_WRITE_ACCURACY.
 * A lack of memory shows in `out`. The pen strays by `*drift`. */
bool pare_svg_write_path(const pare_path *path, pare_svg_spelling spelling, pare_buffer *out, double *drift);
bool pare_svg_write_points(const pare_path *path, bool closed, pare_buffer *out);

#endif
