/* WOFF2's transform of the glyf table, which parts the glyphs into streams that compress well. */
#include "sfnt/fields.h"
#include "sfnt/glyf.h"
#include "sfnt/woff2.h"

/* In the order in which they are stored. BOXES starts with a bitmap of the glyphs that have one. */
enum { CONTOUR_COUNTS, POINT_COUNTS, FLAGS, COORDINATES, COMPONENTS, BOXES, INSTRUCTIONS, OVERLAP_BITMAP, PARTS };

typedef struct {
    pare_buffer parts[PARTS];
    pare_glyph glyph;
    pare_buffer rebuilt; /* one glyph, to learn its size */
    size_t rebuilt_size;
    bool any_overlaps;
} transformer;

void pare_woff2_write_count(pare_buffer *out, size_t count)
{
    enum { WORD = 253, PLUS_506 = 254, PLUS_253 = 255 };
    if (count >= 506 + 256) {
        pare_buffer_append_byte(out, WORD);
        pare_write_u16(out, (long)count);
        return;
    }
    size_t base = count >= 506 ? 506 : count >= 253 ? 253 : 0;
    if (base)
        pare_buffer_append_byte(out, base == 506 ? PLUS_506 : PLUS_253);
    pare_buffer_append_byte(out, (unsigned char)(count - base));
}

static void write_bytes_of(pare_buffer *out, uint32_t value, int count)
{
    while (count--)
        pare_buffer_append_byte(out, (unsigned char)(value >> 8 * count));
}

/* A step in the specification's "triplet encoding": a row of its table, and a value of some bytes. */
typedef struct {
    unsigned row;
    uint32_t value;
    int size;
} triplet;

static triplet triplet_of(pare_point step)
{
    uint32_t x = (uint32_t)fabs(step.x), y = (uint32_t)fabs(step.y);
    unsigned right = step.x >= 0, up = step.y >= 0, signs = right + 2 * up;
    if ((!x || !y) && x + y < 1280)
        return (triplet){ (x ? 10 + right : up) + 2 * ((x + y) >> 8), x + y, 1 };
    if (x <= 64 && y <= 64)
        return (triplet){ 20 + 16 * ((x - 1) >> 4) + 4 * ((y - 1) >> 4) + signs, (x - 1) % 16 << 4 | (y - 1) % 16, 1 };
    if (x <= 768 && y <= 768)
        return (triplet){ 84 + 12 * ((x - 1) >> 8) + 4 * ((y - 1) >> 8) + signs, (x - 1) % 256 << 8 | (y - 1) % 256,
                          2 };
    return x < 4096 && y < 4096 ? (triplet){ 120 + signs, x << 12 | y, 3 } : (triplet){ 124 + signs, x << 16 | y, 4 };
}

/* What Brotli leaves of a byte in each stream, as measured on text, script and rough web fonts. */
static const double FLAG_SHARE = 0.5, COORDINATE_SHARE = 0.8, VARIATION_SHARE = 0.55;

double pare_woff2_glyph_price(const pare_glyph *glyph, size_t variation_bytes)
{
    double price = VARIATION_SHARE * (double)variation_bytes;
    pare_point previous = { 0, 0 };
    for (size_t i = 0; i < glyph->points.count; previous = glyph->points.items[i++].at)
        price += FLAG_SHARE + COORDINATE_SHARE * triplet_of(pare_sub(glyph->points.items[i].at, previous)).size;
    return price;
}

static void set_bit(pare_buffer *bitmap, size_t index)
{
    if (!bitmap->failed)
        bitmap->bytes[index / 8] |= 0x80 >> index % 8;
}

static void add_box(transformer *t, const pare_glyf_entry *entry, size_t index)
{
    set_bit(&t->parts[BOXES], index);
    pare_buffer_append(&t->parts[BOXES], entry->bytes + 2, PARE_GLYPH_HEADER_SIZE - 2);
}

/* `reader` stands at their length, which is returned. */
static size_t add_instructions(transformer *t, pare_reader *reader)
{
    size_t size = pare_read_u16(reader);
    const unsigned char *instructions = pare_read_bytes(reader, size);
    pare_woff2_write_count(&t->parts[COORDINATES], size);
    if (instructions)
        pare_buffer_append(&t->parts[INSTRUCTIONS], instructions, size);
    return size;
}

static void add_points(transformer *t)
{
    enum { OFF_CURVE = 0x80 };
    pare_point previous = { 0, 0 };
    for (size_t i = 0, first = 0; i < t->glyph.points.count; i++) {
        const pare_glyph_point *point = &t->glyph.points.items[i];
        triplet step = triplet_of(pare_sub(point->at, previous));
        write_bytes_of(&t->parts[COORDINATES], step.value, step.size);
        pare_buffer_append_byte(&t->parts[FLAGS], (unsigned char)(step.row | (point->on_curve ? 0 : OFF_CURVE)));
        previous = point->at;
        if (point->ends_contour) {
            pare_woff2_write_count(&t->parts[POINT_COUNTS], i + 1 - first);
            first = i + 1;
        }
    }
}

static pare_status add_simple(transformer *t, const pare_glyf *glyf, size_t index)
{
    const pare_glyf_entry *entry = &glyf->entries[index];
    pare_status status = pare_glyf_expand(glyf, index, &t->glyph);
    t->rebuilt.size = 0;
    if (status != PARE_OK || !pare_glyph_encode(&t->glyph, &t->rebuilt))
        return status == PARE_NO_MEMORY ? status : PARE_UNSUPPORTED;
    add_points(t);
    pare_reader reader = pare_reader_at(entry->bytes, entry->size, pare_glyf_instructions_field(entry));
    t->rebuilt_size += t->rebuilt.size + add_instructions(t, &reader);
    pare_glyph_box box = pare_glyph_box_of(&t->glyph), stored = entry->box;
    if (box.x_min != stored.x_min || box.y_min != stored.y_min || box.x_max != stored.x_max ||
        box.y_max != stored.y_max)
        add_box(t, entry, index);
    if (t->glyph.overlaps)
        set_bit(&t->parts[OVERLAP_BITMAP], index);
    t->any_overlaps |= t->glyph.overlaps;
    return t->rebuilt.failed ? PARE_NO_MEMORY : PARE_OK;
}

static pare_status add_composite(transformer *t, const pare_glyf_entry *entry, size_t index)
{
    unsigned all_flags = 0;
    pare_component_walk walk = pare_components_of(entry);
    while (pare_walk_on(&walk))
        all_flags |= walk.component.flags;
    pare_buffer_append(&t->parts[COMPONENTS], entry->bytes + PARE_GLYPH_HEADER_SIZE,
                       walk.reader.at - PARE_GLYPH_HEADER_SIZE);
    if (all_flags & PARE_COMPONENT_INSTRUCTED)
        add_instructions(t, &walk.reader);
    add_box(t, entry, index);
    t->rebuilt_size += walk.reader.at;
    return walk.reader.failed ? PARE_UNSUPPORTED : PARE_OK;
}

static pare_status add_glyphs(transformer *t, const pare_glyf *glyf)
{
    for (size_t i = 0; i < glyf->count; i += 8) {
        pare_buffer_append_byte(&t->parts[BOXES], 0);
        pare_buffer_append_byte(&t->parts[OVERLAP_BITMAP], 0);
    }
    pare_write_padding(&t->parts[BOXES], 0, 4);
    pare_status status = PARE_OK;
    for (size_t i = 0; i < glyf->count && status == PARE_OK; i++) {
        const pare_glyf_entry *entry = &glyf->entries[i];
        pare_write_u16(&t->parts[CONTOUR_COUNTS], entry->kind == PARE_GLYPH_COMPOSITE ? -1 : (long)entry->contours);
        if (entry->kind == PARE_GLYPH_COMPOSITE)
            status = add_composite(t, entry, i);
        else if (entry->kind != PARE_GLYPH_EMPTY)
            status = add_simple(t, glyf, i);
        t->rebuilt_size = pare_padded(t->rebuilt_size);
    }
    return status;
}

static void join_parts(const transformer *t, const pare_face *face, pare_buffer *out)
{
    pare_write_u32(out, t->any_overlaps ? PARE_WOFF2_HAS_OVERLAP_BITMAP : 0);
    pare_write_u16(out, pare_face_u16(face, "maxp", PARE_MAXP_GLYPHS));
    pare_write_u16(out, pare_face_u16(face, "head", PARE_HEAD_LONG_LOCA) != 0);
    for (int i = 0; i < PARE_WOFF2_STREAMS; i++)
        pare_write_u32(out, (uint32_t)t->parts[i].size);
    for (int i = 0; i < PARE_WOFF2_STREAMS + t->any_overlaps; i++) {
        pare_buffer_append(out, t->parts[i].bytes, t->parts[i].size);
        out->failed |= t->parts[i].failed;
    }
}

pare_status pare_woff2_transform_glyphs(const pare_face *face, bool allows_overlap_bitmap, pare_buffer *out,
                                        size_t *rebuilt_size)
{
    transformer t = { 0 };
    pare_glyf glyf;
    pare_status status = pare_glyf_open(face, &glyf, NULL);
    if (status == PARE_OK)
        status = add_glyphs(&t, &glyf);
    if (status == PARE_BAD_INPUT ||
        (status == PARE_OK && (!t.rebuilt_size || (t.any_overlaps && !allows_overlap_bitmap))))
        status = PARE_UNSUPPORTED;
    if (status == PARE_OK)
        join_parts(&t, face, out);
    *rebuilt_size = t.rebuilt_size;
    for (int i = 0; i < PARTS; i++)
        pare_buffer_free(&t.parts[i]);
    pare_buffer_free(&t.rebuilt);
    free(t.glyph.points.items);
    pare_glyf_close(&glyf);
    return out->failed ? PARE_NO_MEMORY : status;
}
