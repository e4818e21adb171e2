/* The web wrappers. WOFF compresses each table with zlib; WOFF2 has files of its own. Their headers end alike. */
#include <string.h>
#include <zlib.h>

#include "base/error.h"
#include "sfnt/woff2.h"

enum { WOFF_HEADER_SIZE = 44, WOFF_RECORD_SIZE = 20, LENGTH_FIELD = 8, COUNT_FIELD = 12, MOST_ZLIB_RATIO = 1032 };

pare_wrapper pare_wrapper_for_extension(const char *extension)
{
    if (extension && !strcmp(extension, "woff"))
        return PARE_WOFF;
    return extension && !strcmp(extension, "woff2") ? PARE_WOFF2 : PARE_UNWRAPPED;
}

pare_wrapper pare_wrapper_of(const unsigned char *bytes, size_t size)
{
    if (size >= 4 && !memcmp(bytes, "wOFF", 4))
        return PARE_WOFF;
    return size >= 4 && !memcmp(bytes, "wOF2", 4) ? PARE_WOFF2 : PARE_UNWRAPPED;
}

/* The version is followed by the places of the metadata and the private data. */
static size_t version_field(pare_wrapper kind)
{
    return kind == PARE_WOFF ? 20 : 24;
}

static const unsigned char *read_block(pare_reader *header, size_t *size)
{
    pare_reader block = pare_reader_at(header->bytes, header->size, pare_read_u32(header));
    *size = pare_read_u32(header);
    const unsigned char *bytes = pare_read_bytes(&block, *size);
    header->failed |= block.failed && *size;
    return bytes;
}

static pare_status expand_table(pare_reader *record, size_t *budget, pare_face *face, pare_error *error)
{
    char tag[5];
    size_t stored_size;
    pare_read_tag(record, tag);
    const unsigned char *stored = read_block(record, &stored_size);
    size_t size = pare_read_u32(record);
    pare_read_u32(record);
    if (record->failed || stored_size > size || size / MOST_ZLIB_RATIO > stored_size || pare_face_find(face, tag))
        return pare_fail(error, PARE_BAD_INPUT, "table '%s' is cut short or corrupt", tag);
    if (size > *budget)
        return pare_fail(error, PARE_TOO_LARGE, "table '%s' takes the font past %d MB", tag, PARE_SFNT_MAX_SIZE >> 20);
    *budget -= size;
    if (stored_size == size)
        return pare_face_borrow(face, tag, stored, size) ? PARE_OK : pare_fail_memory(error);
    pare_buffer table = { 0 };
    uLongf got = size;
    int result = pare_buffer_reserve(&table, size) ? uncompress(table.bytes, &got, stored, stored_size) : Z_MEM_ERROR;
    table.size = size;
    if (!pare_face_replace(face, tag, &table) || result == Z_MEM_ERROR)
        return pare_fail_memory(error);
    if (result != Z_OK || got != size)
        return pare_fail(error, PARE_BAD_INPUT, "table '%s' cannot be decompressed", tag);
    return PARE_OK;
}

/* A table directory is sorted by tag, but the tables keep the order of their data. */
typedef struct {
    uint32_t offset;
    size_t index;
} table_place;

static int by_offset(const void *a, const void *b)
{
    const table_place *first = a, *second = b;
    if (first->offset != second->offset)
        return first->offset > second->offset ? 1 : -1;
    return (first->index > second->index) - (first->index < second->index);
}

/* `offsets` stands at the first record's. */
static void sort_places(pare_reader offsets, size_t record_size, size_t count, table_place *places)
{
    for (size_t i = 0; i < count; i++) {
        places[i] = (table_place){ pare_read_u32(&offsets), i };
        pare_read_bytes(&offsets, record_size - 4);
    }
    qsort(places, count, sizeof *places, by_offset);
}

static pare_status expand_woff(const unsigned char *bytes, size_t size, pare_buffer *plain, pare_error *error)
{
    pare_reader reader = pare_reader_at(bytes, size, 4);
    pare_face face = { .version = pare_read_u32(&reader) };
    pare_read_u32(&reader);
    size_t count = pare_read_u16(&reader), budget = PARE_SFNT_MAX_SIZE;
    if (!count || count > PARE_SFNT_MAX_TABLES || WOFF_HEADER_SIZE + count * WOFF_RECORD_SIZE > size)
        return pare_fail(error, PARE_BAD_INPUT, "the WOFF table directory is cut short or corrupt");
    table_place places[PARE_SFNT_MAX_TABLES];
    sort_places(pare_reader_at(bytes, size, WOFF_HEADER_SIZE + 4), WOFF_RECORD_SIZE, count, places);
    pare_status status = PARE_OK;
    for (size_t i = 0; i < count && status == PARE_OK; i++) {
        reader.at = WOFF_HEADER_SIZE + places[i].index * WOFF_RECORD_SIZE;
        status = expand_table(&reader, &budget, &face, error);
    }
    if (status == PARE_OK)
        status = pare_face_assemble(&face, NULL, plain, error);
    pare_face_free(&face);
    return status;
}

pare_status pare_unwrap(const unsigned char *bytes, size_t size, pare_wrapping *wrapping, pare_buffer *plain,
                        pare_error *error)
{
    wrapping->kind = pare_wrapper_of(bytes, size);
    pare_reader header = pare_reader_at(bytes, size, version_field(wrapping->kind));
    wrapping->input = pare_reader_at(bytes, size, 0);
    wrapping->version = pare_read_u32(&header);
    wrapping->metadata = read_block(&header, &wrapping->metadata_size);
    wrapping->metadata_expanded_size = pare_read_u32(&header);
    wrapping->private_data = read_block(&header, &wrapping->private_size);
    if (header.failed)
        return pare_fail(error, PARE_BAD_INPUT, "the WOFF header or metadata is cut short");
    return wrapping->kind == PARE_WOFF ? expand_woff(bytes, size, plain, error)
                                       : pare_woff2_expand(bytes, size, wrapping, plain, error);
}

/* Stores it as it is if that is no longer. */
static void compress_table(const unsigned char *bytes, size_t size, pare_buffer *out)
{
    uLongf length = compressBound(size);
    unsigned char *room = pare_buffer_reserve(out, length);
    if (!room || compress2(room, &length, bytes, size, Z_BEST_COMPRESSION) != Z_OK)
        out->failed = true;
    else if (length < size)
        out->size += length;
    else if (size)
        pare_buffer_append(out, bytes, size);
}

/* The input may hold the same table, compressed better than zlib can. That then replaces the one at `start`. */
static void prefer_input(pare_reader input, uint32_t tag, const unsigned char *bytes, size_t size, size_t start,
                         pare_buffer *out)
{
    pare_read_bytes(&input, COUNT_FIELD);
    for (size_t i = 0, count = pare_read_u16(&input); i < count; i++) {
        pare_reader record = pare_reader_at(input.bytes, input.size, WOFF_HEADER_SIZE + i * WOFF_RECORD_SIZE);
        size_t stored_size;
        bool has_tag = pare_read_u32(&record) == tag;
        const unsigned char *stored = read_block(&record, &stored_size);
        if (!has_tag || pare_read_u32(&record) != size || record.failed || stored_size >= out->size - start)
            continue;
        uLongf got = size;
        unsigned char *room = pare_buffer_reserve(out, size);
        int result = room ? uncompress(room, &got, stored, stored_size) : Z_MEM_ERROR;
        out->failed |= result == Z_MEM_ERROR;
        if (result == Z_OK && got == size && !memcmp(room, bytes, size)) {
            out->size = start;
            pare_buffer_append(out, stored, stored_size);
        }
    }
}

static pare_status compress_woff(const pare_buffer *plain, const pare_wrapping *wrapping, pare_buffer *out,
                                 pare_error *error)
{
    pare_reader directory = pare_reader_at(plain->bytes, plain->size, 0);
    pare_buffer_append_text(out, "wOFF");
    pare_write_u32(out, pare_read_u32(&directory));
    pare_write_u32(out, 0);
    size_t count = pare_read_u16(&directory);
    if (count > PARE_SFNT_MAX_TABLES)
        return pare_fail(error, PARE_TOO_LARGE, "the font has more than %d tables", PARE_SFNT_MAX_TABLES);
    table_place places[PARE_SFNT_MAX_TABLES];
    sort_places(pare_reader_at(plain->bytes, plain->size, PARE_SFNT_HEADER_SIZE + 8), PARE_SFNT_RECORD_SIZE, count,
                places);
    pare_write_u32(out, (uint32_t)count << 16);
    pare_write_u32(out, (uint32_t)plain->size);
    while (!out->failed && out->size < WOFF_HEADER_SIZE + count * WOFF_RECORD_SIZE)
        pare_write_u32(out, 0);
    for (const table_place *place = places; place < places + count; place++) {
        directory.at = PARE_SFNT_HEADER_SIZE + place->index * PARE_SFNT_RECORD_SIZE;
        uint32_t tag = pare_read_u32(&directory), sum = pare_read_u32(&directory);
        uint32_t offset = pare_read_u32(&directory), size = pare_read_u32(&directory), at = (uint32_t)out->size;
        compress_table(plain->bytes + offset, size, out);
        prefer_input(wrapping->input, tag, plain->bytes + offset, size, at, out);
        uint32_t record[] = { tag, at, (uint32_t)out->size - at, size, sum };
        pare_write_padding(out, 0, 4);
        for (size_t k = 0; k < PARE_COUNT(record) && !out->failed; k++)
            pare_set_u32(out->bytes + WOFF_HEADER_SIZE + place->index * WOFF_RECORD_SIZE + 4 * k, record[k]);
    }
    return PARE_OK;
}

static uint32_t append_block(pare_buffer *out, const unsigned char *bytes, size_t size)
{
    if (!size)
        return 0;
    pare_write_padding(out, 0, 4);
    size_t at = out->size;
    pare_buffer_append(out, bytes, size);
    return (uint32_t)at;
}

static void finish_header(const pare_wrapping *wrapping, pare_buffer *out)
{
    uint32_t metadata = append_block(out, wrapping->metadata, wrapping->metadata_size);
    uint32_t private_data = append_block(out, wrapping->private_data, wrapping->private_size);
    uint32_t fields[] = { wrapping->version,
                          metadata,
                          (uint32_t)wrapping->metadata_size,
                          metadata ? wrapping->metadata_expanded_size : 0,
                          private_data,
                          (uint32_t)wrapping->private_size };
    if (out->failed || !out->bytes)
        return;
    pare_set_u32(out->bytes + LENGTH_FIELD, (uint32_t)out->size);
    for (size_t i = 0; i < PARE_COUNT(fields); i++)
        pare_set_u32(out->bytes + version_field(wrapping->kind) + 4 * i, fields[i]);
}

pare_status pare_wrap(const pare_buffer *plain, const pare_wrapping *wrapping, pare_buffer *out, pare_error *error)
{
    pare_buffer wrapped = { 0 };
    pare_status status = wrapping->kind == PARE_WOFF2 ? pare_woff2_compress(plain, wrapping, &wrapped, error) : PARE_OK;
    if (wrapping->kind == PARE_WOFF)
        status = compress_woff(plain, wrapping, &wrapped, error);
    if (status == PARE_OK && wrapping->kind)
        finish_header(wrapping, &wrapped);
    const pare_buffer *file = wrapping->kind ? &wrapped : plain;
    if (status == PARE_OK)
        pare_buffer_append(out, file->bytes, file->size);
    if (status == PARE_OK && (file->failed || out->failed))
        status = pare_fail_memory(error);
    pare_buffer_free(&wrapped);
    return status;
}
