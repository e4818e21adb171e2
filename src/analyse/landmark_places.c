/* Gives each landmark its place and its directions in each master. */
#include "analyse/landmarks.h"
#include "geometry/angle.h"
#include "geometry/grid.h"

/* In tolerances. */
static const double SNAP_WIDTH = 0.85; /* how far the contour may lie from an edge that is made level or upright */
static const double MOST_SHIFT = 0.9;  /* of a node from the contour */
static const double ARM_START = 1.2;   /* from a corner: nearer points are rounded off */

static const double SNAP_SINE = 0.12;    /* 7 degrees: only a short edge fits in its width at such an angle */
static const double EXTREME_SINE = 0.35; /* a master that runs farther off the axis has its extreme elsewhere */

typedef struct {
    const pare_normalised_contour *contour;
    const pare_trail *trail;
    const pare_mark *marks;
    size_t count;
} placing;

static double on_grid(const pare_task *task, double value)
{
    return task->decimals == PARE_NO_GRID ? value : pare_round(value, task->decimals);
}

pare_line pare_edge_line(const pare_trail *trail, const pare_task *task, long low, long high, bool *is_snapped)
{
    long inset = pare_trail_steps(trail, ARM_START), margin = (high - low) / 4 < inset ? (high - low) / 4 : inset;
    pare_line line = pare_trail_line(trail, low + margin, high - margin);
    pare_point axes[] = { { 1, 0 }, { 0, 1 }, pare_unit_vector((pare_point){ task->slant, 1 }) };
    *is_snapped = false;
    for (size_t i = 0; i < PARE_COUNT(axes) && !*is_snapped; i++) {
        pare_line snapped = { line.through, pare_scale(axes[i], copysign(1, pare_dot(axes[i], line.direction))) };
        if (i < 2)
            snapped.through = (pare_point){ on_grid(task, line.through.x), on_grid(task, line.through.y) };
        *is_snapped = fabs(pare_cross(axes[i], line.direction)) < SNAP_SINE;
        for (long k = low + margin; k <= high - margin && *is_snapped; k++)
            *is_snapped = fabs(pare_line_offset(snapped, pare_trail_at(trail, k))) <= SNAP_WIDTH * trail->tolerance;
        line = *is_snapped ? snapped : line;
    }
    return line;
}

static pare_point input_point(const placing *p, const pare_mark *mark)
{
    size_t piece = (size_t)mark->position;
    return mark->position == (double)piece
               ? pare_join_point(p->contour, piece)
               : pare_cubic_at(pare_piece_cubic(p->contour, piece), mark->position - (double)piece);
}

/* The nearest mark of at least this kind to one side, with its index counted on from that of `own`. At an open end it
 * is `own` itself. */
static pare_mark neighbour(const placing *p, size_t own, bool after, pare_mark_kind least)
{
    long laps = 0;
    size_t i = own;
    do {
        if (i == (after ? p->count - 1 : 0)) {
            if (!p->contour->closed || laps)
                break;
            i = p->count - 1 - i;
            laps += after ? 1 : -1;
        }
        i = after ? i + 1 : i - 1;
    } while (p->marks[i].kind < least);
    pare_mark mark = p->marks[i];
    mark.index += laps * p->trail->count;
    return mark;
}

/* The tangent to one side of a mark. Returns whether that side is a straight edge, whose line it then is. */
static bool side_line(const placing *p, size_t own, bool after, pare_line *line)
{
    const pare_mark *mark = &p->marks[own];
    pare_mark other = neighbour(p, own, after, PARE_MARK_EXTREME);
    long low = after ? mark->index : other.index, high = after ? other.index : mark->index;
    bool is_snapped, is_edge = (after ? mark : &other)->starts_edge && low < high;
    if (is_edge) {
        *line = pare_edge_line(p->trail, p->contour->task, low, high, &is_snapped);
        for (const pare_mark *end = mark; end && is_snapped; end = end == mark ? &other : NULL)
            line->through = end->kind == PARE_MARK_FIXED ? input_point(p, end) : line->through;
        return true;
    }
    long inset = pare_trail_steps(p->trail, ARM_START);
    inset = mark->is_sharp ? 1 : inset < (high - low) / 4 ? inset : (high - low) / 4;
    *line = pare_trail_smoothed(p->trail, after ? low + inset : high - inset, low + inset, high - inset);

    /* No extreme was found on this side, so the curve must not set off against its own run. */
    pare_point run = pare_sub(pare_trail_at(p->trail, high), pare_trail_at(p->trail, low)), way = line->direction;
    way = (pare_point){ way.x * run.x < 0 ? 0 : way.x, way.y * run.y < 0 ? 0 : way.y };
    line->direction = pare_is_zero(way) ? line->direction : pare_unit_vector(way);
    return false;
}

static pare_point meeting(pare_line a, pare_line b)
{
    pare_point at =
        pare_along(a.through, a.direction, -pare_line_offset(b, a.through) / pare_cross(b.direction, a.direction));
    return (pare_point){ b.direction.x == 0 ? b.through.x : at.x, b.direction.y == 0 ? b.through.y : at.y };
}

/* Where the two sides meet. If that is too far out, it slides back along a straight side, so that this keeps its line.
 */
static pare_mark_place place_corner(const placing *p, size_t own)
{
    pare_line sides[2];
    bool is_edge[] = { side_line(p, own, false, &sides[0]), side_line(p, own, true, &sides[1]) };
    pare_point input = input_point(p, &p->marks[own]), at = meeting(sides[0], sides[1]);
    double most = MOST_SHIFT * p->trail->tolerance;
    int firm = is_edge[1] && (!is_edge[0] || sides[1].direction.x * sides[1].direction.y == 0);
    if (p->marks[own].kind == PARE_MARK_FIXED || (p->marks[own].is_sharp && !is_edge[0] && !is_edge[1])) {
        at = input;
    } else if (!(pare_distance(at, input) <= most)) {
        pare_point foot = is_edge[firm] ? pare_line_foot(sides[firm], input) : input;
        double room = sqrt(pare_max(most * most - pare_squared_distance(foot, input), 0));
        at = pare_distance(at, input) < 4 * most ? pare_along(foot, pare_unit_vector(pare_sub(at, foot)), room) : foot;
    }
    return (pare_mark_place){ at, sides[0].direction, sides[1].direction };
}

static pare_mark_place place_smooth(const placing *p, size_t own)
{
    const pare_mark *mark = &p->marks[own];
    pare_point input = input_point(p, mark);
    pare_line line;
    if (mark->kind == PARE_MARK_EDGE_END) {
        side_line(p, own, mark->starts_edge, &line);
        return (pare_mark_place){ pare_line_foot(line, input), line.direction, line.direction };
    }
    line = pare_trail_smoothed(p->trail, mark->index, neighbour(p, own, false, PARE_MARK_EXTREME).index,
                               neighbour(p, own, true, PARE_MARK_EXTREME).index);
    double across = pare_dot(line.direction, mark->toward);
    if (mark->kind == PARE_MARK_EXTREME && fabs(across) < EXTREME_SINE)
        line.direction = pare_unit_vector(pare_along(line.direction, mark->toward, -across));
    return (pare_mark_place){ mark->is_sharp ? input : pare_line_foot(line, input), line.direction, line.direction };
}

bool pare_place_landmarks(const pare_normalised_contour *masters, pare_trail *trail, pare_landmarks *found)
{
    size_t count = found->marks.count, size = masters->family->size;
    if (!pare_array_reserve(&found->places, count * size))
        return false;
    for (size_t m = 0; m < size && count; m++) {
        placing p = { &masters[m], trail, found->marks.items, count };
        pare_mark_place *places = found->places.items + m * count;
        pare_trail_follow(trail, &masters[m]);
        for (size_t i = 0; i < count; i++) {
            places[i] = masters->closed && i && i + 1 == count ? places[0]
                        : p.marks[i].kind >= PARE_MARK_CORNER  ? place_corner(&p, i)
                                                               : place_smooth(&p, i);
            pare_point input = input_point(&p, &p.marks[i]);
            if (!(pare_distance(places[i].at, input) < trail->tolerance))
                places[i].at = input;
        }
    }
    return true;
}
