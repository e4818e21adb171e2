#include "flatten/stroke_limits.h"

#include "geometry/angle.h"
#include "task/stroke.h"

static const double LOCKED_TURN = 0.003; /* radians, for a curve that aims a marker */
static const double VISIBLE_FAN = 2;     /* in tolerances */
static const double SPECK_LENGTH = 0.25; /* in tolerances */

enum { FAN_STEPS = 32 };

/* An arc may be long although its ends are close; its direction is then as long as its radius. */
static bool is_longer(const pare_segment *segment, double length)
{
    pare_point handle = pare_segment_start_direction(segment);
    return pare_max(pare_length(handle), pare_cubic_rough_length(&segment->curve)) > length;
}

/* The direction in which the contour leaves or reaches the node before the segment `index`, passing over segments no
 * longer than `speck`. Zero at an open end. */
static pare_point direction_at(const pare_segment *segments, const pare_contour *contour, size_t index, bool leaving,
                               double speck)
{
    size_t count = contour->count, steps = contour->closed ? count : leaving ? count - index : index;
    for (size_t i = 0; i < steps; i++) {
        const pare_segment *segment = &segments[(leaving ? index + i : index + count - 1 - i) % count];
        if (is_longer(segment, speck))
            return leaving ? pare_segment_start_direction(segment) : pare_segment_end_direction(segment);
    }
    return (pare_point){ 0, 0 };
}

/* How far a chord may turn at the node before the segment `index`. */
static double turn_limit(const pare_task *task, const pare_segment *segments, const pare_contour *contour, size_t index,
                         double inside, double speck)
{
    pare_point arriving = direction_at(segments, contour, index, false, speck),
               leaving = direction_at(segments, contour, index, true, speck);
    if (pare_is_zero(arriving) || pare_is_zero(leaving))
        return pare_min(task->is_fragment ? LOCKED_TURN : inside,
                        pare_stroke_cap_freedom(&task->stroke, task->tolerance / 2));
    double turn = fabs(pare_turn(arriving, leaving));
    return turn < inside / 4 ? 0.875 * inside
                             : pare_min(inside, pare_stroke_join_freedom(&task->stroke, turn, task->tolerance / 2));
}

/* A renderer joins across a segment without length, and perhaps across one that is merely tiny. */
static pare_turn_limits turn_limits(const pare_task *task, const pare_segment *segments, const pare_contour *contour,
                                    size_t index, double inside)
{
    const double specks[] = { 0, SPECK_LENGTH * task->tolerance };
    pare_turn_limits limits = { inside, inside, inside };
    for (size_t i = 0; i < PARE_COUNT(specks) && is_longer(&segments[index], specks[i]); i++) {
        limits.at_start = pare_min(limits.at_start, turn_limit(task, segments, contour, index, inside, specks[i]));
        limits.at_end = pare_min(limits.at_end, turn_limit(task, segments, contour, index + 1, inside, specks[i]));
    }
    return limits;
}

pare_turn_limits pare_chord_turn_limits(const pare_task *task, const pare_segment *segments,
                                        const pare_contour *contour, size_t index)
{
    double inside = pare_min(pare_stroke_slight_turn(&task->stroke, 0.9 * task->tolerance),
                             0.9 * pare_stroke_turn_within_limit(&task->stroke)) /
                    2;
    if (!contour->closed) /* the corner of the next chord must not stand out past a flat cap */
        inside = pare_min(inside, sqrt(pare_stroke_cap_freedom(&task->stroke, task->tolerance)));
    pare_turn_limits limits = turn_limits(task, segments, contour, index, inside);
    if (segments[index].flags & PARE_SEGMENT_LOCKED) {
        limits.at_start = pare_min(limits.at_start, LOCKED_TURN);
        limits.at_end = pare_min(limits.at_end, LOCKED_TURN);
    }
    return limits;
}

bool pare_chords_show_a_fan(const pare_task *task, const pare_segment *segments, const pare_contour *contour,
                            size_t index)
{
    if (contour->closed || !pare_stroke_has_flat_caps(&task->stroke))
        return false;
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    double error, backward = 0, half_width = task->stroke.half_width;
    int count = pare_segment_to_cubics(&segments[index], INFINITY, cubics, &error);
    pare_point before = segments[index].curve.p0, heading = pare_segment_start_direction(&segments[index]);
    for (int i = 0; i < FAN_STEPS * count; i++) {
        double t = (1.0 + i % FAN_STEPS) / FAN_STEPS;
        pare_point at = pare_cubic_at(&cubics[i / FAN_STEPS], t),
                   velocity = i + 1 < FAN_STEPS * count ? pare_cubic_velocity(&cubics[i / FAN_STEPS], t)
                                                        : pare_segment_end_direction(&segments[index]);
        double from_cap =
            pare_min(pare_distance(at, contour->start), pare_distance(at, segments[contour->count - 1].curve.p3));
        if (from_cap < half_width)
            backward += pare_max(0, half_width * fabs(pare_turn(heading, velocity)) - pare_distance(before, at));
        before = at;
        heading = velocity;
    }
    return backward > VISIBLE_FAN * task->tolerance;
}
