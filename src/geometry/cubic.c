#include "geometry/cubic.h"

#include "geometry/angle.h"

enum { SLOPE_TERMS = 6, NEAREST_DEPTH = 24, NEAREST_STEPS = 32 };

int pare_cubic_turning_points(const pare_cubic *c, pare_point direction, double parameters[2])
{
    double d0 = pare_dot(pare_sub(c->p1, c->p0), direction), d1 = pare_dot(pare_sub(c->p2, c->p1), direction),
           d2 = pare_dot(pare_sub(c->p3, c->p2), direction);
    double a = d0 - 2 * d1 + d2, half_b = d1 - d0, discriminant = d1 * d1 - d0 * d2;
    if (!(discriminant > 0))
        return 0;
    double q = -(half_b + copysign(sqrt(discriminant), half_b));
    double roots[2] = { pare_min(q / a, d0 / q), pare_max(q / a, d0 / q) };
    int count = 0;
    for (int i = 0; i < 2; i++)
        if (roots[i] > 0 && roots[i] < 1)
            parameters[count++] = roots[i];
    return count;
}

pare_box pare_cubic_box(const pare_cubic *c)
{
    pare_box box = pare_box_with((pare_box){ c->p0, c->p0 }, c->p3);
    for (int axis = 0; axis < 2; axis++) {
        double parameters[2];
        int count = pare_cubic_turning_points(c, (pare_point){ 1 - axis, axis }, parameters);
        for (int i = 0; i < count; i++)
            box = pare_box_with(box, pare_cubic_at(c, parameters[i]));
    }
    return box;
}

double pare_cubic_distance_to_chord(const pare_cubic *c, pare_point a, pare_point b)
{
    double length = pare_distance(a, b);
    pare_point axis = length > 0 ? pare_scale(pare_sub(b, a), 1 / length) : (pare_point){ 1, 0 };
    pare_point points[] = { pare_sub(c->p0, a), pare_sub(c->p1, a), pare_sub(c->p2, a), pare_sub(c->p3, a) };
    for (int i = 0; i < 4; i++)
        points[i] = (pare_point){ pare_dot(axis, points[i]), pare_cross(axis, points[i]) };
    pare_box box = pare_cubic_box(&(pare_cubic){ points[0], points[1], points[2], points[3] });
    return pare_length(
        (pare_point){ pare_max(pare_max(-box.low.x, box.high.x - length), 0), pare_max(-box.low.y, box.high.y) });
}

double pare_cubic_area(const pare_cubic *c, pare_point origin)
{
    pare_point a = pare_sub(c->p0, origin), b = pare_sub(c->p1, origin), d = pare_sub(c->p2, origin),
               e = pare_sub(c->p3, origin);
    return (6 * (pare_cross(a, b) + pare_cross(d, e)) + 3 * (pare_cross(a, d) + pare_cross(b, d) + pare_cross(b, e)) +
            pare_cross(a, e)) /
           20;
}

/* Newton's method on the slope of the squared distance, falling back to bisection inside the bracket. */
static double descend(const pare_cubic *c, pare_point p, double t, double low, double high)
{
    for (int step = 0; step < NEAREST_STEPS; step++) {
        pare_point offset = pare_sub(pare_cubic_at(c, t), p), velocity = pare_cubic_velocity(c, t);
        double slope = pare_dot(offset, velocity);
        double bend = pare_dot(velocity, velocity) + pare_dot(offset, pare_cubic_acceleration(c, t));
        if (slope > 0)
            high = t;
        else if (slope < 0)
            low = t;
        double next = t - slope / bend;
        if (!(bend > 0 && next >= low && next <= high))
            next = (low + high) / 2;
        if (fabs(next - t) < 1e-12)
            return next;
        t = next;
    }
    return t;
}

typedef struct {
    const pare_cubic *curve;
    pare_point p;
    double t, squared;
} nearest_search;

static void consider(nearest_search *search, double t)
{
    double squared = pare_squared_distance(pare_cubic_at(search->curve, t), search->p);
    if (squared < search->squared) {
        search->squared = squared;
        search->t = t;
    }
}

/* `slope` is the slope of the squared distance over low..high in Bernstein form, which has no more roots than its
 * coefficients have changes of sign. */
static void isolate_minima(nearest_search *search, double slope[SLOPE_TERMS], double low, double high, int depth)
{
    int changes = 0;
    for (int i = 1; i < SLOPE_TERMS; i++)
        changes += (slope[i - 1] > 0) != (slope[i] > 0);
    double middle = (low + high) / 2, first[SLOPE_TERMS];
    if (changes <= 1 || depth == NEAREST_DEPTH) {
        if (changes && !(slope[0] > 0))
            consider(search, descend(search->curve, search->p, middle, low, high));
        return;
    }
    for (int level = 0; level < SLOPE_TERMS; level++) {
        first[level] = slope[0];
        for (int i = 0; i + level + 1 < SLOPE_TERMS; i++)
            slope[i] = (slope[i] + slope[i + 1]) / 2;
    }
    consider(search, middle);
    isolate_minima(search, first, low, middle, depth + 1);
    isolate_minima(search, slope, middle, high, depth + 1);
}

double pare_cubic_nearest(const pare_cubic *c, pare_point p, double low, double high)
{
    pare_cubic part = low == 0 && high == 1 ? *c : pare_cubic_part(c, low, high);
    pare_point o0 = pare_sub(part.p0, p), o1 = pare_sub(part.p1, p), o2 = pare_sub(part.p2, p),
               o3 = pare_sub(part.p3, p);
    pare_point v0 = pare_sub(o1, o0), v1 = pare_sub(o2, o1), v2 = pare_sub(o3, o2);
    double slope[SLOPE_TERMS] = { pare_dot(o0, v0),
                                  0.6 * pare_dot(o1, v0) + 0.4 * pare_dot(o0, v1),
                                  0.3 * pare_dot(o2, v0) + 0.6 * pare_dot(o1, v1) + 0.1 * pare_dot(o0, v2),
                                  0.1 * pare_dot(o3, v0) + 0.6 * pare_dot(o2, v1) + 0.3 * pare_dot(o1, v2),
                                  0.4 * pare_dot(o3, v1) + 0.6 * pare_dot(o2, v2),
                                  pare_dot(o3, v2) };
    nearest_search search = { c, p, low, INFINITY };
    consider(&search, low);
    consider(&search, high);
    isolate_minima(&search, slope, low, high, 0);
    return search.t;
}

double pare_cubic_overshoot(const pare_cubic *c)
{
    pare_box ends = pare_box_with((pare_box){ c->p0, c->p0 }, c->p3);
    if (pare_box_squared_distance(ends, c->p1) + pare_box_squared_distance(ends, c->p2) == 0)
        return 0;
    pare_box box = pare_cubic_box(c);
    return pare_max(pare_max(ends.low.x - box.low.x, ends.low.y - box.low.y),
                    pare_max(box.high.x - ends.high.x, box.high.y - ends.high.y));
}

double pare_cubic_inflection_depth(const pare_cubic *c, int bends[2])
{
    enum { STEPS = 16 };
    pare_point a = pare_sub(c->p1, c->p0), b = pare_sub(c->p2, c->p1), d = pare_sub(c->p3, c->p2);

    /* The Bernstein coefficients of the curvature's numerator. */
    double first = pare_cross(a, b), middle = pare_cross(a, d) / 2, last = pare_cross(b, d);
    bends[0] = bends[1] = (first + middle + last > 0) - (first + middle + last < 0);
    if ((first >= 0 && middle >= 0 && last >= 0) || (first <= 0 && middle <= 0 && last <= 0))
        return 0;
    double turns[2] = { 0, 0 }, lengths[2] = { 0, 0 };
    pare_point before = pare_cubic_start_direction(c), start = c->p0;
    for (int i = 1; i <= STEPS; i++) {
        pare_point at = pare_cubic_at(c, (double)i / STEPS);
        pare_point direction = i < STEPS ? pare_cubic_velocity(c, (double)i / STEPS) : pare_cubic_end_direction(c);
        double turn = pare_turn(before, direction);
        turns[turn > 0] += fabs(turn);
        lengths[turn > 0] += pare_distance(start, at);
        bends[i > 1] = turn > 0 ? 1 : -1;
        before = direction;
        start = at;
    }
    double left = turns[1] * lengths[1] / 2, right = turns[0] * lengths[0] / 2;
    return pare_min(left, right);
}
