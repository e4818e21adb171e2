/* --select, --exclude, --spot, --layer and --pages. */
#ifndef PARE_PIPELINE_SELECTION_H
#define PARE_PIPELINE_SELECTION_H

#include "format.h"

/* The skip reason of a shape that the options leave out. It was asked for, so it is not reported. */
extern const char pare_not_selected[];

/* A shape with no name is matched as the empty string. A spot colour, a layer or pages that choose nothing fail, since
 * an empty cut or a passed check would go unnoticed. */
pare_status pare_select_shapes(const pare_options *options, pare_document *document, pare_error *error);

/* For an edit of the file itself: skips the shapes that also show where they are not chosen. */
void pare_select_sole_uses(pare_document *document);

/* For a conversion: leaves out what the spot colour, the layer and the pages do not choose, and closes up the pages of
 * the copies. False when memory runs out. */
bool pare_select_copies(pare_document *document);

/* A copy whose clip is removed loses its bound. False when memory runs out. */
bool pare_remove_copies(pare_document *document,
                        bool (*is_unwanted)(const pare_document *document, size_t copy, const void *context),
                        const void *context);

/* Marks the shapes whose name does or does not match as not selected. A NULL pattern marks none. */
pare_status pare_leave_out_by_name(const char *pattern, bool if_matched, pare_document *document, pare_error *error);

#endif
