#include "svg/selector.h"

#include "svg/text.h"

enum { TYPE_RANK = 1, CLASS_RANK = 1 << 8, ID_RANK = 1 << 16 };

typedef struct {
    pare_svg_tree *tree;
    const char *at, *end;
    pare_svg_selector selector;
    pare_svg_compound *last; /* of the selector so far */
} reader;

const char *pare_svg_css_scan(const char *text, const char *stops)
{
    size_t depth = 0;
    char quote = 0;
    for (; *text; text++) {
        if (*text == '\\' && text[1])
            text++;
        else if (quote)
            quote = *text == quote || *text == '\n' ? '\0' : quote;
        else if (!depth && strchr(stops, *text))
            break;
        else if (*text == '"' || *text == '\'')
            quote = *text;
        else if (*text == '(' || *text == '[' || *text == '{')
            depth++;
        else if (depth && (*text == ')' || *text == ']' || *text == '}'))
            depth--;
    }
    return text;
}

static void add_rank(reader *r, uint32_t rank)
{
    if (r->selector.specificity != PARE_SVG_TOP_SPECIFICITY)
        r->selector.specificity += rank;
}

static bool add_test(reader *r, pare_svg_test test, uint32_t rank)
{
    pare_svg_test *added = pare_svg_allocate(r->tree, sizeof *added);
    if (!added)
        return false;
    *added = test;
    added->next = r->last->tests;
    r->last->tests = added;
    add_rank(r, rank);
    return true;
}

/* NULL if there is none. */
static const char *read_name(reader *r)
{
    const char *start = r->at;
    r->at = pare_svg_skip_name(start);
    r->selector.certain &= !pare_svg_is_digit(*start); /* not valid CSS, but some viewers take it */
    return r->at > start ? pare_svg_copy(r->tree, start, (size_t)(r->at - start)) : NULL;
}

static const char *read_string(reader *r)
{
    const char *start = r->at + 1, *close = memchr(start, *r->at, (size_t)(r->end - start));
    if (!close)
        return NULL;
    r->at = close + 1;
    return pare_svg_copy(r->tree, start, (size_t)(close - start));
}

static bool read_attribute(reader *r)
{
    r->at = pare_svg_skip_space(r->at + 1);
    pare_svg_test test = { .attribute = read_name(r) };
    r->at = pare_svg_skip_space(r->at);
    if (*r->at == '=' || (*r->at && strchr("~|^$*", *r->at) && r->at[1] == '=')) {
        test.comparison = *r->at;
        r->at = pare_svg_skip_space(r->at + (*r->at == '=' ? 1 : 2));
        test.value = r->at < r->end && (*r->at == '"' || *r->at == '\'') ? read_string(r) : read_name(r);
        r->at = pare_svg_skip_space(r->at);
    }
    return test.attribute && (test.value || !test.comparison) && *r->at++ == ']' && add_test(r, test, CLASS_RANK);
}

static bool read_class_or_id(reader *r)
{
    bool is_id = *r->at++ == '#';
    pare_svg_test test = { .attribute = is_id ? "id" : "class",
                           .value = read_name(r),
                           .comparison = is_id ? '=' : '~' };
    return test.value && add_test(r, test, is_id ? ID_RANK : CLASS_RANK);
}

static bool read_pseudo_class(reader *r)
{
    const char *name = r->at + strspn(r->at, ":");
    r->at = pare_svg_skip_name(name);
    bool is_root = pare_svg_after(name, "root") == r->at;
    r->last->is_root |= is_root;
    r->selector.certain &= is_root;
    if (*r->at == '(') {
        r->at = pare_svg_css_scan(r->at + 1, ")");
        r->selector.specificity = PARE_SVG_TOP_SPECIFICITY;
        return *r->at++ == ')';
    }
    add_rank(r, CLASS_RANK);
    return true;
}

static bool read_combinator(reader *r)
{
    r->at = pare_svg_skip_space(r->at);
    *++r->last = (pare_svg_compound){ .combinator = ' ' };
    if (*r->at && strchr(">+~", *r->at))
        r->last->combinator = *r->at++;
    r->at = pare_svg_skip_space(r->at);
    r->selector.count++;
    return r->at < r->end;
}

static bool read_part(reader *r)
{
    if (*r->at == '*') {
        r->at++;
        return true;
    }
    if (*r->at == '.' || *r->at == '#')
        return read_class_or_id(r);
    if (*r->at == '[')
        return read_attribute(r);
    if (*r->at == ':')
        return read_pseudo_class(r);
    if (pare_svg_is_space(*r->at) || strchr(">+~", *r->at))
        return read_combinator(r);
    const char *name = read_name(r);
    return name && add_test(r, (pare_svg_test){ .value = name, .comparison = '=' }, TYPE_RANK);
}

pare_svg_selector pare_svg_unknown_selector(void)
{
    static const pare_svg_compound any = { 0 };
    return (pare_svg_selector){ .compounds = &any, .count = 1, .specificity = PARE_SVG_TOP_SPECIFICITY };
}

pare_svg_selector pare_svg_read_selector(pare_svg_tree *tree, const char *text, const char *end)
{
    while (end > text && pare_svg_is_space(end[-1]))
        end--;
    pare_svg_compound compounds[PARE_SVG_MOST_PARTS + 1];
    compounds[0] = (pare_svg_compound){ 0 };
    reader r = { tree, pare_svg_skip_space(text), end, { .count = 1, .certain = true }, compounds };
    if (r.at >= end || memchr(text, '\\', (size_t)(end - text)) || strchr(">+~", *r.at))
        return pare_svg_unknown_selector();
    for (int parts = 0; r.at < end; parts++)
        if (parts == PARE_SVG_MOST_PARTS || !read_part(&r))
            return pare_svg_unknown_selector();
    void *kept = pare_svg_allocate(tree, r.selector.count * sizeof *compounds);
    if (!kept)
        return pare_svg_unknown_selector();
    r.selector.compounds = memcpy(kept, compounds, r.selector.count * sizeof *compounds);
    return r.selector;
}
