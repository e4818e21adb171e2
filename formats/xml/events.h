/* What the two parsers share: the limits, and the way to the handlers. After a failure no handler is called. */
#ifndef PARE_XML_EVENTS_H
#define PARE_XML_EVENTS_H

#include "xml/parser.h"

typedef struct {
    const pare_xml_handlers *handlers;
    void *context;
    size_t depth, expansion;
    bool has_root;
    pare_status status;
    pare_error *error;
} pare_xml_events;

/* Each returns whether `status` is still PARE_OK. */
bool pare_xml_send_start(pare_xml_events *events, const pare_xml_tag *tag);
bool pare_xml_send_text(pare_xml_events *events, const char *text, size_t length);
bool pare_xml_send_end(pare_xml_events *events);

/* Counts text that an entity or a default value adds to the file's own. */
bool pare_xml_count_expansion(pare_xml_events *events, size_t line, size_t size);

void pare_xml_send_instruction(const pare_xml_events *events, const char *target);
void pare_xml_send_outside_entity(const pare_xml_events *events);

/* `element` may have a prefix. */
void pare_xml_send_attribute_declaration(const pare_xml_events *events, const char *element);

/* The parsers. The text is not empty, and its encoding extends ASCII. If `is_utf8`, a declared encoding is ignored.
 * They set `status`. */
void pare_xml_run_libxml2(pare_xml_events *events, const unsigned char *bytes, size_t size, bool is_utf8);
void pare_xml_run_builtin(pare_xml_events *events, const unsigned char *bytes, size_t size, bool is_utf8);

#endif
