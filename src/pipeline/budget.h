/* The least tolerance at which shapes keep to a number of segments. A tolerance that the user gave is the most. */
#ifndef PARE_PIPELINE_BUDGET_H
#define PARE_PIPELINE_BUDGET_H

#include "pipeline/jobs.h"

/* Finishes `*job` for one shape, and sets the tolerance that it used, which is zero if it had few enough already. A
 * shape that cannot keep to the budget is edited as it would be without one. Returns false when memory runs out. */
bool pare_budget_edit(const pare_edit *edit, pare_shape *shape, pare_workspace *workspace, pare_job *job,
                      double *tolerance);

/* The same for the shapes that share borders, which get one tolerance. */
pare_status pare_budget_edit_group(pare_group *group, const pare_edit *edit, double *tolerance);

#endif
