/* One segment across an axis of symmetry, in the place of a segment that ends there and its mirror image. */
#ifndef PARE_MODEL_WELD_H
#define PARE_MODEL_WELD_H

#include "analyse/edge.h"
#include "analyse/symmetry.h"

/* `half` is the plan for `edge`, which starts on the axis or else ends there. Sets `whole` and returns its bound, or
 * returns infinity. */
double pare_weld_curve(const pare_edge *edge, const pare_segment *half, bool starts_on_axis, int axis,
                       pare_segment *whole);

#endif
