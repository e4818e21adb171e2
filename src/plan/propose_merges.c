/* The driver of Cao and Zhang: hold a segment and merge the next one into it for as long as that works. Each merge is
 * fitted to, and proved against, all the original segments that it replaces, so that errors do not add up. */
#include "model/merge.h"
#include "plan/window.h"

/* N1 allows for the rounding in a file up to this share of a segment's length. */
static const double EXACT_SHARE = 1e-3;

typedef struct {
    pare_cubic parts[PARE_WINDOW_NODES];
    double cuts[PARE_WINDOW_NODES + 1];
    size_t count;
    pare_cubic fitted;
} held_run;

static bool is_close(const pare_edge *edge, pare_cubic *cubic, double tolerance)
{
    pare_run original = pare_edge_run(edge), result = pare_run_of(cubic, 1);
    return pare_prove_close(&original, &result, tolerance, NULL) < INFINITY;
}

static bool keeps_tangents(const pare_node *node, pare_cone cone)
{
    return node->is_smooth || cone.slope < INFINITY;
}

/* Takes in the pieces up to the edge's end, by N2. Returns the bound from the control points. */
static double absorb(const pare_edge *edge, held_run *run)
{
    pare_point tangents[2] = { edge->from->out.axis, edge->to->in.axis };
    bool free_handles = edge->contour->task->method == PARE_METHOD_EXACT ||
                        (edge->contour->task->method == PARE_METHOD_NEAR &&
                         !keeps_tangents(edge->from, edge->from->out) && !keeps_tangents(edge->to, edge->to->in));
    double bound = INFINITY;
    for (size_t index = pare_edge_first_piece(edge) + run->count; (double)index < edge->to->position; index++) {
        if (run->count == PARE_WINDOW_NODES)
            return NAN;
        run->parts[run->count++] = *pare_piece_cubic(edge->contour, index);
        run->cuts[run->count] = 1;
        if (run->count > 1)
            bound = pare_merge_fitted((pare_parts){ run->parts, run->cuts, run->count }, free_handles ? NULL : tangents,
                                      &run->fitted);
    }
    return bound;
}

static bool merge_curvatures(const pare_edge *edge, const held_run *run, pare_cubic *merged)
{
    pare_cubic roots[4];
    int count = pare_merge_curvature_roots(&run->parts[0], &run->parts[run->count - 1], roots);
    unsigned flags = pare_piece_at(edge->contour, pare_edge_first_piece(edge))->flags &
                     pare_piece_at(edge->contour, (size_t)edge->to->position - 1)->flags;
    if (count == PARE_CURVATURE_UNDETERMINED || (flags & PARE_PIECE_LINE)) /* chords hide their curve's curvature */
        return is_close(edge, merged, edge->tolerance);
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        double from_fit = pare_cubic_control_distance(&roots[i], &run->fitted);
        if (from_fit < least && is_close(edge, &roots[i], edge->tolerance)) {
            least = from_fit;
            *merged = roots[i];
        }
    }
    return least < INFINITY;
}

static bool merge_curve(const pare_edge *edge, const held_run *run, double bound, pare_handles *handles)
{
    pare_cubic merged = run->fitted;
    bool merges;
    switch (edge->contour->task->method) {
    case PARE_METHOD_EXACT:
        merges = bound <= pare_min(edge->tolerance, EXACT_SHARE * (edge->to->length - edge->from->length));
        break;
    case PARE_METHOD_CURVATURE:
        merges = merge_curvatures(edge, run, &merged);
        break;
    default:
        merges = bound <= edge->tolerance || is_close(edge, &merged, edge->tolerance);
    }
    *handles = (pare_handles){ pare_sub(merged.p1, merged.p0), pare_sub(merged.p2, merged.p3) };
    return merges && pare_cone_holds(edge->from->out, pare_cubic_start_direction(&merged)) &&
           pare_cone_holds(edge->to->in, pare_cubic_end_direction(&merged));
}

static bool merge_line(pare_edge edge)
{
    if (edge.contour->task->method == PARE_METHOD_EXACT)
        edge.tolerance = pare_min(edge.tolerance, EXACT_SHARE * (edge.to->length - edge.from->length));
    return pare_edge_line_kinks(&edge) == 0 && pare_edge_screen_line(&edge) <= 1;
}

/* Returns the last node that the segment from `from` reaches. */
static size_t merge_onward(pare_window *window, size_t from)
{
    size_t to = pare_window_next_input(window, from);
    window->steps[from].cost = 0;
    window->steps[to].cost = INFINITY;
    pare_window_offer_input(window, from);
    held_run run;
    run.count = 0;
    run.fitted = (pare_cubic){ 0 };
    run.cuts[0] = 0;
    for (; to + 1 < window->count; to++) {
        pare_edge edge = pare_window_edge(window, from, to + 1);
        size_t place = pare_window_place(from, to + 1);
        pare_form form = PARE_FORM_LINE;
        if ((window->known[place] & PARE_FAILED(form)) || !merge_line(edge)) {
            form = PARE_FORM_CURVE;
            if ((window->known[place] & PARE_FAILED(form)) || pare_edge_must_be_straight(&edge) ||
                !pare_task_writes_curves(edge.contour->task))
                break;
            double bound = absorb(&edge, &run);
            if (isnan(bound) || !merge_curve(&edge, &run, bound, &window->edges[place].handles))
                break;
        }
        window->steps[to + 1] = (pare_step){ .from = from, .form = form };
    }
    return to;
}

size_t pare_plan_greedy(pare_window *window, bool may_stop_short)
{
    size_t node = 0, last = window->count - 1;
    while (node < last)
        node = merge_onward(window, node);
    return may_stop_short && window->steps[last].from > last / 4 ? window->steps[last].from : last;
}
