/* Finds tags and attribute values in the file's own bytes, which the parser does not report. It checks nothing: on
 * malformed text it ends safely, with answers that mean nothing. Positions count code units. */
#ifndef PARE_XML_MARKUP_H
#define PARE_XML_MARKUP_H

#include "xml/encoding.h"

typedef struct {
    size_t start, end;
} pare_xml_span;

/* Start from { text }. */
typedef struct {
    const pare_xml_text *text;
    size_t at, newlines;
} pare_xml_scanner;

/* Moves past the name of the next start tag and gives that name without its prefix; false at the end. */
bool pare_xml_next_tag(pare_xml_scanner *scanner, pare_xml_span *name);

/* Moves past the tag's next attribute; false if it has no more. `value` leaves out the quotes. */
bool pare_xml_next_attribute(pare_xml_scanner *scanner, pare_xml_span *name, pare_xml_span *value);

/* From just past a start tag's name, finds the name in its end tag, without the prefix; empty if it closes itself. */
pare_xml_span pare_xml_end_tag(pare_xml_scanner scanner);

bool pare_xml_span_is(const pare_xml_text *text, pare_xml_span span, const char *ascii);

/* The start of the white space that ends at `end`. */
size_t pare_xml_space_before(const pare_xml_text *text, size_t end);

bool pare_xml_mentions(const pare_xml_text *text, const char *ascii);
void pare_xml_copy_span(const pare_xml_text *text, pare_xml_span span, pare_buffer *out);

typedef enum { PARE_XML_NO, PARE_XML_MAYBE, PARE_XML_YES } pare_xml_verdict;

/* The text may be cut short. It is MAYBE if the root is still to come, and no DOCTYPE names another. */
pare_xml_verdict pare_xml_root_is(const pare_xml_text *text, const char *root);

static inline bool pare_xml_is_space(int unit)
{
    return unit == ' ' || unit == '\n' || unit == '\t' || unit == '\r';
}

/* Whether XML allows the character at all. */
static inline bool pare_xml_is_character(int code)
{
    return code < ' ' ? pare_xml_is_space(code)
                      : code < 0xd800 || (code >= 0xe000 && code <= 0x10ffff && (code | 1) != 0xffff);
}

#endif
