/* The formats that pare knows. */
#ifndef PARE_PIPELINE_FORMATS_H
#define PARE_PIPELINE_FORMATS_H

#include "format.h"

/* A document with the format that read it. A zeroed one may be closed. */
typedef struct {
    const pare_format *format;
    pare_document document;
} pare_open_file;

/* Reads a file, as the output that `asked.extension` names needs it. */
pare_status pare_file_open(const void *bytes, size_t size, pare_read_options asked, pare_open_file *file,
                           pare_error *error);
void pare_file_close(pare_open_file *file);

/* Fails if the build leaves the format out. It may be NULL. */
pare_status pare_format_require(const pare_format *format, pare_error *error);

/* By content; NULL if it is none of them. */
const pare_format *pare_format_of(const void *bytes, size_t size);

/* The format that uses an extension, in any case, or NULL. `*canonical`, if given, receives its lower case form. */
const pare_format *pare_format_for_extension(const char *extension, const char **canonical);

/* Whether an extension promises a well-known format that pare does not write. Any other unknown one, such as "tmp",
 * keeps the input's form. */
bool pare_extension_is_foreign(const char *extension);

#endif
