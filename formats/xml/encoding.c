#include "xml/encoding.h"

#include <string.h>

enum { BYTE_ORDER_MARK = 0xfeff, HIGH_SURROGATE = 0xd800, LOW_SURROGATE = 0xdc00, SURROGATE_MASK = 0xfc00 };

pare_xml_text pare_xml_text_of(const unsigned char *bytes, size_t size)
{
    pare_xml_text text = { .bytes = bytes, .size = size, .count = size, .unit_size = 1 };
    if (size < 3)
        return text;
    /* Without a mark, XML starts with an ASCII character. */
    text.big_endian = !bytes[0] || !memcmp(bytes, "\xfe\xff", 2);
    if (text.big_endian || !bytes[1] || !memcmp(bytes, "\xff\xfe", 2)) {
        text.unit_size = 2;
        text.count = size / 2;
        text.first = pare_xml_unit(&text, 0) == BYTE_ORDER_MARK;
    } else if (!memcmp(bytes, "\xef\xbb\xbf", 3)) {
        text.first = 3;
    }
    return text;
}

void pare_xml_append_utf8(int code, pare_buffer *out)
{
    static const int leads[] = { 0, 0xc0, 0xe0, 0xf0 };
    int following = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    pare_buffer_append_byte(out, (unsigned char)(leads[following] | code >> (6 * following)));
    while (following-- > 0)
        pare_buffer_append_byte(out, (unsigned char)(0x80 | (code >> (6 * following) & 0x3f)));
}

void pare_xml_text_to_utf8(const pare_xml_text *text, pare_buffer *out)
{
    for (size_t i = text->first; i < text->count; i++) {
        int code = pare_xml_unit(text, i);
        if ((code & SURROGATE_MASK) == HIGH_SURROGATE && (pare_xml_unit(text, i + 1) & SURROGATE_MASK) == LOW_SURROGATE)
            code = 0x10000 + ((code - HIGH_SURROGATE) << 10) + (pare_xml_unit(text, ++i) - LOW_SURROGATE);
        pare_xml_append_utf8(code, out);
    }
    if (text->size % 2)
        pare_xml_append_utf8(HIGH_SURROGATE, out);
}

void pare_xml_text_encode(const pare_xml_text *text, const pare_buffer *ascii, pare_buffer *out)
{
    if (text->unit_size == 1) {
        pare_buffer_append(out, ascii->bytes, ascii->size);
        return;
    }
    for (size_t i = 0; i < ascii->size; i++) {
        unsigned char unit[2] = { 0, 0 };
        unit[text->big_endian] = ascii->bytes[i];
        pare_buffer_append(out, unit, sizeof unit);
    }
}
