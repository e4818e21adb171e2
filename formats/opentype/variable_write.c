/* From a shape's result and its masters to points and variation data. */
#include <string.h>

#include "opentype/delta_choice.h"
#include "opentype/variable.h"

static const double MIDPOINT_NOISE = 1e-9;

typedef enum { CONTOUR_START, NODE, HANDLE } point_role;

static pare_point point_of(const pare_path *path, point_role role, size_t index)
{
    if (role == CONTOUR_START)
        return path->contours.items[index].start;
    return role == NODE ? path->segments.items[index].curve.p0 : path->segments.items[index].handle;
}

static bool is_whole(pare_point p)
{
    return p.x == floor(p.x) && p.y == floor(p.y);
}

static bool is_implied(const pare_shape *shape, size_t before, size_t after)
{
    const pare_segment *own = shape->result.path.segments.items;
    if (!pare_node_is_implied(&own[before], &own[after]) ||
        (own[after].flags & PARE_START_PINNED && is_whole(own[after].curve.p0)))
        return false;
    for (size_t k = 0; k < shape->masters.count; k++) {
        const pare_segment *segments = shape->masters.results[k].segments.items;
        pare_point middle = pare_lerp(segments[before].handle, segments[after].handle, 0.5);
        if (pare_distance(middle, segments[after].curve.p0) > MIDPOINT_NOISE)
            return false;
    }
    return true;
}

/* Where a stored point comes from. */
typedef struct {
    point_role role;
    size_t index;
} point_source;

/* There is room. */
static void add_point(const pare_shape *shape, point_source source, double slack, point_source *sources,
                      pare_variable_result *result)
{
    size_t i = result->glyph.points.count++;
    sources[i] = source;
    result->allowances[i] = slack + shape->constraints.read_error;
    result->glyph.points.items[i] = (pare_glyph_point){ .at = point_of(&shape->result.path, source.role, source.index),
                                                        .on_curve = source.role != HANDLE };
}

/* A point may move as far as every segment that it shapes allows. False if a segment is of the wrong kind. */
static bool add_contour(const pare_shape *shape, size_t index, point_source *sources, pare_variable_result *result)
{
    const pare_contour *contour = &shape->result.path.contours.items[index];
    const double *slack = shape->masters.slack.items;
    if (!contour->count)
        add_point(shape, (point_source){ CONTOUR_START, index }, 0.5, sources, result);
    for (size_t n = 0; n < contour->count; n++) {
        size_t i = contour->first + n, before = contour->first + (n + contour->count - 1) % contour->count,
               after = contour->first + (n + 1) % contour->count;
        pare_verb kind = shape->result.path.segments.items[i].kind;
        if (kind != PARE_LINE && kind != PARE_QUADRATIC)
            return false;
        double at_start = pare_min(slack[before], slack[i]), at_handle = slack[i];
        if (is_implied(shape, before, i))
            at_handle = at_start;
        else
            add_point(shape, (point_source){ NODE, i }, at_start, sources, result);
        if (is_implied(shape, i, after))
            at_handle = pare_min(at_handle, slack[after]);
        if (kind == PARE_QUADRATIC)
            add_point(shape, (point_source){ HANDLE, i }, at_handle, sources, result);
    }
    result->glyph.points.items[result->glyph.points.count - 1].ends_contour = true;
    return true;
}

static pare_status add_tuples(const pare_shape *shape, const pare_tuples *old, const point_source *sources,
                              pare_variable_result *result)
{
    size_t count = result->glyph.points.count;
    result->tuples = (pare_tuples){ .axes = old->axes, .points = count + PARE_PHANTOM_POINTS };
    for (size_t k = 0; k < old->count; k++) {
        pare_status status = pare_tuples_add(&result->tuples, old->headers.items[k], pare_tuple_region(old, k));
        if (status != PARE_OK)
            return status == PARE_TOO_LARGE ? PARE_UNSUPPORTED : status;
        pare_point *deltas = pare_tuple_deltas(&result->tuples, k);
        for (size_t i = 0; i < count; i++)
            deltas[i] = pare_sub(point_of(&shape->masters.results[k], sources[i].role, sources[i].index),
                                 result->glyph.points.items[i].at);
        memcpy(deltas + count, pare_tuple_deltas(old, k) + old->points - PARE_PHANTOM_POINTS,
               PARE_PHANTOM_POINTS * sizeof *deltas);
    }
    return PARE_OK;
}

pare_status pare_variable_from_shape(const pare_shape *shape, const pare_tuples *old, pare_variable_result *result)
{
    size_t most = 2 * shape->result.path.segments.count + shape->result.path.contours.count;
    point_source *sources = calloc(most + 1, sizeof *sources);
    result->allowances = calloc(most + 1, sizeof *result->allowances);
    result->is_rigid = calloc(most + 1, sizeof *result->is_rigid);
    pare_status status =
        sources && result->allowances && result->is_rigid && pare_array_reserve(&result->glyph.points, most + 1)
            ? PARE_OK
            : PARE_NO_MEMORY;
    for (size_t c = 0; c < shape->result.path.contours.count && status == PARE_OK; c++)
        status = add_contour(shape, c, sources, result) ? PARE_OK : PARE_UNSUPPORTED;
    for (size_t i = 0; i < result->glyph.points.count && status == PARE_OK; i++)
        status = is_whole(result->glyph.points.items[i].at) ? PARE_OK : PARE_UNSUPPORTED;
    if (status == PARE_OK)
        status = add_tuples(shape, old, sources, result);
    free(sources);
    return status;
}

void pare_variable_result_free(pare_variable_result *result)
{
    free(result->glyph.points.items);
    free(result->allowances);
    free(result->is_rigid);
    pare_tuples_free(&result->tuples);
}

/* The bound belongs to the segment with the least slack. Any other lies nearer by as much as it has more. */
static double added_error(const pare_delta_goal *goal, const pare_tuples *written, const pare_shape *shape)
{
    double least_slack = INFINITY, rise = 0;
    for (size_t i = 0; i < shape->masters.slack.count; i++)
        least_slack = pare_min(least_slack, shape->masters.slack.items[i]);
    for (size_t i = 0; i < goal->glyph->points.count; i++) {
        double moved = pare_delta_error(goal, written, i);
        if (moved > PARE_DELTA_NOISE)
            rise = pare_max(rise, moved + least_slack - goal->allowances[i]);
    }
    return pare_min(rise, least_slack);
}

pare_status pare_variable_encode(const pare_gvar *gvar, const pare_variable_result *result, pare_shape *shape,
                                 pare_buffer *out)
{
    const pare_glyph *glyph = &result->glyph;
    pare_delta_goal goal = { .glyph = glyph,
                             .masters = &shape->masters,
                             .wanted = &result->tuples,
                             .allowances = result->allowances,
                             .is_rigid = result->is_rigid };
    pare_status status = pare_delta_goal_prepare(&goal) ? pare_deltas_encode(&goal, out) : PARE_NO_MEMORY;

    /* What counts is what the bytes say. */
    pare_tuples written = { 0 };
    if (status == PARE_OK)
        status = pare_tuples_read(gvar, pare_reader_at(out->bytes, out->size, 0), glyph, glyph->points.count, &written);
    if (status == PARE_OK && !pare_deltas_are_faithful(&goal, &written))
        status = PARE_UNSUPPORTED;
    if (status == PARE_OK)
        shape->write_error = added_error(&goal, &written, shape);
    pare_tuples_free(&written);
    pare_delta_goal_release(&goal);
    return status;
}
