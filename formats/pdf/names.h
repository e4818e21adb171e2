/* libqpdf 11.3 writes a # in a name without its escape, so that /Ink#2341 comes back as /InkA. This mends that. */
#ifndef PARE_PDF_NAMES_H
#define PARE_PDF_NAMES_H

#include "pdf/file.h"
#include "print/token.h"

/* Appends the names with a # that stand in an object itself: each as libqpdf spells it and then as it should be, both
 * with a terminator. A failed allocation shows in `spellings`. */
void pare_pdf_list_spellings(pare_pdf_file *file, qpdf_oh object, pare_buffer *spellings);

/* Appends a token of that object's text. */
void pare_pdf_copy_token(pare_pdf_token token, const pare_buffer *spellings, pare_buffer *out);

#endif
