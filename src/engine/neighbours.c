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
    pare_outline *outlines;
    size_t count;
    double tolerance;
    const pare_duplicates *duplicates; /* NULL until there are results, like the next */
    pare_shape_state *shapes;

    region **regions;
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

static bool visit_pairs(survey *s, bool (*visit)(size_t first, size_t second, void *context))
{
    pare_box_tree tree = { 0 };
    s->regions = calloc(s->count, sizeof(region *));
    s->failed = !s->regions || !pare_box_tree_init(&tree, s->count);
    s->test.steps_left = BASE_STEPS;
    for (size_t i = 0; i < s->count && !s->failed; i++) {
        tree.boxes[tree.leaves + i] =
            !s->shapes || s->outlines[i].has_neighbours ? s->outlines[i].box : pare_box_empty();
        s->test.steps_left += STEPS_PER_SEGMENT * (long)s->outlines[i].path->segments.count;
    }
    if (!s->failed) {
        pare_box_tree_link(&tree);
        pare_box_tree_pairs(&tree, BASE_LOOKS + LOOKS_PER_SHAPE * s->count, visit, s);
    }
    for (size_t i = 0; i < s->count && s->regions; i++)
        if (s->regions[i]) {
            free(s->regions[i]->input.tree.boxes);
            free(s->regions[i]->result.tree.boxes);
            free(s->regions[i]->is_fixed);
            free(s->regions[i]);
        }
    free(s->regions);
    free(s->crossings.items);
    free(tree.boxes);
    return !s->failed;
}

static bool may_go_on(const survey *s)
{
    return !s->failed && s->test.steps_left >= 0;
}

static bool mark_pair(size_t first, size_t second, void *context)
{
    survey *s = context;
    if (!(s->outlines[first].has_neighbours && s->outlines[second].has_neighbours) && are_neighbours(s, first, second))
        s->outlines[first].has_neighbours = s->outlines[second].has_neighbours = true;
    return may_go_on(s);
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
    return visit_pairs(&(survey){ .outlines = outlines, .count = count }, mark_pair);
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

static bool inspect_pair(size_t first, size_t second, void *context)
{
    survey *s = context;
    if ((!s->shapes[first].is_revised && !s->shapes[second].is_revised) || !are_neighbours(s, first, second))
        return may_go_on(s);
    s->pair[0] = first;
    s->pair[1] = second;
    const pare_figure *results[] = { figure_of(s, first, false), figure_of(s, second, false) };
    s->failed = s->failed || !find_fixed_edges(s, first) || !find_fixed_edges(s, second);
    if (!s->failed)
        pare_figures_search(results, &s->test, inspect_edges, s);
    return may_go_on(s);
}

bool pare_neighbours_inspect(const pare_duplicates *duplicates, pare_shape_state *shapes, double tolerance)
{
    survey s = { .outlines = duplicates->outlines,
                 .count = duplicates->outline_count,
                 .tolerance = tolerance,
                 .duplicates = duplicates,
                 .shapes = shapes,
                 .test = { .flatness = CONTACT * tolerance, .gap = CONTACT * tolerance } };
    bool enough_memory = s.count < 2 || visit_pairs(&s, inspect_pair);
    for (size_t i = 0; i < s.count; i++)
        shapes[i].is_revised = false;
    return enough_memory;
}
