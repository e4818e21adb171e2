/* The shortest path through a window. An edge's cost is known before it is fitted, so only edges that would shorten the
 * way to their end are screened. */
#include "geometry/grid.h"
#include "model/circle.h"
#include "model/cost.h"
#include "plan/window.h"

/* In segments. */
static const double GAP_COST = 1e4;
static const double KINK_COST = 0.6;        /* of a line that meets a curved polyline at an angle */
static const double INNER_NODE_COST = 1e-3; /* between equals, the input's own nodes win */
static const double NEW_SEGMENT_COST = 1e-4;
static const double COPY_COST = 0.01;
static const double CONVERSION_COST = 40; /* of a segment that is converted with no fit */
static const double EQUAL_COST = 0.25;

/* In bytes. */
static const double TYPICAL_SEGMENT = 20, CHEAPEST_SEGMENT = 6;
static const double NODE_BYTES = 2; /* leans toward fewer nodes */

/* In tolerances. */
static const double FAR_OFF = 3;
static const double SMALLEST_LOOP = 4;

/* A start is given up after so many edges in a row fail. */
enum { CURVE_MISSES = 2, LINE_MISSES = 8 };

enum { OVERTAKERS = 4, OVERTAKERS_IN_BYTES = 2 };

typedef enum { NOT_NEEDED, PASSED, MISSED, MISSED_FAR } outcome;

/* One edge being tried in its forms. */
typedef struct {
    pare_window *window;
    pare_edge edge;
    size_t from, to;
    uint8_t *known;
    bool sampled;
    pare_fit fit;
} trial;

static double segment_cost(const pare_task *task)
{
    return task->fewest_bytes ? TYPICAL_SEGMENT : 1;
}

static double least_cost(const pare_task *task)
{
    return task->fewest_bytes ? CHEAPEST_SEGMENT : 1;
}

pare_edge pare_window_edge(const pare_window *window, size_t from, size_t to)
{
    unsigned tightness = 0;
    for (size_t node = from + 1; node <= to && window->contour->has_tight_pieces; node++)
        tightness = window->nodes[node].tightness > tightness ? window->nodes[node].tightness : tightness;
    return (pare_edge){ window->contour, &window->nodes[from], &window->nodes[to],
                        pare_track_tolerance(window->contour, tightness) };
}

size_t pare_window_next_input(const pare_window *window, size_t node)
{
    do
        node++;
    while (node + 1 < window->count && !window->nodes[node].is_input);
    return node;
}

/* The cost of the edge as a line, an arc and a cubic. */
static void estimate_costs(const pare_edge *edge, double costs[PARE_FORM_COPY])
{
    const pare_task *task = edge->contour->task;
    const pare_node *from = edge->from, *to = edge->to;
    double extra = segment_cost(task) * (to->is_input ? 0 : INNER_NODE_COST) +
                   (pare_edge_in_one_piece(edge) ? 0 : NEW_SEGMENT_COST);
    if (!task->fewest_bytes) {
        costs[PARE_FORM_LINE] = costs[PARE_FORM_ARC] = costs[PARE_FORM_CURVE] = 1 + extra;
        return;
    }
    const pare_storage *storage = &task->storage;
    int decimals = task->decimals;
    pare_point start = storage->relative ? (pare_point){ 0, 0 } : from->at,
               end = pare_add(start, pare_sub(to->at, from->at));
    double length = to->length - from->length, end_cost = pare_point_cost(end, decimals + 1);
    pare_point first = pare_along(start, from->out.axis, length / 3),
               second = pare_along(end, to->in.axis, -length / 3);
    bool is_axial = storage->relative && (end.x == 0 || end.y == 0);
    extra += NODE_BYTES + end_cost;
    costs[PARE_FORM_LINE] = extra + storage->overhead[PARE_LINE] - (is_axial ? 2 : 0);
    costs[PARE_FORM_ARC] = extra + storage->overhead[PARE_ARC] + 2 * pare_rough_cost(length, decimals - (decimals > 0));
    costs[PARE_FORM_CURVE] = extra + storage->overhead[PARE_CUBIC] + pare_rough_cost(first.x, decimals) +
                             pare_rough_cost(first.y, decimals) + pare_rough_cost(second.x, decimals) +
                             pare_rough_cost(second.y, decimals);
}

static pare_fit *samples_of(trial *t)
{
    if (!t->sampled)
        pare_edge_sample(&t->edge, pare_edge_blocks(&t->edge), &t->fit);
    t->sampled = true;
    return &t->fit;
}

static double screen(trial *t, pare_form form)
{
    const pare_edge *edge = &t->edge;
    if (form == PARE_FORM_LINE)
        return pare_edge_screen_line(edge);
    if (form == PARE_FORM_ARC) {
        const pare_segment *source = pare_edge_source(edge);
        pare_circle_range range;
        if (source && source->kind == PARE_ARC)
            return 0;
        return pare_circle_suits_cones(edge) && pare_circle_fit(edge, samples_of(t), &range) ? 0 : 2;
    }
    pare_handles *handles = &t->window->edges[pare_window_place(t->from, t->to)].handles;
    if (pare_edge_in_one_piece(edge)) {
        *handles = pare_edge_own_handles(edge);
        return 0;
    }
    double error = pare_edge_screen_curve(edge, samples_of(t), handles);

    pare_cubic cubic = { edge->from->at, pare_add(edge->from->at, handles->first),
                         pare_add(edge->to->at, handles->second), edge->to->at };
    return error <= 1 && !pare_edge_allows_bends(edge, &cubic) ? 2 : error;
}

static outcome try_form(trial *t, pare_form form, double cost)
{
    if (!pare_window_improves(t->window, t->from, t->to, cost))
        return NOT_NEEDED;
    if (!(*t->known & PARE_SCREENED(form))) {
        double error = screen(t, form);
        bool decides = form == PARE_FORM_CURVE || pare_edge_must_be_straight(&t->edge);
        *t->known |= PARE_SCREENED(form) | (error <= 1 ? 0 : PARE_FAILED(form)) |
                     (decides && error > FAR_OFF ? PARE_EDGE_FAR_OFF : 0);
    }
    if (*t->known & PARE_FAILED(form))
        return *t->known & PARE_EDGE_FAR_OFF ? MISSED_FAR : MISSED;
    pare_window_take(t->window, t->from, t->to, form, cost);
    return PASSED;
}

static outcome try_edge(pare_window *window, size_t from, size_t to)
{
    const pare_task *task = window->contour->task;
    if (!pare_window_improves(window, from, to, least_cost(task)))
        return NOT_NEEDED;
    trial t; /* not zeroed, for the size of its samples */
    t.window = window;
    t.edge = pare_window_edge(window, from, to);
    t.from = from;
    t.to = to;
    t.known = &window->known[pare_window_place(from, to)];
    t.sampled = false;
    double costs[PARE_FORM_COPY];
    estimate_costs(&t.edge, costs);

    int kinks = pare_edge_line_kinks(&t.edge);
    bool one_piece = pare_edge_in_one_piece(&t.edge),
         lines_only = pare_edge_must_be_straight(&t.edge) || !pare_task_writes(task, PARE_CUBIC);
    outcome line = kinks < 0
                       ? MISSED
                       : try_form(&t, PARE_FORM_LINE,
                                  costs[PARE_FORM_LINE] + (one_piece ? 0 : kinks * KINK_COST * segment_cost(task)));
    bool is_speck = pare_same(t.edge.from->at, t.edge.to->at) &&
                    t.edge.to->length - t.edge.from->length < SMALLEST_LOOP * t.edge.tolerance;
    if (lines_only || is_speck || (line == PASSED && !kinks))
        return line;
    bool only_input = task->method != PARE_METHOD_BEST && task->method != PARE_METHOD_FAST;
    const pare_segment *source = only_input ? pare_edge_source(&t.edge) : NULL;
    bool try_arc = pare_task_writes(task, PARE_ARC) && (!only_input || (source && source->kind == PARE_ARC));
    outcome arc = try_arc ? try_form(&t, PARE_FORM_ARC, costs[PARE_FORM_ARC]) : MISSED;
    outcome curve = try_form(&t, PARE_FORM_CURVE, costs[PARE_FORM_CURVE]);
    return arc == PASSED || (line == PASSED && curve != PASSED) ? PASSED : curve;
}

static double copy_cost(const pare_edge *edge)
{
    const pare_normalised_contour *contour = edge->contour;
    size_t first = pare_sources_before(contour, pare_edge_first_piece(edge));
    size_t end = pare_sources_before(contour, (size_t)(long)edge->to->position);
    if (contour->task->converts && pare_task_writes_splines(contour->task))
        return CONVERSION_COST * (double)(end - first);
    if (pare_task_writes_splines(contour->task) &&
        contour->sources[pare_source_index(contour, first)].kind != PARE_LINE)
        return (double)(end - first) + pare_spline_node_cost(contour->task) + COPY_COST;
    if (!contour->task->fewest_bytes)
        return (double)(end - first) + COPY_COST;
    if (end - first > 1)
        return 2 * TYPICAL_SEGMENT * (double)(end - first);
    return NODE_BYTES + 1 +
           pare_segment_cost(&contour->task->storage, &contour->sources[pare_source_index(contour, first)], NULL,
                             contour->task->decimals + 3);
}

void pare_window_offer_input(pare_window *window, size_t from)
{
    size_t to = pare_window_next_input(window, from);
    pare_edge edge = pare_window_edge(window, from, to);
    if (!edge.to->after_lock && (pare_edge_in_one_piece(&edge) || pare_edge_source(&edge)))
        try_edge(window, from, to);
    if (!pare_window_improves(window, from, to, least_cost(window->contour->task) + COPY_COST))
        return;

    /* Many segments are worth copying only once every join between them has had its chance as a node. */
    bool thinned = false;
    for (long index = (long)edge.from->position + 1; index < edge.to->position && !thinned; index++)
        thinned = !(pare_piece_at(window->contour, (size_t)index)->flags & PARE_JOIN_IMPLIED);
    bool copies = edge.from->is_exact && edge.to->is_exact && !thinned;
    pare_window_take(window, from, to, copies ? PARE_FORM_COPY : PARE_FORM_GAP,
                     copies ? copy_cost(&edge) : GAP_COST * segment_cost(window->contour->task));
}

static void extend_from(pare_window *window, size_t from)
{
    const pare_task *task = window->contour->task;
    size_t last = window->count - 1;
    int patience = pare_task_writes_curves(task) ? CURVE_MISSES : LINE_MISSES;
    if (!pare_window_improves(window, from, last, 2 * least_cost(task))) {
        try_edge(window, from, last);
        return;
    }
    int misses = 0;
    for (size_t to = from + 1; to <= last && misses < patience; to++) {
        outcome result = try_edge(window, from, to);
        misses = result == PASSED ? 0 : result == MISSED ? misses + 1 : result == MISSED_FAR ? patience : misses;
    }
}

/* A node is a poor start if several later ones are reached as cheaply. */
static bool is_overtaken(const pare_window *window, size_t node)
{
    double cost = window->steps[node].cost + EQUAL_COST * segment_cost(window->contour->task);
    int ahead = 0, enough = window->contour->task->fewest_bytes ? OVERTAKERS_IN_BYTES : OVERTAKERS;
    for (size_t later = node + 1; later < window->count && later <= node + 2 * (size_t)enough; later++)
        ahead += window->steps[later].cost <= cost;
    return ahead >= enough && pare_task_writes_curves(window->contour->task);
}

/* The farthest input node that is reached with a segment less than the last node. */
static size_t early_end(const pare_window *window)
{
    size_t last = window->count - 1;
    double budget = window->steps[last].cost - segment_cost(window->contour->task) / 2;
    for (size_t node = last; node > last / 4; node--)
        if (window->nodes[node].is_input && window->steps[node].cost <= budget)
            return node;
    return last;
}

void pare_window_seed(pare_window *window)
{
    size_t last = window->count - 1;
    for (size_t node = 0; node <= last; node++)
        window->steps[node] = (pare_step){ .cost = node ? INFINITY : 0 };
    for (size_t node = 0; node < last; node = pare_window_next_input(window, node))
        pare_window_offer_input(window, node);
}

size_t pare_plan_shortest(pare_window *window, bool may_stop_short)
{
    size_t last = window->count - 1;
    pare_window_seed(window);
    if (window->nodes[last].after_lock)
        return last;
    try_edge(window, 0, last);
    for (size_t node = 0; node < last && last > 1; node++) {
        if (node && window->nodes[node].is_input)
            pare_window_offer_input(window, node);
        if (window->steps[node].cost < INFINITY && !is_overtaken(window, node))
            extend_from(window, node);
    }
    return may_stop_short ? early_end(window) : last;
}
