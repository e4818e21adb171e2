/* Preflight: how many points each path has on a device, what would lighten it, and the repair. */
#include <stdint.h>
#include <string.h>

#include "base/error.h"
#include "base/parallel.h"
#include "pipeline/cut_lines.h"
#include "pipeline/details.h"
#include "pipeline/findings.h"
#include "pipeline/formats.h"
#include "pipeline/offers.h"
#include "pipeline/options.h"
#include "pipeline/output.h"
#include "pipeline/repair.h"
#include "pipeline/result.h"

static const double DEGENERATE_SHARE = 0.001; /* of a device pixel */
static const double MAX_COUNTED = 1e6;        /* chords in one path; more are only estimated */

typedef struct {
    const pare_document *document;
    pare_options flattening;
    pare_device device;
    pare_detail **details; /* for each shape; NULL if it is not listed */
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

static pare_status find_fitting_tolerance(const preflight *check, const pare_shape *shape, double *fitting)
{
    double size = pare_box_longer_side(pare_path_box(&shape->path)) * shape->constraints.magnification;
    pare_offer_search search = pare_offer_search_for(check->device.pixel / 2, size);
    for (double offer; (offer = pare_next_offer(&search)) > 0;) {
        pare_task task = pare_task_for_shape(&check->flattening, true, offer, shape);
        size_t points;
        pare_status status = count_points(&task, &shape->path, shape->masters, &points);
        if (status == PARE_NO_MEMORY)
            return status;
        bool is_under = status == PARE_OK && points <= check->device.limit;
        pare_answer_offer(&search, is_under);
        *fitting = is_under ? offer : *fitting;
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

/* At half a pixel: on no grid, for the centre line alone, and whatever may be edited. */
static size_t count_fewest_points(const preflight *check, const pare_shape *shape)
{
    pare_flatten_options options = { .size = sizeof options,
                                     .tolerance = check->device.pixel / 2 / shape->constraints.magnification };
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
    const pare_shape *shape = &check->document->shapes.items[index];
    pare_detail *detail = check->details[index];
    if (!detail)
        return PARE_OK;
    detail->degenerate =
        count_degenerate(&shape->path, DEGENERATE_SHARE * check->device.pixel / shape->constraints.magnification);
    detail->points = count_fewest_points(check, shape);
    detail->device_points = pare_device_points(&check->device, shape, &shape->path);
    detail->over_limit = check->device.limit && detail->device_points > check->device.limit;
    return PARE_OK;
}

static pare_status fit_shape(size_t index, unsigned worker, void *context)
{
    (void)worker;
    const preflight *check = context;
    const pare_shape *shape = &check->document->shapes.items[index];
    pare_detail *detail = check->details[index];
    return detail && detail->over_limit && !shape->skip_reason
               ? find_fitting_tolerance(check, shape, &detail->fitting_tolerance)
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
        status = pare_parallel_for(first->shapes.count, threads, fit_shape, &check);
    pare_file_close(&again);
    return status == PARE_OK;
}

static bool list_unread(const pare_document *document, pare_owned_result *result)
{
    for (size_t i = 0; i < document->unread.count; i++) {
        const pare_unread *unread = &document->unread.items[i];
        if (unread->page && !pare_pages_hold(document->asked.pages, unread->page))
            continue;
        pare_error message;
        pare_describe(&message, "not read: %s", pare_reason_text(unread->cause));
        if (!pare_result_finding(result,
                                 (pare_finding){ PARE_FINDING_NOT_READ, pare_result_text(result, message.message),
                                                 .page = unread->page, .line = unread->line }))
            return false;
    }
    return true;
}

static void take_repair(const preflight *check, size_t index, pare_repair repair, pare_result *sums)
{
    const pare_shape *shape = &check->document->shapes.items[index];
    pare_detail *detail = check->details[index];
    detail->device_points_after = pare_device_points_after(&check->device, shape);
    detail->remedy = shape->changed ? repair.remedy : NULL;
    detail->fitting_tolerance = repair.fitting_tolerance;
    detail->over_limit &= !detail->remedy;
    sums->fixed += detail->remedy != NULL;
}

/* `repairs` is NULL unless the file has been fixed. */
static bool check_shapes(const pare_open_file *file, const pare_options *options, const pare_repair *repairs,
                         pare_owned_result *result)
{
    const pare_document *document = &file->document;
    size_t count = document->shapes.count;
    preflight check = { .document = document,
                        .device = pare_device_for(options, file->format, document),
                        .details = calloc(count + 1, sizeof(pare_detail *)) };
    bool enough_memory = check.details && pare_details_list(result, document, options) &&
                         list_unread(document, result) &&
                         (!file->format->shapes_stand_alone || pare_findings_list(result, document));
    for (size_t i = 0, listed = 0; i < count && enough_memory; i++)
        check.details[i] = pare_result_wants(&document->shapes.items[i]) ? result->details.items[listed++] : NULL;
    enough_memory = enough_memory && pare_parallel_for(count, options->threads, count_shape, &check) == PARE_OK;
    for (size_t i = 0; i < count && enough_memory; i++) {
        if (check.details[i] && repairs)
            take_repair(&check, i, repairs[i], &result->public);
        result->public.over_limit += check.details[i] && check.details[i]->over_limit;
    }
    if (enough_memory && result->public.over_limit && !repairs)
        enough_memory = fit_shapes(check, file, options->threads);
    if (enough_memory && (options->spot || options->layer))
        enough_memory = pare_find_bad_cuts(file, check.details, check.device.pixel, result);
    result->public.max_points = check.device.limit;
    free(check.details);
    return enough_memory;
}

/* The writer has the last word on which shapes change. Its notes are dropped: they speak of a file that is not made. */
static pare_status simplify_unseen(pare_edit *edit, pare_error *error)
{
    pare_document *document = edit->document;
    pare_buffer unseen = { 0 };
    pare_status status = pare_edit_run_within_limit(edit, error);
    size_t notes = document->notes.count;
    if (status == PARE_OK)
        status =
            pare_edit_write(edit, (pare_write_options){ .no_shape_larger = true }, document->file_size, &unseen, error);
    document->notes.count = notes;
    pare_buffer_free(&unseen);
    return status;
}

/* Sets `*repairs`, which the caller frees after any result. */
static pare_status fix(const pare_edit *edit, pare_repair **repairs, pare_buffer *out, pare_error *error)
{
    *repairs = calloc(edit->document->shapes.count + 1, sizeof **repairs);
    pare_status status = *repairs ? pare_repair_shapes(edit, *repairs, error) : pare_fail_memory(error);
    pare_write_options writing = { .extension = edit->document->asked.extension, .may_grow = true };
    return status == PARE_OK ? pare_edit_write(edit, writing, SIZE_MAX, out, error) : status;
}

static pare_status open_to_check(const void *bytes, size_t size, const pare_options *options, bool fixes,
                                 pare_open_file *file, pare_error *error)
{
    pare_read_options asked = pare_options_for_reader(options);
    asked.lists_primitives = asked.needs_every_shape = asked.describes_paint = true;
    asked.round_primitives = fixes;
    bool converts = false;
    pare_status status =
        fixes ? pare_output_extension(options, bytes, size, &asked.extension, &converts, error) : PARE_OK;
    if (status == PARE_OK && converts && pare_file_recognised(bytes, size))
        return pare_fail(error, PARE_BAD_ARGUMENT, "a fix keeps the file's format, so it cannot write .%s",
                         asked.extension);
    return status == PARE_OK ? pare_file_open(bytes, size, asked, file, error) : status;
}

static pare_status check_bytes(const void *bytes, size_t size, const pare_options *given, bool fixes, pare_result **out,
                               pare_error *error)
{
    *out = NULL;
    pare_options options = { 0 };
    pare_open_file file = { 0 };
    pare_repair *repairs = NULL;
    pare_owned_result *result = pare_result_new();
    pare_status status = result ? pare_options_accept(given, &options, error) : pare_fail_memory(error);
    if (status == PARE_OK)
        status = pare_options_check_method(&options, false, error);
    if (status == PARE_OK)
        status = open_to_check(bytes, size, &options, fixes, &file, error);
    pare_edit edit = { .format = file.format, .document = &file.document };
    if (status == PARE_OK)
        status = pare_edit_prepare(&edit, &options, error);
    if (status == PARE_OK) {
        result->public.tolerance = edit.tolerance;
        status = fixes ? fix(&edit, &repairs, &result->output, error) : simplify_unseen(&edit, error);
    }
    if (status == PARE_OK &&
        !(pare_result_sum_up(result, &file.document) && check_shapes(&file, &options, repairs, result)))
        status = pare_fail_memory(error);
    free(repairs);
    pare_file_close(&file);
    return pare_result_hand_over(result, pare_options_conclude(&options, status, error), out);
}

pare_status pare_file_check(const void *bytes, size_t size, const pare_options *options, pare_result **result,
                            pare_error *error)
{
    return check_bytes(bytes, size, options, false, result, error);
}

pare_status pare_file_fix(const void *bytes, size_t size, const pare_options *options, pare_result **result,
                          pare_error *error)
{
    return check_bytes(bytes, size, options, true, result, error);
}
