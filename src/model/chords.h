/* Chords that are cut one by one, for a curve in a family or one whose direction shows. */
#ifndef PARE_MODEL_CHORDS_H
#define PARE_MODEL_CHORDS_H

#include "task/draft.h"

typedef struct {
    const pare_task *task;
    const pare_family *family;
    const pare_contour *contour;
    size_t index;                /* of the segment, in the contour */
    const pare_point *from, *to; /* its ends as they will be written, in each master */
    int decimals;                /* of the vertices between */
    double tolerance;
    bool directions_show; /* under miters, bevels, flat caps or markers */
} pare_cutting;

/* Appends long chords that are verified. They are not made shorter than a device can tell for their direction's sake,
 * so at a cusp the stroke is still at fault. */
pare_outcome pare_cut_chords(const pare_cutting *job, pare_draft *out);

#endif
