#include "svg/walk.h"

#include "svg/paint.h"
#include "svg/primitive.h"
#include "svg/scene.h"
#include "svg/text.h"

enum { VISIT_STEPS = 30 };

static void record_layer(const pare_svg_walk *walk, const pare_svg_element *element, const char *layer)
{
    pare_shape *shape = element->shape;
    const char *asked = walk->document->asked.layer;
    bool is_chosen = pare_svg_equals(layer, asked);
    shape->paint.has_unchosen_use |= asked && !is_chosen;
    if (!element->drawn || is_chosen)
        shape->layer = layer;
}

static void record(const pare_svg_walk *walk, pare_svg_element *element, const pare_svg_context *context)
{
    pare_shape *shape = element->shape;
    double stretch = pare_matrix_stretch(context->frame.worst) * context->error_weight;
    double tolerance = context->default_tolerance / stretch;
    if (tolerance > 0 && !(element->default_tolerance > 0 && element->default_tolerance < tolerance))
        element->default_tolerance = tolerance;
    record_layer(walk, element, context->layer);
    if (!element->drawn) {
        shape->placement = context->frame.placement;
        shape->constraints.magnification = 0;
        shape->hidden = true;
    }
    if (shape->hidden && context->on_page && !pare_svg_is(context->style.of[PARE_SVG_VISIBILITY]->text, "hidden")) {
        shape->hidden = false;
        shape->placement = context->frame.placement;
        const char *fill = context->style.of[PARE_SVG_FILL]->text;
        shape->unfilled = pare_svg_is(fill, "none");
        const char *stroke = context->style.of[PARE_SVG_STROKE]->text;
        shape->paint.style = walk->document->asked.describes_paint ? pare_style_with(0, stroke, strlen(stroke)) : 0;
        shape->white = pare_svg_is_white(fill);
        shape->even_odd = pare_svg_is(context->style.of[PARE_SVG_FILL_RULE]->text, "evenodd");
    }
    pare_svg_skip(shape, context->skip_reason);
    if (isfinite(stretch))
        shape->constraints.magnification = pare_max(shape->constraints.magnification, stretch);
    else
        pare_svg_skip(shape, PARE_UNKNOWN_PAINT "the scale at which it is drawn is not known");
    element->box_in_use |= context->box_in_use;
    shape->constraints.is_filled |=
        context->clipping || pare_svg_may_be_other_than(context->style.of[PARE_SVG_FILL], "none");
    if (context->clipping)
        return;
    for (int p = PARE_SVG_MARKER_START; p <= PARE_SVG_MARKER_END && pare_svg_is_round(element); p++)
        if (pare_svg_may_be_other_than(context->style.of[p], "none"))
            pare_svg_skip(shape, PARE_OBSERVED "as a path it would gain markers");
    pare_svg_add_markers(walk->tree, &context->style, shape);
    pare_svg_add_stroke(walk->tree, &context->style, &context->frame, walk->document->units_per_px, shape);
}

/* Attributes and values are read again at each visit. Geometry is not. */
static size_t visit_steps(const pare_svg_element *element, const pare_svg_style *style)
{
    size_t steps = VISIT_STEPS;
    for (size_t i = 0; i < element->attribute_count; i++)
        steps += element->shape ? 1 : 1 + strlen(element->attributes[i].value) / 4;
    for (int p = 0; p < PARE_SVG_PROPERTY_COUNT; p++)
        if (style->of[p] != pare_svg_initial_value(p))
            for (const pare_svg_value *value = style->of[p]; value; value = value->next)
                steps += 1 + strlen(value->text) / 4;
    return steps;
}

static const char *reason_to_skip_content(const pare_svg_element *element)
{
    return element->tag == PARE_SVG_FONT ? "it is part of a font" : element->skip_reason;
}

/* Content in bounding-box units that nothing here draws is meant for another file: assume a box as large as the page.
 */
static void enter_unused(const pare_svg_element *element, pare_svg_frame *frame)
{
    static const char *const attributes[] = { "clipPathUnits", "maskContentUnits", "patternContentUnits" };
    for (size_t i = 0; i < PARE_COUNT(attributes); i++)
        if (pare_svg_is(pare_svg_get(element, attributes[i]), "objectboundingbox"))
            pare_svg_frame_map(frame, pare_svg_scaling(frame->viewport.x, frame->viewport.y));
}

/* The icons of a sprite sheet are symbols, or nested pages, that another file can name. */
static void enter_icon(const pare_svg_element *element, pare_svg_context *context)
{
    bool is_page = element->tag == PARE_SVG_SVG && element->parent && pare_svg_get(element, "id");
    double tolerance = is_page || element->tag == PARE_SVG_SYMBOL ? pare_svg_icon_tolerance(element) : NAN;
    if (tolerance > 0)
        context->default_tolerance = tolerance * pare_matrix_stretch(context->frame.worst);
}

static void follow_use(pare_svg_walk *walk, const pare_svg_element *use, pare_svg_context *context)
{
    pare_svg_element *target = pare_svg_href(walk->tree, use);
    if (!target || target->tag > PARE_SVG_SYMBOL)
        return;
    pare_point offset = pare_svg_lengths(use, "x", "y", context->frame.viewport, (pare_point){ 0, 0 });
    pare_svg_frame_map(&context->frame, pare_svg_shift(offset.x, offset.y));
    context->sweeping = false;
    pare_svg_draw_target(walk, target, use, context);
}

static void draw(pare_svg_walk *walk, pare_svg_element *element, const pare_svg_element *use,
                 const pare_svg_context *outer)
{
    bool is_new = !outer->sweeping || !element->drawn;
    if (walk->tree->steps_left < 0 || walk->tree->out_of_memory || (!is_new && !element->first_child))
        return;
    if (walk->depth >= PARE_SVG_MAX_DEPTH) {
        pare_svg_give_reason(&walk->tree->skip_reason, "the file's references nest too deeply to follow");
        return;
    }
    pare_svg_context context = *outer;
    pare_svg_inherit(walk->tree, element, &context.style);
    context.on_page &= !pare_svg_is(context.style.of[PARE_SVG_DISPLAY]->text, "none");
    pare_svg_spend(walk->tree, visit_steps(element, &context.style));
    pare_svg_give_reason(&context.skip_reason, reason_to_skip_content(element));
    /* Native units lie inside the root's own transform and viewport. */
    if (element->parent)
        pare_svg_frame_transform(&context.frame, walk->tree, element, &context.style);
    walk->depth++;
    if (is_new)
        pare_svg_draw_effects(walk, element, &context);
    if (element->parent && (element->tag == PARE_SVG_SVG || (element->tag == PARE_SVG_SYMBOL && use))) {
        pare_svg_frame_nest(&context.frame, element, use);
        /* Viewers differ on which side of the viewBox its clip and mask lie. */
        if (is_new)
            pare_svg_draw_effects(walk, element, &context);
    }
    enter_icon(element, &context);
    if (element->layer && !pare_svg_equals(context.layer, walk->document->asked.layer))
        context.layer = element->layer;
    if (element->tag == PARE_SVG_FOREIGN_OBJECT) /* HTML lays out its content */
        pare_svg_frame_widen(&context.frame, NAN);
    if (context.sweeping && element->tag > PARE_SVG_SYMBOL)
        enter_unused(element, &context.frame);
    if (is_new && element->shape)
        record(walk, element, &context);
    element->drawn = true;
    for (pare_svg_element *child = element->first_child; child && pare_svg_spend(walk->tree, 1); child = child->next)
        if (child->tag < PARE_SVG_DEFS || context.sweeping)
            draw(walk, child, NULL, &context);
    if (is_new && element->tag == PARE_SVG_USE)
        follow_use(walk, element, &context);
    walk->depth--;
}

static bool draws_alike(const pare_svg_context *a, const pare_svg_context *b)
{
    for (int p = 0; p < PARE_SVG_PROPERTY_COUNT; p++) {
        const pare_svg_value *first = a->style.of[p], *second = b->style.of[p];
        if (first != second && (first->next || second->next || strcmp(first->text, second->text) != 0))
            return false;
    }
    return a->error_weight == b->error_weight && a->skip_reason == b->skip_reason && a->box_in_use == b->box_in_use &&
           a->clipping == b->clipping && a->on_page == b->on_page && a->default_tolerance == b->default_tolerance &&
           a->layer == b->layer && pare_svg_frames_stretch_alike(&a->frame, &b->frame);
}

void pare_svg_draw_target(pare_svg_walk *walk, pare_svg_element *target, const pare_svg_element *use,
                          const pare_svg_context *context)
{
    if (target->being_drawn)
        return;
    pare_svg_context seen = *context;
    if (target->tag == PARE_SVG_SVG || target->tag == PARE_SVG_SYMBOL) /* the `use` sets its size */
        pare_svg_frame_nest(&seen.frame, target, use);
    /* The target's own transform hides the last `use`'s, unless it asks to inherit that. */
    for (int p = PARE_SVG_VECTOR_EFFECT; p < PARE_SVG_PROPERTY_COUNT; p++)
        if (!(target->inherits & PARE_SVG_BIT(p)))
            seen.style.of[p] = pare_svg_initial_value(p);
    bool comparable = target->tag < PARE_SVG_SVG || target->tag > PARE_SVG_SYMBOL ||
                      !((target->specified & ~PARE_SVG_INHERITED) || target->animated_stretch != 0);
    if (comparable && target->last_seen && draws_alike(target->last_seen, &seen))
        return;
    if (!target->last_seen)
        target->last_seen = pare_svg_allocate(walk->tree, sizeof seen);
    if (!target->last_seen)
        return;
    *target->last_seen = seen;
    target->being_drawn = true;
    draw(walk, target, use, context);
    target->being_drawn = false;
}

void pare_svg_walk_document(pare_svg_tree *tree, pare_point viewport, pare_document *document)
{
    pare_svg_walk walk = { .tree = tree, .document = document };
    pare_svg_context context = { .style = pare_svg_initial_style(),
                                 .frame = pare_svg_frame_of_viewport(viewport),
                                 .error_weight = 1,
                                 .on_page = true };
    draw(&walk, tree->elements.items[0], NULL, &context);
    context.sweeping = true;
    context.on_page = false;
    draw(&walk, tree->elements.items[0], NULL, &context);
}
