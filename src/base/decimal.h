/* Decimal numbers in text, whatever the locale. */
#ifndef PARE_BASE_DECIMAL_H
#define PARE_BASE_DECIMAL_H

#include <stddef.h>
#include <stdint.h>

#define PARE_DECIMAL_MAX_POWER 22  /* the last power of ten that a double holds exactly */
#define PARE_DECIMAL_MAX_LENGTH 32 /* of a written number */

/* Reads a sign, digits with at most one point, and an exponent, to the nearest double; too large a number gives
 * infinity. Returns the end of the number, or NULL if `text` does not start with one. An `e` with no digits after it,
 * as in "1em", is left unread. */
const char *pare_decimal_parse(const char *text, const char *end, double *value);

/* The double nearest to the sum of the decimals that `a` and `b` stand for, so that 0.1 + 0.2 is 0.3. Where they do
 * not fit in 15 digits together, plain a + b. */
double pare_decimal_add(double a, double b);

/* The exponent is clamped to 0..PARE_DECIMAL_MAX_POWER. */
static inline double pare_power_of_ten(int exponent)
{
    static const double powers[] = { 1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                     1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22 };
    return powers[exponent < 0 ? 0 : exponent > PARE_DECIMAL_MAX_POWER ? PARE_DECIMAL_MAX_POWER : exponent];
}

/* The most decimals, up to PARE_DECIMAL_MAX_POWER, that keep `magnitude` within 15 digits; -1 if even none do. */
int pare_decimal_places(double magnitude);

/* `value` times `power`, rounded. The product must be below 2^62 in size. */
static inline int64_t pare_decimal_scaled(double value, double power)
{
    double scaled = value * power;
    return (int64_t)(scaled < 0 ? scaled - 0.5 : scaled + 0.5);
}

enum { PARE_DECIMAL_PLAIN = 0, PARE_DECIMAL_NO_LEADING_ZERO = 1, PARE_DECIMAL_EXPONENT_IF_SHORTER = 2 };

/* Writes scaled / 10^places in the fewest characters that `style` allows, with no terminator, and returns their
 * number. `places` is in 0..PARE_DECIMAL_MAX_POWER, and `out` holds PARE_DECIMAL_MAX_LENGTH. */
size_t pare_decimal_write(char *out, int64_t scaled, int places, unsigned style);

#endif
