/* Deals a shape's result out among its stretches, and writes each with the names that hold there. */
#include <string.h>

#include "postscript/splice.h"
#include "print/path_text.h"

enum { MOST_STARTS_TRIED = 8 };

typedef struct {
    ps_splice *splice;
    const ps_bound *bounds;
    PARE_ARRAY(pare_segment) turned; /* a contour of the result, from the start that the text needs */
    pare_buffer scratch;
} writer;

static bool same_segment(const pare_segment *a, const pare_segment *b)
{
    const pare_cubic *p = &a->curve, *q = &b->curve;
    return a->kind == b->kind && pare_same(p->p0, q->p0) && pare_same(p->p3, q->p3) &&
           (a->kind == PARE_LINE || (pare_same(p->p1, q->p1) && pare_same(p->p2, q->p2)));
}

static const char *name_for(const ps_stretch *stretch, ps_verb verb)
{
    return stretch->spelling.names[verb][0] ? stretch->spelling.names[verb] : NULL;
}

static pare_print_operators operators_for(const ps_stretch *stretch, bool relative)
{
    pare_print_operators names = { .move = name_for(stretch, PS_MOVE),
                                   .relative_line = name_for(stretch, PS_LINE_BY),
                                   .relative_curve = name_for(stretch, PS_CURVE_BY) };
    if (!stretch->floats && !(relative && names.relative_line))
        names.line = name_for(stretch, PS_LINE);
    if (!stretch->floats && !(relative && names.relative_curve))
        names.curve = name_for(stretch, PS_CURVE);
    return names;
}

/* `first` is where the stretch's new text starts. */
static bool write_run(writer *w, pare_print_operators names, pare_segment *segments, size_t count, bool with_move,
                      size_t first)
{
    pare_contour contour = { .count = count, .start = segments->curve.p0 };
    pare_path run = { .segments = { segments, count, count }, .contours = { &contour, 1, 1 } };
    pare_buffer *texts = &w->splice->texts;
    names.move = with_move ? names.move : "";
    w->scratch.size = 0;
    if (!pare_print_write_path(&run, NULL, &names, &w->scratch))
        return false;
    for (size_t at = 0, line = 0; at < w->scratch.size; line++) {
        const unsigned char *start = w->scratch.bytes + at, *end = memchr(start, '\n', w->scratch.size - at);
        size_t length = end ? (size_t)(end - start) : w->scratch.size - at;
        if (line || with_move) {
            pare_buffer_append_text(texts, texts->size > first ? w->splice->line_end : "");
            pare_buffer_append(texts, start, length);
        }
        at += length + 1;
    }
    return true;
}

/* Offsets may sum to a hair beside the start on a device, so a curve that closes a contour is absolute. */
static bool write_stretch(writer *w, const ps_stretch *stretch, pare_segment *segments, size_t count)
{
    size_t first = w->splice->texts.size;
    const pare_segment *last = &segments[count - 1];
    bool closing_draws_last = stretch->closes && last->kind == PARE_LINE && !pare_same(last->curve.p0, last->curve.p3);
    bool ends_absolutely = stretch->closes && !closing_draws_last && stretch->has_relative && stretch->move_end;
    size_t body = count - (closing_draws_last || ends_absolutely);
    if (!write_run(w, operators_for(stretch, stretch->has_relative), segments, body, stretch->move_end, first) ||
        (ends_absolutely && !write_run(w, operators_for(stretch, false), segments + body, 1, false, first)))
        return false;
    pare_ps_add_edit(w->splice, stretch->text, first);
    return true;
}

/* How many of the result's segments stand for a stretch that ends before `old[end]`; 0 if none can. */
static size_t share_of(const pare_segment *old, size_t end, bool next_is_locked, const pare_segment *result,
                       size_t left)
{
    for (size_t count = 1; count < left; count++)
        if (next_is_locked ? same_segment(&result[count], &old[end])
                           : pare_same(result[count].curve.p0, old[end].curve.p0))
            return count;
    return 0;
}

/* Whatever lies between the stretches must have come out as it was. */
static bool deal_out(writer *w, const pare_segment *old, size_t old_count, const ps_stretch *stretch,
                     const ps_stretch *end)
{
    pare_segment *result = w->turned.items;
    size_t left = w->turned.count, at = 0;
    while (at < old_count && left) {
        size_t count = 1;
        if (stretch == end || stretch->first > at) {
            if (!same_segment(result, &old[at++]))
                return false;
        } else {
            size_t after = at + stretch->count;
            count = after == old_count
                        ? left
                        : share_of(old, after, stretch + 1 == end || stretch[1].first > after, result, left);
            bool same = count == stretch->count;
            for (size_t i = 0; same && i < count; i++)
                same = same_segment(&result[i], &old[at + i]);
            if (!count || (!same && !write_stretch(w, stretch, result, count)))
                return false;
            at = after;
            stretch++;
        }
        result += count;
        left -= count;
    }
    return at == old_count && !left;
}

static bool write_contour(writer *w, const pare_shape *shape, const ps_stretch *first, const ps_stretch *end)
{
    const pare_contour *old = &shape->path.contours.items[first->contour],
                       *result = &shape->result.path.contours.items[first->contour];
    const pare_segment *old_segments = shape->path.segments.items + old->first,
                       *segments = shape->result.path.segments.items + result->first;
    bool starts_freely = first->first == 0 && first->move_end && !(old_segments->flags & PARE_START_PINNED) &&
                         (first->closes || !old->closed);
    w->scratch.failed |= !pare_array_reserve(&w->turned, result->count);
    if (!result->count || w->scratch.failed)
        return false;
    w->turned.count = result->count;
    size_t edits = w->splice->edits.count, texts = w->splice->texts.size, tried = 0;
    for (size_t start = 0; start < (old->closed ? result->count : 1) && tried < MOST_STARTS_TRIED; start++) {
        if (!starts_freely && !pare_same(segments[start].curve.p0, old->start))
            continue;
        memcpy(w->turned.items, segments + start, (result->count - start) * sizeof *segments);
        memcpy(w->turned.items + result->count - start, segments, start * sizeof *segments);
        if (deal_out(w, old_segments, old->count, first, end))
            return true;
        w->splice->edits.count = edits;
        w->splice->texts.size = texts;
        tried++;
    }
    return false;
}

/* A device refuses a node or a handle outside the box of `setbbox`. Offsets need room for its rounding. */
static bool leaves_bound(const writer *w, const pare_shape *shape, const ps_stretch *first, const ps_stretch *end)
{
    if (!first->bound)
        return false;
    double margin = 0;
    for (const ps_stretch *stretch = first; stretch < end; stretch++)
        margin = stretch->has_relative ? PARE_PRINT_TOLERANCE / shape->constraints.magnification : margin;
    pare_box allowed = pare_box_grown(w->bounds[first->bound - 1].box, -margin);
    for (size_t i = 0; i < shape->result.path.segments.count; i++) {
        const pare_segment *segment = &shape->result.path.segments.items[i];
        pare_box reach = segment->kind == PARE_LINE
                             ? pare_box_with((pare_box){ segment->curve.p0, segment->curve.p0 }, segment->curve.p3)
                             : pare_cubic_control_box(&segment->curve);
        if (!pare_box_holds(allowed, reach))
            return true;
    }
    return false;
}

/* False if the original stays. */
static bool write_shape(writer *w, pare_shape *shape, const ps_stretch *first, const ps_stretch *end, bool no_larger)
{
    if (leaves_bound(w, shape, first, end)) {
        pare_print_skip(shape, "the result would leave the box that setbbox gives it");
        return false;
    }
    ps_splice *splice = w->splice;
    size_t edits = splice->edits.count, texts = splice->texts.size, old_size = 0;
    bool written = shape->result.path.contours.count == shape->path.contours.count;
    for (const ps_stretch *next = first; first < end && written; first = next) {
        while (next < end && next->contour == first->contour)
            next++;
        written = write_contour(w, shape, first, next);
    }
    if (!written)
        pare_print_skip(shape, "the result cannot be written with the names and points that the program needs there");
    for (size_t i = edits; i < splice->edits.count; i++)
        old_size += splice->edits.items[i].old.end - splice->edits.items[i].old.start;
    if (written && old_size && (!no_larger || shape->result.shares_border || splice->texts.size - texts <= old_size))
        return true;
    splice->edits.count = edits;
    splice->texts.size = texts;
    return false;
}

void pare_ps_edit_shapes(ps_splice *splice, pare_document *document, const ps_stretches *stretches,
                         const ps_bound *bounds, bool no_shape_larger)
{
    writer w = { .splice = splice, .bounds = bounds };
    for (size_t first = 0, end = 0; first < stretches->count; first = end) {
        pare_shape *shape = &document->shapes.items[stretches->items[first].shape];
        while (end < stretches->count && stretches->items[end].shape == stretches->items[first].shape)
            end++;
        shape->changed =
            shape->changed && write_shape(&w, shape, stretches->items + first, stretches->items + end, no_shape_larger);
    }
    splice->texts.failed |= w.scratch.failed;
    pare_buffer_free(&w.scratch);
    free(w.turned.items);
}
