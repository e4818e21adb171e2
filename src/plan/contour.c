#include "plan/contour.h"

#include <string.h>

#include "geometry/grid.h"
#include "model/cost.h"
#include "plan/route.h"

enum { MAX_RETRIED_SEGMENTS = 64 }; /* on a longer loop, one segment is not worth a second lap */

static const double WORTH_A_NEW_START = 1; /* bytes */

/* One pass along the track. */
typedef struct {
    pare_workspace *workspace;
    pare_draft *out;
    size_t first_segment;
    pare_node start, end;
    pare_node second; /* the end of the first segment */
} lap;

void pare_workspace_free(pare_workspace *workspace)
{
    pare_normalised_free(&workspace->track);
    free(workspace->window);
    free(workspace->anchors.items);
    *workspace = (pare_workspace){ 0 };
}

static bool refine_join(const pare_normalised_contour *track, const pare_node *node)
{
    pare_piece *piece = pare_piece_at(track, (size_t)node->position);
    if (node->is_exact || !node->is_input || piece->extra_decimals > PARE_MAX_EXTRA_DECIMALS)
        return false;
    piece->extra_decimals++;
    return true;
}

/* Gives the search more to work with at a gap: first the joins that were thinned out, then more decimals at its ends.
 * In the end those are exact, and the input can be copied. */
static bool close_gap(const pare_normalised_contour *track, const pare_node *from, const pare_node *to,
                      bool *start_moved)
{
    bool changed = false;
    for (size_t index = (size_t)from->position + 1; (double)index < to->position; index++) {
        pare_piece *piece = pare_piece_at(track, index);
        changed |= !(piece->flags & (PARE_JOIN_IMPLIED | PARE_JOIN_WANTED));
        piece->flags |= PARE_JOIN_WANTED;
    }
    if (changed)
        return true;
    *start_moved = refine_join(track, from);
    return refine_join(track, to) || *start_moved;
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

static pare_node refreshed(const pare_normalised_contour *track, const pare_node *node)
{
    return node->is_input ? pare_node_at_join(track, (size_t)node->position) : *node;
}

/* After a change to the joins, goes back to the first window that it touches. Returns that window's start. */
static pare_node retreat(lap *pass, bool anchor_moved)
{
    pare_workspace *workspace = pass->workspace;
    pare_point old_start = pass->start.at;
    pass->start = refreshed(&workspace->track, &pass->start);
    pass->end = refreshed(&workspace->track, &pass->end);
    size_t index = workspace->anchors.count - 1;
    index = !pare_same(old_start, pass->start.at) ? 0 : index - (anchor_moved && index);
    pare_anchor anchor = workspace->anchors.items[index];
    workspace->anchors.count = index;
    pare_draft_truncate(pass->out, anchor.segments_before);
    return index ? pare_node_at_join(&workspace->track, (size_t)anchor.position) : pass->start;
}

/* Gives PARE_UNSUPPORTED if there is no way round, as can happen from a start inside a segment. */
static pare_status run_lap(lap *pass)
{
    pare_workspace *workspace = pass->workspace;
    pare_window *window = workspace->window;
    workspace->anchors.count = 0;
    for (pare_node anchor = pass->start; anchor.position < pass->end.position;) {
        if (!pare_array_push(&workspace->anchors, (pare_anchor){ anchor.position, pass->out->path.segments.count }))
            return PARE_NO_MEMORY;
        window->count = pare_nodes_list(window->contour, &anchor, &pass->end, window->nodes);
        const pare_node *last = &window->nodes[window->count - 1];
        pare_route route;
        pare_status status = pare_route_find(window, !last->is_forced && last->position < pass->end.position,
                                             pass->first_segment, pass->out, &route);
        if (status != PARE_OK)
            return status;
        if (route.has_gap) {
            bool anchor_moved = false;
            if (!close_gaps(window, &route, &anchor_moved))
                return PARE_UNSUPPORTED;
            anchor = retreat(pass, anchor_moved);
            continue;
        }
        if (workspace->anchors.count == 1)
            pass->second = window->nodes[route.nodes[1]];
        anchor = window->nodes[route.nodes[route.count - 1]];
    }
    return PARE_OK;
}

static void reverse_segments(pare_draft *out, size_t first, size_t end)
{
    for (; first + 1 < end; first++, end--) {
        pare_segment segment = out->path.segments.items[first];
        pare_origin origin = out->origins.items[first];
        out->path.segments.items[first] = out->path.segments.items[end - 1];
        out->origins.items[first] = out->origins.items[end - 1];
        out->path.segments.items[end - 1] = segment;
        out->origins.items[end - 1] = origin;
    }
}

/* Moves the segments from `middle` on to the front of those from `first` on. */
static void rotate(pare_draft *out, size_t first, size_t middle)
{
    if (middle == first)
        return;
    reverse_segments(out, first, middle);
    reverse_segments(out, middle, out->origins.count);
    reverse_segments(out, first, out->origins.count);
}

/* A loop with no node to keep starts at an arbitrary one. The shortest path leaves its slack in the first segment, so a
 * second lap from that segment's end often saves it. */
static pare_status try_second_lap(const lap *first)
{
    const pare_normalised_contour *track = &first->workspace->track;
    pare_draft *out = first->out;
    size_t first_count = out->origins.count - first->first_segment;
    if (first_count < 2 || first_count > MAX_RETRIED_SEGMENTS || first->second.position >= (double)track->count)
        return PARE_OK;
    lap second = { first->workspace, out, out->origins.count, first->second, first->second, first->second };
    second.end.position += (double)track->count;
    second.end.length += track->pieces.items[track->count].length;
    second.end.weighted += track->pieces.items[track->count].weighted;
    pare_status status = run_lap(&second);
    size_t second_count = out->origins.count - second.first_segment;
    bool better = status == PARE_OK && second_count < first_count;
    if (better)
        rotate(out, first->first_segment, second.first_segment);
    pare_draft_truncate(out, first->first_segment + (better ? second_count : first_count));
    return status == PARE_NO_MEMORY ? status : PARE_OK;
}

/* Starts a closed contour at the node nearest after its old start. */
static void restore_start(pare_draft *out, size_t first, pare_point old_start)
{
    size_t best = first;
    for (size_t i = first + 1; i < out->origins.count; i++) {
        uint32_t source = out->origins.items[i].first, least = out->origins.items[best].first;
        if (source < least ||
            (source == least && pare_squared_distance(out->path.segments.items[i].curve.p0, old_start) <
                                    pare_squared_distance(out->path.segments.items[best].curve.p0, old_start)))
            best = i;
    }
    rotate(out, first, best);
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
        rotate(out, first, best + 1);
}

static bool has_flags(const pare_segment *segments, size_t count)
{
    unsigned flags = 0;
    for (size_t i = 0; i < count; i++)
        flags |= segments[i].flags;
    return flags;
}

static pare_status simplify_track(pare_workspace *workspace, pare_draft *out)
{
    pare_normalised_contour *track = &workspace->track;
    pare_detect_features(track);
    size_t start = 0;
    while (start < track->count && !(track->pieces.items[start].flags & PARE_JOIN_FORCED))
        start++;
    bool is_free_loop = start == track->count;
    start = is_free_loop ? 0 : start;
    lap pass = { .workspace = workspace,
                 .out = out,
                 .first_segment = out->origins.count,
                 .start = pare_node_at_join(track, start),
                 .end = pare_node_at_join(track, start + track->count) };
    pare_status status = run_lap(&pass);
    return status == PARE_OK && is_free_loop ? try_second_lap(&pass) : status;
}

static pare_status finish_contour(const pare_contour *input, size_t first, pare_draft *out)
{
    size_t count = out->origins.count - first;
    pare_contour contour = { first, count, count ? out->path.segments.items[first].curve.p0 : input->start,
                             input->closed };
    return pare_array_push(&out->path.contours, contour) ? PARE_OK : PARE_NO_MEMORY;
}

pare_status pare_copy_contour(const pare_path *path, const pare_contour *contour, pare_draft *out)
{
    size_t first = out->origins.count;
    for (size_t i = 0; i < contour->count; i++)
        if (!pare_draft_add(out, &path->segments.items[contour->first + i], (pare_origin){ (uint32_t)i, 1, 0, true }))
            return PARE_NO_MEMORY;
    return finish_contour(contour, first, out);
}

/* What is left of a contour that is converted to a grid coarser than itself. */
static bool add_dot(const pare_task *task, const pare_contour *input, pare_draft *out)
{
    pare_point at = pare_round_point(input->start, task->decimals);
    pare_segment dot = pare_segment_line(at, at);
    return pare_draft_add(out, &dot, (pare_origin){ .count = (uint32_t)input->count, .bound = 1 });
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

pare_status pare_simplify_contour(pare_workspace *workspace, const pare_task *task, const pare_path *path,
                                  const pare_contour *contour, const uint8_t *tightness, pare_draft *out)
{
    if (!contour->count)
        return pare_copy_contour(path, contour, out);
    if (!workspace->window && !(workspace->window = malloc(sizeof *workspace->window)))
        return PARE_NO_MEMORY;
    workspace->window->contour = &workspace->track;
    size_t first = out->origins.count;
    const pare_segment *input = path->segments.items + contour->first;
    pare_status status = pare_normalise(&workspace->track, task, input, contour->count, contour->closed, tightness);
    if (status == PARE_OK && workspace->track.count)
        status = simplify_track(workspace, out);
    else if (status == PARE_OK && !(task->converts && task->storage.implies_nodes))
        status = PARE_UNSUPPORTED;
    if (status == PARE_NO_MEMORY || status == PARE_TOO_LARGE)
        return status;
    if (status == PARE_OK && out->origins.count == first && !add_dot(task, contour, out))
        return PARE_NO_MEMORY;
    if (status == PARE_OK && (task->converts || is_an_improvement(task, out, first, input, contour->count))) {
        if (contour->closed)
            restore_start(out, first, contour->start);
        if (contour->closed && task->fewest_bytes && task->storage.relative && !has_flags(input, contour->count))
            close_with_line(task, out, first);
        return finish_contour(contour, first, out);
    }

    pare_draft_truncate(out, first);
    if (task->converts && workspace->track.count && pare_task_writes_splines(task))
        return PARE_TOO_LARGE;
    if (status != PARE_OK || task->method != PARE_METHOD_BEST)
        return pare_copy_contour(path, contour, out);
    pare_task on_input_nodes = *task; /* which cannot add any */
    on_input_nodes.method = PARE_METHOD_FAST;
    return pare_simplify_contour(workspace, &on_input_nodes, path, contour, tightness, out);
}
