/* INDEX, the format's array of byte strings. */
#ifndef PARE_CFF_INDEX_H
#define PARE_CFF_INDEX_H

#include "sfnt/sfnt.h"

typedef struct {
    const unsigned char *bytes;
    size_t size;
} pare_cff_span;

/* A zeroed index is empty. */
typedef struct {
    pare_cff_span whole;
    const unsigned char *offsets, *data;
    size_t count, offset_size;
} pare_cff_index;

/* False unless every item lies inside the reader's bytes. In CFF2 the count has 32 bits. */
bool pare_cff_index_read(pare_reader *reader, pare_cff_index *index);
bool pare_cff2_index_read(pare_reader *reader, pare_cff_index *index);
pare_cff_span pare_cff_index_item(const pare_cff_index *index, size_t item);

/* An INDEX being built: append an item's bytes to `data`, then end it. Running out of memory sets `data.failed`. */
typedef struct {
    pare_buffer data;
    PARE_ARRAY(size_t) ends;
    bool is_cff2;
} pare_cff_list;

void pare_cff_list_end_item(pare_cff_list *list);
pare_cff_span pare_cff_list_item(const pare_cff_list *list, size_t item);

/* The list holds at most 65535 items. Its failure is passed on to `out`. */
void pare_cff_list_write(const pare_cff_list *list, pare_buffer *out);
void pare_cff_list_free(pare_cff_list *list);

static inline pare_cff_span pare_cff_span_of(const pare_buffer *buffer)
{
    return (pare_cff_span){ buffer->bytes, buffer->size };
}

static inline void pare_cff_append(pare_buffer *out, pare_cff_span span)
{
    if (span.size)
        pare_buffer_append(out, span.bytes, span.size);
}

#endif
