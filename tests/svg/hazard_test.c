#include "svg/support.h"

#define ANIMATED(attributes, animation) SVG_PAGE(SVG_SHAPE_WITH(attributes, animation))

Test(svg_hazard, outside_sheets_and_scripts_skip_everything)
{
    svg_expect_skip("<?xml-stylesheet href='a.css'?>" SVG_PAGE(SVG_SHAPE("")), "outside style sheet");
    svg_expect_skip(SVG_PAGE("<style>@import 'a.css';</style>" SVG_SHAPE("")), "outside style sheet");
    svg_expect_skip(SVG_PAGE("<link xmlns='http://www.w3.org/1999/xhtml'/>" SVG_SHAPE("")), "outside style sheet");
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("") "<script/>"), "script");
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("") "<g onclick='go()'/>"), "script");
}

Test(svg_hazard, shapes_whose_vertices_or_length_matter_are_skipped)
{
    svg_expect_skip(SVG_PAGE("<g marker-mid='url(#m)'>" SVG_SHAPE("") "</g>"), "marker");
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("style='marker: url(#m)'")), "marker");
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("style='marker: url(#m); marker-mid: none'")), NULL);
    cr_expect(svg_shape(SVG_PAGE(SVG_SHAPE("") "<use href='#p' stroke='red' stroke-dasharray='0 2'/>"))
                  .constraints.stroke.is_dashed);
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("") "<text><textPath xlink:href='#p'/></text>"), "text");
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("") "<g><animateMotion><mpath href='#p'/></animateMotion></g>"), "moves along");
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("") "<g style='offset-path: url(#p)'/>"), "refers");
}

Test(svg_hazard, shapes_defined_elsewhere_are_skipped)
{
    svg_expect_skip(SVG_PAGE("<style>path:hover { d: path('M0 0') }</style>" SVG_SHAPE("")), "path data");
    svg_expect_skip(SVG_PAGE("<style>[d^=M0] { stroke: red }</style>" SVG_SHAPE("")), "geometry");
    svg_expect_skip(SVG_PAGE("<style>[d^=M0] { fill: red }</style>" SVG_SHAPE("")), "geometry");
    svg_expect_skip(SVG_PAGE("<style>[d^=M0] { opacity: 0 }</style>" SVG_SHAPE("")), "geometry");
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("xmlns:s='http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd' s:type='star'")),
                    "editor");
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("xmlns:i='http://www.inkscape.org/namespaces/inkscape' i:path-effect='#e'")),
                    "editor");
    svg_expect_skip(SVG_PAGE("<font><glyph d='M0 0H9'>" SVG_SHAPE("") "</glyph></font>"), "font");
    svg_expect_skip(SVG_PAGE("<style>g { --m: url(#m) }</style><mask id='m'>" SVG_SHAPE("") "</mask>"), "refers");
}

/* `expected` has an L for each locked segment. */
static void expect_locks(const char *text, const char *expected)
{
    pare_document document = svg_read(text);
    const pare_path *path = &document.shapes.items[0].path;
    cr_assert_eq(path->segments.count, strlen(expected));
    cr_expect_null(document.shapes.items[0].skip_reason);
    for (size_t i = 0; expected[i]; i++)
        cr_expect_eq(path->segments.items[i].flags, expected[i] == 'L' ? PARE_SEGMENT_LOCKED : 0, "%zu: %s", i, text);
    svg_release(&document);
}

Test(svg_hazard, end_markers_lock_the_segments_that_aim_them)
{
    expect_locks(SVG_PAGE(SVG_SHAPE("marker-start='url(#m)'")), "L..");
    expect_locks(SVG_PAGE(SVG_SHAPE("marker-end='url(#m)'")), "..L");
    expect_locks(SVG_PAGE("<path d='M0 0h0h1v1h1' marker-start='url(#m)'/>"), "LL..");
    expect_locks(SVG_PAGE("<polygon points='0 0 1 0 1 1' marker-start='url(#m)'/>"), "L.L");
}

Test(svg_hazard, animated_geometry_is_skipped)
{
    svg_expect_skip(ANIMATED("", "<animate attributeName='d' to='M0 0'/>"), "animated");
    svg_expect_skip(SVG_PAGE("<polygon id='p' points='0 0 1 1'/><set href='#p' attributeName='points'/>"), "animated");
    svg_expect_skip(SVG_PAGE(SVG_SHAPE("") "<animate attributeName='viewBox' to='0 0 1 1'/>"), "viewBox");
    svg_expect_skip(SVG_PAGE("<svg>" SVG_SHAPE("") "<set attributeName='viewBox' to='0 0 1 1'/></svg>"), "scale");
    svg_expect_skip(ANIMATED("", "<set attributeName='class' to='a'/>"), "animation");
    svg_expect_skip(ANIMATED("", "<animate attributeName='opacity' to='0'/>"), NULL);
}

Test(svg_hazard, an_animated_stroke_counts_at_its_worst)
{
    cr_expect_eq(svg_shape(ANIMATED("stroke='red'", "<animate attributeName='stroke-width' values='2; 8 ;3;'/>"))
                     .constraints.stroke.half_width,
                 4);
    cr_expect_eq(svg_shape(ANIMATED("", "<set attributeName='stroke' to='red'/>")).constraints.stroke.half_width, 0.5);
    svg_expect_skip(ANIMATED("stroke='red'", "<animate attributeName='stroke-width' by='1'/>"), "width");
    cr_expect(svg_shape(ANIMATED("stroke='red'", "<set attributeName='stroke-dasharray' to='1'/>"))
                  .constraints.stroke.is_dashed);
}

#define TRANSFORMING(attributes) "<animateTransform attributeName='transform' " attributes "/>"

Test(svg_hazard, an_animated_transform_counts_at_its_worst)
{
    svg_expect_magnification(ANIMATED("", TRANSFORMING("type='scale' values='1;2 -5;1'")), 5);
    svg_expect_magnification(ANIMATED("transform='scale(2)'", TRANSFORMING("type='scale' to='3' additive='sum'")), 6);
    svg_expect_magnification(ANIMATED("transform='scale(.1)'", TRANSFORMING("type='rotate' to='90'")), 1);
    svg_expect_magnification(SVG_PAGE("<g transform='scale(4 1)'>" SVG_SHAPE_WITH(
                                 "transform='scale(1 3)'", "<animateMotion rotate='auto'/>") "</g>"),
                             12);
    svg_expect_skip(ANIMATED("", TRANSFORMING("type='scale' to='2' accumulate='sum'")), "scale");
}

#define KEYFRAMED(frames, easing)                                                                                      \
    SVG_PAGE("<style>@keyframes k {" frames "} path { animation: k 1s " easing " }</style>" SVG_SHAPE(""))

Test(svg_hazard, keyframes_count_at_their_worst)
{
    svg_expect_magnification(KEYFRAMED("50% { transform: scale(3) } to { transform: scale(2) }", "ease"), 3);
    svg_expect_magnification(KEYFRAMED("to { transform: rotate(1turn) }", "cubic-bezier(0, 2, 1, 1)"), 1);
    svg_expect_skip(KEYFRAMED("to { transform: scale(2) }", "cubic-bezier(0, 2, 1, 1)"), "scale");
    /* Half way, both factors are 2. */
    cr_expect_geq(svg_shape(KEYFRAMED("from { transform: scale(3) scale(1) } to { transform: scale(1) scale(3) }", ""))
                      .constraints.magnification,
                  4);
    svg_expect_magnification(
        SVG_PAGE("<style>@keyframes k { to { scale: 9 } } g { animation: k }</style>" SVG_SHAPE("")), 1);
}
