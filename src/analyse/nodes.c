#include "analyse/nodes.h"

#include "analyse/tidy_nodes.h"
#include "geometry/angle.h"
#include "geometry/grid.h"
#include "task/stroke.h"

static const double SMOOTH_TURN = 2.05 * PARE_DEGREE; /* that rounding leaves in a smooth join */

/* How far each of a node's tangents may turn, in radians. */
static const double SMOOTH_FREEDOM = 1.5 * PARE_DEGREE;
static const double POLYLINE_FREEDOM = 4.5 * PARE_DEGREE; /* where only lines can be written */
static const double CORNER_FREEDOM = 12 * PARE_DEGREE;
static const double CORNER_FREEDOM_SHARE = 1.0 / 3; /* of the corner's own turn */
static const double CORNER_SHARE_IN_BYTES = 0.5;    /* the most with which it cannot turn the other way */

/* In tolerances. */
static const double MAX_NODE_SHIFT = 0.8;       /* allows whole numbers at a tolerance of one */
static const double MAX_SHIFT_FOR_BYTES = 0.95; /* a decimal less is worth nearly all of the tolerance */
static const double THINNING_SAGITTA = 0.12; /* candidates along a polyline are as far apart as chords of this error */
static const double THINNING_LENGTH = 1.5;   /* and at least this far */
static const double INNER_NODE_SPACING = 20; /* in weighted length; closer ones cost time and save nothing */
static const double SHORTEST_TANGENT_REACH = 2, LONGEST_TANGENT_REACH = 64;
static const double HEAVY_NOISE = 0.3;  /* from here on, a node on a vertex would waste much of the tolerance */
static const double TALL_STEPS = 0.9;   /* of pixels, for which a node on their own grid leaves a curve no room */
static const double CENTRING_REACH = 4; /* takes in a few pixels' steps, and hardly any of a bend */

static const double TANGENT_NOISE_REACH = 8;   /* over this many times its noise, a direction is good to some degrees */
static const double PARAMETER_STEPS = 1 << 20; /* a position then keeps its fraction exactly in a second pass */

enum { MAX_INNER_NODES = 3, GRID_SLIDE_STEPS = 2, CENTRING_PIECES = 16, STAIR_REACH = 3 };

/* A window ends at the first input node past this count. The rest of its room is for reaching that node. */
enum { ENOUGH_NODES = PARE_WINDOW_NODES - 32 };

static double slope_of(double freedom)
{
    return freedom > 1 ? INFINITY : freedom * (1 + freedom * freedom / 3);
}

static void locate(const pare_normalised_contour *contour, size_t index, double t, pare_node *node)
{
    const pare_piece *piece = pare_piece_at(contour, index), *end = &contour->pieces.items[contour->count];
    double passes = (double)((index >= contour->count) + (index >= 2 * contour->count)) * contour->closed;
    node->position = (double)(long)index + t;
    node->length = passes * end->length + piece->length + (t > 0 ? t * (piece[1].length - piece->length) : 0);
    node->weighted = passes * end->weighted + piece->weighted + (t > 0 ? t * (piece[1].weighted - piece->weighted) : 0);
}

/* Rounds to the grid, or to a finer one where that moves the node too far. Returns false if none will do. */
static bool round_node(const pare_task *task, pare_point exact, pare_point origin, int extra_decimals, double tolerance,
                       pare_node *node)
{
    node->at = exact;
    node->decimals = PARE_NO_GRID;
    if (task->decimals == PARE_NO_GRID)
        return true;
    int finest = task->storage.text ? pare_decimals_for(tolerance) : 0;
    finest = (finest > task->decimals ? finest : task->decimals) + (task->storage.text ? PARE_MAX_EXTRA_DECIMALS : 0);
    for (int decimals = task->decimals + extra_decimals;
         decimals <= finest && extra_decimals <= PARE_MAX_EXTRA_DECIMALS; decimals++) {
        pare_point rounded = pare_round_from(origin, exact, decimals);
        if (pare_squared_distance(rounded, exact) <=
            (task->fewest_bytes ? MAX_SHIFT_FOR_BYTES * MAX_SHIFT_FOR_BYTES : MAX_NODE_SHIFT * MAX_NODE_SHIFT) *
                tolerance * tolerance) {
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
    double noise = pare_piece_at(contour, index)->noise, sagitta = (1 + 2 * noise) * contour->tolerance;
    pare_point at = pare_piece_cubic(contour, index)->p0, tangent = { 0, 0 };
    double chord =
        pare_min(pare_piece_length(contour, pare_piece_before(contour, index)), pare_piece_length(contour, index));
    double reach = pare_max(chord, pare_max(SHORTEST_TANGENT_REACH, TANGENT_NOISE_REACH * noise) * contour->tolerance);
    do {
        pare_point back = pare_sub(at, pare_point_along(contour, index, -reach));
        pare_point on = pare_sub(pare_point_along(contour, index, reach), at);
        if (!pare_is_zero(tangent) && fabs(pare_cross(back, on)) >= sagitta * pare_length(pare_add(back, on)))
            break;
        tangent = pare_along(pare_scale(back, pare_dot(on, on)), on, pare_dot(back, back));
        reach *= noise > HEAVY_NOISE ? 3 : 2;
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

static double angular_tolerance(const pare_normalised_contour *contour, double turn, pare_node *node)
{
    if (!(contour->task->keep & PARE_KEEP_SMOOTH) && !(node->is_forced && turn > SMOOTH_TURN)) {
        node->is_smooth = false;
        return INFINITY;
    }
    if (!pare_task_writes_curves(contour->task))
        return turn <= SMOOTH_TURN ? POLYLINE_FREEDOM : INFINITY;
    if (turn <= SMOOTH_TURN) /* the input's own directions must stay inside */
        return pare_max(SMOOTH_FREEDOM, 1.01 * turn);
    double share = contour->task->fewest_bytes ? CORNER_SHARE_IN_BYTES : CORNER_FREEDOM_SHARE;
    return node->is_smooth ? SMOOTH_FREEDOM : pare_clamp(share * turn, SMOOTH_FREEDOM, CORNER_FREEDOM);
}

static void open_cones(pare_node *node, pare_point in, pare_point out, double freedom)
{
    node->in = (pare_cone){ in, slope_of(freedom) };
    node->out = (pare_cone){ out, node->in.slope };
}

/* Beside a corner or an end, a noisy piece says nothing of the direction, so a longer chord is taken. */
static pare_point side_tangent(const pare_normalised_contour *contour, size_t index, bool leaving)
{
    size_t side = leaving ? index : pare_piece_before(contour, index);
    const pare_piece *piece = pare_piece_at(contour, side);
    double reach = TANGENT_NOISE_REACH * piece->noise * contour->tolerance;
    if (reach <= pare_piece_length(contour, side) || (piece->flags & PARE_PIECE_STRAIGHT) ||
        pare_piece_is(contour, index, PARE_JOIN_ON_CURVE) || pare_stroke_has_sharp_joins(&contour->task->stroke) ||
        (!pare_is_join(contour, index) && pare_stroke_has_flat_caps(&contour->task->stroke)))
        return leaving ? pare_join_leaving(contour, index) : pare_join_arriving(contour, index);
    pare_point chord =
        pare_sub(pare_point_along(contour, index, leaving ? reach : -reach), pare_join_point(contour, index));
    return pare_unit_vector(pare_scale(chord, leaving ? 1 : -1));
}

static void set_join_tangents(const pare_normalised_contour *contour, size_t index, double room, pare_node *node)
{
    const pare_piece *piece = pare_piece_at(contour, index);
    pare_point in = side_tangent(contour, index, false), out = side_tangent(contour, index, true);
    double turn = fabs(piece->turn);
    bool holds_paint = turn > contour->slight_turn / 2;
    bool both_straight =
        piece->flags & pare_piece_at(contour, pare_piece_before(contour, index))->flags & PARE_PIECE_STRAIGHT;
    bool on_curve = (piece->flags & PARE_JOIN_ON_CURVE) && !both_straight;
    node->is_smooth = (turn <= SMOOTH_TURN || on_curve) && turn <= contour->slight_turn;
    if (node->is_smooth && !both_straight)
        in = out = shared_tangent(contour, index, in, out);

    double freedom = angular_tolerance(contour, turn, node);
    node->may_kink = node->is_smooth && (turn > SMOOTH_TURN || (piece->flags & PARE_JOIN_NOISY)) &&
                     !pare_stroke_has_sharp_joins(&contour->task->stroke);
    if (holds_paint && !node->is_smooth)
        freedom = pare_min(freedom, pare_stroke_join_freedom(&contour->task->stroke, turn, room));
    else
        freedom = pare_min(freedom, contour->slight_turn / 4);
    open_cones(node, in, out, freedom);
}

static void set_end_tangents(const pare_normalised_contour *contour, double room, pare_node *node)
{
    pare_point first = side_tangent(contour, 0, true), last = side_tangent(contour, contour->count, false);
    bool ends_meet = pare_distance(contour->cubics.items[0].p0, contour->cubics.items[contour->count - 1].p3) <
                     2 * contour->tolerance;
    node->is_smooth = contour->task->is_fragment || (ends_meet && fabs(pare_turn(last, first)) <= SMOOTH_TURN);
    double freedom = angular_tolerance(contour, node->is_smooth ? 0 : PARE_PI, node);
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

static pare_node node_at_join(const pare_normalised_contour *contour, size_t index, pare_point origin);

/* Rounding must not join the ends of an open contour. */
static void keep_ends_apart(const pare_normalised_contour *contour, pare_point exact, double tolerance, pare_node *end)
{
    pare_point start = contour->cubics.items[0].p0;
    if (pare_same(start, exact) || pare_distance(start, exact) > 2 * contour->tolerance ||
        !pare_same(node_at_join(contour, 0, (pare_point){ 0, 0 }).at, end->at))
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

static void keep_on_axis(unsigned flags, pare_point exact, pare_node *node)
{
    pare_point rounded = node->at;
    node->at =
        flags & PARE_JOIN_ON_UPRIGHT_AXIS ? (pare_point){ exact.x, rounded.y } : (pare_point){ rounded.x, exact.y };
    node->decimals = pare_same(node->at, rounded) ? node->decimals : PARE_NO_GRID;
    node->is_exact = pare_same(node->at, exact);
}

/* Any other tangent would make a kink with its mirror image. A master that lacks the symmetry keeps its own. */
static void cross_axis_squarely(const pare_normalised_contour *contour, size_t index, pare_node *node)
{
    unsigned flags = pare_piece_at(contour, index)->flags;
    pare_point mean = pare_add(pare_join_arriving(contour, index), pare_join_leaving(contour, index));
    if (contour->family->size > 1 && fabs(flags & PARE_JOIN_ON_UPRIGHT_AXIS ? mean.y : mean.x) > 1e-6)
        return;
    pare_point along = node->out.axis;
    along = flags & PARE_JOIN_ON_UPRIGHT_AXIS ? (pare_point){ copysign(1, along.x), 0 }
                                              : (pare_point){ 0, copysign(1, along.y) };
    node->in = node->out = (pare_cone){ along, 0 };
}

static bool is_on_tall_stairs(const pare_normalised_contour *contour, size_t index)
{
    double shortest = INFINITY;
    size_t piece = index;
    for (int i = 0; i < STAIR_REACH && pare_is_join(contour, piece); i++)
        piece = pare_piece_before(contour, piece);
    for (int i = 0; i < 2 * STAIR_REACH && (contour->closed || piece < contour->count); i++, piece++) {
        pare_point side = pare_sub(pare_piece_cubic(contour, piece)->p3, pare_piece_cubic(contour, piece)->p0);
        shortest = is_level_or_upright(side) ? pare_min(shortest, pare_length(side)) : 0;
    }
    return shortest > TALL_STEPS * contour->tolerance;
}

/* Moves a noisy node sideways onto the curve that its neighbours scatter around: the mean of their midpoints. */
static void centre_in_noise(const pare_normalised_contour *contour, size_t index, double tolerance, pare_node *node)
{
    pare_point exact = pare_join_point(contour, index), sum = { 0, 0 }, normal = pare_perpendicular(node->out.axis);
    double total = 0, reach = CENTRING_REACH * contour->tolerance;
    for (int forward = 0; forward < 2; forward++) {
        double passed = 0;
        for (size_t join = index, step = 0;
             step < CENTRING_PIECES && passed < reach && pare_piece_is(contour, join, PARE_JOIN_ON_CURVE); step++) {
            size_t piece = forward ? join++ : (join = pare_piece_before(contour, join));
            double length = pare_piece_length(contour, piece), taken = pare_min(length, reach - passed),
                   t = taken / length / 2;
            sum = pare_along(sum, pare_sub(pare_cubic_at(pare_piece_cubic(contour, piece), forward ? t : 1 - t), exact),
                             taken);
            passed += taken;
        }
        total += passed;
    }
    double most = MAX_NODE_SHIFT * tolerance, shift = pare_clamp(pare_dot(sum, normal) / total, -most, most);
    const pare_task *task = contour->task;
    bool needs_finer_grid = !task->fewest_bytes || (node->is_exact && is_on_tall_stairs(contour, index));
    int decimals = node->decimals + (task->storage.text && !task->fixed_decimals && needs_finer_grid);
    pare_point at = pare_along(exact, normal, shift);
    at = node->decimals == PARE_NO_GRID ? at : pare_round_point(at, decimals);
    if (pare_distance(at, exact) < tolerance && !pare_same(at, exact)) {
        node->at = at;
        node->decimals = decimals;
        node->is_exact = false;
    }
}

static pare_node node_at_join(const pare_normalised_contour *contour, size_t index, pare_point origin)
{
    const pare_piece *piece = pare_piece_at(contour, index);
    bool is_first = !contour->closed && index == 0, is_last = !contour->closed && index == contour->count;
    const pare_piece *before = is_first ? piece : pare_piece_at(contour, pare_piece_before(contour, index));
    pare_point exact = pare_join_point(contour, index);
    double tolerance = contour->tolerance * pare_min(piece->share, before->share);

    pare_node node = { .is_input = !(piece->flags & PARE_JOIN_IMPLIED),
                       .is_forced = piece->flags & PARE_JOIN_FORCED,
                       .is_held = piece->flags & PARE_JOIN_HELD };
    locate(contour, index, 0, &node);

    /* A compiled font infers fractions in its masters, and rounding them would make it store more. */
    bool stays = (piece->flags & PARE_JOIN_PINNED) || (node.is_input && contour->family->size > 1 &&
                                                       !contour->task->storage.text && !contour->task->converts);
    round_node(contour->task, exact, origin, stays ? PARE_MAX_EXTRA_DECIMALS + 1 : piece->extra_decimals, tolerance,
               &node);
    if (contour->task->fewest_bytes && (piece->flags & PARE_JOIN_EXTREME)) {
        node.at = (pare_point){ piece->flags & PARE_JOIN_X_EXTREME ? exact.x : node.at.x,
                                piece->flags & PARE_JOIN_Y_EXTREME ? exact.y : node.at.y };
        node.decimals = PARE_NO_GRID;
    }
    if (is_last)
        keep_ends_apart(contour, exact, tolerance, &node);
    node.is_exact = node.is_input && pare_same(node.at, exact);
    bool cannot_be_exact =
        contour->task->converts && !contour->task->storage.text && contour->task->decimals != PARE_NO_GRID &&
        (contour->task->storage.implies_nodes || (!stays && piece->extra_decimals <= PARE_MAX_EXTRA_DECIMALS));
    if (cannot_be_exact) { /* instead of more decimals it gets wider cones, and in the end no fit */
        node.at = pare_round_from(origin, exact, contour->task->decimals);
        node.is_exact = node.is_input && piece->extra_decimals > PARE_MAX_EXTRA_DECIMALS;
    }
    if (piece->flags & PARE_JOIN_ON_AXIS)
        keep_on_axis(piece->flags, exact, &node);
    node.after_lock = !is_first && (before->flags & PARE_PIECE_LOCKED);

    double room = tolerance - pare_distance(node.at, exact);
    if (is_first || is_last)
        set_end_tangents(contour, room, &node);
    else
        set_join_tangents(contour, index, room, &node);
    if (piece->noise > HEAVY_NOISE && (piece->flags & PARE_JOIN_NOISY) && node.is_smooth && !node.is_forced && !stays &&
        !piece->extra_decimals && contour->task->method != PARE_METHOD_EXACT)
        centre_in_noise(contour, index, tolerance, &node);
    hold_extremes(contour, piece->flags, &node);
    if ((piece->flags & PARE_JOIN_ON_AXIS) && node.is_smooth && pare_task_writes_curves(contour->task))
        cross_axis_squarely(contour, index, &node);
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

static bool inner_node(const pare_normalised_contour *contour, size_t index, double t, pare_point origin,
                       pare_node *node)
{
    const pare_cubic *cubic = pare_piece_cubic(contour, index);
    pare_point tangent = pare_unit_vector(pare_cubic_velocity(cubic, t));
    *node = (pare_node){ .is_smooth = true };
    locate(contour, index, t, node);
    open_cones(node, tangent, tangent, pare_min(angular_tolerance(contour, 0, node), contour->slight_turn / 4));
    return round_node(contour->task, pare_cubic_at(cubic, t), origin, 0,
                      contour->tolerance * pare_piece_at(contour, index)->share, node) &&
           !pare_is_zero(tangent);
}

/* Returns false if the node is no use in some master. */
static bool place_in_masters(const pare_normalised_contour *masters, double position, pare_node *node)
{
    size_t index = (size_t)(long)position;
    double t = position - (double)(long)index;
    pare_point places[PARE_MAX_FAMILY];
    bool is_usable = true;
    for (size_t m = 0; m < masters->family->size; m++) {
        pare_node *own = node + m * PARE_WINDOW_NODES;
        pare_point origin = m > 1 ? pare_family_grid_origin(masters->family, places, 1, m) : (pare_point){ 0, 0 };
        if (t > 0)
            is_usable &= inner_node(&masters[m], index, t, origin, own);
        else
            *own = node_at_join(&masters[m], index, origin);
        is_usable &= own->is_input || own->decimals != PARE_NO_GRID || masters->task->decimals == PARE_NO_GRID || !m;
        places[m] = own->at;
        node->is_exact &= own->is_exact;
    }
    if (masters->landmarks)
        pare_tidy_node(masters, pare_tidy_mark_at(masters->landmarks, position), node);
    return is_usable || masters->landmarks;
}

void pare_node_place(const pare_normalised_contour *masters, double position, pare_node *node)
{
    place_in_masters(masters, position, node);
}

void pare_node_keep(const pare_normalised_contour *contour, pare_point at, pare_point direction, pare_node *node)
{
    node->is_exact = pare_same(at, pare_join_point(contour, (size_t)node->position));
    node->at = at;
    node->decimals = PARE_NO_GRID;
    int grid = contour->task->decimals;
    for (int decimals = grid + PARE_MAX_EXTRA_DECIMALS; decimals >= grid && grid != PARE_NO_GRID; decimals--)
        node->decimals = pare_same(at, pare_round_point(at, decimals)) ? decimals : node->decimals;
    if (node->is_smooth && pare_cone_holds((pare_cone){ node->out.axis, slope_of(CORNER_FREEDOM) }, direction))
        node->in.axis = node->out.axis = pare_unit_vector(direction);
}

/* The position of the inner node `number` of `count`. On a coarse grid it slides to where a grid point is near. */
static double inner_position(const pare_normalised_contour *contour, size_t index, int number, int count)
{
    const double coarse_steps = 8; /* in a tolerance */
    int decimals = contour->task->decimals;
    double t = number / (count + 1.0), tolerance = contour->tolerance * pare_piece_at(contour, index)->share;
    if (decimals != PARE_NO_GRID && tolerance * pare_power_of_ten(decimals) < coarse_steps)
        slide_to_grid(pare_piece_cubic(contour, index), decimals, 0.4 / (count + 1), &t);
    return (double)(long)index + pare_whole(t * PARAMETER_STEPS) / PARAMETER_STEPS;
}

static int inner_node_count(const pare_normalised_contour *contour, const pare_piece *piece)
{
    if (contour->task->method != PARE_METHOD_BEST || pare_task_writes_splines(contour->task) ||
        (piece->flags & (PARE_PIECE_LINE | PARE_PIECE_LOCKED)) || (piece->flags & piece[1].flags & PARE_JOIN_FORCED))
        return 0;
    int most = (piece->flags | piece[1].flags) & PARE_JOIN_IMPLIED ? 1 : MAX_INNER_NODES;
    return (int)pare_min((piece[1].weighted - piece->weighted) / (INNER_NODE_SPACING * contour->tolerance), most);
}

/* Whether a join is worth a candidate, given the length and turn since the last one. */
static bool is_candidate(const pare_normalised_contour *contour, size_t index, double length, double turn)
{
    const pare_piece *piece = pare_piece_at(contour, index), *before = pare_piece_at(contour, index - 1);
    pare_method method = contour->task->method;
    bool is_thinned =
        pare_task_searches(contour->task) || ((piece->flags & PARE_JOIN_NOISY) && method != PARE_METHOD_EXACT);
    if (piece->flags & PARE_JOIN_IMPLIED)
        return (method == PARE_METHOD_BEST || (piece->flags & PARE_JOIN_HELD)) && !(piece->flags & PARE_PIECE_LOCKED);
    if ((piece->flags & (PARE_JOIN_FORCED | PARE_JOIN_WANTED)) || !is_thinned)
        return true;
    if ((before->flags & PARE_PIECE_DEGENERATE) || (piece->flags & PARE_JOIN_ON_EDGE))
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
    const pare_normalised_contour *masters;
    pare_node *nodes;
    size_t count, passed; /* nodes that are listed, and the next piece that they do not count yet */
    double length, turn;
} listing;

/* Counts the pieces up to the node, among them the one that it lies in. */
static void count_pieces(const pare_normalised_contour *contour, size_t passed, pare_node *node)
{
    node->straights = node[-1].straights;
    node->levels = node[-1].levels;
    node->uprights = node[-1].uprights;
    node->held = node[-1].held;
    node->share = 1;
    node->arc_error = 0;
    for (; (double)(long)passed < node->position; passed++) {
        const pare_piece *piece = pare_piece_at(contour, passed);
        node->held += (piece->flags & PARE_JOIN_HELD) && (double)(long)passed >= node[-1].position;
        node->straights += !!(piece->flags & PARE_PIECE_STRAIGHT);
        node->levels += !!(piece->flags & PARE_PIECE_LEVEL);
        node->uprights += !!(piece->flags & PARE_PIECE_UPRIGHT);
        node->share = piece->share < node->share ? piece->share : node->share;
        node->arc_error = piece->arc_error > node->arc_error ? piece->arc_error : node->arc_error;
    }
}

/* Returns whether it was listed. The last place in the window is kept for a node that the window can end at. */
static bool list_node(listing *list, double position, bool is_end)
{
    pare_node *node = &list->nodes[list->count];
    bool is_usable = place_in_masters(list->masters, position, node);
    if (!is_end && (!is_usable || (list->count + 1 == PARE_WINDOW_NODES && !node->is_input)))
        return false;
    for (size_t m = 0; m < list->masters->family->size; m++)
        count_pieces(&list->masters[m], list->passed, node + m * PARE_WINDOW_NODES);
    list->count++;
    list->passed = (size_t)(long)position;
    list->length = list->turn = 0;
    return true;
}

/* The candidates on a straight edge are needed only once that has failed. */
static size_t list_marks(listing *list, double end)
{
    const pare_landmarks *landmarks = list->masters->landmarks;
    for (size_t i = pare_tidy_mark_at(landmarks, list->nodes->position) + 1;; i++) {
        const pare_mark *mark = &landmarks->marks.items[i];
        if (mark->kind == PARE_MARK_FREE && mark->starts_edge && !mark->relaxed)
            continue;
        list_node(list, mark->position, true);
        if (mark->kind != PARE_MARK_FREE || mark->position >= end || list->count == PARE_WINDOW_NODES)
            return list->count;
    }
}

size_t pare_nodes_list(const pare_normalised_contour *masters, double end, double share, pare_node *nodes)
{
    listing list = { .masters = masters, .nodes = nodes, .count = 1, .passed = (size_t)nodes->position };
    if (masters->landmarks)
        return list_marks(&list, end);
    for (size_t index = list.passed;; index++) {
        const pare_piece *piece = pare_piece_at(masters, index);
        list.length += piece[1].length - piece->length;
        int inner = inner_node_count(masters, piece);
        for (int i = 1; i <= inner; i++) {
            double position = inner_position(masters, index, i, inner);
            if (position > nodes->position && position < end)
                list_node(&list, position, false);
        }
        if ((double)(index + 1) >= end) {
            list_node(&list, end, true);
            return list.count;
        }
        if (!is_candidate(masters, index + 1, inner ? INFINITY : list.length, list.turn)) {
            list.turn += pare_piece_at(masters, index + 1)->turn;
            continue;
        }
        const pare_node *node = &nodes[list.count];
        if (list_node(&list, (double)(index + 1), false) &&
            (node->is_forced || (node->is_input && (double)list.count >= share * ENOUGH_NODES)))
            return list.count;
    }
}
