/* Visits every way in which each shape is drawn, and keeps the worst in the shape. walk.c follows children and `use`;
 * effects.c follows clips, masks, filters, patterns and markers. */
#ifndef PARE_SVG_WALK_H
#define PARE_SVG_WALK_H

#include "svg/frame.h"

typedef struct {
    pare_svg_tree *tree;
    pare_document *document;
    int depth;
} pare_svg_walk;

/* What an element takes from whatever draws it. */
struct pare_svg_context {
    pare_svg_style style;
    pare_svg_frame frame;
    double error_weight;      /* above 1 where the tolerance is shared with other shapes */
    double default_tolerance; /* in native units: that of the icon that it is part of, or 0 */
    const char *layer;        /* the Inkscape layer that was asked for, if it is in that; else the innermost; or NULL */
    const char *skip_reason;
    bool box_in_use; /* something is laid out by a bounding box that it is part of */
    bool clipping;   /* only its area counts */
    bool on_page;    /* it is painted where it stands, not as part of an effect */
    bool sweeping;   /* only looking for what nothing has drawn */
};

/* Draws the document, and then whatever that leaves out, where it stands. Sets the magnification of each shape whose
 * element is then `drawn`. */
void pare_svg_walk_document(pare_svg_tree *tree, pare_point viewport, pare_document *document);

/* Draws a referenced element, unless that would close a cycle or repeat its last drawing. `use` may be NULL. */
void pare_svg_draw_target(pare_svg_walk *walk, pare_svg_element *target, const pare_svg_element *use,
                          const pare_svg_context *context);

/* Draws what the element's style refers to, and notes in `context` what that asks of its box. */
void pare_svg_draw_effects(pare_svg_walk *walk, pare_svg_element *element, pare_svg_context *context);

#endif
