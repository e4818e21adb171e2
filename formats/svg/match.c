/* A search starts at the compound with the fewest candidates, which an index of words gives. It checks the compounds to
 * the left of that, and then spreads to the right. Marks keep it from walking over an element twice. */
#include "svg/match.h"

#include "svg/text.h"

#define SPACE " \t\n\r\f"

enum { INDEX_STEPS = 10 };

typedef struct {
    const char *text;
    size_t length;
    pare_svg_element *element; /* NULL to compare as equal to any */
} word;

struct pare_svg_word_index {
    const char *attribute;
    PARE_ARRAY(word) words; /* sorted */
    pare_svg_word_index *next;
};

/* The elements that may pass a compound. */
typedef struct {
    const word *words; /* NULL for all elements */
    size_t count;
} candidates;

static const char *tested_text(const pare_svg_element *element, const char *attribute)
{
    return attribute ? pare_svg_get(element, attribute) : element->name;
}

static bool passes(pare_svg_tree *tree, const pare_svg_test *test, const pare_svg_element *element)
{
    const char *value = tested_text(element, test->attribute);
    if (!value || !test->comparison)
        return value != NULL;
    size_t size = strlen(value), wanted = strlen(test->value);
    pare_svg_spend(tree, size);
    switch (test->comparison) {
    case '~':
        return pare_svg_has_word(value, test->value, wanted);
    case '|':
        return !strncmp(value, test->value, wanted) && (!value[wanted] || value[wanted] == '-');
    case '^':
        return wanted && !strncmp(value, test->value, wanted);
    case '$':
        return wanted && size >= wanted && !strcmp(value + size - wanted, test->value);
    case '*':
        return wanted && strstr(value, test->value);
    default:
        return !strcmp(value, test->value);
    }
}

static bool passes_all(pare_svg_tree *tree, const pare_svg_compound *compound, const pare_svg_element *element)
{
    const pare_svg_test *test = compound->tests;
    while (pare_svg_spend(tree, 1 + element->attribute_count) && test && passes(tree, test, element))
        test = test->next;
    return !test && !(compound->is_root && element->parent);
}

static int compare_words(const void *first, const void *second)
{
    const word *a = first, *b = second;
    int order = a->length != b->length ? (a->length < b->length ? -1 : 1) : memcmp(a->text, b->text, a->length);
    if (order || !a->element || !b->element)
        return order;
    return (a->element->order > b->element->order) - (a->element->order < b->element->order);
}

static void fill_index(pare_svg_tree *tree, pare_svg_word_index *index)
{
    for (size_t i = 0; i < tree->elements.count; i++) {
        pare_svg_element *element = tree->elements.items[i];
        const char *text =
            pare_svg_spend(tree, 1 + element->attribute_count) ? tested_text(element, index->attribute) : NULL;
        while (text && *(text = pare_svg_skip_space(text)) && pare_svg_spend(tree, INDEX_STEPS)) {
            word next = { text, strcspn(text, SPACE), element };
            tree->out_of_memory |= !pare_array_push(&index->words, next);
            text += next.length;
        }
    }
    if (index->words.count)
        qsort(index->words.items, index->words.count, sizeof(word), compare_words);
}

static const pare_svg_word_index *index_of(pare_svg_matcher *m, const char *attribute)
{
    pare_svg_word_index *index = m->indexes;
    for (; index && pare_svg_spend(m->tree, 1); index = index->next)
        if (attribute && index->attribute ? !strcmp(attribute, index->attribute) : attribute == index->attribute)
            return index;
    if (!(index = pare_svg_allocate(m->tree, sizeof *index)))
        return NULL;
    *index = (pare_svg_word_index){ .attribute = attribute, .next = m->indexes };
    fill_index(m->tree, index);
    return m->indexes = index;
}

/* The number of words that sort before `wanted`, or with `or_equal` not after it. */
static size_t count_before(const pare_svg_word_index *index, const word *wanted, bool or_equal)
{
    size_t low = 0;
    for (size_t high = index->words.count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (compare_words(&index->words.items[middle], wanted) < (int)or_equal)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* An attribute that equals a value, or has it as a word, has each of the value's words. */
static void narrow(pare_svg_matcher *m, const pare_svg_test *test, candidates *fewest)
{
    const pare_svg_word_index *index =
        test->comparison == '=' || test->comparison == '~' ? index_of(m, test->attribute) : NULL;
    for (const char *text = test->value; index && *(text = pare_svg_skip_space(text)); text += strcspn(text, SPACE)) {
        word wanted = { text, strcspn(text, SPACE), NULL };
        size_t first = count_before(index, &wanted, false), count = count_before(index, &wanted, true) - first;
        if (count < fewest->count)
            *fewest = (candidates){ count ? index->words.items + first : NULL, count };
    }
}

static pare_svg_element *step_back(const pare_svg_element *element, char combinator)
{
    return combinator == ' ' || combinator == '>' ? element->parent : element->previous;
}

/* Whether the compounds up to `k` match, with the last on this element. On the way back through ancestors or earlier
 * siblings, an element's mark tells whether a match lies at it or further back. */
static bool matches_up_to(pare_svg_matcher *m, const pare_svg_compound *compounds, size_t k,
                          const pare_svg_element *element)
{
    if (!passes_all(m->tree, &compounds[k], element))
        return false;
    if (!k)
        return true;
    char combinator = compounds[k].combinator;
    const pare_svg_element *first = step_back(element, combinator), *last = first;
    if (combinator == '>' || combinator == '+')
        return first && matches_up_to(m, compounds, k - 1, first);
    uint32_t *marks = m->marks[k], no = 2 * m->search, yes = no + 1;
    while (last && marks[last->order] < no && !matches_up_to(m, compounds, k - 1, last))
        last = step_back(last, combinator);
    bool matches = last && marks[last->order] != no;
    for (; first && first != last; first = step_back(first, combinator))
        marks[first->order] = matches ? yes : no;
    return matches;
}

static void spread(pare_svg_matcher *m, const pare_svg_selector *selector, size_t k, pare_svg_element *element);

/* Tries compound `k` on `element`, and on as many siblings and descendants as its combinator reaches. */
static void try_from(pare_svg_matcher *m, const pare_svg_selector *selector, size_t k, pare_svg_element *element)
{
    const pare_svg_compound *compound = &selector->compounds[k];
    uint32_t *marks = m->marks[k], seen = 2 * m->search;
    for (; element && marks[element->order] != seen && m->tree->steps_left >= 0; element = element->next) {
        marks[element->order] = seen;
        if (passes_all(m->tree, compound, element))
            spread(m, selector, k, element);
        if (compound->combinator == ' ')
            try_from(m, selector, k, element->first_child);
        if (compound->combinator == '+')
            return;
    }
}

/* The compounds up to `k` match, with the last on this element. */
static void spread(pare_svg_matcher *m, const pare_svg_selector *selector, size_t k, pare_svg_element *element)
{
    if (k + 1 == selector->count) {
        m->tree->out_of_memory |= !pare_array_push(&m->found, element);
        return;
    }
    char combinator = selector->compounds[k + 1].combinator;
    try_from(m, selector, k + 1, combinator == ' ' || combinator == '>' ? element->first_child : element->next);
}

void pare_svg_match(pare_svg_matcher *m, const pare_svg_selector *selector)
{
    pare_svg_tree *tree = m->tree;
    candidates fewest = { NULL, tree->elements.count };
    size_t start = 0;
    m->found.count = 0;
    m->search++;
    for (size_t k = selector->count; k--;) {
        size_t before = fewest.count;
        for (const pare_svg_test *test = selector->compounds[k].tests; test; test = test->next)
            narrow(m, test, &fewest);
        start = fewest.count < before ? k : start;
        if (!m->marks[k] && !(m->marks[k] = calloc(tree->elements.count + 1, sizeof(uint32_t)))) {
            tree->out_of_memory = true;
            return;
        }
    }
    const pare_svg_element *previous = NULL; /* an attribute may repeat a word */
    for (size_t i = 0; i < fewest.count && tree->steps_left >= 0 && !tree->out_of_memory; i++) {
        pare_svg_element *element = fewest.words ? fewest.words[i].element : tree->elements.items[i];
        if (element != previous && matches_up_to(m, selector->compounds, start, element))
            spread(m, selector, start, element);
        previous = element;
    }
}

void pare_svg_matcher_free(pare_svg_matcher *m)
{
    for (pare_svg_word_index *index = m->indexes; index; index = index->next)
        free(index->words.items);
    for (size_t k = 0; k < PARE_COUNT(m->marks); k++)
        free(m->marks[k]);
    free((void *)m->found.items);
}
