/* The `d` and `points` attributes. */
#ifndef PARE_SVG_PATH_DATA_H
#define PARE_SVG_PATH_DATA_H

#include "base/buffer.h"
#include "geometry/path.h"

/* Both fill an empty path. After PARE_BAD_INPUT it holds what a viewer draws: everything before the error. */
pare_status pare_svg_read_path(const char *text, pare_path *path);
pare_status pare_svg_read_points(const char *text, bool closed, pare_path *path);

/* Both append the shortest text for `path`, or return false if the attribute cannot hold it to PARE_WRITE_ACCURACY.
 * A lack of memory shows in `out`. A pen that adds in single precision strays by `*drift`, at most `allowance`. */
bool pare_svg_write_path(const pare_path *path, double allowance, pare_buffer *out, double *drift);
bool pare_svg_write_points(const pare_path *path, bool closed, pare_buffer *out);

#endif
