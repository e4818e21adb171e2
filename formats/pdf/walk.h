/* Follows everything that a page draws: its content, and the forms, patterns, masks and glyphs that this calls for. */
#ifndef PARE_PDF_WALK_H
#define PARE_PDF_WALK_H

#include "pdf/drawing.h"
#include "pdf/inks.h"

/* Release it by freeing its labels and the slots of its tables. */
typedef struct {
    pare_document *document;
    pare_pdf_file *file;
    size_t page;
    size_t borrowings;         /* how often a name was not among the resources of the stream that used it */
    bool too_deep;             /* the cause of a PARE_TOO_LARGE, unless the budget is */
    pare_pdf_table seen;       /* fonts, and objects that are not read */
    pare_pdf_table layers;     /* read only if the document lists its copies */
    pare_print_clip page_clip; /* likewise */
    pare_box media_box;        /* in points on the page */
    pare_pdf_labels labels;
} pare_pdf_walk;

/* In both, `matrix` leads to points on the page. They fail only with PARE_TOO_LARGE or PARE_NO_MEMORY. */
pare_status pare_pdf_walk_contents(pare_pdf_walk *walk, qpdf_oh contents, qpdf_oh resources, pare_matrix matrix);
pare_status pare_pdf_walk_appearance(pare_pdf_walk *walk, qpdf_oh form, qpdf_oh page_resources, pare_matrix matrix,
                                     bool hidden);

/* Notes an editor's private data on the catalog, a page or a form. False when memory runs out. */
bool pare_pdf_note_private_copy(pare_pdf_walk *walk, qpdf_oh owner);

#endif
