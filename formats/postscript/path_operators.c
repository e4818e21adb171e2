/* Builds the current path in the trace. Each step points to the one before, so saving a path copies nothing. */
#include <string.h>

#include "base/decimal.h"
#include "geometry/angle.h"
#include "postscript/graphics.h"

enum { MOST_ARC_DEGREES = 360 * 100 };

static const double NEGLIGIBLE = 1e-9; /* of a radius or a degree */

ps_outcome pare_ps_spend_steps(ps_machine *ps, size_t count)
{
    if (count > ps->steps_left)
        return pare_ps_halt(ps,
                            "the paths pass the limit of %d million segments, plus one for every two bytes of the file",
                            PS_STEPS / 1000000);
    ps->steps_left -= count;
    return PS_OK;
}

static pare_point in_user_space(const ps_machine *ps, const ps_step *step, size_t index)
{
    return step->matrix == ps->graphics.traced_matrix
               ? step->points[index]
               : ps_carry(step->points[index], ps->trace->matrices.items[step->matrix - 1].m, ps->graphics.ctm.m);
}

pare_point pare_ps_current_point(const ps_machine *ps)
{
    return in_user_space(ps, ps_step_at(ps, ps->graphics.path), 2);
}

ps_outcome pare_ps_pin(ps_machine *ps)
{
    ps_step *step = ps_step_at(ps, ps->graphics.path);
    step = step->verb == PS_CLOSE ? ps_step_at(ps, step->move) : step;
    bool is_news = !step->pinned && step->statement.end;
    step->pinned = true;
    if (!is_news)
        return PS_OK;
    return pare_array_push(&ps->trace->pins, step->statement.end) ? PS_OK : pare_ps_out_of_memory(ps);
}

static bool trace_matrix(ps_machine *ps)
{
    ps_trace *trace = ps->trace;
    if (ps->graphics.traced_matrix)
        return true;
    size_t last = trace->matrices.count - 1;
    bool is_there = trace->matrices.count && trace->matrices.items[last].resolution == ps->graphics.ctm.resolution &&
                    pare_matrix_same(trace->matrices.items[last].m, ps->graphics.ctm.m);
    if (!is_there && !pare_array_push(&trace->matrices, ps->graphics.ctm))
        return false;
    ps->graphics.traced_matrix = (uint32_t)trace->matrices.count;
    return true;
}

static ps_outcome add_step(ps_machine *ps, ps_verb verb, const pare_point *points, const ps_step *statement)
{
    ps_step step = statement ? *statement : (ps_step){ 0 }, none = { 0 };
    ps_outcome outcome = pare_ps_spend_steps(ps, 1);
    if (outcome != PS_OK || !trace_matrix(ps))
        return outcome != PS_OK ? outcome : pare_ps_out_of_memory(ps);
    const ps_step *previous = ps->graphics.path ? ps_step_at(ps, ps->graphics.path) : &none;
    bool draws = verb == PS_LINE || verb == PS_CURVE;
    size_t count = verb == PS_CURVE ? 3 : 1;
    memcpy(step.points + 3 - count, points, count * sizeof *points);
    step.verb = (uint8_t)verb;
    step.matrix = ps->graphics.traced_matrix;
    step.frame = draws && (step.statement.end || !previous->frame) ? step.matrix : previous->frame;
    step.previous = ps->graphics.path;
    step.move = verb == PS_MOVE ? (uint32_t)ps->trace->steps.count + 1 : previous->move;
    step.length = previous->length + 1;
    step.continues = draws && step.statement.end && step.previous == ps->trace->steps.count &&
                     (step.continues || pare_ps_goes_on(ps, previous, step.statement));
    if (draws && !step.continues)
        outcome = pare_ps_pin(ps);
    if (!pare_array_push(&ps->trace->steps, step))
        return pare_ps_out_of_memory(ps);
    ps->graphics.path = (uint32_t)ps->trace->steps.count;
    return outcome;
}

ps_outcome pare_ps_lose_point(ps_machine *ps)
{
    if (ps->graphics.path && ps_step_at(ps, ps->graphics.path)->verb == PS_MOVE &&
        isnan(ps_step_at(ps, ps->graphics.path)->points[2].x))
        return PS_OK;
    return add_step(ps, PS_MOVE, &(pare_point){ NAN, NAN }, NULL);
}

/* As devices do it: a cubic for each quadrant that the arc passes through. */
static ps_outcome add_arc(ps_machine *ps, pare_point centre, double radius, double from, double to,
                          const ps_step *statement)
{
    if (!(fabs(to - from) <= MOST_ARC_DEGREES && fabs(from) <= INT32_MAX))
        return pare_ps_lose_point(ps);
    pare_point direction = pare_ps_direction(from), start = pare_along(centre, direction, radius);
    ps_step step = statement ? *statement : (ps_step){ 0 };
    step.of_arc = true;
    bool is_there =
        ps->graphics.path && from != to && pare_distance(pare_ps_current_point(ps), start) <= NEGLIGIBLE * fabs(radius);
    ps_outcome outcome = is_there ? PS_OK : add_step(ps, ps->graphics.path ? PS_LINE : PS_MOVE, &start, &step);
    step.continues = !is_there;
    while (from != to && outcome == PS_OK) {
        double next = to > from ? 90 * floor(from / 90 + NEGLIGIBLE) + 90 : 90 * ceil(from / 90 - NEGLIGIBLE) - 90;
        next = fabs(next - from) + NEGLIGIBLE < fabs(to - from) ? next : to;
        pare_point quarter = pare_ps_direction((next - from) / 4), onward = pare_ps_direction(next);
        double reach = 4.0 / 3 * radius * quarter.y / quarter.x;
        pare_point end = pare_along(centre, onward, radius);
        pare_point points[] = { pare_along(start, pare_perpendicular(direction), reach),
                                pare_along(end, pare_perpendicular(onward), -reach), end };
        outcome = add_step(ps, PS_CURVE, points, &step);
        step.continues = true;
        from = next;
        start = end;
        direction = onward;
    }
    return outcome;
}

static ps_outcome add_arc_by_angles(ps_machine *ps, const double *in, double sense, const ps_step *statement)
{
    double sweep = (in[4] - in[3]) * sense;
    sweep = sweep < 0 ? sweep + 360 * ceil(-sweep / 360) : sweep;
    return add_arc(ps, (pare_point){ in[0], in[1] }, in[2], in[3], in[3] + sense * sweep, statement);
}

/* `touches` receives the two points of tangency. */
static ps_outcome add_arc_between(ps_machine *ps, const double *in, const ps_step *statement, pare_point *touches)
{
    pare_point corner = { in[0], in[1] }, back = pare_unit_vector(pare_sub(pare_ps_current_point(ps), corner));
    pare_point on = pare_unit_vector(pare_sub((pare_point){ in[2], in[3] }, corner));
    double sine = pare_cross(on, back), radius = fabs(in[4]);
    touches[0] = touches[1] = corner;
    if (!pare_is_finite(pare_ps_current_point(ps)) || !isfinite(sine + radius))
        touches[0] = touches[1] = (pare_point){ NAN, NAN };
    if (!(fabs(sine) > NEGLIGIBLE && radius > 0) || isnan(touches[0].x))
        return add_step(ps, PS_LINE, touches, statement);
    double distance = radius * (1 + pare_dot(back, on)) / fabs(sine);
    touches[0] = pare_along(corner, back, distance);
    touches[1] = pare_along(corner, on, distance);
    pare_point centre = pare_along(corner, pare_add(back, on), radius / fabs(sine));
    double from = pare_angle_of(pare_sub(touches[0], centre)) / PARE_DEGREE;
    return add_arc(ps, centre, radius, from, from + pare_turn(pare_scale(back, -1), on) / PARE_DEGREE, statement);
}

static ps_outcome close_path(ps_machine *ps)
{
    const ps_step *last = ps->graphics.path ? ps_step_at(ps, ps->graphics.path) : NULL;
    if (!last || last->verb == PS_CLOSE)
        return PS_OK;
    pare_point start = in_user_space(ps, ps_step_at(ps, last->move), 2);
    return add_step(ps, PS_CLOSE, &start, NULL);
}

ps_outcome pare_ps_draw(ps_machine *ps, ps_verb verb, const double *operands, const ps_step *statement)
{
    pare_point points[3];
    if (!ps->graphics.path && ps_needs_point(verb))
        return ps_error(ps, "nocurrentpoint");
    if (verb == PS_CLOSE)
        return close_path(ps);
    if (verb == PS_ARC_BETWEEN)
        return add_arc_between(ps, operands, statement, points);
    if (verb > PS_CLOSE)
        return add_arc_by_angles(ps, operands, verb == PS_ARC ? 1 : -1, statement);
    ps_step step = statement ? *statement : (ps_step){ 0 };
    step.relative = verb >= PS_MOVE_BY;
    pare_point from = step.relative ? pare_ps_current_point(ps) : (pare_point){ 0, 0 };
    ps_outcome outcome = verb == PS_MOVE_BY ? pare_ps_pin(ps) : PS_OK;
    verb -= step.relative ? PS_MOVE_BY : 0;
    for (size_t i = 0; i < (verb == PS_CURVE ? 3 : 1); i++) {
        points[i] = (pare_point){ operands[2 * i], operands[2 * i + 1] };
        if (step.relative)
            points[i] =
                pare_is_finite(from) && pare_is_finite(points[i])
                    ? (pare_point){ pare_decimal_add(from.x, points[i].x), pare_decimal_add(from.y, points[i].y) }
                    : (pare_point){ NAN, NAN };
    }
    return outcome == PS_OK ? add_step(ps, verb, points, &step) : outcome;
}

static void push_point(ps_machine *ps, pare_point point)
{
    ps_push(ps, ps_real(isfinite(point.x) ? point.x : NAN));
    ps_push(ps, ps_real(isfinite(point.y) ? point.y : NAN));
}

static ps_outcome draw(ps_machine *ps, const ps_call *call)
{
    double operands[6] = { 0 };
    for (size_t i = 0; call->op->operands[i]; i++)
        operands[i] = call->in[i].number;
    if (call->variant != PS_NO_VERB)
        return pare_ps_draw(ps, call->variant, operands, NULL);
    pare_point touches[2] = { 0 };
    ps_outcome outcome =
        ps->graphics.path ? add_arc_between(ps, operands, NULL, touches) : ps_error(ps, "nocurrentpoint");
    push_point(ps, touches[0]);
    push_point(ps, touches[1]);
    return outcome;
}

static ps_outcome current_point(ps_machine *ps, const ps_call *call)
{
    (void)call;
    if (!ps->graphics.path)
        return ps_error(ps, "nocurrentpoint");
    push_point(ps, pare_ps_current_point(ps));
    return pare_ps_pin(ps);
}

static ps_outcome new_path(ps_machine *ps, const ps_call *call)
{
    (void)call;
    ps_new_path(ps);
    return PS_OK;
}

/* The steps of the current path in order; the caller frees them. */
static uint32_t *list_steps(ps_machine *ps, size_t *count)
{
    *count = ps->graphics.path ? ps_step_at(ps, ps->graphics.path)->length : 0;
    uint32_t *numbers = calloc(*count + 1, sizeof *numbers), number = ps->graphics.path;
    for (size_t i = *count; numbers && i--; number = ps_step_at(ps, number)->previous)
        numbers[i] = number;
    ps_charge(ps, *count);
    return numbers;
}

static const char measured[] = PARE_OBSERVED "the program reads its points back";

/* Glyph outlines are not there to be listed. */
static ps_outcome list_path(ps_machine *ps, const ps_call *call)
{
    size_t count;
    uint32_t *numbers = list_steps(ps, &count);
    ps_outcome outcome = numbers ? pare_ps_keep_path(ps, &ps->graphics, measured) : pare_ps_out_of_memory(ps);
    ps_graphics graphics = ps->graphics;
    for (size_t i = 0; numbers && i < count && outcome == PS_OK; i++) {
        ps_step step = *ps_step_at(ps, numbers[i]);
        for (size_t k = step.verb == PS_CURVE ? 0 : 2; k < 3 && step.verb != PS_CLOSE; k++)
            push_point(ps, ps_carry(step.points[k], ps->trace->matrices.items[step.matrix - 1].m, graphics.ctm.m));
        outcome = pare_ps_execute(ps, &call->in[step.verb == PS_CLOSE ? 3 : step.verb]);
    }
    free(numbers);
    return outcome == PS_EXIT ? PS_OK : outcome;
}

/* A move at the end does not count, unless it is all there is. */
bool pare_ps_path_box(ps_machine *ps, pare_matrix to, pare_box *box)
{
    const ps_matrix *matrices = ps->trace->matrices.items;
    bool known = true;
    *box = pare_box_empty();
    for (uint32_t number = ps->graphics.path; number; number = ps_step_at(ps, number)->previous) {
        const ps_step *step = ps_step_at(ps, number);
        pare_point end = ps_carry(step->points[2], matrices[step->matrix - 1].m, to);
        pare_cubic curve = { end, end, end, end };
        if (step->verb == PS_CURVE) {
            const ps_step *previous = ps_step_at(ps, step->previous);
            curve.p0 = ps_carry(previous->points[2], matrices[previous->matrix - 1].m, to);
            curve.p1 = ps_carry(step->points[0], matrices[step->matrix - 1].m, to);
            curve.p2 = ps_carry(step->points[1], matrices[step->matrix - 1].m, to);
        }
        known &=
            pare_is_finite(curve.p0) && pare_is_finite(curve.p1) && pare_is_finite(curve.p2) && pare_is_finite(end);
        if (known && (number != ps->graphics.path || step->verb != PS_MOVE || !step->previous))
            *box =
                pare_box_union(*box, ps->graphics.flattened ? pare_cubic_box(&curve) : pare_cubic_control_box(&curve));
        ps_charge(ps, 1);
    }
    return known;
}

/* A device finds the box in its own space, and gives the box around that in user space. */
static ps_outcome path_box(ps_machine *ps, const ps_call *call)
{
    (void)call;
    const ps_bound *bound = ps->graphics.bound ? &ps->trace->bounds.items[ps->graphics.bound - 1] : NULL;
    if (!ps->graphics.path && !bound)
        return ps_error(ps, "nocurrentpoint");
    pare_matrix ctm = ps->graphics.ctm.m, to_user;
    bool is_upright = (ctm.b == 0 && ctm.c == 0) || (ctm.a == 0 && ctm.d == 0), is_direct = is_upright && !bound;
    pare_box box = bound ? pare_placed_box(bound->matrix.m, bound->box) : (pare_box){ 0 };
    bool known = bound || pare_ps_path_box(ps, is_direct ? ctm : pare_matrix_identity(), &box);
    if (!is_direct) {
        known &= pare_invert(ctm, &to_user) && isfinite(to_user.e + to_user.f);
        box = pare_placed_box(to_user, box);
    }
    push_point(ps, known ? box.low : (pare_point){ NAN, NAN });
    push_point(ps, known ? box.high : (pare_point){ NAN, NAN });
    return pare_ps_keep_path(ps, &ps->graphics, measured);
}

/* A second box would let later points lie farther out than earlier ones, so the path is then left as it is. */
static ps_outcome set_bound(ps_machine *ps, const ps_call *call)
{
    const ps_value *in = call->in;
    ps_bound bound = { { { in[0].number, in[1].number }, { in[2].number, in[3].number } }, ps->graphics.ctm };
    if (bound.box.low.x > bound.box.high.x || bound.box.low.y > bound.box.high.y)
        return ps_error(ps, "rangecheck");
    if (ps->graphics.bound || !pare_is_finite(bound.box.low) || !pare_is_finite(bound.box.high))
        bound.matrix.m.e = bound.matrix.m.f = NAN;
    if (!pare_array_push(&ps->trace->bounds, bound))
        return pare_ps_out_of_memory(ps);
    ps->graphics.bound = (uint32_t)ps->trace->bounds.count;
    return pare_ps_spend_steps(ps, 1);
}

static ps_outcome flatten_path(ps_machine *ps, const ps_call *call)
{
    (void)call;
    ps->graphics.flattened = true;
    return PS_OK;
}

static ps_outcome reverse_path(ps_machine *ps, const ps_call *call)
{
    (void)call;
    ps_outcome outcome = pare_ps_keep_path(ps, &ps->graphics, PARE_OBSERVED "the program reverses it");
    return outcome == PS_OK && ps->graphics.path ? pare_ps_lose_point(ps) : outcome;
}

/* The first entries are in the order of their verbs. */
const ps_operator pare_ps_path_operators[] = {
    { "moveto", "nn", draw, PS_MOVE },
    { "lineto", "nn", draw, PS_LINE },
    { "curveto", "nnnnnn", draw, PS_CURVE },
    { "rmoveto", "nn", draw, PS_MOVE_BY },
    { "rlineto", "nn", draw, PS_LINE_BY },
    { "rcurveto", "nnnnnn", draw, PS_CURVE_BY },
    { "closepath", "", draw, PS_CLOSE },
    { "arc", "nnnnn", draw, PS_ARC },
    { "arcn", "nnnnn", draw, PS_ARC_CLOCKWISE },
    { "arct", "nnnnn", draw, PS_ARC_BETWEEN },
    { "arcto", "nnnnn", draw, PS_NO_VERB },
    { "currentpoint", "", current_point, 0 },
    { "newpath", "", new_path, 0 },
    { "pathforall", "pppp", list_path, 0 },
    { "pathbbox", "", path_box, 0 },
    { "setbbox", "nnnn", set_bound, 0 },
    { "flattenpath", "", flatten_path, 0 },
    { "reversepath", "", reverse_path, 0 },
    { 0 },
};
