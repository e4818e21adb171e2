/* The magnification and stroke that each way of drawing a stream gives its shapes. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "format.h"

#define LINE "0 0 m 9 9 l "
#define FORM "/Subtype/Form/BBox[0 0 10 10]"
#define READ(page_entries, ...) read_page(page_entries, (const stream[]){ __VA_ARGS__, { NULL, NULL } })

typedef struct {
    const char *entries, *text;
} stream;

static pare_buffer file;
static pare_document document;

static void release(void)
{
    pare_document_free(&document, &pare_pdf_format);
    pare_buffer_free(&file);
}

TestSuite(pdf_scene, .fini = release);

#define ADD(buffer, ...) ((buffer)->size += snprintf((char *)pare_buffer_reserve(buffer, 1024), 1024, __VA_ARGS__))

/* Object 3 is the page, and the streams follow; the first is its content. */
static const pare_shape *read_page(const char *page_entries, const stream *streams)
{
    release();
    pare_buffer table = { 0 };
    int number = 1;
    ADD(&file, "%%PDF-1.7\n");
    for (; number < 4 || streams[number - 4].text; number++) {
        const stream *own = &streams[number < 4 ? 0 : number - 4];
        ADD(&table, "%010zu 00000 n \n", file.size);
        ADD(&file, "%d 0 obj\n", number);
        if (number == 1)
            ADD(&file, "<</Type/Catalog/Pages 2 0 R>>");
        else if (number == 2)
            ADD(&file, "<</Type/Pages/Count 1/Kids[3 0 R]/MediaBox[0 0 200 100]>>");
        else if (number == 3)
            ADD(&file, "<</Type/Page/Parent 2 0 R/Contents 4 0 R%s>>", page_entries);
        else
            ADD(&file, "<<%s/Length %zu>>stream\n%s\nendstream", own->entries, strlen(own->text), own->text);
        ADD(&file, "\nendobj\n");
    }
    size_t start = file.size;
    ADD(&file, "xref\n0 %d\n0000000000 65535 f \n%s", number, (const char *)table.bytes);
    ADD(&file, "trailer<</Root 1 0 R/Size %d>>\nstartxref\n%zu\n%%%%EOF\n", number, start);
    pare_buffer_free(&table);
    pare_error error;
    cr_assert_eq(pare_pdf_format.read(file.bytes, file.size, &document, &error), PARE_OK, "%s", error.message);
    return document.shapes.items;
}

Test(pdf_scene, a_page_is_scaled_and_turned_clockwise)
{
    const pare_shape *shape = READ("/UserUnit 2.5/Rotate -270", { "", LINE "f" });
    cr_assert(shape->page == 1 && shape->constraints.magnification == 2.5 && document.y_is_up && !document.notes.count);
    cr_assert(pare_same(pare_matrix_apply(shape->placement, (pare_point){ 0, 0 }), (pare_point){ 0, 500 }));
    cr_assert(pare_same(pare_matrix_apply(shape->placement, (pare_point){ 0, 100 }), (pare_point){ 250, 500 }));
    cr_assert(pare_same(document.page.high, (pare_point){ 250, 500 }) && document.percent_base == 500);
}

Test(pdf_scene, a_form_takes_the_worst_of_its_uses)
{
    const pare_shape *shape = READ("/Resources<</XObject<</A#20b 5 0 R>>>>",
                                   { "", "/A#20b Do q 7 0 0 1 0 0 cm /#41#20b Do Q 6 w 1 j /A#20b Do" },
                                   { FORM "/Matrix[2 0 0 2 0 0]", LINE "S" });
    cr_assert(document.shapes.count == 1 && shape->placement.a == 2 && shape->constraints.magnification == 14);
    cr_assert(shape->constraints.stroke.half_width == 3 &&
              shape->constraints.stroke.joins == (PARE_JOIN_MITER | PARE_JOIN_ROUND));
}

Test(pdf_scene, a_form_without_resources_means_other_things_in_other_places)
{
    const pare_shape *shape =
        READ("/Resources<</XObject<</A 5 0 R/B 6 0 R>>/ExtGState<</G<</LW 2>>>>>>", { "", "/A Do /B Do" },
             { FORM, "/G gs " LINE "S" }, { FORM "/Resources<</ExtGState<</G<</LW 8>>>>>>", "/A Do" });
    cr_assert_eq(shape->constraints.stroke.half_width, 4);
}

Test(pdf_scene, a_graphics_state_sets_the_pen)
{
    const pare_shape *shapes = READ("/Resources<</ExtGState<</A<</LW 3/LC 2/ML 1.5>>/B<</D[[2]0]>>/C<</D[[]0]>>>>>>",
                                    { "", "/A gs " LINE "S /B gs " LINE "S " LINE "f /C gs " LINE "S" });
    cr_assert(shapes[0].constraints.stroke.half_width == 1.5 && shapes[0].constraints.stroke.caps == PARE_CAP_SQUARE);
    cr_assert(shapes[0].constraints.stroke.least_miter_limit == 1.5 && !shapes[0].skip_reason);
    cr_assert(shapes[1].constraints.stroke.is_dashed && !shapes[2].constraints.stroke.is_dashed &&
              !shapes[3].skip_reason);
}

Test(pdf_scene, a_pattern_is_laid_out_in_the_space_of_the_stream_that_names_it)
{
    const pare_shape *shape = READ("/Resources<</XObject<</A 5 0 R>>>>", { "", "2 0 0 2 0 0 cm /A Do" },
                                   { FORM "/Resources<</Pattern<</P 6 0 R>>>>", ".1 0 0 .1 0 0 cm /Pattern cs /P scn" },
                                   { "/PatternType 1/Matrix[3 0 0 3 0 0]", LINE "f" });
    cr_assert(shape->constraints.magnification == 6 && shape->hidden);
}

Test(pdf_scene, a_soft_mask_takes_the_matrix_at_which_it_is_set)
{
    const pare_shape *shape = READ("/Resources<</ExtGState<</G<</SMask<</G 5 0 R>>>>>>>>",
                                   { "", "5 0 0 5 0 0 cm .5 w /G gs" }, { FORM, LINE "S" });
    cr_assert(shape->constraints.magnification == 5 && shape->hidden && shape->constraints.stroke.half_width == 0.5);
}

Test(pdf_scene, an_appearance_fills_its_rectangle)
{
    const pare_shape *shapes = READ("/Annots[<</Rect[50 50 10 20]/AS/On/AP<</N<</Off 5 0 R/On 6 0 R>>>>>>]", { "", "" },
                                    { FORM, LINE "f" }, { FORM "/Matrix[0 2 -2 0 0 0]", LINE "f" });
    cr_assert(shapes[0].hidden && pare_matrix_same(shapes[0].placement, (pare_matrix){ 4, 0, 0, 3, 10, 20 }));
    cr_assert(!shapes[1].hidden && pare_matrix_same(shapes[1].placement, (pare_matrix){ 0, 3, -4, 0, 50, 20 }));
}

Test(pdf_scene, what_a_type_3_glyph_draws_is_left_alone)
{
    const pare_shape *shape =
        READ("/Resources<</XObject<</A 5 0 R>>/Font<</F<</Subtype/Type3/CharProcs<</a 6 0 R>>>>>>>>",
             { "", "/A Do BT /F 90 Tf (a) Tj ET" }, { FORM, LINE "f" }, { "", "1 0 d0 " LINE "f /A Do" });
    cr_assert(document.shapes.count == 1 && strstr(shape->skip_reason, "Type 3"));
    cr_assert(strstr(document.notes.items[0], "Type 3"));
}

Test(pdf_scene, unreadable_content_may_draw_any_form)
{
    const pare_shape *shapes = READ("/Resources<</XObject<</A 5 0 R/B 6 0 R>>>>", { "", LINE "f /A Do /B Do" },
                                    { FORM, LINE "f" }, { FORM "/Filter/JBIG2Decode", "?" });
    cr_assert(!shapes[0].skip_reason && strstr(shapes[1].skip_reason, "may also draw it"));
    cr_assert(!strcmp(shapes[2].kind, "content") && shapes[2].skip_reason && document.notes.count == 1);
}
