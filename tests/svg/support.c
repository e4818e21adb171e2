#include "svg/support.h"

#include <stdarg.h>
#include <stdio.h>

pare_document svg_read_bytes(const void *bytes, size_t size)
{
    pare_document document = { .file = bytes, .file_size = size };
    pare_error error = { "" };
    pare_status status = pare_svg_format.read(bytes, size, &document, &error);
    cr_assert_eq(status, PARE_OK, "%s", error.message);
    return document;
}

pare_document svg_read(const char *text)
{
    return svg_read_bytes(text, strlen(text));
}

void svg_release(pare_document *document)
{
    pare_document_free(document, &pare_svg_format);
}

pare_status svg_try(const void *bytes, size_t size, pare_error *error)
{
    pare_document document = { 0 };
    pare_status status = pare_svg_format.read(bytes, size, &document, error);
    svg_release(&document);
    return status;
}

pare_shape svg_shape(const char *text)
{
    pare_document document = svg_read(text);
    pare_shape found = { 0 };
    for (size_t i = 0; i < document.shapes.count; i++)
        if (document.shapes.items[i].name && !strcmp(document.shapes.items[i].name, "p"))
            found = document.shapes.items[i];
    found.name = NULL;
    found.path = (pare_path){ 0 };
    svg_release(&document);
    cr_assert_not_null(found.kind, "no shape p in %.500s", text);
    return found;
}

pare_buffer svg_rewrite(const void *bytes, size_t size, pare_write_options options)
{
    pare_document document = svg_read_bytes(bytes, size);
    for (size_t i = 0; i < document.shapes.count; i++) {
        pare_shape *shape = &document.shapes.items[i];
        shape->changed = !shape->skip_reason;
        shape->result.path = shape->path;
        shape->path = (pare_path){ 0 };
    }
    pare_buffer out = { 0 };
    pare_status status = pare_svg_format.write(&document, &options, &out, NULL);
    svg_release(&document);
    cr_assert_eq(status, PARE_OK);
    svg_print(&out, "%s", "");
    return out;
}

void svg_expect_magnification(const char *text, double expected)
{
    pare_shape shape = svg_shape(text);
    cr_expect_null(shape.skip_reason, "%s: %.500s", shape.skip_reason, text);
    cr_expect_float_eq(shape.constraints.magnification, expected, 1e-9 * expected, "%g, not %g: %.500s",
                       shape.constraints.magnification, expected, text);
}

void svg_expect_skip(const char *text, const char *word)
{
    const char *reason = svg_shape(text).skip_reason;
    cr_expect(word ? reason && strstr(reason, word) : !reason, "%s: %.500s", reason ? reason : "not skipped", text);
}

void svg_print(pare_buffer *buffer, const char *format, ...)
{
    enum { ROOM = 1024 };
    char *end = (char *)pare_buffer_reserve(buffer, ROOM);
    va_list arguments;
    va_start(arguments, format);
    int length = end ? vsnprintf(end, ROOM, format, arguments) : -1;
    va_end(arguments);
    if (length < 0 || length >= ROOM)
        cr_assert_fail("no room for %s", format);
    buffer->size += (size_t)length;
}
