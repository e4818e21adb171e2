/* Decimal grids. */
#ifndef PARE_GEOMETRY_GRID_H
#define PARE_GEOMETRY_GRID_H

#include "base/decimal.h"
#include "geometry/point.h"

/* The nearest whole number, without a library call. */
static inline double pare_whole(double value)
{
    const double shift = 6755399441055744.0; /* 1.5 * 2^52: the sum has no bits left for a fraction */
    return fabs(value) < 1e15 ? (value + shift) - shift : value;
}

static inline double pare_round(double value, int decimals)
{
    double scale = pare_power_of_ten(decimals);
    return pare_whole(value * scale) / scale;
}

static inline pare_point pare_round_point(pare_point p, int decimals)
{
    return (pare_point){ pare_round(p.x, decimals), pare_round(p.y, decimals) };
}

/* To the grid that has a point at `origin`. */
static inline pare_point pare_round_from(pare_point origin, pare_point p, int decimals)
{
    return pare_add(origin, pare_round_point(pare_sub(p, origin), decimals));
}

/* The fewest decimals whose step is at most `step`. */
static inline int pare_decimals_for(double step)
{
    int decimals = 0;
    while (decimals < PARE_DECIMAL_MAX_POWER && step * pare_power_of_ten(decimals) < 1 - 1e-9)
        decimals++;
    return decimals;
}

#endif
