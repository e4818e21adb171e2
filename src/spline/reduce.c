/* Degree reduction: chooses knots, fits, bounds the error, and adds knots until the tolerance holds. */
#include "spline/reduce.h"

#include <stdlib.h>
#include <string.h>

#include "base/sized.h"
#include "spline/ends.h"
#include "spline/fit.h"
#include "spline/gap.h"
#include "spline/knots.h"
#include "spline/samples.h"

enum { MOST_ROUNDS = 48, MOST_ADDED_POINTS = 200000, CURVE_MEAN_SAMPLES = 100, SURFACE_MEAN_SAMPLES = 50 };

/* The error falls at its final rate only once there are this many spans. */
enum { SPANS_TO_FORECAST = 64 };

static const double LEAST_TOLERANCE_IN_ALLOWANCES = 8, UNCLAMPING_LOSS = 1e-6;

typedef struct {
    pare_reduce_options options;
    pare_net source, target;
    size_t held;
    bool uniform[2]; /* the axis has new, even knots */
    bool exact[2];   /* the axis has the source's degree and knots */
    pare_gap gap;
} reducing;

typedef struct {
    pare_reduction public;
    pare_net net; /* owns the knots */
    double error_curve[CURVE_MEAN_SAMPLES];
    double numbers[];
} owned_reduction;

pare_status pare_reduce_options_accept(const pare_reduce_options *given, pare_reduce_options *options,
                                       pare_error *error)
{
    pare_status status = pare_sized_accept(given, options, sizeof *options, error);
    if (status != PARE_OK)
        return status;
    options->degree[1] = options->degree[1] ? options->degree[1] : options->degree[0];
    options->points[1] = options->points[1] ? options->points[1] : options->points[0];
    if (!options->degree[0])
        return pare_fail(error, PARE_BAD_ARGUMENT, "the degree must be 1 or more");
    if (!isfinite(options->tolerance) || options->tolerance < 0)
        return pare_fail(error, PARE_BAD_ARGUMENT, "tolerance must be finite and not negative, got %g",
                         options->tolerance);
    if ((unsigned)options->ends > PARE_ENDS_SECOND_DERIVATIVE)
        return pare_fail(error, PARE_BAD_ARGUMENT, "unknown end condition %d", (int)options->ends);
    if (options->method && (options->method < PARE_METHOD_MINIMAX || options->method > PARE_METHOD_WEIGHTED))
        return pare_fail(error, PARE_BAD_ARGUMENT, "method %d is not one for reducing", (int)options->method);
    return PARE_OK;
}

static bool leaves_axis(size_t degree, size_t count, const pare_reduce_options *options, int k)
{
    return options->degree[k] >= degree && (!options->points[k] || options->points[k] == count);
}

bool pare_reduce_leaves_alone(const pare_spline *spline, const pare_reduce_options *options)
{
    return leaves_axis(spline->u.degree, spline->u.count, options, 0) &&
           (!spline->v.count || leaves_axis(spline->v.degree, spline->v.count, options, 1));
}

static pare_status choose_axis(reducing *state, int k, pare_error *error)
{
    const pare_axis *source = &state->source.axes[k];
    pare_axis *axis = &state->target.axes[k];
    size_t degree = state->options.degree[k] < source->degree ? state->options.degree[k] : source->degree;
    size_t count = degree ? state->options.points[k] : 0, held = degree ? state->held : 0;
    size_t least = degree + 1 > 2 * held ? degree + 1 : 2 * held;
    if (held > degree + 1)
        return pare_fail(error, PARE_BAD_ARGUMENT, "degree %zu cannot match second derivatives at the ends", degree);
    if (count && count < least)
        return pare_fail(error, PARE_BAD_ARGUMENT, "degree %zu with these ends needs at least %zu points, not %zu",
                         degree, least, count);
    if (count > PARE_MAX_SPLINE_POINTS / (k ? state->target.axes[0].count : 1))
        return pare_fail(error, PARE_TOO_LARGE, "the limit is %d points", PARE_MAX_SPLINE_POINTS);
    bool ok = pare_knots_choose(source, degree, 0, axis);
    state->uniform[k] = count && count != axis->count;
    state->exact[k] = degree == source->degree && !state->uniform[k];
    if (ok && (state->uniform[k] || axis->count < least)) {
        free(axis->knots);
        ok = pare_knots_choose(source, degree, count ? count : least, axis);
    }
    return ok ? PARE_OK : pare_fail_memory(error);
}

static pare_status prepare(reducing *state, pare_error *error)
{
    pare_ends ends = state->options.ends;
    state->held = ends == PARE_ENDS_DEFAULT ? 1 : (size_t)(ends - PARE_ENDS_FREE);
    state->target.rational = state->source.rational;
    if (state->held > 1 && pare_net_is_surface(&state->source))
        return pare_fail(error, PARE_BAD_ARGUMENT, "a surface can keep its corners, but not the derivatives there");
    double least =
        LEAST_TOLERANCE_IN_ALLOWANCES * pare_gap_allowance(&state->source, pare_net_magnitude(&state->source));
    if (state->options.tolerance > 0 && state->options.tolerance < least)
        return pare_fail(error, PARE_TOO_LARGE, "rounding allows no tolerance under %.2g for these coordinates", least);
    pare_status status = choose_axis(state, 0, error);
    return status == PARE_OK ? choose_axis(state, 1, error) : status;
}

/* A low guess at the points that the tolerance needs. Halving all spans divides the error by 2^(degree + 1). */
static double forecast_points(const reducing *state, bool *const too_far[2])
{
    double points = (double)pare_net_size(&state->target), growth = 1, gain = 1;
    for (int k = 0; k < 2; k++) {
        const pare_axis *axis = &state->target.axes[k];
        if (state->exact[k])
            continue;
        if (axis->count < SPANS_TO_FORECAST)
            return points;
        for (size_t i = axis->degree; i < axis->count; i++)
            if (!too_far[k][i] && axis->knots[i] < axis->knots[i + 1])
                return points;
        growth *= 2;
        gain = pare_max(gain, ldexp(2, (int)axis->degree));
    }
    double excess = state->gap.largest / state->options.tolerance / (gain * gain);
    for (int round = 0; round < MOST_ROUNDS && excess > gain; round++) {
        points *= growth;
        excess /= gain;
    }
    return points;
}

static pare_status add_knots(reducing *state, bool *const too_far[2], pare_error *error)
{
    size_t before = pare_net_size(&state->target);
    double limit = pare_min(PARE_MAX_SPLINE_POINTS, 4.0 * (double)pare_net_size(&state->source) + MOST_ADDED_POINTS);
    double forecast = forecast_points(state, too_far);
    for (int k = 0; k < 2; k++)
        if (!state->exact[k] && !pare_knots_halve(&state->target.axes[k], too_far[k]))
            return pare_fail_memory(error);
    if (pare_max(forecast, (double)pare_net_size(&state->target)) > limit)
        return pare_fail(error, PARE_TOO_LARGE, "this tolerance needs more than %.0f points at this degree", limit);
    if (pare_net_size(&state->target) == before)
        return pare_fail(error, PARE_TOO_LARGE, "this tolerance needs knots that are too close together");
    return PARE_OK;
}

static bool is_done(const reducing *state)
{
    return state->options.tolerance == 0 || state->gap.bound <= state->options.tolerance;
}

static pare_status fit_once(reducing *state, pare_error *error)
{
    pare_net *target = &state->target;
    free(target->points);
    target->points = calloc(pare_net_size(target) + 1, sizeof *target->points);
    bool *too_far[2] = { calloc(target->axes[0].count, sizeof(bool)), calloc(target->axes[1].count, sizeof(bool)) };
    pare_status status = PARE_NO_MEMORY;
    if (target->points && too_far[0] && too_far[1])
        status = pare_net_fit(&state->source, state->held, state->options.method, target);
    if (status == PARE_TOO_LARGE)
        pare_describe(error, "fitting %zu points would take over a gigabyte of samples", pare_net_size(target));
    else if (status != PARE_OK ||
             !pare_gap_measure(&state->source, target, state->options.tolerance, too_far, &state->gap))
        status = pare_fail_memory(error);
    else if (state->gap.bound == INFINITY)
        status = pare_fail(error, PARE_UNSUPPORTED, "the knots or weights are too uneven to fit in double precision");
    else if (!is_done(state))
        status = add_knots(state, too_far, error);
    free(too_far[0]);
    free(too_far[1]);
    return status;
}

/* The result stays clamped where unclamping would cost accuracy or a positive weight. */
static bool restore_ends(reducing *state)
{
    pare_net unclamped;
    pare_gap gap = { 0, INFINITY };
    double tolerance = state->options.tolerance;
    bool ok = pare_net_copy(&state->target, &unclamped);
    if (ok && pare_ends_unclamp(&state->source, state->uniform, &unclamped))
        ok = pare_gap_measure(&state->source, &unclamped, tolerance, NULL, &gap);
    double noise =
        LEAST_TOLERANCE_IN_ALLOWANCES * pare_gap_allowance(&state->source, pare_net_magnitude(&state->source));
    if (gap.bound <= state->gap.bound * (1 + UNCLAMPING_LOSS) + noise && (tolerance == 0 || gap.bound <= tolerance)) {
        pare_net clamped = state->target;
        state->target = unclamped;
        state->gap = gap;
        unclamped = clamped;
    }
    pare_net_free(&unclamped);
    return ok;
}

static pare_status reduce(reducing *state, pare_error *error)
{
    pare_status status = prepare(state, error);
    for (int round = 0; status == PARE_OK && (!round || !is_done(state)); round++)
        status = round < MOST_ROUNDS
                     ? fit_once(state, error)
                     : pare_fail(error, PARE_TOO_LARGE, "%d rounds of added knots did not reach the tolerance", round);
    return status != PARE_OK || restore_ends(state) ? status : pare_fail_memory(error);
}

static bool measure_mean(const reducing *state, pare_reduction *result, double *curve)
{
    size_t steps = pare_net_is_surface(&state->source) ? SURFACE_MEAN_SAMPLES : CURVE_MEAN_SAMPLES;
    pare_samples samples;
    bool ok = pare_samples_take(&state->source, &state->target, PARE_WHOLE_DOMAIN, (size_t[]){ steps, steps },
                                &samples) == PARE_OK &&
              pare_samples_evaluate(&samples, &state->target);
    size_t count = samples.axes[0].count * samples.axes[1].count;
    result->error_curve_count = steps;
    for (size_t i = 0; i < count && ok; i++) {
        curve[i / samples.axes[1].count] = pare_max(curve[i / samples.axes[1].count], pare_samples_error(&samples, i));
        result->mean_error += pare_samples_error(&samples, i) / (double)count;
        result->largest_error = pare_max(result->largest_error, pare_samples_error(&samples, i));
    }
    pare_samples_free(&samples);
    return ok;
}

static bool is_clamped(const pare_spline_axis *axis)
{
    if (!axis->count)
        return true;
    const double *near = axis->knots + axis->degree, *far = axis->knots + axis->count;
    return axis->knots[0] == *near && *near < near[1] && far[-1] < *far && *far == far[axis->degree];
}

/* Takes the rounding out of held corners, and out of a coordinate that never varies, so that a closed curve stays
 * closed and a level one level. */
static void copy_exact_coordinates(const pare_spline *from, bool holds_corners, const pare_spline *to, double *points)
{
    size_t dimension = from->dimension, sizes[2] = { pare_spline_size(from), pare_spline_size(to) };
    size_t columns[2] = { from->v.count ? from->v.count : 1, to->v.count ? to->v.count : 1 };
    for (size_t corner = 0; corner < 4 && holds_corners && is_clamped(&from->u) && is_clamped(&from->v); corner++) {
        size_t at[2];
        for (int k = 0; k < 2; k++)
            at[k] = dimension * (corner % 2 * (sizes[k] - columns[k]) + corner / 2 * (columns[k] - 1));
        memcpy(points + at[1], from->points + at[0], dimension * sizeof *points);
    }
    for (size_t k = 0; k < dimension; k++) {
        size_t same = 0;
        while (same < sizes[0] && from->points[same * dimension + k] == from->points[k])
            same++;
        for (size_t i = 0; i < sizes[1] && same == sizes[0]; i++)
            points[i * dimension + k] = from->points[k];
    }
}

/* Moves the target into a new result. */
static owned_reduction *project(reducing *state, const pare_spline *given)
{
    size_t size = pare_net_size(&state->target), dimension = given->dimension;
    owned_reduction *result = calloc(1, sizeof *result + size * (dimension + 1) * sizeof(double));
    if (!result)
        return NULL;
    result->net = state->target;
    const pare_axis *axes = result->net.axes;
    double *points = result->numbers, *weights = points + size * dimension;
    for (size_t i = 0; i < size; i++) {
        weights[i] = result->net.points[i].at[PARE_WEIGHT];
        for (size_t k = 0; k < dimension; k++)
            points[i * dimension + k] = result->net.points[i].at[k] / weights[i];
    }
    pare_spline *spline = &result->public.spline;
    *spline = (pare_spline){ .dimension = dimension,
                             .u = { axes[0].degree, axes[0].count, axes[0].knots },
                             .points = points,
                             .weights = result->net.rational ? weights : NULL };
    if (given->v.count)
        spline->v = (pare_spline_axis){ axes[1].degree, axes[1].count, axes[1].knots };
    if (pare_reduce_leaves_alone(given, &state->options))
        memcpy(points, given->points, size * dimension * sizeof *points);
    else
        copy_exact_coordinates(given, state->held, spline, points);
    state->target = (pare_net){ 0 };
    return result;
}

pare_status pare_spline_reduce(const pare_spline *spline, const pare_reduce_options *options, pare_reduction **out,
                               pare_error *error)
{
    *out = NULL;
    reducing state = { 0 };
    pare_status status = pare_reduce_options_accept(options, &state.options, error);
    if (status == PARE_OK)
        status = pare_spline_check(spline, error);
    if (status == PARE_OK && !pare_net_lift(spline, &state.source))
        status = pare_fail_memory(error);
    if (status == PARE_OK && pare_reduce_leaves_alone(spline, &state.options))
        status = pare_net_copy(&state.source, &state.target) ? PARE_OK : pare_fail_memory(error);
    else if (status == PARE_OK)
        status = reduce(&state, error);
    if (status == PARE_OK) {
        pare_reduction figures = { .largest_error = state.gap.largest, .error_bound = state.gap.bound };
        double curve[CURVE_MEAN_SAMPLES] = { 0 };
        owned_reduction *result = measure_mean(&state, &figures, curve) ? project(&state, spline) : NULL;
        if (result) {
            figures.spline = result->public.spline;
            figures.error_curve = memcpy(result->error_curve, curve, sizeof curve);
            result->public = figures;
            *out = &result->public;
        } else {
            status = pare_fail_memory(error);
        }
    }
    pare_net_free(&state.source);
    pare_net_free(&state.target);
    return status;
}

void pare_reduction_free(pare_reduction *reduction)
{
    if (reduction)
        pare_net_free(&((owned_reduction *)reduction)->net);
    free(reduction);
}
