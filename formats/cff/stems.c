#include "cff/stems.h"

static const double ON_EDGE = 0.01;    /* units: stems and outlines may round their fractions differently */
static const double EDGE_SLOPE = 0.05; /* hinters take a slope up to about this for flat */
static const double TOP_GHOST = -20, BOTTOM_GHOST = -21;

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

static bool is_spike(const pare_segment *out, const pare_segment *back)
{
    return out->kind == PARE_LINE && back->kind == PARE_LINE && pare_same(out->curve.p0, back->curve.p3) &&
           !pare_segment_is_point(out);
}

/* Two lines that run out and back paint nothing, so no hint holds them. */
void pare_hints_pin(const pare_hints *hints, pare_path *path)
{
    for (size_t i = 0; i < path->contours.count; i++) {
        size_t count = path->contours.items[i].count;
        pare_segment *segments = count ? path->segments.items + path->contours.items[i].first : NULL;
        while (count > 1 && is_spike(&segments[count - 2], &segments[count - 1]))
            count -= 2;
        for (size_t k = 0, before = count - 1; k < count; k++) {
            if (k + 1 < count && is_spike(&segments[k], &segments[k + 1])) {
                k++;
                continue;
            }
            if (is_hinted(hints, &segments[before], &segments[k]))
                segments[k].flags |= PARE_START_PINNED;
            before = k;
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
