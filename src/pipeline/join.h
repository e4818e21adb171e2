/* What the two halves of --join share: one finds the strokes of a style, and the other chains them. */
#ifndef PARE_PIPELINE_JOIN_H
#define PARE_PIPELINE_JOIN_H

#include "pipeline/rearrange.h"

#define PARE_NO_COPY SIZE_MAX

/* One stroke: a shape, or in a conversion one of its copies. */
typedef struct {
    uint64_t style;
    size_t order;
    size_t shape, copy;
    pare_matrix placement;

    /* Set by pare_join_strokes() if its contours change. */
    bool changes;
    pare_path path;
    double error; /* in native units */
} pare_joined_stroke;

/* Chains strokes whose placements differ by no more than a similarity. Each chain goes to the stroke that has its
 * earliest contour, in that contour's direction. False when memory runs out; the caller clears the paths. */
bool pare_join_strokes(const pare_document *document, pare_joined_stroke *strokes, size_t count, double distance,
                       double tolerance);

#endif
