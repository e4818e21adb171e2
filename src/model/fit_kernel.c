#include "model/fit.h"

enum { UNKNOWNS = 4 }; /* along and aside for the first handle, then for the second */

static const float LONGEST_PARAMETER_STEP = 0.2f;
static const float SLIP_WEIGHT = 0.25f; /* how much a sample that has not found its foot counts as error */
static const float WEIGHT_FLOOR = 0.02f;

/* Shares of the curve's length. */
static const float SHORTEST_HANDLE = 0.04f, LONGEST_HANDLE = 1.2f, LONGEST_STEP = 0.25f;

/* Damping, relative to the equations' diagonal. Sliding one handle out and the other in hardly moves a curve. */
static const float FIRST_DAMPING = 0.004f, LEAST_DAMPING = 0.0001f;

typedef struct {
    float c1, c2, c3;
} polynomial;

PARE_INLINE polynomial polynomial_of(float first, float second, float end)
{
    return (polynomial){ 3 * first, 3 * (end + second - 2 * first), 3 * (first - second) - 2 * end };
}

PARE_INLINE pare_lanes value_at(polynomial p, pare_lanes t)
{
    return (p.c1 * t) + (t * t) * (p.c2 + p.c3 * t);
}

PARE_INLINE pare_lanes slope_at(polynomial p, pare_lanes t)
{
    return p.c1 + t * (2 * p.c2 + 3 * p.c3 * t);
}

PARE_INLINE pare_lanes stepped(pare_lanes t, pare_lanes step)
{
    return pare_lanes_clamp(t + pare_lanes_clamp(step, -LONGEST_PARAMETER_STEP, LONGEST_PARAMETER_STEP), 0, 1);
}

static float measure(pare_fit *fit, int projections)
{
    const pare_fit_handle *a = &fit->handles[0], *b = &fit->handles[1];
    polynomial px = polynomial_of(a->along * a->axis_x - a->aside * a->axis_y,
                                  b->along * b->axis_x - b->aside * b->axis_y, fit->end_x);
    polynomial py = polynomial_of(a->along * a->axis_y + a->aside * a->axis_x,
                                  b->along * b->axis_y + b->aside * b->axis_x, fit->end_y);
    pare_fit_block *end = fit->blocks + fit->block_count;
    while (projections--)
        for (pare_fit_block *block = fit->blocks; block < end; block++) {
            pare_lanes t = block->t, vx = slope_at(px, t), vy = slope_at(py, t);
            pare_lanes along = (block->x - value_at(px, t)) * vx + (block->y - value_at(py, t)) * vy;
            block->t = stepped(t, along / (vx * vx + vy * vy + 1e-6f));
        }
    pare_lanes worst = { 0 };
    for (pare_fit_block *block = fit->blocks; block < end; block++) {
        pare_lanes t = block->t, vx = slope_at(px, t), vy = slope_at(py, t);
        pare_lanes rx = block->x - value_at(px, t), ry = block->y - value_at(py, t);
        pare_lanes inverse = 1 / pare_lanes_sqrt(vx * vx + vy * vy + 1e-6f), slip = (rx * vx + ry * vy) * inverse;
        block->normal_x = -vy * inverse;
        block->normal_y = vx * inverse;
        block->error = (ry * vx - rx * vy) * inverse;
        block->first = 3 * t * (1 - t) * (1 - t);
        block->second = 3 * t * t * (1 - t);
        block->t = stepped(t, slip * inverse);
        worst = pare_lanes_max(worst, pare_lanes_max(pare_lanes_abs(block->error), SLIP_WEIGHT * pare_lanes_abs(slip)));
    }
    return pare_lanes_largest(worst);
}

typedef struct {
    float matrix[UNKNOWNS][UNKNOWNS], right[UNKNOWNS];
    float squares, weight;
} equations;

/* The unknowns are the two lengths first, so that a fit along the axes needs only the first two rows. */
PARE_INLINE void gather(const pare_fit *fit, const pare_lanes *weights, bool turning, equations *e)
{
    const pare_fit_handle *a = &fit->handles[0], *b = &fit->handles[1];
    pare_lanes sums[2 * PARE_LANES];
    for (int i = 0; i < (turning ? 2 : 1) * PARE_LANES; i++)
        sums[i] = pare_lanes_of(0);
    for (int i = 0; i < fit->block_count; i++) {
        const pare_fit_block *block = &fit->blocks[i];
        pare_lanes w = weights[i], nx = block->normal_x, ny = block->normal_y, error = block->error;
        pare_lanes j0 = block->first * (nx * a->axis_x + ny * a->axis_y),
                   j1 = block->second * (nx * b->axis_x + ny * b->axis_y);
        pare_lanes w0 = w * j0, w1 = w * j1;
        sums[0] += w0 * j0, sums[1] += w0 * j1, sums[2] += w1 * j1, sums[3] += w0 * error, sums[4] += w1 * error;
        sums[5] += w * error * error, sums[6] += w;
        if (!turning)
            continue;
        pare_lanes j2 = block->first * (ny * a->axis_x - nx * a->axis_y),
                   j3 = block->second * (ny * b->axis_x - nx * b->axis_y);
        pare_lanes w2 = w * j2, w3 = w * j3;
        sums[7] += w0 * j2, sums[8] += w0 * j3, sums[9] += w1 * j2, sums[10] += w1 * j3, sums[11] += w2 * j2;
        sums[12] += w2 * j3, sums[13] += w3 * j3, sums[14] += w2 * error, sums[15] += w3 * error;
    }
    pare_lanes s = pare_lanes_sums(sums), r = turning ? pare_lanes_sums(sums + PARE_LANES) : pare_lanes_of(0);
    *e = (equations){ .matrix = { { s[0], s[1], s[7], r[0] },
                                  { s[1], s[2], r[1], r[2] },
                                  { s[7], r[1], r[3], r[4] },
                                  { r[0], r[2], r[4], r[5] } },
                      .right = { s[3], s[4], r[6], r[7] },
                      .squares = s[5],
                      .weight = s[6] };
}

/* Solves for the steps that are not `held`; those keep the value they have. */
PARE_INLINE void solve(const equations *e, int count, float damping, const bool *held, float *step)
{
    float m[UNKNOWNS][UNKNOWNS + 1], inverse[UNKNOWNS];
#pragma GCC unroll 4
    for (int i = 0; i < count; i++) {
#pragma GCC unroll 4
        for (int k = 0; k < count; k++)
            m[i][k] = held[i] ? 0 : e->matrix[i][k];
        m[i][i] = held[i] ? 1 : m[i][i] * (1 + damping) + 1e-7f * e->weight;
        m[i][count] = held[i] ? step[i] : e->right[i];
    }
#pragma GCC unroll 4
    for (int i = 0; i < count; i++) {
        inverse[i] = 1 / m[i][i];
#pragma GCC unroll 4
        for (int row = i + 1; row < count; row++)
#pragma GCC unroll 4
            for (int k = i + 1; k <= count; k++)
                m[row][k] -= m[row][i] * inverse[i] * m[i][k];
    }
#pragma GCC unroll 4
    for (int i = count - 1; i >= 0; i--) {
        step[i] = m[i][count];
#pragma GCC unroll 4
        for (int k = i + 1; k < count; k++)
            step[i] -= m[i][k] * step[k];
        step[i] *= inverse[i];
    }
}

/* NaN gives `low`. */
PARE_INLINE float clamp(float value, float low, float high)
{
    value = value > low ? value : low;
    return value < high ? value : high;
}

/* Holds the step that goes furthest past its limit at that limit. Returns false if none does. */
PARE_INLINE bool hold_at_limit(const pare_fit *fit, int count, bool *held, float *step)
{
    int worst = -1;
    float excess = 0, limit = 0, reach = LONGEST_STEP * fit->length;
    for (int i = 0; i < count; i++) {
        const pare_fit_handle *handle = &fit->handles[i % 2];
        float width = handle->slope * (handle->along + step[i % 2]);
        float allowed = i < 2 ? clamp(clamp(step[i], -reach, reach), SHORTEST_HANDLE * fit->length - handle->along,
                                      LONGEST_HANDLE * fit->length - handle->along)
                              : clamp(step[i], -width - handle->aside, width - handle->aside);
        float past = fabsf(step[i] - allowed) * (i < 2 ? 1e6f : 1); /* the lengths first: they set the widths */
        if (!held[i] && !(past <= excess)) {
            worst = i;
            excess = past;
            limit = allowed;
        }
    }
    if (worst < 0)
        return false;
    held[worst] = true;
    step[worst] = limit;
    return true;
}

/* Moves the handles, and returns the mean square error that the linear model expects there. */
PARE_INLINE float improve(pare_fit *fit, const pare_lanes *weights, int count, float damping, float *mean_square)
{
    equations e;
    gather(fit, weights, count == UNKNOWNS, &e);
    pare_fit_handle *handles = fit->handles;
    bool held[UNKNOWNS] = { handles[0].fixed, handles[1].fixed, handles[0].fixed || handles[0].slope == 0,
                            handles[1].fixed || handles[1].slope == 0 };
    float step[UNKNOWNS] = { 0 };
    do
        solve(&e, count, damping, held, step);
    while (hold_at_limit(fit, count, held, step));

    float squares = e.squares;
    for (int i = 0; i < count; i++) {
        float change = -2 * e.right[i];
        for (int k = 0; k < count; k++)
            change += e.matrix[i][k] * step[k];
        squares += change * step[i];
    }
    for (int i = 0; i < 2; i++) {
        handles[i].along += step[i];
        handles[i].aside += step[i + 2];
    }
    *mean_square = e.squares / e.weight;
    return squares / e.weight;
}

static void reweigh(const pare_fit *fit, float worst, pare_lanes *weights)
{
    for (int i = 0; i < fit->block_count; i++) {
        pare_lanes share = pare_lanes_abs(fit->blocks[i].error) * (1 / worst);
        weights[i] *= share * pare_lanes_sqrt(share) + WEIGHT_FLOOR;
    }
}

float PARE_KERNEL(pare_fit_cubic)(pare_fit *fit, pare_iteration_budget budget)
{
    pare_lanes weights[PARE_FIT_MAX_BLOCKS];
    for (int i = 0; i < fit->block_count; i++)
        weights[i] = pare_lanes_of(1);
    bool turning = fit->handles[0].slope > 0 || fit->handles[1].slope > 0;
    float worst = measure(fit, 2), least = worst, damping = FIRST_DAMPING;
    pare_fit_handle best[2] = { fit->handles[0], fit->handles[1] };
    for (int step = 0; step < budget.steps && !(worst <= budget.goal); step++) {
        float now, expected = turning ? improve(fit, weights, UNKNOWNS, damping, &now)
                                      : improve(fit, weights, 2, damping, &now);

        /* Near convergence, a weighted mean error is a lower bound on the largest. */
        float doubt = step == 0 ? 9 : step == 1 ? 2 : 1;
        if (expected > doubt * budget.hopeless * budget.hopeless + 0.1f * (now - expected) && expected > 0.02f * now)
            return clamp(sqrtf(expected / doubt), 1.01f * budget.hopeless, least);
        worst = measure(fit, 1);
        if (worst < least) {
            least = worst;
            best[0] = fit->handles[0];
            best[1] = fit->handles[1];
        }
        if (expected > 0.25f * now)
            reweigh(fit, worst, weights);
        damping = clamp(damping / 4, LEAST_DAMPING, 1);
    }
    if (worst <= least)
        return worst;
    fit->handles[0] = best[0];
    fit->handles[1] = best[1];
    return least > budget.hopeless ? least : measure(fit, 2);
}

void PARE_KERNEL(pare_fit_try_moves)(const pare_fit *fit, const float *first_moves, int first_count,
                                     const float *second_moves, int second_count, float *errors)
{
    for (const float *a = first_moves; a < first_moves + 2 * first_count; a += 2) {
        pare_lanes rest[PARE_FIT_MAX_BLOCKS];
        for (int i = 0; i < fit->block_count; i++) {
            const pare_fit_block *block = &fit->blocks[i];
            rest[i] = block->error - block->first * (block->normal_x * a[0] + block->normal_y * a[1]);
        }
        for (const float *b = second_moves; b < second_moves + 2 * second_count; b += 2) {
            pare_lanes worst = { 0 };
            for (int i = 0; i < fit->block_count; i++) {
                const pare_fit_block *block = &fit->blocks[i];
                worst = pare_lanes_max(
                    worst, pare_lanes_abs(rest[i] - block->second * (block->normal_x * b[0] + block->normal_y * b[1])));
            }
            *errors++ = pare_lanes_largest(worst);
        }
    }
}
