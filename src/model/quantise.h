/* Turns an edge that passed its screen into a segment as it will be written: on the grid, inside the cones, and proved
 * to lie within the tolerance. */
#ifndef PARE_MODEL_QUANTISE_H
#define PARE_MODEL_QUANTISE_H

#include "model/screen.h"

typedef struct {
    pare_edge edge;
    const pare_segment *previous; /* as it will be written; NULL if there is none yet */
    pare_segment segment;         /* the result */
    double bound;                 /* its distance from the edge's run */
} pare_quantisation;

/* Takes `segment` as the result if it can be proved. */
bool pare_quantise_as(pare_quantisation *job, pare_segment segment);

bool pare_quantise_line(pare_quantisation *job);
bool pare_quantise_arc(pare_quantisation *job);

/* A cubic, or a quadratic where that is shorter, starting from the screen's handles. */
bool pare_quantise_curve(pare_quantisation *job, pare_handles handles);

#endif
