#include "sfnt/metrics.h"

#include "base/error.h"
#include "sfnt/fields.h"
#include "sfnt/glyf.h"

enum { MAX_EM = 16384 };

typedef struct {
    const char *header, *metrics;
    bool vertical;
} direction;

static const direction HORIZONTAL = { "hhea", "hmtx", false }, VERTICAL = { "vhea", "vmtx", true };

/* Glyphs after the first `long_count` have a bearing alone, and the advance of the last of those. */
static size_t bearing_offset(size_t long_count, size_t glyph)
{
    return glyph < long_count ? 4 * glyph + 2 : 2 * long_count + 2 * glyph;
}

static pare_status check_size(const pare_face *face, const char *tag, size_t least, pare_error *error)
{
    if (pare_face_reader(face, tag, least).failed)
        return pare_fail(error, PARE_BAD_INPUT, "table '%s' is missing or cut short", tag);
    return PARE_OK;
}

static pare_status check_direction(const pare_face *face, direction way, pare_error *error)
{
    size_t long_count = pare_face_u16(face, way.header, PARE_HHEA_LONG_COUNT);
    size_t glyphs = pare_face_u16(face, "maxp", PARE_MAXP_GLYPHS);
    if (!long_count)
        return pare_fail(error, PARE_BAD_INPUT, "table '%s' is missing, cut short or counts no metrics", way.header);
    return check_size(face, way.metrics, bearing_offset(long_count, glyphs - 1) + 2, error);
}

static bool has_vertical_metrics(const pare_face *face)
{
    return pare_face_find(face, "vhea") && pare_face_find(face, "vmtx");
}

pare_status pare_metrics_check(const pare_face *face, pare_error *error)
{
    pare_status status = check_size(face, "head", PARE_HEAD_SIZE, error);
    if (status != PARE_OK)
        return status;
    unsigned em = pare_face_u16(face, "head", PARE_HEAD_EM);
    if (!em || em > MAX_EM)
        return pare_fail(error, PARE_BAD_INPUT, "table 'head' gives an em of %u units, not 1 to %d", em, MAX_EM);
    if (!pare_face_u16(face, "maxp", PARE_MAXP_GLYPHS))
        return pare_fail(error, PARE_BAD_INPUT, "table 'maxp' is missing, cut short or counts no glyphs");
    status = check_direction(face, HORIZONTAL, error);
    return status == PARE_OK && has_vertical_metrics(face) ? check_direction(face, VERTICAL, error) : status;
}

int pare_metrics_left_bearing(const pare_face *face, size_t glyph)
{
    return (int16_t)pare_face_u16(face, "hmtx",
                                  bearing_offset(pare_face_u16(face, "hhea", PARE_HHEA_LONG_COUNT), glyph));
}

static long word(double value)
{
    return (long)pare_clamp(value, INT16_MIN, INT16_MAX);
}

static bool update_direction(pare_face *face, direction way, const pare_box_change *changes, size_t count)
{
    size_t long_count = pare_face_u16(face, way.header, PARE_HHEA_LONG_COUNT);
    unsigned char *header = pare_face_edit(face, way.header, PARE_HHEA_SIZE);
    unsigned char *metrics = pare_face_edit(face, way.metrics, bearing_offset(long_count, count - 1) + 2);
    if (!header || !metrics)
        return false;
    double least_before = INFINITY, least_after = INFINITY, most_extent = -INFINITY, advance = 0;
    pare_reader reader = pare_face_reader(face, way.metrics, 0);
    for (size_t i = 0; i < count; i++) {
        pare_glyph_box old = changes[i].before, box = changes[i].after;
        advance = i < long_count ? pare_read_u16(&reader) : advance;
        long bearing = word(pare_read_i16(&reader) + (way.vertical ? old.y_max - box.y_max : box.x_min - old.x_min));
        pare_set_u16(metrics + bearing_offset(long_count, i), bearing);
        if (!box.drawn)
            continue;
        double extent = (double)bearing + (way.vertical ? box.y_max - box.y_min : box.x_max - box.x_min);
        least_before = pare_min(least_before, (double)bearing);
        least_after = pare_min(least_after, advance - extent);
        most_extent = pare_max(most_extent, extent);
    }
    double extremes[] = { least_before, least_after, most_extent };
    for (size_t i = 0; i < PARE_COUNT(extremes); i++)
        pare_set_u16(header + PARE_HHEA_EXTREMES + 2 * i, isfinite(extremes[i]) ? word(extremes[i]) : 0);
    return true;
}

bool pare_metrics_update(pare_face *face, const pare_box_change *changes, size_t count)
{
    pare_box all = pare_box_empty();
    for (size_t i = 0; i < count; i++) {
        pare_glyph_box box = changes[i].after;
        if (box.drawn)
            all = pare_box_union(all, (pare_box){ { box.x_min, box.y_min }, { box.x_max, box.y_max } });
    }
    unsigned char *head = pare_face_edit(face, "head", PARE_HEAD_SIZE);
    double sides[] = { all.low.x, all.low.y, all.high.x, all.high.y };
    for (size_t i = 0; head && i < PARE_COUNT(sides); i++)
        pare_set_u16(head + PARE_HEAD_BOX + 2 * i, isfinite(sides[i]) ? word(sides[i]) : 0);
    return head && update_direction(face, HORIZONTAL, changes, count) &&
           (!has_vertical_metrics(face) || update_direction(face, VERTICAL, changes, count));
}

static pare_glyph_box box_of_path(const pare_path *path, pare_matrix placement)
{
    if (!path->segments.count)
        return (pare_glyph_box){ 0 };
    const double noise = 1e-6;
    pare_box own = pare_path_box(path), box = pare_box_empty();
    pare_point corners[] = { own.low, own.high, { own.low.x, own.high.y }, { own.high.x, own.low.y } };
    for (size_t i = 0; i < PARE_COUNT(corners); i++)
        box = pare_box_with(box, pare_matrix_apply(placement, corners[i]));
    return (pare_glyph_box){ (int)word(floor(box.low.x + noise)), (int)word(floor(box.low.y + noise)),
                             (int)word(ceil(box.high.x - noise)), (int)word(ceil(box.high.y - noise)), true };
}

bool pare_metrics_update_from_shapes(pare_face *face, const pare_shape *shapes, size_t count)
{
    pare_box_change *changes = calloc(count + 1, sizeof *changes);
    for (size_t i = 0; changes && i < count; i++) {
        pare_box_change *change = &changes[i];
        change->before = box_of_path(&shapes[i].path, shapes[i].placement);
        change->after = shapes[i].changed ? box_of_path(&shapes[i].result.path, shapes[i].placement) : change->before;

        /* A bearing that was rounded the other way would carry its error along. */
        int bearing = pare_metrics_left_bearing(face, i);
        if (change->after.x_min != change->before.x_min && abs(bearing - change->before.x_min) == 1)
            change->before.x_min = bearing;
    }
    bool done = changes && pare_metrics_update(face, changes, count);
    free(changes);
    return done;
}

pare_status pare_face_set_metrics(pare_face *face, const pare_shape *shapes, size_t count, pare_error *error)
{
    pare_glyf glyf = { 0 };
    pare_status status = pare_metrics_check(face, error);
    if (status == PARE_OK && count != pare_face_u16(face, "maxp", PARE_MAXP_GLYPHS))
        status = pare_fail(error, PARE_BAD_INPUT, "table 'maxp' does not count the font's %zu glyphs", count);
    if (status == PARE_OK && pare_face_find(face, "glyf"))
        status = pare_glyf_open(face, &glyf, error);
    pare_box_change *changes = status == PARE_OK ? calloc(count + 1, sizeof *changes) : NULL;
    for (size_t i = 0; changes && i < count; i++) {
        changes[i].before = changes[i].after =
            glyf.entries ? glyf.entries[i].box : box_of_path(pare_shape_outline(&shapes[i]), pare_matrix_identity());
        changes[i].before.x_min = pare_metrics_left_bearing(face, i);
    }
    if (status == PARE_OK && !(changes && pare_metrics_update(face, changes, count)))
        status = pare_fail_memory(error);
    free(changes);
    pare_glyf_close(&glyf);
    return status;
}
