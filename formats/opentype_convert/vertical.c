#include "opentype_convert/vertical.h"

#include "base/error.h"
#include "sfnt/fields.h"

enum { VORG_VERSION = 0x10000, VORG_DEFAULT = 4, VORG_RECORDS = 8 };

/* The box that bearings are measured from: in TrueType it includes the handles. */
static pare_box bearing_box(const pare_path *path, bool truetype)
{
    if (!path->segments.count)
        return (pare_box){ { 0, 0 }, { 0, 0 } };
    pare_box box = pare_path_box(path);
    for (size_t i = 0; i < path->segments.count && truetype; i++)
        if (path->segments.items[i].kind == PARE_QUADRATIC)
            box = pare_box_with(box, path->segments.items[i].handle);
    return box;
}

/* VORG's records are sorted by glyph, so one reader serves a loop over the glyphs. */
static long vertical_origin(pare_reader *records, size_t glyph, long usual)
{
    pare_reader record = *records;
    if (pare_read_u16(&record) != glyph || record.failed)
        return usual;
    long origin = pare_read_i16(&record);
    *records = record;
    return origin;
}

static size_t bearing_offset(const pare_face *face, size_t glyph)
{
    size_t metrics = pare_face_u16(face, "vhea", PARE_HHEA_LONG_COUNT);
    return glyph < metrics ? 4 * glyph + 2 : 2 * (metrics + glyph);
}

static void read_origins(const pare_face *face, const pare_shape *shapes, size_t count, bool from_truetype,
                         long *origins)
{
    bool listed = !from_truetype && pare_face_find(face, "VORG");
    pare_reader records = pare_face_reader(face, "VORG", VORG_RECORDS);
    for (size_t i = 0; i < count; i++)
        origins[i] = listed ? vertical_origin(&records, i, (int16_t)pare_face_u16(face, "VORG", VORG_DEFAULT))
                            : (int16_t)pare_face_u16(face, "vmtx", bearing_offset(face, i)) +
                                  lround(bearing_box(&shapes[i].path, from_truetype).high.y);
}

static bool write_bearings(pare_face *face, const pare_shape *shapes, size_t count, bool truetype, const long *origins)
{
    size_t metrics = pare_face_u16(face, "vhea", PARE_HHEA_LONG_COUNT);
    unsigned char *vmtx = pare_face_edit(face, "vmtx", 0), *vhea = pare_face_edit(face, "vhea", PARE_HHEA_SIZE);
    if (!vmtx || !vhea)
        return false;
    double least_top = INT16_MAX, least_bottom = INT16_MAX, extent = 0;
    for (size_t i = 0; i < count; i++) {
        pare_box box = bearing_box(pare_shape_outline(&shapes[i]), truetype);
        long top = origins[i] - lround(box.high.y), reach = origins[i] - lround(box.low.y);
        pare_set_u16(vmtx + bearing_offset(face, i), top);
        if (!shapes[i].path.segments.count)
            continue;
        long advance = pare_face_u16(face, "vmtx", 4 * (i < metrics ? i : metrics - 1));
        least_top = pare_min(least_top, (double)top);
        least_bottom = pare_min(least_bottom, (double)(advance - reach));
        extent = pare_max(extent, (double)reach);
    }
    pare_set_u16(vhea + PARE_HHEA_EXTREMES, (long)least_top);
    pare_set_u16(vhea + PARE_HHEA_EXTREMES + 2, (long)least_bottom);
    pare_set_u16(vhea + PARE_HHEA_EXTREMES + 4, (long)extent);
    return true;
}

/* Shapers disagree on the box of a CFF glyph, so the origins are spelled out. The default is the majority's. */
static bool write_origins(pare_face *face, const long *origins, size_t count)
{
    long usual = 0, lead = 0, others = 0;
    for (size_t i = 0; i < count; i++) {
        usual = lead ? usual : origins[i];
        lead += origins[i] == usual ? 1 : -1;
    }
    for (size_t i = 0; i < count; i++)
        others += origins[i] != usual;
    pare_buffer table = { 0 };
    pare_write_u32(&table, VORG_VERSION);
    pare_write_u16(&table, usual);
    pare_write_u16(&table, others);
    for (size_t i = 0; i < count; i++)
        if (origins[i] != usual)
            pare_write_u32(&table, (uint32_t)i << 16 | (uint16_t)origins[i]);
    return pare_face_replace(face, "VORG", &table);
}

pare_status pare_face_keep_vertical_origins(pare_face *face, const pare_shape *shapes, size_t count, bool to_truetype,
                                            pare_error *error)
{
    const pare_table *table = pare_face_find(face, "vmtx");
    size_t metrics = pare_face_u16(face, "vhea", PARE_HHEA_LONG_COUNT);
    if (!table || !pare_face_find(face, "vhea")) {
        pare_face_remove(face, "VORG");
        return PARE_OK;
    }
    if (!metrics || metrics > count || table->size < 2 * (metrics + count))
        return pare_fail(error, PARE_BAD_INPUT, "table 'vmtx' does not match 'vhea' and the glyph count");
    long *origins = calloc(count, sizeof *origins);
    if (!origins)
        return pare_fail_memory(error);
    read_origins(face, shapes, count, !to_truetype, origins);
    pare_face_remove(face, "VORG");
    bool stored = write_bearings(face, shapes, count, to_truetype, origins) &&
                  (to_truetype || write_origins(face, origins, count));
    free(origins);
    return stored ? PARE_OK : pare_fail_memory(error);
}
