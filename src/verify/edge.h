/* Says yes or no to the replacement for one edge, on its numbers as they will be written. */
#ifndef PARE_VERIFY_EDGE_H
#define PARE_VERIFY_EDGE_H

#include "analyse/edge.h"

enum { PARE_MAX_EDGE_SEGMENTS = 32 };

/* The part of an edge that one segment of its replacement stands for. */
typedef struct {
    double end; /* a position on the contour */
    double bound;
} pare_span;

/* Returns a bound on the distance in one master, with what renderers add to arcs, or infinity if that passes the
 * tolerance, or a kept feature or the stroke forbids it. `spans`, if given, receives one for each segment. An arc comes
 * alone. */
double pare_verify_edge(const pare_edge *edge, const pare_segment *segments, size_t count, pare_span *spans);

/* Whether the stroke, if any, allows the bends of a cubic that stands for all or part of the edge. */
bool pare_verify_bends(const pare_edge *edge, const pare_cubic *cubic);

#endif
