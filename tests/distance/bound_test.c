#include "distance/bound.h"

#include <criterion/criterion.h>

#include "support/curves.h"

static pare_cubic jittered(uint64_t *seed, pare_cubic c, double amount)
{
    c.p0 = pare_add(c.p0, random_point(seed, amount));
    c.p1 = pare_add(c.p1, random_point(seed, 3 * amount));
    c.p2 = pare_sub(c.p2, random_point(seed, 3 * amount));
    c.p3 = pare_add(c.p3, random_point(seed, amount));
    return c;
}

static double brute_between(const pare_cubic *a, size_t a_count, const pare_cubic *b, double accuracy)
{
    pare_path *first = path_of_cubics(a, a_count), *second = path_of_cubics(b, 1);
    double distance = brute_distance(first, second, accuracy);
    pare_path_free(first);
    pare_path_free(second);
    return distance;
}

static pare_cubic scaled(pare_cubic c, double factor)
{
    return (pare_cubic){ pare_scale(c.p0, factor), pare_scale(c.p1, factor), pare_scale(c.p2, factor),
                         pare_scale(c.p3, factor) };
}

Test(bound, is_never_below_brute_force_and_passes_with_room, .timeout = 300)
{
    const double scales[] = { 1, 1e-40, 1e40, 1e-7, 1e9 };
    uint64_t seed = 1;
    int passed_with_room = 0, trials = 600;
    for (int trial = 0; trial < trials; trial++) {
        pare_cubic whole = random_awkward_cubic(&seed, 100), other = jittered(&seed, whole, 0.5), parts[2];
        cut_cubic(whole, random_between(&seed, 0.1, 0.9), &parts[0], &parts[1]);
        double truth = brute_between(parts, 2, &other, 0.001), scale = scales[trial % 5];
        parts[0] = scaled(parts[0], scale);
        parts[1] = scaled(parts[1], scale);
        other = scaled(other, scale);
        pare_run a = pare_run_of(parts, 2), b = pare_run_of(&other, 1);
        cr_assert_eq(pare_prove_close(&a, &b, (truth - 0.003) * scale, NULL), INFINITY, "trial %d", trial);
        double bound = pare_prove_close(&a, &b, 1.5 * truth * scale, NULL) / scale;
        cr_assert_geq(bound, truth - 0.003, "trial %d", trial);
        passed_with_room += bound < INFINITY;
    }
    cr_assert_gt(passed_with_room, 0.9 * trials, "only %d passed", passed_with_room);
}

Test(bound, sees_an_overshoot_along_a_line)
{
    /* x(t) = 120 t (1 - t) + 10 t^3 peaks at 31.4, which is 21.4 past the line's end. */
    pare_cubic curve = { { 0, 0 }, { 40, 0 }, { 40, 0 }, { 10, 0 } }, line = pare_cubic_of_line(curve.p0, curve.p3);
    pare_run a = pare_run_of(&curve, 1), b = pare_run_of(&line, 1);
    cr_assert_eq(pare_prove_close(&a, &b, 21.3, NULL), INFINITY);
    cr_assert_eq(pare_prove_close(&b, &a, 21.3, NULL), INFINITY);
    cr_assert_lt(pare_prove_close(&a, &b, 33, NULL), INFINITY);
}

Test(bound, refuses_a_curve_that_doubles_back_over_the_same_points)
{
    pare_point stops[] = { { 0, 0 }, { 80, 0 }, { 20, 0 }, { 100, 0 } };
    pare_cubic zigzag[3], line = pare_cubic_of_line(stops[0], stops[3]);
    for (int i = 0; i < 3; i++)
        zigzag[i] = pare_cubic_of_line(stops[i], stops[i + 1]);
    pare_run a = pare_run_of(zigzag, 3), b = pare_run_of(&line, 1);
    cr_assert_eq(pare_prove_close(&a, &b, 10, NULL), INFINITY);
}

Test(bound, refuses_numbers_that_are_not_finite)
{
    pare_cubic line = pare_cubic_of_line((pare_point){ 0, 0 }, (pare_point){ 9, 0 });
    const double bad[] = { NAN, INFINITY, 1e200 };
    for (int i = 0; i < 6; i++) {
        pare_cubic curve = line;
        (i % 2 ? &curve.p1 : &curve.p2)->y = bad[i / 2];
        pare_run a = pare_run_of(&line, 1), b = pare_run_of(&curve, 1);
        cr_assert_eq(pare_prove_close(&a, &b, 1, NULL), INFINITY);
        cr_assert_eq(pare_prove_close(&b, &a, 1, NULL), INFINITY);
    }
}

Test(path_distance, brackets_brute_force, .timeout = 300)
{
    uint64_t seed = 2;
    for (int trial = 0; trial < 200; trial++) {
        pare_cubic a = random_awkward_cubic(&seed, 100),
                   b = trial % 2 ? jittered(&seed, a, 1) : random_awkward_cubic(&seed, 100);
        pare_path *first = path_of_cubics(&a, 1), *second = path_of_cubics(&b, 1);
        double distance, truth = brute_distance(first, second, 0.0002);
        cr_assert_eq(pare_path_distance(first, second, 0.01, &distance, NULL), PARE_OK);
        cr_assert_geq(distance, truth - 0.001, "trial %d", trial);

        /* Brute force samples a straight piece only thrice, so it can miss the peak between far-apart curves. */
        cr_assert(trial % 2 == 0 || distance <= truth + 0.1, "trial %d: %g for %g", trial, distance, truth);
        pare_path_free(first);
        pare_path_free(second);
    }
}

Test(path_distance, finds_the_sagitta_of_an_arc)
{
    pare_path *line = path_of_points((pare_point[]){ { 0, 0 }, { 6, 0 } }, 2, false), *arc = pare_path_new(),
              *empty = pare_path_new();
    pare_path_move_to(arc, (pare_point){ 0, 0 });
    pare_path_arc_to(arc, (pare_arc){ 5, 5, 0, false, true }, (pare_point){ 6, 0 });
    double distance;
    cr_assert_eq(pare_path_distance(line, arc, 1e-4, &distance, NULL), PARE_OK);
    cr_assert(distance >= 1 && distance <= 1 + 1e-4, "%.9f", distance);
    cr_assert_eq(pare_path_distance(line, empty, 1e-4, &distance, NULL), PARE_OK);
    cr_assert_eq(distance, INFINITY);
    cr_assert_eq(pare_path_distance(line, arc, 0, &distance, NULL), PARE_BAD_ARGUMENT);
    pare_path_free(line);
    pare_path_free(arc);
    pare_path_free(empty);
}
