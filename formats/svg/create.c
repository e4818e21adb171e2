/* A new SVG file that draws the shapes of another format's document, in black or white. */
#include "svg/create.h"

#include "base/error.h"
#include "base/utf8.h"
#include "layout.h"
#include "svg/path_data.h"

/* Anything that XML could not hold becomes a question mark. */
static void add_name(pare_buffer *out, const char *name)
{
    pare_buffer_append_text(out, " id=\"");
    while (*name) {
        uint32_t c;
        size_t length = pare_utf8_read(name, &c);
        if (!length || pare_is_control(c) || (c | 1) == 0xffff)
            pare_buffer_append_byte(out, '?');
        else if (c == '&' || c == '<' || c == '"')
            pare_buffer_append_text(out, c == '&' ? "&amp;" : c == '<' ? "&lt;" : "&quot;");
        else
            pare_buffer_append(out, name, length);
        name += length ? length : 1;
    }
    pare_buffer_append_byte(out, '"');
}

static void add_paint(pare_buffer *out, const pare_shape *shape, double hairline)
{
    const pare_stroke *stroke = &shape->constraints.stroke;
    pare_buffer_append_text(out, shape->unfilled ? " fill=\"none\"" : shape->even_odd ? " fill-rule=\"evenodd\"" : "");
    pare_buffer_append_text(out, shape->white && !shape->unfilled ? " fill=\"#fff\"" : "");
    if (!shape->unfilled && !(stroke->half_width > 0))
        return;
    bool hair = !(stroke->half_width > 0);
    pare_layout_add_numbers(out, " stroke=\"#000\" stroke-width=\"",
                            &(double){ hair ? hairline : 2 * stroke->half_width }, 1, "\"");
    if (hair || stroke->caps & ~(unsigned)PARE_CAP_BUTT)
        pare_buffer_append_text(out, stroke->caps & PARE_CAP_SQUARE ? " stroke-linecap=\"square\""
                                                                    : " stroke-linecap=\"round\"");
    if (stroke->joins & PARE_JOIN_MITER)
        pare_layout_add_numbers(out, " stroke-miterlimit=\"", &stroke->most_miter_limit, 1, "\"");
    else
        pare_buffer_append_text(out, stroke->joins & PARE_JOIN_BEVEL ? " stroke-linejoin=\"bevel\""
                                                                     : " stroke-linejoin=\"round\"");
}

pare_status pare_svg_create(const pare_document *document, bool as_sheet, pare_buffer *out, pare_error *error)
{
    pare_layout layout = pare_layout_of(document, as_sheet, false);
    pare_point size = pare_sub(layout.box.high, layout.box.low);
    pare_layout_add_numbers(out, "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"",
                            (double[]){ layout.box.low.x, layout.box.low.y, size.x, size.y }, 4, "\"");
    if (document->units_per_px > 0 && !as_sheet) {
        pare_layout_add_numbers(out, " width=\"", &(double){ size.x / document->units_per_px }, 1, "\"");
        pare_layout_add_numbers(out, " height=\"", &(double){ size.y / document->units_per_px }, 1, "\"");
    }
    pare_buffer_append_text(out, ">\n");
    for (size_t i = 0, drawn = 0; i < document->shapes.count; i++) {
        const pare_shape *shape = &document->shapes.items[i];
        if (!pare_layout_draws(shape))
            continue;
        pare_matrix m = pare_layout_place(&layout, shape, drawn++);
        pare_buffer_append_text(out, "<path");
        if (shape->name)
            add_name(out, shape->name);
        if (!pare_matrix_same(m, pare_matrix_identity()))
            pare_layout_add_numbers(out, " transform=\"matrix(", (double[]){ m.a, m.b, m.c, m.d, m.e, m.f }, 6, ")\"");
        add_paint(out, shape, pare_layout_hairline(&layout, shape));
        pare_buffer_append_text(out, " d=\"");
        if (!pare_svg_write_path(pare_shape_outline(shape), out))
            return pare_fail(error, PARE_UNSUPPORTED, "the numbers of shape %zu cannot be written as SVG", i + 1);
        pare_buffer_append_text(out, "\"/>\n");
    }
    pare_buffer_append_text(out, "</svg>\n");
    return out->failed ? pare_fail_memory(error) : PARE_OK;
}
