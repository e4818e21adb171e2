/* The shortest path through the joins of each contour, where an edge must hold in every master. */
#include <string.h>

#include "masters/fit.h"
#include "masters/operators.h"
#include "verify/topology.h"

static const double ERROR_COST = 0.001; /* breaks ties in favour of the input, and then of the closer fit */
static const double NODE_SPACING = 4;   /* along a polyline, in tolerances */
static const double EXACT_SHARE = 0.01; /* of the tolerance, for the exact method */

enum { MAX_MISSES = 4, MAX_ROUNDS = 4 };

/* The best way found to a join. */
typedef struct {
    double cost;
    pare_joint_edge edge; /* a copy of the input if its kind is PARE_MOVE */
    size_t next;
    bool is_candidate;
} arrival;

typedef struct {
    pare_family family;
    pare_joins joins;
    pare_joint_fit *fit;
    PARE_ARRAY(arrival) arrivals;
    size_t start; /* the join of the first arrival */
    double tolerance;
    pare_verb curve; /* the kind that fits have */
    bool converts;
} search;

static arrival *arrival_at(const search *state, size_t join)
{
    return &state->arrivals.items[join - state->start];
}

static const pare_segment *input_segment(const search *state, size_t outline, size_t index)
{
    return pare_family_segment(&state->family, outline, state->joins.contour, index);
}

/* In stored points where there are splines, and otherwise in segments. */
static double cost_of(const search *state, size_t handles)
{
    return state->curve == PARE_QUADRATIC ? 1 + (double)handles : 1 + 0.01 * (double)handles;
}

static bool arrive(search *state, pare_joint_edge edge, double cost)
{
    arrival *at = arrival_at(state, edge.to);
    cost += arrival_at(state, edge.from)->cost;
    if (cost < at->cost) {
        at->cost = cost;
        at->edge = edge;
    }
    return true;
}

static bool may_copy(const search *state, const pare_segment *segment)
{
    return segment->kind == PARE_LINE || pare_task_writes(&state->family.task, segment->kind);
}

/* Copies up to the next join that is stored. */
static void try_copy(search *state, size_t from, size_t last)
{
    size_t to = from, handles = 0;
    do {
        const pare_segment *segment = input_segment(state, 0, to++);
        if (!may_copy(state, segment))
            return;
        handles += (size_t)(segment->kind - PARE_LINE);
    } while (to < last && pare_join_at(&state->joins, to)->is_implied);
    bool has_no_node = pare_join_at(&state->joins, from)->is_implied;
    if (!has_no_node || (from == state->start && to == last))
        arrive(state, (pare_joint_edge){ from, to, PARE_MOVE, 0, 0 },
               (state->curve == PARE_QUADRATIC ? cost_of(state, handles) - has_no_node
                                               : (double)(to - from - 1) + cost_of(state, handles)));
}

static bool try_edge(search *state, pare_joint_edge edge)
{
    double bound = pare_joint_fit_edge(state->fit, &state->joins, edge, state->tolerance);
    return bound < INFINITY &&
           arrive(state, edge, cost_of(state, edge.handles) + ERROR_COST * (1 + bound / state->tolerance));
}

/* Whether every straight edge of a run that is level or upright in a master would stay so. */
static bool stays_level(const search *state, size_t from, size_t to)
{
    for (size_t i = from; i < to; i++)
        for (size_t m = 0; m < state->family.size && pare_join_at(&state->joins, i)->is_straight; m++) {
            const pare_cubic *line = &input_segment(state, m, i)->curve;
            pare_point chord =
                pare_sub(pare_join_at(&state->joins, to)->at[m], pare_join_at(&state->joins, from)->at[m]);
            if ((line->p0.x == line->p3.x && chord.x != 0) || (line->p0.y == line->p3.y && chord.y != 0))
                return false;
        }
    return true;
}

/* `*handles` is the fewest that the spline of a shorter run needed. */
static bool try_splines(search *state, pare_joint_edge edge, double budget, size_t *handles)
{
    double allowed = state->converts ? budget - 1 : pare_min(budget - 1, (double)(edge.to - edge.from));
    size_t most = (size_t)pare_clamp(allowed, 0, PARE_MAX_JOINT_HANDLES);
    for (edge.handles = *handles; edge.handles <= most; edge.handles++)
        if (try_edge(state, edge)) {
            *handles = edge.handles > 1 ? edge.handles - 1 : 1;
            return true;
        }
    return false;
}

typedef enum { NOT_WORTH_TRYING, MISSED, FOUND } outcome;

static outcome try_run(search *state, pare_joint_edge edge, bool is_straight, size_t *handles)
{
    double budget = arrival_at(state, edge.to)->cost - arrival_at(state, edge.from)->cost - ERROR_COST;
    if (budget < cost_of(state, 0))
        return NOT_WORTH_TRYING;
    if (stays_level(state, edge.from, edge.to) && try_edge(state, edge))
        return FOUND;
    edge.kind = state->curve;
    edge.handles = state->curve == PARE_CUBIC ? 2 : *handles;
    if (is_straight)
        return MISSED;
    if (budget < cost_of(state, edge.handles))
        return NOT_WORTH_TRYING;
    return (state->curve == PARE_CUBIC ? try_edge(state, edge) : try_splines(state, edge, budget, handles)) ? FOUND
                                                                                                            : MISSED;
}

static void try_runs(search *state, size_t from, size_t last)
{
    bool is_straight = false;
    size_t handles = 1, misses = 0;
    for (size_t to = from + 1; to <= last && to - from <= PARE_MAX_JOINT_RUN && misses < MAX_MISSES; to++) {
        const pare_join *passed = pare_join_at(&state->joins, to - 1);
        if ((to > from + 1 && passed->is_forced) ||
            (passed->is_locked && may_copy(state, input_segment(state, 0, to - 1))) ||
            (passed->is_locked && to > from + 1))
            break;
        is_straight |= passed->is_straight;
        if (!arrival_at(state, to)->is_candidate)
            continue;
        outcome result = try_run(state, (pare_joint_edge){ from, to, PARE_LINE, 0, 1 }, is_straight, &handles);
        misses = result == FOUND ? 0 : misses + (result == MISSED);
        if (passed->is_locked)
            break;
    }
}

/* A segment that must be converted gets wider and wider cones until some fit holds. */
static void force_conversion(search *state, size_t from)
{
    static const double leeways[] = { 1, 1.5, 2, 3, 5, INFINITY };
    for (size_t i = 0; i < PARE_COUNT(leeways) && arrival_at(state, from + 1)->cost == INFINITY; i++)
        try_run(state, (pare_joint_edge){ from, from + 1, PARE_LINE, 0, leeways[i] }, false, &(size_t){ 1 });
}

/* The sums of the copies are set first, so that no fit is tried that could not beat them. */
static void prepare_arrivals(search *state, size_t last)
{
    double spacing = INFINITY;
    for (size_t i = state->start; i <= last; i++) {
        const pare_join *join = pare_join_at(&state->joins, i);
        bool is_candidate = i == last || join->is_forced || join->is_straight || !join->is_on_polyline ||
                            spacing > NODE_SPACING * state->family.task.tolerance ||
                            pare_join_at(&state->joins, i - 1)->is_straight;
        *arrival_at(state, i) = (arrival){ .cost = i == state->start ? 0 : INFINITY, .is_candidate = is_candidate };
        spacing =
            (is_candidate ? 0 : spacing) + (i < last ? pare_cubic_rough_length(&input_segment(state, 0, i)->curve) : 0);
    }
    for (size_t i = state->start; i < last; i++)
        try_copy(state, i, last);
}

static bool add_edge(search *state, pare_joint_edge edge)
{
    pare_family *family = &state->family;
    const pare_contour *contour = state->joins.contour;
    bool added = true;
    for (size_t i = edge.from; i < edge.to && added && edge.kind == PARE_MOVE; i++)
        added = pare_family_copy(family, contour, i);
    if (edge.kind == PARE_MOVE)
        return added;
    double bound = pare_joint_fit_edge(state->fit, &state->joins, edge, state->tolerance);
    pare_origin origin = { (uint32_t)(edge.from % contour->count), (uint32_t)(edge.to - edge.from),
                           (float)(bound / family->task.tolerance), false };
    for (size_t piece = 0; piece < pare_joint_pieces(edge) && added; piece++) {
        pare_segment segments[PARE_MAX_SPREAD];
        for (size_t m = 0; m < family->size; m++)
            segments[m] = pare_joint_piece(state->fit, m, piece);
        segments[0].flags = piece ? 0 : input_segment(state, 0, edge.from)->flags & ~(unsigned)PARE_SEGMENT_LOCKED;
        added = pare_family_add(family, segments, origin);
    }
    return added;
}

static pare_status simplify_contour(search *state, const pare_contour *contour, const bool *locked)
{
    pare_status status = pare_joins_find(&state->joins, &state->family, contour, locked);
    if (status != PARE_OK || !pare_array_reserve(&state->arrivals, contour->count + 1))
        return status != PARE_OK ? status : PARE_NO_MEMORY;
    for (state->start = 0; state->start < contour->count && pare_join_at(&state->joins, state->start)->is_implied;)
        state->start++;
    state->start %= contour->count;
    size_t last = state->start + contour->count;
    prepare_arrivals(state, last);
    for (size_t i = state->start; i < last; i++) {
        if (arrival_at(state, i)->cost == INFINITY)
            continue;
        try_copy(state, i, last);
        if (!may_copy(state, input_segment(state, 0, i)))
            force_conversion(state, i);
        if (arrival_at(state, i)->is_candidate)
            try_runs(state, i, last);
    }
    if (arrival_at(state, last)->cost == INFINITY)
        return PARE_UNSUPPORTED;
    for (size_t i = last; i > state->start; i = arrival_at(state, i)->edge.from)
        arrival_at(state, arrival_at(state, i)->edge.from)->next = i;
    for (size_t i = state->start; i < last; i = arrival_at(state, i)->next)
        if (!add_edge(state, arrival_at(state, arrival_at(state, i)->next)->edge))
            return PARE_NO_MEMORY;
    return PARE_OK;
}

/* Locks the segments whose replacement crosses another anew, or loses a contour's area, at any main probe. */
static pare_status lock_faults(const pare_family *family, bool *locked, bool *found)
{
    const pare_masters *masters = family->masters;
    pare_path before = { 0 };
    pare_draft after = { 0 };
    after.origins.items = family->result.origins.items;
    after.origins.count = family->result.origins.count;
    pare_status status = PARE_OK;
    for (size_t p = 0; p < family->main_probes && status == PARE_OK; p++) {
        const double *weights = pare_family_weights(family, p);
        bool here = false;
        status =
            pare_masters_instance(family->inputs[0], masters->paths, weights, masters->count, &before) &&
                    pare_masters_instance(&family->result.path, masters->results, weights, masters->count, &after.path)
                ? pare_find_faults(&family->task, &before, &after, locked, &here)
                : PARE_NO_MEMORY;
        *found |= here;
    }
    pare_path_clear(&before);
    pare_path_clear(&after.path);
    return status;
}

static pare_status run_rounds(search *state, bool *locked)
{
    const pare_path *path = state->family.inputs[0];
    pare_status status = PARE_OK;
    bool faulty = true;
    for (int round = 0; round <= MAX_ROUNDS && faulty && status == PARE_OK; round++) {
        pare_family_restart(&state->family);
        if (round == MAX_ROUNDS)
            memset(locked, true, path->segments.count * sizeof *locked);
        for (size_t i = 0; i < path->contours.count && status == PARE_OK; i++) {
            const pare_contour *contour = &path->contours.items[i];
            if (contour->count)
                status = simplify_contour(state, contour, locked + contour->first);
            if (status == PARE_OK && !pare_family_end_contour(&state->family, i))
                status = PARE_NO_MEMORY;
        }
        faulty = false;
        if (status == PARE_OK)
            status = lock_faults(&state->family, locked, &faulty);
    }
    return status;
}

/* A font with both kinds of curve keeps the kind that this outline has. */
static pare_verb curve_to_fit(const pare_task *task, const pare_path *path)
{
    if (!pare_task_writes(task, PARE_CUBIC) || !pare_task_writes(task, PARE_QUADRATIC))
        return pare_task_writes(task, PARE_CUBIC) ? PARE_CUBIC : PARE_QUADRATIC;
    for (size_t i = 0; i < path->segments.count; i++)
        if (path->segments.items[i].kind != PARE_LINE)
            return path->segments.items[i].kind;
    return PARE_CUBIC;
}

pare_status pare_simplify_masters(const pare_task *task, const pare_path *path, pare_masters *masters, pare_path *out,
                                  double *bound)
{
    search state = { .curve = curve_to_fit(task, path) };
    pare_status status = pare_family_start(&state.family, task, path, masters);
    for (size_t i = 0; i < path->segments.count; i++)
        state.converts |= !may_copy(&state, &path->segments.items[i]);
    state.tolerance =
        state.family.task.tolerance * (task->method == PARE_METHOD_EXACT && !state.converts ? EXACT_SHARE : 1);
    state.fit = pare_joint_fit_new(state.family.size);
    bool *locked = calloc(path->segments.count + 1, sizeof *locked);
    if (status == PARE_OK)
        status = state.fit && locked ? run_rounds(&state, locked) : PARE_NO_MEMORY;
    free(locked);
    free(state.fit);
    free(state.arrivals.items);
    pare_joins_free(&state.joins);
    return pare_family_finish(&state.family, status, out, bound);
}
