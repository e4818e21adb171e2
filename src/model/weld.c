#include "model/weld.h"

#include "geometry/grid.h"
#include "verify/edge.h"

static const double SHIFTS[] = { 0, 0.4, -0.4, 0.75, -0.75 }; /* of the middle along the axis, in tolerances */

typedef struct {
    const pare_edge *edge;
    bool starts_on_axis;
    int axis;
    pare_point node, middle; /* the ends of the half */
    pare_point along;        /* the axis, as a unit vector */
} welding;

static pare_point image_of(const welding *w, pare_point p)
{
    return w->axis == PARE_UPRIGHT_AXIS ? (pare_point){ 2 * w->middle.x - p.x, p.y }
                                        : (pare_point){ p.x, 2 * w->middle.y - p.y };
}

/* `*whole` runs from the node to its image, and is turned to run as the contour does. */
static double verify(const welding *w, pare_segment *whole)
{
    *whole = w->starts_on_axis ? pare_segment_reversed(whole) : *whole;
    pare_segment halves[2];
    pare_segment_halve(whole, halves);
    if (!(w->starts_on_axis ? pare_cone_holds(w->edge->to->in, pare_segment_end_direction(whole))
                            : pare_cone_holds(w->edge->from->out, pare_segment_start_direction(whole))))
        return INFINITY;
    double bound = pare_verify_edge(w->edge, &halves[w->starts_on_axis], 1, NULL) + pare_segment_rendering_error(whole);
    return bound <= w->edge->tolerance ? bound : INFINITY;
}

static double try_arc(const welding *w, pare_arc arc, double height, int decimals, pare_segment *whole)
{
    double half_chord = pare_distance(w->node, image_of(w, w->node)) / 2;
    if (arc.radius_x == arc.radius_y)
        arc.radius_x = arc.radius_y =
            pare_round((half_chord * half_chord + height * height) / (2 * fabs(height)), decimals);
    arc.large = fabs(height) > (w->axis == PARE_UPRIGHT_AXIS ? arc.radius_y : arc.radius_x);
    if (!(arc.radius_x > 0 && arc.radius_x < INFINITY))
        return INFINITY;
    *whole = pare_segment_arc(w->node, arc, image_of(w, w->node));
    return verify(w, whole);
}

/* The middle of a symmetric cubic lies three quarters as far along the axis as its handles. */
static double try_cubic(const welding *w, pare_point tangent, double height, int decimals, pare_segment *whole)
{
    double length = height / (0.75 * pare_dot(tangent, w->along));
    if (!(length > 0 && length < INFINITY))
        return INFINITY;
    pare_point handle = pare_round_from(w->node, pare_along(w->node, tangent, length), decimals);
    *whole = pare_segment_cubic((pare_cubic){ w->node, handle, image_of(w, handle), image_of(w, w->node) });
    return pare_same(handle, w->node) ? INFINITY : verify(w, whole);
}

double pare_weld_curve(const pare_edge *edge, const pare_segment *half, bool starts_on_axis, int axis,
                       pare_segment *whole)
{
    const pare_task *task = edge->contour->task;
    pare_segment inward = starts_on_axis ? pare_segment_reversed(half) : *half;
    welding w = { edge,
                  starts_on_axis,
                  axis,
                  inward.curve.p0,
                  inward.curve.p3,
                  { axis == PARE_LEVEL_AXIS, axis == PARE_UPRIGHT_AXIS } };
    double bound = INFINITY;
    if (pare_same(w.node, image_of(&w, w.node)) || pare_edge_must_be_straight(edge) || task->decimals == PARE_NO_GRID)
        return bound;
    for (int decimals = task->decimals; decimals <= task->decimals + 1; decimals++)
        for (size_t i = 0; i < PARE_COUNT(SHIFTS) && bound == INFINITY; i++) {
            double height = pare_dot(pare_sub(w.middle, w.node), w.along) + SHIFTS[i] * edge->tolerance;
            if (inward.kind == PARE_ARC)
                bound = try_arc(&w, inward.arc, height, decimals, whole);
            if (bound == INFINITY && pare_task_writes(task, PARE_CUBIC))
                bound = try_cubic(&w, pare_segment_start_direction(&inward), height, decimals, whole);
        }
    return bound;
}
