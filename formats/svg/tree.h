/* The elements of an SVG file, with entities expanded and default attributes filled in. All text is UTF-8. */
#ifndef PARE_SVG_TREE_H
#define PARE_SVG_TREE_H

#include <stdint.h>

#include "format.h"
#include "xml/arena.h"
#include "xml/parser.h"

#define PARE_SVG_MAX_DEPTH PARE_XML_MAX_DEPTH /* of elements and references together */
#define PARE_SVG_OUTSIDE_SHEET PARE_DYNAMIC "an outside style sheet may restyle it; if none does, give --assume-static"

typedef enum {
    PARE_SVG_OTHER,
    PARE_SVG_PATH,
    PARE_SVG_POLYLINE,
    PARE_SVG_POLYGON,
    PARE_SVG_RECT,
    PARE_SVG_CIRCLE,
    PARE_SVG_ELLIPSE,
    PARE_SVG_LINE,
    PARE_SVG_IMAGE,
    PARE_SVG_FOREIGN_OBJECT,
    PARE_SVG_TEXT, /* also tspan */
    PARE_SVG_TEXT_PATH,
    PARE_SVG_USE,
    PARE_SVG_SVG,
    PARE_SVG_STYLE,
    PARE_SVG_ANIMATION,
    PARE_SVG_MOTION_PATH,
    PARE_SVG_FILTER_IMAGE,
    /* From here on, not drawn where they stand. */
    PARE_SVG_DEFS,
    PARE_SVG_SYMBOL,
    PARE_SVG_MARKER,
    PARE_SVG_PATTERN,
    PARE_SVG_MASK,
    PARE_SVG_CLIP_PATH,
    PARE_SVG_FILTER,
    PARE_SVG_GRADIENT,
    PARE_SVG_FONT
} pare_svg_tag;

typedef struct {
    const char *name; /* with "xlink:", "inkscape:" or "sodipodi:" for those namespaces, and ":" for any other */
    const char *value;
} pare_svg_attribute;

typedef struct pare_svg_element pare_svg_element;
typedef struct pare_svg_value pare_svg_value;
typedef struct pare_svg_context pare_svg_context;

struct pare_svg_element {
    const char *name; /* without its prefix */
    pare_svg_tag tag;
    pare_svg_element *parent, *first_child, *previous, *next;
    pare_svg_attribute *attributes;
    size_t attribute_count;
    const char *layer;  /* the label of an Inkscape layer; it lasts as long as the document */
    char *text;         /* of a style element */
    size_t line, order; /* the second is its index among the elements */
    bool from_entity;
    pare_shape *shape; /* of a path, polyline or polygon, or of another basic shape if those are asked for */

    /* Set by the cascade. The masks have a bit for each property. */
    const pare_svg_value **values; /* for each specified property, those that may apply */
    uint32_t specified, inherits;  /* has values of its own; may take its parent's as well */
    uint32_t inherits_at_rest;     /* takes its parent's when nothing moves or is hovered */
    bool cloned;                   /* is, or is inside, the target of a `use` */
    bool reshaped;                 /* animation or CSS sets its position, size or outline */
    double animated_stretch;       /* the most that animation adds to its transform; 0 if there is none */
    const char *skip_reason;       /* for everything that it draws */

    /* Set while following references. */
    bool drawn, being_drawn;
    bool box_in_use;             /* something is laid out by a bounding box that this shape is part of */
    double default_tolerance;    /* of a shape in an icon, in its own coordinates; or 0 */
    bool stroke_in_box;          /* the paint of its stroke is laid out by its box */
    pare_box *box;               /* of a shape, once measured */
    pare_svg_context *last_seen; /* how it was last drawn through a reference */
};

typedef struct {
    const char *id;
    pare_svg_element *element;
} pare_svg_id;

/* A zeroed tree is empty. */
typedef struct {
    PARE_ARRAY(pare_svg_element *) elements; /* in document order */
    PARE_ARRAY(pare_svg_id) ids;             /* sorted */
    const char *skip_reason;                 /* for every shape */
    bool is_static;                          /* the user says that scripts and outside style sheets do not bear on it */
    bool easing_overshoots;                  /* an animation may go beyond its stated values */
    bool has_indirect_urls;                  /* a CSS variable, or a property that is not followed, names an element */
    int64_t steps_left;                      /* for styles and references, whose work can outgrow the file */
    bool has_doubtful_rules;                 /* a rule that may not be in force bears on an element */
    bool out_of_memory;

    const char *name_matters[PARE_SVG_ELLIPSE + 1]; /* by tag: why such an element cannot become a path */

    pare_arena memory;
} pare_svg_tree;

/* Fills a tree that is empty but for `is_static`. Its first element is then an `svg`. Release it after any result. */
pare_status pare_svg_parse(const pare_xml_text *text, pare_svg_tree *tree, pare_error *error);
void pare_svg_tree_free(pare_svg_tree *tree);

/* Memory that lasts as long as the tree. On failure they set `out_of_memory` and return NULL. */
void *pare_svg_allocate(pare_svg_tree *tree, size_t size);
char *pare_svg_copy(pare_svg_tree *tree, const char *text, size_t length);

/* False once the steps have run out. */
static inline bool pare_svg_spend(pare_svg_tree *tree, size_t steps)
{
    tree->steps_left -= (int64_t)steps;
    return tree->steps_left >= 0;
}

/* The first reason stays; NULL is none. */
static inline void pare_svg_give_reason(const char **kept, const char *reason)
{
    if (!*kept)
        *kept = reason;
}

/* For a script or an outside style sheet. */
static inline void pare_svg_note_outside_influence(pare_svg_tree *tree, const char *reason)
{
    pare_svg_give_reason(&tree->skip_reason, tree->is_static ? NULL : reason);
}

/* NULL if it is absent. */
const char *pare_svg_get(const pare_svg_element *element, const char *name);

/* Fills `ids`; false when memory runs out. */
bool pare_svg_index_ids(pare_svg_tree *tree);

/* The element of this file that `href` or `xlink:href` names, or NULL. */
pare_svg_element *pare_svg_href(const pare_svg_tree *tree, const pare_svg_element *element);

/* Moves `*text` past its next url(), and gives the element that it names or NULL; false if there is no url(). */
bool pare_svg_next_url(const pare_svg_tree *tree, const char **text, pare_svg_element **target);

#endif
