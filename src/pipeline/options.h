/* From a caller's options to an operator's task. */
#ifndef PARE_PIPELINE_OPTIONS_H
#define PARE_PIPELINE_OPTIONS_H

#include "format.h"
#include "task/task.h"

/* What is kept unless the user says otherwise, and what a font keeps beyond that. */
enum {
    PARE_KEEP_ALWAYS = PARE_KEEP_CORNERS | PARE_KEEP_SMOOTH | PARE_KEEP_LINES | PARE_KEEP_SYMMETRY,
    PARE_KEEP_IN_FONTS = PARE_KEEP_EXTREMA | PARE_KEEP_CONVEXITY
};

/* Copies options of any version into this one's, checks them and fills in the thread count. `given` may be NULL. */
pare_status pare_options_accept(const pare_options *given, pare_options *options, pare_error *error);

/* Cancelled work unwinds as it does when memory runs out. This tells the two apart, at the end of a call. */
pare_status pare_options_conclude(const pare_options *options, pare_status status, pare_error *error);

pare_status pare_options_check_method(const pare_options *options, bool flattens, pare_error *error);

pare_read_options pare_options_for_reader(const pare_options *options);

/* The tolerance in the document's native unit. */
pare_status pare_options_tolerance(const pare_options *options, const pare_document *document, double *tolerance,
                                   pare_error *error);

/* For simplifying a path whose paint is not known. `tolerance` is in its own coordinates. */
pare_task pare_task_from(const pare_options *options, double tolerance, const pare_storage *storage);

pare_task pare_task_for_shape(const pare_options *options, bool flattens, double native_tolerance,
                              const pare_shape *shape);

#endif
