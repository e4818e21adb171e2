/* An outline that varies: a default and its masters, with the places in design space that bound an error.
 *
 * At any location the outline is `default + sum of weight[k] * (master[k] - default)`. If two such outlines are paired
 * by one map between their parameters, their distance is convex in the weights. So it is enough to bound it at some
 * rows of weights whose convex hull holds all the others: the corners. */
#ifndef PARE_GEOMETRY_MASTERS_H
#define PARE_GEOMETRY_MASTERS_H

#include <stdint.h>

#include "geometry/path.h"

enum { PARE_MAX_MASTERS = 255, PARE_MAX_CORNERS = 512, PARE_FEW_CORNERS = 32 };

/* Zeroed, the outline does not vary. It owns its arrays. */
typedef struct {
    size_t count;     /* besides the default */
    pare_path *paths; /* with the default's contours and kinds of segment; only the default's flags count */

    PARE_ARRAY(double) corners; /* rows of `count` weights */
    bool is_box;                /* there were too many: two rows hold each weight's least and greatest value */

    /* Set with the corners, where they are known; NULL otherwise. */
    uint32_t *neighbours; /* for each of `linked` corners, a bit for each other that shares a cell with it */
    size_t linked;
    double *peaks; /* `count` rows, if the masters are corrections: the weights of those before, at its peak */

    /* Set with the default's result. */
    pare_path *results;
    PARE_ARRAY(double) slack; /* for each segment of the result: how much farther it may move at any location */
} pare_masters;

/* One axis of a variation region, in normalised coordinates. A peak of zero means that the axis does not count. */
typedef struct {
    double start, peak, end;
} pare_tent;

/* The scalar of OpenType's variation model, for a region and a location of `axes` values each. */
double pare_region_scalar(const pare_tent *region, const double *location, size_t axes);

/* Makes room for `count` empty paths, up to PARE_MAX_MASTERS. These return false when memory runs out. */
bool pare_masters_init(pare_masters *masters, size_t count);

/* Sets the corners from `count` regions of `axes` tents each. If `mixing` is NULL, the weight of master k is the scalar
 * of region k. Otherwise it is the sum over regions r of scalar[r] * mixing[r * count + k]. */
bool pare_masters_set_corners(pare_masters *masters, const pare_tent *regions, size_t axes, const double *mixing);

static inline size_t pare_masters_corner_count(const pare_masters *masters)
{
    return masters->count ? masters->corners.count / masters->count : 0;
}

/* `values` has the default's value, and then one for each master. */
static inline pare_point pare_masters_mix(const pare_point *values, const double *weights, size_t count)
{
    pare_point sum = values[0];
    for (size_t k = 0; k < count; k++)
        sum = pare_along(sum, pare_sub(values[k + 1], values[0]), weights[k]);
    return sum;
}

/* A bound on the length, at any location, of a vector with these values. */
double pare_masters_longest(const pare_masters *masters, const pare_point *values);

/* Replaces `out` by the outline at a row of weights. `others` is `paths` or `results`. */
bool pare_masters_instance(const pare_path *base, const pare_path *others, const double *weights, size_t count,
                           pare_path *out);

/* Whether two outlines have the same contours and kinds of segment. */
bool pare_paths_are_compatible(const pare_path *a, const pare_path *b);

void pare_masters_clear_results(pare_masters *masters);
void pare_masters_clear(pare_masters *masters);

#endif
