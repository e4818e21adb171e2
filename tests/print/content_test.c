#include <criterion/criterion.h>
#include <string.h>

#include "print/content.h"

#define LINE "0 0 m 9 9 l "
#define READ(text) read_sized(text, sizeof(text) - 1)

static pare_document document;
static pare_content content;
static pare_buffer out;

static void release(void)
{
    pare_content_free(&content);
    pare_document_free(&document, NULL);
    pare_buffer_free(&out);
}

TestSuite(content, .fini = release);

static pare_shape *read_sized(const char *text, size_t size)
{
    release();
    pare_content_budget budget = pare_content_budget_for(size);
    content = (pare_content){ (const unsigned char *)text, size, .page = 1, .first_line = 1 };
    cr_assert_eq(pare_content_read(&content, &document, &budget), PARE_OK);
    pare_content_player player = { &document, &budget, .state = { pare_matrix_identity(), pare_print_default_pen() } };
    cr_assert_eq(pare_content_play(&content, &player), PARE_OK);
    pare_content_player_free(&player);
    return document.shapes.items;
}

Test(content, v_and_y_borrow_their_handles)
{
    const pare_segment *segments = READ("1 2 m 3 4 5 6 v 7 8 9 10 y f")->path.segments.items;
    cr_assert(pare_same(segments[0].curve.p1, (pare_point){ 1, 2 }));
    cr_assert(pare_same(segments[0].curve.p2, (pare_point){ 3, 4 }));
    cr_assert(pare_same(segments[1].curve.p1, (pare_point){ 7, 8 }));
    cr_assert(pare_same(segments[1].curve.p2, (pare_point){ 9, 10 }));
}

Test(content, painting_operators_set_the_conversion_fields)
{
    const pare_shape *shapes = READ(LINE "s\r\n" LINE "f*\r" LINE "W* n\n\n" LINE "h h b");
    cr_assert(shapes[0].unfilled && shapes[0].path.contours.items[0].closed &&
              shapes[0].constraints.stroke.half_width == 0.5);
    cr_assert(shapes[1].even_odd && !shapes[1].path.contours.items[0].closed &&
              shapes[1].constraints.stroke.half_width == 0);
    cr_assert(shapes[2].hidden && !shapes[2].skip_reason);
    cr_assert(!shapes[3].unfilled && shapes[3].path.contours.count == 1 &&
              shapes[3].constraints.stroke.most_miter_limit == 10);
    cr_assert(shapes[0].line == 1 && shapes[1].line == 2 && shapes[2].line == 3 && shapes[3].line == 5);
}

Test(content, the_state_is_saved_and_restored)
{
    const pare_shape *shapes =
        READ("Q 2 0 0 2 1 0 cm q 0 3 -1 0 5 0 cm 4 w 1 J 2 j " LINE "S [1] 0 d " LINE "S Q " LINE "S");
    cr_assert(pare_matrix_same(shapes[0].placement, (pare_matrix){ 0, 6, -2, 0, 11, 0 }));
    cr_assert(shapes[0].constraints.magnification == 6 && shapes[0].constraints.stroke.half_width == 2 &&
              !shapes[0].skip_reason);
    cr_assert(shapes[0].constraints.stroke.caps == PARE_CAP_ROUND &&
              shapes[0].constraints.stroke.joins == PARE_JOIN_BEVEL);
    cr_assert(shapes[1].constraints.stroke.is_dashed && !shapes[1].skip_reason);
    cr_assert(shapes[2].constraints.magnification == 2 && shapes[2].constraints.stroke.caps == PARE_CAP_BUTT &&
              !shapes[2].skip_reason);
}

Test(content, a_hairline_is_still_a_stroke)
{
    cr_assert_gt(READ("0 w " LINE "S")->constraints.stroke.half_width, 0);
}

Test(content, doubtful_paths_are_skipped)
{
    cr_assert(strstr(READ("0 0 m 1 g 9 9 l f")->skip_reason, "inside its path"));
    cr_assert(strstr(READ(LINE "2 0 0 2 0 0 cm f")->skip_reason, "matrix"));
    cr_assert(strstr(READ("0 0 0 0 0 0 cm " LINE "f")->skip_reason, "matrix"));
    cr_assert(strstr(READ("9 9 l f")->skip_reason, "error"));
    cr_assert(strstr(READ("0 0 m 1 2 3 l f")->skip_reason, "error"));
    cr_assert(strstr(READ("/G gs " LINE "S")->skip_reason, "not known"));
    cr_assert_null(READ(LINE "1 g f")->skip_reason);
}

Test(content, strings_comments_and_dictionaries_hold_no_operators)
{
    READ("(a(\\)) " LINE "f) Tj % " LINE "f\n/P <</A [true (f)] /B <66>>> BDC BX 1 new EX " LINE "f");
    cr_assert(document.shapes.count == 1 && !content.trouble);
}

Test(content, trouble_is_placed_and_stops_the_editing)
{
    const pare_shape *shapes = READ(LINE "f\nq 1e3 0 0 1 0 0 cm Q\n" LINE "f");
    cr_assert(!shapes[0].skip_reason && shapes[1].skip_reason && content.trouble_line == 2);
    READ("(never " LINE "f");
    cr_assert(content.trouble && content.unfinished);
    READ("BI /W 9 /H 9 /BPC 8 /CS /G ID short EI " LINE "f");
    cr_assert(strstr(content.trouble, "inline image"));
}

#define SKIPS_IMAGE(image)                                                                                             \
    do {                                                                                                               \
        READ("BI " image "\nEI " LINE "f");                                                                            \
        cr_assert(document.shapes.count == 1 && !content.trouble);                                                     \
    } while (0)
#define DECOY " EI 0 0 m f    (" /* 16 bytes */

Test(content, an_inline_image_may_spell_its_end)
{
    SKIPS_IMAGE("/W 4 /H 4 /BPC 8 /CS /G ID " DECOY);
    SKIPS_IMAGE("/W 9 /H 8 /IM true ID\r\n" DECOY);
    SKIPS_IMAGE("/W 2 /H 2 /BPC 8 /CS /Resource ID " DECOY);
    SKIPS_IMAGE("/W 4 /H 4 /BPC 8 /CS [/I /RGB 0 <000000>] /D [0 1] ID " DECOY);
    SKIPS_IMAGE("/F /CCF /DP <</K -1>> /L 16 ID " DECOY);
    SKIPS_IMAGE("/F /RL ID \17" DECOY "\200");
    SKIPS_IMAGE("/F [/A85 /DCT] ID " DECOY "~>");
    SKIPS_IMAGE("/F /Fl ID \x78\x01\x01\x10\x00\xef\xff" DECOY "sums");
    SKIPS_IMAGE("/F /DCT ID \xff\xd8\xff\xfe\x00\x14\xff\xd9" DECOY "\xff\xd9");
    SKIPS_IMAGE("/F /CCF ID \x80 EI \x90(");
}

static const char *written(size_t from, size_t to, bool no_shape_larger)
{
    out.size = 0;
    pare_content_write(&content, from, to, &document, no_shape_larger, &out);
    pare_buffer_append_byte(&out, 0);
    return (const char *)out.bytes;
}

static void change_to_line(pare_shape *shape, double end)
{
    shape->changed = true;
    pare_path_move_to(&shape->result.path, (pare_point){ 0, 0 });
    pare_path_line_to(&shape->result.path, (pare_point){ end, end });
}

Test(content, a_path_that_crosses_a_range_is_written_once)
{
    change_to_line(READ("q 0 0 m 1 1 l 2 2 l W n Q"), 2);
    cr_assert_str_eq(written(0, 9, true), "q 0 0 m\n2 2 l");
    cr_assert_str_eq(written(10, 13, true), "");
    cr_assert_str_eq(written(14, content.size, true), " W n Q");
}

Test(content, a_longer_path_is_written_only_if_it_must_be)
{
    pare_shape *shape = READ(LINE "f");
    change_to_line(shape, 9.5);
    cr_assert_str_eq(written(0, content.size, false), "0 0 m\n9.5 9.5 l f");
    shape->result.shares_border = true;
    cr_assert_str_eq(written(0, content.size, true), "0 0 m\n9.5 9.5 l f");
    shape->result.shares_border = false;
    cr_assert_str_eq(written(0, content.size, true), LINE "f");
    cr_assert_not(shape->changed);
}
