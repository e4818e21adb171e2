/* Writes edited copies of the faces, wraps the file, and has FreeType confirm it. */
#include <string.h>

#include "base/error.h"
#include "opentype/font.h"
#include "opentype_convert/convert.h"

static const char SIGNATURE_NOTE[] = "the digital signature (DSIG) is removed, since any edit voids it";
static const char HINTS_NOTE[] = "the instructions and hinting tables are removed: hint the font again";
static const char CACHES_NOTE[] = "the hinted metrics (hdmx, LTSH, VDMX) are removed with the hints";
static const char HINTS_STAY_NOTE[] = "the hints stay, since the file would be larger without them";
static const char OUTLINES_STAY_NOTE[] = "the outlines stay, since the file would be larger with the new ones";
static const char IDENTITY_NOTE[] = PARE_NOTE_IDENTITY;
static const char BEARINGS_NOTE[] =
    "the optional side-bearing maps of HVAR and VVAR are removed: bearings follow the outlines";
static const char VERSION_NOTE[] = "the version in the font's header named the wrong kind of outline, and is corrected";
static const char METADATA_NOTE[] = "the WOFF metadata and private data are not carried to another container";

typedef struct {
    pare_document *document;
    pare_font *font;
    const pare_write_options *options;
    pare_wrapper wrapper;
    pare_container copy;
    bool edited;
    bool is_unconfirmed; /* some glyph was written, and then skipped */
} font_writer;

static pare_status note_if(font_writer *writer, bool needed, const char *note, pare_error *error)
{
    return !needed || pare_document_note(writer->document, note) ? PARE_OK : pare_fail_memory(error);
}

static pare_status write_truetype(font_writer *writer, size_t index, pare_error *error)
{
    pare_outlines *outlines = &writer->font->outlines.items[index];
    pare_truetype *truetype = &outlines->truetype;
    pare_shape *shapes = writer->document->shapes.items + outlines->first_shape;
    pare_face *first = &writer->copy.faces.items[outlines->first_face];
    for (size_t i = 0; i < outlines->count; i++)
        if (pare_truetype_store(truetype, i, &shapes[i], writer->font->scratch) != PARE_OK)
            return pare_fail_memory(error);
    if (writer->options->no_shape_larger && !pare_keep_cheaper_originals(shapes, truetype->savings, outlines->count))
        return pare_fail_memory(error);
    bool loses_hints = truetype->drop_hints && pare_truetype_is_hinted(truetype, first);
    if (!pare_changed_among(shapes, outlines->count) && !loses_hints)
        return PARE_OK;
    writer->edited = true;
    bool has_caches = pare_face_find(first, "hdmx") || pare_face_find(first, "LTSH") || pare_face_find(first, "VDMX");
    pare_status status = note_if(writer, loses_hints, HINTS_NOTE, error);
    if (status == PARE_OK)
        status = note_if(writer, truetype->drop_hints && has_caches, CACHES_NOTE, error);
    if (status == PARE_OK)
        status = note_if(writer, pare_truetype_edits_variations(truetype, shapes) && pare_face_has_bearing_maps(first),
                         BEARINGS_NOTE, error);
    if (status == PARE_OK)
        status = pare_truetype_write(truetype, shapes, first, error);
    for (size_t i = 0; i < writer->copy.faces.count && status == PARE_OK; i++)
        if (writer->font->outlines_of_face[i] == index)
            status = pare_truetype_update_face(truetype, shapes, first, &writer->copy.faces.items[i], error);
    return status;
}

static pare_status write_cff(font_writer *writer, size_t index, pare_error *error)
{
    const pare_outlines *outlines = &writer->font->outlines.items[index];
    pare_shape *shapes = writer->document->shapes.items + outlines->first_shape;
    pare_face *first = &writer->copy.faces.items[outlines->first_face];
    const char *tag = pare_cff_tag_in(first);
    const pare_table *old = pare_face_find(first, tag);
    pare_buffer table = { 0 };
    pare_status status = pare_cff_write(
        outlines->cff, shapes, (pare_cff_writing){ writer->options->no_shape_larger, writer->wrapper == PARE_WOFF2 },
        &table, error);
    if (status != PARE_OK || (table.size == old->size && !memcmp(table.bytes, old->bytes, old->size))) {
        pare_buffer_free(&table);
        return status;
    }
    writer->edited = true;
    pare_buffer shared = table;
    bool enough_memory = pare_face_replace(first, tag, &table);
    for (size_t i = 0; i < writer->copy.faces.count && enough_memory; i++) {
        pare_face *face = &writer->copy.faces.items[i];
        if (writer->font->outlines_of_face[i] == index)
            enough_memory = (face == first || pare_face_borrow(face, tag, shared.bytes, shared.size)) &&
                            (pare_face_find(face, "glyf") || /* whose glyphs the bearings would shift */
                             pare_cff_update_metrics(outlines->cff, shapes, face));
    }
    return enough_memory ? note_if(writer, pare_cff_has_identity(outlines->cff), IDENTITY_NOTE, error)
                         : pare_fail_memory(error);
}

/* Faces with different loca tables are edited apart. They share their glyphs again if one table starts as the other. */
static bool share_glyph_prefixes(font_writer *writer)
{
    const pare_face *old = writer->font->container.faces.items;
    pare_face *faces = writer->copy.faces.items;
    for (size_t i = writer->copy.faces.count; i--;) { /* backwards, since a face may borrow from an earlier one */
        const pare_table *longest = pare_face_find(&faces[i], "glyf"), *own = longest;
        for (size_t k = 0; own && k < writer->copy.faces.count; k++) {
            const pare_table *other = pare_face_find(&faces[k], "glyf");
            if (pare_faces_share(&old[i], &old[k], "glyf") && other->size > longest->size &&
                !memcmp(other->bytes, own->bytes, own->size))
                longest = other;
        }
        if (longest == own)
            continue;
        pare_buffer shared = { 0 };
        pare_buffer_append(&shared, longest->bytes, longest->size);
        if (!pare_face_replace(&faces[i], "glyf", &shared))
            return false;
    }
    return true;
}

static bool write_svg_table(font_writer *writer, size_t index)
{
    pare_face *faces = writer->copy.faces.items;
    size_t owner = pare_svg_owner(writer->font, index);
    const pare_table *shared = pare_face_find(&faces[owner], "SVG ");
    if (!shared || owner < index)
        return !shared || pare_face_borrow(&faces[index], "SVG ", shared->bytes, shared->size);
    pare_buffer table = { 0 };
    table.failed = !pare_svg_table_write(&writer->font->svg_tables[index], writer->document,
                                         writer->options->no_shape_larger, &table);
    writer->edited |= table.size > 0;
    return (!table.size && !table.failed) || pare_face_replace(&faces[index], "SVG ", &table);
}

static pare_status edit_faces(font_writer *writer, pare_error *error)
{
    const pare_font *font = writer->font;
    size_t count = font->container.faces.count;
    if (!pare_array_reserve(&writer->copy.faces, count))
        return pare_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        if (!pare_face_copy(&font->container.faces.items[i], &writer->copy.faces.items[writer->copy.faces.count++]) ||
            !write_svg_table(writer, i))
            return pare_fail_memory(error);
    if (font->changes_kind)
        return pare_opentype_change_outlines(writer->copy.faces.items, writer->document->shapes.items,
                                             font->outlines.items->count, font->outlines.items->cff, error);
    pare_status status = PARE_OK;
    for (size_t i = 0; i < font->outlines.count && status == PARE_OK; i++)
        status = (font->outlines.items[i].cff ? write_cff : write_truetype)(writer, i, error);
    return status != PARE_OK || share_glyph_prefixes(writer) ? status : pare_fail_memory(error);
}

/* Sanitisers refuse an empty table, which a WOFF2 decoder may have made. */
static bool fill_empty_glyphs(pare_container *container)
{
    static const unsigned char padding[1] = { 0 };
    for (pare_face *face = container->faces.items; face < container->faces.items + container->faces.count; face++) {
        const pare_table *glyf = pare_face_find(face, "glyf");
        if (glyf && !glyf->size && !pare_face_borrow(face, "glyf", padding, sizeof padding))
            return false;
    }
    return true;
}

static pare_status remove_signatures(font_writer *writer, pare_error *error)
{
    bool was_signed = writer->font->container.is_signed;
    for (size_t i = 0; i < writer->copy.faces.count; i++) {
        was_signed |= pare_face_find(&writer->font->container.faces.items[i], "DSIG") != NULL;
        pare_face_remove(&writer->copy.faces.items[i], "DSIG");
    }
    return note_if(writer, was_signed, SIGNATURE_NOTE, error);
}

/* A large TrueType table is confirmed in parts, on several threads, each with a face of its own. */
enum { MAX_PARTS = 8, GLYPHS_PER_PART = 1500 };

typedef struct {
    const font_writer *writer;
    const pare_container *written;
    const pare_outlines *outlines;
    size_t parts;
    pare_status statuses[MAX_PARTS];
    pare_error errors[MAX_PARTS];
} confirmation;

static pare_status confirm_part(size_t part, unsigned worker, void *context)
{
    (void)worker;
    confirmation *job = context;
    const pare_outlines *outlines = job->outlines;
    pare_shape *shapes = job->writer->document->shapes.items + outlines->first_shape;
    bool changes_kind = job->writer->font->changes_kind;
    pare_error *error = &job->errors[part];
    pare_reloaded reloaded;
    pare_status status =
        pare_reloaded_open(job->written->plain, job->written->plain_size, outlines->first_face, &reloaded, error);
    if (status == PARE_BAD_INPUT && outlines->cff && !changes_kind)
        status = pare_fail(error, status, "FreeType refuses table '%s', or a table that it needs",
                           pare_cff_tag_in(&job->written->faces.items[outlines->first_face]));
    if (status == PARE_OK && !changes_kind)
        status = outlines->cff ? pare_cff_confirm(outlines->cff, shapes, &reloaded, error)
                               : pare_truetype_confirm(&outlines->truetype, shapes, outlines->count * part / job->parts,
                                                       outlines->count * (part + 1) / job->parts, &reloaded, error);
    pare_reloaded_close(&reloaded);
    return job->statuses[part] = status;
}

/* Reads the finished file back, through its wrapper. A change of kind is confirmed where it is made. */
static pare_status confirm(const font_writer *writer, const unsigned char *bytes, size_t size, pare_error *error)
{
    pare_container written = { 0 };
    pare_status status = pare_container_read(bytes, size, &written, error);
    for (size_t i = 0; i < writer->font->outlines.count && status == PARE_OK; i++) {
        confirmation job = { .writer = writer, .written = &written, .outlines = &writer->font->outlines.items[i] };
        job.parts = job.outlines->cff ? 1 : 1 + job.outlines->count / GLYPHS_PER_PART;
        job.parts = job.parts < MAX_PARTS ? job.parts : MAX_PARTS;
        pare_parallel_for(job.parts, writer->document->asked.threads, confirm_part, &job);
        for (size_t part = 0; part < job.parts && status == PARE_OK; part++)
            if (job.statuses[part] != PARE_OK)
                status = pare_fail(error, job.statuses[part], "%s", job.errors[part].message);
    }
    pare_container_free(&written);
    return status;
}

static pare_status write_faces(font_writer *writer, pare_buffer *out, pare_error *error)
{
    pare_wrapper kind = writer->wrapper;
    pare_wrapping wrapping = writer->font->container.wrapping;
    bool loses_blocks = kind != wrapping.kind && (wrapping.metadata_size || wrapping.private_size);
    if (kind != wrapping.kind)
        wrapping = (pare_wrapping){ .kind = kind, .version = wrapping.version };
    pare_buffer plain = { 0 };
    size_t start = out->size;
    pare_status status = note_if(writer, loses_blocks, METADATA_NOTE, error);
    if (status == PARE_OK)
        status = note_if(writer, writer->font->container.has_corrected_versions, VERSION_NOTE, error);
    if (status == PARE_OK)
        status = remove_signatures(writer, error);
    if (status == PARE_OK)
        status = fill_empty_glyphs(&writer->copy) ? pare_container_write(&writer->copy, &plain, error)
                                                  : pare_fail_memory(error);
    if (status == PARE_OK)
        status = pare_wrap(&plain, &wrapping, out, error);
    pare_buffer_free(&plain);
    size_t written = pare_changed_count(writer->document);
    if (status == PARE_OK)
        status = confirm(writer, out->bytes + start, out->size - start, error);
    writer->is_unconfirmed = pare_changed_count(writer->document) < written;
    return status;
}

/* An earlier attempt at writing may have left them. */
static void forget_notes(pare_document *document)
{
    size_t kept = 0;
    for (size_t i = 0; i < document->notes.count; i++) {
        const char *note = document->notes.items[i];
        if (note != SIGNATURE_NOTE && note != HINTS_NOTE && note != CACHES_NOTE && note != HINTS_STAY_NOTE &&
            note != BEARINGS_NOTE && note != IDENTITY_NOTE && note != VERSION_NOTE && note != OUTLINES_STAY_NOTE)
            document->notes.items[kept++] = note;
    }
    document->notes.count = kept;
}

static pare_status write_font(font_writer *writer, pare_buffer *out, pare_error *error)
{
    pare_document *document = writer->document;
    pare_font *font = writer->font;
    const pare_container *input = &font->container;
    const char *extension = writer->options->extension ? writer->options->extension : document->form;
    pare_wrapper kind = writer->wrapper = pare_wrapper_for_extension(extension);
    writer->copy.is_collection =
        pare_extension_is_collection(extension) || (input->is_collection && kind == PARE_WOFF2);
    forget_notes(document);
    bool converts =
        font->changes_kind || kind != input->wrapping.kind || writer->copy.is_collection != input->is_collection;
    size_t start = out->size;
    pare_status status = edit_faces(writer, error);
    bool rewrites = converts || writer->edited;
    if (status == PARE_OK && rewrites)
        status = write_faces(writer, out, error);
    if (status != PARE_OK || writer->is_unconfirmed)
        return status;

    /* The input may be compressed better than we can, and the pipeline has no shape left to give up. */
    bool grew = !converts && out->size - start > document->file_size, changes_outlines = pare_changed_count(document);
    if (grew && !changes_outlines) {
        rewrites = false;
        out->size = start;
        forget_notes(document);
        status = note_if(writer, document->asked.drop_hints, HINTS_STAY_NOTE, error);
    }
    font->has_grown |= grew && changes_outlines;
    if (!rewrites)
        pare_buffer_append(out, document->file, document->file_size);
    return status == PARE_OK ? note_if(writer, font->has_grown && !changes_outlines, OUTLINES_STAY_NOTE, error)
                             : status;
}

/* Each attempt that is not confirmed skips a glyph for good. */
pare_status pare_opentype_write(pare_document *document, const pare_write_options *options, pare_buffer *out,
                                pare_error *error)
{
    size_t start = out->size;
    pare_status status = PARE_OK;
    for (bool is_done = false; !is_done && status == PARE_OK;) {
        font_writer writer = { .document = document, .font = document->source, .options = options };
        out->size = start;
        status = write_font(&writer, out, error);
        is_done = !writer.is_unconfirmed;
        pare_container_free(&writer.copy);
    }
    return status == PARE_OK && out->failed ? pare_fail_memory(error) : status;
}
