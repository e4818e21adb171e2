#include "pipeline/details.h"

#include <string.h>

#include "base/parallel.h"
#include "distance/hausdorff.h"
#include "report/sketch.h"

static const double ACCURACY_SHARE = 0.02; /* of the tolerance */

static bool add_placed(pare_path *out, const pare_segment *segment, pare_matrix place, double accuracy)
{
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    double error;
    int count = pare_segment_to_cubics(segment, accuracy / pare_matrix_stretch(place), cubics, &error);
    for (const pare_cubic *c = cubics; c < cubics + count; c++) {
        pare_segment placed = { .kind = segment->kind == PARE_ARC ? PARE_CUBIC : segment->kind,
                                .curve = { pare_matrix_apply(place, c->p0), pare_matrix_apply(place, c->p1),
                                           pare_matrix_apply(place, c->p2), pare_matrix_apply(place, c->p3) } };
        if (placed.kind == PARE_QUADRATIC)
            placed.handle = pare_matrix_apply(place, segment->handle);
        if (!pare_array_push(&out->segments, placed))
            return false;
    }
    return true;
}

static pare_path *placed_copy(const pare_path *path, pare_matrix place, double accuracy)
{
    pare_path *out = pare_path_new();
    bool copied = out && pare_array_reserve(&out->segments, path->segments.count);
    for (size_t c = 0; c < path->contours.count && copied; c++) {
        const pare_contour *contour = &path->contours.items[c];
        size_t first = out->segments.count;
        for (size_t i = 0; i < contour->count && copied; i++)
            copied = add_placed(out, &path->segments.items[contour->first + i], place, accuracy);
        copied = copied && pare_array_push(&out->contours,
                                           (pare_contour){ first, out->segments.count - first,
                                                           pare_matrix_apply(place, contour->start), contour->closed });
    }
    if (copied)
        return out;
    pare_path_free(out);
    return NULL;
}

bool pare_detail_draw(pare_detail *detail, const pare_shape *before, const pare_shape *after, double tolerance)
{
    double accuracy = ACCURACY_SHARE * tolerance;
    return (!before || (detail->before = placed_copy(&before->path, before->placement, accuracy))) &&
           (!after || (detail->after = placed_copy(pare_shape_outline(after), after->placement, accuracy)));
}

static pare_status locate_error(pare_detail *detail, double tolerance)
{
    pare_separation gap;
    if (!detail->before || !detail->after)
        return PARE_OK;
    pare_status status = pare_placed_distance(detail->before, pare_matrix_identity(), detail->after,
                                              pare_matrix_identity(), ACCURACY_SHARE * tolerance, &gap);
    if (status == PARE_OK && pare_is_finite(gap.place)) {
        detail->largest_error = pare_min(gap.distance, detail->error_bound);
        detail->largest_error_at = gap.place;
    }
    return status;
}

static pare_status locate_error_at(size_t index, unsigned worker, void *context)
{
    (void)worker;
    const pare_owned_result *result = context;
    return locate_error(result->details.items[index], result->public.tolerance);
}

bool pare_details_locate_errors(pare_owned_result *result, unsigned threads)
{
    return pare_parallel_for(result->details.count, threads, locate_error_at, result) == PARE_OK;
}

bool pare_shape_sketch(pare_shape *shape, double tolerance)
{
    if (!pare_result_wants(shape) || shape->result.sketch)
        return true;
    pare_detail drawn = { .error_bound = pare_shape_error_bound(shape) };
    if (pare_detail_draw(&drawn, shape, shape->changed ? shape : NULL, tolerance) &&
        locate_error(&drawn, tolerance) == PARE_OK)
        shape->result.sketch = pare_sketch_of(&drawn, tolerance);
    pare_path_free((pare_path *)drawn.before);
    pare_path_free((pare_path *)drawn.after);
    return shape->result.sketch;
}

typedef struct {
    pare_shape *shapes;
    double tolerance;
} sketching;

static pare_status sketch_at(size_t index, unsigned worker, void *context)
{
    (void)worker;
    const sketching *all = context;
    return pare_shape_sketch(&all->shapes[index], all->tolerance) ? PARE_OK : PARE_NO_MEMORY;
}

/* The writer may have kept the original after the sketch was made. */
static bool copy_sketch(const pare_shape *shape, pare_detail *detail)
{
    const pare_sketch *own = shape->result.sketch;
    size_t size = sizeof *own + own->before_size + own->after_size;
    pare_sketch *copy = ((pare_sketched_detail *)detail)->sketch = malloc(size);
    if (!copy)
        return false;
    memcpy(copy, own, size);
    copy->after_size = shape->changed ? own->after_size : 0;
    detail->largest_error = pare_min(own->largest_error, detail->error_bound);
    detail->largest_error_at = own->largest_error_at;
    return true;
}

bool pare_details_list(pare_owned_result *result, const pare_document *document, const pare_options *options)
{
    if (options->details_for_report &&
        pare_parallel_for(document->shapes.count, options->threads, sketch_at,
                          &(sketching){ document->shapes.items, result->public.tolerance }) != PARE_OK)
        return false;
    for (size_t i = 0; i < document->shapes.count; i++) {
        const pare_shape *shape = &document->shapes.items[i];
        if (!pare_result_wants(shape))
            continue;
        pare_detail *detail = pare_result_detail(result, shape);
        if (!detail ||
            (shape->result.sketch ? !copy_sketch(shape, detail)
                                  : options->details && !pare_detail_draw(detail, shape, shape->changed ? shape : NULL,
                                                                          result->public.tolerance)))
            return false;
    }
    return pare_details_locate_errors(result, options->threads);
}
