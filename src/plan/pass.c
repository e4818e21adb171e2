#include "plan/pass.h"

#include "analyse/tidy_nodes.h"
#include "plan/route.h"

enum { MAX_RETRIED_SEGMENTS = 64 }; /* on a longer loop, one segment is not worth a second pass */

enum { FEW_JOINS = 16 }; /* a gap with more joins that were thinned out gets only that many of them at a time */

static const double SHORTEST_WINDOW = 1.0 / 16, WINDOW_GROWTH = 1.5;

/* One pass along the contour, window by window. */
typedef struct {
    pare_workspace *workspace;
    pare_draft *out;
    size_t first_segment;
    double start, end;
    double second, last_but_one; /* the nodes next to those */
    const pare_kept_node *ends;  /* or NULL */
} pass;

void pare_workspace_clear(pare_workspace *workspace)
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
    free(workspace->landmarks.marks.items);
    free(workspace->landmarks.places.items);
    *workspace = (pare_workspace){ .solved = workspace->solved };
}

static bool make_room(pare_workspace *workspace, size_t masters)
{
    if (masters <= workspace->capacity)
        return true;
    pare_workspace_clear(workspace);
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
    if (masters->landmarks)
        return *start_moved = pare_tidy_relax(masters->landmarks, from->position, to->position);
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

/* Call it for a node that has just been placed or listed. */
static void keep_if_end(const pass *run, pare_node *node)
{
    if (!run->ends || (node->position != run->start && node->position != run->end))
        return;
    bool is_end = node->position == run->end;
    const pare_segment *neighbour = run->ends[is_end].neighbour;
    if (neighbour)
        pare_node_keep(run->workspace->masters, is_end ? neighbour->curve.p0 : neighbour->curve.p3,
                       is_end ? pare_segment_start_direction(neighbour) : pare_segment_end_direction(neighbour), node);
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
    keep_if_end(run, workspace->window->nodes);
}

/* The first and the last mark of a tidy loop are one node. Returns whether it has changed at the end. */
static bool relaxes_start(const pass *run)
{
    pare_landmarks *landmarks = run->workspace->masters->landmarks;
    if (!landmarks || !run->workspace->masters->closed)
        return false;
    pare_mark *first = landmarks->marks.items, *last = first + landmarks->marks.count - 1;
    bool changes = last->relaxed > first->relaxed;
    first->relaxed = last->relaxed = changes ? last->relaxed : first->relaxed;
    return changes;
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
    keep_if_end(run, window->nodes);
    while (window->nodes->position < run->end) {
        if (!pare_array_push(&workspace->anchors, (pare_anchor){ window->nodes->position, run->out->origins.count }))
            return PARE_OUT_OF_MEMORY;
        window->count = pare_nodes_list(workspace->masters, run->end, share, window->nodes);
        pare_node *last = &window->nodes[window->count - 1];
        keep_if_end(run, last);
        pare_route route;
        pare_outcome outcome = pare_route_find(window, !last->is_forced && last->position < run->end,
                                               run->first_segment, run->out, &route);
        if (outcome != PARE_FITTED)
            return outcome;
        if (window->contour->is_noisy) /* where windows must be planned again and again, they are kept short */
            share = pare_clamp(route.has_gap || route.was_laborious ? share / 4 : share * WINDOW_GROWTH,
                               SHORTEST_WINDOW, 1);
        if (route.has_gap) {
            bool anchor_moved = false;
            uint8_t start_decimals = start->extra_decimals;
            if (!close_gaps(window, &route, &anchor_moved))
                return PARE_NO_FIT;
            retreat(run, anchor_moved, start->extra_decimals != start_decimals || relaxes_start(run));
            continue;
        }
        if (route.count == 1)
            workspace->anchors.count--;
        else if (workspace->anchors.count == 1)
            run->second = window->nodes[route.nodes[1]].position;
        run->last_but_one = route.count > 1 ? window->nodes[route.nodes[route.count - 2]].position : run->last_but_one;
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
    pass second = { first->workspace, out, out->origins.count, first->second, first->second + pieces, 0, 0, NULL };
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

static pare_outcome analyse(pare_workspace *workspace, const pare_contour_job *job)
{
    if (!make_room(workspace, job->family->size) ||
        !pare_normalise(workspace->masters, job->task, job->family, pare_job_contour(job), job->tightness))
        return PARE_OUT_OF_MEMORY;
    if (!workspace->masters->count)
        return PARE_NO_FIT;
    pare_detect_features(workspace->masters);
    workspace->window->screen_limit = 1;
    return job->task->tidies ? pare_tidy_open(workspace->masters, &workspace->landmarks) : PARE_FITTED;
}

pare_outcome pare_plan_passes(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out)
{
    pare_outcome outcome = analyse(workspace, job);
    if (outcome != PARE_FITTED)
        return outcome;
    const pare_normalised_contour *contour = workspace->masters;
    if (contour->landmarks) {
        double first = contour->landmarks->marks.items->position;
        return run_pass(
            &(pass){ workspace, out, out->origins.count, first, first + (double)contour->count, 0, 0, NULL });
    }
    size_t start = 0;
    while (start < contour->count && !pare_piece_is(contour, start, PARE_JOIN_FORCED))
        start++;
    bool is_free_loop = start == contour->count;
    start = is_free_loop ? 0 : start;
    pass run = { workspace, out, out->origins.count, (double)start, (double)(start + contour->count), 0, 0, NULL };
    outcome = run_pass(&run);
    return outcome == PARE_FITTED && is_free_loop ? pare_fitted_if_stored(try_second_pass(&run)) : outcome;
}

pare_outcome pare_plan_between(pare_workspace *workspace, const pare_contour_job *job, const pare_kept_node ends[2],
                               size_t contour_start, pare_draft *out)
{
    pare_outcome outcome = analyse(workspace, job);
    if (outcome != PARE_FITTED)
        return outcome;
    size_t joins[2] = { 0, 0 };
    for (int i = 0; i < 2; i++) {
        while (joins[i] < workspace->masters->count &&
               pare_sources_before(workspace->masters, joins[i]) < ends[i].source)
            joins[i]++;
        if (pare_sources_before(workspace->masters, joins[i]) != ends[i].source)
            return PARE_NO_FIT;
    }
    return run_pass(&(pass){ workspace, out, contour_start, (double)joins[0], (double)joins[1], 0, 0, ends });
}

pare_outcome pare_plan_sector(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out,
                              pare_sector *sector)
{
    pare_outcome outcome = analyse(workspace, job);
    if (outcome != PARE_FITTED)
        return outcome;
    const pare_normalised_contour *contour = workspace->masters;
    size_t end = 1;
    while (end < contour->count && !pare_piece_is(contour, end, PARE_JOIN_ON_AXIS))
        end++;
    if (contour->first_source || end == contour->count)
        return PARE_NO_FIT;
    pass run = { workspace, out, out->origins.count, 0, (double)end, 0, 0, NULL };
    outcome = run_pass(&run);
    *sector = (pare_sector){ run.start, run.second, run.last_but_one, run.end };
    return outcome;
}
