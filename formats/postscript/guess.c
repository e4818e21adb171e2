#include "postscript/guess.h"

#include <string.h>

#include "postscript/merge.h"

static const double LARGEST_GUESS = 1e6; /* keeps a guessed count or index within reach */

static ps_value guessed(ps_value value)
{
    if (ps_is_unknown(&value))
        value.number = value.type == PS_REAL ? value.guess : truncf(value.guess);
    return value;
}

void pare_ps_guess_result(ps_machine *ps, const ps_call *call)
{
    ps_call trial = *call;
    size_t count = ps->count;
    for (size_t i = 0; call->op->operands[i]; i++)
        trial.in[i] = guessed(call->in[i]);
    if (call->op->run(ps, &trial) == PS_OK && !isnan(ps_peek(ps, 0)->number))
        ps->operands[count - 1].guess = (float)pare_clamp(ps_peek(ps, 0)->number, -LARGEST_GUESS, LARGEST_GUESS);
    ps->count = count;
}

/* The value that `put` stores does not steer it. */
static size_t steering_operands(const ps_operator *op)
{
    return strlen(op->operands) - !strcmp(op->name, "put");
}

bool pare_ps_must_guess(const ps_machine *ps, const ps_value *op)
{
    size_t arity = strlen(op->op->operands);
    for (size_t i = 0; i < arity && arity <= ps->count; i++)
        if (ps_is_unknown(ps_peek(ps, arity - 1 - i)))
            return i < steering_operands(op->op) && ps_peek(ps, arity - 1)->type != PS_DICT;
    return false;
}

/* A guess may lie outside an array where the true index does not. */
static ps_outcome select_by_guess(ps_machine *ps, const ps_value *op, ps_value *in)
{
    size_t arity = strlen(op->op->operands);
    for (size_t i = 0; i < steering_operands(op->op); i++) {
        bool is_index = i == 1 && (in[0].type == PS_ARRAY || in[0].type == PS_STRING) && in[0].length;
        if (ps_is_unknown(&in[i]))
            in[i].number = pare_clamp(guessed(in[i]).number, 0, is_index ? in[0].length - 1 : LARGEST_GUESS);
    }
    bool stores = steering_operands(op->op) < arity;
    if (stores)
        in[arity - 1] = ps_forgotten(in[arity - 1]);
    ps_outcome outcome = pare_ps_execute(ps, op);
    return outcome != PS_OK || stores || pare_ps_forget(ps, ps_peek(ps, 0), NULL) ? outcome : pare_ps_out_of_memory(ps);
}

/* Guesses do not fit an unlikely course, so two turns of a loop say as much there as more would. */
static void shorten_loop(ps_value *in, size_t arity)
{
    bool counts = arity > 2;
    double second_turn = counts ? in[0].number + in[1].number : 2;
    ps_value *last = &in[arity - 2];
    last->number =
        counts && in[1].number < 0 ? pare_max(last->number, second_turn) : pare_min(last->number, second_turn);
}

static ps_outcome run_course(ps_machine *ps, const ps_value *op, const ps_course *start, ps_course *course)
{
    ps_memory *memory = &ps->memory;
    ps_save mark = { memory->journal.count, ps->saves.count ? ps->saves.items[ps->saves.count - 1].graphics_count : 0,
                     ++memory->last_epoch, memory->global };
    uint32_t epoch = memory->epoch;
    size_t level = ps->saves.count;
    if (!pare_array_push(&ps->saves, mark))
        return pare_ps_out_of_memory(ps);
    memory->epoch = mark.epoch;
    memory->trials++;
    course->outcome = op ? pare_ps_execute(ps, op) : PS_OK;
    memory->trials--;
    if (course->outcome == PS_HALT)
        return PS_HALT;
    if (ps->saves.count != level + 1 || ps->saves.items[level].epoch != mark.epoch)
        return pare_ps_unknown(ps);
    ps->saves.count = level;
    memory->epoch = epoch;
    return pare_ps_end_course(ps, start, course);
}

/* The other course of a loop is that it does not run. */
static ps_outcome run_both_courses(ps_machine *ps, const ps_value *op, size_t first)
{
    size_t arity = ps->count - first;
    bool branches = op->traits & PS_BRANCHES;
    for (size_t i = first; i < ps->count; i++)
        ps->operands[i] = guessed(ps->operands[i]);
    if (!branches && ps->unlikely_courses && ps_is_number(ps_peek(ps, 1)))
        shorten_loop(ps->operands + first, arity);
    ps_course start = { 0 }, other = { 0 }, likely = { 0 };
    ps_outcome outcome = pare_ps_begin_courses(ps, &start);
    if (outcome == PS_OK) {
        if (branches)
            ps->operands[first].number = ps->operands[first].number == 0;
        else
            ps->count -= arity;
        ps->graphics.unseen = true;
        ps->unlikely_courses++;
        outcome = run_course(ps, branches ? op : NULL, &start, &other);
        ps->unlikely_courses--;
    }
    if (outcome == PS_OK) {
        pare_ps_return_to(ps, &start);
        outcome = run_course(ps, op, &start, &likely);
    }
    if (outcome == PS_OK)
        outcome = pare_ps_merge_courses(ps, &start, &likely, &other);
    pare_ps_course_free(&start);
    pare_ps_course_free(&other);
    pare_ps_course_free(&likely);
    return outcome;
}

ps_outcome pare_ps_run_on_guess(ps_machine *ps, const ps_value *op)
{
    size_t first = ps->count - strlen(op->op->operands);
    ps->effects++;
    return op->traits & PS_SELECTS ? select_by_guess(ps, op, ps->operands + first) : run_both_courses(ps, op, first);
}
