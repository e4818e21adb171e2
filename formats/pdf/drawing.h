/* The content streams of a file, each read once however often it is drawn. */
#ifndef PARE_PDF_DRAWING_H
#define PARE_PDF_DRAWING_H

#include "pdf/file.h"

typedef struct {
    pare_pdf_id id;
    size_t from, to; /* in the drawing's text */
} pare_pdf_part;

/* One stream, or several of a page where a path or an operation runs on from one into the next. */
typedef struct {
    pare_content content;
    pare_buffer text;
    PARE_ARRAY(pare_pdf_part) parts;
    bool is_resource; /* any content may call for it */

    /* How it was last played, if playing it so again would tell nothing new. */
    bool remembers;
    pare_content_state last_state;
    uint64_t last_style;
    const char *last_skip_reason;
} pare_pdf_drawing;

typedef struct {
    pare_pdf_file file;
    PARE_ARRAY(pare_pdf_drawing *) drawings;
    pare_pdf_table drawing_numbers; /* by stream, from 1 */
    pare_pdf_table read_twice;      /* streams that are part of several drawings */
    char damage_note[256];
} pare_pdf_source;

/* Where a drawing is first met. */
typedef struct {
    size_t page, line;
    bool is_glyph; /* its paths are not listed */
} pare_pdf_place;

/* Finds or reads the drawing that starts at item `first` of `streams`, which is an array or one stream. Content that
 * cannot be read is reported in the document. Fails only with PARE_TOO_LARGE or PARE_NO_MEMORY. */
pare_status pare_pdf_drawing_at(pare_document *document, qpdf_oh streams, size_t first, pare_pdf_place place,
                                pare_pdf_drawing **drawing);

/* After all is played: skips the shapes that may have uses which were not counted. */
void pare_pdf_skip_unsure_shapes(pare_document *document);

void pare_pdf_drawing_free(pare_pdf_drawing *drawing);

#endif
