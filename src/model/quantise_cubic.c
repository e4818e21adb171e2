/* Handles on the grid. A handle can slide along its tangent with little effect, so a row of grid points is tried at
 * each end, and the fit's linear model ranks the pairs. Where bytes count, so do coarser grids, quadratics and mirrored
 * handles. */
#include "geometry/grid.h"
#include "model/cost.h"
#include "model/moves.h"
#include "model/quantise.h"

enum { SLIDE_STEPS = 2, EXTRA_HANDLE_DECIMALS = 3, PROOFS_PER_FIT = 2 };

/* Where offsets should be short. More of each gain little for their time. */
enum { NEAREST_CHOICES = 8, FAR_SLIDE_STEPS = 4, COARSE_SLIDE_STEPS = 2 };

static const double FARTHEST_SLIDE = 0.9;     /* of a handle's length, where bytes count */
static const double FINE_GRID = 16;           /* steps in a tolerance, from which plain rounding is tried first */
static const float MODEL_ERROR = 0.96f;       /* in tolerances */
static const double JOIN_SLOPE = 0.0367;      /* 2.1 degrees: the most that rounding may bend a smooth join */
static const double SHORTEST_HANDLE = 0.25;   /* in tolerances: a device's rounding would turn a shorter one */
static const double TIGHTEST_SHARE = 1.0 / 9; /* a tighter retry does not make a device any finer */
static const double QUADRATIC_SCREEN = 4;     /* in tolerances: no rounding brings a quadratic back from farther */
static const double HARMONY_RATIO = 1.15;     /* a handle changes by no more than this for even curvature */
static const double MIRROR_RATIO = 3;         /* a mirrored handle is tried if its length is within this of the best */

static const pare_iteration_budget MEASURING = { .steps = 0, .goal = 0, .hopeless = INFINITY };
static const pare_iteration_budget LEAVING_ROOM = { .steps = 6, .goal = 0.6f, .hopeless = 1 };
static const pare_iteration_budget CLOSEST = { .steps = 12, .goal = 0.1f, .hopeless = 1 };
static const pare_iteration_budget THOROUGH = { .steps = 24, .goal = 0.5f, .hopeless = 1 };
static const pare_iteration_budget THOROUGH_ON_FINE_GRID = { .steps = 24, .goal = 0.92f, .hopeless = 1 };

/* Grid points for one handle. */
typedef struct {
    pare_point at[PARE_MAX_MOVES];
    pare_moves moves; /* from the fitted handle */
    int decimals;     /* of short offsets, whose points are yet to be made exact; otherwise PARE_NO_GRID */
} choices;

static const pare_task *task_of(const pare_quantisation *job)
{
    return job->edge.contour->task;
}

static bool wants_short_offsets(const pare_task *task)
{
    return task->fewest_bytes && task->storage.relative;
}

static bool leaves_well(const pare_quantisation *job, pare_point direction)
{
    const pare_node *node = job->edge.from;
    if (!pare_cone_holds(node->out, direction))
        return false;
    if (!node->is_smooth || !job->previous)
        return true;
    pare_point arriving = pare_segment_end_direction(job->previous);
    return !pare_cone_holds(node->in, arriving) || pare_cone_holds((pare_cone){ arriving, JOIN_SLOPE }, direction);
}

static double shortest_handle(const pare_edge *edge)
{
    return SHORTEST_HANDLE * pare_max(edge->tolerance, TIGHTEST_SHARE * edge->contour->tolerance);
}

static bool is_too_short(const pare_edge *edge, pare_point node, pare_point handle)
{
    double least = shortest_handle(edge);
    return pare_squared_distance(handle, node) < least * least;
}

static bool suits_end(const pare_quantisation *job, int end, pare_point handle)
{
    pare_point node = end ? job->edge.to->at : job->edge.from->at;
    if (is_too_short(&job->edge, node, handle))
        return false;
    return end ? pare_cone_holds(job->edge.to->in, pare_sub(node, handle)) : leaves_well(job, pare_sub(handle, node));
}

static bool quantise_cubic(pare_quantisation *job, pare_point first, pare_point second)
{
    const pare_edge *edge = &job->edge;
    first = is_too_short(edge, edge->from->at, first) ? edge->from->at : first;
    second = is_too_short(edge, edge->to->at, second) ? edge->to->at : second;
    pare_cubic curve = { edge->from->at, first, second, edge->to->at };
    pare_handles handles = { pare_sub(first, curve.p0), pare_sub(second, curve.p3) };
    pare_point leaving = pare_cubic_start_direction(&curve);
    if (pare_is_zero(leaving) || !pare_cone_holds(edge->from->out, leaving) ||
        !pare_cone_holds(edge->to->in, pare_cubic_end_direction(&curve)))
        return false;
    if (!pare_edge_handles_are_sound(edge, handles) &&
        !(pare_edge_in_one_piece(edge) && !pare_edge_handles_are_sound(edge, pare_edge_own_handles(edge))))
        return false;
    return pare_quantise_as(job, pare_segment_cubic(curve));
}

/* Numbers that are written as offsets are short on a grid that starts at the segment's start. */
static pare_point grid_point(const pare_quantisation *job, pare_point p, int decimals)
{
    const pare_node *from = job->edge.from;
    if (decimals == PARE_NO_GRID)
        return p;
    if (!wants_short_offsets(task_of(job)))
        return pare_round_point(p, decimals);
    pare_point at = pare_add(from->at, pare_round_point(pare_sub(p, from->at), decimals));
    return from->decimals == PARE_NO_GRID ? at
                                          : pare_round_point(at, from->decimals > decimals ? from->decimals : decimals);
}

/* A handle that is level or upright stays exactly so, whatever grid its node is on. */
static pare_point handle_point(const pare_quantisation *job, int end, pare_point offset, int decimals)
{
    pare_point node = end ? job->edge.to->at : job->edge.from->at, origin = job->origins[end];
    pare_point at = pare_add(origin, grid_point(job, pare_sub(pare_add(node, offset), origin), decimals));
    return (pare_point){ offset.x == 0 ? node.x : at.x, offset.y == 0 ? node.y : at.y };
}

static double handle_cost(const pare_quantisation *job, pare_point at, int decimals)
{
    const pare_task *task = task_of(job);
    if (!task->fewest_bytes)
        return 0;
    return pare_point_cost(task->storage.relative ? pare_sub(at, job->edge.from->at) : at, decimals + 1);
}

static void add_move(pare_moves *moves, pare_point move, double cost)
{
    moves->x[moves->count] = (float)move.x;
    moves->y[moves->count] = (float)move.y;
    moves->costs[moves->count++] = (float)cost;
}

static inline void add_choice(pare_point at, pare_point move, double cost, choices *list)
{
    int count = list->moves.count;
    if (count == PARE_MAX_MOVES || (count && pare_same(at, list->at[count - 1])))
        return;
    list->at[count] = at;
    add_move(&list->moves, move, cost);
}

static void add_row(const pare_quantisation *job, int end, pare_point offset, int decimals, int steps, choices *list)
{
    pare_point node = end ? job->edge.to->at : job->edge.from->at;
    double step = 1 / (pare_power_of_ten(decimals) * pare_max(fabs(offset.x), fabs(offset.y)));
    for (int i = -steps; i <= steps; i++) {
        if (abs(i) * step > 0.5)
            continue;
        pare_point at = handle_point(job, end, pare_scale(offset, i ? 1 + i * step : 1), decimals);
        if (suits_end(job, end, at))
            add_choice(at, pare_scale(pare_sub(at, pare_add(node, offset)), 1 / job->edge.tolerance),
                       handle_cost(job, at, decimals), list);
    }
}

/* The search for a handle whose offsets from the segment's start are short to write. Lengths are in steps of the grid.
 */
typedef struct {
    int decimals;
    pare_point offset, node; /* the fitted handle from its node, and that from the start */
    pare_point inverse;      /* of each coordinate of the offset */
    pare_point node_costs;   /* for a coordinate in which the handle does not leave its node */
    pare_cone cones[2];      /* that hold it as it leaves the node */
    double step, shortest, most_cost;
    pare_point start; /* the segment's, in its own units */
    double step_in_tolerances;
    choices *list;
} handle_search;

static inline void offer(handle_search *search, pare_point at)
{
    bool is_upright = search->offset.x == 0, is_level = search->offset.y == 0;
    at = (pare_point){ is_upright ? search->node.x : at.x, is_level ? search->node.y : at.y };
    pare_point way = pare_sub(at, search->node);
    if (!pare_cone_holds(search->cones[0], way) || !pare_cone_holds(search->cones[1], way) ||
        pare_dot(way, way) < search->shortest * search->shortest)
        return;
    double cost = (is_upright ? search->node_costs.x : pare_steps_cost(at.x, at.x * search->step, search->decimals)) +
                  (is_level ? search->node_costs.y : pare_steps_cost(at.y, at.y * search->step, search->decimals));
    if ((float)cost < search->most_cost)
        add_choice(pare_along(search->start, at, search->step),
                   pare_scale(pare_sub(way, search->offset), search->step_in_tolerances), cost, search->list);
}

/* Goes along the tangent to where one coordinate is a multiple of `stride` steps, `count` such places from the nearest.
 * The other coordinate is rounded to a multiple of `other_stride`, and with `both_sides` the other way too. */
static inline void offer_along(handle_search *search, bool is_y, int count, double stride, double other_stride,
                               bool both_sides)
{
    pare_point offset = search->offset, node = search->node;
    double own = is_y ? offset.y : offset.x, from = is_y ? node.y : node.x;
    double place = stride * (pare_whole((from + own) * (1 / stride)) + count),
           share = (place - from) * (is_y ? search->inverse.y : search->inverse.x);
    if (!(fabs(share - 1) <= FARTHEST_SLIDE) && (count || own == 0))
        return;
    double exact = (is_y ? node.x + share * offset.x : node.y + share * offset.y) * (1 / other_stride),
           other = pare_whole(exact);
    for (int side = 0; side <= both_sides; side++, other += exact > other ? 1 : -1)
        offer(search, is_y ? (pare_point){ other * other_stride, place } : (pare_point){ place, other * other_stride });
}

/* The grid points nearest the fit come first. One that is farther off must be cheaper than they are. */
static void list_short_choices(const pare_quantisation *job, int end, pare_point offset, int decimals, choices *list)
{
    const pare_node *from = job->edge.from, *to = job->edge.to;
    double steps = pare_power_of_ten(decimals);
    pare_point node = end ? pare_sub(to->at, from->at) : (pare_point){ 0, 0 };
    handle_search search = { .decimals = decimals,
                             .offset = pare_scale(offset, steps),
                             .node = pare_scale(node, steps),
                             .inverse = { 1 / (offset.x * steps), 1 / (offset.y * steps) },
                             .node_costs = { offset.x == 0 ? pare_number_cost(node.x, decimals + 1) : 0,
                                             offset.y == 0 ? pare_number_cost(node.y, decimals + 1) : 0 },
                             .step = 1 / steps,
                             .shortest = shortest_handle(&job->edge) * steps,
                             .most_cost = INFINITY,
                             .start = from->at,
                             .step_in_tolerances = 1 / (steps * job->edge.tolerance),
                             .list = list };
    search.cones[0] = search.cones[1] = end ? (pare_cone){ pare_scale(to->in.axis, -1), to->in.slope } : from->out;
    if (!end && from->is_smooth && job->previous &&
        pare_cone_holds(from->in, pare_segment_end_direction(job->previous)))
        search.cones[1] = (pare_cone){ pare_segment_end_direction(job->previous), JOIN_SLOPE };
    bool is_steep = fabs(offset.y) > fabs(offset.x);
    for (int i = 0; i <= 2 * FAR_SLIDE_STEPS; i++) {
        if (list->moves.count >= NEAREST_CHOICES && search.most_cost == INFINITY)
            search.most_cost = list->moves.costs[0];
        offer_along(&search, is_steep, i % 2 ? i / 2 + 1 : -i / 2, 1, 1, true);
    }
    for (int i = -1; i <= 1 && decimals > 0; i++)
        for (int is_y = 0; is_y < 2; is_y++)
            offer_along(&search, is_y, i, 10, 1, false);
    for (int i = -COARSE_SLIDE_STEPS; i <= COARSE_SLIDE_STEPS && decimals > 0; i++)
        offer_along(&search, is_steep, i, 10, 10, false);
    if (decimals > 1)
        offer_along(&search, is_steep, 0, 100, 100, false);
}

static void list_choices(const pare_quantisation *job, int end, pare_point offset, int decimals, choices *list)
{
    const pare_task *task = task_of(job);
    pare_point node = end ? job->edge.to->at : job->edge.from->at;
    list->moves.count = 0;
    list->decimals = PARE_NO_GRID;
    if (pare_is_zero(offset)) {
        add_choice(node, offset, 0, list);
        return;
    }
    for (int extra = 0; wants_short_offsets(task) && !list->moves.count && extra <= EXTRA_HANDLE_DECIMALS; extra++)
        list_short_choices(job, end, offset, list->decimals = decimals + extra, list);
    if (wants_short_offsets(task))
        return;
    add_row(job, end, offset, decimals, SLIDE_STEPS, list);
    for (int extra = 1; !list->moves.count && task->storage.text && extra <= EXTRA_HANDLE_DECIMALS; extra++)
        add_row(job, end, offset, decimals + extra, SLIDE_STEPS, list);
    for (int coarser = 1; task->fewest_bytes && coarser <= 2 && coarser <= decimals; coarser++)
        add_row(job, end, offset, decimals - coarser, coarser == 1 ? SLIDE_STEPS + 1 : 0, list);
}

static pare_point chosen_point(const pare_quantisation *job, int end, const choices *list, int index)
{
    if (list->decimals == PARE_NO_GRID)
        return list->at[index];
    pare_point offset = pare_sub(list->at[index], (end ? job->edge.to : job->edge.from)->at);
    double noise = 1e-6 / pare_power_of_ten(list->decimals);
    return handle_point(job, end,
                        (pare_point){ fabs(offset.x) < noise ? 0 : offset.x, fabs(offset.y) < noise ? 0 : offset.y },
                        list->decimals);
}

static bool quantise_choices(pare_quantisation *job, const pare_fit *fit, const choices *first, const choices *second)
{
    float limit = fit->block_count == PARE_FIT_MAX_BLOCKS || task_of(job)->fewest_bytes ? 1 : MODEL_ERROR;
    for (int proof = 0; proof < PROOFS_PER_FIT; proof++) {
        pare_move_pair pair = PARE_PICK_KERNEL(pare_cheapest_moves)(fit, &first->moves, &second->moves, limit);
        if (pair.error == INFINITY)
            return false;
        if (quantise_cubic(job, chosen_point(job, 0, first, pair.first), chosen_point(job, 1, second, pair.second)))
            return true;
        limit = pair.error - 0.1f;
    }
    return false;
}

static bool quantise_fit(pare_quantisation *job, const pare_fit *fit, pare_handles handles, int decimals)
{
    if (decimals == PARE_NO_GRID)
        return quantise_cubic(job, pare_add(job->edge.from->at, handles.first),
                              pare_add(job->edge.to->at, handles.second));
    choices first, second;
    list_choices(job, 0, handles.first, decimals, &first);
    list_choices(job, 1, handles.second, decimals, &second);
    return quantise_choices(job, fit, &first, &second);
}

static pare_handles handles_of_quadratic(const pare_edge *edge, pare_point handle)
{
    return (pare_handles){ pare_scale(pare_sub(handle, edge->from->at), 2.0 / 3),
                           pare_scale(pare_sub(handle, edge->to->at), 2.0 / 3) };
}

static double modelled_error(const pare_edge *edge, const pare_fit *fit, pare_handles fitted, pare_handles other)
{
    pare_point a = pare_scale(pare_sub(other.first, fitted.first), 1 / edge->tolerance);
    pare_point b = pare_scale(pare_sub(other.second, fitted.second), 1 / edge->tolerance);
    pare_moves first, second;
    first.count = second.count = 0;
    add_move(&first, a, 0);
    add_move(&second, b, 0);
    return PARE_PICK_KERNEL(pare_cheapest_moves)(fit, &first, &second, INFINITY).error;
}

static bool quantise_quadratic_at(pare_quantisation *job, const pare_fit *fit, pare_handles fitted, pare_point handle)
{
    const pare_edge *edge = &job->edge;
    return suits_end(job, 0, handle) && suits_end(job, 1, handle) &&
           modelled_error(edge, fit, fitted, handles_of_quadratic(edge, handle)) <= 1.2 &&
           pare_quantise_as(job, pare_segment_quadratic(edge->from->at, handle, edge->to->at));
}

static bool quantise_quadratic(pare_quantisation *job, const pare_fit *fit, pare_handles fitted)
{
    const pare_edge *edge = &job->edge;
    const pare_task *task = task_of(job);
    pare_point start = edge->from->at, chord = pare_sub(edge->to->at, start);
    pare_point meeting =
        pare_along(start, fitted.first, pare_cross(chord, fitted.second) / pare_cross(fitted.first, fitted.second));
    pare_point average = pare_along(pare_along(start, chord, 0.5), pare_add(fitted.first, fitted.second), 0.75);
    pare_point targets[] = { average, meeting };
    if (task->storage.mirrors && job->previous && job->previous->kind == PARE_QUADRATIC &&
        quantise_quadratic_at(job, fit, fitted, pare_implied_handle(job->previous, PARE_QUADRATIC, start)))
        return true;
    for (size_t i = 0; i < PARE_COUNT(targets); i++) {
        if (!pare_is_finite(targets[i]) ||
            !(modelled_error(edge, fit, fitted, handles_of_quadratic(edge, targets[i])) <= QUADRATIC_SCREEN))
            continue;
        for (int decimals = task->decimals - (task->decimals > 0); decimals <= task->decimals; decimals++)
            if (quantise_quadratic_at(job, fit, fitted, grid_point(job, targets[i], decimals)))
                return true;
    }
    return false;
}

/* Fits the second handle to a first that the format implies. */
static bool quantise_mirrored(pare_quantisation *job, pare_handles fitted)
{
    const pare_edge *edge = &job->edge;
    pare_point start = edge->from->at, implied = pare_implied_handle(job->previous, PARE_CUBIC, start);
    double ratio = pare_distance(implied, start) / pare_length(fitted.first);
    if (!(ratio < MIRROR_RATIO && ratio > 1 / MIRROR_RATIO) ||
        !pare_cone_holds(edge->from->out, pare_sub(implied, start)))
        return false;
    pare_fit fit;
    pare_edge_sample(edge, pare_edge_blocks(edge), &fit);
    pare_edge_set_handles(edge, (pare_handles){ pare_sub(implied, start), fitted.second }, &fit);
    fit.handles[0].fixed = true;
    if (!(PARE_PICK_KERNEL(pare_fit_cubic)(&fit, LEAVING_ROOM) <= 1))
        return false;
    choices first = { .at = { implied }, .moves.count = 1, .decimals = PARE_NO_GRID }, second;
    list_choices(job, 1, pare_edge_get_handles(edge, &fit).second, task_of(job)->decimals, &second);
    return quantise_choices(job, &fit, &first, &second);
}

/* Returns false if the handles are too far off for any rounding of them to pass. */
static bool refit(const pare_edge *edge, int blocks, pare_iteration_budget budget, pare_fit *fit, pare_handles *handles)
{
    pare_edge_sample(edge, blocks, fit);
    pare_edge_set_handles(edge, *handles, fit);
    pare_fit_handle before[2] = { fit->handles[0], fit->handles[1] };
    if (!(PARE_PICK_KERNEL(pare_fit_cubic)(fit, budget) <= budget.hopeless))
        return false;
    if (fit->handles[0].along != before[0].along || fit->handles[1].along != before[1].along)
        *handles = pare_edge_get_handles(edge, fit);
    return true;
}

static bool quantise_rounded(pare_quantisation *job, pare_handles handles, int decimals)
{
    return quantise_cubic(job, handle_point(job, 0, handles.first, decimals),
                          handle_point(job, 1, handles.second, decimals));
}

/* Moves both handles by `share` toward equal parts of the way to where they meet, with the area under the curve kept.
 */
static pare_handles balanced(const pare_edge *edge, pare_handles handles, double share)
{
    pare_point reach = pare_edge_handles_reach(edge, handles);
    double a = 1 / reach.x, b = 1 / reach.y, area = 2 * (a + b) - a * b;
    if (!(a > 0 && b > 0 && area < 3))
        return handles;
    double even = 2 - sqrt(4 - area);
    return (pare_handles){ pare_scale(handles.first, 1 + share * (even / a - 1)),
                           pare_scale(handles.second, 1 + share * (even / b - 1)) };
}

/* Gives the first handle the length at which the curvature is that at the end of the segment before, if that is near.
 */
static pare_handles harmonised(const pare_quantisation *job, pare_handles handles)
{
    if (!job->previous || job->previous->kind != PARE_CUBIC || !job->edge.from->is_smooth)
        return handles;
    const pare_cubic *before = &job->previous->curve;
    pare_point arriving = pare_sub(before->p3, before->p2), axis = pare_unit_vector(handles.first);
    double own = pare_cross(axis, pare_sub(pare_add(job->edge.to->at, handles.second), before->p3));
    double scale = sqrt(own / pare_cross(axis, pare_sub(before->p1, before->p3))) * pare_length(arriving) /
                   pare_length(handles.first);
    if (scale > 1 / HARMONY_RATIO && scale < HARMONY_RATIO)
        handles = (pare_handles){ pare_scale(handles.first, scale), pare_scale(handles.second, 2 - scale) };
    return handles;
}

/* Starts from the closest fit, and takes the best-looking cubic that the tolerance leaves room for. */
static bool quantise_tidily(pare_quantisation *job, pare_handles handles)
{
    pare_fit fit;
    int decimals = task_of(job)->decimals;
    if (!refit(&job->edge, PARE_FIT_MAX_BLOCKS, CLOSEST, &fit, &handles))
        return false;
    pare_handles even = balanced(&job->edge, handles, 1);
    return quantise_rounded(job, harmonised(job, even), decimals) || quantise_rounded(job, even, decimals) ||
           quantise_rounded(job, balanced(&job->edge, handles, 0.5), decimals);
}

bool pare_quantise_curve(pare_quantisation *job, pare_handles handles)
{
    const pare_edge *edge = &job->edge;
    const pare_task *task = task_of(job);
    int decimals = task->decimals;
    if (task->tidies && quantise_tidily(job, handles))
        return true;
    bool fine = decimals == PARE_NO_GRID || edge->tolerance * pare_power_of_ten(decimals) >= FINE_GRID;
    if ((!pare_task_searches(task) || (fine && !task->fewest_bytes)) && quantise_rounded(job, handles, decimals))
        return true;

    pare_fit fit;
    pare_handles screened = handles;
    if (!fine || task->fewest_bytes || !pare_task_searches(task)) {
        if (!refit(edge, pare_edge_blocks(edge), pare_task_searches(task) ? LEAVING_ROOM : MEASURING, &fit, &handles))
            return false;
        if (task->fewest_bytes && pare_task_writes(task, PARE_QUADRATIC) && pare_edge_masters(edge) == 1 &&
            quantise_quadratic(job, &fit, handles))
            return true;
        if (task->fewest_bytes && task->storage.mirrors && pare_task_searches(task) && quantise_mirrored(job, handles))
            return true;
        if (quantise_fit(job, &fit, handles, decimals))
            return true;
    }
    if (!refit(edge, PARE_FIT_MAX_BLOCKS,
               !pare_task_searches(task) ? MEASURING
               : fine                    ? THOROUGH_ON_FINE_GRID
                                         : THOROUGH,
               &fit, &handles))
        return false;
    if (quantise_fit(job, &fit, handles, decimals) ||
        (task->fewest_bytes && quantise_fit(job, &fit, handles, decimals + 1)))
        return true;

    /* A closer fit may have bent the wrong way. */
    return (task->keep & PARE_KEEP_CONVEXITY) && refit(edge, PARE_FIT_MAX_BLOCKS, MEASURING, &fit, &screened) &&
           quantise_fit(job, &fit, screened, decimals);
}
