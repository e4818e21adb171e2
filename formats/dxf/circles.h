/* What a bulge can stand for. */
#ifndef PARE_DXF_CIRCLES_H
#define PARE_DXF_CIRCLES_H

#include "geometry/matrix.h"
#include "geometry/path.h"

static inline bool pare_is_circular(const pare_segment *segment)
{
    return segment->kind == PARE_ARC && segment->arc.radius_x == segment->arc.radius_y;
}

/* Whether a matrix only moves, turns, mirrors and scales evenly, but for the rounding of doubles. */
static inline bool pare_keeps_circles(pare_matrix m)
{
    const double rounding = 1e-13;
    double turning = pare_length((pare_point){ m.a + m.d, m.b - m.c }),
           mirroring = pare_length((pare_point){ m.a - m.d, m.b + m.c });
    return pare_min(turning, mirroring) <= rounding * pare_max(turning, mirroring);
}

#endif
