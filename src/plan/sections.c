#include "plan/sections.h"

#include "geometry/grid.h"
#include "model/arc_step.h"
#include "verify/arcs.h"

/* A join that is no corner for `simplify` is still kept if it is plainly not meant to be smooth. */
static const double SMOOTH_TURN = 2.05 * PARE_DEGREE; /* that rounding leaves in a smooth join */
static const double VISIBLE_KINK = 1; /* in tolerances: how far it turns the shorter of its pieces aside */
static const double KINK_RATIO = 4;   /* of its turn to that of the vertices beside it, in a polyline */
static const double KINK_REACH = 8;   /* in tolerances: over this length, it must not be undone */

static const double CONE_SHARE = 0.7; /* of what a stroke allows a tangent; the rest is for rounding */

/* In tolerances. */
static const double STUB_LENGTH = 2;        /* a straight edge takes in this much beside a corner */
static const double UNSEEN_KINK = 0.25;     /* two edges are one if their join turns the shorter aside by less */
static const double FALSE_EDGE_LENGTH = 50; /* rounding can put the vertices of a dense curve in line for this long */

static const double EDGE_TRIM = 0.15; /* of a noisy edge, at each end */

static bool is_false_edge(const pare_normalised_contour *contour, size_t index)
{
    unsigned ends = pare_piece_at(contour, index)->flags & pare_piece_at(contour, index + 1)->flags;
    return (ends & PARE_JOIN_ON_CURVE) && !pare_piece_is(contour, index, PARE_JOIN_ON_EDGE) &&
           !pare_piece_is(contour, index + 1, PARE_JOIN_ON_EDGE) &&
           pare_sources_before(contour, index + 1) > pare_sources_before(contour, index) + 1 &&
           pare_piece_length(contour, index) < FALSE_EDGE_LENGTH * contour->tolerance;
}

/* From the start of the straight edge that ends at a join, or to the end of the one that starts there. */
static pare_point edge_beside(const pare_normalised_contour *contour, size_t index, bool after)
{
    size_t far = index, steps = 0;
    do
        far = after ? far + 1 : pare_piece_before(contour, far);
    while (++steps < contour->count && pare_piece_is(contour, far, PARE_JOIN_ON_EDGE));
    return pare_scale(pare_sub(pare_join_point(contour, far), pare_join_point(contour, index)), after ? 1 : -1);
}

/* A closed contour may start in the middle of an edge, which then is found as two. */
static void join_edges_at_start(pare_normalised_contour *contour)
{
    pare_piece *first = pare_piece_at(contour, 0);
    if (!(first->flags & pare_piece_at(contour, contour->count - 1)->flags & PARE_PIECE_STRAIGHT) ||
        (first->flags & (PARE_JOIN_ON_EDGE | PARE_JOIN_PINNED | PARE_JOIN_CORNER)))
        return;
    pare_point before = edge_beside(contour, 0, false), after = edge_beside(contour, 0, true);
    double aside = fabs(pare_cross(before, after)) / pare_max(pare_length(before), pare_length(after));
    if (pare_dot(before, after) > 0 && aside < (UNSEEN_KINK + 4 * first->noise) * contour->tolerance)
        first->flags |= PARE_JOIN_ON_EDGE;
}

void pare_detect_sections(pare_normalised_contour *contour)
{
    pare_detect_features(contour);
    for (size_t i = 0; i < contour->count; i++)
        if (pare_piece_is(contour, i, PARE_PIECE_STRAIGHT) && is_false_edge(contour, i))
            pare_piece_at(contour, i)->flags &= ~(unsigned)PARE_PIECE_STRAIGHT;
    if (contour->closed)
        join_edges_at_start(contour);
}

static bool stands_out(const pare_normalised_contour *contour, size_t index)
{
    size_t before = pare_piece_before(contour, index), after = index + 1;
    double turn = fabs(pare_piece_at(contour, index)->turn), reach = KINK_REACH * contour->tolerance, beside = 0;
    if (!pare_piece_is(contour, before, PARE_PIECE_STRAIGHT | PARE_JOIN_CORNER))
        beside = fabs(pare_piece_at(contour, before)->turn);
    if (!pare_piece_is(contour, index, PARE_PIECE_STRAIGHT) && !pare_piece_is(contour, after, PARE_JOIN_CORNER))
        beside = pare_max(beside, fabs(pare_piece_at(contour, after)->turn));
    return turn > KINK_RATIO * beside &&
           fabs(pare_turn_across(contour, index, reach)) * reach > VISIBLE_KINK * contour->tolerance;
}

bool pare_ends_section(const pare_normalised_contour *contour, size_t index)
{
    if (!pare_is_join(contour, index))
        return true;
    index = pare_piece_wrap(contour, index);
    size_t previous = pare_piece_before(contour, index);
    const pare_piece *piece = pare_piece_at(contour, index), *before = pare_piece_at(contour, previous);
    double turn = fabs(piece->turn);
    if ((piece->flags & (PARE_JOIN_PINNED | PARE_JOIN_CORNER)) || turn > contour->slight_turn)
        return true;
    if (piece->flags & before->flags & PARE_PIECE_STRAIGHT)
        return !(piece->flags & PARE_JOIN_ON_EDGE);
    if (turn <= SMOOTH_TURN || (piece->flags & PARE_JOIN_NOISY) || (before->flags & PARE_PIECE_DEGENERATE))
        return false;
    double shorter = pare_min(pare_piece_length(contour, previous), pare_piece_length(contour, index));
    return piece->flags & PARE_JOIN_ON_CURVE ? stands_out(contour, index)
                                             : turn * shorter > VISIBLE_KINK * contour->tolerance;
}

size_t pare_section_end(const pare_normalised_contour *contour, size_t first, size_t limit)
{
    do
        first++;
    while (first < limit && !pare_ends_section(contour, first));
    return first;
}

pare_node pare_section_node(const pare_normalised_contour *contour, size_t index)
{
    pare_node node;
    pare_node_place(contour, (double)index, &node);
    if (!contour->task->fixed_decimals) {
        node.at = pare_join_point(contour, index);
        node.is_exact = node.is_input;
    }
    bool is_kink = pare_is_join(contour, index) && fabs(pare_piece_at(contour, index)->turn) > SMOOTH_TURN;
    if (node.is_smooth && is_kink && pare_ends_section(contour, index) &&
        !pare_piece_is(contour, index, PARE_JOIN_PINNED))
        node.in.slope = node.out.slope = INFINITY;
    else if (node.is_smooth)
        node.in.slope = node.out.slope = 0;
    node.in.slope *= CONE_SHARE;
    node.out.slope *= CONE_SHARE;
    return node;
}

static double length_between(const pare_normalised_contour *contour, size_t first, size_t end, double enough)
{
    double length = 0;
    for (; first < end && length < enough; first++)
        length += pare_piece_length(contour, first);
    return length;
}

static pare_point edge_point(const pare_normalised_contour *contour, size_t index)
{
    pare_point exact = pare_join_point(contour, index);
    return contour->task->fixed_decimals ? pare_round_point(exact, contour->task->decimals) : exact;
}

static bool is_straight(const pare_normalised_contour *contour, const pare_straight_edge *edge)
{
    pare_segment line = pare_segment_line(edge->from, edge->to);
    return pare_verify_arc(contour, (double)edge->first, (double)edge->end, &line) < INFINITY;
}

/* The mean point of an edge between two distances along it, less `origin`. */
static pare_point mean_of(const pare_normalised_contour *contour, const pare_straight_edge *edge, double low,
                          double high, pare_point origin)
{
    pare_point sum = { 0, 0 };
    double passed = 0;
    for (size_t index = edge->first; index < edge->end; index++) {
        const pare_cubic *line = pare_piece_cubic(contour, index);
        double length = pare_piece_length(contour, index);
        double from = pare_max(low - passed, 0), to = pare_min(high - passed, length);
        if (to > from)
            sum =
                pare_along(sum, pare_sub(pare_lerp(line->p0, line->p3, (from + to) / (2 * length)), origin), to - from);
        passed += length;
    }
    return pare_scale(sum, 1 / (high - low));
}

/* The ends of an edge of many lines scatter, and lie some way into the bends beside it. This is the edge on the line
 * through the means of its two halves, without those ends. */
static pare_straight_edge centred(const pare_normalised_contour *contour, pare_straight_edge edge)
{
    double length = length_between(contour, edge.first, edge.end, INFINITY);
    pare_point origin = pare_point_along(contour, edge.first, length / 2);
    pare_point early = mean_of(contour, &edge, EDGE_TRIM * length, length / 2, origin);
    pare_point late = mean_of(contour, &edge, length / 2, (1 - EDGE_TRIM) * length, origin);
    pare_arc_node line = { .at = pare_add(origin, early), .tangent = pare_unit_vector(pare_sub(late, early)) };
    edge.from = pare_round_point(pare_foot_on_circle(&line, 0, edge.from), contour->task->decimals);
    edge.to = pare_round_point(pare_foot_on_circle(&line, 0, edge.to), contour->task->decimals);
    return edge;
}

bool pare_find_edge(const pare_normalised_contour *contour, size_t index, size_t limit, pare_straight_edge *edge)
{
    while (index < limit) {
        size_t first = index++;
        if (!pare_piece_is(contour, first, PARE_PIECE_STRAIGHT))
            continue;
        while (index < limit && pare_piece_is(contour, index, PARE_JOIN_ON_EDGE))
            index++;
        *edge = (pare_straight_edge){ first, index, edge_point(contour, first), edge_point(contour, index) };
        pare_straight_edge better = index > first + 1 ? centred(contour, *edge) : *edge;
        if (is_straight(contour, &better)) {
            *edge = better;
            return true;
        }
        if (index > first + 1 && is_straight(contour, edge))
            return true;
    }
    return false;
}

void pare_edge_take_in_stubs(const pare_normalised_contour *contour, const pare_node *from, const pare_node *to,
                             pare_straight_edge *edge)
{
    double stub = STUB_LENGTH * contour->tolerance;
    size_t first = (size_t)from->position, end = (size_t)to->position;
    pare_straight_edge longer = { first, edge->end, from->at, edge->to };
    if (first == edge->first ||
        (length_between(contour, first, edge->first, stub) < stub && is_straight(contour, &longer)))
        *edge = longer;
    longer = (pare_straight_edge){ edge->first, end, edge->from, to->at };
    if (end == edge->end || (length_between(contour, edge->end, end, stub) < stub && is_straight(contour, &longer)))
        *edge = longer;
}

double pare_edge_middle(const pare_normalised_contour *contour, const pare_straight_edge *edge)
{
    const double steps = 1024;
    double left = length_between(contour, edge->first, edge->end, INFINITY) / 2;
    size_t index = edge->first;
    for (; index + 1 < edge->end && left > pare_piece_length(contour, index); index++)
        left -= pare_piece_length(contour, index);
    return (double)index + pare_clamp(floor(steps * left / pare_piece_length(contour, index)), 1, steps - 1) / steps;
}
