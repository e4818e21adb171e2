/* Property lists, in their XML form. Each function takes NULL, or an element of another kind, for an empty one. */
#ifndef PARE_UFO_PLIST_H
#define PARE_UFO_PLIST_H

#include "xml/tree.h"

/* NULL if there is none. Of equal keys the last counts, as in Python. */
const pare_xml_element *pare_plist_value(const pare_xml_element *dict, const char *key);
const pare_xml_element *pare_plist_item(const pare_xml_element *array, size_t index);

/* `fallback` if it is no number. */
double pare_plist_number(const pare_xml_element *value, double fallback);

/* Where a key and its value are, with the white space before them. Empty if either comes from an entity. */
pare_xml_span pare_plist_entry_span(const pare_xml_tree *xml, const pare_xml_element *key);

#endif
