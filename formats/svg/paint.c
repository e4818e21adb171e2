#include "svg/paint.h"

#include "svg/scene.h"
#include "svg/text.h"

#define EVEN_SCALE_NOISE 1e-6

typedef struct {
    const char *keyword;
    unsigned kind;
} keyword_kind;

enum { KINDS = 3 };

static const keyword_kind caps[KINDS] = { { "butt", PARE_CAP_BUTT },
                                          { "round", PARE_CAP_ROUND },
                                          { "square", PARE_CAP_SQUARE } };
static const keyword_kind joins[KINDS] = { { "miter", PARE_JOIN_MITER },
                                           { "round", PARE_JOIN_ROUND },
                                           { "bevel", PARE_JOIN_BEVEL } };

/* Any other value may stand for every kind. */
static unsigned kinds_of(const pare_svg_value *values, const keyword_kind *known)
{
    unsigned kinds = 0;
    for (; values; values = values->next) {
        int i = 0;
        while (i < KINDS && !pare_svg_is(values->text, known[i].keyword))
            i++;
        kinds |= i < KINDS ? known[i].kind : known[0].kind | known[1].kind | known[2].kind;
    }
    return kinds;
}

bool pare_svg_is_white(const char *colour)
{
    static const char *const spellings[] = {
        "white", "#fff", "#ffff", "#ffffff", "#ffffffff", "rgb(255255255)", "rgba(2552552551)", "rgb(100%100%100%)"
    };
    char packed[32] = "";
    size_t length = 0;
    for (; *colour && length + 1 < sizeof packed; colour++)
        if (*colour != ' ' && *colour != ',')
            packed[length++] = *colour;
    for (size_t i = 0; i < PARE_COUNT(spellings); i++)
        if (pare_svg_is(packed, spellings[i]))
            return true;
    return false;
}

/* The alpha is the last of four parts, in hexadecimal digits or in a function such as rgba(). */
bool pare_svg_is_transparent(const char *colour)
{
    colour = pare_svg_skip_space(colour);
    if (*colour == '#') {
        colour++;
        size_t digits = (size_t)(pare_svg_skip_name(colour) - colour);
        return (digits == 4 || digits == 8) && strspn(colour + 3 * digits / 4, "0") == digits / 4;
    }
    if (!pare_svg_after(colour, "rgb") && !pare_svg_after(colour, "hsl"))
        return pare_svg_is(colour, "transparent");
    for (int part = 0; part < 4; part++) {
        colour += strcspn(colour, part ? " ,/" : "(");
        colour += strspn(colour, "( ,/");
    }
    return pare_svg_next_number(&colour) <= 0;
}

double pare_svg_stroke_width(const pare_svg_tree *tree, const pare_svg_style *style, pare_point viewport)
{
    const pare_svg_value *values = style->of[PARE_SVG_STROKE_WIDTH];
    double largest = values->next && tree->easing_overshoots ? NAN : 0;
    for (; values; values = values->next) {
        double width = pare_svg_length(values->text, pare_svg_diagonal(viewport), NAN);
        largest = pare_svg_worse(largest, width >= 0 ? width : NAN);
    }
    return largest;
}

/* False if one is not known. */
static bool read_miter_limits(const pare_svg_value *values, pare_stroke *stroke)
{
    stroke->least_miter_limit = INFINITY;
    for (; values; values = values->next) {
        double limit = pare_svg_length(values->text, NAN, NAN);
        if (!(limit >= 0))
            return false;
        /* Below 1, some viewers always bevel and others fall back on the initial 4. */
        stroke->least_miter_limit = pare_min(stroke->least_miter_limit, pare_max(limit, 1));
        stroke->most_miter_limit = pare_max(stroke->most_miter_limit, limit < 1 ? 4 : limit);
    }
    return true;
}

static bool may_be_dashed(const pare_svg_value *values)
{
    for (; values; values = values->next)
        if (!pare_svg_is(values->text, "none") && pare_svg_largest_factor(values->text) != 0)
            return true;
    return false;
}

static bool scales_evenly(const pare_svg_frame *frame)
{
    pare_matrix m = frame->worst;
    double most = pare_matrix_stretch(m), least = fabs(m.a * m.d - m.b * m.c) / most;
    return !frame->varies && most - least <= EVEN_SCALE_NOISE * most;
}

/* A non-scaling stroke is laid on the screen, so its width in the shape's own coordinates grows as the scale shrinks.
 * Its caps, joins and dashes follow the screen's angles and lengths, which only an even scale keeps. */
static double non_scaling_factor(const pare_svg_frame *frame, const pare_stroke *stroke, double units_per_px)
{
    pare_matrix m = frame->worst;
    double least = fabs(m.a * m.d - m.b * m.c) / pare_matrix_stretch(m);
    bool has_no_angles = stroke->caps == PARE_CAP_ROUND && stroke->joins == PARE_JOIN_ROUND && !stroke->is_dashed;
    return has_no_angles || scales_evenly(frame) ? units_per_px / least : NAN;
}

/* NaN if it is not known. */
static double width_factor(const pare_svg_value *effects, const pare_svg_frame *frame, const pare_stroke *stroke,
                           double units_per_px)
{
    double factor = 0;
    for (; effects; effects = effects->next) {
        if (pare_svg_is(effects->text, "non-scaling-stroke"))
            factor = pare_svg_worse(factor, non_scaling_factor(frame, stroke, units_per_px));
        else
            factor = pare_svg_worse(factor, pare_svg_is(effects->text, "none") ? 1 : NAN);
    }
    return factor;
}

void pare_svg_add_stroke(const pare_svg_tree *tree, const pare_svg_style *style, const pare_svg_frame *frame,
                         double units_per_px, pare_shape *shape)
{
    if (!pare_svg_may_be_other_than(style->of[PARE_SVG_STROKE], "none"))
        return;
    double width = pare_svg_stroke_width(tree, style, frame->viewport);
    if (width == 0)
        return;
    pare_stroke stroke = { .caps = kinds_of(style->of[PARE_SVG_LINE_CAP], caps),
                           .joins = kinds_of(style->of[PARE_SVG_LINE_JOIN], joins),
                           .is_dashed = may_be_dashed(style->of[PARE_SVG_DASHES]) };
    stroke.half_width = width / 2 * width_factor(style->of[PARE_SVG_VECTOR_EFFECT], frame, &stroke, units_per_px);
    if (!isfinite(width))
        pare_svg_skip(shape, PARE_UNKNOWN_PAINT "its stroke width is not known");
    else if (!isfinite(stroke.half_width))
        pare_svg_skip(shape, PARE_UNKNOWN_PAINT "its non-scaling stroke is under an uneven or changing scale");
    else if ((stroke.joins & PARE_JOIN_MITER) && !read_miter_limits(style->of[PARE_SVG_MITER_LIMIT], &stroke))
        pare_svg_skip(shape, PARE_UNKNOWN_PAINT "its miter limit is not known");
    else
        shape->constraints.stroke = pare_stroke_union(shape->constraints.stroke, stroke);
}

/* A segment with no length takes its direction from the next, which is then locked too. */
static void lock_end(pare_path *path, const pare_contour *contour, bool from_start)
{
    for (size_t i = 0; i < contour->count; i++) {
        pare_segment *segment = &path->segments.items[contour->first + (from_start ? i : contour->count - 1 - i)];
        segment->flags |= PARE_SEGMENT_LOCKED;
        if (!pare_is_zero(pare_segment_start_direction(segment)))
            return;
    }
}

void pare_svg_add_markers(pare_svg_tree *tree, const pare_svg_style *style, pare_shape *shape)
{
    if (pare_svg_may_be_other_than(style->of[PARE_SVG_MARKER_MID], "none"))
        pare_svg_skip(shape, PARE_OBSERVED "it has a marker on every vertex");
    bool at_start = pare_svg_may_be_other_than(style->of[PARE_SVG_MARKER_START], "none");
    bool at_end = pare_svg_may_be_other_than(style->of[PARE_SVG_MARKER_END], "none");
    if ((!at_start && !at_end) || !pare_svg_spend(tree, shape->path.contours.count + shape->path.segments.count))
        return;
    /* Some viewers mark every subpath. On a closed one, both ends set the marker's angle. */
    for (size_t c = 0; c < shape->path.contours.count; c++) {
        const pare_contour *contour = &shape->path.contours.items[c];
        if (at_start || contour->closed)
            lock_end(&shape->path, contour, true);
        if (at_end || contour->closed)
            lock_end(&shape->path, contour, false);
    }
}
