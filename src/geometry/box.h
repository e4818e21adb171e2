/* Upright bounding boxes. */
#ifndef PARE_GEOMETRY_BOX_H
#define PARE_GEOMETRY_BOX_H

#include "geometry/point.h"

typedef struct {
    pare_point low, high;
} pare_box;

static inline pare_box pare_box_empty(void)
{
    return (pare_box){ { INFINITY, INFINITY }, { -INFINITY, -INFINITY } };
}

static inline pare_box pare_box_union(pare_box a, pare_box b)
{
    return (pare_box){ { pare_min(a.low.x, b.low.x), pare_min(a.low.y, b.low.y) },
                       { pare_max(a.high.x, b.high.x), pare_max(a.high.y, b.high.y) } };
}

static inline pare_box pare_box_with(pare_box box, pare_point p)
{
    return pare_box_union(box, (pare_box){ p, p });
}

static inline pare_box pare_box_grown(pare_box box, double margin)
{
    return (pare_box){ { box.low.x - margin, box.low.y - margin }, { box.high.x + margin, box.high.y + margin } };
}

static inline double pare_box_longer_side(pare_box box)
{
    return pare_max(box.high.x - box.low.x, box.high.y - box.low.y);
}

/* The largest absolute coordinate inside. */
static inline double pare_box_magnitude(pare_box box)
{
    return pare_max(pare_max(-box.low.x, box.high.x), pare_max(-box.low.y, box.high.y));
}

static inline bool pare_boxes_meet(pare_box a, pare_box b)
{
    return (a.low.x <= b.high.x) & (b.low.x <= a.high.x) & (a.low.y <= b.high.y) & (b.low.y <= a.high.y);
}

static inline double pare_box_squared_distance(pare_box box, pare_point p)
{
    pare_point nearest = { pare_clamp(p.x, box.low.x, box.high.x), pare_clamp(p.y, box.low.y, box.high.y) };
    return pare_squared_distance(p, nearest);
}

#endif
