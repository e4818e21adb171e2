#include "sfnt/container.h"

#include <string.h>

#include "base/error.h"

enum { HEAD_ADJUSTMENT = 8, APPLE_TRUETYPE = 0x74727565 };
static const uint32_t CHECKSUM_TARGET = 0xb1b0afba;

static bool is_face_version(uint32_t version)
{
    return version == PARE_SFNT_TRUETYPE || version == PARE_SFNT_CFF || version == APPLE_TRUETYPE;
}

bool pare_container_recognised(const unsigned char *bytes, size_t size)
{
    pare_reader reader = pare_reader_at(bytes, size, 0);
    uint32_t version = pare_read_u32(&reader);
    return pare_wrapper_of(bytes, size) || version == PARE_SFNT_COLLECTION ||
           (is_face_version(version) && pare_read_u16(&reader) <= PARE_SFNT_MAX_TABLES);
}

void pare_read_tag(pare_reader *reader, char tag[5])
{
    for (int i = 0; i < 4; i++) {
        unsigned byte = pare_read_u8(reader);
        tag[i] = (char)(byte >= ' ' && byte <= '~' ? byte : '?');
    }
    tag[4] = 0;
}

static int by_tag(const void *a, const void *b)
{
    return memcmp(a, b, 4);
}

static int by_place(const void *a, const void *b)
{
    const pare_table *first = a, *second = b;
    return first->bytes != second->bytes ? (first->bytes > second->bytes ? 1 : -1) : by_tag(first->tag, second->tag);
}

static pare_status read_face(pare_container *container, size_t start, pare_error *error)
{
    pare_reader reader = pare_reader_at(container->plain, container->plain_size, start);
    if (!pare_array_push(&container->faces, (pare_face){ .version = pare_read_u32(&reader) }))
        return pare_fail_memory(error);
    pare_face *face = &container->faces.items[container->faces.count - 1];
    size_t count = pare_read_u16(&reader);
    pare_read_bytes(&reader, 6);
    if (!is_face_version(face->version) || !count || count > PARE_SFNT_MAX_TABLES ||
        count * PARE_SFNT_RECORD_SIZE > reader.size - reader.at)
        return pare_fail(error, PARE_BAD_INPUT, "the table directory is cut short or corrupt");
    for (size_t i = 0; i < count; i++) {
        char tag[5];
        pare_read_tag(&reader, tag);
        bool legal = !memcmp(tag, reader.bytes + reader.at - 4, 4);
        pare_read_u32(&reader);
        size_t offset = pare_read_u32(&reader), size = pare_read_u32(&reader);
        if (offset > reader.size || size > reader.size - offset)
            return pare_fail(error, PARE_BAD_INPUT, "table '%s' runs past the end of the file", tag);
        if (!legal || pare_face_find(face, tag))
            return pare_fail(error, PARE_BAD_INPUT, "table '%s' has an illegal or repeated tag", tag);
        if (!pare_face_borrow(face, tag, reader.bytes + offset, size))
            return pare_fail_memory(error);
    }
    qsort(face->tables.items, count, sizeof *face->tables.items, by_place);
    return PARE_OK;
}

pare_status pare_container_read(const unsigned char *bytes, size_t size, pare_container *container, pare_error *error)
{
    pare_status status = PARE_OK;
    if (pare_wrapper_of(bytes, size)) {
        status = pare_unwrap(bytes, size, &container->wrapping, &container->unwrapped, error);
        if (status != PARE_OK)
            return status;
        bytes = container->unwrapped.bytes;
        size = container->unwrapped.size;
    }
    container->plain = bytes;
    container->plain_size = size;
    pare_reader reader = pare_reader_at(bytes, size, 0);
    container->is_collection = pare_read_u32(&reader) == PARE_SFNT_COLLECTION;
    if (!container->is_collection)
        return read_face(container, 0, error);
    uint32_t major_version = pare_read_u32(&reader) >> 16, count = pare_read_u32(&reader);
    if (!count || count > PARE_SFNT_MAX_FACES || count > (size - reader.at) / 4)
        return pare_fail(error, PARE_BAD_INPUT, "the collection's header is cut short or corrupt");
    for (size_t i = 0; i < count && status == PARE_OK; i++)
        status = read_face(container, pare_read_u32(&reader), error);
    container->is_signed = major_version >= 2 && pare_read_u32(&reader);
    return status;
}

void pare_container_free(pare_container *container)
{
    for (size_t i = 0; i < container->faces.count; i++)
        pare_face_free(&container->faces.items[i]);
    free(container->faces.items);
    pare_buffer_free(&container->unwrapped);
    *container = (pare_container){ 0 };
}

/* `size` is a multiple of four. */
static uint32_t checksum(const unsigned char *bytes, size_t size)
{
    uint32_t sum = 0;
    for (const unsigned char *p = bytes; p < bytes + size; p += 4)
        sum += (uint32_t)p[0] << 24 | (uint32_t)p[1] << 16 | (uint32_t)p[2] << 8 | p[3];
    return sum;
}

typedef struct {
    const pare_table *table;
    uint32_t offset, checksum;
} stored_table;

typedef struct {
    pare_buffer *out;
    size_t start;      /* of the file in `out` */
    size_t adjustment; /* where head's is in `out`, or 0 */
    PARE_ARRAY(stored_table) stored;
} file_writer;

static bool same_table(const pare_table *a, const pare_table *b)
{
    return a->size == b->size && !by_tag(a->tag, b->tag) &&
           (a->bytes == b->bytes || !a->size || !memcmp(a->bytes, b->bytes, a->size));
}

static stored_table store_table(file_writer *writer, const pare_table *table)
{
    for (size_t i = 0; i < writer->stored.count; i++)
        if (same_table(writer->stored.items[i].table, table))
            return writer->stored.items[i];
    pare_buffer *out = writer->out;
    size_t at = out->size;
    if (table->size)
        pare_buffer_append(out, table->bytes, table->size);
    pare_write_padding(out, writer->start, 4);
    if (out->failed)
        return (stored_table){ 0 };
    if (!strcmp(table->tag, "head") && table->size >= HEAD_ADJUSTMENT + 4) {
        writer->adjustment = at + HEAD_ADJUSTMENT;
        pare_set_u32(out->bytes + writer->adjustment, 0);
    }
    stored_table stored = { table, (uint32_t)(at - writer->start), checksum(out->bytes + at, out->size - at) };
    out->failed = !pare_array_push(&writer->stored, stored);
    return stored;
}

static size_t directory_size(const pare_face *face)
{
    return PARE_SFNT_HEADER_SIZE + PARE_SFNT_RECORD_SIZE * face->tables.count;
}

/* Leaves the records blank. */
static void start_directory(const pare_face *face, pare_buffer *out)
{
    long count = (long)face->tables.count, levels = 0;
    while (2L << levels <= count)
        levels++;
    pare_write_u32(out, face->version);
    pare_write_u16(out, count);
    pare_write_u16(out, PARE_SFNT_RECORD_SIZE << levels);
    pare_write_u16(out, levels);
    pare_write_u16(out, PARE_SFNT_RECORD_SIZE * count - (PARE_SFNT_RECORD_SIZE << levels));
    for (long i = 0; i < count * PARE_SFNT_RECORD_SIZE / 4; i++)
        pare_write_u32(out, 0);
}

static void store_face(file_writer *writer, const pare_face *face, size_t directory)
{
    pare_buffer *out = writer->out;
    for (size_t i = 0; i < face->tables.count; i++) {
        const pare_table *table = &face->tables.items[i];
        stored_table stored = store_table(writer, table);
        if (out->failed)
            return;
        unsigned char *record = out->bytes + directory + PARE_SFNT_HEADER_SIZE + PARE_SFNT_RECORD_SIZE * i;
        memcpy(record, table->tag, 4);
        pare_set_u32(record + 4, stored.checksum);
        pare_set_u32(record + 8, stored.offset);
        pare_set_u32(record + 12, (uint32_t)table->size);
    }
    qsort(out->bytes + directory + PARE_SFNT_HEADER_SIZE, face->tables.count, PARE_SFNT_RECORD_SIZE, by_tag);
}

static void write_collection_header(const pare_container *container, pare_buffer *out)
{
    pare_write_u32(out, PARE_SFNT_COLLECTION);
    pare_write_u32(out, 0x00010000);
    pare_write_u32(out, (uint32_t)container->faces.count);
    size_t offset = PARE_SFNT_HEADER_SIZE + 4 * container->faces.count;
    for (size_t i = 0; i < container->faces.count; i++) {
        pare_write_u32(out, (uint32_t)offset);
        offset += directory_size(&container->faces.items[i]);
    }
}

pare_status pare_container_write(const pare_container *container, pare_buffer *out, pare_error *error)
{
    file_writer writer = { .out = out, .start = out->size };
    if (container->is_collection)
        write_collection_header(container, out);
    size_t directory = out->size;
    for (size_t i = 0; i < container->faces.count; i++)
        start_directory(&container->faces.items[i], out);
    for (size_t i = 0; i < container->faces.count && !out->failed; i++) {
        const pare_face *face = &container->faces.items[i];
        size_t most = out->size - writer.start;
        for (size_t k = 0; k < face->tables.count; k++)
            most += face->tables.items[k].size;
        if (most > INT32_MAX) {
            free(writer.stored.items);
            return pare_fail(error, PARE_TOO_LARGE, "the font's tables add up to more than 2 GB");
        }
        store_face(&writer, face, directory);
        directory += directory_size(face);
    }
    free(writer.stored.items);
    if (out->failed)
        return pare_fail_memory(error);

    /* A collection does not use the adjustment. */
    if (writer.adjustment && !container->is_collection)
        pare_set_u32(out->bytes + writer.adjustment,
                     CHECKSUM_TARGET - checksum(out->bytes + writer.start, out->size - writer.start));
    return PARE_OK;
}

static bool correct_version(pare_face *face)
{
    bool has_glyf = pare_face_find(face, "glyf"),
         has_cff = pare_face_find(face, "CFF ") || pare_face_find(face, "CFF2");
    bool is_wrong = has_glyf != has_cff && has_cff != (face->version == PARE_SFNT_CFF);
    if (is_wrong)
        face->version = has_cff ? PARE_SFNT_CFF : PARE_SFNT_TRUETYPE;
    return is_wrong;
}

pare_status pare_container_correct_versions(pare_container *container, pare_error *error)
{
    bool any = false;
    for (size_t i = 0; i < container->faces.count; i++)
        any |= correct_version(&container->faces.items[i]);
    if (!any)
        return PARE_OK;
    pare_container corrected = { .wrapping = container->wrapping, .has_corrected_versions = true };
    pare_status status = pare_container_write(container, &corrected.unwrapped, error);
    if (status == PARE_OK)
        status = pare_container_read(corrected.unwrapped.bytes, corrected.unwrapped.size, &corrected, error);
    corrected.is_signed = container->is_signed;
    pare_container_free(container);
    *container = corrected;
    return status;
}

pare_status pare_face_assemble(const pare_face *face, const char *extension, pare_buffer *out, pare_error *error)
{
    pare_face only = *face;
    pare_container container = { .faces = { &only, 1, 1 } };
    pare_buffer plain = { 0 };
    pare_status status = pare_container_write(&container, &plain, error);
    if (status == PARE_OK)
        status = pare_wrap(&plain, &(pare_wrapping){ .kind = pare_wrapper_for_extension(extension) }, out, error);
    pare_buffer_free(&plain);
    return status;
}
