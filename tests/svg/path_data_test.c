#include "svg/support.h"

#include <stdint.h>

static void expect_rewritten(const char *element, const char *given, const char *expected)
{
    pare_buffer before = { 0 }, after = { 0 };
    svg_print(&before, "<svg><%s='%s'/></svg>", element, given);
    svg_print(&after, "<svg><%s='%s'/></svg>", element, expected);
    pare_buffer out = svg_rewrite(before.bytes, before.size, (pare_write_options){ 0 });
    cr_expect_str_eq((const char *)out.bytes, (const char *)after.bytes, "%s gives %s", given, out.bytes);
    pare_buffer_free(&before);
    pare_buffer_free(&after);
    pare_buffer_free(&out);
}

static bool same_segment(const pare_segment *a, const pare_segment *b)
{
    return a->kind == b->kind && pare_same(a->curve.p0, b->curve.p0) && pare_same(a->curve.p1, b->curve.p1) &&
           pare_same(a->curve.p2, b->curve.p2) && pare_same(a->curve.p3, b->curve.p3) &&
           (a->kind != PARE_ARC || (a->arc.radius_x == b->arc.radius_x && a->arc.radius_y == b->arc.radius_y &&
                                    a->arc.large == b->arc.large && a->arc.sweep == b->arc.sweep));
}

static bool same_path(const pare_path *a, const pare_path *b)
{
    bool same = a->segments.count == b->segments.count && a->contours.count == b->contours.count;
    for (size_t i = 0; same && i < a->segments.count; i++)
        same = same_segment(&a->segments.items[i], &b->segments.items[i]);
    for (size_t i = 0; same && i < a->contours.count; i++) {
        const pare_contour *first = &a->contours.items[i], *second = &b->contours.items[i];
        same =
            first->count == second->count && first->closed == second->closed && pare_same(first->start, second->start);
    }
    return same;
}

static void expect_same_drawing(const char *given, const char *plain)
{
    pare_buffer text = { 0 };
    svg_print(&text, "<svg><path d='%s'/><path d='%s'/></svg>", given, plain);
    pare_document document = svg_read((const char *)text.bytes);
    const pare_shape *shapes = document.shapes.items;
    cr_expect(!shapes[0].skip_reason && same_path(&shapes[0].path, &shapes[1].path), "%s", given);
    svg_release(&document);
    pare_buffer_free(&text);
}

Test(svg_path_data, absolute_commands_give_their_points)
{
    pare_document document = svg_read("<svg><path d='M1 2L3 4C5 6 7 8 9 10Q11 12 13 14A15 16 17 1 0 18 19Z'/></svg>");
    const pare_path *path = &document.shapes.items[0].path;
    const pare_segment expected[] = {
        pare_segment_line((pare_point){ 1, 2 }, (pare_point){ 3, 4 }),
        pare_segment_cubic((pare_cubic){ { 3, 4 }, { 5, 6 }, { 7, 8 }, { 9, 10 } }),
        pare_segment_quadratic((pare_point){ 9, 10 }, (pare_point){ 11, 12 }, (pare_point){ 13, 14 }),
        pare_segment_arc((pare_point){ 13, 14 }, (pare_arc){ 15, 16, 17, true, false }, (pare_point){ 18, 19 }),
        pare_segment_line((pare_point){ 18, 19 }, (pare_point){ 1, 2 }),
    };
    cr_assert_eq(path->segments.count, PARE_COUNT(expected));
    for (size_t i = 0; i < PARE_COUNT(expected); i++)
        cr_expect(same_segment(&path->segments.items[i], &expected[i]), "segment %zu", i);
    cr_expect_eq(path->segments.items[3].arc.rotation_degrees, 17);
    cr_expect(path->contours.items[0].closed);
    svg_release(&document);
}

Test(svg_path_data, numbers_may_run_together)
{
    expect_same_drawing("M1.5.5L1-2+3e1-.4E-1", "M1.5 0.5 L1 -2 L30 -0.04");
    expect_same_drawing("\n M 1 , 2\t3,4,5. 6 ", "M1 2 L3 4 L5 6");
    expect_same_drawing("M0 0a5 5 0 0110 0", "M0 0 A5 5 0 0 1 10 0");
    expect_same_drawing("M0&#32;0&#10;H&#x31;", "M0 0 L1 0");
}

Test(svg_path_data, relative_commands_add_up_exactly)
{
    expect_same_drawing("m.1 1 .2 0h.4v1c1 0 1 1 1 2", "M.1 1 L.3 1 L.7 1 L.7 2 C1.7 2 1.7 3 1.7 4");
    expect_same_drawing("M5 5h1v1zl2 0zm1 1h1", "M5 5 L6 5 L6 6 Z M5 5 L7 5 Z M6 6 L7 6");
}

Test(svg_path_data, shorthands_mirror_only_their_own_degree)
{
    expect_same_drawing("M0 0C1 0 2 1 3 0S6 3 6 6", "M0 0C1 0 2 1 3 0C4 -1 6 3 6 6");
    expect_same_drawing("M0 0Q1 1 2 0t2 0 2 0", "M0 0Q1 1 2 0Q3 -1 4 0Q5 1 6 0");
    expect_same_drawing("M0 0Q1 1 2 0S3 3 4 4T5 9", "M0 0Q1 1 2 0C2 0 3 3 4 4Q4 4 5 9");
    expect_same_drawing("M0 0C1 1 2 2 0 0ZS1 2 3 4", "M0 0C1 1 2 2 0 0ZM0 0C0 0 1 2 3 4");
}

Test(svg_path_data, arcs_out_of_range_are_corrected)
{
    expect_same_drawing("M0 0A-5 -6 0 0 1 9 0A0 5 0 0 1 9 9A5 5 0 1 1 9 9", "M0 0A5 6 0 0 1 9 0L9 9");
}

Test(svg_path_data, bad_data_is_drawn_up_to_the_error_and_left_alone)
{
    const char *tails[] = { "L2", "X", "L2,,2", "L1e999 0", "A1 1 0 2 0 5 5", "L2 2e", "L.-1 0", "é" };
    for (size_t i = 0; i < PARE_COUNT(tails); i++) {
        pare_buffer text = { 0 };
        svg_print(&text, "<svg><path d='M0 0 L1 1 %s'/></svg>", tails[i]);
        pare_document document = svg_read((const char *)text.bytes);
        cr_expect_not_null(document.shapes.items[0].skip_reason, "%s", tails[i]);
        cr_expect_eq(document.shapes.items[0].path.segments.count, strcmp(tails[i], "L2 2e") ? 1 : 2, "%s", tails[i]);
        svg_release(&document);
        pare_buffer_free(&text);
    }
    svg_expect_skip("<svg><path id='p' d='L1 1'/></svg>", "error");
    svg_expect_skip("<svg><polyline id='p' points='0 0 1 1 2'/></svg>", "error");
    svg_expect_skip("<svg><polyline id='p' points='0 0L1 1'/></svg>", "error");
}

Test(svg_path_data, the_cheapest_form_is_written)
{
    expect_rewritten("path d", "M 100,100 L 101,100 L 101,5 L 0.5,0.5", "M100 100h1v-95L.5.5");
    expect_rewritten("path d", "M 0 0 L 1 2 L -3 -4", "M0 0l1 2-4-6");
    expect_rewritten("path d", "M 50 50 C 51 50 52 51 52 52 C 52 53 51 54 50 54", "M50 50c1 0 2 1 2 2s-1 2-2 2");
    expect_rewritten("path d", "M 50 50 Q 51 51 52 50 Q 53 49 54 50", "M50 50q1 1 2 0t2 0");
    expect_rewritten("path d", "M 50 50 A 5 5 30 0 1 51 52", "M50 50a5 5 0 0 1 1 2");
    expect_rewritten("path d", "M 50 50 a 5 5 30 1 0 -1 2 5 5 0 0 0 .5 1", "M50 50a5 5 0 1 0-1 2 5 5 0 0 0 .5 1");
    expect_rewritten("path d", "M 50 50 A 5 5 30 01 51 52", "M50 50a5 5 0 011 2");
    expect_rewritten("path d", "M 1000 0.00001", "M1e3 1e-5");
}

Test(svg_path_data, closedness_and_dots_stay)
{
    expect_rewritten("path d", "M0 0 H9 V9 L0 0 Z", "M0 0H9V9z");
    expect_rewritten("path d", "M0 0 H9 V9 L0 0", "M0 0H9V9l-9-9");
    expect_rewritten("path d", "M5 5 h0 M6 6 z M7 7", "M5 5h0m1 1zm1 1");
}

Test(svg_path_data, lists_of_points_stay_lists)
{
    expect_rewritten("polyline points", " 0,0 1.50,-2  0,0 ", "0 0 1.5-2 0 0");
    expect_rewritten("polygon points", "0,0 9,0 9,9 0,0", "0 0 9 0 9 9");
}

static int next_below(uint32_t *state, int limit)
{
    *state = *state * 1664525 + 1013904223;
    return (int)(*state >> 8) % limit;
}

static void print_random_command(pare_buffer *text, uint32_t *state)
{
    static const int counts[] = { 2, 2, 1, 1, 6, 4, 4, 2, 2, 0 };
    int command = next_below(state, 10), range = next_below(state, 2) ? 3 : 3000;
    svg_print(text, "%c", (next_below(state, 2) ? "MLHVCSQTAZ" : "mlhvcsqtaz")[command]);
    if (command == 8)
        svg_print(text, "%d .5 10 %d 1", 1 + next_below(state, 9), next_below(state, 2));
    for (int i = 0; i < counts[command]; i++)
        svg_print(text, " %de-%d", next_below(state, range) - range / 2, next_below(state, 4));
}

static void expect_round_trip(const pare_buffer *text)
{
    pare_buffer out = svg_rewrite(text->bytes, text->size, (pare_write_options){ 0 });
    pare_document before = svg_read_bytes(text->bytes, text->size), after = svg_read_bytes(out.bytes, out.size);
    cr_expect(same_path(&before.shapes.items[0].path, &after.shapes.items[0].path), "%.900s", text->bytes);
    cr_expect_lt(out.size, text->size);
    svg_release(&before);
    svg_release(&after);
    pare_buffer_free(&out);
}

Test(svg_path_data, random_paths_read_back_the_same)
{
    uint32_t state = 1;
    for (int trial = 0; trial < 500; trial++) {
        pare_buffer text = { 0 };
        svg_print(&text, "<svg><path d='M 0 0");
        for (int i = 0; i < 30; i++)
            print_random_command(&text, &state);
        svg_print(&text, "'/></svg>");
        expect_round_trip(&text);
        pare_buffer_free(&text);
    }
}

/* libxml2 stops at ten million bytes by default. */
Test(svg_path_data, a_very_long_path_reads_back_the_same)
{
    pare_buffer text = { 0 };
    svg_print(&text, "<svg><path d='M0 0");
    for (int i = 0; i < 100000; i++)
        svg_print(&text, "L%d.25 %100d", i, i % 7);
    svg_print(&text, "'/></svg>");
    expect_round_trip(&text);
    pare_buffer_free(&text);
}
