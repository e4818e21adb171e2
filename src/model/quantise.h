/* Turns an edge that passed its screen into segments as they will be written: on the grid, inside the cones, and
 * verified. These work in one master. */
#ifndef PARE_MODEL_QUANTISE_H
#define PARE_MODEL_QUANTISE_H

#include "model/screen.h"
#include "model/spline_fit.h"
#include "verify/edge.h"

typedef struct {
    pare_edge edge;
    const pare_segment *previous; /* as it will be written; NULL if there is none yet */
    pare_point origins[2];        /* of the grids for a cubic's handles */
    pare_segment segment;         /* the result */
    double bound;                 /* its distance from the edge's run */
} pare_quantisation;

/* Takes `segment` as the result if it can be verified. */
bool pare_quantise_as(pare_quantisation *job, pare_segment segment);

bool pare_quantise_line(pare_quantisation *job);
bool pare_quantise_arc(pare_quantisation *job);

/* A cubic, or a quadratic where that is shorter, starting from the screen's handles. */
bool pare_quantise_curve(pare_quantisation *job, pare_handles handles);

/* Sets `points`, on grids with these `origins`, and `spans` as pare_verify_edge() does. */
bool pare_quantise_spline(const pare_edge *edge, pare_spline_fit *fit, const pare_point *origins, pare_point *points,
                          pare_span *spans);

#endif
