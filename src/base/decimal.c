/* A number whose digits and power of ten are both exact in a double takes one correctly rounded operation. The rest
 * go through long division of big integers. */
#include "base/decimal.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

#define FIFTEEN_DIGITS 1e15
#define EXACT_INTEGERS ((uint64_t)1 << DBL_MANT_DIG)

enum {
    DECIDING_DIGITS = 800, /* a midpoint between doubles has at most 768 */
    BEYOND_DOUBLES = 330,  /* a power of ten past which everything is zero or infinite */
    LIMBS = 128,           /* holds 10^(DECIDING_DIGITS + BEYOND_DOUBLES) */
    LEAST_EXPONENT = DBL_MIN_EXP - DBL_MANT_DIG
};

typedef struct {
    uint32_t limbs[LIMBS]; /* lowest first; the highest in use is not zero */
    int count;
} big;

static void big_multiply_add(big *number, uint32_t factor, uint32_t addend)
{
    uint64_t carry = addend;
    for (int i = 0; i < number->count; i++) {
        carry += (uint64_t)number->limbs[i] * factor;
        number->limbs[i] = (uint32_t)carry;
        carry >>= 32;
    }
    if (carry)
        number->limbs[number->count++] = (uint32_t)carry;
}

static void big_shift(big *number, int bits)
{
    for (; bits > 0; bits -= 31)
        big_multiply_add(number, (uint32_t)1 << (bits < 31 ? bits : 31), 0);
}

static int big_bits(const big *number)
{
    return number->count ? 32 * number->count - __builtin_clz(number->limbs[number->count - 1]) : 0;
}

static int big_compare(const big *a, const big *b)
{
    if (a->count != b->count)
        return a->count - b->count;
    for (int i = a->count - 1; i >= 0; i--)
        if (a->limbs[i] != b->limbs[i])
            return a->limbs[i] < b->limbs[i] ? -1 : 1;
    return 0;
}

static void big_subtract(big *a, const big *b)
{
    uint64_t borrow = 0;
    for (int i = 0; i < a->count; i++) {
        uint64_t difference = (uint64_t)a->limbs[i] - (i < b->count ? b->limbs[i] : 0) - borrow;
        a->limbs[i] = (uint32_t)difference;
        borrow = difference >> 63;
    }
    while (a->count && !a->limbs[a->count - 1])
        a->count--;
}

/* Rounds to nearest, ties to even. Uses up both numbers. */
static double big_quotient(big *top, big *bottom)
{
    int exponent = big_bits(top) - big_bits(bottom);
    big_shift(top, -exponent);
    big_shift(bottom, exponent);
    if (big_compare(top, bottom) < 0) {
        big_shift(top, 1);
        exponent--;
    }
    int bits = exponent - LEAST_EXPONENT + 1;
    if (bits < 0)
        return 0;
    bits = bits < DBL_MANT_DIG ? bits : DBL_MANT_DIG;
    uint64_t mantissa = 0;
    for (int i = 0; i < bits; i++) {
        bool one = big_compare(top, bottom) >= 0;
        if (one)
            big_subtract(top, bottom);
        mantissa = 2 * mantissa + one;
        big_multiply_add(top, 2, 0);
    }
    int rest = big_compare(top, bottom);
    mantissa += rest > 0 || (rest == 0 && (mantissa & 1));
    return ldexp((double)mantissa, exponent - bits + 1);
}

/* The digits from `text` to `end`, read as an integer without their point, times 10^exponent. */
static double long_number(const char *text, const char *end, int64_t exponent)
{
    big top = { .count = 0 }, bottom = { .limbs = { 1 }, .count = 1 };
    int digits = 0;
    bool dropped = false;
    for (; text < end; text++) {
        if (*text == '.' || (*text == '0' && !digits))
            continue;
        if (digits < DECIDING_DIGITS) {
            big_multiply_add(&top, 10, (uint32_t)(*text - '0'));
            digits++;
        } else {
            dropped |= *text != '0';
            exponent++;
        }
    }
    if (!digits || digits + exponent < -BEYOND_DOUBLES)
        return 0;
    if (digits + exponent > BEYOND_DOUBLES)
        return INFINITY;
    if (dropped) {
        big_multiply_add(&top, 10, 1);
        exponent--;
    }
    for (; exponent > 0; exponent--)
        big_multiply_add(&top, 10, 0);
    for (; exponent < 0; exponent++)
        big_multiply_add(&bottom, 10, 0);
    return big_quotient(&top, &bottom);
}

/* `*number` stops growing once it is past the exact integers. */
static inline const char *read_digits(const char *text, const char *end, uint64_t *number)
{
    uint64_t sum = *number;
    for (; text < end && *text >= '0' && *text <= '9'; text++)
        if (sum <= EXACT_INTEGERS)
            sum = 10 * sum + (uint64_t)(*text - '0');
    *number = sum;
    return text;
}

static const char *read_exponent(const char *text, const char *end, int64_t *exponent)
{
    if (end - text < 2 || (*text != 'e' && *text != 'E'))
        return text;
    uint64_t size = 0;
    const char *digits = text + 1 + (text[1] == '-' || text[1] == '+'), *after = read_digits(digits, end, &size);
    *exponent += text[1] == '-' ? -(int64_t)size : (int64_t)size;
    return after > digits ? after : text;
}

const char *pare_decimal_parse(const char *text, const char *end, double *value)
{
    if (text >= end)
        return NULL;
    uint64_t mantissa = 0;
    const char *digits = text + (*text == '-' || *text == '+');
    const char *point = read_digits(digits, end, &mantissa), *digits_end = point;
    int64_t exponent = 0;
    if (point < end && *point == '.') {
        digits_end = read_digits(point + 1, end, &mantissa);
        exponent = point + 1 - digits_end;
    }
    if (point == digits && !exponent)
        return NULL;
    const char *after = read_exponent(digits_end, end, &exponent);
    double size;
    if (mantissa > EXACT_INTEGERS || exponent < -PARE_DECIMAL_MAX_POWER || exponent > PARE_DECIMAL_MAX_POWER)
        size = long_number(digits, digits_end, exponent);
    else
        size = exponent < 0 ? (double)mantissa / pare_power_of_ten(-exponent)
                            : (double)mantissa * pare_power_of_ten(exponent);
    *value = *text == '-' ? -size : size;
    return after;
}

int pare_decimal_places(double magnitude)
{
    int places = 13; /* right for most drawings */
    while (places < PARE_DECIMAL_MAX_POWER && magnitude * pare_power_of_ten(places + 1) < FIFTEEN_DIGITS)
        places++;
    while (places >= 0 && !(magnitude * pare_power_of_ten(places) < FIFTEEN_DIGITS))
        places--;
    return places;
}

double pare_decimal_add(double a, double b)
{
    int places = pare_decimal_places(fabs(a) > fabs(b) ? fabs(a) : fabs(b));
    if (places < 0 || isnan(a))
        return a + b;
    double power = pare_power_of_ten(places);
    double whole_a = (double)pare_decimal_scaled(a, power), whole_b = (double)pare_decimal_scaled(b, power);
    return whole_a / power == a && whole_b / power == b ? (whole_a + whole_b) / power : a + b;
}

static inline void strip_zeros(uint64_t *number, int *exponent, uint64_t power, int zeros)
{
    bool divides = *number % power == 0;
    *number = divides ? *number / power : *number;
    *exponent += divides ? zeros : 0;
}

static inline int count_digits(uint64_t number)
{
    int count = 1;
    for (uint64_t limit = 10; count < 19 && number >= limit; limit *= 10)
        count++;
    return count;
}

/* Writes the last `count` digits, padded with zeros, and returns the ones before them. */
static inline uint64_t write_digits(char *out, uint64_t number, int count)
{
    for (; count > 0; number /= 10)
        out[--count] = (char)('0' + number % 10);
    return number;
}

static int write_unsigned(char *out, uint64_t number, int exponent, unsigned style)
{
    int digits = count_digits(number), whole = digits + exponent;
    if (whole <= 0)
        whole = style & PARE_DECIMAL_NO_LEADING_ZERO ? 0 : 1;
    int plain = exponent >= 0 ? whole : whole + 1 - exponent;
    if (plain > digits + 2 && (style & PARE_DECIMAL_EXPONENT_IF_SHORTER)) {
        int size = exponent < 0 ? -exponent : exponent, size_digits = size < 10 ? 1 : 2;
        int length = digits + 1 + (exponent < 0) + size_digits;
        if (length < plain) {
            write_digits(out, number, digits);
            out[digits] = 'e';
            out[digits + 1] = '-';
            write_digits(out + length - size_digits, (uint64_t)size, size_digits);
            return length;
        }
    }
    if (exponent >= 0) {
        write_digits(out, number, digits);
        write_digits(out + digits, 0, exponent);
    } else {
        out[whole] = '.';
        write_digits(out, write_digits(out + whole + 1, number, -exponent), whole);
    }
    return plain;
}

size_t pare_decimal_write(char *out, int64_t scaled, int places, unsigned style)
{
    if (!scaled) {
        *out = '0';
        return 1;
    }
    bool negative = scaled < 0;
    uint64_t number = negative ? -(uint64_t)scaled : (uint64_t)scaled;
    int exponent = -places;
    strip_zeros(&number, &exponent, 100000000, 8);
    strip_zeros(&number, &exponent, 10000, 4);
    strip_zeros(&number, &exponent, 100, 2);
    while (number % 10 == 0)
        strip_zeros(&number, &exponent, 10, 1);
    *out = '-';
    return (size_t)negative + (size_t)write_unsigned(out + negative, number, exponent, style);
}
