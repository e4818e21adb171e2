/* An XML file of data, such as a glyph or a property list, as a tree. Namespaces play no part. */
#ifndef PARE_XML_TREE_H
#define PARE_XML_TREE_H

#include "base/error.h"
#include "xml/arena.h"
#include "xml/markup.h"

typedef struct {
    const char *name, *value;
} pare_xml_attribute;

typedef struct pare_xml_element {
    const char *name;
    const char *text; /* NULL if it has children or is empty */
    struct pare_xml_element *parent, *first_child, *previous, *next;
    pare_xml_attribute *attributes;
    size_t attribute_count;
    size_t line;
    size_t name_end; /* in the file's code units; 0 if it comes from an entity */
} pare_xml_element;

/* A zeroed one may be released. */
typedef struct {
    const char *path; /* for messages; NULL for the input itself */
    pare_xml_text text;
    const pare_xml_element *root;
    pare_arena memory;
    pare_error *error;
} pare_xml_tree;

/* `path` and `bytes` must outlive `xml`. Release it after any result. */
pare_status pare_xml_tree_parse(pare_xml_tree *xml, const char *path, const unsigned char *bytes, size_t size,
                                const char *root, pare_error *error);
void pare_xml_tree_free(pare_xml_tree *xml);

/* Records a message with the file and the element's line, and gives PARE_BAD_INPUT. */
#define pare_xml_fail(xml, element, ...) (pare_xml_describe((xml), (element), __VA_ARGS__), PARE_BAD_INPUT)
void pare_xml_describe(const pare_xml_tree *xml, const pare_xml_element *element, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* These take NULL for an element, as one that has no name, children or text. */
bool pare_xml_is(const pare_xml_element *element, const char *name);
const pare_xml_element *pare_xml_child(const pare_xml_element *parent, const char *name);
const pare_xml_element *pare_xml_next(const pare_xml_element *element); /* the next sibling of the same name */
const char *pare_xml_content(const pare_xml_element *element);

/* The value of an attribute, or NULL. */
const char *pare_xml_get(const pare_xml_element *element, const char *name);

/* Whether `text` is one number, of a size that a font may have. */
bool pare_xml_number(const char *text, double *value);

/* Leaves `*value` as it is if the attribute is absent, unless that is NaN: then the attribute is required. */
pare_status pare_xml_read_number(const pare_xml_tree *xml, const pare_xml_element *element, const char *name,
                                 double *value);

/* Where an element is, with its tags. Empty if it comes from an entity. */
pare_xml_span pare_xml_element_span(const pare_xml_tree *xml, const pare_xml_element *element);

#endif
