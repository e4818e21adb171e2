#include <string.h>

#include "base/error.h"
#include "dxf/circles.h"
#include "dxf/dxf.h"
#include "layout.h"
#include "placement.h"

static const double ARC_SHARE = 0.004; /* of the tolerance, for the cubics that stand for an elliptical arc */

static const char NO_SIZE[] = "the file has no physical size, so each of its units is written as one millimetre";
static const char NO_CLIPS[] = "DXF has no clips, so a shape that is clipped is written whole";

/* Appends a segment under a matrix. `*error` grows to the distance from an arc that had to become cubics. */
static bool add_placed(const pare_segment *segment, pare_matrix matrix, double accuracy, pare_path *out, double *error)
{
    bool is_identity = pare_matrix_same(matrix, pare_matrix_identity());
    if (is_identity && (segment->kind != PARE_ARC || pare_is_circular(segment))) {
        pare_segment plain = *segment;
        plain.flags = 0;
        return pare_array_push(&out->segments, plain);
    }
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    double stretch = pare_matrix_stretch(matrix), own_error;
    int count = pare_segment_to_cubics(segment, accuracy / stretch, cubics, &own_error);
    *error = pare_max(*error, own_error * stretch);
    for (const pare_cubic *c = cubics; c < cubics + count; c++) {
        pare_cubic placed = { pare_matrix_apply(matrix, c->p0), pare_matrix_apply(matrix, c->p1),
                              pare_matrix_apply(matrix, c->p2), pare_matrix_apply(matrix, c->p3) };
        if (!pare_array_push(&out->segments, segment->kind == PARE_LINE ? pare_segment_line(placed.p0, placed.p3)
                                                                        : pare_segment_cubic(placed)))
            return false;
    }
    return true;
}

/* Replaces `out`, which may be `path`, by the path under a matrix. Markers are not converted, so no flags are kept. */
static bool place_path(const pare_path *path, pare_matrix matrix, double accuracy, pare_path *out, double *error)
{
    pare_path placed = { 0 };
    bool added = pare_array_reserve(&placed.segments, path->segments.count);
    for (size_t c = 0; c < path->contours.count && added; c++) {
        const pare_contour *own = &path->contours.items[c];
        size_t first = placed.segments.count;
        for (size_t i = 0; i < own->count && added; i++)
            added = add_placed(&path->segments.items[own->first + i], matrix, accuracy, &placed, error);
        added = added &&
                pare_array_push(&placed.contours, (pare_contour){ first, placed.segments.count - first,
                                                                  pare_matrix_apply(matrix, own->start), own->closed });
    }
    pare_path_clear(added ? out : &placed);
    *out = added ? placed : *out;
    return added;
}

/* Gives `out` the outline of `shape` under `matrix`, to be drawn at most `magnification` times as large. What kept the
 * shape from being edited in its own file does not bear on its outline alone. */
static bool make_centre_line(const pare_document *document, const pare_shape *shape, pare_matrix matrix,
                             double magnification, pare_shape *out)
{
    const pare_constraints *own = &shape->constraints;
    double accuracy = ARC_SHARE * pare_document_tolerance(document) / magnification, error = 0;
    if (!place_path(&shape->path, matrix, accuracy, &out->path, &error))
        return false;
    out->constraints = (pare_constraints){ .magnification = magnification,
                                           .default_tolerance = own->default_tolerance,
                                           .read_error = own->read_error * pare_matrix_stretch(matrix) + error,
                                           .is_filled = own->is_filled,
                                           .storage = own->storage };
    out->paint.window = pare_placed_box(matrix, shape->paint.window);
    out->skip_reason = NULL;
    return true;
}

/* Appends a shape in native coordinates for one copy, and lets the copy show that. */
static bool add_shape_for(pare_document *document, pare_copy *copy)
{
    const pare_shape *shape = &document->shapes.items[copy->shape];
    pare_shape own = { .name = shape->name ? strdup(shape->name) : NULL,
                       .kind = shape->kind,
                       .page = copy->page,
                       .line = shape->line,
                       .placement = pare_matrix_identity(),
                       .unfilled = copy->unfilled,
                       .even_odd = copy->even_odd,
                       .white = copy->white,
                       .spot = shape->spot,
                       .layer = shape->layer,
                       .paint = shape->paint };
    if ((shape->name && !own.name) || !make_centre_line(document, shape, copy->placement, 1, &own) ||
        !pare_array_push(&document->shapes, own)) {
        free(own.name);
        pare_shape_unload(&own);
        return false;
    }
    copy->shape = document->shapes.count - 1;
    copy->stroke.half_width *= pare_matrix_stretch(copy->placement);
    copy->placement = own.placement;
    return true;
}

/* `magnification` is zero for a shape that nothing shows. */
static bool adapt_shape(const pare_document *document, pare_shape *shape, double magnification)
{
    pare_masters_clear(&shape->masters);
    if (!(magnification > 0)) {
        shape->skip_reason = shape->path.segments.count ? NULL : shape->skip_reason;
        pare_path_clear(&shape->path);
        return true;
    }
    pare_matrix matrix = pare_matrix_identity();
    if (!document->lists_copies && !pare_keeps_circles(shape->placement)) {
        matrix = shape->placement;
        shape->placement = pare_matrix_identity();
        magnification = 1;
    }
    return make_centre_line(document, shape, matrix, magnification, shape);
}

static bool adapt_shapes(pare_document *document)
{
    size_t count = document->shapes.count;
    double *magnifications = calloc(count + 1, sizeof *magnifications);
    bool enough_memory = magnifications;
    for (size_t i = 0; i < pare_copy_count(document) && enough_memory; i++) {
        pare_copy copy = pare_copy_at(document, i);
        if (!pare_copy_is_painted(document, &copy))
            continue;
        if (document->lists_copies && !pare_keeps_circles(copy.placement))
            enough_memory = add_shape_for(document, &document->copies.items[i]);
        else
            magnifications[copy.shape] = pare_max(magnifications[copy.shape], pare_matrix_stretch(copy.placement));
    }
    for (size_t i = 0; i < count && enough_memory; i++)
        enough_memory = adapt_shape(document, &document->shapes.items[i], magnifications[i]);
    free(magnifications);
    return enough_memory;
}

pare_status pare_dxf_adapt(pare_document *document, bool as_sheet, pare_error *error)
{
    pare_layout layout; /* which also refuses too many copies, before any is made */
    pare_status status = pare_layout_make(document, as_sheet, true, &layout, error);
    bool is_clipped = false;
    for (size_t i = 0; i < layout.steps.count; i++)
        is_clipped |= layout.steps.items[i].copy.is_clip;
    free(layout.steps.items);
    if (status != PARE_OK)
        return status;
    return (!is_clipped || pare_document_note(document, NO_CLIPS)) &&
                   (document->units_per_px > 0 || pare_document_note(document, NO_SIZE)) && adapt_shapes(document)
               ? PARE_OK
               : pare_fail_memory(error);
}
