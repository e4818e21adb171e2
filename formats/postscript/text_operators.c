/* Text is never laid out: it starts at the current point, and leaves that unknown. */
#include "postscript/graphics.h"

/* The procedures of a font are never run, so whatever they might call must stay as it is. */
static ps_outcome freeze_font(ps_machine *ps, const ps_value *font)
{
    ps_memory *memory = &ps->memory;
    if (font->type != PS_DICT || font->object->frozen)
        return PS_OK;
    font->object->frozen = true;
    const ps_value *builders[] = { pare_ps_get_named(memory, ps_dict_of(font), "BuildGlyph"),
                                   pare_ps_get_named(memory, ps_dict_of(font), "BuildChar"),
                                   pare_ps_get_named(memory, ps_dict_of(font), "FDepVector") };
    if (!builders[0] && !builders[1] && !builders[2])
        return PS_OK;
    pare_ps_begin_walk(memory);
    for (size_t i = 0; i < ps->dict_count; i++)
        ps->dicts[i]->head.visit = memory->visit; /* these count name by name */
    font->object->visit--;
    pare_ps_reach(memory, font);
    ps_outcome outcome = PS_OK;
    for (ps_object *object; outcome == PS_OK && (object = pare_ps_walk_on(memory));) {
        bool is_dict = object->type == PS_DICT;
        size_t count = is_dict                    ? ((ps_dict *)object)->slot_count
                       : object->type == PS_ARRAY ? ps_whole_length(object)
                                                  : 0;
        ps_charge(ps, count);
        for (size_t i = 0; i < count && outcome == PS_OK; i++) {
            const ps_value *item = is_dict ? &((ps_dict *)object)->slots[i].value : (ps_value *)(object + 1) + i;
            const ps_value *meaning = item->type == PS_NAME ? pare_ps_look_up(ps, item, NULL) : item;
            if (meaning) {
                pare_ps_reach(memory, meaning);
                outcome = pare_ps_freeze(ps, meaning);
            }
        }
    }
    return outcome;
}

static ps_outcome show(ps_machine *ps, const ps_call *call)
{
    (void)call;
    ps_outcome outcome = ps->graphics.path ? pare_ps_pin(ps) : ps_error(ps, "nocurrentpoint");
    if (outcome == PS_OK)
        outcome = freeze_font(ps, &ps->graphics.font);
    return outcome == PS_OK ? pare_ps_lose_point(ps) : outcome;
}

/* The guess is a unit for each character. */
static ps_outcome string_width(ps_machine *ps, const ps_call *call)
{
    ps_push(ps, ps_forgotten(ps_real(call->in[0].length)));
    return ps_push(ps, ps_real(NAN));
}

static ps_outcome current_font(ps_machine *ps, const ps_call *call)
{
    if (!*call->op->operands)
        return ps_push(ps, ps->graphics.font);
    ps->graphics.font = call->in[0];
    return PS_OK;
}

const ps_operator pare_ps_text_operators[] = {
    { "show", "s", show, 0 },
    { "ashow", "nns", show, 0 },
    { "widthshow", "nnns", show, 0 },
    { "awidthshow", "nnnnns", show, 0 },
    { "xshow", "s.", show, 0 },
    { "yshow", "s.", show, 0 },
    { "xyshow", "s.", show, 0 },
    { "glyphshow", ".", show, 0 },
    { "charpath", "sb", show, 0 },
    { "stringwidth", "s", string_width, 0 },
    { "setfont", "d", current_font, 0 },
    { "currentfont", "", current_font, 0 },
    { "rootfont", "", current_font, 0 },
    { 0 },
};
