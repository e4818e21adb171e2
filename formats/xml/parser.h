/* Reads XML as a series of events, with entities expanded and default attributes filled in. All text is UTF-8.
 * Nothing outside the file is ever loaded. The parser is libxml2, or under PARE_WITHOUT_LIBXML2 a built-in one. */
#ifndef PARE_XML_PARSER_H
#define PARE_XML_PARSER_H

#include "pare.h"
#include "xml/encoding.h"

#define PARE_XML_MAX_DEPTH 1024

/* Names come without their prefix. A `uri` is that of the namespace, or NULL. */
typedef struct {
    const char *name, *uri;
    const char *value; /* not terminated */
    size_t length;
} pare_xml_raw_attribute;

typedef struct {
    const char *name, *uri;
    size_t line;
    bool from_entity;
    size_t attribute_count;
    const pare_xml_raw_attribute *attributes;
} pare_xml_tag;

/* What is passed lasts only for the call. The first three return false when memory runs out; the others may be NULL. */
typedef struct {
    bool (*start)(void *context, const pare_xml_tag *tag);
    bool (*text)(void *context, const char *text, size_t length);
    bool (*end)(void *context);
    void (*instruction)(void *context, const char *target);
    void (*attribute_declaration)(void *context, const char *element);
    void (*outside_entity)(void *context); /* it is read as an empty one */
} pare_xml_handlers;

/* On PARE_OK there was a root, and every element has ended. A message starts with the line. */
pare_status pare_xml_parse(const pare_xml_text *text, const pare_xml_handlers *handlers, void *context,
                           pare_error *error);

#endif
