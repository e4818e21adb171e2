/* XML text as code units: two bytes each in UTF-16, one in every encoding that extends ASCII. */
#ifndef PARE_XML_ENCODING_H
#define PARE_XML_ENCODING_H

#include "base/buffer.h"

typedef struct {
    const unsigned char *bytes;
    size_t size, count; /* in bytes and in units */
    size_t unit_size;
    bool big_endian;
    size_t first; /* the unit after the byte-order mark */
} pare_xml_text;

pare_xml_text pare_xml_text_of(const unsigned char *bytes, size_t size);

/* Zero past the end. */
static inline int pare_xml_unit(const pare_xml_text *text, size_t index)
{
    if (index >= text->count)
        return 0;
    if (text->unit_size == 1)
        return text->bytes[index];
    const unsigned char *unit = text->bytes + 2 * index;
    return unit[!text->big_endian] << 8 | unit[text->big_endian];
}

void pare_xml_append_utf8(int code, pare_buffer *out);

/* Appends UTF-16 text as UTF-8. A lone surrogate or a half unit comes out as a character that XML forbids. */
void pare_xml_text_to_utf8(const pare_xml_text *text, pare_buffer *out);

/* Appends `ascii` in the encoding of `text`. */
void pare_xml_text_encode(const pare_xml_text *text, const pare_buffer *ascii, pare_buffer *out);

#endif
