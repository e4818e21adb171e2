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

static void add_paint(pare_buffer *out, const pare_copy *copy, double hairline)
{
    const pare_stroke *stroke = &copy->stroke;
    pare_buffer_append_text(out, copy->unfilled ? " fill=\"none\"" : copy->even_odd ? " fill-rule=\"evenodd\"" : "");
    pare_buffer_append_text(out, copy->white && !copy->unfilled ? " fill=\"#fff\"" : "");
    if (!copy->unfilled && !(stroke->half_width > 0))
        return;
    bool hair = !(stroke->half_width > 0);
    pare_layout_add_numbers(out, " stroke=\"#000\" stroke-width=\"",
                            &(double){ hair ? hairline : 2 * stroke->half_width }, 1, "\"");
    if (hair || stroke->caps & ~(unsigned)PARE_CAP_BUTT)
        pare_buffer_append_text(out, stroke->caps & PARE_CAP_SQUARE ? " stroke-linecap=\"square\""
                                                                    : " stroke-linecap=\"round\"");
    if (copy->dashes.count)
        pare_layout_add_numbers(out, " stroke-dasharray=\"", copy->dashes.lengths, copy->dashes.count, "\"");
    if (copy->dashes.count && copy->dashes.phase != 0)
        pare_layout_add_numbers(out, " stroke-dashoffset=\"", &copy->dashes.phase, 1, "\"");
    if (stroke->joins & PARE_JOIN_MITER)
        pare_layout_add_numbers(out, " stroke-miterlimit=\"", &stroke->most_miter_limit, 1, "\"");
    else
        pare_buffer_append_text(out, stroke->joins & PARE_JOIN_BEVEL ? " stroke-linejoin=\"bevel\""
                                                                     : " stroke-linejoin=\"round\"");
}

/* False if the numbers cannot be written. */
static bool add_element(pare_buffer *out, const pare_document *document, const pare_layout *layout,
                        const pare_copy *copy)
{
    const pare_shape *shape = copy->shape == PARE_UNIT_SQUARE ? NULL : &document->shapes.items[copy->shape];
    pare_matrix m = copy->placement;
    pare_buffer_append_text(out, shape ? "<path" : "<rect width=\"1\" height=\"1\"");
    if (shape && shape->name && !copy->is_clip)
        add_name(out, shape->name);
    if (!pare_matrix_same(m, pare_matrix_identity()))
        pare_layout_add_numbers(out, " transform=\"matrix(", (double[]){ m.a, m.b, m.c, m.d, m.e, m.f }, 6, ")\"");
    if (copy->is_clip)
        pare_buffer_append_text(out, copy->even_odd ? " clip-rule=\"evenodd\"" : "");
    else
        add_paint(out, copy, pare_layout_hairline(layout, copy));
    pare_buffer_append_text(out, shape ? " d=\"" : "");
    bool written = !shape || pare_svg_write_path(pare_shape_outline(shape),
                                                 (pare_svg_spelling){ .allowance = shape->result.write_allowance,
                                                                      .packs_arcs = document->asked.pack_arcs },
                                                 out, &(double){ 0 });
    pare_buffer_append_text(out, shape ? "\"/>" : "/>");
    return written;
}

static void close_groups(pare_buffer *out, size_t count)
{
    while (count--)
        pare_buffer_append_text(out, "</g>\n");
}

static void add_header(pare_buffer *out, const pare_document *document, pare_box box, bool as_sheet)
{
    pare_point size = pare_sub(box.high, box.low);
    pare_layout_add_numbers(out, "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"",
                            (double[]){ box.low.x, box.low.y, size.x, size.y }, 4, "\"");
    if (document->units_per_px > 0 && !as_sheet) {
        pare_layout_add_numbers(out, " width=\"", &(double){ size.x / document->units_per_px }, 1, "\"");
        pare_layout_add_numbers(out, " height=\"", &(double){ size.y / document->units_per_px }, 1, "\"");
    }
    pare_buffer_append_text(out, ">\n");
}

pare_status pare_svg_create(const pare_document *document, bool as_sheet, pare_buffer *out, pare_error *error)
{
    pare_layout layout;
    pare_status status = pare_layout_make(document, as_sheet, false, &layout, error);
    add_header(out, document, layout.box, as_sheet);
    for (size_t i = 0; i < layout.steps.count && status == PARE_OK; i++) {
        const pare_copy *copy = &layout.steps.items[i].copy;
        double clip_number = (double)i;
        close_groups(out, layout.steps.items[i].closes);
        if (copy->is_clip)
            pare_layout_add_numbers(out, "<clipPath id=\"clip", &clip_number, 1, "\">");
        if (!add_element(out, document, &layout, copy))
            status = pare_fail(error, PARE_UNSUPPORTED, "the numbers of shape %zu cannot be written as SVG",
                               copy->shape + 1);
        if (copy->is_clip)
            pare_layout_add_numbers(out, "</clipPath><g clip-path=\"url(#clip", &clip_number, 1, ")\">");
        pare_buffer_append_byte(out, '\n');
    }
    close_groups(out, layout.open_clips);
    pare_buffer_append_text(out, "</svg>\n");
    free(layout.steps.items);
    return out->failed ? pare_fail_memory(error) : status;
}
