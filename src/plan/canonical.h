/* Gives equal contours of a font equal plans, wherever they stand and start, and when they are mirrored.
 *
 * Each is moved by whole units, mirrored and turned round into the first of its forms in a fixed order. That form is
 * planned, or found among those planned before, and the plan is moved back. */
#ifndef PARE_PLAN_CANONICAL_H
#define PARE_PLAN_CANONICAL_H

#include "plan/pass.h"

pare_outcome pare_plan_canonically(pare_workspace *workspace, const pare_contour_job *job, pare_contour_planner *plan,
                                   pare_draft *out);

void pare_solved_free(struct pare_solved *solved);

#endif
