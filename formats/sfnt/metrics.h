/* The bearings and extremes that follow from the glyphs' boxes. */
#ifndef PARE_SFNT_METRICS_H
#define PARE_SFNT_METRICS_H

#include "sfnt/glyph.h"

typedef struct {
    pare_glyph_box before, after;
} pare_box_change;

/* Checks head, maxp and the metrics tables. The other functions need a face that has passed. */
pare_status pare_metrics_check(const pare_face *face, pare_error *error);

int pare_metrics_left_bearing(const pare_face *face, size_t glyph);

/* Moves each bearing with its glyph's box, so that the glyph is drawn where it was, and refreshes the extremes in head,
 * hhea and vhea. There is one change for each glyph. False when memory runs out. */
bool pare_metrics_update(pare_face *face, const pare_box_change *changes, size_t count);

/* The same for a face with CFF outlines, from the shapes' paths and results. */
bool pare_metrics_update_from_shapes(pare_face *face, const pare_shape *shapes, size_t count);

#endif
