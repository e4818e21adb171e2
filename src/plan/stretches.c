#include "plan/stretches.h"

#include "base/parallel.h"
#include "geometry/angle.h"

enum {
    STRETCH_SEGMENTS = 8192,
    CUT_CHOICES = 32,
    BATCH = 32 /* stretches whose plans are held at once */
};

typedef struct {
    const pare_contour_job *job;
    pare_contour_planner *plan;
    pare_task task;
    size_t cuts[BATCH + 1];
    pare_draft drafts[BATCH];
} batch;

bool pare_needs_stretches(const pare_contour_job *job)
{
    const pare_task *task = job->task;
    return pare_job_contour(job)->count > 2 * (size_t)STRETCH_SEGMENTS && job->family->size == 1 && !task->converts &&
           !task->tidies && !task->storage.implies_nodes && pare_task_searches(task);
}

/* At a join that turns little, since neither stretch can see what a stroke's join paints there. */
static size_t next_cut(const pare_contour_job *job, size_t start)
{
    const pare_segment *segments = pare_job_segments(job, 0);
    size_t count = pare_job_contour(job)->count, first = start + STRETCH_SEGMENTS, best = first;
    if (count < first + STRETCH_SEGMENTS)
        return count;
    double least = INFINITY;
    for (size_t i = first; i < first + CUT_CHOICES; i++) {
        double turn =
            fabs(pare_turn(pare_segment_end_direction(&segments[i - 1]), pare_segment_start_direction(&segments[i])));
        best = turn < least ? i : best;
        least = pare_min(turn, least);
    }
    return best;
}

static pare_status plan_stretch(size_t index, unsigned worker, void *context)
{
    (void)worker;
    batch *all = context;
    size_t first = all->cuts[index], count = all->cuts[index + 1] - first;
    pare_segment *segments = all->job->family->paths->segments.items + pare_job_contour(all->job)->first + first;
    pare_contour contour = { 0, count, segments->curve.p0, false };
    const pare_path path = { { segments, count, 0 }, { &contour, 1, 0 } };
    const pare_family family = pare_family_of(&path);
    pare_workspace workspace = { 0 };
    pare_outcome outcome = all->plan(
        &workspace, &(pare_contour_job){ &all->task, &family, 0, all->job->tightness + first }, &all->drafts[index]);
    pare_workspace_clear(&workspace);
    return outcome == PARE_FITTED ? PARE_OK : PARE_NO_MEMORY; /* without a conversion there is always a fit */
}

static bool append(const pare_draft *stretch, size_t first, pare_draft *out)
{
    bool added = true;
    for (size_t i = 0; i < stretch->origins.count && added; i++) {
        pare_origin origin = stretch->origins.items[i];
        origin.from += (double)first;
        origin.to += (double)first;
        added = pare_draft_add(out, &stretch->path.segments.items[i], origin);
    }
    return added;
}

pare_outcome pare_plan_stretches(const pare_contour_job *job, pare_contour_planner *plan, pare_draft *out)
{
    batch all = { .job = job, .plan = plan, .task = *job->task };
    all.task.is_fragment = true;
    bool enough_memory = true;
    for (size_t end = pare_job_contour(job)->count; all.cuts[0] < end && enough_memory;) {
        size_t count = 0;
        for (; count < BATCH && all.cuts[count] < end; count++)
            all.cuts[count + 1] = next_cut(job, all.cuts[count]);
        enough_memory = pare_parallel_for(count, job->task->threads, plan_stretch, &all) == PARE_OK;
        for (size_t i = 0; i < count; i++) {
            enough_memory = enough_memory && append(&all.drafts[i], all.cuts[i], out);
            pare_draft_clear(&all.drafts[i]);
        }
        all.cuts[0] = all.cuts[count];
    }
    return pare_fitted_if_stored(enough_memory);
}
