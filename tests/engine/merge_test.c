/* The figures are the computed ones for the operators of Cao and Zhang. */
#include "model/merge.h"

#include <criterion/criterion.h>

#include "support/curves.h"

typedef struct {
    pare_cubic first, second;
} pair;

static pair cut_at(pare_cubic whole, double t)
{
    pair parts;
    cut_cubic(whole, t, &parts.first, &parts.second);
    return parts;
}

static double distance_from(pair parts, pare_cubic merged)
{
    pare_path *a = path_of_cubics((pare_cubic[]){ parts.first, parts.second }, 2), *b = path_of_cubics(&merged, 1);
    double distance = brute_distance(a, b, 1e-4);
    pare_path_free(a);
    pare_path_free(b);
    return distance;
}

static bool has_lengths(const pare_cubic *roots, int count, double first, double second, double within)
{
    for (int i = 0; i < count; i++)
        if (fabs(pare_distance(roots[i].p0, roots[i].p1) - first) < within &&
            fabs(pare_distance(roots[i].p2, roots[i].p3) - second) < within)
            return true;
    return false;
}

static pare_cubic random_cubic(uint64_t *seed)
{
    pare_point p[4];
    for (int i = 0; i < 4; i++)
        p[i] = random_point(seed, 1000);
    return (pare_cubic){ p[0], p[1], p[2], p[3] };
}

Test(merge, n1_restores_split_cubics)
{
    const pare_cubic cases[] = {
        { { 0, 0 }, { 100, 200 }, { 300, 300 }, { 400, 0 } },
        { { 0, 0 }, { 0, 20 }, { 0, 40 }, { 0, 60 } },     /* upright: no solution in x */
        { { 0, 0 }, { 0, 0 }, { 50, 80 }, { 100, 0 } },    /* a handle of no length */
        { { 0, 0 }, { 100, 100 }, { 0, 100 }, { 100, 0 } } /* a cusp at the half */
    };
    for (int i = 0; i < 8; i++) {
        pair parts = cut_at(cases[i / 2], i % 2 ? 0.5 : 0.25);
        pare_cubic merged;
        cr_assert(pare_merge_exact(parts.first, parts.second, &merged), "case %d", i);
        cr_assert_lt(pare_cubic_control_distance(&merged, &cases[i / 2]), 1e-9);
        parts.second.p3.y += 0.01;
        cr_assert_not(pare_merge_exact(parts.first, parts.second, &merged), "case %d", i);
    }
}

Test(merge, n1_and_n3_restore_random_splits)
{
    uint64_t seed = 3;
    int by_root_count[5] = { 0 };
    for (int trial = 0; trial < 2000; trial++) {
        pare_cubic whole = random_cubic(&seed), merged, roots[4];
        pair parts = cut_at(whole, random_between(&seed, 0.1, 0.9));
        cr_assert(pare_merge_exact(parts.first, parts.second, &merged) &&
                  pare_cubic_control_distance(&merged, &whole) < 2e-8);
        cr_assert(pare_merge_curvature(parts.first, parts.second, 1, &merged), "trial %d", trial);
        cr_assert_lt(pare_cubic_control_distance(&merged, &whole), 1e-5, "trial %d", trial);
        by_root_count[pare_merge_curvature_roots(&parts.first, &parts.second, roots)]++;
    }

    /* Another random set gave 1373, 616 and 11. */
    cr_assert(abs(by_root_count[1] - 1373) < 90 && abs(by_root_count[2] - 616) < 90 && by_root_count[3] < 30);
}

Test(merge, n2_accepts_upright_tangents_and_keeps_the_ends)
{
    for (int side = -1; side <= 1; side += 2) {
        pair parts = cut_at((pare_cubic){ { 0, 0 }, { 55, 0 }, { 100, 45 }, { 100, 100 } }, 0.5);
        parts.second.p3.x += 0.01 * side;
        pare_cubic merged;
        cr_assert(pare_merge_near(parts.first, parts.second, 1, &merged));
        cr_assert(pare_same(merged.p0, parts.first.p0) && pare_same(merged.p3, parts.second.p3));
        cr_assert_lt(distance_from(parts, merged), 0.011);
    }
}

static pare_cubic rounded(pare_cubic c)
{
    return (pare_cubic){ { round(c.p0.x), round(c.p0.y) },
                         { round(c.p1.x), round(c.p1.y) },
                         { round(c.p2.x), round(c.p2.y) },
                         { round(c.p3.x), round(c.p3.y) } };
}

Test(merge, n2_rejoins_rounded_splits, .timeout = 300)
{
    uint64_t seed = 4;
    int rejoined = 0;
    for (int trial = 0; trial < 1000; trial++) {
        pare_cubic whole = random_cubic(&seed), merged;
        pair parts = cut_at(whole, random_between(&seed, 0.2, 0.8));
        parts = (pair){ rounded(parts.first), rounded(parts.second) };
        bool merges = pare_merge_near(parts.first, parts.second, 1, &merged);
        rejoined += merges;
        cr_assert(!merges || trial % 50 || distance_from(parts, merged) <= 1);
    }
    cr_assert_geq(rejoined, 995);
}

Test(merge, refuses_a_corner_a_gap_and_a_bad_tolerance)
{
    pare_cubic a = pare_cubic_of_line((pare_point){ 0, 0 }, (pare_point){ 100, 0 }), merged;
    pare_cubic up = pare_cubic_of_line(a.p3, (pare_point){ 100, 100 }),
               on = pare_cubic_of_line(a.p3, (pare_point){ 200, 0 });
    cr_assert_not(pare_merge_near(a, up, 1, &merged) || pare_merge_curvature(a, up, 1, &merged));
    cr_assert(pare_merge_near(a, on, 1, &merged));
    cr_assert_not(pare_merge_near(a, on, NAN, &merged) || pare_merge_near(a, on, -1, &merged));
    on.p0.x += 0.5;
    cr_assert_not(pare_merge_near(a, on, 1, &merged));
}

Test(merge, n3_takes_the_nearest_of_three_roots)
{
    pair parts = cut_at((pare_cubic){ { 0, 0 }, { 64, 0 }, { 100, 36 }, { 100, 100 } }, 0.5);
    pare_cubic roots[4], merged;
    cr_assert_eq(pare_merge_curvature_roots(&parts.first, &parts.second, roots), 3);
    cr_assert(has_lengths(roots, 3, 16.0387, 97.7391, 1e-4) && has_lengths(roots, 3, 97.7391, 16.0387, 1e-4));
    cr_assert_float_eq(distance_from(parts, roots[0]), 0.673, 0.001);
    cr_assert(pare_merge_curvature(parts.first, parts.second, 1, &merged) && has_lengths(&merged, 1, 64, 64, 1e-9));
}

Test(merge, n3_solves_parallel_tangents_and_flat_ends)
{
    const struct {
        pare_cubic whole;
        double first, second;
    } cases[] = {
        { { { 0, 0 }, { 0, 100 }, { 200, 100 }, { 200, 0 } }, 100, 100 }, /* c = 0 */
        { { { 0, 0 }, { 50, 0 }, { 50, 50 }, { 100, 50 } }, 50, 50 },     /* c = 0, an S */
        { { { 0, 0 }, { 40, 0 }, { 100, 0 }, { 100, 100 } }, 40, 100 },   /* a = 0 */
        { { { 100, 100 }, { 100, 0 }, { 40, 0 }, { 0, 0 } }, 100, 40 },   /* b = 0 */
        { { { 0, 0 }, { 100, 0 }, { 100, 0 }, { 100, 100 } }, 100, 100 }, /* both */
    };
    for (size_t i = 0; i < PARE_COUNT(cases); i++) {
        pair parts = cut_at(cases[i].whole, 0.5);
        pare_cubic roots[4];
        cr_assert_eq(pare_merge_curvature_roots(&parts.first, &parts.second, roots), 1, "case %zu", i);
        cr_assert(has_lengths(roots, 1, cases[i].first, cases[i].second, 1e-9), "case %zu", i);
    }
}

Test(merge, n3_stays_accurate_for_nearly_parallel_tangents)
{
    for (int power = 1; power <= 13; power++) {
        double angle = pow(10, -power);
        pair parts =
            cut_at((pare_cubic){ { 0, 0 }, { 100 * sin(angle), 100 * cos(angle) }, { 200, 100 }, { 200, 0 } }, 0.5);
        pare_cubic roots[4];
        cr_assert(has_lengths(roots, pare_merge_curvature_roots(&parts.first, &parts.second, roots), 100, 100, 1e-8),
                  "1e-%d", power);
    }
}

Test(merge, n3_falls_back_to_a_fit_where_the_curvature_says_nothing)
{
    const pare_cubic cases[] = { { { 0, 0 }, { 10, 0 }, { 70, 0 }, { 90, 0 } },
                                 { { 0, 0 }, { 0, 0 }, { 60, 50 }, { 100, 0 } } };
    for (size_t i = 0; i < PARE_COUNT(cases); i++) {
        pair parts = cut_at(cases[i], 0.4);
        parts.second.p3.x += 0.05;
        pare_cubic roots[4], merged;
        cr_assert_eq(pare_merge_curvature_roots(&parts.first, &parts.second, roots), PARE_CURVATURE_UNDETERMINED);
        cr_assert(pare_merge_curvature(parts.first, parts.second, 1, &merged) && distance_from(parts, merged) <= 1);
    }
}

Test(merge, n3_refuses_what_has_no_solution_or_lies_far_off)
{
    pair none = { { { 0, 0 }, { 20, 0 }, { 40, 0 }, { 50, 25 } }, { { 50, 25 }, { 60, 50 }, { 80, 50 }, { 100, 50 } } };
    pair far = { { { 0, 0 }, { 0, 100 }, { 1, 200 }, { 100, 200 } },
                 { { 100, 200 }, { 199, 200 }, { 200, 100 }, { 200, 0 } } };
    pair loop = cut_at((pare_cubic){ { 0, 0 }, { 90, 20 }, { 20, 90 }, { 0, 0 } }, 0.5);
    pare_cubic roots[4], merged;
    cr_assert_eq(pare_merge_curvature_roots(&none.first, &none.second, roots), 0);
    cr_assert_eq(pare_merge_curvature_roots(&loop.first, &loop.second, roots), 0);
    cr_assert(pare_merge_curvature_roots(&far.first, &far.second, roots) == 1 &&
              has_lengths(roots, 1, 1414.21, 1414.21, 0.01));
    cr_assert_float_eq(distance_from(far, roots[0]), 860.66, 0.01);
    cr_assert_not(pare_merge_curvature(none.first, none.second, 100, &merged) ||
                  pare_merge_curvature(far.first, far.second, 860, &merged));
}

Test(merge, the_driver_does_not_let_errors_add_up)
{
    enum { ARCS = 256 };
    pare_cubic arcs[ARCS];
    double step = M_PI / ARCS, handle = 4000.0 / 3 * tan(step / 4);
    for (int i = 0; i < ARCS; i++) {
        pare_point from = { cos(i * step), sin(i * step) }, to = { cos((i + 1) * step), sin((i + 1) * step) };
        arcs[i] =
            (pare_cubic){ pare_scale(from, 1000), pare_along(pare_scale(from, 1000), pare_perpendicular(from), handle),
                          pare_along(pare_scale(to, 1000), pare_perpendicular(to), -handle), pare_scale(to, 1000) };
    }
    pare_path *path = path_of_cubics(arcs, ARCS), *out;
    for (pare_method method = PARE_METHOD_NEAR; method <= PARE_METHOD_CURVATURE; method++) {
        pare_options options = { .size = sizeof options, .tolerance = 1, .method = method, .keep = PARE_KEEP_SMOOTH };
        cr_assert_eq(pare_path_simplify(path, &options, &out, NULL, NULL), PARE_OK);
        cr_assert_leq(pare_path_segment_count(out), 3);
        cr_assert_leq(brute_distance(path, out, 0.001), 1);
        pare_path_free(out);
    }
    pare_path_free(path);
}

Test(merge, the_driver_joins_across_the_start_of_a_closed_contour)
{
    pair top = cut_at((pare_cubic){ { 0, 0 }, { 0, 80 }, { 100, 70 }, { 100, 0 } }, 0.3);
    pare_path *path = path_of_cubics(
                  (pare_cubic[]){ top.second, { { 100, 0 }, { 100, -30 }, { 0, -50 }, { 0, 0 } }, top.first }, 3),
              *out;
    pare_path_close(path);
    pare_options options = { .size = sizeof options, .tolerance = 0.001, .method = PARE_METHOD_EXACT };
    cr_assert_eq(pare_path_simplify(path, &options, &out, NULL, NULL), PARE_OK);
    cr_assert_eq(pare_path_segment_count(out), 2);
    pare_path_free(path);
    pare_path_free(out);
}
