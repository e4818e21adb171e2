#include "flatten/shape.h"

#include "flatten/stroke_limits.h"
#include "geometry/grid.h"
#include "task/stroke.h"
#include "verify/topology.h"

/* The largest grid steps, in tolerances. Rounding moves a vertex by up to 0.71 steps. */
static const double CHOSEN_STEP = 0.125, FIXED_STEP = 0.5, STROKED_STEP = 0.001, COARSEST_STEP = 1.25;

static const double TIGHTENING = 3;

enum { MAX_TIGHTNESS = 4 };

typedef struct {
    const pare_task *task;
    pare_draft result;
    int decimals;
    double rounding; /* the most that it moves a vertex */

    bool stroke_differs;

    /* Of the segments being flattened. */
    pare_origin origin;
    size_t contour_start;
    pare_point pen;
} flattening;

static bool directions_show(const pare_task *task, const pare_contour *contour)
{
    return pare_stroke_has_sharp_joins(&task->stroke) || (!contour->closed && pare_stroke_has_flat_caps(&task->stroke));
}

static pare_point rounded(const flattening *state, pare_point p)
{
    return state->decimals == PARE_NO_GRID ? p : pare_round_point(p, state->decimals);
}

static bool add_line(flattening *state, pare_point to)
{
    pare_segment line = pare_segment_line(state->pen, to);
    state->pen = to;
    return pare_draft_add(&state->result, &line, state->origin);
}

static pare_status add_chords(pare_verb verb, const pare_point *vertices, size_t count, void *context)
{
    (void)verb;
    flattening *state = context;
    for (size_t i = 0; i < count; i++)
        if (!pare_same(rounded(state, vertices[i]), state->pen) && !add_line(state, rounded(state, vertices[i])))
            return PARE_NO_MEMORY;
    return PARE_OK;
}

/* The node before the segment `index`, which may be the count. */
static bool node_is_exact(const pare_task *task, const pare_segment *segments, const pare_contour *contour,
                          size_t index)
{
    bool is_end = !contour->closed && (index == 0 || index == contour->count);
    unsigned before = index || contour->closed ? segments[(index + contour->count - 1) % contour->count].flags : 0;
    unsigned after = index < contour->count || contour->closed ? segments[index % contour->count].flags : 0;
    bool ends_are_near =
        is_end && pare_distance(contour->start, segments[contour->count - 1].curve.p3) < task->tolerance;
    return directions_show(task, contour) || ends_are_near || (is_end && task->is_fragment) ||
           ((before | after) & PARE_SEGMENT_LOCKED) || (after & PARE_START_PINNED);
}

static void flatten_with_care(flattening *state, const pare_segment *segments, const pare_contour *contour,
                              size_t index, double tolerance, pare_stream *out)
{
    const pare_task *task = state->task;
    pare_turn_limits limits = pare_chord_turn_limits(task, segments, contour, index);
    bool smooth = pare_flatten_stroked(&segments[index], tolerance, limits,
                                       pare_max(task->tolerance / 64, 100 * state->rounding), out);
    state->stroke_differs |= (!smooth && pare_stroke_has_sharp_joins(&task->stroke)) ||
                             pare_chords_show_a_fan(task, segments, contour, index);
}

static void choose_grid(flattening *state, double step)
{
    const pare_task *task = state->task;
    int needed = pare_decimals_for(step * task->tolerance);
    state->decimals =
        task->storage.text && (needed > task->decimals || !task->fixed_decimals) ? needed : task->decimals;
    state->rounding = state->decimals == PARE_NO_GRID ? 0 : sqrt(0.5) / pare_power_of_ten(state->decimals);
}

/* Flattens the segments from `index` that go together, and returns their number, or 0 when memory runs out. */
static size_t add_segments(flattening *state, const pare_segment *segments, const pare_contour *contour, size_t index,
                           double share)
{
    const pare_task *task = state->task;
    bool careful = segments[index].kind != PARE_LINE &&
                   (directions_show(task, contour) || (segments[index].flags & PARE_SEGMENT_LOCKED));
    pare_flatten_options options = { .size = sizeof options,
                                     .tolerance = share * (task->tolerance - state->rounding),
                                     .free_vertices = task->free_vertices };
    options.method = task->method == PARE_METHOD_BEST ? PARE_METHOD_FEWEST : task->method;
    pare_stream stream;
    pare_stream_open(&stream, add_chords, state);
    size_t first = state->result.origins.count, taken = 1;
    if (careful)
        flatten_with_care(state, segments, contour, index, options.tolerance, &stream);
    else
        taken = pare_flatten_next(segments + index, contour->count - index, &options, &stream);
    pare_point end = stream.vertices[--stream.count];
    end = node_is_exact(task, segments, contour, index + taken) ? end : rounded(state, end);
    bool keeps_a_dot = index + taken == contour->count && state->result.origins.count == state->contour_start;
    if (pare_stream_flush(&stream) != PARE_OK ||
        ((keeps_a_dot || segments[index].flags || !pare_same(end, state->pen)) && !add_line(state, end)))
        return 0;
    for (size_t i = first; i < state->result.origins.count; i++)
        state->result.origins.items[i] = (pare_origin){ .first = (uint32_t)index, .count = (uint32_t)taken };
    if (first < state->result.origins.count)
        state->result.path.segments.items[first].flags = segments[index].flags & ~(unsigned)PARE_SEGMENT_LOCKED;
    return taken;
}

static bool add_contour(flattening *state, const pare_path *path, const pare_contour *contour, int tightness)
{
    const pare_task *task = state->task;
    const pare_segment *segments = contour->count ? path->segments.items + contour->first : NULL;
    double share = 1;
    while (tightness--)
        share /= TIGHTENING;
    bool has_lock = false;
    for (size_t i = 0; i < contour->count; i++)
        has_lock |= segments[i].kind != PARE_LINE && (segments[i].flags & PARE_SEGMENT_LOCKED);
    choose_grid(state, share * (directions_show(task, contour) || has_lock ? STROKED_STEP
                                : task->fixed_decimals                     ? FIXED_STEP
                                                                           : CHOSEN_STEP));
    state->contour_start = state->result.origins.count;
    state->pen =
        !segments || node_is_exact(task, segments, contour, 0) ? contour->start : rounded(state, contour->start);
    pare_contour result = { .first = state->contour_start, .start = state->pen, .closed = contour->closed };
    for (size_t index = 0, taken; index < contour->count; index += taken)
        if (!(taken = add_segments(state, segments, contour, index, share)))
            return false;
    result.count = state->result.origins.count - result.first;
    return pare_array_push(&state->result.path.contours, result);
}

static bool has_curves(const pare_path *path)
{
    for (size_t i = 0; i < path->segments.count; i++)
        if (path->segments.items[i].kind != PARE_LINE)
            return true;
    return false;
}

pare_status pare_flatten_shape(const pare_task *task, const pare_path *path, pare_path *out, double *bound)
{
    *bound = 0;
    if (!has_curves(path))
        return PARE_OK;
    bool grid_is_too_coarse = !task->storage.text && task->decimals != PARE_NO_GRID &&
                              COARSEST_STEP * task->tolerance * pare_power_of_ten(task->decimals) < 1;
    if (grid_is_too_coarse || !(task->tolerance >= 100 * PARE_FINEST_TOLERANCE * pare_path_magnitude(path) &&
                                task->tolerance > 1e-15 && task->tolerance < 1e30))
        return PARE_UNSUPPORTED;
    flattening state = { .task = task };
    uint8_t *tightness = calloc(path->contours.count, sizeof *tightness);
    bool *blamed = calloc(path->segments.count, sizeof *blamed), faulty = true;
    pare_status status = tightness && blamed ? PARE_OK : PARE_NO_MEMORY;
    for (int round = 0; round <= MAX_TIGHTNESS && faulty && status == PARE_OK; round++) {
        pare_draft_clear(&state.result);
        for (size_t c = 0; c < path->contours.count && status == PARE_OK; c++) {
            const pare_contour *contour = &path->contours.items[c];
            bool at_fault = false;
            for (size_t i = contour->first; i < contour->first + contour->count; blamed[i++] = false)
                at_fault |= blamed[i];
            tightness[c] += at_fault;
            status = add_contour(&state, path, contour, tightness[c]) ? PARE_OK : PARE_NO_MEMORY;
        }
        if (status == PARE_OK)
            status =
                state.stroke_differs ? PARE_BAD_INPUT : pare_find_faults(task, path, &state.result, blamed, &faulty);
    }
    *out = state.result.path;
    *bound = task->tolerance;
    free(state.result.origins.items);
    free(tightness);
    free(blamed);
    return status;
}

double pare_flatten_estimate(const pare_task *task, const pare_path *path)
{
    double chords = 0;
    for (size_t i = 0; i < path->segments.count; i++) {
        const pare_segment *segment = &path->segments.items[i];
        const pare_cubic *c = &segment->curve;
        double bulge = segment->kind == PARE_LINE ? 0 : 0.75 * sqrt(pare_cubic_squared_bulge(c));
        if (segment->kind == PARE_ARC) {
            pare_ellipse_arc arc = pare_arc_resolve(c->p0, segment->arc, c->p3);
            bulge = arc.radius * arc.span * arc.span / 8;
        }
        chords += segment->kind == PARE_LINE ? 0 : 1 + sqrt((bulge + task->stroke.half_width) / task->tolerance);
    }
    return task->method > PARE_METHOD_FEWEST ? 2 * chords : chords;
}
