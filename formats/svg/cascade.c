/* For each property, the best declaration that certainly applies wins. Every doubtful one that would outrank it stays
 * beside it as a possible value. */
#include "svg/cascade.h"

#include "svg/match.h"
#include "svg/primitive.h"
#include "svg/sheet.h"
#include "svg/text.h"

enum { VALUE_STEPS = 50 };

/* A declaration's rank is, from the top bit down: importance, origin, specificity, position. */
#define IMPORTANT_RANK ((uint64_t)1 << 63)
#define INLINE_RANK ((uint64_t)1 << 62)
#define SHEET_RANK ((uint64_t)1 << 61)
#define SPECIFICITY_SHIFT 32
#define ATTRIBUTE_RANK 1

/* A likely declaration holds at rest in most viewers. */
typedef enum { DOUBTFUL, LIKELY, CERTAIN } certainty;

typedef struct {
    uint32_t properties;
    const char *value;
    uint64_t rank;
    certainty applies;
} candidate;

typedef struct match {
    const pare_svg_rule *rule;
    const struct match *next;
} match;

typedef struct {
    pare_svg_tree *tree;
    pare_svg_sheet sheet;
    const match **matches; /* for each element */
    PARE_ARRAY(candidate) candidates;
} cascade;

static bool is_wide_keyword(const char *text)
{
    return pare_svg_is(text, "inherit") || pare_svg_is(text, "initial") || pare_svg_is(text, "unset") ||
           pare_svg_is(text, "revert") || pare_svg_is(text, "revert-layer");
}

/* Keeps the list's first value first. */
static void add_value(pare_svg_tree *tree, pare_svg_element *element, pare_svg_property property, const char *text)
{
    uint32_t bit = PARE_SVG_BIT(property);
    if (!element->values)
        element->values = (const pare_svg_value **)pare_svg_allocate(tree, sizeof(pare_svg_style));
    pare_svg_value *nodes = pare_svg_spend(tree, VALUE_STEPS) ? pare_svg_allocate(tree, 2 * sizeof *nodes) : NULL;
    if (!element->values || !nodes)
        return;
    bool is_first = !(element->specified & bit);
    const pare_svg_value *old = is_first ? NULL : element->values[property];
    element->specified |= bit;
    element->values[property] = old;
    if (is_wide_keyword(text)) {
        if (pare_svg_is(text, "inherit") || ((PARE_SVG_INHERITED & bit) && !pare_svg_is(text, "initial"))) {
            element->inherits |= bit;
            element->inherits_at_rest |= is_first ? bit : 0;
            return;
        }
        text = pare_svg_initial_value(property)->text;
    }
    nodes[0] = old ? (pare_svg_value){ old->text, &nodes[1] } : (pare_svg_value){ text, NULL };
    nodes[1] = (pare_svg_value){ text, old ? old->next : NULL };
    element->values[property] = nodes;
}

void pare_svg_add_possible_value(pare_svg_tree *tree, pare_svg_element *element, uint32_t properties, const char *text)
{
    for (; properties; properties &= properties - 1) {
        pare_svg_property property = __builtin_ctz(properties);
        if (!(element->specified & PARE_SVG_BIT(property)))
            add_value(tree, element, property, "unset");
        add_value(tree, element, property, text);
    }
}

static void propose(cascade *c, candidate proposed)
{
    if (pare_svg_spend(c->tree, VALUE_STEPS) && !pare_array_push(&c->candidates, proposed))
        c->tree->out_of_memory = true;
}

static void propose_block(cascade *c, pare_svg_block block, uint64_t rank, certainty applies)
{
    const pare_svg_declaration *declarations = c->sheet.declarations.items;
    for (size_t i = block.first; declarations && i < block.first + block.count && c->tree->steps_left >= 0; i++) {
        const pare_svg_declaration *d = &declarations[i];
        propose(c, (candidate){ d->name->properties, d->value, (d->important ? IMPORTANT_RANK : 0) | rank | i,
                                d->name->overrides ? applies : DOUBTFUL });
    }
}

static void match_rules(cascade *c)
{
    pare_svg_matcher matcher = { .tree = c->tree };
    for (size_t i = c->sheet.rules.count; i-- && c->tree->steps_left >= 0;) {
        pare_svg_match(&matcher, &c->sheet.rules.items[i].selector);
        for (size_t k = 0; k < matcher.found.count && pare_svg_spend(c->tree, VALUE_STEPS); k++) {
            const match **list = &c->matches[matcher.found.items[k]->order];
            match *added = pare_svg_allocate(c->tree, sizeof *added);
            if (!added)
                break;
            *added = (match){ &c->sheet.rules.items[i], *list };
            *list = added;
        }
    }
    pare_svg_matcher_free(&matcher);
}

/* Viewers differ on whether a copy made by `use` keeps the ancestors and siblings of its original. */
static void propose_rules(cascade *c, const pare_svg_element *element)
{
    for (const match *own = c->matches[element->order]; own; own = own->next) {
        const pare_svg_selector *selector = &own->rule->selector;
        propose_block(c, own->rule->block, SHEET_RANK | (uint64_t)selector->specificity << SPECIFICITY_SHIFT,
                      !selector->certain                       ? DOUBTFUL
                      : selector->count > 1 && element->cloned ? LIKELY
                                                               : CERTAIN);
        c->tree->has_doubtful_rules |= !selector->certain;
    }
}

static void propose_all(cascade *c, const pare_svg_element *element)
{
    size_t sheet_size = c->sheet.declarations.count;
    c->candidates.count = 0;
    propose_rules(c, element);
    for (size_t i = 0; i < element->attribute_count; i++) {
        const char *name = element->attributes[i].name, *value = element->attributes[i].value;
        const pare_svg_property_name *property = pare_svg_find_property(name);
        /* SVG has no `marker` attribute, and its attribute names are lower case, but some viewers are lenient. */
        if (property && (property->is_attribute || !strcmp(name, "marker")) && *pare_svg_skip_space(value))
            propose(c, (candidate){ property->properties, value, ATTRIBUTE_RANK,
                                    property->is_attribute && !strcmp(name, property->name) ? CERTAIN : DOUBTFUL });
        else if (!strcmp(name, "style"))
            propose_block(c, pare_svg_read_declarations(c->tree, value, &c->sheet), INLINE_RANK, CERTAIN);
    }
    c->sheet.declarations.count = sheet_size;
}

/* Many viewers ignore a transform in CSS, so the attribute stays possible. */
static bool stays_possible(const candidate *rival, pare_svg_property property, const candidate *winner)
{
    if (!winner || (property == PARE_SVG_TRANSFORM && rival->rank == ATTRIBUTE_RANK))
        return rival != winner;
    return rival->applies != CERTAIN && rival->rank >= winner->rank;
}

static const candidate *best_of(const cascade *c, uint32_t bit, certainty least)
{
    const candidate *candidates = c->candidates.items, *best = NULL;
    for (size_t i = 0; i < c->candidates.count; i++)
        if ((candidates[i].properties & bit) && candidates[i].applies >= least &&
            (!best || candidates[i].rank > best->rank))
            best = &candidates[i];
    return best;
}

static void settle(cascade *c, pare_svg_element *element, pare_svg_property property)
{
    uint32_t bit = PARE_SVG_BIT(property);
    const candidate *candidates = c->candidates.items, *winner = best_of(c, bit, CERTAIN),
                    *resting = best_of(c, bit, LIKELY);
    if (resting != winner)
        add_value(c->tree, element, property, resting->value);
    add_value(c->tree, element, property, winner ? winner->value : "unset");
    for (size_t i = 0; i < c->candidates.count; i++)
        if ((candidates[i].properties & bit) && &candidates[i] != resting &&
            stays_possible(&candidates[i], property, winner))
            add_value(c->tree, element, property, candidates[i].value);
}

static bool may_set(const pare_svg_element *element, pare_svg_property property)
{
    return (element->specified & PARE_SVG_BIT(property)) &&
           ((element->inherits & PARE_SVG_BIT(property)) ||
            pare_svg_may_be_other_than(element->values[property], "none"));
}

/* Any animated element may run any of the file's keyframes. */
static void add_keyframes(cascade *c, pare_svg_element *element)
{
    for (size_t k = 0; k < c->sheet.keyframes.count && c->tree->steps_left >= 0; k++) {
        pare_svg_block block = c->sheet.keyframes.items[k];
        for (size_t i = block.first; i < block.first + block.count; i++) {
            const pare_svg_declaration *d = &c->sheet.declarations.items[i];
            pare_svg_add_possible_value(c->tree, element, d->name->properties, d->value);
        }
    }
}

static void style_element(cascade *c, pare_svg_element *element)
{
    propose_all(c, element);
    uint32_t properties = 0;
    for (size_t i = 0; i < c->candidates.count; i++)
        properties |= c->candidates.items[i].properties;
    for (; properties; properties &= properties - 1)
        settle(c, element, __builtin_ctz(properties));
    if (may_set(element, PARE_SVG_KEYFRAMES))
        add_keyframes(c, element);
    bool listed_primitive = element->shape && pare_svg_is_primitive(element->tag);
    bool outlined = (element->tag == PARE_SVG_PATH || listed_primitive) && may_set(element, PARE_SVG_OUTLINE);
    if (outlined)
        pare_svg_give_reason(&element->skip_reason, PARE_DYNAMIC "a style sets its path data");
    element->reshaped |= outlined || ((!element->shape || listed_primitive) && may_set(element, PARE_SVG_LAYOUT));
}

void pare_svg_cascade(pare_svg_tree *tree)
{
    cascade c = { .tree = tree, .matches = (const match **)calloc(tree->elements.count + 1, sizeof(match *)) };
    if (!c.matches) {
        tree->out_of_memory = true;
        return;
    }
    for (size_t i = 0; i < tree->elements.count; i++) {
        const pare_svg_element *element = tree->elements.items[i];
        pare_svg_element *target = element->tag == PARE_SVG_USE ? pare_svg_href(tree, element) : NULL;
        if (target)
            target->cloned = true;
        if (element->tag == PARE_SVG_STYLE)
            pare_svg_read_sheet(tree, element, &c.sheet);
    }
    match_rules(&c);
    for (size_t i = 0; i < tree->elements.count && !tree->out_of_memory; i++) {
        pare_svg_element *element = tree->elements.items[i];
        element->cloned |= element->parent && element->parent->cloned;
        style_element(&c, element);
    }
    pare_svg_sheet_free(&c.sheet);
    free((void *)c.matches);
    free(c.candidates.items);
}
