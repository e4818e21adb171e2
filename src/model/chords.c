#include "model/chords.h"

#include "model/chord_limits.h"
#include "verify/chords.h"

enum { BISECTIONS = 8, MAX_HALVINGS = 32 };

/* In tolerances. */
static const double SHORTEST_CHORD = 1.0 / 32; /* a device's rounding decides the direction of a shorter one */
static const double MOST_OVERHANG = 0.5;

/* A device's rounding turns a short chord. So where a corner or cap would need one shorter than this, the chord runs
 * along the tangent instead, to a vertex that stands off the curve. The join there then gets less of its usual turn. */
static const double STEADY_CHORD = 16, MOST_STANDOFF = 0.3, STANDOFF_TURN_SHARE = 0.8;

typedef struct {
    const pare_cutting *job;
    const pare_segment *segment; /* in the default master */
    pare_chord_limits limits;
    double on_tangent[2]; /* the parameters of vertices on the tangents at the start and at the end, or NaN */
} cutter;

static void place_vertex(const cutter *state, double t, pare_point *places)
{
    const pare_cutting *job = state->job;
    for (size_t m = 0; m < job->family->size; m++)
        places[m] = t == 0 ? job->from[m]
                    : t == 1
                        ? job->to[m]
                        : pare_segment_at(&job->family->paths[m].segments.items[job->contour->first + job->index], t);
    for (int end = 0; end < 2; end++)
        if (t == state->on_tangent[end]) {
            pare_point node = end ? *job->to : *job->from;
            pare_point axis =
                pare_unit_vector((end ? pare_segment_end_direction : pare_segment_start_direction)(state->segment));
            *places = pare_along(node, axis, pare_dot(axis, pare_sub(*places, node)));
        }
    if (t > 0 && t < 1)
        pare_family_round(job->family, places, job->decimals);
}

static bool suits_stroke(const cutter *state, double t, pare_point vertex, pare_point chord)
{
    const pare_task *task = state->job->task;
    pare_point tangent = t == 0   ? pare_segment_start_direction(state->segment)
                         : t == 1 ? pare_segment_end_direction(state->segment)
                                  : pare_segment_velocity(state->segment, t);
    double turn = t == 0 ? state->limits.at_start : t == 1 ? state->limits.at_end : state->limits.inside;
    if (t == state->on_tangent[0] || t == state->on_tangent[1]) {
        turn *= STANDOFF_TURN_SHARE;
        if (pare_distance(vertex, pare_segment_at(state->segment, t)) > MOST_STANDOFF * state->job->tolerance)
            return false;
    }
    for (size_t i = 0; i < PARE_COUNT(state->limits.flat_ends); i++)
        if (pare_stroke_overhang(&task->stroke, state->limits.flat_ends[i], vertex, tangent, vertex, chord) >
            MOST_OVERHANG * task->budget.fitting)
            return false;
    return turn > 1 || fabs(pare_cross(tangent, chord)) <= turn * pare_dot(tangent, chord);
}

/* Returns the bound, or infinity. `from` and `to` receive the chord's ends. */
static double try_chord(const cutter *state, double low, double high, pare_point *from, pare_point *to)
{
    const pare_cutting *job = state->job;
    PARE_ASSUME(job->family->size > 0);
    place_vertex(state, low, from);
    place_vertex(state, high, to);
    double bound =
        pare_verify_chord(job->family, job->contour->first + job->index, low, high, from, to, job->tolerance);
    pare_point chord = pare_sub(*to, *from);
    return bound <= job->tolerance &&
                   (!job->directions_show ||
                    pare_max(pare_length(chord), bound) <= SHORTEST_CHORD * job->task->budget.fitting ||
                    (suits_stroke(state, low, *from, chord) && suits_stroke(state, high, *to, chord)))
               ? bound
               : INFINITY;
}

static bool chord_holds(const cutter *state, double one_end, double other_end)
{
    pare_point from[PARE_MAX_FAMILY], to[PARE_MAX_FAMILY];
    return try_chord(state, pare_min(one_end, other_end), pare_max(one_end, other_end), from, to) < INFINITY;
}

/* The far end of a long chord from `fixed` toward `goal`; `fixed` itself if none holds. */
static double reach(const cutter *state, double fixed, double goal, double likely_width)
{
    double failed = pare_min(2 * likely_width, fabs(goal - fixed)), sign = goal > fixed ? 1 : -1, passed = 0;
    if (failed == fabs(goal - fixed) && chord_holds(state, fixed, goal))
        return goal;
    for (int bisections = 0, halvings = 0; bisections < BISECTIONS && halvings < MAX_HALVINGS; halvings++) {
        double width = (passed + failed) / 2;
        *(chord_holds(state, fixed, fixed + sign * width) ? &passed : &failed) = width;
        bisections += passed > 0;
    }
    return fixed + sign * passed;
}

/* The far end of the chord at the start or the end of the curve, reaching at most `goal`. */
static double reach_from_end(cutter *state, int end, double goal)
{
    double on_curve = reach(state, end, goal, 1), steady = STEADY_CHORD * state->job->task->budget.fitting;
    if (on_curve == goal || (end ? state->limits.at_end : state->limits.at_start) >= state->limits.inside / 2 ||
        state->job->family->size > 1 ||
        pare_distance(pare_segment_at(state->segment, on_curve), pare_segment_at(state->segment, end)) > steady)
        return on_curve;
    for (double t = (end + goal) / 2; fabs(t - end) > pare_max(fabs(on_curve - end), 1e-6); t = end + (t - end) * 0.7) {
        state->on_tangent[end] = t;
        if (chord_holds(state, end, t))
            return t;
    }
    state->on_tangent[end] = NAN;
    return on_curve;
}

pare_outcome pare_cut_chords(const pare_cutting *job, pare_draft *out)
{
    const pare_segment *segments = job->family->paths->segments.items + job->contour->first;
    cutter state = { .job = job, .segment = &segments[job->index], .on_tangent = { NAN, NAN } };
    if (job->directions_show)
        state.limits = pare_chord_limits_for(job->task, segments, job->contour, job->index);

    /* The last chord is found first where it has a limit of its own, so that it is as long as that allows. */
    double last = job->directions_show ? reach_from_end(&state, 1, 0) : 1, start = (double)job->index;
    double t = 0, width = 1;
    while (t < 1) {
        double next = t >= last                        ? 1
                      : t == 0 && job->directions_show ? reach_from_end(&state, 0, last)
                                                       : reach(&state, t, last, pare_max(width, last / 16));
        pare_point from[PARE_MAX_FAMILY], to[PARE_MAX_FAMILY];
        if (!(next > t))
            return PARE_NO_FIT;
        double bound = try_chord(&state, t, next, from, to);
        if (bound == INFINITY)
            return PARE_NO_FIT;
        pare_segment chords[PARE_MAX_FAMILY];
        for (size_t m = 0; m < job->family->size; m++)
            chords[m] = pare_segment_line(from[m], to[m]);
        if (!pare_draft_add(out, chords, pare_origin_of(start + t, start + next, bound)))
            return PARE_OUT_OF_MEMORY;
        width = next - t;
        t = next;
    }
    return PARE_FITTED;
}
