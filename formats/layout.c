#include "layout.h"

#include "base/decimal.h"

static const double MARGIN = 0.02, HAIRLINE = 0.002; /* of the longer side */

static pare_box drawn_box(const pare_document *document)
{
    pare_box all = pare_box_empty();
    for (size_t i = 0; i < document->shapes.count; i++) {
        const pare_shape *shape = &document->shapes.items[i];
        pare_box own = pare_path_box(&shape->path);
        for (int corner = 0; corner < 4 && pare_layout_draws(shape); corner++)
            all = pare_box_with(
                all, pare_matrix_apply(shape->placement, (pare_point){ corner & 1 ? own.high.x : own.low.x,
                                                                       corner & 2 ? own.high.y : own.low.y }));
    }
    double margin = MARGIN * pare_box_longer_side(all);
    if (!(margin > 0))
        return (pare_box){ { 0, 0 }, { 1, 1 } };
    return (pare_box){ pare_sub(all.low, (pare_point){ margin, margin }),
                       pare_add(all.high, (pare_point){ margin, margin }) };
}

pare_layout pare_layout_of(const pare_document *document, bool as_sheet, bool y_is_up)
{
    pare_layout layout = { .cell = document->page, .flips = document->y_is_up != y_is_up, .y_is_up = y_is_up };
    if (!(layout.cell.high.x > layout.cell.low.x && layout.cell.high.y > layout.cell.low.y))
        layout.cell = drawn_box(document);
    size_t drawn = 0, rows = 1;
    for (size_t i = 0; i < document->shapes.count; i++) {
        drawn += pare_layout_draws(&document->shapes.items[i]);
        rows = document->shapes.items[i].page > rows ? document->shapes.items[i].page : rows;
    }
    if (as_sheet && drawn) {
        layout.columns = (size_t)ceil(sqrt((double)drawn));
        rows = (drawn + layout.columns - 1) / layout.columns;
    }
    pare_point size = pare_sub(layout.cell.high, layout.cell.low);
    layout.box = layout.cell;
    layout.box.high.x += size.x * (double)(layout.columns ? layout.columns - 1 : 0);
    *(y_is_up ? &layout.box.low.y : &layout.box.high.y) += (y_is_up ? -1 : 1) * size.y * (double)(rows - 1);
    return layout;
}

pare_matrix pare_layout_place(const pare_layout *layout, const pare_shape *shape, size_t drawn)
{
    size_t column = layout->columns ? drawn % layout->columns : 0;
    size_t row = layout->columns ? drawn / layout->columns : shape->page ? shape->page - 1 : 0;
    pare_point size = pare_sub(layout->cell.high, layout->cell.low);
    double down = (layout->y_is_up ? -1 : 1) * size.y * (double)row,
           mirror = layout->flips ? layout->cell.low.y + layout->cell.high.y : 0;
    return pare_matrix_compose((pare_matrix){ 1, 0, 0, layout->flips ? -1 : 1, size.x * (double)column, mirror + down },
                               shape->placement);
}

double pare_layout_hairline(const pare_layout *layout, const pare_shape *shape)
{
    return HAIRLINE * pare_box_longer_side(layout->cell) / pare_max(pare_matrix_stretch(shape->placement), 1e-30);
}

void pare_layout_add_numbers(pare_buffer *out, const char *before, const double *values, size_t count,
                             const char *after)
{
    pare_buffer_append_text(out, before);
    for (size_t i = 0; i < count; i++) {
        char text[PARE_DECIMAL_MAX_LENGTH];
        double value = pare_clamp(values[i], -1e14, 1e14);
        int places = pare_decimal_places(fabs(value)) - 3;
        places = places < 0 ? 0 : places;
        if (i)
            pare_buffer_append_byte(out, ' ');
        pare_buffer_append(out, text,
                           pare_decimal_write(text, pare_decimal_scaled(value, pare_power_of_ten(places)), places,
                                              PARE_DECIMAL_PLAIN));
    }
    pare_buffer_append_text(out, after);
}
