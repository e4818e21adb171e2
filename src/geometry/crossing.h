/* Whether two curves cross or come near, by halving them until they are flat. */
#ifndef PARE_GEOMETRY_CROSSING_H
#define PARE_GEOMETRY_CROSSING_H

#include "geometry/cubic.h"

typedef struct {
    double flatness;        /* parts that bulge less count as their chords */
    double gap;             /* chords this near count as crossing; with 0, a shared end point does not */
    long steps_left;        /* once these run out, the answer is no */
    const pare_box *window; /* if given, only a crossing inside it counts */
    double steepest;        /* if above zero, only a crossing whose sine is smaller counts */
    pare_point place;       /* of the crossing that was found */
} pare_crossing_test;

bool pare_cubics_cross(const pare_cubic *a, const pare_cubic *b, pare_crossing_test *test);

/* The same for `b` that starts where `a` ends. Near that join they count only if it is a thin tip. */
bool pare_cubics_close_in(const pare_cubic *a, const pare_cubic *b, pare_crossing_test *test);

#endif
