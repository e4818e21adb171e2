/* The forms of whole number that DICTs and charstrings share, and the 16.16 numbers of charstrings. */
#ifndef PARE_CFF_NUMBER_H
#define PARE_CFF_NUMBER_H

#include "sfnt/sfnt.h"

enum { PARE_CFF_SHORT_PREFIX = 28, PARE_CFF_FIRST_NUMBER = 32, PARE_CFF_FIXED_PREFIX = 255 };
enum { PARE_CFF_ONE_BYTE_LIMIT = 107, PARE_CFF_TWO_BYTE_LIMIT = 1131 };

/* A two-byte operator is this byte and another; its code here is PARE_CFF_ESCAPED plus the second. */
enum { PARE_CFF_ESCAPE = 12, PARE_CFF_ESCAPED = 0x100 };

/* In 65536ths. It is wider than what can be stored, so that sums cannot overflow. */
typedef int64_t pare_fixed;
enum { PARE_FIXED_ONE = 1 << 16 };

static inline bool pare_cff_starts_number(unsigned first)
{
    return first >= PARE_CFF_FIRST_NUMBER || first == PARE_CFF_SHORT_PREFIX;
}

/* `first` has been read, starts a number, and is not the prefix of a 16.16 one. */
static inline int pare_cff_read_whole(pare_reader *reader, unsigned first)
{
    if (first == PARE_CFF_SHORT_PREFIX)
        return pare_read_i16(reader);
    if (first < 247)
        return (int)first - 139;
    int size = (int)((first - 247) % 4 * 256 + pare_read_u8(reader)) + PARE_CFF_ONE_BYTE_LIMIT + 1;
    return first < 251 ? size : -size;
}

static inline pare_fixed pare_cff_read_fixed(pare_reader *reader, unsigned first)
{
    return first == PARE_CFF_FIXED_PREFIX ? (int32_t)pare_read_u32(reader)
                                          : (pare_fixed)pare_cff_read_whole(reader, first) * PARE_FIXED_ONE;
}

static inline unsigned pare_cff_whole_size(long value)
{
    return 1 + (labs(value) > PARE_CFF_ONE_BYTE_LIMIT) + (labs(value) > PARE_CFF_TWO_BYTE_LIMIT);
}

/* `value` fits in 16 bits. */
static inline void pare_cff_write_whole(pare_buffer *out, long value)
{
    unsigned size = pare_cff_whole_size(value);
    if (size == 1) {
        pare_buffer_append_byte(out, (unsigned char)(value + 139));
    } else if (size == 2) {
        pare_write_u16(out, (value > 0 ? 247 : 251) * 256 + labs(value) - PARE_CFF_ONE_BYTE_LIMIT - 1);
    } else {
        pare_buffer_append_byte(out, PARE_CFF_SHORT_PREFIX);
        pare_write_u16(out, value);
    }
}

static inline bool pare_fixed_fits(pare_fixed value)
{
    return value >= INT32_MIN && value <= INT32_MAX;
}

static inline double pare_fixed_value(pare_fixed value)
{
    return (double)value / PARE_FIXED_ONE;
}

/* What is too large, or not a number, gives a value that does not fit. */
static inline pare_fixed pare_fixed_nearest(double value)
{
    const double far_out = 1e9;
    return (pare_fixed)floor((fabs(value) < far_out ? value : far_out) * PARE_FIXED_ONE + 0.5);
}

static inline void pare_cff_write_fixed(pare_buffer *out, pare_fixed value)
{
    if (value % PARE_FIXED_ONE) {
        pare_buffer_append_byte(out, PARE_CFF_FIXED_PREFIX);
        pare_write_u32(out, (uint32_t)value);
    } else {
        pare_cff_write_whole(out, (long)(value / PARE_FIXED_ONE));
    }
}

static inline unsigned pare_cff_read_operator(pare_reader *reader, unsigned first)
{
    return first == PARE_CFF_ESCAPE ? PARE_CFF_ESCAPED + pare_read_u8(reader) : first;
}

static inline void pare_cff_write_operator(pare_buffer *out, unsigned code)
{
    if (code >= PARE_CFF_ESCAPED)
        pare_buffer_append_byte(out, PARE_CFF_ESCAPE);
    pare_buffer_append_byte(out, (unsigned char)code);
}

#endif
