/* What segments cost in a text format once it is compressed, in digits. These are estimates: they steer choices, and
 * the writer has the last word on size. */
#ifndef PARE_MODEL_COST_H
#define PARE_MODEL_COST_H

#include "geometry/grid.h"
#include "task/task.h"

/* The unit is a random digit, which takes about 3.5 bits. Separators and points are easier to foresee, so they cost
 * less, and so does a low first digit. The values were fitted to brotli on flags, logos and clip art. */
static const double PARE_ZERO_COST = 1.5, PARE_ONE_COST = 1.65; /* each with its separator */
static const double PARE_POINT_COST = 0.5;
static const double PARE_DIGITS_PER_DOUBLING = 0.301;

/* A positive fraction needs no separator after a number that has a point, as most have. */
static const double PARE_FRACTION_SEPARATOR = 0.25;

static inline double pare_whole_part_cost(double value)
{
    double size = fabs(value);
    if (size < 1)
        return value < 0 ? 1 : PARE_FRACTION_SEPARATOR;
    int doublings = 63 - __builtin_clzll((uint64_t)(int64_t)pare_min(size, 1e18));
    return PARE_ONE_COST + PARE_DIGITS_PER_DOUBLING * doublings;
}

/* Of a value with its separator, where the caller knows how many steps of the grid it is. */
static inline double pare_steps_cost(double steps, double value, int decimals)
{
    uint64_t digits = (uint64_t)(int64_t)pare_min(fabs(steps) + 0.5, 1e18);
    if (!digits)
        return PARE_ZERO_COST;
    for (; digits % 1000 == 0 && decimals > 0; digits /= 1000)
        decimals -= 3;
    decimals -= (digits % 10 == 0) + (digits % 100 == 0); /* a loop over each zero would be mispredicted */
    return pare_whole_part_cost(value * (1 + 1e-12)) + (decimals > 0) * (PARE_POINT_COST + decimals);
}

/* Digits past `decimals` are not counted. */
static inline double pare_number_cost(double value, int decimals)
{
    return pare_steps_cost(value * pare_power_of_ten(decimals), value, decimals);
}

static inline double pare_point_cost(pare_point p, int decimals)
{
    return pare_number_cost(p.x, decimals) + pare_number_cost(p.y, decimals);
}

/* For a number that is known only roughly. */
static inline double pare_rough_cost(double value, int decimals)
{
    const double coarser_grid = 0.7; /* a handle can often do with a decimal less */
    if (fabs(value) * pare_power_of_ten(decimals) < 0.5)
        return PARE_ZERO_COST;
    return pare_whole_part_cost(value) + (decimals > 0 ? PARE_POINT_COST + decimals - coarser_grid : 0);
}

double pare_line_cost(const pare_storage *storage, pare_point from, pare_point to, int decimals);

/* `previous` may be NULL. */
double pare_segment_cost(const pare_storage *storage, const pare_segment *segment, const pare_segment *previous,
                         int decimals);

/* The first handle that is free after `previous` in a segment of the same kind. */
pare_point pare_implied_handle(const pare_segment *previous, pare_verb kind, pare_point start);

#endif
