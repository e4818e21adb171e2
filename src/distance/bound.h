/* The proof that two curves stay close.
 *
 * The curves are paired by a monotone, piecewise linear map between their parameters. On each piece their
 * difference is a cubic, so its Bernstein coefficients bound the distance. The map is refined at nearest points
 * until the bound passes or a pair of points fails. This bounds the Fréchet distance, hence the distance in both
 * directions, and rules out doubling back. It can fail for curves that some other pairing would pass. */
#ifndef PARE_DISTANCE_BOUND_H
#define PARE_DISTANCE_BOUND_H

#include "geometry/cubic.h"

/* A stretch of a chain of cubics, each starting where the one before ends. A position is an index plus a parameter;
 * positions from `count` to twice that go round a second time. */
typedef struct {
    const pare_cubic *cubics;
    size_t count;
    double from, to;
} pare_run;

static inline pare_run pare_run_of(const pare_cubic *cubics, size_t count)
{
    return (pare_run){ cubics, count, 0, (double)count };
}

/* Hears of the pairing in order: it has reached the positions `a` and `b`, within `bound` since the last call. The
 * function may be NULL. */
typedef struct {
    void (*reached)(void *context, double a, double b, double bound);
    void *context;
    bool is_close; /* refine beyond what the tolerance needs, for bounds that are near the truth */
} pare_pairing;

/* Returns a bound of at most `tolerance`, or infinity. Rounding in doubles is not counted: callers keep back
 * PARE_BOUND_ROUNDING times the largest coordinate. `pairing` may be NULL. */
double pare_prove_close(const pare_run *a, const pare_run *b, double tolerance, const pare_pairing *pairing);

/* The same, but `a` may run back and forth along `b`, as noise does. This bounds the Hausdorff distance alone. */
double pare_prove_near(const pare_run *a, const pare_run *b, double tolerance, const pare_pairing *pairing);

static inline const pare_cubic *pare_run_cubic(const pare_run *run, size_t index)
{
    return &run->cubics[index >= run->count ? index - run->count : index];
}

#define PARE_BOUND_ROUNDING 1e-12

#endif
