#include "engine/figure.h"

enum { SCAN_CHORDS = 8 }; /* for each cubic */

/* Returns their number. `accuracy` is as drawn. */
static int drawn_cubics(const pare_path *path, const pare_matrix *placement, size_t edge, double accuracy,
                        pare_cubic cubics[PARE_ARC_MAX_PIECES])
{
    int count = 1;
    double error;
    if (edge >= path->segments.count) {
        const pare_contour *contour = &path->contours.items[edge - path->segments.count];
        if (contour->closed || !contour->count)
            return 0;
        *cubics =
            pare_cubic_of_line(path->segments.items[contour->first + contour->count - 1].curve.p3, contour->start);
    } else if (path->segments.items[edge].kind == PARE_ARC) {
        count = pare_segment_to_cubics(&path->segments.items[edge], accuracy / pare_matrix_stretch(*placement), cubics,
                                       &error);
    } else {
        *cubics = path->segments.items[edge].curve;
    }
    for (pare_cubic *c = cubics; c < cubics + count; c++)
        *c = (pare_cubic){ pare_matrix_apply(*placement, c->p0), pare_matrix_apply(*placement, c->p1),
                           pare_matrix_apply(*placement, c->p2), pare_matrix_apply(*placement, c->p3) };
    return count;
}

static pare_box edge_box(const pare_path *path, const pare_matrix *placement, size_t edge)
{
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    pare_box box = pare_box_empty();
    for (int i = drawn_cubics(path, placement, edge, INFINITY, cubics); i-- > 0;)
        box = pare_box_union(box, pare_cubic_control_box(&cubics[i]));
    return box;
}

pare_box pare_drawn_box(const pare_path *path, const pare_matrix *placement)
{
    pare_box box = pare_box_empty();
    for (size_t i = 0; i < path->segments.count; i++)
        box = pare_box_union(box, edge_box(path, placement, i));
    return box;
}

bool pare_figure_open(pare_figure *figure, const pare_path *path, const pare_matrix *placement)
{
    size_t count = path->segments.count + path->contours.count;
    if (figure->tree.boxes)
        return true;
    *figure = (pare_figure){ .path = path, .placement = placement };
    if (!pare_box_tree_init(&figure->tree, count))
        return false;
    for (size_t i = 0; i < count; i++)
        figure->tree.boxes[figure->tree.leaves + i] = edge_box(path, placement, i);
    pare_box_tree_link(&figure->tree);
    return true;
}

static bool scan_edge(const pare_figure *figure, size_t edge, pare_point point, pare_crossings *found)
{
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    for (int i = drawn_cubics(figure->path, figure->placement, edge, INFINITY, cubics); i-- > 0;) {
        pare_point from = cubics[i].p0;
        for (int k = 1; k <= SCAN_CHORDS; k++) {
            pare_point to = k < SCAN_CHORDS ? pare_cubic_at(&cubics[i], (double)k / SCAN_CHORDS) : cubics[i].p3;
            double x = (from.y < point.y) != (to.y < point.y)
                           ? pare_lerp(from, to, (point.y - from.y) / (to.y - from.y)).x
                           : INFINITY;
            if (x < point.x && !pare_array_push(found, x))
                return false;
            from = to;
        }
    }
    return true;
}

static bool scan_node(const pare_figure *figure, size_t node, pare_point point, pare_crossings *found, long *steps_left)
{
    pare_box box = figure->tree.boxes[node];
    if (!(box.low.y <= point.y && point.y <= box.high.y && box.low.x < point.x) || --*steps_left < 0)
        return true;
    if (node >= figure->tree.leaves)
        return scan_edge(figure, node - figure->tree.leaves, point, found);
    return scan_node(figure, 2 * node, point, found, steps_left) &&
           scan_node(figure, 2 * node + 1, point, found, steps_left);
}

bool pare_figure_scan(const pare_figure *figure, pare_point point, pare_crossings *found, long *steps_left)
{
    found->count = 0;
    return scan_node(figure, 1, point, found, steps_left);
}

typedef struct {
    const pare_figure **figures;
    pare_crossing_test *test;
    pare_edge_visitor *visit;
    void *context;
} search;

/* The node with the larger box is split. */
static bool search_nodes(const search *s, size_t first, size_t second)
{
    const pare_box_tree *a = &s->figures[0]->tree, *b = &s->figures[1]->tree;
    pare_box box = pare_box_grown(a->boxes[first], s->test->gap), other = b->boxes[second];
    if (!pare_boxes_meet(box, other) || --s->test->steps_left < 0 ||
        (s->test->window && !(pare_boxes_meet(box, *s->test->window) && pare_boxes_meet(other, *s->test->window))))
        return false;
    if (first >= a->leaves && second >= b->leaves)
        return s->visit(s->figures, (size_t[]){ first - a->leaves, second - b->leaves }, s->context);
    if (second >= b->leaves || (first < a->leaves && pare_box_longer_side(box) > pare_box_longer_side(other)))
        return search_nodes(s, 2 * first, second) || search_nodes(s, 2 * first + 1, second);
    return search_nodes(s, first, 2 * second) || search_nodes(s, first, 2 * second + 1);
}

bool pare_figures_search(const pare_figure *figures[2], pare_crossing_test *test, pare_edge_visitor *visit,
                         void *context)
{
    return search_nodes(&(search){ figures, test, visit, context }, 1, 1);
}

bool pare_edges_cross(const pare_figure *figures[2], const size_t edges[2], void *test)
{
    double accuracy = ((const pare_crossing_test *)test)->flatness;
    pare_cubic first[PARE_ARC_MAX_PIECES], second[PARE_ARC_MAX_PIECES];
    int count = drawn_cubics(figures[1]->path, figures[1]->placement, edges[1], accuracy, second);
    for (int i = drawn_cubics(figures[0]->path, figures[0]->placement, edges[0], accuracy, first); i-- > 0;)
        for (int k = 0; k < count; k++)
            if (pare_cubics_cross(&first[i], &second[k], test))
                return true;
    return false;
}

pare_point pare_edge_direction(const pare_figure *figure, size_t edge, pare_point near, double accuracy)
{
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    pare_point direction = { 0, 0 };
    double least = INFINITY;
    for (int i = drawn_cubics(figure->path, figure->placement, edge, accuracy, cubics); i-- > 0;) {
        double t = pare_cubic_nearest(&cubics[i], near, 0, 1),
               squared = pare_squared_distance(pare_cubic_at(&cubics[i], t), near);
        direction = squared < least ? pare_cubic_velocity(&cubics[i], t) : direction;
        least = pare_min(least, squared);
    }
    return direction;
}
