/* Writes a PDF anew. libqpdf's writer would recompress streams and hold the output twice. */
#ifndef PARE_PDF_WRITE_H
#define PARE_PDF_WRITE_H

#include "pdf/file.h"

/* New, unencoded data for some streams. */
typedef struct {
    PARE_ARRAY(pare_buffer) texts;
    pare_pdf_table numbers; /* by stream, from 1 */
} pare_pdf_replacements;

/* Appends every object that the trailer leads to, numbered in the order they are met. A file that had a
 * cross-reference stream gets one, and object streams, if its version allows them. */
pare_status pare_pdf_write(pare_pdf_file *file, const pare_pdf_replacements *replacements, pare_buffer *out,
                           pare_error *error);

#endif
