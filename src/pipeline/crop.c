/* What is outside is judged by upright boxes, so a little may stay that does not show. */
#include "pipeline/contours.h"
#include "pipeline/rearrange.h"
#include "pipeline/selection.h"
#include "placement.h"

static const double MARGIN_PX = 2; /* a viewer widens a hairline to a pixel, and rounds a clip outward */

static bool is_outside(const pare_segment *segment, pare_box window)
{
    return !pare_boxes_meet(pare_segments_box(segment, 1), window);
}

/* A chord in place of a run changes winding numbers only within the run's box. */
static bool crop_fill(const pare_path *path, size_t index, pare_box window, pare_path *out)
{
    const pare_contour *contour = &path->contours.items[index];
    const pare_segment *segments = pare_contour_segments(path, index);
    pare_status status = pare_path_move_to(out, contour->start);
    for (size_t first = 0, end; first < contour->count && status == PARE_OK; first = end) {
        pare_box box = pare_segments_box(&segments[first], 1);
        for (end = first + 1; end < contour->count && !segments[end].flags && !segments[first].flags; end++)
            if (pare_boxes_meet(box = pare_box_union(box, pare_segments_box(&segments[end], 1)), window))
                break;
        status = end > first + 1 ? pare_path_line_to(out, segments[end - 1].curve.p3)
                                 : pare_path_append(out, &segments[first]);
    }
    return status == PARE_OK && (!contour->closed || pare_path_close(out) == PARE_OK);
}

/* The new ends, with their caps, lie outside. A closed contour is opened at a segment that goes. */
static bool crop_stroke(const pare_path *path, size_t index, pare_box window, pare_path *out)
{
    const pare_contour *contour = &path->contours.items[index];
    const pare_segment *segments = pare_contour_segments(path, index);
    size_t count = contour->count, first = 0;
    while (first < count && !is_outside(&segments[first], window))
        first++;
    if (first == count || segments->flags)
        return pare_copy_contour(path, index, out);
    first = contour->closed ? first : 0;
    bool stored = true, is_drawing = false;
    for (size_t i = first; i < first + count && stored; i++) {
        const pare_segment *segment = &segments[i % count];
        bool was_drawing = is_drawing;
        if ((is_drawing = !is_outside(segment, window)))
            stored = (was_drawing || pare_path_move_to(out, segment->curve.p0) == PARE_OK) &&
                     pare_path_append(out, segment) == PARE_OK;
    }
    return stored;
}

/* Dashes depend on all that comes before them, so only the end of an open stroke can go. */
static bool crop_dashes(const pare_shape *shape, size_t index, pare_box window, pare_path *out)
{
    const pare_contour *contour = &shape->path.contours.items[index];
    const pare_segment *segments = pare_contour_segments(&shape->path, index);
    size_t count = contour->count;
    while (count && shape->unfilled && !contour->closed && is_outside(&segments[count - 1], window))
        count--;
    return !count || pare_path_add_contour(out, contour->start, segments, count, contour->closed) == PARE_OK;
}

static double margin_of(const pare_edit *edit)
{
    return 2 * edit->tolerance + MARGIN_PX * edit->document->units_per_px; /* the path and the clip may both move */
}

static bool crop_shape(pare_rearrangement *all, size_t index)
{
    const pare_shape *shape = &all->edit->document->shapes.items[index];
    const pare_path *path = &shape->path;
    pare_matrix inverse;
    if (!pare_invert(shape->placement, &inverse))
        return true;
    pare_box window = pare_box_grown(shape->paint.window, pare_stroke_reach(&shape->constraints.stroke) +
                                                              margin_of(all->edit) * pare_matrix_stretch(inverse));
    pare_path out = { 0 };
    bool stored = true;
    for (size_t i = 0; i < path->contours.count && stored; i++) {
        pare_box box = pare_contour_box(path, i);
        if (pare_boxes_meet(box, window))
            stored = pare_box_holds(window, box)           ? pare_copy_contour(path, i, &out)
                     : shape->constraints.stroke.is_dashed ? crop_dashes(shape, i, window, &out)
                     : shape->unfilled                     ? crop_stroke(path, i, window, &out)
                                                           : crop_fill(path, i, window, &out);
    }
    stored = stored && (out.segments.count == path->segments.count || pare_rearrange(all, index, &out));
    pare_path_clear(&out);
    return stored;
}

/* `context` has the box that each copy can paint, or that it bounds if it is a clip. */
static bool is_unseen(const pare_document *document, size_t copy, const void *context)
{
    const pare_box *box = (const pare_box *)context + copy;
    return !document->copies.items[copy].is_clip && (box->low.x > box->high.x || box->low.y > box->high.y);
}

static bool crop_copies(const pare_edit *edit)
{
    pare_document *document = edit->document;
    pare_box *boxes = calloc(document->copies.count + 1, sizeof *boxes), page = document->page;
    if (!boxes)
        return false;
    for (size_t i = 0; i < document->copies.count; i++) {
        const pare_copy *copy = &document->copies.items[i];
        bool is_square = copy->shape == PARE_UNIT_SQUARE;
        if (!is_square && !document->shapes.items[copy->shape].path.segments.count) {
            boxes[i] = copy->is_clip ? page : pare_box_empty();
            continue;
        }
        pare_box own =
            is_square ? (pare_box){ { 0, 0 }, { 1, 1 } } : pare_path_box(&document->shapes.items[copy->shape].path);
        own = pare_box_grown(pare_placed_box(copy->placement, pare_box_grown(own, pare_stroke_reach(&copy->stroke))),
                             margin_of(edit));
        boxes[i] = copy->clip                 ? pare_box_overlap(own, boxes[copy->clip - 1])
                   : page.high.x > page.low.x ? pare_box_overlap(own, page)
                                              : own;
    }
    bool stored = pare_remove_copies(document, is_unseen, boxes);
    free(boxes);
    return stored;
}

bool pare_crop(pare_rearrangement *all)
{
    pare_document *document = all->edit->document;
    bool stored = true, any_known = all->converts || !document->shapes.count;
    for (size_t i = 0; i < document->shapes.count && stored; i++) {
        const pare_shape *shape = &document->shapes.items[i];
        any_known |= shape->paint.has_window;
        if (shape->paint.has_window && shape->paint.is_replaceable && !shape->skip_reason)
            stored = crop_shape(all, i);
    }
    return stored && (!all->converts || crop_copies(all->edit)) &&
           (any_known || pare_document_note(document, "nothing is cropped: in this format that needs a conversion"));
}
