/* What lines and arcs must keep of a static contour: the nodes that cut it into sections, and its straight edges. */
#ifndef PARE_PLAN_SECTIONS_H
#define PARE_PLAN_SECTIONS_H

#include "analyse/nodes.h"

/* Detects the features of a contour that has pieces. */
void pare_detect_sections(pare_normalised_contour *contour);

/* Whether a join or an end stays a node. */
bool pare_ends_section(const pare_normalised_contour *contour, size_t index);

/* The next such join after `first`, or `limit`. */
size_t pare_section_end(const pare_normalised_contour *contour, size_t first, size_t limit);

/* It stays exactly where it is, unless the user has chosen a grid. A smooth one allows a single direction. */
pare_node pare_section_node(const pare_normalised_contour *contour, size_t index);

/* From the join `first` to the join `end`. The line from `from` to `to` is proved to stand for it. */
typedef struct {
    size_t first, end;
    pare_point from, to;
} pare_straight_edge;

/* Finds the next one from the join `index` on, before the join `limit`. */
bool pare_find_edge(const pare_normalised_contour *contour, size_t index, size_t limit, pare_straight_edge *edge);

/* Lets an edge run all the way to the nodes of its section, if little else lies between. */
void pare_edge_take_in_stubs(const pare_normalised_contour *contour, const pare_node *from, const pare_node *to,
                             pare_straight_edge *edge);

/* The position halfway along an edge. Its fraction is short, so that it stays exact in a second pass. */
double pare_edge_middle(const pare_normalised_contour *contour, const pare_straight_edge *edge);

#endif
