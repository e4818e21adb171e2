/* What a stroke or a marker asks of the chords for one segment. */
#ifndef PARE_MODEL_CHORD_LIMITS_H
#define PARE_MODEL_CHORD_LIMITS_H

#include "task/stroke.h"
#include "task/task.h"

typedef struct {
    double at_start, inside, at_end; /* how far a chord may turn from the curve's tangent, in radians */
    pare_flat_end flat_ends[4];      /* the contour's butt caps, and bevels at the segment's ends */
} pare_chord_limits;

/* `segments` are those of `contour`. */
pare_chord_limits pare_chord_limits_for(const pare_task *task, const pare_segment *segments,
                                        const pare_contour *contour, size_t index);

#endif
