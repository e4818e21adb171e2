/* Builds the tree from the parser's events, and notes what may change the drawing from outside. */
#include "base/error.h"
#include "svg/primitive.h"
#include "svg/text.h"
#include "svg/tree.h"

#define SVG_NAMESPACE "http://www.w3.org/2000/svg"
#define XHTML_NAMESPACE "http://www.w3.org/1999/xhtml"
#define SCRIPTED PARE_DYNAMIC "a script may change it; if none does, give --assume-static"

typedef struct {
    pare_svg_tree *tree;
    pare_svg_element *open, *last_closed;
    bool root_has_namespace;
    pare_buffer style_text;
} builder;

static const struct {
    const char *name;
    pare_svg_tag tag;
} tags[] = {
    { "path", PARE_SVG_PATH },
    { "g", PARE_SVG_OTHER },
    { "polyline", PARE_SVG_POLYLINE },
    { "polygon", PARE_SVG_POLYGON },
    { "rect", PARE_SVG_RECT },
    { "circle", PARE_SVG_CIRCLE },
    { "ellipse", PARE_SVG_ELLIPSE },
    { "line", PARE_SVG_LINE },
    { "image", PARE_SVG_IMAGE },
    { "foreignObject", PARE_SVG_FOREIGN_OBJECT },
    { "text", PARE_SVG_TEXT },
    { "tspan", PARE_SVG_TEXT },
    { "textPath", PARE_SVG_TEXT_PATH },
    { "use", PARE_SVG_USE },
    { "svg", PARE_SVG_SVG },
    { "style", PARE_SVG_STYLE },
    { "animate", PARE_SVG_ANIMATION },
    { "set", PARE_SVG_ANIMATION },
    { "animateColor", PARE_SVG_ANIMATION },
    { "animateTransform", PARE_SVG_ANIMATION },
    { "animateMotion", PARE_SVG_ANIMATION },
    { "mpath", PARE_SVG_MOTION_PATH },
    { "feImage", PARE_SVG_FILTER_IMAGE },
    { "defs", PARE_SVG_DEFS },
    { "symbol", PARE_SVG_SYMBOL },
    { "marker", PARE_SVG_MARKER },
    { "pattern", PARE_SVG_PATTERN },
    { "mask", PARE_SVG_MASK },
    { "clipPath", PARE_SVG_CLIP_PATH },
    { "filter", PARE_SVG_FILTER },
    { "linearGradient", PARE_SVG_GRADIENT },
    { "radialGradient", PARE_SVG_GRADIENT },
    { "font", PARE_SVG_FONT },
};

static void on_outside_entity(void *context)
{
    ((builder *)context)->tree->skip_reason = PARE_DYNAMIC "an outside entity may change it";
}

/* Defaults go by the element's name. */
static void on_attribute_declaration(void *context, const char *element)
{
    pare_svg_note_element_name(((builder *)context)->tree, element, strlen(element),
                               "the DOCTYPE declares attributes by element name");
}

static void on_instruction(void *context, const char *target)
{
    if (pare_svg_equals(target, "xml-stylesheet"))
        pare_svg_note_outside_influence(((builder *)context)->tree, PARE_SVG_OUTSIDE_SHEET);
}

static pare_svg_tag classify(builder *b, const char *name, const char *uri)
{
    bool in_svg = uri ? pare_svg_equals(uri, SVG_NAMESPACE) : !b->root_has_namespace;
    if (!in_svg && !pare_svg_equals(uri, XHTML_NAMESPACE))
        return PARE_SVG_OTHER;
    if (pare_svg_equals(name, "script") || pare_svg_equals(name, "handler"))
        pare_svg_note_outside_influence(b->tree, SCRIPTED);
    if (pare_svg_equals(name, "link"))
        pare_svg_note_outside_influence(b->tree, PARE_SVG_OUTSIDE_SHEET);
    for (size_t i = 0; i < PARE_COUNT(tags); i++)
        if (pare_svg_equals(name, tags[i].name))
            return in_svg || tags[i].tag == PARE_SVG_STYLE ? tags[i].tag : PARE_SVG_OTHER;
    return PARE_SVG_OTHER;
}

static const char *standard_prefix(const char *uri)
{
    if (!uri)
        return "";
    if (!strcmp(uri, "http://www.w3.org/1999/xlink"))
        return "xlink:";
    if (strstr(uri, "sodipodi"))
        return "sodipodi:";
    return strstr(uri, "inkscape") ? "inkscape:" : ":";
}

static bool copy_attribute(builder *b, pare_xml_raw_attribute raw, pare_svg_attribute *attribute)
{
    const char *prefix = standard_prefix(raw.uri);
    char *name = pare_svg_allocate(b->tree, strlen(prefix) + strlen(raw.name) + 1);
    if (!name)
        return false;
    stpcpy(stpcpy(name, prefix), raw.name);
    if (name[0] == 'o' && name[1] == 'n')
        pare_svg_note_outside_influence(b->tree, SCRIPTED);
    attribute->name = name;
    attribute->value = pare_svg_copy(b->tree, raw.value, raw.length);
    return attribute->value != NULL;
}

static bool on_start(void *context, const pare_xml_tag *tag)
{
    builder *b = context;
    pare_svg_element *element = pare_svg_allocate(b->tree, sizeof *element);
    if (!element || !pare_array_push(&b->tree->elements, element))
        return false;
    if (!b->open)
        b->root_has_namespace = tag->uri != NULL;
    *element = (pare_svg_element){
        .name = pare_svg_copy(b->tree, tag->name, strlen(tag->name)),
        .tag = classify(b, tag->name, tag->uri),
        .parent = b->open,
        .previous = b->last_closed,
        .attributes = pare_svg_allocate(b->tree, tag->attribute_count * sizeof *element->attributes),
        .attribute_count = tag->attribute_count,
        .line = tag->line,
        .order = b->tree->elements.count - 1,
        .from_entity = tag->from_entity,
    };
    if (!element->name || !element->attributes)
        return false;
    for (size_t i = 0; i < tag->attribute_count; i++)
        if (!copy_attribute(b, tag->attributes[i], &element->attributes[i]))
            return false;
    if (element->previous)
        element->previous->next = element;
    else if (element->parent)
        element->parent->first_child = element;
    b->open = element;
    b->last_closed = NULL;
    return true;
}

static bool on_text(void *context, const char *text, size_t length)
{
    builder *b = context;
    if (b->open->tag == PARE_SVG_STYLE)
        pare_buffer_append(&b->style_text, text, length);
    return !b->style_text.failed;
}

static bool on_end(void *context)
{
    builder *b = context;
    if (b->open->tag == PARE_SVG_STYLE && b->style_text.size) {
        b->open->text = pare_svg_copy(b->tree, (const char *)b->style_text.bytes, b->style_text.size);
        b->style_text.size = 0;
    }
    b->last_closed = b->open;
    b->open = b->open->parent;
    return !b->tree->out_of_memory;
}

pare_status pare_svg_parse(const pare_xml_text *text, pare_svg_tree *tree, pare_error *error)
{
    static const pare_xml_handlers handlers = { .start = on_start,
                                                .text = on_text,
                                                .end = on_end,
                                                .instruction = on_instruction,
                                                .attribute_declaration = on_attribute_declaration,
                                                .outside_entity = on_outside_entity };
    builder b = { .tree = tree };
    pare_status status = pare_xml_parse(text, &handlers, &b, error);
    pare_buffer_free(&b.style_text);
    if (status != PARE_OK)
        return status;
    const pare_svg_element *root = tree->elements.items[0];
    if (root->tag != PARE_SVG_SVG)
        return pare_fail(error, PARE_UNSUPPORTED, "line %zu: the root element <%s> is not SVG's <svg>", root->line,
                         root->name);
    return pare_svg_index_ids(tree) ? PARE_OK : pare_fail_memory(error);
}
