/* Quick, sampled tests of whether a line or a cubic can replace an edge. What they pass is still to be quantised and
 * verified. */
#ifndef PARE_MODEL_SCREEN_H
#define PARE_MODEL_SCREEN_H

#include "analyse/edge.h"
#include "model/fit.h"

/* A cubic's handles, as offsets from their own nodes. */
typedef struct {
    pare_point first, second;
} pare_handles;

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

/* Where the handles' lines meet, as a multiple of each. */
pare_point pare_edge_handles_reach(const pare_edge *edge, pare_handles handles);

/* Whether a cubic neither loops nor doubles back. */
bool pare_edge_handles_are_sound(const pare_edge *edge, pare_handles handles);

/* The most ends, in any master, at which a line would leave its cone; or -1 if that is not allowed. */
int pare_edge_line_kinks(const pare_edge *edge);

/* These give the error in tolerances, or any value above 1 that they have met. A line is screened in all masters, and a
 * cubic in one. Its `samples` are taken here if they have no blocks, and its error is a multiple of `limit`. */
double pare_edge_screen_line(const pare_edge *edge);
double pare_edge_screen_cubic(const pare_edge *edge, double limit, pare_fit *samples, pare_handles *handles);

#endif
