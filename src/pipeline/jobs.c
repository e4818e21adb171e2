#include "pipeline/jobs.h"

#include "engine/neighbours.h"
#include "engine/snap.h"
#include "pipeline/options.h"

static const double BORDER_REACH = 0.2; /* of the tolerance: two sides this near are one border */

pare_job pare_job_for(const pare_edit *edit, pare_shape *shape, double tolerance)
{
    pare_job job = { .task = pare_task_for_shape(edit->options, edit->flattens, tolerance, shape),
                     .path = &shape->path,
                     .masters = &shape->masters };
    if (edit->document->keeps_extrema)
        job.task.em = edit->document->percent_base / shape->constraints.magnification;
    job.task.slant = edit->document->slant;
    return job;
}

bool pare_job_sweep(const pare_job *job, pare_swept *swept)
{
    *swept = (pare_swept){ 0 };
    if (!job->task.tidies || !job->task.is_filled || job->task.stroke.half_width > 0 || job->task.keeps_box)
        return true;
    bool enough_memory =
        pare_sweep_junk(job->path, job->masters, PARE_JUNK_WIDTH * pare_task_detail(&job->task), swept);
    swept->junk.count = swept->path.segments.count ? swept->junk.count : 0;
    return enough_memory;
}

bool pare_job_edit(pare_workspace *workspace, pare_job *job)
{
    pare_swept swept;
    bool enough_memory = pare_job_sweep(job, &swept);
    const pare_path *path = job->path;
    pare_path *masters = job->masters->paths;
    if ((job->lost_junk = enough_memory && swept.junk.count)) {
        job->path = &swept.path;
        job->masters->paths = swept.others;
    }
    enough_memory = enough_memory && pare_engine_edit(workspace, job);
    job->path = path;
    job->masters->paths = masters;
    pare_swept_free(&swept);
    return enough_memory;
}

typedef struct {
    const pare_edit *edit;
    double tolerance;
    pare_duplicates duplicates;
    pare_snapped **snapped;
    bool *flags;     /* for each shape: spare */
    bool *must_lead; /* for each shape: following a border has cost it segments */
} grouping;

static bool may_snap(size_t index, pare_task *task, void *context)
{
    const grouping *g = context;
    pare_shape *shape = &g->edit->document->shapes.items[index];
    if (!pare_takes_part(shape) || g->must_lead[index] || shape->masters.count)
        return false;
    *task = pare_job_for(g->edit, shape, g->tolerance).task;
    return task->storage.text && task->budget.fitting > 0 && task->method != PARE_METHOD_EXACT;
}

/* A stroke as wide as the tolerance hides where the fills under it meet. */
static bool is_region(const grouping *g, const pare_shape *shape)
{
    return !shape->unfilled && !shape->hidden && !g->edit->flattens && !g->edit->options->budget &&
           !g->edit->options->tidy &&
           shape->constraints.stroke.half_width * shape->constraints.magnification < g->tolerance;
}

static int fill_side(const pare_shape *shape)
{
    double area = 0;
    for (size_t k = 0; k < shape->path.contours.count && !shape->unfilled; k++) {
        const pare_contour *c = &shape->path.contours.items[k];
        for (size_t i = c->first; i < c->first + c->count; i++)
            area += pare_cubic_area(&shape->path.segments.items[i].curve, c->start);
    }
    area *= shape->placement.a * shape->placement.d - shape->placement.b * shape->placement.c;
    return (area > 0) - (area < 0);
}

static pare_status relate_shapes(grouping *g, bool snaps)
{
    const pare_shape *shapes = g->edit->document->shapes.items;
    pare_outline *outlines = g->duplicates.outlines;
    size_t count = g->duplicates.outline_count;
    for (size_t i = 0; i < count; i++) {
        outlines[i] = (pare_outline){ .path = &shapes[i].path,
                                      .placement = &shapes[i].placement,
                                      .page = shapes[i].page,
                                      .fill_side = fill_side(&shapes[i]) };
        g->flags[i] = is_region(g, &shapes[i]);
    }
    if ((snaps && !pare_snap_borders(outlines, count, BORDER_REACH * g->tolerance, may_snap, g, g->snapped)) ||
        !pare_neighbours_find(outlines, g->flags, count, g->tolerance))
        return PARE_NO_MEMORY;
    return pare_duplicates_find(&g->duplicates);
}

/* Sets `*any` if there are some. */
static bool list_jobs(const grouping *g, pare_group *group, bool *any)
{
    for (size_t i = 0; i < group->count; i++) {
        const pare_outline *outline = &g->duplicates.outlines[i];
        pare_shape *shape = &g->edit->document->shapes.items[i];
        /* A spike runs over itself, and only a shape that is edited alone is rid of its junk. */
        bool has_borders = g->edit->options->tidy ? outline->shares_duplicates : outline->has_duplicates;
        if (!pare_takes_part(shape) || !(has_borders || outline->has_neighbours))
            continue;
        pare_job *job = group->jobs[i] = malloc(sizeof *job);
        if (!job)
            return false;
        *job = pare_job_for(g->edit, shape, g->tolerance);
        job->path = outline->path;
        job->snapped = g->snapped[i];
        job->task.budget.reading += g->snapped[i] ? g->snapped[i]->error : 0;
        job->task.budget.fitting -= g->snapped[i] ? g->snapped[i]->error : 0;
        *any = true;
    }
    return true;
}

/* Sets `*has_grown` if a shape that followed a border ends with more segments than it had. */
static pare_status attempt(grouping *g, pare_group *group, bool snaps, bool *has_grown)
{
    const pare_edit *edit = g->edit;
    size_t count = g->duplicates.outline_count;
    bool any = false;
    pare_group_free(group);
    pare_status status = relate_shapes(g, snaps);
    if (status == PARE_OK && !(group->jobs = calloc(group->count = count, sizeof(pare_job *))))
        status = PARE_NO_MEMORY;
    if (status == PARE_OK &&
        !(list_jobs(g, group, &any) && (!any || pare_engine_edit_together(edit->workspaces, edit->options->threads,
                                                                          group->jobs, &g->duplicates, g->tolerance))))
        status = PARE_NO_MEMORY;
    bool may_grow = edit->flattens || edit->options->tidy || edit->options->curves != PARE_CURVES_ANY;
    *has_grown = false;
    for (size_t i = 0; i < count; i++) {
        if (status == PARE_OK && g->snapped[i] && group->jobs[i] && !may_grow &&
            group->jobs[i]->result.segments.count > edit->document->shapes.items[i].path.segments.count)
            *has_grown = g->must_lead[i] = true;
        pare_snapped_free(g->snapped[i]);
        g->snapped[i] = NULL;
    }
    free(g->duplicates.items);
    g->duplicates = (pare_duplicates){ .outlines = g->duplicates.outlines, .outline_count = count };
    return status;
}

pare_status pare_group_edit(pare_group *group, const pare_edit *edit, double tolerance)
{
    enum { SNAPPING_ATTEMPTS = 3 };
    size_t count = edit->document->shapes.count;
    grouping g = { edit,
                   tolerance,
                   { .outlines = calloc(count + 1, sizeof(pare_outline)), .outline_count = count },
                   calloc(count + 1, sizeof(pare_snapped *)),
                   calloc(count + 1, sizeof(bool)),
                   calloc(count + 1, sizeof(bool)) };
    pare_status status = g.duplicates.outlines && g.snapped && g.flags && g.must_lead ? PARE_OK : PARE_NO_MEMORY;
    bool has_grown = count;
    for (int tries = 0; has_grown && status == PARE_OK; tries++)
        status = attempt(&g, group, tries < SNAPPING_ATTEMPTS, &has_grown);
    free(g.duplicates.outlines);
    free(g.snapped);
    free(g.flags);
    free(g.must_lead);
    return status;
}

void pare_group_free(pare_group *group)
{
    for (size_t i = 0; i < group->count && group->jobs; i++) {
        if (group->jobs[i])
            pare_path_clear(&group->jobs[i]->result);
        free(group->jobs[i]);
    }
    free(group->jobs);
    *group = (pare_group){ 0 };
}
