/* Undoes the split of a cubic: the operator N1 of Cao and Zhang. */
#ifndef PARE_GEOMETRY_SPLIT_H
#define PARE_GEOMETRY_SPLIT_H

#include "geometry/cubic.h"

/* Builds the one cubic that the two could be parts of, and returns a bound on its distance from them: zero for an
 * exact split, and infinite where there is no candidate. */
double pare_merge_split(const pare_cubic *first, const pare_cubic *second, pare_cubic *merged);

#endif
