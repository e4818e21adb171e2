/* Executes tokens, procedures and files. */
#include <string.h>

#include "postscript/guess.h"
#include "postscript/phrase.h"
#include "postscript/site.h"
#include "postscript/stream.h"
#include "postscript/surface.h"

enum { FUEL_PER_BYTE = 200, FUEL_PER_DECODED_TOKEN = 16, LEAST_GARBAGE = 8 << 20 };
enum { RAN_AS_STATEMENT = 1, RAN_OTHERWISE = 2 };

/* Only getting on in the file earns more, so that the time stays linear and a loop that stalls ends soon. */
static ps_outcome refuel(ps_machine *ps)
{
    const ps_stream *stream = ps->current_file->in_file ? ps->current_file : ps->input;
    size_t reached = (size_t)(stream->bytes - ps->file) + stream->at;
    if (reached > ps->fuelled_to) {
        ps->fuel += (int64_t)(reached - ps->fuelled_to) * FUEL_PER_BYTE;
        ps->fuel = ps->fuel < PS_FUEL ? ps->fuel : PS_FUEL;
        ps->fuelled_to = reached;
    }
    if (ps->fuel >= 0)
        return PS_OK;
    return pare_ps_halt(
        ps, "the program passes the limit of %d million operations, plus %d for each byte read; it may loop for ever",
        PS_FUEL / 1000000, FUEL_PER_BYTE);
}

static ps_outcome check_limits(ps_machine *ps)
{
    if (ps->count >= PS_MAX_OPERANDS)
        return pare_ps_halt(ps, "the stack passes the limit of %d operands", PS_MAX_OPERANDS);
    return --ps->fuel < 0 ? refuel(ps) : PS_OK;
}

ps_value *pare_ps_look_up(const ps_machine *ps, const ps_value *key, ps_dict **holder)
{
    for (size_t i = ps->dict_count; i--;) {
        ps_value *value = pare_ps_get(&ps->memory, ps->dicts[i], key);
        if (value && holder)
            *holder = ps->dicts[i];
        if (value)
            return value;
    }
    return NULL;
}

static ps_outcome check_operand(ps_machine *ps, char letter, const ps_value *value)
{
    static const uint8_t types[] = { ['i'] = PS_INTEGER, ['u'] = PS_INTEGER, ['b'] = PS_BOOLEAN, ['s'] = PS_STRING,
                                     ['a'] = PS_ARRAY,   ['p'] = PS_ARRAY,   ['d'] = PS_DICT,    ['f'] = PS_FILE };
    if (letter == '.' || (letter == 'n' && ps_is_number(value)))
        return PS_OK;
    if (value->type <= PS_BOOLEAN && isnan(value->number))
        return pare_ps_unknown(ps);
    if (letter == 'n' || letter == 'k' ? !ps_is_number(value) : value->type != types[(int)letter])
        return ps_error(ps, "typecheck");
    return letter == 'u' && value->number < 0 ? ps_error(ps, "rangecheck") : PS_OK;
}

static ps_outcome place_error(ps_machine *ps, const char *command)
{
    ps->error_is_placed = true;
    pare_ps_halt(ps, "the program meets the error %s in %.40s", ps->error_name, command);
    return PS_ERROR;
}

static ps_outcome call_operator(ps_machine *ps, ps_value meaning)
{
    const ps_operator *op = meaning.op;
    if (ps->phrase.start)
        pare_ps_phrase_meets(ps, &meaning);
    ps->effects += !(meaning.traits & (PS_IS_PLAIN | PS_BUILDS)) || (!ps->phrase.start && !strcmp(op->name, "def"));
    ps->marks += (meaning.traits & PS_MARKS) != 0;
    if (meaning.traits & (PS_BRANCHES | PS_REPEATS | PS_SELECTS) && pare_ps_must_guess(ps, &meaning))
        return pare_ps_run_on_guess(ps, &meaning);
    ps_call call;
    call.op = op;
    call.variant = op->variant;
    size_t arity = strlen(op->operands), count = ps->count;
    ps_outcome outcome = arity <= count ? PS_OK : ps_error(ps, "stackunderflow");
    for (size_t i = 0; i < arity && outcome == PS_OK; i++) {
        ps_value *operand = &ps->operands[count - arity + i];
        outcome = operand->phrase ? pare_ps_phrase_is_used(ps, operand) : PS_OK;
        call.in[i] = *operand;
        if (outcome == PS_OK)
            outcome = check_operand(ps, op->operands[i], operand);
    }
    if (outcome != PS_OK)
        return outcome == PS_ERROR ? place_error(ps, op->name) : outcome;
    ps->count -= arity;
    outcome = op->run(ps, &call);
    if (outcome == PS_OK && meaning.traits & PS_COMPUTES && isnan(ps_peek(ps, 0)->number))
        pare_ps_guess_result(ps, &call);
    if (outcome != PS_ERROR || ps->error_is_placed)
        return outcome;
    memcpy(ps->operands + count - arity, call.in, arity * sizeof *call.in);
    ps->count = count;
    return place_error(ps, op->name);
}

static ps_outcome undefined(ps_machine *ps, const ps_name *name)
{
    ps_error(ps, "undefined");
    return place_error(ps, name->text);
}

/* A token of a procedure that is a statement only at times cannot be replaced. */
static ps_outcome note_role(ps_machine *ps, ps_value *token, unsigned role)
{
    bool changes = token->roles && !(token->roles & role);
    token->roles |= role;
    return !changes || pare_array_push(&ps->trace->frozen, token->origin) ? PS_OK : pare_ps_out_of_memory(ps);
}

/* A phrase that reads a variable is kept, since that may hold something of the device, such as the size of the paper.
 */
static const ps_value *meaning_of(ps_machine *ps, const ps_value *name)
{
    ps_value *meaning = pare_ps_look_up(ps, name, NULL);
    if (meaning && ps->phrase.start && !meaning->executable && meaning->phrase != ps->phrase.start)
        pare_ps_phrase_breaks(ps);
    if (meaning && meaning->phrase)
        (void)pare_ps_phrase_is_used(ps, meaning); /* a failure shows after the token */
    return meaning;
}

static ps_outcome run_token(ps_machine *ps, ps_value *token, bool in_procedure)
{
    ps_outcome outcome = check_limits(ps);
    if (outcome != PS_OK)
        return outcome;
    if (!token->executable || token->type == PS_ARRAY)
        return ps_push(ps, *token);
    ps_charge(ps, ps->dict_count / 8);
    const ps_value *meaning = token->type == PS_NAME ? meaning_of(ps, token) : token;
    bool drawn = false;
    if (meaning && token->origin.end)
        outcome = pare_ps_try_statement(ps, token, meaning, in_procedure, &drawn);
    if (outcome == PS_OK && in_procedure && token->origin.end)
        outcome = note_role(ps, token, drawn ? RAN_AS_STATEMENT : RAN_OTHERWISE);
    if (drawn || outcome != PS_OK)
        return outcome;
    return meaning ? pare_ps_execute(ps, meaning) : undefined(ps, token->name);
}

static void reach_graphics(ps_memory *memory, const ps_graphics *graphics)
{
    pare_ps_reach(memory, &graphics->font);
    pare_ps_reach(memory, &graphics->colour_space);
    pare_ps_reach(memory, &graphics->pattern);
}

static void collect_garbage(ps_machine *ps)
{
    ps_memory *memory = &ps->memory;
    pare_ps_begin_walk(memory);
    pare_ps_reach(memory, &(ps_value){ .type = PS_FILE, .object = &ps->input->head });
    for (size_t i = 0; i < ps->count; i++)
        pare_ps_reach(memory, &ps->operands[i]);
    for (size_t i = 0; i < ps->dict_count; i++)
        pare_ps_reach(memory, &(ps_value){ .type = PS_DICT, .object = &ps->dicts[i]->head });
    reach_graphics(memory, &ps->graphics);
    for (size_t i = 0; i < ps->saved_graphics.count; i++)
        reach_graphics(memory, &ps->saved_graphics.items[i]);
    pare_ps_sweep(memory);
}

static ps_outcome run_outer_token(ps_machine *ps, ps_value *token, bool follows_sites)
{
    pare_ps_phrase_before(ps, token);
    if (follows_sites)
        pare_ps_site_before(ps, token);
    ps_outcome outcome = follows_sites ? pare_ps_name_layer(ps, token) : PS_OK;
    if (outcome == PS_OK)
        outcome = run_token(ps, token, false);
    if (outcome == PS_OK)
        outcome = pare_ps_phrase_after(ps);
    return outcome == PS_OK && follows_sites ? pare_ps_site_after(ps, token) : outcome;
}

/* A site lies within one stream. */
static void forget_site(ps_machine *ps)
{
    ps->open_site.phase = PS_NO_SITE;
    ps->clause = (ps_clause){ 0 };
}

ps_outcome pare_ps_run_stream(ps_machine *ps, ps_stream *stream)
{
    ps_stream *outer = ps->current_file;
    pare_ps_phrase_breaks(ps);
    ps_outcome outcome = pare_ps_open(ps, stream);
    if (outcome == PS_OK)
        outcome = pare_ps_make_editable(ps, stream);
    if (outcome == PS_OK && (stream->depth || stream == ps->input || !outer))
        ps->current_file = stream; /* a string is not a file */
    bool follows_sites = ps->follows_paint && (stream->in_file || stream->text_start);
    if (follows_sites)
        forget_site(ps);
    for (bool found = true; found && outcome == PS_OK;) {
        if (!ps->depth && stream == ps->input && ps->memory.used > ps->memory.used_after_sweep * 3 / 2 + LEAST_GARBAGE)
            collect_garbage(ps);
        ps_value token = { 0 };
        size_t before = stream->at;
        outcome = pare_ps_scan(ps, stream, &token, &found);
        if (stream->in_file && token.origin.end)
            ps->offset = token.origin.start;
        if (stream->decoded.bytes)
            ps->fuel += FUEL_PER_DECODED_TOKEN;
        else
            ps_charge(ps, (stream->at - before) / 16);
        if (found && outcome == PS_OK)
            outcome = run_outer_token(ps, &token, follows_sites);
    }
    if (follows_sites)
        forget_site(ps);
    ps->phrase.start = 0;
    ps->current_file = outer;
    return outcome;
}

static ps_outcome run_composite(ps_machine *ps, ps_value value)
{
    ps_outcome outcome = PS_OK;
    if (value.type == PS_NAME) {
        const ps_value *meaning = meaning_of(ps, &value);
        return meaning ? pare_ps_execute(ps, meaning) : undefined(ps, value.name);
    }
    if (value.type == PS_FILE)
        return pare_ps_run_stream(ps, ps_stream_of(&value));
    if (value.type == PS_STRING) {
        ps_stream stream = { .bytes = ps_bytes(&value), .size = value.length };
        return pare_ps_run_stream(ps, &stream);
    }
    for (size_t i = 0; i < value.length && outcome == PS_OK; i++) {
        if (ps->phrase.start)
            pare_ps_phrase_reaches(ps, &value, i);
        outcome = run_token(ps, ps_items(&value) + i, true);
    }
    return outcome;
}

ps_outcome pare_ps_execute(ps_machine *ps, const ps_value *value)
{
    ps_outcome outcome = check_limits(ps);
    if (outcome != PS_OK || (value->executable && value->type == PS_NULL))
        return outcome;
    if (!value->executable || value->type < PS_NAME || value->type == PS_DICT || value->type == PS_GSTATE)
        return ps_push(ps, *value);
    if (ps->depth == PS_MAX_DEPTH)
        return pare_ps_halt(ps, "calls are nested past the limit of %d", PS_MAX_DEPTH);
    ps->depth++;
    outcome = value->type == PS_OPERATOR ? call_operator(ps, *value) : run_composite(ps, *value);
    ps->depth--;
    return outcome;
}

ps_outcome pare_ps_freeze(ps_machine *ps, const ps_value *array)
{
    if (array->type != PS_ARRAY || !array->origin.end || array->object->frozen)
        return PS_OK;
    array->object->frozen = true;
    return pare_array_push(&ps->trace->frozen, array->origin) ? PS_OK : pare_ps_out_of_memory(ps);
}
