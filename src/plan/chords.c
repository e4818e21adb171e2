/* Replaces each curve, or each run of curves that join smoothly, by chords. The kernels of `flatten` propose them where
 * only their distance counts. */
#include <string.h>

#include "flatten/chords.h"
#include "geometry/grid.h"
#include "model/chords.h"
#include "plan/arcs.h"
#include "plan/chords.h"
#include "task/stroke.h"
#include "verify/chords.h"

/* The largest grid steps, in tolerances. Rounding moves a vertex by up to 0.71 steps. */
static const double CHOSEN_STEP = 0.125; /* costs about 4 % more chords */
static const double FIXED_STEP = 0.5;    /* the user's decimals stand as long as they leave most of the tolerance */
static const double STROKED_STEP = 1e-3; /* the direction of a short chord must survive it */

static const double MOST_ARC_SHARE = 0.5; /* of the tolerance: chords follow the true arc if it is drawn farther off */

enum { RUN_SEGMENTS = 256 }; /* the most that are looked at for one run; a longer one saves next to nothing */

typedef struct {
    const pare_contour_job *job;
    const pare_task *task;
    const pare_contour *contour;
    const pare_segment *segments; /* in the default master */
    pare_draft *out;
    bool directions_show;
    double step;

    /* Of the segments being replaced. */
    int decimals;
    pare_point pen[PARE_MAX_FAMILY], end[PARE_MAX_FAMILY];
} flattening;

static bool has_node(const pare_contour *contour, size_t index, bool after)
{
    return contour->closed || index != (after ? contour->count : 0);
}

static bool is_implied(const flattening *state, size_t index)
{
    size_t count = state->contour->count, first = state->contour->first;
    return state->task->storage.implies_nodes && has_node(state->contour, index, false) &&
           has_node(state->contour, index, true) &&
           pare_family_implies(state->job->family, first + (index + count - 1) % count, first + index % count);
}

/* A curve is left with all those that it is stored with. */
static bool is_left(const flattening *state, size_t index)
{
    size_t count = state->contour->count;
    unsigned tightness = state->job->tightness[index];
    for (size_t i = 0; i < count && i < RUN_SEGMENTS && is_implied(state, (index + count - i) % count); i++)
        tightness |= state->job->tightness[(index + count - i - 1) % count];
    for (size_t i = 1; i < count && i < RUN_SEGMENTS && is_implied(state, (index + i) % count); i++)
        tightness |= state->job->tightness[(index + i) % count];
    return tightness & PARE_LOCKED;
}

static int decimals_for(const flattening *state, size_t index)
{
    const pare_task *task = state->task;
    int needed =
        pare_decimals_for(state->step * task->budget.fitting * pare_tolerance_share(state->job->tightness[index]));
    return task->storage.text && (needed > task->decimals || !task->fixed_decimals) ? needed : task->decimals;
}

/* Sets the node before the segment `index`, which may be the count, in each master. */
static void place_node(const flattening *state, size_t index, bool has_locks, pare_point *places)
{
    const pare_contour *contour = state->contour;
    const pare_family *family = state->job->family;
    bool has_before = has_node(contour, index, false), has_after = has_node(contour, index, true);
    size_t before = has_before ? (index + contour->count - 1) % contour->count : 0;
    size_t after = has_after ? index % contour->count : before;
    for (size_t m = 0; m < family->size; m++) {
        const pare_cubic *curve = &family->paths[m].segments.items[contour->first + after].curve;
        places[m] = has_after ? curve->p0 : curve->p3;
    }
    bool is_held_end =
        (!has_before || !has_after) &&
        (state->task->is_fragment ||
         pare_distance(contour->start, state->segments[contour->count - 1].curve.p3) < state->task->budget.total);
    if (state->directions_show || is_held_end || (has_after && state->segments[after].flags) ||
        (state->segments[before].flags & PARE_SEGMENT_LOCKED) || (family->size > 1 && !is_implied(state, index)) ||
        (has_locks && (is_left(state, before) || is_left(state, after))))
        return;
    int first = decimals_for(state, before), second = decimals_for(state, after);
    pare_family_round(family, places, first > second ? first : second);
}

/* Takes a kernel's vertices. */
typedef struct {
    pare_draft *out;
    int decimals;
    pare_point pen;
} polyline;

static bool add_vertex(polyline *line, pare_point vertex)
{
    pare_segment chord = pare_segment_line(line->pen, vertex);
    line->pen = vertex;
    return pare_draft_add(line->out, &chord, (pare_origin){ 0 });
}

static pare_status add_vertices(pare_verb verb, const pare_point *vertices, size_t count, void *context)
{
    (void)verb;
    polyline *line = context;
    for (size_t i = 0; i < count; i++) {
        pare_point vertex =
            line->decimals == PARE_NO_GRID ? vertices[i] : pare_round_point(vertices[i], line->decimals);
        if (!pare_same(vertex, line->pen) && !add_vertex(line, vertex))
            return PARE_NO_MEMORY;
    }
    return PARE_OK;
}

/* What a segment's chords may use, without and with their rounding. */
static double tolerance_for(const flattening *state, size_t index, bool with_rounding)
{
    double fitting = state->task->budget.fitting;
    double rounding = state->decimals == PARE_NO_GRID ? 0 : sqrt(0.5) / pare_power_of_ten(state->decimals);
    double room = fitting - pare_min(pare_segment_rendering_error(&state->segments[index]), MOST_ARC_SHARE * fitting);
    return pare_tolerance_share(state->job->tightness[index]) * (room - rounding) + (with_rounding ? rounding : 0);
}

/* `*count` receives the number of segments that the kernel took together. */
static pare_outcome add_kernel_chords(flattening *state, size_t index, bool has_locks, size_t *count)
{
    const pare_task *task = state->task;
    const uint8_t *tightness = state->job->tightness + index;
    size_t first = state->out->origins.count, alike = 1;
    while (alike < RUN_SEGMENTS && index + alike < state->contour->count && tightness[alike] == *tightness &&
           state->segments[index + alike].kind != PARE_LINE && !(has_locks && is_left(state, index + alike)))
        alike++;
    pare_flatten_options options = { .size = sizeof options,
                                     .tolerance = tolerance_for(state, index, false),
                                     .method = task->method == PARE_METHOD_BEST ? PARE_METHOD_FEWEST : task->method,
                                     .free_vertices = task->free_vertices };
    *count = 1;
    if (!(options.tolerance > 0)) /* a coarse grid and an arc's rendering have used it all */
        return PARE_NO_FIT;
    polyline line = { state->out, state->decimals, *state->pen };
    pare_stream stream;
    pare_stream_open(&stream, add_vertices, &line);
    *count = pare_flatten_next(state->segments + index, alike, &options, &stream);
    stream.count--; /* the last vertex is a node */
    place_node(state, index + *count, has_locks, state->end);
    if (pare_stream_flush(&stream) != PARE_OK ||
        ((first == state->out->origins.count || !pare_same(*state->end, line.pen)) && !add_vertex(&line, *state->end)))
        return PARE_OUT_OF_MEMORY;
    return pare_verify_chords(state->out, first, state->segments, index, *count, tolerance_for(state, index, true))
               ? PARE_FITTED
               : PARE_NO_FIT;
}

/* One chord for a whole segment. */
static bool add_line(const flattening *state, size_t index, double bound)
{
    const pare_family *family = state->job->family;
    pare_segment lines[PARE_MAX_FAMILY];
    for (size_t m = 0; m < family->size; m++)
        lines[m] = pare_segment_line(state->pen[m], state->end[m]);
    return pare_draft_add(state->out, lines, pare_origin_of((double)index, (double)index + 1, bound));
}

static pare_outcome add_cut_chords(const flattening *state, size_t index)
{
    size_t first = state->out->origins.count;
    pare_cutting job = { .task = state->task,
                         .family = state->job->family,
                         .contour = state->contour,
                         .index = index,
                         .from = state->pen,
                         .to = state->end,
                         .decimals = state->decimals,
                         .tolerance = tolerance_for(state, index, true),
                         .directions_show =
                             state->directions_show || (state->segments[index].flags & PARE_SEGMENT_LOCKED) };
    pare_outcome outcome = pare_cut_chords(&job, state->out);
    if (outcome != PARE_NO_FIT)
        return outcome;
    pare_draft_truncate(state->out, first);
    return pare_fitted_if_stored(add_line(state, index, INFINITY));
}

static pare_outcome add_segment(flattening *state, size_t index, bool has_locks)
{
    const pare_family *family = state->job->family;
    const pare_segment *segment = &state->segments[index];
    place_node(state, index + 1, has_locks, state->end);
    bool stays = segment->kind == PARE_LINE
                     ? pare_same(*state->pen, segment->curve.p0) && pare_same(*state->end, segment->curve.p3)
                     : has_locks && is_left(state, index);
    if (stays)
        return pare_fitted_if_stored(pare_draft_copy(state->out, family, state->contour, index));
    if (segment->kind != PARE_LINE)
        return add_cut_chords(state, index);
    return pare_fitted_if_stored(
        add_line(state, index,
                 pare_verify_chord(family, state->contour->first + index, 0, 1, state->pen, state->end, INFINITY)));
}

/* Chords that rounding left without length go, if their neighbours can answer for them. */
static void drop_points(const flattening *state, size_t first)
{
    pare_segment *segments = state->out->path.segments.items;
    pare_origin *origins = state->out->origins.items;
    size_t kept = first + 1;
    for (size_t i = kept; i < state->out->origins.count; i++) {
        pare_origin *last = &origins[kept - 1];
        if (pare_segment_is_point(&segments[i]) && !segments[i].flags && !origins[i].is_copy && !last->is_copy) {
            *last = pare_origin_of(last->from, origins[i].to, pare_max(last->bound, origins[i].bound));
        } else {
            segments[kept] = segments[i];
            origins[kept++] = origins[i];
        }
    }
    pare_draft_truncate(state->out, kept);
}

/* Gives the chords from `first` on what their first segment asks of them. */
static void finish_chords(const flattening *state, size_t index, size_t first)
{
    pare_draft *out = state->out;
    if (out->origins.items[first].is_copy)
        return;
    out->path.segments.items[first].flags = state->segments[index].flags & ~(unsigned)PARE_SEGMENT_LOCKED;
    double drawn_off =
        pare_min(pare_segment_rendering_error(&state->segments[index]), MOST_ARC_SHARE * state->task->budget.fitting);
    for (size_t i = first; i < out->origins.count; i++)
        out->origins.items[i].bound += (float)drawn_off;
}

/* Only the default master's points are set, for the size of the others. */
static void open_flattening(flattening *state, const pare_contour_job *job, pare_draft *out)
{
    state->job = job;
    state->task = job->task;
    state->contour = pare_job_contour(job);
    state->segments = job->family->paths->segments.items + state->contour->first;
    state->out = out;
    state->directions_show = pare_stroke_has_sharp_joins(&job->task->stroke) ||
                             (!state->contour->closed && pare_stroke_has_flat_caps(&job->task->stroke));
    state->step = STROKED_STEP;
    *state->pen = *state->end = state->contour->start;
}

pare_outcome pare_plan_chords_for(const pare_contour_job *job, size_t index, pare_draft *out)
{
    flattening state;
    open_flattening(&state, job, out);
    size_t first = out->origins.count;
    state.decimals = decimals_for(&state, index);
    *state.pen = state.segments[index].curve.p0;
    *state.end = state.segments[index].curve.p3;
    pare_outcome outcome = add_cut_chords(&state, index);
    if (outcome == PARE_FITTED)
        finish_chords(&state, index, first);
    return outcome;
}

pare_outcome pare_plan_chords(const pare_contour_job *job, pare_draft *out)
{
    const pare_task *task = job->task;
    if (!pare_job_contour(job)->count)
        return PARE_FITTED;
    pare_outcome with_arcs = task->arcs && job->family->size == 1 ? pare_plan_arcs(job, out) : PARE_NO_FIT;
    if (with_arcs != PARE_NO_FIT)
        return with_arcs;
    flattening state;
    open_flattening(&state, job, out);
    bool has_locks = false, aims_marker = false;
    for (size_t i = 0; i < state.contour->count; i++) {
        has_locks |= job->tightness[i] & PARE_LOCKED;
        aims_marker |= state.segments[i].kind != PARE_LINE && (state.segments[i].flags & PARE_SEGMENT_LOCKED);
    }
    if (!state.directions_show && !aims_marker)
        state.step = task->fixed_decimals ? FIXED_STEP : CHOSEN_STEP;
    size_t start = out->origins.count, cut_until = 0;
    place_node(&state, 0, has_locks, state.pen);
    for (size_t index = 0, count; index < state.contour->count; index += count) {
        const pare_segment *segment = &state.segments[index];
        size_t first = out->origins.count;
        pare_outcome outcome = PARE_NO_FIT;
        state.decimals = decimals_for(&state, index);
        if (segment->kind != PARE_LINE && job->family->size == 1 && !state.directions_show && index >= cut_until &&
            !(segment->flags & PARE_SEGMENT_LOCKED) && !(has_locks && is_left(&state, index))) {
            outcome = add_kernel_chords(&state, index, has_locks, &count);
            cut_until = index + count;
        }
        if (outcome == PARE_NO_FIT) {
            pare_draft_truncate(out, first);
            count = 1;
            outcome = add_segment(&state, index, has_locks);
        }
        if (outcome != PARE_FITTED)
            return outcome;
        finish_chords(&state, index, first);
        memcpy(state.pen, state.end, job->family->size * sizeof *state.pen);
    }
    if (job->family->size == 1)
        drop_points(&state, start);
    return PARE_FITTED;
}

double pare_estimate_chords(const pare_task *task, const pare_path *path)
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
        chords += segment->kind == PARE_LINE ? 0 : 1 + sqrt((bulge + task->stroke.half_width) / task->budget.fitting);
    }
    return task->method > PARE_METHOD_FEWEST ? 2 * chords : chords;
}
