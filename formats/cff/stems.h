/* What PostScript hints need of an outline, for CFF and Type 1 alike. Hints name coordinates, not points, so they stay
 * true as long as the flat places that lie on those coordinates do. */
#ifndef PARE_CFF_STEMS_H
#define PARE_CFF_STEMS_H

#include "geometry/path.h"

/* Absolute coordinates. For a ghost stem, `to - from` is -20 or -21, as it is stored. */
typedef struct {
    double from, to;
    bool vertical; /* a vstem: its edges are values of x */
} pare_stem;

typedef struct {
    double bottom, top;
} pare_zone;

typedef struct {
    const pare_stem *stems;
    size_t stem_count;
    const pare_zone *zones; /* BlueValues and OtherBlues, widened by BlueFuzz */
    size_t zone_count;
} pare_hints;

/* Pins the nodes at which the outline runs along a stem edge, or turns level inside an alignment zone. */
void pare_hints_pin(const pare_hints *hints, pare_path *path);

/* Where hints change, the node is found again in an edited contour by its position. A contour may pass through that
 * point more than once, so the earlier visits are pinned too, and counted; and so is the contour's start. */
void pare_hints_pin_node(pare_segment *contour, size_t node);

/* The segment of `edited` that starts at that node, or `edited_count`. */
size_t pare_hints_find_node(const pare_segment *contour, size_t node, const pare_segment *edited, size_t edited_count);

#endif
