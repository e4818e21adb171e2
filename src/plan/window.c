/* The shortest path through a window, by dynamic programming. The input itself is always on offer. */
#include "plan/window.h"

#include "model/convert.h"
#include "model/cost.h"
#include "plan/fit_edge.h"

/* In segments. */
static const double GAP_COST = 1e4;       /* more than any window's route without one */
static const double COPY_COST = 0.01;     /* between equals, a segment on the grid wins */
static const double CONVERSION_COST = 40; /* of a segment that is converted with no fit */

static const double DEAREST_DETOUR = 1.2; /* that is taken as it is, where bytes count; otherwise it must be free */

enum { SHORT_WINDOW = 12 }; /* in a longer one, the cost of the input is too loose a bound to save any fits */

pare_edge pare_window_edge(const pare_window *window, size_t from, size_t to)
{
    const pare_normalised_contour *contour = window->contour;
    double share = 1, arc_error = 0;
    for (size_t node = from + 1; node <= to && contour->is_uneven; node++) {
        share = pare_min(share, window->nodes[node].share);
        arc_error = pare_max(arc_error, window->nodes[node].arc_error);
    }
    return (pare_edge){ contour, &window->nodes[from], &window->nodes[to], contour->tolerance * share,
                        contour->tolerance * arc_error };
}

size_t pare_window_next_input(const pare_window *window, size_t node)
{
    do
        node++;
    while (node + 1 < window->count && !window->nodes[node].is_input);
    return node;
}

static double copy_cost(const pare_edge *edge)
{
    const pare_normalised_contour *contour = edge->contour;
    const pare_task *task = contour->task;
    size_t first = pare_sources_before(contour, pare_edge_first_piece(edge));
    double count = (double)(pare_sources_before(contour, (size_t)(long)edge->to->position) - first);
    const pare_segment *source = &contour->sources[pare_source_index(contour, first)];
    if (task->converts && (pare_task_writes_splines(task) || !pare_may_copy(task, source)))
        return CONVERSION_COST * pare_typical_cost(task) * count;
    if (task->tidies)
        return CONVERSION_COST * count;
    if (pare_task_writes_splines(task) && source->kind != PARE_LINE)
        return count + pare_spline_node_cost(task) + COPY_COST;
    if (!task->fewest_bytes)
        return count + COPY_COST;
    return count > 1 ? 2 * PARE_TYPICAL_SEGMENT * count
                     : PARE_NODE_BYTES + 1 + pare_segment_cost(&task->storage, source, NULL, task->decimals + 3);
}

/* Offers the input as the way from one of its nodes to the next: rounded, copied, or else as a gap. */
static void offer_input(pare_window *window, size_t from)
{
    size_t to = pare_window_next_input(window, from);
    pare_edge edge = pare_window_edge(window, from, to);
    if (!edge.to->after_lock && !window->contour->landmarks &&
        (pare_edge_in_one_piece(&edge) || pare_edge_source(&edge)))
        pare_propose_fit(window, from, to);
    if (!pare_window_improves(window, from, to, pare_least_cost(window->contour->task) + COPY_COST))
        return;

    /* Many segments are worth copying only once every join between them has had its chance as a node. */
    bool thinned = false;
    for (long index = (long)edge.from->position + 1; index < edge.to->position && !thinned; index++)
        thinned = !(pare_piece_at(window->contour, (size_t)index)->flags & PARE_JOIN_IMPLIED);
    bool copies = edge.from->is_exact && edge.to->is_exact && !thinned;
    pare_window_take(window, from, to, copies ? PARE_FORM_COPY : PARE_FORM_GAP,
                     copies ? copy_cost(&edge) : GAP_COST * pare_typical_cost(window->contour->task));
}

/* The farthest input node that is reached with a segment less than the last node. */
static size_t early_end(const pare_window *window)
{
    size_t last = window->count - 1;
    double budget = window->steps[last].cost - pare_typical_cost(window->contour->task) / 2;
    for (size_t node = last; node > last / 4; node--)
        if (window->nodes[node].is_input && window->steps[node].cost <= budget)
            return node;
    return last;
}

static const pare_proposer *proposer_for(const pare_task *task)
{
    return pare_task_writes_splines(task) ? &pare_spline_proposer
           : pare_task_searches(task)     ? &pare_fit_proposer
                                          : &pare_merge_proposer;
}

static void forget_steps_after(pare_window *window, size_t first)
{
    window->last_fit.from = window->last_fit.to = 0;
    window->leapt[first] = INFINITY;
    for (size_t node = first + 1; node < window->count; node++) {
        window->steps[node] = (pare_step){ .cost = INFINITY };
        window->leapt[node] = INFINITY;
    }
}

static void extend_from_each(pare_window *window, const pare_proposer *proposer, size_t first)
{
    for (size_t node = first; node + 1 < window->count; node++) {
        if (node && window->nodes[node].is_input)
            offer_input(window, node);
        proposer->extend(window, node);
    }
}

size_t pare_plan_window(pare_window *window, bool may_stop_short)
{
    const pare_proposer *proposer = proposer_for(window->contour->task);
    size_t last = window->count - 1;
    window->steps[0] = (pare_step){ 0 };
    forget_steps_after(window, 0);
    size_t bounded = proposer == &pare_fit_proposer && last > SHORT_WINDOW ? 1 : last;
    for (size_t node = 0; node < bounded; node = pare_window_next_input(window, node))
        offer_input(window, node);
    if (window->nodes[last].after_lock || proposer->cross(window))
        return last;
    extend_from_each(window, proposer, 0);
    return may_stop_short && proposer->may_stop_short ? early_end(window) : last;
}

bool pare_plan_detour(pare_window *window, size_t from, size_t to)
{
    const pare_task *task = window->contour->task;
    if (proposer_for(task) != &pare_fit_proposer)
        return false;
    size_t count = window->count;
    double before = window->steps[to].cost;
    window->count = to + 1;
    forget_steps_after(window, from);
    extend_from_each(window, &pare_fit_proposer, from);
    window->count = count;
    double added = window->steps[to].cost - before;
    for (size_t node = to + 1; node < count; node++)
        window->steps[node].cost += added;
    return added < (task->fewest_bytes ? DEAREST_DETOUR * PARE_TYPICAL_SEGMENT : COPY_COST);
}
