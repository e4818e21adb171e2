/* Proposes merges as Cao and Zhang do: hold a segment and merge the next one into it for as long as that works. Each
 * merge is fitted to, and proved against, all the original segments that it replaces, so that errors do not add up. */
#include "model/merge.h"
#include "plan/window.h"

/* N1 allows for the rounding in a file up to this share of a segment's length. */
static const double EXACT_SHARE = 1e-3;

static const double SHORTEST_NOISY_CURVE = 8; /* in tolerances */

/* A run grows by one more node at a time for each so many that it has, or dense input would take quadratic time. */
enum { LONG_RUN = 12 };

typedef struct {
    pare_cubic parts[PARE_WINDOW_NODES];
    double cuts[PARE_WINDOW_NODES + 1];
    size_t count;
    pare_cubic fitted;
} held_run;

static bool is_close(const pare_edge *edge, const pare_cubic *cubic)
{
    pare_segment segment = pare_segment_cubic(*cubic);
    return pare_verify_edge(edge, &segment, 1, NULL) < INFINITY;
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
    size_t first = pare_edge_first_piece(edge), count = (size_t)edge->to->position - first;
    if (count > PARE_WINDOW_NODES)
        return NAN;

    /* Only the last cut is searched for. Parts that were passed over share the parameter by their lengths. */
    double held = 0, length = 0;
    for (size_t i = 0; i + 1 < count; i++) {
        length += pare_piece_length(edge->contour, first + i);
        held = i < run->count ? length : held;
    }
    for (size_t i = 1; i <= run->count; i++)
        run->cuts[i] *= held / length;
    for (; run->count < count; run->count++) {
        run->parts[run->count] = *pare_piece_cubic(edge->contour, first + run->count);
        held += pare_piece_length(edge->contour, first + run->count);
        run->cuts[run->count + 1] = run->count + 2 < count ? held / length : 1;
    }
    return pare_merge_fitted((pare_parts){ run->parts, run->cuts, run->count }, free_handles ? NULL : tangents,
                             &run->fitted);
}

static bool merge_curvatures(const pare_edge *edge, const held_run *run, pare_cubic *merged)
{
    pare_cubic roots[4];
    int count = pare_merge_curvature_roots(&run->parts[0], &run->parts[run->count - 1], roots);
    unsigned flags = pare_piece_at(edge->contour, pare_edge_first_piece(edge))->flags &
                     pare_piece_at(edge->contour, (size_t)edge->to->position - 1)->flags;
    if (count == PARE_CURVATURE_UNDETERMINED || (flags & PARE_PIECE_LINE)) /* chords hide their curve's curvature */
        return is_close(edge, merged);
    double least = INFINITY;
    for (int i = 0; i < count; i++) {
        double from_fit = pare_cubic_control_distance(&roots[i], &run->fitted);
        if (from_fit < least && is_close(edge, &roots[i])) {
            least = from_fit;
            *merged = roots[i];
        }
    }
    return least < INFINITY;
}

static bool merge_curve(const pare_edge *edge, held_run *run, pare_handles *handles)
{
    double bound = absorb(edge, run);
    if (isnan(bound))
        return false;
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
        merges = bound <= edge->tolerance || is_close(edge, &merged);
    }
    *handles = (pare_handles){ pare_sub(merged.p1, merged.p0), pare_sub(merged.p2, merged.p3) };
    return merges && pare_cone_holds(edge->from->out, pare_cubic_start_direction(&merged)) &&
           pare_cone_holds(edge->to->in, pare_cubic_end_direction(&merged));
}

/* Over so short a stretch of noise there is no direction to keep, and no room for handles. */
static bool is_lost_in_noise(const pare_edge *edge)
{
    return pare_piece_at(edge->contour, pare_edge_first_piece(edge))->noise > 0 &&
           edge->to->length - edge->from->length < SHORTEST_NOISY_CURVE * edge->tolerance;
}

static bool merge_line(pare_edge edge)
{
    if (edge.contour->task->method == PARE_METHOD_EXACT)
        edge.tolerance = pare_min(edge.tolerance, EXACT_SHARE * (edge.to->length - edge.from->length));
    int kinks = pare_edge_line_kinks(&edge);
    return (kinks == 0 || (kinks > 0 && is_lost_in_noise(&edge))) && pare_edge_screen_line(&edge) <= 1;
}

/* Returns the form in which the edge is merged, or a gap. What is found is kept for later routes. */
static pare_form merge(pare_window *window, size_t from, size_t to, held_run *run)
{
    pare_edge edge = pare_window_edge(window, from, to);
    size_t place = pare_window_place(from, to);
    uint8_t *known = &window->known[place];
    for (pare_form form = PARE_FORM_LINE; form <= PARE_FORM_CURVE; form += PARE_FORM_CURVE) {
        if (!(*known & PARE_SCREENED(form))) {
            bool merges = form == PARE_FORM_LINE
                              ? merge_line(edge)
                              : !pare_edge_must_be_straight(&edge) && pare_task_writes_curves(edge.contour->task) &&
                                    merge_curve(&edge, run, &window->edges[place].handles);
            *known |= PARE_SCREENED(form) | (merges ? 0 : PARE_FAILED(form));
        }
        if (!(*known & PARE_FAILED(form)))
            return form;
    }
    return PARE_FORM_GAP;
}

/* Only a node that the last merge stopped at is a start. */
static void extend(pare_window *window, size_t from)
{
    size_t to = pare_window_next_input(window, from);
    for (size_t later = to; later < window->count && later <= from + PARE_WINDOW_NODES / LONG_RUN + 1; later++)
        if (window->steps[later].cost <= window->steps[from].cost)
            return;
    held_run run;
    run.count = 0;
    run.fitted = (pare_cubic){ 0 };
    run.cuts[0] = 0;
    for (size_t last = window->count - 1; to < last;) {
        to += 1 + (to - from) / LONG_RUN;
        to = to < last ? to : last;
        pare_form form = merge(window, from, to, &run);
        if (form == PARE_FORM_GAP)
            return;
        pare_window_take(window, from, to, form, 1);
    }
}

static bool cross(pare_window *window)
{
    return window->count == 2;
}

const pare_proposer pare_merge_proposer = { cross, extend, true };
