/* One glyph's variation data: its tuples, each with a region and a delta for every point. */
#ifndef PARE_OPENTYPE_TUPLES_H
#define PARE_OPENTYPE_TUPLES_H

#include "opentype/gvar.h"
#include "sfnt/glyph.h"

enum { PARE_PHANTOM_POINTS = 4, PARE_MAX_DELTAS = 1 << 20 };

/* The bits of the format. */
enum { PARE_TUPLES_SHARE_POINTS = 0x8000, PARE_TUPLE_INDEX = 0xfff };
enum { PARE_TUPLE_OWN_PEAK = 0x8000, PARE_TUPLE_INTERMEDIATE = 0x4000, PARE_TUPLE_OWN_POINTS = 0x2000 };
enum { PARE_POINTS_ARE_WORDS = 0x80, PARE_POINT_RUN = 0x7f };
enum { PARE_DELTAS_ARE_ZERO = 0x80, PARE_DELTAS_ARE_WORDS = 0x40, PARE_DELTA_RUN = 0x3f };

static const double PARE_DELTA_NOISE = 1e-7;

/* Halves go up in spite of noise, so that a node and its handles are rounded alike. */
static inline pare_point pare_rounded_delta(pare_point delta)
{
    return (pare_point){ floor(delta.x + 0.5 + PARE_DELTA_NOISE), floor(delta.y + 0.5 + PARE_DELTA_NOISE) };
}

/* How the file gives a region. */
typedef struct {
    unsigned flags;                   /* with the index of a shared peak */
    const unsigned char *coordinates; /* borrowed */
    size_t size;
} pare_tuple_header;

/* Zeroed, it is empty. */
typedef struct {
    size_t count, axes;
    size_t points; /* counting the phantom points, which come last */
    PARE_ARRAY(pare_tuple_header) headers;
    PARE_ARRAY(pare_tent) regions; /* a row of `axes` for each tuple */
    PARE_ARRAY(pare_point) deltas; /* a row of `points` for each tuple */
} pare_tuples;

static inline pare_point *pare_tuple_deltas(const pare_tuples *tuples, size_t tuple)
{
    return tuples->deltas.items + tuple * tuples->points;
}

static inline const pare_tent *pare_tuple_region(const pare_tuples *tuples, size_t tuple)
{
    return tuples->regions.items + tuple * tuples->axes;
}

/* Appends a tuple whose deltas are zero. Gives PARE_TOO_LARGE beyond PARE_MAX_MASTERS or PARE_MAX_DELTAS. */
pare_status pare_tuples_add(pare_tuples *tuples, pare_tuple_header header, const pare_tent *region);
void pare_tuples_free(pare_tuples *tuples);

/* The weight of each tuple at a share of the way from the default to the peak of `tuple`. */
void pare_tuples_weights(const pare_tuples *tuples, size_t tuple, double share, double *weights);

/* The weighted sum of a point's deltas. */
pare_point pare_tuples_mix(const pare_tuples *tuples, size_t point, const double *weights);

/* The delta that a point takes from the nearest explicit points of its contour, `a` and `b`. */
pare_point pare_inferred_delta(const pare_glyph *glyph, const pare_point *deltas, size_t point, size_t a, size_t b);

/* Fills empty tuples, inferring the deltas that are left out. For a composite, `glyph` is NULL and `points` counts its
 * components. Gives PARE_BAD_INPUT if the data is corrupt, and fails as pare_tuples_add. Free them after any result. */
pare_status pare_tuples_read(const pare_gvar *gvar, pare_reader data, const pare_glyph *glyph, size_t points,
                             pare_tuples *tuples);

/* `is_explicit` below has a row of `points` for each tuple, and marks at least one in each: the deltas that are stored,
 * which are whole numbers. */

/* The bytes that one tuple's deltas take, and those of its point numbers. */
size_t pare_tuple_deltas_size(const pare_tuples *tuples, const bool *is_explicit, size_t tuple);
size_t pare_tuple_numbers_size(const pare_tuples *tuples, const bool *is_explicit, size_t tuple);

/* Appends a glyph's variation data. False if a number does not fit the format. */
bool pare_tuples_write(const pare_tuples *tuples, const bool *is_explicit, pare_buffer *out);

#endif
