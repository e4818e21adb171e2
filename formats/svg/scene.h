/* How the shapes of a tree are drawn. */
#ifndef PARE_SVG_SCENE_H
#define PARE_SVG_SCENE_H

#include "svg/tree.h"

/* Sets the document's units, and each shape's placement, magnification, stroke, limits and reason to be skipped.
 * Lists the copies too, if `lists_copies` is set. */
pare_status pare_svg_resolve_scene(pare_svg_tree *tree, pare_document *document, pare_error *error);

/* The default that a `symbol` or nested `svg` would have as a file, in its own units; NaN if it has no `viewBox`. */
double pare_svg_icon_tolerance(const pare_svg_element *element);

static inline void pare_svg_skip(pare_shape *shape, const char *reason)
{
    pare_svg_give_reason(&shape->skip_reason, reason);
}

#endif
