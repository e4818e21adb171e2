/* Arithmetic, logic, comparison and conversion. Reals have double precision here, and single on a device. */
#include <string.h>

#include "base/decimal.h"
#include "geometry/angle.h"
#include "postscript/graphics.h"
#include "postscript/stream.h"

enum { ADD, SUBTRACT, MULTIPLY, DIVIDE, QUOTIENT, REMAINDER, ANGLE, POWER };
enum { NEGATE, ABSOLUTE, CEILING, FLOOR, ROUND, TRUNCATE, ROOT, SINE, COSINE, LOGARITHM, DECIMAL_LOGARITHM };
enum { AND, OR, XOR, NOT, SHIFT };
enum { LESS = 1, EQUAL = 2, GREATER = 4, ORDERED = 8 };
enum { SERIES_TERMS = 20 };

static const double LN_2 = 0.6931471805599453, LN_10 = 2.302585092994046;

pare_point pare_ps_direction(double degrees)
{
    double quarters = fmod(degrees, 360) / 90;
    return isfinite(quarters) ? pare_direction(quarters * (PARE_PI / 2)) : (pare_point){ NAN, NAN };
}

/* By series, like the next, since the C library's last digit depends on the CPU. */
static double logarithm(double x)
{
    int exponent;
    double fraction = frexp(x, &exponent) * 2, ratio = (fraction - 1) / (fraction + 1), sum = 0;
    for (int k = SERIES_TERMS; k--;)
        sum = sum * ratio * ratio + 1.0 / (2 * k + 1);
    return 2 * ratio * sum + (exponent - 1) * LN_2;
}

static double exponential(double x)
{
    double halvings = floor(pare_clamp(x / LN_2, -2000, 2000)), rest = pare_clamp(x - halvings * LN_2, 0, 1), sum = 1;
    for (int k = SERIES_TERMS; k; k--)
        sum = 1 + sum * rest / k;
    return ldexp(sum, (int)halvings);
}

/* Rounded to single precision, so that 2 to the 3 is 8 and the logarithm of 1000 is 3. */
static double as_single(double x)
{
    return fabs(x) < 1e38 ? (float)x : INFINITY;
}

static double power(double base, double exponent)
{
    if (base == 0 || exponent == 0)
        return exponent < 0 ? INFINITY : exponent == 0;
    if (base < 0 && exponent != floor(exponent))
        return INFINITY;
    return as_single(exponential(exponent * logarithm(fabs(base)))) * (base < 0 && fmod(exponent, 2) != 0 ? -1 : 1);
}

static ps_outcome push_result(ps_machine *ps, double number, bool whole, int resolution)
{
    if (isinf(number))
        return ps_error(ps, "undefinedresult");
    ps_value result = whole && !(number < INT32_MIN || number > INT32_MAX) ? ps_integer(number + 0.0) : ps_real(number);
    result.resolution = (int8_t)pare_clamp(resolution, -100, 100);
    return ps_push(ps, result);
}

static ps_outcome combine(ps_machine *ps, const ps_call *call)
{
    const ps_value *first = &call->in[0], *second = &call->in[1];
    double a = first->number, b = second->number;
    bool whole = first->type == PS_INTEGER && second->type == PS_INTEGER;
    int either = first->resolution ? first->resolution : second->resolution;
    if (isnan(a) || isnan(b))
        return push_result(ps, NAN, whole, 0);
    switch (call->variant) {
    case ADD:
        return push_result(ps, a + b, whole, either);
    case SUBTRACT:
        return push_result(ps, a - b, whole, either);
    case MULTIPLY:
        return push_result(ps, a * b, whole, first->resolution + second->resolution);
    case DIVIDE:
        return push_result(ps, b != 0 ? a / b : INFINITY, false, first->resolution - second->resolution);
    case QUOTIENT:
        return push_result(ps, b != 0 ? trunc(a / b) : INFINITY, true, first->resolution - second->resolution);
    case REMAINDER:
        return push_result(ps, b != 0 ? fmod(a, b) : INFINITY, true, either);
    case ANGLE:
        return push_result(
            ps, a != 0 || b != 0 ? fmod(pare_angle_of((pare_point){ b, a }) / PARE_DEGREE + 360, 360) : INFINITY, false,
            0);
    default:
        return push_result(ps, power(a, b), false, (int)pare_clamp(first->resolution * b, -100, 100));
    }
}

static ps_outcome apply(ps_machine *ps, const ps_call *call)
{
    double x = call->in[0].number;
    int resolution = (int)call->in[0].resolution;
    if (call->variant < ROOT) {
        const double results[] = { -x, fabs(x), ceil(x), floor(x), floor(x + 0.5), trunc(x) };
        return push_result(ps, results[call->variant], call->in[0].type == PS_INTEGER, resolution);
    }
    if (call->variant == SINE || call->variant == COSINE)
        return ps_push(ps, ps_real(call->variant == SINE ? pare_ps_direction(x).y : pare_ps_direction(x).x));
    if (x < 0 || (x == 0 && call->variant != ROOT))
        return ps_error(ps, "rangecheck");
    if (call->variant == ROOT || isnan(x))
        return push_result(ps, sqrt(x), false, resolution / 2);
    return ps_push(ps, ps_real(as_single(logarithm(x) / (call->variant == LOGARITHM ? 1 : LN_10))));
}

static ps_outcome logic(ps_machine *ps, const ps_call *call)
{
    const ps_value *first = &call->in[0], *second = &call->in[call->variant != NOT];
    if (first->type != second->type || (first->type != PS_BOOLEAN && first->type != PS_INTEGER))
        return ps_error(ps, "typecheck");
    ps_value result = { .type = first->type, .number = NAN };
    if (!isnan(first->number) && !isnan(second->number)) {
        uint32_t a = (uint32_t)(int32_t)first->number, b = (uint32_t)(int32_t)second->number;
        uint32_t shifted = fabs(second->number) >= 32 ? 0 : second->number >= 0 ? a << b : a >> (0 - b);
        const uint32_t results[] = { a & b, a | b, a ^ b, first->type == PS_BOOLEAN ? !a : ~a, shifted };
        result.number = (int32_t)results[call->variant];
    } else if (first->type == PS_BOOLEAN && call->variant <= OR) {
        double decisive = call->variant == OR;
        result.number = first->number == decisive || second->number == decisive ? decisive : NAN;
    }
    return ps_push(ps, result);
}

static bool text_of(const ps_value *value, const void **text, size_t *length)
{
    if (value->type != PS_NAME && value->type != PS_STRING)
        return false;
    *text = value->type == PS_NAME ? (const void *)value->name->text : ps_bytes(value);
    *length = value->type == PS_NAME ? value->name->length : value->length;
    return true;
}

static ps_outcome compare(ps_machine *ps, const ps_call *call)
{
    const ps_value *first = &call->in[0], *second = &call->in[1];
    const void *texts[2];
    size_t lengths[2];
    double order;
    if ((ps_is_number(first) && ps_is_number(second)) || (first->type == PS_BOOLEAN && second->type == PS_BOOLEAN)) {
        order = first->number - second->number;
    } else if (text_of(first, &texts[0], &lengths[0]) && text_of(second, &texts[1], &lengths[1])) {
        size_t common = lengths[0] < lengths[1] ? lengths[0] : lengths[1];
        int differs = memcmp(texts[0], texts[1], common);
        order = differs ? differs : (double)lengths[0] - (double)lengths[1];
        ps_charge(ps, common / 64);
    } else if (call->variant & ORDERED) {
        return ps_error(ps, "typecheck");
    } else {
        order = !pare_ps_identical(first, second);
    }
    ps_value result = ps_boolean(call->variant & (order < 0 ? LESS : order > 0 ? GREATER : EQUAL));
    result.number = isnan(order) ? NAN : result.number;
    return ps_push(ps, result);
}

static ps_outcome to_number(ps_machine *ps, const ps_call *call)
{
    ps_value value = call->in[0];
    if (value.type == PS_STRING) {
        ps_stream text = { .bytes = ps_bytes(&value), .size = value.length };
        bool found;
        ps_outcome outcome = pare_ps_scan(ps, &text, &value, &found);
        ps_charge(ps, text.at / 16);
        if (outcome != PS_OK)
            return outcome;
    }
    if (!ps_is_number(&value))
        return ps_error(ps, "typecheck");
    bool whole = call->variant == PS_INTEGER;
    if (whole && fabs(value.number) > INT32_MAX)
        return ps_error(ps, "rangecheck");
    return push_result(ps, whole ? trunc(value.number) : value.number, whole, value.resolution);
}

static ps_outcome fill_string(ps_machine *ps, const ps_value *string, const void *text, size_t length)
{
    if (length > string->length)
        return ps_error(ps, "rangecheck");
    memmove(ps_bytes(string), text, length);
    ps_charge(ps, length / 64);
    return ps_push(ps, ps_part(*string, 0, length));
}

/* A number that is not known reads as 0: it is nearly always for a message. */
static size_t write_number(const ps_value *value, char *digits)
{
    double number = isnan(value->number) ? 0 : pare_clamp(value->number, -1e14, 1e14);
    int places = (int)pare_max(pare_decimal_places(fabs(number)) - 9, 0);
    size_t length =
        pare_decimal_write(digits, pare_decimal_scaled(number, pare_power_of_ten(places)), places, PARE_DECIMAL_PLAIN);
    if (value->type == PS_REAL && !memchr(digits, '.', length)) {
        digits[length++] = '.';
        digits[length++] = '0';
    }
    return length;
}

static ps_outcome to_string(ps_machine *ps, const ps_call *call)
{
    const ps_value *value = &call->in[0];
    char digits[PARE_DECIMAL_MAX_LENGTH + 2];
    const void *text = value->type == PS_OPERATOR  ? value->op->name
                       : value->type != PS_BOOLEAN ? "--nostringval--"
                       : value->number != 0        ? "true"
                                                   : "false";
    size_t length = strlen(text);
    if (ps_is_number(value))
        return fill_string(ps, &call->in[1], digits, write_number(value, digits));
    text_of(value, &text, &length);
    return fill_string(ps, &call->in[1], text, length);
}

static ps_outcome to_radix(ps_machine *ps, const ps_call *call)
{
    char digits[PARE_DECIMAL_MAX_LENGTH + 2], *end = digits + sizeof digits, *start = end;
    uint32_t radix = (uint32_t)call->in[1].number;
    if (radix == 10)
        return fill_string(ps, &call->in[2], digits, write_number(&call->in[0], digits));
    if (radix < 2 || radix > 36 || fabs(call->in[0].number) > INT32_MAX)
        return ps_error(ps, "rangecheck");
    for (uint32_t rest = (uint32_t)(int32_t)call->in[0].number; rest || start == end; rest /= radix)
        *--start = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[rest % radix];
    return fill_string(ps, &call->in[2], start, (size_t)(end - start));
}

const ps_operator pare_ps_number_operators[] = {
    { "add", "nn", combine, ADD },
    { "sub", "nn", combine, SUBTRACT },
    { "mul", "nn", combine, MULTIPLY },
    { "div", "nn", combine, DIVIDE },
    { "idiv", "nn", combine, QUOTIENT },
    { "mod", "nn", combine, REMAINDER },
    { "atan", "nn", combine, ANGLE },
    { "exp", "nn", combine, POWER },
    { "neg", "n", apply, NEGATE },
    { "abs", "n", apply, ABSOLUTE },
    { "ceiling", "n", apply, CEILING },
    { "floor", "n", apply, FLOOR },
    { "round", "n", apply, ROUND },
    { "truncate", "n", apply, TRUNCATE },
    { "sqrt", "n", apply, ROOT },
    { "sin", "n", apply, SINE },
    { "cos", "n", apply, COSINE },
    { "ln", "n", apply, LOGARITHM },
    { "log", "n", apply, DECIMAL_LOGARITHM },
    { "and", "..", logic, AND },
    { "or", "..", logic, OR },
    { "xor", "..", logic, XOR },
    { "not", ".", logic, NOT },
    { "bitshift", "..", logic, SHIFT },
    { "eq", "..", compare, EQUAL },
    { "ne", "..", compare, LESS | GREATER },
    { "lt", "..", compare, ORDERED | LESS },
    { "le", "..", compare, ORDERED | LESS | EQUAL },
    { "gt", "..", compare, ORDERED | GREATER },
    { "ge", "..", compare, ORDERED | GREATER | EQUAL },
    { "cvi", ".", to_number, PS_INTEGER },
    { "cvr", ".", to_number, PS_REAL },
    { "cvs", ".s", to_string, 0 },
    { "cvrs", "kus", to_radix, 0 },
    { 0 },
};
