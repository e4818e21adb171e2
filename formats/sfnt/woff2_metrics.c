/* WOFF2's transform of the hmtx table, which leaves out the bearings where the glyphs' boxes repeat them. */
#include "sfnt/fields.h"
#include "sfnt/glyf.h"
#include "sfnt/metrics.h"
#include "sfnt/woff2.h"

enum { LEAVES_OUT_ALL_BEARINGS = 3, LONG_METRIC_SIZE = 4, BEARING_SIZE = 2 };

static bool boxes_give_bearings(const pare_face *face, const pare_glyf *glyf)
{
    for (size_t i = 0; i < glyf->count; i++)
        if (pare_metrics_left_bearing(face, i) !=
            (glyf->entries[i].kind == PARE_GLYPH_EMPTY ? 0 : glyf->entries[i].box.x_min))
            return false;
    return true;
}

pare_status pare_woff2_transform_metrics(const pare_face *face, pare_buffer *out)
{
    const pare_table *table = pare_face_find(face, "hmtx");
    size_t advances = pare_face_u16(face, "hhea", PARE_HHEA_LONG_COUNT);
    pare_glyf glyf;
    pare_status status = pare_glyf_open(face, &glyf, NULL);
    bool applies = status == PARE_OK && advances && advances <= glyf.count &&
                   table->size == LONG_METRIC_SIZE * advances + BEARING_SIZE * (glyf.count - advances) &&
                   boxes_give_bearings(face, &glyf);
    pare_glyf_close(&glyf);
    if (!applies)
        return status == PARE_NO_MEMORY ? status : PARE_UNSUPPORTED;
    pare_buffer_append_byte(out, LEAVES_OUT_ALL_BEARINGS);
    for (size_t i = 0; i < advances; i++)
        pare_buffer_append(out, table->bytes + LONG_METRIC_SIZE * i, LONG_METRIC_SIZE - BEARING_SIZE);
    return PARE_OK;
}
