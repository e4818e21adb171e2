#include <math.h>

#include "base/json_text.h"
#include "cli/messages.h"

static void add_shapes(pare_buffer *out, const char *name, const pare_skipped *shapes, size_t count)
{
    pare_json_name(out, name);
    pare_buffer_append_byte(out, '[');
    for (size_t i = 0; i < count; i++) {
        pare_buffer_append_text(out, i ? ", {\"shape\": " : "{\"shape\": ");
        pare_json_text(out, shapes[i].shape);
        pare_json_text_field(out, "reason", shapes[i].reason);
        pare_buffer_append_byte(out, '}');
    }
    pare_buffer_append_byte(out, ']');
}

/* Zero stands for none. */
static void add_optional_field(pare_buffer *out, const char *name, double value)
{
    pare_json_number_field(out, name, value > 0 ? value : NAN);
}

static void add_findings(pare_buffer *out, const pare_result *result)
{
    pare_buffer_append_text(out, ", \"findings\": [");
    for (size_t i = 0; i < result->finding_count; i++) {
        const pare_finding *finding = result->findings[i];
        pare_buffer_append_text(out, i ? ",\n    {\"code\": " : "\n    {\"code\": ");
        pare_json_text(out, pare_finding_name(finding->code));
        pare_json_text_field(out, "message", finding->message);
        pare_json_text_field(out, "shape", finding->shape);
        add_optional_field(out, "page", (double)finding->page);
        add_optional_field(out, "line", (double)finding->line);
        pare_json_number_field(out, "x", finding->has_place ? finding->at.x : NAN);
        pare_json_number_field(out, "y", finding->has_place ? finding->at.y : NAN);
        pare_buffer_append_byte(out, '}');
    }
    pare_buffer_append_byte(out, ']');
}

static void add_check(pare_buffer *out, const pare_result *result, bool fixes)
{
    add_optional_field(out, "max_points", (double)result->max_points);
    pare_json_number_field(out, "over_limit", (double)result->over_limit);
    if (fixes)
        pare_json_number_field(out, "fixed", (double)result->fixed);
    add_findings(out, result);
    pare_buffer_append_text(out, ", \"paths\": [");
    for (size_t i = 0; i < result->detail_count; i++) {
        const pare_detail *detail = result->details[i];
        pare_buffer_append_text(out, i ? ",\n    {\"shape\": " : "\n    {\"shape\": ");
        pare_json_text(out, detail->shape);
        add_optional_field(out, "page", (double)detail->page);
        add_optional_field(out, "line", (double)detail->line);
        pare_json_number_field(out, "points", (double)detail->points);
        pare_json_number_field(out, "device_points", (double)detail->device_points);
        pare_json_number_field(out, "segments", (double)detail->segments_before);
        pare_json_number_field(out, "removable_nodes",
                               fmax((double)detail->segments_before - (double)detail->segments_after, 0));
        pare_json_number_field(out, "degenerate_segments", (double)detail->degenerate);
        pare_buffer_append_text(out, detail->over_limit ? ", \"over_limit\": true" : ", \"over_limit\": false");
        add_optional_field(out, "fitting_tolerance", detail->fitting_tolerance);
        pare_json_text_field(out, "colour", detail->colour);
        pare_json_text_field(out, "spot", detail->spot);
        pare_json_text_field(out, "layer", detail->layer);
        if (fixes) {
            pare_json_text_field(out, "remedy", detail->remedy);
            pare_json_number_field(out, "device_points_after", (double)detail->device_points_after);
        }
        pare_buffer_append_byte(out, '}');
    }
    pare_buffer_append_byte(out, ']');
}

void cli_json_job(pare_buffer *out, const cli_arguments *arguments, const cli_job *job, bool is_first)
{
    const pare_result *result = job->failed ? &(pare_result){ 0 } : job->result;
    bool compares = arguments->command == COMMAND_COMPARE;
    pare_buffer_append_text(out, is_first ? "\n  {\"input\": " : ",\n  {\"input\": ");
    pare_json_text(out, job->input);
    pare_json_text_field(out, "output",
                         arguments->dry_run || (job->failed && !compares) ? NULL
                         : arguments->in_place                            ? job->input
                                                                          : job->output);
    if (job->failed)
        pare_json_text_field(out, "error", cli_job_failure(job));
    pare_json_number_field(out, "shapes", (double)result->shapes);
    pare_json_number_field(out, "segments_before", (double)result->segments_before);
    pare_json_number_field(out, "segments_after", (double)result->segments_after);
    pare_json_number_field(out, "bytes_before", (double)job->bytes_before);
    pare_json_number_field(out, "bytes_after", (double)job->bytes_after);
    pare_json_number_field(out, "tolerance", result->tolerance);
    pare_json_number_field(out, "error_bound", result->error_bound);
    if (arguments->command == COMMAND_REDUCE) {
        pare_json_number_field(out, "mean_error", result->mean_error);
        pare_json_number_field(out, "largest_error", result->largest_error);
        pare_json_number_field(out, "points_before", (double)result->points_before);
        pare_json_number_field(out, "points_after", (double)result->points_after);
    }
    pare_json_text_field(out, "worst_shape", result->worst_shape);
    pare_json_texts_field(out, "notes", job->notes.items, job->notes.count);
    add_shapes(out, "skipped", result->skipped, compares ? 0 : result->skipped_count);
    if (compares)
        add_shapes(out, "over_tolerance", result->skipped, result->skipped_count);
    if (arguments->command == COMMAND_CHECK)
        add_check(out, result, arguments->fix);
    pare_buffer_append_byte(out, '}');
}
