/* The PDF format. Reading lists the paths of every content stream; writing replaces the streams in which one changed.
 */
#include <stdio.h>

#include "base/error.h"
#include "pdf/pages.h"
#include "pdf/walk.h"
#include "pdf/write.h"

enum { MAX_HEADER_OFFSET = 1024 };

static bool recognises(const unsigned char *bytes, size_t size)
{
    static const char header[] = "%PDF-";
    const size_t length = sizeof header - 1;
    for (size_t i = 0; i < MAX_HEADER_OFFSET && i + length < size; i++)
        if (!memcmp(bytes + i, header, length))
            return bytes[i + length] >= '1' && bytes[i + length] <= '9';
    return false;
}

/* A field that is only waiting for a signature has no value. */
static bool has_signed_field(pare_pdf_file *file, qpdf_oh fields, int depth)
{
    bool found = false;
    for (size_t i = 0; i < pare_pdf_count(file, fields) && !found && depth < PARE_PDF_MAX_DEPTH; i++) {
        if ((file->budget.steps -= PARE_PDF_LOOKUP_STEPS) < 0)
            break;
        size_t mark = file->held.count;
        qpdf_oh field = pare_pdf_item(file, fields, i);
        found = pare_pdf_get(file, pare_pdf_get(file, field, "/V"), "/ByteRange") ||
                has_signed_field(file, pare_pdf_get(file, field, "/Kids"), depth + 1);
        pare_pdf_release(file, mark);
    }
    return found;
}

static bool is_signed(pare_pdf_file *file)
{
    return pare_pdf_hold_values(file, pare_pdf_get(file, file->root, "/Perms")) ||
           has_signed_field(file, pare_pdf_get(file, pare_pdf_get(file, file->root, "/AcroForm"), "/Fields"), 0);
}

/* Objects are parsed when first needed, so damage can show while reading or while writing. */
static bool note_damage(pare_document *document)
{
    pare_pdf_source *source = document->source;
    if (!pare_pdf_is_damaged(&source->file))
        return true;
    (void)snprintf(source->damage_note, sizeof source->damage_note,
                   "the file is damaged (%s), and is taken as libqpdf repairs it", source->file.first_fault);
    return pare_document_note(document, source->damage_note);
}

static pare_status read_file(const unsigned char *bytes, size_t size, pare_document *document, pare_error *error)
{
    pare_pdf_source *source = document->source = calloc(1, sizeof *source);
    if (!source)
        return pare_fail_memory(error);
    document->form = "pdf";
    document->lists_copies = document->asked.extension && strcmp(document->asked.extension, document->form) != 0;
    pare_status status = pare_pdf_open(bytes, size, &source->file, error);
    if (status == PARE_OK && is_signed(&source->file))
        return pare_fail(error, PARE_UNSUPPORTED, "the file is signed, and any change would void the signature");
    if (status == PARE_OK)
        status = pare_pdf_read_pages(document, error);
    if (status == PARE_OK && pare_pdf_lost_objects(&source->file) &&
        !pare_array_push(&document->unread,
                         (pare_unread){ .cause = "the file is damaged, and some of its objects are lost" }))
        return pare_fail_memory(error);
    return status != PARE_OK || note_damage(document) ? status : pare_fail_memory(error);
}

static bool rewrite_drawing(const pare_pdf_drawing *drawing, pare_document *document, bool no_shape_larger,
                            pare_pdf_replacements *replacements)
{
    for (size_t i = 0; i < drawing->parts.count && drawing->content.paths.count; i++) {
        const pare_pdf_part *part = &drawing->parts.items[i];
        pare_buffer text = { 0 };
        bool differs = pare_content_write(&drawing->content, part->from, part->to, document, no_shape_larger, &text);
        bool failed = text.failed || (differs && !pare_array_push(&replacements->texts, text));
        if (failed || !differs)
            pare_buffer_free(&text);
        if (failed || (differs && !pare_pdf_table_set(&replacements->numbers, part->id, replacements->texts.count)))
            return false;
    }
    return true;
}

/* Beyond the size of the input, the pipeline falls back on that. */
static bool note_outcome(pare_document *document, const pare_write_options *options, size_t size)
{
    const pare_pdf_source *source = document->source;
    if (options->no_shape_larger && !options->may_grow && size > document->file_size)
        return pare_document_note(document, "simpler paths would make the file larger, so it stays as it is");
    return note_damage(document) &&
           (!source->file.linearised ||
            pare_document_note(document, "once changed, it is no longer linearised; see qpdf --linearize"));
}

static pare_status write_file(pare_document *document, const pare_write_options *options, pare_buffer *out,
                              pare_error *error)
{
    pare_pdf_source *source = document->source;
    pare_pdf_replacements replacements = { 0 };
    size_t start = out->size;
    bool enough_memory = true;
    for (size_t i = 0; i < source->drawings.count && enough_memory; i++)
        enough_memory = rewrite_drawing(source->drawings.items[i], document, options->no_shape_larger, &replacements);
    pare_status status = PARE_OK;
    if (enough_memory && replacements.texts.count) {
        status = pare_pdf_write(&source->file, &replacements, out, error);
        enough_memory = note_outcome(document, options, out->size - start);
    } else if (enough_memory) {
        pare_buffer_append(out, document->file, document->file_size);
    }
    for (size_t i = 0; i < replacements.texts.count; i++)
        pare_buffer_free(&replacements.texts.items[i]);
    free(replacements.texts.items);
    free(replacements.numbers.slots);
    return enough_memory && !out->failed ? status : pare_fail_memory(error);
}

static void release(void *state)
{
    pare_pdf_source *source = state;
    if (!source)
        return;
    for (size_t i = 0; i < source->drawings.count; i++)
        pare_pdf_drawing_free(source->drawings.items[i]);
    free(source->drawings.items);
    free(source->drawing_numbers.slots);
    free(source->read_twice.slots);
    pare_pdf_close(&source->file);
    free(source);
}

static const char *const extensions[] = { "pdf", NULL };

const pare_format pare_pdf_format = {
    .name = "PDF",
    .extensions = extensions,
    .recognises = recognises,
    .read = read_file,
    .write = write_file,
    .max_points = PARE_PRINT_MAX_POINTS,
    .lost_in_conversion = "only outlines are converted, in black or white: no colours, text, images or masks",
    .release = release
};
