#include "base/utf8.h"

#include <stdio.h>

#include "pare.h"

size_t pare_utf8_read(const char *text, uint32_t *character)
{
    static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
    const unsigned char *bytes = (const unsigned char *)text;
    size_t length = bytes[0] < 0x80   ? 1
                    : bytes[0] < 0xc0 ? 0
                    : bytes[0] < 0xe0 ? 2
                    : bytes[0] < 0xf0 ? 3
                    : bytes[0] < 0xf8 ? 4
                                      : 0;
    *character = length > 1 ? bytes[0] & (0x7fU >> length) : bytes[0];
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        *character = *character << 6 | (bytes[i] & 0x3fU);
    }
    return *character < least[length] || *character > 0x10ffff || (*character >= 0xd800 && *character < 0xe000)
               ? 0
               : length;
}

void pare_text_escape(const char *text, pare_byte_sink *sink, void *context)
{
    while (*text) {
        uint32_t character;
        size_t length = pare_utf8_read(text, &character);
        char escape[16];
        if (length && !pare_is_control(character))
            sink(text, length, context);
        else
            sink(escape,
                 (size_t)snprintf(escape, sizeof escape, length > 1 ? "\\u%04x" : "\\x%02x",
                                  length ? character : (unsigned char)*text),
                 context);
        text += length ? length : 1;
    }
}
