/* Fits one cubic, with given ends, to samples of a curve.
 *
 * Gauss-Newton steps on the normal distance, with Lawson's reweighting toward the smallest largest error. The result is
 * sampled and in single precision, so it only proposes: the proof decides. Lengths are in tolerances, measured from the
 * cubic's start. */
#ifndef PARE_MODEL_FIT_H
#define PARE_MODEL_FIT_H

#include "base/lanes.h"

enum { PARE_FIT_MAX_BLOCKS = 8 };

/* A handle, as an offset from its own node. */
typedef struct {
    float axis_x, axis_y; /* a unit vector that points into the curve */
    float along, aside;   /* along the axis, and to its left */
    float slope;          /* the most that aside / along may be */
    bool fixed;
} pare_fit_handle;

typedef struct {
    pare_lanes x, y, t; /* the samples, and their parameters on the cubic */

    /* At the handles last measured: moving them by d0 and d1 takes (first d0 + second d1) . normal from the error. */
    pare_lanes error, normal_x, normal_y, first, second;
} pare_fit_block;

typedef struct {
    pare_fit_block blocks[PARE_FIT_MAX_BLOCKS];
    int block_count;
    float end_x, end_y;
    float length; /* of the sampled curve */
    pare_fit_handle handles[2];
} pare_fit;

typedef struct {
    int steps;      /* 0 only measures */
    float goal;     /* stop once the error is this small */
    float hopeless; /* stop once it cannot get below this */
} pare_iteration_budget;

/* Improves the handles and returns their largest error. */
typedef float pare_fit_function(pare_fit *fit, pare_iteration_budget budget);
pare_fit_function pare_fit_cubic_portable, pare_fit_cubic_avx2;

#endif
