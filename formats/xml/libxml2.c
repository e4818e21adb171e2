/* The only user of libxml2. The library's own size limits would refuse a long path, and lifting them also lifts its
 * guard on entities, so expansion is counted here. */
#include "xml/events.h"

#ifndef PARE_WITHOUT_LIBXML2

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <limits.h>
#include <pthread.h>
#include <string.h>

#include "base/array.h"
#include "base/error.h"

enum { FIELDS_PER_ATTRIBUTE = 5 };

typedef struct {
    xmlParserCtxtPtr parser;
    pare_xml_events *events;
    PARE_ARRAY(pare_xml_raw_attribute) attributes;
    int undecodable_line; /* where the parser stood when the decoder failed, or 0 */
} reading;

/* An entity's content may be read by a parser of its own, which inherits this field. */
static reading *reading_of(void *parser)
{
    return ((xmlParserCtxtPtr)parser)->_private;
}

static int current_line(const reading *r)
{
    return r->parser->inputNr > 0 ? r->parser->inputTab[0]->line : 1;
}

static pare_status fail_malformed(const reading *r, const char *cause)
{
    /* The decoder runs ahead. The parser fails later, where the decoded text ends, and names another cause. */
    int line = current_line(r) > r->undecodable_line ? current_line(r) : r->undecodable_line;
    if (r->undecodable_line)
        cause = "the file has bytes that are not valid in its declared encoding";
    return pare_fail(r->events->error, PARE_BAD_INPUT, "line %d: %.*s", line, (int)strcspn(cause, "\n"), cause);
}

static void note_error(void *context, const xmlError *problem)
{
    reading *r = context;
    if (problem->code == XML_WAR_UNDECLARED_ENTITY) /* an outside DTD may declare it */
        pare_xml_send_outside_entity(r->events);
    if (r->events->status != PARE_OK)
        return;
    bool is_from_decoder = problem->domain == XML_FROM_I18N || problem->domain == XML_FROM_IO;
    if (problem->code == XML_ERR_NO_MEMORY) /* buffers report this below the fatal level */
        r->events->status = pare_fail_memory(r->events->error);
    else if (is_from_decoder && (problem->code == XML_I18N_CONV_FAILED || problem->code == XML_ERR_INVALID_ENCODING))
        r->undecodable_line = current_line(r);
    else if (!is_from_decoder && (problem->level == XML_ERR_FATAL || problem->code == XML_NS_ERR_UNDEFINED_NAMESPACE))
        r->events->status = fail_malformed(r, problem->message ? problem->message : "malformed XML");
}

static void ignore_message(void *context, const char *format, ...)
{
    (void)context;
    (void)format;
}

static bool expand(const reading *r, size_t size)
{
    return pare_xml_count_expansion(r->events, (size_t)current_line(r), size);
}

/* Past the limit every entity is one harmless character. Given none, libxml2 would look it up again itself. */
static xmlEntityPtr on_entity(void *parser, const xmlChar *name)
{
    xmlEntityPtr entity = xmlSAX2GetEntity(parser, name);
#if LIBXML_VERSION < 21300
    size_t copies = 1 + (size_t)((xmlParserCtxtPtr)parser)->depth; /* one into each entity around it */
#else
    size_t copies = 1;
#endif
    if (!entity || expand(reading_of(parser), copies * (size_t)entity->length))
        return entity;
    return xmlGetPredefinedEntity((const xmlChar *)"gt");
}

static xmlEntityPtr on_parameter_entity(void *parser, const xmlChar *name)
{
    xmlEntityPtr entity = xmlSAX2GetParameterEntity(parser, name);
    return entity && expand(reading_of(parser), (size_t)entity->length) ? entity : NULL;
}

/* An outside entity is declared as an empty one, so there is nothing to load. */
static void on_entity_declaration(void *parser, const xmlChar *name, int type, const xmlChar *public_id,
                                  const xmlChar *system_id, xmlChar *content)
{
    (void)public_id;
    (void)system_id;
    xmlChar nothing[] = "";
    if (type == XML_EXTERNAL_GENERAL_PARSED_ENTITY)
        pare_xml_send_outside_entity(reading_of(parser)->events);
    bool parameter = type == XML_INTERNAL_PARAMETER_ENTITY || type == XML_EXTERNAL_PARAMETER_ENTITY;
    xmlSAX2EntityDecl(parser, name, parameter ? XML_INTERNAL_PARAMETER_ENTITY : XML_INTERNAL_GENERAL_ENTITY, NULL, NULL,
                      content ? content : nothing);
}

/* The handler owns `choices`. */
static void on_attribute_declaration(void *parser, const xmlChar *element, const xmlChar *name, int type, int presence,
                                     const xmlChar *fallback, xmlEnumerationPtr choices)
{
    (void)name;
    (void)type;
    (void)presence;
    (void)fallback;
    pare_xml_send_attribute_declaration(reading_of(parser)->events, (const char *)element);
    xmlFreeEnumeration(choices);
}

static void on_instruction(void *parser, const xmlChar *target, const xmlChar *data)
{
    (void)data;
    pare_xml_send_instruction(reading_of(parser)->events, (const char *)target);
}

/* libxml2's fields are the name, prefix, namespace, value and the value's end. Defaults come last. */
static void take_attributes(reading *r, const xmlChar **fields, size_t count, size_t default_count)
{
    if (!pare_array_reserve(&r->attributes, count)) {
        r->events->status = pare_fail_memory(r->events->error);
        return;
    }
    for (size_t i = 0; i < count; i++, fields += FIELDS_PER_ATTRIBUTE) {
        r->attributes.items[i] = (pare_xml_raw_attribute){ (const char *)fields[0], (const char *)fields[2],
                                                           (const char *)fields[3], (size_t)(fields[4] - fields[3]) };
        if (i + default_count >= count)
            expand(r, r->attributes.items[i].length);
    }
}

static void on_start(void *parser, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri, int namespace_count,
                     const xmlChar **namespaces, int attribute_count, int default_count, const xmlChar **attributes)
{
    (void)prefix;
    (void)namespace_count;
    (void)namespaces;
    reading *r = reading_of(parser);
    take_attributes(r, attributes, (size_t)attribute_count, (size_t)default_count);
    pare_xml_tag tag = { .name = (const char *)name,
                         .uri = (const char *)uri,
                         .line = (size_t)current_line(r),
                         .from_entity = parser != r->parser || r->parser->inputNr > 1,
                         .attribute_count = (size_t)attribute_count,
                         .attributes = r->attributes.items };
    if (!pare_xml_send_start(r->events, &tag))
        xmlStopParser(parser);
}

static void on_end(void *parser, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    (void)name;
    (void)prefix;
    (void)uri;
    pare_xml_send_end(reading_of(parser)->events);
}

static void on_text(void *parser, const xmlChar *text, int length)
{
    pare_xml_send_text(reading_of(parser)->events, (const char *)text, (size_t)length);
}

/* libxml2 keeps its message handlers per thread; the caller's are put back. */
static void run_quietly(reading *r, const unsigned char *bytes, int size, int options)
{
    xmlStructuredErrorFunc old_structured = xmlStructuredError;
    xmlGenericErrorFunc old_generic = xmlGenericError;
    void *old_structured_context = xmlStructuredErrorContext, *old_generic_context = xmlGenericErrorContext;
    xmlSetStructuredErrorFunc(r, (xmlStructuredErrorFunc)note_error);
    xmlSetGenericErrorFunc(NULL, ignore_message);
    xmlFreeDoc(xmlCtxtReadMemory(r->parser, (const char *)bytes, size, NULL, NULL, options));
    xmlResetLastError();
    xmlSetStructuredErrorFunc(old_structured_context, old_structured);
    xmlSetGenericErrorFunc(old_generic_context, old_generic);
}

void pare_xml_run_libxml2(pare_xml_events *events, const unsigned char *bytes, size_t size, bool is_utf8)
{
    static pthread_once_t started = PTHREAD_ONCE_INIT;
    pthread_once(&started, xmlInitParser);
    reading *r = &(reading){ .parser = xmlNewParserCtxt(), .events = events };
    if (!r->parser) {
        events->status = pare_fail_memory(events->error);
        return;
    }
    r->parser->_private = r;
#if LIBXML_VERSION >= 21200 /* its own ratio would refuse a drawing that keeps its styles in entities */
    xmlCtxtSetMaxAmplification(r->parser, UINT_MAX);
#endif
    *r->parser->sax = (xmlSAXHandler){ .initialized = XML_SAX2_MAGIC,
                                       .startDocument = xmlSAX2StartDocument,
                                       .internalSubset = xmlSAX2InternalSubset,
                                       .entityDecl = on_entity_declaration,
                                       .attributeDecl = on_attribute_declaration,
                                       .getEntity = on_entity,
                                       .getParameterEntity = on_parameter_entity,
                                       .processingInstruction = on_instruction,
                                       .startElementNs = on_start,
                                       .endElementNs = on_end,
                                       .characters = on_text,
                                       .ignorableWhitespace = on_text,
                                       .cdataBlock = on_text };
    run_quietly(r, bytes, (int)size,
                (is_utf8 ? XML_PARSE_IGNORE_ENC : 0) | XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_HUGE);
    if (events->status == PARE_OK && (!r->parser->wellFormed || !events->has_root || events->depth))
        events->status = fail_malformed(r, "malformed XML");
    xmlFreeParserCtxt(r->parser);
    free(r->attributes.items);
}

#endif
