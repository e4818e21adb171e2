#include "pipeline/edit.h"

#include "base/error.h"
#include "base/parallel.h"
#include "pipeline/budget.h"
#include "pipeline/details.h"
#include "pipeline/options.h"
#include "pipeline/selection.h"

typedef struct {
    const pare_edit *edit;
    pare_mutex lock;
    size_t work, work_done;
    pare_group group;
    size_t swept_shapes;
    double most_tolerance; /* that a budget has needed */
} shape_loop;

const char pare_over_budget[] = PARE_OVER_BUDGET "no tolerance that is allowed brings it down to the budget";

static void report_progress(shape_loop *loop, size_t work)
{
    const pare_options *options = loop->edit->options;
    if (!options->progress || !work)
        return;
    pare_lock(&loop->lock);
    loop->work_done += work;
    options->progress((double)loop->work_done / (double)loop->work, options->progress_context);
    pare_unlock(&loop->lock);
}

static const char *remark_on(const pare_job *job)
{
    if (!job->task.flattens && job->task.storage.text)
        return job->fault ? PARE_UNSAFE_PAINT "converting its curves would change a join, a cap or a narrow gap" : NULL;
    if (!job->task.flattens || !job->leaves_curves)
        return job->fault ? PARE_UNSAFE_PAINT
                   "rounding to whole units changes a gap or a contour that is about a unit wide"
                          : NULL;
    return !job->fault ? NULL
           : job->fault >= PARE_FAULT_JOIN || (job->fault == PARE_FAULT_DISTANCE && job->task.storage.text)
               ? PARE_UNSAFE_PAINT
               "a stretch stays curved, where chords cannot paint its stroke's joins, caps and dashes"
           : job->fault == PARE_FAULT_DISTANCE
               ? PARE_UNSAFE_PAINT "a stretch stays curved, where no chords on its grid are near enough"
               : PARE_UNSAFE_PAINT "a stretch stays curved, where chords would touch, cross or part its edges";
}

static void take_result(pare_shape *shape, pare_job *job)
{
    shape->changed = job->verdict == PARE_EDITED;
    shape->result = (pare_shape_result){ .path = job->result,
                                         .shares_border = job->shares_border,
                                         .error_bound = job->bound * shape->constraints.magnification,
                                         .write_allowance = job->task.budget.writing,
                                         .remark = shape->changed ? remark_on(job) : NULL };
    job->result = (pare_path){ 0 };
    pare_path_trim(&shape->result.path);
    if (job->verdict == PARE_TOO_FINE)
        shape->skip_reason = PARE_TOO_FINE_FOR_NUMBERS "the tolerance is too small for its numbers";
    else if (!shape->changed && job->fault)
        shape->skip_reason = remark_on(job);
}

/* Tells the writer which contours are left. Returns false when memory runs out. */
static bool record_junk(shape_loop *loop, pare_shape *shape, const pare_job *job)
{
    pare_swept swept;
    bool enough_memory = pare_job_sweep(job, &swept);
    pare_lock(&loop->lock);
    loop->swept_shapes++;
    if (enough_memory)
        shape->result.sources =
            pare_document_keep(loop->edit->document, swept.sources.items, swept.sources.count * sizeof(size_t));
    pare_unlock(&loop->lock);
    pare_swept_free(&swept);
    return shape->result.sources;
}

static pare_status edit_shape(shape_loop *loop, size_t index, unsigned worker)
{
    const pare_edit *edit = loop->edit;
    pare_shape *shape = &edit->document->shapes.items[index];
    pare_job alone, *job = loop->group.jobs && loop->group.jobs[index] ? loop->group.jobs[index] : &alone;
    bool enough_memory = true;
    if (job == &alone && edit->options->budget) {
        double tolerance;
        enough_memory = pare_budget_edit(edit, shape, &edit->workspaces[worker], job, &tolerance);
        pare_lock(&loop->lock);
        loop->most_tolerance = pare_max(loop->most_tolerance, tolerance);
        pare_unlock(&loop->lock);
    } else if (job == &alone) {
        alone = pare_job_for(edit, shape, edit->tolerance);
        enough_memory = pare_job_edit(&edit->workspaces[worker], job);
    }
    take_result(shape, job);
    if (enough_memory && shape->changed && job->lost_junk)
        enough_memory = record_junk(loop, shape, job);
    if (edit->options->budget && pare_shape_outline(shape)->segments.count > edit->options->budget)
        *(shape->changed ? &shape->result.remark : &shape->skip_reason) = pare_over_budget;
    return enough_memory ? PARE_OK : PARE_NO_MEMORY;
}

static pare_status edit_shape_at(size_t index, unsigned worker, void *context)
{
    shape_loop *loop = context;
    const pare_edit *edit = loop->edit;
    pare_shape *shape = &edit->document->shapes.items[index];
    bool on_demand = edit->document->loads_on_demand;
    pare_status status = on_demand ? edit->format->load(edit->document, index, worker) : PARE_OK;
    if (status == PARE_OK && pare_takes_part(shape))
        status = edit_shape(loop, index, worker);
    shape->result.segments_before = shape->path.segments.count;
    shape->result.segments_after = shape->result.path.segments.count;
    if (status == PARE_OK && on_demand && shape->changed)
        status = edit->format->store(edit->document, index, worker);
    if (status == PARE_OK && on_demand && edit->options->details_for_report &&
        !pare_shape_sketch(shape, edit->tolerance))
        status = PARE_NO_MEMORY;
    if (on_demand)
        pare_shape_unload(shape);
    report_progress(loop, on_demand ? 1 : shape->result.segments_before);
    return status;
}

static pare_status edit_shapes(pare_edit *edit)
{
    shape_loop loop = { .edit = edit, .lock = PARE_MUTEX_INIT };
    for (size_t i = 0; i < edit->document->shapes.count; i++)
        loop.work += edit->document->loads_on_demand ? 1 : edit->document->shapes.items[i].path.segments.count;
    pare_status status = edit->format->shapes_stand_alone ? PARE_OK
                         : edit->options->budget ? pare_budget_edit_group(&loop.group, edit, &loop.most_tolerance)
                                                 : pare_group_edit(&loop.group, edit, edit->tolerance);
    if (status == PARE_OK)
        status = pare_parallel_for(edit->document->shapes.count, edit->options->threads, edit_shape_at, &loop);
    edit->tolerance = loop.most_tolerance > 0 ? loop.most_tolerance : edit->tolerance;
    if (status == PARE_OK && loop.swept_shapes &&
        !pare_document_note(
            edit->document,
            "removed spikes, stray points or contours with no area; `pare check` lists those of a font"))
        status = PARE_NO_MEMORY;
    pare_group_free(&loop.group);
    pare_mutex_free(&loop.lock);
    return status;
}

pare_status pare_edit_prepare(pare_edit *edit, pare_options *options, pare_error *error)
{
    edit->options = options;
    if (options->keep == PARE_KEEP_DEFAULT && edit->document->keeps_extrema)
        options->keep = PARE_KEEP_ALWAYS | PARE_KEEP_IN_FONTS;
    pare_status status = pare_options_tolerance(options, edit->document, &edit->tolerance, error);
    return status == PARE_OK ? pare_select_shapes(options, edit->document, error) : status;
}

pare_status pare_edit_run(pare_edit *edit, pare_error *error)
{
    edit->workspaces = calloc(edit->options->threads, sizeof *edit->workspaces);
    if (!edit->workspaces)
        return pare_fail_memory(error);
    pare_status status = edit_shapes(edit);
    for (unsigned i = 0; i < edit->options->threads; i++)
        pare_workspace_free(&edit->workspaces[i]);
    free(edit->workspaces);
    if (status == PARE_TOO_LARGE)
        return pare_fail(error, status, "it has too many segments");
    return status == PARE_OK ? status : pare_fail_memory(error);
}

pare_status pare_edit_write(const pare_edit *edit, pare_write_options options, size_t limit, pare_buffer *out,
                            pare_error *error)
{
    pare_document *document = edit->document;
    pare_status status = edit->format->write(document, &options, out, error);
    for (int attempt = options.no_shape_larger; attempt < 2 && status == PARE_OK && out->size > limit; attempt++) {
        for (size_t i = 0; attempt == 1 && i < document->shapes.count; i++)
            document->shapes.items[i].changed = false;
        options.no_shape_larger = true;
        out->size = 0;
        status = edit->format->write(document, &options, out, error);
    }
    return status;
}
