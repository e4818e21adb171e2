/* The interpreter's memory: names, strings, arrays and dictionaries, with a journal for `restore` and a collector. */
#ifndef PARE_POSTSCRIPT_MEMORY_H
#define PARE_POSTSCRIPT_MEMORY_H

#include "base/array.h"
#include "postscript/value.h"

typedef struct {
    ps_object *object;
    ps_value key; /* or index */
    ps_value value;
    bool defined;
} ps_change;

/* It starts zeroed but for `limit`. */
typedef struct {
    size_t limit, used, used_after_sweep;
    bool over_limit;
    ps_object *objects, *to_visit;
    uint32_t visit;
    ps_name **buckets;
    size_t bucket_count, name_count;
    PARE_ARRAY(ps_change) journal;
    uint32_t epoch, last_epoch; /* 0 outside any `save` */
    bool global;
    unsigned trials;  /* courses that are running and will be undone, in global memory too */
    uint64_t changes; /* grows whenever a name may have changed its meaning */
} ps_memory;

/* Whatever allocates gives NULL or false when memory runs out or the limit is reached. Objects start zeroed. */
bool pare_ps_account(ps_memory *memory, size_t size);
void *pare_ps_new_object(ps_memory *memory, ps_type type, size_t size);
bool pare_ps_new_name(ps_memory *memory, const void *text, size_t length, ps_value *out);
bool pare_ps_new_string(ps_memory *memory, const void *bytes_or_null, size_t length, ps_value *out);
bool pare_ps_new_array(ps_memory *memory, const ps_value *items_or_null, size_t length, ps_value *out);
bool pare_ps_new_dict(ps_memory *memory, ps_value *out);

/* NULL if there is no such name yet. */
ps_name *pare_ps_find_name(const ps_memory *memory, const void *text, size_t length);

/* Whether two values are the same to `eq`, short of comparing the text of strings. */
bool pare_ps_identical(const ps_value *a, const ps_value *b);

/* NULL if it is not defined. The pointer lasts until the dictionary changes. */
ps_value *pare_ps_get(const ps_memory *memory, const ps_dict *dict, const ps_value *key);
ps_value *pare_ps_get_named(const ps_memory *memory, const ps_dict *dict, const char *key);

/* A NULL value removes the key. */
bool pare_ps_put(ps_memory *memory, ps_dict *dict, ps_value key, const ps_value *value);
bool pare_ps_put_items(ps_memory *memory, const ps_value *array, size_t first, const ps_value *items, size_t count);

/* Takes back all changes but the first `journal_size`. */
void pare_ps_undo(ps_memory *memory, size_t journal_size);

/* A walk over all that some values lead to: begin, reach the roots, then take objects until there are none. */
void pare_ps_begin_walk(ps_memory *memory);
void pare_ps_reach(ps_memory *memory, const ps_value *value);
ps_object *pare_ps_walk_on(ps_memory *memory);

/* Ends a walk by releasing what neither it nor the journal leads to. */
void pare_ps_sweep(ps_memory *memory);

void pare_ps_memory_free(ps_memory *memory);

static inline size_t ps_whole_length(const ps_object *array)
{
    return (array->size - sizeof *array) / sizeof(ps_value);
}

#endif
