/* One operator at work on one document. */
#ifndef PARE_PIPELINE_EDIT_H
#define PARE_PIPELINE_EDIT_H

#include "engine/engine.h"
#include "format.h"

typedef struct {
    const pare_options *options;
    bool flattens;
    const pare_format *format;
    pare_document *document;
    double tolerance;           /* in native units */
    pare_workspace *workspaces; /* one for each thread */
} pare_edit;

/* Completes the options from the document, sets them and the tolerance in `edit`, and selects shapes. */
pare_status pare_edit_prepare(pare_edit *edit, pare_options *options, pare_error *error);

/* Sets the result of every shape that is not skipped. */
pare_status pare_edit_run(pare_edit *edit, pare_error *error);

/* Gives up first the shapes that grow, and then all of them, until the file has at most `limit` bytes. */
pare_status pare_edit_write(const pare_edit *edit, pare_write_options options, size_t limit, pare_buffer *out,
                            pare_error *error);

/* The reason that is given for a shape with more segments than the budget. */
extern const char pare_over_budget[];

#endif
