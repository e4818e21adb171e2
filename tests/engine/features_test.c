#include <criterion/criterion.h>

#include "pipeline/options.h"
#include "support/curves.h"
#include "support/engine.h"

static const pare_storage text = { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_CUBIC),
                                   .text = true,
                                   .relative = true };

/* Takes over `path`. */
static pare_path *simplified(pare_path *path, pare_options options, pare_stroke stroke)
{
    pare_task task = pare_task_from(&options, options.tolerance, &text);
    task.stroke = stroke;
    pare_path *out = pare_path_new();
    pare_job job = run_engine(task, path, NULL, out);
    cr_assert_eq(job.verdict, PARE_EDITED);
    cr_assert_leq(brute_distance(path, out, options.tolerance / 1000), options.tolerance);
    pare_path_free(path);
    return out;
}

static pare_path *filled(pare_path *path, double tolerance, unsigned keep)
{
    return simplified(path, (pare_options){ .tolerance = tolerance, .keep = keep, .fix_decimals = true, .decimals = 2 },
                      (pare_stroke){ 0 });
}

static pare_path *ellipse_of_chords(double width, double height, int count)
{
    pare_path *path = pare_path_new();
    pare_path_move_to(path, (pare_point){ width, 0 });
    for (int i = 1; i < count; i++)
        pare_path_line_to(path, (pare_point){ width * cos(2 * M_PI * i / count), height * sin(2 * M_PI * i / count) });
    pare_path_close(path);
    return path;
}

static bool has_node(const pare_path *path, pare_point p)
{
    for (size_t i = 0; i < path->segments.count; i++)
        if (pare_distance(path->segments.items[i].curve.p0, p) < 0.011)
            return true;
    return false;
}

Test(features, a_dense_circle_becomes_a_few_smooth_cubics)
{
    /* One cubic for a third of a circle is off by 0.0015 radii, and for a half by 0.018, or a little less at best. */
    pare_path *out = filled(ellipse_of_chords(300, 300, 2000), 1, PARE_KEEP_CORNERS | PARE_KEEP_SMOOTH);
    cr_assert_eq(out->segments.count, 3);
    for (size_t i = 0; i < 3; i++)
        cr_assert_lt(turn_before(out, out->contours.items, i), 0.1);
    pare_path_free(out);
}

Test(features, extrema_keep_their_nodes_and_level_handles)
{
    pare_path *out = filled(ellipse_of_chords(300, 200, 400), 1, PARE_KEEP_SMOOTH | PARE_KEEP_EXTREMA);
    cr_assert_eq(out->segments.count, 4);
    cr_assert(has_node(out, (pare_point){ 300, 0 }) && has_node(out, (pare_point){ 0, 200 }) &&
              has_node(out, (pare_point){ 0, -200 }));
    for (size_t i = 0; i < 4; i++) {
        const pare_cubic *c = &out->segments.items[i].curve;
        cr_assert((c->p1.x == c->p0.x && c->p2.y == c->p3.y) || (c->p1.y == c->p0.y && c->p2.x == c->p3.x));
    }
    pare_path_free(out);
}

Test(features, an_exact_split_at_an_extreme_stays)
{
    pare_cubic halves[2];
    cut_cubic((pare_cubic){ { 0, 0 }, { 0, 160 }, { 320, 160 }, { 320, 0 } }, 0.5, &halves[0], &halves[1]);
    pare_path *out = filled(path_of_cubics(halves, 2), 1, PARE_KEEP_EXTREMA);
    cr_assert(has_node(out, (pare_point){ 160, 120 }));
    pare_path_free(out);
}

Test(features, a_corner_keeps_its_node_unless_it_is_given_up)
{
    const pare_point tent[] = { { 0, 0 }, { 10, 3 }, { 20, 0 } };
    pare_path *kept = filled(path_of_points(tent, 3, false), 1, PARE_KEEP_CORNERS),
              *lost = filled(path_of_points(tent, 3, false), 1, PARE_KEEP_NONE);
    cr_assert(has_node(kept, tent[1]));
    cr_assert_eq(lost->segments.count, 1);
    pare_path_free(kept);
    pare_path_free(lost);
}

Test(features, a_long_level_edge_stays_a_level_line)
{
    for (int keeps = 0; keeps < 2; keeps++) {
        pare_path *path = path_of_points((pare_point[]){ { 0, 0.004 }, { 15, 0.004 }, { 30, 0.004 } }, 3, false);
        pare_path_cubic_to(path, (pare_point){ 130, 0.004 }, (pare_point){ 200, 30 }, (pare_point){ 260, 80 });
        pare_path *out = filled(path, 1, PARE_KEEP_SMOOTH | (keeps ? PARE_KEEP_LINES : 0));
        const pare_segment *first = out->segments.items;
        cr_assert_eq(out->segments.count, 1 + keeps);
        cr_assert(!keeps || (first->kind == PARE_LINE && first->curve.p0.y == first->curve.p3.y));
        pare_path_free(out);
    }
}

Test(features, a_contour_smaller_than_the_tolerance_keeps_its_area)
{
    pare_path *out = filled(ellipse_of_chords(0.4, 0.1, 16), 1, PARE_KEEP_NONE);
    double area = 0;
    for (size_t i = 0; i < out->segments.count; i++)
        area += pare_cubic_area(&out->segments.items[i].curve, (pare_point){ 0, 0 });
    cr_assert(area > 0.45 * M_PI * 0.04 && area < 2 * M_PI * 0.04, "%g", area);
    pare_path_free(out);
}

Test(features, contours_that_come_close_do_not_cross)
{
    /* The lower edge of the first bulges up by 0.8 around the tip of the second, which reaches 0.4. */
    pare_path *path = path_of_points((pare_point[]){ { 0, 0 }, { 8, 0.8 }, { 16, 0 }, { 16, 30 }, { 0, 30 } }, 5, true);
    pare_path_move_to(path, (pare_point){ 8, 0.4 });
    pare_path_line_to(path, (pare_point){ -12, -30 });
    pare_path_line_to(path, (pare_point){ 28, -30 });
    pare_path_close(path);
    pare_path *out = filled(path, 1, PARE_KEEP_CORNERS | PARE_KEEP_LINES);
    for (size_t i = 0; i < out->contours.items[0].count; i++)
        for (int step = 0; step <= 200; step++) {
            pare_point p = point_on_cubic(out->segments.items[i].curve, step / 200.0);
            cr_assert(fabs(p.x - 8) > 0.2 || p.y > 0.4);
        }
    pare_path_free(out);
}

Test(features, rounding_does_not_join_the_ends_of_an_open_contour)
{
    const pare_point triangle[] = { { 1.001, 1.002 }, { 9, 1 }, { 5, 8 }, { 1.002, 1.001 } };
    pare_path *out =
        simplified(path_of_points(triangle, 4, false), (pare_options){ .tolerance = 0.03 }, (pare_stroke){ 0 });
    cr_assert_not(pare_same(out->contours.items[0].start, pare_path_current_point(out)));
    pare_path_free(out);
}

Test(features, a_split_curve_beside_a_nearly_tangent_line_is_restored)
{
    pare_cubic parts[2];
    cut_cubic((pare_cubic){ { 404, 663 }, { 401, 665 }, { 400, 665 }, { 395, 668 } }, 0.3, &parts[0], &parts[1]);
    pare_path *path = path_of_points((pare_point[]){ { 412, 658 }, { 404, 663 } }, 2, false);
    for (int i = 0; i < 2; i++)
        pare_path_cubic_to(path, parts[i].p1, parts[i].p2, parts[i].p3);
    pare_path *out =
        simplified(path, (pare_options){ .tolerance = 0.001, .method = PARE_METHOD_EXACT }, (pare_stroke){ 0 });
    cr_assert_eq(out->segments.count, 2);
    pare_path_free(out);
}

Test(features, a_miter_tip_moves_no_more_than_the_tolerance)
{
    uint64_t seed = 7;
    for (int trial = 0; trial < 100; trial++) {
        pare_point tips[2], arms[2] = { random_point(&seed, 2), random_point(&seed, 2) };
        pare_path *path = path_of_points((pare_point[]){ { -40, 12 } }, 1, false);
        pare_path_cubic_to(path, (pare_point){ -30, 9 }, pare_add((pare_point){ -12, 2 }, arms[0]),
                           (pare_point){ 0.013, 0.017 });
        pare_path_cubic_to(path, pare_sub((pare_point){ -10, -2 }, arms[1]), (pare_point){ -30, -9 },
                           (pare_point){ -40, -12 });
        for (int after = 0; after < 2; after++) {
            if (after)
                path = simplified(path, (pare_options){ .tolerance = 0.3 },
                                  (pare_stroke){ 5, PARE_CAP_BUTT, PARE_JOIN_MITER, 10, 10, false });
            cr_assert_eq(path->segments.count, 2);
            pare_point in = pare_unit_vector(pare_segment_end_direction(&path->segments.items[0]));
            pare_point out = pare_unit_vector(pare_segment_start_direction(&path->segments.items[1]));
            tips[after] =
                pare_along(path->segments.items[1].curve.p0, pare_sub(in, out), 5 / fabs(pare_cross(in, out)));
        }
        cr_assert_leq(pare_distance(tips[0], tips[1]), 0.3, "trial %d", trial);
        pare_path_free(path);
    }
}

Test(features, a_stroked_curve_with_a_stray_handle_is_left_alone)
{
    pare_cubic curve = { { 15.5559, 27.4360 }, { 15.5558, 27.4359 }, { 17.6619, 24.7687 }, { 13.9286, 21.3903 } };
    pare_path *out = simplified(path_of_cubics(&curve, 1), (pare_options){ .tolerance = 0.036 },
                                (pare_stroke){ 1, PARE_CAP_ROUND, PARE_JOIN_ROUND, 0, 0, false });
    cr_assert_arr_eq(&out->segments.items[0].curve, &curve, sizeof curve);
    pare_path_free(out);
}

Test(features, chords_that_bend_tighter_than_a_stroke_with_flat_caps_stay)
{
    pare_point bend[61];
    for (int i = 0; i <= 60; i++)
        bend[i] = (pare_point){ 3 * cos(i * M_PI / 60), 3 * sin(i * M_PI / 60) };
    for (int round_caps = 0; round_caps < 2; round_caps++) {
        pare_stroke stroke = { 12, round_caps ? PARE_CAP_ROUND : PARE_CAP_BUTT, PARE_JOIN_ROUND, 0, 0, false };
        pare_path *out = simplified(path_of_points(bend, 61, false), (pare_options){ .tolerance = 0.05 }, stroke);
        cr_assert(round_caps ? out->segments.count <= 2 : out->segments.count == 60);
        pare_path_free(out);
    }
}
