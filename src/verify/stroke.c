/* Joins and caps, on the numbers as written. With round ones, a stroke moves no farther than its centre line. */
#include "task/stroke.h"

#include "geometry/angle.h"
#include "verify/checks.h"

/* In tolerances. Devices round points to 1/256 of a pixel, which is this much at two tolerances to the pixel. */
static const double DEVICE_STEP = 1.0 / 128;
static const double VISIBLE_FAN = 2;
static const double UNPROVED_JOIN = 0.06; /* the analysis keeps this back for the slight joins that go */

static const double LONGEST_LEVER = 256;  /* a cap that is wider than this times its segment moves by a pixel */
static const double LIMIT_MARGIN = 0.001; /* radians, for the miter limit in single precision */
static const double HOOK_COSINE = -0.5;   /* between the two handles of a cubic, as seen from one end */
static const double LENIENCE = 1.05;

enum { FAN_STEPS = 32, MAX_WALK = 256 };

/* One contour, before and after. */
typedef struct {
    pare_inspection *inspection;
    const pare_stroke *stroke;
    double limit;
    size_t index;
    const pare_contour *old, *now;
    const pare_segment *old_segments, *segments;
    const pare_origin *origins;
} stroked_contour;

/* The directions are zero on the side where an open contour ends. */
typedef struct {
    pare_point at, in, out;
    double turn;
} join;

static join join_of(pare_point at, pare_point in, pare_point out)
{
    return (join){ at, pare_unit_vector(in), pare_unit_vector(out), pare_turn(in, out) };
}

static join join_at_node(const pare_segment *segments, const pare_contour *contour, size_t index)
{
    return join_of(index < contour->count ? segments[index].curve.p0 : segments[index - 1].curve.p3,
                   pare_contour_direction(segments, contour, index, false, 0),
                   pare_contour_direction(segments, contour, index, true, 0));
}

static join original_join(const stroked_contour *c, double position)
{
    size_t index = (size_t)position;
    double t = position - (double)index;
    index = c->old->closed ? index % c->old->count : index;
    if (t == 0)
        return join_at_node(c->old_segments, c->old, index);
    pare_point velocity = pare_segment_velocity(&c->old_segments[index], t);
    return join_of(pare_segment_at(&c->old_segments[index], t), velocity, velocity);
}

/* How far a join's paint lies from a round one's, for any turn within `doubt` of this. */
static double join_excess(const pare_stroke *stroke, double turn, double doubt)
{
    double most = pare_min(fabs(turn) + doubt, PARE_PI), excess = 0;
    double limit = stroke->joins & PARE_JOIN_MITER ? pare_stroke_miter_turn(stroke->most_miter_limit) : -1;
    if (pare_max(fabs(turn) - doubt, 0) <= limit)
        excess = 1 / pare_direction(pare_min(most, limit) / 2).x - 1;
    if (pare_stroke_bevels(stroke, most))
        excess = pare_max(excess, 1 - pare_direction(most / 2).x);
    return stroke->half_width * excess;
}

static pare_point miter_tip(const pare_stroke *stroke, join j)
{
    return pare_along(j.at, pare_sub(j.in, j.out), stroke->half_width / fabs(pare_cross(j.in, j.out)));
}

/* How far the paint moves between two joins that are drawn alike, or infinity if a miter may flip. */
static double matched_error(const pare_stroke *stroke, join before, join after, double doubt)
{
    double least = pare_min(fabs(before.turn), fabs(after.turn)), most = pare_max(fabs(before.turn), fabs(after.turn));
    double error = 0;
    if (stroke->joins & PARE_JOIN_MITER) {
        double lowest = pare_stroke_miter_turn(stroke->least_miter_limit),
               highest = pare_stroke_miter_turn(stroke->most_miter_limit);
        if (most + doubt >= lowest && least - doubt <= highest)
            return INFINITY;
        error = most < lowest ? pare_distance(miter_tip(stroke, before), miter_tip(stroke, after)) : 0;
    }
    double turned = pare_max(pare_distance(before.in, after.in), pare_distance(before.out, after.out));
    if (pare_stroke_bevels(stroke, most))
        error = pare_max(error,
                         pare_distance(before.at, after.at) + stroke->half_width * turned * pare_direction(most / 2).y);
    return error;
}

/* Joins may be compared with each other, or each with a round one. The doubts are on the turns, before and after. */
static double join_error(const pare_stroke *stroke, join before, join after, double old_doubt, double doubt)
{
    return pare_min(matched_error(stroke, before, after, pare_max(doubt, old_doubt)),
                    pare_distance(before.at, after.at) + join_excess(stroke, before.turn, 0) +
                        join_excess(stroke, after.turn, doubt));
}

/* The length over which a device takes the direction at one end of a segment. */
static double lever_of(const pare_segment *segment, bool at_start)
{
    double lever = pare_length((at_start ? pare_segment_start_direction : pare_segment_end_direction)(segment));
    return segment->kind == PARE_ARC && !segment->arc.large
               ? pare_min(lever, pare_distance(segment->curve.p0, segment->curve.p3))
               : lever;
}

/* By how much a device's rounding may turn a direction at a node. */
static double doubt_at(const stroked_contour *c, const pare_segment *segment, bool at_start)
{
    return !segment || c->inspection->is_lenient ? 0 : DEVICE_STEP * c->limit / lever_of(segment, at_start);
}

static void blame(const stroked_contour *c, size_t segment, pare_fault fault, unsigned demand)
{
    pare_blame(c->inspection, c->index, c->origins[segment], fault, demand);
}

static bool holds(const stroked_contour *c, double error)
{
    if (error <= c->limit)
        c->inspection->paint_error = pare_max(c->inspection->paint_error, error);
    return error <= c->limit;
}

/* Moves to the next segment away from a node. Returns false at the contour's end, and a half width from the node. */
static bool walk_on(const stroked_contour *c, size_t *segment, pare_point node, bool forward)
{
    const pare_cubic *own = &c->segments[*segment].curve;
    if (pare_distance(forward ? own->p3 : own->p0, node) > c->stroke->half_width ||
        (!c->now->closed && *segment == (forward ? c->now->count - 1 : 0)))
        return false;
    *segment = (*segment + (forward ? 1 : c->now->count - 1)) % c->now->count;
    return true;
}

/* Where a curve bends tighter than the half width, the stroke's inner edge runs backward, and renderers paint that fan
 * one way for a curve and another for chords. Only near a flat cap or a sharp join does the rest of the stroke not
 * cover it. */
static bool shows_a_fan(const stroked_contour *c, const pare_segment *segment, pare_point end)
{
    double backward = 0, half_width = c->stroke->half_width;
    pare_point before = segment->curve.p0, heading = pare_segment_start_direction(segment);
    for (int i = 1; i <= FAN_STEPS && segment->kind != PARE_LINE; i++) {
        pare_point at = pare_segment_at(segment, (double)i / FAN_STEPS);
        pare_point velocity =
            i < FAN_STEPS ? pare_segment_velocity(segment, (double)i / FAN_STEPS) : pare_segment_end_direction(segment);
        if (pare_distance(at, end) < half_width)
            backward += pare_max(0, half_width * fabs(pare_turn(heading, velocity)) - pare_distance(before, at));
        before = at;
        heading = velocity;
    }
    return backward > VISIBLE_FAN * c->limit;
}

/* Looks at the curves that were flattened within a half width of a node, on one side of it. */
static void check_fans(const stroked_contour *c, size_t segment, pare_point node, bool forward, pare_fault fault)
{
    size_t source = SIZE_MAX;
    for (size_t step = 0; step < MAX_WALK && step < c->now->count && c->inspection->task->flattens; step++) {
        const pare_origin *origin = &c->origins[segment];
        if (!origin->is_copy && (size_t)origin->from != source) {
            source = (size_t)origin->from;
            if (shows_a_fan(c, &c->old_segments[source % c->old->count], node))
                blame(c, segment, fault, PARE_LOCKED);
        }
        if (!walk_on(c, &segment, node, forward))
            return;
    }
}

/* A stroke's corners beside a flat end stand out past it where its direction has changed. */
static void check_overhang(const stroked_contour *c, size_t segment, pare_flat_end end, bool forward, pare_fault fault)
{
    for (size_t step = 0; step < MAX_WALK && step < c->now->count; step++) {
        const pare_segment *own = &c->segments[segment];
        for (int at_end = 0; at_end < 2 && !c->origins[segment].is_copy && !pare_segment_is_point(own); at_end++) {
            join before = original_join(c, at_end ? c->origins[segment].to : c->origins[segment].from);
            double overhang = pare_stroke_overhang(
                c->stroke, end, before.at, at_end ? before.in : before.out, at_end ? own->curve.p3 : own->curve.p0,
                (at_end ? pare_segment_end_direction : pare_segment_start_direction)(own));
            /* Somewhere along a chord the input runs the same way, and its corner is no farther off than that place. */
            if (!holds(c, own->kind == PARE_LINE ? pare_min(overhang, pare_distance(own->curve.p0, own->curve.p3))
                                                 : overhang))
                blame(c, segment, fault, 1);
        }
        if (!walk_on(c, &segment, end.at, forward))
            return;
    }
}

/* The input's doubt at a node, on the sides that are replaced. Inside a segment there is none. */
static double original_doubt(const stroked_contour *c, double position, bool with_before, bool with_after)
{
    size_t index = (size_t)position;
    if (position > (double)index)
        return 0;
    return (with_before ? doubt_at(c, pare_contour_neighbour(c->old_segments, c->old, index, false, 0), false) : 0) +
           (with_after ? doubt_at(c, pare_contour_neighbour(c->old_segments, c->old, index, true, 0), true) : 0);
}

/* A join inside a segment of the input may stand for one of its nodes, which the result has passed over. Then that
 * node's paint is what it must match. */
static join counterpart(const stroked_contour *c, size_t previous, size_t index)
{
    pare_origin arriving = c->origins[previous], leaving = c->origins[index];
    join own = original_join(c, leaving.from);
    for (int is_ahead = 0; is_ahead < 2 && leaving.from > floor(leaving.from); is_ahead++) {
        double node = floor(leaving.from) + is_ahead;
        if (is_ahead ? node >= leaving.to : leaving.from - node >= arriving.to - arriving.from)
            continue;
        join passed = original_join(c, node);
        if (pare_distance(passed.at, own.at) < PARE_TINY_SEGMENT * c->limit)
            return passed;
    }
    return own;
}

/* cairo holds the miter limit against the turn on the page, which an uneven scale or a skew makes another. */
static bool holds_as_drawn(const stroked_contour *c, join before, join after, double doubt)
{
    const pare_stroke *stroke = c->stroke;
    if (!(stroke->joins & PARE_JOIN_MITER) || c->inspection->is_lenient)
        return true;
    pare_matrix placement = c->inspection->task->placement;
    double old_turn = pare_drawn_turn(placement, before.in, before.out);
    double turn = pare_drawn_turn(placement, after.in, after.out), cosine = pare_direction(after.turn / 2).x;
    if (fabs(old_turn - fabs(before.turn)) <= LIMIT_MARGIN || stroke->half_width * (1 / cosine - cosine) <= c->limit ||
        pare_min(old_turn, turn) - doubt > pare_stroke_miter_turn(stroke->most_miter_limit))
        return true;
    return pare_max(old_turn, turn) + doubt < pare_stroke_miter_turn(stroke->least_miter_limit) &&
           (!pare_stroke_bevels(stroke, fabs(before.turn)) ||
            holds(c, pare_distance(miter_tip(stroke, before), miter_tip(stroke, after))));
}

static void check_join(const stroked_contour *c, size_t index)
{
    const pare_segment *leaving = &c->segments[index];
    const pare_segment *arriving =
        pare_segment_is_point(leaving) ? NULL : pare_contour_neighbour(c->segments, c->now, index, false, 0);
    size_t previous = arriving ? (size_t)(arriving - c->segments) : 0;
    bool new_before = !c->origins[previous].is_copy, new_after = !c->origins[index].is_copy;
    if (!arriving || !(new_before || new_after))
        return;
    join before = counterpart(c, previous, index), after = join_at_node(c->segments, c->now, index);
    if (fabs(before.turn) > PARE_PI / 2) {
        check_fans(c, previous, before.at, false, PARE_FAULT_JOIN);
        check_fans(c, index, before.at, true, PARE_FAULT_JOIN);
    }
    double old_doubt = original_doubt(c, c->origins[index].from, new_before, new_after);
    double doubt = doubt_at(c, new_before ? arriving : NULL, false) + doubt_at(c, new_after ? leaving : NULL, true);
    double margin = c->inspection->is_lenient ? 0 : LIMIT_MARGIN;
    if (!holds(c, join_error(c->stroke, before, after, old_doubt + margin, doubt + margin))) {
        /* No replacement helps where renderers disagree about the input itself. */
        bool is_ambiguous = matched_error(c->stroke, before, before, old_doubt + margin) == INFINITY;
        blame(c, previous, PARE_FAULT_JOIN, is_ambiguous ? PARE_LOCKED : 1);
        blame(c, index, PARE_FAULT_JOIN, is_ambiguous ? PARE_LOCKED : 1);
    } else if (!holds_as_drawn(c, before, after, pare_max(doubt, old_doubt) + margin)) {
        blame(c, previous, PARE_FAULT_JOIN, 1);
        blame(c, index, PARE_FAULT_JOIN, 1);
    } else if (!c->inspection->is_lenient && pare_stroke_bevels(c->stroke, fabs(before.turn)) &&
               fabs(before.turn) > PARE_PI / 2) {
        check_overhang(c, previous, (pare_flat_end){ before.at, before.in }, false, PARE_FAULT_JOIN);
        check_overhang(c, index, (pare_flat_end){ before.at, pare_scale(before.out, -1) }, true, PARE_FAULT_JOIN);
    }
}

/* A renderer that drops tiny segments of the input joins their neighbours. `index` is the segment after them. */
static void check_join_across(const stroked_contour *c, size_t index)
{
    double tiny = PARE_TINY_SEGMENT * c->limit, position = c->origins[index].from;
    size_t node = (size_t)position;
    if (position > (double)node || node >= c->old->count || !pare_segment_is_longer(&c->old_segments[node], tiny))
        return;
    const pare_segment *arriving = pare_contour_neighbour(c->old_segments, c->old, node, false, tiny);
    if (!arriving || arriving == pare_contour_neighbour(c->old_segments, c->old, node, false, 0))
        return;
    size_t previous = index;
    for (size_t step = 0; step < MAX_WALK && c->origins[previous].to != (double)(arriving - c->old_segments + 1);
         step++)
        previous = (previous ? previous : c->now->count) - 1;
    if (c->origins[previous].to != (double)(arriving - c->old_segments + 1))
        return;
    join before = join_of(c->old_segments[node].curve.p0, pare_segment_end_direction(arriving),
                          pare_segment_start_direction(&c->old_segments[node]));
    join after = join_of(c->segments[index].curve.p0, pare_segment_end_direction(&c->segments[previous]),
                         pare_segment_start_direction(&c->segments[index]));
    if (!holds(c, join_error(c->stroke, before, after, 0, 0))) {
        blame(c, previous, PARE_FAULT_JOIN, 1);
        blame(c, index, PARE_FAULT_JOIN, 1);
    }
}

/* The joins of the input that a segment runs across must be as good as round. */
static void check_lost_joins(const stroked_contour *c, size_t index)
{
    pare_origin origin = c->origins[index];
    double room = c->inspection->is_lenient ? c->limit : pare_max(c->limit - origin.bound, UNPROVED_JOIN * c->limit);
    double slight = pare_min(pare_stroke_slight_turn(c->stroke, room), pare_stroke_turn_within_limit(c->stroke));
    for (size_t node = (size_t)origin.from + 1; (double)node < origin.to && !origin.is_copy; node++) {
        if (pare_segment_is_point(&c->old_segments[node % c->old->count]))
            continue;
        double turn = original_join(c, (double)node).turn;
        if (fabs(turn) > slight && join_excess(c->stroke, turn, 0) > room) {
            blame(c, index, PARE_FAULT_JOIN, 1);
            return;
        }
    }
}

static void check_cap(const stroked_contour *c, bool is_first)
{
    size_t node = is_first ? 0 : c->now->count;
    const pare_segment *own = pare_contour_neighbour(c->segments, c->now, node, is_first, 0);
    size_t index = own ? (size_t)(own - c->segments) : 0;
    join before = join_at_node(c->old_segments, c->old, is_first ? 0 : c->old->count),
         after = join_at_node(c->segments, c->now, node);
    pare_point old_way = is_first ? pare_scale(before.out, -1) : before.in,
               way = is_first ? pare_scale(after.out, -1) : after.in;
    pare_point moved = pare_sub(after.at, before.at),
               turned = pare_scale(pare_sub(way, old_way), c->stroke->half_width);
    double error = 0;
    for (int side = -1; side <= 1; side += 2) {
        pare_point corner = pare_along(moved, pare_perpendicular(turned), side);
        error = pare_max(error, c->stroke->caps & PARE_CAP_BUTT ? pare_length(corner) : 0);
        error = pare_max(error, c->stroke->caps & PARE_CAP_SQUARE ? pare_length(pare_add(corner, turned)) : 0);
    }
    bool is_shaky =
        own && !c->inspection->is_lenient && c->stroke->half_width > LONGEST_LEVER * lever_of(own, is_first);
    if (!holds(c, error) || is_shaky)
        blame(c, index, PARE_FAULT_CAP, is_shaky ? PARE_LOCKED : 1);
    if (own && (c->stroke->caps & PARE_CAP_BUTT))
        check_overhang(c, index, (pare_flat_end){ before.at, old_way }, is_first, PARE_FAULT_CAP);
    check_fans(c, index, before.at, is_first, PARE_FAULT_CAP);
}

/* A cubic that turns back at its very end, within the stroke's width. cairo drops parts of such a stroke, or not, by
 * the last digits of its numbers. So none is made, and one in the input stays as it is. */
static void check_hook(const stroked_contour *c, size_t index)
{
    const pare_cubic *own = &c->segments[index].curve;
    for (int end = 0; end < 2 && c->segments[index].kind == PARE_CUBIC; end++) {
        pare_point node = end ? own->p3 : own->p0, near = pare_sub(end ? own->p2 : own->p1, node),
                   far = pare_sub(end ? own->p1 : own->p2, node);
        if (pare_dot(near, far) < HOOK_COSINE * pare_length(near) * pare_length(far) &&
            pare_length(near) < c->stroke->half_width && pare_length(far) > 2 * c->stroke->half_width)
            blame(c, index, PARE_FAULT_JOIN, PARE_LOCKED);
    }
}

void pare_check_stroke(pare_inspection *inspection)
{
    const pare_stroke *stroke = &inspection->task->stroke;
    for (size_t i = 0; i < inspection->result->contours.count; i++) {
        const pare_contour *old = &inspection->input->contours.items[i], *now = &inspection->result->contours.items[i];
        if (!now->count)
            continue;
        const pare_budget *budget = &inspection->task->budget;
        stroked_contour c = { inspection,
                              stroke,
                              inspection->is_lenient ? LENIENCE * budget->total : budget->fitting,
                              i,
                              old,
                              now,
                              inspection->input->segments.items + old->first,
                              inspection->result->segments.items + now->first,
                              inspection->origins + now->first };
        for (size_t k = 0; k < now->count && pare_stroke_has_sharp_joins(stroke); k++) {
            check_join(&c, k);
            check_join_across(&c, k);
            check_lost_joins(&c, k);
        }
        for (size_t k = 0; k < now->count && !inspection->is_lenient && !inspection->task->converts; k++)
            check_hook(&c, k);
        for (int is_first = 0; is_first < 2 && !now->closed && pare_stroke_has_flat_caps(stroke); is_first++)
            check_cap(&c, is_first);
    }
}
