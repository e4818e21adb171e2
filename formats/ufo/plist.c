#include "ufo/plist.h"

#include <string.h>

const pare_xml_element *pare_plist_value(const pare_xml_element *dict, const char *key)
{
    const pare_xml_element *value = NULL;
    for (const pare_xml_element *entry = pare_xml_child(dict, "key"); entry; entry = pare_xml_next(entry))
        if (!strcmp(pare_xml_content(entry), key))
            value = entry->next;
    return value;
}

const pare_xml_element *pare_plist_item(const pare_xml_element *array, size_t index)
{
    const pare_xml_element *item = array && pare_xml_is(array, "array") ? array->first_child : NULL;
    for (; item && index; index--)
        item = item->next;
    return item;
}

double pare_plist_number(const pare_xml_element *value, double fallback)
{
    double number;
    return pare_xml_number(pare_xml_content(value), &number) ? number : fallback;
}

pare_xml_span pare_plist_entry_span(const pare_xml_tree *xml, const pare_xml_element *key)
{
    if (!key->name_end || !key->next || !key->next->name_end)
        return (pare_xml_span){ 0, 0 };
    return (pare_xml_span){ pare_xml_space_before(&xml->text, pare_xml_element_span(xml, key).start),
                            pare_xml_element_span(xml, key->next).end };
}
