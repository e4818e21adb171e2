/* Proposes lines, arcs and fitted cubics. An edge's cost is known before it is fitted, so only edges that would shorten
 * the way to their end are screened. */
#include "geometry/grid.h"
#include "model/circle.h"
#include "model/cost.h"
#include "plan/window.h"

/* In segments. */
static const double KINK_COST = 0.6;          /* of a line that meets a curved polyline at an angle */
static const double KINK_COST_IN_BYTES = 0.2; /* a line saves about half a segment there */
static const double INNER_NODE_COST = 1e-3;   /* between equals, the input's own nodes win */
static const double NEW_SEGMENT_COST = 1e-4;  /* and then its own segments */
static const double EQUAL_COST = 0.25;        /* costs that differ by less count as equal in overtaking */

/* In tolerances. */
static const double FAR_OFF = 3;       /* an edge that misses by this much is not worth extending */
static const double SMALLEST_LOOP = 4; /* a shorter stretch whose ends coincide is degenerate */

static const double WIDE_ARC = 1.1; /* length over chord, at about a quarter turn */

/* A start is given up after so many edges in a row fail. */
enum { CURVE_MISSES = 2, CURVE_MISSES_IN_BYTES = 3, LINE_MISSES = 8 };

enum { OVERTAKERS = 2, LEAP = 4 }; /* in nodes */

typedef enum { NOT_NEEDED, PASSED, MISSED, MISSED_FAR } outcome;

/* One edge being tried in its forms. */
typedef struct {
    pare_window *window;
    pare_edge edge;
    size_t from, to;
    uint8_t *known;
    pare_fit samples; /* taken when they are first needed */
} trial;

/* The cost of the edge as a line, an arc and a cubic. */
static void estimate_costs(const pare_edge *edge, double costs[PARE_FORM_COPY])
{
    const pare_task *task = edge->contour->task;
    const pare_node *from = edge->from, *to = edge->to;
    double extra = pare_typical_cost(task) * (to->is_input ? 0 : INNER_NODE_COST) +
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
    extra += PARE_NODE_BYTES + end_cost;
    costs[PARE_FORM_LINE] = extra + storage->overhead[PARE_LINE] - (is_axial ? 2 : 0);
    costs[PARE_FORM_ARC] = extra + storage->overhead[PARE_ARC] + 2 * pare_rough_cost(length, decimals - (decimals > 0));
    costs[PARE_FORM_CURVE] = extra + storage->overhead[PARE_CUBIC] + pare_rough_cost(first.x, decimals) +
                             pare_rough_cost(first.y, decimals) + pare_rough_cost(second.x, decimals) +
                             pare_rough_cost(second.y, decimals);
}

static double screen_arc(trial *t)
{
    const pare_edge *edge = &t->edge;
    const pare_segment *source = pare_edge_source(edge);
    pare_circle_range range;
    if (source && source->kind == PARE_ARC)
        return 0;
    if (!pare_circle_suits_cones(edge))
        return INFINITY;
    if (!t->samples.block_count)
        pare_edge_sample(edge, pare_edge_blocks(edge), &t->samples);
    return pare_circle_fit(edge, &t->samples, t->window->screen_limit, &range) ? 0 : INFINITY;
}

/* The handles of a cubic that has passed between nearby nodes are a better first guess than those of a circle. */
static void start_from_neighbour(trial *t)
{
    static const size_t steps_back[][2] = { { 0, 1 }, { 1, 1 }, { 0, LEAP }, { 2, 1 } };
    const pare_window *window = t->window;
    for (size_t i = 0; i < PARE_COUNT(steps_back); i++) {
        size_t from = t->from - steps_back[i][0], to = t->to - steps_back[i][1];
        if (from > t->from || to > t->to || to < t->from + 2 ||
            (window->known[pare_window_place(from, to)] &
             (PARE_SCREENED(PARE_FORM_CURVE) | PARE_FAILED(PARE_FORM_CURVE))) != PARE_SCREENED(PARE_FORM_CURVE))
            continue;
        if (!t->samples.block_count)
            pare_edge_sample(&t->edge, pare_edge_blocks(&t->edge), &t->samples);
        double length = (t->edge.to->length - t->edge.from->length) / t->edge.tolerance;
        pare_handles near = window->edges[pare_window_place(from, to)].handles;
        double scale = length / (window->nodes[to].length - window->nodes[from].length);
        t->samples.handles[0].along = (float)(pare_length(near.first) * scale);
        t->samples.handles[1].along = (float)(pare_length(near.second) * scale);
        return;
    }
}

/* Only the default's handles are kept. Those of other masters are fitted again if the edge is on the route. */
static double screen_cubic(trial *t)
{
    pare_handles *handles = &t->window->edges[pare_window_place(t->from, t->to)].handles, other;
    if (pare_task_searches(t->edge.contour->task) && !pare_edge_in_one_piece(&t->edge))
        start_from_neighbour(t);
    double limit = t->window->screen_limit, error = pare_edge_screen_cubic(&t->edge, limit, &t->samples, handles);
    for (size_t m = 1; m < pare_edge_masters(&t->edge) && error <= 1; m++) {
        pare_edge own = pare_edge_in_master(&t->edge, m);
        t->samples.block_count = 0;
        error = pare_edge_screen_cubic(&own, limit, &t->samples, &other);
    }
    return error;
}

static outcome try_form(trial *t, pare_form form, double cost)
{
    if (!pare_window_improves(t->window, t->from, t->to, cost))
        return NOT_NEEDED;
    if (!(*t->known & PARE_SCREENED(form))) {
        double error = form == PARE_FORM_LINE  ? pare_edge_screen_line(&t->edge)
                       : form == PARE_FORM_ARC ? screen_arc(t)
                                               : screen_cubic(t);
        bool decides = form == PARE_FORM_CURVE || pare_edge_must_be_straight(&t->edge);
        *t->known |= PARE_SCREENED(form) | (error <= 1 ? 0 : PARE_FAILED(form)) |
                     (decides && error > FAR_OFF ? PARE_EDGE_FAR_OFF : 0);
    }
    if (*t->known & PARE_FAILED(form))
        return *t->known & PARE_EDGE_FAR_OFF ? MISSED_FAR : MISSED;
    pare_window_take(t->window, t->from, t->to, form, cost);
    return PASSED;
}

/* No form costs less than a line to the same end, with no decimals. */
static double least_bytes(const pare_window *window, size_t from, size_t to)
{
    const pare_storage *storage = &window->contour->task->storage;
    pare_point end = storage->relative ? pare_sub(window->nodes[to].at, window->nodes[from].at) : window->nodes[to].at;
    double numbers = end.x == 0 || end.y == 0 ? 0 : pare_whole_part_cost(end.x) + pare_whole_part_cost(end.y);
    return PARE_NODE_BYTES + storage->overhead[PARE_LINE] + numbers;
}

static double kink_cost(const pare_task *task)
{
    return task->tidies ? PARE_TIDY_KINK_COST : task->fewest_bytes ? KINK_COST_IN_BYTES : KINK_COST;
}

/* Where segments are counted, an arc helps only if it bends too far for a cubic. The route tries one in any case. */
static bool needs_arc(const pare_edge *edge)
{
    const pare_task *task = edge->contour->task;
    if (!pare_task_writes(task, PARE_ARC) || pare_edge_masters(edge) > 1)
        return false;
    if (task->fewest_bytes || (pare_task_searches(task) && edge->to->length - edge->from->length >
                                                               WIDE_ARC * pare_distance(edge->from->at, edge->to->at)))
        return true;
    const pare_segment *source = pare_edge_source(edge);
    return source && source->kind == PARE_ARC;
}

static outcome try_edge(pare_window *window, size_t from, size_t to)
{
    const pare_task *task = window->contour->task;
    if (!pare_window_improves(window, from, to, pare_least_cost(task)))
        return NOT_NEEDED;
    if (task->fewest_bytes && !pare_window_improves(window, from, to, least_bytes(window, from, to)))
        return NOT_NEEDED;
    trial t; /* not zeroed, for the size of its samples */
    t.window = window;
    t.edge = pare_window_edge(window, from, to);
    t.from = from;
    t.to = to;
    t.known = &window->known[pare_window_place(from, to)];
    t.samples.block_count = 0;
    double costs[PARE_FORM_COPY];
    estimate_costs(&t.edge, costs);

    int kinks = pare_edge_line_kinks(&t.edge);
    bool is_input_line = pare_edge_in_one_piece(&t.edge) && !task->tidies &&
                         !pare_piece_is(window->contour, pare_edge_first_piece(&t.edge), PARE_JOIN_NOISY),
         lines_only = pare_edge_must_be_straight(&t.edge) || !pare_task_writes(task, PARE_CUBIC);
    outcome line =
        kinks < 0
            ? MISSED
            : try_form(&t, PARE_FORM_LINE,
                       costs[PARE_FORM_LINE] + (is_input_line ? 0 : kinks * kink_cost(task) * pare_typical_cost(task)));
    bool is_degenerate = pare_same(t.edge.from->at, t.edge.to->at) &&
                         t.edge.to->length - t.edge.from->length < SMALLEST_LOOP * t.edge.tolerance;
    if (lines_only || is_degenerate || (line == PASSED && !kinks))
        return line;
    outcome arc = needs_arc(&t.edge) ? try_form(&t, PARE_FORM_ARC, costs[PARE_FORM_ARC]) : MISSED;
    outcome curve = try_form(&t, PARE_FORM_CURVE, costs[PARE_FORM_CURVE]);
    return arc == PASSED || (line == PASSED && curve != PASSED) ? PASSED : curve;
}

static bool is_leapt(const pare_window *window, size_t node, double cost)
{
    return window->leapt[node] <= cost + EQUAL_COST;
}

/* The first start that is a segment further on can reach many new nodes, but only the last few will be starts. So it
 * tries every few nodes until one fails, and marks those well before as leapt. Returns the first that is left. */
static size_t leap(pare_window *window, size_t from)
{
    size_t near = from + 1, reached = 0;
    while (near + 1 < window->count && !pare_window_improves(window, from, near, 1 + EQUAL_COST))
        near++;
    if (near - from > OVERTAKERS + 1)
        return from + 1;
    for (size_t to = near + LEAP; to + 1 < window->count && try_edge(window, from, to) == PASSED; to += LEAP)
        reached = to;
    for (; near + OVERTAKERS <= reached; near++)
        window->leapt[near] = pare_min(window->leapt[near], window->steps[reached].cost);
    return reached ? near : from + 1;
}

static void extend_from(pare_window *window, size_t from)
{
    const pare_task *task = window->contour->task;
    size_t last = window->count - 1;
    int patience = !pare_task_writes_curves(task) || task->tidies ? LINE_MISSES
                   : task->fewest_bytes                           ? CURVE_MISSES_IN_BYTES
                                                                  : CURVE_MISSES;
    if (!pare_window_improves(window, from, last, 2 * pare_least_cost(task))) {
        try_edge(window, from, last);
        return;
    }
    int misses = 0;
    bool leaps = !task->fewest_bytes && patience == CURVE_MISSES;
    for (size_t to = leaps ? leap(window, from) : from + 1; to <= last && misses < patience; to++) {
        outcome result = is_leapt(window, to, window->steps[from].cost + 1) ? NOT_NEEDED : try_edge(window, from, to);
        misses = result == PASSED ? 0 : result == MISSED ? misses + 1 : result == MISSED_FAR ? patience : misses;
    }
}

/* A node is a poor start if several later ones are reached as cheaply. */
static bool is_overtaken(const pare_window *window, size_t node)
{
    double cost = window->steps[node].cost + EQUAL_COST * pare_typical_cost(window->contour->task);
    int ahead = 0;
    for (size_t later = node + 1; later < window->count && later <= node + 2 * (size_t)OVERTAKERS; later++)
        ahead += window->steps[later].cost <= cost;
    return ahead >= OVERTAKERS && pare_task_writes_curves(window->contour->task);
}

void pare_propose_fit(pare_window *window, size_t from, size_t to)
{
    try_edge(window, from, to);
}

static bool cross(pare_window *window)
{
    try_edge(window, 0, window->count - 1);
    return window->count == 2;
}

static void extend(pare_window *window, size_t node)
{
    if (window->steps[node].cost < INFINITY && !is_leapt(window, node, window->steps[node].cost) &&
        !is_overtaken(window, node))
        extend_from(window, node);
}

const pare_proposer pare_fit_proposer = { cross, extend, true };
