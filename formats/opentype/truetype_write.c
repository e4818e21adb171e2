/* Puts edited glyphs back in their table, and updates what depends on them. */
#include "base/error.h"
#include "opentype/truetype.h"
#include "sfnt/fields.h"

bool pare_truetype_is_hinted(const pare_truetype *font, const pare_face *face)
{
    for (size_t i = 0; i < font->glyf.count; i++)
        if (font->glyf.entries[i].instructed)
            return true;
    return pare_face_find(face, "fpgm") || pare_face_find(face, "prep") || pare_face_find(face, "cvt ");
}

static bool is_affected(const pare_truetype *font, const pare_shape *shapes, size_t index)
{
    for (pare_component_walk walk = pare_components_of(&font->glyf.entries[index]); pare_walk_on(&walk);)
        if (is_affected(font, shapes, walk.component.glyph))
            return true;
    return shapes[index].changed;
}

/* Numbers past the last point, which are the phantom points, move with the count. */
static unsigned renumber(const pare_truetype *font, const pare_shape *shapes, size_t index, unsigned point)
{
    const pare_glyf_entry *entries = font->glyf.entries;
    if (shapes[index].changed) {
        const pare_glyph_edit *edit = &font->edits[index];
        for (size_t i = 0; i < edit->addressed.count; i++)
            if (edit->addressed.items[i].before == point)
                return edit->addressed.items[i].after;
        return point - entries[index].points + edit->points;
    }
    unsigned passed = 0;
    for (pare_component_walk walk = pare_components_of(&entries[index]); pare_walk_on(&walk);) {
        unsigned part = walk.component.glyph;
        if (point < entries[part].points)
            return passed + renumber(font, shapes, part, point);
        passed += renumber(font, shapes, part, entries[part].points);
        point -= entries[part].points;
    }
    return passed + point;
}

static void write_composite(const pare_truetype *font, const pare_shape *shapes, size_t index, pare_buffer *out)
{
    const pare_glyf_entry *entry = &font->glyf.entries[index];
    pare_buffer_append(out, entry->bytes, PARE_GLYPH_HEADER_SIZE);
    pare_component_walk walk = pare_components_of(entry);
    while (pare_walk_on(&walk)) {
        pare_component component = walk.component;
        if (font->drop_hints)
            component.flags &= ~(unsigned)PARE_COMPONENT_INSTRUCTED;
        for (int i = 0; i < 2 && !(component.flags & PARE_COMPONENT_OFFSETS); i++)
            component.arguments[i] =
                (int)renumber(font, shapes, i ? component.glyph : index, (unsigned)component.arguments[i]);
        pare_component_write(&component, out);
    }
    if (!font->drop_hints && walk.reader.at < entry->size)
        pare_buffer_append(out, entry->bytes + walk.reader.at, entry->size - walk.reader.at);
}

static void write_glyph(const pare_truetype *font, const pare_shape *shapes, size_t index, pare_buffer *out)
{
    const pare_glyf_entry *entry = &font->glyf.entries[index];
    if (shapes[index].changed) {
        pare_buffer_append(out, font->edits[index].bytes, font->edits[index].size);
    } else if (entry->kind == PARE_GLYPH_COMPOSITE) {
        write_composite(font, shapes, index, out);
    } else if (entry->instructed && font->drop_hints) {
        size_t rest = pare_glyf_instructions_field(entry) + 2 + pare_glyf_instructions_size(entry);
        pare_buffer_append(out, entry->bytes, pare_glyf_instructions_field(entry));
        pare_write_u16(out, 0);
        pare_buffer_append(out, entry->bytes + rest, entry->size - rest);
    } else if (entry->size && !(entry->kind == PARE_GLYPH_EMPTY && font->drop_hints)) {
        pare_buffer_append(out, entry->bytes, entry->size);
    }
}

/* Notes every box, and rewrites those of composites whose parts have changed. `table` holds `written`. */
static bool refresh_boxes(pare_truetype *font, const pare_shape *shapes, const pare_glyf *written, unsigned char *table)
{
    pare_glyph glyph = { 0 };
    pare_status status = PARE_OK;
    for (size_t i = 0; i < written->count && status != PARE_NO_MEMORY; i++) {
        const pare_glyf_entry *entry = &written->entries[i];
        font->boxes[i] = (pare_box_change){ font->glyf.entries[i].box, entry->box };
        if (entry->kind != PARE_GLYPH_COMPOSITE || !is_affected(font, shapes, i))
            continue;
        status = pare_glyf_expand(written, i, &glyph);
        if (status == PARE_OK) {
            font->boxes[i].after = pare_glyph_box_of(&glyph);
            pare_glyph_set_box(table + (entry->bytes - table), font->boxes[i].after);
        }
    }
    free(glyph.points.items);
    return status != PARE_NO_MEMORY;
}

bool pare_truetype_edits_variations(const pare_truetype *font, const pare_shape *shapes)
{
    return pare_changed_among(shapes, font->gvar.glyphs);
}

/* `ends` has room for every glyph. False when memory runs out. */
static bool write_variations(const pare_truetype *font, const pare_shape *shapes, size_t *ends, pare_face *face)
{
    pare_buffer all = { 0 };
    for (size_t i = 0; i < font->glyf.count; i++) {
        const pare_buffer *edited = &font->edits[i].variations;
        pare_reader data =
            shapes[i].changed ? pare_reader_at(edited->bytes, edited->size, 0) : pare_gvar_data(&font->gvar, i);
        if (data.size)
            pare_buffer_append(&all, data.bytes, data.size);
        ends[i] = all.size;
    }
    bool installed = pare_gvar_install(&font->gvar, &all, ends, face);
    pare_buffer_free(&all);
    return installed;
}

pare_status pare_truetype_write(pare_truetype *font, const pare_shape *shapes, pare_face *face, pare_error *error)
{
    size_t *ends = calloc(font->glyf.count + 1, sizeof *ends);
    if (!ends)
        return pare_fail_memory(error);
    pare_buffer glyphs = { 0 };
    for (size_t i = 0; i < font->glyf.count; i++) {
        write_glyph(font, shapes, i, &glyphs);
        ends[i] = glyphs.size;
    }
    pare_glyf written = { 0 };
    pare_status status = pare_glyf_install(face, &glyphs, ends, font->glyf.count, error);
    if (status == PARE_OK)
        status = pare_glyf_open(face, &written, error);
    if (status == PARE_OK && !refresh_boxes(font, shapes, &written, pare_face_edit(face, "glyf", 0)))
        status = pare_fail_memory(error);
    if (status == PARE_OK && pare_truetype_edits_variations(font, shapes) &&
        !write_variations(font, shapes, ends, face))
        status = pare_fail_memory(error);
    pare_glyf_close(&written);
    free(ends);
    return status;
}

static bool share_glyphs(const pare_face *first, pare_face *face)
{
    const pare_table *glyf = pare_face_find(first, "glyf"), *loca = pare_face_find(first, "loca");
    const pare_table *gvar = pare_face_find(first, "gvar");
    unsigned char *head = pare_face_edit(face, "head", PARE_HEAD_SIZE);
    if (head)
        pare_set_u16(head + PARE_HEAD_LONG_LOCA, pare_face_u16(first, "head", PARE_HEAD_LONG_LOCA));
    return head && pare_face_borrow(face, "glyf", glyf->bytes, glyf->size) &&
           pare_face_borrow(face, "loca", loca->bytes, loca->size) &&
           (!gvar || pare_face_borrow(face, "gvar", gvar->bytes, gvar->size));
}

static bool renumber_table(const pare_truetype *font, const pare_shape *shapes, pare_face *face, const char *tag)
{
    const pare_table *table = pare_face_find(face, tag);
    const unsigned char *original = table ? table->bytes : NULL;
    for (size_t i = 0; i < font->references.count; i++) {
        const pare_reference *reference = &font->references.items[i];
        if (!table || reference->table != original || reference->glyph >= font->glyf.count ||
            reference->offset + 2 > table->size)
            continue;
        unsigned char *bytes = pare_face_edit(face, tag, 0);
        if (!bytes)
            return false;
        pare_set_u16(bytes + reference->offset, renumber(font, shapes, reference->glyph, reference->point));
    }
    return true;
}

static bool remove_hinting(pare_face *face)
{
    enum { DEPENDS_ON_SIZE = 1 << 2, ALTERS_ADVANCES = 1 << 4 };
    static const char *const tables[] = { "fpgm", "prep", "cvt ", "cvar", "hdmx", "LTSH", "VDMX",
                                          "TTFA", "TSI0", "TSI1", "TSI2", "TSI3", "TSI5", "TSIC" };
    for (size_t i = 0; i < PARE_COUNT(tables); i++)
        pare_face_remove(face, tables[i]);
    unsigned char *maxp = pare_face_edit(face, "maxp", PARE_MAXP_SIZE);
    for (size_t at = PARE_MAXP_ZONES; maxp && at < PARE_MAXP_HINTING_END; at += 2)
        pare_set_u16(maxp + at, at == PARE_MAXP_ZONES);
    unsigned char *head = pare_face_edit(face, "head", PARE_HEAD_SIZE);
    if (head)
        head[PARE_HEAD_FLAGS + 1] &= (unsigned char)~(DEPENDS_ON_SIZE | ALTERS_ADVANCES);
    return head;
}

pare_status pare_truetype_update_face(const pare_truetype *font, const pare_shape *shapes, const pare_face *first,
                                      pare_face *face, pare_error *error)
{
    if (face != first && !share_glyphs(first, face))
        return pare_fail_memory(error);
    pare_glyf written;
    pare_status status = pare_glyf_open(face, &written, error);
    if (status == PARE_OK &&
        !(pare_glyf_update_profile(&written, face) && pare_metrics_update(face, font->boxes, font->glyf.count) &&
          renumber_table(font, shapes, face, "GPOS") && renumber_table(font, shapes, face, "GDEF") &&
          renumber_table(font, shapes, face, "BASE") && renumber_table(font, shapes, face, "JSTF") &&
          (!pare_truetype_edits_variations(font, shapes) || pare_face_remove_bearing_maps(face)) &&
          (!font->drop_hints || remove_hinting(face))))
        status = pare_fail_memory(error);
    pare_glyf_close(&written);
    return status;
}
