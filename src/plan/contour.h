/* Simplifies one contour, window by window. */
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
    pare_normalised_contour track;
    pare_window *window;
    PARE_ARRAY(pare_anchor) anchors;
} pare_workspace;

void pare_workspace_free(pare_workspace *workspace);

/* Appends a contour with no more segments than the input's. `tightness` has a value for each segment, or is NULL. */
pare_status pare_simplify_contour(pare_workspace *workspace, const pare_task *task, const pare_path *path,
                                  const pare_contour *contour, const uint8_t *tightness, pare_draft *out);

/* Appends the contour as it is. */
pare_status pare_copy_contour(const pare_path *path, const pare_contour *contour, pare_draft *out);

#endif
