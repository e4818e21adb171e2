/* Whether the paint of two outlines differs, where nobody recorded how one was made from the other. */
#ifndef PARE_VERIFY_LOST_PAINT_H
#define PARE_VERIFY_LOST_PAINT_H

#include "verify/verify.h"

/* The outlines lie within the task's tolerance of each other. Returns false when memory runs out. */
bool pare_find_lost_paint(const pare_task *task, const pare_path *before, const pare_path *after, pare_fault *fault);

/* An outline, with a flag for each segment near which the paint is in doubt. */
typedef struct {
    const pare_path *path;
    const uint8_t *is_suspect;
} pare_suspect_outline;

/* Whether the stroke of `own` has paint that is farther than `limit` from that of `other`. */
bool pare_stroke_sticks_out(const pare_stroke *stroke, pare_suspect_outline own, const pare_path *other, double limit,
                            bool *sticks_out);

/* Whether some winding number covers much more of a small window in one outline than in the other. */
bool pare_fills_differ(pare_suspect_outline before, const pare_path *after, double tolerance, bool *differ);

#endif
