#include "print/path_text.h"

#include "base/decimal.h"

static const double LARGEST_NUMBER = 1e9; /* offsets between two such still fit a 32-bit integer */

const pare_storage pare_print_storage = {
    .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_CUBIC),
    .overhead = { [PARE_LINE] = 2, [PARE_CUBIC] = 2 },
    .text = true,
};

typedef struct {
    const pare_print_operators *operators;
    pare_buffer *out;
    int places;
} writer;

pare_status pare_print_add_rectangle(pare_path *path, pare_point corner, pare_point size)
{
    pare_point far = { pare_decimal_add(corner.x, size.x), pare_decimal_add(corner.y, size.y) };
    if (!pare_is_finite(corner) || !pare_is_finite(far))
        return PARE_BAD_ARGUMENT;
    const pare_point corners[] = { corner, { far.x, corner.y }, far, { corner.x, far.y }, corner };
    pare_segment sides[4];
    for (int i = 0; i < 4; i++) {
        sides[i] = pare_segment_line(corners[i], corners[i + 1]);
        sides[i].flags = PARE_SEGMENT_LOCKED;
    }
    return pare_path_add_contour(path, corner, sides, 4, true);
}

/* Offsets are taken between written values, so that no error piles up. */
static void add_number(const writer *w, double value, double origin)
{
    char text[PARE_DECIMAL_MAX_LENGTH];
    double power = pare_power_of_ten(w->places);
    int64_t scaled = pare_decimal_scaled(value, power) - pare_decimal_scaled(origin, power);
    pare_buffer_append(w->out, text, pare_decimal_write(text, scaled, w->places, PARE_DECIMAL_NO_LEADING_ZERO));
    pare_buffer_append_byte(w->out, ' ');
}

static bool add_operation(const writer *w, const char *absolute, const char *relative, pare_point from,
                          const pare_point *points, int count)
{
    if (!absolute && !relative)
        return false;
    for (int i = 0; i < count; i++) {
        add_number(w, points[i].x, absolute ? 0 : from.x);
        add_number(w, points[i].y, absolute ? 0 : from.y);
    }
    pare_buffer_append_text(w->out, absolute ? absolute : relative);
    pare_buffer_append_byte(w->out, '\n');
    return true;
}

static bool add_segment(const writer *w, const pare_segment *segment)
{
    const pare_print_operators *names = w->operators;
    const pare_cubic *c = &segment->curve;
    if (segment->kind == PARE_ARC)
        return false;
    if (segment->kind == PARE_LINE)
        return add_operation(w, names->line, names->relative_line, c->p0, &c->p3, 1);
    if (names->curve_without_first && pare_same(c->p0, c->p1))
        return add_operation(w, names->curve_without_first, NULL, c->p0, (pare_point[]){ c->p2, c->p3 }, 2);
    if (names->curve_without_second && pare_same(c->p2, c->p3))
        return add_operation(w, names->curve_without_second, NULL, c->p0, (pare_point[]){ c->p1, c->p3 }, 2);
    return add_operation(w, names->curve, names->relative_curve, c->p0, (pare_point[]){ c->p1, c->p2, c->p3 }, 3);
}

static bool is_rectangle(const pare_path *path, size_t index, unsigned flags)
{
    if (!path || index >= path->contours.count)
        return false;
    const pare_contour *contour = &path->contours.items[index];
    bool found = contour->closed && contour->count == 4;
    for (size_t i = 0; i < 4 && found; i++) {
        const pare_segment *side = &path->segments.items[contour->first + i];
        found = side->kind == PARE_LINE && (side->flags & flags) == flags &&
                (i % 2 ? side->curve.p0.x == side->curve.p3.x : side->curve.p0.y == side->curve.p3.y);
    }
    return found;
}

static bool add_rectangle(const writer *w, const pare_segment *sides)
{
    pare_point corner = sides[0].curve.p0, far = sides[2].curve.p0;
    add_number(w, corner.x, 0);
    add_number(w, corner.y, 0);
    return add_operation(w, NULL, w->operators->rectangle, corner, &far, 1);
}

/* `pen` is the current point, or NULL if there is none. */
static bool add_contour(const writer *w, const pare_path *path, const pare_contour *contour, const pare_point *pen)
{
    const pare_print_operators *names = w->operators;
    bool written = add_operation(w, names->move, pen ? names->relative_move : NULL, pen ? *pen : contour->start,
                                 &contour->start, 1);
    for (size_t i = 0; i < contour->count && written; i++) {
        const pare_segment *segment = &path->segments.items[contour->first + i];
        bool closing_draws_it = contour->closed && i + 1 == contour->count && segment->kind == PARE_LINE &&
                                !pare_same(segment->curve.p0, segment->curve.p3);
        written = closing_draws_it || add_segment(w, segment);
    }
    return written && (!contour->closed || add_operation(w, names->close, NULL, contour->start, NULL, 0));
}

bool pare_print_write_path(const pare_path *path, const pare_path *original, const pare_print_operators *operators,
                           pare_buffer *out)
{
    double magnitude = pare_path_magnitude(path);
    for (size_t i = 0; i < path->contours.count; i++) {
        pare_point start = path->contours.items[i].start;
        magnitude = pare_max(magnitude, pare_max(fabs(start.x), fabs(start.y)));
    }
    if (!(magnitude <= LARGEST_NUMBER))
        return false;
    const writer w = { operators, out, pare_decimal_places(magnitude) - 1 };
    size_t old_size = out->size;
    bool written = true;
    pare_point pen = { 0, 0 };
    for (size_t i = 0; i < path->contours.count && written; i++) {
        const pare_contour *contour = &path->contours.items[i];
        if (operators->rectangle && is_rectangle(original, i, PARE_SEGMENT_LOCKED) && is_rectangle(path, i, 0))
            written = add_rectangle(&w, &path->segments.items[contour->first]);
        else
            written = add_contour(&w, path, contour, i ? &pen : NULL);
        pen = contour->count ? path->segments.items[contour->first + contour->count - 1].curve.p3 : contour->start;
    }
    out->size = written && out->size > old_size ? out->size - 1 : old_size;
    return written;
}

static bool write_piece(const pare_path *whole, size_t first, pare_split_piece piece,
                        const pare_print_operators *operators, const pare_print_painters *painters, pare_buffer *out)
{
    pare_path path = { 0 };
    for (const pare_contour *c = whole->contours.items + first; c < whole->contours.items + first + piece.contours; c++)
        out->failed |= pare_path_add_contour(&path, c->start, c->count ? whole->segments.items + c->first : NULL,
                                             c->count, c->closed) != PARE_OK;
    if (piece.butt_caps) {
        pare_buffer_append_text(out, painters->begin_butt_caps);
        pare_buffer_append_byte(out, '\n');
    }
    bool written = pare_print_write_path(&path, &path, operators, out);
    pare_path_clear(&path);
    pare_buffer_append_byte(out, '\n');
    pare_buffer_append_text(out, !piece.fills    ? painters->stroke
                                 : piece.strokes ? painters->fill_and_stroke
                                                 : painters->fill);
    if (piece.butt_caps) {
        pare_buffer_append_byte(out, ' ');
        pare_buffer_append_text(out, painters->end_butt_caps);
    }
    return written;
}

bool pare_print_write_pieces(const pare_shape *shape, const pare_print_operators *operators,
                             const pare_print_painters *painters, pare_buffer *out)
{
    const pare_shape_result *result = &shape->result;
    const pare_split_piece whole = { result->path.contours.count, !shape->unfilled,
                                     shape->constraints.stroke.half_width > 0, false };
    const pare_split_piece *pieces = result->pieces.count ? result->pieces.items : &whole;
    size_t old_size = out->size;
    bool written = true;
    for (size_t first = 0; first < whole.contours && written; first += pieces++->contours) {
        pare_buffer_append_text(out, first ? "\n" : "");
        written = write_piece(&result->path, first, *pieces, operators, painters, out);
    }
    out->size = written ? out->size : old_size;
    return written;
}
