/* Keeps a contour its own mirror image. The sector from one crossing of an axis to the next is planned, and the rest is
 * its reflection. A contour that is symmetric only to within its rounding is first averaged with its image.
 *
 * Where only the default master is symmetric, the images of the others are planned along with them, as further masters.
 * So every sector gets the same segments, and the default the same points in each. */
#ifndef PARE_PLAN_MIRROR_H
#define PARE_PLAN_MIRROR_H

#include "analyse/symmetry.h"
#include "plan/pass.h"

/* The symmetry of the default master, if the task keeps it. Returns false when memory runs out; free `kept` in any
 * case. */
bool pare_find_kept_symmetry(const pare_contour_job *job, pare_symmetry *symmetry);

/* There is no fit if what must stay in place does not allow it. */
pare_outcome pare_plan_mirrored(pare_workspace *workspace, const pare_contour_job *job, const pare_symmetry *symmetry,
                                pare_draft *out);

/* Whether the plan from the segment `first` on is as symmetric as its input. */
pare_outcome pare_check_mirrored(const pare_contour_job *job, const pare_symmetry *symmetry, const pare_draft *out,
                                 size_t first);

#endif
