/* Plain conversions between kinds of curve, with no search. */
#ifndef PARE_MODEL_CONVERT_H
#define PARE_MODEL_CONVERT_H

#include "task/draft.h"
#include "task/task.h"

/* Whether the path has a kind of segment that the task may not write. */
bool pare_needs_conversion(const pare_task *task, const pare_path *path);

/* Copies a path with its arcs, and its quadratics unless the task writes those, as cubics. `*error` receives how far
 * they lie from the arcs. */
pare_status pare_convert_to_cubics(const pare_task *task, const pare_path *path, pare_path *out, double *error);

/* The last resort: appends a line or a curve, with its ends moved to `from` and `to`, as quadratics for equal steps of
 * its parameter. Gives PARE_UNSUPPORTED if the grid is too coarse for `tolerance`. */
pare_status pare_convert_to_quadratics(const pare_task *task, const pare_segment *segment, pare_point from,
                                       pare_point to, double tolerance, pare_origin origin, pare_draft *out);

#endif
