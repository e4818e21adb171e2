/* Works on a copy of the text, in which it ends each name and value with a terminator. */
#include "svg/sheet.h"

#include "svg/primitive.h"
#include "svg/quantity.h"
#include "svg/text.h"

#define UNREADABLE PARE_DYNAMIC "the file has a style that cannot be read"

enum { MOST_NESTING = 32 };

typedef struct {
    pare_svg_tree *tree;
    pare_svg_sheet *sheet;
    bool conditional; /* the rules may not be in force */
    bool unranked;    /* their place in the cascade is not known */
    bool in_keyframes;
    int depth;
} reader;

static char *scan(char *text, const char *stops)
{
    return text + (pare_svg_css_scan(text, stops) - text);
}

/* Ends the text at `stop`, and returns what follows. */
static char *cut(char *stop)
{
    if (*stop)
        *stop++ = '\0';
    return stop;
}

static char *copy_without_comments(pare_svg_tree *tree, const char *text)
{
    char *copy = pare_svg_copy(tree, text, strlen(text)), *to = copy;
    if (!copy)
        return NULL;
    for (char closer = 0; *text;) {
        const char *url = closer ? NULL : pare_svg_after(text, "url(");
        if (!closer && text[0] == '/' && text[1] == '*') {
            const char *end = strstr(text + 2, "*/");
            text = end ? end + 2 : "";
            continue;
        }
        if (*text == '\\' && text[1])
            *to++ = *text++;
        else if (closer)
            closer = *text == closer || *text == '\n' ? '\0' : closer;
        else if (*text == '"' || *text == '\'')
            closer = *text;
        else if (url && !strchr("\"'", *pare_svg_skip_space(url)))
            closer = ')';
        *to++ = *text++;
    }
    *to = '\0';
    return copy;
}

static bool overshoots(const char *value)
{
    if (pare_svg_find(value, "linear("))
        return true;
    while ((value = pare_svg_find(value, "cubic-bezier(")) != NULL)
        for (int i = 0; i < 4; i++)
            if (!(fabs(pare_svg_next_number(&value) - 0.5) <= 0.5))
                return true;
    return false;
}

/* Text flows along or inside these, or they are reached through a variable. */
static void skip_targets(pare_svg_tree *tree, const char *value)
{
    pare_svg_element *target;
    while (pare_svg_next_url(tree, &value, &target)) {
        if (!target)
            continue;
        pare_svg_give_reason(&target->skip_reason,
                             PARE_OBSERVED "a style refers to it in a way that cannot be followed");
        tree->has_indirect_urls = true;
    }
}

static void read_declaration(const reader *r, char *text)
{
    char *colon = strchr(text, ':');
    if (!colon)
        return;
    char *value = cut(colon), *mark = scan(value, "!");
    if (strchr(text, '\\'))
        pare_svg_give_reason(&r->tree->skip_reason, UNREADABLE);
    pare_svg_declaration declaration = { pare_svg_find_property(pare_svg_skip_space(text)), pare_svg_skip_space(value),
                                         *mark && pare_svg_is(mark + 1, "important") };
    if (declaration.important)
        cut(mark);
    if (strchr(value, '(')) {
        r->tree->easing_overshoots |= overshoots(value);
        if (pare_svg_find(value, "attr("))
            pare_svg_note_element_name(r->tree, "path", strlen("path"),
                                       PARE_OBSERVED "a style may read its attributes");
        if (!declaration.name || declaration.name->properties == PARE_SVG_BIT(PARE_SVG_RIGID_MOTION))
            skip_targets(r->tree, value);
    }
    if (declaration.name && *declaration.value && !pare_array_push(&r->sheet->declarations, declaration))
        r->tree->out_of_memory = true;
}

/* Returns whether there are nested rules, whose declarations are taken as the block's own. */
static bool read_block(reader r, char *text)
{
    bool nested = false;
    if (++r.depth > MOST_NESTING) {
        pare_svg_give_reason(&r.tree->skip_reason, UNREADABLE);
        return true;
    }
    while (*text) {
        char *stop = scan(text, ";{"), *start = text;
        if (*stop == '{') {
            pare_svg_note_selectors(r.tree, start, stop);
            text = cut(scan(stop + 1, "}"));
            read_block(r, stop + 1);
            nested = true;
        } else {
            text = cut(stop);
            read_declaration(&r, start);
        }
    }
    return nested;
}

static void add_rule(const reader *r, pare_svg_selector selector, pare_svg_block block)
{
    if (r->unranked)
        selector.specificity = PARE_SVG_TOP_SPECIFICITY;
    if (!pare_array_push(&r->sheet->rules, (pare_svg_rule){ selector, block }))
        r->tree->out_of_memory = true;
}

/* One selector that a viewer rejects voids the whole list, so one doubt spreads to all. */
static void add_rules(const reader *r, const char *selectors, pare_svg_block block)
{
    size_t first = r->sheet->rules.count;
    bool certain = !r->conditional && !r->sheet->has_namespaces;
    for (const char *end = selectors; *end; selectors = end + 1) {
        end = pare_svg_css_scan(selectors, ",");
        pare_svg_selector selector = pare_svg_read_selector(r->tree, selectors, end);
        certain &= selector.certain;
        add_rule(r, selector, block);
    }
    for (size_t i = first; i < r->sheet->rules.count; i++)
        r->sheet->rules.items[i].selector.certain = certain;
}

static bool tests_geometry(const char *selectors)
{
    for (const char *at = strchr(selectors, '['); at; at = strchr(at, '[')) {
        const char *name = pare_svg_skip_space(at + 1);
        at = pare_svg_skip_name(name);
        if (pare_svg_has_word("d points", name, (size_t)(at - name)) && *pare_svg_skip_space(at) != ']')
            return true;
    }
    return false;
}

static void read_rule(const reader *r, const char *selectors, char *body)
{
    pare_svg_block block = { .first = r->sheet->declarations.count };
    bool nested = read_block(*r, body);
    block.count = r->sheet->declarations.count - block.first;
    /* Whatever it sets, a rule that tests the geometry may match other shapes once that is rewritten. */
    if (tests_geometry(selectors))
        pare_svg_give_reason(&r->tree->skip_reason, PARE_OBSERVED "a style rule selects shapes by their geometry");
    pare_svg_note_selectors(r->tree, selectors, selectors + strlen(selectors));
    if (!block.count)
        return;
    if (r->in_keyframes)
        r->tree->out_of_memory |= !pare_array_push(&r->sheet->keyframes, block);
    else if (nested)
        add_rule(r, pare_svg_unknown_selector(), block);
    else
        add_rules(r, selectors, block);
}

static void read_rules(reader r, char *text);

/* `body` is NULL for a statement. */
static void read_at_rule(reader r, const char *name, char *body)
{
    if (pare_svg_after(name, "import") || *pare_svg_skip_name(name) == '\\')
        pare_svg_note_outside_influence(r.tree, PARE_SVG_OUTSIDE_SHEET);
    r.sheet->has_namespaces |= pare_svg_after(name, "namespace") != NULL;
    if (!body || pare_svg_after(name, "font-") || pare_svg_after(name, "page") || pare_svg_after(name, "property"))
        return;
    r.conditional = true;
    r.in_keyframes |= pare_svg_find(name, "keyframes") != NULL;
    if (pare_svg_after(name, "scope")) {
        pare_svg_note_selectors(r.tree, name, name + strlen(name));
        read_rule(&r, "&", body);
        return;
    }
    r.unranked |= !pare_svg_after(name, "media") && !pare_svg_after(name, "supports");
    read_rules(r, body);
}

static char *skip_filler(char *text)
{
    for (;;) {
        text += pare_svg_skip_space(text) - text;
        size_t marker = pare_svg_after(text, "<!--") ? 4 : pare_svg_after(text, "-->") ? 3 : 0;
        if (!marker)
            return text;
        text += marker;
    }
}

static void read_rules(reader r, char *text)
{
    if (++r.depth > MOST_NESTING) {
        pare_svg_give_reason(&r.tree->skip_reason, UNREADABLE);
        return;
    }
    for (text = skip_filler(text); *text; text = skip_filler(text)) {
        char *prelude = text, *stop = scan(text, *text == '@' ? ";{" : "{");
        char *body = *stop == '{' ? stop + 1 : NULL;
        text = cut(stop);
        if (body)
            text = cut(scan(body, "}"));
        if (*prelude == '@')
            read_at_rule(r, prelude + 1, body);
        else if (body)
            read_rule(&r, prelude, body);
    }
}

void pare_svg_read_sheet(pare_svg_tree *tree, const pare_svg_element *style, pare_svg_sheet *sheet)
{
    const char *media = pare_svg_get(style, "media"), *type = pare_svg_get(style, "type");
    bool conditional = (media && !pare_svg_is(media, "all")) || (type && *type && !pare_svg_is(type, "text/css"));
    char *text = style->text ? copy_without_comments(tree, style->text) : NULL;
    if (text)
        read_rules((reader){ .tree = tree, .sheet = sheet, .conditional = conditional }, text);
}

pare_svg_block pare_svg_read_declarations(pare_svg_tree *tree, const char *text, pare_svg_sheet *sheet)
{
    size_t first = sheet->declarations.count;
    char *copy = copy_without_comments(tree, text);
    if (copy)
        read_block((reader){ .tree = tree, .sheet = sheet }, copy);
    return (pare_svg_block){ first, sheet->declarations.count - first };
}

void pare_svg_sheet_free(pare_svg_sheet *sheet)
{
    free(sheet->declarations.items);
    free(sheet->rules.items);
    free(sheet->keyframes.items);
    *sheet = (pare_svg_sheet){ 0 };
}
