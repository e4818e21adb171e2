/* Two regions are neighbours if their boxes meet, and neither has the middle of the other within it. Wherever their
 * results touch, with their fills on opposite sides, their inputs must do so nearby. */
#include "engine/neighbours.h"

#include "engine/figure.h"
#include "verify/checks.h"

/* In tolerances, as within one shape. */
static const double CONTACT = 1.0 / 1024, TOGETHER = 1.0 / 256;
static const double SLIDE = 8, SHALLOW_SLIDE = 64;

static const double SAME_WAY = 0.9; /* the cosine of 25 degrees */

/* Shapes in a heap, as in a scatter plot, are no neighbours: the search ends when these run out. */
enum { BASE_LOOKS = 4096, LOOKS_PER_SHAPE = 64, BASE_STEPS = 1 << 20, STEPS_PER_SEGMENT = 512 };

typedef struct {
    pare_figure input, result; /* opened when they are needed */
    bool *is_fixed;            /* for each edge of the result */
    pare_point middle;
    bool has_middle;
} region;

typedef struct {
    uint64_t code;
    size_t index;
} listed;

typedef struct survey {
    void (*visit)(struct survey *s, size_t first, size_t second);
    pare_outline *outlines;
    size_t count;
    double tolerance;
    const pare_duplicates *duplicates; /* NULL until there are results, like the next */
    pare_shape_state *shapes;

    region **regions;
    listed *order;
    size_t pair[2];
    pare_crossings crossings;
    pare_crossing_test test;
    bool failed;
} survey;

static region *region_of(survey *s, size_t index)
{
    if (!s->regions[index])
        s->regions[index] = calloc(1, sizeof(region));
    s->failed |= !s->regions[index];
    return s->regions[index];
}

/* The result once there is one, since it is smaller and much the same. */
static const pare_figure *figure_of(survey *s, size_t index, bool is_input)
{
    const pare_outline *outline = &s->outlines[index];
    is_input |= !s->shapes || !s->shapes[index].job;
    pare_figure *figure = is_input ? &s->regions[index]->input : &s->regions[index]->result;
    s->failed |= !pare_figure_open(figure, is_input ? outline->path : &s->shapes[index].draft.path, outline->placement);
    return figure;
}

/* Returns how many edges cross the level line left of the point. */
static size_t scan(survey *s, size_t index, pare_point point)
{
    const pare_figure *figure = figure_of(s, index, false);
    s->failed = s->failed || !pare_figure_scan(figure, point, &s->crossings, &s->test.steps_left);
    return s->failed ? 0 : s->crossings.count;
}

static int compare_numbers(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* The middle of the widest stretch of fill at half the height. */
static pare_point middle_of(survey *s, size_t index)
{
    region *own = s->regions[index];
    if (own->has_middle)
        return own->middle;
    own->has_middle = true;
    own->middle = pare_lerp(s->outlines[index].box.low, s->outlines[index].box.high, 0.5);
    size_t count = scan(s, index, (pare_point){ INFINITY, own->middle.y });
    double *x = s->crossings.items, widest = 0;
    if (count)
        qsort(x, count, sizeof *x, compare_numbers);
    for (size_t i = 0; i + 1 < count; i += 2)
        if (x[i + 1] - x[i] > widest) {
            widest = x[i + 1] - x[i];
            own->middle.x = x[i] + widest / 2;
        }
    return own->middle;
}

static bool are_neighbours(survey *s, size_t first, size_t second)
{
    return s->outlines[first].page == s->outlines[second].page && region_of(s, first) && region_of(s, second) &&
           scan(s, first, middle_of(s, second)) % 2 == 0 && scan(s, second, middle_of(s, first)) % 2 == 0 && !s->failed;
}

static bool takes_part(const survey *s, size_t index)
{
    return s->outlines[index].box.low.x <= s->outlines[index].box.high.x &&
           (!s->shapes || s->outlines[index].has_neighbours);
}

/* The Morton code of a place in a box. */
static uint64_t code_of(pare_point at, pare_box all)
{
    pare_point cell = pare_scale(pare_sub(at, all.low), UINT16_MAX / pare_box_longer_side(all));
    uint64_t code = 0, x = cell.x > 0 ? (uint64_t)pare_min(cell.x, UINT16_MAX) : 0,
             y = cell.y > 0 ? (uint64_t)pare_min(cell.y, UINT16_MAX) : 0;
    for (int bit = 0; bit < 16; bit++)
        code |= (x >> bit & 1) << 2 * bit | (y >> bit & 1) << (2 * bit + 1);
    return code;
}

static int by_place(const void *first, const void *second)
{
    const listed *a = first, *b = second;
    return a->code != b->code ? (a->code > b->code) - (a->code < b->code)
                              : (a->index > b->index) - (a->index < b->index);
}

/* A tree of boxes needs near ones to follow each other, which the shapes of a file need not. Returns their number. */
static size_t list_by_place(survey *s)
{
    pare_box all = pare_box_empty();
    size_t count = 0;
    for (size_t i = 0; i < s->count; i++)
        all = pare_box_union(all, s->outlines[i].box);
    for (size_t i = 0; i < s->count; i++)
        if (takes_part(s, i))
            s->order[count++] =
                (listed){ (uint64_t)s->outlines[i].page << 32 | code_of(s->outlines[i].box.low, all), i };
    qsort(s->order, count, sizeof *s->order, by_place);
    return count;
}

static bool visit_leaves(size_t first, size_t second, void *context)
{
    survey *s = context;
    s->visit(s, s->order[first].index, s->order[second].index);
    return !s->failed && s->test.steps_left >= 0;
}

/* Visits the pairs of regions whose boxes meet. */
static bool visit_pairs(survey *s)
{
    pare_box_tree tree = { 0 };
    s->regions = calloc(s->count, sizeof(region *));
    s->order = malloc(s->count * sizeof *s->order);
    size_t count = s->order ? list_by_place(s) : 0;
    s->failed = !s->regions || !s->order || !pare_box_tree_init(&tree, count);
    s->test.steps_left = BASE_STEPS;
    for (size_t i = 0; i < count && !s->failed; i++) {
        const pare_outline *outline = &s->outlines[s->order[i].index];
        tree.boxes[tree.leaves + i] = outline->box;
        s->test.steps_left += STEPS_PER_SEGMENT * (long)outline->path->segments.count;
    }
    if (!s->failed) {
        pare_box_tree_link(&tree);
        pare_box_tree_pairs(&tree, BASE_LOOKS + LOOKS_PER_SHAPE * count, visit_leaves, s);
    }
    for (size_t i = 0; i < s->count && s->regions; i++)
        if (s->regions[i]) {
            free(s->regions[i]->input.tree.boxes);
            free(s->regions[i]->result.tree.boxes);
            free(s->regions[i]->is_fixed);
            free(s->regions[i]);
        }
    free(s->regions);
    free(s->order);
    free(s->crossings.items);
    free(tree.boxes);
    return !s->failed;
}

static void mark_pair(survey *s, size_t first, size_t second)
{
    if (!(s->outlines[first].has_neighbours && s->outlines[second].has_neighbours) && are_neighbours(s, first, second))
        s->outlines[first].has_neighbours = s->outlines[second].has_neighbours = true;
}

bool pare_neighbours_find(pare_outline *outlines, const bool *is_region, size_t count, double tolerance)
{
    if (count < 2)
        return true;
    for (size_t i = 0; i < count; i++) {
        pare_box box = is_region[i] ? pare_box_grown(pare_drawn_box(outlines[i].path, outlines[i].placement), tolerance)
                                    : pare_box_empty();
        outlines[i].box = pare_is_finite(box.low) && pare_is_finite(box.high) ? box : pare_box_empty();
    }
    return visit_pairs(&(survey){ .visit = mark_pair, .outlines = outlines, .count = count });
}

/* Copies need no look beside each other. Nor do borders, whose two sides are one line. */
static bool find_fixed_edges(survey *s, size_t index)
{
    const pare_outline *outline = &s->outlines[index];
    const pare_draft *draft = &s->shapes[index].draft;
    region *own = s->regions[index];
    if (own->is_fixed || !s->shapes[index].job)
        return true;
    size_t count = draft->origins.count;
    if (!(own->is_fixed = calloc(count + draft->path.contours.count, sizeof *own->is_fixed)))
        return false;
    for (size_t c = 0; c < draft->path.contours.count; c++) {
        const pare_contour *old = &outline->path->contours.items[c], *now = &draft->path.contours.items[c];
        for (size_t i = now->first; i < now->first + now->count; i++) {
            size_t source = outline->first + old->first + (size_t)draft->origins.items[i].from % old->count;
            own->is_fixed[i] = draft->origins.items[i].is_copy ||
                               (s->duplicates->items && s->duplicates->items[source].leader != PARE_NO_SEGMENT);
        }
        own->is_fixed[count + c] =
            now->count && own->is_fixed[now->first] && own->is_fixed[now->first + now->count - 1];
    }
    return true;
}

static bool is_fixed(const survey *s, size_t index, size_t edge)
{
    return !s->shapes[index].job || s->regions[index]->is_fixed[edge];
}

/* How far an edge may have moved, as drawn; below zero if it is fixed. */
static double shift_of(const survey *s, int side, size_t edge)
{
    size_t index = s->pair[side];
    const pare_draft *draft = &s->shapes[index].draft;
    if (is_fixed(s, index, edge))
        return -1;
    return edge < draft->origins.count
               ? draft->origins.items[edge].bound * pare_matrix_stretch(*s->outlines[index].placement)
               : 0;
}

static void blame(const survey *s, size_t index, size_t edge)
{
    const pare_draft *draft = &s->shapes[index].draft;
    const pare_path *input = s->outlines[index].path;
    bool closes = edge >= draft->origins.count;
    size_t contour = closes ? edge - draft->origins.count : 0;
    for (size_t end = draft->path.contours.count; !closes && contour + 1 < end;) {
        size_t middle = (contour + end) / 2;
        *(draft->path.contours.items[middle].first <= edge ? &contour : &end) = middle;
    }
    double count = (double)input->contours.items[contour].count;
    pare_blame(&(pare_inspection){ .input = input, .demands = s->shapes[index].demands }, contour,
               closes ? pare_origin_of(count, count + 1, 0) : draft->origins.items[edge], PARE_FAULT_CONTACT, 1);
}

/* Whether the inputs touch within `reach` of a place, or cross there at a sine below `steepest` if that is not zero. */
static bool inputs_meet(survey *s, pare_point place, double reach, double steepest)
{
    const pare_figure *inputs[] = { figure_of(s, s->pair[0], true), figure_of(s, s->pair[1], true) };
    pare_box window = pare_box_grown((pare_box){ place, place }, reach * s->tolerance);
    pare_crossing_test test = { .flatness = CONTACT * s->tolerance,
                                .gap = steepest > 0 ? 0 : TOGETHER * s->tolerance,
                                .steps_left = s->test.steps_left,
                                .window = &window,
                                .steepest = steepest };
    bool meet = s->failed || pare_figures_search(inputs, &test, pare_edges_cross, &test);
    s->test.steps_left = test.steps_left;
    return meet || test.steps_left < 0;
}

/* The cosine between two edges at a place, if each ran with its fill on the left. */
static double agreement(const survey *s, const pare_figure *figures[2], const size_t edges[2], pare_point place)
{
    return s->outlines[s->pair[0]].fill_side * s->outlines[s->pair[1]].fill_side *
           pare_dot(pare_unit_vector(pare_edge_direction(figures[0], edges[0], place, s->tolerance)),
                    pare_unit_vector(pare_edge_direction(figures[1], edges[1], place, s->tolerance)));
}

static bool edges_meet(survey *s, const pare_figure *figures[2], const size_t edges[2], double gap, pare_point *place)
{
    pare_crossing_test test = s->test;
    test.gap = gap;
    bool meet = pare_edges_cross(figures, edges, &test);
    s->test.steps_left = test.steps_left;
    *place = meet ? test.place : *place;
    return meet;
}

/* Edges that rightly touch at one end may still cross elsewhere, so a crossing comes first. Unless it is a shallow one
 * between fills that face each other, or is new, the shapes are painted over each other, and the search ends. */
static bool inspect_edges(const pare_figure *figures[2], const size_t edges[2], void *context)
{
    survey *s = context;
    pare_point place = { 0, 0 };
    if ((is_fixed(s, s->pair[0], edges[0]) && is_fixed(s, s->pair[1], edges[1])) ||
        !edges_meet(s, figures, edges, s->test.gap, &place))
        return false;
    bool cross = edges_meet(s, figures, edges, 0, &place);
    double cosine = agreement(s, figures, edges, place);
    if (cosine > 0)
        return cross && (cosine > SAME_WAY || inputs_meet(s, place, SLIDE, 0));
    if (inputs_meet(s, place, SLIDE, 0))
        return cross && cosine > -SAME_WAY;
    if (!inputs_meet(s, place, SHALLOW_SLIDE, 2 / SLIDE)) {
        int side = shift_of(s, 1, edges[1]) > shift_of(s, 0, edges[0]); /* it is often enough to mend one */
        blame(s, s->pair[side], edges[side]);
    }
    return s->failed;
}

static void inspect_pair(survey *s, size_t first, size_t second)
{
    if ((!s->shapes[first].is_revised && !s->shapes[second].is_revised) || !are_neighbours(s, first, second))
        return;
    s->pair[0] = first;
    s->pair[1] = second;
    const pare_figure *results[] = { figure_of(s, first, false), figure_of(s, second, false) };
    s->failed = s->failed || !find_fixed_edges(s, first) || !find_fixed_edges(s, second);
    if (!s->failed)
        pare_figures_search(results, &s->test, inspect_edges, s);
}

bool pare_neighbours_inspect(const pare_duplicates *duplicates, pare_shape_state *shapes, double tolerance)
{
    survey s = { .visit = inspect_pair,
                 .outlines = duplicates->outlines,
                 .count = duplicates->outline_count,
                 .tolerance = tolerance,
                 .duplicates = duplicates,
                 .shapes = shapes,
                 .test = { .flatness = CONTACT * tolerance, .gap = CONTACT * tolerance } };
    bool enough_memory = s.count < 2 || visit_pairs(&s);
    for (size_t i = 0; i < s.count; i++)
        shapes[i].is_revised = false;
    return enough_memory;
}
