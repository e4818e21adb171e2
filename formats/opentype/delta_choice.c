/* The explicit points of a contour are a cheapest cycle. Each step is a span: an explicit point, and those after it
 * that are inferred. It costs its bytes and its faults. The search runs for all tuples at once, which can then share
 * their point numbers, and for each alone. */
#include "opentype/delta_choice.h"

#include <string.h>

enum { LONGEST_SPAN = 24, MAX_TUPLES_TRIED_ALONE = 64 };

static const double MAX_MISS = 0.5;

typedef struct {
    size_t first, end;
} index_range;

typedef struct {
    const pare_delta_goal *goal;
    pare_tuples actual; /* owns only its deltas */
    bool *is_explicit;
    pare_point *saved_deltas; /* of one tuple, like the next */
    bool *saved_marks;
    double (*span_costs)[LONGEST_SPAN]; /* by place in the contour, and length less one */
    double *totals;                     /* by distance from the start of the cycle, like the next */
    size_t *last_spans;
    double best_price;
} chooser;

static size_t point_in(index_range contour, size_t place)
{
    return contour.first + place % (contour.end - contour.first);
}

static void store(chooser *state, size_t tuple, size_t point)
{
    pare_tuple_deltas(&state->actual, tuple)[point] =
        pare_rounded_delta(pare_tuple_deltas(state->goal->wanted, tuple)[point]);
    state->is_explicit[tuple * state->actual.points + point] = true;
}

/* Gives whether the delta is near enough. */
static bool leave_out(chooser *state, size_t tuple, size_t point, pare_point delta)
{
    pare_point miss = pare_sub(delta, pare_tuple_deltas(state->goal->wanted, tuple)[point]);
    pare_tuple_deltas(&state->actual, tuple)[point] = delta;
    state->is_explicit[tuple * state->actual.points + point] = false;
    return pare_max(fabs(miss.x), fabs(miss.y)) <= MAX_MISS + PARE_DELTA_NOISE;
}

/* Stops and gives false at a point that cannot be inferred. */
static bool apply_span(chooser *state, index_range tuples, index_range contour, size_t place, size_t length)
{
    size_t a = point_in(contour, place), b = point_in(contour, place + length);
    for (size_t k = tuples.first; k < tuples.end; k++) {
        const pare_point *deltas = pare_tuple_deltas(&state->actual, k);
        store(state, k, a);
        store(state, k, b);
        for (size_t i = state->goal->links[a].after; i != b; i = state->goal->links[i].after)
            if (!leave_out(state, k, i, pare_inferred_delta(state->goal->glyph, deltas, i, a, b)))
                return false;
    }
    return true;
}

static double faults_of(const chooser *state, index_range points, size_t place, size_t length)
{
    double sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += pare_delta_fault(state->goal, &state->actual, point_in(points, place + i));
    return sum;
}

/* With a share of the control bytes that a change of width takes. */
static double likely_bytes(double value)
{
    return value == 0 ? 0.7 : value >= INT8_MIN && value <= INT8_MAX ? 1 : 2.5;
}

static double span_cost(chooser *state, index_range tuples, index_range contour, size_t place, size_t length)
{
    if (length > contour.end - contour.first || !apply_span(state, tuples, contour, place, length))
        return INFINITY;
    double bytes = 1;
    for (size_t k = tuples.first; k < tuples.end; k++) {
        pare_point delta = pare_tuple_deltas(&state->actual, k)[point_in(contour, place)];
        bytes += likely_bytes(delta.x) + likely_bytes(delta.y);
    }
    return bytes + faults_of(state, contour, place, length);
}

static double cheapest_cycle(chooser *state, size_t count, size_t start)
{
    state->totals[0] = 0;
    for (size_t to = 1; to <= count; to++) {
        state->totals[to] = INFINITY;
        for (size_t length = 1; length <= LONGEST_SPAN && length <= to; length++) {
            double total = state->totals[to - length] + state->span_costs[(start + to - length) % count][length - 1];
            if (length == 1 || total < state->totals[to]) {
                state->totals[to] = total;
                state->last_spans[to] = length;
            }
        }
    }
    return state->totals[count];
}

/* A contour with no explicit point stays where it is. Stops and gives false at a point that cannot. */
static bool hold_still(chooser *state, index_range tuples, index_range points)
{
    for (size_t k = tuples.first; k < tuples.end; k++)
        for (size_t i = points.first; i < points.end; i++)
            if (!leave_out(state, k, i, (pare_point){ 0, 0 }))
                return false;
    return true;
}

static void choose_in_contour(chooser *state, index_range tuples, index_range contour)
{
    size_t count = contour.end - contour.first, best = 0;
    if (hold_still(state, tuples, contour) && faults_of(state, contour, 0, count) == 0)
        return;
    for (size_t place = 0; place < count; place++)
        for (size_t length = 1; length <= LONGEST_SPAN; length++)
            state->span_costs[place][length - 1] = span_cost(state, tuples, contour, place, length);
    double least = INFINITY;
    for (size_t start = 0; start < LONGEST_SPAN && start < count; start++) {
        double cost = cheapest_cycle(state, count, start);
        best = cost < least ? start : best;
        least = pare_min(cost, least);
    }
    cheapest_cycle(state, count, best);
    for (size_t to = count; to; to -= state->last_spans[to])
        apply_span(state, tuples, contour, best + to - state->last_spans[to], state->last_spans[to]);
}

static void store_all(chooser *state, index_range tuples, index_range points)
{
    for (size_t k = tuples.first; k < tuples.end; k++)
        for (size_t i = points.first; i < points.end; i++)
            store(state, k, i);
}

static void choose_points(chooser *state, index_range tuples)
{
    const pare_glyph *glyph = state->goal->glyph;
    for (size_t first = 0, last = 0; last < glyph->points.count; last++)
        if (glyph->points.items[last].ends_contour) {
            choose_in_contour(state, tuples, (index_range){ first, last + 1 });
            first = last + 1;
        }
    for (index_range phantom = { glyph->points.count, 0 }; phantom.first < state->actual.points; phantom.first++) {
        phantom.end = phantom.first + 1;
        if (!hold_still(state, tuples, phantom))
            store_all(state, tuples, phantom);
    }

    /* An empty list of points would mean all of them. */
    if (!memchr(state->is_explicit + tuples.first * state->actual.points, true, state->actual.points))
        store_all(state, tuples, (index_range){ glyph->points.count, glyph->points.count + 1 });
}

static double cost_with(const chooser *state, size_t tuple)
{
    index_range all = { 0, state->goal->glyph->points.count };
    return (double)pare_tuple_deltas_size(&state->actual, state->is_explicit, tuple) +
           faults_of(state, all, 0, all.end);
}

static void try_own_points(chooser *state, size_t tuple)
{
    size_t points = state->actual.points;
    pare_point *deltas = pare_tuple_deltas(&state->actual, tuple);
    bool *marks = state->is_explicit + tuple * points;
    memcpy(state->saved_deltas, deltas, points * sizeof *deltas);
    memcpy(state->saved_marks, marks, points);
    double before = cost_with(state, tuple);
    choose_points(state, (index_range){ tuple, tuple + 1 });
    if (cost_with(state, tuple) + (double)pare_tuple_numbers_size(&state->actual, state->is_explicit, tuple) < before)
        return;
    memcpy(deltas, state->saved_deltas, points * sizeof *deltas);
    memcpy(marks, state->saved_marks, points);
}

/* Replaces `best` if the present choice is faithful and cheaper. */
static void offer(chooser *state, pare_buffer *best)
{
    pare_buffer data = { 0 };
    bool fits = pare_tuples_write(&state->actual, state->is_explicit, &data);
    double price = (double)data.size;
    for (size_t i = 0; i < state->goal->glyph->points.count; i++)
        price += pare_delta_rigid_fault(state->goal, &state->actual, i);
    if (!best->failed && (data.failed || (fits && (!best->size || price < state->best_price) &&
                                          pare_deltas_are_faithful(state->goal, &state->actual)))) {
        pare_buffer_free(best);
        *best = data;
        state->best_price = price;
    } else {
        pare_buffer_free(&data);
    }
}

static void search(chooser *state, pare_buffer *best)
{
    index_range tuples = { 0, state->actual.count };
    for (int shares_some = 0; shares_some < 2; shares_some++) {
        store_all(state, tuples, (index_range){ 0, state->actual.points });
        if (shares_some)
            choose_points(state, tuples);
        offer(state, best);
        if (tuples.end == 1 || tuples.end > MAX_TUPLES_TRIED_ALONE)
            continue;
        for (size_t k = 0; k < tuples.end; k++)
            try_own_points(state, k);
        offer(state, best);
    }
}

pare_status pare_deltas_encode(const pare_delta_goal *goal, pare_buffer *out)
{
    size_t points = goal->wanted->points, deltas = goal->wanted->count * points;
    chooser state = { .goal = goal,
                      .actual = *goal->wanted,
                      .is_explicit = calloc(deltas, sizeof(bool)),
                      .saved_deltas = calloc(points, sizeof(pare_point)),
                      .saved_marks = calloc(points, sizeof(bool)),
                      .span_costs = calloc(points, sizeof *state.span_costs),
                      .totals = calloc(points, sizeof(double)),
                      .last_spans = calloc(points, sizeof(size_t)) };
    state.actual.deltas.items = calloc(deltas, sizeof(pare_point));
    bool enough_memory = state.actual.deltas.items && state.is_explicit && state.saved_deltas && state.saved_marks &&
                         state.span_costs && state.totals && state.last_spans;
    if (enough_memory)
        search(&state, out);
    free(state.actual.deltas.items);
    free(state.is_explicit);
    free(state.saved_deltas);
    free(state.saved_marks);
    free(state.span_costs);
    free(state.totals);
    free(state.last_spans);
    return !enough_memory || out->failed ? PARE_NO_MEMORY : out->size ? PARE_OK : PARE_UNSUPPORTED;
}
