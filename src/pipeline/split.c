/* Contours whose paint lies apart can go into different paths whatever the paint is. The others form a cluster, which
 * is cut up only if it is too large. */
#include "pipeline/split.h"

#include "geometry/box_tree.h"
#include "geometry/grid.h"
#include "pipeline/contours.h"

static const double GRID_SHARE = 0.0005; /* of the tolerance; a curve may be cut, and rounded, a dozen times */

enum { PAIRS_PER_CONTOUR = 200 /* beyond this they overlap so much that they count as one cluster */ };

pare_outcome pare_split_add(pare_splitter *splitter, const pare_path *path, pare_split_piece piece, bool may_share)
{
    size_t points = pare_device_points(splitter->device, splitter->shape, path), limit = splitter->device->limit;
    if (points > limit || !path->contours.count)
        return points > limit ? PARE_NO_FIT : PARE_FITTED;
    pare_shape_result *result = &splitter->result;
    const pare_split_piece *last = result->pieces.count ? &result->pieces.items[result->pieces.count - 1] : NULL;
    if (!may_share || !last || splitter->last_points + points > limit || last->fills != piece.fills ||
        last->strokes != piece.strokes || last->butt_caps != piece.butt_caps) {
        splitter->last_points = 0;
        if (!pare_array_push(&result->pieces, piece))
            return PARE_OUT_OF_MEMORY;
    }
    splitter->last_points = may_share ? splitter->last_points + points : limit;
    result->pieces.items[result->pieces.count - 1].contours += path->contours.count;
    bool copied = true;
    for (size_t i = 0; i < path->contours.count && copied; i++)
        copied = pare_copy_contour(path, i, &result->path);
    return pare_fitted_if_stored(copied);
}

static size_t first_of_cluster(size_t *parents, size_t contour)
{
    while (parents[contour] != contour)
        contour = parents[contour] = parents[parents[contour]];
    return contour;
}

static bool unite(size_t first, size_t second, void *context)
{
    size_t *parents = context, a = first_of_cluster(parents, first), b = first_of_cluster(parents, second);
    parents[a > b ? a : b] = a > b ? b : a;
    return true;
}

/* Sets each contour's parent, and the next in its cluster or 0. */
static bool find_clusters(const pare_splitter *splitter, const pare_path *path, size_t *parents, size_t *next)
{
    const pare_shape *shape = splitter->shape;
    size_t count = path->contours.count;
    for (size_t i = 0; i < count; i++)
        parents[i] = i;
    if (shape->unfilled && shape->paint.is_opaque)
        return true;
    pare_box_tree tree;
    if (!pare_box_tree_init(&tree, count))
        return false;
    double reach =
        pare_stroke_reach(&shape->constraints.stroke) + splitter->device->pixel / shape->constraints.magnification;
    for (size_t i = 0; i < count; i++)
        tree.boxes[tree.leaves + i] = pare_box_grown(pare_contour_box(path, i), reach);
    pare_box_tree_link(&tree);
    bool is_complete =
        pare_box_tree_pairs(&tree, PAIRS_PER_CONTOUR * (count + splitter->device->limit), unite, parents);
    free(tree.boxes);
    for (size_t i = count; i--;) {
        size_t first = parents[i] = is_complete ? first_of_cluster(parents, i) : 0;
        if (first != i) {
            next[i] = next[first];
            next[first] = i;
        }
    }
    return true;
}

/* Where fill and stroke overprint, one operator does not paint what two do. */
static pare_outcome add_cluster(pare_splitter *splitter, const pare_path *cluster, bool may_cut)
{
    const pare_shape *shape = splitter->shape;
    pare_split_piece piece = { .fills = !shape->unfilled, .strokes = shape->constraints.stroke.half_width > 0 };
    pare_outcome outcome = pare_split_add(splitter, cluster, piece, true);
    if (outcome != PARE_NO_FIT || !may_cut || !shape->paint.is_opaque ||
        (piece.fills && piece.strokes && shape->paint.overprints))
        return outcome;
    outcome = piece.fills ? pare_split_fill(splitter, cluster) : PARE_FITTED;
    for (size_t i = 0; i < cluster->contours.count && piece.strokes && outcome == PARE_FITTED; i++)
        outcome = pare_split_stroke(splitter, cluster, i);
    return outcome;
}

static pare_outcome add_clusters(pare_splitter *splitter, const pare_path *path, bool may_cut)
{
    size_t count = path->contours.count, *parents = calloc(2 * count + 1, sizeof *parents);
    pare_outcome outcome = pare_fitted_if_stored(parents && find_clusters(splitter, path, parents, parents + count));
    pare_path cluster = { 0 };
    for (size_t first = 0; first < count && outcome == PARE_FITTED; first++) {
        if (parents[first] != first)
            continue;
        cluster.contours.count = cluster.segments.count = 0;
        bool copied = pare_copy_contour(path, first, &cluster);
        for (size_t i = parents[count + first]; i && copied; i = parents[count + i])
            copied = pare_copy_contour(path, i, &cluster);
        outcome = copied ? add_cluster(splitter, &cluster, may_cut) : PARE_OUT_OF_MEMORY;
    }
    pare_path_clear(&cluster);
    free(parents);
    return outcome;
}

pare_outcome pare_split_shape(const pare_device *device, pare_shape *shape, bool may_cut, double tolerance)
{
    if (!shape->paint.is_replaceable)
        return PARE_NO_FIT;
    pare_splitter splitter = { device, shape,
                               .decimals =
                                   pare_decimals_for(GRID_SHARE * tolerance / shape->constraints.magnification) };
    pare_outcome outcome = add_clusters(&splitter, pare_shape_outline(shape), may_cut);
    pare_shape_result *result = &shape->result;
    if (outcome != PARE_FITTED) {
        pare_path_clear(&splitter.result.path);
        free(splitter.result.pieces.items);
        return outcome;
    }
    pare_path_clear(&result->path);
    result->path = splitter.result.path;
    result->pieces = splitter.result.pieces;
    result->segments_after = result->path.segments.count;
    result->error_bound =
        (shape->changed ? result->error_bound : 0) + (splitter.has_new_points ? PARE_SPLIT_SHARE * tolerance : 0);
    result->is_rearranged = shape->changed = true;
    return outcome;
}
