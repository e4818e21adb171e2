/* The expected outlines are the equivalent paths of SVG 2, sections 10.2 to 10.4. */
#include "svg/path_data.h"
#include "svg/support.h"

#define CIRCLE(attributes) "<circle r='5' " attributes "/>"
#define STYLED(rules) SVG_PAGE("<style>" rules "</style>" CIRCLE(""))

static pare_document read_round(const void *bytes, size_t size)
{
    pare_document document = { .asked.round_primitives = true };
    cr_assert_eq(pare_svg_format.read(bytes, size, &document, NULL), PARE_OK);
    return document;
}

static void expect_outline(const char *text, const char *data)
{
    pare_document document = read_round(text, strlen(text));
    cr_assert_eq(document.shapes.count, 1, "%s", text);
    const pare_svg_spelling spelling = { .allowance = INFINITY };
    pare_path expected = { 0 };
    pare_buffer got = { 0 }, wanted = { 0 };
    cr_assert_eq(pare_svg_read_path(data, &expected, &(bool){ false }), PARE_OK);
    cr_assert(pare_svg_write_path(&document.shapes.items[0].path, spelling, &got, &(double){ 0 }) &&
              pare_svg_write_path(&expected, spelling, &wanted, &(double){ 0 }));
    svg_print(&got, "%s", "");
    svg_print(&wanted, "%s", "");
    cr_expect_str_eq((char *)got.bytes, (char *)wanted.bytes, "%s: %s", got.bytes, text);
    cr_expect_null(document.shapes.items[0].skip_reason, "%s", text);
    pare_buffer_free(&got);
    pare_buffer_free(&wanted);
    pare_path_clear(&expected);
    svg_release(&document);
}

static void expect_skip(const char *text, const char *word)
{
    pare_document document = read_round(text, strlen(text));
    const char *reason = document.shapes.items[0].skip_reason;
    cr_expect(word ? reason && strstr(reason, word) : !reason, "%s: %s", reason ? reason : "not skipped", text);
    svg_release(&document);
}

Test(svg_primitive, outlines_are_the_equivalent_paths)
{
    const char *circle = "M15 20A5 5 0 0 1 10 25A5 5 0 0 1 5 20A5 5 0 0 1 10 15A5 5 0 0 1 15 20Z";
    expect_outline(SVG_PAGE(CIRCLE("cx='10' cy='20'")), circle);
    expect_outline(SVG_PAGE("<ellipse cx='10%' cy='15pt' rx='auto' ry='5'/>"), circle);
    expect_outline(SVG_PAGE("<rect x='1' y='2' width='10' height='8' rx='2' ry='1'/>"),
                   "M3 2H9A2 1 0 0 1 11 3V9A2 1 0 0 1 9 10H3A2 1 0 0 1 1 9V3A2 1 0 0 1 3 2Z");
    expect_outline(SVG_PAGE("<rect width='4' height='20' rx='6'/>"),
                   "M2 0A2 6 0 0 1 4 6V14A2 6 0 0 1 2 20A2 6 0 0 1 0 14V6A2 6 0 0 1 2 0Z");
    expect_outline(SVG_PAGE("<ellipse rx='0' ry='5'/>"), "");
    expect_outline(SVG_PAGE("<rect width='4' rx='1'/>"), "");
}

Test(svg_primitive, only_round_ones_are_listed_and_only_on_request)
{
    const char *text = SVG_PAGE("<rect width='4' height='4'/><rect rx='1' ry='0'/>" CIRCLE("") SVG_SHAPE(""));
    pare_document with = read_round(text, strlen(text)), without = svg_read(text);
    cr_assert_eq(with.shapes.count, 2);
    cr_expect_str_eq(with.shapes.items[0].kind, "circle");
    cr_expect_eq(without.shapes.count, 1);
    svg_release(&with);
    svg_release(&without);
}

Test(svg_primitive, what_could_tell_it_from_a_path_keeps_it)
{
    const char *selected[] = { STYLED("circle{opacity:.5}"),     STYLED("g>path{fill:red}"),
                               STYLED(":not(circle){fill:red}"), STYLED(":nth-of-type(2){fill:red}"),
                               STYLED("[*|r='5']{fill:red}"),    STYLED("[d]{fill:red}"),
                               STYLED("g{circle{fill:red}}"),    STYLED("@scope(circle){*{fill:red}}"),
                               STYLED("\\63ircle{fill:red}") };
    for (size_t i = 0; i < PARE_COUNT(selected); i++)
        expect_skip(selected[i], "style rule");
    expect_skip(STYLED("rect,.circle,#path:hover,[id=r],[id='] path']{fill:red}"), NULL);
    expect_skip(STYLED("*{r:9px}"), "geometry");
    expect_skip(SVG_PAGE(CIRCLE("style='d:path(\"M0 0\")'")), "geometry");
    expect_skip(SVG_PAGE("<circle r='5'><set attributeName='r' to='9'/></circle>"), "geometry");
    expect_skip(SVG_PAGE("<g marker-end='url(#m)'>" CIRCLE("") "</g>"), "markers");
    expect_skip(SVG_PAGE(CIRCLE("d='M0 0'")), "stray");
    expect_skip(SVG_PAGE(CIRCLE("cx='1em'")), "not known");
    expect_skip(SVG_PAGE("<svg width='5'>" CIRCLE("cx='1%'") "</svg>"), "not known");
    expect_skip(SVG_PAGE("<circle r='5'>" SVG_SHAPE("") "</circle>"), "holds");
    expect_skip(SVG_PAGE(CIRCLE("id='c'") "<text><textPath href='#c'/></text>"), "text");
    expect_skip("<!DOCTYPE svg [<!ATTLIST path fill (red|blue) 'red'>]>" SVG_PAGE(CIRCLE("")), "DOCTYPE");
}

static pare_buffer encoded(const char *ascii, size_t unit_size)
{
    pare_buffer out = { 0 };
    for (; *ascii; ascii++) {
        const char unit[] = { *ascii, 0 };
        pare_buffer_append(&out, unit, unit_size);
    }
    cr_assert(!out.failed);
    return out;
}

static void expect_written(const char *before, const char *after, bool no_shape_larger)
{
    for (size_t unit_size = 1; unit_size <= 2; unit_size++) {
        pare_buffer in = encoded(before, unit_size), wanted = encoded(after, unit_size), out = { 0 };
        pare_document document = read_round(in.bytes, in.size);
        for (size_t i = 0; i < document.shapes.count; i++) {
            document.shapes.items[i].changed = true;
            cr_assert_eq(pare_svg_read_path("M1 2h8", &document.shapes.items[i].result.path, &(bool){ false }),
                         PARE_OK);
        }
        pare_write_options options = { .no_shape_larger = no_shape_larger };
        cr_assert_eq(pare_svg_format.write(&document, &options, &out, NULL), PARE_OK);
        cr_expect(out.size == wanted.size && !memcmp(out.bytes, wanted.bytes, out.size), "%.*s", (int)out.size,
                  out.bytes);
        svg_release(&document);
        pare_buffer_free(&in);
        pare_buffer_free(&wanted);
        pare_buffer_free(&out);
    }
}

Test(svg_primitive, a_changed_one_becomes_a_path_and_keeps_its_other_bytes)
{
#define PREFIXED(body) SVG_ROOT("xmlns:s='http://www.w3.org/2000/svg'", body)
#define CONTENT "<title a='/>'>t</title><desc/><!-- </s:circle> -->"
    expect_written(PREFIXED("<s:circle id='a' cx = \"1\" s:r='2' r='5' >" CONTENT "</s:circle ><rect rx='1' y='2'/>"),
                   PREFIXED("<s:path id='a' d = \"M1 2h8\" s:r='2' >" CONTENT "</s:path ><path d='M1 2h8'/>"), false);
    expect_written(SVG_PAGE(CIRCLE("") CIRCLE("cx='1.2345678' cy='8.0765'")), SVG_PAGE(CIRCLE("") "<path d='M1 2h8'/>"),
                   true);
}
