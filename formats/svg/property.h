/* The style properties that bear on how an outline is seen. */
#ifndef PARE_SVG_PROPERTY_H
#define PARE_SVG_PROPERTY_H

#include "svg/tree.h"

typedef enum {
    PARE_SVG_FILL,
    PARE_SVG_FILL_RULE,
    PARE_SVG_CLIP_RULE,
    PARE_SVG_FILL_OPACITY,
    PARE_SVG_STROKE_OPACITY,
    PARE_SVG_VISIBILITY,
    PARE_SVG_STROKE,
    PARE_SVG_STROKE_WIDTH,
    PARE_SVG_LINE_CAP,
    PARE_SVG_LINE_JOIN,
    PARE_SVG_MITER_LIMIT,
    PARE_SVG_DASHES,
    PARE_SVG_DASH_OFFSET,
    PARE_SVG_MARKER_START,
    PARE_SVG_MARKER_MID,
    PARE_SVG_MARKER_END,
    /* From here on, not inherited. */
    PARE_SVG_VECTOR_EFFECT,
    PARE_SVG_TRANSFORM,
    PARE_SVG_TRANSFORM_ORIGIN,
    PARE_SVG_TRANSFORM_BOX,
    PARE_SVG_SCALE,
    PARE_SVG_RIGID_MOTION, /* any property that only turns or shifts */
    PARE_SVG_CLIPPED_BY,
    PARE_SVG_MASKED_BY,
    PARE_SVG_FILTERED_BY,
    PARE_SVG_OUTLINE, /* `d` */
    PARE_SVG_LAYOUT,  /* any position or size */
    PARE_SVG_KEYFRAMES,
    PARE_SVG_DISPLAY,
    PARE_SVG_OPACITY,
    PARE_SVG_OVERFLOW,
    PARE_SVG_PROPERTY_COUNT
} pare_svg_property;

#define PARE_SVG_BIT(property) ((uint32_t)1 << (property))
#define PARE_SVG_INHERITED (PARE_SVG_BIT(PARE_SVG_VECTOR_EFFECT) - 1)

/* A list of the values that a property may have. The one that holds when nothing moves or is hovered comes first. */
struct pare_svg_value {
    const char *text;
    const pare_svg_value *next;
};

typedef struct {
    const char *name;
    uint32_t properties; /* those that it sets */
    bool is_attribute;   /* also has a presentation attribute */
    bool overrides;      /* every viewer lets it replace other values of those properties */
} pare_svg_property_name;

/* NULL for a name, in any case, that has no bearing on outlines. */
const pare_svg_property_name *pare_svg_find_property(const char *name);

const pare_svg_value *pare_svg_initial_value(pare_svg_property property);

/* Every property of an element as it is drawn. No list is empty. */
typedef struct {
    const pare_svg_value *of[PARE_SVG_PROPERTY_COUNT];
} pare_svg_style;

pare_svg_style pare_svg_initial_style(void);

/* Turns the style of whatever `element` inherits from into its own. */
void pare_svg_inherit(pare_svg_tree *tree, const pare_svg_element *element, pare_svg_style *style);

/* The style of `element`, which may be NULL, where it stands in the file. */
pare_svg_style pare_svg_style_in_place(pare_svg_tree *tree, const pare_svg_element *element);

bool pare_svg_may_be_other_than(const pare_svg_value *values, const char *keyword);

#endif
