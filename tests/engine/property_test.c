/* The promises, on seeded random outlines under every method, grid and kind of stroke. */
#include <criterion/criterion.h>
#include <string.h>

#include "model/convert.h"
#include "model/moves.h"
#include "pipeline/options.h"
#include "support/curves.h"
#include "support/engine.h"

static const pare_storage storages[] = {
    { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_QUADRATIC) | PARE_KIND(PARE_CUBIC) | PARE_KIND(PARE_ARC),
      .text = true,
      .relative = true,
      .mirrors = true },
    { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_CUBIC), .text = true },
    { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_CUBIC) },
    { .kinds = PARE_KIND(PARE_LINE), .text = true },
};

static pare_task random_task(uint64_t *seed, double size)
{
    pare_options options = { .method = (pare_method)(6 * random_unit(seed)) };
    options.keep = (unsigned)(17 * random_unit(seed));
    options.fix_decimals = random_unit(seed) < 0.3;
    options.decimals = (int)(4 * random_unit(seed));
    double tolerance = size * pow(10, random_between(seed, -3.5, -1));
    pare_task task = pare_task_from(&options, tolerance, &storages[(int)(4 * random_unit(seed))]);
    if (random_unit(seed) < 0.3)
        task.stroke = (pare_stroke){ size / 30, PARE_CAP_BUTT, PARE_JOIN_MITER, 4, 4, false };
    return task;
}

static bool is_sound(const pare_path *path, const pare_path *out, bool converts)
{
    bool sound = out->contours.count == path->contours.count;
    for (size_t c = 0; sound && c < out->contours.count; c++) {
        const pare_contour *before = &path->contours.items[c], *after = &out->contours.items[c];
        pare_point pen = after->start;
        for (size_t i = after->first; i < after->first + after->count; i++) {
            sound &= pare_same(out->segments.items[i].curve.p0, pen);
            pen = out->segments.items[i].curve.p3;
        }
        sound &= after->closed == before->closed && (converts || after->count <= before->count) &&
                 !after->count == !before->count;
        sound &= !after->closed || pare_same(pen, after->start);
    }
    return sound;
}

Test(properties, the_bound_holds_and_contours_stay, .timeout = 300)
{
    const double sizes[] = { 1000, 24, 1, 1e-6, 1e9 };
    const char *wanted = getenv("PARE_TRIALS");
    size_t before = 0, after = 0;
    for (long trial = 0; trial < (wanted ? strtol(wanted, NULL, 10) : 1500); trial++) {
        uint64_t seed = 1000003 * (uint64_t)trial + 5;
        double size = sizes[trial % 5];
        pare_path path = { 0 }, out = { 0 };
        for (long i = 0; i <= trial % 3; i++)
            add_random_contour(&seed, size, &path);
        pare_task task = random_task(&seed, size);
        pare_job job = run_engine(task, &path, NULL, &out);
        cr_assert_eq(job.verdict, PARE_EDITED, "trial %ld", trial);
        cr_assert(is_sound(&path, &out, pare_needs_conversion(&task, &path)), "trial %ld", trial);
        double truth = brute_distance(&path, &out, task.budget.total / 200);
        cr_assert(job.bound <= task.budget.total && truth <= job.bound + task.budget.total / 100,
                  "trial %ld: %g, bound %g, tolerance %g", trial, truth, job.bound, task.budget.total);
        before += path.segments.count;
        after += out.segments.count;
        pare_path_clear(&path);
        pare_path_clear(&out);
    }
    cr_assert_lt(after, 0.8 * before);
}

Test(properties, the_vector_kernel_gives_the_same_bits_as_the_portable_one)
{
    if (PARE_PICK_KERNEL(pare_fit_cubic) == &pare_fit_cubic_portable)
        cr_skip_test("there is only the portable kernel here");
    uint64_t seed = 6;
    for (int trial = 0; trial < 2000; trial++) {
        pare_cubic c = random_awkward_cubic(&seed, 200);
        pare_point end = pare_sub(c.p3, c.p0), out = pare_unit_vector(pare_sub(c.p1, c.p0)),
                   back = pare_unit_vector(pare_sub(c.p2, c.p3));
        pare_fit fits[2] = { { .block_count = 1 + trial % PARE_FIT_MAX_BLOCKS,
                               .end_x = end.x,
                               .end_y = end.y,
                               .length = 300,
                               .handles = { { out.x, out.y, 80, 0, 0.1f * (trial % 3), false },
                                            { back.x, back.y, 80, 0, 0, trial % 7 == 0 } } } };
        for (int i = 0, count = fits[0].block_count * PARE_LANES; i < count; i++) {
            pare_point p = pare_add(pare_sub(point_on_cubic(c, (i + 0.5) / count), c.p0), random_point(&seed, 1));
            pare_fit_block *block = &fits[0].blocks[i / PARE_LANES];
            block->x[i % PARE_LANES] = p.x;
            block->y[i % PARE_LANES] = p.y;
            block->t[i % PARE_LANES] = (i + 0.5f) / count;
        }
        fits[1] = fits[0];
        pare_iteration_budget budget = { 12, 0.1f, 50 };
        float errors[2][2] = { { pare_fit_cubic_portable(&fits[0], budget) },
                               { PARE_PICK_KERNEL(pare_fit_cubic)(&fits[1], budget) } };
        const pare_moves moves = { { 0.3f, 1 }, { -0.2f, 2 }, { 1, 0.9f }, 2 };
        errors[0][1] = pare_cheapest_moves_portable(&fits[0], &moves, &moves, INFINITY).error;
        errors[1][1] = PARE_PICK_KERNEL(pare_cheapest_moves)(&fits[1], &moves, &moves, INFINITY).error;
        cr_assert_arr_eq(errors[0], errors[1], sizeof errors[0], "trial %d", trial);
        cr_assert_arr_eq(fits[0].blocks, fits[1].blocks, sizeof fits[0].blocks, "trial %d", trial);
    }
}

/* With every sample's normal upright and both weights a half, the error is |1 - (first y + second y) / 2|. */
Test(properties, the_cheapest_pair_of_moves_within_the_limit_is_chosen)
{
    uint64_t seed = 11;
    pare_fit fit = { .block_count = 1 };
    fit.blocks->error = fit.blocks->normal_y = pare_lanes_of(1);
    fit.blocks->first = fit.blocks->second = pare_lanes_of(0.5f);
    for (int trial = 0; trial < 200; trial++) {
        pare_moves moves[2] = { { .count = 1 + trial % PARE_MAX_MOVES }, { .count = 1 + trial % 19 } };
        for (int i = 0; i < 2 * PARE_MAX_MOVES; i++) {
            pare_point drawn = random_point(&seed, 3);
            moves[i % 2].y[i / 2] = (float)drawn.x;
            moves[i % 2].costs[i / 2] = (float)fabs(drawn.y);
        }
        double least = INFINITY;
        for (int i = 0; i < moves[0].count; i++)
            for (int k = 0; k < moves[1].count; k++) {
                double error = fabs(1 - (moves[0].y[i] + moves[1].y[k]) / 2.0);
                least = error <= 0.3 ? fmin(least, moves[0].costs[i] + moves[1].costs[k] + 0.2 * error) : least;
            }
        pare_move_pair pair = PARE_PICK_KERNEL(pare_cheapest_moves)(&fit, &moves[0], &moves[1], 0.3f);
        double cost = moves[0].costs[pair.first] + moves[1].costs[pair.second] + 0.2 * pair.error;
        cr_assert(cost == least || fabs(cost - least) < 1e-5, "trial %d: %g, not %g", trial, cost, least);
    }
}

static bool has_segment(const pare_path *path, const pare_cubic *curve)
{
    for (size_t i = 0; i < path->segments.count; i++)
        if (pare_cubic_control_distance(&path->segments.items[i].curve, curve) == 0)
            return true;
    return false;
}

Test(properties, no_new_handle_is_short_enough_for_a_device_to_turn)
{
    pare_task task = pare_task_from(&(pare_options){ .fix_decimals = true, .decimals = 2 }, 3, &storages[1]);
    for (uint64_t trial = 0; trial < 300; trial++) {
        uint64_t seed = trial;
        pare_path path = { 0 }, out = { 0 };
        add_random_contour(&seed, 100, &path);
        pare_job job = run_engine(task, &path, NULL, &out);
        cr_assert_eq(job.verdict, PARE_EDITED);
        for (size_t i = 0; i < out.segments.count && !pare_needs_conversion(&task, &path); i++) {
            const pare_cubic *c = &out.segments.items[i].curve;
            double shorter = pare_min(pare_distance(c->p0, c->p1), pare_distance(c->p2, c->p3));
            cr_assert(out.segments.items[i].kind == PARE_LINE || shorter == 0 || shorter > 0.05 ||
                          has_segment(&path, c),
                      "trial %d", (int)trial);
        }
        pare_path_clear(&path);
        pare_path_clear(&out);
    }
}
