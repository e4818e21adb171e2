/* The operators on one path, outside any file. */
#include "base/sized.h"
#include "geometry/variation_model.h"
#include "model/convert.h"
#include "pipeline/jobs.h"
#include "pipeline/options.h"

enum { DEFAULT_MITER_LIMIT = 4, MAX_AXES = 64 };

static bool is_size(double value)
{
    return value >= 0 && value < INFINITY;
}

/* A location must be normalised, and differ from the default and from those before it. */
static bool is_new_location(const pare_path_use *use, size_t master)
{
    const double *own = use->locations + master * use->axes;
    for (size_t other = 0; other <= master; other++) {
        bool differs = false;
        for (size_t axis = 0; axis < use->axes; axis++) {
            if (!(fabs(own[axis]) <= 1))
                return false;
            differs |= own[axis] != (other < master ? use->locations[other * use->axes + axis] : 0);
        }
        if (!differs)
            return false;
    }
    return true;
}

static pare_status check_use(const pare_path *path, const pare_path_use *use, pare_error *error)
{
    if (!is_size(use->stroke_width) || !is_size(use->miter_limit) || !is_size(use->em))
        return pare_fail(error, PARE_BAD_ARGUMENT,
                         "the stroke's width, miter limit and em must be finite and not negative");
    if ((unsigned)use->filling > PARE_UNFILLED || (unsigned)use->caps > PARE_SQUARE_CAPS ||
        (unsigned)use->joins > PARE_BEVEL_JOINS)
        return pare_fail(error, PARE_BAD_ARGUMENT, "unknown filling, caps or joins");
    for (size_t i = 0; i < use->pinned_count; i++)
        if (use->pinned[i] >= path->segments.count)
            return pare_fail(error, PARE_BAD_ARGUMENT, "there is no segment %zu to pin", use->pinned[i]);
    if (use->master_count > PARE_MAX_MASTERS || use->axes > MAX_AXES)
        return pare_fail(error, PARE_TOO_LARGE, "there are more than %d masters or %d axes", PARE_MAX_MASTERS,
                         MAX_AXES);
    for (size_t k = 0; k < use->master_count; k++) {
        if (!pare_paths_are_compatible(path, use->masters[k]))
            return pare_fail(error, PARE_BAD_INPUT, "master %zu differs from the path in its contours or segments", k);
        if (!use->locations || !is_new_location(use, k))
            return pare_fail(error, PARE_BAD_ARGUMENT, "master %zu needs a location of its own, between -1 and 1", k);
    }
    return PARE_OK;
}

/* Arcs come out only where arcs went in, and a glyph keeps its kind of curve. */
static pare_storage storage_for(const pare_path *path, const pare_path_use *use, const pare_options *options)
{
    unsigned kinds = 0, curves = PARE_KIND(PARE_QUADRATIC) | PARE_KIND(PARE_CUBIC);
    for (size_t i = 0; i < path->segments.count; i++)
        kinds |= PARE_KIND(path->segments.items[i].kind);
    if (use->em == 0 || options->curves != PARE_CURVES_ANY)
        kinds |= curves;
    else if ((kinds & curves) != PARE_KIND(PARE_QUADRATIC))
        kinds |= PARE_KIND(PARE_CUBIC);
    return (pare_storage){ .kinds = kinds | PARE_KIND(PARE_LINE),
                           .text = options->fix_decimals,
                           .implies_nodes = use->em > 0 && !options->fix_decimals };
}

static pare_task task_for(const pare_path *path, const pare_path_use *use, pare_options *options)
{
    if (options->keep == PARE_KEEP_DEFAULT && use->em > 0)
        options->keep = PARE_KEEP_ALWAYS | PARE_KEEP_IN_FONTS;
    pare_storage storage = storage_for(path, use, options);
    pare_task task = pare_task_from(options, options->tolerance, &storage);
    if (!options->fix_decimals && use->em == 0)
        task.decimals = PARE_NO_GRID;
    task.em = use->em;
    task.is_filled = use->filling != PARE_UNFILLED;
    for (size_t i = 0; i < path->contours.count && use->filling == PARE_FILLED_IF_CLOSED; i++)
        task.is_filled &= path->contours.items[i].closed;
    double limit = use->miter_limit > 0 ? use->miter_limit : DEFAULT_MITER_LIMIT;
    if (use->stroke_width > 0)
        task.stroke = (pare_stroke){
            use->stroke_width / 2, PARE_CAP_BUTT << use->caps, PARE_JOIN_MITER << use->joins, limit, limit,
            use->is_dashed
        };
    return task;
}

static bool take_masters(const pare_path_use *use, pare_masters *masters)
{
    size_t count = use->master_count;
    if (!count)
        return true;
    pare_tent *regions = calloc(count * use->axes, sizeof *regions);
    double *mixing = calloc(count * count, sizeof *mixing);
    bool enough_memory = regions && mixing && pare_masters_init(masters, count);
    for (size_t k = 0; k < count && enough_memory; k++)
        enough_memory = pare_path_copy(use->masters[k], &masters->paths[k]);
    if (enough_memory)
        pare_variation_model(use->locations, count, use->axes, PARE_TO_END_OF_AXIS, regions, mixing);
    enough_memory = enough_memory && pare_masters_set_corners(masters, regions, use->axes, mixing);
    free(regions);
    free(mixing);
    return enough_memory;
}

static bool hand_over(const pare_job *job, pare_path **out)
{
    const pare_masters *masters = job->masters;
    bool is_edited = job->verdict == PARE_EDITED, copied = true;
    for (size_t k = 0; k <= masters->count && copied; k++) {
        const pare_path *source = k           ? &(is_edited ? masters->results : masters->paths)[k - 1]
                                  : is_edited ? &job->result
                                              : job->path;
        copied = (out[k] = pare_path_new()) && pare_path_copy(source, out[k]);
        for (size_t i = 0; copied && i < out[k]->segments.count; i++)
            out[k]->segments.items[i].flags = 0;
    }
    for (size_t k = 0; k <= masters->count && !copied; k++) {
        pare_path_free(out[k]);
        out[k] = NULL;
    }
    return copied;
}

static pare_status simplify(const pare_path *path, const pare_path_use *use, pare_options *options, pare_path **out,
                            double *error_bound, pare_error *error)
{
    pare_path pinned = { 0 };
    pare_masters masters = { 0 };
    pare_workspace workspace = { 0 };
    pare_job job = { .task = task_for(path, use, options),
                     .path = use->pinned_count ? &pinned : path,
                     .masters = &masters };
    bool enough_memory = (!use->pinned_count || pare_path_copy(path, &pinned)) && take_masters(use, &masters);
    for (size_t i = 0; i < use->pinned_count && enough_memory; i++)
        pinned.segments.items[use->pinned[i]].flags |= PARE_START_PINNED;
    enough_memory = enough_memory && pare_job_edit(&workspace, &job);
    pare_status status = PARE_OK;
    if (enough_memory && job.verdict == PARE_TOO_FINE && pare_needs_conversion(&job.task, path))
        status = pare_fail(error, PARE_UNSUPPORTED, "a tolerance of %g is too small to convert these curves",
                           options->tolerance);
    else if (!enough_memory || !hand_over(&job, out))
        status = pare_fail_memory(error);
    else if (error_bound)
        *error_bound = job.bound;
    pare_workspace_free(&workspace);
    pare_path_clear(&job.result);
    pare_path_clear(&pinned);
    pare_masters_clear(&masters);
    return status;
}

pare_status pare_path_simplify_as(const pare_path *path, const pare_path_use *given_use, const pare_options *given,
                                  pare_path **out, double *error_bound, pare_error *error)
{
    pare_path_use use;
    pare_options options;
    pare_status status = pare_sized_accept(given_use, &use, sizeof use, error);
    for (size_t k = 0; k <= use.master_count; k++)
        out[k] = NULL;
    if (status == PARE_OK)
        status = pare_options_accept(given, &options, error);
    if (status == PARE_OK)
        status = pare_options_check_method(&options, false, error);
    if (status == PARE_OK)
        status = check_use(path, &use, error);
    if (status != PARE_OK)
        return status;
    if (!(options.tolerance > 0) || options.unit != PARE_UNIT_NATIVE)
        return pare_fail(error, PARE_BAD_ARGUMENT, "a path needs a tolerance above zero, in its own units");
    if (options.budget)
        return pare_fail(error, PARE_BAD_ARGUMENT, "a budget is for files only");
    return pare_options_conclude(&options, simplify(path, &use, &options, out, error_bound, error), error);
}

pare_status pare_path_simplify(const pare_path *path, const pare_options *options, pare_path **out, double *error_bound,
                               pare_error *error)
{
    return pare_path_simplify_as(path, NULL, options, out, error_bound, error);
}
