/* Walks over the interpreter's objects, and releases those that nothing leads to. */
#include "postscript/stream.h"

void pare_ps_begin_walk(ps_memory *memory)
{
    memory->visit++;
    memory->to_visit = NULL;
}

static void reach_object(ps_memory *memory, ps_object *object)
{
    if (object->visit == memory->visit)
        return;
    object->visit = memory->visit;
    object->next_to_visit = memory->to_visit;
    memory->to_visit = object;
}

void pare_ps_reach(ps_memory *memory, const ps_value *value)
{
    if (value->type >= PS_BUILT_IN)
        reach_object(memory, value->object);
}

ps_object *pare_ps_walk_on(ps_memory *memory)
{
    ps_object *object = memory->to_visit;
    if (!object)
        return NULL;
    memory->to_visit = object->next_to_visit;
    if (object->type == PS_ARRAY) {
        for (size_t i = 0; i < ps_whole_length(object); i++)
            pare_ps_reach(memory, (ps_value *)(object + 1) + i);
    } else if (object->type == PS_DICT) {
        const ps_dict *dict = (ps_dict *)object;
        for (uint32_t i = 0; i < dict->slot_count; i++) {
            pare_ps_reach(memory, &dict->slots[i].key);
            pare_ps_reach(memory, &dict->slots[i].value);
        }
    } else if (object->type == PS_FILE) {
        pare_ps_reach(memory, &((ps_stream *)object)->source);
        pare_ps_reach(memory, &((ps_stream *)object)->end_mark);
    } else if (object->type == PS_GSTATE) {
        pare_ps_reach(memory, &((ps_gstate *)object)->graphics.font);
        pare_ps_reach(memory, &((ps_gstate *)object)->graphics.colour_space);
        pare_ps_reach(memory, &((ps_gstate *)object)->graphics.pattern);
    }
    return object;
}

static void release(ps_memory *memory, ps_object *object)
{
    if (object->type == PS_DICT)
        free(((ps_dict *)object)->slots);
    if (object->type == PS_FILE)
        pare_buffer_free(&((ps_stream *)object)->decoded);
    memory->used -= object->size;
    free(object);
}

void pare_ps_sweep(ps_memory *memory)
{
    for (size_t i = 0; i < memory->journal.count; i++) {
        reach_object(memory, memory->journal.items[i].object);
        pare_ps_reach(memory, &memory->journal.items[i].value);
    }
    while (pare_ps_walk_on(memory))
        ;
    for (ps_object **link = &memory->objects; *link;) {
        ps_object *object = *link;
        if (object->visit == memory->visit) {
            link = &object->next;
        } else {
            *link = object->next;
            release(memory, object);
        }
    }
    memory->used_after_sweep = memory->used;
}

void pare_ps_memory_free(ps_memory *memory)
{
    for (ps_object *object = memory->objects, *next; object; object = next) {
        next = object->next;
        release(memory, object);
    }
    for (size_t i = 0; i < memory->bucket_count; i++)
        for (ps_name *name = memory->buckets[i], *next; name; name = next) {
            next = name->next;
            free(name);
        }
    free(memory->buckets);
    free(memory->journal.items);
    *memory = (ps_memory){ 0 };
}
