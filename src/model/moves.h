/* Ranks pairs of moves of a fitted cubic's two handles, by the fit's linear model. */
#ifndef PARE_MODEL_MOVES_H
#define PARE_MODEL_MOVES_H

#include "model/fit.h"

enum { PARE_MAX_MOVES = 3 * PARE_LANES };

/* Of one handle, in tolerances. */
typedef struct {
    float x[PARE_MAX_MOVES], y[PARE_MAX_MOVES], costs[PARE_MAX_MOVES];
    int count;
} pare_moves;

typedef struct {
    int first, second;
    float error; /* the largest, as estimated; infinite if there is no pair */
} pare_move_pair;

/* The cheapest pair whose error is within `limit`. The error itself counts a little, to choose among equals. */
typedef pare_move_pair pare_moves_function(const pare_fit *fit, const pare_moves *first, const pare_moves *second,
                                           float limit);
pare_moves_function pare_cheapest_moves_portable, pare_cheapest_moves_avx2;

#endif
