/* From glyphs to shapes and their constraints. */
#include "base/error.h"
#include "opentype/truetype.h"

static const char CORRUPT[] = PARE_DAMAGED "its data in table 'glyf' is corrupt";
static const char INSTRUCTED[] =
    PARE_HINTED "instructions address its points; --hints drop includes it, then hint the font again";
static const char SHARED_NUMBER[] =
    PARE_POINT_NUMBERS "a layout table addresses its points and another glyph's with the same entry";
static const char SHARED_BYTES[] =
    PARE_POINT_NUMBERS "a layout table addresses its points in bytes that another subtable shares";
static const char VAST[] = "it is a composite that is too deep or too large to follow";
static const char PART_OF_VAST[] = "it is part of a composite that is too deep or too large to follow";
static const char CORRUPT_TUPLES[] = PARE_DAMAGED "its data in table 'gvar' is corrupt";
static const char MANY_TUPLES[] = "it has too many variation tuples";

/* Of the tolerance, set aside for rounding the deltas that were inferred. */
static const double MAX_RESERVE_SHARE = 0.5;

/* How far right of its coordinates a glyph is drawn. */
static int shift_of(const pare_glyf *glyf, const pare_face *face, size_t index)
{
    const pare_glyf_entry *entry = &glyf->entries[index];
    int shift = pare_metrics_left_bearing(face, index) - entry->box.x_min;
    for (pare_component_walk walk = pare_components_of(entry); pare_walk_on(&walk);)
        if (walk.component.flags & PARE_COMPONENT_GIVES_METRICS)
            shift = shift_of(glyf, face, walk.component.glyph);
    return shift;
}

pare_status pare_truetype_open(pare_truetype *font, const pare_face *face, pare_document *document, pare_error *error)
{
    pare_status status = pare_glyf_open(face, &font->glyf, error);
    if (status == PARE_OK && font->use != PARE_SHAPES_EXPORTED)
        status = pare_gvar_open(face, &font->gvar, error);
    if (status != PARE_OK)
        return status;
    size_t count = font->glyf.count, expanded_points = 0;
    for (size_t i = 0; i < count && font->use != PARE_SHAPES_STORED; i++)
        expanded_points += font->glyf.entries[i].kind == PARE_GLYPH_COMPOSITE ? font->glyf.entries[i].points : 0;
    if (expanded_points > PARE_GLYF_MAX_EXPANDED_POINTS)
        return pare_fail(error, PARE_TOO_LARGE, "the composites in table 'glyf' draw more than %d points",
                         PARE_GLYF_MAX_EXPANDED_POINTS);
    font->edits = calloc(count + 1, sizeof *font->edits);
    font->savings = calloc(count + 1, sizeof *font->savings);
    font->boxes = calloc(count + 1, sizeof *font->boxes);
    if (!font->edits || !font->savings || !font->boxes ||
        !pare_array_reserve(&document->shapes, document->shapes.count + count))
        return pare_fail_memory(error);
    for (size_t i = 0; i < count; i++)
        document->shapes.items[document->shapes.count++] =
            (pare_shape){ .kind = "glyph",
                          .placement = { 1, 0, 0, 1, shift_of(&font->glyf, face, i), 0 },
                          .constraints.magnification = 1,
                          .constraints.storage = &pare_truetype_storage };
    return PARE_OK;
}

void pare_truetype_close(pare_truetype *font)
{
    for (size_t i = 0; font->edits && i < font->glyf.count; i++) {
        free(font->edits[i].addressed.items);
        free(font->edits[i].bytes);
        pare_buffer_free(&font->edits[i].variations);
    }
    free(font->edits);
    pare_savings_free(font->savings, font->glyf.count);
    free(font->boxes);
    pare_seams_free(&font->seams);
    free(font->likeness.hashes.items);
    free(font->references.items);
    pare_glyf_close(&font->glyf);
}

static void freeze(pare_truetype *font, pare_shape *shapes, size_t index, const char *reason)
{
    if (index >= font->glyf.count || font->edits[index].frozen)
        return;
    font->edits[index].frozen = true;
    if (font->glyf.entries[index].kind == PARE_GLYPH_SIMPLE)
        shapes[index].skip_reason = reason;
    for (pare_component_walk walk = pare_components_of(&font->glyf.entries[index]); pare_walk_on(&walk);)
        freeze(font, shapes, walk.component.glyph, reason);
}

pare_status pare_truetype_add_face(pare_truetype *font, const pare_face *face, pare_shape *shapes, pare_error *error)
{
    if (font->use == PARE_SHAPES_EXPORTED)
        return PARE_OK;
    bool has_hint_sources = !font->drop_hints && (pare_face_find(face, "TSI1") || pare_face_find(face, "TSI3"));
    for (size_t i = 0; has_hint_sources && i < font->glyf.count; i++)
        freeze(font, shapes, i, INSTRUCTED);
    pare_references_hold_foreign(face, shapes, font->glyf.count);
    return pare_references_find(face, false, &font->references, error);
}

/* Marks the point in the simple glyph that it comes from. False when memory runs out. */
static bool address(pare_truetype *font, size_t index, unsigned point, bool keeps_order)
{
    if (index >= font->glyf.count || point >= font->glyf.entries[index].points)
        return true;
    pare_glyph_edit *edit = &font->edits[pare_glyf_source_of(&font->glyf, index, &point)];
    edit->keeps_order |= keeps_order;
    for (size_t i = 0; i < edit->addressed.count; i++)
        if (edit->addressed.items[i].before == point)
            return true;
    return pare_array_push(&edit->addressed, (pare_point_number){ point, point });
}

static void magnify_components(const pare_glyf *glyf, pare_shape *shapes, size_t index)
{
    for (pare_component_walk walk = pare_components_of(&glyf->entries[index]); pare_walk_on(&walk);) {
        double magnification = shapes[index].constraints.magnification * pare_matrix_stretch(walk.component.matrix);
        if (magnification > shapes[walk.component.glyph].constraints.magnification) {
            shapes[walk.component.glyph].constraints.magnification = magnification;
            magnify_components(glyf, shapes, walk.component.glyph);
        }
    }
}

static bool address_matched_points(pare_truetype *font, size_t index)
{
    for (pare_component_walk walk = pare_components_of(&font->glyf.entries[index]); pare_walk_on(&walk);)
        if (!(walk.component.flags & PARE_COMPONENT_OFFSETS) &&
            !(address(font, index, (unsigned)walk.component.arguments[0], false) &&
              address(font, walk.component.glyph, (unsigned)walk.component.arguments[1], false)))
            return false;
    return true;
}

static int by_place(const void *a, const void *b)
{
    const pare_reference *first = a, *second = b;
    const unsigned char *p = first->table + first->offset, *q = second->table + second->offset;
    return p != q ? (p > q) - (p < q) : (first->glyph > second->glyph) - (first->glyph < second->glyph);
}

static bool address_referenced_points(pare_truetype *font, pare_shape *shapes)
{
    pare_reference *items = font->references.items;
    if (font->references.count)
        qsort(items, font->references.count, sizeof *items, by_place);
    for (size_t i = 0; i < font->references.count; i++) {
        if (i && items[i].table + items[i].offset == items[i - 1].table + items[i - 1].offset &&
            items[i].glyph != items[i - 1].glyph) {
            freeze(font, shapes, items[i - 1].glyph, SHARED_NUMBER);
            freeze(font, shapes, items[i].glyph, SHARED_NUMBER);
        }
        if (items[i].shares_number)
            freeze(font, shapes, items[i].glyph, SHARED_BYTES);
        if (!address(font, items[i].glyph, items[i].point, !items[i].format_offset))
            return false;
    }
    return true;
}

/* A skip that another table asked for passes to the simple glyphs, which are the only ones edited. */
static void pass_skip_to_parts(pare_truetype *font, pare_shape *shapes, size_t index)
{
    const pare_glyf_entry *entry = &font->glyf.entries[index];
    const char *reason = shapes[index].skip_reason;
    if (entry->kind != PARE_GLYPH_SIMPLE)
        shapes[index].skip_reason = NULL;
    if (reason)
        freeze(font, shapes, index, reason);
}

/* A renderer may still draw it, with its parts scaled, matched by points or instructed. */
static void freeze_parts_of_vast(pare_truetype *font, pare_shape *shapes, pare_glyf_entry vast)
{
    vast.kind = PARE_GLYPH_COMPOSITE;
    for (pare_component_walk walk = pare_components_of(&vast); pare_walk_on(&walk);)
        freeze(font, shapes, walk.component.glyph, PART_OF_VAST);
}

pare_status pare_truetype_constrain(pare_truetype *font, pare_shape *shapes, pare_error *error)
{
    if (font->use == PARE_SHAPES_EXPORTED)
        return PARE_OK;
    bool enough_memory = address_referenced_points(font, shapes) &&
                         (!font->holds_seams || pare_seams_find(&font->glyf, &font->seams)) &&
                         (!font->gvar.bytes || pare_likeness_find(&font->glyf, &font->gvar, &font->likeness));
    for (size_t i = 0; enough_memory && i < font->glyf.count; i++) {
        if (font->glyf.entries[i].instructed && !font->drop_hints)
            freeze(font, shapes, i, INSTRUCTED);
        pass_skip_to_parts(font, shapes, i);
        if (font->glyf.entries[i].is_vast)
            freeze_parts_of_vast(font, shapes, font->glyf.entries[i]);
        if (font->use == PARE_SHAPES_STORED) /* an expanded composite is measured itself */
            magnify_components(&font->glyf, shapes, i);
        enough_memory = address_matched_points(font, i);
    }
    return enough_memory ? PARE_OK : pare_fail_memory(error);
}

/* Equal contours come out equal only at equal tolerances, so their glyphs all reserve the most. */
static double reserve_for(const pare_truetype *font, const pare_glyph *glyph, const pare_tuples *tuples,
                          const pare_shape *shape)
{
    double needed = pare_variable_rounding_error(tuples, &shape->masters),
           most = MAX_RESERVE_SHARE * font->tolerance / shape->constraints.magnification;
    return needed > 0 && pare_likeness_has_twin(&font->likeness, glyph, tuples) ? most : pare_min(needed, most);
}

static pare_status load_masters(const pare_truetype *font, size_t index, pare_shape *shape, pare_glyph *glyph)
{
    pare_tuples tuples = { 0 };
    pare_status status = pare_variable_expand(&font->glyf, &font->gvar, index, &tuples);
    if (status == PARE_BAD_INPUT || status == PARE_TOO_LARGE) {
        shape->skip_reason = status == PARE_BAD_INPUT ? CORRUPT_TUPLES : MANY_TUPLES;
        status = pare_glyph_to_path(glyph, &shape->path);
    } else if (status == PARE_OK) {
        if (font->use == PARE_SHAPES_EXPANDED)
            pare_variable_hold_origin(&tuples);
        status = pare_variable_to_shape(glyph, &tuples, shape);
        if (status == PARE_OK && font->use == PARE_SHAPES_STORED)
            shape->constraints.read_error = reserve_for(font, glyph, &tuples, shape);
    }
    pare_tuples_free(&tuples);
    return status;
}

/* A contour that started elsewhere would put its points in another order. */
static void pin_starts(pare_path *path)
{
    for (size_t i = 0; i < path->contours.count; i++)
        if (path->contours.items[i].count)
            path->segments.items[path->contours.items[i].first].flags |= PARE_START_PINNED;
}

pare_status pare_truetype_load(const pare_truetype *font, size_t index, pare_shape *shape, pare_glyph *scratch)
{
    if (font->use == PARE_SHAPES_STORED && font->glyf.entries[index].kind == PARE_GLYPH_COMPOSITE)
        return PARE_OK;
    pare_status status = pare_glyf_expand(&font->glyf, index, scratch);
    if (status == PARE_BAD_INPUT) {
        shape->skip_reason = font->glyf.entries[index].is_vast ? VAST : CORRUPT;
        return PARE_OK;
    }
    if (status != PARE_OK)
        return status;
    const pare_glyph_edit *edit = &font->edits[index];
    for (size_t i = 0; i < edit->addressed.count; i++)
        scratch->points.items[edit->addressed.items[i].before].addressed = true;
    for (size_t i = 0; i < scratch->points.count; i++)
        scratch->points.items[i].addressed |= pare_is_on_seam(&font->seams, index, i);
    if (font->use == PARE_SHAPES_EXPORTED) {
        for (size_t i = 0; i < scratch->points.count; i++)
            scratch->points.items[i].at.x += shape->placement.e;
        shape->placement.e = 0;
    }
    status = font->gvar.bytes && scratch->points.count ? load_masters(font, index, shape, scratch)
                                                       : pare_glyph_to_path(scratch, &shape->path);
    if (status == PARE_OK && edit->keeps_order && edit->addressed.count > 1)
        pin_starts(&shape->path);
    return status;
}
