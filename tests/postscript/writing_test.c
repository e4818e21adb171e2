#include <stdio.h>

#include "postscript/support.h"

#define HEAD "%!\n"
#define SHORT_ELBOW(move, line) "0 0 " move "\n40 0 " line "\n40 40 " line

/* `prolog` defines `line`; the output is to use `written`. */
#define EXPECT_NAME(prolog, line, written)                                                                             \
    ps_expect_output(HEAD prolog " 0 0 moveto" ELBOW_WITH(line) " fill",                                               \
                     HEAD prolog " " SHORT_ELBOW("moveto", written) " fill")

Test(postscript_writing, abbreviations_are_learnt_from_the_prolog)
{
    EXPECT_NAME("/c { lineto } bind def", "c", "c");
    EXPECT_NAME("/x /lineto load def", "x", "x");
    EXPECT_NAME("/ld { load def } def /L /lineto ld", "L", "L");
    EXPECT_NAME("/li { lineto } def /L { li } def", "li", "L");
    EXPECT_NAME("languagelevel 1 gt { /l { lineto } def } { /l { pop pop } def } ifelse", "l", "l");
    EXPECT_NAME("userdict (l) { lineto } put", "lineto", "l");
    ps_expect_output(HEAD "/k 2 def /l { k mul lineto } def 0 0 moveto" ELBOW_WITH("l") " fill", NULL);
    ps_expect_output(HEAD "/l { lineto 1 setlinewidth currentlinewidth pop } def 0 0 moveto" ELBOW_WITH("l") " fill",
                     NULL);
}

Test(postscript_writing, only_names_that_hold_at_the_spot_are_written)
{
    EXPECT_NAME("1 dict begin /l { lineto } def end", "lineto", "lineto");
    EXPECT_NAME("save /l { lineto } def restore", "lineto", "lineto");
    EXPECT_NAME("/l { lineto } def /l 1 def", "lineto", "lineto");
    EXPECT_NAME("/l { exch lineto } def", "lineto", "lineto");
    EXPECT_NAME("/draws /lineto load def /lineto { } def", "draws", "draws");
    ps_expect_output(HEAD "/l /pop load def /p {" ELBOW "} bind def /l { lineto } def p fill",
                     HEAD "/l /pop load def /p { " SIMPLE_ELBOW " } bind def /l { lineto } def p fill");
}

Test(postscript_writing, a_name_that_changes_between_runs_keeps_its_text)
{
    ps_expect_output(HEAD "/l { lineto } def /p { 0 0 moveto" ELBOW_WITH("l") " } def p fill /l { pop pop } def p",
                     NULL);
}

Test(postscript_writing, relative_paths_stay_relative)
{
    ps_expect_output(HEAD "5 5 moveto 10 0 rlineto 10 0 rlineto 0 10 rlineto 0 10 rlineto fill",
                     HEAD "5 5 moveto\n20 0 rlineto\n0 20 rlineto fill");
    ps_expect_output(HEAD "/p { 10 0 rlineto 10 0 rlineto 0 10 rlineto } def .1 0 moveto p fill 7.7 9 moveto p fill",
                     HEAD "/p { 20 0 rlineto\n0 10 rlineto } def .1 0 moveto p fill 7.7 9 moveto p fill");
}

Test(postscript_writing, what_stands_between_statements_stays)
{
    ps_expect_output(
        HEAD "0 0 moveto 10 0 lineto 20 0 lineto % note\n30 0 lineto 40 0 lineto currentlinewidth 40 mul 5 lineto fill",
        HEAD "0 0 moveto\n20 0 lineto % note\n40 0 lineto currentlinewidth 40 mul 5 lineto fill");
    ps_expect_output(HEAD ELBOW "20 40 20 0 180 arc closepath fill",
                     HEAD " " SIMPLE_ELBOW " 20 40 20 0 180 arc closepath fill");
    ps_expect_output(HEAD "0 0 moveto 5 0 lineto 2 2 scale 10 0 lineto 20 0 lineto 20 9 lineto fill",
                     HEAD "0 0 moveto 5 0 lineto 2 2 scale 20 0 lineto\n20 9 lineto fill");
}

Test(postscript_writing, the_current_point_stays_where_it_is_used)
{
#define LINES "0 0 moveto 10 0 lineto 20 0 lineto 30 0 lineto 40.00123 0 lineto "
#define PINNED "0 0 moveto\n30 0 lineto\n40.00123 0 lineto "
    ps_expect_output(HEAD LINES "fill", HEAD "0 0 moveto\n40 0 lineto fill");
    ps_expect_output(HEAD LINES "currentpoint fill", HEAD PINNED "currentpoint fill");
    ps_expect_output(HEAD LINES "gsave fill grestore (a) show", HEAD PINNED "gsave fill grestore (a) show");
    ps_expect_output(HEAD LINES "1 1 rmoveto fill", HEAD PINNED "1 1 rmoveto fill");
#define SQUARE_FROM_MIDDLE "5 0 moveto 10 0 lineto 10 5 lineto 10 10 lineto 0 10 lineto 0 0 lineto closepath "
    ps_expect_output(HEAD SQUARE_FROM_MIDDLE "currentpoint fill",
                     HEAD "5 0 moveto\n10 0 lineto\n10 10 lineto\n0 10 lineto\n0 0 lineto closepath currentpoint fill");
}

Test(postscript_writing, line_ends_and_job_headers_stay)
{
    ps_expect_output("\004%!\r" ELBOW "fill\r\004", "\004%!\r 0 0 moveto\r40 0 lineto\r40 40 lineto fill\r\004");
#define PJL "\033%-12345X@PJL JOB\n@PJL ENTER LANGUAGE = POSTSCRIPT\n%!\r\n"
    ps_expect_output(PJL ELBOW "fill\033%-12345X@PJL EOJ\n",
                     PJL " 0 0 moveto\r\n40 0 lineto\r\n40 40 lineto fill\033%-12345X@PJL EOJ\n");
}

Test(postscript_writing, counts_that_span_an_edit_are_updated)
{
    _Static_assert(sizeof(ELBOW "fill\n") - 1 == 117 && sizeof(" " SIMPLE_ELBOW " fill\n") - 1 == 42,
                   "the counts below");
    ps_expect_output(HEAD "%%BeginBinary: 156\n%%BeginData: 117 ASCII Bytes\n" ELBOW "fill\n%%EndData\n%%EndBinary\n",
                     HEAD "%%BeginBinary: 80\n%%BeginData: 42 ASCII Bytes\n " SIMPLE_ELBOW
                          " fill\n%%EndData\n%%EndBinary\n");
    ps_expect_output(HEAD "%%BeginData: 1 ASCII Lines\n" ELBOW "fill\n",
                     HEAD "%%BeginData: 3 ASCII Lines\n " SIMPLE_ELBOW " fill\n");
    ps_expect_output(HEAD "%%BeginData: 999\n%%EndData\n" ELBOW "fill",
                     HEAD "%%BeginData: 999\n%%EndData\n " SIMPLE_ELBOW " fill");
}

Test(postscript_writing, text_in_a_subfile_changes_unless_its_size_is_stated)
{
#define BY_MARK HEAD "currentfile 0 (%End) /SubFileDecode filter cvx exec\n"
    ps_expect_output(BY_MARK ELBOW "fill\n%End", BY_MARK " " SIMPLE_ELBOW " fill\n%End");
    ps_expect_output(HEAD "currentfile 117 () /SubFileDecode filter cvx exec\n" ELBOW "fill\n", NULL);
    ps_expect_output(HEAD "(" ELBOW "fill) cvx exec", NULL);
}

Test(postscript_writing, no_line_grows_past_255_characters)
{
    char text[1024], expected[1024];
    (void)snprintf(text, sizeof text, "%%!\n%245s0 0\nmoveto" ELBOW_WITH("lineto") "\nfill", "");
    (void)snprintf(expected, sizeof expected, "%%!\n%245s" SIMPLE_ELBOW "\nfill", "");
    ps_expect_output(text, expected);
    (void)snprintf(text, sizeof text, "%%!\n%246s0 0\nmoveto" ELBOW_WITH("\nlineto") "%249s", "", "fill");
    (void)snprintf(expected, sizeof expected, "%%!\n%246s\n" SIMPLE_ELBOW "\n %249s", "", "fill");
    ps_expect_output(text, expected);
}
