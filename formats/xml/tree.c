#include "xml/tree.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/decimal.h"
#include "xml/parser.h"

#define SPACE " \t\n\r"

static const double LARGEST_NUMBER = 1e12;

typedef struct {
    pare_xml_tree *xml;
    pare_xml_scanner scanner; /* keeps step with the parser */
    pare_xml_element *open, *last_closed;
    pare_buffer text;
} builder;

static bool copy_attributes(pare_arena *memory, const pare_xml_tag *tag, pare_xml_element *element)
{
    element->attributes = pare_arena_allocate(memory, tag->attribute_count * sizeof *element->attributes);
    for (size_t i = 0; i < tag->attribute_count && element->attributes; i++) {
        pare_xml_raw_attribute raw = tag->attributes[i];
        pare_xml_attribute copy = { pare_arena_copy(memory, raw.name, strlen(raw.name)),
                                    pare_arena_copy(memory, raw.value, raw.length) };
        if (!copy.name || !copy.value)
            return false;
        if (!raw.uri)
            element->attributes[element->attribute_count++] = copy;
    }
    return element->attributes;
}

static bool on_start(void *context, const pare_xml_tag *tag)
{
    builder *b = context;
    pare_xml_span name;
    pare_xml_element *element = pare_arena_allocate(&b->xml->memory, sizeof *element);
    if (!element)
        return false;
    *element =
        (pare_xml_element){ .name = pare_arena_copy(&b->xml->memory, tag->name, strlen(tag->name)),
                            .parent = b->open,
                            .previous = b->last_closed,
                            .line = tag->line,
                            .name_end = !tag->from_entity && pare_xml_next_tag(&b->scanner, &name) ? name.end : 0 };
    if (b->last_closed)
        b->last_closed->next = element;
    else if (b->open)
        b->open->first_child = element;
    else
        b->xml->root = element;
    b->open = element;
    b->last_closed = NULL;
    b->text.size = 0;
    return element->name && copy_attributes(&b->xml->memory, tag, element);
}

static bool on_text(void *context, const char *text, size_t length)
{
    builder *b = context;
    if (!b->open->first_child)
        pare_buffer_append(&b->text, text, length);
    return !b->text.failed;
}

static bool on_end(void *context)
{
    builder *b = context;
    b->last_closed = b->open;
    b->open = b->open->parent;
    if (b->last_closed->first_child || !b->text.size)
        return true;
    b->last_closed->text = pare_arena_copy(&b->xml->memory, (const char *)b->text.bytes, b->text.size);
    return b->last_closed->text;
}

pare_status pare_xml_tree_parse(pare_xml_tree *xml, const char *path, const unsigned char *bytes, size_t size,
                                const char *root, pare_error *error)
{
    static const pare_xml_handlers handlers = { .start = on_start, .text = on_text, .end = on_end };
    *xml = (pare_xml_tree){ .path = path, .text = pare_xml_text_of(bytes, size), .error = error };
    builder b = { .xml = xml, .scanner = { .text = &xml->text } };
    pare_error cause;
    pare_status status = pare_xml_parse(&xml->text, &handlers, &b, &cause);
    pare_buffer_free(&b.text);
    if (status != PARE_OK)
        return pare_fail(error, status, "%s%s%s", path ? path : "", path ? ": " : "", cause.message);
    if (!pare_xml_is(xml->root, root))
        return pare_xml_fail(xml, xml->root, "the root element is <%s>, not <%s>", xml->root->name, root);
    return PARE_OK;
}

void pare_xml_tree_free(pare_xml_tree *xml)
{
    pare_arena_free(&xml->memory);
    *xml = (pare_xml_tree){ 0 };
}

void pare_xml_describe(const pare_xml_tree *xml, const pare_xml_element *element, const char *format, ...)
{
    pare_error cause;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    pare_describe(xml->error, "%s%sline %zu: %s", xml->path ? xml->path : "", xml->path ? ": " : "", element->line,
                  cause.message);
}

bool pare_xml_is(const pare_xml_element *element, const char *name)
{
    return element && !strcmp(element->name, name);
}

static const pare_xml_element *first_named(const pare_xml_element *element, const char *name)
{
    while (element && !pare_xml_is(element, name))
        element = element->next;
    return element;
}

const pare_xml_element *pare_xml_child(const pare_xml_element *parent, const char *name)
{
    return parent ? first_named(parent->first_child, name) : NULL;
}

const pare_xml_element *pare_xml_next(const pare_xml_element *element)
{
    return element ? first_named(element->next, element->name) : NULL;
}

const char *pare_xml_content(const pare_xml_element *element)
{
    return element && element->text ? element->text : "";
}

const char *pare_xml_get(const pare_xml_element *element, const char *name)
{
    for (size_t i = 0; i < element->attribute_count; i++)
        if (!strcmp(element->attributes[i].name, name))
            return element->attributes[i].value;
    return NULL;
}

bool pare_xml_number(const char *text, double *value)
{
    text += strspn(text, SPACE);
    const char *end = pare_decimal_parse(text, text + strlen(text), value);
    return end && !end[strspn(end, SPACE)] && fabs(*value) <= LARGEST_NUMBER;
}

pare_status pare_xml_read_number(const pare_xml_tree *xml, const pare_xml_element *element, const char *name,
                                 double *value)
{
    const char *text = pare_xml_get(element, name);
    if (!text)
        return isnan(*value) ? pare_xml_fail(xml, element, "<%s> has no %s", element->name, name) : PARE_OK;
    if (!pare_xml_number(text, value))
        return pare_xml_fail(xml, element, "%s=\"%.40s\" is not a number in range", name, text);
    return PARE_OK;
}

pare_xml_span pare_xml_element_span(const pare_xml_tree *xml, const pare_xml_element *element)
{
    pare_xml_scanner scanner = { .text = &xml->text, .at = element->name_end };
    pare_xml_span span = { scanner.at, 0 }, end_tag, name, value;
    if (!span.start)
        return span;
    while (span.start && pare_xml_unit(&xml->text, span.start) != '<')
        span.start--;
    end_tag = pare_xml_end_tag(scanner);
    while (!end_tag.end && pare_xml_next_attribute(&scanner, &name, &value))
        continue;
    span.end = end_tag.end ? end_tag.end : scanner.at;
    while (span.end < xml->text.count && pare_xml_unit(&xml->text, span.end++) != '>')
        continue;
    return span;
}
