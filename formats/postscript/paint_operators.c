/* What is done with a path: filling and stroking, also inside patterns and forms. */
#include "postscript/graphics.h"
#include "postscript/surface.h"

enum { FILL = 1, EVEN_ODD = 2, STROKE = 4, OUTLINE = 8 };

static const double EVEN_SCALE = 1e-6;

/* A path that goes on from one that has been used shares its text. */
static bool add_painting(ps_machine *ps, const ps_step *last)
{
    ps_painting painting = { .layer = pare_ps_layer(ps) };
    for (uint32_t number = last->previous; number; number = ps_step_at(ps, number)->previous)
        if (ps_step_at(ps, number)->use)
            painting.is_shared = ps->trace->paintings.items[ps_step_at(ps, number)->use - 1].is_shared = true;
    if (pare_array_push(&ps->trace->paintings, painting))
        return true;
    ps_step_at(ps, ps->trace->uses.items[--ps->trace->uses.count].last_step)->use = 0;
    return false;
}

ps_outcome pare_ps_use_of(ps_machine *ps, const ps_graphics *graphics, ps_use **use)
{
    uint32_t last_step = graphics->path;
    ps_trace *trace = ps->trace;
    ps_step *step = last_step ? ps_step_at(ps, last_step) : NULL;
    *use = NULL;
    if (!step || !step->frame)
        return PS_OK;
    if (!step->use) {
        /* Each step has been paid for once, which covers a path that shares none with an earlier use. */
        uint32_t before = trace->uses.count ? trace->uses.items[trace->uses.count - 1].last_step : 0;
        size_t fresh = last_step > before ? last_step - before : 0;
        ps_outcome outcome = pare_ps_spend_steps(ps, step->length > fresh ? step->length - fresh : 0);
        if (outcome != PS_OK)
            return outcome;
        if (!pare_array_push(&trace->uses, (ps_use){ .last_step = last_step,
                                                     .page = ps->page,
                                                     .bound = graphics->bound,
                                                     .offset = (uint32_t)ps->offset }))
            return pare_ps_out_of_memory(ps);
        step->use = (uint32_t)trace->uses.count;
        if (ps->follows_paint && !add_painting(ps, step))
            return pare_ps_out_of_memory(ps);
    }
    *use = &trace->uses.items[step->use - 1];
    return PS_OK;
}

static void keep(ps_use *use, const char *reason)
{
    use->skip_reason = use->skip_reason ? use->skip_reason : reason;
}

/* A conversion writes no program that could look at the path. */
ps_outcome pare_ps_keep_path(ps_machine *ps, const ps_graphics *graphics, const char *reason)
{
    if (ps->document->lists_copies)
        return PS_OK;
    ps_use *use;
    ps_outcome outcome = pare_ps_use_of(ps, graphics, &use);
    if (use)
        keep(use, reason);
    pare_ps_keep_origin(ps, graphics->origin, reason);
    return outcome;
}

/* The pen lives in the user space of the moment, which need not be the path's. */
static pare_stroke add_stroke(const ps_machine *ps, ps_use *use, double *scale)
{
    const ps_matrix *frame = &ps->trace->matrices.items[ps_step_at(ps, use->last_step)->frame - 1];
    pare_matrix own = frame->m, now = ps->graphics.ctm.m, inverse;
    pare_print_pen pen = ps->graphics.pen;
    own.e = own.f = now.e = now.f = 0;
    if (!pare_matrix_same(own, now) && pare_invert(own, &inverse)) {
        pare_matrix m = pare_matrix_compose(inverse, now);
        double stretch = pare_matrix_stretch(m);
        pen.width *= *scale = frame->resolution == ps->graphics.ctm.resolution ? stretch : NAN;
        if (fabs(m.a * m.d - m.b * m.c) < stretch * stretch * (1 - EVEN_SCALE) &&
            (pen.cap != 1 || pen.join != 1 || pen.dashed))
            keep(use, PARE_UNKNOWN_PAINT "it is stroked under an uneven scale that it was not built under");
    }
    pare_shape shape = { .constraints.magnification = pare_matrix_stretch(ps_placement(own)),
                         .constraints.stroke = use->stroke };
    pare_print_add_stroke(&shape, &pen);
    use->stroke = shape.constraints.stroke;
    keep(use, shape.skip_reason);
    return pare_print_stroke(&pen, shape.constraints.magnification);
}

static ps_outcome paint(ps_machine *ps, const ps_call *call)
{
    int how = call->variant;
    ps_use *use;
    ps_outcome outcome = pare_ps_use_of(ps, &ps->graphics, &use);
    if (how & STROKE)
        pare_ps_keep_origin(ps, ps->graphics.origin,
                            PARE_UNKNOWN_PAINT "the clip or the outline that is made from it is stroked");
    double scale = 1;
    pare_stroke stroke = use && how & STROKE ? add_stroke(ps, use, &scale) : (pare_stroke){ 0 };
    bool shows = !ps->graphics.unseen && !(how & OUTLINE);
    if (use) {
        use->filled |= how & FILL;
        use->even_odd |= how & FILL && how & EVEN_ODD;
        use->shown |= shows;
    }
    if (use && ps->follows_paint && !(how & OUTLINE))
        pare_ps_note_painting(ps, use, how & FILL);
    ps->marks += use || (ps->graphics.path && !pare_is_finite(pare_ps_current_point(ps))); /* as of text or the clip */
    if (use && shows && ps->document->lists_copies &&
        pare_is_chosen(&ps->document->asked, ps->page, ps->graphics.surface.fill.spot, pare_ps_layer(ps)))
        outcome = how & FILL ? pare_ps_list_fill(ps, use, how & EVEN_ODD) : pare_ps_list_stroke(ps, use, stroke, scale);
    if (how & FILL && ps_path_is_clip(ps))
        outcome = pare_ps_list_clip_fill(ps, pare_ps_is_white(&ps->graphics) && ps->graphics.pattern.type != PS_DICT);
    uint32_t origin = 0;
    if (outcome == PS_OK && how & OUTLINE)
        outcome = pare_ps_add_origin(ps, use, &origin);
    ps_new_path(ps);
    ps->graphics.origin = origin;
    return outcome == PS_OK && how & OUTLINE ? pare_ps_lose_point(ps) : outcome;
}

static ps_outcome test_point(ps_machine *ps, const ps_call *call)
{
    (void)call;
    ps_push(ps, (ps_value){ .type = PS_BOOLEAN, .number = NAN });
    return pare_ps_keep_path(ps, &ps->graphics, PARE_OBSERVED "the program tests points against it");
}

static ps_outcome freeze(ps_machine *ps, const ps_call *call)
{
    ps_push(ps, call->in[0]);
    return pare_ps_freeze(ps, &call->in[0]);
}

/* A cell is run once, though a device repeats it: every tile has the same scale. A conversion runs it for each fill. */
ps_outcome pare_ps_paint_pattern(ps_machine *ps, const ps_value *pattern)
{
    const ps_value *state = pare_ps_get_named(&ps->memory, ps_dict_of(pattern), "Implementation");
    if (!state || state->type != PS_GSTATE || state->object->frozen || ps->document->lists_copies)
        return PS_OK;
    state->object->frozen = true;
    return pare_ps_paint_cell(ps, pattern, NULL);
}

ps_outcome pare_ps_paint_cell(ps_machine *ps, const ps_value *pattern, const pare_print_clip *clip)
{
    const ps_value *procedure = pare_ps_get_named(&ps->memory, ps_dict_of(pattern), "PaintProc");
    const ps_value *state = pare_ps_get_named(&ps->memory, ps_dict_of(pattern), "Implementation");
    if (!procedure || !state || state->type != PS_GSTATE)
        return PS_OK;
    size_t count = ps->count, depth = ps->saved_graphics.count;
    ps_graphics outer = ps->graphics;
    ps->graphics = ((ps_gstate *)state->object)->graphics;
    ps->graphics.unseen = !clip;
    ps->graphics.clip = (ps_clip){ .listed = clip ? *clip : (pare_print_clip){ 0 } };
    ps->graphics.pattern = ps->graphics.colour_space = (ps_value){ 0 };
    ps->graphics.components = 1;
    ps->graphics.surface.fill = outer.surface.fill;
    ps->graphics.takes_pattern = false;
    ps_new_path(ps);
    ps_push(ps, *pattern);
    ps_outcome outcome = pare_ps_execute(ps, procedure);
    ps->graphics = outer;

    /* Devices put up with a procedure that leaves things behind. */
    ps->count = ps->count < count ? ps->count : count;
    if (ps->saved_graphics.count > depth &&
        (!ps->saves.count || ps->saves.items[ps->saves.count - 1].graphics_count <= depth))
        ps->saved_graphics.count = depth;
    return outcome;
}

const ps_operator pare_ps_paint_operators[] = {
    { "fill", "", paint, FILL },
    { "eofill", "", paint, FILL | EVEN_ODD },
    { "stroke", "", paint, STROKE },
    { "strokepath", "", paint, STROKE | OUTLINE },
    { "infill", "nn", test_point, 0 },
    { "ineofill", "nn", test_point, 0 },
    { "instroke", "nn", test_point, 0 },
    { ".freeze", "a", freeze, 0 },
    { 0 },
};
