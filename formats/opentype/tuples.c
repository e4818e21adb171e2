/* Tuples in memory, and from their bytes. */
#include "opentype/tuples.h"

#include <string.h>

pare_status pare_tuples_add(pare_tuples *tuples, pare_tuple_header header, const pare_tent *region)
{
    size_t count = tuples->count + 1;
    if (count > PARE_MAX_MASTERS || count * tuples->points > PARE_MAX_DELTAS)
        return PARE_TOO_LARGE;
    if (!pare_array_reserve(&tuples->regions, count * tuples->axes) ||
        !pare_array_reserve(&tuples->deltas, count * tuples->points) || !pare_array_push(&tuples->headers, header))
        return PARE_NO_MEMORY;
    memcpy(tuples->regions.items + tuples->count * tuples->axes, region, tuples->axes * sizeof *region);
    memset(pare_tuple_deltas(tuples, tuples->count++), 0, tuples->points * sizeof(pare_point));
    return PARE_OK;
}

void pare_tuples_free(pare_tuples *tuples)
{
    free(tuples->headers.items);
    free(tuples->regions.items);
    free(tuples->deltas.items);
    *tuples = (pare_tuples){ 0 };
}

void pare_tuples_weights(const pare_tuples *tuples, size_t tuple, double share, double *weights)
{
    double location[PARE_MAX_AXES];
    for (size_t a = 0; a < tuples->axes; a++)
        location[a] = share * pare_tuple_region(tuples, tuple)[a].peak;
    for (size_t k = 0; k < tuples->count; k++)
        weights[k] = pare_region_scalar(pare_tuple_region(tuples, k), location, tuples->axes);
}

pare_point pare_tuples_mix(const pare_tuples *tuples, size_t point, const double *weights)
{
    pare_point sum = { 0, 0 };
    for (size_t k = 0; k < tuples->count; k++)
        sum = pare_along(sum, pare_tuple_deltas(tuples, k)[point], weights[k]);
    return sum;
}

static double infer(double at, double a, double b, double delta_a, double delta_b)
{
    if (a == b)
        return delta_a == delta_b ? delta_a : 0;
    double share = (at - a) / (b - a);
    return share <= 0 ? delta_a : share >= 1 ? delta_b : delta_a + (at - a) * (delta_b - delta_a) / (b - a);
}

pare_point pare_inferred_delta(const pare_glyph *glyph, const pare_point *deltas, size_t point, size_t a, size_t b)
{
    pare_point at = glyph->points.items[point].at, from = glyph->points.items[a].at, to = glyph->points.items[b].at;
    return (pare_point){ infer(at.x, from.x, to.x, deltas[a].x, deltas[b].x),
                         infer(at.y, from.y, to.y, deltas[a].y, deltas[b].y) };
}

static void infer_contour(const pare_glyph *glyph, size_t first, size_t count, const bool *is_explicit,
                          pare_point *deltas)
{
    for (size_t a = 0; a < count; a++) {
        if (!is_explicit[first + a])
            continue;
        size_t b = a + 1;
        while (!is_explicit[first + b % count])
            b++;
        for (size_t i = a + 1; i < b; i++)
            deltas[first + i % count] =
                pare_inferred_delta(glyph, deltas, first + i % count, first + a, first + b % count);
    }
}

/* Renderers differ on a point that is named twice, and on a count of zero in two bytes, so those fail too. */
static void read_numbers(pare_reader *reader, bool *is_explicit, size_t points)
{
    size_t count = pare_read_u8(reader), point = 0;
    if (count & PARE_POINTS_ARE_WORDS) {
        count = (count & PARE_POINT_RUN) << 8 | pare_read_u8(reader);
        reader->failed |= !count;
    }
    memset(is_explicit, !count, points);
    while (count && !reader->failed) {
        unsigned control = pare_read_u8(reader);
        size_t run = 1 + (control & PARE_POINT_RUN);
        reader->failed |= run > count;
        for (; run && !reader->failed; run--, count--) {
            point += control & PARE_POINTS_ARE_WORDS ? pare_read_u16(reader) : pare_read_u8(reader);
            reader->failed |= point >= points || is_explicit[point];
            if (!reader->failed)
                is_explicit[point] = true;
        }
    }
}

static void read_deltas(pare_reader *reader, const bool *is_explicit, size_t points, bool is_y, pare_point *deltas)
{
    unsigned control = 0, left = 0;
    for (size_t i = 0; i < points && !reader->failed; i++) {
        if (!is_explicit[i])
            continue;
        if (!left) {
            control = pare_read_u8(reader);
            left = 1 + (control & PARE_DELTA_RUN);
            reader->failed |= (control & PARE_DELTAS_ARE_ZERO) && (control & PARE_DELTAS_ARE_WORDS);
        }
        left--;
        if (!(control & PARE_DELTAS_ARE_ZERO))
            *(is_y ? &deltas[i].y : &deltas[i].x) =
                control & PARE_DELTAS_ARE_WORDS ? pare_read_i16(reader) : (int8_t)pare_read_u8(reader);
    }
    reader->failed |= left > 0;
}

static double read_coordinate(pare_reader *reader)
{
    return pare_read_i16(reader) / 16384.0;
}

/* Renderers differ on a tent that is out of order or spans the default, so that fails too. */
static pare_tuple_header read_region(const pare_gvar *gvar, pare_reader *reader, pare_tent *region)
{
    pare_tuple_header header = { .flags = pare_read_u16(reader) };
    size_t start = reader->at, row = 2 * gvar->axes;
    pare_reader shared =
        pare_reader_at(gvar->shared_peaks, row * gvar->shared_count, row * (header.flags & PARE_TUPLE_INDEX));
    pare_reader *peaks = header.flags & PARE_TUPLE_OWN_PEAK ? reader : &shared;
    for (size_t a = 0; a < gvar->axes; a++) {
        double peak = read_coordinate(peaks);
        region[a] = (pare_tent){ pare_min(peak, 0), peak, pare_max(peak, 0) };
    }
    for (size_t i = 0; i < 2 * gvar->axes && header.flags & PARE_TUPLE_INTERMEDIATE; i++)
        *(i < gvar->axes ? &region[i].start : &region[i - gvar->axes].end) = read_coordinate(reader);
    reader->failed |= peaks->failed;
    for (const pare_tent *tent = region; tent < region + gvar->axes; tent++)
        reader->failed |= tent->peak != 0 && (fabs(tent->peak) > 1 || tent->start > tent->peak ||
                                              tent->peak > tent->end || tent->start * tent->end < 0);
    header.coordinates = reader->bytes + start;
    header.size = reader->at - start;
    return header;
}

static void infer_glyph(const pare_glyph *glyph, const bool *is_explicit, pare_point *deltas)
{
    for (size_t first = 0, last = 0; last < glyph->points.count; last++)
        if (glyph->points.items[last].ends_contour) {
            infer_contour(glyph, first, last + 1 - first, is_explicit, deltas);
            first = last + 1;
        }
}

/* `shared` and `own` have room for a mark for each point. */
static pare_status read_tuples(const pare_gvar *gvar, pare_reader headers, const pare_glyph *glyph, bool *shared,
                               bool *own, pare_tuples *tuples)
{
    unsigned counted = pare_read_u16(&headers);
    pare_reader body = pare_reader_at(headers.bytes, headers.size, pare_read_u16(&headers));
    if (counted & PARE_TUPLES_SHARE_POINTS)
        read_numbers(&body, shared, tuples->points);
    for (size_t k = 0; k < (counted & PARE_TUPLE_INDEX); k++) {
        pare_tent region[PARE_MAX_AXES];
        size_t size = pare_read_u16(&headers);
        pare_tuple_header header = read_region(gvar, &headers, region);
        pare_reader data = pare_reader_at(pare_read_bytes(&body, size), size, 0);
        bool has_own = header.flags & PARE_TUPLE_OWN_POINTS;
        if (headers.failed || body.failed || !(has_own || counted & PARE_TUPLES_SHARE_POINTS))
            return PARE_BAD_INPUT;
        pare_status status = pare_tuples_add(tuples, header, region);
        if (status != PARE_OK)
            return status;
        if (has_own)
            read_numbers(&data, own, tuples->points);
        const bool *is_explicit = has_own ? own : shared;
        read_deltas(&data, is_explicit, tuples->points, false, pare_tuple_deltas(tuples, k));
        read_deltas(&data, is_explicit, tuples->points, true, pare_tuple_deltas(tuples, k));
        if (data.failed)
            return PARE_BAD_INPUT;
        if (glyph)
            infer_glyph(glyph, is_explicit, pare_tuple_deltas(tuples, k));
    }
    return headers.failed ? PARE_BAD_INPUT : PARE_OK;
}

pare_status pare_tuples_read(const pare_gvar *gvar, pare_reader data, const pare_glyph *glyph, size_t points,
                             pare_tuples *tuples)
{
    tuples->axes = gvar->axes;
    tuples->points = points + PARE_PHANTOM_POINTS;
    if (!data.size)
        return PARE_OK;
    bool *marks = calloc(2 * tuples->points, sizeof *marks);
    pare_status status = marks ? read_tuples(gvar, data, glyph, marks, marks + tuples->points, tuples) : PARE_NO_MEMORY;
    free(marks);
    return status;
}
