#include "verify/character.h"

#include "verify/edge.h"

/* In the task's detail. Less than this does not show. */
static const double FAINT_INFLECTION = 0.2, FAINT_OVERSHOOT = 0.98, FAINT_CROSSING = 0.75;

static const double PLAIN_FLAW = 1.6; /* an input with this many times a faint flaw excuses one of any size */

static const double FLAT_GROWTH = 1.0 / 14; /* of the em: what FreeType takes for a flat edge */

typedef double flaw_measure(const pare_cubic *curve);

static double inflection_depth(const pare_cubic *curve)
{
    int bends[2];
    return pare_cubic_inflection_depth(curve, bends);
}

/* How far a handle reaches across the tangent at the other end, as when it crosses a stem. */
static double handle_crossing(const pare_cubic *c)
{
    pare_point a = pare_sub(c->p1, c->p0), b = pare_sub(c->p2, c->p1), d = pare_sub(c->p3, c->p2);
    double first = pare_cross(a, b), last = pare_cross(b, d);
    return first * last < 0 ? pare_min(fabs(first) / pare_length(a), fabs(last) / pare_length(d)) : 0;
}

/* Each segment that has the flaw needs an input segment that had it. Tidying takes no excuses. */
static bool adds_no_flaw(const pare_edge *edge, const pare_segment *segments, size_t count, flaw_measure *measure,
                         double faint)
{
    const pare_normalised_contour *contour = edge->contour;
    size_t flaws = 0;
    double worst = 0;
    for (size_t i = 0; i < count; i++) {
        double flaw = measure(&segments[i].curve);
        flaws += flaw > faint;
        worst = pare_max(worst, flaw);
    }
    if (!flaws || contour->task->tidies)
        return !flaws;
    double first = pare_source_position(contour, edge->from->position),
           last = pare_source_position(contour, edge->to->position);
    for (size_t i = (size_t)first; (double)i < last && flaws; i++) {
        double error;
        pare_cubic part = pare_segment_part(&contour->sources[pare_source_index(contour, i)],
                                            pare_max(first - (double)i, 0), pare_min(last - (double)i, 1), &error);
        double flaw = measure(&part);
        flaws -= flaw > faint && flaw >= pare_min(worst, PLAIN_FLAW * faint) - 1e-9;
    }
    return !flaws;
}

/* The ways in which a replacement bends, in order, that the input has yet to show. */
typedef struct {
    int signs[2 * PARE_MAX_EDGE_SEGMENTS];
    size_t count, matched;
} bend_list;

static void add_bend(bend_list *list, int sign)
{
    if (sign && (!list->count || list->signs[list->count - 1] != sign))
        list->signs[list->count++] = sign;
}

static void match_bend(bend_list *list, double turn)
{
    list->matched += list->matched < list->count && list->signs[list->matched] * turn > 0;
}

static bool bends_as_input(const pare_edge *edge, const pare_segment *segments, size_t count, double faint)
{
    bend_list list;
    list.count = list.matched = 0;
    int bends[2];
    for (size_t i = 0; i < count; i++) {
        const pare_cubic *curve = &segments[i].curve;
        double depth = pare_cubic_inflection_depth(curve, bends);
        if (depth > faint || (bends[0] == bends[1] && pare_cubic_squared_bulge(curve) > faint * faint)) {
            add_bend(&list, bends[0]);
            add_bend(&list, bends[1]);
        }
    }
    size_t first = pare_edge_first_piece(edge);
    for (size_t i = first; (double)i < edge->to->position && list.matched < list.count; i++) {
        match_bend(&list, i > first ? pare_piece_at(edge->contour, i)->turn : 0);
        if (pare_piece_is(edge->contour, i, PARE_PIECE_LINE))
            continue;
        pare_cubic_inflection_depth(pare_piece_cubic(edge->contour, i), bends);
        match_bend(&list, bends[0]);
        match_bend(&list, bends[1]);
    }
    return list.matched == list.count;
}

static bool stays_in_box(const pare_edge *edge, const pare_segment *segments, size_t count)
{
    pare_box box = pare_box_grown(edge->contour->box, edge->contour->task->budget.total);
    for (size_t i = 0; i < count; i++) {
        pare_cubic points = pare_segment_points(&segments[i]);
        if (pare_box_squared_distance(box, points.p1) + pare_box_squared_distance(box, points.p2) > 0)
            return false;
    }
    return true;
}

/* An autohinter takes the level handles at the top or bottom of a curve for an edge, and pairs edges by how far they
 * overlap. */
static bool keeps_flat_length(const pare_edge *edge, const pare_segment *segment, bool at_end)
{
    const pare_normalised_contour *contour = edge->contour;
    const pare_node *node = at_end ? edge->to : edge->from;
    size_t join = (size_t)node->position;
    if (!(contour->task->em > 0) || contour->task->tidies || contour->task->converts ||
        (double)join != node->position || !pare_piece_is(contour, join, PARE_JOIN_Y_EXTREME))
        return true;
    size_t index = pare_sources_before(contour, join) + (at_end ? contour->source_count - 1 : 0);
    pare_cubic old = pare_segment_points(&contour->sources[pare_source_index(contour, index)]),
               now = pare_segment_points(segment);
    pare_point before = at_end ? pare_sub(old.p2, old.p3) : pare_sub(old.p1, old.p0);
    pare_point after = at_end ? pare_sub(now.p2, now.p3) : pare_sub(now.p1, now.p0);
    return before.y != 0 || before.x == 0 || fabs(after.x) <= fabs(before.x) + FLAT_GROWTH * contour->task->em;
}

bool pare_verify_character(const pare_edge *edge, const pare_segment *segments, size_t count)
{
    const pare_task *task = edge->contour->task;
    double detail = pare_task_detail(task), faint = FAINT_INFLECTION * detail;
    if (segments->kind == PARE_LINE)
        return true;
    if ((task->keep & PARE_KEEP_EXTREMA) &&
        !(stays_in_box(edge, segments, count) && keeps_flat_length(edge, segments, false) &&
          keeps_flat_length(edge, &segments[count - 1], true) &&
          adds_no_flaw(edge, segments, count, pare_cubic_overshoot, FAINT_OVERSHOOT * detail)))
        return false;
    if (!(task->keep & PARE_KEEP_CONVEXITY))
        return true;
    return (segments->kind != PARE_CUBIC ||
            (adds_no_flaw(edge, segments, count, pare_cubic_handle_excess, 0) &&
             adds_no_flaw(edge, segments, count, handle_crossing, FAINT_CROSSING * detail) &&
             adds_no_flaw(edge, segments, count, inflection_depth, faint))) &&
           bends_as_input(edge, segments, count, faint);
}
