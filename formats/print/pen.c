#include "print/pen.h"

static const double LEAST_STRETCH = 1e-12, MOST_STRETCH = 1e12;
static const double DEVICE_ROUNDING = 0.001; /* Ghostscript's 1/256 of a pixel, at 300 dpi */

static bool is_scaled_copy(pare_matrix m, pare_matrix n)
{
    const double slack = 1e-6;
    double ratio = pare_matrix_stretch(n) / pare_matrix_stretch(m);
    pare_matrix rest = { n.a - ratio * m.a, n.b - ratio * m.b, n.c - ratio * m.c, n.d - ratio * m.d, 0, 0 };
    return pare_matrix_stretch(rest) <= slack * pare_matrix_stretch(n);
}

void pare_print_place(pare_shape *shape, pare_matrix matrix, bool first_use)
{
    double stretch = pare_matrix_stretch(matrix);
    if (!(stretch >= LEAST_STRETCH && stretch <= MOST_STRETCH && isfinite(matrix.e) && isfinite(matrix.f))) {
        pare_print_skip(shape, PARE_UNKNOWN_PAINT "its matrix is zero or too large");
        shape->hidden |= first_use;
        matrix = pare_matrix_identity();
        stretch = 1;
    }
    if (first_use)
        shape->placement = matrix;
    shape->paint.is_turned |= !is_scaled_copy(shape->placement, matrix);
    shape->constraints.device_rounding = DEVICE_ROUNDING;
    shape->constraints.magnification = first_use ? stretch : pare_max(shape->constraints.magnification, stretch);
}

/* Caps and joins are numbered in the order of their flags. Any other number may stand for every kind. */
static unsigned kinds_of(double number)
{
    return number == 0 ? 1 : number == 1 ? 2 : number == 2 ? 4 : 7;
}

pare_stroke pare_print_stroke(const pare_print_pen *pen, double stretch)
{
    /* A width of zero asks for the thinnest line that the device has. */
    double width = pen->width == 0 ? PARE_PRINT_TOLERANCE / stretch : fabs(pen->width);
    pare_stroke stroke = {
        .half_width = width / 2, .caps = kinds_of(pen->cap), .joins = kinds_of(pen->join), .is_dashed = pen->dashed
    };
    if (stroke.joins & PARE_JOIN_MITER)
        stroke.least_miter_limit = stroke.most_miter_limit = pen->miter_limit < 1 ? 1 : pen->miter_limit;
    return isfinite(width) && isfinite(stroke.most_miter_limit) ? stroke : (pare_stroke){ 0 };
}

void pare_print_add_stroke(pare_shape *shape, const pare_print_pen *pen)
{
    pare_stroke stroke = pare_print_stroke(pen, shape->constraints.magnification);
    if (stroke.caps)
        shape->constraints.stroke = pare_stroke_union(shape->constraints.stroke, stroke);
    else
        pare_print_skip(shape, isfinite(pen->width) ? PARE_UNKNOWN_PAINT "its miter limit is not known"
                                                    : PARE_UNKNOWN_PAINT "its stroke width is not known");
}

bool pare_print_set_dashes(pare_document *document, pare_print_pen *pen, pare_dashes dashes)
{
    double period = 0;
    for (size_t i = 0; i < dashes.count; i++)
        period += dashes.lengths[i] >= 0 ? dashes.lengths[i] : NAN;
    pen->dashed = dashes.count;
    pen->dashes = (pare_dashes){ 0 };
    if (!(period > 0 && isfinite(period + dashes.phase)))
        return true;
    dashes.lengths = pare_document_keep(document, dashes.lengths, dashes.count * sizeof *dashes.lengths);
    if (dashes.lengths)
        pen->dashes = dashes;
    return dashes.lengths;
}

void pare_print_set_page(pare_document *document, pare_box page)
{
    document->page = page;
    document->percent_base = pare_box_longer_side(page);
    document->default_tolerance = PARE_PRINT_TOLERANCE;
    document->units_per_px = 72.0 / 96;
    document->y_is_up = true;
}
