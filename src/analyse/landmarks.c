#include "analyse/landmarks.h"

#include "geometry/angle.h"

/* Lengths are in tolerances. */

/* A corner turns as much across a short reach as across twice that, where a curve turns half as much. A slight one
 * needs a longer reach to stand out from the noise. */
static const struct {
    double reach, least_turn, most_turn, sharpness;
} CORNER_SCALES[] = { { 2.5, 25 * PARE_DEGREE, PARE_PI, 0.68 }, { 7, 12 * PARE_DEGREE, 45 * PARE_DEGREE, 0.82 } };

static const double CORNER_RADIUS = 2;  /* what tracing rounds off to either side of a corner */
static const double EDGE_WIDTH = 0.6;   /* how far a straight edge may stray to either side */
static const double SHORTEST_EDGE = 12; /* unless it runs from corner to corner */
static const double SEED_LENGTH = 4;

/* Half a length past its end, a run along a circle has left its line by 3 of its widths, and one across an inflection
 * by 16. */
static const double DEPARTURE = 7, INFLECTED_DEPARTURE = 24;

static const double TANGENT_DEPTH =
    0.4;                              /* a curve's distance from its tangent, at which the point of contact is judged */
static const double PROMINENCE = 0.7; /* a lower bump is noise, and no extreme */
static const double CHORD_ERROR = 0.25; /* candidates lie so close that chords between them always fit */
static const double CANDIDATE_SPACING = 5;

enum { MAX_GROWTH_ROUNDS = 12, CANDIDATES_PER_STRETCH = 24 };

typedef struct {
    const pare_normalised_contour *contour;
    const pare_trail *trail;
    pare_landmarks *found;
    bool out_of_memory;
} search;

static pare_mark *add_mark(search *s, long index, pare_mark_kind kind)
{
    const pare_trail *trail = s->trail;
    long own = pare_trail_wrap(trail, index);
    long passes = trail->closed ? (index - own) / trail->count : 0;
    double position = trail->positions.items[own] + (double)passes * (double)s->contour->count;
    s->out_of_memory |=
        !pare_array_push(&s->found->marks, (pare_mark){ .index = index, .position = position, .kind = kind });
    return s->out_of_memory ? NULL : &s->found->marks.items[s->found->marks.count - 1];
}

static int compare_marks(const void *a, const void *b)
{
    const pare_mark *first = a, *second = b;
    return first->position != second->position
               ? (first->position > second->position) - (first->position < second->position)
               : (int)second->kind - (int)first->kind;
}

/* Of marks at one place, the firmest stays. */
static void sort_marks(pare_landmarks *found)
{
    pare_mark *marks = found->marks.items;
    size_t kept = 0;
    if (found->marks.count)
        qsort(marks, found->marks.count, sizeof *marks, compare_marks);
    for (size_t i = 0; i < found->marks.count; i++)
        if (kept && marks[kept - 1].position == marks[i].position)
            marks[kept - 1].starts_edge |= marks[i].starts_edge;
        else
            marks[kept++] = marks[i];
    found->marks.count = kept;
}

/* Moves a mark to an input node nearby that turns at least `turn`, or else runs exactly across `toward`. */
static void move_to_input(const search *s, pare_mark *mark, double reach, double turn)
{
    const pare_normalised_contour *contour = s->contour;
    pare_point at = pare_trail_at(s->trail, mark->index);
    double least = reach * s->trail->tolerance, from = floor(mark->position);
    for (size_t join = (size_t)pare_max(from - 1, 0); (double)join <= from + 2; join++) {
        double position = (double)join;
        if (!pare_is_join(contour, join) || pare_distance(pare_join_point(contour, join), at) >= least ||
            (turn > 0 ? fabs(pare_piece_at(contour, join)->turn) < turn
                      : pare_dot(pare_join_leaving(contour, join), mark->toward) != 0 ||
                            pare_dot(pare_join_arriving(contour, join), mark->toward) != 0))
            continue;
        least = pare_distance(pare_join_point(contour, join), at);
        mark->position = position;
        mark->is_sharp = true;
    }
}

static void add_fixed_marks(search *s, bool *is_taken)
{
    const unsigned fixed = PARE_JOIN_PINNED | PARE_JOIN_ON_AXIS;
    const pare_normalised_contour *contour = s->contour;
    long index = 0, reach = pare_trail_steps(s->trail, CORNER_RADIUS);
    for (size_t join = 0; join < contour->count + !contour->closed; join++) {
        while (index + 1 < s->trail->count && s->trail->positions.items[index] < (double)join)
            index++;
        if (pare_is_join(contour, join) && !pare_piece_is(contour, join, fixed) &&
            !(join == 0 && contour->task->stroke.is_dashed) &&
            fabs(pare_piece_at(contour, join)->turn) <= pare_max(contour->slight_turn, CORNER_SCALES[0].least_turn))
            continue;
        pare_mark *mark = add_mark(s, index, PARE_MARK_FIXED);
        if (mark)
            mark->position = (double)join;
        for (long i = index - reach; i <= index + reach; i++)
            is_taken[pare_trail_wrap(s->trail, i)] = true;
    }
}

/* The turn between the curves to either side, which a wobble does not have. */
static double turn_between_arms(const pare_trail *trail, long index, long reach)
{
    return pare_turn(pare_trail_smoothed(trail, index, index - 3 * reach, index).direction,
                     pare_trail_smoothed(trail, index, index, index + 3 * reach).direction);
}

static void add_corners(search *s, size_t scale, bool *is_taken)
{
    const pare_trail *trail = s->trail;
    long reach = pare_trail_steps(trail, CORNER_SCALES[scale].reach);
    for (long i = 0; i < trail->count && 4 * reach < trail->count; i++) {
        double turn = is_taken[i] ? 0 : pare_trail_turn(trail, i, reach), size = fabs(turn), sign = copysign(1, turn);
        bool is_corner = size >= CORNER_SCALES[scale].least_turn && size <= CORNER_SCALES[scale].most_turn &&
                         size >= CORNER_SCALES[scale].sharpness * sign * pare_trail_turn(trail, i, 2 * reach);
        for (long k = -reach; k <= reach && is_corner; k++)
            is_corner = sign * pare_trail_turn(trail, i + k, reach) <= size &&
                        !(scale && is_taken[pare_trail_wrap(trail, i + 2 * k)]);
        is_corner =
            is_corner && (!scale || sign * turn_between_arms(trail, i, reach) >= CORNER_SCALES[scale].least_turn);
        pare_mark *mark = is_corner ? add_mark(s, i, PARE_MARK_CORNER) : NULL;
        if (mark)
            move_to_input(s, mark, CORNER_RADIUS / 2, 0.8 * size);
        for (long k = -reach / 2; k <= reach / 2 && mark; k++)
            is_taken[pare_trail_wrap(trail, i + k)] = true;
    }
}

/* The point between two others that lies farthest from their chord, if that is by more than `error`; otherwise `low`.
 */
static long farthest_from_chord(const pare_trail *trail, long low, long high, double error)
{
    long farthest = low;
    double most = error * error * trail->tolerance * trail->tolerance;
    for (long i = low + 1; i < high; i++) {
        double squared = pare_squared_distance_to_chord(pare_trail_at(trail, i), pare_trail_at(trail, low),
                                                        pare_trail_at(trail, high));
        farthest = squared > most ? i : farthest;
        most = pare_max(most, squared);
    }
    return farthest;
}

/* The end of a long chord from `low` that stays within `error`, by doubling and halving. */
static long chord_end(const pare_trail *trail, long low, long limit, double error)
{
    long holds = low + 1, fails = limit + 1;
    while (holds + 1 + (holds - low) / 8 < fails) {
        long next = fails > limit ? (2 * holds - low < limit ? 2 * holds - low : limit) : (holds + fails) / 2;
        *(farthest_from_chord(trail, low, next, error) == low ? &holds : &fails) = next;
    }
    return holds;
}

/* A straight run, within the bounds that it may grow to. */
typedef struct {
    long ends[2], bounds[2];
    bool at_corner[2]; /* the bound is one */
    pare_line line;
} run;

static double offset_at(const search *s, const run *r, long index)
{
    return pare_line_offset(r->line, pare_trail_at(s->trail, index)) / s->trail->tolerance;
}

static bool reaches_corner(const search *s, const run *r, int end)
{
    return r->at_corner[end] && labs(r->bounds[end] - r->ends[end]) <= pare_trail_steps(s->trail, CORNER_RADIUS);
}

static void grow(const search *s, run *r)
{
    for (int round = 0, grew = 1; round < MAX_GROWTH_ROUNDS && grew; round++) {
        long margin = (r->ends[1] - r->ends[0]) / 8;
        r->line = pare_trail_line(s->trail, r->ends[0] + margin, r->ends[1] - margin);
        grew = 0;
        for (int end = 0, way = -1; end < 2; end++, way += 2)
            for (; r->ends[end] != r->bounds[end] && fabs(offset_at(s, r, r->ends[end] + way)) <= EDGE_WIDTH;
                 r->ends[end] += way)
                grew = 1;
    }
}

/* How far the contour has left the line half a length past an end, in widths of the run; with its side as the sign. */
static double departure(const search *s, const run *r, int end)
{
    long half = (r->ends[1] - r->ends[0]) / 2, room = labs(r->bounds[end] - r->ends[end]), way = end ? 1 : -1;
    if (reaches_corner(s, r, end) || !room)
        return INFINITY;
    double offset = 0;
    for (long i = 1; i <= half && i <= room; i++) {
        double own = offset_at(s, r, r->ends[end] + way * i);
        offset = fabs(own) > fabs(offset) ? own : offset;
    }
    return offset / (1.5 * EDGE_WIDTH) * (double)half / (double)(half < room ? half : room);
}

static bool is_edge(const search *s, const run *r)
{
    bool is_snapped;
    double first = departure(s, r, 0), last = departure(s, r, 1);
    if (first == INFINITY && last == INFINITY)
        return true;
    pare_edge_line(s->trail, s->contour->task, r->ends[0], r->ends[1], &is_snapped);
    double least = first * last < 0 && isfinite(first * last) && !is_snapped ? INFLECTED_DEPARTURE : DEPARTURE;
    return r->ends[1] - r->ends[0] >= pare_trail_steps(s->trail, SHORTEST_EDGE) &&
           pare_min(fabs(first), fabs(last)) >= least;
}

/* A curve is four times as far from its tangent at twice the distance from the point of contact. */
static long point_of_contact(const search *s, const run *r, int end)
{
    long way = end ? 1 : -1, far = r->ends[end], third = (r->ends[1] - r->ends[0]) / 3;
    while (far != r->bounds[end] && fabs(offset_at(s, r, far)) < 4 * TANGENT_DEPTH)
        far += way;
    long near = far;
    while (way * (r->ends[end] - near) < third &&
           copysign(1, offset_at(s, r, far)) * offset_at(s, r, near) > fabs(offset_at(s, r, far)) / 4)
        near -= way;
    long back = way * (r->ends[end] - (2 * near - far));
    return r->ends[end] - way * (back < 0 ? 0 : back < third ? back : third);
}

/* Between the marks `first` and `first` + 1. */
static void add_edges(search *s, size_t first)
{
    const pare_mark from = s->found->marks.items[first], to = s->found->marks.items[first + 1];
    long low = from.index, inset = pare_trail_steps(s->trail, CORNER_RADIUS / 2);
    for (long seed = low + inset, end; seed < to.index - inset && !s->out_of_memory; seed = end) {
        end = chord_end(s->trail, seed, to.index - inset, EDGE_WIDTH);
        run r = { { seed, end },
                  { low, to.index },
                  { low == from.index && from.kind >= PARE_MARK_CORNER, to.kind >= PARE_MARK_CORNER },
                  { { 0, 0 }, { 0, 0 } } };
        if (end - seed < pare_trail_steps(s->trail, SEED_LENGTH) &&
            !(seed == from.index + inset && end == to.index - inset))
            continue;
        grow(s, &r);
        if (!is_edge(s, &r))
            continue;
        pare_mark *start = reaches_corner(s, &r, 0) ? &s->found->marks.items[first]
                                                    : add_mark(s, point_of_contact(s, &r, 0), PARE_MARK_EDGE_END);
        if (start)
            start->starts_edge = true;
        if (reaches_corner(s, &r, 1))
            return;
        add_mark(s, point_of_contact(s, &r, 1), PARE_MARK_EDGE_END);
        end = low = r.ends[1] > end ? r.ends[1] : end;
    }
}

/* The node goes midway between the places where the contour has fallen a little from its peak. */
static void add_extreme(search *s, long peak, long low, long high, pare_point toward)
{
    const pare_trail *trail = s->trail;
    double level = pare_dot(pare_trail_at(trail, peak), toward) - PROMINENCE * trail->tolerance;
    long before = peak, after = peak;
    while (before > low && pare_dot(pare_trail_at(trail, before), toward) > level)
        before--;
    while (after < high && pare_dot(pare_trail_at(trail, after), toward) > level)
        after++;
    pare_mark *mark = add_mark(s, (before + after) / 2, PARE_MARK_EXTREME);
    if (mark) {
        mark->toward = toward;
        move_to_input(s, mark, (double)(after - before) * trail->step / trail->tolerance / 8, 0);
    }
}

/* A peak counts once the contour has risen to it and fallen from it by the prominence. */
static void add_extremes(search *s, long low, long high, pare_point toward)
{
    double least = INFINITY, most = -INFINITY, prominence = PROMINENCE * s->trail->tolerance;
    for (long i = low, peak = -1; i <= high; i++) {
        double height = pare_dot(pare_trail_at(s->trail, i), toward);
        if (height > least + prominence && height > most) {
            most = height;
            peak = i;
        } else if (height < most - prominence) {
            add_extreme(s, peak, low, high, toward);
            most = -INFINITY;
            least = height;
        }
        least = pare_min(least, height);
    }
}

static void add_all_extremes(search *s, size_t first)
{
    const pare_mark from = s->found->marks.items[first], to = s->found->marks.items[first + 1];
    for (int side = 0; side < 4 && !from.starts_edge; side++)
        add_extremes(s, from.index, to.index, pare_direction(side * PARE_PI / 2));
}

static void add_candidates(search *s, size_t first)
{
    const pare_mark from = s->found->marks.items[first], to = s->found->marks.items[first + 1];
    long spacing = pare_trail_steps(s->trail, CANDIDATE_SPACING) + (to.index - from.index) / CANDIDATES_PER_STRETCH;
    for (long i = from.index; i < to.index;) {
        i = chord_end(s->trail, i, i + spacing < to.index ? i + spacing : to.index, CHORD_ERROR);
        pare_mark *mark = i < to.index ? add_mark(s, i, PARE_MARK_FREE) : NULL;
        if (mark && (mark->position <= from.position || mark->position >= to.position))
            s->found->marks.count--;
        else if (mark)
            mark->starts_edge = from.starts_edge;
    }
}

static void add_between_marks(search *s, void (*add)(search *s, size_t first))
{
    for (size_t i = 0, count = s->found->marks.count; i + 1 < count && !s->out_of_memory; i++)
        if (!pare_piece_is(s->contour, (size_t)s->found->marks.items[i].position, PARE_PIECE_LOCKED))
            add(s, i);
    sort_marks(s->found);
}

/* A loop with no corner starts in its tightest bend, where no straight edge can be. */
static long tightest_bend(const pare_trail *trail)
{
    long tightest = 0, reach = pare_trail_steps(trail, CORNER_SCALES[1].reach);
    double most = 0;
    for (long i = 0; i < trail->count; i++) {
        double turn = fabs(pare_trail_turn(trail, i, reach));
        tightest = turn > most ? i : tightest;
        most = pare_max(most, turn);
    }
    return tightest;
}

/* Ends the list with its first mark, once round the contour. */
static void close_loop(search *s)
{
    pare_mark again = s->found->marks.items[0];
    again.index += s->trail->count;
    again.position += (double)s->contour->count;
    s->out_of_memory |= !pare_array_push(&s->found->marks, again);
}

/* Drops the arbitrary start of a loop, and starts it again at a real mark. */
static void restart_loop(search *s)
{
    pare_landmarks *found = s->found;
    size_t kept = 0;
    for (size_t i = 0; i < found->marks.count; i++) {
        pare_mark mark = found->marks.items[i];
        bool wraps = mark.position >= (double)s->contour->count;
        mark.index -= wraps ? s->trail->count : 0;
        mark.position -= wraps ? (double)s->contour->count : 0;
        if (mark.kind != PARE_MARK_FREE)
            found->marks.items[kept++] = mark;
    }
    found->marks.count = kept;
    sort_marks(found);
    if (kept)
        close_loop(s);
}

bool pare_find_landmarks(const pare_normalised_contour *contour, const pare_trail *trail, pare_landmarks *found)
{
    search s = { contour, trail, found, false };
    bool *is_taken = calloc((size_t)trail->count + 1, sizeof *is_taken);
    found->marks.count = 0;
    if (!is_taken || trail->count < 4) {
        free(is_taken);
        return is_taken;
    }
    add_fixed_marks(&s, is_taken);
    for (size_t scale = 0; scale < PARE_COUNT(CORNER_SCALES); scale++)
        add_corners(&s, scale, is_taken);
    free(is_taken);
    if (!found->marks.count)
        add_mark(&s, tightest_bend(trail), PARE_MARK_FREE);
    if (s.out_of_memory)
        return false;
    sort_marks(found);
    if (contour->closed)
        close_loop(&s);
    add_between_marks(&s, add_edges);
    if (contour->closed)
        restart_loop(&s);
    if (!found->marks.count) { /* one smooth loop: each extreme is found from the opposite one */
        for (int side = 0; side < 4; side++) {
            pare_point toward = pare_direction(side * PARE_PI / 2);
            long lowest = 0;
            for (long i = 1; i < trail->count; i++)
                lowest =
                    pare_dot(pare_sub(pare_trail_at(trail, i), pare_trail_at(trail, lowest)), toward) < 0 ? i : lowest;
            add_extremes(&s, lowest, lowest + trail->count, toward);
        }
        restart_loop(&s);
    } else {
        add_between_marks(&s, add_all_extremes);
    }
    add_between_marks(&s, add_candidates);
    return !s.out_of_memory;
}
