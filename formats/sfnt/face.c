/* A face's list of tables. */
#include <string.h>

#include "sfnt/sfnt.h"

static pare_table *find(const pare_face *face, const char *tag)
{
    for (size_t i = 0; i < face->tables.count; i++)
        if (!memcmp(face->tables.items[i].tag, tag, 4))
            return &face->tables.items[i];
    return NULL;
}

const pare_table *pare_face_find(const pare_face *face, const char *tag)
{
    return find(face, tag);
}

pare_reader pare_face_reader(const pare_face *face, const char *tag, size_t at)
{
    const pare_table *table = find(face, tag);
    return table ? pare_reader_at(table->bytes, table->size, at) : (pare_reader){ .failed = true };
}

unsigned pare_face_u16(const pare_face *face, const char *tag, size_t at)
{
    pare_reader reader = pare_face_reader(face, tag, at);
    return pare_read_u16(&reader);
}

bool pare_faces_share(const pare_face *a, const pare_face *b, const char *tag)
{
    const pare_table *first = find(a, tag), *second = find(b, tag);
    return first && second ? first->bytes == second->bytes && first->size == second->size : first == second;
}

static bool put(pare_face *face, const char *tag, pare_table table)
{
    memcpy(table.tag, tag, 4);
    pare_table *old = find(face, tag);
    if (!old)
        return pare_array_push(&face->tables, table);
    free(old->owned);
    *old = table;
    return true;
}

bool pare_face_borrow(pare_face *face, const char *tag, const unsigned char *bytes, size_t size)
{
    return put(face, tag, (pare_table){ .bytes = bytes, .size = size });
}

bool pare_face_replace(pare_face *face, const char *tag, pare_buffer *contents)
{
    pare_table table = { .bytes = contents->bytes, .size = contents->size, .owned = contents->bytes };
    bool taken = !contents->failed && put(face, tag, table);
    if (!taken)
        pare_buffer_free(contents);
    *contents = (pare_buffer){ 0 };
    return taken;
}

unsigned char *pare_face_edit(pare_face *face, const char *tag, size_t least_size)
{
    pare_table *table = find(face, tag);
    if (!table || !table->size || table->size < least_size)
        return NULL;
    if (!table->owned && (table->owned = malloc(table->size)))
        table->bytes = memcpy(table->owned, table->bytes, table->size);
    return table->owned;
}

bool pare_face_remove(pare_face *face, const char *tag)
{
    pare_table *table = find(face, tag);
    if (!table)
        return false;
    free(table->owned);
    face->tables.count--;
    memmove(table, table + 1, (size_t)(face->tables.items + face->tables.count - table) * sizeof *table);
    return true;
}

bool pare_face_copy(const pare_face *face, pare_face *copy)
{
    *copy = (pare_face){ .version = face->version };
    for (size_t i = 0; i < face->tables.count; i++) {
        pare_table table = face->tables.items[i];
        table.owned = NULL;
        if (!pare_array_push(&copy->tables, table))
            return false;
    }
    return true;
}

void pare_face_free(pare_face *face)
{
    for (size_t i = 0; i < face->tables.count; i++)
        free(face->tables.items[i].owned);
    free(face->tables.items);
    *face = (pare_face){ 0 };
}
