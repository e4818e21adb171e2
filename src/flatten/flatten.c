/* The public entry points: they check their arguments, and choose a flattener. */
#include <string.h>

#include "base/sized.h"
#include "flatten/chords.h"

static const double SMOOTH_SLOPE = 0.035; /* 2 degrees */

/* Their squares must be ordinary numbers. */
static const double SMALLEST_TOLERANCE = 1e-100, LARGEST_TOLERANCE = 1e100;

static inline pare_status check(const pare_flatten_options *options, double magnitude)
{
    if (!options || options->size < sizeof *options || pare_sized_has_unknown(options, sizeof *options) ||
        !(options->tolerance >= SMALLEST_TOLERANCE && options->tolerance <= LARGEST_TOLERANCE) ||
        !(magnitude < INFINITY))
        return PARE_BAD_ARGUMENT;
    pare_method method = options->method;
    if (method != PARE_METHOD_DEFAULT && method != PARE_METHOD_FAST &&
        (method < PARE_METHOD_FEWEST || method > PARE_METHOD_MIDPOINT))
        return PARE_BAD_ARGUMENT;
    return options->tolerance >= PARE_FINEST_TOLERANCE * magnitude ? PARE_OK : PARE_TOO_LARGE;
}

/* NaN if any coordinate is not finite. */
static inline double magnitude_of(const pare_point *points, size_t count)
{
    double magnitude = 0, zero = 0;
    for (size_t i = 0; i < count; i++) {
        magnitude = pare_max(magnitude, pare_max(fabs(points[i].x), fabs(points[i].y)));
        zero += 0 * (points[i].x + points[i].y);
    }
    return magnitude + zero;
}

static bool subdivides(const pare_flatten_options *options)
{
    return options->method > PARE_METHOD_FEWEST;
}

static bool is_bezier(const pare_segment *segment)
{
    return segment->kind == PARE_CUBIC || segment->kind == PARE_QUADRATIC;
}

static bool runs_on(const pare_segment *before, const pare_segment *after)
{
    if (!is_bezier(after) || after->flags)
        return false;
    pare_point in = pare_cubic_end_direction(&before->curve), out = pare_cubic_start_direction(&after->curve);
    return fabs(pare_cross(in, out)) < SMOOTH_SLOPE * pare_dot(in, out);
}

size_t pare_flatten_next(const pare_segment *segments, size_t count, const pare_flatten_options *options,
                         pare_stream *out)
{
    const pare_cubic *c = &segments->curve;
    size_t taken = 1;
    if (segments->kind == PARE_LINE) {
        pare_stream_add(out, c->p3);
    } else if (segments->kind == PARE_ARC) {
        pare_ellipse_arc arc = pare_arc_resolve(c->p0, segments->arc, c->p3);
        pare_flatten_arc(&arc, options->tolerance, options->free_vertices && !subdivides(options), out);
    } else if (subdivides(options) && segments->kind == PARE_QUADRATIC) {
        pare_flatten_by_subdivision((pare_point[]){ c->p0, segments->handle, c->p3 }, 2, options, out);
    } else if (subdivides(options)) {
        pare_flatten_by_subdivision((pare_point[]){ c->p0, c->p1, c->p2, c->p3 }, 3, options, out);
    } else if (options->method == PARE_METHOD_FAST && !options->free_vertices) {
        PARE_PICK_KERNEL(pare_flatten_fast)(c, options->tolerance, out);
    } else {
        while (taken < count && options->method != PARE_METHOD_FAST && runs_on(&segments[taken - 1], &segments[taken]))
            taken++;
        if (options->free_vertices)
            PARE_PICK_KERNEL(pare_flatten_longest)(segments, taken, options->tolerance, true, out);
        else
            PARE_PICK_KERNEL(pare_flatten_fewest)(segments, taken, options->tolerance, out);
    }
    return taken;
}

typedef struct {
    pare_point *vertices;
    size_t capacity, count;
} vertex_buffer;

static pare_status store(pare_verb verb, const pare_point *vertices, size_t count, void *context)
{
    (void)verb;
    vertex_buffer *buffer = context;
    if (buffer->count + count <= buffer->capacity)
        memcpy(buffer->vertices + buffer->count, vertices, count * sizeof *vertices);
    buffer->count += count;
    return PARE_OK;
}

static pare_status flatten_through_stream(const pare_cubic *curve, const pare_flatten_options *options,
                                          pare_point *vertices, size_t capacity, size_t *count)
{
    *count = 0;
    pare_status status = check(options, magnitude_of((pare_point[]){ curve->p0, curve->p1, curve->p2, curve->p3 }, 4));
    if (status != PARE_OK)
        return status;
    vertex_buffer buffer = { vertices, capacity, 0 };
    pare_stream stream;
    pare_stream_open(&stream, store, &buffer);
    pare_segment segment = pare_segment_cubic(*curve);
    pare_flatten_next(&segment, 1, options, &stream);
    pare_stream_flush(&stream);
    *count = buffer.count;
    return buffer.count <= capacity ? PARE_OK : PARE_TOO_LARGE;
}

/* The direct way takes only curves that are small beside the largest coordinate allowed, so their start speaks for all
 * their points. */
pare_status pare_cubic_flatten(const pare_cubic *curve, const pare_flatten_options *options, pare_point *vertices,
                               size_t capacity, size_t *count)
{
    if (check(options, 2 * (fabs(curve->p0.x) + fabs(curve->p0.y))) == PARE_OK && options->method == PARE_METHOD_FAST &&
        !options->free_vertices && capacity >= PARE_CHORDS_AT_ONCE) {
        *count = PARE_PICK_KERNEL(pare_flatten_at_once)(curve, options->tolerance, vertices);
        if (*count)
            return PARE_OK;
    }
    return flatten_through_stream(curve, options, vertices, capacity, count);
}

pare_status pare_bezier_flatten(const pare_point *points, size_t degree, const pare_flatten_options *options,
                                pare_vertex_sink *sink, void *context)
{
    pare_status status =
        degree < 1 || degree > PARE_MAX_DEGREE ? PARE_BAD_ARGUMENT : check(options, magnitude_of(points, degree + 1));
    if (status != PARE_OK)
        return status;
    pare_stream stream;
    pare_stream_open(&stream, sink, context);
    if (degree > 3) {
        (subdivides(options) ? pare_flatten_by_subdivision : pare_flatten_high_degree)(points, degree, options,
                                                                                       &stream);
    } else {
        pare_segment segment = degree == 1 ? pare_segment_line(points[0], points[1])
                               : degree == 2
                                   ? pare_segment_quadratic(points[0], points[1], points[2])
                                   : pare_segment_cubic((pare_cubic){ points[0], points[1], points[2], points[3] });
        pare_flatten_next(&segment, 1, options, &stream);
    }
    return pare_stream_flush(&stream);
}

pare_status pare_path_flatten(const pare_path *path, const pare_flatten_options *options, pare_vertex_sink *sink,
                              void *context)
{
    pare_stream stream;
    pare_stream_open(&stream, sink, context);
    stream.status = check(options, pare_path_magnitude(path));
    for (size_t c = 0; c < path->contours.count && stream.status == PARE_OK; c++) {
        const pare_contour *contour = &path->contours.items[c];
        stream.status = sink(PARE_MOVE, &contour->start, 1, context);
        for (size_t i = 0; i < contour->count && stream.status == PARE_OK;)
            i += pare_flatten_next(path->segments.items + contour->first + i, contour->count - i, options, &stream);
        if (pare_stream_flush(&stream) == PARE_OK && contour->closed)
            stream.status = sink(PARE_CLOSE, NULL, 0, context);
    }
    return stream.status;
}
