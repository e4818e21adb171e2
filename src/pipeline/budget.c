#include "pipeline/budget.h"

#include "model/convert.h"

static const double FIRST_SHARE = 1.0 / 64; /* of the usual tolerance; nobody needs less */
static const double MOST_SHARE = 0.25;      /* of a shape's size; with more there is no shape left */
static const double GROWTH = 4;

enum { HALVINGS = 6 }; /* leave about 2 % of doubt */

/* Edits at a tolerance, and sets `*excess` to the number of shapes over the budget. */
typedef pare_status budget_trial(void *context, double tolerance, size_t *excess);

/* Finds the least tolerance that leaves the fewest shapes over the budget; if none helps, that is the usual one. Fewer
 * segments do not always come with more tolerance, so it is the least among its neighbours. The last trial is at it. */
static pare_status search(const pare_edit *edit, double size, budget_trial *trial, void *context, double *tolerance)
{
    double most = edit->options->tolerance > 0 ? edit->tolerance : pare_max(MOST_SHARE * size, edit->tolerance);
    double fails = 0, holds = 0, last = 0;
    size_t excess, least = SIZE_MAX;
    pare_status status = PARE_OK;
    while (status == PARE_OK && least && last < most) {
        double next = last > 0 ? pare_min(GROWTH * last, most) : FIRST_SHARE * edit->tolerance;
        status = trial(context, next, &excess);
        if (excess < least || (excess == least && next <= edit->tolerance)) {
            fails = excess < least ? last : 0;
            holds = next;
            least = excess;
        }
        last = next;
    }
    for (int i = 0; i < HALVINGS && status == PARE_OK && fails > 0; i++) {
        last = sqrt(fails * holds);
        status = trial(context, last, &excess);
        *(excess > least ? &fails : &holds) = last;
    }
    *tolerance = holds;
    return status == PARE_OK && last != holds ? trial(context, holds, &excess) : status;
}

static size_t excess_of(const pare_edit *edit, const pare_shape *shape, const pare_job *job)
{
    size_t count = (job->verdict == PARE_EDITED ? &job->result : &shape->path)->segments.count;
    return count > edit->options->budget;
}

static double size_of(const pare_shape *shape)
{
    return pare_box_longer_side(pare_path_box(&shape->path)) * shape->constraints.magnification;
}

typedef struct {
    const pare_edit *edit;
    pare_shape *shape;
    pare_workspace *workspace;
    pare_job *job;
} lone_shape;

static pare_status try_shape(void *context, double tolerance, size_t *excess)
{
    const lone_shape *own = context;
    pare_path_clear(&own->job->result);
    *own->job = pare_job_for(own->edit, own->shape, tolerance);
    bool enough_memory = pare_job_edit(own->workspace, own->job);
    *excess = excess_of(own->edit, own->shape, own->job);
    return enough_memory ? PARE_OK : PARE_NO_MEMORY;
}

bool pare_budget_edit(const pare_edit *edit, pare_shape *shape, pare_workspace *workspace, pare_job *job,
                      double *tolerance)
{
    *job = pare_job_for(edit, shape, edit->tolerance);
    *tolerance = 0;
    if (shape->path.segments.count <= edit->options->budget && !pare_needs_conversion(&job->task, &shape->path))
        return true;
    return search(edit, size_of(shape), try_shape, &(lone_shape){ edit, shape, workspace, job }, tolerance) == PARE_OK;
}

typedef struct {
    const pare_edit *edit;
    pare_group *group;
    bool *is_hopeless; /* for each shape: it cannot keep to the budget even alone */
} shape_group;

static pare_status try_group(void *context, double tolerance, size_t *excess)
{
    const shape_group *all = context;
    pare_status status = pare_group_edit(all->group, all->edit, tolerance);
    *excess = 0;
    for (size_t i = 0; i < all->group->count && status == PARE_OK; i++)
        if (all->group->jobs[i] && !all->is_hopeless[i])
            *excess += excess_of(all->edit, &all->edit->document->shapes.items[i], all->group->jobs[i]);
    return status;
}

pare_status pare_budget_edit_group(pare_group *group, const pare_edit *edit, double *tolerance)
{
    shape_group all = { edit, group, calloc(edit->document->shapes.count + 1, sizeof(bool)) };
    pare_status status = all.is_hopeless ? pare_group_edit(group, edit, edit->tolerance) : PARE_NO_MEMORY;
    double size = 0;
    for (size_t i = 0; i < group->count && status == PARE_OK; i++) {
        pare_shape *shape = &edit->document->shapes.items[i];
        if (!group->jobs[i] || shape->path.segments.count <= edit->options->budget)
            continue;
        pare_job alone;
        status = pare_budget_edit(edit, shape, edit->workspaces, &alone, tolerance) ? PARE_OK : PARE_NO_MEMORY;
        all.is_hopeless[i] = excess_of(edit, shape, &alone);
        size = pare_max(size, size_of(shape));
        pare_path_clear(&alone.result);
    }
    *tolerance = 0;
    if (status == PARE_OK && size > 0)
        status = search(edit, size, try_group, &all, tolerance);
    else
        pare_group_free(group);
    free(all.is_hopeless);
    return status;
}
