#include "postscript/phrase.h"

#include <string.h>

#include "base/decimal.h"
#include "postscript/graphics.h"

enum {
    LONGEST_TAIL = 4,   /* in tokens */
    STEPS_OF_A_BOX = 5, /* a macro that draws no more, and then paints, is as short as it gets */
    DIGITS_DROPPED = 7, /* of a double's 15, which leaves more than a device computes */
    FUEL_PER_KEPT_PHRASE = 100
};

void pare_ps_phrase_before(ps_machine *ps, const ps_value *token)
{
    ps_phrase *phrase = &ps->phrase;
    bool is_number = ps_is_number(token), is_word = is_number || (token->type == PS_NAME && token->executable);
    if (phrase->start && !(is_word && pare_ps_side_by_side(ps, phrase->last_token, token->origin)))
        phrase->start = 0;
    if (!phrase->start && is_number && token->origin.start && !ps->memory.trials)
        *phrase = (ps_phrase){ .start = token->origin.start,
                               .operands = ps->count,
                               .first_step = ps->trace->steps.count,
                               .depth = ps->depth };
    phrase->last_token = token->origin;
    phrase->tail = (ps_span){ 0 };
}

static bool draws_plainly(const ps_machine *ps, bool has_tail)
{
    const ps_trace *trace = ps->trace;
    size_t first = ps->phrase.first_step;
    bool plain = first < trace->steps.count, curves = false;
    for (size_t i = first; plain && i < trace->steps.count; i++) {
        const ps_step *step = &trace->steps.items[i];
        plain = !step->statement.end && pare_is_finite(step->points[2]) && (step->verb != PS_MOVE || i == first) &&
                (!step->of_arc || ps->document->asked.round_primitives);
        curves |= step->verb == PS_CURVE;
    }
    return plain && (!has_tail || curves || trace->steps.count - first > STEPS_OF_A_BOX);
}

static void round_points(ps_step *step)
{
    for (pare_point *point = step->points; point < step->points + 3; point++) {
        int places = pare_decimal_places(pare_max(pare_max(fabs(point->x), fabs(point->y)), 1)) - DIGITS_DROPPED;
        double power = pare_power_of_ten(places);
        if (places >= 0 && pare_is_finite(*point))
            *point = (pare_point){ (double)pare_decimal_scaled(point->x, power) / power,
                                   (double)pare_decimal_scaled(point->y, power) / power };
    }
}

/* Makes its steps those of a statement. */
static void close_phrase(ps_machine *ps, ps_span tail)
{
    ps_phrase *phrase = &ps->phrase;
    ps_trace *trace = ps->trace;
    ps_span text = { phrase->start, phrase->last_token.end };
    phrase->start = 0;
    if (!draws_plainly(ps, tail.end))
        return;
    if (!pare_ps_spell(ps, false) || (tail.end && !pare_array_push(&trace->tails, tail))) {
        ps->failure = PARE_NO_MEMORY;
        return;
    }
    for (size_t i = phrase->first_step; i < trace->steps.count; i++) {
        ps_step *step = &trace->steps.items[i];
        step->statement = text;
        step->spelling = (uint32_t)trace->spellings.count;
        step->tail = tail.end ? (uint32_t)trace->tails.count : 0;
        step->is_computed = true;
        step->pinned = false;
        step->relative |=
            trace->steps.count - phrase->first_step > 1; /* offsets are shorter, and macros use them too */
        step->continues = i > phrase->first_step ||
                          (step->verb != PS_MOVE && step->previous == i && pare_ps_goes_on(ps, step - 1, text));
        step->frame = step->verb == PS_MOVE ? step->frame : step->matrix;
        round_points(step);
    }
}

ps_outcome pare_ps_phrase_after(ps_machine *ps)
{
    if (ps->phrase.start && ps->count == ps->phrase.operands)
        close_phrase(ps, (ps_span){ 0 });
    return ps->failure == PARE_OK ? PS_OK : pare_ps_out_of_memory(ps);
}

void pare_ps_phrase_breaks(ps_machine *ps)
{
    const ps_phrase *phrase = &ps->phrase;
    if (phrase->start && phrase->tail.end && phrase->steps_before_tail == ps->trace->steps.count)
        close_phrase(ps, phrase->tail);
    ps->phrase.start = 0;
}

/* How many operands it reads; SIZE_MAX if that is not plain. */
static size_t reach_of(ps_machine *ps, const ps_operator *op)
{
    size_t arity = strlen(op->operands);
    bool picks = !strcmp(op->name, "index");
    if (*op->name == ']')
        return pare_ps_count_to_mark(ps) < ps->count ? pare_ps_count_to_mark(ps) + 1 : SIZE_MAX;
    if (arity > ps->count || !(picks || !strcmp(op->name, "roll") || !strcmp(op->name, "copy")))
        return arity;
    const ps_value *depth = ps_peek(ps, arity - 1);
    return depth->type == PS_INTEGER && depth->number >= 0 ? arity + picks + (size_t)depth->number : SIZE_MAX;
}

void pare_ps_phrase_meets(ps_machine *ps, const ps_value *op)
{
    if (!(op->traits & PS_IS_PLAIN) || reach_of(ps, op->op) > ps->count - ps->phrase.operands) {
        pare_ps_phrase_breaks(ps);
        return;
    }
    for (size_t i = 0; op->op->operands[i] && ps->phrase.start; i++)
        if (ps_is_unknown(ps_peek(ps, i)) || ps_peek(ps, i)->resolution)
            pare_ps_phrase_breaks(ps);
    bool defines = ps->phrase.start && !strcmp(op->op->name, "def");
    if (defines)
        ps_peek(ps, 0)->phrase = ps->phrase.start;
    if (defines || !strcmp(op->op->name, "currentpoint")) /* a tail would not pin the point */
        ps->phrase.tail = (ps_span){ 0 };
}

/* Whether the text of a token means at the top level what it does in its procedure. */
static bool can_be_copied(const ps_machine *ps, const ps_value *token)
{
    if (!token->executable || !token->origin.end || (token->type != PS_NAME && !ps_is_operator(token)))
        return false;
    ps_value name = { .type = PS_NAME,
                      .name = pare_ps_find_name(&ps->memory, pare_ps_text_at(ps->trace, ps->file, token->origin.start),
                                                token->origin.end - token->origin.start) };
    const ps_value *meaning = name.name ? pare_ps_look_up(ps, &name, NULL) : NULL;
    return meaning && (token->type == PS_NAME || pare_ps_identical(meaning, token));
}

void pare_ps_phrase_reaches(ps_machine *ps, const ps_value *procedure, size_t index)
{
    ps_phrase *phrase = &ps->phrase;
    const ps_value *tokens = ps_items(procedure);
    if (ps->depth != phrase->depth + 1 || ps->count != phrase->operands || procedure->length - index > LONGEST_TAIL ||
        ps->trace->steps.count == phrase->first_step)
        return;
    for (size_t i = index; i < procedure->length; i++)
        if (!can_be_copied(ps, &tokens[i]) ||
            (i > index && !pare_ps_side_by_side(ps, tokens[i - 1].origin, tokens[i].origin)))
            return;
    phrase->tail = (ps_span){ tokens[index].origin.start, tokens[procedure->length - 1].origin.end };
    phrase->steps_before_tail = ps->trace->steps.count;
}

ps_outcome pare_ps_phrase_is_used(ps_machine *ps, ps_value *value)
{
    ps_span start = { value->phrase, value->phrase + 1 };
    if (value->phrase == ps->phrase.start) {
        ps->phrase.tail = (ps_span){ 0 }; /* that would need the definition */
        return PS_OK;
    }
    value->phrase = 0;
    ps_charge(ps, FUEL_PER_KEPT_PHRASE);
    return pare_array_push(&ps->trace->frozen, start) ? PS_OK : pare_ps_out_of_memory(ps);
}
