/* Reduces the degree of every spline in a file. */
#include <string.h>

#include "base/error.h"
#include "nurbs/geomdl.h"
#include "pipeline/formats.h"
#include "pipeline/options.h"
#include "pipeline/result.h"
#include "pipeline/selection.h"
#include "spline/net.h"
#include "spline/outline.h"
#include "spline/reduce.h"

static const double SHARE_BEFORE_CONVERSION = 0.5; /* of the tolerance */

static const char low_already[] = "its degree is that low already";

typedef struct {
    pare_options options;
    pare_reduce_options reducing;
    pare_geomdl file;
    pare_document document; /* names and units only */
    pare_owned_result *result;
    size_t reduced;
} job;

static size_t count_spans(const pare_spline_axis *axis)
{
    size_t spans = 0;
    for (size_t i = axis->degree; i < axis->count; i++)
        spans += axis->knots[i] < axis->knots[i + 1];
    return axis->count ? spans : 1;
}

static void count_in(pare_result *sums, const pare_spline *before, const pare_spline *after)
{
    sums->shapes++;
    sums->segments_before += count_spans(&before->u) * count_spans(&before->v);
    sums->segments_after += count_spans(&after->u) * count_spans(&after->v);
    sums->points_before += pare_spline_size(before);
    sums->points_after += pare_spline_size(after);
}

static bool record(job *state, size_t index, const pare_reduction *reduction)
{
    pare_result *sums = &state->result->public;
    state->reduced++;
    sums->mean_error += (reduction->mean_error - sums->mean_error) / (double)state->reduced;
    sums->largest_error = pare_max(sums->largest_error, reduction->largest_error);
    if (reduction->error_bound > sums->error_bound) {
        sums->error_bound = reduction->error_bound;
        if (!(sums->worst_shape = pare_result_label(state->result, &state->document.shapes.items[index])))
            return false;
    }
    json_t *entry = json_array_get(pare_geomdl_data(state->file.root), index);
    if (!pare_geomdl_store(entry, &reduction->spline))
        return false;
    pare_geomdl_keep_parameters(entry, &state->file.entries.items[index].spline);
    return true;
}

/* `reduction` is NULL for a spline that stays. Control points count as segments here. */
static bool add_detail(job *state, size_t index, const pare_reduction *reduction)
{
    if (!state->options.details)
        return true;
    pare_detail *detail = pare_result_detail(state->result, &state->document.shapes.items[index]);
    if (!detail)
        return false;
    detail->segments_before = pare_spline_size(&state->file.entries.items[index].spline);
    detail->segments_after = reduction ? pare_spline_size(&reduction->spline) : detail->segments_before;
    detail->skip_reason = reduction ? NULL : low_already;
    if (!reduction)
        return true;
    size_t bytes = reduction->error_curve_count * sizeof *reduction->error_curve;
    void *curve = malloc(bytes);
    detail->error_curve = curve ? memcpy(curve, reduction->error_curve, bytes) : NULL;
    detail->error_curve_count = reduction->error_curve_count;
    detail->error_bound = reduction->error_bound;
    detail->largest_error = reduction->largest_error;
    return curve;
}

static pare_status reduce_shape(job *state, size_t index, pare_error *error)
{
    const pare_spline *spline = &state->file.entries.items[index].spline;
    const pare_shape *shape = &state->document.shapes.items[index];
    if (shape->skip_reason || pare_reduce_leaves_alone(spline, &state->reducing)) {
        count_in(&state->result->public, spline, spline);
        return shape->skip_reason ||
                       (pare_result_list(state->result, shape, low_already) && add_detail(state, index, NULL))
                   ? PARE_OK
                   : pare_fail_memory(error);
    }
    pare_reduction *reduction;
    pare_error cause;
    pare_status status = pare_spline_reduce(spline, &state->reducing, &reduction, &cause);
    if (status != PARE_OK)
        return pare_fail(error, status, "shape.data[%zu]: %s", index, cause.message);
    count_in(&state->result->public, spline, &reduction->spline);
    status = record(state, index, reduction) && add_detail(state, index, reduction) ? PARE_OK : pare_fail_memory(error);
    pare_reduction_free(reduction);
    return status;
}

/* Replaces the result by its conversion, which gets what the reduction left of the tolerance. */
static pare_status convert(job *state, pare_error *error)
{
    const pare_result *reduced = &state->result->public;
    pare_options options = state->options;
    options.method = PARE_METHOD_DEFAULT;
    options.unit = PARE_UNIT_NATIVE;
    options.details = false;
    options.tolerance = reduced->tolerance > 0 ? nextafter(reduced->tolerance - reduced->error_bound, 0) : 0;
    pare_result *converted;
    pare_status status =
        pare_file_simplify(state->result->output.bytes, state->result->output.size, &options, &converted, error);
    if (status != PARE_OK)
        return status;
    pare_owned_result *result = state->result;
    result->public.error_bound += converted->error_bound;
    result->public.segments_after = converted->segments_after;
    result->output.size = 0;
    pare_buffer_append(&result->output, converted->bytes, converted->size);
    bool copied = !result->output.failed;
    for (size_t i = 0; i < converted->note_count && copied; i++)
        copied = pare_result_note(result, converted->notes[i]);
    for (size_t i = 0; i < converted->skipped_count && copied; i++) {
        pare_skipped skipped = { pare_result_text(result, converted->skipped[i].shape), converted->skipped[i].reason };
        copied = skipped.shape && pare_array_push(&result->skipped, skipped);
    }
    pare_result_free(converted);
    return copied ? PARE_OK : pare_fail_memory(error);
}

static pare_status check_output(const job *state, bool *converts, pare_error *error)
{
    const char *extension = state->options.output_extension;
    const pare_format *wanted = pare_format_for_extension(extension, NULL);
    *converts = wanted && wanted != &pare_nurbs_format;
    if (!wanted && pare_extension_is_foreign(extension))
        return pare_fail(error, PARE_BAD_ARGUMENT, "pare does not write .%s files", extension);
    for (size_t i = 0; i < state->file.entries.count && *converts; i++)
        if (pare_spline_is_planar(&state->file.entries.items[i].spline))
            return PARE_OK;
    return *converts ? pare_fail(error, PARE_UNSUPPORTED, "only planar curves can be written as %s", wanted->name)
                     : PARE_OK;
}

static pare_status reduce_file(job *state, const void *bytes, size_t size, pare_error *error)
{
    bool converts;
    double *tolerance = &state->result->public.tolerance;
    *tolerance = state->reducing.tolerance;
    pare_status status = check_output(state, &converts, error);
    if (status == PARE_OK && state->options.tolerance > 0)
        status = pare_options_tolerance(&state->options, &state->document, tolerance, error);
    if (status == PARE_OK)
        status = pare_select_shapes(&state->options, &state->document, error);
    state->reducing.tolerance = *tolerance * (converts ? SHARE_BEFORE_CONVERSION : 1);
    for (size_t i = 0; i < state->file.entries.count && status == PARE_OK; i++)
        status = reduce_shape(state, i, error);
    if (status != PARE_OK)
        return status;
    pare_buffer *out = &state->result->output;
    if (!state->reduced)
        pare_buffer_append(out, bytes, size);
    if (out->failed || (state->reduced && !pare_geomdl_write(state->file.root, state->file.is_indented, out)))
        return pare_fail_memory(error);
    return converts ? convert(state, error) : PARE_OK;
}

pare_status pare_file_reduce(const void *bytes, size_t size, const pare_reduce_options *reducing,
                             const pare_options *options, pare_result **result, pare_error *error)
{
    *result = NULL;
    job state = { 0 };
    pare_status status = pare_options_accept(options, &state.options, error);
    if (status == PARE_OK)
        status = pare_reduce_options_accept(reducing, &state.reducing, error);
    if (status == PARE_OK && !pare_geomdl_recognises(bytes, size))
        status = pare_fail(error, PARE_UNSUPPORTED, "not a spline file in the JSON of NURBS-Python");
    if (status == PARE_OK)
        status = pare_geomdl_read(bytes, size, &state.file, error);
    if (status == PARE_OK &&
        !((state.result = pare_result_new()) && pare_geomdl_describe(&state.file, &state.document)))
        status = pare_fail_memory(error);
    if (status == PARE_OK)
        status = reduce_file(&state, bytes, size, error);
    pare_document_free(&state.document, &pare_nurbs_format);
    pare_geomdl_free(&state.file);
    return pare_result_hand_over(state.result, status, result);
}
