#include "sfnt/layout_walk.h"

/* Offsets may be shared, so a small table can describe a vast tree. */
enum { MAX_STEPS = 1 << 27 };

static bool take_steps(pare_layout_walk *walk, size_t steps)
{
    if (walk->status == PARE_OK && (walk->steps += steps) > MAX_STEPS)
        walk->status = PARE_TOO_LARGE;
    return walk->status == PARE_OK;
}

void pare_layout_note(pare_layout_walk *walk, size_t at, size_t size, unsigned use)
{
    if (!walk->uses || at >= walk->table->size)
        return;
    size = size < walk->table->size - at ? size : walk->table->size - at;
    if (!take_steps(walk, size / 2))
        return;
    for (size_t i = at; i < at + size; i++)
        walk->uses[i] |= (unsigned char)use;
}

size_t pare_layout_peek(pare_layout_walk *walk, size_t at)
{
    pare_reader reader = pare_reader_at(walk->table->bytes, walk->table->size, at);
    size_t value = pare_read_u16(&reader);
    walk->is_cut |= reader.failed;
    return take_steps(walk, 1) ? value : 0;
}

size_t pare_layout_u16(pare_layout_walk *walk, size_t at)
{
    pare_layout_note(walk, at, 2, PARE_USE_OTHER);
    return pare_layout_peek(walk, at);
}

size_t pare_layout_follow(pare_layout_walk *walk, size_t base, size_t field)
{
    size_t offset = pare_layout_u16(walk, base + field);
    return offset ? base + offset : 0;
}

size_t pare_layout_follow_long(pare_layout_walk *walk, size_t base, size_t field)
{
    size_t high = pare_layout_u16(walk, base + field), offset = high << 16 | pare_layout_u16(walk, base + field + 2);
    return offset ? base + offset : 0;
}

size_t pare_layout_records(pare_layout_walk *walk, size_t at, size_t field, size_t stride)
{
    if (!at)
        return 0;
    size_t count = pare_layout_peek(walk, at + field);
    pare_layout_note(walk, at, field + 2 + count * stride, PARE_USE_OTHER);
    return count;
}

void pare_layout_visit_records(pare_layout_walk *walk, size_t at, size_t field, size_t stride,
                               pare_subtable_visitor *visit)
{
    for (size_t i = 1, count = pare_layout_records(walk, at, field, stride); i <= count && walk->status == PARE_OK;
         i++) {
        size_t subtable = pare_layout_follow(walk, at, field + i * stride);
        if (subtable)
            visit(walk, subtable);
    }
}
