/* A border is a longest run of segments whose twins all run alongside. It is edited once, under the demands of every
 * shape that draws it, and put into each of them locked. */
#include "base/parallel.h"
#include "pipeline/edit.h"
#include "pipeline/options.h"
#include "pipeline/twins.h"
#include "task/stroke.h"
#include "verify/topology.h"

enum { MAX_ROUNDS = 4 };

typedef struct {
    uint32_t first; /* in the first shape that draws it */
    uint32_t count;
    bool closed;
    bool frozen; /* it stays as it is */
    pare_path result;
    double bound;
} border;

/* What the leader of some twins knows. */
typedef struct {
    uint32_t border; /* its index plus one */
    bool reversed;   /* against the border */
} membership;

typedef struct {
    const pare_edit *edit;
    pare_twins twins;
    membership *members;
    PARE_ARRAY(border) borders;
} sharing;

static const pare_contour *contour_of(const sharing *state, uint32_t index)
{
    const pare_twin *twin = &state->twins.items[index];
    return &state->edit->document->shapes.items[twin->shape].path.contours.items[twin->contour];
}

static bool starts_run(const pare_twins *twins, uint32_t index)
{
    uint32_t before = pare_twin_neighbour(twins, index, false);
    return before == PARE_NO_TWIN || !twins->items[before].goes_on;
}

static bool add_border(sharing *state, uint32_t first)
{
    const pare_twins *twins = &state->twins;
    border found = { .first = first };
    uint32_t index = first;
    bool goes_on;
    do {
        const pare_twin *twin = &twins->items[index];
        found.frozen |= state->members[twin->leader].border != 0; /* it runs over itself */
        state->members[twin->leader] = (membership){ (uint32_t)state->borders.count + 1, twin->reversed };
        found.count++;
        goes_on = twin->goes_on;
        index = pare_twin_neighbour(twins, index, true);
    } while (goes_on && index != first);
    found.closed = goes_on;
    return pare_array_push(&state->borders, found);
}

/* Those with a start come first; what is left are whole loops. */
static bool list_borders(sharing *state)
{
    for (int loops = 0; loops < 2; loops++)
        for (uint32_t index = 0; index < state->twins.count; index++) {
            uint32_t leader = state->twins.items[index].leader;
            if (leader != PARE_NO_TWIN && !state->members[leader].border &&
                (loops || starts_run(&state->twins, index)) && !add_border(state, index))
                return false;
        }
    return true;
}

/* Returns false if the border must stay as it is. */
static bool task_for_border(const sharing *state, const border *run, pare_task *task)
{
    const pare_edit *edit = state->edit;
    const pare_twins *twins = &state->twins;
    uint32_t leader = twins->items[run->first].leader;
    for (uint32_t index = leader; index != PARE_NO_TWIN; index = twins->items[index].next) {
        const pare_shape *shape = &edit->document->shapes.items[twins->items[index].shape];
        const pare_contour *contour = contour_of(state, index);
        if (shape->skip_reason || pare_twin_segment(twins, index)->flags ||
            (run->closed && contour->count != run->count))
            return false;
        pare_task own = pare_task_for_shape(edit->options, edit->tolerance, shape);
        own.is_fragment = !run->closed && (contour->closed || contour->count != run->count);
        if (index == leader)
            *task = own;
        task->tolerance = pare_min(task->tolerance, own.tolerance);
        task->decimals = own.decimals > task->decimals ? own.decimals : task->decimals;
        task->stroke = pare_stroke_union(task->stroke, own.stroke);
        task->storage.kinds &= own.storage.kinds;
        task->is_fragment |= own.is_fragment;
    }
    return true;
}

static pare_status edit_border(size_t number, unsigned worker, void *context)
{
    const sharing *state = context;
    border *run = &state->borders.items[number];
    pare_task task = { 0 };
    run->frozen = run->frozen || !task_for_border(state, run, &task);
    if (run->frozen)
        return PARE_OK;
    pare_path path = { 0 };
    pare_status status = pare_path_move_to(&path, pare_twin_segment(&state->twins, run->first)->curve.p0);
    for (uint32_t i = 0, index = run->first; i < run->count && status == PARE_OK; i++) {
        pare_segment segment = *pare_twin_segment(&state->twins, index);
        if (task.is_fragment && pare_stroke_has_sharp_joins(&task.stroke) && (i == 0 || i + 1 == run->count))
            segment.flags |= PARE_SEGMENT_LOCKED; /* the joins beyond are out of sight */
        status = pare_path_append(&path, &segment);
        index = pare_twin_neighbour(&state->twins, index, true);
    }
    if (status == PARE_OK && run->closed)
        status = pare_path_close(&path);
    if (status == PARE_OK)
        status = pare_edit_path(state->edit, &state->edit->workspaces[worker], &task, &path, &run->result, &run->bound);
    pare_path_clear(&path);
    run->frozen =
        status == PARE_UNSUPPORTED || status == PARE_BAD_INPUT || (status == PARE_OK && !run->result.contours.count);
    return run->frozen ? PARE_OK : status;
}

static border *border_at(const sharing *state, size_t index)
{
    uint32_t leader = state->twins.items[index].leader;
    return leader == PARE_NO_TWIN ? NULL : &state->borders.items[state->members[leader].border - 1];
}

static bool add_edited(const sharing *state, const border *run, uint32_t index, uint32_t in_contour, pare_draft *out)
{
    const pare_twin *twin = &state->twins.items[index];
    bool reversed = twin->reversed != state->members[twin->leader].reversed;
    size_t count = run->result.segments.count;
    for (size_t i = 0; i < count; i++) {
        pare_segment segment = reversed ? pare_segment_reversed(&run->result.segments.items[count - 1 - i])
                                        : run->result.segments.items[i];
        segment.flags = PARE_SEGMENT_LOCKED;
        if (!pare_draft_add(out, &segment, (pare_origin){ .first = in_contour, .count = run->count }))
            return false;
    }
    return true;
}

/* `base` is the number of the contour's first segment. */
static bool substitute_contour(const sharing *state, const pare_contour *contour, uint32_t base, pare_draft *out,
                               double *bound)
{
    uint32_t count = (uint32_t)contour->count, offset = 0;
    const border *first = count ? border_at(state, base) : NULL;
    while (first && !first->frozen && !first->closed && !starts_run(&state->twins, base + offset) && offset + 1 < count)
        offset++;
    pare_contour result = { .first = out->origins.count, .start = contour->start, .closed = contour->closed };
    for (uint32_t i = 0; i < count;) {
        uint32_t in_contour = (offset + i) % count;
        const border *run = border_at(state, base + in_contour);
        pare_segment segment = *pare_twin_segment(&state->twins, base + in_contour);
        segment.flags |= run ? PARE_SEGMENT_LOCKED : 0;
        bool edited = run && !run->frozen;
        if (edited ? !add_edited(state, run, base + in_contour, in_contour, out)
                   : !pare_draft_add(out, &segment, (pare_origin){ in_contour, 1, 0, true }))
            return false;
        *bound = pare_max(*bound, edited ? run->bound : 0);
        i += edited ? run->count : 1;
    }
    result.count = out->origins.count - result.first;
    if (result.count)
        result.start = out->path.segments.items[result.first].curve.p0;
    return pare_array_push(&out->path.contours, result);
}

/* Freezes the borders that cross something, or flatten a contour, in this shape. */
static pare_status freeze_faults(sharing *state, const pare_shape *shape, size_t base, const pare_draft *traced,
                                 bool *found)
{
    bool *blamed = calloc(shape->path.segments.count + 1, sizeof *blamed), faulty = false;
    pare_task task = pare_task_for_shape(state->edit->options, state->edit->tolerance, shape);
    pare_status status = blamed ? pare_find_faults(&task, &shape->path, traced, blamed, &faulty) : PARE_NO_MEMORY;
    for (size_t i = 0; faulty && i < shape->path.segments.count; i++)
        if (blamed[i] && border_at(state, base + i))
            border_at(state, base + i)->frozen = true;
    *found |= faulty;
    free(blamed);
    return status;
}

static pare_status substitute(sharing *state, size_t number, bool *faulty)
{
    pare_shape *shape = &state->edit->document->shapes.items[number];
    size_t base = state->twins.shape_starts[number];
    for (size_t i = 0; i < shape->path.segments.count && !shape->skip_reason; i++)
        shape->result.shares_border |= border_at(state, base + i) != NULL;
    if (!shape->result.shares_border)
        return PARE_OK;
    pare_draft traced = { 0 };
    pare_status status = PARE_OK;
    double bound = 0;
    for (size_t i = 0; i < shape->path.contours.count && status == PARE_OK; i++) {
        const pare_contour *contour = &shape->path.contours.items[i];
        status = substitute_contour(state, contour, (uint32_t)(base + contour->first), &traced, &bound)
                     ? PARE_OK
                     : PARE_NO_MEMORY;
    }
    if (status == PARE_OK)
        status = freeze_faults(state, shape, base, &traced, faulty);
    pare_path_clear(&shape->result.path);
    shape->result.path = traced.path;
    shape->result.error_bound = (bound + shape->constraints.read_error) * shape->constraints.magnification;
    free(traced.origins.items);
    return status;
}

static pare_status share(sharing *state)
{
    state->members = calloc(state->twins.count, sizeof *state->members);
    if (!state->members || !list_borders(state))
        return PARE_NO_MEMORY;
    pare_status status = pare_parallel_for(state->borders.count, state->edit->options->threads, edit_border, state);
    bool faulty = true;
    for (int round = 0; round <= MAX_ROUNDS && faulty && status == PARE_OK; round++) {
        faulty = false;
        for (size_t i = 0; i < state->borders.count && round == MAX_ROUNDS; i++)
            state->borders.items[i].frozen = true;
        for (size_t i = 0; i < state->edit->document->shapes.count && status == PARE_OK; i++)
            status = substitute(state, i, &faulty);
    }
    return status;
}

pare_status pare_edit_borders(const pare_edit *edit)
{
    sharing state = { .edit = edit };
    pare_status status = pare_twins_find(edit->document, &state.twins);
    if (status == PARE_OK && state.twins.items)
        status = share(&state);
    for (size_t i = 0; i < state.borders.count; i++)
        pare_path_clear(&state.borders.items[i].result);
    free(state.borders.items);
    free(state.members);
    pare_twins_free(&state.twins);
    return status;
}
