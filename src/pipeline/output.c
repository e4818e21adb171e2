#include "pipeline/output.h"

#include "base/error.h"
#include "pipeline/formats.h"

/* An Illustrator file is PDF or PostScript inside. */
static bool stays_illustrator(const char *extension, const void *bytes, size_t size)
{
    const pare_format *format = pare_format_of(bytes, size);
    return (extension[0] | ' ') == 'a' && (extension[1] | ' ') == 'i' && !extension[2] && format &&
           (format == pare_format_for_extension("pdf", NULL) || format == pare_format_for_extension("eps", NULL));
}

pare_status pare_output_extension(const pare_options *options, const void *bytes, size_t size, const char **extension,
                                  bool *converts, pare_error *error)
{
    const char *given = options->output_extension;
    const pare_format *wanted = pare_format_for_extension(given, extension);
    *converts = wanted && wanted != pare_format_of(bytes, size);
    if (!wanted && pare_extension_is_foreign(given) && !stays_illustrator(given, bytes, size))
        return pare_fail(error, PARE_BAD_ARGUMENT, "pare does not write .%s files", given);
    return PARE_OK;
}
