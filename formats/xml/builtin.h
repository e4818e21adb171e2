/* The state of the built-in parser, which needs only libc. builtin_text.c reads names, references and values,
 * builtin_doctype.c the DOCTYPE, and builtin.c the document. A function that returns false or NULL has set the status.
 */
#ifndef PARE_XML_BUILTIN_H
#define PARE_XML_BUILTIN_H

#include "xml/arena.h"
#include "xml/events.h"

typedef struct pare_xml_name pare_xml_name;

/* An attribute that the DOCTYPE declares for an element. */
typedef struct pare_xml_declaration {
    struct pare_xml_declaration *next;
    pare_xml_name *name;
    const char *fallback; /* or NULL */
    bool is_tokens;       /* its type is not CDATA, so its spaces are collapsed */
} pare_xml_declaration;

enum { PARE_XML_GENERAL, PARE_XML_PARAMETER, PARE_XML_ENTITY_KINDS };

/* There is one for each distinct name in the file. It holds all that the name stands for. */
struct pare_xml_name {
    const char *text, *local;
    size_t length;
    pare_xml_name *prefix; /* or NULL */
    const char *uri;       /* that it is bound to as a prefix, or NULL */
    const char *entities[PARE_XML_ENTITY_KINDS];
    bool is_expanding[PARE_XML_ENTITY_KINDS];
    pare_xml_declaration *first_declaration, *last_declaration;
    size_t tag, place, declared_in_tag; /* as an attribute: the last tag that had it, and where */
};

typedef struct {
    pare_xml_events *events;
    const char *at;      /* in the document or an entity; both are terminated */
    const char *resume;  /* where the document goes on after the outermost entity */
    const char *counted; /* `line` is that of this place in the document */
    size_t line, entity_depth;
    bool is_standalone, may_declare_outside;
    pare_buffer values;
    pare_xml_name **names; /* a hash table */
    size_t name_count, name_capacity;
    pare_arena memory;
} pare_xml_reader;

size_t pare_xml_line(pare_xml_reader *r);

/* `name` is added to the message, unless it is NULL. */
bool pare_xml_malformed(pare_xml_reader *r, const char *cause, const pare_xml_name *name);

/* Fails unless `enough`. */
bool pare_xml_has_memory(pare_xml_reader *r, bool enough);

/* These two only tell whether they found something. */
bool pare_xml_accept(pare_xml_reader *r, const char *text);
bool pare_xml_accept_space(pare_xml_reader *r);

/* Allows white space before it. */
bool pare_xml_expect(pare_xml_reader *r, const char *text);

pare_xml_name *pare_xml_intern(pare_xml_reader *r, const char *text, size_t length);
pare_xml_name *pare_xml_read_name(pare_xml_reader *r);

/* The rest start after the characters that introduce what they read. */
bool pare_xml_read_comment(pare_xml_reader *r);
bool pare_xml_read_instruction(pare_xml_reader *r);
bool pare_xml_read_doctype(pare_xml_reader *r);

/* Both append to `values`. The second starts at its quote, and appends a terminator too. */
bool pare_xml_read_character(pare_xml_reader *r);
bool pare_xml_read_value(pare_xml_reader *r);

/* Appends a character or a predefined entity to `values`. Any other entity's text is given to `read`, as `at`. */
bool pare_xml_read_reference(pare_xml_reader *r, int kind, bool (*read)(pare_xml_reader *r));

#endif
