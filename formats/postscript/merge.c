#include "postscript/merge.h"

#include <string.h>

#include "postscript/graphics.h"
#include "postscript/stream.h"

static bool keep_operands(ps_machine *ps, ps_course *course)
{
    ps_charge(ps, ps->count / 4);
    if (!pare_array_reserve(&course->operands, ps->count + 1))
        return false;
    course->operands.count = ps->count;
    memcpy(course->operands.items, ps->operands, ps->count * sizeof *ps->operands);
    return true;
}

ps_outcome pare_ps_begin_courses(ps_machine *ps, ps_course *start)
{
    start->graphics = ps->graphics;
    start->journal_size = ps->memory.journal.count;
    start->step_count = ps->trace->steps.count;
    start->file_position = ps->current_file->at;
    start->page = ps->page;
    ps_charge(ps, 4 * ps->saved_graphics.count + ps->dict_count);
    size_t size = ps->count * sizeof(ps_value) + ps->saved_graphics.count * sizeof(ps_graphics);
    ps->memory.over_limit |= size * (ps->memory.trials + 1) > ps->memory.limit;
    bool kept = !ps->memory.over_limit && keep_operands(ps, start);
    for (size_t i = 0; kept && i < ps->saved_graphics.count; i++)
        kept = pare_array_push(&start->saved_graphics, ps->saved_graphics.items[i]);
    for (size_t i = 0; kept && i < ps->dict_count; i++)
        kept = pare_array_push(&start->dicts, ps_value_of(&ps->dicts[i]->head));
    return kept ? PS_OK : pare_ps_out_of_memory(ps);
}

static ps_change now_at(const ps_machine *ps, ps_change place)
{
    const ps_value *value = place.object->type == PS_DICT
                                ? pare_ps_get(&ps->memory, (ps_dict *)place.object, &place.key)
                                : (ps_value *)(place.object + 1) + (size_t)place.key.number;
    return (ps_change){ place.object, place.key, value ? *value : (ps_value){ 0 }, value };
}

static bool same_number(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool same_scale(pare_matrix m, pare_matrix n)
{
    return same_number(m.a, n.a) && same_number(m.b, n.b) && same_number(m.c, n.c) && same_number(m.d, n.d);
}

static bool has_stacks_of(const ps_machine *ps, const ps_course *start)
{
    bool same = ps->saved_graphics.count == start->saved_graphics.count && ps->dict_count == start->dicts.count;
    for (size_t i = 0; same && i < ps->dict_count; i++)
        same = &ps->dicts[i]->head == start->dicts.items[i].object;
    for (size_t i = 0; same && i < ps->saved_graphics.count; i++) {
        const ps_graphics *a = &ps->saved_graphics.items[i], *b = &start->saved_graphics.items[i];
        same = a->path == b->path && same_scale(a->ctm.m, b->ctm.m) && same_number(a->pen.width, b->pen.width);
    }
    return same;
}

ps_outcome pare_ps_end_course(ps_machine *ps, const ps_course *start, ps_course *course)
{
    if (ps->current_file->at != start->file_position || ps->page != start->page ||
        (course->outcome != PS_ERROR && !has_stacks_of(ps, start)))
        return pare_ps_unknown(ps);
    course->graphics = ps->graphics;
    bool kept = keep_operands(ps, course);
    for (size_t i = start->journal_size; kept && i < ps->memory.journal.count; i++)
        kept = pare_array_push(&course->writes, (ps_write){ .own = now_at(ps, ps->memory.journal.items[i]) });
    ps_charge(ps, course->writes.count);
    return kept ? PS_OK : pare_ps_out_of_memory(ps);
}

static void take_state(ps_machine *ps, const ps_course *course)
{
    ps->graphics = course->graphics;
    ps->count = course->operands.count;
    memcpy(ps->operands, course->operands.items, ps->count * sizeof *ps->operands);
}

void pare_ps_return_to(ps_machine *ps, const ps_course *start)
{
    pare_ps_undo(&ps->memory, start->journal_size);
    take_state(ps, start);
    ps->saved_graphics.count = start->saved_graphics.count;
    for (size_t i = 0; i < start->saved_graphics.count; i++)
        ps->saved_graphics.items[i] = start->saved_graphics.items[i];
    ps->dict_count = start->dicts.count;
    for (size_t i = 0; i < ps->dict_count; i++)
        ps->dicts[i] = ps_dict_of(&start->dicts.items[i]);
}

static bool as_procedure(ps_machine *ps, ps_value value, ps_value *procedure)
{
    *procedure = value;
    if (!ps_is_procedure(&value) && !pare_ps_new_array(&ps->memory, &value, 1, procedure))
        return false;
    procedure->executable = true;
    return true;
}

/* A procedure that branches between the two on something unknown. */
static bool either_procedure(ps_machine *ps, ps_value likely, ps_value other, ps_value *merged)
{
    ps_value tokens[] = { ps_forgotten(ps_boolean(true)), likely, other,
                          *pare_ps_get_named(&ps->memory, ps->dicts[0], "ifelse") };
    if (!as_procedure(ps, likely, &tokens[1]) || !as_procedure(ps, other, &tokens[2]) ||
        !pare_ps_new_array(&ps->memory, tokens, PARE_COUNT(tokens), merged))
        return false;
    merged->executable = true;
    return true;
}

bool pare_ps_forget(ps_machine *ps, ps_value *value, const ps_value *other)
{
    ps_value old = *value;
    *value = ps_forgotten(old);
    if (old.type != PS_ARRAY || old.executable)
        return true;
    ps_charge(ps, old.length / 4);
    if (!pare_ps_new_array(&ps->memory, ps_items(&old), old.length, value))
        return false;
    size_t shared = other && other->type == PS_ARRAY ? other->length : 0;
    for (size_t i = 0; i < old.length; i++)
        if (i >= shared || !pare_ps_identical(ps_items(&old) + i, ps_items(other) + i))
            ps_items(value)[i] = ps_forgotten(ps_items(&old)[i]);
    return true;
}

/* Of two strings, names or dictionaries the likely one stands. False when memory runs out. */
static bool merge_values(ps_machine *ps, ps_value likely, ps_value other, ps_value *merged)
{
    *merged = likely.type == PS_NULL ? other : likely;
    if (pare_ps_identical(&likely, &other) && likely.executable == other.executable)
        return true;
    return likely.executable || other.executable ? either_procedure(ps, likely, other, merged)
                                                 : pare_ps_forget(ps, merged, &other);
}

/* A name that one course leaves undefined keeps, for that course, any meaning that it has farther out. */
static bool merge_write(ps_machine *ps, ps_change likely, ps_change other, ps_change *merged)
{
    *merged = likely.defined ? likely : other;
    if (likely.defined == other.defined)
        return !likely.defined || merge_values(ps, likely.value, other.value, &merged->value);
    const ps_value *outer = pare_ps_look_up(ps, &likely.key, NULL);
    if (!outer || !(outer->executable && merged->value.executable)) {
        merged->value = outer ? ps_forgotten(merged->value) : merged->value;
        return true;
    }
    return either_procedure(ps, likely.defined ? likely.value : *outer, other.defined ? other.value : *outer,
                            &merged->value);
}

static bool store(ps_machine *ps, const ps_change *change)
{
    ps_value array = ps_value_of(change->object);
    return change->object->type == PS_DICT
               ? pare_ps_put(&ps->memory, ps_dict_of(&array), change->key, change->defined ? &change->value : NULL)
               : pare_ps_put_items(&ps->memory, &array, (size_t)change->key.number, &change->value, 1);
}

/* Memory must be as at the start. Where both have written, the merge that is stored last is the one that saw both. */
static bool merge_memory(ps_machine *ps, ps_course *likely, ps_course *other)
{
    bool done = true;
    for (size_t i = 0; done && i < likely->writes.count; i++) {
        ps_write *w = &likely->writes.items[i];
        done = merge_write(ps, w->own, now_at(ps, w->own), &w->own);
    }
    for (size_t i = 0; done && i < other->writes.count; i++) {
        ps_write *w = &other->writes.items[i];
        done = merge_write(ps, w->rival, w->own, &w->own);
    }
    for (size_t i = 0; done && i < likely->writes.count; i++)
        done = store(ps, &likely->writes.items[i].own);
    for (size_t i = 0; done && i < other->writes.count; i++)
        done = store(ps, &other->writes.items[i].own);
    return done;
}

/* The last step of a path that is older than the courses, unless that part draws nothing. */
static uint32_t older_part(ps_machine *ps, uint32_t number, size_t step_count, bool *draws_known)
{
    for (; number > step_count; number = ps_step_at(ps, number)->previous) {
        const ps_step *step = ps_step_at(ps, number);
        *draws_known |= (step->verb == PS_LINE || step->verb == PS_CURVE) && pare_is_finite(step->points[2]);
        ps_charge(ps, 1);
    }
    return number && ps_step_at(ps, number)->frame ? number : 0;
}

/* The courses may differ in where text has left the current point, but not in what the path draws. */
static ps_outcome merge_paths(ps_machine *ps, const ps_graphics *other, size_t step_count)
{
    ps_graphics *graphics = &ps->graphics;
    bool draws_known = false;
    if (graphics->path == other->path)
        return PS_OK;
    uint32_t older = older_part(ps, graphics->path, step_count, &draws_known);
    if (older != older_part(ps, other->path, step_count, &draws_known) || draws_known)
        return pare_ps_unknown(ps);
    if (!graphics->path ||
        (other->path && ps_step_at(ps, other->path)->length > ps_step_at(ps, graphics->path)->length))
        graphics->path = other->path;
    return pare_ps_lose_point(ps);
}

static void merge_numbers(double *const *own, const double *others, size_t count)
{
    for (size_t i = 0; i < count; i++)
        *own[i] = *own[i] == others[i] ? *own[i] : NAN;
}

static ps_outcome merge_graphics(ps_machine *ps, const ps_graphics *other, size_t step_count)
{
    ps_graphics *own = &ps->graphics;
    pare_matrix *m = &own->ctm.m, n = other->ctm.m;
    if (!same_scale(*m, n) || !same_number(m->e, n.e) || !same_number(m->f, n.f))
        own->traced_matrix = 0;
    if (own->ctm.resolution != other->ctm.resolution)
        n.a = NAN;
    double *const numbers[] = { &m->a, &m->b,           &m->c,         &m->d,          &m->e,
                                &m->f, &own->pen.width, &own->pen.cap, &own->pen.join, &own->pen.miter_limit };
    merge_numbers(numbers,
                  (double[]){ n.a, n.b, n.c, n.d, n.e, n.f, other->pen.width, other->pen.cap, other->pen.join,
                              other->pen.miter_limit },
                  PARE_COUNT(numbers));
    own->pen.dashed |= other->pen.dashed;
    if (own->pen.dashes.lengths != other->pen.dashes.lengths)
        own->pen.dashes = (pare_dashes){ 0 };
    if (pare_print_ink_style(own->style, &own->surface.fill) !=
        pare_print_ink_style(other->style, &other->surface.fill))
        own->surface.fill.space = own->style = ps->effects; /* like no other */
    own->surface.blends |= other->surface.blends;
    own->clip.has_window &= own->clip.style == other->clip.style;
    if (own->clip.origin != other->clip.origin || own->origin != other->origin) {
        const char *reason = "its use depends on the width of text or on the device";
        pare_ps_keep_origin(ps, other->clip.origin, reason);
        pare_ps_keep_origin(ps, other->origin, reason);
        own->clip.is_partial = true;
    }
    return merge_paths(ps, other, step_count);
}

/* One course may leave a loop, or meet an error, only within an outer course: there the state rests on guesses, and the
 * end of the outer course forgets what the loop has written. */
ps_outcome pare_ps_merge_courses(ps_machine *ps, const ps_course *start, ps_course *likely, ps_course *other)
{
    if (likely->outcome == PS_ERROR && other->outcome == PS_ERROR)
        return pare_ps_unknown(ps);
    for (size_t i = 0; i < other->writes.count; i++)
        other->writes.items[i].rival = now_at(ps, other->writes.items[i].own);
    pare_ps_return_to(ps, start);
    const ps_course *leading = likely->outcome == PS_ERROR ? other : likely;
    take_state(ps, leading);
    ps->graphics.unseen = likely->graphics.unseen;
    if (!merge_memory(ps, likely, other))
        return pare_ps_out_of_memory(ps);
    if (likely->outcome != other->outcome)
        return ps->memory.trials ? leading->outcome : pare_ps_unknown(ps);
    if (ps->count != other->operands.count)
        return pare_ps_unknown(ps);
    for (size_t i = 0; i < ps->count; i++)
        if (!merge_values(ps, ps->operands[i], other->operands.items[i], &ps->operands[i]))
            return pare_ps_out_of_memory(ps);
    ps_outcome outcome = merge_graphics(ps, &other->graphics, start->step_count);
    return outcome == PS_OK ? leading->outcome : outcome;
}

void pare_ps_course_free(ps_course *course)
{
    free(course->operands.items);
    free(course->writes.items);
    free(course->saved_graphics.items);
    free(course->dicts.items);
}
