/* An edge of the search: the stretch of a contour between two candidate nodes, which one segment or spline may replace.
 */
#ifndef PARE_ANALYSE_EDGE_H
#define PARE_ANALYSE_EDGE_H

#include "analyse/nodes.h"

/* In the default master, or in one other. */
typedef struct {
    const pare_normalised_contour *contour;
    const pare_node *from, *to;
    double tolerance;
    double arc_error; /* what the tolerance has given up for the input's arcs */
} pare_edge;

static inline size_t pare_edge_masters(const pare_edge *edge)
{
    return edge->contour->family->size;
}

/* `edge` is the default's. */
static inline pare_edge pare_edge_in_master(const pare_edge *edge, size_t master)
{
    return (pare_edge){ edge->contour + master, edge->from + master * PARE_WINDOW_NODES,
                        edge->to + master * PARE_WINDOW_NODES, edge->tolerance, edge->arc_error };
}

static inline pare_run pare_edge_run(const pare_edge *edge)
{
    return (pare_run){ edge->contour->cubics.items, edge->contour->count, edge->from->position, edge->to->position };
}

static inline size_t pare_edge_first_piece(const pare_edge *edge)
{
    return (size_t)(long)edge->from->position;
}

static inline bool pare_edge_in_one_piece(const pare_edge *edge)
{
    return edge->to->position <= (double)(long)edge->from->position + 1;
}

static inline bool pare_edge_must_be_straight(const pare_edge *edge)
{
    return edge->to->straights != edge->from->straights;
}

/* Whether it passes an implied extreme, as only a copy may. */
static inline bool pare_edge_passes_held_join(const pare_edge *edge)
{
    return edge->to->held - edge->from->held > (unsigned)edge->from->is_held;
}

/* The input segment, if the edge stands for exactly one; otherwise NULL. */
static inline const pare_segment *pare_edge_source(const pare_edge *edge)
{
    const pare_normalised_contour *contour = edge->contour;
    if (!edge->from->is_input || !edge->to->is_input)
        return NULL;
    size_t before = pare_sources_before(contour, pare_edge_first_piece(edge));
    if (pare_sources_before(contour, (size_t)(long)edge->to->position) != before + 1)
        return NULL;
    return &contour->sources[pare_source_index(contour, before)];
}

#endif
