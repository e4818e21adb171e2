/* The names and kinds of what paints: colour spaces, patterns, transparency and layers. */
#ifndef PARE_PDF_INKS_H
#define PARE_PDF_INKS_H

#include "pdf/file.h"

/* Names that the document keeps, each once. Zeroed but for the first two it is empty. */
typedef struct {
    pare_document *document;
    pare_pdf_file *file;
    pare_pdf_table numbers; /* by the hash of a name, from 1 */
    PARE_ARRAY(const char *) texts;
} pare_pdf_labels;

void pare_pdf_labels_free(pare_pdf_labels *labels);

/* These give false when memory runs out. */

/* Sets the model and the spot colour. `space` may be 0 for the device space of this name. */
bool pare_pdf_read_space(pare_pdf_labels *labels, qpdf_oh space, const char *name, pare_print_ink *ink);

/* Enters a group or a membership dictionary. `*name` keeps the name that was asked for once it has it. */
bool pare_pdf_name_layer(pare_pdf_labels *labels, qpdf_oh layer, const char **name);

/* Whether a pattern can have no transparency of its own. */
bool pare_pdf_pattern_is_opaque(pare_pdf_file *file, qpdf_oh pattern);

/* Takes opacity, blend mode, soft mask and overprint from a graphics state dictionary. */
void pare_pdf_read_surface(pare_pdf_file *file, qpdf_oh parameters, pare_content_state *state);

#endif
