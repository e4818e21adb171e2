/* A glyph's bytes. */
#include "sfnt/glyph.h"

enum { ON_CURVE = 1, X_SHORT = 2, REPEAT = 8, X_SAME_OR_POSITIVE = 0x10, CUBIC = 0x80 };
enum { ONE_SCALE = 0x8, TWO_SCALES = 0x40, TWO_BY_TWO = 0x80 };

/* The flags for y are those for x, one bit up. */
enum { X_AXIS, Y_AXIS };

static bool read_flags(pare_reader *reader, pare_glyph_point *points, size_t count)
{
    for (size_t i = 0; i < count;) {
        unsigned flags = pare_read_u8(reader);
        size_t run = flags & REPEAT ? 1 + pare_read_u8(reader) : 1;
        if (reader->failed || run > count - i || flags & CUBIC)
            return false;
        while (run--)
            points[i++] = (pare_glyph_point){ .on_curve = flags & ON_CURVE, .flags = (unsigned char)flags };
    }
    return true;
}

static void read_coordinates(pare_reader *reader, int axis, pare_glyph_point *points, size_t count)
{
    long value = 0;
    for (size_t i = 0; i < count; i++) {
        unsigned flags = points[i].flags >> axis;
        if (flags & X_SHORT)
            value += (flags & X_SAME_OR_POSITIVE ? 1 : -1) * (long)pare_read_u8(reader);
        else if (!(flags & X_SAME_OR_POSITIVE))
            value += pare_read_i16(reader);
        reader->failed |= value < INT16_MIN || value > INT16_MAX;
        *(axis == X_AXIS ? &points[i].at.x : &points[i].at.y) = (double)value;
    }
}

pare_status pare_glyph_decode(const unsigned char *bytes, size_t size, pare_glyph *glyph)
{
    pare_reader reader = pare_reader_at(bytes, size, 0);
    int contours = pare_read_i16(&reader);
    pare_read_bytes(&reader, PARE_GLYPH_HEADER_SIZE - 2);
    pare_reader ends = reader;
    size_t count = 0;
    for (int i = 0; i < contours; i++) {
        size_t end = pare_read_u16(&reader);
        if (end < count)
            return PARE_BAD_INPUT;
        count = end + 1;
    }
    pare_read_bytes(&reader, pare_read_u16(&reader));
    if (reader.failed || !count)
        return PARE_BAD_INPUT;
    if (!pare_array_reserve(&glyph->points, glyph->points.count + count))
        return PARE_NO_MEMORY;
    pare_glyph_point *points = glyph->points.items + glyph->points.count;
    if (!read_flags(&reader, points, count))
        return PARE_BAD_INPUT;
    read_coordinates(&reader, X_AXIS, points, count);
    read_coordinates(&reader, Y_AXIS, points, count);
    if (reader.failed)
        return PARE_BAD_INPUT;
    for (int i = 0; i < contours; i++)
        points[pare_read_u16(&ends)].ends_contour = true;
    glyph->overlaps |= (points[0].flags & PARE_GLYPH_OVERLAPS) != 0;
    glyph->points.count += count;
    return PARE_OK;
}

static long delta_at(const pare_glyph *glyph, size_t i, int axis)
{
    pare_point to = glyph->points.items[i].at, from = i ? glyph->points.items[i - 1].at : (pare_point){ 0, 0 };
    return (long)(axis == X_AXIS ? to.x - from.x : to.y - from.y);
}

static unsigned flags_at(const pare_glyph *glyph, size_t i)
{
    unsigned flags =
        (glyph->points.items[i].on_curve ? ON_CURVE : 0) | (!i && glyph->overlaps ? PARE_GLYPH_OVERLAPS : 0);
    for (int axis = X_AXIS; axis <= Y_AXIS; axis++) {
        long delta = delta_at(glyph, i, axis);
        if (labs(delta) <= UINT8_MAX)
            flags |= ((delta ? X_SHORT : 0u) | (delta >= 0 ? X_SAME_OR_POSITIVE : 0u)) << axis;
    }
    return flags;
}

static unsigned char *put_flags(const pare_glyph *glyph, unsigned char *at)
{
    unsigned previous = UINT16_MAX, repeats = 0;
    for (size_t i = 0; i < glyph->points.count; i++) {
        unsigned flags = flags_at(glyph, i);
        repeats = flags == previous && repeats < UINT8_MAX ? repeats + 1 : 0;
        if (repeats == 1)
            at[-1] |= REPEAT;
        if (repeats > 1)
            at--;
        *at++ = (unsigned char)(repeats ? repeats : flags);
        previous = flags;
    }
    return at;
}

static unsigned char *put_deltas(const pare_glyph *glyph, int axis, unsigned char *at)
{
    for (size_t i = 0; i < glyph->points.count; i++) {
        long delta = delta_at(glyph, i, axis);
        if (labs(delta) > UINT8_MAX) {
            pare_set_u16(at, delta);
            at += 2;
        } else if (delta) {
            *at++ = (unsigned char)labs(delta);
        }
    }
    return at;
}

static bool fits_word(pare_point p)
{
    return p.x >= INT16_MIN && p.x <= INT16_MAX && p.y >= INT16_MIN && p.y <= INT16_MAX;
}

bool pare_glyph_encode(const pare_glyph *glyph, pare_buffer *out)
{
    const pare_glyph_point *points = glyph->points.items;
    size_t count = glyph->points.count, contours = 0;
    for (size_t i = 0; i < count; i++) {
        contours += points[i].ends_contour;
        if (!fits_word(points[i].at) ||
            (i && !fits_word((pare_point){ points[i].at.x - points[i - 1].at.x, points[i].at.y - points[i - 1].at.y })))
            return false;
    }
    if (count > PARE_GLYPH_MAX_POINTS || contours > INT16_MAX)
        return false;
    unsigned char *start =
        count ? pare_buffer_reserve(out, PARE_GLYPH_HEADER_SIZE + 2 * contours + 2 + 5 * count) : NULL;
    if (!start)
        return true;
    pare_set_u16(start, (long)contours);
    pare_glyph_set_box(start, pare_glyph_box_of(glyph));
    unsigned char *at = start + PARE_GLYPH_HEADER_SIZE;
    for (size_t i = 0; i < count; i++)
        if (points[i].ends_contour) {
            pare_set_u16(at, (long)i);
            at += 2;
        }
    pare_set_u16(at, 0);
    at = put_deltas(glyph, Y_AXIS, put_deltas(glyph, X_AXIS, put_flags(glyph, at + 2)));
    out->size += (size_t)(at - start);
    return true;
}

static int nearest_word(double value)
{
    return (int)floor(pare_clamp(value, INT16_MIN, INT16_MAX) + 0.5);
}

pare_glyph_box pare_glyph_box_of(const pare_glyph *glyph)
{
    if (!glyph->points.count)
        return (pare_glyph_box){ 0 };
    pare_box box = pare_box_empty();
    for (size_t i = 0; i < glyph->points.count; i++)
        box = pare_box_with(box, glyph->points.items[i].at);
    return (pare_glyph_box){ nearest_word(box.low.x), nearest_word(box.low.y), nearest_word(box.high.x),
                             nearest_word(box.high.y), true };
}

void pare_glyph_set_box(unsigned char *header, pare_glyph_box box)
{
    pare_set_u16(header + 2, box.x_min);
    pare_set_u16(header + 4, box.y_min);
    pare_set_u16(header + 6, box.x_max);
    pare_set_u16(header + 8, box.y_max);
}

static double read_scale(pare_reader *reader)
{
    return pare_read_i16(reader) / 16384.0;
}

bool pare_component_next(pare_reader *reader, pare_component *component)
{
    if (!(component->flags & PARE_COMPONENT_MORE))
        return false;
    unsigned flags = component->flags = pare_read_u16(reader);
    component->glyph = pare_read_u16(reader);
    for (int i = 0; i < 2; i++) {
        int range = flags & PARE_COMPONENT_WORDS ? 0x10000 : 0x100;
        int value = (int)(flags & PARE_COMPONENT_WORDS ? pare_read_u16(reader) : pare_read_u8(reader));
        component->arguments[i] = flags & PARE_COMPONENT_OFFSETS && value >= range / 2 ? value - range : value;
    }
    size_t start = reader->at;
    pare_matrix m = pare_matrix_identity();
    if (flags & ONE_SCALE) {
        m.a = m.d = read_scale(reader);
    } else if (flags & (TWO_SCALES | TWO_BY_TWO)) {
        m.a = read_scale(reader);
        m.b = flags & TWO_SCALES ? 0 : read_scale(reader);
        m.c = flags & TWO_SCALES ? 0 : read_scale(reader);
        m.d = read_scale(reader);
    }
    component->matrix = m;
    component->matrix_bytes = reader->bytes + start;
    component->matrix_size = reader->at - start;
    return !reader->failed;
}

void pare_component_write(const pare_component *component, pare_buffer *out)
{
    unsigned flags = component->flags;
    if (component->arguments[0] > UINT8_MAX || component->arguments[1] > UINT8_MAX)
        flags |= PARE_COMPONENT_WORDS;
    pare_write_u16(out, flags);
    pare_write_u16(out, component->glyph);
    for (int i = 0; i < 2; i++)
        if (flags & PARE_COMPONENT_WORDS)
            pare_write_u16(out, component->arguments[i]);
        else
            pare_buffer_append_byte(out, (unsigned char)component->arguments[i]);
    if (component->matrix_size)
        pare_buffer_append(out, component->matrix_bytes, component->matrix_size);
}
