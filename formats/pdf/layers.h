/* Optional content: which layers show when the file is opened. */
#ifndef PARE_PDF_LAYERS_H
#define PARE_PDF_LAYERS_H

#include "pdf/file.h"

/* Fills an empty table with the state of each group in the default configuration. False when memory runs out. */
bool pare_pdf_read_layers(pare_pdf_file *file, pare_pdf_table *layers);

/* Whether a group or a membership dictionary, which may be 0, hides the content that belongs to it. */
bool pare_pdf_layer_hides(pare_pdf_file *file, const pare_pdf_table *layers, qpdf_oh layer);

#endif
