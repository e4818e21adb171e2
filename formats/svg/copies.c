/* A copy has one chain of clips, so content under a clip of several shapes is listed once for each of them. Paint is
 * opaque, so that shows the same. */
#include "svg/copies.h"

#include "base/error.h"
#include "svg/extent.h"
#include "svg/paint.h"
#include "svg/text.h"

enum {
    VISIT_STEPS = 30,
    MOST_DASHES = 32,      /* each copy keeps its own list */
    MOST_CLIP_PARTS = 256, /* each repeats the content */
    MOST_COPIES = 2000000  /* a few hundred megabytes */
};

#define CLIP_LEFT_OUT "a clip that holds text or too many shapes, or whose place is not known, was left out"

typedef struct {
    pare_svg_tree *tree;
    pare_document *document;
    int depth;
    bool is_too_large;
} lister;

/* What an element takes from whatever draws it. */
typedef struct {
    pare_svg_value values[PARE_SVG_PROPERTY_COUNT]; /* one of each */
    pare_svg_frame frame;
    size_t clip;
} state;

/* Alternatives: content shows where any of these clips lets it. */
typedef PARE_ARRAY(size_t) regions;

static pare_svg_style style_of(const state *s)
{
    pare_svg_style style;
    for (int p = 0; p < PARE_SVG_PROPERTY_COUNT; p++)
        style.of[p] = &s->values[p];
    return style;
}

static void inherit(const pare_svg_element *element, state *s)
{
    for (int p = 0; p < PARE_SVG_PROPERTY_COUNT; p++) {
        uint32_t bit = PARE_SVG_BIT(p);
        if (element->specified & bit & ~element->inherits_at_rest)
            s->values[p].text = element->values[p]->text;
        else if (!((PARE_SVG_INHERITED | element->inherits_at_rest) & bit))
            s->values[p].text = pare_svg_initial_value(p)->text;
    }
}

/* `element` is NULL for what the root inherits. */
static void take_style_in_place(const lister *l, const pare_svg_element *element, state *s)
{
    for (int p = 0; p < PARE_SVG_PROPERTY_COUNT && !element; p++)
        s->values[p] = *pare_svg_initial_value(p);
    if (element) {
        pare_svg_spend(l->tree, VISIT_STEPS);
        take_style_in_place(l, element->parent, s);
        inherit(element, s);
    }
}

static bool is(const state *s, pare_svg_property property, const char *keyword)
{
    return pare_svg_is(s->values[property].text, keyword);
}

static bool is_clear(const state *s, pare_svg_property opacity)
{
    return pare_svg_length(s->values[opacity].text, 1, NAN) <= 0;
}

static bool paints(const state *s, pare_svg_property paint, pare_svg_property opacity)
{
    return !is(s, paint, "none") && !pare_svg_is_transparent(s->values[paint].text) && !is_clear(s, opacity);
}

static bool is_visible(const state *s)
{
    return !is(s, PARE_SVG_VISIBILITY, "hidden") && !is(s, PARE_SVG_VISIBILITY, "collapse");
}

/* As in a viewer that has no extensions and is set to English. */
static bool meets_conditions(const pare_svg_element *element)
{
    const char *languages = pare_svg_get(element, "systemLanguage");
    while (languages && *(languages = pare_svg_skip_separator(languages))) {
        const char *rest = pare_svg_after(languages, "en");
        languages = rest && (*rest == '-' || !pare_svg_is_name(*rest)) ? NULL : languages + strcspn(languages, ",");
    }
    return !languages && !pare_svg_get(element, "requiredExtensions");
}

static bool has_area(pare_matrix m)
{
    return m.a * m.d != m.b * m.c;
}

static void note(const lister *l, const char *text)
{
    l->tree->out_of_memory |= !pare_document_note(l->document, text);
}

/* Returns the copy's number. */
static size_t add_copy(lister *l, pare_copy copy)
{
    l->is_too_large |= l->document->copies.count == MOST_COPIES;
    l->tree->out_of_memory |= !pare_array_push(&l->document->copies, copy);
    return l->document->copies.count;
}

static size_t index_of(const lister *l, const pare_svg_element *element)
{
    return (size_t)(element->shape - l->document->shapes.items);
}

/* Takes on the element's style and transform. False if it is not drawn. */
static bool enter(lister *l, const pare_svg_element *element, state *s)
{
    size_t steps = VISIT_STEPS;
    inherit(element, s);
    for (size_t i = 0; i < element->attribute_count; i++)
        steps += element->shape ? 1 : 1 + strlen(element->attributes[i].value) / 4;
    for (int p = 0; p < PARE_SVG_PROPERTY_COUNT; p++)
        steps += strlen(s->values[p].text) / 8;
    l->is_too_large |= !pare_svg_spend(l->tree, steps) || l->depth >= PARE_SVG_MAX_DEPTH;
    bool ignores_display = element->tag == PARE_SVG_SYMBOL || element->tag == PARE_SVG_CLIP_PATH;
    if (l->is_too_large || l->tree->out_of_memory || element->being_drawn || !meets_conditions(element) ||
        (is(s, PARE_SVG_DISPLAY, "none") && !ignores_display))
        return false;
    pare_svg_style style = style_of(s);
    if (element->parent) /* native units lie inside the root's own transform */
        pare_svg_frame_transform(&s->frame, l->tree, element, &style);
    if (element->tag == PARE_SVG_USE) {
        pare_point offset = pare_svg_lengths(element, "x", "y", s->frame.viewport, (pare_point){ 0, 0 });
        pare_svg_frame_map(&s->frame, pare_svg_shift(offset.x, offset.y));
    }
    return has_area(s->frame.placement);
}

static void add_region(const lister *l, regions *out, size_t clip)
{
    l->tree->out_of_memory |= !pare_array_push(out, clip);
}

static bool can_follow(const lister *l, const pare_svg_element *clip)
{
    size_t parts = 0;
    for (const pare_svg_element *child = clip->first_child; child; child = child->next) {
        const pare_svg_element *part = child->tag == PARE_SVG_USE ? pare_svg_href(l->tree, child) : child;
        pare_svg_spend(l->tree, 1);
        if (part && (part->tag == PARE_SVG_TEXT || (part->shape && (part->reshaped || ++parts > MOST_CLIP_PARTS))))
            return false;
    }
    return true;
}

static void list_regions(lister *l, pare_svg_element *element, const state *s, regions *out);

/* Adds what one child of a clip, or the shape that it uses, lets through. */
static void add_clip_part(lister *l, pare_svg_element *part, state s, regions *out)
{
    pare_svg_element *target = part->tag == PARE_SVG_USE ? pare_svg_href(l->tree, part) : part;
    if (!target || !target->shape || !target->shape->path.segments.count || !enter(l, part, &s))
        return;
    regions own = { 0 };
    list_regions(l, part, &s, &own);
    for (size_t i = 0; i < own.count; i++) {
        s.clip = own.items[i];
        if (target != part)
            add_clip_part(l, target, s, out);
        else if (is_visible(&s))
            add_region(l, out,
                       add_copy(l, (pare_copy){ .shape = index_of(l, part),
                                                .placement = s.frame.placement,
                                                .even_odd = is(&s, PARE_SVG_CLIP_RULE, "evenodd"),
                                                .is_clip = true,
                                                .clip = s.clip }));
    }
    free(own.items);
}

/* Adds the regions in which an element shows, under its `clip-path`. */
static void list_regions(lister *l, pare_svg_element *element, const state *s, regions *out)
{
    const char *value = s->values[PARE_SVG_CLIPPED_BY].text;
    pare_svg_element *clip = NULL;
    bool is_css_shape = !pare_svg_next_url(l->tree, &value, &clip) && strchr(value, '(');
    bool has_clip = clip && clip->tag == PARE_SVG_CLIP_PATH && !clip->being_drawn;
    bool fits_box = has_clip && pare_svg_is(pare_svg_get(clip, "clipPathUnits"), "objectboundingbox");
    pare_svg_extent extent = fits_box ? pare_svg_measure(l->tree, element, s->frame.viewport) : (pare_svg_extent){ 0 };
    bool is_left_out = is_css_shape || extent.unknown || (has_clip && !can_follow(l, clip));
    if (is_left_out)
        note(l, CLIP_LEFT_OUT);
    if (is_left_out || !has_clip) {
        add_region(l, out, s->clip);
        return;
    }
    state inner = *s;
    take_style_in_place(l, clip->parent, &inner);
    pare_point size = pare_sub(extent.box.high, extent.box.low);
    if (!enter(l, clip, &inner) || (fits_box && !(size.x > 0 && size.y > 0)))
        return;

    /* A clip's own clip lies in the space of the element. */
    regions own = { 0 };
    pare_svg_frame frame = inner.frame;
    inner.frame = s->frame;
    clip->being_drawn = true;
    l->depth++;
    list_regions(l, element, &inner, &own);
    inner.frame = frame;
    if (fits_box)
        pare_svg_frame_map(&inner.frame, (pare_matrix){ size.x, 0, 0, size.y, extent.box.low.x, extent.box.low.y });
    for (size_t i = 0; i < own.count && !l->is_too_large; i++) {
        inner.clip = own.items[i];
        for (pare_svg_element *part = clip->first_child; part && pare_svg_spend(l->tree, 1); part = part->next)
            add_clip_part(l, part, inner, out);
    }
    l->depth--;
    clip->being_drawn = false;
    free(own.items);
}

/* None if they are not known, as under `pathLength`. */
static pare_dashes read_dashes(const lister *l, const pare_svg_element *element, const state *s)
{
    double lengths[MOST_DASHES], period = 0, diagonal = pare_svg_diagonal(s->frame.viewport);
    const char *text = s->values[PARE_SVG_DASHES].text;
    pare_dashes dashes = { .phase = pare_svg_length(s->values[PARE_SVG_DASH_OFFSET].text, diagonal, 0) };
    for (; *pare_svg_skip_space(text) && dashes.count < MOST_DASHES && period >= 0; dashes.count++) {
        lengths[dashes.count] = pare_svg_next_length(&text, diagonal);
        period += lengths[dashes.count] >= 0 ? lengths[dashes.count] : NAN;
    }
    if (!(period > 0 && isfinite(period + dashes.phase)) || *pare_svg_skip_space(text) ||
        pare_svg_get(element, "pathLength") || !is(s, PARE_SVG_VECTOR_EFFECT, "none"))
        return (pare_dashes){ 0 };
    dashes.lengths = pare_document_keep(l->document, lengths, dashes.count * sizeof *lengths);
    l->tree->out_of_memory |= !dashes.lengths;
    return dashes;
}

static void paint(lister *l, const pare_svg_element *element, const state *s)
{
    pare_shape stroked = { 0 };
    pare_svg_style style = style_of(s);
    bool has_stroke = paints(s, PARE_SVG_STROKE, PARE_SVG_STROKE_OPACITY) &&
                      pare_svg_stroke_width(l->tree, &style, s->frame.viewport) != 0;
    bool has_fill = paints(s, PARE_SVG_FILL, PARE_SVG_FILL_OPACITY) && element->tag != PARE_SVG_LINE;
    /* Every stroke is converted to black, so a white one around a fill is better left out. */
    if (has_stroke && !(has_fill && pare_svg_is_white(s->values[PARE_SVG_STROKE].text)))
        pare_svg_add_stroke(l->tree, &style, &s->frame, l->document->units_per_px, &stroked);
    if (is_visible(s) && (has_fill || has_stroke))
        add_copy(l, (pare_copy){ .shape = index_of(l, element),
                                 .placement = s->frame.placement,
                                 .stroke = stroked.constraints.stroke,
                                 .dashes = stroked.constraints.stroke.is_dashed ? read_dashes(l, element, s)
                                                                                : (pare_dashes){ 0 },
                                 .unfilled = !has_fill,
                                 .even_odd = is(s, PARE_SVG_FILL_RULE, "evenodd"),
                                 .white = pare_svg_is_white(s->values[PARE_SVG_FILL].text),
                                 .clip = s->clip });
}

/* False if it has no area. */
static bool enter_viewport(lister *l, const pare_svg_element *element, const pare_svg_element *use, state *s)
{
    pare_matrix viewport = pare_svg_viewport(&s->frame, element, use);
    if (viewport.a == 0 || viewport.d == 0)
        return false;
    if (viewport.a > 0 && viewport.d > 0 && !is(s, PARE_SVG_OVERFLOW, "visible") && !is(s, PARE_SVG_OVERFLOW, "auto"))
        s->clip = add_copy(l, (pare_copy){ .shape = PARE_UNIT_SQUARE,
                                           .placement = pare_matrix_compose(s->frame.placement, viewport),
                                           .is_clip = true,
                                           .clip = s->clip });
    pare_svg_frame_nest(&s->frame, element, use);
    return true;
}

static bool is_group(const pare_svg_element *element)
{
    return element->tag == PARE_SVG_OTHER && pare_svg_among(element->name, "g a switch");
}

static bool is_drawable(const pare_svg_element *element)
{
    return is_group(element) || (element->tag >= PARE_SVG_PATH && element->tag <= PARE_SVG_SVG);
}

static void draw(lister *l, pare_svg_element *element, const pare_svg_element *use, const state *outer);

static void draw_content(lister *l, const pare_svg_element *element, const pare_svg_element *use, state *s)
{
    bool is_viewport = element->tag == PARE_SVG_SVG || element->tag == PARE_SVG_SYMBOL;
    pare_svg_element *target = element->tag == PARE_SVG_USE ? pare_svg_href(l->tree, element) : NULL;
    if (element->shape)
        paint(l, element, s);
    if (target && (is_drawable(target) || target->tag == PARE_SVG_SYMBOL))
        draw(l, target, element, s);
    if (is_viewport ? element->parent && !enter_viewport(l, element, use, s) : !is_group(element))
        return;
    for (pare_svg_element *child = element->first_child; child && pare_svg_spend(l->tree, 1); child = child->next) {
        if (!is_drawable(child) || !meets_conditions(child))
            continue;
        draw(l, child, NULL, s);
        if (!strcmp(element->name, "switch"))
            return;
    }
}

static void draw(lister *l, pare_svg_element *element, const pare_svg_element *use, const state *outer)
{
    state s = *outer;
    if (!enter(l, element, &s) || is_clear(&s, PARE_SVG_OPACITY))
        return;
    regions own = { 0 };
    const pare_svg_frame frame = s.frame;
    l->depth++;
    list_regions(l, element, &s, &own);
    element->being_drawn = true;
    for (size_t i = 0; i < own.count && !l->is_too_large; i++) {
        s.clip = own.items[i];
        s.frame = frame;
        draw_content(l, element, use, &s);
    }
    element->being_drawn = false;
    l->depth--;
    free(own.items);
}

pare_status pare_svg_list_copies(pare_svg_tree *tree, pare_point viewport, pare_document *document, pare_error *error)
{
    lister l = { .tree = tree, .document = document };
    state s = { .frame = pare_svg_frame_of_viewport(viewport) };
    take_style_in_place(&l, NULL, &s);
    draw(&l, tree->elements.items[0], NULL, &s);
    if (tree->has_doubtful_rules)
        note(&l, "style rules under @media or with a pseudo-class were taken not to apply");
    if (tree->out_of_memory)
        return pare_fail_memory(error);
    if (l.is_too_large || tree->steps_left < 0)
        return pare_fail(error, PARE_TOO_LARGE, "its styles, clips and placed copies are too many to follow");
    return PARE_OK;
}
