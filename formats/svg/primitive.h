/* Circles, ellipses, rectangles and lines as paths. Only the round ones are ever edited. */
#ifndef PARE_SVG_PRIMITIVE_H
#define PARE_SVG_PRIMITIVE_H

#include "svg/tree.h"

static inline bool pare_svg_is_primitive(pare_svg_tag tag)
{
    return tag == PARE_SVG_RECT || tag == PARE_SVG_CIRCLE || tag == PARE_SVG_ELLIPSE || tag == PARE_SVG_LINE;
}

/* Whether it is a primitive whose attributes may give it a curve. */
bool pare_svg_is_round(const pare_svg_element *element);

/* The names of the geometry attributes of a round primitive, polyline or polygon; ends with NULL. */
const char *const *pare_svg_primitive_attributes(pare_svg_tag tag);

/* Why a `path` element could not stand in for this one, or NULL. Call it once styles and animations are known. */
const char *pare_svg_reason_to_keep_name(const pare_svg_tree *tree, const pare_svg_element *element);

/* Gives the element's shape its path, and skips it if a `path` element could not stand in for it. Call it once styles
 * and animations are known. `page` is the root's viewport. A lack of memory shows in the tree. */
void pare_svg_outline_primitive(pare_svg_tree *tree, pare_svg_element *element, pare_point page);

/* Keeps the names of the elements that `name`, in any case, would tell from a path. */
void pare_svg_note_element_name(pare_svg_tree *tree, const char *name, size_t length, const char *reason);

/* The same for whatever a list of selectors tests. */
void pare_svg_note_selectors(pare_svg_tree *tree, const char *text, const char *end);

#endif
