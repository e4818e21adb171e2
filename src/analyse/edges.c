#include "analyse/edges.h"

static const double CHORD_LENGTH_RATIO = 3; /* neighbouring chords of one curve differ by less */

/* In tolerances. A run is straight if its vertices stay within this of a line, or within twice their noise. */
static const double LEAST_WIDTH = 0.004, MOST_WIDTH = 1.05;

/* Half a length past its end, a run along a circle has left its line by 3 widths, and one across an inflection by 16.
 */
static const double DEPARTURE_WIDTHS = 24;

static bool joins_like_chords(const pare_normalised_contour *contour, size_t index)
{
    if (!pare_is_join(contour, index) || !pare_piece_is(contour, index, PARE_JOIN_ON_CURVE))
        return false;
    double ratio = pare_piece_length(contour, pare_piece_before(contour, index)) / pare_piece_length(contour, index);
    return ratio < CHORD_LENGTH_RATIO && ratio > 1 / CHORD_LENGTH_RATIO;
}

/* Whether a clean line is an edge. A chord is one of at least three lines of like length. */
static bool stands_alone(const pare_normalised_contour *contour, size_t index)
{
    bool is_half =
        (pare_piece_is(contour, index, PARE_JOIN_ON_AXIS) && pare_piece_at(contour, index)->turn == 0) ||
        (pare_piece_is(contour, index + 1, PARE_JOIN_ON_AXIS) && pare_piece_at(contour, index + 1)->turn == 0);
    if (!pare_piece_is(contour, index, PARE_PIECE_LINE) ||
        pare_piece_length(contour, index) * (1 + is_half) < PARE_STRAIGHT_LENGTH * contour->tolerance)
        return false;
    bool before = joins_like_chords(contour, index), after = joins_like_chords(contour, index + 1);
    if (before && after)
        return false;
    const pare_cubic *line = &contour->cubics.items[index];
    if (line->p0.x == line->p3.x || line->p0.y == line->p3.y)
        return true;
    return !(before && joins_like_chords(contour, pare_piece_before(contour, index))) &&
           !(after && joins_like_chords(contour, index + 2));
}

static double width_at(const pare_normalised_contour *contour, size_t piece)
{
    return pare_clamp(2 * pare_piece_at(contour, piece)->noise, LEAST_WIDTH, MOST_WIDTH) * contour->tolerance;
}

/* The farthest join, up to `limit`, such that the line to it from the join `from` passes all those between. Each vertex
 * limits the slope of that line, measured from the first direction that is longer than the noise. */
static size_t straight_run_end(const pare_normalised_contour *contour, size_t from, size_t limit, double *width)
{
    bool forward = limit > from;
    pare_point start = pare_join_point(contour, from), axis = { 0, 0 };
    double least = -INFINITY, most = INFINITY, farthest = 0;
    size_t end = from;
    for (size_t join = from; join != limit && least <= most;) {
        size_t piece = forward ? join++ : --join;
        if ((pare_piece_at(contour, piece)->flags & (PARE_PIECE_LINE | PARE_PIECE_STRAIGHT)) != PARE_PIECE_LINE)
            break;
        *width = pare_max(*width, width_at(contour, piece));
        pare_point offset = pare_sub(pare_join_point(contour, join), start);
        if (pare_is_zero(axis) && pare_length(offset) > 2 * *width)
            axis = pare_unit_vector(offset);
        double along = pare_dot(axis, offset), aside = pare_cross(axis, offset);
        if (along < farthest - *width)
            break;
        farthest = pare_max(farthest, along);
        if (pare_is_zero(axis) || (aside >= least * along && aside <= most * along))
            end = join;
        least = along > 0 ? pare_max(least, (aside - *width) / along) : least;
        most = along > 0 ? pare_min(most, (aside + *width) / along) : most;
        if (pare_piece_is(contour, join, PARE_JOIN_CORNER | PARE_JOIN_FORCED))
            break;
    }
    return end;
}

/* Whether the contour leaves the line of a run, past one of its ends, sooner than a curve through the run would. */
static bool departs(const pare_normalised_contour *contour, size_t end, pare_point other_end, double way, double width)
{
    if (!pare_is_join(contour, end) || !pare_piece_is(contour, end, PARE_JOIN_ON_CURVE))
        return true;
    pare_point at = pare_join_point(contour, end), chord = pare_sub(at, other_end);
    double length = pare_length(chord);
    pare_point beyond = pare_sub(pare_point_along(contour, end, way * length / 2), at);

    /* A corner may stop the walk short. A curve's departure shrinks at least in proportion. */
    return fabs(pare_cross(chord, beyond)) >= 2 * DEPARTURE_WIDTHS * width * pare_length(beyond) ||
           pare_length(beyond) < 4 * contour->tolerance;
}

static void mark_edge(pare_normalised_contour *contour, size_t first, size_t end)
{
    pare_point chord = pare_sub(pare_join_point(contour, end), pare_join_point(contour, first));
    for (size_t i = first; i < end; i++)
        pare_piece_at(contour, i)->flags |= PARE_PIECE_STRAIGHT | (chord.y == 0 ? PARE_PIECE_LEVEL : 0) |
                                            (chord.x == 0 ? PARE_PIECE_UPRIGHT : 0) |
                                            (i > first ? PARE_JOIN_ON_EDGE : 0);
}

/* Looks at the run from the join `first`, and returns its end. It is found again from there, backward, since `first`
 * may lie well inside an edge. */
static size_t try_run(pare_normalised_contour *contour, size_t lowest, size_t first, size_t limit)
{
    double width = 0, shortest = PARE_STRAIGHT_LENGTH * contour->tolerance;
    size_t end = straight_run_end(contour, first, limit, &width);
    pare_point end_point = pare_join_point(contour, end);
    if (pare_distance(pare_join_point(contour, first), end_point) < shortest / 2)
        return end > first ? end : first + 1;
    size_t earlier = straight_run_end(contour, end, lowest, &width);
    first = earlier < first ? earlier : first;
    pare_point start_point = pare_join_point(contour, first);
    if (pare_distance(start_point, end_point) >= shortest && departs(contour, first, end_point, -1, width) &&
        departs(contour, end, start_point, 1, width))
        mark_edge(contour, first, end);
    return end;
}

/* Edges that are made of several lines: noisy ones, and in a family any, since its lines are not joined. */
static void find_runs(pare_normalised_contour *contour)
{
    size_t start = 0;
    while (contour->closed && start < contour->count && !pare_piece_is(contour, start, PARE_JOIN_CORNER))
        start++;
    for (size_t join = start, limit = start + contour->count; join < limit;) {
        bool is_noisy = pare_piece_at(contour, join)->noise > 0;
        double width = 0;
        bool is_run = is_noisy || straight_run_end(contour, join, limit, &width) > join + 1;
        join = is_run ? try_run(contour, start, join, limit) : join + 1;
    }
}

void pare_find_straight_edges(pare_normalised_contour *contour)
{
    if (contour->is_noisy || contour->family->size > 1)
        find_runs(contour);
    for (size_t i = 0; i < contour->count; i++)
        if (!pare_piece_is(contour, i, PARE_PIECE_STRAIGHT) && contour->pieces.items[i].noise == 0 &&
            stands_alone(contour, i))
            mark_edge(contour, i, i + 1);
}
