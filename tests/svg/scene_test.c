#include "svg/support.h"

#define DEFINED "<defs>" SVG_SHAPE("") "</defs>"
#define BOX(attributes) "<rect x='5' y='5' width='50' height='10' " attributes "/>"

static void expect_placement(const char *text, pare_matrix expected)
{
    pare_matrix m = svg_shape(text).placement;
    double gap = fabs(m.a - expected.a) + fabs(m.b - expected.b) + fabs(m.c - expected.c) + fabs(m.d - expected.d) +
                 fabs(m.e - expected.e) + fabs(m.f - expected.f);
    cr_expect_lt(gap, 1e-12, "%g %g %g %g %g %g: %s", m.a, m.b, m.c, m.d, m.e, m.f, text);
}

Test(svg_scene, transforms_compose_from_the_outside_in)
{
    expect_placement(SVG_PAGE("<g transform='translate(1,2)'>" SVG_SHAPE("transform='scale(2 3) translate(5)'") "</g>"),
                     (pare_matrix){ 2, 0, 0, 3, 11, 2 });
    expect_placement(SVG_PAGE(SVG_SHAPE("transform='rotate(90 10 0)'")), (pare_matrix){ 0, 1, -1, 0, 10, -10 });
    expect_placement(SVG_PAGE(SVG_SHAPE("transform=' matrix(1-2.5.5 4,5e1 6) , skewY(0)'")),
                     (pare_matrix){ 1, -2.5, 0.5, 4, 50, 6 });
}

Test(svg_scene, magnification_is_the_largest_stretch)
{
    svg_expect_magnification(SVG_PAGE(SVG_SHAPE("transform='rotate(30) scale(.5 -3)'")), 3);
    svg_expect_magnification(SVG_PAGE(SVG_SHAPE("transform='skewX(45)'")), (1 + sqrt(5)) / 2);
    svg_expect_magnification(SVG_PAGE("<g transform='scale(8 1)'>" SVG_SHAPE("transform='scale(.125 1)'") "</g>"), 1);
    svg_expect_magnification(SVG_PAGE(SVG_SHAPE("transform='scale(0)'")), 1);
}

Test(svg_scene, css_transforms_count)
{
    expect_placement(SVG_PAGE(SVG_SHAPE("style='transform: translateY(1in) rotate(.25turn)'")),
                     (pare_matrix){ 0, 1, -1, 0, 0, 96 });
    expect_placement(SVG_PAGE(SVG_SHAPE("style='transform: scale(200%); transform-origin: top center'")),
                     (pare_matrix){ 2, 0, 0, 2, -50, 0 });
    svg_expect_magnification(SVG_PAGE(SVG_SHAPE("style='scale: 2 5; rotate: 9deg'")), 5);
    svg_expect_magnification(SVG_PAGE(SVG_SHAPE("transform='scale(3)' style='transform: scale(2)'")), 3);
}

Test(svg_scene, an_unknown_transform_skips_the_shape)
{
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("transform='scale(2'")), "scale");
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("transform='scale(1e200) scale(1e200)'")), "scale");
    svg_expect_skip(SVG_PAGE("<g style='transform: var(--t)'>" SVG_SHAPE("") "</g>"), "scale");
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("style='transform: perspective(9px) rotateY(9deg)'")), "scale");
    svg_expect_skip(SVG_PAGE("<foreignObject><svg>" SVG_SHAPE("") "</svg></foreignObject>"), "scale");
}

#define NESTED(aspect)                                                                                                 \
    SVG_PAGE("<svg x='3' width='40%' height='20' viewBox='1 0 10 10' preserveAspectRatio='" aspect                     \
             "'>" SVG_SHAPE("") "</svg>")

Test(svg_scene, nested_viewports_follow_the_aspect_ratio)
{
    expect_placement(NESTED("xMidYMid"), (pare_matrix){ 2, 0, 0, 2, 3 + 10 - 2, 0 });
    expect_placement(NESTED("xMinYMax slice"), (pare_matrix){ 4, 0, 0, 4, 3 - 4, -20 });
    expect_placement(NESTED("none"), (pare_matrix){ 4, 0, 0, 2, 3 - 4, 0 });
    svg_expect_skip(SVG_ROOT("", "<svg viewBox='0 0 1 1'>" SVG_SHAPE("") "</svg>"), "scale");
}

Test(svg_scene, the_first_use_places_and_the_largest_magnifies)
{
    const char *text =
        SVG_PAGE(DEFINED "<use href='#p' x='4' transform='scale(.5)'/>"
                         "<use xlink:href='#p' transform='scale(.75)'/><use href='#p' transform='scale(.1)'/>");
    expect_placement(text, (pare_matrix){ 0.5, 0, 0, 0.5, 2, 0 });
    svg_expect_magnification(text, 0.75);
}

Test(svg_scene, a_use_leaves_out_the_transforms_above_its_target)
{
    svg_expect_magnification(SVG_PAGE("<defs transform='scale(9)'>" SVG_SHAPE("") "</defs><use href='#%70'/>"), 1);
}

Test(svg_scene, a_symbol_is_scaled_to_each_use)
{
#define SYMBOL "<symbol id='s' viewBox='0 0 10 10'>" SVG_SHAPE("") "</symbol>"
    svg_expect_magnification(
        SVG_PAGE(SYMBOL "<use href='#s' width='20' height='20'/><use href='#s' width='50' height='70'/>"), 5);
    svg_expect_magnification(SVG_PAGE(SYMBOL "<use href='#s'/>"), 10);
}

Test(svg_scene, a_shape_that_is_never_drawn_has_its_own_transforms)
{
    svg_expect_magnification(SVG_PAGE("<defs><g transform='scale(2)'>" SVG_SHAPE("transform='scale(3)'") "</g></defs>"),
                             6);
    svg_expect_magnification(SVG_PAGE("<clipPath clipPathUnits='objectBoundingBox'>" SVG_SHAPE("") "</clipPath>"), 100);
    svg_expect_magnification(SVG_PAGE(SVG_SHAPE("") "<symbol><use href='#p' transform='scale(4)'/></symbol>"), 4);
}

Test(svg_scene, markers_scale_with_the_stroke_and_their_view_box)
{
#define MARKED(attributes)                                                                                             \
    SVG_PAGE("<marker id='m' " attributes                                                                              \
             ">" SVG_SHAPE("") "</marker>"                                                                             \
                               "<line x2='9' stroke-width='4' marker-end='url(#m)' transform='scale(1 2)'/>")
    svg_expect_magnification(MARKED(""), 2 * 4);
    svg_expect_magnification(MARKED("viewBox='0 0 6 6'"), 2 * 4 * 3 / 6.0);
    svg_expect_magnification(MARKED("markerUnits='userSpaceOnUse' viewBox='0 0 2 2' markerWidth='6' markerHeight='8'"),
                             2 * 3);
}

Test(svg_scene, patterns_scale_by_their_units)
{
#define FILLED(attributes) SVG_PAGE("<pattern id='t' " attributes ">" SVG_SHAPE("") "</pattern>" BOX("fill='url(#t)'"))
    svg_expect_magnification(FILLED("width='1' height='1' patternTransform='scale(3)'"), 3);
    svg_expect_magnification(FILLED("width='1' height='1' patternContentUnits='objectBoundingBox'"), 50);
    svg_expect_magnification(FILLED("width='50%' height='1' viewBox='0 0 5 1'"), 5);
    svg_expect_magnification(FILLED("patternUnits='userSpaceOnUse' width='8' height='8' viewBox='0 0 2 2' "
                                    "patternContentUnits='objectBoundingBox'"),
                             4);
}

Test(svg_scene, a_pattern_takes_what_it_lacks_from_its_template)
{
    svg_expect_magnification(SVG_PAGE("<pattern id='a' patternTransform='scale(2)'>" SVG_SHAPE(
                                 "") "</pattern>"
                                     "<pattern id='b' href='#a' patternTransform='scale(7)'/>"
                                     "<pattern id='c' href='#b'/>" BOX("stroke='url(\"#c\") red'")),
                             7);
}

Test(svg_scene, clips_masks_and_filter_images_are_drawn_in_their_owners_space)
{
    svg_expect_magnification(SVG_PAGE("<clipPath id='c' transform='scale(2)'>" SVG_SHAPE("") "</clipPath>" BOX(
                                 "clip-path='url(#c)' transform='scale(3)'")),
                             6);
    svg_expect_magnification(SVG_PAGE(DEFINED
                                      "<mask id='m' maskContentUnits='objectBoundingBox'><use href='#p'/></mask>"
                                      "<g mask='url(#m)'><circle r='4' transform='scale(2)'/></g>"),
                             16);
    svg_expect_magnification(
        SVG_PAGE(DEFINED "<filter id='f'><feImage href='#p'/></filter>" BOX("filter='url(#f)' transform='scale(5)'")),
        5);
}

#define FITTED_CLIP(content) "<clipPath id='c' clipPathUnits='objectBoundingBox'>" content "</clipPath>"

Test(svg_scene, content_fitted_to_text_is_skipped)
{
    svg_expect_skip(SVG_PAGE(FITTED_CLIP(SVG_SHAPE("")) "<text clip-path='url(#c)'>a</text>"), "scale");
}

Test(svg_scene, fitted_content_and_its_box_share_the_tolerance)
{
    pare_document document =
        svg_read(SVG_PAGE(FITTED_CLIP("<path d='M0 0L1 1H0z'/>") SVG_SHAPE("clip-path='url(#c)'")));
    double content_error = 40 / document.shapes.items[0].constraints.magnification;
    double corner_error = sqrt(2) / document.shapes.items[1].constraints.magnification;
    cr_expect_leq(content_error + corner_error, 1);
    cr_expect_gt(content_error + corner_error, 0.5);
    svg_release(&document);
}

Test(svg_scene, a_box_in_use_cannot_collapse)
{
#define THIN(attributes) "<path id='p' d='M10 50L50 50.01L90 50' " attributes "/>"
    const char *texts[] = { SVG_PAGE("<linearGradient id='e'/>" THIN("stroke='url(#e)'")),
                            SVG_PAGE("<filter id='e'/><g filter='url(#e)'>" THIN("") "</g>"),
                            SVG_PAGE("<mask id='e'/><defs>" THIN("") "</defs><use href='#p' mask='url(#e)'/>"),
                            SVG_PAGE(THIN("style='clip-path: circle(50%)'")) };
    for (size_t i = 0; i < PARE_COUNT(texts); i++) {
        double limit = svg_shape(texts[i]).constraints.tolerance_limit;
        cr_expect(limit > 0 && limit < 0.01 / 2, "%g: %s", limit, texts[i]);
    }
    cr_expect_eq(svg_shape(SVG_PAGE("<linearGradient id='a' gradientUnits='userSpaceOnUse'/>"
                                    "<linearGradient id='e' href='#a'/>" THIN("fill='url(#e)'")))
                     .constraints.tolerance_limit,
                 0);
}

Test(svg_scene, cycles_end)
{
    svg_expect_magnification(SVG_PAGE(SVG_SHAPE("") "<use id='a' href='#b'/><use id='b' href='#a'/>"), 1);
    svg_expect_magnification(SVG_PAGE("<g id='g'>" SVG_SHAPE("") "<use href='#g'/></g>"), 1);
    svg_expect_magnification(SVG_PAGE("<mask id='m'>" SVG_SHAPE("mask='url(#m)'") "</mask>" BOX("mask='url(#m)'")), 1);
    svg_expect_magnification(
        SVG_PAGE("<pattern id='a' href='#b'/><pattern id='b' href='#a'/>" SVG_SHAPE("") BOX("fill='url(#a)'")), 1);
}

/* Each level draws the one below twice. */
static pare_buffer doubling(int levels, const char *first, const char *second)
{
    pare_buffer text = { 0 };
    svg_print(&text, "<svg viewBox='0 0 9 9'><defs><g id='g0'>" SVG_SHAPE("") "</g>");
    for (int i = 0; i < levels; i++)
        svg_print(&text, "<g id='g%d'><use href='#g%d' transform='%s'/><use href='#g%d' transform='%s'/></g>", i + 1, i,
                  first, i, second);
    svg_print(&text, "</defs><use href='#g%d'/></svg>", levels);
    return text;
}

Test(svg_scene, repeats_at_one_scale_are_followed_once)
{
    pare_buffer text = doubling(60, "scale(2)", "translate(1) rotate(90) scale(2)");
    svg_expect_magnification((const char *)text.bytes, ldexp(1, 60));
    pare_buffer_free(&text);
}

Test(svg_scene, other_fan_outs_and_long_chains_meet_a_limit)
{
    pare_buffer wide = doubling(60, "scale(1.1 1)", "skewX(1)"), deep = doubling(600, "scale(1)", "scale(1)");
    svg_expect_skip((const char *)wide.bytes, "too many");
    svg_expect_skip((const char *)deep.bytes, "too deeply");
    pare_buffer_free(&wide);
    pare_buffer_free(&deep);
}

Test(svg_scene, a_stroke_painted_in_box_units_magnifies_the_error_of_the_box)
{
    svg_expect_magnification(SVG_PAGE("<linearGradient id='e'/>" SVG_SHAPE("stroke='url(#e)' stroke-width='60'")),
                             1 + 60.0 / 20);
    svg_expect_magnification(
        SVG_PAGE("<linearGradient id='e'/>" SVG_SHAPE("fill='url(#e)' stroke='red' stroke-width='60'")), 1);
}

Test(svg_scene, a_dashed_stroke_is_marked_and_path_length_takes_a_share_of_the_tolerance)
{
#define DASHED "stroke='red' stroke-dasharray='3 1' "
    pare_stroke stroke = svg_shape(SVG_PAGE(SVG_SHAPE(DASHED "stroke-linecap='square'"))).constraints.stroke;
    cr_expect(stroke.is_dashed && stroke.caps == PARE_CAP_SQUARE);
    svg_expect_magnification(SVG_PAGE(SVG_SHAPE(DASHED)), 1);
    svg_expect_magnification(SVG_PAGE(SVG_SHAPE(DASHED "pathLength='1'")), 2);
    svg_expect_magnification(SVG_PAGE(SVG_SHAPE("stroke='red' pathLength='1'")), 1);
    svg_expect_skip(SVG_PAGE(SVG_SHAPE(DASHED "stroke-linecap='round' stroke-linejoin='round' transform='scale(1 2)' "
                                              "vector-effect='non-scaling-stroke'")),
                    "uneven");
}

Test(svg_scene, a_shape_is_on_the_layer_asked_for_or_else_its_innermost)
{
    const char *text = SVG_ROOT(
        "xmlns:i='http://www.inkscape.org/namespaces/inkscape'",
        "<g i:groupmode='layer' i:label='Cut'><g i:groupmode='layer' id='layer2'><g i:label='group'>" SVG_SHAPE(
            "") "</g></g></g>"
                "<g i:groupmode='layer' i:label='Copy'><use href='#p'/></g><path d='M0 0H9'/>");
    const char *asked[] = { NULL, "Cut", "Copy" }, *expected[] = { "layer2", "Cut", "Copy" };
    for (size_t i = 0; i < PARE_COUNT(asked); i++) {
        pare_document document = { .asked = { .describes_paint = true, .layer = asked[i] } };
        cr_assert_eq(pare_svg_format.read((const unsigned char *)text, strlen(text), &document, NULL), PARE_OK);
        cr_expect_str_eq(document.shapes.items[0].layer, expected[i]);
        cr_expect_eq(document.shapes.items[0].paint.has_unchosen_use, i > 0);
        cr_expect_null(document.shapes.items[1].layer);
        svg_release(&document);
    }
}
