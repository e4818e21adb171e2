/* SVG path data for the library's callers. */
#include "base/error.h"
#include "svg/path_data.h"

pare_status pare_path_from_data(const char *data, pare_path **out, pare_error *error)
{
    bool packs_arcs = false;
    pare_path *path = pare_path_new();
    pare_status status = path ? pare_svg_read_path(data, path, &packs_arcs) : PARE_NO_MEMORY;
    *out = status == PARE_OK ? path : NULL;
    if (status == PARE_OK)
        return status;
    status =
        status == PARE_NO_MEMORY
            ? pare_fail_memory(error)
            : pare_fail(error, PARE_BAD_INPUT, "the path data has an error after %zu segments", path->segments.count);
    pare_path_free(path);
    return status;
}

pare_status pare_path_to_data(const pare_path *path, pare_byte_sink *sink, void *context, pare_error *error)
{
    pare_buffer text = { 0 };
    double drift;
    bool is_held = pare_svg_write_path(path, (pare_svg_spelling){ 0 }, &text, &drift);
    pare_status status = text.failed ? pare_fail_memory(error)
                         : is_held
                             ? PARE_OK
                             : pare_fail(error, PARE_TOO_LARGE, "its numbers are too large or too small to write");
    if (status == PARE_OK && text.size)
        sink(text.bytes, text.size, context);
    pare_buffer_free(&text);
    return status;
}
