#include "pdf/write.h"

#include <stdarg.h>
#include <stdio.h>
#include <zlib.h>

#include "base/error.h"
#include "pdf/names.h"
#include "pdf/stream.h"

enum { OBJECTS_PER_STREAM = 500, LAST_GENERATION = 65535, PREDICT_FROM_ABOVE = 2, ID_WORDS = 4 };

typedef struct {
    pare_pdf_id id;   /* in the input; 0 for an object made here */
    size_t container; /* the number of its object stream, or 0 */
    size_t place;     /* its offset in the file, or its index in the container */
} entry;

typedef struct {
    pare_pdf_file *file;
    const pare_pdf_replacements *replacements;
    pare_buffer *out;
    size_t start;
    PARE_ARRAY(entry) entries; /* by new number */
    pare_pdf_table numbers;    /* new, by id */
    pare_buffer spellings;     /* for the object that is being copied */

    bool packs;
    size_t container, packed_count; /* of the object stream being filled */
    pare_buffer packed_offsets, packed_objects;
} writer;

static const char *const length_key[] = { "/Length", NULL };
static const char *const encoding_keys[] = { "/Length", "/Filter", "/DecodeParms", "/DL", NULL };
static const char *const table_keys[] = { "/Length",  "/Filter", "/DecodeParms", "/DL",    "/Size", "/Prev",
                                          "/XRefStm", "/Type",   "/W",           "/Index", "/ID",   NULL };

__attribute__((format(printf, 2, 3))) static void add_format(pare_buffer *out, const char *format, ...)
{
    char text[128];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    pare_buffer_append_text(out, text);
}

/* Gives an object its new number, and so its turn to be written. */
static size_t number_for(writer *w, pare_pdf_id id)
{
    size_t number = pare_pdf_table_get(&w->numbers, id);
    if (number)
        return number;
    if (!pare_array_push(&w->entries, (entry){ .id = id }) ||
        !pare_pdf_table_set(&w->numbers, id, w->entries.count - 1))
        w->out->failed = true;
    return w->entries.count - 1;
}

/* Passes over the rest of a reference, if `first` starts one. */
static pare_pdf_id take_reference(pare_pdf_scanner *scanner, pare_pdf_token first)
{
    if (first.kind != PARE_PDF_NUMBER || !(first.number >= 1 && first.number <= INT32_MAX))
        return 0;
    pare_pdf_scanner ahead = *scanner;
    pare_pdf_token second = pare_pdf_next_token(&ahead);
    if (second.kind != PARE_PDF_NUMBER || !(second.number >= 0 && second.number <= INT32_MAX) ||
        !pare_pdf_token_is(pare_pdf_next_token(&ahead), "R"))
        return 0;
    *scanner = ahead;
    return pare_pdf_id_from((uint32_t)first.number, (uint32_t)second.number);
}

static void separate(pare_buffer *to, unsigned char next)
{
    unsigned char last = to->size ? to->bytes[to->size - 1] : ' ';
    if ((last == '/' || pare_pdf_is_regular(last)) && pare_pdf_is_regular(next))
        pare_buffer_append_byte(to, ' ');
}

/* Copies the value that starts with `token`, with new numbers in its references and no needless space. */
static void copy_value(writer *w, pare_pdf_scanner *scanner, pare_pdf_token token, pare_buffer *to)
{
    for (size_t depth = 0; token.size; token = pare_pdf_next_token(scanner)) {
        pare_pdf_id id = take_reference(scanner, token);
        separate(to, *token.start);
        if (id)
            add_format(to, "%zu 0 R", number_for(w, id));
        else
            pare_pdf_copy_token(token, &w->spellings, to);
        depth += token.kind == PARE_PDF_OPEN;
        depth -= token.kind == PARE_PDF_CLOSE;
        if (!depth)
            return;
    }
}

/* Good until the next call to libqpdf. */
static pare_pdf_scanner text_of(writer *w, qpdf_oh object)
{
    const char *text = object ? qpdf_oh_unparse_resolved(w->file->qpdf, object) : "null";
    w->spellings.size = 0;
    if (strchr(text, '#')) {
        pare_pdf_list_spellings(w->file, object, &w->spellings);
        text = qpdf_oh_unparse_resolved(w->file->qpdf, object);
    }
    return (pare_pdf_scanner){ (const unsigned char *)text, (const unsigned char *)text + strlen(text) };
}

/* Copies a dictionary but for some keys, and leaves it open. */
static void copy_entries(writer *w, qpdf_oh dictionary, const char *const *left_out, pare_buffer *to)
{
    pare_pdf_scanner scanner = text_of(w, dictionary);
    pare_pdf_next_token(&scanner);
    pare_buffer_append_text(to, "<<");
    for (pare_pdf_token key; (key = pare_pdf_next_token(&scanner)).kind == PARE_PDF_NAME;) {
        const char *const *match = left_out;
        while (*match && !pare_pdf_token_is(key, *match))
            match++;
        pare_pdf_token value = pare_pdf_next_token(&scanner);
        if (*match) {
            take_reference(&scanner, value);
            pare_pdf_finish_value(&scanner, value);
        } else {
            pare_pdf_copy_token(key, &w->spellings, to);
            copy_value(w, &scanner, value, to);
        }
    }
}

/* PDF/A prescribes the line ends around these keywords. */
static void begin_object(writer *w, size_t number)
{
    w->entries.items[number].place = w->out->size - w->start;
    add_format(w->out, "%zu 0 obj\n", number);
}

static void end_stream(writer *w, const unsigned char *bytes, size_t size)
{
    add_format(w->out, "/Length %zu>>\nstream\n", size);
    pare_buffer_append(w->out, bytes, size);
    pare_buffer_append_text(w->out, "\nendstream\nendobj\n");
}

static void end_deflated_stream(writer *w, const pare_buffer *plain)
{
    uLongf size = compressBound(plain->size);
    unsigned char *deflated = plain->failed ? NULL : malloc(size);
    pare_buffer_append_text(w->out, "/Filter/FlateDecode");
    if (deflated && compress2(deflated, &size, plain->bytes, plain->size, Z_BEST_COMPRESSION) == Z_OK)
        end_stream(w, deflated, size);
    else
        w->out->failed = true;
    free(deflated);
}

static bool write_stream(writer *w, size_t number, qpdf_oh stream)
{
    size_t replacement = pare_pdf_table_get(&w->replacements->numbers, w->entries.items[number].id);
    begin_object(w, number);
    copy_entries(w, pare_pdf_dictionary(w->file, stream), replacement ? encoding_keys : length_key, w->out);
    if (replacement) {
        const pare_buffer *text = &w->replacements->texts.items[replacement - 1];
        bool knows_flate = strcmp(qpdf_get_pdf_version(w->file->qpdf), "1.2") >= 0;
        if (knows_flate && pare_pdf_get(w->file, stream, "/Filter"))
            end_deflated_stream(w, text);
        else
            end_stream(w, text->bytes, text->size);
        return true;
    }
    pare_pdf_data stored;
    bool found = pare_pdf_stored_data(w->file, stream, &stored);
    if (found)
        end_stream(w, stored.bytes, stored.size);
    free(stored.owned);
    return found;
}

static void flush_container(writer *w)
{
    if (!w->packed_count)
        return;
    begin_object(w, w->container);
    add_format(w->out, "<</Type/ObjStm/N %zu/First %zu", w->packed_count, w->packed_offsets.size);
    pare_buffer_append(&w->packed_offsets, w->packed_objects.bytes, w->packed_objects.size);
    w->out->failed |= w->packed_objects.failed;
    end_deflated_stream(w, &w->packed_offsets);
    w->packed_count = w->packed_offsets.size = w->packed_objects.size = 0;
}

static void write_plain_object(writer *w, size_t number, qpdf_oh object)
{
    if (w->packs) {
        w->container = w->packed_count ? w->container : number_for(w, 0);
        w->entries.items[number].container = w->container;
        w->entries.items[number].place = w->packed_count++;
        add_format(&w->packed_offsets, "%zu %zu ", number, w->packed_objects.size);
    } else {
        begin_object(w, number);
    }
    pare_buffer *to = w->packs ? &w->packed_objects : w->out;
    pare_pdf_scanner scanner = text_of(w, object);
    copy_value(w, &scanner, pare_pdf_next_token(&scanner), to);
    pare_buffer_append_text(to, w->packs ? "\n" : "\nendobj\n");
    if (w->packed_count == OBJECTS_PER_STREAM)
        flush_container(w);
}

static void write_table(writer *w, const pare_buffer *trailer)
{
    add_format(w->out, "xref\n0 %zu\n0000000000 %d f \n", w->entries.count, LAST_GENERATION);
    for (size_t i = 1; i < w->entries.count; i++)
        add_format(w->out, "%010zu 00000 n \n", w->entries.items[i].place);
    pare_buffer_append_text(w->out, "trailer\n");
    pare_buffer_append(w->out, trailer->bytes, trailer->size);
    add_format(w->out, "/Size %zu>>\n", w->entries.count);
}

/* Each row is a kind, a place of `width` bytes and a two-byte index, stored as its difference from the row above. */
static void write_table_stream(writer *w, const pare_buffer *trailer)
{
    size_t number = number_for(w, 0), width = 1;
    begin_object(w, number);
    while (width < sizeof(size_t) && (w->entries.items[number].place | number) >> 8 * width)
        width++;
    unsigned char above[sizeof(size_t) + 3] = { 0 }, row[sizeof above] = { 0 };
    pare_buffer rows = { 0 };
    for (size_t i = 0; i < w->entries.count; i++) {
        const entry *e = &w->entries.items[i];
        size_t place = e->container ? e->container : e->place, index = !i             ? LAST_GENERATION
                                                                       : e->container ? e->place
                                                                                      : 0;
        row[0] = !i ? 0 : e->container ? 2 : 1;
        for (size_t k = 0; k < width; k++)
            row[width - k] = (unsigned char)(place >> 8 * k);
        row[width + 1] = (unsigned char)(index >> 8);
        row[width + 2] = (unsigned char)index;
        pare_buffer_append_byte(&rows, PREDICT_FROM_ABOVE);
        for (size_t k = 0; k < width + 3; k++)
            pare_buffer_append_byte(&rows, (unsigned char)(row[k] - above[k]));
        memcpy(above, row, sizeof row);
    }
    pare_buffer_append(w->out, trailer->bytes, trailer->size);
    add_format(w->out, "/Type/XRef/Size %zu/W[1 %zu 2]/DecodeParms<</Predictor 12/Columns %zu>>", w->entries.count,
               width, width + 3);
    end_deflated_stream(w, &rows);
    pare_buffer_free(&rows);
}

static pare_status write_objects(writer *w, pare_error *error)
{
    pare_pdf_file *file = w->file;
    for (size_t number = 1; number < w->entries.count && !w->out->failed; number++) {
        pare_pdf_id id = w->entries.items[number].id;
        if (!id)
            continue;
        size_t mark = file->held.count;
        qpdf_oh object = pare_pdf_object(file, id);
        if (!pare_pdf_is(file, object, ot_stream))
            write_plain_object(w, number, object);
        else if (!write_stream(w, number, object))
            return pare_fail(error, PARE_BAD_INPUT, "object %u: its stream cannot be read", (unsigned)id);
        pare_pdf_release(file, mark);
    }
    flush_container(w);
    return PARE_OK;
}

/* The first string names the document for good. The second names this version of it, by the objects written. */
static void add_identifier(writer *w, pare_buffer *trailer)
{
    qpdf_oh first = pare_pdf_item(w->file, pare_pdf_get(w->file, w->file->trailer, "/ID"), 0);
    if (!pare_pdf_is(w->file, first, ot_string) || w->out->failed)
        return;
    pare_buffer_append_text(trailer, "/ID[");
    pare_buffer_append_text(trailer, qpdf_oh_unparse_resolved(w->file->qpdf, first));
    pare_buffer_append_byte(trailer, '<');
    uLong sum = 0;
    for (size_t i = 1, size = w->out->size - w->start, from = 0; i <= ID_WORDS; i++) {
        size_t to = i == ID_WORDS ? size : size / ID_WORDS * i;
        sum = crc32_z(sum, w->out->bytes + w->start + from, to - from);
        add_format(trailer, "%08lx", sum);
        from = to;
    }
    pare_buffer_append_text(trailer, ">]");
}

/* Object streams came with version 1.5, which the catalog may state in place of the header. */
static bool may_pack(pare_pdf_file *file)
{
    qpdf_oh stated = pare_pdf_get(file, file->root, "/Version");
    return strcmp(qpdf_get_pdf_version(file->qpdf), "1.5") >= 0 ||
           (pare_pdf_is(file, stated, ot_name) && strcmp(qpdf_oh_get_name(file->qpdf, stated), "/1.5") >= 0);
}

pare_status pare_pdf_write(pare_pdf_file *file, const pare_pdf_replacements *replacements, pare_buffer *out,
                           pare_error *error)
{
    writer w = { file, replacements, out, .start = out->size };
    w.packs = may_pack(file) && (pare_pdf_has_name(file, file->trailer, "/Type", "/XRef") ||
                                 pare_pdf_get(file, file->trailer, "/XRefStm"));
    if (!pare_array_push(&w.entries, (entry){ 0 }))
        return pare_fail_memory(error);
    pare_buffer trailer = { 0 };
    copy_entries(&w, file->trailer, table_keys, &trailer);
    add_format(out, "%%PDF-%.8s\n%%\xe2\xe3\xcf\xd3\n", qpdf_get_pdf_version(file->qpdf));
    pare_status status = write_objects(&w, error);
    size_t table_offset = out->size - w.start;
    if (status == PARE_OK && pare_pdf_lost_objects(file))
        status = pare_fail(error, PARE_BAD_INPUT,
                           "the PDF is damaged (%s): libqpdf cannot read some of its objects, which would be lost",
                           file->first_fault);
    if (status == PARE_OK) {
        add_identifier(&w, &trailer);
        (w.packs ? write_table_stream : write_table)(&w, &trailer);
        add_format(out, "startxref\n%zu\n%%%%EOF\n", table_offset);
        status = out->failed || trailer.failed || w.spellings.failed ? pare_fail_memory(error)
                                                                     : pare_pdf_status(file, error);
    }
    pare_buffer_free(&trailer);
    pare_buffer_free(&w.spellings);
    pare_buffer_free(&w.packed_offsets);
    pare_buffer_free(&w.packed_objects);
    free(w.entries.items);
    free(w.numbers.slots);
    return status;
}
