#include "verify/topology.h"

#include "geometry/box_tree.h"
#include "geometry/crossing.h"

/* In tolerances. */
static const double FLATNESS = 1.0 / 64;
static const double TOUCHING = 1.0 / 16; /* curves of the input that come this near may cross in the result */
static const double NO_WIDTH = 1e-3;     /* a contour with a smaller mean width has no area to lose */

static const double AREA_RATIO = 2;

enum { BASE_STEPS = 1 << 20, STEPS_PER_SEGMENT = 256 };

typedef struct {
    const pare_path *input;
    const pare_draft *result;
    double tolerance;
    long steps_left;
    bool *blamed, found;
} inspection;

/* Some input segments of one contour. */
typedef struct {
    const pare_contour *contour;
    size_t first, count;
} stretch;

static const pare_segment *segment_in(const inspection *state, stretch s, size_t i)
{
    return &state->input->segments.items[s.contour->first + (s.first + i) % s.contour->count];
}

static stretch stretch_of(const inspection *state, size_t segment)
{
    const pare_path *path = &state->result->path;
    size_t low = 0, high = path->contours.count - 1;
    while (low < high) {
        size_t middle = (low + high + 1) / 2;
        if (path->contours.items[middle].first <= segment)
            low = middle;
        else
            high = middle - 1;
    }
    const pare_origin *origin = &state->result->origins.items[segment];
    return (stretch){ &state->input->contours.items[low], origin->first, origin->count };
}

static void blame(inspection *state, stretch s)
{
    for (size_t i = 0; i < s.count; i++)
        state->blamed[segment_in(state, s, i) - state->input->segments.items] = true;
    state->found = true;
}

static bool segments_cross(inspection *state, const pare_segment *a, const pare_segment *b, double gap)
{
    pare_crossing_test test = { FLATNESS * state->tolerance, gap, state->steps_left - 1 };
    pare_cubic as[PARE_ARC_MAX_PIECES], bs[PARE_ARC_MAX_PIECES];
    double error;
    int a_count = pare_segment_to_cubics(a, test.flatness, as, &error),
        b_count = pare_segment_to_cubics(b, test.flatness, bs, &error);
    bool cross = false;
    for (int i = 0; i < a_count * b_count && !cross; i++)
        cross = pare_cubics_cross(&as[i / b_count], &bs[i % b_count], &test);
    state->steps_left = test.steps_left;
    return cross;
}

static bool share_an_end(const pare_segment *a, const pare_segment *b)
{
    return pare_same(a->curve.p3, b->curve.p0) || pare_same(b->curve.p3, a->curve.p0);
}

static pare_box box_of(const pare_segment *segment, double margin)
{
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    double error;
    int count = pare_segment_to_cubics(segment, INFINITY, cubics, &error);
    pare_box box = pare_cubic_control_box(&cubics[0]);
    for (int i = 1; i < count; i++)
        box = pare_box_union(box, pare_cubic_control_box(&cubics[i]));
    pare_point grown = { margin + error, margin + error };
    return (pare_box){ pare_sub(box.low, grown), pare_add(box.high, grown) };
}

/* A crossing near a node may have moved there from the next segment. */
static stretch widened(stretch s)
{
    size_t all = s.contour->count, before = s.contour->closed || s.first > 0,
           after = s.contour->closed || s.first + s.count < all;
    size_t count = s.count + before + after;
    return (stretch){ s.contour, (s.first + all - before) % all, count < all ? count : all };
}

static pare_box stretch_box(inspection *state, stretch s)
{
    pare_box box = pare_box_empty();
    for (size_t i = 0; i < s.count; i++)
        box = pare_box_union(box, box_of(segment_in(state, s, i), TOUCHING * state->tolerance));
    state->steps_left -= (long)s.count;
    return box;
}

static bool stretches_cross(inspection *state, stretch a, stretch b)
{
    if (a.count == 1 && b.count == 1) {
        const pare_segment *first = segment_in(state, a, 0), *second = segment_in(state, b, 0);
        size_t apart = (a.first + a.contour->count - b.first % a.contour->count) % a.contour->count;
        bool neighbours =
            a.contour == b.contour && (apart <= 2 || apart + 2 >= a.contour->count || share_an_end(first, second));
        return first != second && segments_cross(state, first, second, neighbours ? 0 : TOUCHING * state->tolerance);
    }
    if (state->steps_left < 0 || !pare_boxes_meet(stretch_box(state, a), stretch_box(state, b)))
        return false;
    stretch longer = a.count > b.count ? a : b, other = a.count > b.count ? b : a;
    size_t half = longer.count / 2;
    return stretches_cross(state, (stretch){ longer.contour, longer.first, half }, other) ||
           stretches_cross(state, (stretch){ longer.contour, longer.first + half, longer.count - half }, other);
}

static bool inspect_pair(size_t first, size_t second, void *context)
{
    inspection *state = context;
    const pare_origin *origins = state->result->origins.items;
    const pare_segment *segments = state->result->path.segments.items;
    if ((origins[first].is_copy && origins[second].is_copy) ||
        !segments_cross(state, &segments[first], &segments[second], 0))
        return state->steps_left > 0;
    stretch a = stretch_of(state, first), b = stretch_of(state, second);
    if (!stretches_cross(state, widened(a), widened(b)) && state->steps_left > 0) {
        if (!origins[first].is_copy)
            blame(state, a);
        if (!origins[second].is_copy)
            blame(state, b);
    }
    return state->steps_left > 0;
}

static bool find_crossings(inspection *state)
{
    const pare_path *path = &state->result->path;
    pare_box_tree tree;
    if (!pare_box_tree_init(&tree, path->segments.count))
        return false;
    for (size_t i = 0; i < path->segments.count; i++)
        tree.boxes[tree.leaves + i] = box_of(&path->segments.items[i], 0);
    pare_box_tree_link(&tree);
    pare_box_tree_pairs(&tree, (size_t)state->steps_left, inspect_pair, state);
    free(tree.boxes);
    return true;
}

/* The signed area, as if closed, and an upper bound on the length. */
static double area_of(const pare_path *path, const pare_contour *contour, double *length)
{
    double area = 0;
    *length = 0;
    for (size_t i = 0; i < contour->count; i++) {
        pare_cubic cubics[PARE_ARC_MAX_PIECES];
        double error;
        int count = pare_segment_to_cubics(&path->segments.items[contour->first + i], INFINITY, cubics, &error);
        for (const pare_cubic *c = cubics; c < cubics + count; c++) {
            pare_box box = pare_cubic_control_box(c);
            area += pare_cubic_area(c, contour->start);
            *length += box.high.x - box.low.x + box.high.y - box.low.y;
        }
    }
    return area;
}

static void inspect_area(inspection *state, size_t index)
{
    const pare_contour *contour = &state->input->contours.items[index];
    double length, after = area_of(&state->result->path, &state->result->path.contours.items[index], &length);
    if (fabs(after) > 2 * AREA_RATIO * length * state->tolerance)
        return;
    double before = area_of(state->input, contour, &length), ratio = after / before;
    if (fabs(before) > NO_WIDTH * length * state->tolerance && !(ratio > 1 / AREA_RATIO && ratio < AREA_RATIO))
        blame(state, (stretch){ contour, 0, contour->count });
}

pare_status pare_find_faults(const pare_task *task, const pare_path *input, const pare_draft *result, bool *blamed,
                             bool *found)
{
    inspection state = { .input = input, .result = result, .tolerance = task->tolerance };
    state.blamed = blamed;
    state.steps_left = BASE_STEPS + STEPS_PER_SEGMENT * (long)input->segments.count;
    for (size_t i = 0; i < input->contours.count; i++)
        if (input->contours.items[i].closed || !(task->stroke.half_width > 0 || task->is_fragment))
            inspect_area(&state, i);
    bool enough_memory = result->origins.count < 2 || find_crossings(&state);
    *found = state.found;
    return enough_memory ? PARE_OK : PARE_NO_MEMORY;
}
