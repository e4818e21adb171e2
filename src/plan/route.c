#include "plan/route.h"

#include <string.h>

#include "geometry/grid.h"
#include "model/convert.h"
#include "model/cost.h"
#include "model/quantise.h"
#include "model/spline.h"

enum { COPY_DECIMALS = 4 }; /* beyond the grid's, that are counted in the cost of a copy */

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

static pare_origin origin_of(const pare_edge *edge)
{
    const pare_normalised_contour *contour = edge->contour;
    size_t end = (size_t)ceil(edge->to->position);
    while (pare_piece_at(contour, end)->flags & PARE_JOIN_IMPLIED)
        end++;
    size_t first = pare_sources_before(contour, pare_edge_first_piece(edge));
    size_t count = pare_sources_before(contour, end) - first;
    return (pare_origin){ .first = (uint32_t)pare_source_index(contour, first),
                          .count = (uint32_t)(count < contour->source_count ? count : contour->source_count) };
}

static pare_status add_copies(const pare_edge *edge, pare_draft *out)
{
    const pare_task *task = edge->contour->task;
    pare_origin all = origin_of(edge);
    pare_status status = PARE_OK;
    pare_point pen = edge->from->at;
    for (size_t i = 0; i < all.count && status == PARE_OK; i++) {
        size_t index = (all.first + i) % edge->contour->source_count;
        const pare_segment *source = &edge->contour->sources[index];
        pare_origin origin = { (uint32_t)index, 1, 0, true };
        pare_point end = i + 1 == all.count ? edge->to->at
                         : task->converts && task->storage.implies_nodes
                             ? pare_round_point(source->curve.p3, task->decimals)
                             : source->curve.p3;
        bool fits = (source->kind != PARE_CUBIC || !pare_task_writes_splines(task)) &&
                    pare_same(pen, source->curve.p0) && pare_same(end, source->curve.p3);
        if (fits)
            status = pare_draft_add(out, source, origin) ? PARE_OK : PARE_NO_MEMORY;
        else
            status = pare_convert_to_quadratics(task, source, pen, end, task->tolerance, origin, out);
        pen = end;
    }
    return status == PARE_UNSUPPORTED ? PARE_TOO_LARGE : status; /* which ends the search: there is no other way */
}

static pare_origin proved_origin(const pare_edge *edge, double bound)
{
    pare_origin origin = origin_of(edge);
    origin.bound = (float)((bound + edge->contour->reserve) / edge->contour->task->tolerance * (1 + 1e-6));
    return origin;
}

static pare_status add_spline(const pare_window *window, const pare_edge *edge, const pare_spline_edge *spline,
                              pare_draft *out)
{
    pare_origin origin = proved_origin(edge, spline->bound);
    for (size_t i = 0; i < (size_t)spline->count; i++) {
        pare_segment segment = pare_spline_segment(edge->from->at, window->spline_points + spline->first,
                                                   (size_t)spline->count, edge->to->at, i);
        if (!pare_draft_add(out, &segment, origin))
            return PARE_NO_MEMORY;
    }
    return PARE_OK;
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
    return source && source->kind == PARE_CUBIC && pare_task_writes_splines(edge->contour->task) ? NULL : source;
}

static bool copy_is_no_longer(const pare_quantisation *job, const pare_segment *copy)
{
    const pare_task *task = job->edge.contour->task;
    int decimals = task->decimals + COPY_DECIMALS;
    return pare_segment_cost(&task->storage, copy, job->previous, decimals) <=
           pare_segment_cost(&task->storage, &job->segment, job->previous, decimals);
}

/* Gives PARE_UNSUPPORTED if the edge cannot have this form. */
static pare_status add_edge(const pare_window *window, size_t to, size_t contour_start, pare_draft *out)
{
    const pare_step *step = &window->steps[to];
    const pare_task *task = window->contour->task;
    size_t count = out->path.segments.count;
    pare_quantisation job = { .edge = pare_window_edge(window, step->from, to),
                              .previous = count > contour_start ? &out->path.segments.items[count - 1] : NULL };
    if (step->form == PARE_FORM_CURVE && pare_task_writes_splines(task))
        return add_spline(window, &job.edge, &window->edges[pare_window_place(step->from, to)].spline, out);
    const pare_segment *copy = copy_for(&job.edge);
    bool copies = step->form == PARE_FORM_COPY ||
                  (copy && !task->fewest_bytes && (step->form != PARE_FORM_LINE || copy->kind == PARE_LINE) &&
                   (!task->storage.text || is_on_grid(copy, task->decimals)));
    if (!copies) {
        bool quantised = step->form == PARE_FORM_LINE ? pare_quantise_line(&job)
                         : step->form == PARE_FORM_ARC
                             ? pare_quantise_arc(&job)
                             : pare_quantise_curve(&job, window->edges[pare_window_place(step->from, to)].handles);
        if (!quantised)
            return PARE_UNSUPPORTED;
        copies = copy && task->fewest_bytes && copy_is_no_longer(&job, copy);
    }
    if (copies)
        return add_copies(&job.edge, out);
    return pare_draft_add(out, &job.segment, proved_origin(&job.edge, job.bound)) ? PARE_OK : PARE_NO_MEMORY;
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
} progress;

/* Adds what an earlier route has not. Returns PARE_UNSUPPORTED after dropping an edge. */
static pare_status follow(pare_window *window, const pare_route *route, size_t contour_start, progress *done,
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
        pare_status status = add_edge(window, to, contour_start, out);
        if (status == PARE_UNSUPPORTED)
            window->known[pare_window_place(step->from, to)] |= PARE_SCREENED(step->form) | PARE_FAILED(step->form);
        if (status != PARE_OK)
            return status;
        if (out->path.segments.count > done->edges[done->count].segments_before)
            keep_flags(window, step->from, &out->path.segments.items[done->edges[done->count].segments_before]);
    }
    return PARE_OK;
}

pare_status pare_route_find(pare_window *window, bool may_stop_short, size_t contour_start, pare_draft *out,
                            pare_route *route)
{
    pare_method method = window->contour->task->method;
    bool searches = method == PARE_METHOD_BEST || method == PARE_METHOD_FAST;
    size_t segments_before = out->path.segments.count;
    memset(window->known, 0, pare_window_place(0, window->count));
    window->spline_point_count = 0;
    progress done;
    done.count = 0;
    pare_status status;
    do {
        trace_back(window,
                   pare_task_writes_splines(window->contour->task) ? pare_plan_splines(window)
                   : searches                                      ? pare_plan_shortest(window, may_stop_short)
                                                                   : pare_plan_greedy(window, may_stop_short),
                   route);
        if (route->has_gap) {
            pare_draft_truncate(out, segments_before);
            return PARE_OK;
        }
        status = follow(window, route, contour_start, &done, out);
    } while (status == PARE_UNSUPPORTED);
    return status;
}
