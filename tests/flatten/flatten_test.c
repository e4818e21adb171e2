#include <criterion/criterion.h>
#include <string.h>

#include "flatten/chords.h"
#include "geometry/bezier.h"
#include "pipeline/options.h"
#include "support/curves.h"
#include "support/engine.h"

static const pare_method methods[] = { PARE_METHOD_FEWEST, PARE_METHOD_FAST, PARE_METHOD_FLATNESS, PARE_METHOD_HULL,
                                       PARE_METHOD_MIDPOINT };

static pare_status add_to_path(pare_verb verb, const pare_point *vertices, size_t count, void *path)
{
    pare_status status = verb == PARE_CLOSE ? pare_path_close(path) : PARE_OK;
    for (size_t i = 0; i < count && status == PARE_OK; i++)
        status = verb == PARE_MOVE ? pare_path_move_to(path, vertices[i]) : pare_path_line_to(path, vertices[i]);
    return status;
}

static pare_path *flattened_bezier(const pare_point *points, size_t degree, pare_flatten_options options)
{
    pare_path *out = path_of_points(points, 1, false);
    options.size = sizeof options;
    cr_assert_eq(pare_bezier_flatten(points, degree, &options, add_to_path, out), PARE_OK);
    cr_assert(pare_same(pare_path_current_point(out), points[degree]));
    return out;
}

static size_t chords_for(const pare_point *points, size_t degree, pare_flatten_options options)
{
    pare_path *out = flattened_bezier(points, degree, options);
    size_t count = out->segments.count;
    pare_path_free(out);
    return count;
}

Test(flatten, levels_below_the_optimised_ones_are_halved)
{
    const pare_cubic curve = { { 0, 0 }, { 380, 10 }, { 400, 20 }, { 400, 90 } };
    const pare_flatten_options halving = { .tolerance = 1e-3, .method = PARE_METHOD_MIDPOINT };
    pare_flatten_options options = { .tolerance = 1e-3, .method = PARE_METHOD_HULL, .optimised_levels = 1 };
    const pare_point whole[] = { curve.p0, curve.p1, curve.p2, curve.p3 };
    pare_cubic parts[2];
    cut_cubic(curve, pare_subdivision_parameter(whole, 3, PARE_METHOD_HULL), &parts[0], &parts[1]);
    size_t halved = 0;
    for (int i = 0; i < 2; i++)
        halved += chords_for((pare_point[]){ parts[i].p0, parts[i].p1, parts[i].p2, parts[i].p3 }, 3, halving);
    cr_assert_eq(chords_for(whole, 3, options), halved);
    options.optimised_levels = 3;
    cr_assert_neq(chords_for(whole, 3, options), halved);
}

Test(flatten, the_three_rules_give_the_computed_figures)
{
    const pare_point curve[] = { { 0, 0 }, { 100, 200 }, { 300, 300 }, { 400, 0 } };
    const struct {
        pare_method method;
        double first_cut;
        size_t uniform, adaptive;
    } rules[] = { { PARE_METHOD_MIDPOINT, 0.5, 512, 330 },
                  { PARE_METHOD_HULL, 0.55, 512, 285 },
                  { PARE_METHOD_FLATNESS, 0.55, 256, 256 } };
    for (size_t i = 0; i < PARE_COUNT(rules); i++) {
        pare_flatten_options options = { .tolerance = 400e-5, .method = rules[i].method };
        cr_assert_float_eq(pare_subdivision_parameter(curve, 3, rules[i].method), rules[i].first_cut, 1e-12);
        cr_assert_eq(chords_for(curve, 3, options), rules[i].adaptive, "%zu", chords_for(curve, 3, options));
        options.uniform = true;
        cr_assert_eq(chords_for(curve, 3, options), rules[i].uniform);
    }

    /* The longest chords, found exactly, number 201. */
    size_t fewest = chords_for(curve, 3, (pare_flatten_options){ .tolerance = 400e-5 });
    cr_assert(fewest >= 201 && fewest <= 205, "%zu", fewest);
}

Test(flatten, every_method_follows_an_overshoot)
{
    const pare_point curve[] = { { 0, 0 }, { 300, 0 }, { 300, 0 }, { 100, 0 } };
    for (size_t i = 0; i < PARE_COUNT(methods); i++) {
        pare_path *out = flattened_bezier(curve, 3, (pare_flatten_options){ .tolerance = 0.1, .method = methods[i] });
        cr_assert_float_eq(pare_path_box(out).high.x, 239.388, 0.101);
        pare_path_free(out);
    }
}

Test(flatten, the_bound_holds_on_random_paths, .timeout = 300)
{
    const double sizes[] = { 1000, 1, 1e-30, 1e30 };
    const char *wanted = getenv("PARE_TRIALS");
    for (long trial = 0; trial < (wanted ? strtol(wanted, NULL, 10) : 2000); trial++) {
        uint64_t seed = 7919 * (uint64_t)trial + 8;
        double size = sizes[trial % 4];
        pare_path path = { 0 }, out = { 0 };
        add_random_contour(&seed, size, &path);
        pare_flatten_options options = { sizeof options,
                                         size * pow(10, random_between(&seed, -4.5, 0)),
                                         methods[trial % 7 % 5],
                                         trial % 3 == 0,
                                         false,
                                         0 };
        cr_assert_eq(pare_path_flatten(&path, &options, add_to_path, &out), PARE_OK);
        double distance = brute_distance(&path, &out, options.tolerance / 300);
        cr_assert_leq(distance, 1.004 * options.tolerance, "trial %ld: %g", trial, distance / options.tolerance);
        cr_assert_eq(out.contours.items[0].closed, path.contours.items[0].closed);
        pare_path_clear(&path);
        pare_path_clear(&out);
    }
}

Test(flatten, the_bound_holds_as_written_under_any_stroke_and_grid, .timeout = 300)
{
    const pare_storage storages[] = { { .text = true }, { 0 } };
    for (int trial = 0; trial < 500; trial++) {
        uint64_t seed = 104729 * (uint64_t)trial + 9;
        pare_path path = { 0 }, out = { 0 };
        add_random_contour(&seed, 500, &path);
        pare_options options = { .method = methods[trial % 5],
                                 .fix_decimals = trial % 2,
                                 .free_vertices = trial % 7 == 0 };
        pare_task task =
            pare_task_from(&options, random_between(&seed, trial % 3 ? 0.05 : 1, 4), &storages[trial % 3 == 0]);
        task.stroke = (pare_stroke){ trial % 4 ? 0 : 9, PARE_CAP_SQUARE, PARE_JOIN_MITER, 4, 4, false };
        task.flattens = true;
        pare_job job = run_engine(task, &path, NULL, &out);
        cr_assert(!job.leaves_curves || task.stroke.half_width > 0 || !task.storage.text, "trial %d", trial);

        const pare_path *result = out.contours.count ? &out : &path;
        for (size_t i = 0; i < result->segments.count; i++)
            cr_assert(job.leaves_curves || result->segments.items[i].kind == PARE_LINE, "trial %d", trial);
        cr_assert_leq(brute_distance(&path, result, task.budget.total / 300), job.bound + 0.004 * task.budget.total,
                      "trial %d", trial);
        pare_path_clear(&path);
        pare_path_clear(&out);
    }
}

Test(flatten, the_bound_holds_at_high_degree, .timeout = 300)
{
    enum { SAMPLES = 4000 };
    static pare_point samples[SAMPLES + 1];
    uint64_t seed = 10;
    for (size_t degree = 4; degree <= 28; degree++) {
        pare_bezier points, level;
        for (size_t i = 0; i <= degree; i++)
            points[i] = random_point(&seed, 100);
        for (int k = 0; k <= SAMPLES; k++) {
            memcpy(level, points, sizeof level);
            for (size_t left = degree; left > 0; left--)
                for (size_t i = 0; i < left; i++)
                    level[i] = pare_lerp(level[i], level[i + 1], (double)k / SAMPLES);
            samples[k] = level[0];
        }
        pare_path *truth = path_of_points(samples, SAMPLES + 1, false);
        pare_path *out =
            flattened_bezier(points, degree, (pare_flatten_options){ .tolerance = 0.2, .method = methods[degree % 5] });
        cr_assert_leq(brute_distance(truth, out, 1), 0.201, "degree %zu", degree);
        pare_path_free(truth);
        pare_path_free(out);
    }
}

Test(flatten, a_circular_arc_gets_the_chords_of_the_formula)
{
    pare_path *arc = path_of_points(&(pare_point){ 100, 0 }, 1, false), on = { 0 }, off = { 0 };
    pare_path_arc_to(arc, (pare_arc){ 100, 100, 0, false, true }, (pare_point){ -100, 0 });
    pare_flatten_options options = { .size = sizeof options, .tolerance = 0.1 };
    cr_assert_eq(pare_path_flatten(arc, &options, add_to_path, &on), PARE_OK);
    options.free_vertices = true;
    cr_assert_eq(pare_path_flatten(arc, &options, add_to_path, &off), PARE_OK);
    cr_assert_eq(on.segments.count, (size_t)ceil(M_PI / (2 * acos(1 - 0.001))));
    cr_assert_eq(off.segments.count, 26);
    for (size_t i = 0; i < on.segments.count; i++)
        cr_assert_float_eq(pare_length(on.segments.items[i].curve.p3), 100, 1e-12);
    pare_path_free(arc);
    pare_path_clear(&on);
    pare_path_clear(&off);
}

Test(flatten, chords_cross_smooth_joins_but_not_corners)
{
    pare_cubic parts[3] = { [2] = { { 100, 0 }, { 110, 10 }, { 110, 20 }, { 100, 30 } } };
    cut_cubic((pare_cubic){ { 0, 0 }, { 30, 1 }, { 70, 1 }, { 100, 0 } }, 0.5, &parts[0], &parts[1]);
    pare_path *path = path_of_cubics(parts, 3), out = { 0 };
    cr_assert_eq(pare_path_flatten(path,
                                   &(pare_flatten_options){ .size = sizeof(pare_flatten_options), .tolerance = 1 },
                                   add_to_path, &out),
                 PARE_OK);
    cr_assert_lt(pare_distance(out.segments.items[0].curve.p3, parts[2].p0), 1e-12);
    pare_path_free(path);
    pare_path_clear(&out);
}

static pare_status refuse(pare_verb verb, const pare_point *vertices, size_t count, void *calls)
{
    (void)verb, (void)vertices, (void)count;
    ++*(int *)calls;
    return PARE_NO_MEMORY;
}

Test(flatten, failures_are_reported)
{
    pare_cubic curve = { { 0, 0 }, { 100, 200 }, { 300, 300 }, { 400, 0 } };
    pare_flatten_options options = { .size = sizeof options, .tolerance = 1e-4 };
    pare_point few[4];
    size_t count;
    int calls = 0;
    cr_assert(pare_cubic_flatten(&curve, &options, few, 4, &count) == PARE_TOO_LARGE && count > 1000);
    cr_assert(pare_bezier_flatten((pare_point[]){ curve.p0, curve.p1, curve.p3 }, 2, &options, refuse, &calls) ==
                  PARE_NO_MEMORY &&
              calls == 1);
    options.tolerance = 1e-12;
    cr_assert(pare_cubic_flatten(&curve, &options, few, 4, &count) == PARE_TOO_LARGE && count == 0);
    options.tolerance = 1;
    curve.p1.y = NAN;
    cr_assert_eq(pare_cubic_flatten(&curve, &options, few, 4, &count), PARE_BAD_ARGUMENT);
}

Test(flatten, the_vector_kernels_give_the_same_bits_as_the_portable_ones)
{
    if (PARE_PICK_KERNEL(pare_flatten_fast) == &pare_flatten_fast_portable)
        cr_skip_test("there are only the portable kernels here");
    uint64_t seed = 11;
    for (int trial = 0; trial < 1000; trial++) {
        pare_segment parts[2] = { { .kind = PARE_CUBIC }, { .kind = PARE_CUBIC } };
        pare_cubic whole = random_awkward_cubic(&seed, 300);
        cut_cubic(whole, 0.4, &parts[0].curve, &parts[1].curve);
        pare_path *outs[2];
        for (int vector = 0; vector < 2; vector++) {
            pare_stream stream;
            pare_stream_open(&stream, add_to_path, outs[vector] = path_of_points(&whole.p0, 1, false));
            (vector ? PARE_PICK_KERNEL(pare_flatten_fast) : pare_flatten_fast_portable)(&whole, 0.3, &stream);
            (vector ? PARE_PICK_KERNEL(pare_flatten_fewest) : pare_flatten_fewest_portable)(parts, 2, 0.3, &stream);
            (vector ? PARE_PICK_KERNEL(pare_flatten_longest) : pare_flatten_longest_portable)(parts, 2, 0.3, true,
                                                                                              &stream);
            pare_stream_flush(&stream);
        }
        bool same = outs[0]->segments.count == outs[1]->segments.count;
        for (size_t i = 0; same && i < outs[0]->segments.count; i++)
            same = pare_same(outs[0]->segments.items[i].curve.p3, outs[1]->segments.items[i].curve.p3);
        cr_assert(same, "trial %d", trial);
        pare_path_free(outs[0]);
        pare_path_free(outs[1]);
    }
}

Test(flatten, a_curve_may_need_one_chord_more_than_the_vectors_hold)
{
    uint64_t seed = 48;
    for (int trial = 0; trial < 3000; trial++) {
        pare_cubic curve = random_awkward_cubic(&seed, 1000);
        pare_flatten_options options = { .size = sizeof options, .tolerance = 1 };
        pare_point vertices[400];
        size_t count;
        cr_assert_eq(pare_cubic_flatten(&curve, &options, vertices, PARE_COUNT(vertices), &count), PARE_OK);
        options.tolerance = pow((double)count / 48, 2); /* chords go with the inverse square root */
        cr_assert_eq(pare_cubic_flatten(&curve, &options, vertices, PARE_COUNT(vertices), &count), PARE_OK);
        cr_assert(count < 60 && pare_same(vertices[count - 1], curve.p3));
    }
}

Test(flatten, fast_holds_and_gives_the_same_chords_with_little_room_as_with_much)
{
    uint64_t seed = 17;
    for (int trial = 0; trial < 1500; trial++) {
        pare_cubic curve = random_awkward_cubic(&seed, 100);
        pare_flatten_options options = { .size = sizeof options,
                                         .tolerance = pow(10, random_between(&seed, -1, 1.7)),
                                         .method = PARE_METHOD_FAST };
        pare_point roomy[200] = { curve.p0 }, tight[200];
        size_t count, again;
        cr_assert_eq(pare_cubic_flatten(&curve, &options, roomy + 1, PARE_COUNT(roomy) - 1, &count), PARE_OK);
        cr_assert_eq(pare_cubic_flatten(&curve, &options, tight, count, &again), PARE_OK);
        cr_assert_arr_eq(roomy + 1, tight, count * sizeof *tight, "trial %d", trial);
        pare_path *path = path_of_cubics(&curve, 1), *chords = path_of_points(roomy, count + 1, false);
        cr_assert_leq(brute_distance(path, chords, options.tolerance / 200), 1.01 * options.tolerance, "trial %d",
                      trial);
        pare_path_free(path);
        pare_path_free(chords);
    }
}
