/* Coordinates become integers on one decimal grid per shape, so offsets and mirrored handles are exact.
 *
 * H, V, S and T never lose to their long forms, which leaves one choice a command: absolute or relative. It affects
 * only the letter and separator of the next command, so two drafts, one ending in each form, hold the cheapest text.
 * Whenever both continue from the same draft, that one is final.
 *
 * Renderers add relative numbers in single precision. Each draft follows such a pen, and a relative command that would
 * take it too far off is not on offer. */
#include <string.h>

#include "base/decimal.h"
#include "format.h"
#include "svg/path_data.h"

#define NUMBER_STYLE (PARE_DECIMAL_NO_LEADING_ZERO | PARE_DECIMAL_EXPONENT_IF_SHORTER)

enum { ABSOLUTE, RELATIVE, FORMS };
/* Offsets and lower-case letters repeat through a file, and positions seldom do. So when compressed, an absolute
 * command costs about this many characters more than its length. Measured with brotli on flags, logos and clip art. */
static const double MOVE_PENALTY = 2.5, AXIS_LINE_PENALTY = 3.5, OTHER_PENALTY = 4.5;

enum { MOST_TEXT = 8 * (PARE_DECIMAL_MAX_LENGTH + 1) };

typedef struct {
    int64_t x, y;
} grid_point;

typedef struct {
    int places;
    double power;
} grid;

/* One command's arguments. */
typedef struct {
    char text[MOST_TEXT];
    size_t size;
    bool has_point; /* the last number has one, so that another point starts a new number */
    bool separated; /* the next number needs no separator */
} arguments;

typedef struct {
    float x, y;
} float_point;

typedef struct {
    pare_buffer *text; /* not yet final */
    float_point pen, start;
    double drift;   /* the most so far */
    double penalty; /* of its absolute commands */
    char implied;   /* the command that bare numbers would continue with, or 0 */
    bool has_point;
} draft;

typedef struct {
    pare_buffer *out, buffers[FORMS];
    draft drafts[FORMS];
    arguments next[FORMS];
    grid grid;
    grid_point pen, last_handle;
    pare_svg_spelling spelling;
    pare_verb last_verb;
    bool must_be_absolute; /* the next command */
} writer;

static bool choose_grid(double magnitude, grid *chosen)
{
    chosen->places = pare_decimal_places(magnitude);
    if (chosen->places < 0)
        return false;
    chosen->power = pare_power_of_ten(chosen->places);
    return magnitude == 0 || magnitude * chosen->power * PARE_WRITE_ACCURACY >= 1;
}

static bool include(double *magnitude, pare_point p)
{
    *magnitude = pare_max(*magnitude, pare_max(fabs(p.x), fabs(p.y)));
    return pare_is_finite(p);
}

static bool choose_path_grid(const pare_path *path, grid *chosen)
{
    double magnitude = 0;
    bool finite = true;
    for (size_t c = 0; c < path->contours.count; c++)
        finite &= include(&magnitude, path->contours.items[c].start);
    for (size_t i = 0; i < path->segments.count; i++) {
        const pare_segment *segment = &path->segments.items[i];
        finite &= include(&magnitude, segment->curve.p3);
        if (segment->kind == PARE_QUADRATIC)
            finite &= include(&magnitude, segment->handle);
        else if (segment->kind == PARE_CUBIC)
            finite &= include(&magnitude, segment->curve.p1) && include(&magnitude, segment->curve.p2);
    }
    return finite && choose_grid(magnitude, chosen);
}

static grid_point on_grid(grid g, pare_point p)
{
    return (grid_point){ pare_decimal_scaled(p.x, g.power), pare_decimal_scaled(p.y, g.power) };
}

static bool same(grid_point a, grid_point b)
{
    return a.x == b.x && a.y == b.y;
}

static bool needs_separator(bool after_point, char first)
{
    return first != '-' && !(first == '.' && after_point);
}

static void add_number(arguments *to, int64_t scaled, int places)
{
    char number[PARE_DECIMAL_MAX_LENGTH] = { 0 };
    size_t length = pare_decimal_write(number, scaled, places, NUMBER_STYLE), size = to->size;
    if (!to->separated && needs_separator(to->has_point, number[0]))
        to->text[size++] = ' ';
    bool has_point = false;
    for (size_t i = 0; i < length; i++) {
        to->text[size++] = number[i];
        has_point |= number[i] == '.';
    }
    to->size = size;
    to->has_point = has_point;
    to->separated = false;
}

static void add_coordinate(writer *w, int64_t value, int64_t pen)
{
    add_number(&w->next[ABSOLUTE], value, w->grid.places);
    add_number(&w->next[RELATIVE], value - pen, w->grid.places);
}

static void add_point(writer *w, grid_point p)
{
    add_coordinate(w, p.x, w->pen.x);
    add_coordinate(w, p.y, w->pen.y);
}

/* Radii and angles are not summed, so each takes its own grid. */
static bool add_arc(writer *w, pare_arc arc)
{
    double values[] = { arc.radius_x, arc.radius_y, arc.radius_x == arc.radius_y ? 0 : arc.rotation_degrees };
    arguments *to = &w->next[ABSOLUTE];
    for (size_t i = 0; i < PARE_COUNT(values); i++) {
        grid own;
        bool is_angle = i == 2;
        if (!isfinite(values[i]) || !choose_grid(pare_max(fabs(values[i]), is_angle), &own))
            return false;
        add_number(to, pare_decimal_scaled(values[i], own.power), own.places);
    }
    to->text[to->size++] = ' ';
    to->text[to->size++] = arc.large ? '1' : '0';
    if (!w->spelling.packs_arcs)
        to->text[to->size++] = ' ';
    to->text[to->size++] = arc.sweep ? '1' : '0';
    to->has_point = false;
    to->separated = w->spelling.packs_arcs;
    w->next[RELATIVE] = *to;
    return true;
}

static void clear_arguments(writer *w)
{
    for (int form = 0; form < FORMS; form++) {
        w->next[form].size = 0;
        w->next[form].has_point = false;
        w->next[form].separated = true;
    }
}

/* What must stand between a draft and the next arguments: their letter, a space, or nothing (0). */
static char joint(const draft *before, char letter, const arguments *next)
{
    if (before->implied != letter)
        return letter;
    return needs_separator(before->has_point, next->text[0]) ? ' ' : '\0';
}

static char implied_after(char letter)
{
    switch (letter) {
    case 'M':
        return 'L';
    case 'm':
        return 'l';
    case 'z':
        return 0;
    default:
        return letter;
    }
}

static void settle(writer *w, const draft *final)
{
    pare_buffer_append(w->out, final->text->bytes, final->text->size);
    w->buffers[ABSOLUTE].size = w->buffers[RELATIVE].size = 0;
}

static float moved_coordinate(const writer *w, float pen, int64_t from, int64_t to, bool is_written, int form)
{
    return !is_written        ? pen
           : form == ABSOLUTE ? (float)((double)to / w->grid.power)
                              : pen + (float)((double)(to - from) / w->grid.power);
}

/* The draft with its pen moved by a command. Its drift is measured from where an absolute command would put the pen. */
static draft moved(const writer *w, draft before, char letter, int form, grid_point to)
{
    float_point pen = { moved_coordinate(w, before.pen.x, w->pen.x, to.x, letter != 'V' && letter != 'v', form),
                        moved_coordinate(w, before.pen.y, w->pen.y, to.y, letter != 'H' && letter != 'h', form) };
    before.pen = letter == 'z' ? before.start : pen;
    before.start = letter == 'M' || letter == 'm' ? pen : before.start;
    pare_point off = { before.pen.x - moved_coordinate(w, 0, 0, to.x, true, ABSOLUTE),
                       before.pen.y - moved_coordinate(w, 0, 0, to.y, true, ABSOLUTE) };
    before.drift = form == RELATIVE ? pare_max(before.drift, pare_length(off)) : before.drift;
    return before;
}

/* There is none where both forms have the same numbers, as in the first move. */
static double penalty_for(const writer *w, char letter)
{
    const arguments *absolute = &w->next[ABSOLUTE], *relative = &w->next[RELATIVE];
    if (w->spelling.is_shortest || letter >= 'a' ||
        (absolute->size == relative->size && !memcmp(absolute->text, relative->text, absolute->size)))
        return 0;
    return letter == 'M' ? MOVE_PENALTY : letter == 'H' || letter == 'V' ? AXIS_LINE_PENALTY : OTHER_PENALTY;
}

static double cost_of(const draft *d)
{
    return (double)d->text->size + d->penalty;
}

/* Adds the pending arguments to the drafts as one command, which takes the pen to `to`. */
static void emit(writer *w, char absolute, char relative, grid_point to)
{
    char letters[FORMS] = { absolute, relative };
    const draft before[FORMS] = { w->drafts[ABSOLUTE], w->drafts[RELATIVE] };
    int from[FORMS];
    for (int form = 0; form < FORMS; form++) {
        double costs[FORMS];
        draft after[FORMS];
        for (int k = 0; k < FORMS; k++) {
            after[k] = moved(w, before[k], letters[form], form, to);
            costs[k] = after[k].drift > w->spelling.allowance || (form == RELATIVE && w->must_be_absolute)
                           ? INFINITY
                           : cost_of(&before[k]) + (joint(&before[k], letters[form], &w->next[form]) != 0);
        }
        from[form] = costs[RELATIVE] < costs[ABSOLUTE] ? RELATIVE : ABSOLUTE;
        w->drafts[form] = after[from[form]];
        w->drafts[form].penalty += penalty_for(w, letters[form]);
        if (costs[from[form]] == INFINITY) { /* both drafts are absolute here */
            from[form] = from[ABSOLUTE];
            letters[form] = absolute;
            w->next[form] = w->next[ABSOLUTE];
            w->drafts[form] = w->drafts[ABSOLUTE];
        }
    }
    bool agree = from[ABSOLUTE] == from[RELATIVE];
    if (agree)
        settle(w, &before[from[ABSOLUTE]]);
    for (int form = 0; form < FORMS; form++) {
        const arguments *next = &w->next[form];
        draft *own = &w->drafts[form];
        own->text = agree ? &w->buffers[form] : before[from[form]].text;
        char between = joint(&before[from[form]], letters[form], next);
        if (between)
            pare_buffer_append_byte(own->text, (unsigned char)between);
        pare_buffer_append(own->text, next->text, next->size);
        own->implied = implied_after(letters[form]);
        own->has_point = next->has_point;
    }
    clear_arguments(w);
    w->must_be_absolute = false;
}

static void write_line(writer *w, grid_point to)
{
    if (to.y == w->pen.y) {
        add_coordinate(w, to.x, w->pen.x);
        emit(w, 'H', 'h', to);
    } else if (to.x == w->pen.x) {
        add_coordinate(w, to.y, w->pen.y);
        emit(w, 'V', 'v', to);
    } else {
        add_point(w, to);
        emit(w, 'L', 'l', to);
    }
}

static void write_curve(writer *w, const pare_segment *segment, grid_point to)
{
    bool cubic = segment->kind == PARE_CUBIC;
    grid_point first = on_grid(w->grid, cubic ? segment->curve.p1 : segment->handle), implied = w->pen;
    if (w->last_verb == segment->kind)
        implied = (grid_point){ 2 * w->pen.x - w->last_handle.x, 2 * w->pen.y - w->last_handle.y };
    bool smooth = same(first, implied);
    if (!smooth)
        add_point(w, first);
    w->last_handle = cubic ? on_grid(w->grid, segment->curve.p2) : first;
    if (cubic)
        add_point(w, w->last_handle);
    add_point(w, to);
    const char *letters = cubic ? (smooth ? "Ss" : "Cc") : (smooth ? "Tt" : "Qq");
    emit(w, letters[ABSOLUTE], letters[RELATIVE], to);
}

static bool write_segment(writer *w, const pare_segment *segment, bool closes)
{
    grid_point to = on_grid(w->grid, segment->curve.p3);
    if (segment->kind == PARE_ARC) {
        if (same(to, w->pen) || !add_arc(w, segment->arc))
            return false;
        add_point(w, to);
        emit(w, 'A', 'a', to);
    } else if (segment->kind != PARE_LINE) {
        write_curve(w, segment, to);
    } else if (!closes || same(to, w->pen)) {
        write_line(w, to);
    }
    w->pen = to;
    w->last_verb = segment->kind;
    return true;
}

/* Whether such a contour has no length can hang on its last bit, in a reader's own arithmetic. So it keeps its numbers.
 */
static bool is_point(const pare_path *path, const pare_contour *contour)
{
    size_t points = 0;
    while (points < contour->count && pare_segment_is_point(&path->segments.items[contour->first + points]))
        points++;
    return points && points == contour->count;
}

static bool write_contour(writer *w, const pare_path *path, const pare_contour *contour)
{
    grid_point start = on_grid(w->grid, contour->start);
    if (w->last_verb != PARE_CLOSE || !same(start, w->pen) || !contour->count) {
        add_point(w, start);
        w->must_be_absolute = contour != path->contours.items && is_point(path, contour);
        emit(w, 'M', 'm', start);
    }
    w->pen = start;
    w->last_verb = PARE_MOVE;
    for (size_t i = 0; i < contour->count; i++)
        if (!write_segment(w, &path->segments.items[contour->first + i], contour->closed && i + 1 == contour->count))
            return false;
    if (contour->closed) {
        emit(w, 'z', 'z', start);
        w->pen = start;
        w->last_verb = PARE_CLOSE;
    }
    return true;
}

bool pare_svg_write_path(const pare_path *path, pare_svg_spelling spelling, pare_buffer *out, double *drift)
{
    writer w = { .out = out, .spelling = spelling };
    for (int form = 0; form < FORMS; form++)
        w.drafts[form].text = &w.buffers[form];
    clear_arguments(&w);
    bool written = choose_path_grid(path, &w.grid);
    for (size_t c = 0; written && c < path->contours.count; c++)
        written = write_contour(&w, path, &path->contours.items[c]);
    const draft *final = &w.drafts[cost_of(&w.drafts[RELATIVE]) < cost_of(&w.drafts[ABSOLUTE]) ? RELATIVE : ABSOLUTE];
    settle(&w, final);
    *drift = final->drift;
    for (int form = 0; form < FORMS; form++) {
        out->failed |= w.buffers[form].failed;
        pare_buffer_free(&w.buffers[form]);
    }
    return written;
}

/* SVG 1.1 lets only a minus sign inside a pair stand in for a separator. */
static void write_vertex(grid g, grid_point vertex, bool first, pare_buffer *out)
{
    char text[2 * (PARE_DECIMAL_MAX_LENGTH + 1)];
    size_t size = 0;
    if (!first)
        text[size++] = ' ';
    size += pare_decimal_write(text + size, vertex.x, g.places, NUMBER_STYLE);
    if (vertex.y >= 0)
        text[size++] = ' ';
    size += pare_decimal_write(text + size, vertex.y, g.places, NUMBER_STYLE);
    pare_buffer_append(out, text, size);
}

bool pare_svg_write_points(const pare_path *path, bool closed, pare_buffer *out)
{
    grid g;
    if (path->contours.count != 1 || path->contours.items[0].closed != closed || !choose_path_grid(path, &g))
        return false;
    grid_point pen = on_grid(g, path->contours.items[0].start);
    write_vertex(g, pen, true, out);
    for (size_t i = 0; i < path->segments.count; i++) {
        if (path->segments.items[i].kind != PARE_LINE)
            return false;
        grid_point to = on_grid(g, path->segments.items[i].curve.p3);
        if (!closed || i + 1 < path->segments.count || same(to, pen))
            write_vertex(g, to, false, out);
        pen = to;
    }
    return true;
}
