/* The only user of libxml2. The library's own size limits would refuse a long path, and lifting them also lifts its
 * guard on entities, so expansion is counted here. */
#include "xml/parser.h"

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <limits.h>
#include <pthread.h>
#include <string.h>

#include "base/error.h"
#include "xml/markup.h"

enum { MAX_EXPANSION_MIB = 64, REFERENCE_COST = 64, FIELDS_PER_ATTRIBUTE = 5 };

typedef struct {
    xmlParserCtxtPtr parser;
    const pare_xml_handlers *handlers;
    void *context;
    size_t depth, expansion;
    bool has_root;
    int undecodable_line; /* where the parser stood when the decoder failed, or 0 */
    pare_status status;
    pare_error *error;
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

static void report_outside_entity(const reading *r)
{
    if (r->handlers->outside_entity)
        r->handlers->outside_entity(r->context);
}

static pare_status fail_malformed(const reading *r, const char *cause)
{
    /* The decoder runs ahead. The parser fails later, where the decoded text ends, and names another cause. */
    int line = current_line(r) > r->undecodable_line ? current_line(r) : r->undecodable_line;
    if (r->undecodable_line)
        cause = "the file has bytes that are not valid in its declared encoding";
    return pare_fail(r->error, PARE_BAD_INPUT, "line %d: %.*s", line, (int)strcspn(cause, "\n"), cause);
}

static void note_error(void *context, const xmlError *problem)
{
    reading *r = context;
    if (problem->code == XML_WAR_UNDECLARED_ENTITY) /* an outside DTD may declare it */
        report_outside_entity(r);
    if (r->status != PARE_OK)
        return;
    bool is_from_decoder = problem->domain == XML_FROM_I18N || problem->domain == XML_FROM_IO;
    if (problem->code == XML_ERR_NO_MEMORY) /* buffers report this below the fatal level */
        r->status = pare_fail_memory(r->error);
    else if (is_from_decoder && (problem->code == XML_I18N_CONV_FAILED || problem->code == XML_ERR_INVALID_ENCODING))
        r->undecodable_line = current_line(r);
    else if (!is_from_decoder && (problem->level == XML_ERR_FATAL || problem->code == XML_NS_ERR_UNDEFINED_NAMESPACE))
        r->status = fail_malformed(r, problem->message ? problem->message : "malformed XML");
}

static void ignore_message(void *context, const char *format, ...)
{
    (void)context;
    (void)format;
}

static bool expand(reading *r, size_t size)
{
    if (r->status != PARE_OK)
        return false;
    r->expansion += size + REFERENCE_COST;
    if (r->expansion > (size_t)MAX_EXPANSION_MIB << 20)
        r->status = pare_fail(r->error, PARE_TOO_LARGE, "line %d: entities expand past the limit of %d MiB",
                              current_line(r), MAX_EXPANSION_MIB);
    return r->status == PARE_OK;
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
        report_outside_entity(reading_of(parser));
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
    const reading *r = reading_of(parser);
    const char *colon = strchr((const char *)element, ':');
    if (r->handlers->attribute_declaration)
        r->handlers->attribute_declaration(r->context, colon ? colon + 1 : (const char *)element);
    xmlFreeEnumeration(choices);
}

static void on_instruction(void *parser, const xmlChar *target, const xmlChar *data)
{
    (void)data;
    const reading *r = reading_of(parser);
    if (r->handlers->instruction)
        r->handlers->instruction(r->context, (const char *)target);
}

/* libxml2's fields are the name, prefix, namespace, value and the value's end. */
pare_xml_raw_attribute pare_xml_tag_attribute(const pare_xml_tag *tag, size_t index)
{
    const xmlChar *const *fields = (const xmlChar *const *)tag->attributes + FIELDS_PER_ATTRIBUTE * index;
    return (pare_xml_raw_attribute){ (const char *)fields[0], (const char *)fields[2], (const char *)fields[3],
                                     (size_t)(fields[4] - fields[3]) };
}

static void on_start(void *parser, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri, int namespace_count,
                     const xmlChar **namespaces, int attribute_count, int default_count, const xmlChar **attributes)
{
    (void)prefix;
    (void)namespace_count;
    (void)namespaces;
    reading *r = reading_of(parser);
    pare_xml_tag tag = { .name = (const char *)name,
                         .uri = (const char *)uri,
                         .line = (size_t)current_line(r),
                         .from_entity = parser != r->parser || r->parser->inputNr > 1,
                         .attribute_count = (size_t)attribute_count,
                         .attributes = (const void *)attributes };
    for (size_t i = (size_t)(attribute_count - default_count); i < tag.attribute_count; i++)
        expand(r, pare_xml_tag_attribute(&tag, i).length);
    if (r->status == PARE_OK && ++r->depth > PARE_XML_MAX_DEPTH)
        r->status = pare_fail(r->error, PARE_TOO_LARGE, "line %d: elements nest past the limit of %d", current_line(r),
                              PARE_XML_MAX_DEPTH);
    if (r->status == PARE_OK && !r->handlers->start(r->context, &tag))
        r->status = pare_fail_memory(r->error);
    if (r->status != PARE_OK)
        xmlStopParser(parser);
    r->has_root = true;
}

static void on_end(void *parser, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
    (void)name;
    (void)prefix;
    (void)uri;
    reading *r = reading_of(parser);
    if (r->status != PARE_OK || !r->depth)
        return;
    r->depth--;
    if (!r->handlers->end(r->context))
        r->status = pare_fail_memory(r->error);
}

static void on_text(void *parser, const xmlChar *text, int length)
{
    reading *r = reading_of(parser);
    if (r->status == PARE_OK && r->depth && !r->handlers->text(r->context, (const char *)text, (size_t)length))
        r->status = pare_fail_memory(r->error);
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

static pare_status run(reading *r, const unsigned char *bytes, size_t size, int options)
{
    static pthread_once_t started = PTHREAD_ONCE_INIT;
    if (size > INT_MAX / 2)
        return pare_fail(r->error, PARE_TOO_LARGE, "the XML is larger than the limit of 1 GiB");
    if (!size)
        return pare_fail(r->error, PARE_BAD_INPUT, "line 1: the document is empty");
    pthread_once(&started, xmlInitParser);
    r->parser = xmlNewParserCtxt();
    if (!r->parser)
        return pare_fail_memory(r->error);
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
    run_quietly(r, bytes, (int)size, options | XML_PARSE_NOENT | XML_PARSE_NONET | XML_PARSE_HUGE);
    if (r->status == PARE_OK && (!r->parser->wellFormed || !r->has_root || r->depth))
        r->status = fail_malformed(r, "malformed XML");
    xmlFreeParserCtxt(r->parser);
    return r->status;
}

/* A string that was serialised as UTF-16 and saved as UTF-8 keeps its declaration. Browsers go by the bytes. */
static bool declares_utf16(const pare_xml_text *text)
{
    pare_xml_text declaration = *text;
    for (declaration.count = 0; declaration.count < text->count && text->bytes[declaration.count] != '>';)
        declaration.count++;
    return pare_xml_span_is(text, (pare_xml_span){ 0, 5 }, "<?xml") &&
           (pare_xml_mentions(&declaration, "utf-16") || pare_xml_mentions(&declaration, "UTF-16"));
}

pare_status pare_xml_parse(const pare_xml_text *text, const pare_xml_handlers *handlers, void *context,
                           pare_error *error)
{
    reading r = { .handlers = handlers, .context = context, .error = error };
    if (text->unit_size == 1)
        return run(&r, text->bytes, text->size, text->first || declares_utf16(text) ? XML_PARSE_IGNORE_ENC : 0);

    /* libxml2 finds UTF-16 only by a byte-order mark or a declaration. */
    pare_buffer utf8 = { 0 };
    pare_xml_text_to_utf8(text, &utf8);
    pare_status status = utf8.failed ? pare_fail_memory(error) : run(&r, utf8.bytes, utf8.size, XML_PARSE_IGNORE_ENC);
    pare_buffer_free(&utf8);
    return status;
}
