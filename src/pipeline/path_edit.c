/* The operators on one path, outside any file. */
#include "base/error.h"
#include "engine/engine.h"
#include "model/convert.h"
#include "pipeline/options.h"

pare_status pare_path_simplify(const pare_path *path, const pare_options *given, pare_path **out, double *error_bound,
                               pare_error *error)
{
    *out = NULL;
    pare_options options;
    pare_status status = pare_options_accept(given, &options, error);
    if (status == PARE_OK)
        status = pare_options_check_method(&options, false, error);
    if (status != PARE_OK)
        return status;
    if (!(options.tolerance > 0) || options.unit != PARE_UNIT_NATIVE)
        return pare_fail(error, PARE_BAD_ARGUMENT, "a path needs a tolerance above zero, in its own units");
    pare_storage storage = { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_QUADRATIC) | PARE_KIND(PARE_CUBIC),
                             .text = options.fix_decimals };
    for (size_t i = 0; i < path->segments.count; i++)
        storage.kinds |= PARE_KIND(path->segments.items[i].kind); /* arcs come out only where arcs went in */
    pare_task task = pare_task_from(&options, options.tolerance, &storage);
    if (!options.fix_decimals)
        task.decimals = PARE_NO_GRID;
    task.is_filled = true;
    for (size_t i = 0; i < path->contours.count; i++)
        task.is_filled &= path->contours.items[i].closed;

    pare_job job = { .task = task, .path = path };
    pare_workspace workspace = { 0 };
    pare_path *result = pare_path_new();
    bool enough_memory = result && pare_engine_edit(&workspace, &job);
    pare_workspace_free(&workspace);
    if (enough_memory && job.verdict == PARE_TOO_FINE && pare_needs_conversion(&task, path))
        status = pare_fail(error, PARE_UNSUPPORTED, "a tolerance of %g is too small to convert these curves",
                           options.tolerance);
    else if (!enough_memory || (job.verdict != PARE_EDITED && !pare_path_copy(path, &job.result)))
        status = pare_fail_memory(error);
    if (status != PARE_OK || !result) {
        pare_path_clear(&job.result);
        pare_path_free(result);
        return status;
    }
    if (error_bound)
        *error_bound = job.bound;
    *result = job.result;
    *out = result;
    return PARE_OK;
}
