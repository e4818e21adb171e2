#include "model/chord_limits.h"

#include "geometry/angle.h"

static const double LOCKED_TURN = 0.003; /* radians, for a curve that aims a marker */

/* Of the tolerance or the miter limit: what a join between chords may use, and what a corner or cap may. */
static const double INNER_JOIN_SHARE = 0.9, NODE_SHARE = 0.5;

typedef struct {
    pare_point at, arriving, leaving;
} node;

static node node_before(const pare_segment *segments, const pare_contour *contour, size_t index, double least)
{
    return (node){ index ? segments[index - 1].curve.p3 : contour->start,
                   pare_contour_direction(segments, contour, index, false, least),
                   pare_contour_direction(segments, contour, index, true, least) };
}

static bool is_end(node n)
{
    return pare_is_zero(n.arriving) || pare_is_zero(n.leaving);
}

static double turn_limit(const pare_task *task, node n, double inside)
{
    double room = NODE_SHARE * task->budget.fitting, turn = fabs(pare_turn(n.arriving, n.leaving));
    if (is_end(n))
        return pare_min(task->is_fragment ? LOCKED_TURN : inside, pare_stroke_cap_freedom(&task->stroke, room));
    return turn < inside / 4 ? inside - turn / 2
                             : pare_min(inside, pare_stroke_join_freedom(&task->stroke, turn, room));
}

static pare_flat_end flat_end_at(const pare_task *task, node n, bool is_first)
{
    bool is_flat = is_end(n) ? task->stroke.caps & PARE_CAP_BUTT
                             : pare_stroke_bevels(&task->stroke, fabs(pare_turn(n.arriving, n.leaving)));
    return (pare_flat_end){ n.at, pare_scale(pare_unit_vector(is_first ? n.leaving : n.arriving), !is_flat   ? 0
                                                                                                  : is_first ? -1
                                                                                                             : 1) };
}

pare_chord_limits pare_chord_limits_for(const pare_task *task, const pare_segment *segments,
                                        const pare_contour *contour, size_t index)
{
    double inside = pare_min(pare_stroke_slight_turn(&task->stroke, INNER_JOIN_SHARE * task->budget.fitting),
                             INNER_JOIN_SHARE * pare_stroke_turn_within_limit(&task->stroke)) /
                    2;
    node start = node_before(segments, contour, index, 0), end = node_before(segments, contour, index + 1, 0);
    double most = segments[index].flags & PARE_SEGMENT_LOCKED ? LOCKED_TURN : inside;
    pare_chord_limits limits = { .at_start = pare_min(most, turn_limit(task, start, inside)),
                                 .inside = inside,
                                 .at_end = pare_min(most, turn_limit(task, end, inside)) };
    double tiny = PARE_TINY_SEGMENT * task->budget.fitting;
    if (pare_segment_is_longer(&segments[index], tiny)) {
        limits.at_start =
            pare_min(limits.at_start, turn_limit(task, node_before(segments, contour, index, tiny), inside));
        limits.at_end =
            pare_min(limits.at_end, turn_limit(task, node_before(segments, contour, index + 1, tiny), inside));
    }
    if (limits.at_start < inside / 2)
        limits.flat_ends[0] = flat_end_at(task, start, true);
    if (limits.at_end < inside / 2)
        limits.flat_ends[1] = flat_end_at(task, end, false);
    if (!contour->closed) {
        limits.flat_ends[2] = flat_end_at(task, node_before(segments, contour, 0, 0), true);
        limits.flat_ends[3] = flat_end_at(task, node_before(segments, contour, contour->count, 0), false);
    }
    return limits;
}
