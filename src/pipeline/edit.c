#include "pipeline/edit.h"

#include <pthread.h>

#include "base/error.h"
#include "base/parallel.h"
#include "engine/engine.h"
#include "flatten/shape.h"
#include "masters/operators.h"
#include "pipeline/options.h"
#include "pipeline/selection.h"

typedef struct {
    const pare_edit *edit;
    pthread_mutex_t lock;
    size_t work, work_done;
} shape_loop;

static void report_progress(shape_loop *loop, size_t work)
{
    const pare_options *options = loop->edit->options;
    if (!options->progress || !work)
        return;
    pthread_mutex_lock(&loop->lock);
    loop->work_done += work;
    options->progress((double)loop->work_done / (double)loop->work, options->progress_context);
    pthread_mutex_unlock(&loop->lock);
}

pare_status pare_edit_path(const pare_edit *edit, pare_workspace *workspace, const pare_task *task,
                           const pare_path *path, pare_path *out, double *bound)
{
    return edit->flattens ? pare_flatten_shape(task, path, out, bound)
                          : pare_simplify_shape(workspace, task, path, out, bound);
}

static pare_status edit_shape(const pare_edit *edit, pare_workspace *workspace, pare_shape *shape)
{
    pare_task task = pare_task_for_shape(edit->options, edit->tolerance, shape);
    pare_path result = { 0 };
    double bound;
    pare_status status =
        shape->masters.count
            ? (edit->flattens ? pare_flatten_masters : pare_simplify_masters)(&task, &shape->path, &shape->masters,
                                                                              &result, &bound)
            : pare_edit_path(edit, workspace, &task, shape->result.shares_border ? &shape->result.path : &shape->path,
                             &result, &bound);
    shape->changed = status == PARE_OK && (result.contours.count || shape->result.shares_border);
    if (result.contours.count) {
        pare_path_clear(&shape->result.path);
        shape->result.path = result;
    } else {
        pare_path_clear(&result);
    }
    shape->result.error_bound =
        pare_max(shape->result.error_bound, (bound + shape->constraints.read_error) * shape->constraints.magnification);
    if (status != PARE_UNSUPPORTED && status != PARE_BAD_INPUT)
        return status;
    shape->skip_reason = status == PARE_UNSUPPORTED
                             ? "the tolerance is too small for its numbers"
                             : "chords cannot paint its stroke at a cusp or tight bend without round joins and caps";
    return PARE_OK;
}

static pare_status edit_shape_at(size_t index, unsigned worker, void *context)
{
    shape_loop *loop = context;
    const pare_edit *edit = loop->edit;
    pare_shape *shape = &edit->document->shapes.items[index];
    bool on_demand = edit->document->loads_on_demand;
    pare_status status = on_demand ? edit->format->load(edit->document, index, worker) : PARE_OK;
    if (status == PARE_OK && !shape->skip_reason && shape->path.segments.count)
        status = edit_shape(edit, &edit->workspaces[worker], shape);
    shape->result.segments_before = shape->path.segments.count;
    shape->result.segments_after = shape->result.path.segments.count;
    if (status == PARE_OK && on_demand && shape->changed)
        status = edit->format->store(edit->document, index, worker);
    if (on_demand)
        pare_shape_unload(shape);
    report_progress(loop, on_demand ? 1 : shape->result.segments_before);
    return status;
}

static pare_status edit_shapes(const pare_edit *edit)
{
    shape_loop loop = { .edit = edit, .lock = PTHREAD_MUTEX_INITIALIZER };
    for (size_t i = 0; i < edit->document->shapes.count; i++)
        loop.work += edit->document->loads_on_demand ? 1 : edit->document->shapes.items[i].path.segments.count;
    pare_status status = pare_parallel_for(edit->document->shapes.count, edit->options->threads, edit_shape_at, &loop);
    pthread_mutex_destroy(&loop.lock);
    return status;
}

pare_status pare_edit_prepare(pare_edit *edit, pare_options *options, pare_error *error)
{
    edit->options = options;
    if (options->keep == PARE_KEEP_DEFAULT && edit->document->keeps_extrema)
        options->keep = PARE_KEEP_CORNERS | PARE_KEEP_SMOOTH | PARE_KEEP_LINES | PARE_KEEP_EXTREMA;
    pare_status status = pare_options_tolerance(options, edit->document, &edit->tolerance, error);
    return status == PARE_OK ? pare_select_shapes(options, edit->document, error) : status;
}

pare_status pare_edit_run(pare_edit *edit, pare_error *error)
{
    edit->workspaces = calloc(edit->options->threads, sizeof *edit->workspaces);
    if (!edit->workspaces)
        return pare_fail_memory(error);
    pare_status status = edit->format->shapes_stand_alone ? PARE_OK : pare_edit_borders(edit);
    if (status == PARE_OK)
        status = edit_shapes(edit);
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
