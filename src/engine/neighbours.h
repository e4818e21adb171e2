/* Filled shapes that lie side by side must not come to cross. They are inspected in pairs, as they are drawn. */
#ifndef PARE_ENGINE_NEIGHBOURS_H
#define PARE_ENGINE_NEIGHBOURS_H

#include "engine/borders.h"

/* Sets `has_neighbours` of the outlines that are regions. These return false when memory runs out. */
bool pare_neighbours_find(pare_outline *outlines, const bool *is_region, size_t count, double tolerance);

/* Leaves demands on the shapes at fault. `tolerance` is in drawn coordinates. */
bool pare_neighbours_inspect(const pare_duplicates *duplicates, pare_shape_state *shapes, double tolerance);

#endif
