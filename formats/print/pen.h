/* The part of the PostScript and PDF graphics state that shapes a stroke, and what one painting asks of a shape. */
#ifndef PARE_PRINT_PEN_H
#define PARE_PRINT_PEN_H

#include "format.h"

#define PARE_PRINT_TOLERANCE 0.03 /* in points: a pixel at 2400 dpi */
#define PARE_PRINT_MAX_POINTS 1500
#define PARE_PRINT_MAX_DASHES 64 /* lengths in a pattern that is followed; PostScript allows 11 */

/* The operands as the file gives them; NaN where one is not known. */
typedef struct {
    double width, cap, join, miter_limit;
    bool dashed;        /* or may be */
    pare_dashes dashes; /* if they are known */
} pare_print_pen;

static inline pare_print_pen pare_print_default_pen(void)
{
    return (pare_print_pen){ .width = 1, .miter_limit = 10 };
}

static inline pare_print_pen pare_print_unknown_pen(void)
{
    return (pare_print_pen){ NAN, NAN, NAN, NAN, .dashed = false };
}

/* The first reason stands. `reason` is static, or NULL for none. */
static inline void pare_print_skip(pare_shape *shape, const char *reason)
{
    shape->skip_reason = shape->skip_reason ? shape->skip_reason : reason;
}

/* Counts one use of the shape under `matrix`, which leads to points on the page. */
void pare_print_place(pare_shape *shape, pare_matrix matrix, bool first_use);

/* What the pen draws under a matrix of this stretch; no stroke at all if it is not known. */
pare_stroke pare_print_stroke(const pare_print_pen *pen, double stretch);

/* Adds a stroke to a shape that has been placed, or skips the shape. The pen is in the shape's own coordinates. */
void pare_print_add_stroke(pare_shape *shape, const pare_print_pen *pen);

/* Gives the pen these dashes, which the document keeps. Lengths that are not valid leave it dashed in an unknown way.
 * False when memory runs out. */
bool pare_print_set_dashes(pare_document *document, pare_print_pen *pen, pare_dashes dashes);

/* Sets the units, the direction of y and the default tolerance. `page` is in points. */
void pare_print_set_page(pare_document *document, pare_box page);

#endif
