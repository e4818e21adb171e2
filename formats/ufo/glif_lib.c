/* What the lib of a glyph says about its points. docs/ufo.md has the table of keys. */
#include <string.h>

#include "reason.h"
#include "ufo/glif.h"

#define GLYPHS_KEY(name) "com.schriftgestaltung." name
#define NODE_DATA_PREFIX GLYPHS_KEY("Glyphs.nodeUserData.")
#define DIGITS "0123456789"

static const char unknown_point[] = PARE_POINT_NUMBERS "its lib names a point by a number that cannot be followed";

typedef struct {
    const pare_xml_tree *xml;
    pare_glif *glif;
    const char *shape_order; /* a P for each path and a C for each component, or "" */
} reader;

/* What Glyphs attaches to a node. */
typedef enum { HINT, CORNER, ON_SEGMENT, BRUSH } attachment;

static bool is_stored_hint(const char *key)
{
    static const char *const keys[] = { "public.postscript.hints",
                                        "public.truetype.instructions",
                                        "com.adobe.type.autohint",
                                        "com.adobe.type.autohint.v2",
                                        "org.robofab.postScriptHintData",
                                        "com.fontlab.ttprogram",
                                        "com.robofont.robohint.assembly",
                                        "com.daltonmaag.vttLib.tsi1.glyphProgram",
                                        "com.daltonmaag.vttLib.tsi3.glyphProgram" };
    for (size_t i = 0; i < PARE_COUNT(keys); i++)
        if (!strcmp(key, keys[i]))
            return true;
    return false;
}

/* Where a part of an element's text is. Empty unless the file spells the whole text out as it reads. */
static pare_xml_span span_of(const reader *r, const pare_xml_element *element, const char *part, size_t length)
{
    size_t start = element->name_end + 1;
    if (!element->name_end ||
        !pare_xml_span_is(&r->xml->text, (pare_xml_span){ start, start + strlen(element->text) }, element->text))
        return (pare_xml_span){ 0, 0 };
    start += (size_t)(part - element->text);
    return (pare_xml_span){ start, start + length };
}

static bool is_index(double number, size_t count)
{
    return number >= 0 && number < (double)count && number == floor(number);
}

/* Hints count paths and components together, if their order is recorded. */
static double path_of_shape(const char *order, double shape)
{
    if (!*order)
        return shape;
    if (!is_index(shape, strlen(order)) || order[(size_t)shape] != 'P')
        return NAN;
    size_t paths = 0;
    for (size_t i = 0; i < (size_t)shape; i++)
        paths += order[i] == 'P';
    return (double)paths;
}

/* A corner is aimed along the curves on both sides of its node, and a cap spans the segment that follows. In an open
 * contour, tools differ on whether the number means this node or the next. */
static void keep_surroundings(pare_glif_point *points, size_t count, size_t index, attachment kind)
{
    pare_glif_point *before = &points[(index + count - 1) % count], *after = &points[(index + 1) % count];
    before->is_addressed |= before->type == PARE_GLIF_HANDLE;
    after->is_addressed |= after->type == PARE_GLIF_HANDLE;
    points[index].locks_next |= kind == ON_SEGMENT || points->type == PARE_GLIF_MOVE;
}

static bool add_reference(const reader *r, double path, double node, pare_xml_span digits, attachment kind)
{
    pare_glif *glif = r->glif;
    if (!digits.end || !is_index(path, glif->outline.contours.count) ||
        !is_index(node, glif->outline.contours.items[(size_t)path].count)) {
        glif->hold_reason = unknown_point;
        return true;
    }
    pare_glif_contour contour = glif->outline.contours.items[(size_t)path];
    pare_glif_point *points = glif->outline.points.items + contour.first;
    size_t index = ((size_t)node + (points->type != PARE_GLIF_MOVE)) % contour.count;
    points[index].is_addressed = true;
    if (kind != HINT)
        keep_surroundings(points, contour.count, index, kind);
    return pare_array_push(&glif->references, (pare_glif_reference){ contour.first + index, digits });
}

/* `text` is the end of the element's text, as in "0.2" or "0, 2}". */
static bool read_written_pair(const reader *r, const pare_xml_element *element, const char *text, const char *order,
                              attachment kind)
{
    const char *gap = text + strspn(text, DIGITS), *node = gap + strspn(gap, "., ");
    size_t length = strspn(node, DIGITS);
    bool is_pair = gap > text && length && !node[length + strspn(node + length, " }")];
    pare_xml_span digits = is_pair ? span_of(r, element, node, length) : (pare_xml_span){ 0, 0 };
    return add_reference(r, path_of_shape(order, (double)strtoul(text, NULL, 10)), (double)strtoul(node, NULL, 10),
                         digits, kind);
}

/* Words such as "up" and "lsb" name no node, nor does a negative path. Three or four numbers name an inflection, a
 * crossing or a node of a component. */
static bool read_index_path(const reader *r, const pare_xml_element *value, attachment kind)
{
    const char *text = pare_xml_content(value);
    if (*text == '{' && text[1] != '-')
        return read_written_pair(r, value, text + 1, r->shape_order, kind);
    const pare_xml_element *node = pare_plist_item(value, 1);
    double shape = pare_plist_number(pare_plist_item(value, 0), -1);
    if (shape < 0)
        return true;
    pare_xml_span digits = { 0, 0 };
    if (node && node->text && !node->next)
        digits = span_of(r, node, node->text, strlen(node->text));
    return add_reference(r, path_of_shape(r->shape_order, shape), pare_plist_number(node, NAN), digits, kind);
}

static attachment attachment_of(const pare_xml_element *hint)
{
    static const struct {
        const char *name, *capitals, *code;
        attachment kind;
    } kinds[] = { { "Corner", "CORNER", "16", CORNER },
                  { "Cap", "CAP", "17", ON_SEGMENT },
                  { "Brush", "BRUSH", "18", BRUSH },
                  { "Segment", "SEGMENT", "19", ON_SEGMENT } };
    const char *type = pare_xml_content(pare_plist_value(hint, "type"));
    for (size_t i = 0; i < PARE_COUNT(kinds); i++)
        if (!strcmp(type, kinds[i].name) || !strcmp(type, kinds[i].capitals) || !strcmp(type, kinds[i].code))
            return kinds[i].kind;
    return strncmp(pare_xml_content(pare_plist_value(hint, "name")), "_corner", strlen("_corner")) ? HINT : CORNER;
}

static bool add_fitted(pare_glif *glif, const pare_xml_element *name)
{
    if (!name || !name->text)
        return true;
    char *copy = strdup(name->text);
    if (copy && pare_array_push(&glif->fitted, copy))
        return true;
    free(copy);
    return false;
}

static bool read_hint(const reader *r, const pare_xml_element *hint)
{
    attachment kind = attachment_of(hint);
    if (kind == BRUSH)
        r->glif->skip_reason = PARE_OBSERVED "a brush runs along one of its contours";
    for (const pare_xml_element *key = pare_xml_child(hint, "key"); key; key = pare_xml_next(key)) {
        const char *name = pare_xml_content(key);
        bool names_node =
            !strcmp(name, "origin") || !strcmp(name, "target") || !strncmp(name, "other", strlen("other"));
        if (names_node && !read_index_path(r, key->next, kind))
            return false;
    }
    return kind == HINT || add_fitted(r->glif, pare_plist_value(hint, "name"));
}

static bool read_entry(const reader *r, const pare_xml_element *key)
{
    pare_glif *glif = r->glif;
    const char *name = pare_xml_content(key);
    const pare_xml_element *item = pare_plist_item(key->next, 0);
    if (is_stored_hint(name))
        return pare_array_push(&glif->hints, pare_plist_entry_span(r->xml, key));
    if (!strncmp(name, NODE_DATA_PREFIX, strlen(NODE_DATA_PREFIX)))
        return read_written_pair(r, key, name + strlen(NODE_DATA_PREFIX), "", HINT);
    for (; item && !strcmp(name, GLYPHS_KEY("hints")); item = item->next)
        if (!read_hint(r, item))
            return false;
    for (; item && !strcmp(name, "com.black-foundry.variable-components"); item = item->next)
        if (!add_fitted(glif, pare_plist_value(item, "base")))
            return false;
    if (!strcmp(name, GLYPHS_KEY("smartComponentAxes")) || !strcmp(name, "com.black-foundry.glyph-designspace"))
        glif->skip_reason = PARE_INCOMPATIBLE "it has masters of its own in other layers";
    glif->has_colour_layers |= !strcmp(name, PARE_COLOUR_MAPPING_KEY);
    return true;
}

bool pare_glif_read_lib(const pare_xml_tree *xml, pare_glif *glif)
{
    const pare_xml_element *lib = pare_xml_child(pare_xml_child(xml->root, "lib"), "dict");
    reader r = { xml, glif, pare_xml_content(pare_plist_value(lib, GLYPHS_KEY("Glyphs.shapeOrder"))) };
    for (const pare_xml_element *key = pare_xml_child(lib, "key"); key; key = pare_xml_next(key))
        if (!read_entry(&r, key))
            return false;
    glif->numbers_contours = glif->references.count || *r.shape_order || pare_plist_value(lib, "public.objectLibs");
    return true;
}
