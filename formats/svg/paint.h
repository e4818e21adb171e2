/* What strokes and markers ask of a shape. */
#ifndef PARE_SVG_PAINT_H
#define PARE_SVG_PAINT_H

#include "svg/frame.h"

bool pare_svg_is_white(const char *colour);
bool pare_svg_is_transparent(const char *colour);

/* The largest, in user units; NaN if it is not known. */
double pare_svg_stroke_width(const pare_svg_tree *tree, const pare_svg_style *style, pare_point viewport);

/* Both add one more way in which the shape is drawn, and skip it if that cannot be allowed for. */
void pare_svg_add_stroke(const pare_svg_tree *tree, const pare_svg_style *style, const pare_svg_frame *frame,
                         double units_per_px, pare_shape *shape);
void pare_svg_add_markers(pare_svg_tree *tree, const pare_svg_style *style, pare_shape *shape);

#endif
