#include "engine/borders.h"

#include <string.h>

#include "base/parallel.h"
#include "engine/snap.h"
#include "geometry/grid.h"
#include "model/convert.h"
#include "model/cost.h"

typedef struct {
    uint32_t first; /* in the first shape that draws it */
    uint32_t count;
    bool closed;
    bool is_frozen; /* it has no plan of its own */
    bool is_stale, is_fragment;
    pare_draft draft;
} border;

/* What the leader of some duplicates knows. */
typedef struct {
    uint32_t border; /* its index plus one */
    uint32_t place;  /* in the border */
    bool reversed;   /* against the border */
} membership;

struct pare_borders {
    const pare_duplicates *duplicates;
    pare_shape_state *shapes;
    membership *members;
    PARE_ARRAY(border) list;
    pare_workspace *workspaces;
};

static pare_shape_state *shape_of(const pare_borders *state, uint32_t index)
{
    return &state->shapes[state->duplicates->items[index].outline];
}

/* Within its shape. */
static size_t number_of(const pare_borders *state, uint32_t index)
{
    return index - state->duplicates->outlines[state->duplicates->items[index].outline].first;
}

static border *border_at(const pare_borders *state, size_t index)
{
    uint32_t leader = state->duplicates->items[index].leader;
    return leader == PARE_NO_SEGMENT ? NULL : &state->list.items[state->members[leader].border - 1];
}

static bool starts_run(const pare_duplicates *duplicates, uint32_t index)
{
    uint32_t before = pare_duplicate_neighbour(duplicates, index, false);
    return before == PARE_NO_SEGMENT || !duplicates->items[before].goes_on;
}

static bool add_border(pare_borders *state, uint32_t first)
{
    const pare_duplicates *duplicates = state->duplicates;
    border found = { .first = first, .is_stale = true };
    uint32_t index = first;
    do {
        const pare_duplicate *item = &duplicates->items[index];
        found.is_frozen |= state->members[item->leader].border != 0; /* it runs over itself */
        state->members[item->leader] = (membership){ (uint32_t)state->list.count + 1, found.count++, item->reversed };
        found.closed = item->goes_on;
        index = pare_duplicate_neighbour(duplicates, index, true);
    } while (found.closed && index != first);
    for (index = duplicates->items[first].leader; index != PARE_NO_SEGMENT; index = duplicates->items[index].next) {
        pare_job *job = shape_of(state, index)->job;
        found.is_frozen |= !job || pare_duplicate_segment(duplicates, index)->flags ||
                           (found.closed && pare_duplicate_contour(duplicates, index)->count != found.count);
        if (job)
            job->shares_border = true;
    }
    return pare_array_push(&state->list, found);
}

/* Dashes count from the start of a contour, so no border may run across that node. */
static void cut_at_dashed_starts(const pare_borders *state)
{
    const pare_duplicates *duplicates = state->duplicates;
    pare_duplicate *items = duplicates->items;
    for (uint32_t index = 0; index < duplicates->count; index++) {
        if (items[index].leader != index)
            continue;
        bool is_cut[2] = { false, false }; /* at the leader's start and end */
        for (uint32_t own = index; own != PARE_NO_SEGMENT; own = items[own].next)
            is_cut[items[own].reversed] |= shape_of(state, own)->task.stroke.is_dashed &&
                                           number_of(state, own) == pare_duplicate_contour(duplicates, own)->first;
        for (uint32_t own = index; own != PARE_NO_SEGMENT; own = items[own].next) {
            uint32_t before = pare_duplicate_neighbour(duplicates, own, false);
            items[own].goes_on &= !is_cut[!items[own].reversed];
            if (before != PARE_NO_SEGMENT)
                items[before].goes_on &= !is_cut[items[own].reversed];
        }
    }
}

/* Those with a start come first; what is left are whole loops. */
pare_borders *pare_borders_new(const pare_duplicates *duplicates, pare_shape_state *shapes)
{
    pare_borders *state = malloc(sizeof *state);
    if (!state)
        return NULL;
    *state = (pare_borders){ .duplicates = duplicates, .shapes = shapes };
    cut_at_dashed_starts(state);
    bool added = (state->members = calloc(duplicates->count, sizeof *state->members));
    for (int loops = 0; loops < 2; loops++)
        for (uint32_t index = 0; index < duplicates->count && added; index++) {
            uint32_t leader = duplicates->items[index].leader;
            if (leader != PARE_NO_SEGMENT && !state->members[leader].border && (loops || starts_run(duplicates, index)))
                added = add_border(state, index);
        }
    if (added)
        return state;
    pare_borders_free(state);
    return NULL;
}

void pare_borders_free(pare_borders *borders)
{
    if (!borders)
        return;
    for (size_t i = 0; i < borders->list.count; i++)
        pare_draft_clear(&borders->list.items[i].draft);
    free(borders->list.items);
    free(borders->members);
    free(borders);
}

static pare_matrix placement_of(const pare_borders *state, size_t index)
{
    return *state->duplicates->outlines[state->duplicates->items[index].outline].placement;
}

/* What a border can gain in error when it is written in other coordinates: the rounding of the input, which two shapes
 * took over from a third, and that of the result. */
static double mapping_error(const pare_task *task)
{
    return 3 / pare_power_of_ten(pare_border_decimals(task));
}

static pare_task task_for(const pare_borders *state, const border *run)
{
    const pare_duplicates *duplicates = state->duplicates;
    pare_task task = shape_of(state, run->first)->task;
    for (uint32_t index = duplicates->items[run->first].leader; index != PARE_NO_SEGMENT;
         index = duplicates->items[index].next) {
        const pare_task *own = &shape_of(state, index)->task;
        const pare_contour *contour = pare_duplicate_contour(duplicates, index);
        pare_stroke stroke = own->stroke;
        if (pare_matrix_same(placement_of(state, run->first), placement_of(state, index))) {
            task.budget = own->budget.fitting < task.budget.fitting ? own->budget : task.budget;
            task.decimals = own->decimals > task.decimals ? own->decimals : task.decimals;
        } else {
            double stretch =
                pare_matrix_stretch(pare_matrix_between(placement_of(state, run->first), placement_of(state, index)));
            task.budget.fitting = pare_min(task.budget.fitting,
                                           (own->budget.fitting - mapping_error(own)) / stretch - mapping_error(&task));
            stroke.half_width /= stretch;
        }
        task.stroke = pare_stroke_union(task.stroke, stroke);
        task.storage.kinds &= own->storage.kinds;
        task.is_fragment |= !run->closed && (contour->closed || contour->count != run->count);
    }
    return task;
}

static double text_cost(const pare_storage *storage, const pare_path *path)
{
    const int decimals = 6; /* more than a file has that is short already */
    double cost = 0;
    for (size_t i = 0; i < path->segments.count; i++)
        cost += pare_segment_cost(storage, &path->segments.items[i], i ? &path->segments.items[i - 1] : NULL, decimals);
    return cost;
}

/* A writer cannot turn down a border, so a longer plan gives way to lines alone, and then to the input. */
static pare_outcome plan_no_longer(pare_workspace *workspace, pare_task task, const pare_path *path, uint8_t *tightness,
                                   pare_draft *draft)
{
    pare_family family = pare_family_of(path);
    for (int attempt = 0;; attempt++) {
        pare_outcome outcome = pare_plan_contour(workspace, &(pare_contour_job){ &task, &family, 0, tightness }, draft);
        if (outcome != PARE_FITTED || attempt == 2 || !task.fewest_bytes || task.converts || task.flattens ||
            text_cost(&task.storage, &draft->path) <= text_cost(&task.storage, path))
            return outcome;
        pare_draft_truncate(draft, 0);
        task.storage.kinds = PARE_KIND(PARE_LINE);
        if (attempt == 1)
            memset(tightness, PARE_LOCKED, path->segments.count);
    }
}

static pare_status plan_border(size_t number, unsigned worker, void *context)
{
    const pare_borders *state = context;
    border *run = &state->list.items[number];
    if (run->is_frozen || !run->is_stale)
        return PARE_OK;
    pare_task task = task_for(state, run);
    if (!(task.budget.fitting > 0)) {
        run->is_frozen = true;
        return PARE_OK;
    }
    pare_segment *segments = calloc(run->count, sizeof *segments);
    uint8_t *tightness = malloc(run->count);
    pare_outcome outcome = PARE_OUT_OF_MEMORY;
    pare_draft draft = { 0 };
    if (segments && tightness) {
        for (uint32_t i = 0, index = run->first; i < run->count;
             i++, index = pare_duplicate_neighbour(state->duplicates, index, true)) {
            segments[i] = *pare_duplicate_segment(state->duplicates, index);
            tightness[i] = shape_of(state, index)->tightness[number_of(state, index)];
        }
        pare_contour contour = { 0, run->count, segments->curve.p0, run->closed };
        pare_path path = { { segments, run->count, 0 }, { &contour, 1, 0 } };
        task.converts = pare_needs_conversion(&task, &path);
        outcome = plan_no_longer(&state->workspaces[worker], task, &path, tightness, &draft);
    }
    free(segments);
    free(tightness);
    pare_draft_clear(outcome == PARE_FITTED ? &run->draft : &draft);
    run->draft = outcome == PARE_FITTED ? draft : run->draft;
    run->is_frozen = !run->draft.origins.count;
    run->is_stale = false;
    run->is_fragment = task.is_fragment;
    return outcome == PARE_OUT_OF_MEMORY ? PARE_NO_MEMORY : PARE_OK;
}

bool pare_borders_plan(pare_borders *borders, pare_workspace *workspaces, unsigned threads)
{
    borders->workspaces = workspaces;
    return pare_parallel_for(borders->list.count, threads, plan_border, borders) == PARE_OK;
}

/* A segment of a border's plan in the coordinates of another shape. Its nodes are that shape's own where the plan has
 * kept the input's. `own` are the segments of the contour. */
static pare_segment map_segment(const pare_task *task, pare_matrix map, const pare_segment *own, size_t count,
                                const pare_segment *planned, const bool is_kept[2], pare_origin *origin)
{
    if (origin->is_copy)
        return own[(size_t)origin->from % count];
    pare_segment exact = pare_segment_under(planned, map),
                 segment = pare_segment_rounded(&exact, pare_border_decimals(task));
    segment =
        pare_segment_with_ends(&segment, is_kept[0] ? own[(size_t)origin->from % count].curve.p0 : segment.curve.p0,
                               is_kept[1] ? own[((size_t)origin->to - 1) % count].curve.p3 : segment.curve.p3);
    double bound =
        origin->bound * pare_matrix_stretch(map) + pare_segment_gap(&exact, &segment) + mapping_error(task) / 2;
    *origin = pare_origin_of(origin->from, origin->to, bound <= task->budget.fitting ? bound : INFINITY);
    return segment;
}

/* Whether the plan's node before its segment `index` is the input's, unmoved. */
static bool keeps_node(const border *run, size_t index)
{
    size_t count = run->draft.origins.count;
    const pare_origin *origins = run->draft.origins.items;
    if (!run->closed && (index == 0 || index == count))
        return run->is_fragment || origins[index ? index - 1 : 0].is_copy;
    return origins[index % count].is_copy || origins[(index + count - 1) % count].is_copy;
}

/* The border begins at the position `start` on the contour of `job`, whose segment there is the duplicate `index`. */
static bool add_border_to(const pare_borders *state, size_t index, bool reversed, double start,
                          const pare_contour_job *job, pare_draft *out)
{
    const border *run = border_at(state, index);
    size_t count = run->draft.origins.count;
    double contour_count = (double)pare_job_contour(job)->count;
    pare_matrix planned_in = placement_of(state, run->first), own_place = placement_of(state, index);
    for (size_t i = 0; i < count; i++) {
        size_t own = reversed ? count - 1 - i : i;
        pare_segment segment = run->draft.path.segments.items[own];
        pare_origin origin = run->draft.origins.items[own];
        double from = start + (reversed ? run->count - origin.to : origin.from), length = origin.to - origin.from;
        origin.from = from + (from < 0 ? contour_count : from >= contour_count ? -contour_count : 0);
        origin.to = origin.from + length;
        segment = reversed ? pare_segment_reversed(&segment) : segment;
        if (!pare_matrix_same(planned_in, own_place))
            segment =
                map_segment(job->task, pare_matrix_between(planned_in, own_place), pare_job_segments(job, 0),
                            pare_job_contour(job)->count, &segment,
                            (bool[]){ keeps_node(run, own + reversed), keeps_node(run, own + !reversed) }, &origin);
        if (!pare_draft_add(out, &segment, origin))
            return false;
    }
    return true;
}

/* Copies a contour in which the borders were locked, with their own plans in their places. `base` is the number of its
 * first input segment. */
static bool substitute(const pare_borders *state, size_t base, const pare_contour_job *job, const pare_draft *around,
                       pare_draft *out)
{
    bool added = true;
    for (size_t i = 0; i < around->origins.count && added; i++) {
        pare_origin origin = around->origins.items[i];
        size_t index = base + (size_t)origin.from % pare_job_contour(job)->count;
        const border *run = border_at(state, index);
        if (!run || run->is_frozen) {
            added = pare_draft_add(out, &around->path.segments.items[i], origin);
            continue;
        }
        const membership *member = &state->members[state->duplicates->items[index].leader];
        bool reversed = state->duplicates->items[index].reversed != member->reversed;
        if (origin.from == floor(origin.from) && member->place == (reversed ? run->count - 1 : 0))
            added = add_border_to(state, index, reversed, origin.from, job, out);
    }
    return added;
}

pare_outcome pare_borders_plan_around(const pare_borders *borders, size_t shape, pare_workspace *workspace,
                                      const pare_contour_job *job, pare_draft *out)
{
    const pare_contour *contour = pare_job_contour(job);
    size_t base = borders->duplicates->outlines[shape].first + contour->first;
    uint8_t *tightness = malloc(contour->count);
    if (!tightness)
        return PARE_OUT_OF_MEMORY;
    for (size_t i = 0; i < contour->count; i++) {
        const border *run = border_at(borders, base + i);
        bool must_be_cut = job->task->flattens && run && run->is_frozen &&
                           pare_duplicate_segment(borders->duplicates, (uint32_t)(base + i))->kind != PARE_LINE;
        tightness[i] = job->tightness[i] | (run && !must_be_cut ? PARE_LOCKED : 0);
    }
    pare_draft around = { 0 };
    pare_outcome outcome =
        pare_plan_contour(workspace, &(pare_contour_job){ job->task, job->family, job->index, tightness }, &around);
    if (outcome == PARE_FITTED)
        outcome = pare_fitted_if_stored(substitute(borders, base, job, &around, out));
    pare_draft_clear(&around);
    free(tightness);
    return outcome;
}

void pare_borders_share_tightness(pare_borders *borders)
{
    const pare_duplicate *items = borders->duplicates->items;
    for (uint32_t leader = 0; leader < borders->duplicates->count; leader++) {
        if (items[leader].leader != leader || border_at(borders, leader)->is_frozen)
            continue;
        uint8_t most = 0;
        for (uint32_t index = leader; index != PARE_NO_SEGMENT; index = items[index].next) {
            const pare_shape_state *shape = shape_of(borders, index);
            size_t own = number_of(borders, index);
            most = shape->demands[own] && shape->tightness[own] > most ? shape->tightness[own] : most;
        }
        for (uint32_t index = leader; index != PARE_NO_SEGMENT && most; index = items[index].next) {
            pare_shape_state *shape = shape_of(borders, index);
            shape->tightness[number_of(borders, index)] = most;
            shape->demands[number_of(borders, index)] = 1;
            shape->is_stale = border_at(borders, leader)->is_stale = true;
        }
    }
}
