/* The tables of Apple Advanced Typography and Graphite that address points. Their numbers are never changed. */
#include "sfnt/references.h"

enum { FORMAT_FIELD = 4, LAST_GLYPH = 0xffff };

typedef struct {
    pare_shape *shapes;
    size_t count;
    bool any;
} holder;

static void hold(holder *glyphs, size_t first, size_t last)
{
    glyphs->any = true;
    for (size_t i = first; i <= last && i < glyphs->count; i++)
        glyphs->shapes[i].skip_reason = PARE_POINT_NUMBERS "an AAT or Graphite table may address its points";
}

/* False if they do not ascend. The last unit may be an end mark, for the glyph 0xFFFF. */
static bool hold_sorted_units(holder *glyphs, pare_reader *lookup, bool has_ranges)
{
    enum { SEARCH_FIELDS = 6 };
    size_t unit_size = pare_read_u16(lookup), units = pare_read_u16(lookup);
    pare_read_bytes(lookup, SEARCH_FIELDS);
    for (size_t i = 0, least = 0; i < units; i++) {
        pare_reader unit = pare_reader_at(pare_read_bytes(lookup, unit_size), unit_size, 0);
        size_t last = pare_read_u16(&unit), first = has_ranges ? pare_read_u16(&unit) : last;
        if (unit.failed || first < least || last < first)
            return false;
        hold(glyphs, first, last);
        least = last + 1;
    }
    return true;
}

/* Holds the glyphs that a lookup table has values for: all of them in format 0, and if it cannot be read. */
static void hold_looked_up(holder *glyphs, pare_reader lookup)
{
    enum { SEGMENTS = 2, SEGMENT_ARRAYS = 4, SINGLES = 6, TRIMMED = 8, WIDE_TRIMMED = 10 };
    unsigned format = pare_read_u16(&lookup);
    bool is_known = false;
    if (format == SEGMENTS || format == SEGMENT_ARRAYS || format == SINGLES) {
        is_known = hold_sorted_units(glyphs, &lookup, format != SINGLES);
    } else if (format == TRIMMED || format == WIDE_TRIMMED) {
        pare_read_bytes(&lookup, format == WIDE_TRIMMED ? 2 : 0);
        size_t first = pare_read_u16(&lookup), count = pare_read_u16(&lookup);
        if (count)
            hold(glyphs, first, first + count - 1);
        is_known = true;
    }
    if (!is_known || lookup.failed)
        hold(glyphs, 0, LAST_GLYPH);
}

/* The other actions of an attaching subtable take coordinates, from 'ankr' or from the subtable. */
static bool kerns_by_points(const pare_face *face)
{
    enum { SUBTABLE_HEADER = 12, STATE_HEADER = 16, ATTACHING_FORMAT = 4, ACTION_SHIFT = 30, POINT_ACTION = 0 };
    pare_reader reader = pare_face_reader(face, "kerx", 4);
    for (uint32_t left = pare_read_u32(&reader); left && !reader.failed; left--) {
        pare_reader flags = pare_face_reader(face, "kerx", reader.at + SUBTABLE_HEADER + STATE_HEADER);
        uint32_t length = pare_read_u32(&reader), format = pare_read_u32(&reader) & 0xff;
        if (length < SUBTABLE_HEADER ||
            (format == ATTACHING_FORMAT && pare_read_u32(&flags) >> ACTION_SHIFT == POINT_ACTION))
            return true;
        pare_read_bytes(&reader, length - 8);
    }
    return false;
}

bool pare_references_hold_foreign(const pare_face *face, pare_shape *shapes, size_t count)
{
    enum { BY_POINTS = 1, LOOKUP_FIELD = 6, BSLN_BY_POINTS = 2, BSLN_GLYPH = 8, FMTX_GLYPH = 4 };
    static const char *const by_lookup[] = { "lcar", "opbd" };
    holder glyphs = { shapes, count, false };
    if (pare_face_find(face, "Silf") || pare_face_find(face, "acnt") || kerns_by_points(face))
        hold(&glyphs, 0, LAST_GLYPH);
    for (size_t i = 0; i < PARE_COUNT(by_lookup); i++)
        if (pare_face_u16(face, by_lookup[i], FORMAT_FIELD) == BY_POINTS)
            hold_looked_up(&glyphs, pare_face_reader(face, by_lookup[i], LOOKUP_FIELD));
    size_t glyph = pare_face_u16(face, "bsln", BSLN_GLYPH);
    if (pare_face_u16(face, "bsln", FORMAT_FIELD) >= BSLN_BY_POINTS)
        hold(&glyphs, glyph, glyph);
    pare_reader metrics = pare_face_reader(face, "fmtx", FMTX_GLYPH);
    glyph = pare_read_u32(&metrics);
    if (!metrics.failed)
        hold(&glyphs, glyph, glyph);
    return glyphs.any;
}
