/* Lists what the program paints, for a conversion. */
#include "postscript/graphics.h"

ps_outcome pare_ps_outcome_of(ps_machine *ps, pare_status status)
{
    return status == PARE_OK          ? PS_OK
           : status == PARE_TOO_LARGE ? pare_ps_halt(ps, "%s", pare_content_excess(&ps->content_budget))
                                      : pare_ps_out_of_memory(ps);
}

bool pare_ps_box_of(const ps_value *array, pare_box *box)
{
    double sides[4];
    for (size_t i = 0; i < PARE_COUNT(sides); i++) {
        if (!array || array->type != PS_ARRAY || array->length != PARE_COUNT(sides) ||
            !ps_is_number(ps_items(array) + i))
            return false;
        sides[i] = ps_items(array)[i].number;
    }
    *box = (pare_box){ { sides[0], sides[1] }, { sides[2], sides[3] } };
    return sides[2] > sides[0] && sides[3] > sides[1];
}

static pare_copy copy_of(const ps_machine *ps, const ps_use *use, bool even_odd)
{
    uint32_t frame = ps_step_at(ps, use->last_step)->frame;
    return (pare_copy){ .shape = PS_FIRST_USE + (size_t)(use - ps->trace->uses.items),
                        .page = ps->page,
                        .placement = ps_placement(ps->trace->matrices.items[frame - 1].m),
                        .even_odd = even_odd,
                        .clip = ps->graphics.clip.listed.number };
}

ps_outcome pare_ps_list_stroke(ps_machine *ps, const ps_use *use, pare_stroke stroke, double dash_scale)
{
    pare_copy copy = copy_of(ps, use, false);
    copy.unfilled = true;
    copy.stroke = stroke;
    pare_print_pen pen = ps->graphics.pen;
    double lengths[PARE_PRINT_MAX_DASHES];
    for (size_t i = 0; i < pen.dashes.count; i++)
        lengths[i] = pen.dashes.lengths[i] * dash_scale;
    if (dash_scale != 1 &&
        !pare_print_set_dashes(ps->document, &pen,
                               (pare_dashes){ lengths, pen.dashes.count, pen.dashes.phase * dash_scale }))
        return pare_ps_out_of_memory(ps);
    copy.dashes = pen.dashes;
    return pare_ps_outcome_of(ps, pare_print_add_copy(ps->document, &ps->content_budget.copies, copy));
}

/* A clip that is only partly known, as one with text in it, would cut off too much. */
ps_outcome pare_ps_list_clip(ps_machine *ps, const ps_use *use, bool even_odd)
{
    pare_box box;
    if (!pare_ps_path_box(ps, PS_PAGE_MATRIX, &box))
        return PS_OK;
    return pare_ps_outcome_of(ps, pare_print_add_clip(ps->document, &ps->content_budget.copies,
                                                      copy_of(ps, use, even_odd), box, &ps->graphics.clip.listed));
}

ps_outcome pare_ps_list_clip_fill(ps_machine *ps, bool white)
{
    if (ps->graphics.unseen || ps->graphics.clip.is_partial)
        return PS_OK;
    return pare_ps_outcome_of(
        ps, pare_print_fill_clip(ps->document, &ps->content_budget.copies, ps->graphics.clip.listed, white));
}

typedef struct {
    ps_machine *ps;
    ps_value pattern;
    ps_outcome outcome;
} pattern_cell;

static pare_status paint_cell(pare_print_clip clip, void *context)
{
    pattern_cell *cell = context;
    cell->outcome = pare_ps_paint_cell(cell->ps, &cell->pattern, &clip);
    return cell->outcome == PS_OK ? PARE_OK : PARE_BAD_INPUT;
}

static void measure_pattern(ps_machine *ps, const ps_dict *pattern, pare_print_tiling *tiling)
{
    const ps_value *state = pare_ps_get_named(&ps->memory, pattern, "Implementation"),
                   *x_step = pare_ps_get_named(&ps->memory, pattern, "XStep"),
                   *y_step = pare_ps_get_named(&ps->memory, pattern, "YStep");
    if (state && state->type == PS_GSTATE && x_step && ps_is_number(x_step) && y_step && ps_is_number(y_step) &&
        pare_ps_box_of(pare_ps_get_named(&ps->memory, pattern, "BBox"), &tiling->cell) &&
        pare_ps_path_box(ps, PS_PAGE_MATRIX, &tiling->fill_box)) {
        tiling->matrix = ps_placement(((const ps_gstate *)state->object)->graphics.ctm.m);
        tiling->step = (pare_point){ x_step->number, y_step->number };
    }
}

ps_outcome pare_ps_list_fill(ps_machine *ps, const ps_use *use, bool even_odd)
{
    pare_copy_budget *budget = &ps->content_budget.copies;
    pare_print_tiling tiling = { .fill = copy_of(ps, use, even_odd), .clip = ps->graphics.clip.listed };
    tiling.fill.white = pare_ps_is_white(&ps->graphics);
    if (ps->graphics.pattern.type != PS_DICT)
        return pare_ps_outcome_of(ps, pare_print_add_copy(ps->document, budget, tiling.fill));
    pattern_cell cell = { ps, ps->graphics.pattern, PS_OK };
    measure_pattern(ps, ps_dict_of(&cell.pattern), &tiling);
    pare_status status = pare_print_tile(ps->document, budget, &tiling, paint_cell, &cell);
    return cell.outcome != PS_OK ? cell.outcome : pare_ps_outcome_of(ps, status);
}
