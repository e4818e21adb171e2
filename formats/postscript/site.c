#include "postscript/site.h"

#include <string.h>

#include "postscript/decode.h"
#include "postscript/graphics.h"
#include "postscript/surface.h"

enum { LONGEST_PAINTER = 2048 /* in bytes; it may be copied for each piece */ };

void pare_ps_site_before(ps_machine *ps, const ps_value *token)
{
    if (!ps->clause.is_open)
        ps->clause =
            (ps_clause){ true, token->origin.start, ps->graphics.path, ps->count, ps->trace->steps.count, ps->effects };
}

/* Whether each name means what the language says. */
static bool are_standard(const ps_machine *ps, const char *const *names)
{
    for (; *names; names++) {
        ps_value name = { .type = PS_NAME, .name = pare_ps_find_name(&ps->memory, *names, strlen(*names)) };
        if (!pare_ps_identical(pare_ps_look_up(ps, &name, NULL), pare_ps_get(&ps->memory, ps->dicts[0], &name)))
            return false;
    }
    return true;
}

static bool has_structure_comment(const ps_machine *ps, ps_span text)
{
    size_t size = text.end - text.start;
    return pare_ps_find(pare_ps_text_at(ps->trace, ps->file, text.start), size, "%%", 2) < size;
}

static ps_outcome open_site(ps_machine *ps)
{
    static const char *const needed[] = { "moveto",     "lineto", "curveto", "closepath", "newpath",
                                          "systemdict", "get",    "exec",    NULL };
    static const char *const saves[] = { "gsave", "grestore", "save", "restore", NULL };
    static const char *const painters[] = { "fill", "eofill", "stroke", "setlinecap", NULL };
    static const char *const settings[] = {
        "setgray", "setrgbcolor", "setcmykcolor", "setlinewidth", "setlinejoin", "setmiterlimit", NULL
    };
    ps->open_site = (ps_open_site){ 0 };
    if (!are_standard(ps, needed))
        return PS_OK;
    if (!pare_ps_spell(ps, false))
        return pare_ps_out_of_memory(ps);
    ps->open_site.site = (ps_site){ .path.start = ps->clause.start,
                                    .spelling = (uint32_t)ps->trace->spellings.count,
                                    .follows_a_path = ps->clause.path,
                                    .has_own_saves = !are_standard(ps, saves),
                                    .can_restate = are_standard(ps, painters) };
    ps->open_site.has_own_settings = !are_standard(ps, settings);
    ps->open_site.phase = PS_BUILDING;
    return PS_OK;
}

static ps_outcome build(ps_machine *ps, uint32_t end)
{
    ps_open_site *open = &ps->open_site;
    uint32_t older = ps->graphics.path;
    while (older > ps->clause.steps)
        older = ps_step_at(ps, older)->previous;
    ps_outcome outcome = PS_OK;
    if (open->phase != PS_BUILDING || older != open->last_step) {
        open->phase = PS_NO_SITE;
        if (!older || !ps_step_at(ps, older)->frame)
            outcome = open_site(ps);
    }
    open->site.path.end = end;
    open->last_step = ps->graphics.path;
    open->graphics = ps->graphics;
    open->operands = ps->count;
    open->dicts = ps->dict_count;
    open->saves = ps->saves.count;
    open->saved_graphics = ps->saved_graphics.count;
    open->marks = ps->marks;
    open->changes = ps->memory.changes;
    return outcome;
}

static bool same_pen(const pare_print_pen *a, const pare_print_pen *b)
{
    return a->width == b->width && a->cap == b->cap && a->join == b->join && a->miter_limit == b->miter_limit &&
           a->dashed == b->dashed && a->dashes.lengths == b->dashes.lengths;
}

static bool same_ink(const ps_graphics *a, const ps_graphics *b)
{
    return pare_print_ink_style(0, &a->surface.fill) == pare_print_ink_style(0, &b->surface.fill);
}

static bool same_setting(const ps_graphics *a, const ps_graphics *b)
{
    return pare_matrix_same(a->ctm.m, b->ctm.m) && a->style == b->style && a->clip.style == b->clip.style &&
           a->surface.fill.overprints == b->surface.fill.overprints && a->surface.blends == b->surface.blends;
}

void pare_ps_site_paints(ps_machine *ps, ps_painting *painting, bool fills)
{
    ps_open_site *open = &ps->open_site;
    const ps_graphics *now = &ps->graphics, *then = &open->graphics;
    const ps_step *last = ps_step_at(ps, now->path);
    bool closes = now->path != open->last_step;
    painting->is_shared |= open->phase == PS_NO_SITE || open->marks != ps->marks || ps->memory.trials ||
                           (closes && (last->verb != PS_CLOSE || last->previous != open->last_step)) ||
                           painting->strokes || (fills && painting->fills) ||
                           open->site.restated[0].is_used != painting->fills;
    painting->site = (ps_site){ 0 };
    if (painting->is_shared)
        return;
    ps_restatement *restated = &open->site.restated[!fills];
    *restated = (ps_restatement){ true, .sets_pen = !fills && !same_pen(&now->pen, &then->pen), .pen = now->pen };
    if (!same_ink(now, then))
        restated->colour = now->surface.fill.colour;
    open->site.can_restate &=
        same_setting(now, then) && (same_ink(now, then) || pare_ps_has_device_colour(now)) &&
        (fills || (now->pen.dashed == then->pen.dashed && now->pen.dashes.lengths == then->pen.dashes.lengths));
    open->site.can_restate &= !open->has_own_settings || (same_ink(now, then) && !restated->sets_pen);
    open->site.closes |= closes;
    open->use = last->use;
    open->marks++;
}

static void paint(ps_machine *ps, uint32_t end)
{
    ps_open_site *open = &ps->open_site;
    open->phase = ps->count < open->operands || ps->dict_count < open->dicts || ps->saves.count < open->saves ||
                          ps->saved_graphics.count < open->saved_graphics ||
                          end > open->site.path.end + LONGEST_PAINTER || open->marks != ps->marks
                      ? PS_NO_SITE
                      : PS_PAINTING;
    if (open->phase == PS_NO_SITE || !open->use || !end || ps->count != open->operands ||
        ps->dict_count != open->dicts || ps->saves.count != open->saves ||
        ps->saved_graphics.count != open->saved_graphics)
        return;
    const ps_graphics *now = &ps->graphics, *then = &open->graphics;
    open->site.painter_end = end;
    open->site.painter_is_plain = !now->path && open->changes == ps->memory.changes && same_setting(now, then) &&
                                  same_ink(now, then) && same_pen(&now->pen, &then->pen);
    open->site.last_step = open->last_step;
    if (!has_structure_comment(ps, (ps_span){ open->site.path.start, end }))
        ps->trace->paintings.items[open->use - 1].site = open->site;
    open->use = 0;
}

ps_outcome pare_ps_site_after(ps_machine *ps, const ps_value *token)
{
    ps_clause *clause = &ps->clause;
    if (ps->count > clause->operands && ps->effects == clause->effects)
        return PS_OK;
    clause->is_open = false;
    if (ps->effects == clause->effects && ps->count == clause->operands && clause->start && token->origin.end &&
        ps->graphics.path > clause->steps)
        return build(ps, token->origin.end);
    if (ps->open_site.phase != PS_NO_SITE)
        paint(ps, token->origin.end);
    return PS_OK;
}

/* Text that is frozen holds a definition that is used elsewhere. */
static bool holds_frozen_text(const ps_trace *trace, ps_span text)
{
    size_t low = 0, high = trace->frozen.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (trace->frozen.items[middle].start < text.start)
            low = middle + 1;
        else
            high = middle;
    }
    return low < trace->frozen.count && trace->frozen.items[low].start < text.end;
}

static bool is_all_closed(const pare_path *path)
{
    for (size_t i = 0; i < path->contours.count; i++)
        if (!path->contours.items[i].closed)
            return false;
    return true;
}

/* A painter that is copied paints each piece as it did the whole. So no contour may then be cut, unless it only fills,
 * and none may be left open if it closes what it strokes. */
void pare_ps_claim_site(const ps_trace *trace, const ps_use *use, pare_shape *shape)
{
    const ps_painting *painting = &trace->paintings.items[use - trace->uses.items];
    const ps_site *site = &painting->site;
    if (!site->painter_end || painting->is_shared || use->bound || holds_frozen_text(trace, site->path))
        return;
    bool strokes_closed = site->closes && painting->strokes;
    shape->paint.is_replaceable = !(site->closes && trace->steps.items[site->last_step - 1].pinned) &&
                                  (site->can_restate || !strokes_closed || is_all_closed(&shape->path));
    shape->paint.is_opaque &= site->can_restate || !painting->strokes;
    shape->paint.has_window &= site->can_restate || !strokes_closed;
}
