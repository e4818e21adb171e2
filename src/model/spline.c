#include "model/spline.h"

#include "geometry/grid.h"
#include "model/quantise.h"

enum { MAX_STEPS = 12 };

static const double GOAL = 0.7, FINE_GRID_GOAL = 0.93; /* in tolerances: rounding needs room */

/* Relative to the weight of the samples on one quadratic. */
static const double FIRST_DAMPING = 4e-3, LEAST_DAMPING = 1e-4, STIFFNESS = 300;

static const double CONE_SHARE = 0.7;    /* that a fit may use; the rest is for rounding */
static const double LONGEST_STEP = 0.35; /* of a point, as a share of its shorter leg */
static const double DRIFT = 0.15;        /* of a join, in its quadratic's parameter, at which samples are taken again */

/* Where a point must lie so that the spline leaves an end along `axis`. */
typedef struct {
    pare_point axis, held; /* unit vectors into the curve; `held` is zero while it is free within the cone */
    double slope;
    int point, node;
} tether;

typedef struct {
    const pare_edge *edge;
    pare_spline_fit *fit;
    double
        joins[PARE_SPLINE_MAX_POINTS + 1]; /* the weighted lengths from the edge's start at which the quadratics meet */
    tether ends[2];
} fitting;

/* A place on the contour that moves only forward. */
typedef struct {
    const pare_edge *edge;
    size_t index, pieces_left;
    double start, width, scale; /* of the current piece, in weighted length from the edge's start */
} cursor;

static cursor cursor_at_start(const pare_edge *edge)
{
    size_t index = pare_piece_wrap(edge->contour, pare_edge_first_piece(edge));
    const pare_piece *piece = &edge->contour->pieces.items[index];
    double width = piece[1].weighted - piece->weighted, position = edge->from->position;
    return (cursor){ edge,
                     index,
                     (size_t)(edge->to->position - position) + 1,
                     -(position - floor(position)) * width,
                     width,
                     1 / edge->tolerance };
}

static inline pare_point advance(cursor *c, double weighted)
{
    const pare_normalised_contour *contour = c->edge->contour;
    for (; weighted > c->start + c->width && c->pieces_left; c->pieces_left--) {
        c->start += c->width;
        c->index = c->index + 1 < contour->count ? c->index + 1 : 0;
        c->width = contour->pieces.items[c->index + 1].weighted - contour->pieces.items[c->index].weighted;
    }
    pare_point at = pare_cubic_at(&contour->cubics.items[c->index], (weighted - c->start) / c->width);
    return pare_scale(pare_sub(at, c->edge->from->at), c->scale);
}

static void take_samples(const fitting *f)
{
    PARE_PICK_KERNEL(pare_spline_take_samples)(f->edge, f->joins, f->fit);
}

static pare_point point_of(const pare_spline_fit *fit, int index)
{
    return (pare_point){ fit->x[index], fit->y[index] };
}

static void set_point(pare_spline_fit *fit, int index, pare_point p)
{
    fit->x[index] = (float)p.x;
    fit->y[index] = (float)p.y;
}

/* Each quadratic starts as the one through three points of the curve, evenly spread in weighted length. */
static void start_fit(fitting *f, int count)
{
    const pare_edge *edge = f->edge;
    pare_spline_fit *fit = f->fit;
    fit->count = count;
    fit->density = edge->to->position - edge->from->position > 1.5 * count + 0.5 ? PARE_SPLINE_MAX_DENSITY : 1;
    cursor c = cursor_at_start(edge);
    pare_point before = { 0, 0 }, end = pare_scale(pare_sub(edge->to->at, edge->from->at), c.scale);
    double width = (edge->to->weighted - edge->from->weighted) / count;
    for (int k = 0; k <= count; k++)
        f->joins[k] = k * width;
    for (int k = 0; k < count; k++) {
        pare_point middle = advance(&c, (k + 0.5) * width), after = k + 1 < count ? advance(&c, (k + 1) * width) : end;
        set_point(fit, k + 1, pare_sub(pare_scale(middle, 2), pare_lerp(before, after, 0.5)));
        before = after;
    }
    set_point(fit, 0, (pare_point){ 0, 0 });
    set_point(fit, count + 1, end);
    for (int b = 0; b < count * fit->density; b++)
        fit->weights[b] = pare_lanes_of(1);
    f->ends[0] =
        (tether){ .axis = edge->from->out.axis, .slope = CONE_SHARE * edge->from->out.slope, .point = 1, .node = 0 };
    f->ends[1] = (tether){ .axis = pare_scale(edge->to->in.axis, -1),
                           .slope = CONE_SHARE * edge->to->in.slope,
                           .point = count,
                           .node = count + 1 };
    for (int i = 0; i < 2; i++)
        if (((i ? edge->to : edge->from)->is_smooth && count > 1) || f->ends[i].slope == 0)
            f->ends[i].held = f->ends[i].axis;
}

/* Holds a point that has left its cone at the cone's side. Returns whether it did. */
static bool catch_stray(tether *end, const pare_spline_fit *fit)
{
    pare_point leg = pare_sub(point_of(fit, end->point), point_of(fit, end->node));
    if (!pare_is_zero(end->held) || pare_cone_holds((pare_cone){ end->axis, end->slope }, leg))
        return false;
    end->held = pare_unit_vector(
        pare_along(end->axis, pare_perpendicular(end->axis), copysign(end->slope, pare_cross(end->axis, leg))));
    return true;
}

/* The rows of the points between the ends. */
typedef struct {
    double matrix[2 * PARE_SPLINE_MAX_POINTS][PARE_SPLINE_BAND], right[2 * PARE_SPLINE_MAX_POINTS + PARE_SPLINE_BAND];
} band;

/* Elimination on a symmetric band. The solution replaces the right side. */
static void solve_band(band *b, int rows)
{
    for (int i = 0; i < rows; i++) {
        double *row = b->matrix[i], inverse = row[0] = 1 / row[0];
#pragma GCC unroll 5
        for (int k = 1; k < PARE_SPLINE_BAND; k++) {
            if (i + k == rows)
                break;
            double factor = row[k] * inverse;
#pragma GCC unroll 5
            for (int j = k; j < PARE_SPLINE_BAND; j++)
                b->matrix[i + k][j - k] -= factor * row[j];
            b->right[i + k] -= factor * b->right[i];
        }
    }
    for (int k = 0; k < PARE_SPLINE_BAND; k++)
        b->right[rows + k] = 0;
    for (int i = rows - 1; i >= 0; i--) {
#pragma GCC unroll 5
        for (int k = PARE_SPLINE_BAND - 1; k > 0; k--)
            b->right[i] -= b->matrix[i][k] * b->right[i + k];
        b->right[i] *= b->matrix[i][0];
    }
}

/* Moves the points, and returns the mean square error that the linear model expects. */
static double improve(const fitting *f, const pare_spline_equations *e, double damping)
{
    pare_spline_fit *fit = f->fit;
    int rows = 2 * fit->count;
    double unit = e->weight / fit->count, squares = e->squares;
    band b;
    PARE_ASSUME(rows > 0 && f->ends[0].point == 1 && f->ends[1].point == fit->count);
    for (int i = 0; i < rows; i++) {
#pragma GCC unroll 6
        for (int k = 0; k < PARE_SPLINE_BAND; k++)
            b.matrix[i][k] = e->matrix[i + 2][k];
        b.matrix[i][0] += damping * (e->matrix[(i | 1) + 1][0] + e->matrix[(i | 1) + 2][0] + 0.01 * unit);
        b.right[i] = e->right[i + 2];
    }
    for (const tether *end = f->ends; end < f->ends + 2; end++) {
        pare_point normal = pare_perpendicular(end->held), pull = pare_scale(normal, STIFFNESS * unit);
        double off = pare_dot(normal, pare_sub(point_of(fit, end->node), point_of(fit, end->point)));
        int row = 2 * end->point - 2;
        b.matrix[row][0] += pull.x * normal.x;
        b.matrix[row][1] += pull.x * normal.y;
        b.matrix[row + 1][0] += pull.y * normal.y;
        b.right[row] += pull.x * off;
        b.right[row + 1] += pull.y * off;
    }
    solve_band(&b, rows);

    double excess = 1;
    for (int i = 0; i < rows; i++) {
        double change = e->matrix[i + 2][0] * b.right[i] - 2 * e->right[i + 2];
#pragma GCC unroll 5
        for (int k = 1; k < PARE_SPLINE_BAND; k++)
            change += 2 * e->matrix[i + 2][k] * b.right[i + k];
        squares += change * b.right[i];
    }
    for (int k = 1; k <= fit->count; k++) {
        double span =
            pare_min(pare_squared_distance(point_of(fit, k), point_of(fit, k - 1)) * (k == 1 ? 4 : 1),
                     pare_squared_distance(point_of(fit, k), point_of(fit, k + 1)) * (k == fit->count ? 4 : 1));
        pare_point step = { b.right[2 * k - 2], b.right[2 * k - 1] };
        excess = pare_max(pare_dot(step, step) / (LONGEST_STEP * LONGEST_STEP * span), excess);
    }
    double share = excess > 1 ? 1 / sqrt(excess) : 1;
    for (int k = 1; k <= fit->count; k++)
        set_point(fit, k, pare_along(point_of(fit, k), (pare_point){ b.right[2 * k - 2], b.right[2 * k - 1] }, share));
    return squares / e->weight;
}

/* As points slide, the joins move along the curve. Returns whether they have moved enough to need new samples. */
static bool follow_joins(fitting *f)
{
    const pare_spline_fit *fit = f->fit;
    double moved[PARE_SPLINE_MAX_POINTS], margin = 0.5 / (fit->density * PARE_LANES), most = 0;
    for (int k = 1; k < fit->count; k++) {
        double late = fit->blocks[k * fit->density - 1].t[PARE_LANES - 1] - (1 - margin),
               early = fit->blocks[k * fit->density].t[0] - margin;
        moved[k] = -(late * (f->joins[k] - f->joins[k - 1]) + early * (f->joins[k + 1] - f->joins[k])) / 2;
        moved[k] =
            pare_clamp(moved[k], -0.45 * (f->joins[k] - f->joins[k - 1]), 0.45 * (f->joins[k + 1] - f->joins[k]));
        most = pare_max(most, fabs(late + early) / 2);
    }
    for (int k = 1; k < fit->count && most > DRIFT; k++)
        f->joins[k] += moved[k];
    return most > DRIFT;
}

static bool is_on_tethers(fitting *f)
{
    bool holds = true;
    for (tether *end = f->ends; end < f->ends + 2; end++) {
        pare_point leg = pare_sub(point_of(f->fit, end->point), point_of(f->fit, end->node));
        holds &= !catch_stray(end, f->fit) && fabs(pare_cross(end->held, leg)) < 0.1 && pare_dot(end->held, leg) >= 0;
    }
    return holds;
}

/* Returns the error before rounding, in tolerances; above 1 it may be only an estimate. */
static double fit_in_master(const pare_edge *edge, int count, pare_spline_fit *fit)
{
    const pare_spline_kernel *kernel = PARE_PICK_KERNEL(pare_spline);
    const pare_task *task = edge->contour->task;
    double goal = task->decimals == PARE_NO_GRID || edge->tolerance * pare_power_of_ten(task->decimals) > 16
                      ? FINE_GRID_GOAL
                      : GOAL;
    PARE_ASSUME(count > 0 && count <= PARE_SPLINE_MAX_POINTS);
    fitting f = { .edge = edge, .fit = fit };
    start_fit(&f, count);
    take_samples(&f);
    double worst = kernel->measure(fit, false), damping = FIRST_DAMPING;
    for (int step = 0; step < MAX_STEPS; step++) {
        bool tethered = is_on_tethers(&f);
        if (tethered && worst <= goal)
            return worst;
        pare_spline_equations equations;
        kernel->gather(fit, &equations);
        double now = equations.squares / equations.weight, expected = improve(&f, &equations, damping);

        /* Near convergence, a weighted mean error is a lower bound on the largest. */
        double doubt = count == 1 ? 1.2 : step == 0 ? 6 : step == 1 ? 1.5 : 0.9;
        if (!(expected <= doubt + 0.25 * fabs(now - expected) || expected < 0.3 * now))
            return pare_max(sqrt(expected), PARE_NEAR_MISS);
        bool settling = tethered && expected > 0.5 * now;
        double before = worst;
        worst = kernel->measure(fit, settling);
        if (follow_joins(&f)) {
            take_samples(&f);
            worst = kernel->measure(fit, false);
        }
        if (settling && step > 2 && worst <= FINE_GRID_GOAL && worst > 0.96 * before)
            break;
        damping = pare_max(damping / 4, LEAST_DAMPING);
    }
    return is_on_tethers(&f) && worst >= 0 ? worst : pare_max(worst, PARE_NEAR_MISS);
}

double pare_fit_spline(pare_proof_memory *memory, const pare_edge *edge, size_t count, pare_point *handles,
                       pare_span *spans)
{
    double worst = 0;
    for (size_t m = 0; m < pare_edge_masters(edge); m++) {
        pare_edge own = pare_edge_in_master(edge, m);
        pare_spline_fit fit;
        pare_point origins[PARE_SPLINE_MAX_POINTS];
        double error = fit_in_master(&own, (int)count, &fit);
        if (!(error <= 1))
            return pare_max(error, PARE_NEAR_MISS);
        for (size_t k = 0; k < count; k++)
            origins[k] = pare_family_grid_origin(edge->contour->family, handles + k, count, m);
        if (!pare_quantise_spline(&own, &fit, origins, handles + m * count, m ? NULL : spans))
            return PARE_NEAR_MISS;
        worst = pare_max(worst, error);
    }
    if (pare_edge_masters(edge) == 1)
        return worst;
    double bound = pare_verify_design_space(memory, edge, (pare_replacement){ PARE_QUADRATIC, count, handles });
    for (size_t k = 0; k < count; k++)
        spans[k].bound = bound;
    return bound < INFINITY ? worst : PARE_NEAR_MISS;
}
