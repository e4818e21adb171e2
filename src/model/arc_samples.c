#include "model/arc_samples.h"

/* In tolerances. */
static const double ROOM = 0.96;
static const double SAGITTA = 0.03;     /* of the contour between two samples */
static const double FINEST_SPACING = 1; /* along one piece */
static const double LONGEST_GAP = 32;   /* across vertices that are passed over */

static const double EDGE_SPACING = 0.15; /* of the distance from the nearer end of a straight edge */

/* An arc may bend where the contour does not, so a long piece gets at least this many samples. */
enum { LEAST_ON_CURVE = 8, LEAST_ON_LINE = 4 };

typedef struct {
    const pare_normalised_contour *contour;
    pare_arc_samples *samples;
    double on_edge, edge_length; /* of the straight edge that is being sampled: how much has been passed, and all */
} sampler;

static double tolerance_of(const sampler *state, size_t index)
{
    return state->contour->tolerance * pare_piece_at(state->contour, index)->share;
}

static bool add_sample(const sampler *state, size_t index, double t)
{
    double tolerance = tolerance_of(state, index);
    if (t == 1 && pare_is_join(state->contour, index + 1))
        tolerance = pare_min(tolerance, tolerance_of(state, index + 1));
    return pare_array_push(state->samples, (pare_arc_sample){ pare_cubic_at(pare_piece_cubic(state->contour, index), t),
                                                              (double)index + t, ROOM * tolerance });
}

/* Arcs leave a straight edge near its ends, so the samples are dense there. This is their spacing at a distance along
 * it. */
static double spacing_on_edge(const sampler *state, size_t index, double passed)
{
    return pare_max(FINEST_SPACING * tolerance_of(state, index),
                    EDGE_SPACING * pare_min(passed, state->edge_length - passed));
}

static bool sample_edge(const sampler *state, size_t index, double low, double high)
{
    double length = pare_piece_length(state->contour, index), t = low;
    bool added = true;
    while (added && (t += spacing_on_edge(state, index, state->on_edge + t * length) / length) < high)
        added = add_sample(state, index, t);
    return added;
}

/* Measures the edge that a piece is part of, if it is the first of it to be sampled. */
static void enter_edge(sampler *state, size_t index)
{
    const pare_normalised_contour *contour = state->contour;
    state->on_edge = state->edge_length = 0;
    for (size_t i = pare_piece_wrap(contour, index), steps = 0;
         steps < contour->count && pare_piece_is(contour, i, PARE_JOIN_ON_EDGE); steps++)
        state->on_edge += pare_piece_length(contour, i = pare_piece_before(contour, i));
    for (size_t i = index; i == index || (i < index + contour->count && pare_piece_is(contour, i, PARE_JOIN_ON_EDGE));
         i++)
        state->edge_length += pare_piece_length(contour, i);
    state->edge_length += state->on_edge;
}

/* A line may be the chord of a curve that the arcs are to follow, so it is sampled as finely as that curve. */
static bool sample_inside(const sampler *state, size_t index, double low, double high)
{
    const pare_piece *piece = pare_piece_at(state->contour, index);
    if (piece->flags & PARE_PIECE_STRAIGHT)
        return sample_edge(state, index, low, high);
    const pare_cubic *cubic = pare_piece_cubic(state->contour, index);
    double tolerance = tolerance_of(state, index), length = pare_piece_length(state->contour, index);
    bool is_line = piece->flags & PARE_PIECE_LINE;
    double turn = pare_max(fabs(piece->turn), fabs(pare_piece_at(state->contour, index + 1)->turn));
    double bend =
        pare_max(pare_length(pare_cubic_acceleration(cubic, 0)), pare_length(pare_cubic_acceleration(cubic, 1)));
    double sagitta = is_line ? pare_min(length * turn / 8, tolerance) : bend / 8;
    double least = pare_min(length / (FINEST_SPACING * tolerance), is_line ? LEAST_ON_LINE : LEAST_ON_CURVE);
    size_t count = (size_t)ceil(pare_max(sqrt(sagitta / (SAGITTA * tolerance)), least));
    bool added = true;
    for (size_t i = 1; i < count && added; i++)
        added = add_sample(state, index, low + (high - low) * (double)i / (double)count);
    return added;
}

/* The last join, up to `limit`, such that the line to it from the join `from` passes near all those between. Each
 * vertex limits the slope of that line. */
static size_t last_in_line(const sampler *state, size_t from, size_t limit)
{
    const pare_normalised_contour *contour = state->contour;
    double tolerance = tolerance_of(state, from), width = SAGITTA * tolerance, least = -INFINITY, most = INFINITY;
    bool is_edge = pare_piece_is(contour, from, PARE_PIECE_STRAIGHT);
    double farthest = 0, longest = is_edge ? spacing_on_edge(state, from, state->on_edge) : LONGEST_GAP * tolerance;
    pare_point start = pare_join_point(contour, from), axis = { 0, 0 };
    size_t end = from;
    for (; end < limit && pare_piece_is(contour, end, PARE_PIECE_LINE) && tolerance_of(state, end) == tolerance;
         end++) {
        if (end > from && (is_edge || pare_piece_is(contour, end, PARE_PIECE_STRAIGHT)) &&
            !pare_piece_is(contour, end, PARE_JOIN_ON_EDGE))
            break;
        pare_point offset = pare_sub(pare_join_point(contour, end + 1), start);
        if (pare_is_zero(axis) && pare_length(offset) <= width)
            continue;
        axis = pare_is_zero(axis) ? pare_unit_vector(offset) : axis;
        double along = pare_dot(axis, offset), aside = pare_cross(axis, offset);
        if (along < farthest || along > longest || aside < least * along || aside > most * along)
            break;
        farthest = along;
        least = pare_max(least, (aside - width) / along);
        most = pare_min(most, (aside + width) / along);
    }
    return end;
}

bool pare_sample_for_arcs(const pare_normalised_contour *contour, double from, double to, pare_arc_samples *samples)
{
    sampler state = { .contour = contour, .samples = samples };
    size_t index = (size_t)from;
    samples->count = 0;
    bool added = add_sample(&state, index, from - (double)index);
    for (; (double)index < to && added; index++) {
        double low = pare_max(from - (double)index, 0), high = pare_min(to - (double)index, 1);
        if (pare_piece_is(contour, index, PARE_PIECE_STRAIGHT) &&
            (index == (size_t)from || !pare_piece_is(contour, index, PARE_JOIN_ON_EDGE)))
            enter_edge(&state, index);
        size_t end = low == 0 ? last_in_line(&state, index, (size_t)to) : index;
        added = end > index + 1 || sample_inside(&state, index, low, high);
        for (; index + 1 < end; index++)
            state.on_edge += pare_piece_length(contour, index);
        state.on_edge += pare_piece_length(contour, index);
        added = added && add_sample(&state, index, high);
    }
    return added;
}
