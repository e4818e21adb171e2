/* The form that the output of a file is to take. */
#ifndef PARE_PIPELINE_OUTPUT_H
#define PARE_PIPELINE_OUTPUT_H

#include "pare.h"

/* Sets `*extension` as in pare_read_options, and `*converts` if it belongs to another format than the input's. */
pare_status pare_output_extension(const pare_options *options, const void *bytes, size_t size, const char **extension,
                                  bool *converts, pare_error *error);

#endif
