/* The kept features that each new curve must honour by itself: extrema and convexity. */
#ifndef PARE_VERIFY_CHARACTER_H
#define PARE_VERIFY_CHARACTER_H

#include "analyse/edge.h"

/* Whether the segments that replace an edge have no bulge, inflection or wild handle that the task forbids and the
 * input lacks, and no handle far outside the contour's box. */
bool pare_verify_character(const pare_edge *edge, const pare_segment *segments, size_t count);

#endif
