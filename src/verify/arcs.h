/* The bound for one line or circular arc that stands for a stretch of a contour, as it will be written. */
#ifndef PARE_VERIFY_ARCS_H
#define PARE_VERIFY_ARCS_H

#include "analyse/contour.h"

/* Whether arcs are written by their radius, read in single precision and drawn as cubics, as in SVG. A cutter follows
 * the arc itself. */
static inline bool pare_arcs_are_rendered(const pare_task *task)
{
    return task->storage.relative;
}

/* Returns a bound on the distance from the input between two positions, or infinity if that passes the tolerance or the
 * stroke forbids the bend. */
double pare_verify_arc(const pare_normalised_contour *contour, double from, double to, const pare_segment *segment);

#endif
