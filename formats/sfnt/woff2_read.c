/* Reads a WOFF2 file as far as libwoff2 does not tell: which table is damaged, and which glyphs overlap. */
#include <brotli/decode.h>
#include <string.h>

#include "base/error.h"
#include "sfnt/glyf.h"
#include "sfnt/woff2.h"
#include "sfnt/woff2_shim.h"

typedef struct {
    char tag[5];
    bool transformed;
    size_t start, size; /* in the stream */
} table_entry;

typedef struct {
    table_entry *entries;
    size_t count, stream_size;
    const table_entry *glyphs_of_face[PARE_SFNT_MAX_FACES]; /* NULL where there is no glyf */
    size_t faces;
    pare_buffer stream;
} woff2_file;

static size_t read_base128(pare_reader *reader)
{
    size_t value = 0;
    for (int i = 0; i < 5 && value <= UINT32_MAX >> 7; i++) {
        unsigned byte = pare_read_u8(reader);
        value = value << 7 | (byte & 0x7f);
        if (byte < 0x80)
            return value;
    }
    reader->failed = true;
    return 0;
}

static size_t read_count(pare_reader *reader)
{
    unsigned code = pare_read_u8(reader);
    if (code <= 253)
        return code == 253 ? pare_read_u16(reader) : code;
    return pare_read_u8(reader) + (code == 254 ? 506 : 253);
}

static void read_entry(pare_reader *reader, table_entry *entry)
{
    size_t flags = pare_read_u8(reader), code = flags % 64, version = flags / 64;
    if (code == PARE_WOFF2_OTHER_TAG)
        pare_read_tag(reader, entry->tag);
    else
        memcpy(entry->tag, pare_woff2_known_tags + 4 * code, 4);
    bool of_glyphs = !strcmp(entry->tag, "glyf") || !strcmp(entry->tag, "loca");
    entry->transformed = of_glyphs ? version == PARE_WOFF2_GLYPHS_TRANSFORMED : version != 0;
    entry->size = read_base128(reader);
    if (entry->transformed)
        entry->size = read_base128(reader);
}

/* A single font has every table, and `members` is NULL. False if the list is corrupt. */
static bool read_face(woff2_file *file, size_t tables, pare_reader *members)
{
    const table_entry *glyf = NULL, *loca = NULL;
    for (size_t i = 0; i < tables; i++) {
        size_t index = members ? read_count(members) : i;
        if (index >= file->count)
            return false;
        glyf = strcmp(file->entries[index].tag, "glyf") ? glyf : &file->entries[index];
        loca = strcmp(file->entries[index].tag, "loca") ? loca : &file->entries[index];
    }
    file->glyphs_of_face[file->faces++] = glyf;
    return !members || (glyf ? loca == glyf + 1 : !loca);
}

static bool read_faces(woff2_file *file, bool is_collection, pare_reader *reader)
{
    if (!is_collection)
        return read_face(file, file->count, NULL);
    pare_read_u32(reader);
    size_t faces = read_count(reader);
    bool sound = faces <= PARE_SFNT_MAX_FACES;
    while (sound && file->faces < faces) {
        size_t tables = read_count(reader);
        pare_read_u32(reader);
        sound = read_face(file, tables, reader);
    }
    return sound;
}

static pare_status read_directories(woff2_file *file, pare_reader *reader, pare_error *error)
{
    bool is_collection = pare_read_u32(reader) == PARE_SFNT_COLLECTION;
    pare_read_u32(reader);
    file->count = pare_read_u16(reader);
    pare_read_bytes(reader, PARE_WOFF2_HEADER_SIZE - reader->at);
    if (!(file->entries = calloc(file->count + 1, sizeof *file->entries)))
        return pare_fail_memory(error);
    for (table_entry *entry = file->entries; entry < file->entries + file->count && !reader->failed; entry++) {
        read_entry(reader, entry);
        if (entry->size > PARE_SFNT_MAX_SIZE - file->stream_size)
            return pare_fail(error, PARE_TOO_LARGE, "table '%s' takes the font past %d MB", entry->tag,
                             PARE_SFNT_MAX_SIZE >> 20);
        entry->start = file->stream_size;
        file->stream_size += entry->size;
    }
    if (!file->count || !read_faces(file, is_collection, reader) || reader->failed)
        return pare_fail(error, PARE_BAD_INPUT, "the WOFF2 table directory is cut short or corrupt");
    return PARE_OK;
}

static pare_status read_stream(woff2_file *file, const pare_reader *reader, pare_error *error)
{
    const unsigned char *in = reader->bytes + reader->at;
    size_t in_left = reader->size - reader->at, out_left = file->stream_size;
    unsigned char *out = pare_buffer_reserve(&file->stream, out_left);
    BrotliDecoderState *decoder = out ? BrotliDecoderCreateInstance(NULL, NULL, NULL) : NULL;
    if (!decoder)
        return pare_fail_memory(error);
    BrotliDecoderResult result = BrotliDecoderDecompressStream(decoder, &in_left, &in, &out_left, &out, NULL);
    BrotliDecoderDestroyInstance(decoder);
    file->stream.size = file->stream_size - out_left;
    if (result == BROTLI_DECODER_RESULT_SUCCESS && !out_left)
        return PARE_OK;
    const table_entry *entry = file->entries;
    while (entry + 1 < file->entries + file->count && entry->start + entry->size <= file->stream.size)
        entry++;
    return pare_fail(error, PARE_BAD_INPUT, "the WOFF2 data is cut short or corrupt, in table '%s' or later",
                     entry->tag);
}

/* Stands at the bitmap, or has failed if there is none. */
static pare_reader find_overlap_bitmap(const woff2_file *file, const table_entry *glyf)
{
    if (!glyf || !glyf->transformed)
        return (pare_reader){ .failed = true };
    pare_reader reader = pare_reader_at(file->stream.bytes + glyf->start, glyf->size, 0);
    bool has_bitmap = pare_read_u32(&reader) & PARE_WOFF2_HAS_OVERLAP_BITMAP;
    pare_read_u32(&reader);
    size_t streams = 0;
    for (int i = 0; i < PARE_WOFF2_STREAMS; i++)
        streams += pare_read_u32(&reader);
    pare_read_bytes(&reader, streams);
    reader.failed |= !has_bitmap;
    return reader;
}

/* The face borrows from `plain`. */
static pare_status mark_overlaps(const pare_face *face, pare_reader bitmap, pare_buffer *plain, pare_error *error)
{
    pare_glyf glyf;
    pare_status status = pare_glyf_open(face, &glyf, error);
    unsigned bits = 0;
    for (size_t i = 0; i < glyf.count && status == PARE_OK; i++) {
        const pare_glyf_entry *entry = &glyf.entries[i];
        bits = i % 8 ? bits << 1 : pare_read_u8(&bitmap);
        if (!(bits & 0x80) || entry->kind != PARE_GLYPH_SIMPLE)
            continue;
        size_t first_flag = pare_glyf_instructions_field(entry) + 2 + pare_glyf_instructions_size(entry);
        if (first_flag < entry->size)
            plain->bytes[(size_t)(entry->bytes - plain->bytes) + first_flag] |= PARE_GLYPH_OVERLAPS;
    }
    pare_glyf_close(&glyf);
    return status;
}

static pare_status restore_overlaps(const woff2_file *file, pare_wrapping *wrapping, pare_buffer *plain,
                                    pare_error *error)
{
    pare_container container = { 0 };
    pare_status status = pare_container_read(plain->bytes, plain->size, &container, error);
    for (size_t i = 0; i < file->faces && i < container.faces.count && status == PARE_OK; i++) {
        pare_reader bitmap = find_overlap_bitmap(file, file->glyphs_of_face[i]);
        wrapping->has_overlap_bitmap |= !bitmap.failed;
        if (!bitmap.failed)
            status = mark_overlaps(&container.faces.items[i], bitmap, plain, error);
    }
    pare_container_free(&container);
    return status;
}

pare_status pare_woff2_expand(const unsigned char *bytes, size_t size, pare_wrapping *wrapping, pare_buffer *plain,
                              pare_error *error)
{
    woff2_file file = { 0 };
    pare_reader reader = pare_reader_at(bytes, size, 4);
    pare_status status = read_directories(&file, &reader, error);
    if (status == PARE_OK)
        status = read_stream(&file, &reader, error);
    if (status == PARE_OK && !pare_woff2_decode(bytes, size, PARE_SFNT_MAX_SIZE, plain))
        status = plain->failed ? pare_fail_memory(error)
                               : pare_fail(error, PARE_BAD_INPUT, "the WOFF2 header, or table 'glyf', is corrupt");
    if (status == PARE_OK && pare_wrapper_of(plain->bytes, plain->size))
        status = pare_fail(error, PARE_BAD_INPUT, "the WOFF2 header names no kind of font");
    for (size_t i = 0; i < file.count && status == PARE_OK; i++)
        wrapping->transforms_metrics |= file.entries[i].transformed && !strcmp(file.entries[i].tag, "hmtx");
    if (status == PARE_OK)
        status = restore_overlaps(&file, wrapping, plain, error);
    free(file.entries);
    pare_buffer_free(&file.stream);
    return status;
}
