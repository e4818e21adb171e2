/* An edge of the search: the stretch of a contour between two candidate nodes, which one segment may replace.
 * The screens here are quick and sampled. What they pass is still to be rounded and proved. */
#ifndef PARE_MODEL_SCREEN_H
#define PARE_MODEL_SCREEN_H

#include "analyse/nodes.h"
#include "model/fit.h"

typedef struct {
    const pare_normalised_contour *contour;
    const pare_node *from, *to;
    double tolerance;
} pare_edge;

/* A cubic's handles, as offsets from their own nodes. */
typedef struct {
    pare_point first, second;
} pare_handles;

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

/* The input segment, if the edge stands for exactly one; otherwise NULL. */
const pare_segment *pare_edge_source(const pare_edge *edge);

/* Fills `fit` with samples, the cones and a first guess at the handles. */
void pare_edge_sample(const pare_edge *edge, int blocks, pare_fit *fit);

/* The samples alone. */
typedef void pare_sampling_function(const pare_edge *edge, int blocks, pare_fit *fit);
pare_sampling_function pare_edge_take_samples_portable, pare_edge_take_samples_avx2;

/* The blocks of samples that a screen needs. */
int pare_edge_blocks(const pare_edge *edge);

void pare_edge_set_handles(const pare_edge *edge, pare_handles handles, pare_fit *fit);
pare_handles pare_edge_get_handles(const pare_edge *edge, const pare_fit *fit);

/* Of the piece that holds the whole edge. */
pare_handles pare_edge_own_handles(const pare_edge *edge);

/* Whether a cubic neither loops nor doubles back. */
bool pare_edge_handles_are_sound(const pare_edge *edge, pare_handles handles);

/* Whether the stroke, if any, allows the bends of a cubic that stands for all or part of the edge. */
bool pare_edge_allows_bends(const pare_edge *edge, const pare_cubic *cubic);

/* The number of ends at which a line would leave its cone, or -1 if that is not allowed. */
int pare_edge_line_kinks(const pare_edge *edge);

/* These give the error in tolerances, or any value above 1 that they have met. */
double pare_edge_screen_line(const pare_edge *edge);
double pare_edge_screen_curve(const pare_edge *edge, pare_fit *fit, pare_handles *handles);

#endif
