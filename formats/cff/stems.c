#include "cff/stems.h"

#include <stdint.h>

static const double ON_EDGE = 0.01;    /* units: stems and outlines may round their fractions differently */
static const double EDGE_SLOPE = 0.05; /* hinters take a slope up to about this for flat */
static const double TOP_GHOST = -20, BOTTOM_GHOST = -21;

enum { MOST_DROPPED = 256 }; /* each is a candidate for every contour that is left, so this keeps the time linear */

static double across(pare_point p, bool vertical)
{
    return vertical ? p.x : p.y;
}

static bool runs_along(pare_point direction, bool vertical, double slope)
{
    return !pare_is_zero(direction) && fabs(across(direction, vertical)) <= slope * fabs(across(direction, !vertical));
}

static bool is_flat(const pare_segment *segment, bool vertical)
{
    const pare_cubic *c = &segment->curve;
    double level = across(c->p0, vertical);
    return across(c->p3, vertical) == level &&
           (segment->kind == PARE_LINE || (across(c->p1, vertical) == level && across(c->p2, vertical) == level));
}

/* A node in the middle of a flat stretch is not needed: the ends of the stretch hold it. */
static bool holds_flat_place(const pare_segment *before, const pare_segment *after, bool vertical, double slope)
{
    return !(is_flat(before, vertical) && is_flat(after, vertical)) &&
           (runs_along(pare_segment_end_direction(before), vertical, slope) ||
            runs_along(pare_segment_start_direction(after), vertical, slope) || is_flat(before, vertical) ||
            is_flat(after, vertical));
}

static bool is_on_stem(const pare_hints *hints, pare_point node, bool vertical)
{
    double at = across(node, vertical);
    for (size_t i = 0; i < hints->stem_count; i++) {
        const pare_stem *stem = &hints->stems[i];
        double width = stem->to - stem->from;
        if (stem->vertical == vertical && ((width != BOTTOM_GHOST && fabs(at - stem->from) <= ON_EDGE) ||
                                           (width != TOP_GHOST && fabs(at - stem->to) <= ON_EDGE)))
            return true;
    }
    return false;
}

static bool is_in_zone(const pare_hints *hints, double y)
{
    for (size_t i = 0; i < hints->zone_count; i++)
        if (y >= hints->zones[i].bottom && y <= hints->zones[i].top)
            return true;
    return false;
}

static bool is_hinted(const pare_hints *hints, const pare_segment *before, const pare_segment *after)
{
    pare_point node = after->curve.p0;
    return (holds_flat_place(before, after, false, EDGE_SLOPE) && is_on_stem(hints, node, false)) ||
           (holds_flat_place(before, after, true, EDGE_SLOPE) && is_on_stem(hints, node, true)) ||
           (is_in_zone(hints, node.y) && holds_flat_place(before, after, false, 0));
}

void pare_hints_pin(const pare_hints *hints, pare_path *path)
{
    for (size_t i = 0; i < path->contours.count; i++) {
        const pare_contour *contour = &path->contours.items[i];
        for (size_t k = 0; k < contour->count; k++) {
            pare_segment *segments = path->segments.items + contour->first;
            if (is_hinted(hints, &segments[(k ? k : contour->count) - 1], &segments[k]))
                segments[k].flags |= PARE_START_PINNED;
        }
    }
}

void pare_hints_pin_node(pare_segment *contour, size_t node)
{
    for (size_t k = 0; k <= node; k++)
        if (!k || pare_same(contour[k].curve.p0, contour[node].curve.p0))
            contour[k].flags |= PARE_START_PINNED;
}

size_t pare_hints_find_node(const pare_segment *contour, size_t node, const pare_segment *edited, size_t edited_count)
{
    pare_point place = contour[node].curve.p0;
    size_t visits = 0, k = 0;
    for (size_t i = 0; i < node; i++)
        visits += pare_same(contour[i].curve.p0, place);
    while (k < edited_count && !(pare_same(edited[k].curve.p0, place) && !visits--))
        k++;
    return k;
}

static pare_box box_of_contour(const pare_path *path, size_t index)
{
    const pare_contour *contour = &path->contours.items[index];
    pare_box box = { contour->start, contour->start };
    for (size_t i = contour->first; i < contour->first + contour->count; i++)
        box = pare_box_union(box, pare_cubic_control_box(&path->segments.items[i].curve));
    return box;
}

size_t pare_hints_find_contour(const pare_path *original, size_t next, const pare_path *edited, size_t index)
{
    size_t candidates = original->contours.count - next, left = edited->contours.count - index, best = next;
    if (candidates < left || candidates - left > MOST_DROPPED)
        return SIZE_MAX;
    if (candidates == left)
        return next;
    pare_box wanted = box_of_contour(edited, index);
    double least = INFINITY;
    for (size_t i = next; i <= next + candidates - left; i++) {
        pare_box box = box_of_contour(original, i);
        double gap = pare_distance(box.low, wanted.low) + pare_distance(box.high, wanted.high);
        best = gap < least ? i : best;
        least = pare_min(gap, least);
    }
    return best;
}
