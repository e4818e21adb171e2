/* Writes the table back. A font that calls subroutines gets new ones, or in WOFF2 none. Where that would make it larger
 * or cannot be done, and in a font without calls, the subroutines and the unchanged glyphs keep their bytes. */
#include "base/error.h"
#include "cff/font.h"
#include "cff/subroutines.h"
#include "sfnt/reload.h"

/* Brotli finds repeats at less cost than calls have. But a font that is mostly repeats keeps them in subroutines, since
 * the whole table is held in memory where it is used. */
enum { MOST_GROWTH_WITHOUT_CALLS = 2 };

const char pare_cff_not_storable[] =
    PARE_CANNOT_STORE "its new outline cannot be stored with its hints and numbers in a CFF charstring";

typedef struct {
    const pare_cff *cff;
    pare_shape *shapes;
    pare_cff_writing options;
    bool keeps_subroutines;
    pare_cff_glyph glyph;
    pare_cff_list charstrings;
    bool *verbatim;
    unsigned char *regions; /* in CFF2 */
} font_writer;

static pare_box in_whole_units(pare_box box)
{
    const double noise = 1e-6;
    if (!(box.low.x <= box.high.x && pare_box_magnitude(box) < INT32_MAX))
        return (pare_box){ 0 };
    return (pare_box){ { floor(box.low.x + noise), floor(box.low.y + noise) },
                       { ceil(box.high.x - noise), ceil(box.high.y - noise) } };
}

pare_box pare_cff_font_box(const pare_shape *shapes, size_t count, bool original)
{
    pare_box box = pare_box_empty();
    for (size_t i = 0; i < count; i++) {
        const pare_path *path = original ? &shapes[i].path : pare_shape_outline(&shapes[i]);
        if (path->segments.count)
            box = pare_box_union(box, pare_path_box(path));
    }
    return in_whole_units(box);
}

static pare_box font_box(const font_writer *writer, bool original)
{
    const pare_cff *cff = writer->cff;
    if (!cff->records)
        return pare_cff_font_box(writer->shapes, cff->table.charstrings.count, original);
    pare_box box = pare_box_empty();
    for (size_t i = 0; i < cff->table.charstrings.count; i++) {
        pare_box own = original || !writer->shapes[i].changed ? cff->records[i].before : cff->records[i].after;
        if (own.low.x <= own.high.x)
            box = pare_box_union(box, own);
    }
    return in_whole_units(box);
}

/* Appends nothing unless a charstring can hold it. */
static bool try_outline(font_writer *writer, const pare_path *path, const pare_path *masters, const size_t *sources)
{
    pare_buffer *out = &writer->charstrings.data;
    size_t start = out->size;
    if (pare_cff_glyph_write(&writer->glyph, path, masters, sources, !writer->cff->drops_hints, out) &&
        out->size - start <= PARE_CFF_MAX_CHARSTRING)
        return true;
    out->size = start;
    return false;
}

static bool try_record(font_writer *writer, const pare_cff_record *record)
{
    bool fits = record->charstring_size <= PARE_CFF_MAX_CHARSTRING;
    if (fits)
        pare_cff_append(&writer->charstrings.data, (pare_cff_span){ record->bytes.bytes, record->charstring_size });
    return fits;
}

/* Appends the new charstring, and notes what it saves on `old_size`. */
static bool try_result(font_writer *writer, size_t index, size_t old_size)
{
    const pare_cff *cff = writer->cff;
    pare_shape *shape = &writer->shapes[index];
    pare_buffer *out = &writer->charstrings.data;
    size_t start = out->size;
    if (!(cff->records ? try_record(writer, &cff->records[index])
                       : try_outline(writer, &shape->result.path, shape->masters.results, shape->result.sources))) {
        shape->skip_reason = pare_cff_not_storable;
        return false;
    }
    cff->savings[index].bytes = (double)old_size - (double)(out->size - start);
    out->failed |= !cff->records && !pare_saving_list_contours(&cff->savings[index], shape);
    return true;
}

static bool try_original(font_writer *writer)
{
    pare_path masters[PARE_MAX_MASTERS];
    for (size_t k = 0; k < writer->glyph.regions; k++)
        masters[k] = writer->glyph.masters.items[k].path;
    return try_outline(writer, &writer->glyph.path, masters, NULL);
}

static void write_glyph(font_writer *writer, size_t index)
{
    const pare_cff_glyph *glyph = &writer->glyph;
    pare_shape *shape = &writer->shapes[index];
    pare_cff_span old = writer->keeps_subroutines || !glyph->calls
                            ? pare_cff_index_item(&writer->cff->table.charstrings, index)
                            : pare_cff_span_of(&glyph->flat);
    bool unhints = writer->cff->drops_hints && glyph->has_hints && !glyph->fault;
    shape->changed = shape->changed && !glyph->fault && !glyph->is_accented && try_result(writer, index, old.size);
    if (unhints) /* its original cannot stay either */
        writer->cff->savings[index].bytes = 0;
    if (!shape->changed && !(unhints && try_original(writer)))
        pare_cff_append(&writer->charstrings.data, old);
    writer->verbatim[index] = glyph->fault || glyph->computes;
    if (writer->regions)
        writer->regions[index] = (unsigned char)glyph->regions;
    pare_cff_list_end_item(&writer->charstrings);
}

/* An accented glyph keeps its charstring, and changes with its parts. */
static pare_status follow_parts(const pare_cff_accented *accented, pare_shape *shapes)
{
    pare_shape *shape = &shapes[accented->glyph];
    pare_status status = PARE_OK;
    shape->changed = false;
    if (!accented->base || !(shapes[accented->base].changed || shapes[accented->accent].changed))
        return status;
    pare_path_clear(&shape->result.path);
    for (size_t i = 0; i < accented->own_contours && status == PARE_OK; i++) {
        const pare_contour *own = &shape->path.contours.items[i];
        status = pare_path_add_contour(&shape->result.path, own->start, shape->path.segments.items + own->first,
                                       own->count, true);
    }
    if (status == PARE_OK)
        status = pare_cff_draw_parts(accented, shapes, &shape->result.path);
    shape->changed = true;
    shape->result.segments_after = shape->result.path.segments.count;
    shape->result.error_bound = 0; /* that of the parts is reported */
    return status;
}

static pare_status write_glyphs(font_writer *writer)
{
    const pare_cff *cff = writer->cff;
    size_t work_left = pare_cff_work_allowed(cff);
    pare_status status = PARE_OK;
    pare_cff_list_free(&writer->charstrings);
    for (size_t i = 0; i < cff->table.charstrings.count && status == PARE_OK; i++) {
        status = pare_cff_load_glyph(cff, i, &work_left, &writer->glyph);
        if (status == PARE_OK)
            write_glyph(writer, i);
    }
    return status;
}

static pare_status choose_and_write_glyphs(font_writer *writer)
{
    const pare_cff *cff = writer->cff;
    pare_status status = write_glyphs(writer);
    size_t count = cff->table.charstrings.count, offered = pare_changed_among(writer->shapes, count);
    if (status == PARE_OK && writer->options.no_shape_larger &&
        !pare_keep_cheaper_originals(writer->shapes, cff->savings, count))
        return PARE_NO_MEMORY;
    if (status == PARE_OK && pare_changed_among(writer->shapes, count) < offered)
        status = write_glyphs(writer);
    for (size_t i = 0; i < cff->accented.count && status == PARE_OK; i++)
        status = follow_parts(&cff->accented.items[i], writer->shapes);
    return status;
}

/* Shorter operators alone are no reason to rewrite a font. */
static bool is_edited(const font_writer *writer)
{
    bool edited = writer->cff->drops_hints;
    for (size_t i = 0; i < writer->cff->table.charstrings.count && !edited; i++)
        edited = writer->cff->records ? writer->shapes[i].changed && writer->cff->records[i].is_redrawn
                                      : pare_cff_is_redrawn(&writer->shapes[i]);
    return edited;
}

static void write_unedited(const font_writer *writer, pare_buffer *out)
{
    for (size_t i = 0; i < writer->cff->table.charstrings.count; i++)
        writer->shapes[i].changed = false;
    pare_cff_append(out, writer->cff->bytes);
}

static bool does_without_calls(const font_writer *writer)
{
    const pare_cff_list *charstrings = &writer->charstrings;
    bool does =
        writer->options.goes_to_woff2 && charstrings->data.size <= MOST_GROWTH_WITHOUT_CALLS * writer->cff->bytes.size;
    for (size_t i = 0; i < charstrings->ends.count && does; i++)
        does = pare_cff_list_item(charstrings, i).size <= PARE_CFF_MAX_CHARSTRING;
    return does;
}

static pare_status write_edited(const font_writer *writer, pare_buffer *out)
{
    const pare_cff_table *table = &writer->cff->table;
    pare_cff_programs programs = { .keeps_subroutines = writer->keeps_subroutines };
    pare_status status = PARE_OK;
    if (writer->keeps_subroutines || does_without_calls(writer)) {
        pare_cff_list_write(&writer->charstrings, &programs.glyphs);
        pare_cff_list_write(&(pare_cff_list){ .is_cff2 = table->is_cff2 }, &programs.globals);
    } else {
        status = pare_cff_subroutinise(
            &(pare_cff_flat_glyphs){ &writer->charstrings, writer->verbatim, table->subfont_of_glyph, writer->regions },
            &programs);
    }
    if (status == PARE_OK) {
        pare_box before = font_box(writer, true);
        pare_box after = font_box(writer, false);
        bool same_box = pare_same(before.low, after.low) && pare_same(before.high, after.high);
        pare_cff_table_write(table, &programs, same_box || table->is_cff2 ? NULL : &after, out);
    }
    pare_cff_programs_free(&programs);
    return status;
}

static pare_status write_table(font_writer *writer, bool keeps_subroutines, pare_buffer *out)
{
    writer->keeps_subroutines = keeps_subroutines;
    pare_status status = is_edited(writer) ? choose_and_write_glyphs(writer) : PARE_OK;
    if (status == PARE_OK && is_edited(writer))
        status = write_edited(writer, out);
    else
        write_unedited(writer, out);
    return out->failed || writer->charstrings.data.failed ? PARE_NO_MEMORY : status;
}

pare_status pare_cff_write(pare_cff *cff, pare_shape *shapes, pare_cff_writing options, pare_buffer *out,
                           pare_error *error)
{
    bool is_cff2 = cff->table.is_cff2;
    font_writer writer = { .cff = cff,
                           .shapes = shapes,
                           .options = options,
                           .verbatim = calloc(cff->table.charstrings.count, sizeof(bool)),
                           .regions = is_cff2 ? calloc(cff->table.charstrings.count, 1) : NULL,
                           .charstrings.is_cff2 = is_cff2 };
    size_t start = out->size;
    bool renumbers = cff->has_calls && !cff->needs_subroutines;
    pare_status status =
        writer.verbatim && (writer.regions || !is_cff2) ? write_table(&writer, !renumbers, out) : PARE_NO_MEMORY;
    bool grew =
        options.no_shape_larger && !options.goes_to_woff2 && !cff->drops_hints && out->size - start > cff->bytes.size;
    if (status == PARE_TOO_LARGE || (status == PARE_OK && renumbers && grew)) {
        out->size = start;
        status = write_table(&writer, true, out);
    }
    pare_cff_glyph_free(&writer.glyph);
    pare_cff_list_free(&writer.charstrings);
    free(writer.verbatim);
    free(writer.regions);
    return status == PARE_OK ? status : pare_fail_memory(error);
}
