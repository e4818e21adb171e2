#include "postscript/memory.h"

#include <string.h>

enum { FIRST_BUCKETS = 2048, FIRST_SLOTS = 8 };

bool pare_ps_account(ps_memory *memory, size_t size)
{
    if (size > memory->limit - memory->used) {
        memory->over_limit = true;
        return false;
    }
    memory->used += size;
    return true;
}

void *pare_ps_new_object(ps_memory *memory, ps_type type, size_t size)
{
    ps_object *object = pare_ps_account(memory, size) ? calloc(1, size) : NULL;
    if (!object)
        return NULL;
    *object = (ps_object){
        .next = memory->objects, .size = size, .epoch = memory->epoch, .type = type, .global = memory->global
    };
    memory->objects = object;
    return object;
}

static uint32_t hash_text(const unsigned char *text, size_t length)
{
    uint32_t hash = 2166136261U;
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ text[i]) * 16777619U;
    return hash ^ hash >> 15;
}

ps_name *pare_ps_find_name(const ps_memory *memory, const void *text, size_t length)
{
    ps_name *name = memory->buckets ? memory->buckets[hash_text(text, length) & (memory->bucket_count - 1)] : NULL;
    while (name && (name->length != length || memcmp(name->text, text, length) != 0))
        name = name->next;
    return name;
}

static bool grow_buckets(ps_memory *memory)
{
    size_t count = memory->bucket_count ? 2 * memory->bucket_count : FIRST_BUCKETS;
    ps_name **buckets = calloc(count, sizeof(ps_name *));
    if (!buckets)
        return false;
    for (size_t i = 0; i < memory->bucket_count; i++)
        for (ps_name *name = memory->buckets[i], *next; name; name = next) {
            next = name->next;
            name->next = buckets[name->hash & (count - 1)];
            buckets[name->hash & (count - 1)] = name;
        }
    free(memory->buckets);
    memory->buckets = buckets;
    memory->bucket_count = count;
    return true;
}

bool pare_ps_new_name(ps_memory *memory, const void *text, size_t length, ps_value *out)
{
    ps_name *name = pare_ps_find_name(memory, text, length);
    if (!name) {
        size_t size = sizeof *name + length + 1;
        if ((memory->name_count == memory->bucket_count && !grow_buckets(memory)) || !pare_ps_account(memory, size))
            return false;
        name = calloc(1, size);
        if (!name)
            return false;
        name->hash = hash_text(text, length);
        name->length = (uint32_t)length;
        memcpy(name->text, text, length);
        name->next = memory->buckets[name->hash & (memory->bucket_count - 1)];
        memory->buckets[name->hash & (memory->bucket_count - 1)] = name;
        memory->name_count++;
    }
    *out = (ps_value){ .type = PS_NAME, .name = name };
    return true;
}

static bool new_sequence(ps_memory *memory, ps_type type, const void *items, size_t length, size_t item_size,
                         ps_value *out)
{
    memory->over_limit |= length > INT32_MAX / item_size;
    ps_object *object =
        memory->over_limit ? NULL : pare_ps_new_object(memory, type, sizeof *object + length * item_size);
    if (!object)
        return false;
    if (items && length)
        memcpy(object + 1, items, length * item_size);
    *out = ps_part(ps_value_of(object), 0, length);
    return true;
}

bool pare_ps_new_string(ps_memory *memory, const void *bytes_or_null, size_t length, ps_value *out)
{
    return new_sequence(memory, PS_STRING, bytes_or_null, length, 1, out);
}

bool pare_ps_new_array(ps_memory *memory, const ps_value *items_or_null, size_t length, ps_value *out)
{
    return new_sequence(memory, PS_ARRAY, items_or_null, length, sizeof(ps_value), out);
}

bool pare_ps_new_dict(ps_memory *memory, ps_value *out)
{
    ps_object *object = pare_ps_new_object(memory, PS_DICT, sizeof(ps_dict));
    if (object)
        *out = ps_value_of(object);
    return object;
}

bool pare_ps_identical(const ps_value *a, const ps_value *b)
{
    if (a->type != b->type)
        return ps_is_number(a) && ps_is_number(b) && a->number == b->number;
    if (a->type == PS_NAME)
        return a->name == b->name;
    if (a->type == PS_OPERATOR)
        return a->op == b->op;
    if (a->type >= PS_BUILT_IN)
        return a->object == b->object && a->first == b->first && a->length == b->length;
    return a->number == b->number;
}

/* Never from an address, so that `forall` has the same order in every run. */
static uint32_t hash_key(const ps_value *key)
{
    if (key->type == PS_NAME)
        return key->name->hash;
    if (!ps_is_number(key))
        return key->type + key->length;
    double number = key->number + 0.0; /* makes -0 into 0 */
    return hash_text((const unsigned char *)&number, sizeof number);
}

/* The key's slot, or the free one where it belongs. The dictionary must have slots. */
static ps_entry *slot_for(const ps_dict *dict, const ps_value *key)
{
    uint32_t mask = dict->slot_count - 1, at = hash_key(key) & mask;
    while (dict->slots[at].key.type != PS_NULL && !pare_ps_identical(&dict->slots[at].key, key))
        at = (at + 1) & mask;
    return &dict->slots[at];
}

ps_value *pare_ps_get(const ps_memory *memory, const ps_dict *dict, const ps_value *key)
{
    ps_value name = { .type = PS_NAME };
    if (key->type == PS_STRING) {
        name.name = pare_ps_find_name(memory, ps_bytes(key), key->length);
        key = name.name ? &name : NULL;
    }
    ps_entry *entry = key && dict->count ? slot_for(dict, key) : NULL;
    return entry && entry->defined ? &entry->value : NULL;
}

ps_value *pare_ps_get_named(const ps_memory *memory, const ps_dict *dict, const char *key)
{
    ps_value name = { .type = PS_NAME, .name = pare_ps_find_name(memory, key, strlen(key)) };
    return name.name ? pare_ps_get(memory, dict, &name) : NULL;
}

/* Removed keys keep their slots, so that undoing never allocates. */
static bool grow_dict(ps_memory *memory, ps_dict *dict)
{
    ps_dict grown = *dict;
    grown.slot_count = dict->slot_count ? 2 * dict->slot_count : FIRST_SLOTS;
    size_t more = (grown.slot_count - dict->slot_count) * sizeof(ps_entry);
    grown.slots = pare_ps_account(memory, more) ? calloc(grown.slot_count, sizeof(ps_entry)) : NULL;
    if (!grown.slots)
        return false;
    for (uint32_t i = 0; i < dict->slot_count; i++)
        if (dict->slots[i].key.type != PS_NULL)
            *slot_for(&grown, &dict->slots[i].key) = dict->slots[i];
    free(dict->slots);
    dict->slots = grown.slots;
    dict->slot_count = grown.slot_count;
    dict->head.size += more;
    return true;
}

static bool outlives_restore(const ps_memory *memory, const ps_object *object)
{
    return (!object->global || memory->trials) && object->epoch < memory->epoch;
}

static bool remember(ps_memory *memory, ps_change change)
{
    return pare_ps_account(memory, sizeof change) && pare_array_push(&memory->journal, change);
}

static void set_entry(ps_dict *dict, ps_entry *entry, const ps_value *value)
{
    dict->count += (value != NULL) - entry->defined;
    entry->defined = value;
    entry->value = value ? *value : (ps_value){ 0 };
}

bool pare_ps_put(ps_memory *memory, ps_dict *dict, ps_value key, const ps_value *value)
{
    if (key.type == PS_STRING && !pare_ps_new_name(memory, ps_bytes(&key), key.length, &key))
        return false;
    if (2 * dict->used >= dict->slot_count && !grow_dict(memory, dict))
        return false;
    ps_entry *entry = slot_for(dict, &key);
    if (entry->key.type == PS_NULL) {
        entry->key = key;
        entry->key.executable &= key.type != PS_NAME;
        dict->used++;
    }
    if (outlives_restore(memory, &dict->head) && entry->epoch != memory->epoch &&
        !remember(memory, (ps_change){ &dict->head, key, entry->value, entry->defined }))
        return false;
    entry->epoch = memory->epoch;
    set_entry(dict, entry, value);
    memory->changes++;
    return true;
}

bool pare_ps_put_items(ps_memory *memory, const ps_value *array, size_t first, const ps_value *items, size_t count)
{
    ps_value *target = ps_items(array) + first;
    for (size_t i = 0; i < count && outlives_restore(memory, array->object); i++)
        if (!remember(memory,
                      (ps_change){ array->object, ps_integer((double)(array->first + first + i)), target[i], true }))
            return false;
    memmove(target, items, count * sizeof *items);
    memory->changes++;
    return true;
}

void pare_ps_undo(ps_memory *memory, size_t journal_size)
{
    while (memory->journal.count > journal_size) {
        const ps_change *change = &memory->journal.items[--memory->journal.count];
        memory->used -= sizeof *change;
        if (change->object->type == PS_DICT) {
            ps_dict *dict = (ps_dict *)change->object;
            set_entry(dict, slot_for(dict, &change->key), change->defined ? &change->value : NULL);
        } else {
            ((ps_value *)(change->object + 1))[(size_t)change->key.number] = change->value;
        }
    }
    memory->changes++;
}
