/* SMIL animation. Every value that is named may hold at some time; an animation never goes beyond them unless it adds
 * to another value. */
#include "svg/cascade.h"
#include "svg/quantity.h"
#include "svg/text.h"

#define UNKNOWN_VALUE "?"
#define LAYOUT_ATTRIBUTES                                                                                              \
    "x y width height cx cy r rx ry x1 y1 x2 y2 preserveAspectRatio markerWidth markerHeight markerUnits "             \
    "patternTransform patternUnits patternContentUnits maskContentUnits clipPathUnits gradientUnits"

static const char *const value_attributes[] = { "from", "to", "values" };

static void add_values(pare_svg_tree *tree, const pare_svg_element *animation, pare_svg_element *target,
                       uint32_t properties)
{
    if (pare_svg_get(animation, "by") || pare_svg_is(pare_svg_get(animation, "additive"), "sum") ||
        pare_svg_is(pare_svg_get(animation, "accumulate"), "sum"))
        pare_svg_add_possible_value(tree, target, properties, UNKNOWN_VALUE);
    for (size_t i = 0; i < PARE_COUNT(value_attributes); i++) {
        const char *list = pare_svg_get(animation, value_attributes[i]);
        while (list && *(list = pare_svg_skip_space(list))) {
            size_t length = strcspn(list, ";");
            const char *value = pare_svg_copy(tree, list, length);
            if (value)
                pare_svg_add_possible_value(tree, target, properties, value);
            list += length + (list[length] == ';');
        }
    }
}

/* At least 1, since the animation may be off. */
static double stretch_of(const pare_svg_element *animation)
{
    const char *type = pare_svg_get(animation, "type"), *step = pare_svg_get(animation, "by");
    if (!type || pare_svg_is(type, "translate") || pare_svg_is(type, "rotate"))
        return 1;
    if (!pare_svg_is(type, "scale") || pare_svg_is(pare_svg_get(animation, "accumulate"), "sum"))
        return NAN;
    double largest = 1;
    for (size_t i = 0; i < PARE_COUNT(value_attributes); i++) {
        const char *list = pare_svg_get(animation, value_attributes[i]);
        largest = pare_svg_worse(largest, list ? pare_svg_largest_factor(list) : 0);
    }
    return largest + (step ? pare_svg_largest_factor(step) : 0);
}

static void add_stretch(pare_svg_element *target, double stretch)
{
    target->animated_stretch = pare_svg_worse(target->animated_stretch, 1) * stretch;
}

static void apply(pare_svg_tree *tree, const pare_svg_element *animation, pare_svg_element *target)
{
    const char *name = pare_svg_get(animation, "attributeName");
    if (!strcmp(animation->name, "animateMotion"))
        add_stretch(target, 1);
    if (!name)
        return;
    name = pare_svg_skip_space(strchr(name, ':') ? strchr(name, ':') + 1 : name);
    const pare_svg_property_name *property = pare_svg_find_property(name);
    if (pare_svg_is(name, "d") || pare_svg_is(name, "points")) {
        target->reshaped = true;
        pare_svg_give_reason(&target->skip_reason, PARE_DYNAMIC "its geometry is animated");
    } else if (!strcmp(name, "viewBox") && !target->parent) {
        pare_svg_give_reason(&tree->skip_reason, PARE_DYNAMIC "the file's viewBox is animated");
    } else if (!strcmp(name, "viewBox")) {
        add_stretch(target, NAN);
    } else if (pare_svg_among(name, LAYOUT_ATTRIBUTES)) {
        target->reshaped = true;
    } else if (pare_svg_among(name, "class id style") || (!strcmp(name, "href") && target->tag != PARE_SVG_IMAGE)) {
        pare_svg_give_reason(&tree->skip_reason, PARE_DYNAMIC "an animation changes which styles or references apply");
    } else if (property && !strcmp(animation->name, "animateTransform")) {
        add_stretch(target, stretch_of(animation));
    } else if (property) {
        add_values(tree, animation, target, property->properties);
    }
}

void pare_svg_apply_animations(pare_svg_tree *tree)
{
    for (size_t i = 0; i < tree->elements.count; i++) {
        const pare_svg_element *element = tree->elements.items[i];
        if (element->tag != PARE_SVG_ANIMATION)
            continue;
        pare_svg_element *named = pare_svg_href(tree, element);
        apply(tree, element, named ? named : element->parent);
    }
}
