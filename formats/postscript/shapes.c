#include "postscript/shapes.h"

#include <float.h>
#include <string.h>

#include "postscript/site.h"
#include "postscript/storage.h"
#include "postscript/surface.h"
#include "print/path_text.h"

enum {
    SIDES_OF_A_BOX = 4,
    POINTS_OF_A_CURVE = 32,   /* about what a quarter circle an inch across takes at 2400 dpi */
    ROUNDINGS_IN_A_PHRASE = 4 /* an allowance for a few operations on each coordinate */
};

static const double SAME_SHAPE = 1e-11; /* of the largest coordinate */

const char pare_ps_encoded_reason[] =
    PARE_CANNOT_STORE "it is computed or encoded in a way that leaves no text to replace";
const char pare_ps_unknown_scale_reason[] = PARE_UNKNOWN_PAINT "its scale depends on the device or on text";

static const char unknown_place_reason[] = PARE_UNKNOWN_PAINT "its place depends on the width of text or on the device";

typedef struct {
    size_t offset, shape;
    bool is_uncounted;
} shape_place;

typedef struct {
    ps_trace *trace;
    pare_document *document;
    ps_stretches *stretches;
    PARE_ARRAY(uint32_t) steps; /* of the use at hand, in order */
    bool has_unknown_part;      /* of that use */
    PARE_ARRAY(shape_place) places;
    size_t *first_stretches; /* a hash table by offset, of indices plus one */
    size_t table_mask;
    ps_storages storages;
    size_t *shapes_of_uses, *shapes_of_contents; /* where each has gone, as an index plus one */
} collector;

static const ps_step *step_at(const collector *c, size_t index)
{
    return &c->trace->steps.items[c->steps.items[index] - 1];
}

static bool list_steps(collector *c, const ps_use *use)
{
    uint32_t number = use->last_step;
    size_t count = c->trace->steps.items[number - 1].length;
    if (!pare_array_reserve(&c->steps, count))
        return false;
    c->steps.count = count;
    for (size_t i = count; i--; number = c->trace->steps.items[number - 1].previous)
        c->steps.items[i] = number;
    return true;
}

static bool is_in_frame(const collector *c, const ps_step *step, uint32_t frame)
{
    return step->matrix == frame ||
           pare_matrix_same(c->trace->matrices.items[step->matrix - 1].m, c->trace->matrices.items[frame - 1].m);
}

static pare_point point_of(const collector *c, const ps_step *step, size_t index, uint32_t frame)
{
    const ps_matrix *matrices = c->trace->matrices.items;
    return step->matrix == frame ? step->points[index]
                                 : ps_carry(step->points[index], matrices[step->matrix - 1].m, matrices[frame - 1].m);
}

static pare_status add_step(const collector *c, const ps_step *step, uint32_t frame, pare_path *path)
{
    pare_point end = point_of(c, step, 2, frame);
    if (step->verb == PS_CURVE)
        return pare_path_cubic_to(path, point_of(c, step, 0, frame), point_of(c, step, 1, frame), end);
    return step->verb == PS_MOVE   ? pare_path_move_to(path, end)
           : step->verb == PS_LINE ? pare_path_line_to(path, end)
                                   : pare_path_close(path);
}

/* Call it once the step is in the path. */
static bool note_statement(const collector *c, const ps_step *step, uint32_t frame, const pare_path *path)
{
    ps_stretches *stretches = c->stretches;
    uint32_t count = (uint32_t)path->contours.items[path->contours.count - 1].count;
    bool is_move = step->verb == PS_MOVE;
    if (!step->continues &&
        !pare_array_push(stretches, (ps_stretch){ .text = step->statement,
                                                  .shape = (uint32_t)c->document->shapes.count,
                                                  .contour = (uint32_t)path->contours.count - 1,
                                                  .first = count - !is_move,
                                                  .move_end = is_move ? step->statement.end : 0,
                                                  .in_procedure = step->in_procedure,
                                                  .frozen = !is_in_frame(c, step, frame),
                                                  .spelling = c->trace->spellings.items[step->spelling - 1] }))
        return false;
    ps_stretch *stretch = &stretches->items[stretches->count - 1];
    stretch->text.end = step->statement.end;
    stretch->count += !is_move;
    stretch->is_computed |= step->is_computed;
    if (step->tail)
        stretch->tail = c->trace->tails.items[step->tail - 1];
    stretch->has_relative |= step->relative;
    stretch->has_absolute |= !step->relative;
    return true;
}

/* Adds the steps from one move up to the next. What starts or ends where text does is left out, and its text kept. */
static bool add_subpath(collector *c, size_t first, size_t end, uint32_t frame, pare_shape *shape)
{
    bool known = true;
    for (size_t i = first; i < end; i++)
        for (size_t k = step_at(c, i)->verb == PS_CURVE ? 0 : 2; k < 3; k++)
            known &= pare_is_finite(point_of(c, step_at(c, i), k, frame));
    for (size_t i = first; i < end; i++) {
        const ps_step *step = step_at(c, i);
        if (!known) {
            if (step->statement.end && step->in_procedure && !pare_array_push(&c->trace->frozen, step->statement))
                return false;
            if (end - first > SIDES_OF_A_BOX + 2)
                pare_print_skip(shape, unknown_place_reason);
            c->has_unknown_part |= end - first > 1;
            continue;
        }
        bool is_lone_move = i == first && !(i + 1 < end && step_at(c, i + 1)->continues);
        if (add_step(c, step, frame, &shape->path) != PARE_OK ||
            (step->statement.end && !is_lone_move && !note_statement(c, step, frame, &shape->path)))
            return false;
        if (step->verb == PS_CLOSE && i > first + 1 && step_at(c, i - 1)->statement.end)
            c->stretches->items[c->stretches->count - 1].closes = true;
    }
    return true;
}

static bool build_shape(collector *c, const ps_use *use, pare_shape *shape)
{
    uint32_t frame = c->trace->steps.items[use->last_step - 1].frame;
    const ps_matrix *matrix = &c->trace->matrices.items[frame - 1];
    *shape = (pare_shape){ .kind = "path",
                           .page = use->page,
                           .constraints.stroke = use->stroke,
                           .unfilled = !use->filled,
                           .even_odd = use->even_odd,
                           .hidden = !use->shown,
                           .constraints.storage = &pare_print_storage };
    c->has_unknown_part = isnan(pare_matrix_stretch(matrix->m));
    if (matrix->resolution != 1 || isnan(pare_matrix_stretch(matrix->m)))
        pare_print_skip(shape, pare_ps_unknown_scale_reason);
    pare_print_skip(shape, use->skip_reason);
    if (use->bound && !c->document->lists_copies &&
        !pare_matrix_same(c->trace->bounds.items[use->bound - 1].matrix.m, matrix->m))
        pare_print_skip(shape, "its setbbox is not known, is not its only one, or is under another matrix");
    pare_print_place(shape, ps_placement(matrix->m), true);
    if (c->trace->paintings.count)
        pare_ps_describe(c->trace, c->document, use, shape);
    if (!list_steps(c, use))
        return false;
    for (size_t first = 0, end = 1; first < c->steps.count; first = end++) {
        while (end < c->steps.count && step_at(c, end)->verb != PS_MOVE)
            end++;
        if (!add_subpath(c, first, end, frame, shape))
            return false;
    }
    return true;
}

static bool is_near(pare_point a, pare_point b, pare_point shift, double slack)
{
    return pare_distance(pare_add(a, shift), b) <= slack;
}

/* Whether the second is the first, moved by `shift`. */
static bool same_outline(const pare_path *a, const pare_path *b, pare_point shift)
{
    double slack = pare_is_zero(shift) ? 0 : SAME_SHAPE * pare_max(pare_path_magnitude(a), pare_path_magnitude(b));
    bool same = a->segments.count == b->segments.count && a->contours.count == b->contours.count;
    for (size_t i = 0; same && i < a->contours.count; i++)
        same = a->contours.items[i].count == b->contours.items[i].count &&
               a->contours.items[i].closed == b->contours.items[i].closed;
    for (size_t i = 0; same && i < a->segments.count; i++) {
        const pare_cubic *p = &a->segments.items[i].curve, *q = &b->segments.items[i].curve;
        same = is_near(p->p0, q->p0, shift, slack) && is_near(p->p1, q->p1, shift, slack) &&
               is_near(p->p2, q->p2, shift, slack) && is_near(p->p3, q->p3, shift, slack);
    }
    return same;
}

/* Whether the newest stretches, from `own` on, are those from `earlier` on. */
static bool same_stretches(const collector *c, size_t earlier, size_t own, bool moved)
{
    const ps_stretch *all = c->stretches->items;
    size_t count = c->stretches->count - own;
    bool same = earlier + count <= own && all[earlier + count].shape != all[earlier].shape;
    for (size_t i = 0; same && i < count; i++) {
        const ps_stretch *a = &all[earlier + i], *b = &all[own + i];
        same = a->shape == all[earlier].shape && a->text.start == b->text.start && a->text.end == b->text.end &&
               a->contour == b->contour && a->first == b->first && a->count == b->count && a->closes == b->closes &&
               !(moved && (a->has_absolute || b->has_absolute));
    }
    return same;
}

static bool same_bound(const ps_trace *trace, uint32_t first, uint32_t second)
{
    if (!first || !second)
        return first == second;
    pare_box a = trace->bounds.items[first - 1].box, b = trace->bounds.items[second - 1].box;
    return pare_same(a.low, b.low) && pare_same(a.high, b.high);
}

static void merge(const collector *c, size_t earlier, size_t own, const pare_shape *again, bool moved)
{
    pare_shape *shape = &c->document->shapes.items[c->stretches->items[earlier].shape];
    pare_print_place(shape, again->placement, false);
    bool is_first_chosen = shape->paint.has_unchosen_use && !again->paint.has_unchosen_use &&
                           !pare_is_chosen(&c->document->asked, shape->page, shape->spot, shape->layer);
    if (is_first_chosen) {
        shape->page = again->page;
        shape->spot = again->spot;
        shape->layer = again->layer;
    }
    shape->paint = (pare_paint){ .colour = is_first_chosen ? again->paint.colour : shape->paint.colour,
                                 .is_turned = shape->paint.is_turned,
                                 .has_unchosen_use = shape->paint.has_unchosen_use || again->paint.has_unchosen_use };
    shape->constraints.read_error = pare_max(shape->constraints.read_error, again->constraints.read_error);
    shape->constraints.stroke = pare_stroke_union(shape->constraints.stroke, again->constraints.stroke);
    shape->unfilled &= again->unfilled;
    shape->hidden &= again->hidden;
    pare_print_skip(shape, again->skip_reason);
    for (size_t i = 0; own + i < c->stretches->count; i++) {
        ps_stretch *kept = &c->stretches->items[earlier + i];
        const ps_stretch *other = &c->stretches->items[own + i];
        kept->floats |= moved;
        kept->frozen |= other->frozen || !same_bound(c->trace, kept->bound, other->bound) || (moved && kept->bound);
        for (size_t verb = 0; verb < PS_CLOSE; verb++)
            if (strcmp(kept->spelling.names[verb], other->spelling.names[verb]) != 0 ||
                kept->spelling.mirrors[verb] != other->spelling.mirrors[verb])
                kept->spelling.names[verb][0] = 0;
    }
    c->stretches->count = own;
}

/* A procedure that draws the same outline again is the same shape. Its stretches are those from `own` on. */
static bool merges_with_earlier(const collector *c, size_t own, const pare_shape *shape)
{
    if (own == c->stretches->count || !c->stretches->items[own].in_procedure)
        return false;
    uint32_t offset = c->stretches->items[own].text.start;
    size_t at = (size_t)(offset * UINT64_C(0x9e3779b97f4a7c15) >> 32) & c->table_mask;
    while (c->first_stretches[at] && c->stretches->items[c->first_stretches[at] - 1].text.start != offset)
        at = (at + 1) & c->table_mask;
    if (!c->first_stretches[at]) {
        c->first_stretches[at] = own + 1;
        return false;
    }
    size_t earlier = c->first_stretches[at] - 1;
    const pare_path *first = &c->document->shapes.items[c->stretches->items[earlier].shape].path;
    pare_point shift = pare_sub(shape->path.segments.items[0].curve.p0, first->segments.items[0].curve.p0);
    if (!same_stretches(c, earlier, own, !pare_is_zero(shift)) || !same_outline(first, &shape->path, shift))
        return false;
    merge(c, earlier, own, shape, !pare_is_zero(shift));
    return true;
}

/* Boxes and arcs have nothing to lose, and are not worth a report unless curves must go. */
static bool is_worth_editing(const collector *c, const pare_path *path)
{
    size_t plain = 0;
    for (size_t i = 0; i < c->steps.count; i++) {
        const ps_step *step = step_at(c, i);
        if (step->verb == PS_CURVE && c->document->asked.round_primitives)
            return true;
        plain += (step->verb == PS_LINE || step->verb == PS_CURVE) && !step->of_arc;
    }
    return plain > SIDES_OF_A_BOX * path->contours.count;
}

/* False when memory runs out. */
static bool choose_storage(collector *c, size_t own, pare_shape *shape)
{
    size_t relative = 0, absolute = 0;
    bool is_computed = false;
    for (size_t i = own; i < c->stretches->count; i++) {
        *(c->stretches->items[i].has_relative ? &relative : &absolute) += c->stretches->items[i].count;
        is_computed |= c->stretches->items[i].is_computed;
    }
    if (relative || absolute)
        shape->constraints.storage =
            pare_ps_storage_for(&c->storages, c->document, &c->stretches->items[own].spelling, relative > absolute);
    if (!relative && !absolute && is_worth_editing(c, &shape->path))
        pare_print_skip(shape, pare_ps_encoded_reason);

    /* A device reads both the old numbers and the new in single precision, and computes in it. */
    shape->constraints.read_error =
        (is_computed ? ROUNDINGS_IN_A_PHRASE : 1) * FLT_EPSILON * pare_path_magnitude(&shape->path);
    for (size_t i = 0; i < shape->path.segments.count; i++)
        shape->path.segments.items[i].flags = PARE_SEGMENT_LOCKED;
    return shape->constraints.storage;
}

/* A path whose size or place is not known has no count of points. That matters only if it may have many. */
static bool is_uncounted(const collector *c)
{
    size_t points = 0;
    for (size_t i = 0; c->has_unknown_part && i < c->steps.count; i++)
        points += step_at(c, i)->verb == PS_CURVE ? POINTS_OF_A_CURVE : 1;
    return points > PARE_PRINT_MAX_POINTS;
}

static bool add_shape(collector *c, pare_shape *shape, size_t offset)
{
    const ps_encoded_part *part = pare_ps_part_at(c->trace, offset);
    offset = part ? part->coded.start : offset;
    pare_path_trim(&shape->path);
    return pare_array_push(&c->places, (shape_place){ offset, c->document->shapes.count, is_uncounted(c) }) &&
           pare_array_push(&c->document->shapes, *shape);
}

/* For the shape that was added last. */
static bool claim_site(collector *c, const ps_use *use)
{
    ps_trace *trace = c->trace;
    size_t index = (size_t)(use - trace->uses.items), number = c->document->shapes.count;
    pare_shape *shape = &c->document->shapes.items[number - 1];
    const ps_painting *painting = &trace->paintings.items[index];
    shape->paint.follows_directly = index && number > 1 && c->shapes_of_uses[index - 1] == number - 1 &&
                                    painting[-1].last_mark + 1 == painting->first_mark;
    if (!c->has_unknown_part && !c->document->lists_copies)
        pare_ps_claim_site(trace, use, shape);
    if (!shape->paint.is_replaceable)
        return true;
    ps_site site = painting->site;
    const ps_step *last = &trace->steps.items[site.last_step - 1];
    site.keeps_point = (last->verb == PS_CLOSE ? &trace->steps.items[last->move - 1] : last)->pinned;
    site.end_point = last->points[2];
    return pare_array_push(&trace->sites, (ps_claimed_site){ number - 1, site });
}

static bool collect_use(collector *c, const ps_use *use)
{
    pare_shape shape;
    size_t own = c->stretches->count;
    bool built = build_shape(c, use, &shape),
         stays = built && (shape.path.segments.count || is_uncounted(c) || shape.skip_reason == unknown_place_reason);
    size_t offset = own < c->stretches->count ? c->stretches->items[own].text.start : use->offset;
    if (c->document->lists_copies || !stays || !shape.path.segments.count)
        c->stretches->count = own;
    for (size_t i = own; i < c->stretches->count; i++)
        c->stretches->items[i].bound = use->bound;
    if (stays && !c->document->lists_copies) {
        built = choose_storage(c, own, &shape);
        stays = built && !merges_with_earlier(c, own, &shape);
    }
    if (stays && add_shape(c, &shape, offset)) {
        c->shapes_of_uses[use - c->trace->uses.items] = c->document->shapes.count;
        return !c->trace->paintings.count || claim_site(c, use);
    }
    pare_path_clear(&shape.path);
    return built && !stays;
}

static bool collect_content(const collector *c, pare_content *content, pare_shape *shapes, size_t end)
{
    size_t first = content->first_shape;
    if (!pare_array_reserve(&c->document->shapes, c->document->shapes.count + (end - first)))
        return false;
    content->first_shape = c->document->shapes.count;
    for (size_t i = first; i < end; i++) {
        c->document->shapes.items[c->document->shapes.count++] = shapes[i];
        c->shapes_of_contents[i] = c->document->shapes.count;
        shapes[i].path = (pare_path){ 0 };
        if (i - first >= content->paths.count || !content->paths.items[i - first].placed)
            pare_print_skip(&c->document->shapes.items[c->document->shapes.count - 1],
                            "the program could not be followed to its end");
    }
    return pare_content_report(content, c->document);
}

static bool collect_all(collector *c, pare_shape *content_shapes, size_t content_shape_count)
{
    const ps_trace *trace = c->trace;
    bool collected = true;
    for (size_t use = 0, next = 0; collected && (use < trace->uses.count || next < trace->contents.count);) {
        if (next == trace->contents.count || trace->contents.items[next]->uses_before > use) {
            collected = collect_use(c, &trace->uses.items[use++]);
            continue;
        }
        pare_content *content = &trace->contents.items[next++]->content;
        size_t end =
            next < trace->contents.count ? trace->contents.items[next]->content.first_shape : content_shape_count;
        collected = collect_content(c, content, content_shapes, end);
    }
    return collected;
}

/* A copy of what has not become a shape turns into a clip without area, which a layout passes over. */
static void renumber_copies(const collector *c)
{
    for (size_t i = 0; i < c->document->copies.count; i++) {
        pare_copy *copy = &c->document->copies.items[i];
        if (copy->shape == PARE_UNIT_SQUARE)
            continue;
        size_t number = copy->shape >= PS_FIRST_USE ? c->shapes_of_uses[copy->shape - PS_FIRST_USE]
                                                    : c->shapes_of_contents[copy->shape];
        if (number)
            copy->shape = number - 1;
        else
            *copy = (pare_copy){ .shape = PARE_UNIT_SQUARE, .is_clip = true, .clip = copy->clip };
    }
}

static int by_start(const void *a, const void *b)
{
    return (((const ps_span *)a)->start > ((const ps_span *)b)->start) -
           (((const ps_span *)a)->start < ((const ps_span *)b)->start);
}

static int by_offset(const void *a, const void *b)
{
    size_t first = ((const shape_place *)a)->offset, second = ((const shape_place *)b)->offset;
    return (first > second) - (first < second);
}

bool pare_ps_collect_shapes(ps_trace *trace, pare_document *document, size_t program_start, ps_stretches *stretches)
{
    collector c = { .trace = trace, .document = document, .stretches = stretches, .table_mask = 1 };
    while (c.table_mask < 2 * trace->uses.count)
        c.table_mask = 2 * c.table_mask + 1;
    c.first_stretches = calloc(c.table_mask + 1, sizeof *c.first_stretches);
    c.shapes_of_uses = calloc(trace->uses.count + 1, sizeof *c.shapes_of_uses);
    c.shapes_of_contents = calloc(document->shapes.count + 1, sizeof *c.shapes_of_contents);
    if (trace->frozen.count)
        qsort(trace->frozen.items, trace->frozen.count, sizeof *trace->frozen.items, by_start);
    pare_document earlier = { .shapes = document->shapes };
    memset(&document->shapes, 0, sizeof document->shapes);
    bool collected = c.first_stretches && c.shapes_of_uses && c.shapes_of_contents &&
                     collect_all(&c, earlier.shapes.items, earlier.shapes.count);
    if (collected)
        renumber_copies(&c);
    if (collected && c.places.count)
        qsort(c.places.items, c.places.count, sizeof *c.places.items, by_offset);
    ps_line_counter lines = { .text = document->file + program_start };
    for (size_t i = 0; collected && i < c.places.count; i++) {
        pare_shape *shape = &document->shapes.items[c.places.items[i].shape];
        shape->line = pare_ps_line_at(&lines, c.places.items[i].offset - program_start);
        collected = !c.places.items[i].is_uncounted ||
                    pare_array_push(&document->unread,
                                    (pare_unread){ shape->page, shape->line,
                                                   "a long path depends on the width of text or on the device" });
    }
    pare_document_free(&earlier, NULL);
    free(c.first_stretches);
    free(c.shapes_of_uses);
    free(c.shapes_of_contents);
    free(c.steps.items);
    free(c.places.items);
    return collected;
}
