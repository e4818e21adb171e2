/* The vector work in fitting a quadratic B-spline to samples of a curve.
 *
 * The spline is TrueType's: between its two ends it has only off-curve points, and passes through the midpoint of each
 * pair. Lengths are in tolerances, measured from its start. */
#ifndef PARE_MODEL_SPLINE_FIT_H
#define PARE_MODEL_SPLINE_FIT_H

#include "model/fit.h"

enum { PARE_SPLINE_MAX_POINTS = 32, PARE_SPLINE_MAX_DENSITY = 2, PARE_SPLINE_BAND = 6 };

typedef struct {
    int count;                                                          /* of off-curve points, and so of quadratics */
    int density;                                                        /* blocks of samples for each quadratic */
    float x[PARE_SPLINE_MAX_POINTS + 2], y[PARE_SPLINE_MAX_POINTS + 2]; /* with the ends */

    /* The quadratic k has the points k, k + 1 and k + 2; `first` and `second` weigh the outer two. */
    pare_fit_block blocks[PARE_SPLINE_MAX_POINTS * PARE_SPLINE_MAX_DENSITY];
    pare_lanes weights[PARE_SPLINE_MAX_POINTS * PARE_SPLINE_MAX_DENSITY];
} pare_spline_fit;

/* Normal equations for moves of x and y of each point, the ends too. matrix[i][k] is in row i and column i + k. */
typedef struct {
    float matrix[2 * PARE_SPLINE_MAX_POINTS + 4][PARE_SPLINE_BAND], right[2 * PARE_SPLINE_MAX_POINTS + 4];
    float squares, weight;
} pare_spline_equations;

typedef struct {
    /* Projects the samples, and returns the largest error. With `reweigh`, large errors then gain weight. */
    float (*measure)(pare_spline_fit *fit, bool reweigh);
    void (*gather)(const pare_spline_fit *fit, pare_spline_equations *equations);

    /* Of some moves of one point, each an x and a y, makes the one that leaves the least errors, by the linear model.
     * Returns its index, and the largest error around the point in `*worst`. */
    int (*move)(pare_spline_fit *fit, int point, const float *moves, int count, float *worst);
} pare_spline_kernel;

extern const pare_spline_kernel pare_spline_portable, pare_spline_avx2;

#endif
