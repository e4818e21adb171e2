/* Between a glyph's stored points and a path. */
#include "sfnt/glyph.h"

const pare_storage pare_truetype_storage = { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_QUADRATIC),
                                             .implies_nodes = true };

static pare_point node_beside(const pare_glyph_point *handle, const pare_glyph_point *neighbour)
{
    return neighbour->on_curve ? neighbour->at : pare_scale(pare_add(handle->at, neighbour->at), 0.5);
}

/* A repeated point gives no segment, and hands its pin to the next. `segments` has room for `count`. */
static size_t make_segments(const pare_glyph_point *points, size_t count, pare_segment *segments)
{
    size_t made = 0;
    unsigned pin = 0;
    for (size_t i = 0; i < count; i++) {
        const pare_glyph_point *point = &points[i], *before = &points[i ? i - 1 : count - 1];
        const pare_glyph_point *after = &points[i + 1 < count ? i + 1 : 0];
        if (point->on_curve) {
            pin |= point->addressed ? PARE_START_PINNED : 0;
            if (!after->on_curve || (pare_same(point->at, after->at) && !point->parts_from_next))
                continue;
            segments[made] = pare_segment_line(point->at, after->at);
        } else {
            segments[made] = pare_segment_quadratic(node_beside(point, before), point->at, node_beside(point, after));
            segments[made].flags = point->addressed ? PARE_SEGMENT_LOCKED : 0;
        }
        segments[made++].flags |= pin;
        pin = 0;
    }
    if (made)
        segments[0].flags |= pin;
    return made;
}

static bool is_any_addressed(const pare_glyph_point *points, size_t count)
{
    while (count && !points[count - 1].addressed)
        count--;
    return count;
}

pare_status pare_glyph_to_path(const pare_glyph *glyph, pare_path *path)
{
    if (!pare_array_reserve(&path->segments, path->segments.count + glyph->points.count))
        return PARE_NO_MEMORY;
    for (size_t first = 0, last = 0; last < glyph->points.count; last++) {
        if (!glyph->points.items[last].ends_contour)
            continue;
        const pare_glyph_point *points = glyph->points.items + first;
        pare_segment *segments = path->segments.items + path->segments.count;
        size_t made = last > first ? make_segments(points, last + 1 - first, segments) : 0;
        if (!made && is_any_addressed(points, last + 1 - first)) {
            segments[made] = pare_segment_line(points->at, points->at);
            segments[made++].flags = PARE_SEGMENT_LOCKED | PARE_START_PINNED;
        }
        pare_contour contour = { path->segments.count, made, made ? segments->curve.p0 : points->at, true };
        if (!pare_array_push(&path->contours, contour))
            return PARE_NO_MEMORY;
        path->segments.count += made;
        first = last + 1;
    }
    return PARE_OK;
}

/* There is room. */
static void add_point(pare_glyph *glyph, pare_point at, bool on_curve, bool *exact)
{
    pare_point rounded = { floor(at.x + 0.5), floor(at.y + 0.5) };
    *exact &= pare_same(rounded, at);
    glyph->points.items[glyph->points.count++] = (pare_glyph_point){ .at = rounded, .on_curve = on_curve };
}

static bool is_stored(const pare_segment *before, const pare_segment *after)
{
    pare_point node = after->curve.p0;
    return !pare_same(before->curve.p3, node) || !pare_node_is_implied(before, after) ||
           (after->flags & PARE_START_PINNED && node.x == floor(node.x) && node.y == floor(node.y));
}

static bool add_segments(const pare_segment *segments, size_t count, pare_glyph *glyph, bool *exact)
{
    const pare_segment *last = &segments[count - 1];
    for (size_t i = 0; i < count; i++) {
        if (segments[i].kind != PARE_LINE && segments[i].kind != PARE_QUADRATIC)
            return false;
        if (is_stored(i ? &segments[i - 1] : last, &segments[i]))
            add_point(glyph, segments[i].curve.p0, true, exact);
        if (segments[i].kind == PARE_QUADRATIC)
            add_point(glyph, segments[i].handle, false, exact);
    }
    if (!pare_same(last->curve.p3, segments->curve.p0))
        add_point(glyph, last->curve.p3, true, exact);
    return true;
}

pare_status pare_glyph_from_path(const pare_path *path, pare_glyph *glyph, bool *exact)
{
    *exact = true;
    glyph->points.count = 0;
    if (!pare_array_reserve(&glyph->points, 2 * path->segments.count + path->contours.count))
        return PARE_NO_MEMORY;
    for (size_t c = 0; c < path->contours.count; c++) {
        const pare_contour *contour = &path->contours.items[c];
        if (!contour->count)
            add_point(glyph, contour->start, true, exact);
        else if (!add_segments(path->segments.items + contour->first, contour->count, glyph, exact))
            return PARE_UNSUPPORTED;
        glyph->points.items[glyph->points.count - 1].ends_contour = true;
    }
    return PARE_OK;
}
