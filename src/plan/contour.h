/* Plans one contour of a family. */
#ifndef PARE_PLAN_CONTOUR_H
#define PARE_PLAN_CONTOUR_H

#include "plan/window.h"
#include "task/draft.h"

/* Where a window started. */
typedef struct {
    double position;
    size_t segments_before;
} pare_anchor;

/* Memory that is used again from contour to contour. A zeroed one is ready. */
typedef struct {
    pare_normalised_contour *masters;
    size_t capacity; /* in masters */
    pare_window *window;
    PARE_ARRAY(pare_anchor) anchors;
} pare_workspace;

void pare_workspace_free(pare_workspace *workspace);

typedef struct {
    const pare_task *task;
    const pare_family *family;
    size_t index;             /* of the contour */
    const uint8_t *tightness; /* for each of its segments */
} pare_contour_job;

static inline const pare_contour *pare_job_contour(const pare_contour_job *job)
{
    return &job->family->paths->contours.items[job->index];
}

/* Both append the segments for a contour that has some, and leave it to the caller to end it. */

/* There are no more than the input's, unless it is converted; only then can there be no fit. */
pare_outcome pare_plan_fits(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out);

/* Every corner and line stays, so there is no choice of nodes. A curve that no chords fit gets an infinite bound. */
pare_outcome pare_plan_chords(const pare_contour_job *job, pare_draft *out);

static inline pare_outcome pare_plan_contour(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out)
{
    return job->task->flattens ? pare_plan_chords(job, out) : pare_plan_fits(workspace, job, out);
}

/* About how many chords a shape will have. */
double pare_estimate_chords(const pare_task *task, const pare_path *path);

#endif
