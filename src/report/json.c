/* The results as JSON, for programs. */
#include <math.h>
#include <string.h>

#include "report/json_text.h"
#include "report/report.h"

static void add_shapes(pare_buffer *out, const char *name, const pare_result *result, size_t count)
{
    pare_json_name(out, name);
    pare_buffer_append_byte(out, '[');
    for (size_t i = 0; i < count; i++) {
        pare_buffer_append_text(out, i ? ", {\"shape\": " : "{\"shape\": ");
        pare_json_text(out, result->skipped[i].shape);
        pare_json_text_field(out, "reason", result->skipped[i].reason);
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
        pare_buffer_append_text(out, finding->fails ? ", \"fails\": true" : ", \"fails\": false");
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

void pare_json_report_add(pare_report *report, const pare_report_entry *entry)
{
    pare_buffer *out = &report->out;
    const pare_result *result = entry->result;
    bool compares = !strcmp(report->operation, "compare"), fixes = !strcmp(report->operation, "fix");
    pare_buffer_append_text(out, "  {\"input\": ");
    pare_json_text(out, entry->input);
    pare_json_text_field(out, "output", entry->output);
    if (entry->failure)
        pare_json_text_field(out, "error", entry->failure);
    pare_json_number_field(out, "shapes", (double)result->shapes);
    pare_json_number_field(out, "segments_before", (double)result->segments_before);
    pare_json_number_field(out, "segments_after", (double)result->segments_after);
    pare_json_number_field(out, "bytes_before", (double)entry->bytes_before);
    pare_json_number_field(out, "bytes_after", (double)entry->bytes_after);
    pare_json_number_field(out, "tolerance", result->tolerance);
    pare_json_number_field(out, "error_bound", result->error_bound);
    if (!strcmp(report->operation, "reduce")) {
        pare_json_number_field(out, "mean_error", result->mean_error);
        pare_json_number_field(out, "largest_error", result->largest_error);
        pare_json_number_field(out, "points_before", (double)result->points_before);
        pare_json_number_field(out, "points_after", (double)result->points_after);
    }
    pare_json_text_field(out, "worst_shape", result->worst_shape);
    pare_json_texts_field(out, "notes", entry->notes, entry->note_count);
    add_shapes(out, "skipped", result, compares ? 0 : result->skipped_count);
    pare_buffer_append_text(out, ", \"skip_codes\": [");
    for (size_t i = 0; i < result->skipped_count && !compares; i++) {
        pare_buffer_append_text(out, i ? ", " : "");
        pare_json_text(out, pare_skip_name(result->skip_codes[i]));
    }
    pare_buffer_append_byte(out, ']');
    if (compares)
        add_shapes(out, "over_tolerance", result, result->skipped_count);
    if (fixes || !strcmp(report->operation, "check"))
        add_check(out, result, fixes);
    pare_buffer_append_byte(out, '}');
}
