/* The operators on one path, outside any file. */
#include "base/error.h"
#include "engine/engine.h"
#include "pipeline/options.h"

static pare_status copy_path(const pare_path *path, pare_path *out)
{
    pare_path_clear(out);
    pare_status status = PARE_OK;
    for (size_t i = 0; i < path->contours.count && status == PARE_OK; i++) {
        const pare_contour *contour = &path->contours.items[i];
        status =
            pare_path_add_contour(out, contour->start, contour->count ? path->segments.items + contour->first : NULL,
                                  contour->count, contour->closed);
    }
    return status;
}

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

    pare_path *result = pare_path_new();
    pare_workspace workspace = { 0 };
    double bound = 0;
    status = result ? pare_simplify_shape(&workspace, &task, path, result, &bound) : PARE_NO_MEMORY;
    pare_workspace_free(&workspace);
    if (status == PARE_UNSUPPORTED)
        status = copy_path(path, result);
    if (status != PARE_OK) {
        pare_path_free(result);
        return pare_fail_memory(error);
    }
    if (error_bound)
        *error_bound = bound;
    *out = result;
    return PARE_OK;
}
