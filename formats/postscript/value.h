/* The objects of the PostScript language, each with its place in the file.
 *
 * What only a font or a device could tell, such as the width of a string, is a number or boolean that holds NaN. It
 * spreads through arithmetic. See guess.h for a program that branches on it. */
#ifndef PARE_POSTSCRIPT_VALUE_H
#define PARE_POSTSCRIPT_VALUE_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    PS_NULL,
    PS_INTEGER,
    PS_REAL,
    PS_BOOLEAN,
    PS_MARK,
    PS_SAVE,
    PS_FONT_ID,
    PS_NAME,
    PS_OPERATOR,
    PS_BUILT_IN, /* an operator that the prelude defines by a procedure; from here on, types have an object */
    PS_STRING,
    PS_ARRAY,
    PS_DICT,
    PS_FILE,
    PS_GSTATE
} ps_type;

/* Bytes of the input, or of an encoded part of it (trace.h). It is empty for what was computed, or cannot be edited. */
typedef struct {
    uint32_t start, end;
} ps_span;

typedef struct ps_name {
    struct ps_name *next; /* in its bucket */
    uint32_t hash, length;
    const struct ps_operator *held; /* the first operator that it has stood for */
    const char *label;              /* as the document keeps it, once it has named a colour or a layer */
    bool held_others;
    char text[]; /* terminated */
} ps_name;

/* Heads whatever the collector owns. */
typedef struct ps_object {
    struct ps_object *next, *next_to_visit;
    size_t size;    /* of the whole allocation */
    uint32_t epoch; /* of the `save` under which it was made */
    uint32_t visit; /* the last walk that reached it */
    uint8_t type;   /* string, array, dictionary, file or graphics state */
    bool global;    /* `restore` leaves it alone */
    bool frozen;    /* the paths in it are known to be off limits */
} ps_object;

typedef struct {
    uint8_t type;
    bool executable;
    int8_t resolution; /* the power of the device's resolution that a number holds as a factor */
    uint8_t roles;     /* of a token in a procedure: the ways in which it has run */
    union {
        uint32_t first;  /* with `length`, the part of a string or array */
        float guess;     /* of a number or boolean that is not known */
        uint32_t traits; /* of an operator */
    };
    uint32_t length;
    uint32_t phrase; /* where the one starts that has defined it, until something else uses it; or 0 */
    ps_span origin;
    union {
        double number; /* also of a boolean or save */
        ps_name *name;
        const struct ps_operator *op;
        ps_object *object;
    };
} ps_value;

typedef struct {
    ps_value key, value; /* a null key marks a free slot */
    uint32_t epoch;      /* in which the journal last took its value */
    bool defined;
} ps_entry;

typedef struct {
    ps_object head;
    ps_entry *slots;
    uint32_t slot_count, used, count, asked;
} ps_dict;

static inline ps_value ps_integer(double number)
{
    return (ps_value){ .type = PS_INTEGER, .number = number };
}

static inline ps_value ps_real(double number)
{
    return (ps_value){ .type = PS_REAL, .number = number };
}

static inline ps_value ps_boolean(bool truth)
{
    return (ps_value){ .type = PS_BOOLEAN, .number = truth };
}

static inline ps_value ps_value_of(ps_object *object)
{
    return (ps_value){ .type = object->type, .object = object };
}

static inline bool ps_is_number(const ps_value *value)
{
    return value->type == PS_INTEGER || value->type == PS_REAL;
}

static inline bool ps_is_unknown(const ps_value *value)
{
    return (ps_is_number(value) || value->type == PS_BOOLEAN) && isnan(value->number);
}

/* A number or boolean becomes the guess for an unknown one. Anything else stays. */
static inline ps_value ps_forgotten(ps_value value)
{
    if ((!ps_is_number(&value) && value.type != PS_BOOLEAN) || isnan(value.number))
        return value;
    return (ps_value){ .type = value.type,
                       .guess = fabs(value.number) < INT32_MAX ? (float)value.number : 0,
                       .number = NAN };
}

static inline bool ps_is_procedure(const ps_value *value)
{
    return value->type == PS_ARRAY && value->executable;
}

static inline bool ps_is_operator(const ps_value *value)
{
    return (value->type == PS_OPERATOR || value->type == PS_BUILT_IN) && value->executable;
}

static inline ps_value *ps_items(const ps_value *array)
{
    return (ps_value *)(array->object + 1) + array->first;
}

static inline unsigned char *ps_bytes(const ps_value *string)
{
    return (unsigned char *)(string->object + 1) + string->first;
}

static inline ps_dict *ps_dict_of(const ps_value *dict)
{
    return (ps_dict *)dict->object;
}

static inline ps_value ps_part(ps_value whole, size_t first, size_t length)
{
    whole.first += (uint32_t)first;
    whole.length = (uint32_t)length;
    return whole;
}

static inline bool ps_is_space(unsigned char c)
{
    return c == ' ' || c == '\n' || c == '\r' || c == '\t' || c == '\f' || c == 0;
}

static inline bool ps_is_line_end(unsigned char c)
{
    return c == '\n' || c == '\r';
}

/* In any base up to 36; 36 if it is no digit. */
static inline int ps_digit(unsigned char c)
{
    int letter = (c | 0x20) - 'a';
    return c >= '0' && c <= '9' ? c - '0' : letter >= 0 && letter < 26 ? letter + 10 : 36;
}

enum { PS_NOT_HEX = -1, PS_HEX_SPACE = -2 };

/* By table, since images are mostly such digits. */
static inline int ps_hex_digit(unsigned char c)
{
    static const signed char
        plus_one[256] = { ['0'] = 1, 2,        3,           4,           5,           6,           7,
                          8,         9,        10,          ['A'] = 11,  12,          13,          14,
                          15,        16,       ['a'] = 11,  12,          13,          14,          15,
                          16,        [0] = -1, ['\t'] = -1, ['\n'] = -1, ['\f'] = -1, ['\r'] = -1, [' '] = -1 };
    return plus_one[c] - 1;
}

#endif
