/* Plain conversions between kinds of curve, with no search. They stand in for a copy where the format allows none. */
#ifndef PARE_MODEL_CONVERT_H
#define PARE_MODEL_CONVERT_H

#include "task/draft.h"

/* Whether the path has a segment that the task may not write as it is. */
bool pare_needs_conversion(const pare_task *task, const pare_path *path);

/* Whether the task may write a segment's kind. One that writes no curves at all keeps those that it cannot replace. */
static inline bool pare_may_copy(const pare_task *task, const pare_segment *segment)
{
    return pare_task_writes(task, segment->kind) || !pare_task_writes_curves(task);
}

typedef struct {
    const pare_task *task;
    const pare_family *family;
    const pare_contour *contour;
    size_t index;                /* of the segment, in the contour */
    const pare_point *from, *to; /* its ends as they will be written, in each master */
    double tolerance;
} pare_conversion;

/* Appends the segment as cubics, or as quadratics for equal steps of its parameter. It does not fit if the grid is too
 * coarse for the tolerance. */
pare_outcome pare_convert_segment(const pare_conversion *job, pare_draft *out);

#endif
