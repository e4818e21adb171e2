#include "report/report.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/sized.h"

void pare_report_flush(pare_report *report)
{
    if (!report->out.failed && report->out.size)
        report->sink(report->out.bytes, report->out.size, report->context);
    report->out.size = 0;
}

pare_report *pare_report_new(pare_report_form form, const char *operation, pare_byte_sink *sink, void *context)
{
    pare_report *report = malloc(sizeof *report);
    if (!report)
        return NULL;
    *report = (pare_report){ .form = form, .sink = sink, .context = context };
    (void)snprintf(report->operation, sizeof report->operation, "%s", operation);
    if (form == PARE_REPORT_HTML)
        pare_html_report_begin(report);
    else
        pare_buffer_append_text(&report->out, "{\"files\": [");
    return report;
}

pare_status pare_report_add(pare_report *report, const pare_report_entry *given)
{
    static const pare_result nothing;
    pare_report_entry entry;
    pare_status status = pare_sized_accept(given, &entry, sizeof entry, NULL);
    if (status != PARE_OK)
        return status;
    entry.result = entry.result ? entry.result : &nothing;
    if (!entry.notes) {
        entry.notes = entry.result->notes;
        entry.note_count = entry.result->note_count;
    }
    pare_buffer_append_text(&report->out, report->entries++ ? ",\n" : "\n");
    (report->form == PARE_REPORT_HTML ? pare_html_report_add : pare_json_report_add)(report, &entry);
    pare_report_flush(report);
    return report->out.failed ? PARE_NO_MEMORY : PARE_OK;
}

pare_status pare_report_finish(pare_report *report)
{
    if (report->form == PARE_REPORT_HTML)
        pare_html_report_end(report);
    else
        pare_buffer_append_text(&report->out, "\n]}\n");
    pare_report_flush(report);
    pare_status status = report->out.failed ? PARE_NO_MEMORY : PARE_OK;
    pare_buffer_free(&report->out);
    free(report);
    return status;
}
