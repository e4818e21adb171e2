#include "analyse/nodes.h"

#include "geometry/angle.h"
#include "geometry/grid.h"
#include "task/stroke.h"

static const double SMOOTH_TURN = 2.05 * PARE_DEGREE;

/* How far each of a node's tangents may turn, in radians. */
static const double SMOOTH_FREEDOM = 1.5 * PARE_DEGREE;
static const double POLYLINE_FREEDOM = 4.5 * PARE_DEGREE; /* where only lines can be written */
static const double CORNER_FREEDOM = 12 * PARE_DEGREE;
static const double CORNER_FREEDOM_SHARE = 1.0 / 3; /* of the corner's own turn */

/* In tolerances. */
static const double MAX_NODE_SHIFT = 0.8;
static const double THINNING_SAGITTA = 0.12;
static const double THINNING_LENGTH = 1.5;
static const double INNER_NODE_EFFORT = 14;
static const double SHORTEST_TANGENT_REACH = 2, LONGEST_TANGENT_REACH = 64;

enum { MAX_INNER_NODES = 3, GRID_SLIDE_STEPS = 2 };

/* A window ends at the first input node past this count. The rest of its room is for reaching that node. */
enum { ENOUGH_NODES = PARE_WINDOW_NODES - 32 };

static double slope_of(double freedom)
{
    return freedom > 1 ? INFINITY : freedom * (1 + freedom * freedom / 3);
}

static void locate(const pare_normalised_contour *contour, size_t index, double t, pare_node *node)
{
    const pare_piece *piece = pare_piece_at(contour, index), *end = &contour->pieces.items[contour->count];
    double laps = (double)((index >= contour->count) + (index >= 2 * contour->count)) * contour->closed;
    node->position = (double)(long)index + t;
    node->length = laps * end->length + piece->length + (t > 0 ? t * (piece[1].length - piece->length) : 0);
    node->weighted = laps * end->weighted + piece->weighted + (t > 0 ? t * (piece[1].weighted - piece->weighted) : 0);
}

/* Rounds to the grid, or to a finer one where that moves the node too far. Returns false if none will do. */
static bool round_node(const pare_task *task, pare_point exact, int extra_decimals, double tolerance, pare_node *node)
{
    node->at = exact;
    node->decimals = PARE_NO_GRID;
    if (task->decimals == PARE_NO_GRID)
        return true;
    int finest = task->storage.text ? pare_decimals_for(tolerance) : 0;
    finest = (finest > task->decimals ? finest : task->decimals) + (task->storage.text ? PARE_MAX_EXTRA_DECIMALS : 0);
    for (int decimals = task->decimals + extra_decimals;
         decimals <= finest && extra_decimals <= PARE_MAX_EXTRA_DECIMALS; decimals++) {
        pare_point rounded = pare_round_point(exact, decimals);
        if (pare_squared_distance(rounded, exact) <= MAX_NODE_SHIFT * MAX_NODE_SHIFT * tolerance * tolerance) {
            node->at = rounded;
            node->decimals = decimals;
            return true;
        }
    }
    return false;
}

/* The direction of the curve that a polyline follows: that of a circle through the vertex and a point to either side,
 * as far out as the polyline stays near one, so that noise counts least. */
static pare_point polyline_tangent(const pare_normalised_contour *contour, size_t index)
{
    const unsigned stops = PARE_JOIN_CORNER;
    pare_point at = pare_piece_cubic(contour, index)->p0, tangent = { 0, 0 };
    double chord =
        pare_min(pare_piece_length(contour, pare_piece_before(contour, index)), pare_piece_length(contour, index));
    double reach = pare_max(chord, SHORTEST_TANGENT_REACH * contour->tolerance);
    do {
        pare_point back = pare_sub(at, pare_point_along(contour, index, -reach, stops));
        pare_point on = pare_sub(pare_point_along(contour, index, reach, stops), at);
        if (!pare_is_zero(tangent) &&
            fabs(pare_cross(back, on)) >= contour->tolerance * pare_length(pare_add(back, on)))
            break;
        tangent = pare_along(pare_scale(back, pare_dot(on, on)), on, pare_dot(back, back));
        reach *= 2;
    } while (reach <= LONGEST_TANGENT_REACH * contour->tolerance);
    return pare_is_zero(tangent) ? pare_join_leaving(contour, index) : pare_unit_vector(tangent);
}

static bool is_level_or_upright(pare_point direction)
{
    return (direction.x == 0) != (direction.y == 0);
}

/* The one tangent of a smooth join. A side that cannot turn has the say. */
static pare_point shared_tangent(const pare_normalised_contour *contour, size_t index, pare_point in, pare_point out)
{
    const unsigned rigid = PARE_PIECE_STRAIGHT | PARE_PIECE_LOCKED;
    unsigned before = pare_piece_at(contour, pare_piece_before(contour, index))->flags,
             after = pare_piece_at(contour, index)->flags;
    if ((before ^ after) & rigid)
        return (before & rigid) && !pare_is_zero(in) ? in : pare_is_zero(out) ? in : out;
    if ((after & PARE_JOIN_ON_CURVE) && !(after & rigid))
        return polyline_tangent(contour, index);
    if ((before ^ after) & PARE_PIECE_LINE)
        return before & PARE_PIECE_LINE ? in : out;
    return is_level_or_upright(in) ? in : is_level_or_upright(out) ? out : pare_unit_vector(pare_add(in, out));
}

static double free_turn(const pare_normalised_contour *contour, double turn, pare_node *node)
{
    if (!(contour->task->keep & PARE_KEEP_SMOOTH) && !(node->is_forced && turn > SMOOTH_TURN)) {
        node->is_smooth = false;
        return INFINITY;
    }
    if (!pare_task_writes_curves(contour->task))
        return turn <= SMOOTH_TURN ? POLYLINE_FREEDOM : INFINITY;
    if (turn <= SMOOTH_TURN) /* the input's own directions must stay inside */
        return pare_max(SMOOTH_FREEDOM, 1.01 * turn);
    return node->is_smooth ? SMOOTH_FREEDOM : pare_clamp(CORNER_FREEDOM_SHARE * turn, SMOOTH_FREEDOM, CORNER_FREEDOM);
}

static void open_cones(pare_node *node, pare_point in, pare_point out, double freedom)
{
    node->in = (pare_cone){ in, slope_of(freedom) };
    node->out = (pare_cone){ out, node->in.slope };
}

static void aim_join(const pare_normalised_contour *contour, size_t index, double room, pare_node *node)
{
    const pare_piece *piece = pare_piece_at(contour, index);
    pare_point in = pare_join_arriving(contour, index), out = pare_join_leaving(contour, index);
    double turn = fabs(piece->turn);
    bool holds_paint = turn > contour->slight_turn / 2;
    bool both_straight =
        piece->flags & pare_piece_at(contour, pare_piece_before(contour, index))->flags & PARE_PIECE_STRAIGHT;
    bool on_curve = (piece->flags & PARE_JOIN_ON_CURVE) && !both_straight;
    node->is_smooth = (turn <= SMOOTH_TURN || on_curve) && turn <= contour->slight_turn;
    if (node->is_smooth && !both_straight)
        in = out = shared_tangent(contour, index, in, out);

    double freedom = free_turn(contour, turn, node);
    node->may_kink = node->is_smooth && turn > SMOOTH_TURN && !pare_stroke_has_sharp_joins(&contour->task->stroke);
    if (holds_paint && !node->is_smooth)
        freedom = pare_min(freedom, pare_stroke_join_freedom(&contour->task->stroke, turn, room));
    else
        freedom = pare_min(freedom, contour->slight_turn / 4);
    open_cones(node, in, out, freedom);
}

static void aim_end(const pare_normalised_contour *contour, double room, pare_node *node)
{
    pare_point first = pare_join_leaving(contour, 0), last = pare_join_arriving(contour, contour->count);
    bool ends_meet = pare_distance(contour->cubics.items[0].p0, contour->cubics.items[contour->count - 1].p3) <
                     2 * contour->tolerance;
    node->is_smooth = contour->task->is_fragment || (ends_meet && fabs(pare_turn(last, first)) <= SMOOTH_TURN);
    double freedom = free_turn(contour, node->is_smooth ? 0 : PARE_PI, node);
    open_cones(node, last, first, pare_min(freedom, pare_stroke_cap_freedom(&contour->task->stroke, room)));
}

/* At an extreme along `axis`, a tangent that runs across the axis stays exactly so. */
static void level_cone(pare_cone *cone, pare_point axis, bool from_polyline)
{
    double along = pare_dot(cone->axis, axis);
    if (along == 0 || (from_polyline && fabs(along) < 0.1))
        *cone = (pare_cone){ pare_unit_vector(pare_along(cone->axis, axis, -along)), from_polyline ? cone->slope : 0 };
}

static void hold_extremes(const pare_normalised_contour *contour, unsigned flags, pare_node *node)
{
    for (int y = 0; y < 2; y++) {
        if (!(flags & (y ? PARE_JOIN_Y_EXTREME : PARE_JOIN_X_EXTREME)))
            continue;
        bool from_polyline = node->is_smooth && (flags & PARE_JOIN_ON_CURVE) && pare_task_writes_curves(contour->task);
        level_cone(&node->in, (pare_point){ 1 - y, y }, from_polyline);
        level_cone(&node->out, (pare_point){ 1 - y, y }, from_polyline);
    }
}

/* Rounding must not join the ends of an open contour. */
static void keep_ends_apart(const pare_normalised_contour *contour, pare_point exact, double tolerance, pare_node *end)
{
    pare_point start = contour->cubics.items[0].p0;
    if (pare_same(start, exact) || pare_distance(start, exact) > 2 * contour->tolerance ||
        !pare_same(pare_node_at_join(contour, 0).at, end->at))
        return;
    for (int decimals = end->decimals;
         end->decimals != PARE_NO_GRID && decimals <= end->decimals + contour->task->storage.text; decimals++) {
        pare_point away = pare_sub(exact, pare_same(end->at, exact) ? start : end->at);
        pare_point axis = fabs(away.x) > fabs(away.y) ? (pare_point){ copysign(1, away.x), 0 }
                                                      : (pare_point){ 0, copysign(1, away.y) };
        pare_point moved = pare_round_point(pare_along(end->at, axis, 1 / pare_power_of_ten(decimals)), decimals);
        if (pare_distance(moved, exact) <= MAX_NODE_SHIFT * tolerance && !pare_same(end->at, exact) &&
            !pare_piece_at(contour, contour->count)->extra_decimals) {
            end->at = moved;
            end->decimals = decimals;
            return;
        }
    }
    end->at = exact;
    end->decimals = PARE_NO_GRID;
}

pare_node pare_node_at_join(const pare_normalised_contour *contour, size_t index)
{
    const pare_piece *piece = pare_piece_at(contour, index);
    bool is_first = !contour->closed && index == 0, is_last = !contour->closed && index == contour->count;
    const pare_piece *before = is_first ? piece : pare_piece_at(contour, pare_piece_before(contour, index));
    pare_point exact = is_last ? contour->cubics.items[index - 1].p3 : pare_piece_cubic(contour, index)->p0;
    double tolerance =
        pare_track_tolerance(contour, piece->tightness > before->tightness ? piece->tightness : before->tightness);

    pare_node node = { .is_input = !(piece->flags & PARE_JOIN_IMPLIED), .is_forced = piece->flags & PARE_JOIN_FORCED };
    locate(contour, index, 0, &node);
    round_node(contour->task, exact,
               piece->flags & PARE_JOIN_PINNED ? PARE_MAX_EXTRA_DECIMALS + 1 : piece->extra_decimals, tolerance, &node);
    if (contour->task->fewest_bytes && (piece->flags & (PARE_JOIN_X_EXTREME | PARE_JOIN_Y_EXTREME))) {
        node.at = (pare_point){ piece->flags & PARE_JOIN_X_EXTREME ? exact.x : node.at.x,
                                piece->flags & PARE_JOIN_Y_EXTREME ? exact.y : node.at.y };
        node.decimals = PARE_NO_GRID;
    }
    if (is_last)
        keep_ends_apart(contour, exact, tolerance, &node);
    node.is_exact = node.is_input && pare_same(node.at, exact);
    bool cannot_be_exact = contour->task->converts && contour->task->storage.implies_nodes;
    if (cannot_be_exact) { /* instead of more decimals it gets wider cones, and in the end no fit */
        node.at = pare_round_point(exact, contour->task->decimals);
        node.is_exact = node.is_input && piece->extra_decimals > PARE_MAX_EXTRA_DECIMALS;
    }
    node.after_lock = !is_first && (before->flags & PARE_PIECE_LOCKED);

    double room = tolerance - pare_distance(node.at, exact);
    if (is_first || is_last)
        aim_end(contour, room, &node);
    else
        aim_join(contour, index, room, &node);
    hold_extremes(contour, piece->flags, &node);
    if (cannot_be_exact && piece->extra_decimals && node.in.slope > 0 && node.out.slope > 0) {
        node.in.slope += SMOOTH_FREEDOM * pare_min(piece->extra_decimals, PARE_MAX_EXTRA_DECIMALS);
        node.out.slope = node.in.slope;
    }
    return node;
}

/* Of the grid points near a parameter, finds the one nearest the curve, and moves the parameter to it. */
static void slide_to_grid(const pare_cubic *cubic, int decimals, double reach, double *t)
{
    pare_point at = pare_cubic_at(cubic, *t), velocity = pare_cubic_velocity(cubic, *t);
    double step = 1 / (pare_power_of_ten(decimals) * pare_max(fabs(velocity.x), fabs(velocity.y))), least = INFINITY,
           best = 0;
    for (int i = -GRID_SLIDE_STEPS; i <= GRID_SLIDE_STEPS; i++) {
        pare_point offset = pare_sub(pare_round_point(pare_along(at, velocity, i * step), decimals), at);
        double aside = fabs(pare_cross(offset, velocity)),
               move = pare_dot(offset, velocity) / pare_dot(velocity, velocity);
        if (aside < least && fabs(move) < reach) {
            least = aside;
            best = move;
        }
    }
    *t += best;
}

static bool inner_node(const pare_normalised_contour *contour, size_t index, double t, double reach, pare_node *node)
{
    const pare_task *task = contour->task;
    const pare_cubic *cubic = pare_piece_cubic(contour, index);
    double tolerance = pare_track_tolerance(contour, pare_piece_at(contour, index)->tightness);
    if (task->decimals != PARE_NO_GRID && 8 > tolerance * pare_power_of_ten(task->decimals))
        slide_to_grid(cubic, task->decimals, reach, &t);
    pare_point tangent = pare_unit_vector(pare_cubic_velocity(cubic, t));
    *node = (pare_node){ .is_smooth = true };
    locate(contour, index, t, node);
    open_cones(node, tangent, tangent, pare_min(free_turn(contour, 0, node), contour->slight_turn / 4));
    return round_node(task, pare_cubic_at(cubic, t), 0, tolerance, node) && !pare_is_zero(tangent);
}

static int inner_node_count(const pare_normalised_contour *contour, const pare_piece *piece)
{
    if (contour->task->method != PARE_METHOD_BEST || pare_task_writes_splines(contour->task) ||
        (piece->flags & (PARE_PIECE_LINE | PARE_PIECE_LOCKED)) || (piece->flags & piece[1].flags & PARE_JOIN_FORCED))
        return 0;
    int most = (piece->flags | piece[1].flags) & PARE_JOIN_IMPLIED ? 1 : MAX_INNER_NODES;
    return (int)pare_min((piece[1].weighted - piece->weighted) / (INNER_NODE_EFFORT * contour->tolerance), most);
}

/* Whether a join is worth a candidate, given the length and turn since the last one. */
static bool is_candidate(const pare_normalised_contour *contour, size_t index, double length, double turn)
{
    const pare_piece *piece = pare_piece_at(contour, index), *before = pare_piece_at(contour, index - 1);
    pare_method method = contour->task->method;
    if (piece->flags & PARE_JOIN_IMPLIED)
        return method == PARE_METHOD_BEST && !(piece->flags & PARE_PIECE_LOCKED);
    if ((piece->flags & (PARE_JOIN_FORCED | PARE_JOIN_WANTED)) ||
        (method != PARE_METHOD_BEST && method != PARE_METHOD_FAST))
        return true;
    if (before->flags & PARE_PIECE_DEGENERATE)
        return false;
    if (((piece->flags | before->flags) & (PARE_PIECE_STRAIGHT | PARE_JOIN_IMPLIED)) ||
        (piece->flags & PARE_JOIN_CORNER))
        return true;
    double next = pare_piece_length(contour, index);
    return length + next > THINNING_LENGTH * contour->tolerance &&
           (length + next) * (fabs(turn + piece->turn) + piece->bend + before->bend) >
               8 * THINNING_SAGITTA * contour->tolerance;
}

/* What has been passed since the last node was listed. */
typedef struct {
    pare_node *nodes;
    size_t count;
    unsigned straights, levels, uprights;
    uint8_t tightness;
    double length, turn;
} listing;

static void list_node(listing *list, pare_node node)
{
    if (list->count + 1 == PARE_WINDOW_NODES && !node.is_input)
        return;
    node.straights = list->straights;
    node.levels = list->levels;
    node.uprights = list->uprights;
    node.tightness = list->tightness;
    list->nodes[list->count++] = node;
    list->length = list->turn = 0;
}

static void pass_piece(listing *list, const pare_piece *piece, const pare_cubic *cubic)
{
    bool straight = piece->flags & PARE_PIECE_STRAIGHT;
    list->straights += straight;
    list->levels += straight && cubic->p0.y == cubic->p3.y;
    list->uprights += straight && cubic->p0.x == cubic->p3.x;
    list->tightness = piece->tightness > list->tightness ? piece->tightness : list->tightness;
    list->length += piece[1].length - piece->length;
}

size_t pare_nodes_list(const pare_normalised_contour *contour, const pare_node *start, const pare_node *end,
                       pare_node nodes[PARE_WINDOW_NODES])
{
    listing list = { .nodes = nodes };
    list_node(&list, *start);
    for (size_t index = (size_t)start->position;; index++) {
        const pare_piece *piece = pare_piece_at(contour, index);
        pass_piece(&list, piece, pare_piece_cubic(contour, index));
        int inner = inner_node_count(contour, piece);
        for (int i = 1; i <= inner; i++) {
            pare_node node;
            if (inner_node(contour, index, i / (inner + 1.0), 0.4 / (inner + 1), &node) &&
                node.position > start->position && node.position < end->position)
                list_node(&list, node);
        }
        if ((double)(index + 1) >= end->position) {
            list.count -= list.count + 1 == PARE_WINDOW_NODES;
            list_node(&list, *end);
            return list.count;
        }
        if (!is_candidate(contour, index + 1, inner ? INFINITY : list.length, list.turn)) {
            list.turn += pare_piece_at(contour, index + 1)->turn;
            continue;
        }
        list_node(&list, pare_node_at_join(contour, index + 1));
        list.tightness = 0;
        const pare_node *last = &nodes[list.count - 1];
        if (last->is_forced || (last->is_input && list.count >= ENOUGH_NODES))
            return list.count;
    }
}
