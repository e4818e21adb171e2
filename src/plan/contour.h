/* Plans one contour of a family. */
#ifndef PARE_PLAN_CONTOUR_H
#define PARE_PLAN_CONTOUR_H

#include "plan/patches.h"

void pare_workspace_free(pare_workspace *workspace);

/* Starts the closed contour from `first` on at the node nearest after its old start. */
void pare_restore_start(pare_draft *out, size_t first);

/* Both append the segments for a contour that has some, and leave it to the caller to end it. */

/* There are no more than the input's, unless it is converted; only then can there be no fit. */
pare_outcome pare_plan_fits(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out);

/* The same, in a retry. It keeps what it can of the earlier plan. */
pare_outcome pare_plan_fits_again(pare_workspace *workspace, const pare_contour_job *job, pare_earlier_plan earlier,
                                  pare_draft *out);

/* Every corner and line stays, so there is no choice of nodes. A curve that no chords fit gets an infinite bound. */
pare_outcome pare_plan_chords(const pare_contour_job *job, pare_draft *out);

static inline pare_outcome pare_plan_contour(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out)
{
    return job->task->flattens ? pare_plan_chords(job, out) : pare_plan_fits(workspace, job, out);
}

/* About how many chords a shape will have. */
double pare_estimate_chords(const pare_task *task, const pare_path *path);

#endif
