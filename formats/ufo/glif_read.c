/* From a .glif file to points and components, and from points to a path. */
#include <string.h>

#include "reason.h"
#include "ufo/glif.h"

const char *const pare_glif_type_names[] = { "offcurve", "move", "line", "curve", "qcurve" };

static pare_status read_point(const pare_xml_tree *xml, const pare_xml_element *element, pare_glif *glif)
{
    const char *type = pare_xml_get(element, "type"), *smooth = pare_xml_get(element, "smooth");
    pare_glif_point point = { .at = { NAN, NAN },
                              .smooth = smooth && !strcmp(smooth, "yes"),
                              .is_addressed = pare_xml_get(element, "name") || pare_xml_get(element, "identifier"),
                              .span = pare_xml_element_span(xml, element) };
    while (type && strcmp(type, pare_glif_type_names[point.type]) != 0)
        if (point.type++ == PARE_GLIF_QCURVE)
            return pare_xml_fail(xml, element, "unknown type of point \"%.40s\"", type);
    pare_status status = pare_xml_read_number(xml, element, "x", &point.at.x);
    if (status == PARE_OK)
        status = pare_xml_read_number(xml, element, "y", &point.at.y);
    if (status != PARE_OK)
        return status;
    if (!pare_array_push(&glif->outline.points, point))
        return pare_fail_memory(xml->error);
    if (glif->outline.contours.items[glif->outline.contours.count - 1].count++ && point.type == PARE_GLIF_MOVE)
        return pare_xml_fail(xml, element, "a move must be the first point of its contour");
    return PARE_OK;
}

static pare_status read_component(const pare_xml_tree *xml, const pare_xml_element *element, pare_glif *glif)
{
    static const char *const names[] = { "xScale", "xyScale", "yxScale", "yScale", "xOffset", "yOffset" };
    double values[] = { 1, 0, 0, 1, 0, 0 };
    const char *base = pare_xml_get(element, "base");
    pare_status status = base ? PARE_OK : pare_xml_fail(xml, element, "<component> has no base");
    for (size_t i = 0; i < PARE_COUNT(names) && status == PARE_OK; i++)
        status = pare_xml_read_number(xml, element, names[i], &values[i]);
    if (status != PARE_OK)
        return status;
    pare_glif_component component = { strdup(base),
                                      { values[0], values[1], values[2], values[3], values[4], values[5] } };
    if (component.base && pare_array_push(&glif->components, component))
        return PARE_OK;
    free(component.base);
    return pare_fail_memory(xml->error);
}

static pare_status read_contour(const pare_xml_tree *xml, const pare_xml_element *element, pare_glif *glif)
{
    if (!pare_array_push(&glif->outline.contours,
                         (pare_glif_contour){ glif->outline.points.count, 0, pare_xml_element_span(xml, element) }))
        return pare_fail_memory(xml->error);
    pare_status status = PARE_OK;
    for (element = pare_xml_child(element, "point"); element && status == PARE_OK; element = pare_xml_next(element))
        status = read_point(xml, element, glif);
    return status;
}

static pare_status read_outline(const pare_xml_tree *xml, pare_glif *glif)
{
    const pare_xml_element *outline = pare_xml_child(xml->root, "outline"), *element;
    pare_status status = PARE_OK;
    if (pare_xml_next(outline))
        return pare_xml_fail(xml, pare_xml_next(outline), "the glyph has a second <outline>");
    for (element = pare_xml_child(outline, "component"); element && status == PARE_OK; element = pare_xml_next(element))
        status = read_component(xml, element, glif);
    for (element = pare_xml_child(outline, "contour"); element && status == PARE_OK; element = pare_xml_next(element))
        status = read_contour(xml, element, glif);
    return status;
}

static bool handles_fit(const pare_glif_point *points, size_t count)
{
    size_t handles = 0;
    while (handles < count && points[count - 1 - handles].type == PARE_GLIF_HANDLE)
        handles++;
    for (size_t i = 0; i < count; i++) {
        pare_glif_type type = points[i].type;
        if (type != PARE_GLIF_HANDLE && type != PARE_GLIF_QCURVE && handles > (type == PARE_GLIF_CURVE ? 2u : 0u))
            return false;
        handles = type == PARE_GLIF_HANDLE ? handles + 1 : 0;
    }
    return true;
}

/* False when memory runs out. */
static bool review_contours(pare_glif *glif, double format)
{
    pare_glif_outline *outline = &glif->outline;
    size_t kept = 0;
    for (size_t c = 0; c < outline->contours.count; c++) {
        pare_glif_contour contour = outline->contours.items[c];
        if (!contour.count)
            continue;
        const pare_glif_point *points = outline->points.items + contour.first;
        if (contour.count == 1) {
            bool is_anchor = points->is_addressed || (format == 1 && points->type == PARE_GLIF_MOVE);
            if (!is_anchor && !pare_array_push(&outline->strays, contour))
                return false;
            continue;
        }
        outline->contours.items[kept++] = contour;
        if (!handles_fit(points, contour.count))
            glif->skip_reason = PARE_DAMAGED "it has off-curve points that no segment can take";
        for (size_t i = 0; i < contour.count; i++)
            glif->has_fractions |= points[i].at.x != floor(points[i].at.x) || points[i].at.y != floor(points[i].at.y);
    }
    outline->contours.count = kept;
    return true;
}

pare_status pare_glif_read(pare_glif *glif, pare_error *error)
{
    pare_xml_tree xml;
    double format = 1;
    pare_status status = pare_xml_tree_parse(&xml, glif->path, glif->bytes.bytes, glif->bytes.size, "glyph", error);
    if (status == PARE_OK)
        status = pare_xml_read_number(&xml, xml.root, "format", &format);
    if (status == PARE_OK)
        status = read_outline(&xml, glif);
    if (status == PARE_OK && !(pare_glif_read_lib(&xml, glif) && review_contours(glif, format)))
        status = pare_fail_memory(error);
    if (status != PARE_OK)
        pare_glif_outline_free(&glif->outline);
    if (format != 1 && format != 2)
        glif->skip_reason = "its file is of a format other than 1 and 2";
    if (pare_xml_mentions(&xml.text, "<!ENTITY") || pare_xml_mentions(&xml.text, "<!ATTLIST"))
        glif->skip_reason = "its DOCTYPE may supply points or attributes";
    pare_xml_tree_free(&xml);
    return status;
}

void pare_glif_outline_free(pare_glif_outline *outline)
{
    free(outline->points.items);
    free(outline->contours.items);
    free(outline->strays.items);
    *outline = (pare_glif_outline){ 0 };
}

void pare_glif_free(pare_glif *glif)
{
    for (size_t i = 0; i < glif->components.count; i++)
        free(glif->components.items[i].base);
    free(glif->components.items);
    for (size_t i = 0; i < glif->fitted.count; i++)
        free(glif->fitted.items[i]);
    free((void *)glif->fitted.items);
    free(glif->hints.items);
    free(glif->references.items);
    free(glif->name);
    free(glif->path);
    pare_glif_outline_free(&glif->outline);
    pare_buffer_free(&glif->bytes);
}

bool pare_glifs_agree(const pare_glif *a, const pare_glif *b)
{
    bool agree = a->outline.contours.count == b->outline.contours.count && a->components.count == b->components.count;
    for (size_t i = 0; i < a->components.count && agree; i++)
        agree = !strcmp(a->components.items[i].base, b->components.items[i].base);
    for (size_t c = 0; c < a->outline.contours.count && agree; c++) {
        pare_glif_contour first = a->outline.contours.items[c], second = b->outline.contours.items[c];
        agree = first.count == second.count;
        for (size_t i = 0; i < first.count && agree; i++)
            agree = a->outline.points.items[first.first + i].type == b->outline.points.items[second.first + i].type;
    }
    return agree;
}

static pare_point node_beside(const pare_glif_point *handle, const pare_glif_point *neighbour)
{
    return neighbour->type != PARE_GLIF_HANDLE ? neighbour->at : pare_scale(pare_add(handle->at, neighbour->at), 0.5);
}

/* Makes the segment that leaves the point at `index`, or the node implied after it. Returns how many points on the
 * next one leaves. */
static size_t make_segment(const pare_glif_point *points, size_t count, size_t index, pare_segment *segment)
{
    const pare_glif_point *from = &points[index % count], *first = &points[(index + 1) % count],
                          *second = &points[(index + 2) % count], *third = &points[(index + 3) % count];
    bool from_node = from->type != PARE_GLIF_HANDLE;
    bool is_cubic = from_node && first->type == PARE_GLIF_HANDLE && second->type == PARE_GLIF_HANDLE &&
                    third->type == PARE_GLIF_CURVE;
    bool is_locked = first->is_addressed || (is_cubic && second->is_addressed);
    size_t used = is_cubic ? 3 : 1;
    if (first->type != PARE_GLIF_HANDLE) {
        *segment = pare_segment_line(from->at, first->at);
        is_locked =
            pare_same(from->at, first->at) && (from->is_addressed || first->is_addressed); /* or the two would merge */
    } else if (is_cubic) {
        *segment = pare_segment_cubic((pare_cubic){ from->at, first->at, second->at, third->at });
    } else {
        *segment = pare_segment_quadratic(node_beside(first, from), first->at, node_beside(first, second));
        used += second->type != PARE_GLIF_HANDLE;
    }
    is_locked |= from->locks_next;
    segment->flags = (is_locked ? PARE_SEGMENT_LOCKED : 0) | (from_node && from->is_addressed ? PARE_START_PINNED : 0);
    return used;
}

static bool add_contour(const pare_glif_point *points, size_t count, pare_path *path)
{
    bool closed = points->type != PARE_GLIF_MOVE;
    size_t start = 0, first = path->segments.count;
    while (start < count && points[start].type == PARE_GLIF_HANDLE)
        start++;
    start = start < count ? start : count - 1;
    if (!pare_array_reserve(&path->segments, first + count))
        return false;
    for (size_t i = start; i < start + count - !closed;)
        i += make_segment(points, count, i, &path->segments.items[path->segments.count++]);
    return pare_array_push(&path->contours, (pare_contour){ first, path->segments.count - first,
                                                            path->segments.items[first].curve.p0, closed });
}

pare_status pare_glif_to_path(const pare_glif_outline *outline, pare_path *path)
{
    for (size_t c = 0; c < outline->contours.count; c++)
        if (!add_contour(outline->points.items + outline->contours.items[c].first, outline->contours.items[c].count,
                         path))
            return PARE_NO_MEMORY;
    return PARE_OK;
}
