#include "opentype/delta_faults.h"

#include "geometry/angle.h"

static const double SMOOTH_TURN = 10 * PARE_DEGREE, MAX_ADDED_TURN = 3 * PARE_DEGREE;
static const double FREE_SWING = 1 * PARE_DEGREE, BYTES_PER_SWING = 8 / PARE_DEGREE; /* of an edge at a smooth join */
static const double BYTES_PER_RIGID_MISS = 1000; /* more than a choice of points saves, and not fatal in 255 tuples */

static const double *probe(const pare_delta_goal *goal, size_t index)
{
    return goal->probes + index * goal->wanted->count;
}

static pare_point edge_at(const pare_delta_goal *goal, const pare_tuples *tuples, size_t from, const double *weights)
{
    size_t to = goal->links[from].after;
    return pare_add(pare_sub(goal->glyph->points.items[to].at, goal->glyph->points.items[from].at),
                    pare_sub(pare_tuples_mix(tuples, to, weights), pare_tuples_mix(tuples, from, weights)));
}

static bool vanishes(pare_point edge)
{
    return fabs(edge.x) <= PARE_DELTA_NOISE && fabs(edge.y) <= PARE_DELTA_NOISE;
}

static double angle_between(pare_point a, pare_point b)
{
    return vanishes(a) || vanishes(b) ? 0 : fabs(pare_turn(a, b));
}

static double turn_at(const pare_delta_goal *goal, const pare_tuples *tuples, size_t node, const double *weights)
{
    return angle_between(edge_at(goal, tuples, goal->links[node].before, weights),
                         edge_at(goal, tuples, node, weights));
}

static bool is_smooth(const pare_delta_goal *goal, size_t node)
{
    const pare_glyph_point *points = goal->glyph->points.items;
    if (!points[node].on_curve ||
        (points[goal->links[node].before].on_curve && points[goal->links[node].after].on_curve))
        return false;
    for (size_t p = 0; p < goal->probe_count; p++)
        if (turn_at(goal, goal->wanted, node, probe(goal, p)) < SMOOTH_TURN)
            return true;
    return false;
}

bool pare_delta_goal_prepare(pare_delta_goal *goal)
{
    size_t tuples = goal->wanted->count, points = goal->glyph->points.count;
    goal->probe_count = 2 * tuples;
    goal->probes = calloc(goal->probe_count * tuples + 1, sizeof *goal->probes);
    goal->links = calloc(points + 1, sizeof *goal->links);
    if (!goal->probes || !goal->links)
        return false;
    for (size_t k = 0; k < tuples; k++) {
        pare_tuples_weights(goal->wanted, k, 1, goal->probes + k * tuples);
        pare_tuples_weights(goal->wanted, k, 0.5, goal->probes + (tuples + k) * tuples);
    }
    for (size_t i = 0, first = 0; i < points; i++) {
        bool is_last = goal->glyph->points.items[i].ends_contour;
        goal->links[i].after = is_last ? first : i + 1;
        goal->links[goal->links[i].after].before = i;
        first = is_last ? i + 1 : first;
    }
    for (size_t i = 0; i < points; i++)
        goal->links[i].is_smooth = is_smooth(goal, i);
    return true;
}

void pare_delta_goal_release(pare_delta_goal *goal)
{
    free(goal->probes);
    free(goal->links);
}

static pare_point miss(const pare_delta_goal *goal, const pare_tuples *actual, size_t tuple, size_t point)
{
    return pare_sub(pare_tuple_deltas(actual, tuple)[point], pare_tuple_deltas(goal->wanted, tuple)[point]);
}

double pare_delta_error(const pare_delta_goal *goal, const pare_tuples *actual, size_t point)
{
    pare_point misses[PARE_MAX_MASTERS + 1];
    misses[0] = (pare_point){ 0, 0 };
    bool is_exact = true;
    for (size_t k = 0; k < actual->count; k++) {
        misses[k + 1] = miss(goal, actual, k, point);
        is_exact &= pare_is_zero(misses[k + 1]);
    }
    return is_exact ? 0 : pare_masters_longest(goal->masters, misses);
}

/* Whether a coordinate of an edge that is zero, in the default and in a tuple, has ceased to be. */
static bool tilts(double in_default, double wanted, double actual)
{
    return in_default == 0 && fabs(wanted) <= PARE_DELTA_NOISE && fabs(actual) > PARE_DELTA_NOISE;
}

static double edge_fault(const pare_delta_goal *goal, const pare_tuples *actual, size_t from)
{
    size_t to = goal->links[from].after;
    pare_point own = pare_sub(goal->glyph->points.items[to].at, goal->glyph->points.items[from].at);
    bool is_exact = true;
    for (size_t k = 0; k < actual->count; k++) {
        const pare_point *wanted = pare_tuple_deltas(goal->wanted, k), *given = pare_tuple_deltas(actual, k);
        pare_point a = pare_sub(wanted[to], wanted[from]), b = pare_sub(given[to], given[from]);
        if (tilts(own.x, a.x, b.x) || tilts(own.y, a.y, b.y))
            return PARE_FATAL_FAULT;
        is_exact &= vanishes(pare_sub(a, b));
    }
    double swing = FREE_SWING;
    for (size_t p = 0; p < actual->count && !is_exact; p++) {
        pare_point a = edge_at(goal, goal->wanted, from, probe(goal, p)),
                   b = edge_at(goal, actual, from, probe(goal, p));
        if (tilts(0, a.x, b.x) || tilts(0, a.y, b.y))
            return PARE_FATAL_FAULT;
        if (goal->links[from].is_smooth || goal->links[to].is_smooth)
            swing = pare_max(swing, angle_between(a, b));
    }
    return (swing - FREE_SWING) * BYTES_PER_SWING;
}

double pare_delta_rigid_fault(const pare_delta_goal *goal, const pare_tuples *actual, size_t point)
{
    double price = 0;
    for (size_t k = 0; goal->is_rigid[point] && k < actual->count; k++)
        price += vanishes(miss(goal, actual, k, point)) ? 0 : BYTES_PER_RIGID_MISS;
    return price;
}

double pare_delta_fault(const pare_delta_goal *goal, const pare_tuples *actual, size_t point)
{
    bool strays = pare_delta_error(goal, actual, point) > goal->allowances[point] + PARE_DELTA_NOISE;
    return (strays ? PARE_FATAL_FAULT : 0) + edge_fault(goal, actual, point) +
           pare_delta_rigid_fault(goal, actual, point);
}

static bool kinks(const pare_delta_goal *goal, const pare_tuples *actual, size_t node, const double *weights)
{
    double wanted = turn_at(goal, goal->wanted, node, weights);
    return wanted < SMOOTH_TURN && turn_at(goal, actual, node, weights) > wanted + MAX_ADDED_TURN;
}

bool pare_deltas_are_faithful(const pare_delta_goal *goal, const pare_tuples *actual)
{
    size_t corners = goal->masters->is_box ? 0 : pare_masters_corner_count(goal->masters);
    for (size_t i = 0; i < goal->glyph->points.count; i++) {
        if (pare_delta_fault(goal, actual, i) >= PARE_FATAL_FAULT)
            return false;
        for (size_t p = 0; p < goal->probe_count + corners && goal->links[i].is_smooth; p++)
            if (kinks(goal, actual, i,
                      p < corners ? goal->masters->corners.items + p * actual->count : probe(goal, p - corners)))
                return false;
    }
    return true;
}
