/* Cubic Bézier curves. */
#ifndef PARE_GEOMETRY_CUBIC_H
#define PARE_GEOMETRY_CUBIC_H

#include "geometry/box.h"

static inline pare_cubic pare_cubic_of_line(pare_point from, pare_point to)
{
    return (pare_cubic){ from, pare_lerp(from, to, 1.0 / 3), pare_lerp(to, from, 1.0 / 3), to };
}

static inline pare_cubic pare_cubic_of_quadratic(pare_point from, pare_point handle, pare_point to)
{
    return (pare_cubic){ from, pare_lerp(handle, from, 1.0 / 3), pare_lerp(handle, to, 1.0 / 3), to };
}

static inline pare_cubic pare_cubic_reversed(pare_cubic c)
{
    return (pare_cubic){ .p0 = c.p3, .p1 = c.p2, .p2 = c.p1, .p3 = c.p0 };
}

static inline pare_point pare_cubic_at(const pare_cubic *c, double t)
{
    double u = 1 - t, w0 = u * u * u, w1 = 3 * u * u * t, w2 = 3 * u * t * t, w3 = t * t * t;
    return (pare_point){ (w0 * c->p0.x + w1 * c->p1.x) + (w2 * c->p2.x + w3 * c->p3.x),
                         (w0 * c->p0.y + w1 * c->p1.y) + (w2 * c->p2.y + w3 * c->p3.y) };
}

static inline pare_point pare_cubic_velocity(const pare_cubic *c, double t)
{
    double u = 1 - t;
    pare_point sum = pare_scale(pare_sub(c->p1, c->p0), 3 * u * u);
    sum = pare_along(sum, pare_sub(c->p2, c->p1), 6 * u * t);
    return pare_along(sum, pare_sub(c->p3, c->p2), 3 * t * t);
}

static inline pare_point pare_cubic_acceleration(const pare_cubic *c, double t)
{
    pare_point middle = pare_sub(c->p2, c->p1);
    pare_point first = pare_sub(middle, pare_sub(c->p1, c->p0)), second = pare_sub(pare_sub(c->p3, c->p2), middle);
    return pare_scale(pare_lerp(first, second, t), 6);
}

/* The part between two parameters, which may be in either order or outside 0..1. */
static inline pare_cubic pare_cubic_part(const pare_cubic *c, double from, double to)
{
    double third = (to - from) / 3;
    pare_point start = pare_cubic_at(c, from), end = pare_cubic_at(c, to);
    return (pare_cubic){ start, pare_along(start, pare_cubic_velocity(c, from), third),
                         pare_along(end, pare_cubic_velocity(c, to), -third), end };
}

static inline void pare_cubic_halve(pare_cubic c, pare_cubic *first, pare_cubic *second)
{
    pare_point a = pare_lerp(c.p0, c.p1, 0.5), b = pare_lerp(c.p1, c.p2, 0.5), d = pare_lerp(c.p2, c.p3, 0.5);
    pare_point ab = pare_lerp(a, b, 0.5), bd = pare_lerp(b, d, 0.5), middle = pare_lerp(ab, bd, 0.5);
    *first = (pare_cubic){ c.p0, a, ab, middle };
    *second = (pare_cubic){ middle, bd, d, c.p3 };
}

/* The direction of travel at the start, from the first distinct control point. Not of unit length; zero for a point. */
static inline pare_point pare_cubic_start_direction(const pare_cubic *c)
{
    return pare_sub(!pare_same(c->p1, c->p0) ? c->p1 : !pare_same(c->p2, c->p0) ? c->p2 : c->p3, c->p0);
}

static inline pare_point pare_cubic_end_direction(const pare_cubic *c)
{
    return pare_sub(c->p3, !pare_same(c->p2, c->p3) ? c->p2 : !pare_same(c->p1, c->p3) ? c->p1 : c->p0);
}

static inline pare_box pare_cubic_control_box(const pare_cubic *c)
{
    return pare_box_with(pare_box_with(pare_box_with((pare_box){ c->p0, c->p0 }, c->p1), c->p2), c->p3);
}

/* The largest distance between matching control points, which bounds the distance between the curves. */
static inline double pare_cubic_control_distance(const pare_cubic *a, const pare_cubic *b)
{
    return sqrt(pare_max(pare_max(pare_squared_distance(a->p0, b->p0), pare_squared_distance(a->p1, b->p1)),
                         pare_max(pare_squared_distance(a->p2, b->p2), pare_squared_distance(a->p3, b->p3))));
}

/* A bound on the squared distance between the curve and its chord. */
static inline double pare_cubic_squared_bulge(const pare_cubic *c)
{
    return pare_max(pare_squared_distance_to_chord(c->p1, c->p0, c->p3),
                    pare_squared_distance_to_chord(c->p2, c->p0, c->p3));
}

/* Within a few percent for a curve that turns less than a half circle. */
static inline double pare_cubic_rough_length(const pare_cubic *c)
{
    double polygon = pare_distance(c->p0, c->p1) + pare_distance(c->p1, c->p2) + pare_distance(c->p2, c->p3);
    return (polygon + pare_distance(c->p0, c->p3)) / 2;
}

/* The parameters strictly inside 0..1 where the curve turns back along `direction`, in order. Returns their number. */
int pare_cubic_turning_points(const pare_cubic *c, pare_point direction, double parameters[2]);

/* The smallest box around the curve itself. */
pare_box pare_cubic_box(const pare_cubic *c);

/* The signed area swept by a ray from `origin`; positive from the x axis toward the y axis. */
double pare_cubic_area(const pare_cubic *c, pare_point origin);

/* The parameter in `low`..`high` of the point nearest to `p`. */
double pare_cubic_nearest(const pare_cubic *c, pare_point p, double low, double high);

/* A bound on how far the curve lies from the line from `a` to `b`. It is exact unless the curve overshoots an end. */
double pare_cubic_distance_to_chord(const pare_cubic *c, pare_point a, pare_point b);

/* The squared bound on the distance between the points of two cubics with equal parameters. Halving their difference
 * once tightens its hull fourfold. */
static inline double pare_cubic_squared_difference(const pare_cubic *a, const pare_cubic *b)
{
    pare_cubic d = { pare_sub(a->p0, b->p0), pare_sub(a->p1, b->p1), pare_sub(a->p2, b->p2), pare_sub(a->p3, b->p3) };
    pare_cubic first, second;
    pare_cubic_halve(d, &first, &second);
    double ends = pare_max(pare_dot(d.p0, d.p0), pare_dot(d.p3, d.p3));
    double inner = pare_max(pare_max(pare_dot(first.p1, first.p1), pare_dot(first.p2, first.p2)),
                            pare_max(pare_dot(second.p1, second.p1), pare_dot(second.p2, second.p2)));
    return pare_max(pare_max(ends, inner), pare_dot(first.p3, first.p3)); /* the midpoint is NaN if anything is */
}

/* How far the curve passes both its ends, along x or y. */
double pare_cubic_overshoot(const pare_cubic *c);

/* Zero unless the curve bends both ways. Then it is the lesser, over the two ways, of half the turn times the length
 * that turns so: about how far that part leaves its tangent. `bends` receives the signs of the turn at its two ends. */
double pare_cubic_inflection_depth(const pare_cubic *c, int bends[2]);

/* By how much its longer handle is longer than its chord. */
static inline double pare_cubic_handle_excess(const pare_cubic *c)
{
    return sqrt(pare_max(pare_squared_distance(c->p0, c->p1), pare_squared_distance(c->p2, c->p3))) -
           pare_distance(c->p0, c->p3);
}

#endif
