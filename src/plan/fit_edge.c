#include "plan/fit_edge.h"

#include "geometry/grid.h"
#include "model/circle.h"
#include "model/cost.h"

/* In segments. */
static const double KINK_COST = 0.6;          /* of a line that meets a curved polyline at an angle */
static const double KINK_COST_IN_BYTES = 0.2; /* a line saves about half a segment there */
static const double INNER_NODE_COST = 1e-3;   /* between equals, the input's own nodes win */
static const double NEW_SEGMENT_COST = 1e-4;  /* and then its own segments */

static const double SMALLEST_LOOP = 4; /* in tolerances: a shorter stretch whose ends coincide is degenerate */
static const double WIDE_ARC = 1.1;    /* length over chord, at about a quarter turn */

static double bytes_beside_end(const pare_edge *edge, pare_form form, pare_point start, pare_point end)
{
    const pare_storage *storage = &edge->contour->task->storage;
    int decimals = edge->contour->task->decimals;
    double length = edge->to->length - edge->from->length;
    if (form == PARE_FORM_LINE)
        return storage->overhead[PARE_LINE] - (storage->relative && (end.x == 0 || end.y == 0) ? 2 : 0);
    if (form == PARE_FORM_ARC)
        return storage->overhead[PARE_ARC] + 2 * pare_rough_cost(length, decimals - (decimals > 0));
    pare_point first = pare_along(start, edge->from->out.axis, length / 3),
               second = pare_along(end, edge->to->in.axis, -length / 3);
    return storage->overhead[PARE_CUBIC] + pare_rough_cost(first.x, decimals) + pare_rough_cost(first.y, decimals) +
           pare_rough_cost(second.x, decimals) + pare_rough_cost(second.y, decimals);
}

/* It is infinite if it reaches `budget` whatever its decimals are. */
static double estimate_cost(const pare_edge *edge, pare_form form, double budget)
{
    const pare_task *task = edge->contour->task;
    double extra = pare_typical_cost(task) * (edge->to->is_input ? 0 : INNER_NODE_COST) +
                   (pare_edge_in_one_piece(edge) ? 0 : NEW_SEGMENT_COST);
    if (!task->fewest_bytes)
        return 1 + extra;
    pare_point start = task->storage.relative ? (pare_point){ 0, 0 } : edge->from->at,
               end = pare_add(start, pare_sub(edge->to->at, edge->from->at));
    double cost = extra + PARE_NODE_BYTES + bytes_beside_end(edge, form, start, end);
    return cost + pare_whole_part_cost(end.x) + pare_whole_part_cost(end.y) >= budget
               ? INFINITY
               : cost + pare_point_cost(end, task->decimals + 1);
}

static double screen_arc(const pare_window *window, const pare_edge *edge)
{
    const pare_segment *source = pare_edge_source(edge);
    if (source && source->kind == PARE_ARC)
        return 0;
    pare_fit samples;
    pare_circle_range range;
    pare_edge_sample(edge, pare_edge_blocks(edge), &samples);
    return pare_circle_fit(edge, &samples, window->screen_limit, &range) ? 0 : INFINITY;
}

/* The handles of a cubic that has passed between nearby nodes are a better first guess than those of a circle. */
static void start_from_last_fit(const pare_window *window, const pare_edge *edge, pare_fit *samples)
{
    size_t from = window->last_fit.from, to = window->last_fit.to;
    const pare_node *start = &window->nodes[from], *end = &window->nodes[to];
    if (to <= from || labs(start - edge->from) + labs(end - edge->to) > (edge->to - edge->from) / 2)
        return;
    pare_edge_sample(edge, pare_edge_blocks(edge), samples);
    pare_handles near = window->edges[pare_window_place(from, to)].handles;
    double scale = samples->length / (end->length - start->length);
    samples->handles[0].along = (float)(pare_length(near.first) * scale);
    samples->handles[1].along = (float)(pare_length(near.second) * scale);
}

/* Only the default's handles are kept. Those of other masters are fitted again if the edge is on the route. */
static double screen_cubic(pare_window *window, const pare_edge *edge)
{
    size_t from = (size_t)(edge->from - window->nodes), to = (size_t)(edge->to - window->nodes);
    pare_handles *handles = &window->edges[pare_window_place(from, to)].handles, other;
    pare_fit samples; /* not zeroed, for its size */
    samples.block_count = 0;
    bool is_fitted = pare_task_searches(edge->contour->task) && !pare_edge_in_one_piece(edge);
    if (is_fitted)
        start_from_last_fit(window, edge, &samples);
    double limit = window->screen_limit, error = pare_edge_screen_cubic(edge, limit, &samples, handles);
    if (is_fitted && error <= 1) {
        window->last_fit.from = from;
        window->last_fit.to = to;
    }
    for (size_t m = 1; m < pare_edge_masters(edge) && error <= 1; m++) {
        pare_edge own = pare_edge_in_master(edge, m);
        samples.block_count = 0;
        error = pare_edge_screen_cubic(&own, limit, &samples, &other);
    }
    return error;
}

static pare_trial screen(pare_window *window, const pare_edge *edge, pare_form form, uint8_t *known)
{
    if (!(*known & PARE_SCREENED(form))) {
        double error = form == PARE_FORM_LINE  ? pare_edge_screen_line(edge)
                       : form == PARE_FORM_ARC ? screen_arc(window, edge)
                                               : screen_cubic(window, edge);
        *known |= PARE_SCREENED(form) | (error <= 1 ? 0 : PARE_FAILED(form)) |
                  (form == PARE_FORM_CURVE && error > PARE_FAR_OFF ? PARE_EDGE_FAR_OFF : 0);
    }
    return !(*known & PARE_FAILED(form))                             ? PARE_PASSED
           : form == PARE_FORM_CURVE && (*known & PARE_EDGE_FAR_OFF) ? PARE_MISSED_FAR
                                                                     : PARE_MISSED;
}

static double kink_cost(const pare_task *task)
{
    return task->tidies ? PARE_TIDY_KINK_COST : task->fewest_bytes ? KINK_COST_IN_BYTES : KINK_COST;
}

/* Where segments are counted, an arc helps only if it bends too far for a cubic. The route tries one in any case. */
static bool suits_arc(const pare_edge *edge)
{
    const pare_task *task = edge->contour->task;
    const pare_segment *source = pare_edge_source(edge);
    if (source && source->kind == PARE_ARC)
        return true;
    return pare_circle_suits_cones(edge) &&
           (task->fewest_bytes ||
            (pare_task_searches(task) &&
             edge->to->length - edge->from->length > WIDE_ARC * pare_distance(edge->from->at, edge->to->at)));
}

static bool is_degenerate(const pare_edge *edge)
{
    return pare_same(edge->from->at, edge->to->at) &&
           edge->to->length - edge->from->length < SMALLEST_LOOP * edge->tolerance;
}

/* Whether a line in the place of a curve would leave a pinned node in the middle of a straight edge. */
static bool strands_pin(const pare_edge *edge, bool at_end)
{
    const pare_normalised_contour *contour = edge->contour;
    const pare_node *node = at_end ? edge->to : edge->from;
    size_t join = (size_t)(long)node->position;
    if (!node->is_forced || !pare_piece_is(contour, join, PARE_JOIN_PINNED) || !pare_is_join(contour, join))
        return false;
    size_t own = at_end ? pare_piece_before(contour, join) : join,
           other = at_end ? join : pare_piece_before(contour, join);
    const pare_cubic *line = pare_piece_cubic(contour, other);
    return pare_piece_is(contour, other, PARE_PIECE_LINE) && !pare_piece_is(contour, own, PARE_PIECE_LINE) &&
           pare_cross(pare_sub(line->p3, line->p0), pare_sub(edge->to->at, edge->from->at)) == 0;
}

/* What a line pays for its kinks, or infinity if they are not allowed. */
static double cost_of_kinks(const pare_edge *edge)
{
    const pare_task *task = edge->contour->task;
    int kinks = pare_edge_line_kinks(edge);
    bool is_input_line = pare_edge_in_one_piece(edge) && !task->tidies &&
                         !pare_piece_is(edge->contour, pare_edge_first_piece(edge), PARE_JOIN_NOISY);
    if (kinks < 0 || (task->em > 0 && !task->tidies && (strands_pin(edge, false) || strands_pin(edge, true))))
        return INFINITY;
    return is_input_line ? 0 : kinks * kink_cost(task) * pare_typical_cost(task);
}

pare_trial pare_try_fit(pare_window *window, size_t from, size_t to, pare_form form, double budget)
{
    pare_edge edge = pare_window_edge(window, from, to);
    if (form != PARE_FORM_LINE && pare_edge_must_be_straight(&edge))
        return PARE_MISSED_FAR;
    double cost = form == PARE_FORM_LINE ? cost_of_kinks(&edge) : 0;
    if (cost == INFINITY || (form == PARE_FORM_ARC && !suits_arc(&edge)) ||
        (form != PARE_FORM_LINE && is_degenerate(&edge)))
        return PARE_UNSUITED;
    cost += estimate_cost(&edge, form, budget);
    if (!(cost < budget))
        return cost == INFINITY ? PARE_TOO_DEAR : PARE_NOT_NEEDED;
    pare_trial trial = screen(window, &edge, form, &window->known[pare_window_place(from, to)]);
    if (trial == PARE_PASSED)
        pare_window_take(window, from, to, form, cost);
    return trial;
}

void pare_propose_fit(pare_window *window, size_t from, size_t to)
{
    for (pare_form form = PARE_FORM_LINE; form <= PARE_FORM_CURVE; form++) {
        double budget = pare_window_budget(window, from, to);
        if (budget > pare_least_cost(window->contour->task) && pare_window_writes(window, form))
            pare_try_fit(window, from, to, form, budget);
    }
}
