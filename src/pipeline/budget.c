#include "pipeline/budget.h"

#include "model/convert.h"

static const double LEAST_SHARE = 1.0 / 64; /* of the usual tolerance; nobody needs less */
static const double MOST_SHARE = 0.25;      /* of a shape's size; with more there is no shape left */
static const double GROWTH = 4;

enum { HALVINGS = 6 }; /* leave about 2 % of doubt */

/* What is over the budget. */
typedef struct {
    size_t shapes, segments;
} excess;

/* Edits at a tolerance, and adds to `*over`. */
typedef pare_status budget_trial(void *context, double tolerance, excess *over);

typedef struct {
    budget_trial *trial;
    void *context;
    pare_status status;
    double last;         /* the tolerance of the last trial */
    double holds, fails; /* the least that leaves the fewest shapes over, and one below it that leaves more, or 0 */
    size_t fewest;
} search;

static excess try_at(search *s, double tolerance)
{
    excess over = { 0 };
    s->status = s->status == PARE_OK ? s->trial(s->context, tolerance, &over) : s->status;
    s->last = tolerance;
    return over;
}

/* Goes up from the usual tolerance. Once more of it costs segments, as when it makes edges touch, more will not help.
 */
static search climb(const pare_edit *edit, double size, budget_trial *trial, void *context)
{
    double most = edit->options->tolerance > 0 ? edit->tolerance : MOST_SHARE * size;
    search s = { trial, context, .holds = edit->tolerance };
    excess over = try_at(&s, edit->tolerance), before = over;
    for (s.fewest = over.shapes; s.fewest && s.last < most && over.segments <= before.segments;) {
        double last = s.last;
        before = over;
        over = try_at(&s, pare_min(GROWTH * last, most));
        if (over.shapes < s.fewest)
            s = (search){ trial, context, s.status, s.last, s.last, last, over.shapes };
    }
    return s;
}

/* Finds the least tolerance that leaves the fewest shapes over the budget; if none helps, that is the usual one. Fewer
 * segments do not always come with more tolerance, so it is the least among its neighbours. The last trial is at it. */
static pare_status find_least(const pare_edit *edit, double size, budget_trial *trial, void *context, double *tolerance)
{
    search s = climb(edit, size, trial, context);
    while (!s.fewest && s.fails == 0 && s.holds > LEAST_SHARE * edit->tolerance) {
        double next = s.holds / GROWTH;
        *(try_at(&s, next).shapes ? &s.fails : &s.holds) = next;
    }
    for (int i = 0; i < HALVINGS && s.fails > 0; i++) {
        double next = sqrt(s.fails * s.holds);
        *(try_at(&s, next).shapes > s.fewest ? &s.fails : &s.holds) = next;
    }
    if (s.last != s.holds)
        try_at(&s, s.holds);
    *tolerance = s.holds;
    return s.status;
}

static void add_excess(const pare_edit *edit, const pare_shape *shape, const pare_job *job, excess *over)
{
    size_t count = (job->verdict == PARE_EDITED ? &job->result : &shape->path)->segments.count;
    over->shapes += count > edit->options->budget;
    over->segments += count > edit->options->budget ? count - edit->options->budget : 0;
}

/* Chords may be more than the curves that they replace. */
static bool has_few_enough(const pare_edit *edit, const pare_shape *shape)
{
    return !edit->flattens && shape->path.segments.count <= edit->options->budget;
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

static pare_status try_shape(void *context, double tolerance, excess *over)
{
    const lone_shape *own = context;
    pare_path_clear(&own->job->result);
    *own->job = pare_job_for(own->edit, own->shape, tolerance);
    bool enough_memory = pare_job_edit(own->workspace, own->job);
    add_excess(own->edit, own->shape, own->job, over);
    return enough_memory ? PARE_OK : PARE_NO_MEMORY;
}

bool pare_budget_edit(const pare_edit *edit, pare_shape *shape, pare_workspace *workspace, pare_job *job,
                      double *tolerance)
{
    *job = pare_job_for(edit, shape, edit->tolerance);
    *tolerance = 0;
    if (has_few_enough(edit, shape) && !pare_needs_conversion(&job->task, &shape->path))
        return true;
    return find_least(edit, size_of(shape), try_shape, &(lone_shape){ edit, shape, workspace, job }, tolerance) ==
           PARE_OK;
}

typedef struct {
    const pare_edit *edit;
    pare_group *group;
    bool *is_hopeless; /* for each shape: it cannot keep to the budget even alone */
} shape_group;

static pare_status try_group(void *context, double tolerance, excess *over)
{
    const shape_group *all = context;
    pare_status status = pare_group_edit(all->group, all->edit, tolerance);
    for (size_t i = 0; i < all->group->count && status == PARE_OK; i++)
        if (all->group->jobs[i] && !all->is_hopeless[i])
            add_excess(all->edit, &all->edit->document->shapes.items[i], all->group->jobs[i], over);
    return status;
}

pare_status pare_budget_edit_group(pare_group *group, const pare_edit *edit, double *tolerance)
{
    shape_group all = { edit, group, calloc(edit->document->shapes.count + 1, sizeof(bool)) };
    pare_status status = all.is_hopeless ? pare_group_edit(group, edit, edit->tolerance) : PARE_NO_MEMORY;
    double size = 0;
    for (size_t i = 0; i < group->count && status == PARE_OK; i++) {
        pare_shape *shape = &edit->document->shapes.items[i];
        if (!group->jobs[i] || has_few_enough(edit, shape))
            continue;
        pare_job alone = { 0 };
        search lone = climb(edit, size_of(shape), try_shape, &(lone_shape){ edit, shape, edit->workspaces, &alone });
        status = lone.status;
        all.is_hopeless[i] = lone.fewest;
        size = pare_max(size, size_of(shape));
        pare_path_clear(&alone.result);
    }
    *tolerance = 0;
    if (status == PARE_OK && size > 0)
        status = find_least(edit, size, try_group, &all, tolerance);
    else
        pare_group_free(group);
    free(all.is_hopeless);
    return status;
}
