#include "dxf/layers.h"

#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

enum { SUFFIX_ROOM = 24 }; /* for "~" and a number */

/* A step that has a name. */
typedef struct {
    const char *given;
    size_t step;
} use;

/* The spot colour says what the cutter is to do, so it comes first, unless the shapes were chosen by layer. */
static const char *given_name(const pare_document *document, const pare_copy *copy)
{
    const pare_shape *shape = &document->shapes.items[copy->shape];
    bool has_layer = shape->layer && *shape->layer, has_spot = shape->spot && *shape->spot;
    return has_spot && !(has_layer && document->asked.layer && !document->asked.spot) ? shape->spot
           : has_layer                                                                ? shape->layer
                                                                                      : NULL;
}

static bool is_allowed(uint32_t c)
{
    return !pare_is_control(c) && (c >= 0x80 || !strchr("<>/\\\":;?*|,=`^~", (int)c));
}

static bool is_latin(const char *given)
{
    for (uint32_t c; *given;) {
        size_t length = pare_utf8_read(given, &c);
        if (length && c > 0xff && is_allowed(c))
            return false;
        given += length ? length : 1;
    }
    return true;
}

/* What a name may not hold becomes an underscore. The tilde is kept for telling names apart. */
static void make_valid(const char *given, bool as_utf8, char *name)
{
    size_t size = 0;
    given += strspn(given, " ");
    while (*given && size + SUFFIX_ROOM < PARE_DXF_NAME_SIZE - sizeof(uint32_t)) {
        uint32_t c;
        size_t length = pare_utf8_read(given, &c);
        if (!length || !is_allowed(c)) {
            name[size++] = '_';
        } else if (as_utf8) {
            memcpy(name + size, given, length);
            size += length;
        } else {
            ((unsigned char *)name)[size++] = (unsigned char)c;
        }
        given += length ? length : 1;
    }
    while (size && name[size - 1] == ' ')
        size--;
    if (!size)
        name[size++] = '_';
    name[size] = '\0';
}

static int folded(char letter)
{
    int c = (unsigned char)letter;
    return (c >= 'A' && c <= 'Z') || (c >= 0xc0 && c <= 0xde) ? c + ('a' - 'A') : c;
}

static int compare_folded(const char *a, const char *b)
{
    while (*a && folded(*a) == folded(*b))
        a++, b++;
    return folded(*a) - folded(*b);
}

static int compare_uses(const void *first, const void *second)
{
    const use *a = first, *b = second;
    int order = a->given == b->given ? 0 : strcmp(a->given, b->given);
    return order ? order : (a->step > b->step) - (a->step < b->step);
}

static int compare_layers(const void *first, const void *second)
{
    const pare_dxf_layer *a = *(pare_dxf_layer *const *)first, *b = *(pare_dxf_layer *const *)second;
    int order = compare_folded(a->name, b->name);
    return order ? order : (a > b) - (a < b);
}

/* Sets `of_step` to the first step with the same name, plus one. It stays zero for a step without a name. */
static bool find_first_uses(const pare_document *document, const pare_layout *layout, size_t *of_step)
{
    PARE_ARRAY(use) uses = { 0 };
    bool added = true;
    for (size_t i = 0; i < layout->steps.count && added; i++) {
        const char *given = given_name(document, &layout->steps.items[i].copy);
        added = !given || !strcmp(given, "0") || pare_array_push(&uses, (use){ given, i });
    }
    if (uses.count)
        qsort(uses.items, uses.count, sizeof *uses.items, compare_uses);
    for (size_t i = 0, first = 0; i < uses.count; i++) {
        first = strcmp(uses.items[i].given, uses.items[first].given) != 0 ? i : first;
        of_step[uses.items[i].step] = uses.items[first].step + 1;
    }
    free(uses.items);
    return added;
}

/* DXF ignores case, and different names may have become the same. The later ones get "~2", "~3" and so on. */
static bool tell_apart(pare_dxf_layers *layers)
{
    size_t count = layers->list.count;
    pare_dxf_layer **sorted = malloc(count * sizeof(pare_dxf_layer *));
    if (!sorted)
        return false;
    for (size_t i = 0; i < count; i++)
        sorted[i] = &layers->list.items[i];
    qsort(sorted, count, sizeof(pare_dxf_layer *), compare_layers);
    for (size_t i = 1, first = 0; i < count; i++) {
        char *name = sorted[i]->name;
        if (compare_folded(name, sorted[first]->name))
            first = i;
        else
            (void)snprintf(name + strlen(name), SUFFIX_ROOM, "~%zu", i - first + 1);
    }
    free(sorted);
    return true;
}

bool pare_dxf_layers_make(const pare_document *document, const pare_layout *layout, pare_dxf_layers *layers)
{
    *layers = (pare_dxf_layers){ .of_step = calloc(layout->steps.count + 1, sizeof *layers->of_step) };
    if (!layers->of_step || !pare_array_push(&layers->list, (pare_dxf_layer){ "0" }) ||
        !find_first_uses(document, layout, layers->of_step))
        return false;
    for (size_t i = 0; i < layout->steps.count && !layers->is_utf8; i++)
        layers->is_utf8 = layers->of_step[i] == i + 1 && !is_latin(given_name(document, &layout->steps.items[i].copy));
    for (size_t i = 0; i < layout->steps.count; i++) {
        size_t first = layers->of_step[i];
        if (first != i + 1) {
            layers->of_step[i] = first ? layers->of_step[first - 1] : 0;
            continue;
        }
        pare_dxf_layer layer;
        make_valid(given_name(document, &layout->steps.items[i].copy), layers->is_utf8, layer.name);
        layers->of_step[i] = layers->list.count;
        if (!pare_array_push(&layers->list, layer))
            return false;
    }
    return tell_apart(layers);
}

void pare_dxf_layers_free(pare_dxf_layers *layers)
{
    free(layers->list.items);
    free(layers->of_step);
}
