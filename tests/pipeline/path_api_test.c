#include <criterion/criterion.h>
#include <string.h>

#include "base/buffer.h"
#include "geometry/path.h"

static pare_path *path_of(const char *data)
{
    pare_path *path;
    cr_assert_eq(pare_path_from_data(data, &path, NULL), PARE_OK);
    return path;
}

static void append(const void *bytes, size_t size, void *context)
{
    pare_buffer_append(context, bytes, size);
}

static size_t segments_left(const char *data, pare_path_use use)
{
    pare_path *path = path_of(data), *out;
    pare_options options = { .size = sizeof options, .tolerance = 1, .keep = PARE_KEEP_NONE };
    use.size = sizeof use;
    cr_assert_eq(pare_path_simplify_as(path, &use, &options, &out, NULL, NULL), PARE_OK);
    size_t count = pare_path_segment_count(out);
    pare_path_free(path);
    pare_path_free(out);
    return count;
}

Test(path_api, arrays_and_path_data_describe_the_same_path)
{
    unsigned char verbs[] = { PARE_MOVE, PARE_QUADRATIC, PARE_CUBIC, PARE_ARC, PARE_LINE, PARE_CLOSE }, got_verbs[6];
    double numbers[] = { 1, 2, 3, 4, 5, 2.5, 6, 7, 8, 9, 10, 3, 20, 30, 15, 0, 1, 4, 4, 1, 2 }, got[21];
    pare_path *built = pare_path_new();
    cr_assert_eq(pare_path_add_arrays(built, &(pare_path_arrays){ verbs, 6, numbers, 21 }, NULL), PARE_OK);
    pare_buffer text = { 0 };
    cr_assert_eq(pare_path_to_data(built, append, &text, NULL), PARE_OK);
    pare_buffer_append_byte(&text, 0);
    const char *texts[] = { "M1 2Q3 4 5 2.5C6 7 8 9 10 3A20 30 15 0 1 4 4z", (const char *)text.bytes };
    for (int i = 0; i < 2; i++) {
        pare_path *read = path_of(texts[i]);
        pare_path_arrays arrays = { 0 };
        pare_path_to_arrays(read, &arrays);
        cr_assert(arrays.verb_count == 6 && arrays.number_count == 21);
        pare_path_to_arrays(read, &(pare_path_arrays){ .verbs = got_verbs, .numbers = got });
        cr_assert_arr_eq(got_verbs, verbs, sizeof verbs);
        cr_assert_arr_eq(got, numbers, sizeof numbers);
        pare_path_free(read);
    }
    pare_path *none;
    cr_assert_eq(pare_path_add_arrays(built, &(pare_path_arrays){ verbs, 6, numbers, 20 }, NULL), PARE_BAD_ARGUMENT);
    cr_assert(pare_path_from_data("M0 0L1", &none, NULL) == PARE_BAD_INPUT && !none);
    pare_buffer_free(&text);
    pare_path_free(built);
}

/* The first segment turns a butt cap by 27 degrees, which moves the corners of a wide stroke by 9. */
Test(path_api, a_stroke_and_a_pin_hold_nodes)
{
    const char *data = "M0 0L.8 .4L50 .4L100 .4";
    cr_assert_eq(segments_left(data, (pare_path_use){ 0 }), 1);
    cr_assert_eq(
        segments_left(data, (pare_path_use){ .stroke_width = 40, .caps = PARE_ROUND_CAPS, .joins = PARE_ROUND_JOINS }),
        1);
    cr_assert_gt(segments_left(data, (pare_path_use){ .stroke_width = 40 }), 1);
    cr_assert_eq(segments_left(data, (pare_path_use){ .pinned = (size_t[]){ 2 }, .pinned_count = 1 }), 2);
}

/* Each master alone bends by 0.7, and the corner of the design space by their sum. */
Test(path_api, the_tolerance_holds_between_masters)
{
    pare_path *path = path_of("M0 0L10 0L20 0V90"), *master = path_of("M0 0L10 .7L20 0V90"), *out[3];
    pare_options options = {
        .size = sizeof options, .tolerance = 1, .method = PARE_METHOD_FAST, .keep = PARE_KEEP_NONE
    };
    const pare_path *masters[] = { master, master };
    const double on_one_axis[] = { -1, 0, 1, 0 }, on_two_axes[] = { 1, 0, 0, 1 };
    for (int two = 0; two < 2; two++) {
        pare_path_use use = { .size = sizeof use,
                              .masters = masters,
                              .master_count = 2,
                              .axes = 2,
                              .locations = two ? on_two_axes : on_one_axis };
        cr_assert_eq(pare_path_simplify_as(path, &use, &options, out, NULL, NULL), PARE_OK);
        for (int k = 0; k < 3; k++) {
            cr_assert_eq(out[k]->segments.items[0].kind == PARE_LINE && out[k]->segments.count == 2, !two);
            pare_path_free(out[k]);
        }
    }
    pare_path_free(path);
    pare_path_free(master);
}

Test(path_api, options_from_a_newer_caller_are_refused_unless_zero)
{
    struct {
        pare_options known;
        double later;
    } newer;
    pare_options_init(&newer.known, sizeof newer);
    cr_assert_eq(pare_options_validate(&newer.known, NULL), PARE_OK);
    newer.later = 1;
    cr_assert_eq(pare_options_validate(&newer.known, NULL), PARE_BAD_ARGUMENT);
    newer.later = 0;
    newer.known.reserved[0] = true;
    cr_assert_eq(pare_options_validate(&newer.known, NULL), PARE_BAD_ARGUMENT);
    cr_assert_eq(pare_options_set(&newer.known, "colour", "red", NULL), PARE_BAD_ARGUMENT);
}

static bool after_some_calls(void *context)
{
    return --*(int *)context < 0;
}

Test(path_api, a_long_path_can_be_cancelled_midway)
{
    pare_path *path = pare_path_new(), *out;
    pare_path_move_to(path, (pare_point){ 0, 0 });
    for (int i = 1; i < 5000; i++)
        pare_path_line_to(path, (pare_point){ i, 40 * sin(i / 30.0) });
    int calls_left = 3;
    pare_options options = {
        .size = sizeof options, .tolerance = 0.1, .is_cancelled = after_some_calls, .cancel_context = &calls_left
    };
    cr_assert(pare_path_simplify(path, &options, &out, NULL, NULL) == PARE_CANCELLED && !out);
    cr_assert_str_eq(pare_status_name(PARE_CANCELLED), "cancelled");
    pare_path_free(path);
}
