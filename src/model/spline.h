/* Replaces an edge by a quadratic B-spline with a given number of off-curve points: least squares on the normal
 * distance, Lawson's reweighting, a search on the grid, and the proof. */
#ifndef PARE_MODEL_SPLINE_H
#define PARE_MODEL_SPLINE_H

#include "model/spline_fit.h"
#include "verify/design_space.h"

/* The error of a fit that is near enough, but fails for its tangents, its rounding or its proof. */
static const double PARE_NEAR_MISS = 1.1;

/* Returns the error before rounding, in tolerances. If it is at most 1 the spline is verified: `handles` then has
 * `count` for each master, and `spans` one for each quadratic. Above 1 it may be only an estimate. */
double pare_fit_spline(pare_proof_memory *memory, const pare_edge *edge, size_t count, pare_point *handles,
                       pare_span *spans);

/* Samples each quadratic's stretch of the edge, between the weighted lengths in `joins`. */
typedef void pare_spline_sampler(const pare_edge *edge, const double *joins, pare_spline_fit *fit);
pare_spline_sampler pare_spline_take_samples_portable, pare_spline_take_samples_avx2;

#endif
