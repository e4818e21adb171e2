#include "svg/tree.h"

#include "svg/text.h"

void pare_svg_tree_free(pare_svg_tree *tree)
{
    pare_arena_free(&tree->memory);
    free(tree->elements.items);
    free(tree->ids.items);
    *tree = (pare_svg_tree){ 0 };
}

void *pare_svg_allocate(pare_svg_tree *tree, size_t size)
{
    void *memory = pare_arena_allocate(&tree->memory, size);
    tree->out_of_memory |= !memory;
    return memory;
}

char *pare_svg_copy(pare_svg_tree *tree, const char *text, size_t length)
{
    char *copy = pare_arena_copy(&tree->memory, text, length);
    tree->out_of_memory |= !copy;
    return copy;
}

const char *pare_svg_get(const pare_svg_element *element, const char *name)
{
    for (size_t i = 0; i < element->attribute_count; i++)
        if (element->attributes[i].name[0] == name[0] && !strcmp(element->attributes[i].name, name))
            return element->attributes[i].value;
    return NULL;
}

static int compare_ids(const void *first, const void *second)
{
    const pare_svg_id *a = first, *b = second;
    int order = strcmp(a->id, b->id);
    return order ? order : (a->element->order > b->element->order) - (a->element->order < b->element->order);
}

bool pare_svg_index_ids(pare_svg_tree *tree)
{
    for (size_t i = 0; i < tree->elements.count; i++) {
        const char *id = pare_svg_get(tree->elements.items[i], "id");
        if (id && !pare_array_push(&tree->ids, (pare_svg_id){ id, tree->elements.items[i] }))
            return false;
    }
    if (tree->ids.count)
        qsort(tree->ids.items, tree->ids.count, sizeof *tree->ids.items, compare_ids);
    return true;
}

static int hex_value(char c)
{
    int lower = pare_svg_lower(c);
    if (pare_svg_is_digit(c))
        return c - '0';
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

/* Like strcmp, with the fragment's percent escapes decoded. */
static int compare_fragment(const char *id, const char *fragment, const char *end)
{
    for (; fragment < end; id++) {
        int c = (unsigned char)*fragment++;
        if (c == '%' && end - fragment >= 2 && hex_value(fragment[0]) >= 0 && hex_value(fragment[1]) >= 0) {
            c = 16 * hex_value(fragment[0]) + hex_value(fragment[1]);
            fragment += 2;
        }
        if (!*id || (unsigned char)*id != c)
            return (unsigned char)*id > c ? 1 : -1;
    }
    return *id != '\0';
}

/* A file name before the fragment may be this file's own, so it counts too. Of equal ids the first wins. */
static pare_svg_element *resolve(const pare_svg_tree *tree, const char *url, const char *end)
{
    const char *hash = memchr(url, '#', (size_t)(end - url));
    if (!hash)
        return NULL;
    while (pare_svg_is_space(end[-1]) || end[-1] == '"' || end[-1] == '\'')
        end--;
    size_t low = 0, high = tree->ids.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare_fragment(tree->ids.items[middle].id, hash + 1, end) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    bool found = low < tree->ids.count && !compare_fragment(tree->ids.items[low].id, hash + 1, end);
    return found ? tree->ids.items[low].element : NULL;
}

pare_svg_element *pare_svg_href(const pare_svg_tree *tree, const pare_svg_element *element)
{
    const char *url = pare_svg_get(element, "href");
    url = url ? url : pare_svg_get(element, "xlink:href");
    return url ? resolve(tree, url, url + strlen(url)) : NULL;
}

bool pare_svg_next_url(const pare_svg_tree *tree, const char **text, pare_svg_element **target)
{
    const char *url = pare_svg_find(*text, "url(");
    if (!url)
        return false;
    url = pare_svg_skip_space(url);
    const char *closer = *url == '"' ? "\"" : *url == '\'' ? "'" : ")";
    url += *closer != ')';
    *text = url + strcspn(url, closer);
    *target = resolve(tree, url, *text);
    return true;
}
