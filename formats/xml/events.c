#include "xml/events.h"

#include <string.h>

#include "base/error.h"

enum { MAX_EXPANSION_MIB = 64, REFERENCE_COST = 64 };

static bool handled(pare_xml_events *events, bool enough_memory)
{
    if (!enough_memory)
        events->status = pare_fail_memory(events->error);
    return enough_memory;
}

bool pare_xml_send_start(pare_xml_events *events, const pare_xml_tag *tag)
{
    events->has_root = true;
    if (events->status == PARE_OK && ++events->depth > PARE_XML_MAX_DEPTH)
        events->status = pare_fail(events->error, PARE_TOO_LARGE, "line %zu: elements nest past the limit of %d",
                                   tag->line, PARE_XML_MAX_DEPTH);
    return events->status == PARE_OK && handled(events, events->handlers->start(events->context, tag));
}

bool pare_xml_send_text(pare_xml_events *events, const char *text, size_t length)
{
    return events->status == PARE_OK &&
           handled(events, !events->depth || events->handlers->text(events->context, text, length));
}

bool pare_xml_send_end(pare_xml_events *events)
{
    if (events->status != PARE_OK || !events->depth)
        return events->status == PARE_OK;
    events->depth--;
    return handled(events, events->handlers->end(events->context));
}

bool pare_xml_count_expansion(pare_xml_events *events, size_t line, size_t size)
{
    if (events->status != PARE_OK)
        return false;
    events->expansion += size + REFERENCE_COST;
    if (events->expansion > (size_t)MAX_EXPANSION_MIB << 20)
        events->status = pare_fail(events->error, PARE_TOO_LARGE, "line %zu: entities expand past the limit of %d MiB",
                                   line, MAX_EXPANSION_MIB);
    return events->status == PARE_OK;
}

void pare_xml_send_instruction(const pare_xml_events *events, const char *target)
{
    if (events->status == PARE_OK && events->handlers->instruction)
        events->handlers->instruction(events->context, target);
}

void pare_xml_send_outside_entity(const pare_xml_events *events)
{
    if (events->status == PARE_OK && events->handlers->outside_entity)
        events->handlers->outside_entity(events->context);
}

void pare_xml_send_attribute_declaration(const pare_xml_events *events, const char *element)
{
    const char *colon = strchr(element, ':');
    if (events->status == PARE_OK && events->handlers->attribute_declaration)
        events->handlers->attribute_declaration(events->context, colon ? colon + 1 : element);
}
