#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "pipeline/formats.h"
#include "support/curves.h"

static const char two_shapes[] =
    "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 100 100' width='50mm' height='50mm'>"
    "<path id='one' d='M0 0L10 0L20 0L20 20'/><path id='two' d='M0 50L10 50L20 50L20 70'/></svg>";

static pare_result *simplify_text(const char *text, pare_options options)
{
    pare_result *result;
    pare_error error = { "" };
    options.size = sizeof options;
    cr_assert_eq(pare_file_simplify(text, strlen(text), &options, &result, &error), PARE_OK, "%s", error.message);
    return result;
}

Test(library, units_follow_the_size_of_the_file)
{
    const double expected[] = { [PARE_UNIT_NATIVE] = 1,
                                [PARE_UNIT_PX] = 2 * 25.4 / 96,
                                [PARE_UNIT_PT] = 2 * 25.4 / 72,
                                [PARE_UNIT_MM] = 2,
                                [PARE_UNIT_PERCENT] = 1 };
    for (pare_unit unit = PARE_UNIT_NATIVE; unit <= PARE_UNIT_PERCENT; unit++) {
        pare_result *result = simplify_text(two_shapes, (pare_options){ .tolerance = 1, .unit = unit });
        cr_assert_float_eq(result->tolerance, expected[unit], 1e-12);
        pare_result_free(result);
    }
}

Test(library, patterns_choose_the_shapes)
{
    const pare_options cases[] = { { .select = "^t" }, { .exclude = "wo$" }, { .select = "o", .exclude = "one" } };
    for (size_t i = 0; i < PARE_COUNT(cases); i++) {
        pare_result *result = simplify_text(two_shapes, cases[i]);
        cr_assert(result->segments_before == 6 && result->segments_after == 5 && result->skipped_count == 0);
        pare_result_free(result);
    }
}

Test(library, options_from_an_older_header_are_read_only_as_far_as_they_go)
{
    pare_options options = { .size = offsetof(pare_options, select), .select = "(" };
    pare_result *result;
    cr_assert_eq(pare_file_simplify(two_shapes, strlen(two_shapes), &options, &result, NULL), PARE_OK);
    cr_assert_eq(result->segments_after, 4);
    pare_result_free(result);
}

Test(library, bad_options_are_refused_and_clear_the_output)
{
    const size_t size = sizeof(pare_options);
    const pare_options cases[] = { { 0 },
                                   { size, .tolerance = -1 },
                                   { size, .tolerance = NAN },
                                   { size, .method = (pare_method)99 },
                                   { size, .keep = 1024 },
                                   { size, .fix_decimals = true, .decimals = 13 },
                                   { size, .select = "(" } };
    for (size_t i = 0; i < PARE_COUNT(cases); i++) {
        pare_result *result = &(pare_result){ 0 };
        pare_error error = { "" };
        cr_assert_eq(pare_file_simplify(two_shapes, strlen(two_shapes), &cases[i], &result, &error), PARE_BAD_ARGUMENT,
                     "case %zu", i);
        cr_assert(!result && error.message[0]);
    }
}

Test(library, a_path_beyond_the_reach_of_the_bound_is_copied)
{
    pare_path *path = path_of_points((pare_point[]){ { 0, 0 }, { 1e300, 0 }, { 2e300, 0 } }, 3, false), *out;
    pare_options options = { .size = sizeof options, .tolerance = 1 };
    cr_assert_eq(pare_path_simplify(path, &options, &out, NULL, NULL), PARE_OK);
    cr_assert_eq(pare_path_segment_count(out), 2);
    pare_path_free(path);
    pare_path_free(out);
}

static void append_wave(pare_buffer *text, bool backward)
{
    for (int i = 0; i <= 200; i++) {
        char vertex[64];
        int x = backward ? 200 - i : i;
        (void)snprintf(vertex, sizeof vertex, "L%d %d", 100 * x, (int)(2000 * sin(x / 17.0)));
        pare_buffer_append_text(text, vertex);
    }
}

static size_t curves_in_common(const pare_path *a, const pare_path *b, size_t *curves)
{
    size_t common = 0;
    for (size_t i = 0; i < a->segments.count; i++) {
        pare_cubic reversed = pare_cubic_reversed(a->segments.items[i].curve);
        *curves += a->segments.items[i].kind != PARE_LINE;
        for (size_t k = 0; k < b->segments.count && a->segments.items[i].kind != PARE_LINE; k++)
            common += pare_cubic_control_distance(&reversed, &b->segments.items[k].curve) < 1e-9;
    }
    return common;
}

Test(library, a_shared_border_comes_out_the_same_in_both_shapes)
{
    pare_buffer text = { 0 };
    pare_buffer_append_text(&text, "<svg xmlns='http://www.w3.org/2000/svg'><path id='north' d='M0 9000");
    append_wave(&text, false);
    pare_buffer_append_text(&text, "V9000z'/><path id='south' stroke='red' stroke-linejoin='round' d='M20000 -9000");
    append_wave(&text, true);
    pare_buffer_append(&text, "V-9000z'/></svg>", sizeof "V-9000z'/></svg>");
    pare_result *result = simplify_text((const char *)text.bytes, (pare_options){ .tolerance = 10 });
    pare_open_file file;
    cr_assert_eq(pare_file_open(result->bytes, result->size, (pare_read_options){ 0 }, &file, NULL), PARE_OK);
    size_t curves = 0,
           common = curves_in_common(&file.document.shapes.items[0].path, &file.document.shapes.items[1].path, &curves);
    cr_assert(curves > 2 && common == curves && result->segments_after < 40);
    pare_file_close(&file);
    pare_result_free(result);

    result = simplify_text((const char *)text.bytes, (pare_options){ .tolerance = 10, .exclude = "south" });
    cr_assert_eq(result->segments_after, result->segments_before, "a border with a shape that is left alone must stay");
    pare_result_free(result);
    pare_buffer_free(&text);
}
