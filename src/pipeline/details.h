/* The outlines in a result's details. Each function returns false when memory runs out. */
#ifndef PARE_PIPELINE_DETAILS_H
#define PARE_PIPELINE_DETAILS_H

#include "pipeline/result.h"

/* Copies the path of `before` and the outline of `after`, as they are placed. Either may be NULL. */
bool pare_detail_draw(pare_detail *detail, const pare_shape *before, const pare_shape *after, double tolerance);

/* Measures each detail that has both outlines. */
bool pare_details_locate_errors(pare_owned_result *result, unsigned threads);

/* Packs the outlines of a shape that has been edited for a report, so that they can be unloaded. */
bool pare_shape_sketch(pare_shape *shape, double tolerance);

/* Lists the shapes of a document that has been edited, with their outlines if `options` asks for them. */
bool pare_details_list(pare_owned_result *result, const pare_document *document, const pare_options *options);

#endif
