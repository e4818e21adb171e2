#include "svg/support.h"

#define STYLED(sheet, attributes)                                                                                      \
    SVG_PAGE("<style>" sheet "</style><g class='outer' stroke='red'><g id='inner'><rect/>" SVG_SHAPE(                  \
        "class=' a  b' lang='en-GB' " attributes) "</g></g>")

static void expect_width(const char *text, double width)
{
    pare_shape shape = svg_shape(text);
    cr_expect_null(shape.skip_reason, "%s: %s", shape.skip_reason, text);
    cr_expect_float_eq(2 * shape.constraints.stroke.half_width, width, 1e-9, "%g: %s",
                       2 * shape.constraints.stroke.half_width, text);
}

Test(svg_style, a_shape_with_no_stroke_is_not_stroked)
{
    expect_width(SVG_PAGE(SVG_SHAPE("fill='currentColor' stroke-width='3' stroke-dasharray='1'")), 0);
    expect_width(STYLED("", "stroke=' NONE '"), 0);
    expect_width(STYLED("", "stroke-width='0'"), 0);
    expect_width(SVG_PAGE("<clipPath id='c'>" SVG_SHAPE("stroke='red'") "</clipPath><rect clip-path='url(#c)'/>"), 0);
}

Test(svg_style, a_stroke_starts_from_the_initial_values)
{
    pare_stroke stroke = svg_shape(SVG_PAGE(SVG_SHAPE("stroke='red'"))).constraints.stroke;
    cr_expect(stroke.half_width == 0.5 && stroke.caps == PARE_CAP_BUTT && stroke.joins == PARE_JOIN_MITER);
    cr_expect(stroke.least_miter_limit == 4 && stroke.most_miter_limit == 4);
}

Test(svg_style, widths_take_units)
{
    expect_width(STYLED("", "stroke-width='3pt'"), 4);
    expect_width(SVG_ROOT("viewBox='0 0 10 70'", SVG_SHAPE("stroke='red' stroke-width='10%'")), 5);
    svg_expect_skip(STYLED("", "stroke-width='1em'"), "width");
    svg_expect_skip(STYLED("", "style='stroke-width: calc(1px + 2%)'"), "width");
    svg_expect_skip(STYLED("", "style='stroke-miterlimit: var(--m)'"), "miter");
}

Test(svg_style, the_cascade_ranks_origin_specificity_and_order)
{
    expect_width(STYLED("* { stroke-width: 2 }", "stroke-width='9'"), 2);
    expect_width(STYLED("#p { stroke-width: 9 }", "style='stroke-width: 2'"), 2);
    expect_width(STYLED("path { stroke-width: 2 ! IMPORTANT }", "style='stroke-width: 9'"), 2);
    expect_width(STYLED("#p { stroke-width: 9 !important }", "style='stroke-width: 2!important; stroke-width: 8'"), 2);
    expect_width(STYLED("#p { stroke-width: 2 } g path.a.b { stroke-width: 9 }", ""), 2);
    expect_width(STYLED(".a { stroke-width: 2 } svg g g path { stroke-width: 9 }", ""), 2);
    expect_width(STYLED(".b { stroke-width: 9 } .a { stroke-width: 2 }", ""), 2);
}

static void expect_match(const char *selector, bool matches)
{
    pare_buffer text = { 0 };
    svg_print(&text, STYLED("%s { stroke: none }", "stroke='red'"), selector);
    expect_width((const char *)text.bytes, matches ? 0 : 1);
    pare_buffer_free(&text);
}

Test(svg_style, selectors_match_as_in_css)
{
    const char *matching[] = { "path",       ".b.a",          "#p",         ".outer path",   "#inner>path",
                               "rect + .a",  "rect ~ *",      "[lang]",     "[lang|=en]",    "[ lang = 'en-GB' ]",
                               "[class~=b]", "[lang^=\"e\"]", "[lang$=GB]", "[lang*='n-G']", ":root > g path",
                               "a, .b" };
    const char *failing[] = { "PATH", ".a.c", "#q", ".outer > path", "path g", "g + path", "[lang=en]", "[x]", ".ab" };
    for (size_t i = 0; i < PARE_COUNT(matching); i++)
        expect_match(matching[i], true);
    for (size_t i = 0; i < PARE_COUNT(failing); i++)
        expect_match(failing[i], false);
}

Test(svg_style, sheets_may_hold_cdata_comments_and_strings)
{
    expect_width(STYLED("<![CDATA[ <!-- g>path { /* } */ stroke-width: /**/ 3 } --> ]]>", ""), 3);
    expect_width(STYLED("/* path { stroke-width: 9 } */ @font-face { src: url(a/*b) } path { stroke-width: 3", ""), 3);
    expect_width(STYLED("path { content: '}; stroke-width: 9;'; fill: url(data:a;b); STROKE-WIDTH: 3 }", ""), 3);
}

Test(svg_style, doubtful_rules_add_to_the_certain_ones)
{
    expect_width(STYLED("path:hover { stroke-width: 5 }", "stroke-width='2'"), 5);
    expect_width(STYLED("path:hover { stroke-width: 1; stroke: none }", "stroke-width='2'"), 2);
    expect_width(STYLED("rect:hover { stroke-width: 5 }", ""), 1);
    expect_width(STYLED("@media print { .a { stroke-width: 5 } }", ""), 5);
    expect_width(STYLED("@media print { .a { stroke-width: 5 } } #p { stroke-width: 2 }", ""), 2);
    expect_width(STYLED("@media print { .a { stroke: none } }", ""), 1);
    expect_width(STYLED("x|y { stroke-width: 5 } #p { stroke-width: 2 }", ""), 5);
    expect_width(STYLED(":not(#q) { stroke-width: 5 } #p { stroke-width: 2 }", ""), 5);
    expect_width(STYLED(".outer { .a { stroke-width: 5 } }", "stroke-width='2'"), 5);
    expect_width(STYLED(".a, ?? { stroke: none }", ""), 1);
}

Test(svg_style, keywords_inherit_or_reset)
{
    expect_width(STYLED("g { stroke-width: 4 }", "stroke-width='2' style='stroke-width: inherit'"), 4);
    expect_width(STYLED("g { stroke-width: 4 }", "style='stroke-width: initial'"), 1);
    expect_width(STYLED("g { stroke-width: 4 } path { stroke-width: unset }", "stroke-width='2'"), 4);
}

Test(svg_style, every_use_adds_its_stroke)
{
    pare_stroke stroke =
        svg_shape(SVG_PAGE("<defs stroke-width='99'>" SVG_SHAPE(
                      "") "</defs><g stroke='red'>"
                          "<use href='#p' stroke-width='6' stroke-linecap='round' stroke-linejoin='bevel'/>"
                          "<use href='#p' stroke-miterlimit='10'/><use href='#p' stroke-miterlimit='2'/></g>"))
            .constraints.stroke;
    cr_expect_eq(stroke.half_width, 3);
    cr_expect_eq(stroke.caps, PARE_CAP_BUTT | PARE_CAP_ROUND);
    cr_expect_eq(stroke.joins, PARE_JOIN_MITER | PARE_JOIN_BEVEL);
    cr_expect(stroke.least_miter_limit == 2 && stroke.most_miter_limit == 10);
}

Test(svg_style, a_copy_may_lose_rules_that_need_its_ancestors)
{
    expect_width(
        SVG_PAGE("<style>defs path { stroke: none }</style><defs>" SVG_SHAPE("") "</defs>"
                                                                                 "<use href='#p' stroke='red'/>"),
        1);
}

Test(svg_style, a_marker_inherits_where_it_stands)
{
    expect_width(SVG_PAGE("<g stroke='red' stroke-width='2'><marker id='m'>" SVG_SHAPE(
                     "") "</marker></g>"
                         "<line stroke-width='7' marker-start='url(#m)'/>"),
                 2);
}

Test(svg_style, a_non_scaling_stroke_is_measured_on_the_screen)
{
#define NON_SCALING(attributes)                                                                                        \
    SVG_ROOT("viewBox='0 0 9 9' width='18'",                                                                           \
             SVG_SHAPE("stroke='red' stroke-width='3' vector-effect='non-scaling-stroke' " attributes))
    expect_width(NON_SCALING("transform='rotate(20) scale(.1)'"), 3 / 2.0 / 0.1);
    expect_width(NON_SCALING("transform='scale(.5 4)' stroke-linecap='round' stroke-linejoin='round'"), 3);
    svg_expect_skip(NON_SCALING("transform='scale(.5 4)'"), "non-scaling");
}

Test(svg_style, icons_as_editors_write_them_are_not_skipped)
{
    expect_width(
        SVG_PAGE(SVG_SHAPE("xmlns:s='http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd' s:nodetypes='cccc' "
                           "style='opacity:1;vector-effect:none;fill:none;stroke:#000;stroke-width:0.26px;"
                           "stroke-dasharray:none;marker:none;-inkscape-font-specification:&apos;A, B&apos;'")),
        0.26);
    expect_width(SVG_PAGE("<style type='text/css'>\n.st0{fill:none;stroke:#000;stroke-width:2;stroke-miterlimit:10;}\n"
                          ".st1{stroke-dasharray:2,2;}</style>" SVG_SHAPE("class='st0'")),
                 2);
    expect_width(
        SVG_ROOT("width='1em' height='1em' viewBox='0 0 24 24' stroke='currentColor' stroke-width='2' class='icon'",
                 SVG_SHAPE("stroke-dasharray='0, 0'")),
        2);
}
