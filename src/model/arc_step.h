/* One line or circular arc that leaves a point along a given tangent.
 *
 * Those arcs differ only in curvature and length. Each sample that an arc must pass allows an interval of curvatures,
 * so one walk along the samples finds all the arcs that fit. */
#ifndef PARE_MODEL_ARC_STEP_H
#define PARE_MODEL_ARC_STEP_H

#include "geometry/angle.h"
#include "model/arc_samples.h"

/* What the arcs are fitted to. */
typedef struct {
    const pare_normalised_contour *contour;
    const pare_arc_sample *samples;
    size_t count;
    int decimals; /* of the nodes between arcs */
} pare_arc_stretch;

/* Where one arc ends and the next begins. */
typedef struct {
    pare_point at, tangent; /* a unit vector */
    double position;
    size_t next; /* the first sample ahead of it */
} pare_arc_node;

/* A point as seen from a node: x runs along the tangent, and y to its left. */
static inline pare_point pare_seen_from(const pare_arc_node *node, pare_point p)
{
    return pare_rotated(pare_sub(p, node->at), (pare_point){ node->tangent.x, -node->tangent.y });
}

/* Of the arc from a node to a point as seen from it. */
static inline double pare_curvature_to(pare_point seen)
{
    return 2 * seen.y / pare_dot(seen, seen);
}

/* The curvatures that pass the samples from a node up to, but not with, the sample `next`. */
typedef struct {
    double low, high;
    size_t next;
    pare_point last; /* the last sample, as seen from the node */
    double behind;   /* how far the samples have gone back along the arcs */
} pare_arc_fan;

pare_arc_fan pare_fan_open(const pare_arc_stretch *stretch, const pare_arc_node *node);

/* Narrows the fan by the samples before `end`. It stops early, and stays as it is, at one that no arc passes. */
void pare_fan_advance(pare_arc_fan *fan, const pare_arc_stretch *stretch, const pare_arc_node *node, size_t end);

/* The point nearest to `p` on the circle of a curvature that leaves a node. */
pare_point pare_foot_on_circle(const pare_arc_node *node, double curvature, pare_point p);

/* Sets the tangent with which the arc from `from` reaches `to->at`. Returns false if that arc cannot be written. */
bool pare_arc_arrive(const pare_arc_stretch *stretch, const pare_arc_node *from, pare_arc_node *to);

/* Whether the arc between two nodes is written as a line. */
bool pare_arc_is_line(const pare_arc_stretch *stretch, const pare_arc_node *from, pare_point to);

/* How far the arc between two nodes lies from the samples between them, as it is drawn, and as a share of their room.
 */
double pare_arc_deviation(const pare_arc_stretch *stretch, const pare_arc_node *from, const pare_arc_node *to);

/* How far outside that arc it is drawn. */
double pare_arc_drawn_off(const pare_arc_stretch *stretch, const pare_arc_node *from, pare_point to);

/* The segment from a node to a point, with the numbers that will be written. */
pare_segment pare_arc_segment(const pare_arc_stretch *stretch, const pare_arc_node *from, pare_point to);

#endif
