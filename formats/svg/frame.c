#include "svg/frame.h"

#include "svg/text.h"

#define ROUNDING_NOISE 1e-13

pare_svg_frame pare_svg_frame_of_viewport(pare_point size)
{
    return (pare_svg_frame){ .placement = pare_matrix_identity(), .worst = pare_matrix_identity(), .viewport = size };
}

void pare_svg_frame_map(pare_svg_frame *frame, pare_matrix inner)
{
    pare_matrix placement = pare_matrix_compose(frame->placement, inner);
    if (isfinite(pare_matrix_stretch(placement) + placement.e + placement.f))
        frame->placement = placement;
    frame->worst = pare_matrix_compose(frame->worst, inner);
}

void pare_svg_frame_widen(pare_svg_frame *frame, double stretch)
{
    double scale = pare_matrix_stretch(frame->worst) * stretch;
    frame->worst = pare_svg_scaling(scale, scale);
    frame->varies = true;
}

/* Transforms are blended one function at a time, so each function counts at its largest. A blend of skews has no such
 * bound. */
static double blended_stretch(const pare_svg_value *values)
{
    double most[PARE_SVG_STAGES] = { 0 }, product = 1;
    for (const pare_svg_value *value = values; value; value = value->next) {
        pare_svg_transform transform;
        if (!pare_svg_read_transform(value->text, &transform) || (transform.skews && values->next))
            return NAN;
        for (int i = 0; i < PARE_SVG_STAGES; i++)
            most[i] = pare_max(most[i], transform.stretches[i]);
    }
    for (int i = 0; i < PARE_SVG_STAGES; i++)
        product *= most[i];
    return product;
}

static double largest_scale(const pare_svg_value *values)
{
    double largest = 0;
    for (; values; values = values->next)
        largest =
            pare_svg_worse(largest, pare_svg_is(values->text, "none") ? 1 : pare_svg_largest_factor(values->text));
    return largest;
}

static pare_point transform_origin(const char *text, pare_point viewport)
{
    static const struct {
        const char *name;
        double part;
        int axis; /* -1 for either */
    } keywords[] = { { "center", 0.5, -1 }, { "left", 0, 0 }, { "right", 1, 0 }, { "top", 0, 1 }, { "bottom", 1, 1 } };
    double sizes[] = { viewport.x, viewport.y }, origin[] = { viewport.x / 2, viewport.y / 2 };
    for (int axis = 0; axis < 2 && *(text = pare_svg_skip_space(text)); axis++) {
        size_t k = 0;
        while (k < PARE_COUNT(keywords) && !pare_svg_after(text, keywords[k].name))
            k++;
        if (k == PARE_COUNT(keywords)) {
            origin[axis] = pare_svg_next_length(&text, sizes[axis]);
            continue;
        }
        if (keywords[k].axis >= 0)
            origin[keywords[k].axis] = keywords[k].part * sizes[keywords[k].axis];
        text = pare_svg_skip_name(text);
    }
    return (pare_point){ origin[0], origin[1] };
}

static pare_matrix resting_transform(const pare_svg_style *style, pare_point viewport)
{
    pare_svg_transform transform;
    if (!pare_svg_read_transform(style->of[PARE_SVG_TRANSFORM]->text, &transform))
        return pare_svg_scaling(NAN, NAN);
    pare_point origin = transform_origin(style->of[PARE_SVG_TRANSFORM_ORIGIN]->text, viewport);
    return pare_matrix_compose(pare_matrix_compose(pare_svg_shift(origin.x, origin.y), transform.matrix),
                               pare_svg_shift(-origin.x, -origin.y));
}

void pare_svg_frame_transform(pare_svg_frame *frame, const pare_svg_tree *tree, const pare_svg_element *element,
                              const pare_svg_style *style)
{
    const pare_svg_value *transforms = style->of[PARE_SVG_TRANSFORM];
    double blending = tree->easing_overshoots ? NAN : 1;
    if (element->specified & PARE_SVG_BIT(PARE_SVG_RIGID_MOTION))
        pare_svg_frame_widen(frame, 1);
    if (element->specified & PARE_SVG_BIT(PARE_SVG_SCALE))
        pare_svg_frame_widen(frame, largest_scale(style->of[PARE_SVG_SCALE]) * blending);
    bool animated = element->animated_stretch != 0;
    if (!animated && !(element->specified & PARE_SVG_BIT(PARE_SVG_TRANSFORM)))
        return;
    pare_matrix outer = frame->worst;
    pare_svg_frame_map(frame, resting_transform(style, frame->viewport));
    if (!animated && !transforms->next)
        return;
    double stretch = blended_stretch(transforms);
    if (transforms->next && fabs(stretch - 1) > ROUNDING_NOISE)
        stretch *= blending;
    frame->worst = outer;
    /* An animation may add to the transform, or replace it. */
    pare_svg_frame_widen(frame, animated ? pare_svg_worse(stretch, 1) * element->animated_stretch : stretch);
}

bool pare_svg_read_view_box(const char *text, pare_box *box)
{
    double values[4];
    if (!text)
        return false;
    for (size_t i = 0; i < PARE_COUNT(values); i++)
        values[i] = pare_svg_next_number(&text);
    *box = (pare_box){ { values[0], values[1] }, { values[0] + values[2], values[1] + values[3] } };
    return box->high.x > box->low.x && box->high.y > box->low.y && pare_is_finite(box->high);
}

static double alignment(const char *aspect, const char *least, const char *most)
{
    return strstr(aspect, least) ? 0 : strstr(aspect, most) ? 1 : 0.5;
}

void pare_svg_frame_fit(pare_svg_frame *frame, pare_point size, const char *view_box, const char *aspect)
{
    pare_box box;
    frame->viewport = size;
    if (!pare_svg_read_view_box(view_box, &box))
        return;
    aspect = aspect ? aspect : "";
    pare_point inner = pare_sub(box.high, box.low), scale = { size.x / inner.x, size.y / inner.y };
    if (!pare_is_finite(scale))
        scale = (pare_point){ NAN, NAN };
    else if (!strstr(aspect, "none"))
        scale.x = scale.y = strstr(aspect, "slice") ? pare_max(scale.x, scale.y) : pare_min(scale.x, scale.y);
    double x = alignment(aspect, "xMin", "xMax") * (size.x - inner.x * scale.x) - box.low.x * scale.x;
    double y = alignment(aspect, "YMin", "YMax") * (size.y - inner.y * scale.y) - box.low.y * scale.y;
    pare_svg_frame_map(frame, (pare_matrix){ scale.x, 0, 0, scale.y, x, y });
    frame->viewport = inner;
}

pare_point pare_svg_lengths(const pare_svg_element *element, const char *x, const char *y, pare_point viewport,
                            pare_point fallback)
{
    return (pare_point){ pare_svg_length(pare_svg_get(element, x), viewport.x, fallback.x),
                         pare_svg_length(pare_svg_get(element, y), viewport.y, fallback.y) };
}

pare_matrix pare_svg_viewport(const pare_svg_frame *frame, const pare_svg_element *element, const pare_svg_element *use)
{
    pare_point corner = pare_svg_lengths(element, "x", "y", frame->viewport, (pare_point){ 0, 0 });
    pare_point size = pare_svg_lengths(element, "width", "height", frame->viewport, frame->viewport);
    if (use)
        size = pare_svg_lengths(use, "width", "height", frame->viewport, size);
    if (element->reshaped || (use && use->reshaped))
        size = (pare_point){ NAN, NAN };
    pare_matrix shift = pare_svg_shift(corner.x, corner.y);
    return (pare_matrix){ size.x, 0, 0, size.y, shift.e, shift.f };
}

void pare_svg_frame_nest(pare_svg_frame *frame, const pare_svg_element *element, const pare_svg_element *use)
{
    pare_matrix viewport = pare_svg_viewport(frame, element, use);
    pare_svg_frame_map(frame, pare_svg_shift(viewport.e, viewport.f));
    pare_svg_frame_fit(frame, (pare_point){ viewport.a, viewport.d }, pare_svg_get(element, "viewBox"),
                       pare_svg_get(element, "preserveAspectRatio"));
}

static bool same_amount(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

bool pare_svg_frames_stretch_alike(const pare_svg_frame *a, const pare_svg_frame *b)
{
    if (a->varies != b->varies || !same_amount(a->viewport.x, b->viewport.x) ||
        !same_amount(a->viewport.y, b->viewport.y))
        return false;
    pare_matrix m = a->worst, n = b->worst;
    double across = m.a * m.a + m.b * m.b, down = m.c * m.c + m.d * m.d;
    return fabs(n.a * n.a + n.b * n.b - across) <= ROUNDING_NOISE * across &&
           fabs(n.c * n.c + n.d * n.d - down) <= ROUNDING_NOISE * down &&
           fabs(n.a * n.c + n.b * n.d - (m.a * m.c + m.b * m.d)) <= ROUNDING_NOISE * sqrt(across * down);
}
