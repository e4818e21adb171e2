/* Spline files as outlines: planar curves are read as paths, and a changed path is written as a B-spline. */
#include "base/error.h"
#include "nurbs/geomdl.h"
#include "spline/outline.h"

static const double READING_SHARE = 0.1; /* of the tolerance */

/* A segment costs the brackets and knots of the points that it adds. */
static const pare_storage storage = { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_QUADRATIC) | PARE_KIND(PARE_CUBIC),
                                      .overhead = { [PARE_LINE] = 40, [PARE_QUADRATIC] = 30, [PARE_CUBIC] = 20 },
                                      .text = true };

typedef struct {
    pare_geomdl file;
    const unsigned char *bytes;
    size_t size;
} nurbs_source;

static pare_status read_nurbs(const unsigned char *bytes, size_t size, pare_document *document, pare_error *error)
{
    nurbs_source *source = document->source = calloc(1, sizeof *source);
    if (!source)
        return pare_fail_memory(error);
    source->bytes = bytes;
    source->size = size;
    pare_status status = pare_geomdl_read(bytes, size, &source->file, error);
    if (status != PARE_OK)
        return status;
    if (!pare_geomdl_describe(&source->file, document))
        return pare_fail_memory(error);
    for (size_t i = 0; i < document->shapes.count; i++) {
        const pare_spline *spline = &source->file.entries.items[i].spline;
        pare_shape *shape = &document->shapes.items[i];
        shape->constraints.storage = &storage;
        if (pare_spline_is_planar(spline))
            status = pare_spline_outline(spline, READING_SHARE * pare_document_tolerance(document), &shape->path,
                                         &shape->constraints.read_error);
        else
            shape->skip_reason = spline->v.count ? "it is a surface" : "it does not lie in a plane of constant z";
        if (status == PARE_TOO_LARGE)
            return pare_fail(error, status, "shape.data[%zu]: cubics cannot follow it within this tolerance", i);
        if (status != PARE_OK)
            return pare_fail_memory(error);
    }
    return PARE_OK;
}

static size_t degree_of(const pare_path *path)
{
    size_t degree = 1;
    for (size_t i = 0; i < path->segments.count && degree < 3; i++)
        if (path->segments.items[i].kind != PARE_LINE)
            degree = path->segments.items[i].kind == PARE_QUADRATIC ? 2 : 3;
    return degree;
}

/* Bézier point `i` of a segment that is raised to `degree`. */
static pare_point bezier_point(const pare_segment *segment, size_t degree, size_t i)
{
    const pare_cubic *curve = &segment->curve;
    if (i == 0 || i == degree)
        return i ? curve->p3 : curve->p0;
    if (degree == 2)
        return segment->kind == PARE_QUADRATIC ? segment->handle : pare_lerp(curve->p0, curve->p3, 0.5);
    return i == 1 ? curve->p1 : curve->p2;
}

/* Each segment becomes a span of length 1, between knots of full multiplicity. */
static bool store_path(json_t *entry, const pare_spline *original, const pare_path *path)
{
    size_t degree = degree_of(path), segments = path->segments.count, count = degree * segments + 1;
    size_t dimension = original->dimension;
    double *knots = calloc(count + degree + 1, sizeof *knots), *points = calloc(count, 3 * sizeof *points);
    bool ok = knots && points;
    for (size_t i = 0; i < count && ok; i++) {
        size_t segment = i ? (i - 1) / degree : 0;
        pare_point point = bezier_point(&path->segments.items[segment], degree, i - segment * degree);
        points[i * dimension] = point.x;
        points[i * dimension + 1] = point.y;
        if (dimension == 3)
            points[i * dimension + 2] = original->points[2];
        knots[i] = (double)segment;
    }
    for (size_t i = 0; i <= degree && ok; i++)
        knots[count + i] = (double)segments;
    pare_spline spline = { .dimension = dimension, .u = { degree, count, knots }, .points = points };
    ok = ok && pare_geomdl_store(entry, &spline);
    free(knots);
    free(points);
    return ok;
}

static bool measure(json_t *entry, bool indented, size_t *size)
{
    pare_buffer text = { 0 };
    bool ok = pare_geomdl_write(entry, indented, &text);
    *size = text.size;
    pare_buffer_free(&text);
    return ok;
}

static bool store_shape(const pare_geomdl *file, size_t index, bool no_larger, pare_shape *shape, json_t *data)
{
    json_t *entry = json_array_get(data, index), *original = json_array_get(pare_geomdl_data(file->root), index);
    size_t before = 0, after = 0;
    if (!store_path(entry, &file->entries.items[index].spline, &shape->result.path))
        return false;
    if (no_larger && !shape->result.shares_border &&
        !(measure(original, file->is_indented, &before) && measure(entry, file->is_indented, &after)))
        return false;
    shape->changed = after <= before;
    return shape->changed || json_array_set(data, index, original) == 0;
}

static pare_status write_nurbs(pare_document *document, const pare_write_options *options, pare_buffer *out,
                               pare_error *error)
{
    const nurbs_source *source = document->source;
    json_t *root = json_deep_copy(source->file.root);
    bool ok = root, changed = false;
    for (size_t i = 0; i < document->shapes.count && ok; i++) {
        pare_shape *shape = &document->shapes.items[i];
        shape->changed = shape->changed && shape->result.path.segments.count;
        if (shape->changed)
            ok = store_shape(&source->file, i, options->no_shape_larger, shape, pare_geomdl_data(root));
        changed |= shape->changed;
    }
    if (changed)
        ok = ok && pare_geomdl_write(root, source->file.is_indented, out);
    else
        pare_buffer_append(out, source->bytes, source->size);
    json_decref(root);
    return ok && !out->failed ? PARE_OK : pare_fail_memory(error);
}

static void release(void *source)
{
    if (source)
        pare_geomdl_free(&((nurbs_source *)source)->file);
    free(source);
}

const pare_format pare_nurbs_format = { .name = "NURBS JSON",
                                        .extensions = (const char *const[]){ "json", NULL },
                                        .recognises = pare_geomdl_recognises,
                                        .read = read_nurbs,
                                        .write = write_nurbs,
                                        .lost_in_conversion = "knots, weights and z were left out",
                                        .release = release };
