/* A pass along one contour of a family, window by window. */
#ifndef PARE_PLAN_PASS_H
#define PARE_PLAN_PASS_H

#include "analyse/landmarks.h"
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
    pare_landmarks landmarks;
    struct pare_solved *solved; /* the plans of recent glyph contours, or NULL */
} pare_workspace;

/* Releases what passes have used. */
void pare_workspace_clear(pare_workspace *workspace);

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

static inline const pare_segment *pare_job_segments(const pare_contour_job *job, size_t master)
{
    return job->family->paths[master].segments.items + pare_job_contour(job)->first;
}

typedef pare_outcome pare_contour_planner(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out);

/* Appends a plan for the whole contour. There is no fit if it is a point, or if no way leads round it. */
pare_outcome pare_plan_passes(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out);

/* A node of an earlier plan that stays as it is. Without a neighbour it is an end of the contour, and free as ever. */
typedef struct {
    size_t source;                 /* the input segment that starts there */
    const pare_segment *neighbour; /* on the side that is not planned */
} pare_kept_node;

/* Appends a plan for the part of an open contour between two nodes, at which pieces must start. The current contour of
 * `out` starts at the segment `contour_start`. */
pare_outcome pare_plan_between(pare_workspace *workspace, const pare_contour_job *job, const pare_kept_node ends[2],
                               size_t contour_start, pare_draft *out);

/* The inner ends of the first and the last edge of a plan, as positions on the normalised contour. */
typedef struct {
    double start, second, last_but_one, end;
} pare_sector;

/* The same, from the contour's start to the next node on an axis of symmetry. The workspace keeps its analysis. */
pare_outcome pare_plan_sector(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out,
                              pare_sector *sector);

#endif
