#include "model/spline_fit.h"

#include <string.h>

static const float OVERRUN = 0.3f; /* how far a sample may be taken to lie beyond its own quadratic */
static const float SLIP_WEIGHT = 0.25f, WEIGHT_FLOOR = 0.03f;

PARE_INLINE pare_lanes measure_block(const pare_spline_fit *fit, int k, pare_fit_block *block)
{
    float lead = k ? 0.5f : 1, tail = k + 1 < fit->count ? 0.5f : 1, x = fit->x[k + 1], y = fit->y[k + 1];
    float ax = lead * (fit->x[k] - x), ay = lead * (fit->y[k] - y), bx = tail * (fit->x[k + 2] - x),
          by = tail * (fit->y[k + 2] - y);
    pare_lanes t = block->t, px = block->x - x, py = block->y - y, u = 1 - t;
    pare_lanes vx = t * bx - u * ax, vy = t * by - u * ay; /* half the velocity */
    pare_lanes along = (px - u * u * ax - t * t * bx) * vx + (py - u * u * ay - t * t * by) * vy;
    t = pare_lanes_clamp(t + along / (2 * (vx * vx + vy * vy) + 1e-6f), -OVERRUN, 1 + OVERRUN);
    u = 1 - t;
    vx = t * bx - u * ax;
    vy = t * by - u * ay;
    pare_lanes rx = px - u * u * ax - t * t * bx, ry = py - u * u * ay - t * t * by;
    pare_lanes inverse = 1 / pare_lanes_sqrt(vx * vx + vy * vy + 1e-6f), slip = (rx * vx + ry * vy) * inverse;
    block->normal_x = -vy * inverse;
    block->normal_y = vx * inverse;
    block->error = (ry * vx - rx * vy) * inverse;
    block->first = lead * u * u;
    block->second = tail * t * t;
    block->t = pare_lanes_clamp(t + 0.5f * slip * inverse, -OVERRUN, 1 + OVERRUN);
    return pare_lanes_max(pare_lanes_abs(block->error), SLIP_WEIGHT * pare_lanes_abs(slip));
}

static float measure(pare_spline_fit *fit, bool reweigh)
{
    pare_lanes worst = { 0 };
    for (int k = 0, b = 0; k < fit->count; k++)
        for (int i = 0; i < fit->density; i++)
            worst = pare_lanes_max(worst, measure_block(fit, k, &fit->blocks[b++]));
    float largest = pare_lanes_largest(worst);
    for (int b = 0; reweigh && b < fit->count * fit->density; b++) {
        pare_lanes share = pare_lanes_abs(fit->blocks[b].error) * (1 / largest);
        fit->weights[b] *= share * pare_lanes_sqrt(share) + WEIGHT_FLOOR;
    }
    return largest;
}

PARE_INLINE void gather_block(const pare_fit_block *block, pare_lanes w, float (*matrix)[PARE_SPLINE_BAND],
                              float *right, float *totals)
{
    pare_lanes middle = 1 - block->first - block->second, nx = block->normal_x, ny = block->normal_y;
    pare_lanes rates[PARE_SPLINE_BAND] = { block->first * nx, block->first * ny,  middle * nx,
                                           middle * ny,       block->second * nx, block->second * ny };
    pare_lanes products[4 * PARE_LANES], sums[4];
    int next = 0;
#pragma GCC unroll 6
    for (int i = 0; i < PARE_SPLINE_BAND; i++) {
#pragma GCC unroll 6
        for (int k = i; k < PARE_SPLINE_BAND; k++)
            products[next++] = w * rates[i] * rates[k];
        products[next++] = w * rates[i] * block->error;
    }
    products[next++] = w * block->error * block->error;
    while (next < 4 * PARE_LANES)
        products[next++] = w;
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        sums[i] = pare_lanes_sums(products + i * PARE_LANES);
    const float *sum = (const float *)sums;
#pragma GCC unroll 6
    for (int i = 0; i < PARE_SPLINE_BAND; i++) {
#pragma GCC unroll 6
        for (int k = i; k < PARE_SPLINE_BAND; k++)
            matrix[i][k - i] += *sum++;
        right[i] += *sum++;
    }
    totals[0] += sum[0];
    totals[1] += sum[1];
}

static void gather(const pare_spline_fit *fit, pare_spline_equations *equations)
{
    size_t rows = 2 * (size_t)fit->count + 4;
    memset(equations->matrix, 0, rows * sizeof *equations->matrix);
    memset(equations->right, 0, rows * sizeof *equations->right);
    float totals[2] = { 0 };
    for (int k = 0, b = 0; k < fit->count; k++)
        for (int i = 0; i < fit->density; i++, b++)
            gather_block(&fit->blocks[b], fit->weights[b], equations->matrix + 2 * k, equations->right + 2 * k, totals);
    equations->squares = totals[0];
    equations->weight = totals[1];
}

static int move(pare_spline_fit *fit, int point, const float *moves, int count, float *worst)
{
    int first = point < 2 ? 0 : point - 2, end = point < fit->count ? point + 1 : fit->count, blocks = 0, best = 0;
    pare_fit_block *near = fit->blocks + first * fit->density;
    pare_lanes rates[3 * PARE_SPLINE_MAX_DENSITY][2];
    for (int k = first; k < end; k++)
        for (int i = 0; i < fit->density; i++, blocks++) {
            const pare_fit_block *block = &near[blocks];
            pare_lanes share = k == point       ? block->first
                               : k + 1 == point ? 1 - block->first - block->second
                                                : block->second;
            rates[blocks][0] = share * block->normal_x;
            rates[blocks][1] = share * block->normal_y;
        }
    float least = INFINITY;
    for (int m = 0; m < count && count > 1; m++) {
        pare_lanes powers = { 0 };
        for (int b = 0; b < blocks; b++) {
            pare_lanes error = near[b].error - rates[b][0] * moves[2 * m] - rates[b][1] * moves[2 * m + 1];
            error *= error;
            error *= error;
            powers += error * error;
        }
        float norm = pare_lanes_sum(powers);
        best = norm < least ? m : best;
        least = norm < least ? norm : least;
    }
    pare_lanes largest = { 0 };
    for (int b = 0; b < blocks; b++) {
        near[b].error -= rates[b][0] * moves[2 * best] + rates[b][1] * moves[2 * best + 1];
        largest = pare_lanes_max(largest, pare_lanes_abs(near[b].error));
    }
    fit->x[point] += moves[2 * best];
    fit->y[point] += moves[2 * best + 1];
    *worst = pare_lanes_largest(largest);
    return best;
}

const pare_spline_kernel PARE_KERNEL(pare_spline) = { measure, gather, move };
