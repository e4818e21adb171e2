/* Feature detection: corners, straight edges and extrema, all judged at the tolerance's scale. */
#include "analyse/edges.h"
#include "analyse/noise.h"
#include "geometry/angle.h"
#include "task/stroke.h"

/* Lengths, in tolerances. */
static const double DEGENERATE_LENGTH = 1.001; /* of the whole tolerance, so that a step of exactly that size counts */
static const double CORNER_REACH = 7;          /* a shorter turn cannot be told from a tight bend */
static const double WEIGHTING_RADIUS = 150;    /* a bend of this radius counts double in the weighted length */
static const double CHORD_SAGITTA = 1;         /* a polyline that hides more of its curve than this is a polygon */

static const double CORNER_TURN = 28 * PARE_DEGREE; /* just under that of a regular polygon of twelve sides */
static const double CORNER_SHARE = 0.6;             /* of the turn across CORNER_REACH that the join itself must make */
static const double SHARPNESS = 0.75; /* of the turn across twice the reach; a corner has all of it, a circle half */
static const double CHORD_TURN = 40 * PARE_DEGREE;   /* visible lines that turn more are no chords of a curve */
static const double ROUNDING_TURN = 2 * PARE_DEGREE; /* that rounding leaves in a smooth join */

enum { MAX_EXTREME_PIECES = 256 };

static void measure_lengths(pare_normalised_contour *contour)
{
    pare_piece *pieces = contour->pieces.items;
    pieces[0].length = 0;
    for (size_t i = 0; i < contour->count; i++) {
        const pare_cubic *cubic = &contour->cubics.items[i];
        double chord = pare_distance(cubic->p0, cubic->p3);
        double length = pieces[i].flags & PARE_PIECE_LINE ? chord : pare_cubic_rough_length(cubic);
        pieces[i + 1].length = pieces[i].length + length;
        /* An arc is longer than its chord by bend^2 / 24. */
        pieces[i].bend = length > chord ? (float)sqrt(24 * (length - chord) / length) : 0;
    }
}

/* A short run between longer pieces is degenerate, like the closing line that rounding leaves. It is not under a stroke
 * whose joins or caps show its direction. */
static void find_degenerate_pieces(pare_normalised_contour *contour)
{
    double limit = DEGENERATE_LENGTH * contour->task->budget.total;
    if (pare_stroke_has_sharp_joins(&contour->task->stroke) ||
        (!contour->closed && pare_stroke_has_flat_caps(&contour->task->stroke)))
        return;
    pare_piece *pieces = contour->pieces.items;
    for (size_t first = 0, end = 0; first < contour->count; first = ++end) {
        unsigned flags = 0;
        for (; end < contour->count && pare_piece_length(contour, end) < limit; end++)
            flags |= pieces[end].flags;
        double length = pieces[end].length - pieces[first].length;
        if (end == first || end - first == contour->count || length >= limit ||
            (flags & (PARE_JOIN_FORCED | PARE_JOIN_IMPLIED | PARE_JOIN_NOISY)))
            continue;
        bool stands_out = (!pare_is_join(contour, first) ||
                           pare_piece_length(contour, pare_piece_before(contour, first)) > 2 * length) &&
                          (!pare_is_join(contour, end) || pare_piece_length(contour, end) > 2 * length);
        for (size_t i = first; i < end && stands_out; i++)
            pieces[i].flags |= PARE_PIECE_DEGENERATE;
    }
}

static void measure_turns(pare_normalised_contour *contour)
{
    pare_piece *pieces = contour->pieces.items;
    for (size_t i = 0; i < contour->count; i++)
        if (pare_is_join(contour, i) && !(pieces[i].flags & PARE_JOIN_IMPLIED))
            pieces[i].turn = (float)pare_turn(pare_join_arriving(contour, i), pare_join_leaving(contour, i));
}

static bool is_drawn_sharp(const pare_normalised_contour *contour, size_t index)
{
    pare_point in = pare_join_arriving(contour, index), out = pare_join_leaving(contour, index);
    return pare_drawn_turn(contour->task->placement, in, out) >= CORNER_TURN;
}

static bool is_corner(const pare_normalised_contour *contour, size_t index)
{
    size_t before = pare_piece_before(contour, index);
    double turn = contour->pieces.items[index].turn, reach = CORNER_REACH * contour->tolerance;
    if (fabs(turn) < ROUNDING_TURN || pare_piece_is(contour, before, PARE_PIECE_DEGENERATE))
        return false;
    bool short_before = pare_piece_length(contour, before) < reach,
         short_after = pare_piece_length(contour, index) < reach;
    if (!short_before && !short_after)
        return fabs(turn) >= CORNER_TURN || is_drawn_sharp(contour, index);
    if (fabs(turn) < CORNER_TURN)
        return false;
    double across = pare_turn_across(contour, index, reach) * copysign(1, turn);
    if (across < CORNER_TURN || fabs(turn) < CORNER_SHARE * across)
        return false;

    /* Among short pieces, only the sharpest join stands for the corner. */
    if (short_before && pare_is_join(contour, before) && fabs(pare_turn_across(contour, before, reach)) >= across &&
        fabs(contour->pieces.items[before].turn) >= CORNER_TURN)
        return false;
    return !short_after || !pare_is_join(contour, index + 1) || pare_piece_is(contour, index, PARE_PIECE_DEGENERATE) ||
           fabs(pare_turn_across(contour, index + 1, reach)) <= across ||
           fabs(pare_piece_at(contour, index + 1)->turn) < CORNER_TURN;
}

/* The turn across a noisy join if it stands out from the noise as a corner, and otherwise zero. */
static double noisy_corner_turn(const pare_normalised_contour *contour, size_t index)
{
    const pare_piece *piece = &contour->pieces.items[index];
    double reach = CORNER_REACH * contour->tolerance;
    double across = fabs(piece->turn) < CORNER_TURN ? 0 : fabs(pare_turn_across(contour, index, reach));
    return across >= CORNER_TURN + 3 * piece->noise / CORNER_REACH &&
                   across >= SHARPNESS * fabs(pare_turn_across(contour, index, 2 * reach))
               ? across
               : 0;
}

static void find_corners(pare_normalised_contour *contour)
{
    pare_piece *pieces = contour->pieces.items, *rival = NULL;
    double rival_turn = 0;
    for (size_t i = 0; i < contour->count; i++) {
        if (!(pieces[i].flags & PARE_JOIN_NOISY)) {
            pieces[i].flags |= pare_is_join(contour, i) && is_corner(contour, i) ? PARE_JOIN_CORNER : 0;
            continue;
        }

        /* Among noisy joins within a reach of each other, only the sharpest stands for the corner. */
        double turn = noisy_corner_turn(contour, i);
        bool has_rival = rival && pieces[i].length - rival->length < CORNER_REACH * contour->tolerance;
        if (turn <= (has_rival ? rival_turn : 0))
            continue;
        if (has_rival)
            rival->flags &= ~(unsigned)PARE_JOIN_CORNER;
        pieces[i].flags |= PARE_JOIN_CORNER;
        rival = &pieces[i];
        rival_turn = turn;
    }
}

/* Whether two lines meet as the chords of one curve would. */
static bool joins_chords(const pare_normalised_contour *contour, size_t index)
{
    if (!pare_is_join(contour, index) || pare_piece_is(contour, index, PARE_JOIN_CORNER))
        return false;
    size_t before = pare_piece_before(contour, index);
    if (!pare_piece_is(contour, before, PARE_PIECE_LINE) || !pare_piece_is(contour, index, PARE_PIECE_LINE))
        return false;
    if (pare_piece_is(contour, index, PARE_JOIN_NOISY))
        return true;
    double a = pare_piece_length(contour, before), b = pare_piece_length(contour, index);
    double turn = fabs(pare_piece_at(contour, index)->turn), shorter = pare_min(a, b);
    bool visible = shorter > CORNER_REACH * contour->tolerance / 2;
    return shorter * turn / 8 < CHORD_SAGITTA * contour->tolerance && !(visible && turn > CHORD_TURN);
}

/* Whether the contour, followed one way from a join, falls by more than the tolerance before it rises above the join.
 */
static bool falls_away(const pare_normalised_contour *contour, size_t index, pare_point up, bool forward)
{
    double top = pare_dot(pare_piece_cubic(contour, index)->p0, up), rise = top + contour->tolerance / 16;
    for (size_t step = 0; step < MAX_EXTREME_PIECES && step < contour->count; step++) {
        if (!contour->closed && index == (forward ? contour->count : 0))
            return false;
        size_t piece = forward ? index++ : (index = pare_piece_before(contour, index));
        for (int quarter = 1; quarter <= 4; quarter++) {
            double height = pare_dot(
                pare_cubic_at(pare_piece_cubic(contour, piece), forward ? quarter / 4.0 : 1 - quarter / 4.0), up);
            if (height > (quarter == 4 ? top + 1e-9 * contour->tolerance : rise))
                return false;
            if (height < top - contour->tolerance)
                return true;
        }
    }
    return false;
}

static bool is_extreme(const pare_normalised_contour *contour, size_t index, pare_point axis)
{
    const double level = 0.05;
    double in = pare_dot(pare_join_arriving(contour, index), axis),
           out = pare_dot(pare_join_leaving(contour, index), axis);
    for (int side = -1; side <= 1; side += 2)
        if (side * in > -level && side * out < level && falls_away(contour, index, pare_scale(axis, side), true) &&
            falls_away(contour, index, pare_scale(axis, side), false))
            return true;
    return false;
}

/* Whether no line could run on from the straight edge `edge` across its neighbour. */
static bool ends_straight_edge(const pare_normalised_contour *contour, size_t edge, size_t neighbour)
{
    if (!pare_piece_is(contour, edge, PARE_PIECE_STRAIGHT) || pare_piece_is(contour, neighbour, PARE_PIECE_LINE))
        return false;
    const pare_cubic *line = pare_piece_cubic(contour, edge), *curve = pare_piece_cubic(contour, neighbour);
    pare_point direction = pare_unit_vector(pare_sub(line->p3, line->p0));
    return fabs(pare_cross(direction, pare_sub(curve->p3, curve->p0))) > 4 * contour->tolerance;
}

static unsigned extremes_at(const pare_normalised_contour *contour, size_t index)
{
    return (is_extreme(contour, index, (pare_point){ 1, 0 }) ? PARE_JOIN_X_EXTREME : 0) |
           (is_extreme(contour, index, (pare_point){ 0, 1 }) ? PARE_JOIN_Y_EXTREME : 0);
}

/* An implied node is an extreme if its handles are level or upright. */
static unsigned implied_extremes_at(const pare_normalised_contour *contour, size_t index)
{
    pare_point direction = pare_join_leaving(contour, index);
    unsigned flags = (direction.x == 0 ? PARE_JOIN_X_EXTREME : 0) | (direction.y == 0 ? PARE_JOIN_Y_EXTREME : 0);
    flags &= flags && (contour->task->keep & PARE_KEEP_EXTREMA) ? extremes_at(contour, index) : 0;
    return flags ? flags | PARE_JOIN_HELD : 0;
}

static unsigned join_demands(const pare_normalised_contour *contour, size_t index)
{
    if (!pare_is_join(contour, index)) {
        bool locked = contour->task->is_fragment || pare_piece_is(contour, index ? index - 1 : 0, PARE_PIECE_LOCKED);
        return PARE_JOIN_FORCED | (locked ? PARE_JOIN_PINNED : 0);
    }
    const pare_piece *piece = &contour->pieces.items[index];
    size_t before = pare_piece_before(contour, index);
    unsigned keep = contour->task->keep, flags = 0;
    if (piece->flags & PARE_JOIN_IMPLIED)
        return implied_extremes_at(contour, index);
    if (pare_piece_is(contour, before, PARE_PIECE_LOCKED) || (piece->flags & PARE_PIECE_LOCKED))
        flags |= PARE_JOIN_PINNED;
    bool is_inside_line = (piece->flags & PARE_JOIN_ON_EDGE) ||
                          (piece->turn == 0 && (piece->flags & contour->pieces.items[before].flags & PARE_PIECE_LINE));
    if ((keep & PARE_KEEP_EXTREMA) && !pare_piece_is(contour, before, PARE_PIECE_DEGENERATE) && !is_inside_line)
        flags |= extremes_at(contour, index);
    if (flags || ((keep & PARE_KEEP_CORNERS) && (piece->flags & PARE_JOIN_CORNER)) ||
        fabs(piece->turn) > contour->slight_turn || ends_straight_edge(contour, before, index) ||
        ends_straight_edge(contour, index, before))
        flags |= PARE_JOIN_FORCED;
    return flags;
}

/* Where chords bend tighter than the half width, the inside of the stroke is a fan that shows each of them, unless
 * round joins and caps paint over it. */
static void lock_fans(pare_normalised_contour *contour)
{
    const pare_stroke *stroke = &contour->task->stroke;
    bool everywhere = pare_stroke_has_sharp_joins(stroke);
    if (!everywhere && (contour->closed || !pare_stroke_has_flat_caps(stroke)))
        return;
    pare_piece *pieces = contour->pieces.items;
    for (size_t i = 0; i < contour->count; i++) {
        double from_end = pare_min(pieces[i].length, pieces[contour->count].length - pieces[i].length);
        if (!(pieces[i].flags & PARE_JOIN_ON_CURVE) || (!everywhere && from_end > PARE_PI * stroke->half_width))
            continue;
        size_t before = pare_piece_before(contour, i);
        double reach = pare_max(CORNER_REACH * contour->tolerance,
                                (pare_piece_length(contour, before) + pare_piece_length(contour, i)) / 2);
        double across = fabs(pare_turn_across(contour, i, CORNER_REACH * contour->tolerance));
        if (across * stroke->half_width > reach && across > ROUNDING_TURN) {
            pieces[before].flags |= PARE_PIECE_LOCKED;
            pieces[i].flags |= PARE_PIECE_LOCKED;
        }
    }
}

static void measure_weighted_lengths(pare_normalised_contour *contour)
{
    pare_piece *pieces = contour->pieces.items;
    pieces[0].weighted = 0;
    for (size_t i = 0; i < contour->count; i++) {
        double length = pieces[i + 1].length - pieces[i].length, bend = pieces[i].bend;
        for (size_t join = i; join <= i + 1; join++)
            if (!pare_piece_is(contour, join, PARE_JOIN_FORCED | PARE_JOIN_NOISY))
                bend += fabs(pare_piece_at(contour, join)->turn) / 2;
        pieces[i + 1].weighted =
            pieces[i].weighted + length + sqrt(length * bend * WEIGHTING_RADIUS * contour->tolerance);
    }
}

static void detect_in_master(pare_normalised_contour *contour)
{
    pare_piece *pieces = contour->pieces.items;
    measure_lengths(contour);
    pare_estimate_noise(contour);
    find_degenerate_pieces(contour);
    measure_turns(contour);
    find_corners(contour);
    for (size_t i = 0; i < contour->count; i++)
        pieces[i].flags |= joins_chords(contour, i) ? PARE_JOIN_ON_CURVE : 0;
    lock_fans(contour);
    for (size_t i = 0; i < contour->count; i++)
        pieces[i + 1].corners = pieces[i].corners + !!(pieces[i].flags & PARE_JOIN_CORNER);
    if (contour->task->keep & PARE_KEEP_LINES)
        pare_find_straight_edges(contour);
    for (size_t i = 0; i < contour->count + !contour->closed; i++)
        pieces[i].flags |= join_demands(contour, i);
    measure_weighted_lengths(contour);
}

/* With one weighted length, fits in all masters start from the same correspondence. */
void pare_detect_features(pare_normalised_contour *masters)
{
    const unsigned shared =
        PARE_PIECE_STRAIGHT | PARE_PIECE_LOCKED | PARE_JOIN_FORCED | PARE_JOIN_PINNED | PARE_JOIN_HELD;
    size_t size = masters->family->size;
    for (size_t m = 0; m < size; m++)
        detect_in_master(&masters[m]);
    for (size_t i = 0; i <= masters->count && size > 1; i++) {
        unsigned flags = 0;
        double weighted = 0;
        for (size_t m = 0; m < size; m++) {
            flags |= masters[m].pieces.items[i].flags & shared;
            weighted += masters[m].pieces.items[i].weighted / (double)size;
        }
        for (size_t m = 0; m < size; m++) {
            masters[m].pieces.items[i].flags |= flags;
            masters[m].pieces.items[i].weighted = weighted;
        }
    }
}
