/* Puts a spline's points on the grid, one after another, and then moves each to a neighbouring grid point for as long
 * as that helps. */
#include "geometry/grid.h"
#include "model/quantise.h"

enum { MAX_CHOICES = 64, SWEEPS = 4, SLIDE_STEPS = 8, EXTRA_DECIMALS = 2 };

static const double GOOD_ENOUGH = 0.9, WORTH_A_PROOF = 1.02; /* in tolerances */

typedef struct {
    const pare_edge *edge;
    pare_spline_fit *fit;
    const pare_point *origins;
    pare_point *points;
    pare_point choices[MAX_CHOICES];
    float moves[2 * MAX_CHOICES];
    int choice_count;
} rounding;

static void offer(rounding *r, int k, pare_point at)
{
    const pare_node *from = r->edge->from, *to = r->edge->to;
    if (r->choice_count == MAX_CHOICES ||
        (k == 0 && (pare_same(at, from->at) || !pare_cone_holds(from->out, pare_sub(at, from->at)))) ||
        (k + 1 == r->fit->count && (pare_same(at, to->at) || !pare_cone_holds(to->in, pare_sub(to->at, at)))))
        return;
    pare_point move = pare_scale(pare_sub(at, r->points[k]), 1 / r->edge->tolerance);
    r->choices[r->choice_count] = at;
    r->moves[2 * r->choice_count] = (float)move.x;
    r->moves[2 * r->choice_count++ + 1] = (float)move.y;
}

/* A level or upright tangent stays exactly so, whatever grid its node is on. */
static pare_point aligned(const rounding *r, int k, pare_point p)
{
    for (int end = 0; end < 2; end++) {
        const pare_node *node = end ? r->edge->to : r->edge->from;
        pare_point axis = end ? node->in.axis : node->out.axis;
        if (k == (end ? r->fit->count - 1 : 0) && (node->is_smooth || node->out.slope == 0 || node->in.slope == 0))
            p = (pare_point){ axis.x == 0 ? node->at.x : p.x, axis.y == 0 ? node->at.y : p.y };
    }
    return p;
}

/* In text a midpoint is written, so it must be on the grid too: points are an even number of steps from the first. */
static pare_point grid_point(const rounding *r, int k, pare_point p, int decimals)
{
    if (decimals == PARE_NO_GRID)
        return aligned(r, k, p);
    if (!r->edge->contour->task->storage.text || k == 0)
        return aligned(r, k, pare_round_from(r->origins[k], p, decimals));
    pare_point half = pare_round_point(pare_scale(pare_sub(p, r->points[k - 1]), 0.5), decimals);
    return aligned(r, k, pare_round_point(pare_along(r->points[k - 1], half, 2), decimals + EXTRA_DECIMALS));
}

static void offer_along(rounding *r, int k, const pare_node *node, pare_point axis, int decimals, int steps)
{
    double step = 1 / (pare_power_of_ten(decimals) * pare_max(fabs(axis.x), fabs(axis.y)));
    pare_point foot = pare_along(node->at, axis, pare_dot(axis, pare_sub(r->points[k], node->at)));
    for (int i = -steps; i <= steps; i++)
        offer(r, k, grid_point(r, k, pare_along(foot, axis, i * step), decimals));
}

static void list_choices(rounding *r, int k, int decimals)
{
    const pare_edge *edge = r->edge;
    bool is_text = edge->contour->task->storage.text;
    int reach = decimals == PARE_NO_GRID ? 0 : 1;
    double step = (is_text && k ? 2 : 1) / pare_power_of_ten(decimals);
    r->choice_count = 0;
    for (int dx = -reach; dx <= reach; dx++)
        for (int dy = -reach; dy <= reach; dy++)
            offer(r, k, grid_point(r, k, pare_along(r->points[k], (pare_point){ dx, dy }, step), decimals));
    for (int finer = 0; reach && r->choice_count < (finer ? 1 : 4) && finer <= (is_text ? EXTRA_DECIMALS : 0);
         finer++) {
        int steps = r->choice_count ? 3 : SLIDE_STEPS;
        if (k == 0)
            offer_along(r, k, edge->from, edge->from->out.axis, decimals + finer, steps);
        if (k + 1 == r->fit->count)
            offer_along(r, k, edge->to, edge->to->in.axis, decimals + finer, steps);
    }
}

/* Returns the largest error that it saw; infinity if a point has nowhere to go. */
static double sweep(rounding *r, bool *moved)
{
    double worst = 0;
    *moved = false;
    for (int k = 0; k < r->fit->count; k++) {
        list_choices(r, k, r->edge->contour->task->decimals);
        if (!r->choice_count)
            return INFINITY;
        float error;
        pare_point chosen =
            r->choices[PARE_PICK_KERNEL(pare_spline)->move(r->fit, k + 1, r->moves, r->choice_count, &error)];
        *moved |= !pare_same(chosen, r->points[k]);
        r->points[k] = chosen;
        worst = pare_max(worst, error);
    }
    return worst;
}

static bool verify(const pare_edge *edge, const pare_point *points, size_t count, pare_span *spans)
{
    pare_segment segments[PARE_SPLINE_MAX_POINTS];
    size_t i = 0;
    do {
        segments[i] = pare_spline_segment(edge->from->at, points, count, edge->to->at, i);
        pare_point in = pare_sub(points[i], segments[i].curve.p0), out = pare_sub(segments[i].curve.p3, points[i]);
        bool doubles_back = pare_dot(in, out) < 0 && fabs(pare_cross(in, out)) < -0.1 * pare_dot(in, out);
        if ((i && pare_same(points[i - 1], points[i])) || doubles_back)
            return false;
    } while (++i < count);
    return pare_verify_edge(edge, segments, count, spans) < INFINITY;
}

bool pare_quantise_spline(const pare_edge *edge, pare_spline_fit *fit, const pare_point *origins, pare_point *points,
                          pare_span *spans)
{
    rounding r;
    r.edge = edge;
    r.fit = fit;
    r.origins = origins;
    r.points = points;
    for (int k = 0; k < fit->count; k++)
        points[k] = pare_along(edge->from->at, (pare_point){ fit->x[k + 1], fit->y[k + 1] }, edge->tolerance);
    bool moved = true;
    double worst = INFINITY;
    for (int i = 0; i < SWEEPS && moved && worst > GOOD_ENOUGH; i++)
        if ((worst = sweep(&r, &moved)) == INFINITY)
            return false;
    return worst <= WORTH_A_PROOF && verify(edge, points, (size_t)fit->count, spans);
}
