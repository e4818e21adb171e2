#include "pipeline/options.h"

#include <float.h>

#include "base/error.h"
#include "base/parallel.h"
#include "base/sized.h"
#include "geometry/grid.h"

static const double EXACT_GRID_SHARE = 0.01; /* of the tolerance: the exact method should not visibly round */

/* For the fewest bytes a grid may be this coarse at first: a node that misses gets one more decimal. */
static const double COARSE_GRID_SHARE = 1.8;

static const double SPLINE_GRID_SHARE = 0.3; /* points go on every second step, so that their midpoints are on it */

/* Of the tolerance, for a pen that adds relative numbers. It then takes an absolute one every few dozen segments at
 * most. */
static const double DRIFT_SHARE = 0.005;

static pare_status check(const pare_options *options, pare_error *error)
{
    for (size_t i = 0; i < sizeof options->reserved; i++)
        if (options->reserved[i])
            return pare_fail_unknown_option(error);
    if (!isfinite(options->tolerance) || options->tolerance < 0)
        return pare_fail(error, PARE_BAD_ARGUMENT, "tolerance must be finite and above zero, got %g",
                         options->tolerance);
    if (!(options->dpi >= 0 && options->dpi < INFINITY))
        return pare_fail(error, PARE_BAD_ARGUMENT, "dpi must be finite and above zero, got %g", options->dpi);
    if (!(options->join >= 0 && options->join < INFINITY) || (unsigned)options->join_unit > PARE_UNIT_PERCENT)
        return pare_fail(error, PARE_BAD_ARGUMENT, "join must be finite and above zero, in a known unit");
    if ((unsigned)options->unit > PARE_UNIT_PERCENT)
        return pare_fail(error, PARE_BAD_ARGUMENT, "unknown unit %d", (int)options->unit);
    if ((unsigned)options->method > PARE_METHOD_MIDPOINT)
        return pare_fail(error, PARE_BAD_ARGUMENT, "unknown method %d", (int)options->method);
    if ((unsigned)options->curves > PARE_CURVES_QUADRATIC)
        return pare_fail(error, PARE_BAD_ARGUMENT, "unknown kind of curve %d", (int)options->curves);
    if (options->keep & ~(unsigned)(PARE_KEEP_ALWAYS | PARE_KEEP_IN_FONTS | PARE_KEEP_NONE))
        return pare_fail(error, PARE_BAD_ARGUMENT, "unknown flags in keep: %u", options->keep);
    if (options->fix_decimals && (options->decimals < 0 || options->decimals > PARE_MAX_DECIMALS))
        return pare_fail(error, PARE_BAD_ARGUMENT, "decimals must be from 0 to %d, got %d", PARE_MAX_DECIMALS,
                         options->decimals);
    return PARE_OK;
}

pare_status pare_options_accept(const pare_options *given, pare_options *options, pare_error *error)
{
    pare_status status = pare_sized_accept(given, options, sizeof *options, error);
    if (status != PARE_OK)
        return status;
    options->details |= options->details_for_report;
    options->threads = options->threads < 1                  ? 1
                       : options->threads > PARE_MAX_THREADS ? PARE_MAX_THREADS
                                                             : options->threads;
    return check(options, error);
}

pare_status pare_options_conclude(const pare_options *options, pare_status status, pare_error *error)
{
    return status == PARE_NO_MEMORY && options->is_cancelled && options->is_cancelled(options->cancel_context)
               ? pare_fail(error, PARE_CANCELLED, "cancelled")
               : status;
}

pare_status pare_options_check_method(const pare_options *options, bool flattens, pare_error *error)
{
    pare_method method = options->method;
    if (method == PARE_METHOD_DEFAULT || method == PARE_METHOD_FAST || (method >= PARE_METHOD_FEWEST) == flattens)
        return PARE_OK;
    return pare_fail(error, PARE_BAD_ARGUMENT, "method %d is not one for %s", (int)method,
                     flattens ? "flattening" : "simplifying");
}

pare_read_options pare_options_for_reader(const pare_options *options)
{
    return (pare_read_options){ .tolerance = { options->tolerance, options->unit },
                                .join = { options->join, options->join_unit },
                                .drop_hints = options->drop_hints,
                                .arcs = options->arcs,
                                .crop = options->crop,
                                .tidy = options->tidy,
                                .pack_arcs = options->pack_arcs,
                                .assume_static = options->assume_static,
                                .to_paths = options->to_paths,
                                .spot = options->spot,
                                .layer = options->layer,
                                .pages = options->pages,
                                .threads = options->threads,
                                .curves = options->curves,
                                .read_file = options->read_file,
                                .read_context = options->read_context };
}

pare_status pare_options_tolerance(const pare_options *options, const pare_document *document, double *tolerance,
                                   pare_error *error)
{
    *tolerance = pare_document_length(document, (pare_measure){ options->tolerance, options->unit });
    if (!(*tolerance > 0 && *tolerance < INFINITY))
        return pare_fail(error, PARE_BAD_ARGUMENT,
                         "the file has no size in that unit: give the tolerance as a bare number");
    return PARE_OK;
}

pare_task pare_task_from(const pare_options *options, double tolerance, const pare_storage *storage)
{
    pare_task task = { .budget = pare_budget_of(tolerance, 0, 0, 0),
                       .method = options->method == PARE_METHOD_DEFAULT ? PARE_METHOD_BEST : options->method,
                       .keep = options->keep & ~(unsigned)PARE_KEEP_NONE,
                       .storage = *storage,
                       .free_vertices = options->free_vertices,
                       .threads = options->threads,
                       .is_cancelled = options->is_cancelled,
                       .cancel_context = options->cancel_context };
    if (options->keep == PARE_KEEP_DEFAULT)
        task.keep = PARE_KEEP_ALWAYS;
    if ((task.tidies = options->tidy)) {
        task.keep |= PARE_KEEP_IN_FONTS | PARE_KEEP_SMOOTH;
        task.method = PARE_METHOD_BEST;
    }
    unsigned wanted = PARE_KIND(options->curves == PARE_CURVES_CUBIC ? PARE_CUBIC : PARE_QUADRATIC);
    if (options->curves != PARE_CURVES_ANY && (storage->kinds & wanted))
        task.storage.kinds = PARE_KIND(PARE_LINE) | wanted;
    bool splines = pare_task_writes_splines(&task);
    double step = tolerance * (task.method == PARE_METHOD_EXACT ? EXACT_GRID_SHARE : splines ? SPLINE_GRID_SHARE : 1);
    task.fixed_decimals = options->fix_decimals;
    task.fewest_bytes = storage->text && !options->fix_decimals && !options->budget && !options->tidy && !splines &&
                        pare_task_searches(&task);
    if (storage->text)
        task.decimals = options->fix_decimals ? options->decimals
                                              : pare_decimals_for(task.fewest_bytes ? COARSE_GRID_SHARE * step : step);
    return task;
}

pare_task pare_task_for_shape(const pare_options *options, bool flattens, double native_tolerance,
                              const pare_shape *shape)
{
    const pare_constraints *own = &shape->constraints;
    if (options->tolerance == 0 && !options->budget && own->default_tolerance > 0)
        native_tolerance = pare_min(native_tolerance, own->default_tolerance);
    double total = native_tolerance / own->magnification, rendering = own->device_rounding / own->magnification;
    total = own->tolerance_limit > 0 ? pare_min(total, own->tolerance_limit + own->read_error) : total;
    if (own->storage->relative) /* such formats are read in single precision */
        rendering = pare_max(rendering, FLT_EPSILON * pare_path_magnitude(&shape->path));
    pare_task task = pare_task_from(options, total - own->read_error, own->storage);
    task.budget = pare_budget_of(total, own->read_error, rendering, own->storage->relative ? DRIFT_SHARE * total : 0);
    task.flattens = flattens;
    task.tidies &= !flattens;
    task.arcs = flattens && options->arcs && pare_task_writes(&task, PARE_ARC);
    task.stroke = own->stroke;
    task.is_filled = own->is_filled || !shape->unfilled;
    task.is_nonzero = !shape->even_odd && !shape->unfilled && !shape->hidden;
    task.placement = shape->placement;
    task.keeps_box = own->keeps_box && (task.keep & PARE_KEEP_EXTREMA);
    return task;
}
