/* The node-reduction operators of Cao Feng and Zhang Ke-jun, "Three Kinds of Node-reduce Operator on 3rd Order
 * Bézier Curve", Journal of Software, 1999. The public entry points are in pare.h.
 *
 * N2 as published extends the first cubic, which moves the end point and magnifies noise. Here it is a fit with both
 * ends pinned. N3 as published has no error bound, so its result is always measured. */
#ifndef PARE_MODEL_MERGE_H
#define PARE_MODEL_MERGE_H

#include "geometry/cubic.h"

/* Cubics that are taken as consecutive parts of one: part i lies between the parameters cuts[i] and cuts[i + 1]. */
typedef struct {
    const pare_cubic *parts;
    double *cuts;
    size_t count;
} pare_parts;

/* N2. The cuts of all parts but the last run from 0 to 1. Searches for the last cut, rescales the others to suit, and
 * fits one cubic to every part's control points by least squares. With `tangents`, its handles follow those two
 * directions of travel. Returns a bound on the distance. */
double pare_merge_fitted(pare_parts parts, const pare_point *tangents, pare_cubic *merged);

enum { PARE_CURVATURE_UNDETERMINED = -1 };

/* N3. The cubics that start like `first` and end like `last`, in position, tangent and curvature. Returns their
 * number, or PARE_CURVATURE_UNDETERMINED where a handle has no length or the equations leave one free. */
int pare_merge_curvature_roots(const pare_cubic *first, const pare_cubic *last, pare_cubic solutions[4]);

#endif
