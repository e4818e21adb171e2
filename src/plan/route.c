#include "plan/route.h"

#include <string.h>

#include "geometry/grid.h"
#include "model/convert.h"
#include "model/cost.h"
#include "model/quantise.h"

enum { COPY_DECIMALS = 4 }; /* beyond the grid's, that are counted in the cost of a copy */

/* On noisy input the screens' samples miss the worst places, and edge after edge would fail its proof. So after a few
 * failures the window is given up for one whose screens allow less. After one without any, they allow more again. */
enum { PATIENCE = 6 };
static const double CAUTION = 0.85, LEAST_SCREEN_LIMIT = 0.3;

enum { DETOUR_REACH = 1 }; /* the edges to either side of a failure that are planned again with it */

static void trace_back(const pare_window *window, size_t end, pare_route *route)
{
    route->count = 1;
    route->has_gap = false;
    for (size_t node = end; node; node = window->steps[node].from) {
        route->count++;
        route->has_gap |= window->steps[node].form == PARE_FORM_GAP;
    }
    for (size_t i = route->count, node = end; i--; node = window->steps[node].from)
        route->nodes[i] = node;
}

/* `bound` is on the distance from the pieces between two positions. */
static pare_origin origin_of(const pare_edge *edge, double from, double to, double bound)
{
    const pare_normalised_contour *contour = edge->contour;
    double start = pare_source_position(contour, from), whole = floor(start);
    double shift = (double)pare_source_index(contour, (size_t)whole) - whole;
    return pare_origin_of(start + shift, pare_source_position(contour, to) + shift,
                          bound + edge->arc_error + contour->reserve);
}

static pare_outcome add_copy(pare_conversion job, pare_draft *out)
{
    const pare_segment *source = &job.family->paths->segments.items[job.contour->first + job.index];
    if (pare_may_copy(job.task, source) && pare_same(*job.from, source->curve.p0) &&
        pare_same(*job.to, source->curve.p3))
        return pare_fitted_if_stored(pare_draft_copy(out, job.family, job.contour, job.index));
    pare_outcome outcome = pare_convert_segment(&job, out);
    job.tolerance = job.task->budget.fitting; /* the grid may not allow what a retry asks for */
    return outcome == PARE_NO_FIT ? pare_convert_segment(&job, out) : outcome;
}

static pare_outcome add_copies(const pare_edge *edge, pare_draft *out)
{
    const pare_normalised_contour *contour = edge->contour;
    const pare_task *task = contour->task;
    size_t end = pare_sources_before(contour, (size_t)(long)edge->to->position);
    pare_point from[PARE_MAX_FAMILY], to[PARE_MAX_FAMILY];
    pare_outcome outcome = PARE_FITTED;
    for (size_t i = pare_sources_before(contour, pare_edge_first_piece(edge)), first = i;
         i < end && outcome == PARE_FITTED; i++) {
        size_t index = pare_source_index(contour, i), m = 0;
        do {
            pare_edge own = pare_edge_in_master(edge, m);
            from[m] = i == first ? own.from->at : to[m];
            to[m] = i + 1 == end ? own.to->at : own.contour->sources[index].curve.p3;
        } while (++m < contour->family->size);
        if (i + 1 < end && task->converts && task->storage.implies_nodes)
            pare_family_round(contour->family, to, task->decimals);
        outcome =
            add_copy((pare_conversion){ task, contour->family, contour->input, index, from, to, edge->tolerance }, out);
    }
    return outcome;
}

static bool add_spline(const pare_window *window, const pare_edge *edge, const pare_spline_edge *spline,
                       pare_draft *out)
{
    size_t size = pare_edge_masters(edge), count = (size_t)spline->count;
    pare_replacement made = { PARE_QUADRATIC, count, window->spline_handles + spline->first * size };
    const pare_span *spans = window->spans + spline->first;
    for (size_t i = 0; i < count; i++) {
        pare_segment segments[PARE_MAX_FAMILY];
        for (size_t m = 0; m < size; m++)
            segments[m] = pare_replacement_segment(edge, made, m, i);
        if (!pare_draft_add(out, segments,
                            origin_of(edge, i ? spans[i - 1].end : edge->from->position,
                                      i + 1 < count ? spans[i].end : edge->to->position, spans[i].bound)))
            return false;
    }
    return true;
}

static bool is_on_grid(const pare_segment *segment, int decimals)
{
    pare_point first = segment->curve.p1, second = segment->curve.p2;
    if (segment->kind == PARE_QUADRATIC)
        first = second = segment->handle;
    else if (segment->kind == PARE_ARC)
        first = second = (pare_point){ segment->arc.radius_x, segment->arc.radius_y };
    return segment->kind == PARE_LINE || decimals == PARE_NO_GRID ||
           (pare_same(first, pare_round_point(first, decimals)) &&
            pare_same(second, pare_round_point(second, decimals)));
}

/* The input segment, if the edge could be left exactly as it is. */
static const pare_segment *copy_for(const pare_edge *edge)
{
    const pare_segment *source = edge->from->is_exact && edge->to->is_exact ? pare_edge_source(edge) : NULL;
    return source && !edge->contour->landmarks && pare_may_copy(edge->contour->task, source) ? source : NULL;
}

static bool copy_is_no_longer(const pare_task *task, const pare_segment *copy, const pare_segment *made,
                              const pare_segment *previous)
{
    int decimals = task->decimals + COPY_DECIMALS;
    return pare_segment_cost(&task->storage, copy, previous, decimals) <=
           pare_segment_cost(&task->storage, made, previous, decimals);
}

static bool quantise_in_master(const pare_window *window, size_t to, size_t master, pare_quantisation *job)
{
    const pare_step *step = &window->steps[to];
    if (step->form != PARE_FORM_CURVE)
        return step->form == PARE_FORM_LINE ? pare_quantise_line(job) : pare_quantise_arc(job);
    const pare_task *task = window->contour->task;
    if (!task->fewest_bytes && pare_task_searches(task) && pare_task_writes(task, PARE_ARC) &&
        pare_edge_masters(&job->edge) == 1 && pare_quantise_arc(job))
        return true; /* it has fewer numbers */
    pare_handles handles = window->edges[pare_window_place(step->from, to)].handles;
    pare_fit samples;
    samples.block_count = 0;
    return (!master || pare_edge_screen_cubic(&job->edge, 1, &samples, &handles) <= 1) &&
           pare_quantise_curve(job, handles);
}

/* Sets the segment in each master, and returns its bound, or infinity. */
static double quantise(const pare_window *window, size_t to, bool has_previous, pare_draft *out, pare_segment *segments)
{
    pare_edge edge = pare_window_edge(window, window->steps[to].from, to);
    const pare_family *family = window->contour->family;
    pare_point handles[2 * PARE_MAX_FAMILY];
    pare_quantisation job;
    size_t m = 0;
    do {
        job.edge = pare_edge_in_master(&edge, m);
        job.previous = has_previous ? &pare_draft_path(out, m)->segments.items[out->origins.count - 1] : NULL;
        for (size_t end = 0; end < 2; end++)
            job.origins[end] = m ? pare_family_grid_origin(family, handles + end, 2, m) : (pare_point){ 0, 0 };
        if (!quantise_in_master(window, to, m, &job))
            return INFINITY;
        segments[m] = job.segment;
        handles[2 * m] = job.segment.curve.p1;
        handles[2 * m + 1] = job.segment.curve.p2;
    } while (++m < family->size);
    return family->size == 1 ? job.bound
                             : pare_verify_design_space(window->proof_memory, &edge,
                                                        (pare_replacement){ segments->kind, 2, handles });
}

/* There is no fit if the edge cannot have this form. */
static pare_outcome add_edge(const pare_window *window, size_t to, size_t contour_start, pare_draft *out)
{
    const pare_step *step = &window->steps[to];
    const pare_task *task = window->contour->task;
    pare_edge edge = pare_window_edge(window, step->from, to);
    if (step->form == PARE_FORM_CURVE && pare_task_writes_splines(task))
        return pare_fitted_if_stored(
            add_spline(window, &edge, &window->edges[pare_window_place(step->from, to)].spline, out));
    const pare_segment *copy = copy_for(&edge);
    if (step->form == PARE_FORM_COPY ||
        (copy && !task->fewest_bytes && (step->form != PARE_FORM_LINE || copy->kind == PARE_LINE) &&
         (!task->storage.text || is_on_grid(copy, task->decimals))))
        return add_copies(&edge, out);
    size_t count = out->origins.count;
    pare_segment segments[PARE_MAX_FAMILY];
    double bound = quantise(window, to, count > contour_start, out, segments);
    if (bound == INFINITY)
        return PARE_NO_FIT;
    if (copy && task->fewest_bytes &&
        copy_is_no_longer(task, copy, segments, count > contour_start ? &out->path.segments.items[count - 1] : NULL))
        return add_copies(&edge, out);
    return pare_fitted_if_stored(
        pare_draft_add(out, segments, origin_of(&edge, edge.from->position, edge.to->position, bound)));
}

/* A node that the format must find again keeps its flags. */
static void keep_flags(const pare_window *window, size_t node, pare_segment *first)
{
    const pare_normalised_contour *contour = window->contour;
    const pare_node *from = &window->nodes[node];
    if (from->is_forced)
        first->flags |=
            contour->sources[pare_source_index(contour, pare_sources_before(contour, (size_t)from->position))].flags &
            ~(unsigned)PARE_SEGMENT_LOCKED;
}

/* The edges that have been added so far, and the length of the output before each. */
typedef struct {
    struct {
        size_t to, segments_before;
        pare_form form;
    } edges[PARE_WINDOW_NODES];
    size_t count;
    bool has_dropped; /* the route failed at an edge that the next can do without */
} progress;

/* Adds what an earlier route has not. */
static pare_outcome follow(pare_window *window, const pare_route *route, size_t contour_start, progress *done,
                           pare_draft *out)
{
    size_t kept = 0;
    while (kept < done->count && kept + 1 < route->count && done->edges[kept].to == route->nodes[kept + 1] &&
           done->edges[kept].form == window->steps[done->edges[kept].to].form)
        kept++;
    if (kept < done->count)
        pare_draft_truncate(out, done->edges[kept].segments_before);
    for (done->count = kept; done->count + 1 < route->count; done->count++) {
        size_t to = route->nodes[done->count + 1];
        const pare_step *step = &window->steps[to];
        done->edges[done->count].to = to;
        done->edges[done->count].form = step->form;
        done->edges[done->count].segments_before = out->path.segments.count;
        pare_outcome outcome = add_edge(window, to, contour_start, out);
        done->has_dropped = outcome == PARE_NO_FIT && step->form != PARE_FORM_COPY;
        if (done->has_dropped)
            window->known[pare_window_place(step->from, to)] |= PARE_SCREENED(step->form) | PARE_FAILED(step->form);
        if (outcome != PARE_FITTED)
            return outcome;
        if (out->path.segments.count > done->edges[done->count].segments_before)
            keep_flags(window, step->from, &out->path.segments.items[done->edges[done->count].segments_before]);
    }
    return PARE_FITTED;
}

/* Goes round the edge that has failed, which starts at the route's node `failed`. Returns whether it has. */
static bool takes_detour(pare_window *window, const pare_route *route, size_t failed)
{
    size_t first = failed > DETOUR_REACH ? failed - DETOUR_REACH : 0, last = failed + 1 + DETOUR_REACH;
    last = last < route->count ? last : route->count - 1;
    return 2 * (last - first) <= route->count && pare_plan_detour(window, route->nodes[first], route->nodes[last]);
}

pare_outcome pare_route_find(pare_window *window, bool may_stop_short, size_t contour_start, pare_draft *out,
                             pare_route *route)
{
    if (pare_task_is_cancelled(window->contour->task))
        return PARE_OUT_OF_MEMORY;
    size_t segments_before = out->origins.count;
    memset(window->known, 0, pare_window_place(0, window->count));
    window->span_count = 0;
    progress done;
    done.count = 0;
    for (int failures = 0;; failures++) {
        bool is_mended = failures && takes_detour(window, route, done.count);
        trace_back(window, is_mended ? route->nodes[route->count - 1] : pare_plan_window(window, may_stop_short),
                   route);
        route->was_laborious = failures >= PATIENCE;
        if (route->has_gap) {
            pare_draft_truncate(out, segments_before);
            return PARE_FITTED;
        }
        pare_outcome outcome = follow(window, route, contour_start, &done, out);
        if (outcome == PARE_FITTED && !failures)
            window->screen_limit = pare_min(window->screen_limit / CAUTION, 1);
        if (outcome != PARE_NO_FIT || !done.has_dropped)
            return outcome;
        if (failures == PATIENCE && window->contour->is_noisy && pare_task_searches(window->contour->task) &&
            window->screen_limit > LEAST_SCREEN_LIMIT) {
            window->screen_limit *= CAUTION;
            route->count = 1;
            pare_draft_truncate(out, segments_before);
            return PARE_FITTED;
        }
    }
}
