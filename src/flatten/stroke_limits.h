/* What a stroke or a marker asks of the chords for one segment. `segments` are those of `contour`. */
#ifndef PARE_FLATTEN_STROKE_LIMITS_H
#define PARE_FLATTEN_STROKE_LIMITS_H

#include "flatten/stroked.h"
#include "task/task.h"

pare_turn_limits pare_chord_turn_limits(const pare_task *task, const pare_segment *segments,
                                        const pare_contour *contour, size_t index);

/* Where a curve bends tighter than the half width, the stroke's inner edge runs backward, and renderers paint that fan
 * one way for a curve and another for chords. Only near a flat cap does the rest of the stroke not cover it. */
bool pare_chords_show_a_fan(const pare_task *task, const pare_segment *segments, const pare_contour *contour,
                            size_t index);

#endif
