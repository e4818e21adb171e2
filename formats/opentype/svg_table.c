#include "opentype/svg_table.h"

#ifdef PARE_WITHOUT_SVG

bool pare_svg_table_read(pare_svg_table *table, const pare_face *face, size_t first_glyph_shape, pare_document *font)
{
    (void)table, (void)face, (void)first_glyph_shape;
    return pare_document_note(font, "table 'SVG ' stays as it is, since this build of pare does not read SVG");
}

bool pare_svg_table_write(pare_svg_table *table, pare_document *font, bool no_shape_larger, pare_buffer *out)
{
    (void)table, (void)font, (void)no_shape_larger, (void)out;
    return true;
}

void pare_svg_table_close(pare_svg_table *table)
{
    (void)table;
}

#else

#include <string.h>

#include "sfnt/fields.h"

enum { HEADER_SIZE = 10, COUNT_SIZE = 2, RECORD_SIZE = 12, MAX_TEXT_SIZE = 256 << 20 };

static const char DAMAGED_NOTE[] = "table 'SVG ' stays as it is, since its list of documents is damaged";
static const char CURVES_NOTE[] = "table 'SVG ' stays as it is, since --curves is for the glyphs' own outlines";
static const char SELECTION_NOTE[] = "an SVG document that draws several glyphs stays as it is unless all are selected";

static int by_data(const void *a, const void *b)
{
    const pare_svg_record *first = a, *second = b;
    if (first->offset != second->offset)
        return first->offset > second->offset ? 1 : -1;
    if (first->size != second->size)
        return first->size > second->size ? 1 : -1;
    return (first->first_glyph > second->first_glyph) - (first->first_glyph < second->first_glyph);
}

static int by_glyph(const void *a, const void *b)
{
    const pare_svg_record *first = a, *second = b;
    return (first->first_glyph > second->first_glyph) - (first->first_glyph < second->first_glyph);
}

/* `list` stands at its start. The glyphs must ascend, as renderers search them by halves. */
static pare_status read_records(pare_svg_table *table, pare_reader list, unsigned glyphs)
{
    size_t room = list.size - list.at, count = pare_read_u16(&list);
    for (unsigned next_glyph = 0; table->records.count < count;) {
        pare_svg_record record = { 0 };
        record.first_glyph = pare_read_u16(&list);
        record.last_glyph = pare_read_u16(&list);
        record.offset = pare_read_u32(&list);
        record.size = pare_read_u32(&list);
        if (list.failed || record.first_glyph < next_glyph || record.last_glyph < record.first_glyph ||
            record.last_glyph >= glyphs || record.offset > room || record.size > room - record.offset)
            return PARE_BAD_INPUT;
        if (!pare_array_push(&table->records, record))
            return PARE_NO_MEMORY;
        next_glyph = record.last_glyph + 1;
    }
    return list.failed ? PARE_BAD_INPUT : PARE_OK;
}

static bool share_document(const pare_svg_record *a, const pare_svg_record *b)
{
    return a->offset == b->offset && a->size == b->size;
}

/* Sorts the records by their data. False if two documents overlap. */
static bool order_documents(pare_svg_record *records, size_t count)
{
    if (count)
        qsort(records, count, sizeof *records, by_data);
    for (size_t i = 1; i < count; i++)
        if (!share_document(&records[i - 1], &records[i]) &&
            records[i - 1].offset + records[i - 1].size > records[i].offset)
            return false;
    return true;
}

typedef struct {
    pare_svg_table *table;
    pare_document *font;
    const unsigned char *list;
    size_t first_glyph_shape, bytes_left;
    double em;
    PARE_ARRAY(unsigned) glyphs; /* of the document at hand */
} table_reader;

static bool add_glyph(table_reader *reader, unsigned glyph)
{
    pare_document *font = reader->font;
    const char *name = font->shapes.items[reader->first_glyph_shape + glyph].name;
    pare_shape shape = { .name = strdup(name ? name : ""),
                         .kind = "glyph",
                         .placement = pare_matrix_identity(),
                         .constraints = { .magnification = 1, .storage = pare_svg_format.created_storage } };
    if (shape.name && pare_array_push(&font->shapes, shape))
        return pare_array_push(&reader->glyphs, glyph);
    free(shape.name);
    return false;
}

/* The records name the same document. */
static bool read_entry(table_reader *reader, pare_svg_record *records, size_t count)
{
    pare_svg_table *table = reader->table;
    pare_document *font = reader->font;
    pare_svg_entry *entry = &table->entries.items[table->entries.count];
    *entry = (pare_svg_entry){ .document = { .bytes = reader->list + records->offset, .size = records->size },
                               .first_glyph_shape = font->shapes.count };
    table->entries.count++;
    reader->glyphs.count = 0;
    for (pare_svg_record *record = records; record < records + count; record++) {
        record->entry = table->entries.count - 1;
        for (unsigned glyph = record->first_glyph; glyph <= record->last_glyph; glyph++)
            if (!add_glyph(reader, glyph))
                return false;
    }
    entry->glyph_count = reader->glyphs.count;
    pare_svg_document_use use = { reader->glyphs.items, reader->glyphs.count, reader->em,
                                  font->shapes.items[entry->first_glyph_shape].name };
    bool enough_memory = pare_svg_document_read(&entry->document, use, &reader->bytes_left, font);
    for (size_t i = 0; i < entry->glyph_count; i++)
        font->shapes.items[entry->first_glyph_shape + i].skip_reason = entry->document.skip_reason;
    return enough_memory;
}

static bool read_entries(table_reader *reader)
{
    pare_svg_record *records = reader->table->records.items;
    size_t count = reader->table->records.count;
    bool enough_memory = pare_array_reserve(&reader->table->entries, count);
    for (size_t first = 0, end = 0; first < count && enough_memory; first = end) {
        while (end < count && share_document(&records[first], &records[end]))
            end++;
        enough_memory = read_entry(reader, records + first, end - first);
    }
    qsort(records, count, sizeof *records, by_glyph);
    free(reader->glyphs.items);
    return enough_memory;
}

bool pare_svg_table_read(pare_svg_table *table, const pare_face *face, size_t first_glyph_shape, pare_document *font)
{
    if (font->asked.curves != PARE_CURVES_ANY)
        return pare_document_note(font, CURVES_NOTE);
    pare_reader header = pare_face_reader(face, "SVG ", 0);
    unsigned version = pare_read_u16(&header);
    pare_reader list = pare_face_reader(face, "SVG ", pare_read_u32(&header));
    pare_status status = version || header.failed
                             ? PARE_BAD_INPUT
                             : read_records(table, list, pare_face_u16(face, "maxp", PARE_MAXP_GLYPHS));
    if (status == PARE_OK && !order_documents(table->records.items, table->records.count))
        status = PARE_BAD_INPUT;
    if (status != PARE_OK)
        return status == PARE_BAD_INPUT && pare_document_note(font, DAMAGED_NOTE);
    return !table->records.count || read_entries(&(table_reader){ .table = table,
                                                                  .font = font,
                                                                  .list = list.bytes + list.at,
                                                                  .first_glyph_shape = first_glyph_shape,
                                                                  .bytes_left = MAX_TEXT_SIZE,
                                                                  .em = pare_face_u16(face, "head", PARE_HEAD_EM) });
}

/* Glyphs may share any path of their document. In one that was read, only the selection skips a glyph's own shape. */
static bool respect_selection(const pare_svg_entry *entry, pare_document *font)
{
    size_t left_out = 0;
    for (size_t i = 0; i < entry->glyph_count && !entry->document.skip_reason; i++)
        left_out += font->shapes.items[entry->first_glyph_shape + i].skip_reason != NULL;
    for (size_t i = 0; i < entry->document.shape_count && left_out; i++)
        font->shapes.items[entry->document.first_shape + i].changed = false;
    return !left_out || left_out == entry->glyph_count || pare_document_note(font, SELECTION_NOTE);
}

static void write_table(const pare_svg_table *table, const pare_buffer *documents, const size_t *starts,
                        pare_buffer *out)
{
    size_t list_size = COUNT_SIZE + RECORD_SIZE * table->records.count;
    pare_write_u16(out, 0);
    pare_write_u32(out, HEADER_SIZE);
    pare_write_u32(out, 0);
    pare_write_u16(out, (long)table->records.count);
    for (size_t i = 0; i < table->records.count; i++) {
        const pare_svg_record *record = &table->records.items[i];
        pare_write_u16(out, record->first_glyph);
        pare_write_u16(out, record->last_glyph);
        pare_write_u32(out, (uint32_t)(list_size + starts[record->entry]));
        pare_write_u32(out, (uint32_t)(starts[record->entry + 1] - starts[record->entry]));
    }
    pare_buffer_append(out, documents->bytes, documents->size);
}

bool pare_svg_table_write(pare_svg_table *table, pare_document *font, bool no_shape_larger, pare_buffer *out)
{
    size_t *starts = calloc(table->entries.count + 1, sizeof *starts);
    pare_buffer documents = { 0 };
    bool enough_memory = starts, any_changed = false;
    for (size_t i = 0; i < table->entries.count && enough_memory; i++) {
        pare_svg_document *document = &table->entries.items[i].document;
        enough_memory = respect_selection(&table->entries.items[i], font) &&
                        pare_svg_document_write(document, font, no_shape_larger, &documents);
        any_changed |= pare_svg_document_has_changed(document, font);
        starts[i + 1] = documents.size;
    }
    if (enough_memory && any_changed)
        write_table(table, &documents, starts, out);
    pare_buffer_free(&documents);
    free(starts);
    return enough_memory && !out->failed;
}

void pare_svg_table_close(pare_svg_table *table)
{
    for (size_t i = 0; i < table->entries.count; i++)
        pare_svg_document_close(&table->entries.items[i].document);
    free(table->entries.items);
    free(table->records.items);
}

#endif
