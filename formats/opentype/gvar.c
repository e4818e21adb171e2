#include "opentype/gvar.h"

#include <string.h>

#include "base/error.h"
#include "sfnt/fields.h"
#include "sfnt/glyf.h"

enum { HEADER_SIZE = 20, LONG_OFFSETS = 1 };
enum { FVAR_AXES = 8, FVAR_AXIS_SIZE = 20, BEARING_MAPS = 12, BEARING_MAPS_SIZE = 8 };

static const char *const METRICS_VARIATIONS[] = { "HVAR", "VVAR" };

static size_t offset_of(const pare_gvar *gvar, size_t glyph)
{
    pare_reader reader =
        pare_reader_at(gvar->bytes, gvar->size, HEADER_SIZE + glyph * (gvar->has_long_offsets ? 4 : 2));
    return gvar->has_long_offsets ? pare_read_u32(&reader) : 2 * (size_t)pare_read_u16(&reader);
}

static bool has_sound_offsets(const pare_gvar *gvar)
{
    if (HEADER_SIZE + (gvar->glyphs + 1) * (gvar->has_long_offsets ? 4 : 2) > gvar->size ||
        gvar->data_start > gvar->size)
        return false;
    for (size_t i = 0; i < gvar->glyphs; i++)
        if (offset_of(gvar, i) > offset_of(gvar, i + 1))
            return false;
    return offset_of(gvar, gvar->glyphs) <= gvar->size - gvar->data_start;
}

static pare_status check_axes(const pare_face *face, size_t axes, pare_error *error)
{
    size_t listed = pare_face_u16(face, "fvar", FVAR_AXES), first = pare_face_u16(face, "fvar", 4);
    if (!listed || pare_face_reader(face, "fvar", first + listed * FVAR_AXIS_SIZE).failed)
        return pare_fail(error, PARE_BAD_INPUT, "table 'fvar' is missing, cut short or counts no axes");
    if (axes != listed)
        return pare_fail(error, PARE_BAD_INPUT, "tables 'gvar' and 'fvar' count different numbers of axes");
    return axes > PARE_MAX_AXES ? pare_fail(error, PARE_TOO_LARGE, "table 'fvar' has more than %d axes", PARE_MAX_AXES)
                                : PARE_OK;
}

pare_status pare_gvar_open(const pare_face *face, pare_gvar *gvar, pare_error *error)
{
    *gvar = (pare_gvar){ 0 };
    if (!pare_face_find(face, "gvar"))
        return PARE_OK;
    pare_reader reader = pare_face_reader(face, "gvar", 0);
    pare_gvar table = { .bytes = reader.bytes, .size = reader.size };
    uint32_t version = pare_read_u32(&reader);
    table.axes = pare_read_u16(&reader);
    table.shared_count = pare_read_u16(&reader);
    pare_reader peaks = pare_face_reader(face, "gvar", pare_read_u32(&reader));
    table.shared_peaks = pare_read_bytes(&peaks, 2 * table.axes * table.shared_count);
    table.glyphs = pare_read_u16(&reader);
    table.has_long_offsets = pare_read_u16(&reader) & LONG_OFFSETS;
    table.data_start = pare_read_u32(&reader);
    if (reader.failed || version != 0x00010000 || (table.shared_count && peaks.failed) || !has_sound_offsets(&table))
        return pare_fail(error, PARE_BAD_INPUT, "table 'gvar' is cut short or corrupt");
    if (table.glyphs != pare_face_u16(face, "maxp", PARE_MAXP_GLYPHS))
        return pare_fail(error, PARE_BAD_INPUT, "tables 'gvar' and 'maxp' count different numbers of glyphs");
    pare_status status = check_axes(face, table.axes, error);
    if (status == PARE_OK)
        *gvar = table;
    return status;
}

pare_reader pare_gvar_data(const pare_gvar *gvar, size_t glyph)
{
    if (glyph >= gvar->glyphs)
        return (pare_reader){ 0 };
    size_t start = offset_of(gvar, glyph);
    return pare_reader_at(gvar->bytes + gvar->data_start + start, offset_of(gvar, glyph + 1) - start, 0);
}

bool pare_gvar_install(const pare_gvar *old, const pare_buffer *data, const size_t *ends, pare_face *face)
{
    size_t padded_size = 0;
    for (size_t i = 0, start = 0; i < old->glyphs; start = ends[i++])
        padded_size += (ends[i] - start + 1) / 2 * 2;
    bool is_long = padded_size > PARE_GLYF_MAX_SHORT_OFFSET;
    size_t peaks_start = HEADER_SIZE + (old->glyphs + 1) * (is_long ? 4 : 2);
    size_t peaks_size = 2 * old->axes * old->shared_count;
    pare_buffer table = { .failed = data->failed };
    pare_buffer_append(&table, old->bytes, 8); /* the version, and the counts of axes and shared peaks */
    pare_write_u32(&table, (uint32_t)peaks_start);
    pare_write_u16(&table, (long)old->glyphs);
    pare_write_u16(&table, is_long ? LONG_OFFSETS : 0);
    pare_write_u32(&table, (uint32_t)(peaks_start + peaks_size));
    for (size_t i = 0, start = 0, words = 0; i <= old->glyphs; i++) {
        size_t end = i ? ends[i - 1] : 0;
        words += (end - start + 1) / 2;
        start = end;
        if (is_long)
            pare_write_u32(&table, (uint32_t)end);
        else
            pare_write_u16(&table, (long)words);
    }
    if (peaks_size)
        pare_buffer_append(&table, old->shared_peaks, peaks_size);
    for (size_t i = 0, start = 0; i < old->glyphs && !table.failed; start = ends[i++]) {
        if (ends[i] > start)
            pare_buffer_append(&table, data->bytes + start, ends[i] - start);
        pare_write_padding(&table, 0, is_long ? 1 : 2);
    }
    return pare_face_replace(face, "gvar", &table);
}

static bool has_bearing_maps(const pare_face *face, const char *tag)
{
    pare_reader reader = pare_face_reader(face, tag, BEARING_MAPS);
    uint32_t leading = pare_read_u32(&reader), trailing = pare_read_u32(&reader);
    return !reader.failed && (leading || trailing);
}

bool pare_face_has_bearing_maps(const pare_face *face)
{
    return has_bearing_maps(face, METRICS_VARIATIONS[0]) || has_bearing_maps(face, METRICS_VARIATIONS[1]);
}

bool pare_face_remove_bearing_maps(pare_face *face)
{
    for (size_t i = 0; i < PARE_COUNT(METRICS_VARIATIONS); i++) {
        if (!has_bearing_maps(face, METRICS_VARIATIONS[i]))
            continue;
        unsigned char *table = pare_face_edit(face, METRICS_VARIATIONS[i], BEARING_MAPS + BEARING_MAPS_SIZE);
        if (!table)
            return false;
        memset(table + BEARING_MAPS, 0, BEARING_MAPS_SIZE);
    }
    return true;
}
