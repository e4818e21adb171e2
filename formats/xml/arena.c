#include "xml/arena.h"

#include <stdalign.h>
#include <string.h>

enum { BLOCK_SIZE = 16384 };

static char *new_block(pare_arena *arena, size_t size)
{
    char *block = malloc(size);
    if (block && pare_array_push(&arena->blocks, block))
        return block;
    free(block);
    return NULL;
}

void *pare_arena_allocate(pare_arena *arena, size_t size)
{
    size = (size / alignof(max_align_t) + 1) * alignof(max_align_t);
    if (size > BLOCK_SIZE / 4)
        return new_block(arena, size);
    if (size > arena->unused_size) {
        char *block = new_block(arena, BLOCK_SIZE);
        if (!block)
            return NULL;
        arena->unused = block;
        arena->unused_size = BLOCK_SIZE;
    }
    arena->unused_size -= size;
    return arena->unused + arena->unused_size;
}

char *pare_arena_copy(pare_arena *arena, const char *text, size_t length)
{
    char *copy = pare_arena_allocate(arena, length + 1);
    if (copy) {
        memcpy(copy, text, length);
        copy[length] = '\0';
    }
    return copy;
}

void pare_arena_free(pare_arena *arena)
{
    for (size_t i = 0; i < arena->blocks.count; i++)
        free(arena->blocks.items[i]);
    free(arena->blocks.items);
    *arena = (pare_arena){ 0 };
}
