/* Writes each contour of each placed copy as one polyline. */
#include "dxf/dxf.h"

#include "base/error.h"
#include "dxf/circles.h"
#include "dxf/sections.h"
#include "dxf/tags.h"
#include "geometry/angle.h"
#include "geometry/grid.h"
#include "placement.h"

/* Shares of the tolerance. */
static const double STEP_SHARE = 1e-4;  /* of the grid; the budget keeps back twenty times this for the writer */
static const double CHORD_SHARE = 0.25; /* a curve was left because it is close to another, so it is followed closely */

enum { LEAST_DECIMALS = 6, BULGE_DECIMALS = 12 };

static const double LARGEST_MILLIMETRES = 1e9;

/* The arc from a vertex to the next is given by its bulge: the tangent of a quarter of its span, positive to the left.
 */
typedef struct {
    pare_point at;
    double bulge;
} vertex;

typedef struct {
    pare_buffer entities;
    pare_box extent;
    size_t next_handle;
    double millimetres; /* in a native unit */
    double tolerance;   /* in native units */
    int decimals;

    /* Of the contour being written. */
    pare_matrix placement; /* to millimetres */
    PARE_ARRAY(vertex) vertices;
} writer;

/* A vertex that repeats the last is left out, since a cutter stops at each. */
static pare_status add_vertex(writer *w, pare_point own, double bulge_before)
{
    pare_point at = pare_matrix_apply(w->placement, own);
    if (!(pare_length(at) < LARGEST_MILLIMETRES))
        return PARE_TOO_LARGE;
    at = pare_round_point(at, w->decimals);
    if (w->vertices.count) {
        vertex *last = &w->vertices.items[w->vertices.count - 1];
        if (pare_same(last->at, at))
            return PARE_OK;
        last->bulge = bulge_before;
    }
    w->extent = pare_box_with(w->extent, at);
    return pare_array_push(&w->vertices, (vertex){ at, 0 }) ? PARE_OK : PARE_NO_MEMORY;
}

static pare_status add_chords(pare_verb verb, const pare_point *vertices, size_t count, void *context)
{
    pare_status status = PARE_OK;
    for (size_t i = 0; i < count && verb == PARE_LINE && status == PARE_OK; i++)
        status = add_vertex(context, vertices[i], 0);
    return status;
}

/* An arc that is all but closed is halved, since the rounding of its ends would move it far. */
static pare_status add_arc(writer *w, const pare_segment *segment)
{
    const double longest_span = 1.8 * PARE_PI;
    pare_matrix m = w->placement;
    pare_ellipse_arc arc = pare_arc_resolve(segment->curve.p0, segment->arc, segment->curve.p3);
    bool is_halved = arc.span > longest_span, turns_left = segment->arc.sweep == (m.a * m.d > m.b * m.c);
    pare_point quarter = pare_direction(arc.span / (is_halved ? 8 : 4));
    double bulge = (turns_left ? 1 : -1) * quarter.y / quarter.x;
    pare_status status = is_halved ? add_vertex(w, pare_arc_at(&arc, arc.span / 2), bulge) : PARE_OK;
    return status == PARE_OK ? add_vertex(w, segment->curve.p3, bulge) : status;
}

/* A curve that the operator left is one of the input's own, so its chords add to no other error. */
static pare_status add_curve(writer *w, pare_shape *shape, pare_segment curve)
{
    const pare_constraints *own = &shape->constraints;
    pare_flatten_options options = PARE_FLATTEN_OPTIONS_INIT;
    options.tolerance = CHORD_SHARE * (w->tolerance / own->magnification - own->read_error);
    pare_contour contour = { 0, 1, curve.curve.p0, false };
    pare_path path = { { &curve, 1, 0 }, { &contour, 1, 0 } };
    shape->result.error_bound =
        pare_max(shape->result.error_bound, (own->read_error + options.tolerance) * own->magnification);
    size_t before = w->vertices.count;
    pare_status status = pare_path_flatten(&path, &options, add_chords, w);
    shape->result.segments_after += w->vertices.count - before - 1;
    return status;
}

/* The arcs can reach past the vertices. */
static void extend_to_arcs(writer *w, const pare_path *path)
{
    bool has_arcs = false;
    for (size_t i = 0; i < path->segments.count; i++)
        has_arcs |= path->segments.items[i].kind == PARE_ARC;
    if (has_arcs)
        w->extent = pare_box_union(w->extent, pare_placed_box(w->placement, pare_path_box(path)));
}

/* A fill closes its contour, and a cutter needs to be told so. Ends that meet are closed too. */
static void add_polyline(writer *w, bool is_closed, bool is_filled, const char *layer)
{
    const vertex *vertices = w->vertices.items;
    size_t count = w->vertices.count;
    if (count < 2)
        return;
    bool ends_meet = pare_same(vertices[0].at, vertices[count - 1].at);
    count -= ends_meet;
    is_closed |= ends_meet || (is_filled && (count > 2 || vertices->bulge != 0));
    pare_buffer *out = &w->entities;
    pare_dxf_add(out, "0 LWPOLYLINE");
    pare_dxf_add_handle(out, PARE_DXF_HANDLE, w->next_handle++);
    pare_dxf_add(out, PARE_DXF_IN_MODEL_SPACE "|100 AcDbEntity");
    pare_dxf_add_text(out, PARE_DXF_LAYER, layer);
    pare_dxf_add(out, "100 AcDbPolyline");
    pare_dxf_add_number(out, PARE_DXF_VERTEX_COUNT, (double)count, 0);
    pare_dxf_add_number(out, PARE_DXF_FLAGS, is_closed, 0);
    for (const vertex *v = vertices; v < vertices + count; v++) {
        pare_dxf_add_point(out, PARE_DXF_POINT, v->at, w->decimals);
        if (v->bulge != 0)
            pare_dxf_add_number(out, PARE_DXF_BULGE, v->bulge, BULGE_DECIMALS);
    }
}

static pare_status add_copy(writer *w, pare_shape *shape, const pare_copy *copy, const char *layer)
{
    const pare_path *path = pare_shape_outline(shape);
    pare_status status = PARE_OK;
    shape->result.segments_after = path->segments.count;
    for (size_t c = 0; c < path->contours.count && status == PARE_OK; c++) {
        const pare_contour *contour = &path->contours.items[c];
        w->vertices.count = 0;
        status = contour->count ? add_vertex(w, contour->start, 0) : PARE_OK;
        for (size_t i = 0; i < contour->count && status == PARE_OK; i++) {
            const pare_segment *segment = &path->segments.items[contour->first + i];
            status = segment->kind == PARE_LINE ? add_vertex(w, segment->curve.p3, 0)
                     : pare_is_circular(segment) && pare_keeps_circles(copy->placement) ? add_arc(w, segment)
                                                                                        : add_curve(w, shape, *segment);
        }
        if (status == PARE_OK)
            add_polyline(w, contour->closed, !copy->unfilled, layer);
    }
    extend_to_arcs(w, path);
    return status;
}

/* A shape that needed chords here counts as changed, so that their number and bound are reported. */
static bool report_chords(pare_shape *shape)
{
    if (shape->changed || !(shape->result.error_bound > 0))
        return true;
    return shape->changed = pare_path_copy(&shape->path, &shape->result.path);
}

static pare_status add_entities(writer *w, const pare_document *document, const pare_layout *layout,
                                const pare_dxf_layers *layers, pare_error *error)
{
    double scale = w->millimetres;
    pare_matrix to_millimetres = { scale, 0, 0, scale, -scale * layout->box.low.x, -scale * layout->box.low.y };
    for (size_t i = 0; i < layout->steps.count; i++) {
        const pare_copy *copy = &layout->steps.items[i].copy;
        pare_shape *shape = &document->shapes.items[copy->shape];
        w->placement = pare_matrix_compose(to_millimetres, copy->placement);
        pare_status status = add_copy(w, shape, copy, layers->list.items[layers->of_step[i]].name);
        if (status == PARE_NO_MEMORY || w->entities.failed || !report_chords(shape))
            return pare_fail_memory(error);
        if (status != PARE_OK)
            return pare_fail(error, PARE_UNSUPPORTED,
                             "the numbers of shape %zu are too large to be written as DXF at this tolerance",
                             copy->shape + 1);
    }
    return PARE_OK;
}

static void drop_clips(pare_layout *layout)
{
    size_t kept = 0;
    for (size_t i = 0; i < layout->steps.count; i++)
        if (!layout->steps.items[i].copy.is_clip)
            layout->steps.items[kept++] = layout->steps.items[i];
    layout->steps.count = kept;
}

static pare_status create(const pare_document *document, bool as_sheet, pare_buffer *out, pare_error *error)
{
    const int most_decimals = 9; /* with the largest coordinate, that makes 18 digits */
    double millimetre = pare_document_length(document, (pare_measure){ 1, PARE_UNIT_MM });
    writer w = { .extent = pare_box_empty(),
                 .millimetres = millimetre > 0 ? 1 / millimetre : 1,
                 .tolerance = pare_document_tolerance(document) };
    w.decimals = pare_decimals_for(STEP_SHARE * w.tolerance * w.millimetres);
    if (w.decimals > most_decimals)
        return pare_fail(error, PARE_UNSUPPORTED, "a tolerance of %g mm is too small for DXF: the least is %g mm",
                         w.tolerance * w.millimetres, 1 / (STEP_SHARE * pare_power_of_ten(most_decimals)));
    w.decimals = w.decimals < LEAST_DECIMALS ? LEAST_DECIMALS : w.decimals;

    pare_layout layout;
    pare_dxf_layers layers = { 0 };
    pare_status status = pare_layout_make(document, as_sheet, true, &layout, error);
    drop_clips(&layout);
    if (status == PARE_OK && !pare_dxf_layers_make(document, &layout, &layers))
        status = pare_fail_memory(error);
    w.next_handle = PARE_DXF_FIRST_HANDLE + layers.list.count;
    if (status == PARE_OK)
        status = add_entities(&w, document, &layout, &layers, error);
    if (status == PARE_OK)
        pare_dxf_add_file(out, &layers, &w.entities, w.entities.size ? w.extent : (pare_box){ 0 }, w.next_handle);
    pare_buffer_free(&w.entities);
    free(w.vertices.items);
    pare_dxf_layers_free(&layers);
    free(layout.steps.items);
    return out->failed ? pare_fail_memory(error) : status;
}

static const pare_storage storage = { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_ARC), .text = true };

const pare_format pare_dxf_format = { .name = "DXF",
                                      .extensions = (const char *const[]){ "dxf", NULL },
                                      .create = create,
                                      .adapt = pare_dxf_adapt,
                                      .created_storage = &storage };
