#include "sfnt/glyf.h"

#include "base/error.h"
#include "sfnt/fields.h"

enum { MAX_DEPTH = 16, MAX_PARTS = 2048 };
enum { MAX_MISPLACED = 16 }; /* each takes a search, and may copy much of the table */

static void read_header(pare_glyf_entry *entry)
{
    pare_reader reader = pare_reader_at(entry->bytes, entry->size, 0);
    int contours = pare_read_i16(&reader);
    if (!contours && entry->size != 1)
        return;
    entry->box.drawn = true;
    entry->box.x_min = pare_read_i16(&reader);
    entry->box.y_min = pare_read_i16(&reader);
    entry->box.x_max = pare_read_i16(&reader);
    entry->box.y_max = pare_read_i16(&reader);
    entry->kind = contours < 0 ? PARE_GLYPH_COMPOSITE : PARE_GLYPH_SIMPLE;
    if (contours > 0) {
        pare_read_bytes(&reader, 2 * (size_t)(contours - 1));
        entry->contours = (unsigned)contours;
        entry->points = pare_read_u16(&reader) + 1;
        size_t instructions = pare_read_u16(&reader);
        entry->instructed = pare_read_bytes(&reader, instructions) && instructions;
    }
    if (reader.failed)
        *entry = (pare_glyf_entry){ .bytes = entry->bytes, .size = entry->size, .kind = PARE_GLYPH_CORRUPT };
}

/* It counts as corrupt while its parts are measured, which finds cycles. */
static void measure_composite(pare_glyf *glyf, pare_glyf_entry *entry, unsigned level)
{
    if (entry->kind != PARE_GLYPH_COMPOSITE || entry->depth)
        return;
    pare_component_walk walk = pare_components_of(entry);
    entry->kind = PARE_GLYPH_CORRUPT;
    unsigned all_flags = 0;
    while (pare_walk_on(&walk)) {
        entry->is_vast = level > MAX_DEPTH;
        if (walk.component.glyph >= glyf->count || entry->is_vast)
            return;
        pare_glyf_entry *part = &glyf->entries[walk.component.glyph];
        measure_composite(glyf, part, level + 1);
        entry->points += part->points;
        entry->contours += part->contours;
        entry->parts += part->parts + 1;
        entry->depth = part->depth >= entry->depth ? part->depth + 1 : entry->depth;
        all_flags |= walk.component.flags;
        entry->is_vast = part->is_vast || entry->points > PARE_GLYPH_MAX_POINTS || entry->parts > MAX_PARTS ||
                         entry->depth > MAX_DEPTH;
        if (part->kind == PARE_GLYPH_CORRUPT || entry->is_vast)
            return;
    }
    if (walk.reader.failed)
        return;
    entry->kind = PARE_GLYPH_COMPOSITE;
    entry->instructed = all_flags & PARE_COMPONENT_INSTRUCTED && pare_read_u16(&walk.reader);
}

typedef struct {
    pare_reader bytes;
    bool is_long;
} offset_list;

static size_t offset_at(offset_list loca, size_t index)
{
    pare_reader reader = pare_reader_at(loca.bytes.bytes, loca.bytes.size, index * (loca.is_long ? 4 : 2));
    return loca.is_long ? pare_read_u32(&reader) : 2 * (size_t)pare_read_u16(&reader);
}

/* For a glyph whose own end is wrong: where the next data starts. */
static size_t next_offset(offset_list loca, size_t count, size_t start, size_t table_size)
{
    size_t next = table_size;
    for (size_t i = 0; i <= count; i++) {
        size_t offset = offset_at(loca, i);
        next = offset > start && offset < next ? offset : next;
    }
    return next;
}

/* One wrong offset harms the two glyphs beside it. Many, or a last glyph wholly outside, mean that a table is damaged.
 */
static pare_status locate_glyphs(const pare_table *table, offset_list loca, pare_glyf *glyf, pare_error *error)
{
    for (size_t i = 0, misplaced = 0; i < glyf->count; i++) {
        size_t start = offset_at(loca, i), end = offset_at(loca, i + 1);
        if (i + 1 == glyf->count && start <= table->size && end > table->size)
            end = table->size; /* its padding is often missing */
        bool is_misplaced = end < start || end > table->size;
        if (is_misplaced && (++misplaced > MAX_MISPLACED || (i + 1 == glyf->count && end > table->size)))
            return pare_fail(error, PARE_BAD_INPUT, "table 'loca' puts glyph %zu out of order or outside 'glyf'", i);
        start = start < table->size ? start : table->size;
        end = is_misplaced ? next_offset(loca, glyf->count, start, table->size) : end;
        pare_glyf_entry *entry = &glyf->entries[i];
        *entry = (pare_glyf_entry){ .bytes = table->bytes + start, .size = end - start };
        if (is_misplaced)
            entry->kind = PARE_GLYPH_CORRUPT;
        else
            read_header(entry);
    }
    return PARE_OK;
}

pare_status pare_glyf_open(const pare_face *face, pare_glyf *glyf, pare_error *error)
{
    *glyf = (pare_glyf){ 0 };
    const pare_table *table = pare_face_find(face, "glyf");
    size_t count = pare_face_u16(face, "maxp", PARE_MAXP_GLYPHS);
    if (!table)
        return pare_fail(error, PARE_BAD_INPUT, "table 'glyf' is missing");
    offset_list loca = { pare_face_reader(face, "loca", 0), pare_face_u16(face, "head", PARE_HEAD_LONG_LOCA) };
    if (loca.bytes.size < (count + 1) * (loca.is_long ? 4 : 2))
        return pare_fail(error, PARE_BAD_INPUT, "table 'loca' is missing or cut short");
    glyf->entries = calloc(count + 1, sizeof *glyf->entries);
    if (!glyf->entries)
        return pare_fail_memory(error);
    glyf->count = count;
    pare_status status = locate_glyphs(table, loca, glyf, error);
    for (size_t i = 0; i < count && status == PARE_OK; i++)
        measure_composite(glyf, &glyf->entries[i], 1);
    return status;
}

void pare_glyf_close(pare_glyf *glyf)
{
    free(glyf->entries);
    *glyf = (pare_glyf){ 0 };
}

/* The composite's points start at `first`, and the component's at `added`. */
static bool place_component(const pare_component *component, size_t first, size_t added, pare_glyph *glyph)
{
    pare_glyph_point *points = glyph->points.items;
    pare_matrix m = component->matrix;
    if (component->flags & PARE_COMPONENT_OFFSETS) {
        bool scaled = component->flags & PARE_COMPONENT_SCALED_OFFSET;
        m.e = component->arguments[0] * (scaled ? pare_length((pare_point){ m.a, m.c }) : 1);
        m.f = component->arguments[1] * (scaled ? pare_length((pare_point){ m.b, m.d }) : 1);
    } else {
        size_t target = first + (size_t)component->arguments[0], source = added + (size_t)component->arguments[1];
        if (target >= added || source >= glyph->points.count)
            return false;
        pare_point from = pare_matrix_apply(m, points[source].at);
        m.e = points[target].at.x - from.x;
        m.f = points[target].at.y - from.y;
    }
    for (size_t i = added; i < glyph->points.count; i++)
        points[i].at = pare_matrix_apply(m, points[i].at);
    return true;
}

static pare_status append_points(const pare_glyf *glyf, size_t index, pare_glyph *glyph)
{
    const pare_glyf_entry *entry = &glyf->entries[index];
    if (entry->kind == PARE_GLYPH_SIMPLE)
        return pare_glyph_decode(entry->bytes, entry->size, glyph);
    size_t first = glyph->points.count;
    pare_status status = entry->kind == PARE_GLYPH_CORRUPT ? PARE_BAD_INPUT : PARE_OK;
    for (pare_component_walk walk = pare_components_of(entry); status == PARE_OK && pare_walk_on(&walk);) {
        size_t added = glyph->points.count;
        status = append_points(glyf, walk.component.glyph, glyph);
        if (status == PARE_OK && !place_component(&walk.component, first, added, glyph))
            status = PARE_BAD_INPUT;
    }
    return status;
}

pare_status pare_glyf_expand(const pare_glyf *glyf, size_t index, pare_glyph *glyph)
{
    glyph->points.count = 0;
    glyph->overlaps = false;
    return append_points(glyf, index, glyph);
}

/* Short offsets need glyphs of even size. */
static void pad_glyphs(pare_buffer *glyphs, const size_t *ends, size_t count, pare_buffer *loca)
{
    pare_buffer padded = { 0 };
    pare_write_u16(loca, 0);
    for (size_t i = 0, start = 0; i < count; start = ends[i++]) {
        if (ends[i] > start)
            pare_buffer_append(&padded, glyphs->bytes + start, ends[i] - start);
        pare_write_padding(&padded, 0, 2);
        pare_write_u16(loca, (long)padded.size / 2);
    }
    pare_buffer_free(glyphs);
    *glyphs = padded;
}

size_t pare_glyf_source_of(const pare_glyf *glyf, size_t index, unsigned *point)
{
    for (pare_component_walk walk = pare_components_of(&glyf->entries[index]); pare_walk_on(&walk);) {
        unsigned points = glyf->entries[walk.component.glyph].points;
        if (*point < points)
            return pare_glyf_source_of(glyf, walk.component.glyph, point);
        *point -= points;
    }
    return index;
}

pare_status pare_glyf_install(pare_face *face, pare_buffer *glyphs, const size_t *ends, size_t count, pare_error *error)
{
    size_t padded_size = 0;
    for (size_t i = 0, start = 0; i < count; start = ends[i++])
        padded_size += (ends[i] - start + 1) / 2 * 2;
    bool long_offsets = padded_size > PARE_GLYF_MAX_SHORT_OFFSET;
    pare_buffer loca = { 0 };
    for (size_t i = 0; long_offsets && i <= count; i++)
        pare_write_u32(&loca, i ? (uint32_t)ends[i - 1] : 0);
    if (!long_offsets && !glyphs->failed)
        pad_glyphs(glyphs, ends, count, &loca);
    if (!glyphs->size)
        pare_buffer_append_byte(glyphs, 0); /* sanitisers refuse an empty table */
    bool has_loca = pare_face_replace(face, "loca", &loca), has_glyf = pare_face_replace(face, "glyf", glyphs);
    unsigned char *head = pare_face_edit(face, "head", PARE_HEAD_SIZE);
    if (!has_loca || !has_glyf || !head)
        return pare_fail_memory(error);
    pare_set_u16(head + PARE_HEAD_LONG_LOCA, long_offsets);
    return PARE_OK;
}

bool pare_glyf_update_profile(const pare_glyf *glyf, pare_face *face)
{
    if (pare_face_reader(face, "maxp", PARE_MAXP_SIZE).failed)
        return true;
    unsigned most[4] = { 0 }; /* points and contours, of simple glyphs and then of composites */
    for (const pare_glyf_entry *entry = glyf->entries; entry < glyf->entries + glyf->count; entry++) {
        unsigned *pair = entry->kind == PARE_GLYPH_SIMPLE ? most : most + 2;
        if (entry->kind == PARE_GLYPH_CORRUPT)
            continue;
        pair[0] = entry->points > pair[0] ? entry->points : pair[0];
        pair[1] = entry->contours > pair[1] ? entry->contours : pair[1];
    }
    unsigned char *maxp = pare_face_edit(face, "maxp", PARE_MAXP_SIZE);
    for (size_t i = 0; maxp && i < PARE_COUNT(most); i++)
        pare_set_u16(maxp + PARE_MAXP_POINTS + 2 * i, most[i]);
    return maxp;
}

static pare_status encode_shapes(const pare_shape *shapes, size_t count, pare_buffer *glyphs, size_t *ends,
                                 pare_error *error)
{
    pare_glyph glyph = { 0 };
    pare_status status = PARE_OK;
    for (size_t i = 0; i < count && status == PARE_OK; i++) {
        bool exact;
        status = pare_glyph_from_path(pare_shape_outline(&shapes[i]), &glyph, &exact);
        if (status == PARE_NO_MEMORY)
            status = pare_fail_memory(error);
        else if (status != PARE_OK || !pare_glyph_encode(&glyph, glyphs))
            status = pare_fail(error, PARE_UNSUPPORTED, "glyph %s has cubics or numbers that TrueType cannot store",
                               shapes[i].name ? shapes[i].name : "without a name");
        ends[i] = glyphs->size;
    }
    free(glyph.points.items);
    return status;
}

static bool add_blank_profile(pare_face *face, size_t count)
{
    pare_buffer maxp = { 0 };
    pare_write_u32(&maxp, 0x00010000);
    pare_write_u16(&maxp, (long)count);
    for (size_t at = PARE_MAXP_POINTS; at < PARE_MAXP_SIZE; at += 2)
        pare_write_u16(&maxp, at == PARE_MAXP_ZONES);
    return pare_face_replace(face, "maxp", &maxp);
}

pare_status pare_face_encode_glyphs(pare_face *face, const pare_shape *shapes, size_t count, pare_error *error)
{
    if (count > UINT16_MAX)
        return pare_fail(error, PARE_TOO_LARGE, "a font holds at most %d glyphs", UINT16_MAX);
    pare_buffer glyphs = { 0 };
    pare_glyf glyf = { 0 };
    size_t *ends = calloc(count + 1, sizeof *ends);
    pare_status status = ends && add_blank_profile(face, count) ? encode_shapes(shapes, count, &glyphs, ends, error)
                                                                : pare_fail_memory(error);
    if (status == PARE_OK)
        status = pare_glyf_install(face, &glyphs, ends, count, error);
    if (status == PARE_OK)
        status = pare_glyf_open(face, &glyf, error);
    if (status == PARE_OK && !pare_glyf_update_profile(&glyf, face))
        status = pare_fail_memory(error);
    pare_glyf_close(&glyf);
    pare_buffer_free(&glyphs);
    free(ends);
    return status;
}
