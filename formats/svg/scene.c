#include "svg/scene.h"

#include "base/error.h"
#include "svg/cascade.h"
#include "svg/copies.h"
#include "svg/extent.h"
#include "svg/primitive.h"
#include "svg/text.h"
#include "svg/walk.h"

#define DEFAULT_PART 0.0005
#define DEFAULT_PX 0.1
#define DEFAULT_PAGE_WIDTH 300 /* CSS's, for an image with no size */
#define BOX_PART (1.0 / 32)    /* of a box's shorter side: the most that an edge of it may move */

static double positive_or_nan(double length)
{
    return length > 0 && isfinite(length) ? length : NAN;
}

/* Gives the size of an `svg` or `symbol` in its own units; a side is NaN if the file does not say. `page` stays as it
 * is in that case. */
static pare_point read_page(const pare_svg_element *element, pare_box *page, double *units_per_px)
{
    const pare_point unknown = { NAN, NAN };
    const char *view_box = pare_svg_get(element, "viewBox");
    pare_point size = pare_svg_lengths(element, "width", "height", unknown, unknown);
    size = (pare_point){ positive_or_nan(size.x), positive_or_nan(size.y) };
    *units_per_px = 1;
    pare_box box;
    if (pare_is_finite(size))
        *page = (pare_box){ { 0, 0 }, size };
    if (!pare_svg_read_view_box(view_box, &box))
        return size;
    *page = box;
    pare_point inner = pare_sub(box.high, box.low);
    pare_svg_frame frame = pare_svg_frame_of_viewport(size);
    pare_svg_frame_fit(&frame, size, view_box, pare_svg_get(element, "preserveAspectRatio"));
    double scale = pare_is_finite(size) ? pare_matrix_stretch(frame.worst) : fmax(size.x / inner.x, size.y / inner.y);
    if (positive_or_nan(1 / scale) > 0)
        *units_per_px = 1 / scale;
    return inner;
}

static double default_tolerance(double longer_side, double units_per_px)
{
    return pare_min(DEFAULT_PART * longer_side, DEFAULT_PX * units_per_px);
}

double pare_svg_icon_tolerance(const pare_svg_element *element)
{
    pare_box page;
    double units_per_px;
    if (!pare_svg_read_view_box(pare_svg_get(element, "viewBox"), &page))
        return NAN;
    read_page(element, &page, &units_per_px);
    return default_tolerance(pare_box_longer_side(page), units_per_px);
}

static double drawing_size(pare_svg_tree *tree)
{
    pare_box all = pare_box_empty();
    for (size_t i = 0; i < tree->elements.count; i++) {
        pare_svg_element *element = tree->elements.items[i];
        if (element->shape)
            all =
                pare_box_union(all, pare_svg_mapped_box(element->shape->placement, pare_svg_shape_box(tree, element)));
    }
    return positive_or_nan(pare_box_longer_side(all)) > 0 ? pare_box_longer_side(all) : DEFAULT_PAGE_WIDTH;
}

/* Inkscape shows the id of a layer that has no label. */
static void name_layers(pare_svg_tree *tree, pare_document *document)
{
    for (size_t i = 0; i < tree->elements.count; i++) {
        pare_svg_element *element = tree->elements.items[i];
        if (!pare_svg_equals(pare_svg_get(element, "inkscape:groupmode"), "layer"))
            continue;
        const char *label = pare_svg_get(element, "inkscape:label");
        label = label ? label : pare_svg_get(element, "id");
        element->layer = label ? pare_document_keep(document, label, strlen(label) + 1) : NULL;
        tree->out_of_memory |= label && !element->layer;
    }
}

static void skip_targets(const pare_svg_tree *tree)
{
    for (size_t i = 0; i < tree->elements.count; i++) {
        const pare_svg_element *element = tree->elements.items[i];
        bool is_text = element->tag == PARE_SVG_TEXT_PATH;
        pare_svg_element *guide = is_text || element->tag == PARE_SVG_MOTION_PATH ? pare_svg_href(tree, element) : NULL;
        if (guide)
            pare_svg_give_reason(&guide->skip_reason, is_text ? PARE_OBSERVED "text runs along it"
                                                              : PARE_OBSERVED "an animation moves along it");
        /* The walk may never reach a filter that is named indirectly. */
        pare_svg_element *image = element->tag == PARE_SVG_FILTER_IMAGE ? pare_svg_href(tree, element) : NULL;
        if (image)
            pare_svg_give_reason(&image->skip_reason, element->parent->skip_reason);
    }
}

/* A side that is already zero stays so, since equal coordinates round alike. */
static double shorter_side(pare_box box)
{
    pare_point size = pare_sub(box.high, box.low);
    return size.x > 0 && size.y > 0 ? pare_min(size.x, size.y) : pare_max(size.x, size.y);
}

static void finish_shape(pare_svg_tree *tree, pare_svg_element *element)
{
    pare_shape *shape = element->shape;
    if (tree->skip_reason)
        shape->skip_reason = tree->skip_reason;
    if (isnormal(shape->constraints.magnification))
        shape->constraints.default_tolerance = element->default_tolerance * shape->constraints.magnification;
    double side = element->box_in_use ? shorter_side(pare_svg_shape_box(tree, element)) : 0;
    if (side > 0)
        shape->constraints.tolerance_limit = BOX_PART * side;
    /* If opposite edges of the box move by e, paint at a distance h outside it moves by up to e (1 + 2 h / side). */
    if (side > 0 && element->stroke_in_box)
        shape->constraints.magnification *= 1 + 2 * shape->constraints.stroke.half_width / side;
    /* `pathLength` scales every dash by the length of the whole path, to which each contour adds its own error. */
    if (shape->constraints.stroke.is_dashed && pare_svg_get(element, "pathLength"))
        shape->constraints.magnification *= 1 + (double)shape->path.contours.count;
    shape->hidden |= shape->unfilled && !(shape->constraints.stroke.half_width > 0);
    if (!isnormal(shape->constraints.magnification))
        shape->constraints.magnification = 1;
}

/* A sheet with no size of its own must not hold its icons to less than their own defaults. */
static void widen_for_icons(pare_document *document)
{
    double of_sheet = document->default_tolerance;
    for (size_t i = 0; i < document->shapes.count; i++) {
        double *own = &document->shapes.items[i].constraints.default_tolerance;
        *own = *own > 0 ? *own : of_sheet;
        document->default_tolerance =
            pare_max(document->default_tolerance, pare_min(*own, DEFAULT_PX * document->units_per_px));
    }
}

pare_status pare_svg_resolve_scene(pare_svg_tree *tree, pare_document *document, pare_error *error)
{
    pare_point page = read_page(tree->elements.items[0], &document->page, &document->units_per_px);
    if (document->asked.describes_paint)
        name_layers(tree, document);
    pare_svg_cascade(tree);
    pare_svg_apply_animations(tree);
    for (size_t i = 0; i < tree->elements.count; i++)
        if (tree->elements.items[i]->shape && pare_svg_is_primitive(tree->elements.items[i]->tag))
            pare_svg_outline_primitive(tree, tree->elements.items[i], page);
    skip_targets(tree);
    pare_svg_walk_document(tree, page, document);
    if (tree->steps_left < 0)
        pare_svg_give_reason(&tree->skip_reason, "the file's styles and references are too many to follow");
    for (size_t i = 0; i < tree->elements.count; i++)
        if (tree->elements.items[i]->shape)
            finish_shape(tree, tree->elements.items[i]);
    double longer_side = fmax(page.x, page.y);
    document->percent_base = isnan(longer_side) ? drawing_size(tree) : longer_side;
    document->default_tolerance = default_tolerance(document->percent_base, document->units_per_px);
    if (isnan(longer_side))
        widen_for_icons(document);
    if (tree->out_of_memory)
        return pare_fail_memory(error);
    return document->lists_copies ? pare_svg_list_copies(tree, page, document, error) : PARE_OK;
}
