/* Decides which contours and files change. A glyph changes in all of its masters or in none. */
#include <string.h>

#include "ufo/font.h"

static const char JUNK_STAYS_NOTE[] = "contours with no area stay in the glyphs whose libs refer to their contours";

/* One glyph on its way out. */
typedef struct {
    const pare_ufo_glyph *glyph;
    pare_shape *shape;
    size_t count; /* of masters, and of each of the following */
    const pare_path *after[PARE_MAX_MASTERS + 1];
    pare_glif_outline outlines[PARE_MAX_MASTERS + 1];
    bool only_smaller, turns, tidies;
    bool any_new, keeps_junk, loses_addressed, gains_fractions;
} draft;

static bool same_segment(const pare_segment *a, const pare_segment *b)
{
    return a->kind == b->kind && pare_same(a->curve.p0, b->curve.p0) && pare_same(a->curve.p3, b->curve.p3) &&
           (a->kind != PARE_QUADRATIC || pare_same(a->handle, b->handle)) &&
           (a->kind != PARE_CUBIC || (pare_same(a->curve.p1, b->curve.p1) && pare_same(a->curve.p2, b->curve.p2)));
}

/* An operator may start a closed contour at another node. */
static bool contour_stays(const draft *d, size_t source, size_t contour)
{
    pare_contour old = d->shape->path.contours.items[source], fresh = d->after[0]->contours.items[contour];
    size_t shift = 0;
    while (shift < old.count && old.count == fresh.count &&
           !same_segment(&d->shape->path.segments.items[old.first + shift], &d->after[0]->segments.items[fresh.first]))
        shift++;
    bool stays = old.count == fresh.count;
    for (size_t m = 0; m < d->count && stays; m++) {
        const pare_path *before = m ? &d->shape->masters.paths[m - 1] : &d->shape->path;
        const pare_path *after = m ? &d->shape->masters.results[m - 1] : &d->shape->result.path;
        for (size_t i = 0; i < old.count && stays; i++)
            stays = same_segment(&before->segments.items[old.first + (i + shift) % old.count],
                                 &after->segments.items[fresh.first + i]);
    }
    return stays;
}

static bool has_fractions(const pare_glif_point *points, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (points[i].at.x != floor(points[i].at.x) || points[i].at.y != floor(points[i].at.y))
            return true;
    return false;
}

/* Rounding alone is no reason to touch a contour. */
static bool is_only_rounded(const draft *d, size_t source, size_t contour, size_t old_points, size_t new_points)
{
    return d->only_smaller && d->shape->constraints.storage->text && new_points >= old_points &&
           d->after[0]->contours.items[contour].count == d->shape->path.contours.items[source].count;
}

/* `source` is its number in the file, and `contour` in the result. */
static bool draft_contour(draft *d, size_t master, size_t source, size_t contour, bool stays)
{
    const pare_glif_outline *own = &d->glyph->masters.items[master].glif->outline;
    const pare_glif_point *old = own->points.items + own->contours.items[source].first;
    pare_glif_points *points = &d->outlines[master].points;
    size_t first = points->count, old_count = own->contours.items[source].count;
    if (!stays && !pare_glif_list_points(d->after, d->count, master, contour, points))
        return false;
    if (!stays && is_only_rounded(d, source, contour, old_count, points->count - first))
        points->count = first;
    if (points->count > first) {
        d->any_new = true;
        d->gains_fractions |=
            !d->shape->constraints.storage->text && has_fractions(points->items + first, points->count - first);
        if (!pare_glif_inherit(points->items + first, points->count - first, old, old_count, d->tidies,
                               &d->loses_addressed))
            return false;
    } else {
        for (size_t i = 0; i < old_count && d->turns; i++) {
            pare_glif_point copy = old[i];
            copy.original = &old[i];
            if (!pare_array_push(points, copy))
                return false;
        }
    }
    if (d->turns && points->count > first)
        pare_glif_reverse(points->items + first, points->count - first);
    return pare_array_push(&d->outlines[master].contours,
                           (pare_glif_contour){ .first = first, .count = points->count - first });
}

static bool drop_contour(draft *d, size_t master, size_t source)
{
    pare_glif_outline *fresh = &d->outlines[master];
    d->any_new = true;
    return pare_array_push(&fresh->contours, (pare_glif_contour){ 0 }) &&
           pare_array_push(&fresh->strays, d->glyph->masters.items[master].glif->outline.contours.items[source]);
}

static int by_place(const void *a, const void *b)
{
    const pare_glif_contour *first = a, *second = b;
    return (first->first > second->first) - (first->first < second->first);
}

static bool drop_strays(draft *d, size_t master)
{
    const pare_glif_contours *own = &d->glyph->masters.items[master].glif->outline.strays;
    pare_glif_contours *dropped = &d->outlines[master].strays;
    d->any_new |= own->count > 0;
    for (size_t i = 0; i < own->count; i++)
        if (!pare_array_push(dropped, own->items[i]))
            return false;
    if (dropped->count)
        qsort(dropped->items, dropped->count, sizeof *dropped->items, by_place);
    return true;
}

static bool draft_outlines(draft *d)
{
    const pare_shape *shape = d->shape;
    d->after[0] = &shape->result.path;
    for (size_t m = 1; m < d->count && shape->changed; m++)
        d->after[m] = &shape->masters.results[m - 1];
    const size_t *sources = shape->changed ? shape->result.sources : NULL;
    bool loses_contours = sources && d->after[0]->contours.count < shape->path.contours.count;
    for (size_t m = 0; m < d->count; m++)
        d->keeps_junk |= loses_contours && d->glyph->masters.items[m].glif->numbers_contours;
    for (size_t source = 0, c = 0; source < d->glyph->masters.items->glif->outline.contours.count; source++) {
        bool is_junk = loses_contours && (c == d->after[0]->contours.count || sources[c] != source);
        bool stays = !shape->changed || is_junk || contour_stays(d, source, c);
        for (size_t m = 0; m < d->count; m++)
            if (!(is_junk && !d->keeps_junk ? drop_contour(d, m, source) : draft_contour(d, m, source, c, stays)))
                return false;
        c += !is_junk;
    }
    for (size_t m = 0; m < d->count && loses_contours && !d->keeps_junk; m++)
        if (!drop_strays(d, m))
            return false;
    return true;
}

/* Takes over the bytes. */
static bool add_output(pare_ufo_font *font, const pare_glif *glif, pare_buffer *bytes)
{
    if (bytes->failed || !pare_array_push(&font->outputs, *bytes)) {
        pare_buffer_free(bytes);
        return false;
    }
    return pare_array_push(&font->document->files,
                           (pare_changed_file){ glif->path, bytes->bytes, bytes->size, glif->bytes.size });
}

static void drop_outputs(pare_ufo_font *font, size_t kept)
{
    while (font->outputs.count > kept)
        pare_buffer_free(&font->outputs.items[--font->outputs.count]);
    font->document->files.count = kept;
}

static bool write_draft(pare_ufo_font *font, const draft *d, bool *written)
{
    size_t kept = font->outputs.count, before = 0, after = 0;
    for (size_t m = 0; m < d->count; m++) {
        const pare_ufo_master *master = &d->glyph->masters.items[m];
        pare_buffer bytes = { 0 };
        if (master->twin != m)
            continue;
        pare_glif_write(master->glif, &d->outlines[m], &bytes);
        before += master->glif->bytes.size;
        after += bytes.size;
        if (!add_output(font, master->glif, &bytes))
            return false;
    }
    *written = !d->only_smaller || after <= before;
    if (!*written)
        drop_outputs(font, kept);
    return true;
}

static pare_status write_glyph(pare_ufo_font *font, size_t index, bool only_smaller, pare_error *error)
{
    pare_ufo_glyph *glyph = &font->glyphs.items[index];
    pare_shape *shape = &font->document->shapes.items[index];
    bool turns = font->document->asked.curves == PARE_CURVES_CUBIC &&
                 (shape->path.segments.count || glyph->masters.items->glif->is_damaged) &&
                 pare_ufo_layer_of(font, glyph->masters.items->source)->is_clockwise;
    bool enough_memory = true;
    glyph->is_redrawn = false;
    if (!shape->skip_reason && (shape->changed || turns)) {
        draft d = { glyph,
                    shape,
                    glyph->masters.count,
                    .only_smaller = only_smaller,
                    .turns = turns,
                    .tidies = font->document->asked.tidy };
        enough_memory = draft_outlines(&d) && (!d.keeps_junk || pare_document_note(font->document, JUNK_STAYS_NOTE));
        if (d.loses_addressed)
            shape->skip_reason = PARE_POINT_NUMBERS "a point that is named, or that its lib refers to, would be lost";
        else if (enough_memory && (d.any_new || turns) && !(d.gains_fractions && only_smaller))
            enough_memory = write_draft(font, &d, &glyph->is_redrawn);
        shape->changed = glyph->is_redrawn && d.any_new;
        for (size_t m = 0; m < d.count; m++)
            pare_glif_outline_free(&d.outlines[m]);
    }
    if (enough_memory && turns && shape->skip_reason)
        return pare_fail(error, PARE_UNSUPPORTED, "every glyph must turn round to become cubic, but '%s' is left: %s",
                         shape->name, pare_reason_text(shape->skip_reason));
    return enough_memory ? PARE_OK : pare_fail_memory(error);
}

/* Hints go stale with the outline of a component too. */
static bool follow_components(pare_ufo_font *font, pare_ufo_glyph *glyph)
{
    if (glyph->is_redrawn)
        return true;
    for (size_t k = 0; k < glyph->uses.count; k++)
        glyph->is_redrawn |= font->glyphs.items[glyph->uses.items[k].base].is_redrawn;
    for (size_t m = 0; m < glyph->masters.count && glyph->is_redrawn; m++) {
        const pare_ufo_master *master = &glyph->masters.items[m];
        pare_buffer bytes = { 0 };
        if (master->twin != m || !master->glif->hints.count)
            continue;
        pare_glif_write(master->glif, &(pare_glif_outline){ 0 }, &bytes);
        if (!add_output(font, master->glif, &bytes))
            return false;
    }
    return true;
}

static bool list_records(pare_ufo_font *font)
{
    for (size_t i = 0; i < font->records.count; i++) {
        const pare_ufo_record *record = &font->records.items[i];
        if (!pare_array_push(&font->document->files,
                             (pare_changed_file){ record->path, record->without_entry.bytes, record->without_entry.size,
                                                  record->size_before }))
            return false;
    }
    return !font->records.count || pare_document_note(font->document, "the recorded curve type was removed");
}

/* AFDKO's tools prefer this layer to the default one. */
static bool note_processed_layer(pare_ufo_font *font)
{
    return !font->has_processed_layer || !font->outputs.count ||
           pare_document_note(font->document,
                              "the layer com.adobe.type.processedglyphs has the old outlines, and AFDKO "
                              "builds from it: remove the layer and process the font again");
}

/* Its default way to remove overlaps takes only cubics. */
static bool note_quadratics(pare_ufo_font *font)
{
    return font->document->asked.curves != PARE_CURVES_QUADRATIC || !font->outputs.count ||
           pare_document_note(font->document,
                              "for static fonts, fontmake now needs --keep-overlaps or --overlaps-backend pathops");
}

static bool list_packages(pare_ufo_font *font)
{
    pare_document *document = font->document;
    document->packages.count = 0;
    for (size_t i = 0; i < font->space.sources.count; i++) {
        const char *package = font->space.sources.items[i].package;
        size_t known = 0;
        while (known < document->packages.count && strcmp(document->packages.items[known], package) != 0)
            known++;
        if (known == document->packages.count && !pare_array_push(&document->packages, package))
            return false;
    }
    return true;
}

pare_status pare_ufo_write_files(pare_ufo_font *font, const pare_write_options *options, pare_error *error)
{
    pare_status status = PARE_OK;
    drop_outputs(font, 0);
    for (size_t i = font->glyphs.count; i-- && status == PARE_OK;) {
        status = write_glyph(font, font->order[i], options->no_shape_larger, error);
        if (status == PARE_OK && !follow_components(font, &font->glyphs.items[font->order[i]]))
            status = pare_fail_memory(error);
    }
    if (status != PARE_OK)
        return status;
    bool listed = list_records(font) && list_packages(font) && note_processed_layer(font) && note_quadratics(font);
    return listed ? PARE_OK : pare_fail_memory(error);
}

void pare_ufo_free_outputs(pare_ufo_font *font)
{
    for (size_t i = 0; i < font->outputs.count; i++)
        pare_buffer_free(&font->outputs.items[i]);
    free(font->outputs.items);
}
