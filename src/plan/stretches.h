/* Plans a very long contour in stretches, on several threads, so that its analysis is never in memory all at once. The
 * cuts depend on the contour alone, and each costs at most a segment in some thousands. */
#ifndef PARE_PLAN_STRETCHES_H
#define PARE_PLAN_STRETCHES_H

#include "plan/pass.h"

bool pare_needs_stretches(const pare_contour_job *job);

/* `plan` is given each stretch as an open contour. */
pare_outcome pare_plan_stretches(const pare_contour_job *job, pare_contour_planner *plan, pare_draft *out);

#endif
