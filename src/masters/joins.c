/* Both sides of a smooth join aim along one vector that is a fixed linear mix of the input's points. It interpolates as
 * they do, so segments that follow it meet smoothly between the masters too. */
#include "masters/joins.h"

#include "analyse/contour.h"
#include "geometry/angle.h"

static const double SMOOTH_TURN = 2.05 * PARE_DEGREE;
static const double SMOOTH_SLOPE = 1.5 * PARE_DEGREE, CORNER_SLOPE = 12 * PARE_DEGREE;
static const double CORNER_SLOPE_SHARE = 1.0 / 3; /* of the corner's own turn */
static const double TANGENT_REACH = 24;           /* along a polyline, in tolerances */

enum { MAX_TANGENT_CHORDS = 16 };

static bool is_end(const pare_joins *joins, size_t index)
{
    return !joins->contour->closed && (index == 0 || index == joins->contour->count);
}

static size_t index_before(const pare_joins *joins, size_t index)
{
    return (index ? index : joins->contour->count) - 1;
}

static void take_demands(pare_joins *joins, const pare_normalised_contour *track)
{
    pare_join *list = joins->list.items;
    for (size_t i = 0; i < track->count; i++) {
        const pare_piece *piece = &track->pieces.items[i];
        pare_join *join = &list[pare_source_index(track, piece->source)];
        join->is_forced |= (piece->flags & PARE_JOIN_FORCED) && !join->is_implied;
        join->is_on_polyline |= piece->flags & PARE_JOIN_ON_CURVE;
        for (size_t s = piece->source; s < piece[1].source && (piece->flags & PARE_PIECE_STRAIGHT); s++)
            list[pare_source_index(track, s)].is_straight = true;
    }
    for (size_t i = 0; i < joins->contour->count && !track->count; i++) /* it shrinks to a point here */
        list[i].is_forced = !list[i].is_implied;
}

/* A corner, straight edge or extreme of any master counts for all. */
static pare_status classify(pare_joins *joins)
{
    const pare_family *family = joins->family;
    const pare_contour *contour = joins->contour;
    pare_path own[PARE_MAX_SPREAD], instance = { 0 };
    for (size_t m = 0; m < family->size; m++)
        own[m] = (pare_path){ .segments = { family->inputs[m]->segments.items + contour->first, contour->count, 0 } };
    pare_normalised_contour track = { 0 };
    pare_status status = PARE_OK;
    for (size_t p = 0; p < family->main_probes && status == PARE_OK; p++) {
        status =
            pare_masters_instance(own, own + 1, pare_family_weights(family, p), family->size - 1, &instance)
                ? pare_normalise(&track, &family->task, instance.segments.items, contour->count, contour->closed, NULL)
                : PARE_NO_MEMORY;
        if (status == PARE_OK && track.count)
            pare_detect_features(&track);
        if (status == PARE_OK)
            take_demands(joins, &track);
    }
    pare_normalised_free(&track);
    pare_path_clear(&instance);
    return status;
}

static void own_directions(const pare_joins *joins, size_t index, bool leaving, pare_point *spread)
{
    for (size_t m = 0; m < joins->family->size; m++) {
        const pare_segment *segment =
            pare_family_segment(joins->family, m, joins->contour, leaving ? index : index_before(joins, index));
        spread[m] = leaving ? pare_cubic_start_direction(&segment->curve) : pare_cubic_end_direction(&segment->curve);
    }
}

/* The vertex some way along a polyline, short of any corner. */
static size_t vertex_beside(const pare_joins *joins, size_t index, bool forward, double *length)
{
    *length = 0;
    for (int step = 0; step < MAX_TANGENT_CHORDS && *length < TANGENT_REACH * joins->family->task.tolerance; step++) {
        size_t chord = forward ? index : index_before(joins, index);
        const pare_cubic *line = &pare_family_segment(joins->family, 0, joins->contour, chord)->curve;
        *length += pare_distance(line->p0, line->p3);
        index = forward ? (chord + 1) % joins->list.count : chord;
        if (!joins->list.items[index].is_on_polyline || is_end(joins, index))
            break;
    }
    return index;
}

/* The tangent of the parabola through the vertex and one to either side. */
static void aim_along_polyline(pare_joins *joins, size_t index)
{
    pare_join *join = &joins->list.items[index];
    double behind, ahead;
    const pare_point *back = joins->list.items[vertex_beside(joins, index, false, &behind)].at,
                     *on = joins->list.items[vertex_beside(joins, index, true, &ahead)].at;
    for (size_t m = 0; m < joins->family->size && behind > 0 && ahead > 0; m++)
        join->in[m] = join->out[m] = pare_along(pare_scale(pare_sub(join->at[m], back[m]), ahead / behind),
                                                pare_sub(on[m], join->at[m]), behind / ahead);
}

static void aim_smoothly(pare_joins *joins, size_t index)
{
    const pare_family *family = joins->family;
    pare_join *join = &joins->list.items[index];
    const pare_join *last = &joins->list.items[index_before(joins, index)];
    bool in_leads = last->is_straight || last->is_locked, out_leads = join->is_straight || join->is_locked;
    if (join->is_on_polyline && !in_leads && !out_leads) {
        aim_along_polyline(joins, index);
        return;
    }
    for (size_t m = 0; m < family->size && !(in_leads && out_leads); m++)
        join->in[m] = join->out[m] = in_leads && !pare_is_zero(join->in[m])     ? join->in[m]
                                     : out_leads && !pare_is_zero(join->out[m]) ? join->out[m]
                                                                                : pare_add(join->in[m], join->out[m]);
}

static void aim(pare_joins *joins, size_t index)
{
    const pare_family *family = joins->family;
    pare_join *join = &joins->list.items[index];
    bool has_in = joins->contour->closed || index > 0, has_out = index < joins->contour->count;
    own_directions(joins, index, !has_in, join->in);
    own_directions(joins, index, has_out, join->out);
    double least = INFINITY, most = 0;
    for (size_t p = 0; p < family->main_probes; p++) {
        double turn = fabs(pare_turn(pare_family_at(family, join->in, p), pare_family_at(family, join->out, p)));
        least = pare_min(least, turn);
        most = pare_max(most, turn);
    }
    bool is_smooth =
        !is_end(joins, index) && (most <= SMOOTH_TURN || (join->is_on_polyline && most < CORNER_SLOPE * 3));
    join->slope = !(family->task.keep & PARE_KEEP_SMOOTH) || is_end(joins, index) ? CORNER_SLOPE
                  : is_smooth                                                     ? SMOOTH_SLOPE
                              : pare_clamp(CORNER_SLOPE_SHARE * least, SMOOTH_SLOPE, CORNER_SLOPE);
    if (is_smooth)
        aim_smoothly(joins, index);
}

static void place(pare_joins *joins, size_t index, const bool *locked)
{
    const pare_family *family = joins->family;
    const pare_contour *contour = joins->contour;
    pare_point *spreads = joins->spreads.items + 3 * index * family->size;
    pare_join join = { .at = spreads, .in = spreads + family->size, .out = spreads + 2 * family->size };
    bool is_last = index == contour->count;
    unsigned flags = is_last ? 0 : pare_family_segment(family, 0, contour, index)->flags;
    for (size_t m = 0; m < family->size; m++) {
        const pare_cubic *curve = &pare_family_segment(family, m, contour, index - is_last)->curve;
        join.at[m] = is_last ? curve->p3 : curve->p0;
    }
    join.is_implied = pare_family_implies(family, contour, index);
    join.is_locked = !is_last && (locked[index] || (flags & PARE_SEGMENT_LOCKED));
    join.is_forced = flags || is_end(joins, index);
    if (join.is_implied)
        pare_family_round(family, join.at, NULL, 0);
    joins->list.items[index] = join;
}

pare_status pare_joins_find(pare_joins *joins, const pare_family *family, const pare_contour *contour,
                            const bool *locked)
{
    size_t count = contour->count + !contour->closed;
    joins->family = family;
    joins->contour = contour;
    if (!pare_array_reserve(&joins->list, count) || !pare_array_reserve(&joins->spreads, 3 * count * family->size))
        return PARE_NO_MEMORY;
    joins->list.count = count;
    for (size_t i = 0; i < count; i++)
        place(joins, i, locked);
    pare_status status = classify(joins);
    for (size_t i = 0; i < count && status == PARE_OK; i++)
        aim(joins, i);
    return status;
}

void pare_joins_free(pare_joins *joins)
{
    free(joins->list.items);
    free(joins->spreads.items);
    *joins = (pare_joins){ 0 };
}

/* The tangent of the angle between two directions; infinite from a right angle on. */
static double slope_between(pare_point a, pare_point b)
{
    return pare_dot(a, b) > 0 ? fabs(pare_cross(a, b)) / pare_dot(a, b) : INFINITY;
}

bool pare_join_admits(const pare_joins *joins, size_t index, bool leaving, const pare_point *directions, double leeway)
{
    const pare_family *family = joins->family;
    const pare_join *join = pare_join_at(joins, index);
    const pare_point *aims = leaving ? join->out : join->in;
    pare_point own[PARE_MAX_SPREAD];
    own_directions(joins, (size_t)(join - joins->list.items), leaving, own);
    bool holds_level = join->is_forced && !join->is_on_polyline && (family->task.keep & PARE_KEEP_EXTREMA);
    for (size_t m = 0; m < family->size && holds_level && leeway < INFINITY; m++)
        if ((own[m].x == 0 && directions[m].x != 0) || (own[m].y == 0 && directions[m].y != 0))
            return false;
    for (size_t p = 0; p < family->probe_count && leeway < INFINITY; p++) {
        pare_point wanted = pare_family_at(family, aims, p);
        double slope = slope_between(wanted, pare_family_at(family, directions, p));
        if (slope > leeway * join->slope &&
            !(slope <= pare_min(slope_between(wanted, pare_family_at(family, own, p)), 2 * CORNER_SLOPE)))
            return false;
    }
    return true;
}
