/* Learns what names mean, by running their definitions on a model of the stack. */
#include <string.h>

#include "postscript/graphics.h"
#include "postscript/phrase.h"

enum { MOST_OPERANDS = 6, MODEL_SIZE = 16, MOST_TOKENS = 32, WIDEST_GAP = 256 };

/* A slot of the model holds an operand by its index, the deepest being 0, or one of these. */
enum { CURRENT_X = MOST_OPERANDS, CURRENT_Y, CONSTANT };

typedef struct {
    int source;
    double constant;
    bool negated;
} slot;

typedef struct {
    slot stack[MODEL_SIZE], taken[MOST_OPERANDS];
    int count, tokens;
    ps_verb verb;
    int verb_arity;
} model;

static bool push(model *m, slot value)
{
    if (m->count == MODEL_SIZE)
        return false;
    m->stack[m->count++] = value;
    return true;
}

static bool pop_constant(model *m, int *value)
{
    const slot *top = m->count ? &m->stack[--m->count] : NULL;
    bool found = top && top->source == CONSTANT && fabs(top->constant) < MODEL_SIZE;
    *value = found ? (int)(top->negated ? -top->constant : top->constant) : 0;
    return found;
}

static bool roll(model *m, int count, int by)
{
    slot old[MODEL_SIZE];
    if (count < 1 || count > m->count)
        return false;
    slot *part = m->stack + m->count - count;
    memcpy(old, part, (size_t)count * sizeof *part);
    for (int i = 0; i < count; i++)
        part[((i + by) % count + count) % count] = old[i];
    return true;
}

static bool run_operator(model *m, const ps_operator *op)
{
    if (op->variant >= 0 && op->variant < PS_NO_VERB && op == &pare_ps_path_operators[op->variant]) {
        m->verb = op->variant;
        m->verb_arity = (int)strlen(op->operands);
        m->count -= m->verb_arity;
        if (m->count >= 0)
            memcpy(m->taken, m->stack + m->count, (size_t)m->verb_arity * sizeof(slot));
        return m->count >= 0;
    }
    int count, by;
    if (!strcmp(op->name, "currentpoint"))
        return push(m, (slot){ .source = CURRENT_X }) && push(m, (slot){ .source = CURRENT_Y });
    if (!strcmp(op->name, "neg") && m->count) {
        m->stack[m->count - 1].negated ^= true;
        return true;
    }
    if (!strcmp(op->name, "exch"))
        return roll(m, 2, 1);
    if (!strcmp(op->name, "roll"))
        return pop_constant(m, &by) && pop_constant(m, &count) && roll(m, count, by);
    bool copies = !strcmp(op->name, "copy") && pop_constant(m, &count) && count >= 0 && count <= m->count;
    for (int i = 0; copies && i < count; i++)
        copies = push(m, m->stack[m->count - count]);
    return copies;
}

/* False unless all it does is to arrange operands and then draw. */
static bool run_model(const ps_machine *ps, model *m, const ps_value *value)
{
    if (!value || m->verb != PS_NO_VERB || ++m->tokens > MOST_TOKENS)
        return false;
    if (value->type == PS_INTEGER)
        return push(m, (slot){ .source = CONSTANT, .constant = value->number });
    if (!value->executable)
        return false;
    if (value->type == PS_NAME) {
        const ps_value *meaning = pare_ps_look_up(ps, value, NULL);
        return meaning && meaning->executable && run_model(ps, m, meaning);
    }
    if (value->type == PS_OPERATOR)
        return run_operator(m, value->op);
    bool pure = value->type == PS_ARRAY;
    for (size_t i = 0; pure && i < value->length; i++)
        pure = ps_items(value)[i].type != PS_ARRAY && run_model(ps, m, &ps_items(value)[i]);
    return pure;
}

/* How many operands it takes; 0 if it does not just draw. */
static int arity_of(const ps_machine *ps, const ps_value *meaning, model *m)
{
    m->count = m->tokens = 0;
    m->verb = PS_NO_VERB;
    while (m->count < MOST_OPERANDS)
        push(m, (slot){ .source = m->count });
    bool pure = run_model(ps, m, meaning) && m->verb != PS_NO_VERB && m->count < MOST_OPERANDS;
    for (int i = 0; pure && i < m->count; i++)
        pure = m->stack[i].source == i && !m->stack[i].negated;
    for (int i = 0; pure && i < m->verb_arity; i++)
        pure = m->taken[i].source >= m->count;
    return pure ? MOST_OPERANDS - m->count : 0;
}

/* The verb for which it is a mere abbreviation, or PS_NO_VERB. It may negate every x or every y, as `mirrors` tells. */
static ps_verb abbreviated_verb(const ps_machine *ps, const ps_value *meaning, uint8_t *mirrors)
{
    model m;
    int arity = arity_of(ps, meaning, &m);
    bool plain = arity && arity == m.verb_arity && m.verb < PS_CLOSE;
    for (int i = 0; plain && i < arity; i++)
        plain = m.taken[i].source == MOST_OPERANDS - arity + i && m.taken[i].negated == m.taken[i % 2].negated;
    *mirrors = plain ? m.taken[0].negated * PS_NEGATES_X | m.taken[1].negated * PS_NEGATES_Y : 0;
    return plain ? m.verb : PS_NO_VERB;
}

static bool is_writable(const ps_name *name)
{
    bool writable = name->length && name->length <= PS_MAX_SPELLING && ps_digit((unsigned char)name->text[0]) >= 10;
    for (size_t i = 0; i < name->length && writable; i++)
        writable = ps_digit((unsigned char)name->text[i]) < 36 || name->text[i] == '_' || name->text[i] == '@';
    return writable;
}

void pare_ps_learn(ps_machine *ps, ps_name *name, const ps_value *meaning)
{
    if (ps_is_operator(meaning)) {
        name->held_others |= meaning->type == PS_BUILT_IN || (name->held && name->held != meaning->op);
        name->held = meaning->type == PS_OPERATOR ? meaning->op : NULL;
    }
    uint8_t mirrors;
    ps_verb verb = meaning->executable ? abbreviated_verb(ps, meaning, &mirrors) : PS_NO_VERB;
    if (verb == PS_NO_VERB || !is_writable(name))
        return;
    size_t i = 0;
    while (i < PS_MAX_ALIASES - 1 && ps->aliases[verb][i] && ps->aliases[verb][i] != name)
        i++;
    ps->aliases[verb][i] = name;
}

/* Of equal names a capital comes first: to Illustrator it marks a corner, which is never wrong. */
static void spell_verb(const ps_machine *ps, ps_verb verb, bool in_procedure, ps_spelling *spelling)
{
    char *best = spelling->names[verb];
    uint8_t mirrors;
    for (size_t i = 0; i < PS_MAX_ALIASES && ps->aliases[verb][i]; i++) {
        ps_name *name = ps->aliases[verb][i];
        size_t length = strlen(best);
        bool is_better = !length || name->length < length || (name->length == length && strcmp(name->text, best) < 0);
        bool may_bind_wrongly = name->held_others || (name->held && name->held != &pare_ps_path_operators[verb]);
        if (is_better && !(in_procedure && may_bind_wrongly) &&
            abbreviated_verb(ps, &(ps_value){ .type = PS_NAME, .executable = true, .name = name }, &mirrors) == verb) {
            memcpy(memset(best, 0, PS_MAX_SPELLING + 1), name->text, name->length);
            spelling->mirrors[verb] = mirrors;
        }
    }
}

bool pare_ps_spell(ps_machine *ps, bool in_procedure)
{
    ps_trace *trace = ps->trace;
    if (trace->spellings.count && ps->spelled_at == ps->memory.changes && ps->spelled_for_procedure == in_procedure)
        return true;
    ps->spelled_at = ps->memory.changes;
    ps->spelled_for_procedure = in_procedure;
    ps_spelling spelling = { 0 };
    for (ps_verb verb = 0; verb < PS_CLOSE; verb++)
        spell_verb(ps, verb, in_procedure, &spelling);
    return (trace->spellings.count &&
            !memcmp(&spelling, &trace->spellings.items[trace->spellings.count - 1], sizeof spelling)) ||
           pare_array_push(&trace->spellings, spelling);
}

bool pare_ps_side_by_side(const ps_machine *ps, ps_span first, ps_span second)
{
    size_t at = first.end;
    if (!at || second.start - at > WIDEST_GAP)
        return false;
    const unsigned char *text = pare_ps_text_at(ps->trace, ps->file, at - 1) + 1;
    while (at < second.start && at != ps->document->file_size && ps_is_space(*text++))
        at++;
    return at == second.start;
}

bool pare_ps_goes_on(const ps_machine *ps, const ps_step *previous, ps_span text)
{
    return !previous->tail && pare_ps_side_by_side(ps, previous->statement, text);
}

/* Nothing is simpler than an arc, so it counts only where it must give way to chords. */
static bool is_editable(const ps_machine *ps, ps_verb verb)
{
    if (verb == PS_MOVE_BY || (verb > PS_CLOSE && !ps->document->asked.round_primitives))
        return false;
    return ps->graphics.path || !ps_needs_point(verb);
}

ps_outcome pare_ps_try_statement(ps_machine *ps, const ps_value *token, const ps_value *meaning, bool in_procedure,
                                 bool *drawn)
{
    int literals = 0;
    for (const ps_value *next = token; literals < MOST_OPERANDS && (size_t)literals < ps->count; literals++) {
        const ps_value *operand = ps_peek(ps, (size_t)literals);
        if (!ps_is_number(operand) || !pare_ps_side_by_side(ps, operand->origin, next->origin))
            break;
        next = operand;
    }
    model m;
    int arity = literals && meaning->executable ? arity_of(ps, meaning, &m) : 0;
    if (!arity || arity > literals || !is_editable(ps, m.verb))
        return PS_OK;
    double operands[MOST_OPERANDS];
    for (int i = 0; i < m.verb_arity; i++) {
        int source = m.taken[i].source;
        bool is_current = source == CURRENT_X || source == CURRENT_Y;
        if (is_current && m.verb != PS_CURVE)
            return PS_OK;
        pare_point current = is_current ? pare_ps_current_point(ps) : (pare_point){ 0, 0 };
        operands[i] = is_current           ? (source == CURRENT_X ? current.x : current.y)
                      : source == CONSTANT ? m.taken[i].constant
                                           : ps_peek(ps, (size_t)(MOST_OPERANDS - 1 - source))->number;
        operands[i] = m.taken[i].negated ? 0 - operands[i] : operands[i];
    }
    pare_ps_phrase_breaks(ps);
    if (!pare_ps_spell(ps, in_procedure))
        return pare_ps_out_of_memory(ps);
    ps_step statement = { .statement = { ps_peek(ps, (size_t)arity - 1)->origin.start, token->origin.end },
                          .spelling = (uint32_t)ps->trace->spellings.count,
                          .in_procedure = in_procedure };
    ps->count -= (size_t)arity;
    *drawn = true;
    return pare_ps_draw(ps, m.verb, operands, &statement);
}
