/* Many small allocations that are released together. A zeroed arena is empty. */
#ifndef PARE_XML_ARENA_H
#define PARE_XML_ARENA_H

#include "base/array.h"

typedef struct {
    PARE_ARRAY(void *) blocks;
    char *unused;
    size_t unused_size;
} pare_arena;

/* Both return NULL when memory runs out. The copy is terminated. */
void *pare_arena_allocate(pare_arena *arena, size_t size);
char *pare_arena_copy(pare_arena *arena, const char *text, size_t length);

void pare_arena_free(pare_arena *arena);

#endif
