#include "engine/engine.h"

#include <string.h>

#include "base/parallel.h"
#include "engine/neighbours.h"
#include "engine/snap.h"
#include "flatten/chords.h"
#include "geometry/grid.h"
#include "model/convert.h"

static const double LARGEST_NUMBER = 1e30, SMALLEST_TOLERANCE = 1e-30; /* a float holds what lies between */
static const double COARSEST_STEP = 1.25; /* in tolerances: on a coarser grid, rounding leaves chords no room */
static const double EXACT_SHARE = 0.01;   /* of the tolerance, for the exact method in a family */

/* The most steps of tightness before a segment is copied. Text can take more decimals, so it gets more steps. */
enum { MOST_STEPS = 2, MOST_TEXT_STEPS = 5 };

/* From these rounds on, a fault locks its segments at once; then its whole shape; and then all shapes. */
enum { LOCKING_ROUND = 7, SHAPE_ROUND = 11, LAST_ROUND = 15 };

typedef struct {
    pare_shape_state *shapes;
    size_t count;
    const pare_duplicates *duplicates; /* NULL for one shape alone */
    pare_borders *borders;             /* or NULL */
    double drawn_tolerance;
    pare_workspace *workspaces;
    unsigned threads;
    int round;
} engine;

/* Whether it has a segment that flattening must replace. */
static bool has_curves(const pare_task *task, const pare_path *path)
{
    for (const pare_segment *s = path->segments.items; s < path->segments.items + path->segments.count; s++)
        if (s->kind != PARE_LINE && !(task->arcs && s->kind == PARE_ARC && s->arc.radius_x == s->arc.radius_y))
            return true;
    return false;
}

static bool is_too_fine(const pare_task *task, const pare_family *family)
{
    double magnitude = 0, tolerance = task->budget.fitting;
    for (size_t m = 0; m < family->size; m++)
        magnitude = pare_max(magnitude, pare_path_magnitude(&family->paths[m]) * (double)family->size);
    if (task->flattens && (tolerance < 100 * PARE_FINEST_TOLERANCE * magnitude ||
                           (!task->storage.text && task->decimals != PARE_NO_GRID &&
                            COARSEST_STEP * tolerance * pare_power_of_ten(task->decimals) < 1)))
        return true;
    return !(magnitude < LARGEST_NUMBER && tolerance > SMALLEST_TOLERANCE &&
             family->paths->segments.count < INT32_MAX &&
             4 * PARE_BOUND_ROUNDING * magnitude < task->budget.arithmetic);
}

/* Leaves `shape->job` NULL if the shape takes no part. Returns false when memory runs out. */
static bool open_shape(pare_shape_state *shape, pare_job *job)
{
    *shape = (pare_shape_state){ .task = job->task, .is_stale = true };
    pare_task *task = &shape->task;
    job->verdict = PARE_UNCHANGED;
    if (job->masters)
        pare_masters_clear_results(job->masters);
    if (!job->path->segments.count || (task->flattens && !task->arcs && !has_curves(task, job->path)))
        return true;
    pare_outcome outcome = pare_family_open(&shape->family, job->path, job->masters);
    if (outcome != PARE_FITTED || is_too_fine(task, &shape->family)) {
        job->verdict = PARE_TOO_FINE;
        return outcome != PARE_OUT_OF_MEMORY;
    }
    task->converts = pare_needs_conversion(task, job->path);
    task->budget.fitting = pare_min(task->budget.fitting, LARGEST_NUMBER);
    if (shape->family.size > 1 && !task->flattens && !pare_task_searches(task)) {
        task->budget.fitting *= task->method == PARE_METHOD_EXACT && !task->converts ? EXACT_SHARE : 1;
        task->method = PARE_METHOD_FAST;
    }
    shape->job = job;
    shape->tightness = calloc(2, job->path->segments.count);
    shape->demands = shape->tightness ? shape->tightness + job->path->segments.count : NULL;
    return shape->tightness;
}

static bool has_demands(const pare_shape_state *shape, const pare_contour *contour)
{
    for (size_t i = contour->first; i < contour->first + contour->count; i++)
        if (shape->demands[i])
            return true;
    return false;
}

/* A conversion has no input to fall back on. Where its grid allows no closer fit, the earlier one stands. */
static pare_outcome revise_contour(const engine *state, size_t number, pare_workspace *workspace, size_t index,
                                   pare_draft *next)
{
    pare_shape_state *shape = &state->shapes[number];
    const pare_contour *contour = &shape->job->path->contours.items[index];
    pare_contour_job job = { &shape->task, &shape->family, index, shape->tightness + contour->first };
    if (pare_task_is_cancelled(&shape->task))
        return PARE_OUT_OF_MEMORY;
    size_t first = next->origins.count;
    pare_outcome outcome =
        !contour->count                                ? PARE_FITTED
        : state->round && !has_demands(shape, contour) ? PARE_NO_FIT
        : shape->job->shares_border ? pare_borders_plan_around(state->borders, number, workspace, &job, next)
        : state->round && !shape->task.flattens
            ? pare_plan_fits_again(workspace, &job,
                                   (pare_earlier_plan){ &shape->draft, shape->demands + contour->first }, next)
            : pare_plan_contour(workspace, &job, next);
    if (outcome == PARE_FITTED)
        return pare_fitted_if_stored(pare_draft_end_contour(next, &shape->family, index));
    if (outcome == PARE_OUT_OF_MEMORY || !state->round)
        return outcome;
    pare_draft_truncate(next, first);
    return pare_fitted_if_stored(pare_draft_take_contour(next, &shape->draft, &shape->family, index));
}

static unsigned next_tightness(const pare_task *task, unsigned tightness, unsigned demand)
{
    unsigned most = task->storage.text ? MOST_TEXT_STEPS : MOST_STEPS;
    unsigned steps = demand > tightness % PARE_LOCKED ? demand : tightness % PARE_LOCKED + 1;
    bool may_lock = !(task->flattens && task->converts);
    return steps <= most ? (tightness & PARE_LOCKED) | steps : most | (may_lock ? PARE_LOCKED : 0);
}

/* Leaves a demand only where it has changed the tightness. */
static void tighten(pare_shape_state *shape, int round, bool all)
{
    shape->is_stale = false;
    for (size_t i = 0; i < shape->job->path->segments.count; i++) {
        if (!all && !shape->demands[i])
            continue;
        unsigned next =
            next_tightness(&shape->task, shape->tightness[i], round >= LOCKING_ROUND ? PARE_LOCKED : shape->demands[i]);
        shape->demands[i] = next != shape->tightness[i];
        shape->is_stale |= shape->demands[i];
        shape->tightness[i] = (uint8_t)next;
    }
}

/* A contour that was not planned again has passed, unless its fault could not be answered, or hid others. */
static bool inspect(pare_shape_state *shape, int round)
{
    const pare_path *path = shape->job->path;
    bool remembers = round && !shape->task.converts && shape->fault != PARE_FAULT_DISTANCE;
    bool *has_passed = remembers ? malloc(path->contours.count * sizeof *has_passed) : NULL;
    for (size_t i = 0; i < path->contours.count && has_passed; i++)
        has_passed[i] = !has_demands(shape, &path->contours.items[i]);
    pare_inspection inspection = { .task = &shape->job->task,
                                   .has_passed = has_passed,
                                   .demands = memset(shape->demands, 0, path->segments.count) };
    bool enough_memory = (has_passed || !remembers) &&
                         (shape->job->snapped ? pare_snapped_verify(shape->job->snapped, &inspection, &shape->draft)
                                              : pare_verify_draft(&inspection, &shape->family, &shape->draft));
    free(has_passed);
    shape->fault = inspection.fault;
    shape->last_fault = inspection.fault ? inspection.fault : shape->last_fault;
    shape->paint_error = inspection.paint_error;
    return enough_memory;
}

static pare_status revise_shape(size_t number, unsigned worker, void *context)
{
    const engine *state = context;
    pare_shape_state *shape = &state->shapes[number];
    if (!shape->job || !shape->is_stale)
        return PARE_OK;
    pare_draft next;
    pare_outcome outcome = pare_fitted_if_stored(pare_draft_open(&next, &shape->family));
    for (size_t i = 0; i < shape->job->path->contours.count && outcome == PARE_FITTED; i++)
        outcome = revise_contour(state, number, &state->workspaces[worker], i, &next);
    pare_draft_clear(&shape->draft);
    shape->draft = next;
    shape->is_revised = true;
    if (outcome != PARE_FITTED) {
        shape->job->verdict = PARE_TOO_FINE;
        shape->job = NULL;
        return outcome == PARE_NO_FIT ? PARE_OK : PARE_NO_MEMORY;
    }
    if (!inspect(shape, state->round))
        return PARE_NO_MEMORY;
    tighten(shape, state->round, shape->fault && state->round >= SHAPE_ROUND);
    return PARE_OK;
}

static bool has_stale_shapes(const engine *state)
{
    for (const pare_shape_state *shape = state->shapes; shape < state->shapes + state->count; shape++)
        if (shape->job && shape->is_stale)
            return true;
    return false;
}

/* Neighbours are looked at once each shape is sound by itself. */
static bool inspect_neighbours(const engine *state)
{
    if (!state->duplicates || state->round >= LAST_ROUND || has_stale_shapes(state))
        return true;
    if (!pare_neighbours_inspect(state->duplicates, state->shapes, state->drawn_tolerance))
        return false;
    for (pare_shape_state *shape = state->shapes; shape < state->shapes + state->count; shape++)
        if (shape->job)
            tighten(shape, state->round, false);
    return true;
}

static bool run_rounds(engine *state)
{
    for (bool any_stale = true; any_stale; state->round++) {
        if ((state->borders && !pare_borders_plan(state->borders, state->workspaces, state->threads)) ||
            pare_parallel_for(state->count, state->threads, revise_shape, state) != PARE_OK ||
            !inspect_neighbours(state))
            return false;
        any_stale = has_stale_shapes(state);
        for (size_t i = 0; i < state->count && any_stale && state->round >= LAST_ROUND; i++)
            if (state->shapes[i].job && !state->shapes[i].is_stale)
                tighten(&state->shapes[i], state->round, true);
        if (state->borders && any_stale)
            pare_borders_share_tightness(state->borders);
    }
    return true;
}

static bool hand_over_masters(pare_shape_state *shape)
{
    pare_masters *masters = shape->job->masters;
    pare_draft *draft = &shape->draft;
    if (!pare_array_reserve(&masters->slack, draft->origins.count))
        return false;
    masters->slack.count = draft->origins.count;
    for (size_t i = 0; i < draft->origins.count; i++)
        masters->slack.items[i] = pare_max(shape->job->task.budget.fitting - draft->origins.items[i].bound, 0);
    pare_family_store(&shape->family, &draft->path, draft->others);
    masters->results = draft->others;
    draft->others = NULL;
    draft->other_count = 0;
    return true;
}

/* Rounding to whole units may close a gap whatever is done, and the converted font still needs that glyph. */
static bool hand_over(pare_shape_state *shape)
{
    pare_job *job = shape->job;
    const pare_budget *budget = &job->task.budget;
    bool any_new = false;
    double bound = shape->paint_error;
    for (size_t i = 0; i < shape->draft.origins.count; i++) {
        any_new |= !shape->draft.origins.items[i].is_copy;
        bound = pare_max(bound, shape->draft.origins.items[i].bound);
    }
    bool is_unsafe = shape->fault && (job->task.flattens || shape->task.converts) && job->task.storage.text;
    job->leaves_curves = is_unsafe || (job->task.flattens && has_curves(&job->task, &shape->draft.path));
    job->fault = !job->leaves_curves ? shape->fault
                 : shape->last_fault ? shape->last_fault
                                     : PARE_FAULT_GAP; /* of a border */
    if (shape->fault == PARE_FAULT_DISTANCE || is_unsafe)
        job->verdict = shape->fault == PARE_FAULT_DISTANCE ? PARE_TOO_FINE : PARE_UNSAFE;
    else if (any_new || job->lost_junk || (shape->family.size == 1 && !job->task.flattens))
        job->verdict = PARE_EDITED;
    if (job->verdict != PARE_EDITED)
        return true;
    double arithmetic = 2 * PARE_BOUND_ROUNDING * pare_path_magnitude(job->path);
    job->bound = pare_min(budget->reading + (any_new ? bound + budget->rendering + arithmetic : 0), budget->total);
    if (shape->family.size > 1 && !hand_over_masters(shape))
        return false;
    job->result = shape->draft.path;
    shape->draft.path = (pare_path){ 0 };
    return true;
}

static bool run(engine *state, pare_job *const *jobs)
{
    const pare_duplicates *duplicates = state->duplicates;
    bool enough_memory = true;
    for (size_t i = 0; i < state->count && enough_memory; i++)
        enough_memory = !jobs[i] || open_shape(&state->shapes[i], jobs[i]);
    enough_memory =
        enough_memory &&
        (!duplicates || !duplicates->items || (state->borders = pare_borders_new(duplicates, state->shapes))) &&
        run_rounds(state);
    pare_borders_free(state->borders);
    for (pare_shape_state *shape = state->shapes; shape < state->shapes + state->count; shape++) {
        enough_memory = enough_memory && (!shape->job || hand_over(shape));
        pare_draft_clear(&shape->draft);
        pare_family_free(&shape->family);
        free(shape->tightness);
    }
    return enough_memory;
}

bool pare_engine_edit(pare_workspace *workspace, pare_job *job)
{
    pare_shape_state shape = { 0 };
    return run(&(engine){ .shapes = &shape, .count = 1, .workspaces = workspace, .threads = 1 }, &job);
}

bool pare_engine_edit_together(pare_workspace *workspaces, unsigned threads, pare_job *const *jobs,
                               const pare_duplicates *duplicates, double drawn_tolerance)
{
    engine state = { .count = duplicates->outline_count,
                     .duplicates = duplicates,
                     .drawn_tolerance = drawn_tolerance,
                     .workspaces = workspaces,
                     .threads = threads };
    state.shapes = calloc(state.count, sizeof *state.shapes);
    bool enough_memory = state.shapes && run(&state, jobs);
    free(state.shapes);
    return enough_memory;
}
