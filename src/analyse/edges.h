/* Tells straight edges from the chords of a curve. */
#ifndef PARE_ANALYSE_EDGES_H
#define PARE_ANALYSE_EDGES_H

#include "analyse/contour.h"

/* The corners and the vertices on curves must be marked. */
void pare_find_straight_edges(pare_normalised_contour *contour);

#endif
