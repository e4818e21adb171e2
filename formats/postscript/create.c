/* A new EPS file that draws the shapes of another format's document, in black or white. */
#include "postscript/create.h"

#include "base/error.h"
#include "layout.h"
#include "print/path_text.h"

static const double GLYPH_POINTS = 72;    /* the em on a sheet */
static const double DRAWING_POINTS = 576; /* the longer side of what has no physical size */
static const double ARC_SHARE = 1e-3;     /* of the default tolerance: for an arc that the operator left as it was */

static const pare_print_operators operators = { .move = "m", .line = "l", .curve = "c", .close = "h" };

static void add_header(pare_buffer *out, pare_point size)
{
    pare_buffer_append_text(out, "%!PS-Adobe-3.0 EPSF-3.0\n%%Creator: pare\n");
    pare_layout_add_numbers(out, "%%BoundingBox: 0 0 ", (double[]){ ceil(size.x - 1e-9), ceil(size.y - 1e-9) }, 2,
                            "\n");
    pare_layout_add_numbers(out, "%%HiResBoundingBox: 0 0 ", (double[]){ size.x, size.y }, 2, "\n");
    pare_buffer_append_text(out, "%%Pages: 1\n%%EndComments\n%%BeginProlog\n4 dict begin\n"
                                 "/m /moveto load def\n/l /lineto load def\n/c /curveto load def\n"
                                 "/h /closepath load def\n%%EndProlog\n%%Page: 1 1\n");
}

static pare_status add_as_cubics(pare_path *path, const pare_segment *segment, double accuracy)
{
    if (segment->kind != PARE_ARC)
        return pare_path_append(path, segment);
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    double reached;
    pare_status status = PARE_OK;
    for (int i = 0, count = pare_segment_to_cubics(segment, accuracy, cubics, &reached); i < count && status == PARE_OK;
         i++)
        status = pare_path_cubic_to(path, cubics[i].p1, cubics[i].p2, cubics[i].p3);
    return status;
}

static pare_status add_path(pare_buffer *out, const pare_path *outline, double accuracy)
{
    pare_path path = { 0 };
    pare_status status = PARE_OK;
    for (size_t i = 0; i < outline->contours.count && status == PARE_OK; i++) {
        const pare_contour *contour = &outline->contours.items[i];
        status = pare_path_move_to(&path, contour->start);
        for (size_t k = 0; k < contour->count && status == PARE_OK; k++)
            status = add_as_cubics(&path, &outline->segments.items[contour->first + k], accuracy);
        if (status == PARE_OK && contour->closed)
            status = pare_path_close(&path);
    }
    if (status == PARE_OK && !pare_print_write_path(&path, NULL, &operators, out))
        status = PARE_UNSUPPORTED;
    pare_path_clear(&path);
    return status;
}

static void add_paint(pare_buffer *out, const pare_copy *copy, double hairline)
{
    const pare_stroke *stroke = &copy->stroke;
    bool hair = !(stroke->half_width > 0), stroked = !hair || copy->unfilled;
    if (!copy->unfilled) {
        pare_buffer_append_text(out, stroked ? "gsave " : "");
        pare_buffer_append_text(out, copy->white ? "1 setgray " : "");
        pare_buffer_append_text(out, copy->even_odd ? "eofill " : "fill ");
        pare_buffer_append_text(out, stroked ? "grestore " : "");
    }
    if (!stroked)
        return;
    double cap = stroke->caps & PARE_CAP_SQUARE ? 2 : hair || stroke->caps & PARE_CAP_ROUND ? 1 : 0;
    double join = stroke->joins & PARE_JOIN_MITER ? 0 : stroke->joins & PARE_JOIN_BEVEL ? 2 : 1;
    pare_layout_add_numbers(out, "", &(double){ hair ? hairline : 2 * stroke->half_width }, 1, " setlinewidth ");
    pare_layout_add_numbers(out, "", &cap, 1, " setlinecap ");
    pare_layout_add_numbers(out, "", &join, 1, " setlinejoin ");
    if (stroke->joins & PARE_JOIN_MITER)
        pare_layout_add_numbers(out, "", &(double){ pare_max(stroke->most_miter_limit, 1) }, 1, " setmiterlimit ");
    if (copy->dashes.count) {
        pare_layout_add_numbers(out, "[", copy->dashes.lengths, copy->dashes.count, "] ");
        pare_layout_add_numbers(out, "", &copy->dashes.phase, 1, " setdash ");
    }
    pare_buffer_append_text(out, "stroke ");
}

static double points_per_unit(const pare_document *document, const pare_layout *layout, bool as_sheet)
{
    if (as_sheet && document->percent_base > 0)
        return GLYPH_POINTS / document->percent_base;
    return document->units_per_px > 0 ? 72.0 / 96 / document->units_per_px
                                      : DRAWING_POINTS / pare_box_longer_side(layout->box);
}

/* A clip leaves its gsave open, and the matrix as it was. */
static pare_status add_copy(pare_buffer *out, const pare_document *document, const pare_layout *layout,
                            pare_matrix to_points, const pare_copy *copy)
{
    pare_matrix m = pare_matrix_compose(to_points, copy->placement);
    pare_layout_add_numbers(out, copy->is_clip ? "gsave matrix currentmatrix [" : "gsave [",
                            (double[]){ m.a, m.b, m.c, m.d, m.e + 0.0, m.f + 0.0 }, 6, "] concat\n");
    if (copy->shape == PARE_UNIT_SQUARE) {
        pare_buffer_append_text(out, "0 0 1 1 rectclip setmatrix\n");
        return PARE_OK;
    }
    const pare_shape *shape = &document->shapes.items[copy->shape];
    pare_status status = add_path(out, pare_shape_outline(shape),
                                  ARC_SHARE * document->default_tolerance / shape->constraints.magnification);
    pare_buffer_append_byte(out, '\n');
    if (copy->is_clip) {
        pare_buffer_append_text(out, copy->even_odd ? "eoclip newpath setmatrix\n" : "clip newpath setmatrix\n");
    } else {
        add_paint(out, copy, pare_layout_hairline(layout, copy));
        pare_buffer_append_text(out, "grestore\n");
    }
    return status;
}

static void close_clips(pare_buffer *out, size_t count)
{
    while (count--)
        pare_buffer_append_text(out, "grestore\n");
}

pare_status pare_ps_create(const pare_document *document, bool as_sheet, pare_buffer *out, pare_error *error)
{
    pare_layout layout;
    pare_status status = pare_layout_make(document, as_sheet, true, &layout, error);
    if (status != PARE_OK) {
        free(layout.steps.items);
        return status;
    }
    double scale = points_per_unit(document, &layout, as_sheet);
    pare_matrix to_points = { scale, 0, 0, scale, -scale * layout.box.low.x, -scale * layout.box.low.y };
    add_header(out, pare_scale(pare_sub(layout.box.high, layout.box.low), scale));
    for (size_t i = 0; i < layout.steps.count && status == PARE_OK; i++) {
        const pare_layout_step *step = &layout.steps.items[i];
        close_clips(out, step->closes);
        status = add_copy(out, document, &layout, to_points, &step->copy);
        if (status == PARE_UNSUPPORTED)
            pare_describe(error, "the numbers of shape %zu cannot be written as PostScript", step->copy.shape + 1);
    }
    close_clips(out, layout.open_clips);
    pare_buffer_append_text(out, "showpage\n%%Trailer\nend\n%%EOF\n");
    free(layout.steps.items);
    return out->failed || status == PARE_NO_MEMORY ? pare_fail_memory(error) : status;
}
