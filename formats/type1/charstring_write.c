/* Writes a glyph's outline in the shortest operators, with its hints back in their places. */
#include "format.h"
#include "type1/charstring.h"

/* A larger number is only allowed as an operand of div. */
static const double MAX_PLAIN_NUMBER = 32000;
static const double FRACTION_ACCURACY = 1e-9;

static void write_integer(pare_buffer *out, long value)
{
    long excess = labs(value) - 108;
    if (excess < 0) {
        pare_buffer_append_byte(out, (unsigned char)(value + 139));
    } else if (excess < 1024) {
        pare_buffer_append_byte(out, (unsigned char)((value > 0 ? 247 : 251) + excess / 256));
        pare_buffer_append_byte(out, (unsigned char)excess);
    } else {
        pare_buffer_append_byte(out, 255);
        for (int shift = 24; shift >= 0; shift -= 8)
            pare_buffer_append_byte(out, (unsigned char)((uint32_t)value >> shift));
    }
}

static void write_operator(pare_buffer *out, pare_type1_operator op)
{
    if (op >= T1_DOTSECTION)
        pare_buffer_append_byte(out, T1_ESCAPE);
    pare_buffer_append_byte(out, (unsigned char)(op >= T1_DOTSECTION ? op - T1_DOTSECTION : op));
}

/* Fractions come from the font's own use of div, so their continued fractions end soon. */
static bool write_number(pare_buffer *out, double value)
{
    if (!(fabs(value) <= MAX_PLAIN_NUMBER))
        return false;
    double denominator = 1, previous = 0, rest = value - floor(value);
    while (fabs(round(value * denominator) / denominator - value) > FRACTION_ACCURACY) {
        if (rest <= 0)
            return false;
        double term = floor(1 / rest), next = term * denominator + previous;
        rest = 1 / rest - term;
        previous = denominator;
        denominator = next;
        if (denominator > MAX_PLAIN_NUMBER)
            return false;
    }
    write_integer(out, lround(value * denominator));
    if (denominator > 1) {
        write_integer(out, lround(denominator));
        write_operator(out, T1_DIV);
    }
    return true;
}

bool pare_type1_write_command(pare_buffer *out, pare_type1_operator op, const double *operands, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (!write_number(out, operands[i]))
            return false;
    write_operator(out, op);
    return true;
}

static bool is_flex(const pare_type1_mark *mark)
{
    return mark->code.start == mark->code.end;
}

/* Whether a segment of its contour comes after the mark, and the move before it. */
static bool stands_at_node(const pare_type1_mark *mark, const pare_path *path)
{
    if (!mark->after_move || mark->contour >= path->contours.count)
        return false;
    const pare_contour *contour = &path->contours.items[mark->contour];
    return mark->segment < contour->first + contour->count;
}

void pare_type1_pin_marks(const pare_type1_glyph *glyph, pare_path *path)
{
    pare_segment *segments = path->segments.items;
    for (size_t i = 0; i < glyph->marks.count; i++) {
        const pare_type1_mark *mark = &glyph->marks.items[i];
        if (!stands_at_node(mark, path))
            continue;
        size_t first = path->contours.items[mark->contour].first;
        pare_hints_pin_node(segments + first, mark->segment - first);
        for (size_t k = 0; k < 2 && is_flex(mark); k++)
            segments[mark->segment + k].flags |= PARE_SEGMENT_LOCKED;
    }
}

typedef struct {
    const pare_type1_glyph *glyph;
    const pare_path *original;
    pare_buffer *out;
    pare_point at;
    size_t next_mark;
    size_t source; /* the number that the contour at hand has in `original` */
    bool failed;
} writer;

static void command(writer *w, pare_type1_operator op, const double *operands, size_t count)
{
    w->failed |= !pare_type1_write_command(w->out, op, operands, count);
}

static pare_point offset_to(writer *w, pare_point to)
{
    pare_point offset = pare_sub(to, w->at);
    w->at = to;
    return offset;
}

static void move_or_line(writer *w, pare_point to, bool draws)
{
    pare_point d = offset_to(w, to);
    if (d.y == 0)
        command(w, draws ? T1_HLINETO : T1_HMOVETO, &d.x, 1);
    else if (d.x == 0)
        command(w, draws ? T1_VLINETO : T1_VMOVETO, &d.y, 1);
    else
        command(w, draws ? T1_RLINETO : T1_RMOVETO, (double[]){ d.x, d.y }, 2);
}

static void write_curve(writer *w, const pare_cubic *curve)
{
    pare_point a = offset_to(w, curve->p1);
    pare_point b = offset_to(w, curve->p2);
    pare_point c = offset_to(w, curve->p3);
    if (a.x == 0 && c.y == 0)
        command(w, T1_VHCURVETO, (double[]){ a.y, b.x, b.y, c.x }, 4);
    else if (a.y == 0 && c.x == 0)
        command(w, T1_HVCURVETO, (double[]){ a.x, b.x, b.y, c.y }, 4);
    else
        command(w, T1_RRCURVETO, (double[]){ a.x, a.y, b.x, b.y, c.x, c.y }, 6);
}

static void call_flex(writer *w, const pare_type1_mark *mark, int which, size_t operands)
{
    if (mark->flex_is_direct)
        command(w, T1_CALLOTHERSUBR, (double[]){ (double)operands, which }, 2);
    else
        command(w, T1_CALLSUBR, (double[]){ which }, 1);
}

static void write_flex(writer *w, const pare_type1_mark *mark, const pare_segment pair[2])
{
    const pare_cubic *a = &pair[0].curve, *b = &pair[1].curve;
    const pare_point points[] = { mark->flex_reference, a->p1, a->p2, a->p3, b->p1, b->p2, b->p3 };
    call_flex(w, mark, T1_FLEX_START, 0);
    for (size_t i = 0; i < PARE_COUNT(points); i++) {
        move_or_line(w, points[i], false);
        call_flex(w, mark, T1_FLEX_POINT, 0);
    }
    const double operands[] = { mark->flex_depth, b->p3.x, b->p3.y };
    for (size_t i = 0; i < PARE_COUNT(operands); i++)
        w->failed |= !write_number(w->out, operands[i]);
    call_flex(w, mark, T1_FLEX_END, PARE_COUNT(operands));
    if (mark->flex_is_direct) {
        write_operator(w->out, T1_POP);
        write_operator(w->out, T1_POP);
        write_operator(w->out, T1_SETCURRENTPOINT);
    }
}

/* The next mark if it belongs to the contour at hand, or NULL. */
static const pare_type1_mark *pending_mark(const writer *w)
{
    const pare_type1_glyph *glyph = w->glyph;
    bool pending = w->next_mark < glyph->marks.count && glyph->marks.items[w->next_mark].contour == w->source;
    return pending ? &glyph->marks.items[w->next_mark] : NULL;
}

static void write_hint(writer *w, const pare_type1_mark *mark)
{
    pare_buffer_append(w->out, w->glyph->hint_code.bytes + mark->code.start, mark->code.end - mark->code.start);
    w->next_mark++;
}

/* The segment of the edited contour that the next mark stands before, or SIZE_MAX if it stands before none. */
static size_t place_of_next_mark(const writer *w, const pare_path *path, size_t index)
{
    const pare_type1_mark *mark = pending_mark(w);
    if (!mark || !stands_at_node(mark, w->original))
        return SIZE_MAX;
    const pare_contour *old = &w->original->contours.items[w->source], *edited = &path->contours.items[index];
    return pare_hints_find_node(w->original->segments.items + old->first, mark->segment - old->first,
                                path->segments.items + edited->first, edited->count);
}

/* The hints of contours that were dropped may still be in force, and those of the first are the glyph's own. */
static void pass_to_contour(writer *w, size_t source)
{
    w->source = source;
    while (w->next_mark < w->glyph->marks.count && w->glyph->marks.items[w->next_mark].contour < source) {
        const pare_type1_mark *mark = &w->glyph->marks.items[w->next_mark];
        if (is_flex(mark))
            w->next_mark++;
        else
            write_hint(w, mark);
    }
}

static void write_contour(writer *w, const pare_path *path, size_t index)
{
    const pare_contour *contour = &path->contours.items[index];
    const pare_type1_mark *mark;
    while ((mark = pending_mark(w)) && !mark->after_move)
        write_hint(w, mark);
    move_or_line(w, contour->start, false);
    for (size_t i = 0, place = place_of_next_mark(w, path, index); i < contour->count; i++) {
        const pare_segment *segment = &path->segments.items[contour->first + i];
        bool last = i + 1 == contour->count;
        for (; i == place && !is_flex(mark = pending_mark(w)); place = place_of_next_mark(w, path, index))
            write_hint(w, mark);
        if (i == place) {
            w->failed |= last || segment[0].kind != PARE_CUBIC || segment[1].kind != PARE_CUBIC;
            if (!w->failed)
                write_flex(w, mark, segment);
            i++;
            w->next_mark++;
            place = place_of_next_mark(w, path, index);
        } else if (segment->kind != PARE_LINE) {
            w->failed |= segment->kind != PARE_CUBIC;
            write_curve(w, &segment->curve);
        } else if (!last) {
            move_or_line(w, segment->curve.p3, true);
        }
    }
    while ((mark = pending_mark(w)) && !stands_at_node(mark, w->original))
        write_hint(w, mark);
    w->failed |= mark != NULL; /* its node is gone */
    command(w, T1_CLOSEPATH, NULL, 0);
}

bool pare_type1_write_glyph(const pare_type1_glyph *glyph, const pare_path *original, const pare_path *result,
                            const size_t *sources, pare_buffer *out)
{
    writer w = { .glyph = glyph, .original = original, .out = out, .at = glyph->bearing };
    if (glyph->bearing.y == 0 && glyph->advance.y == 0)
        command(&w, T1_HSBW, (double[]){ glyph->bearing.x, glyph->advance.x }, 2);
    else
        command(&w, T1_SBW, (double[]){ glyph->bearing.x, glyph->bearing.y, glyph->advance.x, glyph->advance.y }, 4);
    for (size_t i = 0; i < result->contours.count; i++) {
        pass_to_contour(&w, pare_source_contour(sources, i));
        write_contour(&w, result, i);
    }
    pass_to_contour(&w, SIZE_MAX);
    command(&w, T1_ENDCHAR, NULL, 0);
    return !w.failed;
}
