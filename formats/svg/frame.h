/* Coordinate systems: transforms and viewports. NaN stands for an amount that cannot be known from the file. */
#ifndef PARE_SVG_FRAME_H
#define PARE_SVG_FRAME_H

#include "svg/property.h"
#include "svg/quantity.h"

typedef struct {
    pare_matrix placement; /* to the outer space, when nothing moves */
    pare_matrix worst;     /* stretches every distance at least as much as any state of the drawing does */
    bool varies;           /* `worst` is only a bound */
    pare_point viewport;   /* the size that percentages refer to */
} pare_svg_frame;

pare_svg_frame pare_svg_frame_of_viewport(pare_point size);

void pare_svg_frame_map(pare_svg_frame *frame, pare_matrix inner);

/* Allows for an inner map of which only the largest stretch is known. */
void pare_svg_frame_widen(pare_svg_frame *frame, double stretch);

/* Applies the element's transform, with every state that style and animation give it. */
void pare_svg_frame_transform(pare_svg_frame *frame, const pare_svg_tree *tree, const pare_svg_element *element,
                              const pare_svg_style *style);

/* False if `text`, which may be NULL, is no box with an area. */
bool pare_svg_read_view_box(const char *text, pare_box *box);

/* Enters a viewport of `size`. The texts are those of `viewBox` and `preserveAspectRatio`, and may be NULL. */
void pare_svg_frame_fit(pare_svg_frame *frame, pare_point size, const char *view_box, const char *aspect);

/* The viewport of an `svg` or `symbol`, as a map from the unit square. `use` is as for the next function. */
pare_matrix pare_svg_viewport(const pare_svg_frame *frame, const pare_svg_element *element,
                              const pare_svg_element *use);

/* Enters an `svg` or `symbol`. `use`, which may be NULL, draws it and may give it another size. */
void pare_svg_frame_nest(pare_svg_frame *frame, const pare_svg_element *element, const pare_svg_element *use);

/* Two attributes as lengths across and down. */
pare_point pare_svg_lengths(const pare_svg_element *element, const char *x, const char *y, pare_point viewport,
                            pare_point fallback);

/* What a percentage of a length with no direction refers to. */
static inline double pare_svg_diagonal(pare_point viewport)
{
    return sqrt(pare_dot(viewport, viewport) / 2);
}

/* Whether both stretch every distance alike, as they do if they differ by a turn or a shift. */
bool pare_svg_frames_stretch_alike(const pare_svg_frame *a, const pare_svg_frame *b);

#endif
