#include "task/stroke.h"

#include "base/array.h"
#include "geometry/angle.h"

enum { MAX_BEND_CUBICS = 8 };

/* Keeps renderers that work in single precision on the same side of the miter limit. */
static const double MITER_LIMIT_MARGIN = 0.002;
static const double MAX_JOIN_FREEDOM = 5 * PARE_DEGREE;

/* A round join stands out by less than this from its bevel, in the path's own units, if cairo takes it for slight. Its
 * own figure is 0.1. */
static const double CAIRO_FLATNESS = 0.105;

double pare_drawn_turn(pare_matrix placement, pare_point in, pare_point out)
{
    return fabs(pare_turn(pare_matrix_apply_to_vector(placement, in), pare_matrix_apply_to_vector(placement, out)));
}

/* A miter is 1 / cos(turn / 2) half widths long. */
double pare_stroke_miter_turn(double ratio)
{
    return 2 * pare_angle_of((pare_point){ 1, sqrt(pare_max(ratio * ratio - 1, 0)) });
}

double pare_stroke_slight_turn(const pare_stroke *stroke, double excess)
{
    return pare_stroke_has_sharp_joins(stroke) ? pare_stroke_miter_turn(1 + excess / stroke->half_width) : INFINITY;
}

double pare_stroke_turn_within_limit(const pare_stroke *stroke)
{
    return (stroke->joins & PARE_JOIN_MITER) && stroke->least_miter_limit > 1.1
               ? pare_stroke_miter_turn(stroke->least_miter_limit)
               : INFINITY;
}

double pare_stroke_cap_freedom(const pare_stroke *stroke, double room)
{
    if (!pare_stroke_has_flat_caps(stroke))
        return INFINITY;
    return room / (stroke->half_width * (stroke->caps & PARE_CAP_SQUARE ? sqrt(2) : 1));
}

double pare_stroke_join_freedom(const pare_stroke *stroke, double turn, double room)
{
    if (!pare_stroke_has_sharp_joins(stroke))
        return INFINITY;
    double freedom = pare_min(room / stroke->half_width, MAX_JOIN_FREEDOM);
    if (!(stroke->joins & PARE_JOIN_MITER))
        return freedom;

    double least = pare_stroke_miter_turn(stroke->least_miter_limit),
           most = pare_stroke_miter_turn(stroke->most_miter_limit);
    double to_flip = turn < least ? least - turn : turn - most;
    freedom = pare_clamp(to_flip / 2 - MITER_LIMIT_MARGIN, 0, freedom);
    if (turn > most)
        return freedom;

    /* Turning both tangents moves the tip by half_width / cos^2(turn / 2) for each radian. */
    double cosine = pare_direction(turn / 2 + freedom).x;
    return pare_min(freedom, room * cosine * cosine / stroke->half_width);
}

bool pare_stroke_shows_closing(const pare_stroke *stroke, double turn, double room)
{
    double cosine = pare_direction(turn / 2).x;
    return (stroke->joins & PARE_JOIN_ROUND) && stroke->half_width * (1 - cosine) > room * cosine &&
           stroke->half_width * (1 - cosine) < CAIRO_FLATNESS;
}

bool pare_stroke_bevels(const pare_stroke *stroke, double turn)
{
    return (stroke->joins & PARE_JOIN_BEVEL) ||
           ((stroke->joins & PARE_JOIN_MITER) && turn > pare_stroke_miter_turn(stroke->least_miter_limit));
}

static double corner_past(const pare_stroke *stroke, pare_flat_end end, pare_point point, pare_point direction)
{
    return pare_max(pare_dot(pare_sub(point, end.at), end.outward) +
                        stroke->half_width * fabs(pare_cross(pare_unit_vector(direction), end.outward)),
                    0);
}

double pare_stroke_overhang(const pare_stroke *stroke, pare_flat_end end, pare_point old_point,
                            pare_point old_direction, pare_point point, pare_point direction)
{
    if (pare_is_zero(end.outward) || pare_squared_distance(point, end.at) > stroke->half_width * stroke->half_width)
        return 0;
    return corner_past(stroke, end, point, direction) - corner_past(stroke, end, old_point, old_direction);
}

static pare_point direction_near(const pare_run *run, pare_point p)
{
    pare_point direction = { 0, 0 };
    double least = INFINITY;
    for (size_t index = (size_t)run->from; (double)index < run->to; index++) {
        const pare_cubic *cubic = &run->cubics[index % run->count];
        double t = pare_cubic_nearest(cubic, p, pare_max(run->from - index, 0), pare_min(run->to - index, 1));
        double squared = pare_squared_distance(pare_cubic_at(cubic, t), p);
        if (squared < least) {
            least = squared;
            direction = pare_cubic_velocity(cubic, pare_clamp(t, 1e-4, 1 - 1e-4));
        }
    }
    return pare_unit_vector(direction);
}

bool pare_stroke_allows_bends(const pare_stroke *stroke, const pare_cubic *cubic, const pare_run *original, double room)
{
    static const double samples[] = { 0.01, 0.04, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.96, 0.99 };
    for (size_t i = 0; i < PARE_COUNT(samples); i++) {
        pare_point velocity = pare_cubic_velocity(cubic, samples[i]);
        double bend = stroke->half_width * pare_cross(velocity, pare_cubic_acceleration(cubic, samples[i]));
        double squared_speed = pare_dot(velocity, velocity);
        if (fabs(bend) <= squared_speed * sqrt(squared_speed))
            continue;
        if (original->to - original->from > MAX_BEND_CUBICS)
            return false;
        pare_point before = direction_near(original, pare_cubic_at(cubic, samples[i]));
        if (stroke->half_width * pare_distance(before, pare_unit_vector(velocity)) > room)
            return false;
    }
    return true;
}
