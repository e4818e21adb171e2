/* DICT, the format's list of keys, each after its numbers. */
#ifndef PARE_CFF_DICT_H
#define PARE_CFF_DICT_H

#include "cff/index.h"
#include "cff/number.h"

typedef enum {
    PARE_KEY_FONT_BOX = 5,
    PARE_KEY_BLUE_VALUES = 6,
    PARE_KEY_OTHER_BLUES = 7,
    PARE_KEY_UNIQUE_ID = 13,
    PARE_KEY_XUID = 14,
    PARE_KEY_CHARSET = 15,
    PARE_KEY_ENCODING = 16,
    PARE_KEY_CHARSTRINGS = 17,
    PARE_KEY_PRIVATE = 18,
    PARE_KEY_SUBROUTINES = 19,
    PARE_KEY_DEFAULT_WIDTH = 20,
    PARE_KEY_NOMINAL_WIDTH = 21,
    PARE_KEY_VSINDEX = 22, /* in CFF2, like the next two */
    PARE_KEY_BLEND = 23,
    PARE_KEY_STORE = 24,
    PARE_KEY_IS_FIXED_PITCH = PARE_CFF_ESCAPED + 1,
    PARE_KEY_ITALIC_ANGLE = PARE_CFF_ESCAPED + 2,
    PARE_KEY_UNDERLINE_POSITION = PARE_CFF_ESCAPED + 3,
    PARE_KEY_UNDERLINE_THICKNESS = PARE_CFF_ESCAPED + 4,
    PARE_KEY_PAINT_TYPE = PARE_CFF_ESCAPED + 5,
    PARE_KEY_CHARSTRING_TYPE = PARE_CFF_ESCAPED + 6,
    PARE_KEY_FONT_MATRIX = PARE_CFF_ESCAPED + 7,
    PARE_KEY_BLUE_FUZZ = PARE_CFF_ESCAPED + 11,
    PARE_KEY_ROS = PARE_CFF_ESCAPED + 30,
    PARE_KEY_CID_COUNT = PARE_CFF_ESCAPED + 34,
    PARE_KEY_FD_ARRAY = PARE_CFF_ESCAPED + 36,
    PARE_KEY_FD_SELECT = PARE_CFF_ESCAPED + 37
} pare_cff_key;

/* As CFF2 allows. A blend is read as an entry of its own. */
enum { PARE_CFF_MAX_DICT_VALUES = 513 };

typedef struct {
    unsigned key;
    double values[PARE_CFF_MAX_DICT_VALUES];
    size_t count;
    pare_cff_span whole;
} pare_cff_entry;

/* False at the end, and also at a fault, which sets the reader's `failed`. */
bool pare_cff_dict_next(pare_reader *reader, pare_cff_entry *entry);

bool pare_cff_dict_is_sound(pare_cff_span dict);

/* Gives the last entry with that key; one with no values if there is none. */
pare_cff_entry pare_cff_dict_find(pare_cff_span dict, pare_cff_key key);
double pare_cff_dict_number(pare_cff_span dict, pare_cff_key key, double otherwise);

/* The same where blends have `regions` deltas: those of region `master - 1` are added, or none if `master` is 0. */
pare_cff_entry pare_cff_dict_find_blended(pare_cff_span dict, pare_cff_key key, size_t regions, size_t master);

/* Values must be below 2^31 in size. Fractions get 15 digits. */
void pare_cff_dict_put(pare_buffer *out, pare_cff_key key, const double *values, size_t count);

static inline void pare_cff_dict_put_number(pare_buffer *out, pare_cff_key key, double value)
{
    pare_cff_dict_put(out, key, &value, 1);
}

#endif
