#include "postscript/graphics.h"

enum { TRANSLATE, SCALE, ROTATE };
enum { CURRENT, DEFAULT, IDENTITY, INVERSE, PRODUCT, SET, CONCAT };
enum { BACKWARD = 1, DISTANCE = 2 };

bool pare_ps_matrix_of(const ps_value *array, ps_matrix *matrix)
{
    if (!array || array->type != PS_ARRAY || array->length != 6)
        return false;
    const ps_value *v = ps_items(array);
    for (size_t i = 0; i < 6; i++)
        if (!ps_is_number(&v[i]))
            return false;
    *matrix = (ps_matrix){ { v[0].number, v[1].number, v[2].number, v[3].number, v[4].number, v[5].number },
                           v[fabs(v[1].number) > fabs(v[0].number)].resolution };
    return true;
}

static ps_matrix product(ps_matrix outer, ps_matrix inner)
{
    return (ps_matrix){ pare_matrix_compose(outer.m, inner.m),
                        (int)pare_clamp(outer.resolution + inner.resolution, -100, 100) };
}

void pare_ps_concat(ps_machine *ps, ps_matrix matrix)
{
    ps->graphics.ctm = product(ps->graphics.ctm, matrix);
    ps->graphics.traced_matrix = 0;
}

/* What overflows is no longer known. */
static ps_value scaled_real(double number, int resolution)
{
    return (ps_value){ .type = PS_REAL,
                       .number = isfinite(number) ? number : NAN,
                       .resolution = (int8_t)pare_clamp(resolution, -100, 100) };
}

static ps_outcome give_matrix(ps_machine *ps, const ps_value *array, ps_matrix matrix)
{
    if (array->length != 6)
        return ps_error(ps, "rangecheck");
    const double numbers[] = { matrix.m.a, matrix.m.b, matrix.m.c, matrix.m.d, matrix.m.e, matrix.m.f };
    ps_value items[6];
    for (size_t i = 0; i < 6; i++)
        items[i] = scaled_real(numbers[i], matrix.resolution);
    return pare_ps_put_items(&ps->memory, array, 0, items, 6) ? ps_push(ps, *array) : pare_ps_out_of_memory(ps);
}

static ps_outcome whole_matrix(ps_machine *ps, const ps_call *call)
{
    ps_matrix first, second;
    if (call->variant <= IDENTITY) {
        const ps_matrix matrices[] = { ps->graphics.ctm, ps->default_matrix, { pare_matrix_identity(), 0 } };
        return give_matrix(ps, &call->in[0], matrices[call->variant]);
    }
    if (!pare_ps_matrix_of(&call->in[0], &first))
        return ps_error(ps, "typecheck");
    if (call->variant == PRODUCT)
        return pare_ps_matrix_of(&call->in[1], &second) ? give_matrix(ps, &call->in[2], product(second, first))
                                                        : ps_error(ps, "typecheck");
    if (call->variant == INVERSE) {
        second.resolution = -first.resolution;
        return pare_invert(first.m, &second.m) ? give_matrix(ps, &call->in[1], second)
                                               : ps_error(ps, "undefinedresult");
    }
    ps->graphics.ctm = call->variant == SET ? first : product(ps->graphics.ctm, first);
    ps->graphics.traced_matrix = 0;
    return PS_OK;
}

/* The last operand is a matrix, or else the last of the numbers. */
static bool take_numbers(ps_machine *ps, const ps_call *call, size_t count, ps_value *numbers)
{
    if (call->in[0].type != PS_ARRAY)
        ps_push(ps, call->in[0]);
    return pare_ps_pop_numbers(ps, count, numbers);
}

static ps_outcome elementary(ps_machine *ps, const ps_call *call)
{
    ps_value in[2] = { 0 };
    if (!take_numbers(ps, call, call->variant == ROTATE ? 1 : 2, in))
        return ps_error(ps, "typecheck");
    double x = in[0].number, y = in[1].number;
    pare_point turn = pare_ps_direction(call->variant == ROTATE ? x : 0);
    const ps_matrix matrices[] = { { { 1, 0, 0, 1, x, y }, 0 },
                                   { { x, 0, 0, y, 0, 0 }, in[0].resolution },
                                   { { turn.x, turn.y, -turn.y, turn.x, 0, 0 }, 0 } };
    if (call->in[0].type == PS_ARRAY)
        return give_matrix(ps, &call->in[0], matrices[call->variant]);
    pare_ps_concat(ps, matrices[call->variant]);
    return PS_OK;
}

static ps_outcome transform(ps_machine *ps, const ps_call *call)
{
    ps_value in[2];
    ps_matrix matrix = ps->graphics.ctm;
    if (!take_numbers(ps, call, 2, in) || (call->in[0].type == PS_ARRAY && !pare_ps_matrix_of(&call->in[0], &matrix)))
        return ps_error(ps, "typecheck");
    if (call->variant & DISTANCE)
        matrix.m.e = matrix.m.f = 0;
    if (call->variant & BACKWARD && !pare_invert(matrix.m, &matrix.m))
        return ps_error(ps, "undefinedresult");
    pare_point point = pare_matrix_apply(matrix.m, (pare_point){ in[0].number, in[1].number });
    int resolution = (in[0].resolution ? in[0].resolution : in[1].resolution) +
                     (call->variant & BACKWARD ? -matrix.resolution : matrix.resolution);
    ps_push(ps, scaled_real(point.x, resolution));
    return ps_push(ps, scaled_real(point.y, resolution));
}

static ps_outcome set_default(ps_machine *ps, const ps_call *call)
{
    return pare_ps_matrix_of(&call->in[0], &ps->default_matrix) ? PS_OK : ps_error(ps, "typecheck");
}

const ps_operator pare_ps_matrix_operators[] = {
    { "currentmatrix", "a", whole_matrix, CURRENT },
    { "defaultmatrix", "a", whole_matrix, DEFAULT },
    { "identmatrix", "a", whole_matrix, IDENTITY },
    { "invertmatrix", "aa", whole_matrix, INVERSE },
    { "concatmatrix", "aaa", whole_matrix, PRODUCT },
    { "setmatrix", "a", whole_matrix, SET },
    { "concat", "a", whole_matrix, CONCAT },
    { "translate", ".", elementary, TRANSLATE },
    { "scale", ".", elementary, SCALE },
    { "rotate", ".", elementary, ROTATE },
    { "transform", ".", transform, 0 },
    { "itransform", ".", transform, BACKWARD },
    { "dtransform", ".", transform, DISTANCE },
    { "idtransform", ".", transform, BACKWARD | DISTANCE },
    { ".setdefaultmatrix", "a", set_default, 0 },
    { 0 },
};
