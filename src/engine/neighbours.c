#include "engine/neighbours.h"

#include <string.h>

#include "geometry/box_tree.h"

enum { BASE_LOOKS = 4096, LOOKS_PER_SHAPE = 64 }; /* shapes in a heap, as in a scatter plot, are no neighbours */

typedef struct {
    pare_outline *outlines;
    const pare_box *boxes;
} pairing;

static pare_box drawn_box(const pare_outline *outline)
{
    pare_box box = pare_box_empty();
    for (size_t i = 0; i < outline->path->segments.count; i++) {
        const pare_segment *segment = &outline->path->segments.items[i];
        box = pare_box_with(box, pare_matrix_apply(*outline->placement, segment->curve.p0));
        box = pare_box_with(box, pare_matrix_apply(*outline->placement, pare_segment_at(segment, 0.5)));
    }
    return box;
}

static bool holds(pare_box outer, pare_box inner)
{
    return pare_box_squared_distance(outer, inner.low) + pare_box_squared_distance(outer, inner.high) == 0;
}

/* A shape within the box of another is most often painted on top of it. */
static bool mark_pair(size_t first, size_t second, void *context)
{
    const pairing *p = context;
    if (p->outlines[first].page == p->outlines[second].page && !holds(p->boxes[first], p->boxes[second]) &&
        !holds(p->boxes[second], p->boxes[first]))
        p->outlines[first].has_neighbours = p->outlines[second].has_neighbours = true;
    return true;
}

bool pare_neighbours_find(pare_outline *outlines, const bool *is_region, size_t count, double tolerance)
{
    pare_box_tree tree;
    if (count < 2 || !pare_box_tree_init(&tree, count))
        return count < 2;
    for (size_t i = 0; i < count; i++) {
        pare_box box = is_region[i] ? pare_box_grown(drawn_box(&outlines[i]), tolerance) : pare_box_empty();
        tree.boxes[tree.leaves + i] = pare_is_finite(box.low) && pare_is_finite(box.high) ? box : pare_box_empty();
    }
    pare_box_tree_link(&tree);
    pare_box_tree_pairs(&tree, BASE_LOOKS + LOOKS_PER_SHAPE * count, mark_pair,
                        &(pairing){ outlines, tree.boxes + tree.leaves });
    free(tree.boxes);
    return true;
}

/* The neighbours on one page, as one outline. */
typedef struct {
    pare_path input, result;
    PARE_ARRAY(pare_origin) origins;
    PARE_ARRAY(uint32_t) owners;
    PARE_ARRAY(int) fill_sides;
    PARE_ARRAY(bool) has_passed;
} scene;

static bool append_drawn(pare_path *out, const pare_path *path, pare_matrix placement)
{
    size_t base = out->segments.count;
    bool added = true;
    for (size_t i = 0; i < path->segments.count && added; i++)
        added = pare_array_push(&out->segments, pare_segment_under(&path->segments.items[i], placement));
    for (const pare_contour *c = path->contours.items; c < path->contours.items + path->contours.count && added; c++)
        added = pare_array_push(&out->contours, (pare_contour){ base + c->first, c->count,
                                                                pare_matrix_apply(placement, c->start), c->closed });
    return added;
}

/* The two sides of a border are one line, so they pass as copies. */
static bool add_shape(scene *all, const pare_duplicates *duplicates, const pare_shape_state *shape, uint32_t number)
{
    const pare_outline *outline = &duplicates->outlines[number];
    const pare_path *result = shape->job ? &shape->draft.path : outline->path;
    bool added = append_drawn(&all->input, outline->path, *outline->placement) &&
                 append_drawn(&all->result, result, *outline->placement);
    double stretch = pare_matrix_stretch(*outline->placement);
    for (size_t c = 0; c < result->contours.count && added; c++) {
        const pare_contour *old = &outline->path->contours.items[c], *now = &result->contours.items[c];
        added = pare_array_push(&all->owners, number + 1) && pare_array_push(&all->fill_sides, outline->fill_side) &&
                pare_array_push(&all->has_passed, !shape->job || !shape->is_revised);
        for (size_t i = 0; i < now->count && added; i++) {
            pare_origin origin = shape->job ? shape->draft.origins.items[now->first + i]
                                            : (pare_origin){ (double)i, (double)i + 1, 0, true };
            size_t source = outline->first + old->first + (size_t)origin.from % old->count;
            origin.bound *= (float)stretch;
            origin.is_copy |= duplicates->items && duplicates->items[source].leader != PARE_NO_SEGMENT;
            added = pare_array_push(&all->origins, origin);
        }
    }
    return added;
}

static bool inspect_page(const pare_duplicates *duplicates, pare_shape_state *shapes, uint32_t first, uint32_t end,
                         double tolerance)
{
    scene all = { 0 };
    bool enough_memory = true, any_revised = false;
    for (uint32_t i = first; i < end; i++)
        any_revised |= duplicates->outlines[i].has_neighbours && shapes[i].job && shapes[i].is_revised;
    for (uint32_t i = first; i < end && enough_memory && any_revised; i++)
        enough_memory = !duplicates->outlines[i].has_neighbours || add_shape(&all, duplicates, &shapes[i], i);
    pare_task task = { .budget = pare_budget_of(tolerance, 0, 0, 0), .decimals = PARE_NO_GRID };
    pare_inspection inspection = { .task = &task,
                                   .input = &all.input,
                                   .result = &all.result,
                                   .origins = all.origins.items,
                                   .has_passed = all.has_passed.items,
                                   .owners = all.owners.items,
                                   .fill_sides = all.fill_sides.items,
                                   .demands = calloc(all.input.segments.count + 1, 1) };
    enough_memory = enough_memory && inspection.demands && (!any_revised || pare_verify_contacts(&inspection));
    for (size_t i = first, passed = 0; i < end && enough_memory && inspection.fault; i++) {
        size_t count = duplicates->outlines[i].has_neighbours ? duplicates->outlines[i].path->segments.count : 0;
        if (shapes[i].job && count)
            memcpy(shapes[i].demands, inspection.demands + passed, count);
        passed += count;
    }
    pare_path_clear(&all.input);
    pare_path_clear(&all.result);
    free(all.origins.items);
    free(all.owners.items);
    free(all.fill_sides.items);
    free(all.has_passed.items);
    free(inspection.demands);
    return enough_memory;
}

bool pare_neighbours_inspect(const pare_duplicates *duplicates, pare_shape_state *shapes, double tolerance)
{
    for (uint32_t first = 0, end = 0; first < duplicates->outline_count; first = end) {
        while (end < duplicates->outline_count && duplicates->outlines[end].page == duplicates->outlines[first].page)
            end++;
        if (!inspect_page(duplicates, shapes, first, end, tolerance))
            return false;
    }
    for (size_t i = 0; i < duplicates->outline_count; i++)
        shapes[i].is_revised = false;
    return true;
}
