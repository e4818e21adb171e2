#include <stdint.h>
#include <string.h>

#include "base/error.h"
#include "xml/builtin.h"
#include "xml/markup.h"

enum { MAX_ENTITY_DEPTH = 64 }; /* each level takes some stack */
enum { FIRST_NAME_CAPACITY = 64, LAST_CHARACTER = 0x10ffff };

size_t pare_xml_line(pare_xml_reader *r)
{
    const char *end = r->entity_depth ? r->resume : r->at;
    for (; r->counted < end; r->counted++)
        r->line += *r->counted == '\n';
    return r->line;
}

bool pare_xml_malformed(pare_xml_reader *r, const char *cause, const pare_xml_name *name)
{
    if (r->events->status == PARE_OK)
        r->events->status = pare_fail(r->events->error, PARE_BAD_INPUT, "line %zu: %s%s%s", pare_xml_line(r), cause,
                                      name ? ": " : "", name ? name->text : "");
    return false;
}

bool pare_xml_has_memory(pare_xml_reader *r, bool enough)
{
    if (!enough)
        r->events->status = pare_fail_memory(r->events->error);
    return enough;
}

bool pare_xml_accept(pare_xml_reader *r, const char *text)
{
    const char *at = r->at;
    while (*text)
        if (*at++ != *text++)
            return false;
    r->at = at;
    return true;
}

bool pare_xml_accept_space(pare_xml_reader *r)
{
    const char *start = r->at;
    while (pare_xml_is_space(*r->at))
        r->at++;
    return r->at > start;
}

bool pare_xml_expect(pare_xml_reader *r, const char *text)
{
    pare_xml_accept_space(r);
    return pare_xml_accept(r, text) || pare_xml_malformed(r, *r->at ? "a character is missing" : "the text ends before",
                                                          &(pare_xml_name){ .text = text });
}

/* Where the name is, or would go. */
static pare_xml_name **find_slot(pare_xml_name **table, size_t capacity, const char *text, size_t length)
{
    uint32_t hash = 2166136261u; /* FNV-1a */
    for (size_t i = 0; i < length; i++)
        hash = (hash ^ (unsigned char)text[i]) * 16777619u;
    size_t slot = (hash ^ hash >> 16) & (capacity - 1);
    while (table[slot] && (table[slot]->length != length || memcmp(table[slot]->text, text, length) != 0))
        slot = (slot + 1) & (capacity - 1);
    return &table[slot];
}

static bool grow_names(pare_xml_reader *r)
{
    size_t capacity = r->name_capacity ? 2 * r->name_capacity : FIRST_NAME_CAPACITY;
    pare_xml_name **table = calloc(capacity, sizeof(pare_xml_name *));
    if (!table)
        return pare_xml_has_memory(r, false);
    for (size_t i = 0; i < r->name_capacity; i++)
        if (r->names[i])
            *find_slot(table, capacity, r->names[i]->text, r->names[i]->length) = r->names[i];
    free(r->names);
    r->names = table;
    r->name_capacity = capacity;
    return true;
}

pare_xml_name *pare_xml_intern(pare_xml_reader *r, const char *text, size_t length)
{
    if (2 * r->name_count >= r->name_capacity && !grow_names(r))
        return NULL;
    pare_xml_name **slot = find_slot(r->names, r->name_capacity, text, length);
    if (*slot)
        return *slot;
    pare_xml_name *name = pare_arena_allocate(&r->memory, sizeof *name);
    const char *copy = pare_arena_copy(&r->memory, text, length);
    if (!name || !copy) {
        pare_xml_has_memory(r, false);
        return NULL;
    }
    *name = (pare_xml_name){ .text = copy, .local = copy, .length = length };
    *slot = name;
    r->name_count++;
    const char *colon = strchr(copy, ':');
    if (!colon || colon == copy || !colon[1])
        return name;
    name->local = colon + 1;
    name->prefix = pare_xml_intern(r, copy, (size_t)(colon - copy));
    return name->prefix ? name : NULL;
}

/* Every character beyond ASCII is taken for a letter. */
static bool starts_name(unsigned char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == ':' || c >= 0x80;
}

pare_xml_name *pare_xml_read_name(pare_xml_reader *r)
{
    const char *start = r->at;
    if (!starts_name((unsigned char)*start)) {
        pare_xml_malformed(r, *start ? "a name is missing" : "the text ends inside a tag", NULL);
        return NULL;
    }
    while (starts_name((unsigned char)*r->at) || (*r->at >= '0' && *r->at <= '9') || *r->at == '-' || *r->at == '.')
        r->at++;
    return pare_xml_intern(r, start, (size_t)(r->at - start));
}

bool pare_xml_read_comment(pare_xml_reader *r)
{
    const char *end = strstr(r->at, "--");
    r->at = end ? end : r->at;
    return pare_xml_accept(r, "-->") ||
           pare_xml_malformed(r, end ? "a comment holds two hyphens in a row" : "a comment does not end", NULL);
}

bool pare_xml_read_instruction(pare_xml_reader *r)
{
    const pare_xml_name *target = pare_xml_read_name(r);
    if (!target)
        return false;
    if (!strcmp(target->text, "xml"))
        return pare_xml_malformed(r, "the XML declaration is not at the very start", NULL);
    const char *end = strstr(r->at, "?>");
    if (!end)
        return pare_xml_malformed(r, "a processing instruction does not end", target);
    r->at = end + 2;
    pare_xml_send_instruction(r->events, target->text);
    return true;
}

/* 16 if it is none. */
static int digit_value(char c)
{
    return c >= '0' && c <= '9'   ? c - '0'
           : c >= 'a' && c <= 'f' ? c - 'a' + 10
           : c >= 'A' && c <= 'F' ? c - 'A' + 10
                                  : 16;
}

bool pare_xml_read_character(pare_xml_reader *r)
{
    int base = pare_xml_accept(r, "x") ? 16 : 10, code = 0;
    while (digit_value(*r->at) < base && code <= LAST_CHARACTER)
        code = code * base + digit_value(*r->at++);
    if (!pare_xml_is_character(code) || !pare_xml_accept(r, ";"))
        return pare_xml_malformed(r, "a character reference is not valid", NULL);
    pare_xml_append_utf8(code, &r->values);
    return true;
}

static bool expand(pare_xml_reader *r, pare_xml_name *name, int kind, bool (*read)(pare_xml_reader *r))
{
    if (name->is_expanding[kind])
        return pare_xml_malformed(r, "an entity refers to itself", name);
    if (r->entity_depth == MAX_ENTITY_DEPTH) {
        r->events->status = pare_fail(r->events->error, PARE_TOO_LARGE, "line %zu: entities nest past the limit of %d",
                                      pare_xml_line(r), MAX_ENTITY_DEPTH);
        return false;
    }
    if (!pare_xml_count_expansion(r->events, pare_xml_line(r), strlen(name->entities[kind])))
        return false;
    const char *after = r->at;
    r->resume = r->entity_depth++ ? r->resume : after;
    r->at = name->entities[kind];
    name->is_expanding[kind] = true;
    bool was_read = read(r);
    name->is_expanding[kind] = false;
    r->entity_depth--;
    r->at = after;
    return was_read;
}

bool pare_xml_read_reference(pare_xml_reader *r, int kind, bool (*read)(pare_xml_reader *r))
{
    static const char *const predefined[] = { "<lt;", ">gt;", "&amp;", "'apos;", "\"quot;" };
    if (kind == PARE_XML_GENERAL && pare_xml_accept(r, "#"))
        return pare_xml_read_character(r);
    for (size_t i = 0; i < PARE_COUNT(predefined) && kind == PARE_XML_GENERAL; i++)
        if (pare_xml_accept(r, predefined[i] + 1)) {
            pare_buffer_append(&r->values, predefined[i], 1);
            return true;
        }
    pare_xml_name *name = pare_xml_read_name(r);
    if (!name || !pare_xml_accept(r, ";"))
        return pare_xml_malformed(r, "a reference has no semicolon", name);
    if (name->entities[kind])
        return expand(r, name, kind, read);
    if (r->is_standalone || !r->may_declare_outside)
        return pare_xml_malformed(r, "an entity is not declared", name);
    pare_xml_send_outside_entity(r->events);
    return true;
}

static bool read_entity_in_value(pare_xml_reader *r);

/* White space becomes plain spaces. */
static bool read_value_up_to(pare_xml_reader *r, char end)
{
    const char stops[] = { '&', '<', '\t', '\n', '\r', end, '\0' };
    for (;;) {
        size_t length = strcspn(r->at, stops);
        pare_buffer_append(&r->values, r->at, length);
        r->at += length;
        if (*r->at == end)
            return true;
        if (!*r->at || *r->at == '<')
            return pare_xml_malformed(r, *r->at ? "an attribute value holds <" : "an attribute value does not end",
                                      NULL);
        if (*r->at++ != '&')
            pare_buffer_append_byte(&r->values, ' ');
        else if (!pare_xml_read_reference(r, PARE_XML_GENERAL, read_entity_in_value))
            return false;
    }
}

static bool read_entity_in_value(pare_xml_reader *r)
{
    return read_value_up_to(r, '\0');
}

bool pare_xml_read_value(pare_xml_reader *r)
{
    if (*r->at != '"' && *r->at != '\'')
        return pare_xml_malformed(r, "an attribute value has no quotes", NULL);
    if (!read_value_up_to(r, *r->at++))
        return false;
    r->at++;
    pare_buffer_append_byte(&r->values, '\0');
    return pare_xml_has_memory(r, !r->values.failed);
}
