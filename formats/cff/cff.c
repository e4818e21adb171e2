/* Turns the glyphs of a table into shapes with their constraints. */
#include <string.h>

#include "base/error.h"
#include "cff/font.h"
#include "cff/names.h"

/* Subroutines that call each other could otherwise make a small file run, and draw, for ever. */
enum { WORK_FOR_ANY_FONT = 1 << 21, WORK_PER_BYTE = 24 };
enum { MATRIX_VALUES = 6 };
static const double USUAL_EM = 1000, SCALE_NOISE = 1e-4, MOST_SCALE = 64;

const pare_storage pare_cff_storage = { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_CUBIC), .relative = true };

typedef struct {
    pare_cff *cff;
    pare_document *document;
    size_t first_shape, work_left;
    pare_matrix placements[PARE_CFF_MAX_SUBFONTS];
    uint16_t glyph_of_code[UINT8_MAX + 1];
    bool is_stroked;
    pare_cff_glyph glyph;
} font_reader;

size_t pare_cff_work_allowed(const pare_cff *cff)
{
    return WORK_FOR_ANY_FONT + WORK_PER_BYTE * cff->bytes.size;
}

pare_status pare_cff_load_glyph(const pare_cff *cff, size_t index, size_t *work_left, pare_cff_glyph *glyph)
{
    const pare_cff_table *table = &cff->table;
    const pare_cff_subfont *subfont = &table->subfonts[table->subfont_of_glyph[index]];
    pare_cff_context context = { .globals = &table->subroutines,
                                 .locals = &subfont->subroutines,
                                 .store = table->is_cff2 ? &table->store : NULL,
                                 .vsindex = subfont->vsindex };
    pare_cff_span charstring = pare_cff_index_item(&table->charstrings, index);
    pare_status status = pare_cff_glyph_read(charstring, &context, work_left, glyph);
    return status == PARE_OK && table->is_cff2 ? pare_cff_glyph_read_masters(charstring, context, work_left, glyph)
                                               : status;
}

static bool find_matrix(pare_cff_span dict, pare_matrix *matrix)
{
    pare_cff_entry entry = pare_cff_dict_find(dict, PARE_KEY_FONT_MATRIX);
    const double *v = entry.values;
    *matrix =
        entry.count == MATRIX_VALUES ? (pare_matrix){ v[0], v[1], v[2], v[3], v[4], v[5] } : pare_matrix_identity();
    return entry.count == MATRIX_VALUES;
}

static double scale_of(pare_matrix m)
{
    return fabs(m.d != 0 ? m.d : m.b);
}

/* Renderers take the em from 'head', whatever scale the top matrix has. So only a subfont's own matrix changes the
 * size, and not even that where both matrices claim to scale to the em. */
static pare_matrix placement_of(pare_cff_span top, pare_cff_span subfont, double em)
{
    pare_matrix outer, inner;
    find_matrix(top, &outer);
    bool has_own = find_matrix(subfont, &inner);
    pare_matrix m = pare_matrix_compose(outer, inner);
    double size = scale_of(m) * em;
    bool resizes = has_own && fabs(size - 1) > SCALE_NOISE && size > 1 / MOST_SCALE && size < MOST_SCALE;
    double unit = resizes ? 1 / em : scale_of(m);
    return (pare_matrix){ m.a / unit, m.b / unit, m.c / unit, m.d / unit, m.e / unit, m.f / unit };
}

static pare_status read_rules(font_reader *reader, pare_error *error)
{
    const pare_cff_table *table = &reader->cff->table;
    pare_matrix top;
    double em = reader->document->percent_base;
    if (em <= 0)
        em = find_matrix(table->top, &top) && scale_of(top) < 1 ? round(1 / scale_of(top)) : USUAL_EM;
    for (size_t i = 0; i < table->subfont_count; i++) {
        if (!pare_cff_zones_read(table, i, &reader->cff->zones[i]))
            return PARE_NO_MEMORY;
        pare_matrix m = reader->placements[i] = placement_of(table->top, table->subfonts[i].dict, em);
        double stretch = pare_matrix_stretch(m);
        if (!(stretch > 0 && stretch + fabs(m.e) + fabs(m.f) < INT16_MAX))
            return pare_fail(error, PARE_BAD_INPUT, "table '%s': a FontMatrix gives glyphs no usable size",
                             pare_cff_tag(table));
    }
    reader->document->percent_base = em;
    reader->is_stroked = pare_cff_dict_number(table->top, PARE_KEY_PAINT_TYPE, 0) != 0;
    if (!table->is_cff2)
        pare_cff_standard_glyphs(table, reader->glyph_of_code);
    return PARE_OK;
}

pare_status pare_cff_draw_parts(const pare_cff_accented *accented, const pare_shape *shapes, pare_path *path)
{
    pare_matrix shift = { 1, 0, 0, 1, accented->accent_offset.x, accented->accent_offset.y };
    pare_status status =
        pare_cff_append_contours(path, pare_shape_outline(&shapes[accented->base]), pare_matrix_identity());
    return status == PARE_OK ? pare_cff_append_contours(path, pare_shape_outline(&shapes[accented->accent]), shift)
                             : status;
}

static size_t part_for(const font_reader *reader, pare_fixed code)
{
    return code >= 0 && code / PARE_FIXED_ONE <= UINT8_MAX ? reader->glyph_of_code[code / PARE_FIXED_ONE] : 0;
}

static bool note_accented(font_reader *reader, size_t index)
{
    const pare_fixed *seac = reader->glyph.seac;
    pare_cff_accented accented = {
        .glyph = index,
        .base = part_for(reader, seac[PARE_CFF_SEAC_BASE]),
        .accent = part_for(reader, seac[PARE_CFF_SEAC_ACCENT]),
        .accent_offset = { pare_fixed_value(seac[PARE_CFF_SEAC_DX]), pare_fixed_value(seac[PARE_CFF_SEAC_DY]) },
        .own_contours = reader->glyph.path.contours.count,
    };
    return pare_array_push(&reader->cff->accented, accented);
}

static pare_status read_shape(font_reader *reader, size_t index)
{
    pare_cff *cff = reader->cff;
    pare_cff_glyph *glyph = &reader->glyph;
    pare_matrix placement = reader->placements[cff->table.subfont_of_glyph[index]];
    if (pare_cff_load_glyph(cff, index, &reader->work_left, glyph) != PARE_OK ||
        (glyph->is_accented && !glyph->fault && !note_accented(reader, index)))
        return PARE_NO_MEMORY;
    cff->has_calls |= glyph->calls && !glyph->fault;
    cff->needs_subroutines |= glyph->is_endless || (glyph->is_cut && glyph->calls);
    cff->drops_hints |= cff->ignores_hints && glyph->has_hints && !glyph->fault;
    pare_shape blank = { .kind = "glyph",
                         .placement = placement,
                         .constraints.magnification = pare_matrix_stretch(placement),
                         .constraints.storage = &pare_cff_storage,
                         .skip_reason =
                             reader->is_stroked ? PARE_UNKNOWN_PAINT "the font is stroked, not filled" : glyph->fault };
    if (!pare_array_push(&reader->document->shapes, blank))
        return PARE_NO_MEMORY;
    pare_shape *shape = &reader->document->shapes.items[reader->first_shape + index];
    bool is_deferred = cff->records && !glyph->fault && !glyph->is_accented;
    if (cff->records)
        cff->records[index] = (pare_cff_record){ .before = pare_cff_box_of(&glyph->path), .is_deferred = is_deferred };
    bool has_memory = (cff->table.is_cff2 || (shape->name = pare_cff_glyph_name(&cff->table, index))) &&
                      pare_cff_prepare_space(cff, glyph) &&
                      (is_deferred || pare_cff_fill_shape(cff, index, glyph, shape));
    return has_memory ? PARE_OK : PARE_NO_MEMORY;
}

static int by_glyph(const void *glyph, const void *accented)
{
    size_t a = *(const size_t *)glyph, b = ((const pare_cff_accented *)accented)->glyph;
    return (a > b) - (a < b);
}

static bool is_sound_part(const pare_cff *cff, const pare_shape *shapes, size_t part)
{
    return part && !shapes[part].skip_reason &&
           !bsearch(&part, cff->accented.items, cff->accented.count, sizeof *cff->accented.items, by_glyph);
}

/* An accented glyph is handed over as it is drawn, for measuring and converting. */
static pare_status draw_accented(font_reader *reader)
{
    const pare_cff *cff = reader->cff;
    pare_shape *shapes = reader->document->shapes.items + reader->first_shape;
    for (size_t i = 0; i < cff->accented.count; i++) {
        pare_cff_accented *accented = &cff->accented.items[i];
        pare_shape *shape = &shapes[accented->glyph];
        const pare_path *base = &shapes[accented->base].path, *accent = &shapes[accented->accent].path;
        size_t work = base->segments.count + base->contours.count + accent->segments.count + accent->contours.count;
        if (!is_sound_part(cff, shapes, accented->base) || !is_sound_part(cff, shapes, accented->accent) ||
            work > reader->work_left) {
            accented->base = accented->accent = 0;
            if (!shape->skip_reason)
                shape->skip_reason = PARE_DAMAGED "it is built from a glyph that cannot be read";
            continue;
        }
        reader->work_left -= work;
        if (pare_cff_draw_parts(accented, shapes, &shape->path) != PARE_OK)
            return PARE_NO_MEMORY;
    }
    return PARE_OK;
}

void pare_cff_constrain_parts(const pare_cff *cff, pare_shape *shapes)
{
    for (size_t i = 0; i < cff->accented.count; i++) {
        const pare_cff_accented *accented = &cff->accented.items[i];
        const pare_shape *whole = &shapes[accented->glyph];
        pare_shape *parts[] = { &shapes[accented->base], &shapes[accented->accent] };
        for (size_t k = 0; accented->base && k < PARE_COUNT(parts); k++) {
            parts[k]->constraints.magnification =
                pare_max(parts[k]->constraints.magnification, whole->constraints.magnification);
            parts[k]->skip_reason = parts[k]->skip_reason ? parts[k]->skip_reason : whole->skip_reason;
        }
    }
}

/* TrueType has no font matrix. */
static pare_status apply_placement(pare_shape *shape)
{
    if (pare_matrix_same(shape->placement, pare_matrix_identity()))
        return PARE_OK;
    pare_path placed = { 0 };
    pare_status status = pare_cff_append_contours(&placed, &shape->path, shape->placement);
    pare_path_clear(&shape->path);
    shape->path = placed;
    shape->placement = pare_matrix_identity();
    shape->constraints.magnification = 1;
    return status;
}

static pare_status read_shapes(pare_cff *cff, pare_document *document, pare_error *error)
{
    font_reader reader = {
        .cff = cff, .document = document, .first_shape = document->shapes.count, .work_left = pare_cff_work_allowed(cff)
    };
    cff->spaces = calloc(cff->table.store.vsindex_count + 1, sizeof *cff->spaces);
    cff->savings = calloc(cff->table.charstrings.count + 1, sizeof *cff->savings);
    if (document->loads_on_demand)
        cff->records = calloc(cff->table.charstrings.count, sizeof *cff->records);
    pare_status status = cff->spaces && cff->savings && (cff->records || !document->loads_on_demand)
                             ? read_rules(&reader, error)
                             : PARE_NO_MEMORY;
    for (size_t i = 0; i < cff->table.charstrings.count && status == PARE_OK; i++)
        status = read_shape(&reader, i);
    if (status == PARE_OK)
        status = draw_accented(&reader);
    bool to_truetype = document->asked.extension && !strcmp(document->asked.extension, "ttf");
    for (size_t i = reader.first_shape; to_truetype && i < document->shapes.count && status == PARE_OK; i++) {
        pare_shape *shape = &document->shapes.items[i];
        if (shape->skip_reason && !reader.is_stroked) /* its cubics cannot be carried over as they are */
            pare_path_clear(&shape->path);
        status = apply_placement(shape);
    }
    pare_cff_glyph_free(&reader.glyph);
    return status == PARE_NO_MEMORY ? pare_fail_memory(error) : status;
}

static pare_status read_table(pare_cff_span bytes, bool is_cff2, bool default_only, pare_document *document,
                              pare_cff **cff, pare_error *error)
{
    *cff = NULL;
    pare_cff *font = calloc(1, sizeof *font);
    if (!font)
        return pare_fail_memory(error);
    font->bytes = bytes;
    font->table.is_cff2 = is_cff2;
    font->default_only = default_only;
    font->ignores_hints = document->asked.drop_hints;
    pare_status status = pare_cff_table_read(font->bytes, &font->table, error);
    if (status == PARE_OK)
        status = read_shapes(font, document, error);
    if (status == PARE_OK)
        *cff = font;
    else
        pare_cff_free(font);
    return status;
}

pare_status pare_cff_read(const unsigned char *table, size_t size, pare_document *document, pare_cff **cff,
                          pare_error *error)
{
    return read_table((pare_cff_span){ table, size }, false, false, document, cff, error);
}

pare_status pare_cff2_read(const unsigned char *table, size_t size, bool default_only, pare_document *document,
                           pare_cff **cff, pare_error *error)
{
    return read_table((pare_cff_span){ table, size }, true, default_only, document, cff, error);
}

bool pare_cff_has_identity(const pare_cff *cff)
{
    return pare_cff_dict_find(cff->table.top, PARE_KEY_UNIQUE_ID).count ||
           pare_cff_dict_find(cff->table.top, PARE_KEY_XUID).count;
}

void pare_cff_free(pare_cff *cff)
{
    if (!cff)
        return;
    for (size_t i = 0; i < cff->table.subfont_count; i++)
        pare_cff_zones_free(&cff->zones[i]);
    for (size_t i = 0; cff->spaces && i < cff->table.store.vsindex_count; i++) {
        free(cff->spaces[i].tents);
        pare_masters_clear(&cff->spaces[i].corners);
    }
    for (size_t i = 0; cff->records && i < cff->table.charstrings.count; i++)
        pare_buffer_free(&cff->records[i].bytes);
    pare_savings_free(cff->savings, cff->table.charstrings.count);
    free(cff->spaces);
    free(cff->records);
    pare_cff_table_free(&cff->table);
    free(cff->accented.items);
    free(cff);
}
