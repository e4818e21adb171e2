/* Expected bytes are worked out by hand from the OpenType specification's chapter on glyf. */
#include <criterion/criterion.h>
#include <string.h>

#include "sfnt/glyph.h"

#define ON(x, y) ((pare_glyph_point){ .at = { x, y }, .on_curve = true })
#define OFF(x, y) ((pare_glyph_point){ .at = { x, y } })
#define CONTOUR(...)                                                                                                   \
    add_contour((pare_glyph_point[]){ __VA_ARGS__ },                                                                   \
                sizeof((pare_glyph_point[]){ __VA_ARGS__ }) / sizeof(pare_glyph_point))

static pare_glyph glyph;
static pare_path path;
static pare_buffer written;

static void release(void)
{
    free(glyph.points.items);
    pare_path_clear(&path);
    pare_buffer_free(&written);
}

TestSuite(glyph, .fini = release);

static void add_contour(pare_glyph_point *points, size_t count)
{
    points[count - 1].ends_contour = true;
    for (size_t i = 0; i < count; i++)
        cr_assert(pare_array_push(&glyph.points, points[i]));
}

/* (0, 0) and (10, 0) on the curve, (10, 300) off it, (-5, 300) on it; the overlap bit is set. */
static const unsigned char FOUR_POINTS[] = "\x00\x01\xff\xfb\x00\x00\x00\x0a\x01\x2c"
                                           "\x00\x03\x00\x00"
                                           "\x71\x33\x10\x23"
                                           "\x0a\x0f"
                                           "\x01\x2c";

Test(glyph, decodes_and_encodes_every_form_of_coordinate)
{
    cr_assert_eq(pare_glyph_decode(FOUR_POINTS, sizeof FOUR_POINTS - 1, &glyph), PARE_OK);
    const pare_glyph_point expected[] = { ON(0, 0), ON(10, 0), OFF(10, 300), ON(-5, 300) };
    cr_assert(glyph.points.count == 4 && glyph.overlaps);
    for (size_t i = 0; i < PARE_COUNT(expected); i++)
        cr_expect(pare_same(glyph.points.items[i].at, expected[i].at) &&
                  glyph.points.items[i].on_curve == expected[i].on_curve);
    cr_assert(pare_glyph_encode(&glyph, &written));
    cr_assert_eq(written.size, sizeof FOUR_POINTS - 1);
    cr_expect_arr_eq(written.bytes, FOUR_POINTS, written.size);
}

Test(glyph, every_truncation_is_corrupt)
{
    for (size_t size = 0; size < sizeof FOUR_POINTS - 1; size++)
        cr_expect_eq(pare_glyph_decode(FOUR_POINTS, size, &glyph), PARE_BAD_INPUT, "%zu bytes", size);
    cr_expect_eq(glyph.points.count, 0);
}

Test(glyph, a_flag_repeats_at_most_255_times)
{
    for (int i = 1; i < 300; i++)
        cr_assert(pare_array_push(&glyph.points, ON(i, 0)));
    CONTOUR(ON(300, 0));
    cr_assert(pare_glyph_encode(&glyph, &written));
    cr_assert_eq(written.size, 14 + 4 + 300);
    cr_expect_arr_eq(written.bytes + 14, "\x3b\xff\x3b\x2b", 4);
}

Test(glyph, a_step_beyond_16_bits_is_refused)
{
    CONTOUR(ON(-20000, 0), ON(20000, 0), ON(0, 5));
    cr_expect_not(pare_glyph_encode(&glyph, &written));
    cr_expect_eq(written.size, 0);
}

Test(glyph, implied_nodes_lie_on_half_units_and_are_not_stored)
{
    CONTOUR(OFF(0, 0), OFF(0, 11), OFF(11, 11), OFF(11, 0));
    cr_assert_eq(pare_glyph_to_path(&glyph, &path), PARE_OK);
    cr_assert_eq(path.segments.count, 4);
    cr_expect(pare_same(path.segments.items[0].curve.p0, (pare_point){ 5.5, 0 }));
    bool exact;
    cr_assert_eq(pare_glyph_from_path(&path, &glyph, &exact), PARE_OK);
    cr_expect(exact && glyph.points.count == 4);
}

Test(glyph, an_addressed_node_is_pinned_and_an_addressed_handle_locked)
{
    CONTOUR(ON(0, 0), OFF(0, 10), ON(5, 10), OFF(10, 10), ON(10, 0), ON(10, 0));
    glyph.points.items[1].addressed = glyph.points.items[2].addressed = glyph.points.items[4].addressed = true;
    cr_assert_eq(pare_glyph_to_path(&glyph, &path), PARE_OK);
    cr_assert_eq(path.segments.count, 3);
    cr_expect_eq(path.segments.items[0].flags, PARE_SEGMENT_LOCKED);
    cr_expect_eq(path.segments.items[1].flags, PARE_START_PINNED);
    cr_expect_eq(path.segments.items[2].flags, PARE_START_PINNED);
    bool exact;
    cr_assert_eq(pare_glyph_from_path(&path, &glyph, &exact), PARE_OK);
    cr_expect_eq(glyph.points.count, 5, "the pinned midpoint stays, and the repeated point goes");
}

Test(glyph, a_component_has_signed_offsets_and_a_matrix)
{
    static const unsigned char bytes[] = "\x00\x82\x00\x07\xfe\x03\x40\x00\x20\x00\xe0\x00\x80\x00";
    pare_reader reader = pare_reader_at(bytes, sizeof bytes - 1, 0);
    pare_component component = { .flags = PARE_COMPONENT_MORE };
    cr_assert(pare_component_next(&reader, &component));
    cr_expect(component.glyph == 7 && component.arguments[0] == -2 && component.arguments[1] == 3);
    cr_expect(pare_matrix_same(component.matrix, (pare_matrix){ 1, 0.5, -0.5, -2, 0, 0 }));
    pare_component_write(&component, &written);
    cr_assert_eq(written.size, sizeof bytes - 1);
    cr_expect_arr_eq(written.bytes, bytes, written.size);
    cr_expect_not(pare_component_next(&reader, &component));
}

Test(glyph, a_point_number_above_255_takes_words)
{
    pare_component_write(&(pare_component){ .glyph = 1, .arguments = { 256, 2 } }, &written);
    cr_assert_eq(written.size, 8);
    cr_expect_arr_eq(written.bytes, "\x00\x01\x00\x01\x01\x00\x00\x02", 8);
}
