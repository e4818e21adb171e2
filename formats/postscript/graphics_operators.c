/* The graphics state, short of its matrix and path. */
#include <string.h>

#include "postscript/graphics.h"
#include "postscript/surface.h"

enum { SAVE, RESTORE, RESTORE_ALL, INITIALISE, NEXT_PAGE, HIDE, RESTYLE, BLEND };
enum { WIDTH, CAP, JOIN, MITER_LIMIT };
enum { NEW, GET, SET };

ps_outcome pare_ps_gsave(ps_machine *ps)
{
    if (ps->saved_graphics.count == PS_MAX_GSTATES)
        return pare_ps_halt(ps, "graphics states are nested past the limit of %d", PS_MAX_GSTATES);
    return pare_array_push(&ps->saved_graphics, ps->graphics) ? PS_OK : pare_ps_out_of_memory(ps);
}

/* The states up to here belong to a `save`, and only `restore` removes them. */
static size_t floor_of_stack(const ps_machine *ps)
{
    return ps->saves.count ? ps->saves.items[ps->saves.count - 1].graphics_count : 0;
}

void pare_ps_grestore(ps_machine *ps)
{
    if (!ps->saved_graphics.count)
        return;
    ps->graphics = ps->saved_graphics.items[ps->saved_graphics.count - 1];
    ps->saved_graphics.count -= ps->saved_graphics.count > floor_of_stack(ps);
}

void pare_ps_init_graphics(ps_machine *ps)
{
    ps->graphics = (ps_graphics){ .ctm = ps->default_matrix,
                                  .pen = pare_print_default_pen(),
                                  .components = 1,
                                  .unseen = ps->graphics.unseen,
                                  .font = ps->graphics.font };
}

static ps_outcome whole_state(ps_machine *ps, const ps_call *call)
{
    switch (call->variant) {
    case SAVE:
        return pare_ps_gsave(ps);
    case RESTORE_ALL:
        if (ps->saved_graphics.count > floor_of_stack(ps))
            ps->saved_graphics.count = floor_of_stack(ps) ? floor_of_stack(ps) : 1;
        /* fall through */
    case RESTORE:
        pare_ps_grestore(ps);
        break;
    case NEXT_PAGE:
        ps->page++;
        break;
    case RESTYLE:
        ps->graphics.style = ps->effects;
        break;
    case BLEND:
        ps->graphics.surface.blends = true;
        break;
    case HIDE:
        ps->graphics.unseen = true;
        break;
    default:
        pare_ps_init_graphics(ps);
    }
    return PS_OK;
}

static ps_outcome state_object(ps_machine *ps, const ps_call *call)
{
    if (call->variant != NEW && call->in[0].type != PS_GSTATE)
        return ps_error(ps, "typecheck");
    ps_gstate *state = call->variant == NEW ? pare_ps_new_object(&ps->memory, PS_GSTATE, sizeof *state)
                                            : (ps_gstate *)call->in[0].object;
    if (!state)
        return pare_ps_out_of_memory(ps);
    if (call->variant == SET) {
        ps->graphics = state->graphics;
        return PS_OK;
    }
    state->graphics = ps->graphics;
    return ps_push(ps, ps_value_of(&state->head));
}

static ps_outcome pen_setting(ps_machine *ps, const ps_call *call)
{
    pare_print_pen *pen = &ps->graphics.pen;
    double *const settings[] = { &pen->width, &pen->cap, &pen->join, &pen->miter_limit };
    double *setting = settings[call->variant];
    bool is_kind = call->variant == CAP || call->variant == JOIN;
    if (!*call->op->operands)
        return ps_push(ps, is_kind ? ps_integer(*setting) : ps_real(*setting));
    if (is_kind && (call->in[0].number < 0 || call->in[0].number > 2))
        return ps_error(ps, "rangecheck");
    *setting = call->in[0].number;
    return PS_OK;
}

static ps_outcome overprint(ps_machine *ps, const ps_call *call)
{
    bool *overprints = &ps->graphics.surface.fill.overprints;
    if (call->variant == GET)
        return ps_push(ps, ps_boolean(*overprints));
    *overprints = call->in[0].type == PS_BOOLEAN && call->in[0].number != 0;
    return PS_OK;
}

static ps_outcome set_paper(ps_machine *ps, const ps_call *call)
{
    const ps_value *size = &call->in[0];
    ps->paper = (pare_box){ 0 };
    if (size->type == PS_ARRAY && size->length == 2 && ps_is_number(ps_items(size)) &&
        ps_is_number(ps_items(size) + 1) && ps_items(size)[1].number > 0)
        ps->paper.high = (pare_point){ ps_items(size)[0].number, ps_items(size)[1].number };
    return PS_OK;
}

static ps_outcome set_dashes(ps_machine *ps, const ps_call *call)
{
    pare_print_pen *pen = &ps->graphics.pen;
    double lengths[PARE_PRINT_MAX_DASHES];
    pare_dashes dashes = { lengths, call->in[0].length, call->in[1].number };
    pen->dashed = dashes.count;
    pen->dashes = (pare_dashes){ 0 };
    if (!ps->follows_paint || dashes.count > PARE_PRINT_MAX_DASHES)
        return PS_OK;
    for (size_t i = 0; i < dashes.count; i++)
        lengths[i] = ps_is_number(ps_items(&call->in[0]) + i) ? ps_items(&call->in[0])[i].number : NAN;
    return pare_ps_account(&ps->memory, dashes.count * sizeof *lengths) &&
                   pare_print_set_dashes(ps->document, pen, dashes)
               ? PS_OK
               : pare_ps_out_of_memory(ps);
}

static ps_outcome current_dashes(ps_machine *ps, const ps_call *call)
{
    (void)call;
    ps_value lengths, unknown = ps_real(NAN);
    if (!pare_ps_new_array(&ps->memory, &unknown, ps->graphics.pen.dashed, &lengths))
        return pare_ps_out_of_memory(ps);
    ps_push(ps, lengths);
    return ps_push(ps, ps_integer(0));
}

static const char *family_of(const ps_value *space)
{
    const ps_value *family = space->type == PS_ARRAY && space->length ? ps_items(space) : space;
    return family->type == PS_NAME ? family->name->text : "";
}

static unsigned components_of(const ps_value *space)
{
    static const char *const families[] = { "DeviceRGB", "CIEBasedABC", "CIEBasedDEF", "DeviceCMYK", "CIEBasedDEFG" };
    for (size_t i = 0; i < PARE_COUNT(families); i++)
        if (!strcmp(family_of(space), families[i]))
            return i < 3 ? 3 : 4;
    return !strcmp(family_of(space), "DeviceN") && space->length > 1 ? ps_items(space)[1].length : 1;
}

bool pare_ps_is_white(const ps_graphics *graphics)
{
    const char *family = family_of(&graphics->colour_space);
    bool is_ink = !strcmp(family, "DeviceCMYK");
    bool white = is_ink || !strcmp(family, "DeviceGray") || !strcmp(family, "DeviceRGB");
    for (size_t i = 0; white && i < graphics->components; i++)
        white = pare_print_is_blank(graphics->colour[i], is_ink);
    return white;
}

static ps_outcome colour_space(ps_machine *ps, const ps_call *call)
{
    ps_graphics *graphics = &ps->graphics;
    if (call->variant == GET)
        return ps_push(ps, graphics->colour_space);
    const ps_value *space = &call->in[0];
    graphics->colour_space = *space;
    graphics->pattern = (ps_value){ 0 };
    memset(graphics->colour, 0, sizeof graphics->colour);
    graphics->colour[3] = 1;
    graphics->takes_pattern = !strcmp(family_of(space), "Pattern");
    graphics->components = !graphics->takes_pattern ? components_of(space)
                           : space->length > 1      ? components_of(ps_items(space) + 1)
                                                    : 0;
    return pare_ps_take_ink(ps);
}

/* Of a pattern, `setpattern` and `setcolor` take a colour too only if it has none of its own. */
static ps_outcome set_colour(ps_machine *ps, const ps_call *call)
{
    ps_value pattern = { 0 };
    size_t count = ps->graphics.components;
    if (call->in[0].type == PS_DICT || call->in[0].type == PS_NULL) {
        pattern = call->in[0];
        const ps_value *kind =
            pattern.type == PS_DICT ? pare_ps_get_named(&ps->memory, ps_dict_of(&pattern), "PaintType") : NULL;
        count = kind && kind->type == PS_INTEGER && kind->number == 2 ? count : 0;
    } else {
        ps_push(ps, call->in[0]);
    }
    if (count > ps->count)
        return ps_error(ps, "stackunderflow");
    ps->count -= count;
    bool is_share = !strncmp(family_of(&ps->graphics.colour_space), "Device", strlen("Device"));
    for (size_t i = 0; i < count && i < PARE_COUNT(ps->graphics.colour); i++) {
        double value = ps_is_number(&ps->operands[ps->count + i]) ? ps->operands[ps->count + i].number : NAN;
        ps->graphics.colour[i] = is_share && !isnan(value) ? pare_clamp(value, 0, 1) : value;
    }
    ps->graphics.pattern = pattern;
    ps_outcome outcome = pare_ps_take_ink(ps);
    return outcome == PS_OK && pattern.type == PS_DICT ? pare_ps_paint_pattern(ps, &pattern) : outcome;
}

static ps_outcome current_colour(ps_machine *ps, const ps_call *call)
{
    (void)call;
    if (!ps_has_room(ps, ps->graphics.components))
        return ps_error(ps, "stackoverflow");
    ps_charge(ps, ps->graphics.components);
    for (unsigned i = 0; i < ps->graphics.components && !ps->graphics.takes_pattern; i++)
        ps_push(ps, ps_real(i < PARE_COUNT(ps->graphics.colour) ? ps->graphics.colour[i] : NAN));
    return ps->graphics.takes_pattern ? ps_push(ps, (ps_value){ 0 }) : PS_OK;
}

const ps_operator pare_ps_graphics_operators[] = {
    { "gsave", "", whole_state, SAVE },
    { "grestore", "", whole_state, RESTORE },
    { "grestoreall", "", whole_state, RESTORE_ALL },
    { "initgraphics", "", whole_state, INITIALISE },
    { ".nextpage", "", whole_state, NEXT_PAGE },
    { ".hide", "", whole_state, HIDE },
    { ".restyle", "", whole_state, RESTYLE },
    { ".blend", "", whole_state, BLEND },
    { ".setpaper", ".", set_paper, 0 },
    { "setoverprint", ".", overprint, SET },
    { "currentoverprint", "", overprint, GET },
    { "gstate", "", state_object, NEW },
    { "currentgstate", ".", state_object, GET },
    { "setgstate", ".", state_object, SET },
    { "setlinewidth", "n", pen_setting, WIDTH },
    { "currentlinewidth", "", pen_setting, WIDTH },
    { "setlinecap", "n", pen_setting, CAP },
    { "currentlinecap", "", pen_setting, CAP },
    { "setlinejoin", "n", pen_setting, JOIN },
    { "currentlinejoin", "", pen_setting, JOIN },
    { "setmiterlimit", "n", pen_setting, MITER_LIMIT },
    { "currentmiterlimit", "", pen_setting, MITER_LIMIT },
    { "setdash", "an", set_dashes, 0 },
    { "currentdash", "", current_dashes, 0 },
    { "setcolorspace", ".", colour_space, SET },
    { ".colorspace", "", colour_space, GET },
    { "setcolor", ".", set_colour, 0 },
    { "setpattern", ".", set_colour, 0 },
    { "currentcolor", "", current_colour, 0 },
    { 0 },
};
