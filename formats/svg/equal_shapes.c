/* A second copy of a text costs almost nothing once compressed, so paths that are spelled alike should stay alike. */
#include <string.h>

#include "svg/primitive.h"
#include "svg/source.h"

typedef struct {
    const char *data;
    pare_svg_tag tag;
    pare_shape *shape;
} spelling;

static int compare_data(const spelling *a, const spelling *b)
{
    return a->tag != b->tag ? (int)a->tag - (int)b->tag : strcmp(a->data, b->data);
}

static int compare_spellings(const void *first, const void *second)
{
    const spelling *a = first, *b = second;
    int order = compare_data(a, b);
    return order ? order : (a->shape > b->shape) - (a->shape < b->shape);
}

/* Zero stands for no limit. */
static double lower_limit(double a, double b)
{
    return a > 0 && b > 0 ? pare_min(a, b) : pare_max(a, b);
}

/* Makes `shape` as demanding as `other` too. */
static void take_rules(pare_shape *shape, const pare_shape *other)
{
    pare_constraints *own = &shape->constraints;
    const pare_constraints *more = &other->constraints;
    double magnification = pare_max(own->magnification, more->magnification);
    own->default_tolerance = lower_limit(own->default_tolerance * (magnification / own->magnification),
                                         more->default_tolerance * (magnification / more->magnification));
    own->magnification = magnification;
    own->tolerance_limit = lower_limit(own->tolerance_limit, more->tolerance_limit);
    own->stroke = pare_stroke_union(own->stroke, more->stroke);
    own->is_filled |= more->is_filled;
    for (size_t i = 0; i < shape->path.segments.count; i++)
        shape->path.segments.items[i].flags |= other->path.segments.items[i].flags;
}

static void share_rules(const spelling *equal, size_t count)
{
    pare_shape *first = NULL;
    for (size_t i = 0; i < count; i++) {
        first = first || equal[i].shape->skip_reason ? first : equal[i].shape;
        if (!equal[i].shape->skip_reason)
            take_rules(first, equal[i].shape);
    }
    for (size_t i = 0; i < count && first; i++)
        if (!equal[i].shape->skip_reason)
            take_rules(equal[i].shape, first);
}

bool pare_svg_match_equal_shapes(const pare_svg_tree *tree, pare_document *document, bool shares_rules)
{
    pare_svg_slot *slots = ((pare_svg_source *)document->source)->slots;
    spelling *all = malloc((document->shapes.count + 1) * sizeof *all);
    if (!all)
        return false;
    size_t count = 0;
    for (size_t i = 0; i < document->shapes.count; i++)
        slots[i].first_equal = i;
    for (size_t i = 0; i < tree->elements.count; i++) {
        const pare_svg_element *element = tree->elements.items[i];
        if (element->shape && !pare_svg_is_primitive(element->tag) && element->shape->path.segments.count)
            all[count++] =
                (spelling){ pare_svg_get(element, pare_svg_geometry_attribute(element)), element->tag, element->shape };
    }
    qsort(all, count, sizeof *all, compare_spellings);
    for (size_t first = 0, end = 0; first < count; first = end) {
        for (end = first + 1; end < count && !compare_data(&all[first], &all[end]); end++)
            slots[all[end].shape - document->shapes.items].first_equal =
                (size_t)(all[first].shape - document->shapes.items);
        if (shares_rules && end > first + 1)
            share_rules(all + first, end - first);
    }
    free(all);
    return true;
}
