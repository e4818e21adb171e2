/* Preflight: how many points each path has on a device, and what would lighten it. */
#include <stdint.h>
#include <string.h>

#include "base/error.h"
#include "base/parallel.h"
#include "geometry/grid.h"
#include "pipeline/details.h"
#include "pipeline/edit.h"
#include "pipeline/findings.h"
#include "pipeline/formats.h"
#include "pipeline/options.h"
#include "pipeline/result.h"

static const double DEFAULT_DPI = 2400;
static const double DEGENERATE_SHARE = 0.001; /* of a device pixel */
static const double MAX_COUNTED = 1e6;        /* chords in one path; more are only estimated */

/* Tolerances on offer have two digits, so that the one that is tried is the one that a person types. */
enum { STEPS_PER_DECADE = 90, LOWEST_DECADE = -12, DECADES = 24 };

typedef struct {
    size_t index; /* in the document */
    pare_detail *detail;
} checked_shape;

typedef struct {
    const pare_document *document;
    pare_options flattening;
    double pixel; /* in native units */
    size_t limit;
    PARE_ARRAY(checked_shape) shapes;
} preflight;

static size_t points_in(const pare_path *path)
{
    return path->segments.count + path->contours.count;
}

/* The shape's own results stay as they are. */
static pare_status flatten_aside(const pare_task *task, const pare_path *path, pare_masters masters, pare_path *chords)
{
    masters.results = NULL;
    memset(&masters.slack, 0, sizeof masters.slack);
    pare_job job = { .task = *task, .path = path, .masters = &masters };
    bool enough_memory = pare_engine_edit(&(pare_workspace){ 0 }, &job);
    *chords = job.result;
    pare_masters_clear_results(&masters);
    free(masters.slack.items);
    return !enough_memory                                      ? PARE_NO_MEMORY
           : job.verdict == PARE_TOO_FINE || job.leaves_curves ? PARE_UNSUPPORTED
                                                               : PARE_OK;
}

/* Gives PARE_UNSUPPORTED, with an estimate, where `flatten` would leave the shape as it is. */
static pare_status count_points(const pare_task *task, const pare_path *path, pare_masters masters, size_t *points)
{
    double estimate = pare_estimate_chords(task, path);
    pare_path chords = { 0 };
    pare_status status = estimate <= MAX_COUNTED ? flatten_aside(task, path, masters, &chords) : PARE_UNSUPPORTED;
    *points = status != PARE_OK       ? (size_t)pare_clamp(estimate, (double)points_in(path), (double)INT32_MAX)
              : chords.contours.count ? points_in(&chords)
                                      : points_in(path);
    pare_path_clear(&chords);
    return status == PARE_OK || status == PARE_NO_MEMORY ? status : PARE_UNSUPPORTED;
}

static double offered_tolerance(int step)
{
    int exponent = step / STEPS_PER_DECADE + LOWEST_DECADE - 1;
    double digits = 10 + step % STEPS_PER_DECADE;
    return exponent < 0 ? digits / pare_power_of_ten(-exponent) : digits * pare_power_of_ten(exponent);
}

static pare_status find_fitting_tolerance(const preflight *check, const pare_shape *shape, double *fitting)
{
    double size = pare_box_longer_side(pare_path_box(&shape->path)) * shape->constraints.magnification;
    int fails = 0, fits = STEPS_PER_DECADE * DECADES;
    while (fails < fits && offered_tolerance(fails + 1) <= check->pixel / 2)
        fails++;
    while (fits > fails && offered_tolerance(fits - 1) > size / 10)
        fits--;
    while (fits - fails > 1) {
        int step = (fails + fits) / 2;
        pare_task task = pare_task_for_shape(&check->flattening, true, offered_tolerance(step), shape);
        size_t points;
        pare_status status = count_points(&task, &shape->path, shape->masters, &points);
        if (status == PARE_NO_MEMORY)
            return status;
        bool is_under = status == PARE_OK && points <= check->limit;
        *(is_under ? &fits : &fails) = step;
        *fitting = is_under ? offered_tolerance(step) : *fitting;
    }
    return PARE_OK;
}

static size_t count_degenerate(const pare_path *path, double least_size)
{
    size_t count = 0;
    for (size_t i = 0; i < path->segments.count; i++) {
        const pare_segment *segment = &path->segments.items[i];
        count += !(segment->kind == PARE_ARC && segment->arc.large) &&
                 pare_box_longer_side(pare_cubic_control_box(&segment->curve)) < least_size;
    }
    return count;
}

static pare_status count_vertices(pare_verb verb, const pare_point *vertices, size_t count, void *context)
{
    (void)verb;
    (void)vertices;
    *(size_t *)context += count;
    return PARE_OK;
}

/* A device has no grid, flattens the centre line alone, and does not care what may be edited. */
static size_t count_device_points(const preflight *check, const pare_shape *shape)
{
    pare_flatten_options options = { .size = sizeof options,
                                     .tolerance = check->pixel / 2 / shape->constraints.magnification };
    double estimate = pare_estimate_chords(&(pare_task){ .budget.fitting = options.tolerance }, &shape->path);
    size_t points = 0;
    return estimate <= MAX_COUNTED && pare_path_flatten(&shape->path, &options, count_vertices, &points) == PARE_OK
               ? points
               : (size_t)pare_clamp(estimate, (double)points_in(&shape->path), (double)INT32_MAX);
}

static pare_status count_shape(size_t index, unsigned worker, void *context)
{
    (void)worker;
    const preflight *check = context;
    const pare_shape *shape = &check->document->shapes.items[check->shapes.items[index].index];
    pare_detail *detail = check->shapes.items[index].detail;
    detail->degenerate =
        count_degenerate(&shape->path, DEGENERATE_SHARE * check->pixel / shape->constraints.magnification);
    detail->points = count_device_points(check, shape);
    detail->over_limit = check->limit && detail->points > check->limit;
    return PARE_OK;
}

static pare_status fit_shape(size_t index, unsigned worker, void *context)
{
    (void)worker;
    const preflight *check = context;
    const pare_shape *shape = &check->document->shapes.items[check->shapes.items[index].index];
    pare_detail *detail = check->shapes.items[index].detail;
    return detail->over_limit && !shape->skip_reason ? find_fitting_tolerance(check, shape, &detail->fitting_tolerance)
                                                     : PARE_OK;
}

/* `flatten` may edit more of a drawing than `simplify` does, and skip more, so the file is read again in its way. */
static bool fit_shapes(preflight check, const pare_open_file *file, unsigned threads)
{
    const pare_document *first = &file->document;
    pare_open_file again = { 0 };
    pare_read_options asked = first->asked;
    asked.round_primitives = true;
    pare_status status = file->format->shapes_stand_alone
                             ? PARE_UNSUPPORTED
                             : pare_file_open(first->file, first->file_size, asked, &again, NULL);
    if (status == PARE_OK && again.document.shapes.count == first->shapes.count)
        check.document = &again.document;
    if (status != PARE_NO_MEMORY)
        status = pare_parallel_for(check.shapes.count, threads, fit_shape, &check);
    pare_file_close(&again);
    return status == PARE_OK;
}

static bool check_shapes(const pare_open_file *file, const pare_options *options, pare_owned_result *result)
{
    const pare_document *document = &file->document;
    double inch = document->units_per_px > 0 ? 96 * document->units_per_px : document->percent_base;
    preflight check = { .document = document,
                        .pixel = inch / (options->dpi > 0 ? options->dpi : DEFAULT_DPI),
                        .limit = options->max_points ? options->max_points : file->format->max_points };
    bool enough_memory = pare_details_list(result, document, options) &&
                         (!file->format->shapes_stand_alone || pare_findings_list(result, document));
    for (size_t i = 0; i < document->shapes.count && enough_memory; i++) {
        if (pare_result_wants(&document->shapes.items[i]))
            enough_memory =
                pare_array_push(&check.shapes, (checked_shape){ i, result->details.items[check.shapes.count] });
    }
    enough_memory =
        enough_memory && pare_parallel_for(check.shapes.count, options->threads, count_shape, &check) == PARE_OK;
    for (size_t i = 0; i < check.shapes.count; i++)
        result->public.over_limit += check.shapes.items[i].detail->over_limit;
    if (enough_memory && result->public.over_limit)
        enough_memory = fit_shapes(check, file, options->threads);
    result->public.max_points = check.limit;
    free(check.shapes.items);
    return enough_memory;
}

/* The writer has the last word on which shapes change. Its notes are dropped: they speak of a file that is not made. */
static pare_status simplify_unseen(pare_open_file *file, pare_options *options, pare_owned_result *result,
                                   pare_error *error)
{
    pare_edit edit = { .format = file->format, .document = &file->document };
    pare_buffer unseen = { 0 };
    pare_status status = pare_edit_prepare(&edit, options, error);
    if (status == PARE_OK)
        status = pare_edit_run(&edit, error);
    size_t notes = file->document.notes.count;
    if (status == PARE_OK)
        status = pare_edit_write(&edit, (pare_write_options){ .no_shape_larger = true }, file->document.file_size,
                                 &unseen, error);
    file->document.notes.count = notes;
    pare_buffer_free(&unseen);
    result->public.tolerance = edit.tolerance;
    return status;
}

pare_status pare_file_check(const void *bytes, size_t size, const pare_options *given, pare_result **out,
                            pare_error *error)
{
    *out = NULL;
    pare_options options;
    pare_open_file file = { 0 };
    pare_owned_result *result = pare_result_new();
    pare_status status = result ? pare_options_accept(given, &options, error) : pare_fail_memory(error);
    if (status == PARE_OK)
        status = pare_options_check_method(&options, false, error);
    if (status == PARE_OK) {
        pare_read_options asked = pare_options_for_reader(&options);
        asked.lists_primitives = asked.needs_every_shape = asked.describes_paint = true;
        status = pare_file_open(bytes, size, asked, &file, error);
    }
    if (status == PARE_OK)
        status = simplify_unseen(&file, &options, result, error);
    if (status == PARE_OK && !(pare_result_sum_up(result, &file.document) && check_shapes(&file, &options, result)))
        status = pare_fail_memory(error);
    pare_file_close(&file);
    return pare_result_hand_over(result, status, out);
}
