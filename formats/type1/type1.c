/* The Type 1 format: one shape for each glyph, in the order in which FreeType numbers them. */
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "cff/cff.h"
#include "sfnt/sfnt.h"
#include "type1/font.h"

/* Subroutines that call each other could otherwise make a small file run, and draw, for ever. */
enum { STEPS_FOR_ANY_FONT = 1 << 20, STEPS_PER_BYTE = 16 };
enum { SUFFIX_ROOM = 32 };
static const double DEFAULT_TOLERANCE_IN_EMS = 0.001;

const char *const pare_type1_extensions[] = { "pfb", "pfa", "t1", NULL };

static bool leaves_type1(const char *extension)
{
    for (const char *const *own = pare_type1_extensions; extension && *own; own++)
        if (!strcmp(extension, *own))
            return false;
    return extension;
}

/* A glyph whose name is defined again later gets a name of its own. */
static char *glyph_name(const pare_type1_program *program, const pare_type1_entry *entry, size_t index)
{
    pare_type1_span span = entry->name;
    char *name = calloc(span.end - span.start + SUFFIX_ROOM, 1);
    if (name && entry->in_force != entry)
        (void)snprintf(name + (span.end - span.start), SUFFIX_ROOM, ".unused%zu", index);
    for (size_t i = span.start; name && i < span.end; i++) {
        unsigned char c = program->parts.secret.bytes[i];
        name[i - span.start] = (char)(c > ' ' && c <= '~' ? c : '_');
    }
    return name;
}

static void protect_hints(const pare_type1_program *program, const pare_type1_glyph *glyph, pare_path *path)
{
    pare_zone zones[PARE_TYPE1_MAX_ZONE_EDGES / 2];
    pare_hints hints = { glyph->stems.items, glyph->stems.count, zones, program->zone_edge_count / 2 };
    for (size_t i = 0; i < hints.zone_count; i++)
        zones[i] = (pare_zone){ program->zone_edges[2 * i] - program->zone_fuzz,
                                program->zone_edges[2 * i + 1] + program->zone_fuzz };
    pare_hints_pin(&hints, path);
    pare_type1_pin_marks(glyph, path);
}

/* What is left of the font matrix without the em: a slant, a narrowing or an offset. */
static pare_matrix placement_of(const pare_type1_program *program)
{
    const double *m = program->matrix, unit = fabs(m[3]);
    return (pare_matrix){ m[0] / unit, m[1] / unit, m[2] / unit, m[3] / unit, m[4] / unit, m[5] / unit };
}

/* The italic angle is that of the letters as drawn, so an oblique font has it from its matrix. */
static double slant_of(const pare_type1_program *program, bool as_drawn)
{
    const double *m = program->matrix, drawn = pare_slant_of(program->italic_angle);
    double own = (m[3] * drawn - m[2]) / (m[0] - m[1] * drawn);
    return as_drawn ? drawn : isfinite(own) ? own : 0;
}

static pare_status read_shapes(pare_type1_font *font, pare_document *document, size_t *steps_left)
{
    const pare_type1_program *program = &font->program;
    const char *extension = document->asked.extension;
    bool to_truetype = extension && !strcmp(extension, "ttf");
    for (size_t i = 0; i < program->glyphs.count; i++) {
        const pare_type1_entry *entry = &program->glyphs.items[pare_type1_reorder(program, i)];
        pare_shape blank = { .kind = "glyph",
                             .placement = placement_of(program),
                             .constraints.magnification = pare_matrix_stretch(placement_of(program)),
                             .constraints.storage = to_truetype ? &pare_truetype_storage : &pare_cff_storage };
        if (!pare_array_push(&document->shapes, blank))
            return PARE_NO_MEMORY;
        pare_shape *shape = &document->shapes.items[i];
        pare_type1_glyph *glyph = &font->glyphs[i];
        shape->name = glyph_name(program, entry, i);
        if (!shape->name || pare_type1_read_glyph(program, entry, steps_left, glyph, &shape->path) != PARE_OK)
            return PARE_NO_MEMORY;
        shape->skip_reason = program->stroked ? PARE_UNKNOWN_PAINT "the font is stroked, not filled" : glyph->fault;
        if (document->asked.drop_hints || leaves_type1(extension))
            glyph->marks.count = 0;
        else if (!shape->skip_reason && glyph->hints_are_stuck)
            shape->skip_reason = PARE_HINTED "its hints cannot be written again; --hints drop includes it";
        else if (!shape->skip_reason)
            protect_hints(program, glyph, &shape->path);
    }
    return PARE_OK;
}

static pare_status append_transformed(pare_path *path, const pare_path *part, pare_matrix m)
{
    pare_status status = PARE_OK;
    for (size_t i = 0; i < part->contours.count && status == PARE_OK; i++) {
        const pare_contour *contour = &part->contours.items[i];
        status = pare_path_move_to(path, pare_matrix_apply(m, contour->start));
        for (size_t k = 0; k < contour->count && status == PARE_OK; k++) {
            pare_segment segment = part->segments.items[contour->first + k];
            pare_cubic c = segment.curve;
            segment.curve = (pare_cubic){ pare_matrix_apply(m, c.p0), pare_matrix_apply(m, c.p1),
                                          pare_matrix_apply(m, c.p2), pare_matrix_apply(m, c.p3) };
            status = pare_path_append(path, &segment);
        }
        status = status == PARE_OK ? pare_path_close(path) : status;
    }
    return status;
}

static pare_status expand_accented(const pare_type1_font *font, pare_shape *shapes, size_t index, size_t *steps_left)
{
    const pare_type1_glyph *glyph = &font->glyphs[index];
    const size_t parts[] = { pare_type1_glyph_index(font, glyph->base), pare_type1_glyph_index(font, glyph->accent) };
    const pare_point offsets[] = { { 0, 0 }, glyph->accent_offset };
    pare_status status = PARE_OK;
    for (size_t i = 0; i < PARE_COUNT(parts) && status == PARE_OK; i++) {
        const pare_path *part = &shapes[parts[i]].path;
        if (font->glyphs[parts[i]].base || shapes[parts[i]].skip_reason || part->segments.count > *steps_left) {
            shapes[index].skip_reason = PARE_DAMAGED "it is built from a glyph that cannot be read";
            break;
        }
        *steps_left -= part->segments.count;
        status = append_transformed(&shapes[index].path, part, (pare_matrix){ 1, 0, 0, 1, offsets[i].x, offsets[i].y });
    }
    return status;
}

static pare_status apply_placement(pare_shape *shape)
{
    if (pare_matrix_same(shape->placement, pare_matrix_identity()))
        return PARE_OK;
    pare_path drawn = { 0 };
    pare_status status = append_transformed(&drawn, &shape->path, shape->placement);
    pare_path_clear(&shape->path);
    shape->path = drawn;
    shape->placement = pare_matrix_identity();
    shape->constraints.magnification = 1;
    return status;
}

static pare_status leave_empty(pare_document *document, pare_shape *shape)
{
    pare_path_clear(&shape->path);
    return pare_document_note(document, PARE_NOTE_LEFT_EMPTY) ? PARE_OK : PARE_NO_MEMORY;
}

/* Other formats have neither seac nor a font matrix. A comparison, too, needs accented glyphs as they are drawn. */
static pare_status make_plain(const pare_type1_font *font, pare_document *document, size_t *steps_left)
{
    pare_shape *shapes = document->shapes.items;
    bool converts = leaves_type1(document->asked.extension);
    pare_status status = PARE_OK;
    for (size_t i = 0; i < document->shapes.count && status == PARE_OK; i++)
        if ((converts || !document->asked.on_demand) && font->glyphs[i].base && !shapes[i].skip_reason)
            status = expand_accented(font, shapes, i, steps_left);
    for (size_t i = 0; i < document->shapes.count && status == PARE_OK && converts; i++)
        status = shapes[i].skip_reason ? leave_empty(document, &shapes[i]) : apply_placement(&shapes[i]);
    return status;
}

/* A square of one em at least, widened to hold every glyph. */
static pare_box glyph_cell(const pare_document *document)
{
    double em = document->percent_base;
    pare_box cell = { { 0, -em / 4 }, { em, 3 * em / 4 } };
    for (size_t i = 0; i < document->shapes.count; i++)
        if (document->shapes.items[i].path.segments.count)
            cell = pare_box_union(cell, pare_path_box(&document->shapes.items[i].path));
    return cell;
}

static pare_status read_font(const unsigned char *bytes, size_t size, pare_document *document, pare_error *error)
{
    pare_type1_font *font = document->source = calloc(1, sizeof *font);
    pare_status status = font ? pare_type1_parse(bytes, size, &font->program, error) : pare_fail_memory(error);
    if (status != PARE_OK)
        return status;
    if (leaves_type1(document->asked.extension) && font->program.stroked)
        return pare_fail(error, PARE_UNSUPPORTED, "a stroked font (PaintType 2) cannot be converted");
    size_t steps_left = STEPS_FOR_ANY_FONT + STEPS_PER_BYTE * size;
    font->glyphs = calloc(font->program.glyphs.count, sizeof *font->glyphs);
    if (!font->glyphs || read_shapes(font, document, &steps_left) != PARE_OK)
        return pare_fail_memory(error);
    status = make_plain(font, document, &steps_left);
    document->percent_base = round(1 / fabs(font->program.matrix[3]));
    document->default_tolerance = DEFAULT_TOLERANCE_IN_EMS * document->percent_base;
    document->y_is_up = document->keeps_extrema = true;
    document->slant = slant_of(&font->program, leaves_type1(document->asked.extension));
    document->form = pare_type1_extensions[font->program.parts.form];
    document->page = glyph_cell(document);
    return status == PARE_OK ? status : pare_fail_memory(error);
}

static void release_font(void *source)
{
    pare_type1_font *font = source;
    if (!font)
        return;
    for (size_t i = 0; font->glyphs && i < font->program.glyphs.count; i++)
        pare_type1_glyph_free(&font->glyphs[i]);
    free(font->glyphs);
    pare_type1_program_free(&font->program);
    free(font);
}

const pare_format pare_type1_format = {
    .name = "Type 1",
    .extensions = pare_type1_extensions,
    .shapes_stand_alone = true,
    .recognises = pare_type1_recognises,
    .read = read_font,
    .write = pare_type1_write,
    .lost_in_conversion = "hints, and the kerning and ligatures of an AFM or PFM file, are not converted",
    .release = release_font,
};
