#include "xml/markup.h"

#include <string.h>

static int peek(const pare_xml_scanner *s)
{
    return pare_xml_unit(s->text, s->at);
}

static bool at_end(const pare_xml_scanner *s)
{
    return s->at >= s->text->count;
}

static void advance(pare_xml_scanner *s)
{
    s->newlines += peek(s) == '\n';
    s->at++;
}

static bool accept(pare_xml_scanner *s, const char *ascii)
{
    size_t i = 0;
    for (; ascii[i]; i++)
        if (pare_xml_unit(s->text, s->at + i) != ascii[i])
            return false;
    s->at += i;
    return true;
}

static void skip_to(pare_xml_scanner *s, int unit)
{
    const pare_xml_text text = *s->text;
    size_t at = s->at, newlines = 0;
    for (; at < text.count && pare_xml_unit(&text, at) != unit; at++)
        newlines += pare_xml_unit(&text, at) == '\n';
    s->at = at;
    s->newlines += newlines;
}

static void skip_past(pare_xml_scanner *s, const char *ascii)
{
    while (!at_end(s) && !accept(s, ascii))
        advance(s);
}

static void skip_space(pare_xml_scanner *s)
{
    while (pare_xml_is_space(peek(s)))
        advance(s);
}

static bool at_quote(const pare_xml_scanner *s)
{
    return peek(s) == '"' || peek(s) == '\'';
}

static pare_xml_span read_quoted(pare_xml_scanner *s)
{
    int quote = peek(s);
    size_t start = ++s->at;
    skip_to(s, quote);
    return (pare_xml_span){ start, s->at++ };
}

/* Stops at a DOCTYPE's internal subset, whose declarations are then met one by one. */
static void skip_declaration(pare_xml_scanner *s)
{
    while (!at_end(s) && peek(s) != '>' && peek(s) != '[') {
        if (at_quote(s))
            read_quoted(s);
        else
            advance(s);
    }
}

static pare_xml_span read_name(pare_xml_scanner *s, bool with_prefix)
{
    size_t start = s->at;
    for (int c = peek(s); c > ' ' && c != '=' && c != '/' && c != '>' && c != '<'; c = peek(s)) {
        s->at++;
        if (c == ':' && !with_prefix)
            start = s->at;
    }
    return (pare_xml_span){ start, s->at };
}

static bool next_start_or_end(pare_xml_scanner *scanner, pare_xml_span *name, bool *is_end)
{
    for (skip_to(scanner, '<'); accept(scanner, "<"); skip_to(scanner, '<')) {
        if (accept(scanner, "!--")) {
            skip_past(scanner, "-->");
        } else if (accept(scanner, "![CDATA[")) {
            skip_past(scanner, "]]>");
        } else if (accept(scanner, "?")) {
            skip_past(scanner, "?>");
        } else if (accept(scanner, "!")) {
            skip_declaration(scanner);
        } else {
            *is_end = accept(scanner, "/");
            *name = read_name(scanner, false);
            return true;
        }
    }
    return false;
}

bool pare_xml_next_tag(pare_xml_scanner *scanner, pare_xml_span *name)
{
    for (bool is_end; next_start_or_end(scanner, name, &is_end);)
        if (!is_end)
            return true;
    return false;
}

bool pare_xml_next_attribute(pare_xml_scanner *scanner, pare_xml_span *name, pare_xml_span *value)
{
    skip_space(scanner);
    *name = read_name(scanner, true);
    skip_space(scanner);
    if (!accept(scanner, "="))
        return false;
    skip_space(scanner);
    if (!at_quote(scanner))
        return false;
    *value = read_quoted(scanner);
    return !at_end(scanner);
}

static bool closes_itself(pare_xml_scanner *scanner)
{
    pare_xml_span name, value;
    while (pare_xml_next_attribute(scanner, &name, &value))
        continue;
    return peek(scanner) == '/';
}

pare_xml_span pare_xml_end_tag(pare_xml_scanner scanner)
{
    pare_xml_span name;
    bool is_end;
    for (size_t open = !closes_itself(&scanner); open && next_start_or_end(&scanner, &name, &is_end);) {
        if (!is_end)
            open += !closes_itself(&scanner);
        else if (--open == 0)
            return name;
    }
    return (pare_xml_span){ 0, 0 };
}

bool pare_xml_span_is(const pare_xml_text *text, pare_xml_span span, const char *ascii)
{
    pare_xml_scanner scanner = { .text = text, .at = span.start };
    return accept(&scanner, ascii) && scanner.at == span.end;
}

size_t pare_xml_space_before(const pare_xml_text *text, size_t end)
{
    while (end && pare_xml_is_space(pare_xml_unit(text, end - 1)))
        end--;
    return end;
}

bool pare_xml_mentions(const pare_xml_text *text, const char *ascii)
{
    size_t length = strlen(ascii);
    for (size_t i = 0; i + length <= text->count; i++)
        if (pare_xml_unit(text, i) == ascii[0] && pare_xml_span_is(text, (pare_xml_span){ i, i + length }, ascii))
            return true;
    return false;
}

void pare_xml_copy_span(const pare_xml_text *text, pare_xml_span span, pare_buffer *out)
{
    if (span.start < span.end && span.end <= text->count)
        pare_buffer_append(out, text->bytes + span.start * text->unit_size, (span.end - span.start) * text->unit_size);
}

pare_xml_verdict pare_xml_root_is(const pare_xml_text *text, const char *root)
{
    pare_xml_scanner scanner = { .text = text, .at = text->first };
    skip_space(&scanner);
    if (peek(&scanner) != '<')
        return PARE_XML_NO;
    pare_xml_scanner prolog = scanner;
    pare_xml_span name;
    if (pare_xml_next_tag(&scanner, &name) && (!at_end(&scanner) || pare_xml_span_is(text, name, root)))
        return pare_xml_span_is(text, name, root) ? PARE_XML_YES : PARE_XML_NO;
    skip_past(&prolog, "<!DOCTYPE");
    skip_space(&prolog);
    return at_end(&prolog) || accept(&prolog, root) ? PARE_XML_MAYBE : PARE_XML_NO;
}
