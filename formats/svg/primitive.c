/* The paths are the "equivalent paths" of SVG 2, chapter 10, without their lines of no length. Selectors are judged by
 * the words in them, for the whole file: a rule that names `circle` keeps every circle, whatever it sets. */
#include "svg/primitive.h"

#include "base/decimal.h"
#include "svg/frame.h"
#include "svg/scene.h"
#include "svg/text.h"

#define SELECTED PARE_OBSERVED "a style rule may depend on its element name or attributes"

/* None of these looks at an element's name or geometry, except through the selectors in its brackets. */
#define NEUTRAL_PSEUDO_CLASSES                                                                                         \
    "root hover active focus focus-visible focus-within target link visited any-link empty first-child last-child "    \
    "only-child nth-child nth-last-child not is where has lang before after"

enum { CORNERS = 4 };

static const struct {
    const char *name;
    const char *attributes[7];
} primitives[PARE_SVG_ELLIPSE + 1] = {
    [PARE_SVG_POLYLINE] = { "polyline", { "points" } },
    [PARE_SVG_POLYGON] = { "polygon", { "points" } },
    [PARE_SVG_RECT] = { "rect", { "x", "y", "width", "height", "rx", "ry" } },
    [PARE_SVG_CIRCLE] = { "circle", { "cx", "cy", "r" } },
    [PARE_SVG_ELLIPSE] = { "ellipse", { "cx", "cy", "rx", "ry" } },
};

/* An ellipse whose quarters may be drawn apart: `inner` is the box of their centres. */
typedef struct {
    pare_box outer, inner;
    pare_point radii;
} rounded_box;

const char *const *pare_svg_primitive_attributes(pare_svg_tag tag)
{
    return primitives[tag].attributes;
}

/* A radius that is absent or `auto` takes the other's value. */
static pare_point read_radii(const pare_svg_element *element, pare_point viewport)
{
    if (element->tag == PARE_SVG_CIRCLE) {
        double radius = pare_svg_length(pare_svg_get(element, "r"), pare_svg_diagonal(viewport), 0);
        return (pare_point){ radius, radius };
    }
    pare_point given = pare_svg_lengths(element, "rx", "ry", viewport, (pare_point){ 0, 0 });
    return pare_svg_lengths(element, "rx", "ry", viewport, (pare_point){ given.y, given.x });
}

bool pare_svg_is_round(const pare_svg_element *element)
{
    if (element->tag != PARE_SVG_RECT)
        return element->tag == PARE_SVG_CIRCLE || element->tag == PARE_SVG_ELLIPSE;
    pare_point radii = read_radii(element, (pare_point){ 1, 1 });
    return radii.x != 0 && radii.y != 0;
}

/* In decimal, so that 0.1 and 0.2 give 0.3. */
static pare_point moved(pare_point from, double sign, pare_point by)
{
    return (pare_point){ pare_decimal_add(from.x, sign * by.x), pare_decimal_add(from.y, sign * by.y) };
}

static bool is_size(pare_point size)
{
    return pare_is_finite(size) && size.x >= 0 && size.y >= 0;
}

/* False if a length is not known, or is a negative size, on which viewers differ. */
static bool read_box(const pare_svg_element *element, pare_point viewport, rounded_box *box)
{
    const pare_point zero = { 0, 0 };
    const char *const *names = primitives[element->tag].attributes;
    pare_point at = pare_svg_lengths(element, names[0], names[1], viewport, zero);
    pare_point radii = read_radii(element, viewport);
    if (!pare_is_finite(at) || !is_size(radii))
        return false;
    if (element->tag != PARE_SVG_RECT) {
        *box = (rounded_box){ { moved(at, -1, radii), moved(at, 1, radii) }, { at, at }, radii };
        return true;
    }
    pare_point size = pare_svg_lengths(element, "width", "height", viewport, zero);
    if (!is_size(size))
        return false;
    box->radii = (pare_point){ pare_min(radii.x, size.x / 2), pare_min(radii.y, size.y / 2) };
    box->outer = (pare_box){ at, moved(at, 1, size) };
    box->inner.low = moved(at, 1, box->radii);
    box->inner.high = moved(box->inner.low, 1, moved(size, -2, box->radii));
    return true;
}

static pare_status draw_box(const rounded_box *box, bool from_top, pare_path *path)
{
    const pare_box outer = box->outer, inner = box->inner;
    /* The ends of each side, clockwise from the top. */
    const pare_point sides[CORNERS][2] = { { { inner.low.x, outer.low.y }, { inner.high.x, outer.low.y } },
                                           { { outer.high.x, inner.low.y }, { outer.high.x, inner.high.y } },
                                           { { inner.high.x, outer.high.y }, { inner.low.x, outer.high.y } },
                                           { { outer.low.x, inner.high.y }, { outer.low.x, inner.low.y } } };
    const pare_arc corner = { box->radii.x, box->radii.y, 0, false, true };
    int first = from_top ? 0 : 1;
    pare_status status = pare_path_move_to(path, sides[first][0]);
    for (int i = first; i < first + CORNERS && status == PARE_OK; i++) {
        const pare_point *side = sides[i % CORNERS];
        if (!pare_same(side[0], side[1]))
            status = pare_path_line_to(path, side[1]);
        if (status == PARE_OK)
            status = pare_path_arc_to(path, corner, sides[(i + 1) % CORNERS][0]);
    }
    return status == PARE_OK ? pare_path_close(path) : status;
}

static pare_status draw_rectangle(pare_box box, pare_path *path)
{
    const pare_point corners[] = { { box.high.x, box.low.y }, box.high, { box.low.x, box.high.y } };
    pare_status status = pare_path_move_to(path, box.low);
    for (size_t i = 0; i < PARE_COUNT(corners) && status == PARE_OK; i++)
        status = pare_path_line_to(path, corners[i]);
    return status == PARE_OK ? pare_path_close(path) : status;
}

static pare_status draw_line(const pare_svg_element *element, pare_point viewport, pare_path *path)
{
    pare_point from = pare_svg_lengths(element, "x1", "y1", viewport, (pare_point){ 0, 0 });
    pare_point to = pare_svg_lengths(element, "x2", "y2", viewport, (pare_point){ 0, 0 });
    pare_status status = pare_is_finite(from) && pare_is_finite(to) ? pare_path_move_to(path, from) : PARE_BAD_INPUT;
    return status == PARE_OK ? pare_path_line_to(path, to) : status;
}

/* One without an area draws nothing, not even its stroke. */
static pare_status draw_element(const pare_svg_element *element, pare_point viewport, pare_path *path)
{
    rounded_box box;
    if (element->tag == PARE_SVG_LINE)
        return draw_line(element, viewport, path);
    if (!read_box(element, viewport, &box))
        return PARE_BAD_INPUT;
    if (box.radii.x > 0 && box.radii.y > 0)
        return draw_box(&box, element->tag == PARE_SVG_RECT, path);
    return box.outer.high.x > box.outer.low.x && box.outer.high.y > box.outer.low.y ? draw_rectangle(box.outer, path)
                                                                                    : PARE_OK;
}

/* Only the root's viewport is sure: an element that is reached by reference may be drawn in several. */
static pare_point viewport_of(const pare_svg_element *element, pare_point page)
{
    const pare_svg_element *above = element->parent;
    while (above->parent && (above->tag == PARE_SVG_OTHER || above->tag == PARE_SVG_DEFS))
        above = above->parent;
    return above->parent || above->reshaped || element->cloned ? (pare_point){ NAN, NAN } : page;
}

static bool holds_shapes(const pare_svg_element *element)
{
    for (const pare_svg_element *child = element->first_child; child; child = child->next)
        if (child->shape || holds_shapes(child))
            return true;
    return false;
}

const char *pare_svg_reason_to_keep_name(const pare_svg_tree *tree, const pare_svg_element *element)
{
    if (element->tag != PARE_SVG_LINE && tree->name_matters[element->tag])
        return tree->name_matters[element->tag];
    return element->reshaped            ? PARE_DYNAMIC "a style or an animation sets its geometry"
           : pare_svg_get(element, "d") ? "it has a stray d attribute"
           : holds_shapes(element)      ? "it holds other shapes"
                                        : NULL;
}

void pare_svg_outline_primitive(pare_svg_tree *tree, pare_svg_element *element, pare_point page)
{
    pare_shape *shape = element->shape;
    pare_svg_skip(shape, pare_svg_reason_to_keep_name(tree, element));
    pare_status status = draw_element(element, viewport_of(element, page), &shape->path);
    if (status == PARE_OK)
        return;
    tree->out_of_memory |= status == PARE_NO_MEMORY;
    element->reshaped = true; /* so that its box counts as unknown */
    pare_path_clear(&shape->path);
    pare_svg_skip(shape, PARE_UNKNOWN_PAINT "its size or position is not known");
}

static bool is_word(const char *text, size_t length, const char *word)
{
    return pare_svg_after(text, word) == text + length;
}

static void note_all(pare_svg_tree *tree, const char *reason)
{
    for (int tag = PARE_SVG_POLYLINE; tag <= PARE_SVG_ELLIPSE; tag++)
        pare_svg_give_reason(&tree->name_matters[tag], reason);
}

void pare_svg_note_element_name(pare_svg_tree *tree, const char *name, size_t length, const char *reason)
{
    for (int tag = PARE_SVG_POLYLINE; tag <= PARE_SVG_ELLIPSE; tag++)
        if (is_word(name, length, "path") || is_word(name, length, primitives[tag].name))
            pare_svg_give_reason(&tree->name_matters[tag], reason);
}

static void note_attribute_name(pare_svg_tree *tree, const char *name, size_t length)
{
    for (int tag = PARE_SVG_POLYLINE; tag <= PARE_SVG_ELLIPSE; tag++)
        for (const char *const *known = primitives[tag].attributes; *known; known++)
            if (is_word(name, length, "d") || is_word(name, length, *known))
                pare_svg_give_reason(&tree->name_matters[tag], SELECTED);
}

void pare_svg_note_selectors(pare_svg_tree *tree, const char *text, const char *end)
{
    if (memchr(text, '\\', (size_t)(end - text)))
        note_all(tree, SELECTED);
    bool in_brackets = false, in_value = false;
    for (char before = 0, quote = 0; text < end; before = text[-1]) {
        size_t length = (size_t)(pare_svg_skip_name(text) - text);
        if (quote) {
            quote = *text == quote ? '\0' : quote;
        } else if (*text == '"' || *text == '\'') {
            quote = *text;
        } else if (!length) {
            in_brackets = *text == '[' || (in_brackets && *text != ']');
            in_value = in_brackets && (in_value || *text == '=');
        } else if (in_brackets) {
            if (!in_value)
                note_attribute_name(tree, text, length);
        } else if (before == ':') {
            if (!pare_svg_has_word(NEUTRAL_PSEUDO_CLASSES, text, length))
                note_all(tree, SELECTED);
        } else if (before != '.' && before != '#') {
            pare_svg_note_element_name(tree, text, length, SELECTED);
        }
        text += length ? length : 1;
    }
}
