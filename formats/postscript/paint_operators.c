/* What is done with a path: filling, stroking and clipping, also inside patterns and forms. */
#include "postscript/graphics.h"

enum { FILL = 1, EVEN_ODD = 2, STROKE = 4, CLIP = 8, OUTLINE = 16, TEST = 32 };

static const double EVEN_SCALE = 1e-6;

/* `*use` is NULL if the path draws nothing. */
static ps_outcome use_of(ps_machine *ps, uint32_t last_step, ps_use **use)
{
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
        if (!pare_array_push(&trace->uses,
                             (ps_use){ .last_step = last_step, .page = ps->page, .offset = (uint32_t)ps->offset }))
            return pare_ps_out_of_memory(ps);
        step->use = (uint32_t)trace->uses.count;
    }
    *use = &trace->uses.items[step->use - 1];
    return PS_OK;
}

static void keep(ps_use *use, const char *reason)
{
    use->skip_reason = use->skip_reason ? use->skip_reason : reason;
}

ps_outcome pare_ps_keep_path(ps_machine *ps, uint32_t last_step, const char *reason)
{
    ps_use *use;
    ps_outcome outcome = use_of(ps, last_step, &use);
    if (use)
        keep(use, reason);
    return outcome;
}

/* The pen lives in the user space of the moment, which need not be the path's. */
static void add_stroke(const ps_machine *ps, ps_use *use)
{
    const ps_matrix *frame = &ps->trace->matrices.items[ps_step_at(ps, use->last_step)->frame - 1];
    pare_matrix own = frame->m, now = ps->graphics.ctm.m, inverse;
    pare_print_pen pen = ps->graphics.pen;
    own.e = own.f = now.e = now.f = 0;
    if (!pare_matrix_same(own, now) && ps_invert(own, &inverse)) {
        pare_matrix m = pare_matrix_compose(inverse, now);
        double stretch = pare_matrix_stretch(m);
        pen.width *= frame->resolution == ps->graphics.ctm.resolution ? stretch : NAN;
        if (fabs(m.a * m.d - m.b * m.c) < stretch * stretch * (1 - EVEN_SCALE) && (pen.cap != 1 || pen.join != 1))
            keep(use, "it is stroked under an uneven scale that it was not built under");
    }
    pare_shape shape = { .constraints.magnification = pare_matrix_stretch(ps_placement(own)),
                         .constraints.stroke = use->stroke };
    pare_print_add_stroke(&shape, &pen);
    use->stroke = shape.constraints.stroke;
    keep(use, shape.skip_reason);
}

static void keep_clips(ps_machine *ps)
{
    for (uint32_t clip = ps->graphics.clip; clip; clip = ps->clips.items[clip - 1].outer) {
        keep(&ps->trace->uses.items[ps->clips.items[clip - 1].use], "the clip that it is part of is stroked");
        ps_charge(ps, 1);
    }
}

static ps_outcome paint(ps_machine *ps, const ps_call *call)
{
    int how = call->variant;
    ps_use *use;
    ps_outcome outcome = use_of(ps, ps->graphics.path, &use);
    if (how & STROKE && ps->graphics.path_is_clip)
        keep_clips(ps);
    if (use && how & STROKE)
        add_stroke(ps, use);
    if (use && how & TEST)
        keep(use, "the program tests points against it");
    if (use) {
        use->filled |= how & FILL;
        use->white = how & FILL ? pare_ps_is_white(&ps->graphics) : use->white;
        use->even_odd |= how & FILL && how & EVEN_ODD;
        use->shown |= !(how & (CLIP | OUTLINE | TEST)) && !ps->graphics.unseen;
    }
    if (use && how & CLIP) {
        ps_clip clip = { (uint32_t)(use - ps->trace->uses.items), ps->graphics.clip };
        if (!pare_array_push(&ps->clips, clip))
            return pare_ps_out_of_memory(ps);
        ps->graphics.clip = (uint32_t)ps->clips.count;
        outcome = pare_ps_spend_steps(ps, 1);
    }
    if (how & TEST)
        ps_push(ps, (ps_value){ .type = PS_BOOLEAN, .number = NAN });
    if (!(how & (CLIP | TEST)))
        ps_new_path(ps);
    return outcome == PS_OK && how & OUTLINE ? pare_ps_lose_point(ps) : outcome;
}

static ps_outcome clip_path(ps_machine *ps, const ps_call *call)
{
    (void)call;
    ps_new_path(ps);
    ps->graphics.path_is_clip = true;
    return pare_ps_lose_point(ps);
}

static ps_outcome freeze(ps_machine *ps, const ps_call *call)
{
    ps_push(ps, call->in[0]);
    return pare_ps_freeze(ps, &call->in[0]);
}

/* A cell is run once, though a device repeats it: every tile has the same scale. */
ps_outcome pare_ps_paint_pattern(ps_machine *ps, const ps_value *pattern)
{
    const ps_value *procedure = pare_ps_get_named(&ps->memory, ps_dict_of(pattern), "PaintProc");
    const ps_value *state = pare_ps_get_named(&ps->memory, ps_dict_of(pattern), "Implementation");
    if (!procedure || !state || state->type != PS_GSTATE || state->object->frozen)
        return PS_OK;
    state->object->frozen = true;
    size_t count = ps->count, depth = ps->saved_graphics.count;
    ps_graphics outer = ps->graphics;
    ps->graphics = ((ps_gstate *)state->object)->graphics;
    ps->graphics.unseen = true;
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
    { "fill", "", paint, FILL },       { "eofill", "", paint, FILL | EVEN_ODD },
    { "stroke", "", paint, STROKE },   { "clip", "", paint, CLIP },
    { "eoclip", "", paint, CLIP },     { "strokepath", "", paint, STROKE | OUTLINE },
    { "infill", "nn", paint, TEST },   { "ineofill", "nn", paint, TEST },
    { "instroke", "nn", paint, TEST }, { "clippath", "", clip_path, 0 },
    { ".freeze", "a", freeze, 0 },     { 0 },
};
