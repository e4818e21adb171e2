/* What can go wrong in a shape although each segment is within the tolerance: a new crossing, or a small or thin
 * contour that loses its area. */
#ifndef PARE_VERIFY_TOPOLOGY_H
#define PARE_VERIFY_TOPOLOGY_H

#include "task/draft.h"
#include "task/task.h"

/* `result` has the contours of `input`. Sets `blamed` for each input segment whose replacement is at fault, and
 * `*found` if there is any. The work is capped in proportion to the input, so a dense tangle is checked only in part.
 */
pare_status pare_find_faults(const pare_task *task, const pare_path *input, const pare_draft *result, bool *blamed,
                             bool *found);

#endif
