#include "cli/support.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

void *cli_widen(void *items, size_t count, size_t *room, size_t item_size)
{
    void *wider =
        count == *room && count < SIZE_MAX / 4 / item_size ? realloc(items, (2 * count + 1) * item_size) : NULL;
    *room = wider ? 2 * count + 1 : *room;
    return wider ? wider : items;
}

unsigned char *cli_bytes_reserve(cli_bytes *bytes, size_t extra)
{
    if (extra >= bytes->room - bytes->size && !bytes->failed) {
        size_t room = bytes->size + bytes->size / 2 + extra + 1;
        unsigned char *wider = extra < SIZE_MAX / 4 && bytes->size < SIZE_MAX / 4 ? realloc(bytes->bytes, room) : NULL;
        bytes->failed = !wider;
        bytes->bytes = wider ? wider : bytes->bytes;
        bytes->room = wider ? room : bytes->room;
    }
    return bytes->failed ? NULL : bytes->bytes + bytes->size;
}

void cli_bytes_append(const void *bytes, size_t size, void *context)
{
    unsigned char *end = cli_bytes_reserve(context, size);
    if (!end)
        return;
    memcpy(end, bytes, size);
    ((cli_bytes *)context)->size += size;
}

void cli_bytes_free(cli_bytes *bytes)
{
    free(bytes->bytes);
    *bytes = (cli_bytes){ 0 };
}

void cli_describe(pare_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}
