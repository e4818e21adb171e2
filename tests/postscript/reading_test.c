#include "postscript/support.h"

static void expect_magnification(const char *text, double expected)
{
    cr_expect_float_eq(ps_shape(text).constraints.magnification, expected, 1e-12, "%s", text);
    ps_expect_skip(text, NULL);
}

Test(postscript_reading, the_matrix_is_followed)
{
    expect_magnification("2 3 scale 30 rotate" ELBOW "fill", 3);
    expect_magnification("gsave 9 9 scale grestore" ELBOW "fill", 1);
    expect_magnification("save 9 9 scale gsave restore" ELBOW "fill", 1);
    expect_magnification("4 4 scale matrix currentmatrix 9 9 scale setmatrix" ELBOW "fill", 4);
    expect_magnification("9 9 scale showpage" ELBOW "fill", 1);
    expect_magnification("<< /BeginPage { pop 2 2 scale } >> setpagedevice showpage" ELBOW "fill", 2);
    expect_magnification("<< /Install { 5 5 scale } >> setpagedevice initmatrix" ELBOW "fill", 5);
    expect_magnification("0 0 moveto (text) show currentpoint translate 2 2 scale newpath" ELBOW "fill", 2);
}

Test(postscript_reading, a_scale_that_depends_on_the_device_or_a_font_skips)
{
    ps_expect_skip("[1 0 0 1 0 0] setmatrix" ELBOW "fill", "depends on the device");
    ps_expect_skip("matrix currentmatrix matrix invertmatrix concat" ELBOW "fill", "depends on the device");
    ps_expect_skip("(text) stringwidth pop dup scale" ELBOW "fill", "on text");
    ps_expect_skip("0 0 scale" ELBOW "fill", "zero");
}

Test(postscript_reading, a_procedure_counts_at_its_worst_use)
{
    const char *text = "/p {" ELBOW "} def p fill 7 7 scale 3 setlinewidth p stroke .01 .01 scale p fill";
    pare_document document = ps_read(text);
    cr_assert_eq(document.shapes.count, 1);
    cr_expect_eq(document.shapes.items[0].constraints.magnification, 7);
    cr_expect_eq(document.shapes.items[0].constraints.stroke.half_width, 1.5);
    cr_expect_eq(document.shapes.items[0].placement.a, 1);
    ps_release(&document);
    ps_expect_skip("/p {" ELBOW "} def p fill [2] 0 setdash p stroke", NULL);
}

Test(postscript_reading, patterns_and_forms_are_run_under_their_matrices)
{
    const char *pattern = "3 3 scale << /PatternType 1 /PaintType 2 /PaintProc { pop" ELBOW "fill } >> [2 0 0 2 0 0] "
                          "makepattern initmatrix [/Pattern /DeviceRGB] setcolorspace 0 0 1 4 -1 roll setcolor "
                          "count 0 ne { left } if";
    expect_magnification(pattern, 6);
    cr_expect(ps_shape(pattern).hidden);
    expect_magnification("<< /Matrix [5 0 0 5 0 0] /PaintProc { pop" ELBOW "fill } >> execform", 5);
}

Test(postscript_reading, a_stroke_has_the_defaults_of_the_language)
{
    pare_shape shape = ps_shape(ELBOW "gsave eofill grestore stroke");
    cr_expect(shape.constraints.stroke.half_width == 0.5 && shape.constraints.stroke.most_miter_limit == 10);
    cr_expect(shape.constraints.stroke.caps == PARE_CAP_BUTT && shape.constraints.stroke.joins == PARE_JOIN_MITER);
    cr_expect(shape.even_odd && !shape.unfilled && !shape.hidden);
    cr_expect(ps_shape(ELBOW "clip").hidden);
    cr_expect_eq(ps_shape(ELBOW "strokepath fill").constraints.stroke.half_width, 0.5);
    cr_expect_eq(ps_shape(ELBOW "4 4 scale stroke").constraints.stroke.half_width, 2);
    ps_expect_skip(ELBOW "1 4 scale stroke", "uneven");
    ps_expect_skip(ELBOW "1 4 scale 1 setlinecap 1 setlinejoin stroke", NULL);
    ps_expect_skip(ELBOW "[1 2] 0 setdash fill", NULL);
    ps_expect_skip(ELBOW "clip newpath clippath stroke", "clip");
}

Test(postscript_reading, a_path_that_the_program_looks_at_is_skipped)
{
    ps_expect_skip(ELBOW "pathbbox fill", "reads its points");
    ps_expect_skip(ELBOW "gsave fill grestore {} {} {} {} pathforall", "reads its points");
    ps_expect_skip(ELBOW "1 1 infill fill", "tests points");
    ps_expect_skip(ELBOW "reversepath fill", "reverses");
    ps_expect_skip("/p {" ELBOW "} def p fill /p load 3 get", "data");
    ps_expect_skip("{ 0 0 40 40 setbbox" ELBOW "} ufill", "data");
    ps_expect_skip("/p {" ELBOW "} def p fill p closepath fill", "another path");
    ps_expect_skip("/p {" ELBOW "} def p fill /F << /FontType 3 /BuildChar { p fill } >> definefont setfont "
                   "0 0 moveto (a) show",
                   "a font");
    ps_expect_skip("0 0 moveto (a) show" ELBOW_WITH("rlineto") " stroke", "width of text");
}

Test(postscript_reading, shapes_have_their_page_and_line)
{
    pare_document document = ps_read("%!\r\n%%BoundingBox: 1 2 30 40\r" ELBOW "fill showpage\n\n" ELBOW "\nfill");
    cr_assert_eq(document.shapes.count, 2);
    cr_expect(document.shapes.items[0].page == 1 && document.shapes.items[0].line == 3);
    cr_expect(document.shapes.items[1].page == 2 && document.shapes.items[1].line == 5);
    cr_expect(document.page.low.y == 2 && document.page.high.x == 30 && document.y_is_up);
    cr_expect(document.default_tolerance == 0.03 && document.units_per_px == 0.75);
    ps_release(&document);
}

Test(postscript_reading, where_it_cannot_follow_it_says_so)
{
    pare_document document = ps_read(ELBOW "fill\n(a) stringwidth gt { 1 } if" ELBOW "fill");
    cr_expect_eq(document.shapes.count, 1);
    cr_assert(document.notes.count == 1 && document.unread.count == 1);
    cr_expect(document.unread.items[0].page == 1 && document.unread.items[0].line == 2);
    cr_expect(strstr(document.notes.items[0], "line 2") && strstr(document.notes.items[0], "metrics"));
    ps_release(&document);
    ps_expect_skip("/p {" ELBOW "} def p fill nonsense", "may run again");
    ps_expect_skip(ELBOW "gsave fill nonsense", "could not be followed");
    ps_expect_failure("\n\nnonsense" ELBOW "fill", "line 3: the program meets the error undefined in nonsense");
    ps_expect_failure("(open", "string has no end");
    ps_expect_failure("{ {}", "braces");
    ps_expect_failure("\x88\x01", "binary encoding");
    ps_expect_failure("currentfile /ASCII85Decode filter flushfile abc", "end of some encoded data");
    ps_expect_failure("{ 0 0 moveto nonsense } stopped", "nonsense");
}

Test(postscript_reading, no_other_file_is_touched)
{
    ps_expect_failure("(in.ps) (r) file", "opens another file");
    ps_expect_skip("{ (scratch) (w) file } stopped not { nonsense } if" ELBOW "fill", NULL);
    ps_expect_failure("(in.ps) run", "uses run");
    ps_expect_failure("(in.ps) deletefile", "uses deletefile");
    ps_expect_skip("(%stdout) (w) file (text) writestring" ELBOW "fill", NULL);
}

Test(postscript_reading, every_resource_has_a_limit)
{
    ps_expect_failure("/a { a 1 } def a", "limit of 500");
    ps_expect_failure("/a /a cvx def a", "limit of 500");
    ps_expect_failure("{ 1 } loop", "limit of 500000 operands");
    ps_expect_failure("{ gsave } loop", "limit of 10000");
    ps_expect_failure("{ 0 dict begin } loop", "limit of 1000");
    ps_expect_failure("2000000000 array", "limit of 256 MiB");
    ps_expect_failure("() { /ASCIIHexDecode filter } loop", "limit of 32");
}
