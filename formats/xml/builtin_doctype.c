/* Of the DOCTYPE, only entities and attribute lists bear on the document. Other declarations are passed over. */
#include <string.h>

#include "xml/builtin.h"

static bool at_quote(const pare_xml_reader *r)
{
    return *r->at == '"' || *r->at == '\'';
}

/* Stops at the first of `ends` that is outside quotes. */
static bool skip_to(pare_xml_reader *r, const char *ends)
{
    for (; *r->at && !strchr(ends, *r->at); r->at++) {
        const char *last = at_quote(r) ? strchr(r->at + 1, *r->at) : r->at;
        if (!last)
            return pare_xml_malformed(r, "a quote in the DOCTYPE does not end", NULL);
        r->at = last;
    }
    return *r->at || pare_xml_malformed(r, "the DOCTYPE does not end", NULL);
}

/* Moves `values` to memory that lasts. */
static const char *keep_value(pare_xml_reader *r)
{
    const char *kept =
        r->values.failed ? NULL : pare_arena_copy(&r->memory, (const char *)r->values.bytes, r->values.size - 1);
    r->values.size = 0;
    pare_xml_has_memory(r, kept);
    return kept;
}

/* Character references are replaced now, and entities when this one is used. */
static const char *read_entity_value(pare_xml_reader *r)
{
    for (char quote = *r->at++; *r->at != quote;) {
        if (!*r->at || *r->at == '%') {
            pare_xml_malformed(r, *r->at ? "an entity's value holds %" : "an entity's value does not end", NULL);
            return NULL;
        }
        if (!pare_xml_accept(r, "&#"))
            pare_buffer_append(&r->values, r->at++, 1);
        else if (!pare_xml_read_character(r))
            return NULL;
    }
    r->at++;
    pare_buffer_append_byte(&r->values, '\0');
    return keep_value(r);
}

/* An outside entity is declared as an empty one. The first declaration of a name counts. */
static bool read_entity(pare_xml_reader *r)
{
    pare_xml_accept_space(r);
    int kind = pare_xml_accept(r, "%") ? PARE_XML_PARAMETER : PARE_XML_GENERAL;
    pare_xml_accept_space(r);
    pare_xml_name *name = pare_xml_read_name(r);
    if (!name)
        return false;
    pare_xml_accept_space(r);
    const char *text = "";
    if (at_quote(r)) {
        text = read_entity_value(r);
    } else if (!pare_xml_accept(r, "SYSTEM") && !pare_xml_accept(r, "PUBLIC")) {
        return pare_xml_malformed(r, "an entity has no value", name);
    } else if (!skip_to(r, "N>")) {
        return false;
    } else if (pare_xml_accept(r, "NDATA")) { /* it is not XML */
        return skip_to(r, ">") && pare_xml_expect(r, ">");
    } else if (kind == PARE_XML_GENERAL) {
        pare_xml_send_outside_entity(r->events);
    }
    if (!name->entities[kind])
        name->entities[kind] = text;
    return text && pare_xml_expect(r, ">");
}

static bool read_attribute_declaration(pare_xml_reader *r, pare_xml_declaration *declaration)
{
    *declaration = (pare_xml_declaration){ .name = pare_xml_read_name(r) };
    pare_xml_accept_space(r);
    declaration->is_tokens = !pare_xml_accept(r, "CDATA");
    if (!declaration->name || !skip_to(r, "#\"'>"))
        return false;
    if (pare_xml_accept(r, "#REQUIRED") || pare_xml_accept(r, "#IMPLIED"))
        return true;
    pare_xml_accept(r, "#FIXED");
    pare_xml_accept_space(r);
    declaration->fallback = pare_xml_read_value(r) ? keep_value(r) : NULL;
    return declaration->fallback;
}

static bool read_attribute_list(pare_xml_reader *r)
{
    pare_xml_accept_space(r);
    pare_xml_name *element = pare_xml_read_name(r);
    if (!element)
        return false;
    for (pare_xml_accept_space(r); !pare_xml_accept(r, ">"); pare_xml_accept_space(r)) {
        pare_xml_declaration *declaration = pare_arena_allocate(&r->memory, sizeof *declaration);
        if (!declaration)
            return pare_xml_has_memory(r, false);
        if (!read_attribute_declaration(r, declaration))
            return false;
        *(element->last_declaration ? &element->last_declaration->next : &element->first_declaration) = declaration;
        element->last_declaration = declaration;
        pare_xml_send_attribute_declaration(r->events, element->text);
    }
    return true;
}

static bool read_declarations(pare_xml_reader *r);

static bool read_declaration(pare_xml_reader *r)
{
    if (pare_xml_accept(r, "%")) {
        bool was_read = pare_xml_read_reference(r, PARE_XML_PARAMETER, read_declarations);
        r->may_declare_outside = true;
        return was_read;
    }
    if (pare_xml_accept(r, "<!--"))
        return pare_xml_read_comment(r);
    if (pare_xml_accept(r, "<?"))
        return pare_xml_read_instruction(r);
    if (pare_xml_accept(r, "<!ENTITY"))
        return read_entity(r);
    if (pare_xml_accept(r, "<!ATTLIST"))
        return read_attribute_list(r);
    if (pare_xml_accept(r, "<!ELEMENT") || pare_xml_accept(r, "<!NOTATION"))
        return skip_to(r, ">") && pare_xml_expect(r, ">");
    return pare_xml_malformed(
        r, *r->at ? "the DOCTYPE holds something that is no declaration" : "the DOCTYPE does not end", NULL);
}

static bool read_declarations(pare_xml_reader *r)
{
    for (pare_xml_accept_space(r); *r->at != (r->entity_depth ? '\0' : ']'); pare_xml_accept_space(r))
        if (!read_declaration(r))
            return false;
    return true;
}

bool pare_xml_read_doctype(pare_xml_reader *r)
{
    pare_xml_accept_space(r);
    if (!pare_xml_read_name(r))
        return false;
    pare_xml_accept_space(r);
    r->may_declare_outside = pare_xml_accept(r, "SYSTEM") || pare_xml_accept(r, "PUBLIC");
    if (r->may_declare_outside && !skip_to(r, "[>"))
        return false;
    if (pare_xml_accept(r, "[") && !(read_declarations(r) && pare_xml_expect(r, "]")))
        return false;
    return pare_xml_expect(r, ">");
}
