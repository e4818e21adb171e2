/* Finds the strokes that may be chained with each other, and gives them their new paths. */
#include "pipeline/join.h"

#include <string.h>

#include "layout.h"
#include "placement.h"

static const double SIMILARITY_SLACK = 1e-9;

enum { MOST_CLIPS_LEFT = 64 /* which keeps the time linear */ };

typedef PARE_ARRAY(pare_joined_stroke) stroke_list;

static bool is_plain_stroke(const pare_stroke *stroke, bool unfilled, pare_matrix placement)
{
    return unfilled && stroke->half_width > 0 && !stroke->is_dashed && pare_invert(placement, &(pare_matrix){ 0 });
}

/* In the file itself a chain is painted where its first part was. So nothing else may be painted between its parts. */
static bool list_shapes(const pare_document *document, stroke_list *strokes)
{
    for (size_t i = 0, run = 0; i < document->shapes.count; i++) {
        const pare_shape *shape = &document->shapes.items[i];
        const pare_paint *paint = &shape->paint;
        if (!paint->follows_directly || !shape->unfilled || (i && paint->style != shape[-1].paint.style))
            run = i;
        if (!shape->skip_reason && paint->is_replaceable &&
            is_plain_stroke(&shape->constraints.stroke, shape->unfilled, shape->placement) &&
            !pare_array_push(strokes, (pare_joined_stroke){ paint->style ? run : i, i, i, PARE_NO_COPY,
                                                            .placement = shape->placement }))
            return false;
        run = shape->unfilled ? run : i + 1;
    }
    return true;
}

static uint64_t with_name(uint64_t style, const char *name)
{
    return pare_style_with(style, name ? name : "", name ? strlen(name) + 1 : 0);
}

/* Each form has a clip of its own, which would keep apart the strokes of different forms. */
static void leave_needless_clips(const pare_document *document, pare_copy *copy)
{
    pare_box ink = pare_box_grown(pare_path_box(&document->shapes.items[copy->shape].path), copy->stroke.half_width),
             box;
    pare_matrix inverse;
    for (int depth = 0; depth < MOST_CLIPS_LEFT && copy->clip; depth++) {
        const pare_copy *clip = &document->copies.items[copy->clip - 1];
        if (!clip->clip || !pare_clip_is_box(document, clip, &box) || !pare_invert(clip->placement, &inverse) ||
            !pare_box_holds(box, pare_placed_box(pare_matrix_compose(inverse, copy->placement), ink)))
            return;
        copy->clip = clip->clip;
    }
}

/* A pen looks the same under any similarity that gives it the same width. */
static uint64_t style_of(const pare_copy *copy, const pare_shape *shape)
{
    pare_matrix m = copy->placement;
    double stretch = pare_matrix_stretch(m);
    bool is_round = fabs(m.a * m.d - m.b * m.c) >= stretch * stretch * (1 - SIMILARITY_SLACK);
    m = is_round ? (pare_matrix){ 0 } : m;
    const double numbers[] = { (float)(copy->stroke.half_width * stretch),
                               copy->stroke.caps,
                               copy->stroke.joins,
                               copy->stroke.most_miter_limit,
                               (double)copy->page,
                               (double)copy->clip,
                               m.a + 0.0,
                               m.b + 0.0,
                               m.c + 0.0,
                               m.d + 0.0 };
    return with_name(with_name(pare_style_with(shape->paint.style, numbers, sizeof numbers), shape->spot),
                     shape->layer);
}

/* A conversion is all black, so the order of its strokes does not show. */
static bool list_copies(const pare_document *document, stroke_list *strokes)
{
    for (size_t i = 0; i < document->copies.count; i++) {
        pare_copy *copy = &document->copies.items[i];
        const pare_shape *shape = copy->is_clip ? NULL : &document->shapes.items[copy->shape];
        if (!shape || shape->skip_reason || !shape->path.segments.count ||
            !is_plain_stroke(&copy->stroke, copy->unfilled, copy->placement))
            continue;
        leave_needless_clips(document, copy);
        if (!pare_array_push(strokes, (pare_joined_stroke){ style_of(copy, shape), i, copy->shape, i,
                                                            .placement = copy->placement }))
            return false;
    }
    return true;
}

static int by_style(const void *a, const void *b)
{
    const pare_joined_stroke *first = a, *second = b;
    return first->style != second->style ? (first->style > second->style ? 1 : -1)
                                         : (first->order > second->order) - (first->order < second->order);
}

/* A copy whose shape has other uses gets a shape of its own. */
static bool detach(pare_document *document, pare_joined_stroke *stroke)
{
    const pare_shape *shape = &document->shapes.items[stroke->shape];
    pare_shape own = { .kind = shape->kind,
                       .page = shape->page,
                       .line = shape->line,
                       .placement = stroke->placement,
                       .unfilled = true,
                       .spot = shape->spot,
                       .layer = shape->layer,
                       .paint = shape->paint,
                       .constraints = shape->constraints };
    stroke->shape = document->copies.items[stroke->copy].shape = document->shapes.count;
    return pare_array_push(&document->shapes, own);
}

static bool hand_over(pare_rearrangement *all, const stroke_list *strokes)
{
    pare_document *document = all->edit->document;
    size_t *uses = calloc(document->shapes.count + 1, sizeof *uses);
    bool stored = uses;
    for (size_t i = 0; i < document->copies.count && stored; i++)
        if (document->copies.items[i].shape != PARE_UNIT_SQUARE)
            uses[document->copies.items[i].shape]++;
    for (size_t i = 0; i < strokes->count && stored; i++) {
        pare_joined_stroke *stroke = &strokes->items[i];
        if (!stroke->changes)
            continue;
        stored = (stroke->copy == PARE_NO_COPY || !--uses[stroke->shape] || detach(document, stroke)) &&
                 pare_rearrange(all, stroke->shape, &stroke->path);
        if (stored) {
            pare_constraints *constraints = &document->shapes.items[stroke->shape].constraints;
            constraints->read_error += stroke->error / constraints->magnification;
        }
    }
    free(uses);
    return stored;
}

bool pare_join(pare_rearrangement *all, double distance)
{
    pare_document *document = all->edit->document;
    stroke_list strokes = { 0 };
    bool stored = (all->converts ? list_copies : list_shapes)(document, &strokes);
    if (strokes.count)
        qsort(strokes.items, strokes.count, sizeof *strokes.items, by_style);
    for (size_t first = 0, end = 0; first < strokes.count && stored; first = end) {
        while (end < strokes.count && strokes.items[end].style == strokes.items[first].style)
            end++;
        stored = pare_join_strokes(document, strokes.items + first, end - first, distance, all->edit->tolerance);
    }
    stored = stored && hand_over(all, &strokes) &&
             (strokes.count ||
              pare_document_note(
                  document, all->converts
                                ? "nothing is joined: there is no solid stroke without a fill"
                                : "nothing is joined: no stroke can be chained in this file itself; try a conversion"));
    for (size_t i = 0; i < strokes.count; i++)
        pare_path_clear(&strokes.items[i].path);
    free(strokes.items);
    return stored;
}
