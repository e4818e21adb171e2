/* The variation model that font compilers build from the locations of masters. */
#ifndef PARE_GEOMETRY_VARIATION_MODEL_H
#define PARE_GEOMETRY_VARIATION_MODEL_H

#include "geometry/masters.h"

/* How far a master's region may run. fontTools changed from the first to the second, and both are in use. */
typedef enum { PARE_TO_LAST_MASTER, PARE_TO_END_OF_AXIS } pare_region_reach;

/* `locations` has `count` distinct rows of `axes` normalised coordinates, none all zero: the default is left out.
 * Fills `count` regions, and the `count` by `count` mixing matrix, as pare_masters_set_corners() takes them.
 * `count` is at most PARE_MAX_MASTERS. */
void pare_variation_model(const double *locations, size_t count, size_t axes, pare_region_reach reach,
                          pare_tent *regions, double *mixing);

#endif
