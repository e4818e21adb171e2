/* Flattens one shape of a file: on its grid, with care for its stroke, and with no new crossing or lost contour. */
#ifndef PARE_FLATTEN_SHAPE_H
#define PARE_FLATTEN_SHAPE_H

#include "task/task.h"

/* As pare_simplify_shape(). `out` stays empty if the shape has no curves. Gives PARE_BAD_INPUT if chords cannot paint
 * its stroke. */
pare_status pare_flatten_shape(const pare_task *task, const pare_path *path, pare_path *out, double *bound);

/* About how many chords the shape will have. */
double pare_flatten_estimate(const pare_task *task, const pare_path *path);

#endif
