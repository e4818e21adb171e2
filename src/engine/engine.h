/* Simplifies one shape: each contour alone, then again with a tighter tolerance wherever the whole has a fault. */
#ifndef PARE_ENGINE_ENGINE_H
#define PARE_ENGINE_ENGINE_H

#include "plan/contour.h"

/* Fills the empty path `out`, which the caller clears after any result. `*bound` receives its distance from `path`.
 * Gives PARE_UNSUPPORTED if the numbers are out of the range where a bound can be had. */
pare_status pare_simplify_shape(pare_workspace *workspace, const pare_task *task, const pare_path *path, pare_path *out,
                                double *bound);

#endif
