#include "model/screen.h"

#include "verify/character.h"
#include "verify/edge.h"

static const double WIDEST_SLOPE = 1; /* 45 degrees: a fit does not find its way back from farther */
static const double CONE_SHARE = 0.9; /* that a fit may use; the rest is for rounding */

static const double UNCROSSED_SHARE = 0.99; /* of the way to where the handles meet */
static const double NEAR_MISS = 1.5;        /* in tolerances: a failure that does not rule out longer edges */

static const double SCREENING_GOAL = 0.99; /* in tolerances, since the peaks lie between the samples */

enum { SCREENING_STEPS = 10 };

int pare_edge_blocks(const pare_edge *edge)
{
    double pieces = edge->to->position - edge->from->position;
    return pieces <= 5 ? 2 : pieces <= 10 ? 3 : 4;
}

static pare_fit_handle handle_in(const pare_node *node, pare_cone cone, double sign, double length)
{
    return (pare_fit_handle){ .axis_x = (float)(sign * cone.axis.x),
                              .axis_y = (float)(sign * cone.axis.y),
                              .along = (float)length,
                              .slope = node->is_smooth ? 0 : (float)(CONE_SHARE * pare_min(cone.slope, WIDEST_SLOPE)) };
}

void pare_edge_sample(const pare_edge *edge, int blocks, pare_fit *fit)
{
    const pare_node *from = edge->from, *to = edge->to;
    double scale = 1 / edge->tolerance;
    PARE_PICK_KERNEL(pare_edge_take_samples)(edge, blocks, fit);
    pare_point end = pare_scale(pare_sub(to->at, from->at), scale);
    double total = (to->length - from->length) * scale;
    fit->block_count = blocks;
    fit->end_x = (float)end.x;
    fit->end_y = (float)end.y;
    fit->length = (float)total;

    /* Close to the handles of a circular arc with this length and chord. */
    double handle = pare_max(total / 3 + 0.25 * (total - pare_length(end)), total / 3);
    fit->handles[0] = handle_in(from, from->out, 1, handle);
    fit->handles[1] = handle_in(to, to->in, -1, handle);
}

void pare_edge_set_handles(const pare_edge *edge, pare_handles handles, pare_fit *fit)
{
    for (int i = 0; i < 2; i++) {
        pare_fit_handle *handle = &fit->handles[i];
        pare_point axis = { handle->axis_x, handle->axis_y },
                   offset = pare_scale(i ? handles.second : handles.first, 1 / edge->tolerance);
        handle->along = (float)pare_dot(axis, offset);
        handle->aside = (float)pare_cross(axis, offset);
    }
}

static pare_point offset_of(const pare_fit_handle *handle, pare_point axis, double tolerance)
{
    return pare_along(pare_scale(axis, handle->along * tolerance), pare_perpendicular(axis), handle->aside * tolerance);
}

pare_handles pare_edge_get_handles(const pare_edge *edge, const pare_fit *fit)
{
    return (pare_handles){ offset_of(&fit->handles[0], edge->from->out.axis, edge->tolerance),
                           offset_of(&fit->handles[1], pare_scale(edge->to->in.axis, -1), edge->tolerance) };
}

pare_handles pare_edge_own_handles(const pare_edge *edge)
{
    size_t index = pare_edge_first_piece(edge);
    const pare_cubic *piece = pare_piece_cubic(edge->contour, index);
    double from = edge->from->position - (double)(long)index, to = edge->to->position - (double)(long)index;
    return (pare_handles){ pare_scale(pare_cubic_velocity(piece, from), (to - from) / 3),
                           pare_scale(pare_cubic_velocity(piece, to), (from - to) / 3) };
}

pare_point pare_edge_handles_reach(const pare_edge *edge, pare_handles handles)
{
    pare_point chord = pare_sub(edge->to->at, edge->from->at);
    return pare_scale((pare_point){ pare_cross(chord, handles.second), pare_cross(chord, handles.first) },
                      1 / pare_cross(handles.first, handles.second));
}

bool pare_edge_handles_are_sound(const pare_edge *edge, pare_handles handles)
{
    pare_point chord = pare_sub(edge->to->at, edge->from->at), a = handles.first, b = handles.second;
    pare_point reach = pare_edge_handles_reach(edge, handles);
    if (reach.x > 0 && reach.x < 1 && reach.y > 0 && reach.y < 1)
        return false;

    /* Along the chord the curve stops where the middle leg runs back by the geometric mean of the other two. */
    double first = pare_dot(a, chord), last = -pare_dot(b, chord), middle = pare_dot(chord, chord) - first - last;
    return first <= 0 || last <= 0 || middle >= 0 || middle * middle < 0.25 * first * last;
}

static int line_kinks(const pare_edge *edge)
{
    const pare_node *from = edge->from, *to = edge->to;
    pare_point chord = pare_sub(to->at, from->at);
    if (pare_is_zero(chord) || pare_edge_passes_held_join(edge) || (to->levels != from->levels && chord.y != 0) ||
        (to->uprights != from->uprights && chord.x != 0))
        return -1;
    bool leaves = pare_cone_holds(from->out, chord), arrives = pare_cone_holds(to->in, chord);
    return (leaves || from->may_kink) && (arrives || to->may_kink) ? !leaves + !arrives : -1;
}

static double screen_line(const pare_edge *edge)
{
    const pare_normalised_contour *contour = edge->contour;
    pare_point a = edge->from->at, b = edge->to->at;
    double from = edge->from->position, to = edge->to->position, limit = edge->tolerance * edge->tolerance;
    long middle = (long)((from + to) / 2);
    double worst = pare_squared_distance_to_chord(
        pare_cubic_at(pare_piece_cubic(contour, (size_t)middle), (from + to) / 2 - middle), a, b);
    for (long index = (long)from; index < to && worst <= limit; index++) {
        const pare_cubic *cubic = pare_piece_cubic(contour, (size_t)index);
        if (index >= from)
            worst = pare_max(worst, pare_squared_distance_to_chord(cubic->p0, a, b));
        if (pare_piece_at(contour, (size_t)index)->flags & PARE_PIECE_LINE)
            continue;
        double low = pare_max(from - index, 0), span = pare_min(to - index, 1) - low;
        for (int quarter = 1; quarter < 4; quarter++)
            worst =
                pare_max(worst, pare_squared_distance_to_chord(pare_cubic_at(cubic, low + span * quarter / 4), a, b));
    }
    return sqrt(worst / limit);
}

static double screen_fit(const pare_edge *edge, double limit, pare_fit *fit, pare_handles *handles)
{
    float goal = (float)(SCREENING_GOAL * limit);
    double error = PARE_PICK_KERNEL(pare_fit_cubic)(fit, (pare_iteration_budget){ SCREENING_STEPS, goal, goal }) / goal;
    if (!(error <= 1))
        return isnan(error) ? INFINITY : error;
    *handles = pare_edge_get_handles(edge, fit);
    if (pare_edge_handles_are_sound(edge, *handles))
        return error;

    /* The closest fit to a sharp bend has crossed handles, but uncrossed ones may be close enough. */
    pare_point reach = pare_edge_handles_reach(edge, *handles);
    *handles = (pare_handles){ pare_scale(handles->first, UNCROSSED_SHARE * reach.x),
                               pare_scale(handles->second, UNCROSSED_SHARE * reach.y) };
    if (!(reach.x > 0 && reach.x < 1 && reach.y > 0 && reach.y < 1))
        return NEAR_MISS;
    pare_edge_set_handles(edge, *handles, fit);
    error = PARE_PICK_KERNEL(pare_fit_cubic)(fit, (pare_iteration_budget){ .hopeless = INFINITY }) / goal;
    return pare_min(error, NEAR_MISS);
}

int pare_edge_line_kinks(const pare_edge *edge)
{
    int most = line_kinks(edge);
    for (size_t m = 1; m < pare_edge_masters(edge) && most >= 0; m++) {
        pare_edge own = pare_edge_in_master(edge, m);
        int kinks = line_kinks(&own);
        most = kinks < 0 || kinks > most ? kinks : most;
    }
    return most;
}

double pare_edge_screen_line(const pare_edge *edge)
{
    double worst = screen_line(edge);
    for (size_t m = 1; m < pare_edge_masters(edge) && worst <= 1; m++) {
        pare_edge own = pare_edge_in_master(edge, m);
        worst = pare_max(worst, screen_line(&own));
    }
    return worst;
}

static bool is_allowed(const pare_edge *edge, pare_handles handles)
{
    pare_segment cubic = pare_segment_cubic((pare_cubic){ edge->from->at, pare_add(edge->from->at, handles.first),
                                                          pare_add(edge->to->at, handles.second), edge->to->at });
    return pare_verify_character(edge, &cubic, 1) && pare_verify_bends(edge, &cubic.curve);
}

/* A cubic is convex if neither handle passes the point where their lines meet. The one that does is held there. */
static double screen_convex(const pare_edge *edge, double limit, pare_fit *fit, pare_handles *handles)
{
    pare_point reach = pare_edge_handles_reach(edge, *handles);
    if (!(reach.x > 0 && reach.y > 0 && (reach.x < 1) != (reach.y < 1)))
        return NEAR_MISS;
    *handles = (pare_handles){ pare_scale(handles->first, pare_min(reach.x, 1)),
                               pare_scale(handles->second, pare_min(reach.y, 1)) };
    pare_edge_set_handles(edge, *handles, fit);
    fit->handles[reach.y < 1].fixed = true;
    double error = screen_fit(edge, limit, fit, handles);
    return error <= 1 && is_allowed(edge, *handles) ? error : NEAR_MISS;
}

double pare_edge_screen_cubic(const pare_edge *edge, double limit, pare_fit *samples, pare_handles *handles)
{
    if (pare_edge_in_one_piece(edge) && !edge->contour->task->tidies) {
        *handles = pare_edge_own_handles(edge);
        return 0;
    }
    if (pare_edge_passes_held_join(edge))
        return INFINITY;
    if (!samples->block_count)
        pare_edge_sample(edge, pare_edge_blocks(edge), samples);
    double error = screen_fit(edge, limit, samples, handles);
    if (!(error <= 1) || is_allowed(edge, *handles))
        return error;

    /* The freedom of a corner may be what has made it bulge or bend back. */
    if (edge->contour->task->keep & (PARE_KEEP_CONVEXITY | PARE_KEEP_EXTREMA) &&
        samples->handles[0].slope + samples->handles[1].slope > 0) {
        for (pare_fit_handle *handle = samples->handles; handle < samples->handles + 2; handle++)
            handle->slope = handle->aside = 0;
        error = screen_fit(edge, limit, samples, handles);
        if (!(error <= 1) || is_allowed(edge, *handles))
            return pare_min(error, NEAR_MISS);
    }
    return edge->contour->task->keep & PARE_KEEP_CONVEXITY ? screen_convex(edge, limit, samples, handles) : NEAR_MISS;
}
