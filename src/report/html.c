/* The results as a page. */
#include <string.h>

#include "geometry/path.h"
#include "report/json_text.h"
#include "report/report.h"
#include "report/sketch.h"

enum { SHOWN_DIGITS = 9 };

static void add_number(pare_buffer *out, double value)
{
    pare_buffer_append_byte(out, ',');
    pare_json_number(out, value, SHOWN_DIGITS, SHOWN_DIGITS);
}

/* In the order of FIELDS in page.js. */
static void add_detail(pare_buffer *out, const pare_detail *detail, double tolerance)
{
    const double numbers[] = {
        (double)detail->segments_before, (double)detail->segments_after, detail->error_bound,
        detail->largest_error,           detail->largest_error_at.x,     detail->largest_error_at.y,
        (double)detail->device_points,   (double)detail->degenerate,     detail->over_limit,
        detail->fitting_tolerance
    };
    pare_buffer_append_byte(out, '[');
    pare_json_text(out, detail->shape);
    pare_buffer_append_byte(out, ',');
    pare_json_text(out, detail->skip_reason);
    for (size_t i = 0; i < PARE_COUNT(numbers); i++)
        add_number(out, numbers[i]);
    const pare_sketch *sketch = ((const pare_sketched_detail *)detail)->sketch;
    if (sketch)
        pare_buffer_append(out, sketch->text, sketch->before_size + sketch->after_size);
    else
        pare_pack_outline(out, detail->before, tolerance);
    if (!sketch || !sketch->after_size)
        pare_pack_outline(out, detail->after, tolerance);
    for (size_t i = 0; i < detail->error_curve_count; i++)
        add_number(out, detail->error_curve[i]);
    pare_buffer_append_byte(out, ']');
}

/* Each is its message, the number of its shape or null, and its place if it has one. Findings of one kind come in the
 * order of their shapes, so the search goes on from the last. */
static void add_findings(pare_buffer *out, const pare_result *result)
{
    pare_buffer_append_text(out, "], \"findings\": [");
    for (size_t i = 0, shape = 0; i < result->finding_count; i++) {
        const pare_finding *finding = result->findings[i];
        for (size_t tried = 0;
             finding->detail && tried < result->detail_count && result->details[shape] != finding->detail; tried++)
            shape = (shape + 1) % result->detail_count;
        pare_buffer_append_text(out, i ? ",\n[" : "\n[");
        pare_json_text(out, finding->message);
        add_number(out, finding->detail ? (double)shape : NAN);
        if (finding->has_place) {
            add_number(out, finding->at.x);
            add_number(out, finding->at.y);
        }
        pare_buffer_append_byte(out, ']');
    }
}

void pare_html_report_begin(pare_report *report)
{
    pare_buffer *out = &report->out;
    pare_buffer_append_text(out, (const char *)pare_report_page_html);
    pare_buffer_append_text(out, "<script id=\"data\" type=\"application/json\">{\"command\": ");
    pare_json_text(out, strcmp(report->operation, "fix") ? report->operation : "check");
    pare_buffer_append_text(out, ", \"files\": [");
}

void pare_html_report_add(pare_report *report, const pare_report_entry *entry)
{
    pare_buffer *out = &report->out;
    const pare_result *result = entry->result;
    pare_buffer_append_text(out, "{\"name\": ");
    pare_json_text(out, entry->input);
    pare_json_text_field(out, "failure", entry->failure);
    pare_json_number_field(out, "bytesBefore", (double)entry->bytes_before);
    pare_json_number_field(out, "bytesAfter", (double)entry->bytes_after);
    pare_json_number_field(out, "tolerance", result->tolerance);
    pare_json_number_field(out, "bound", result->error_bound);
    pare_json_number_field(out, "yIsUp", result->y_is_up);
    pare_json_texts_field(out, "notes", entry->notes, entry->note_count);
    pare_buffer_append_text(out, ", \"shapes\": [");
    for (size_t i = 0; i < result->detail_count; i++) {
        pare_buffer_append_text(out, i ? ",\n" : "\n");
        add_detail(out, result->details[i], result->tolerance);
        pare_report_flush(report);
    }
    add_findings(out, result);
    pare_buffer_append_text(out, "]}");
}

void pare_html_report_end(pare_report *report)
{
    pare_buffer *out = &report->out;
    pare_buffer_append_text(out, "]}</script>\n<script>\n\"use strict\";\n");
    pare_buffer_append_text(out, (const char *)pare_report_page_js);
    pare_buffer_append_text(out, "</script>\n</html>\n");
}
