/* The candidate nodes of a tidy plan, which stand on its landmarks. */
#ifndef PARE_ANALYSE_TIDY_NODES_H
#define PARE_ANALYSE_TIDY_NODES_H

#include "analyse/landmarks.h"
#include "analyse/nodes.h"

/* Finds the landmarks of analysed masters, and lets those point to them. There is no fit if it has none. */
pare_outcome pare_tidy_open(pare_normalised_contour *masters, pare_landmarks *landmarks);

/* The first mark at or after a position. */
size_t pare_tidy_mark_at(const pare_landmarks *landmarks, double position);

/* Changes a node, and its counterparts, that was placed on the contour at a mark. */
void pare_tidy_node(const pare_normalised_contour *masters, size_t mark, pare_node *node);

/* Asks less of the marks from one position to another. Returns false if that has been done. */
bool pare_tidy_relax(pare_landmarks *landmarks, double from, double to);

#endif
