/* Proposes lines and quadratic splines. The cost is stored points, so one spline across the
 * whole window is tried first. Shorter ones are tried between kinks and the ends of lines, across a few nodes, and
 * across aligned blocks of two, four, eight and more nodes, which keeps the work near linear. */
#include "model/spline.h"
#include "plan/window.h"

static const double EXACT_SHARE = 1e-3; /* of an edge's length: the tolerance of the exact method */

enum { NEAR_MISSES = 3 }; /* after so many, more points seldom help */
enum { LINE_MISSES = 3, BEST_SPAN = 4, FAST_SPAN = 2, FEW_POINTS = 4 };

static pare_edge edge_for(const pare_window *window, size_t from, size_t to)
{
    pare_edge edge = pare_window_edge(window, from, to);
    if (window->contour->task->method == PARE_METHOD_EXACT && !pare_edge_in_one_piece(&edge))
        edge.tolerance = pare_min(edge.tolerance, EXACT_SHARE * (edge.to->length - edge.from->length));
    return edge;
}

/* Returns the error of the fit, which is at most 1 if the spline is verified and stored. */
static double try_count(pare_window *window, const pare_edge *edge, int count, pare_spline_edge *known)
{
    size_t first = window->span_count;
    if (first + (size_t)count > PARE_WINDOW_SPANS)
        return INFINITY;
    double error = pare_fit_spline(window->proof_memory, edge, (size_t)count,
                                   window->spline_handles + first * pare_edge_masters(edge), window->spans + first);
    if (error <= 1) {
        known->first = first;
        known->count = count;
        window->span_count += (size_t)count;
    }
    return error;
}

/* The error falls with about the cube of the number of points. */
static int likely_count(int count, double error)
{
    int next = count + 1;
    while (next <= 2 * count && (double)next * next * next < 0.9 * error * count * count * count)
        next++;
    return next;
}

static void find_fewest(pare_window *window, const pare_edge *edge, int most, pare_spline_edge *known)
{
    int count = most <= FEW_POINTS ? most : known->too_few + 1, failed = known->too_few, near_misses = 0;
    while (!known->count) {
        double error = try_count(window, edge, count, known);
        if (error <= 1)
            break;
        known->far_too_few = error > PARE_NEAR_MISS ? count : known->far_too_few;
        near_misses += error <= PARE_NEAR_MISS;
        known->too_few = failed = near_misses < NEAR_MISSES ? count : most;
        if (failed == most)
            return;
        count = likely_count(count, error) < most ? likely_count(count, error) : most;
    }
    while (known->count - 1 > failed && try_count(window, edge, known->count - 1, known) <= 1)
        continue;
}

/* Handles that are far too few for a part of an edge are too few for the whole. */
static pare_spline_edge not_yet_tried(const pare_window *window, size_t from, size_t to)
{
    int most = 0;
    for (size_t end = 0; end < 2 && to - from > 1; end++) {
        size_t part = pare_window_place(from + !end, to - end);
        if ((window->known[part] & PARE_SCREENED(PARE_FORM_CURVE)) && window->edges[part].spline.far_too_few > most)
            most = window->edges[part].spline.far_too_few;
    }
    return (pare_spline_edge){ .too_few = most, .far_too_few = most };
}

static void try_spline(pare_window *window, size_t from, size_t to)
{
    size_t last = window->count - 1, place = pare_window_place(from, to);
    const pare_step *steps = window->steps;
    double node = pare_spline_node_cost(window->contour->task);
    double budget = pare_min(steps[to].cost, steps[last].cost - (to < last)) - steps[from].cost - node - 0.1;
    if (!(budget >= 1))
        return;
    pare_edge edge = edge_for(window, from, to);
    pare_spline_edge *known = &window->edges[place].spline;
    if (pare_edge_must_be_straight(&edge) || pare_edge_passes_held_join(&edge))
        return;
    if (!(window->known[place] & PARE_SCREENED(PARE_FORM_CURVE)))
        *known = not_yet_tried(window, from, to);
    window->known[place] |= PARE_SCREENED(PARE_FORM_CURVE);
    int most = (int)pare_min(budget, PARE_SPLINE_MAX_POINTS);
    if (!known->count && most > known->too_few)
        find_fewest(window, &edge, most, known);
    if (known->count)
        pare_window_take(window, from, to, PARE_FORM_CURVE, known->count + node);
}

static bool is_edge_line(const pare_normalised_contour *contour, size_t piece)
{
    unsigned flags = pare_piece_at(contour, piece)->flags;
    return (flags & PARE_PIECE_STRAIGHT) ||
           ((flags & PARE_PIECE_LINE) && !(flags & pare_piece_at(contour, piece + 1)->flags & PARE_JOIN_ON_CURVE));
}

/* A node where a smooth run of curves may end. */
static bool is_break(const pare_window *window, size_t index)
{
    const pare_node *node = &window->nodes[index];
    if (index == 0 || index + 1 == window->count)
        return true;
    return !node->is_smooth || is_edge_line(window->contour, (size_t)node->position) ||
           is_edge_line(window->contour, (size_t)pare_max(ceil(node->position) - 1, 0));
}

static void try_lines_to(pare_window *window, size_t to)
{
    int misses = 0;
    for (size_t from = to; from-- && misses < LINE_MISSES;) {
        pare_edge edge = edge_for(window, from, to);
        if (!pare_window_improves(window, from, to, 1) ||
            (window->known[pare_window_place(from, to)] & PARE_FAILED(PARE_FORM_LINE)))
            continue;
        int kinks = pare_edge_line_kinks(&edge);
        bool holds = (kinks == 0 || (kinks > 0 && window->contour->landmarks)) && pare_edge_screen_line(&edge) <= 1;
        misses = holds ? 0 : misses + 1;
        if (holds)
            pare_window_take(window, from, to, PARE_FORM_LINE, 1 + PARE_TIDY_KINK_COST * kinks);
    }
}

static void try_splines_to(pare_window *window, size_t to)
{
    size_t span = window->contour->task->method == PARE_METHOD_BEST ? BEST_SPAN : FAST_SPAN, from = to;
    for (size_t breaks = 0; from > 0 && breaks < span && is_break(window, to);)
        breaks += is_break(window, --from);
    for (; from < to; from++)
        if (is_break(window, from))
            try_spline(window, from, to);
    size_t block = to + 1 == window->count ? PARE_WINDOW_NODES * 2 / 3 : to & -to;
    for (; block > span; block /= 2)
        try_spline(window, (to - 1) / block * block, to);
    for (from = to > span ? to - span : 0; from < to; from++)
        try_spline(window, from, to);
}

static bool cross(pare_window *window)
{
    size_t last = window->count - 1;
    try_lines_to(window, last);
    try_spline(window, 0, last);
    bool smooth_throughout = true;
    for (size_t node = 1; node < last; node++)
        smooth_throughout &= !is_break(window, node);
    const pare_task *task = window->contour->task;
    return last == 1 ||
           (smooth_throughout && window->steps[last].from == 0 && window->steps[last].form <= PARE_FORM_CURVE &&
            (task->converts || task->method != PARE_METHOD_BEST));
}

/* Edges are looked for backward, since the cost of their start says how many handles they may have. */
static void extend(pare_window *window, size_t node)
{
    try_lines_to(window, node + 1);
    try_splines_to(window, node + 1);
}

const pare_proposer pare_spline_proposer = { cross, extend, false };
