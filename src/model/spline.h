/* Replaces an edge by a quadratic B-spline with a given number of off-curve points: least squares on the normal
 * distance, Lawson's reweighting, a search on the grid, and the proof. */
#ifndef PARE_MODEL_SPLINE_H
#define PARE_MODEL_SPLINE_H

#include "model/screen.h"
#include "model/spline_fit.h"

/* Returns the error of the fit before rounding, in tolerances; above 1 it may be only an estimate. */
double pare_spline_fit_edge(const pare_edge *edge, int count, pare_spline_fit *fit);

/* Puts a fit on the grid. Returns the proved bound, or infinity. */
double pare_quantise_spline(const pare_edge *edge, pare_spline_fit *fit, pare_point points[PARE_SPLINE_MAX_POINTS]);

static inline pare_segment pare_spline_segment(pare_point from, const pare_point *points, size_t count, pare_point to,
                                               size_t index)
{
    pare_point before = index ? pare_scale(pare_add(points[index - 1], points[index]), 0.5) : from;
    pare_point after = index + 1 < count ? pare_scale(pare_add(points[index], points[index + 1]), 0.5) : to;
    return pare_segment_quadratic(before, points[index], after);
}

#endif
