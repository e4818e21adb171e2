#include "svg/property.h"

#include "svg/text.h"

#define SETS(property) PARE_SVG_BIT(PARE_SVG_##property)

enum { COPY_STEPS = 100 }; /* high, since a copy takes memory that lasts */

static const pare_svg_property_name names[] = {
    { "fill", SETS(FILL), true, true },
    { "fill-rule", SETS(FILL_RULE), true, true },
    { "clip-rule", SETS(CLIP_RULE), true, true },
    { "fill-opacity", SETS(FILL_OPACITY), true, true },
    { "stroke-opacity", SETS(STROKE_OPACITY), true, true },
    { "opacity", SETS(OPACITY), true, true },
    { "overflow", SETS(OVERFLOW), true, true },
    { "visibility", SETS(VISIBILITY), true, true },
    { "display", SETS(DISPLAY), true, true },
    { "stroke", SETS(STROKE), true, true },
    { "stroke-width", SETS(STROKE_WIDTH), true, true },
    { "stroke-linecap", SETS(LINE_CAP), true, true },
    { "stroke-linejoin", SETS(LINE_JOIN), true, true },
    { "stroke-miterlimit", SETS(MITER_LIMIT), true, true },
    { "stroke-dasharray", SETS(DASHES), true, true },
    { "stroke-dashoffset", SETS(DASH_OFFSET), true, true },
    { "marker", SETS(MARKER_START) | SETS(MARKER_MID) | SETS(MARKER_END), false, true },
    { "marker-start", SETS(MARKER_START), true, true },
    { "marker-mid", SETS(MARKER_MID), true, true },
    { "marker-end", SETS(MARKER_END), true, true },
    { "vector-effect", SETS(VECTOR_EFFECT), true, true },
    { "transform", SETS(TRANSFORM), true, true },
    { "-webkit-transform", SETS(TRANSFORM), false, false },
    { "transform-origin", SETS(TRANSFORM_ORIGIN), true, true },
    { "transform-box", SETS(TRANSFORM_BOX), false, true },
    { "scale", SETS(SCALE), false, false },
    { "zoom", SETS(SCALE), false, false },
    { "rotate", SETS(RIGID_MOTION), false, false },
    { "translate", SETS(RIGID_MOTION), false, false },
    { "offset", SETS(RIGID_MOTION), false, false },
    { "offset-path", SETS(RIGID_MOTION), false, false },
    { "clip-path", SETS(CLIPPED_BY), true, true },
    { "-webkit-clip-path", SETS(CLIPPED_BY), false, false },
    { "mask", SETS(MASKED_BY), true, true },
    { "mask-image", SETS(MASKED_BY), false, false },
    { "filter", SETS(FILTERED_BY), true, true },
    { "d", SETS(OUTLINE), false, true },
    { "x", SETS(LAYOUT), false, false },
    { "y", SETS(LAYOUT), false, false },
    { "cx", SETS(LAYOUT), false, false },
    { "cy", SETS(LAYOUT), false, false },
    { "r", SETS(LAYOUT), false, false },
    { "rx", SETS(LAYOUT), false, false },
    { "ry", SETS(LAYOUT), false, false },
    { "width", SETS(LAYOUT), false, false },
    { "height", SETS(LAYOUT), false, false },
    { "animation", SETS(KEYFRAMES), false, true },
    { "animation-name", SETS(KEYFRAMES), false, true },
    { "-webkit-animation", SETS(KEYFRAMES), false, false },
    { "-webkit-animation-name", SETS(KEYFRAMES), false, false },
    { "all", PARE_SVG_BIT(PARE_SVG_PROPERTY_COUNT) - 1, false, false },
};

const pare_svg_property_name *pare_svg_find_property(const char *name)
{
    int first = pare_svg_lower(name[0]);
    for (size_t i = 0; i < PARE_COUNT(names); i++)
        if (names[i].name[0] == first && pare_svg_is(name, names[i].name))
            return &names[i];
    return NULL;
}

const pare_svg_value *pare_svg_initial_value(pare_svg_property property)
{
    static const pare_svg_value none = { "none", NULL };
    static const pare_svg_value others[PARE_SVG_PROPERTY_COUNT] = {
        [PARE_SVG_FILL] = { "black", NULL },           [PARE_SVG_DISPLAY] = { "inline", NULL },
        [PARE_SVG_STROKE_WIDTH] = { "1", NULL },       [PARE_SVG_LINE_CAP] = { "butt", NULL },
        [PARE_SVG_LINE_JOIN] = { "miter", NULL },      [PARE_SVG_MITER_LIMIT] = { "4", NULL },
        [PARE_SVG_TRANSFORM_ORIGIN] = { "0 0", NULL }, [PARE_SVG_TRANSFORM_BOX] = { "view-box", NULL },
        [PARE_SVG_DASH_OFFSET] = { "0", NULL },
    };
    return others[property].text ? &others[property] : &none;
}

pare_svg_style pare_svg_initial_style(void)
{
    pare_svg_style style;
    for (int p = 0; p < PARE_SVG_PROPERTY_COUNT; p++)
        style.of[p] = pare_svg_initial_value(p);
    return style;
}

static const pare_svg_value *joined(pare_svg_tree *tree, const pare_svg_value *own, const pare_svg_value *inherited)
{
    const pare_svg_value *all = inherited, **link = &all;
    for (; own && pare_svg_spend(tree, COPY_STEPS); own = own->next) {
        pare_svg_value *copy = pare_svg_allocate(tree, sizeof *copy);
        if (!copy)
            break;
        *copy = (pare_svg_value){ own->text, inherited };
        *link = copy;
        link = &copy->next;
    }
    return all;
}

void pare_svg_inherit(pare_svg_tree *tree, const pare_svg_element *element, pare_svg_style *style)
{
    for (int p = 0; p < PARE_SVG_PROPERTY_COUNT; p++) {
        uint32_t bit = PARE_SVG_BIT(p);
        if (element->specified & bit)
            style->of[p] =
                element->inherits & bit ? joined(tree, element->values[p], style->of[p]) : element->values[p];
        else if (!(PARE_SVG_INHERITED & bit))
            style->of[p] = pare_svg_initial_value(p);
    }
}

pare_svg_style pare_svg_style_in_place(pare_svg_tree *tree, const pare_svg_element *element)
{
    if (!element || !pare_svg_spend(tree, PARE_SVG_PROPERTY_COUNT))
        return pare_svg_initial_style();
    pare_svg_style style = pare_svg_style_in_place(tree, element->parent);
    pare_svg_inherit(tree, element, &style);
    return style;
}

bool pare_svg_may_be_other_than(const pare_svg_value *values, const char *keyword)
{
    for (; values; values = values->next)
        if (!pare_svg_is(values->text, keyword))
            return true;
    return false;
}
