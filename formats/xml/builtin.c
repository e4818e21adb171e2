/* Reads XML 1.0 with namespaces, for a build without libxml2. It gives the same events for a well-formed file, and
 * overlooks a few faults that cannot change them. */
#include "xml/builtin.h"

#include <string.h>

#include "base/utf8.h"
#include "xml/markup.h"

typedef struct {
    pare_xml_name *name;
    size_t start; /* of its value, in `values` */
} attribute;

/* What a prefix stood for before an open element bound it. */
typedef struct {
    pare_xml_name *prefix;
    const char *uri;
} binding;

typedef struct {
    const pare_xml_name *name;
    size_t bindings; /* how many there were before it */
} open_element;

typedef struct {
    pare_xml_reader reader; /* first, so that a pointer to it is one to the whole */
    pare_xml_name *xmlns;   /* its `uri` is the default namespace */
    size_t tags;
    PARE_ARRAY(attribute) attributes;
    PARE_ARRAY(pare_xml_raw_attribute) resolved;
    PARE_ARRAY(binding) bindings;
    PARE_ARRAY(open_element) open;
} parser;

static char *value_of(const parser *p, const attribute *a)
{
    return (char *)p->reader.values.bytes + a->start;
}

/* Its value is to follow in `values`. */
static bool add_attribute(parser *p, pare_xml_name *name)
{
    name->tag = p->tags;
    name->place = p->attributes.count;
    return pare_xml_has_memory(&p->reader, pare_array_push(&p->attributes, (attribute){ name, p->reader.values.size }));
}

static bool read_attributes(parser *p)
{
    pare_xml_reader *r = &p->reader;
    p->tags++;
    p->attributes.count = r->values.size = 0;
    while (pare_xml_accept_space(r) && *r->at != '>' && *r->at != '/') {
        pare_xml_name *name = pare_xml_read_name(r);
        if (!name || name->tag == p->tags)
            return pare_xml_malformed(r, "an attribute is given twice", name);
        if (!add_attribute(p, name) || !pare_xml_expect(r, "="))
            return false;
        pare_xml_accept_space(r);
        if (!pare_xml_read_value(r))
            return false;
    }
    return true;
}

static void collapse_spaces(char *text)
{
    char *end = text;
    for (const char *at = text; *at; at++)
        if (*at != ' ' || (end > text && at[1] && at[1] != ' '))
            *end++ = *at;
    *end = '\0';
}

/* The first declaration of an attribute counts. */
static bool apply_declarations(parser *p, const pare_xml_name *element)
{
    pare_xml_reader *r = &p->reader;
    for (const pare_xml_declaration *d = element->first_declaration; d; d = d->next) {
        bool is_first = d->name->declared_in_tag != p->tags;
        bool is_added = is_first && d->fallback && d->name->tag != p->tags;
        size_t size = is_added ? strlen(d->fallback) + 1 : 0;
        d->name->declared_in_tag = p->tags;
        if (!pare_xml_count_expansion(r->events, pare_xml_line(r), size) || (is_added && !add_attribute(p, d->name)))
            return false;
        if (is_added)
            pare_buffer_append(&r->values, d->fallback, size);
        if (!pare_xml_has_memory(r, !r->values.failed))
            return false;
        if (is_first && d->is_tokens && d->name->tag == p->tags)
            collapse_spaces(value_of(p, &p->attributes.items[d->name->place]));
    }
    return true;
}

static bool declares_namespace(const parser *p, const pare_xml_name *name)
{
    return name == p->xmlns || name->prefix == p->xmlns;
}

/* An empty value ends the default namespace, and is ignored for a prefix. */
static bool bind_namespace(parser *p, const attribute *a)
{
    pare_xml_reader *r = &p->reader;
    const char *value = value_of(p, a);
    pare_xml_name *prefix = pare_xml_intern(r, a->name->local, strlen(a->name->local));
    const char *uri = pare_arena_copy(&r->memory, value, strlen(value));
    if (!prefix || !pare_xml_has_memory(r, uri && pare_array_push(&p->bindings, (binding){ prefix, prefix->uri })))
        return false;
    prefix->uri = *value ? uri : prefix == p->xmlns ? NULL : prefix->uri;
    return true;
}

static bool has_known_prefix(parser *p, const pare_xml_name *name)
{
    return !name->prefix || name->prefix->uri ||
           pare_xml_malformed(&p->reader, "a namespace prefix is not declared", name);
}

static bool resolve_namespaces(parser *p)
{
    for (size_t i = 0; i < p->attributes.count; i++)
        if (declares_namespace(p, p->attributes.items[i].name) && !bind_namespace(p, &p->attributes.items[i]))
            return false;
    p->resolved.count = 0;
    for (size_t i = 0; i < p->attributes.count; i++) {
        const pare_xml_name *name = p->attributes.items[i].name;
        const char *value = value_of(p, &p->attributes.items[i]);
        pare_xml_raw_attribute raw = { name->local, name->prefix ? name->prefix->uri : NULL, value, strlen(value) };
        if (!declares_namespace(p, name) &&
            !(has_known_prefix(p, name) && pare_xml_has_memory(&p->reader, pare_array_push(&p->resolved, raw))))
            return false;
    }
    return true;
}

static bool close_element(parser *p)
{
    for (size_t kept = p->open.items[--p->open.count].bindings; p->bindings.count > kept;) {
        binding earlier = p->bindings.items[--p->bindings.count];
        earlier.prefix->uri = earlier.uri;
    }
    return pare_xml_send_end(p->reader.events);
}

static bool read_start_tag(parser *p)
{
    pare_xml_reader *r = &p->reader;
    const pare_xml_name *name = pare_xml_read_name(r);
    if (!name || !pare_xml_has_memory(r, pare_array_push(&p->open, (open_element){ name, p->bindings.count })) ||
        !read_attributes(p))
        return false;
    bool is_empty = pare_xml_accept(r, "/>");
    if (!(is_empty || pare_xml_expect(r, ">")) || !apply_declarations(p, name) || !resolve_namespaces(p) ||
        !has_known_prefix(p, name))
        return false;
    pare_xml_tag tag = { .name = name->local,
                         .uri = (name->prefix ? name->prefix : p->xmlns)->uri,
                         .line = pare_xml_line(r),
                         .from_entity = r->entity_depth > 0,
                         .attribute_count = p->resolved.count,
                         .attributes = p->resolved.items };
    r->values.size = 0;
    return pare_xml_send_start(r->events, &tag) && (!is_empty || close_element(p));
}

static bool read_end_tag(parser *p, size_t outer_depth)
{
    pare_xml_reader *r = &p->reader;
    const pare_xml_name *name = pare_xml_read_name(r);
    if (p->open.count <= outer_depth)
        return pare_xml_malformed(r, "an entity ends an element that it did not start", name);
    if (name != p->open.items[p->open.count - 1].name)
        return pare_xml_malformed(r, "the end tag does not match the open element",
                                  p->open.items[p->open.count - 1].name);
    return pare_xml_expect(r, ">") && close_element(p);
}

static bool read_entity_content(pare_xml_reader *r);

/* Reads one tag, reference or run of text. */
static bool read_content(parser *p, size_t outer_depth)
{
    pare_xml_reader *r = &p->reader;
    if (!*r->at)
        return pare_xml_malformed(r, "the text ends inside an element", p->open.items[p->open.count - 1].name);
    if (pare_xml_accept(r, "&")) {
        if (!pare_xml_read_reference(r, PARE_XML_GENERAL, read_entity_content) ||
            !pare_xml_has_memory(r, !r->values.failed))
            return false;
        size_t size = r->values.size;
        r->values.size = 0;
        return !size || pare_xml_send_text(r->events, (const char *)r->values.bytes, size);
    }
    if (pare_xml_accept(r, "<![CDATA[")) {
        const char *text = r->at, *end = strstr(text, "]]>");
        if (!end)
            return pare_xml_malformed(r, "a CDATA section does not end", NULL);
        r->at = end + strlen("]]>");
        return pare_xml_send_text(r->events, text, (size_t)(end - text));
    }
    if (pare_xml_accept(r, "<"))
        return pare_xml_accept(r, "/")     ? read_end_tag(p, outer_depth)
               : pare_xml_accept(r, "!--") ? pare_xml_read_comment(r)
               : pare_xml_accept(r, "?")   ? pare_xml_read_instruction(r)
                                           : read_start_tag(p);
    const char *text = r->at;
    r->at += strcspn(text, "<&");
    return pare_xml_send_text(r->events, text, (size_t)(r->at - text));
}

static bool read_entity_content(pare_xml_reader *r)
{
    parser *p = (parser *)r;
    for (size_t depth = p->open.count; *r->at || p->open.count > depth;)
        if (!read_content(p, depth))
            return false;
    return true;
}

/* Comments, instructions and white space. */
static bool read_filler(pare_xml_reader *r)
{
    for (bool was_read = true; was_read;) {
        pare_xml_accept_space(r);
        if (pare_xml_accept(r, "<!--"))
            was_read = pare_xml_read_comment(r);
        else if (pare_xml_accept(r, "<?"))
            was_read = pare_xml_read_instruction(r);
        else
            return true;
    }
    return false;
}

static bool read_document(parser *p)
{
    pare_xml_reader *r = &p->reader;
    pare_xml_name *xml = pare_xml_intern(r, "xml", strlen("xml"));
    p->xmlns = pare_xml_intern(r, "xmlns", strlen("xmlns"));
    if (!xml || !p->xmlns)
        return false;
    xml->uri = "http://www.w3.org/XML/1998/namespace";
    if (!read_filler(r) || (pare_xml_accept(r, "<!DOCTYPE") && !(pare_xml_read_doctype(r) && read_filler(r))) ||
        !pare_xml_expect(r, "<") || !read_start_tag(p))
        return false;
    while (p->open.count)
        if (!read_content(p, 0))
            return false;
    return read_filler(r) && (!*r->at || pare_xml_malformed(r, "there is more after the root element", NULL));
}

static bool span_starts_with(const pare_xml_text *text, pare_xml_span span, const char *lower_case)
{
    for (size_t i = span.start; *lower_case; i++, lower_case++)
        if (i >= span.end || (text->bytes[i] | ('a' - 'A')) != *lower_case)
            return false;
    return true;
}

typedef enum { UTF8, ONE_BYTE, UNKNOWN } encoding;

/* Gives the size of the XML declaration, with the byte-order mark. */
static size_t read_declaration(pare_xml_reader *r, const pare_xml_text *text, encoding *declared)
{
    pare_xml_scanner scanner = { .text = text, .at = text->first + strlen("<?xml") };
    pare_xml_span name, value;
    if (!pare_xml_span_is(text, (pare_xml_span){ text->first, scanner.at }, "<?xml") ||
        !pare_xml_is_space(pare_xml_unit(text, scanner.at)))
        return text->first;
    while (pare_xml_next_attribute(&scanner, &name, &value)) {
        if (pare_xml_span_is(text, name, "standalone"))
            r->is_standalone = pare_xml_span_is(text, value, "yes");
        if (pare_xml_span_is(text, name, "encoding"))
            *declared = span_starts_with(text, value, "utf-8") || span_starts_with(text, value, "utf8") ? UTF8
                        : span_starts_with(text, value, "iso-8859") || span_starts_with(text, value, "latin") ||
                                span_starts_with(text, value, "windows-125")
                            ? ONE_BYTE
                            : UNKNOWN;
    }
    r->line += scanner.newlines;
    return scanner.at && pare_xml_span_is(text, (pare_xml_span){ scanner.at - 1, scanner.at + 1 }, "?>")
               ? scanner.at + 1
               : text->first;
}

/* Makes terminated UTF-8 whose lines end in a line feed. Every one-byte encoding is read as Latin-1, which can only
 * misspell a name in a report. */
static void decode(const unsigned char *at, const unsigned char *end, encoding declared, pare_buffer *out)
{
    pare_buffer_reserve(out, (size_t)(end - at) + 1);
    while (at < end) {
        const unsigned char *start = at;
        while (at < end && *at != '\r' && (*at < 0x80 || declared != ONE_BYTE))
            at++;
        pare_buffer_append(out, start, (size_t)(at - start));
        if (at < end && (*at != '\r' || at + 1 == end || at[1] != '\n'))
            pare_xml_append_utf8(*at == '\r' ? '\n' : *at, out);
        at += at < end;
    }
    pare_buffer_append_byte(out, '\0');
}

static bool check_characters(pare_xml_reader *r, const char *end, encoding declared)
{
    for (const char *at = r->at; at < end;) {
        uint32_t code = (unsigned char)*at;
        size_t length = code < 0x80 ? 1 : declared == UNKNOWN ? 0 : pare_utf8_read(at, &code);
        if (!length || !pare_xml_is_character((int)code)) {
            r->at = at;
            return pare_xml_malformed(r,
                                      length ? "the file has a character that XML forbids"
                                      : declared == UNKNOWN
                                          ? "this build cannot read the file's encoding: save it as UTF-8"
                                          : "the file has bytes that are not valid in its declared encoding",
                                      NULL);
        }
        at += length;
    }
    return true;
}

void pare_xml_run_builtin(pare_xml_events *events, const unsigned char *bytes, size_t size, bool is_utf8)
{
    parser p = { .reader = { .events = events, .line = 1 } };
    pare_xml_reader *r = &p.reader;
    pare_xml_text text = pare_xml_text_of(bytes, size);
    encoding declared = UTF8;
    size_t start = read_declaration(r, &text, &declared);
    declared = is_utf8 ? UTF8 : declared;
    pare_buffer decoded = { 0 };
    decode(bytes + start, bytes + size, declared, &decoded);
    r->at = r->counted = (const char *)decoded.bytes;
    if (pare_xml_has_memory(r, !decoded.failed) && check_characters(r, r->at + decoded.size - 1, declared))
        read_document(&p);
    pare_buffer_free(&decoded);
    pare_buffer_free(&r->values);
    pare_arena_free(&r->memory);
    free(r->names);
    free(p.attributes.items);
    free(p.resolved.items);
    free(p.bindings.items);
    free(p.open.items);
}
