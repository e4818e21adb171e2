/* Deals a shape's result out among its stretches, and writes each with the names that hold there. */
#include <string.h>

#include "postscript/decode.h"
#include "postscript/splice.h"
#include "print/path_text.h"

enum { MOST_STARTS_TRIED = 8 };

typedef struct {
    ps_splice *splice;
    const ps_trace *trace;
    ps_growth growth;
    size_t name_excess;              /* what the names written for the shape at hand take beyond one letter each */
    PARE_ARRAY(pare_segment) turned; /* a contour of the result, from the start that the text needs */
    pare_buffer scratch;
} writer;

static bool same_segment(const pare_segment *a, const pare_segment *b)
{
    const pare_cubic *p = &a->curve, *q = &b->curve;
    return a->kind == b->kind && pare_same(p->p0, q->p0) && pare_same(p->p3, q->p3) &&
           (a->kind == PARE_LINE || (pare_same(p->p1, q->p1) && pare_same(p->p2, q->p2)));
}

/* The relative form of a verb is used where it is asked for, or is the only one. PS_NO_VERB if there is no name. */
static ps_verb verb_for(const ps_stretch *stretch, ps_verb verb, bool relative)
{
    ps_verb by = verb + PS_MOVE_BY;
    bool has_absolute = stretch->spelling.names[verb][0] && (!stretch->floats || verb == PS_MOVE);
    bool has_relative = stretch->spelling.names[by][0] && verb != PS_MOVE;
    return has_relative && (relative || !has_absolute) ? by : has_absolute ? verb : PS_NO_VERB;
}

/* Appends one statement on a line of its own. `first` is where the stretch's new text starts. */
static bool write_statement(writer *w, const ps_stretch *stretch, ps_verb verb, pare_cubic curve, size_t first)
{
    if (verb == PS_NO_VERB)
        return false;
    unsigned mirrors = stretch->spelling.mirrors[verb];
    pare_matrix mirror = { mirrors & PS_NEGATES_X ? -1 : 1, 0, 0, mirrors & PS_NEGATES_Y ? -1 : 1, 0, 0 };
    const char *name = stretch->spelling.names[verb];
    pare_print_operators names = { .move = "" };
    const char **slots[] = {
        &names.move, &names.line, &names.curve, NULL, &names.relative_line, &names.relative_curve
    };
    *slots[verb] = name;
    pare_segment segment = { .kind = verb % PS_MOVE_BY == PS_CURVE ? PARE_CUBIC : PARE_LINE,
                             .curve = { pare_matrix_apply(mirror, curve.p0), pare_matrix_apply(mirror, curve.p1),
                                        pare_matrix_apply(mirror, curve.p2), pare_matrix_apply(mirror, curve.p3) } };
    pare_contour contour = { .count = verb != PS_MOVE, .start = segment.curve.p0 };
    pare_path path = { .segments = { &segment, contour.count, 1 }, .contours = { &contour, 1, 1 } };
    w->scratch.size = 0;
    if (!pare_print_write_path(&path, NULL, &names, &w->scratch) || w->scratch.failed)
        return false;
    size_t start = verb == PS_MOVE ? 0 : pare_ps_find(w->scratch.bytes, w->scratch.size, "\n", 1) + 1;
    pare_buffer *texts = &w->splice->texts;
    pare_buffer_append_text(texts, texts->size > first ? w->splice->line_end : "");
    pare_buffer_append(texts, w->scratch.bytes + start, w->scratch.size - start);
    w->name_excess += strlen(name) - 1;
    return true;
}

/* Offsets may sum to a hair beside the start on a device, so a curve that closes a contour is absolute. */
static bool write_stretch(writer *w, const ps_stretch *stretch, pare_segment *segments, size_t count)
{
    size_t first = w->splice->texts.size;
    const pare_segment *last = &segments[count - 1];
    bool closing_draws_last = stretch->closes && last->kind == PARE_LINE && !pare_same(last->curve.p0, last->curve.p3);
    bool ends_absolutely = stretch->closes && !closing_draws_last && stretch->has_relative && stretch->move_end;
    if (stretch->move_end && !write_statement(w, stretch, verb_for(stretch, PS_MOVE, false), segments->curve, first))
        return false;
    for (size_t i = 0; i < count - closing_draws_last; i++) {
        ps_verb verb = verb_for(stretch, segments[i].kind == PARE_LINE ? PS_LINE : PS_CURVE,
                                stretch->has_relative && !(ends_absolutely && i + 1 == count));
        if (segments[i].kind == PARE_ARC || !write_statement(w, stretch, verb, segments[i].curve, first))
            return false;
    }
    if (stretch->tail.end) {
        pare_buffer_append_text(&w->splice->texts, w->splice->line_end);
        pare_buffer_append(&w->splice->texts, pare_ps_text_at(w->trace, w->splice->file, stretch->tail.start),
                           stretch->tail.end - stretch->tail.start);
    }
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
    for (size_t start = 0;
         start < (old->closed && !shape->constraints.stroke.is_dashed ? result->count : 1) && tried < MOST_STARTS_TRIED;
         start++) {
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
    pare_box allowed = pare_box_grown(w->trace->bounds.items[first->bound - 1].box, -margin);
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

static bool has_lost_contours(const pare_shape *shape)
{
    return shape->result.path.contours.count != shape->path.contours.count;
}

/* Stretches are matched to the result contour by contour. Where that cannot be done, all the path's text is new. */
static bool is_replaced_whole(const pare_shape *shape)
{
    return shape->result.is_rearranged || (has_lost_contours(shape) && shape->paint.is_replaceable);
}

/* False if the original stays. */
static bool write_shape(writer *w, pare_shape *shape, const ps_stretch *first, const ps_stretch *end)
{
    const ps_encoded_part *part = pare_ps_part_at(w->trace, first->text.start);
    if (part && w->growth.keeps_parts)
        return false;
    w->name_excess = 0;
    if (has_lost_contours(shape)) {
        pare_print_skip(shape, "tidying would remove a contour, and the program needs this path's text as it is");
        return false;
    }
    if (leaves_bound(w, shape, first, end)) {
        pare_print_skip(shape, PARE_CANNOT_STORE "the result would leave the box that setbbox gives it");
        return false;
    }
    ps_splice *splice = w->splice;
    size_t edits = splice->edits.count, texts = splice->texts.size, old_size = 0;
    bool written = true;
    for (const ps_stretch *next = first; first < end && written; first = next) {
        while (next < end && next->contour == first->contour)
            next++;
        written = write_contour(w, shape, first, next);
    }
    if (!written)
        pare_print_skip(shape, PARE_CANNOT_STORE
                        "the result cannot be written with the names and points that the program needs there");
    for (size_t i = edits; i < splice->edits.count; i++)
        old_size += splice->edits.items[i].old.end - splice->edits.items[i].old.start;
    bool is_compressed = part && part->coding_count > 1;
    size_t room = old_size + (is_compressed ? (size_t)(w->growth.free_share * (double)w->name_excess) : 0);
    if (written && old_size && (w->growth.any || shape->result.shares_border || splice->texts.size - texts <= room))
        return true;
    splice->edits.count = edits;
    splice->texts.size = texts;
    return false;
}

void pare_ps_edit_shapes(ps_splice *splice, pare_document *document, const ps_stretches *stretches,
                         const ps_trace *trace, ps_growth growth)
{
    writer w = { .splice = splice, .trace = trace, .growth = growth };
    for (size_t first = 0, end = 0; first < stretches->count; first = end) {
        pare_shape *shape = &document->shapes.items[stretches->items[first].shape];
        while (end < stretches->count && stretches->items[end].shape == stretches->items[first].shape)
            end++;
        shape->changed = shape->changed && (is_replaced_whole(shape) ||
                                            write_shape(&w, shape, stretches->items + first, stretches->items + end));
    }
    for (size_t i = 0; i < trace->sites.count; i++) {
        const ps_claimed_site *claimed = &trace->sites.items[i];
        pare_shape *shape = &document->shapes.items[claimed->shape];
        if (shape->changed && is_replaced_whole(shape))
            shape->changed = pare_ps_replace_site(splice, trace, &claimed->site, shape);
    }
    splice->texts.failed |= w.scratch.failed;
    pare_buffer_free(&w.scratch);
    free(w.turned.items);
}
