#include "plan/contour.h"

#include "geometry/grid.h"
#include "model/cost.h"
#include "plan/route.h"

enum { MAX_RETRIED_SEGMENTS = 64 }; /* on a longer loop, one segment is not worth a second pass */

enum { FEW_JOINS = 16 }; /* a gap with more joins that were thinned out gets only that many of them at a time */

static const double SHORTEST_WINDOW = 1.0 / 16, WINDOW_GROWTH = 1.5;

static const double WORTH_A_NEW_START = 1; /* bytes */

/* One pass along the contour, window by window. */
typedef struct {
    pare_workspace *workspace;
    pare_draft *out;
    size_t first_segment;
    double start, end;
    double second; /* the end of the first segment */
} pass;

void pare_workspace_free(pare_workspace *workspace)
{
    for (size_t m = 0; m < workspace->capacity; m++)
        pare_normalised_free(&workspace->masters[m]);
    if (workspace->window) {
        free(workspace->window->nodes);
        free(workspace->window->spline_handles);
        free(workspace->window->proof_memory);
    }
    free(workspace->masters);
    free(workspace->window);
    free(workspace->anchors.items);
    *workspace = (pare_workspace){ 0 };
}

static bool make_room(pare_workspace *workspace, size_t masters)
{
    if (masters <= workspace->capacity)
        return true;
    pare_workspace_free(workspace);
    pare_window *window = workspace->window = malloc(sizeof *window);
    if (!window)
        return false;
    window->contour = workspace->masters = calloc(masters, sizeof *workspace->masters);
    window->nodes = malloc(masters * PARE_WINDOW_NODES * sizeof *window->nodes);
    window->spline_handles = malloc(masters * PARE_WINDOW_SPANS * sizeof *window->spline_handles);
    window->proof_memory = masters > 1 ? pare_proof_memory_new() : NULL;
    if (workspace->masters && window->nodes && window->spline_handles && (window->proof_memory || masters == 1))
        workspace->capacity = masters;
    return workspace->capacity;
}

static bool refine_join(const pare_normalised_contour *masters, const pare_node *node)
{
    if (node->is_exact || !node->is_input ||
        pare_piece_at(masters, (size_t)node->position)->extra_decimals > PARE_MAX_EXTRA_DECIMALS)
        return false;
    for (size_t m = 0; m < masters->family->size; m++)
        pare_piece_at(&masters[m], (size_t)node->position)->extra_decimals++;
    return true;
}

/* Gives the search more to work with at a gap: first the joins that were thinned out, then more decimals at its ends.
 * In the end those are exact, and the input can be copied. */
static bool close_gap(const pare_normalised_contour *masters, const pare_node *from, const pare_node *to,
                      bool *start_moved)
{
    bool changed = false;
    for (size_t step = 1 + (size_t)(to->position - from->position) / FEW_JOINS; step && !changed; step /= 2)
        for (size_t index = (size_t)from->position + step; (double)index < to->position; index += step) {
            pare_piece *piece = pare_piece_at(masters, index);
            changed |= !(piece->flags & (PARE_JOIN_IMPLIED | PARE_JOIN_WANTED));
            piece->flags |= PARE_JOIN_WANTED;
        }
    if (changed)
        return true;
    *start_moved = refine_join(masters, from);
    return refine_join(masters, to) || *start_moved;
}

/* Returns false if nothing could be changed. */
static bool close_gaps(const pare_window *window, const pare_route *route, bool *anchor_moved)
{
    bool changed = false;
    for (size_t i = 1; i < route->count; i++) {
        bool start_moved = false;
        if (window->steps[route->nodes[i]].form == PARE_FORM_GAP)
            changed |= close_gap(window->contour, &window->nodes[route->nodes[i - 1]], &window->nodes[route->nodes[i]],
                                 &start_moved);
        *anchor_moved |= start_moved && i == 1;
    }
    return changed;
}

/* After a change to the joins, goes back to the first window that it touches, and sets that window's first node. */
static void retreat(const pass *run, bool anchor_moved, bool start_moved)
{
    pare_workspace *workspace = run->workspace;
    size_t index = workspace->anchors.count - 1;
    index = start_moved ? 0 : index - (anchor_moved && index);
    pare_anchor anchor = workspace->anchors.items[index];
    workspace->anchors.count = index;
    pare_draft_truncate(run->out, anchor.segments_before);
    pare_node_place(workspace->masters, anchor.position, workspace->window->nodes);
}

/* There is no fit if there is no way round, as can happen from a start inside a segment. */
static pare_outcome run_pass(pass *run)
{
    pare_workspace *workspace = run->workspace;
    pare_window *window = workspace->window;
    const pare_piece *start = pare_piece_at(workspace->masters, (size_t)run->start);
    double share = 1;
    workspace->anchors.count = 0;
    pare_node_place(workspace->masters, run->start, window->nodes);
    while (window->nodes->position < run->end) {
        if (!pare_array_push(&workspace->anchors, (pare_anchor){ window->nodes->position, run->out->origins.count }))
            return PARE_OUT_OF_MEMORY;
        window->count = pare_nodes_list(workspace->masters, run->end, share, window->nodes);
        const pare_node *last = &window->nodes[window->count - 1];
        pare_route route;
        pare_outcome outcome = pare_route_find(window, !last->is_forced && last->position < run->end,
                                               run->first_segment, run->out, &route);
        if (outcome != PARE_FITTED)
            return outcome;
        if (window->contour->is_noisy) /* where windows must be planned again and again, they are kept short */
            share =
                pare_clamp(route.has_gap || route.count == 1 ? share / 4 : share * WINDOW_GROWTH, SHORTEST_WINDOW, 1);
        if (route.has_gap) {
            bool anchor_moved = false;
            uint8_t start_decimals = start->extra_decimals;
            if (!close_gaps(window, &route, &anchor_moved))
                return PARE_NO_FIT;
            retreat(run, anchor_moved, start->extra_decimals != start_decimals);
            continue;
        }
        if (route.count == 1)
            workspace->anchors.count--;
        else if (workspace->anchors.count == 1)
            run->second = window->nodes[route.nodes[1]].position;
        for (size_t m = 0; m < window->contour->family->size; m++)
            window->nodes[m * PARE_WINDOW_NODES] = window->nodes[m * PARE_WINDOW_NODES + route.nodes[route.count - 1]];
    }
    return PARE_FITTED;
}

/* A loop with no node to keep starts at an arbitrary one. The shortest path leaves its slack in the first segment, so a
 * second pass from that segment's end often saves it. Returns false when memory runs out. */
static bool try_second_pass(const pass *first)
{
    pare_draft *out = first->out;
    double pieces = (double)first->workspace->masters->count;
    size_t first_count = out->origins.count - first->first_segment;
    if (first_count < 2 || first_count > MAX_RETRIED_SEGMENTS || first->second >= pieces)
        return true;
    pass second = { first->workspace, out, out->origins.count, first->second, first->second + pieces, 0 };
    pare_outcome outcome = run_pass(&second);
    if (outcome == PARE_OUT_OF_MEMORY)
        return false;
    size_t second_count = out->origins.count - second.first_segment;
    bool better = outcome == PARE_FITTED && second_count < first_count;
    if (better)
        pare_draft_rotate(out, first->first_segment, second.first_segment);
    pare_draft_truncate(out, first->first_segment + (better ? second_count : first_count));
    return true;
}

static pare_outcome plan_passes(pare_workspace *workspace, pare_draft *out)
{
    const pare_normalised_contour *contour = workspace->masters;
    pare_detect_features(workspace->masters);
    size_t start = 0;
    while (start < contour->count && !pare_piece_is(contour, start, PARE_JOIN_FORCED))
        start++;
    bool is_free_loop = start == contour->count;
    start = is_free_loop ? 0 : start;
    pass run = { workspace, out, out->origins.count, (double)start, (double)(start + contour->count), 0 };
    workspace->window->screen_limit = 1;
    pare_outcome outcome = run_pass(&run);
    return outcome == PARE_FITTED && is_free_loop ? pare_fitted_if_stored(try_second_pass(&run)) : outcome;
}

/* Starts a closed contour at the node nearest after its old start. */
static void restore_start(pare_draft *out, size_t first)
{
    size_t best = first;
    for (size_t i = first + 1; i < out->origins.count; i++)
        best = out->origins.items[i].from < out->origins.items[best].from ? i : best;
    pare_draft_rotate(out, first, best);
}

/* In text the closing line is not written, so the dearest line should be that one. A locked or pinned start stays. */
static void close_with_line(const pare_task *task, pare_draft *out, size_t first)
{
    size_t best = out->origins.count - 1;
    double most = 0;
    for (size_t i = out->origins.count; i-- > first;) {
        const pare_segment *segment = &out->path.segments.items[i];
        double cost = segment->kind == PARE_LINE
                          ? pare_line_cost(&task->storage, segment->curve.p0, segment->curve.p3, task->decimals + 1)
                          : 0;
        if (cost > most + (i + 1 < out->origins.count ? WORTH_A_NEW_START : 0)) {
            most = cost;
            best = i;
        }
    }
    if (best + 1 < out->origins.count)
        pare_draft_rotate(out, first, best + 1);
}

static bool has_flags(const pare_segment *segments, size_t count)
{
    unsigned flags = 0;
    for (size_t i = 0; i < count; i++)
        flags |= segments[i].flags;
    return flags;
}

/* What is left of a contour that is converted to a grid coarser than itself. */
static bool add_dot(const pare_contour_job *job, pare_draft *out)
{
    pare_point places[PARE_MAX_FAMILY];
    pare_segment dots[PARE_MAX_FAMILY];
    for (size_t m = 0; m < job->family->size; m++)
        places[m] = job->family->paths[m].contours.items[job->index].start;
    pare_family_round(job->family, places, job->task->storage.implies_nodes ? job->task->decimals : PARE_NO_GRID);
    for (size_t m = 0; m < job->family->size; m++)
        dots[m] = pare_segment_line(places[m], places[m]);
    return pare_draft_add(out, dots,
                          pare_origin_of(0, (double)pare_job_contour(job)->count,
                                         job->task->storage.implies_nodes ? job->task->budget.fitting : 0));
}

static size_t stored_points(const pare_segment *segments, size_t count)
{
    size_t points = 0;
    for (size_t i = 0; i < count; i++)
        points +=
            !pare_node_is_implied(&segments[(i ? i : count) - 1], &segments[i]) + (segments[i].kind == PARE_QUADRATIC);
    return points;
}

/* No more segments. Where nodes can be implied, no more points, and no other node off the grid. */
static bool is_an_improvement(const pare_task *task, const pare_draft *out, size_t first, const pare_segment *input,
                              size_t input_count)
{
    size_t count = out->origins.count - first;
    const pare_segment *segments = out->path.segments.items + first;
    if (task->storage.implies_nodes && stored_points(segments, count) > stored_points(input, input_count))
        return false;
    for (size_t i = 0; i < count && task->storage.implies_nodes && task->decimals != PARE_NO_GRID; i++) {
        pare_point node = segments[i].curve.p0;
        if (!pare_same(node, pare_round_point(node, task->decimals)) &&
            !pare_node_is_implied(&segments[(i + count - 1) % count], &segments[i]))
            return false;
    }
    return count <= input_count;
}

static bool copy_contour(const pare_contour_job *job, pare_draft *out)
{
    bool added = true;
    for (size_t i = 0; i < pare_job_contour(job)->count && added; i++)
        added = pare_draft_copy(out, job->family, pare_job_contour(job), i);
    return added;
}

static bool is_all_locked(const pare_contour_job *job)
{
    unsigned common = PARE_LOCKED;
    for (size_t i = 0; i < pare_job_contour(job)->count && common; i++)
        common &= job->tightness[i];
    return common;
}

pare_outcome pare_plan_fits(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out)
{
    const pare_task *task = job->task;
    const pare_contour *contour = pare_job_contour(job);
    const pare_segment *input = job->family->paths->segments.items + contour->first;
    size_t first = out->origins.count;
    if (!task->converts && is_all_locked(job))
        return pare_fitted_if_stored(copy_contour(job, out));
    if (!make_room(workspace, job->family->size) ||
        !pare_normalise(workspace->masters, task, job->family, contour, job->tightness))
        return PARE_OUT_OF_MEMORY;
    pare_outcome outcome = workspace->masters->count ? plan_passes(workspace, out)
                           : task->converts          ? pare_fitted_if_stored(add_dot(job, out))
                                                     : PARE_NO_FIT;
    if (outcome == PARE_FITTED && (task->converts || is_an_improvement(task, out, first, input, contour->count))) {
        if (contour->closed)
            restore_start(out, first);
        if (contour->closed && task->fewest_bytes && task->storage.relative && !has_flags(input, contour->count))
            close_with_line(task, out, first);
        return PARE_FITTED;
    }
    if (outcome == PARE_OUT_OF_MEMORY)
        return outcome;

    pare_draft_truncate(out, first);
    if (task->converts)
        return PARE_NO_FIT;
    if (outcome == PARE_NO_FIT || task->method != PARE_METHOD_BEST)
        return pare_fitted_if_stored(copy_contour(job, out));
    pare_task on_input_nodes = *task; /* which cannot add any */
    on_input_nodes.method = PARE_METHOD_FAST;
    return pare_plan_fits(workspace, &(pare_contour_job){ &on_input_nodes, job->family, job->index, job->tightness },
                          out);
}
