/* What the forms of report share. A writer appends to `out`, and pare_report_flush() passes that on. */
#ifndef PARE_REPORT_REPORT_H
#define PARE_REPORT_REPORT_H

#include "base/buffer.h"
#include "pare.h"

struct pare_report {
    pare_report_form form;
    char operation[16];
    pare_byte_sink *sink;
    void *context;
    pare_buffer out;
    size_t entries;
};

void pare_report_flush(pare_report *report);

/* An entry has a result, if only an empty one, and its notes. */
void pare_json_report_add(pare_report *report, const pare_report_entry *entry);

/* One self-contained page. Its script draws only the shapes in view, from data that is packed into it as JSON. */
void pare_html_report_begin(pare_report *report);
void pare_html_report_add(pare_report *report, const pare_report_entry *entry);
void pare_html_report_end(pare_report *report);

/* The Makefile embeds page.html, and drawing.js with page.js, as these. */
extern const unsigned char pare_report_page_html[], pare_report_page_js[];

#endif
