/* Writes a WOFF2 file: the table directory, a collection's directory, and one Brotli stream of all the tables. */
#include <brotli/encode.h>
#include <string.h>

#include "base/error.h"
#include "sfnt/fields.h"
#include "sfnt/glyf.h"
#include "sfnt/woff2.h"

enum { HEAD_FLAG_TRANSFORMED = 1 << 11 };

const char pare_woff2_known_tags[] = "cmapheadhheahmtxmaxpnameOS/2postcvt fpgmglyflocaprepCFF VORGEBDT"
                                     "EBLCgasphdmxkernLTSHPCLTVDMXvheavmtxBASEGDEFGPOSGSUBEBSCJSTFMATH"
                                     "CBDTCBLCCOLRCPALSVG sbixacntavarbdatblocbslncvarfdscfeatfmtxfvar"
                                     "gvarhstyjustlcarmortmorxopbdproptrakZapfSilfGlatGlocFeatSill";

typedef struct {
    const pare_face *face; /* the first that has it */
    const pare_table *table;
    size_t start, stored_size; /* in the stream */
    size_t rebuilt_size;
    bool is_transformed;
} table_entry;

typedef struct {
    pare_container container;
    const pare_wrapping *wrapping;
    PARE_ARRAY(table_entry) entries;
    pare_buffer members; /* a collection's directory */
    pare_buffer stream;
    bool transforms;
} woff2_writer;

static bool is(const pare_table *table, const char *tag)
{
    return !strcmp(table->tag, tag);
}

static bool holds_glyphs(const pare_table *table)
{
    return is(table, "glyf") || is(table, "loca");
}

/* By tag, but loca follows glyf. */
static int by_order(const void *a, const void *b)
{
    const pare_table *first = a, *second = b;
    return strcmp(is(first, "loca") ? "glyf+" : first->tag, is(second, "loca") ? "glyf+" : second->tag);
}

/* glyf and loca are shared as a pair, or not at all. */
static bool serves(const table_entry *entry, const pare_face *face, const pare_table *table)
{
    if (!is(entry->table, table->tag))
        return false;
    if (holds_glyphs(table))
        return pare_faces_share(entry->face, face, "glyf") && pare_faces_share(entry->face, face, "loca");
    return pare_faces_share(entry->face, face, table->tag);
}

static bool list_tables(woff2_writer *writer, pare_face *face)
{
    qsort(face->tables.items, face->tables.count, sizeof *face->tables.items, by_order);
    pare_woff2_write_count(&writer->members, face->tables.count);
    pare_write_u32(&writer->members, face->version);
    for (const pare_table *table = face->tables.items; table < face->tables.items + face->tables.count; table++) {
        size_t index = 0;
        while (index < writer->entries.count && !serves(&writer->entries.items[index], face, table))
            index++;
        if (index == writer->entries.count &&
            !pare_array_push(&writer->entries, (table_entry){ .face = face, .table = table }))
            return false;
        pare_woff2_write_count(&writer->members, index);
    }
    return !writer->members.failed;
}

/* Gives PARE_UNSUPPORTED if the glyphs cannot be transformed. Decoders rebuild hmtx from the transformed glyphs, and
 * some do so only for the first face that has them. */
static pare_status store_table(woff2_writer *writer, table_entry *entry)
{
    bool has_glyf = pare_face_find(entry->face, "glyf");
    entry->is_transformed = writer->transforms && holds_glyphs(entry->table);
    if (entry->is_transformed && is(entry->table, "loca") && has_glyf)
        return PARE_OK;
    if (entry->is_transformed)
        return pare_woff2_transform_glyphs(entry->face, writer->wrapping->has_overlap_bitmap, &writer->stream,
                                           &entry->rebuilt_size);
    bool transforms_metrics =
        writer->transforms && writer->wrapping->transforms_metrics && has_glyf && !writer->container.is_collection;
    pare_status status = transforms_metrics && is(entry->table, "hmtx")
                             ? pare_woff2_transform_metrics(entry->face, &writer->stream)
                             : PARE_UNSUPPORTED;
    entry->is_transformed = status == PARE_OK;
    if (!entry->is_transformed)
        pare_buffer_append(&writer->stream, entry->table->bytes, entry->table->size);
    return status == PARE_NO_MEMORY ? status : PARE_OK;
}

static pare_status fill_stream(woff2_writer *writer)
{
    pare_status status = PARE_OK;
    writer->stream.size = 0;
    for (size_t i = 0; i < writer->entries.count && status == PARE_OK; i++) {
        table_entry *entry = &writer->entries.items[i];
        entry->start = writer->stream.size;
        entry->rebuilt_size = entry->table->size;
        status = store_table(writer, entry);
        entry->stored_size = writer->stream.size - entry->start;
    }
    return writer->stream.failed ? PARE_NO_MEMORY : status;
}

/* A decoder pads glyphs to four bytes, which may take them out of the reach of short offsets. */
static bool outgrows_short_offsets(const woff2_writer *writer)
{
    for (size_t i = 0; i < writer->entries.count && writer->transforms; i++) {
        const table_entry *entry = &writer->entries.items[i];
        if (is(entry->table, "glyf") && entry->rebuilt_size > PARE_GLYF_MAX_SHORT_OFFSET)
            return true;
    }
    return false;
}

static void describe_rebuilt_tables(woff2_writer *writer)
{
    bool widens = outgrows_short_offsets(writer);
    for (table_entry *entry = writer->entries.items; entry < writer->entries.items + writer->entries.count; entry++) {
        unsigned char *stored = writer->stream.bytes + entry->start;
        bool long_offsets = widens || pare_face_u16(entry->face, "head", PARE_HEAD_LONG_LOCA);
        if (is(entry->table, "head") && entry->stored_size >= PARE_HEAD_SIZE) {
            stored[PARE_HEAD_FLAGS] |= HEAD_FLAG_TRANSFORMED >> 8;
            pare_set_u16(stored + PARE_HEAD_LONG_LOCA, long_offsets);
        } else if (writer->transforms && is(entry->table, "glyf")) {
            pare_set_u16(stored + PARE_WOFF2_LOCA_FORMAT_FIELD, long_offsets);
        } else if (writer->transforms && is(entry->table, "loca")) {
            size_t glyphs = pare_face_u16(entry->face, "maxp", PARE_MAXP_GLYPHS);
            entry->rebuilt_size = (glyphs + 1) * (long_offsets ? 4 : 2);
        }
    }
}

static void write_base128(pare_buffer *out, size_t value)
{
    for (int shift = 28; shift >= 0; shift -= 7)
        if (value >> shift || !shift)
            pare_buffer_append_byte(out, (unsigned char)((value >> shift & 0x7f) | (shift ? 0x80 : 0)));
}

static void write_entry(const table_entry *entry, pare_buffer *out)
{
    size_t code = 0;
    while (code < PARE_WOFF2_OTHER_TAG && memcmp(pare_woff2_known_tags + 4 * code, entry->table->tag, 4) != 0)
        code++;
    size_t version = entry->is_transformed ? PARE_WOFF2_METRICS_TRANSFORMED : 0;
    if (holds_glyphs(entry->table))
        version = entry->is_transformed ? PARE_WOFF2_GLYPHS_TRANSFORMED : PARE_WOFF2_GLYPHS_AS_THEY_ARE;
    pare_buffer_append_byte(out, (unsigned char)(code | version << 6));
    if (code == PARE_WOFF2_OTHER_TAG)
        pare_buffer_append(out, entry->table->tag, 4);
    write_base128(out, entry->rebuilt_size);
    if (entry->is_transformed)
        write_base128(out, entry->stored_size);
}

static size_t rebuilt_file_size(const woff2_writer *writer)
{
    const pare_container *container = &writer->container;
    size_t size = container->is_collection ? PARE_SFNT_HEADER_SIZE + 4 * container->faces.count : 0;
    for (size_t i = 0; i < container->faces.count; i++)
        size += PARE_SFNT_HEADER_SIZE + PARE_SFNT_RECORD_SIZE * container->faces.items[i].tables.count;
    for (size_t i = 0; i < writer->entries.count; i++)
        size += pare_padded(writer->entries.items[i].rebuilt_size);
    return size;
}

static void write_directories(const woff2_writer *writer, pare_buffer *out)
{
    const pare_container *container = &writer->container;
    pare_buffer_append_text(out, "wOF2");
    pare_buffer_append(out, container->plain, 4);
    pare_write_u32(out, 0);
    pare_write_u32(out, (uint32_t)writer->entries.count << 16);
    pare_write_u32(out, (uint32_t)rebuilt_file_size(writer));
    while (!out->failed && out->size < PARE_WOFF2_HEADER_SIZE)
        pare_write_u32(out, 0);
    for (size_t i = 0; i < writer->entries.count; i++)
        write_entry(&writer->entries.items[i], out);
    if (container->is_collection) {
        pare_write_u32(out, 0x00010000);
        pare_woff2_write_count(out, container->faces.count);
        pare_buffer_append(out, writer->members.bytes, writer->members.size);
    }
}

static bool write_stream(const pare_buffer *stream, pare_buffer *out)
{
    size_t size = BrotliEncoderMaxCompressedSize(stream->size);
    unsigned char *room = pare_buffer_reserve(out, size);
    if (!room || !BrotliEncoderCompress(BROTLI_MAX_QUALITY, BROTLI_DEFAULT_WINDOW, BROTLI_MODE_FONT, stream->size,
                                        stream->bytes, &size, room))
        return false;
    pare_set_u32(out->bytes + PARE_WOFF2_STREAM_SIZE_FIELD, (uint32_t)size);
    out->size += size;
    pare_write_padding(out, 0, 4);
    return !out->failed;
}

static pare_status write_file(woff2_writer *writer, pare_buffer *out, pare_error *error)
{
    for (size_t i = 0; i < writer->container.faces.count; i++)
        if (!list_tables(writer, &writer->container.faces.items[i]))
            return pare_fail_memory(error);
    if (writer->entries.count > UINT16_MAX)
        return pare_fail(error, PARE_TOO_LARGE, "a WOFF2 file holds at most %d tables", UINT16_MAX);
    writer->transforms = true;
    pare_status status = fill_stream(writer);
    if (status == PARE_UNSUPPORTED) {
        writer->transforms = false;
        status = fill_stream(writer);
    }
    if (status != PARE_OK)
        return pare_fail_memory(error);
    describe_rebuilt_tables(writer);
    write_directories(writer, out);
    return write_stream(&writer->stream, out) ? PARE_OK : pare_fail_memory(error);
}

pare_status pare_woff2_compress(const pare_buffer *plain, const pare_wrapping *wrapping, pare_buffer *out,
                                pare_error *error)
{
    woff2_writer writer = { .wrapping = wrapping };
    pare_status status = pare_container_read(plain->bytes, plain->size, &writer.container, error);
    if (status == PARE_OK)
        status = write_file(&writer, out, error);
    pare_container_free(&writer.container);
    free(writer.entries.items);
    pare_buffer_free(&writer.members);
    pare_buffer_free(&writer.stream);
    return status;
}
