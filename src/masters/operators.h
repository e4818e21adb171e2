/* The operators for an outline with masters. They make one decision for all, so the results stay compatible.
 *
 * Both fill `out`, and the results and slack of `masters`, or leave all empty if there is nothing to do. The bound
 * holds over the whole design space. Nodes and segments that are kept are not rounded; a new point lies a whole number
 * of grid steps from the origin or from its node, in every master. They give PARE_UNSUPPORTED if curves that must be
 * replaced cannot be, within the tolerance and on the grid. */
#ifndef PARE_MASTERS_OPERATORS_H
#define PARE_MASTERS_OPERATORS_H

#include "geometry/masters.h"
#include "task/task.h"

pare_status pare_simplify_masters(const pare_task *task, const pare_path *path, pare_masters *masters, pare_path *out,
                                  double *bound);
pare_status pare_flatten_masters(const pare_task *task, const pare_path *path, pare_masters *masters, pare_path *out,
                                 double *bound);

#endif
