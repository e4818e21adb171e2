/* Points at even steps along a normalised contour, for looking at it on the scale of the tolerance. */
#ifndef PARE_ANALYSE_TRAIL_H
#define PARE_ANALYSE_TRAIL_H

#include "analyse/contour.h"

/* Indices may run past either end of a closed trail. On an open one they stop there. */
typedef struct {
    PARE_ARRAY(pare_point) points;
    PARE_ARRAY(double) positions;
    long count;
    bool closed;
    double step, tolerance;
} pare_trail;

typedef struct {
    pare_point through, direction; /* a unit vector */
} pare_line;

/* Returns false when memory runs out. Free it after any result. */
bool pare_trail_lay(pare_trail *trail, const pare_normalised_contour *contour);
void pare_trail_free(pare_trail *trail);

/* Moves the points to another master, at the same positions. */
void pare_trail_follow(pare_trail *trail, const pare_normalised_contour *master);

static inline long pare_trail_wrap(const pare_trail *trail, long index)
{
    return trail->closed          ? (index % trail->count + trail->count) % trail->count
           : index < 0            ? 0
           : index < trail->count ? index
                                  : trail->count - 1;
}

static inline pare_point pare_trail_at(const pare_trail *trail, long index)
{
    return trail->points.items[index >= 0 && index < trail->count ? index : pare_trail_wrap(trail, index)];
}

/* The steps in a length that is given in tolerances; at least one, and at most twice round. */
static inline long pare_trail_steps(const pare_trail *trail, double tolerances)
{
    return (long)pare_clamp(tolerances * trail->tolerance / trail->step + 0.5, 1, 2.0 * (double)trail->count);
}

/* Between the chords to the points `steps` before and after. */
double pare_trail_turn(const pare_trail *trail, long index, long steps);

/* The least-squares line through the points from `low` to `high`, which runs as they do. */
pare_line pare_trail_line(const pare_trail *trail, long low, long high);

/* The place and the direction at a point, from a parabola through as many of those between `low` and `high` as it fits.
 */
pare_line pare_trail_smoothed(const pare_trail *trail, long index, long low, long high);

static inline double pare_line_offset(pare_line line, pare_point p)
{
    return pare_cross(line.direction, pare_sub(p, line.through));
}

static inline pare_point pare_line_foot(pare_line line, pare_point p)
{
    return pare_along(line.through, line.direction, pare_dot(line.direction, pare_sub(p, line.through)));
}

#endif
