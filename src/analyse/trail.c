#include "analyse/trail.h"

#include "geometry/angle.h"

static const double STEP = 0.5; /* in tolerances */

/* In tolerances: the reach of a smoothing parabola, and the sagitta at which it stops growing. */
static const double LEAST_REACH = 3, MOST_REACH = 32, ENOUGH_SAGITTA = 1.5;

enum { LEAST_STEPS = 16, STEPS_PER_PIECE = 4096 }; /* the second keeps the time linear at any tolerance */

static pare_point point_at(const pare_normalised_contour *contour, double position)
{
    size_t index = (size_t)position;
    return position == (double)index ? pare_join_point(contour, index)
                                     : pare_cubic_at(pare_piece_cubic(contour, index), position - (double)index);
}

bool pare_trail_lay(pare_trail *trail, const pare_normalised_contour *contour)
{
    const double parameter_grid = 1 << 20; /* a position then keeps its fraction exactly in a second pass */
    double length = contour->pieces.items[contour->count].length, due = 0;
    *trail = (pare_trail){ .closed = contour->closed, .tolerance = contour->tolerance };
    trail->step =
        pare_clamp(STEP * contour->tolerance, length / STEPS_PER_PIECE / (double)contour->count, length / LEAST_STEPS);
    for (size_t i = 0; i < contour->count; i++) {
        const pare_cubic *piece = pare_piece_cubic(contour, i);
        long parts = 1 + (long)(2 * pare_piece_length(contour, i) / trail->step);
        pare_point before = piece->p0;
        for (long k = 1; k <= parts; k++) {
            pare_point after = pare_cubic_at(piece, (double)k / (double)parts);
            double part = pare_distance(before, after);
            while (due < part) {
                if (!pare_array_push(&trail->positions,
                                     (double)i + floor(((double)k - 1 + due / part) / (double)parts * parameter_grid) /
                                                     parameter_grid))
                    return false;
                due += trail->step;
            }
            due -= part;
            before = after;
        }
    }
    if ((!contour->closed && !pare_array_push(&trail->positions, (double)contour->count)) ||
        !pare_array_reserve(&trail->points, trail->positions.count))
        return false;
    trail->count = (long)trail->positions.count;
    pare_trail_follow(trail, contour);
    return true;
}

void pare_trail_free(pare_trail *trail)
{
    free(trail->points.items);
    free(trail->positions.items);
}

void pare_trail_follow(pare_trail *trail, const pare_normalised_contour *master)
{
    for (long i = 0; i < trail->count; i++)
        trail->points.items[i] = point_at(master, trail->positions.items[i]);
}

double pare_trail_turn(const pare_trail *trail, long index, long steps)
{
    pare_point at = pare_trail_at(trail, index);
    return pare_turn(pare_sub(at, pare_trail_at(trail, index - steps)),
                     pare_sub(pare_trail_at(trail, index + steps), at));
}

pare_line pare_trail_line(const pare_trail *trail, long low, long high)
{
    pare_point sum = { 0, 0 }, moment = { 0, 0 }, first = pare_trail_at(trail, low);
    for (long i = low; i <= high; i++) {
        pare_point p = pare_sub(pare_trail_at(trail, i), first);
        sum = pare_add(sum, p);
        moment = pare_along(moment, p, (double)i - (double)(low + high) / 2);
    }
    return (pare_line){ pare_along(first, sum, 1 / (double)(high - low + 1)), pare_unit_vector(moment) };
}

/* The point and the derivative at `index` of the least-squares parabola. */
static pare_line parabola_at(const pare_trail *trail, long index, long low, long high)
{
    double middle = (double)(low + high) / 2, count = (double)(high - low + 1), variance = (count * count - 1) / 12;
    pare_point origin = pare_trail_at(trail, index), sums[3] = { { 0, 0 }, { 0, 0 }, { 0, 0 } };
    double norm = 0, own = (double)index - middle;
    for (long i = low; i <= high; i++) {
        double x = (double)i - middle;
        pare_point p = pare_sub(pare_trail_at(trail, i), origin);
        sums[0] = pare_add(sums[0], p);
        sums[1] = pare_along(sums[1], p, x);
        sums[2] = pare_along(sums[2], p, x * x - variance);
        norm += (x * x - variance) * (x * x - variance);
    }
    pare_point slope = pare_scale(sums[1], 1 / (count * variance)), bend = pare_scale(sums[2], norm > 0 ? 1 / norm : 0);
    return (pare_line){ pare_along(pare_along(pare_along(origin, sums[0], 1 / count), slope, own), bend,
                                   own * own - variance),
                        pare_unit_vector(pare_along(slope, bend, 2 * own)) };
}

pare_line pare_trail_smoothed(const pare_trail *trail, long index, long low, long high)
{
    long reach = pare_trail_steps(trail, LEAST_REACH), from, to;
    for (;; reach += 1 + reach / 3) {
        from = index - reach > low ? index - reach : low;
        to = index + reach < high ? index + reach : high;
        double sagitta = 0;
        for (long i = from; i <= to; i += 1 + reach / 4)
            sagitta =
                pare_max(sagitta, pare_squared_distance_to_chord(pare_trail_at(trail, i), pare_trail_at(trail, from),
                                                                 pare_trail_at(trail, to)));
        if (sqrt(sagitta) >= ENOUGH_SAGITTA * trail->tolerance || reach >= pare_trail_steps(trail, MOST_REACH))
            break;
    }
    return from < to ? parabola_at(trail, index, from, to) : pare_trail_line(trail, index - 1, index + 1);
}
