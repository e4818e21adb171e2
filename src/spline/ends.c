#include "spline/ends.h"

#include <string.h>

enum { TERMS = 3 };

/* An axis seen from one of its ends. */
typedef struct {
    const pare_axis *axis;
    bool is_far;
} end_view;

static size_t knot_index(end_view end, size_t i)
{
    return end.is_far ? end.axis->count + end.axis->degree - i : i;
}

static size_t point_index(end_view end, size_t i)
{
    return end.is_far ? end.axis->count - 1 - i : i;
}

/* How far knot `i` lies inside the domain. */
static double depth(end_view end, size_t i)
{
    double offset = end.axis->knots[knot_index(end, i)] - end.axis->knots[knot_index(end, end.axis->degree)];
    return end.is_far ? -offset : offset;
}

static size_t end_span(end_view end)
{
    return pare_axis_span(end.axis, end.axis->degree, end.axis->knots[knot_index(end, end.axis->degree)]);
}

/* The power series, in the depth, of the curve whose points from the end's `span` on are given. Overwrites them. */
static void expand(end_view end, size_t span, pare_lifted *points, pare_lifted series[TERMS])
{
    size_t degree = end.axis->degree;
    double from = end.axis->knots[span], to = end.axis->knots[span + 1], factor = 1;
    pare_axis_bezier(end.axis, span, from, to, points, 1);
    pare_lifted differences[TERMS] = { 0 };
    for (size_t i = 0; i < TERMS && i <= degree; i++)
        differences[i] = points[end.is_far ? degree - i : i];
    for (size_t order = 0; order < TERMS; order++) {
        series[order] = pare_lifted_scaled(differences[0], factor);
        factor *= ((double)degree - order) / (order + 1.0) / (to - from);
        for (size_t i = 0; i + 1 < TERMS; i++)
            differences[i] = pare_lifted_plus(differences[i + 1], differences[i], -1);
    }
}

/* The series along the first axis, at a corner. Bit 0 of `corner` picks the end of that axis, and bit 1 the other's. */
static void expand_corner(const pare_net *net, unsigned corner, pare_lifted series[TERMS])
{
    end_view u = { &net->axes[0], corner & 1 }, v = { &net->axes[1], corner & 2 };
    size_t u_span = end_span(u), v_span = end_span(v);
    pare_lifted edge[PARE_MAX_DEGREE + 1], row[PARE_MAX_DEGREE + 1];
    for (size_t i = 0; i <= u.axis->degree; i++) {
        size_t first = (u_span - u.axis->degree + i) * v.axis->count + v_span - v.axis->degree;
        memcpy(row, net->points + first, (v.axis->degree + 1) * sizeof *row);
        expand(v, v_span, row, series);
        edge[i] = series[0];
    }
    expand(u, u_span, edge, series);
}

/* Multiplies a series by the scalar one that makes its weights those of `wanted`. */
static void reweigh(pare_lifted series[TERMS], const pare_lifted wanted[TERMS])
{
    pare_lifted given[TERMS] = { series[0], series[1], series[2] };
    double factors[TERMS];
    for (size_t order = 0; order < TERMS; order++) {
        pare_lifted sum = { { 0 } };
        for (size_t k = 0; k < order; k++)
            sum = pare_lifted_plus(sum, given[order - k], factors[k]);
        factors[order] = (wanted[order].at[PARE_WEIGHT] - sum.at[PARE_WEIGHT]) / given[0].at[PARE_WEIGHT];
        series[order] = pare_lifted_plus(sum, given[0], factors[order]);
    }
}

/* Control point `i` from the end: the series' blossom at that point's knots. */
static pare_lifted point_of_series(end_view end, const pare_lifted series[TERMS], size_t i)
{
    size_t degree = end.axis->degree;
    double first = i > 0 ? depth(end, degree + 1) : 0, second = i > 1 ? depth(end, degree + 2) : 0;
    pare_lifted point = i > 0 ? pare_lifted_plus(series[0], series[1], (first + second) / degree) : series[0];
    return i > 1 ? pare_lifted_plus(point, series[2], 2 * first * second / (degree * (degree - 1.0))) : point;
}

static void match(const pare_net *source, size_t held, bool keeps_weights, pare_net *target)
{
    for (unsigned corner = 0; corner < (pare_net_is_surface(source) ? 4 : 2) && held; corner++) {
        end_view u = { &target->axes[0], corner & 1 }, v = { &target->axes[1], corner & 2 };
        pare_lifted series[TERMS], own[TERMS];
        expand_corner(source, corner, series);
        if (keeps_weights) {
            expand_corner(target, corner, own);
            reweigh(series, own);
        }
        for (size_t i = 0; i < held; i++) {
            pare_lifted *point = &target->points[point_index(u, i) * v.axis->count + point_index(v, 0)];
            double weight = point->at[PARE_WEIGHT];
            *point = point_of_series(u, series, i);
            if (keeps_weights)
                point->at[PARE_WEIGHT] = weight;
        }
    }
}

void pare_ends_match(const pare_net *source, size_t held, pare_net *target)
{
    match(source, held, false, target);
}

void pare_ends_match_with_weights(const pare_net *source, size_t held, pare_net *target)
{
    match(source, held, true, target);
}

/* Undoes, step by step, the knot insertion that would clamp this end. */
static void unclamp_line(end_view end, pare_lifted *points, size_t stride)
{
    size_t degree = end.axis->degree;
    for (size_t level = degree; level > 0; level--)
        for (size_t i = degree - level + 1; i--;) {
            double ratio = -depth(end, i + level) / depth(end, i + degree + 1);
            pare_lifted *point = &points[point_index(end, i) * stride];
            pare_lifted step = pare_lifted_plus(*point, points[point_index(end, i + 1) * stride], -1);
            *point = pare_lifted_plus(*point, step, ratio);
        }
}

static void extend_knots(end_view model, bool uniform, end_view end)
{
    size_t degree = end.axis->degree;
    double *knots = end.axis->knots, edge = knots[knot_index(end, degree)];
    double step = (edge - knots[knot_index(end, end.axis->count)]) / (double)(end.axis->count - degree);
    uniform &= (double)degree * fabs(step) <= -depth(model, 0);
    for (size_t i = 1; i <= degree; i++)
        knots[knot_index(end, degree - i)] =
            uniform ? edge + i * step : model.axis->knots[knot_index(model, model.axis->degree - i)];
}

bool pare_ends_unclamp(const pare_net *source, const bool uniform[2], pare_net *net)
{
    bool changed = false;
    size_t strides[2] = { net->axes[1].count, 1 };
    for (int side = 0; side < 4; side++) {
        int k = side / 2;
        end_view model = { &source->axes[k], side % 2 }, end = { &net->axes[k], side % 2 };
        if (depth(model, 0) == 0)
            continue;
        changed = true;
        extend_knots(model, uniform[k], end);
        for (size_t line = 0; line < net->axes[!k].count; line++)
            unclamp_line(end, net->points + line * strides[!k], strides[k]);
    }
    return changed;
}
