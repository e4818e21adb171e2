#include "model/fit.h"

static const float LONGEST_PARAMETER_STEP = 0.2f;
static const float SLIP_WEIGHT = 0.25f; /* how much a sample that has not found its foot counts as error */
static const float WEIGHT_FLOOR = 0.06f;
static const float SETTLED_SHARE = 0.5f; /* of the mean square: once a step leaves more, the samples are reweighted */

/* How much the linear model may overstate the mean square: as a factor in the first steps, and as a share of the gain.
 */
static const float FIRST_DOUBT = 12, SECOND_DOUBT = 4, GAIN_DOUBT = 0.25f;

/* Shares of the curve's length. */
static const float SHORTEST_HANDLE = 0.04f, LONGEST_HANDLE = 1.2f, LONGEST_STEP = 0.25f;

/* Damping, relative to the equations' diagonal. Sliding one handle out and the other in hardly moves a curve. */
static const float FIRST_DAMPING = 0.015f, LEAST_DAMPING = 0.002f;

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

/* A value for each handle. */
typedef struct {
    float first, second;
} pair;

/* Two normal equations. */
typedef struct {
    pair diagonal, right;
    float coupling;
} block_equations;

/* The handles' lengths and their sideways offsets are two blocks, so that a fit along the axes needs only the first. */
typedef struct {
    block_equations along, aside;
    pair by_aside[2]; /* how each offset enters the equations of the lengths */
    float squares, weight;
} equations;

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
    *e = (equations){ .along = { { s[0], s[2] }, { s[3], s[4] }, s[1] },
                      .aside = { { r[3], r[5] }, { r[6], r[7] }, r[4] },
                      .by_aside = { { s[7], r[1] }, { r[0], r[2] } },
                      .squares = s[5],
                      .weight = s[6] };
}

/* NaN gives `low`. */
PARE_INLINE float clamp(float value, float low, float high)
{
    value = value > low ? value : low;
    return value < high ? value : high;
}

PARE_INLINE float dot(pair a, pair b)
{
    return a.first * b.first + a.second * b.second;
}

PARE_INLINE pair less(pair a, pair b, float times)
{
    return (pair){ a.first - b.first * times, a.second - b.second * times };
}

PARE_INLINE pair solve(const block_equations *e, pair right)
{
    float inverse = 1 / (e->diagonal.first * e->diagonal.second - e->coupling * e->coupling);
    return (pair){ (right.first * e->diagonal.second - right.second * e->coupling) * inverse,
                   (right.second * e->diagonal.first - right.first * e->coupling) * inverse };
}

/* In two dimensions, three clamps find the least of a quadratic in a box (Lumelsky 1985). */
PARE_INLINE pair solve_in_box(const block_equations *e, pair low, pair high)
{
    pair inverse = { 1 / e->diagonal.first, 1 / e->diagonal.second };
    float first = clamp(solve(e, e->right).first, low.first, high.first);
    float second = clamp((e->right.second - e->coupling * first) * inverse.second, low.second, high.second);
    return (pair){ clamp((e->right.first - e->coupling * second) * inverse.first, low.first, high.first), second };
}

/* What a step adds to the sum of squares. */
PARE_INLINE float change_by(const block_equations *e, pair step)
{
    return step.first * (e->diagonal.first * step.first + 2 * (e->coupling * step.second - e->right.first)) +
           step.second * (e->diagonal.second * step.second - 2 * e->right.second);
}

PARE_INLINE block_equations damped(block_equations e, float damping, float weight)
{
    e.diagonal =
        (pair){ e.diagonal.first * (1 + damping) + 1e-7f * weight, e.diagonal.second * (1 + damping) + 1e-7f * weight };
    return e;
}

PARE_INLINE pair step_along(const pare_fit *fit, const block_equations *e)
{
    float low[2], high[2], reach = LONGEST_STEP * fit->length;
    for (int i = 0; i < 2; i++) {
        const pare_fit_handle *handle = &fit->handles[i];
        float least = SHORTEST_HANDLE * fit->length - handle->along,
              most = LONGEST_HANDLE * fit->length - handle->along;
        low[i] = handle->fixed ? 0 : clamp(-reach, least, most);
        high[i] = handle->fixed ? 0 : clamp(reach, least, most);
    }
    return solve_in_box(e, (pair){ low[0], low[1] }, (pair){ high[0], high[1] });
}

/* The cones are as wide as the handles will be long. */
PARE_INLINE pair step_aside(const pare_fit *fit, const block_equations *e, pair along)
{
    float low[2], high[2];
    for (int i = 0; i < 2; i++) {
        const pare_fit_handle *handle = &fit->handles[i];
        float width = handle->slope * (handle->along + (i ? along.second : along.first));
        bool is_held = handle->fixed || handle->slope == 0;
        low[i] = is_held ? 0 : -width - handle->aside;
        high[i] = is_held ? 0 : width - handle->aside;
    }
    return solve_in_box(e, (pair){ low[0], low[1] }, (pair){ high[0], high[1] });
}

/* The equations of the offsets, if the lengths were to follow them without limit. */
PARE_INLINE block_equations without_lengths(const equations *e, const block_equations *along, block_equations aside)
{
    pair first = solve(along, e->by_aside[0]), second = solve(along, e->by_aside[1]);
    return (block_equations){
        { aside.diagonal.first - dot(first, e->by_aside[0]), aside.diagonal.second - dot(second, e->by_aside[1]) },
        { aside.right.first - dot(first, along->right), aside.right.second - dot(second, along->right) },
        aside.coupling - dot(first, e->by_aside[1])
    };
}

/* Moves the handles, and returns the mean square error that the linear model expects there. */
PARE_INLINE float improve(pare_fit *fit, const pare_lanes *weights, bool turning, float damping, float *mean_square)
{
    equations e;
    gather(fit, weights, turning, &e);
    block_equations lengths = damped(e.along, damping, e.weight);
    pair along = step_along(fit, &lengths), aside = { 0, 0 };
    float squares = e.squares;
    if (turning) {
        block_equations offsets = damped(e.aside, damping, e.weight), reduced = without_lengths(&e, &lengths, offsets);
        aside = step_aside(fit, &reduced, along);
        lengths.right = less(less(lengths.right, e.by_aside[0], aside.first), e.by_aside[1], aside.second);
        along = step_along(fit, &lengths);
        pair shares = { dot(e.by_aside[0], along), dot(e.by_aside[1], along) };
        offsets.right = less(offsets.right, shares, 1);
        aside = step_aside(fit, &offsets, along);
        squares += change_by(&e.aside, aside) + 2 * dot(shares, aside);
    }
    fit->handles[0].along += along.first;
    fit->handles[1].along += along.second;
    fit->handles[0].aside += aside.first;
    fit->handles[1].aside += aside.second;
    *mean_square = e.squares / e.weight;
    return (squares + change_by(&e.along, along)) / e.weight;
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
        float now, expected = turning ? improve(fit, weights, true, damping, &now)
                                      : improve(fit, weights, false, damping, &now);

        /* Near convergence, a weighted mean error is a lower bound on the largest. */
        float doubt = step == 0 ? FIRST_DOUBT : step == 1 ? SECOND_DOUBT : 1;
        if (expected > doubt * budget.hopeless * budget.hopeless + GAIN_DOUBT * (now - expected) &&
            expected > 0.02f * now)
            return clamp(sqrtf(expected / doubt), 1.01f * budget.hopeless, least);
        worst = measure(fit, 1);
        if (worst < least) {
            least = worst;
            best[0] = fit->handles[0];
            best[1] = fit->handles[1];
        }
        if (expected > SETTLED_SHARE * now)
            reweigh(fit, worst, weights);
        damping = clamp(damping / 4, LEAST_DAMPING, 1);
    }
    if (worst <= least)
        return worst;
    fit->handles[0] = best[0];
    fit->handles[1] = best[1];
    return least > budget.hopeless ? least : measure(fit, 2);
}
