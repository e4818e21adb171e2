/* The clip, and where it and other derived paths come from: a program that looks at one looks at its origins. */
#include "postscript/graphics.h"
#include "postscript/surface.h"

enum { RESET, SAVE, RESTORE };

ps_outcome pare_ps_add_origin(ps_machine *ps, const ps_use *use, uint32_t *origin)
{
    ps_origin joined = { .use = use ? (uint32_t)(use - ps->trace->uses.items) + 1 : 0,
                         .earlier = { *origin, ps->graphics.origin } };
    if (use && ps->follows_paint)
        ps->trace->paintings.items[joined.use - 1].is_shared = true;
    if (!pare_array_push(&ps->origins, joined))
        return pare_ps_out_of_memory(ps);
    *origin = (uint32_t)ps->origins.count;
    return pare_ps_spend_steps(ps, 1);
}

void pare_ps_keep_origin(ps_machine *ps, uint32_t origin, const char *reason)
{
    if (origin && !ps->origins.items[origin - 1].keep_reason && !ps->document->lists_copies)
        ps->origins.items[origin - 1].keep_reason = reason;
}

void pare_ps_settle_origins(ps_machine *ps)
{
    for (size_t i = ps->origins.count; i--;) {
        const ps_origin *origin = &ps->origins.items[i];
        pare_ps_keep_origin(ps, origin->earlier[0], origin->keep_reason);
        pare_ps_keep_origin(ps, origin->earlier[1], origin->keep_reason);
        if (origin->use && !ps->trace->uses.items[origin->use - 1].skip_reason)
            ps->trace->uses.items[origin->use - 1].skip_reason = origin->keep_reason;
    }
}

static ps_outcome clip(ps_machine *ps, const ps_call *call)
{
    ps_use *use;
    ps_outcome outcome = pare_ps_use_of(ps, &ps->graphics, &use);
    if (outcome == PS_OK && (use || ps->graphics.origin))
        outcome = pare_ps_add_origin(ps, use, &ps->graphics.clip.origin);
    pare_ps_narrow_window(ps, false);
    size_t listed = ps->graphics.clip.listed.number;
    if (outcome == PS_OK && use && ps->document->lists_copies && !ps->graphics.unseen)
        outcome = pare_ps_list_clip(ps, use, call->variant);
    ps->graphics.clip.is_partial |= ps->graphics.clip.listed.number == listed && !ps_path_is_clip(ps);
    return outcome;
}

/* Outside a conversion, the boxes of `rectclip` are not listed as shapes. */
static ps_outcome clip_to_boxes(ps_machine *ps, const ps_call *call)
{
    (void)call;
    pare_ps_narrow_window(ps, true);
    return PS_OK;
}

static ps_outcome clip_path(ps_machine *ps, const ps_call *call)
{
    (void)call;
    ps_new_path(ps);
    ps->graphics.origin = ps->graphics.clip.origin;
    ps_outcome outcome = pare_ps_lose_point(ps);
    ps->graphics.clip_step = ps->graphics.path;
    return outcome;
}

static ps_outcome fill_clip(ps_machine *ps, const ps_call *call)
{
    (void)call;
    return pare_ps_list_clip_fill(ps, false);
}

static ps_outcome whole_clip(ps_machine *ps, const ps_call *call)
{
    ps_graphics *graphics = &ps->graphics;
    if (call->variant == SAVE) {
        if (!pare_array_push(&ps->saved_clips, (ps_saved_clip){ graphics->clip, graphics->saved_clip }))
            return pare_ps_out_of_memory(ps);
        graphics->saved_clip = (uint32_t)ps->saved_clips.count;
        return pare_ps_spend_steps(ps, 1);
    }
    if (call->variant == RESET) {
        graphics->clip = (ps_clip){ 0 };
    } else if (graphics->saved_clip) {
        const ps_saved_clip *saved = &ps->saved_clips.items[graphics->saved_clip - 1];
        graphics->clip = saved->clip;
        graphics->saved_clip = saved->outer;
    }
    return PS_OK;
}

const ps_operator pare_ps_clip_operators[] = {
    { "clip", "", clip, false },
    { "eoclip", "", clip, true },
    { ".cliptoboxes", "", clip_to_boxes, 0 },
    { "clippath", "", clip_path, 0 },
    { ".fillclip", "", fill_clip, 0 },
    { "initclip", "", whole_clip, RESET },
    { "clipsave", "", whole_clip, SAVE },
    { "cliprestore", "", whole_clip, RESTORE },
    { 0 },
};
