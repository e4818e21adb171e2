#include <criterion/criterion.h>

#include "pipeline/options.h"
#include "support/curves.h"
#include "support/engine.h"

static const pare_storage truetype = { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_QUADRATIC),
                                       .implies_nodes = true };
static const pare_storage text = { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_QUADRATIC) | PARE_KIND(PARE_CUBIC) |
                                            PARE_KIND(PARE_ARC),
                                   .text = true };

static bool is_whole(pare_point p)
{
    return p.x == round(p.x) && p.y == round(p.y);
}

/* As TrueType stores them; zero if it cannot. */
static size_t stored_points(const pare_path *path)
{
    size_t points = 0;
    for (const pare_contour *c = path->contours.items; c < path->contours.items + path->contours.count; c++)
        for (size_t i = 0; i < c->count; i++) {
            const pare_segment *segments = path->segments.items + c->first, *segment = &segments[i];
            bool implied = pare_node_is_implied(&segments[(i + c->count - 1) % c->count], segment);
            if (segment->kind > PARE_QUADRATIC || (!implied && !is_whole(segment->curve.p0)) ||
                (segment->kind == PARE_QUADRATIC && !is_whole(segment->handle)))
                return 0;
            points += !implied + (segment->kind == PARE_QUADRATIC);
        }
    return points;
}

static void simplify_within(const pare_task *task, const pare_path *path, pare_path *out, long trial)
{
    pare_job job = run_engine(*task, path, NULL, out);
    cr_assert_eq(job.verdict, PARE_EDITED, "trial %ld", trial);
    cr_assert(job.bound <= task->budget.total &&
                  brute_distance(path, out, task->budget.total / 200) <= job.bound + task->budget.total / 100,
              "trial %ld", trial);
}

Test(splines, conversion_writes_one_kind_of_curve_within_the_bound, .timeout = 300)
{
    const char *wanted = getenv("PARE_TRIALS");
    for (long trial = 0; trial < (wanted ? strtol(wanted, NULL, 10) : 600); trial++) {
        uint64_t seed = 15485863 * (uint64_t)trial + 12;
        pare_path path = { 0 }, out = { 0 };
        add_random_contour(&seed, 300, &path);
        pare_options options = { .method = (pare_method)(trial % 6),
                                 .curves = trial % 5 ? PARE_CURVES_QUADRATIC : PARE_CURVES_CUBIC,
                                 .fix_decimals = trial % 7 == 0 };
        pare_task task = pare_task_from(&options, pow(10, random_between(&seed, -2, 1)), &text);
        simplify_within(&task, &path, &out, trial);
        for (size_t i = 0; i < out.segments.count; i++)
            cr_assert(out.segments.items[i].kind == PARE_LINE ||
                          out.segments.items[i].kind == (trial % 5 ? PARE_QUADRATIC : PARE_CUBIC),
                      "trial %ld", trial);
        pare_path_clear(&path);
        pare_path_clear(&out);
    }
}

Test(splines, truetype_outlines_are_storable_and_never_gain_points, .timeout = 300)
{
    const char *wanted = getenv("PARE_TRIALS");
    for (long trial = 0; trial < (wanted ? strtol(wanted, NULL, 10) : 600); trial++) {
        uint64_t seed = 32452843 * (uint64_t)trial + 13;
        pare_path path = { 0 }, converted = { 0 }, simpler = { 0 };
        add_random_contour(&seed, 900, &path);
        if (!path.contours.items[0].closed)
            pare_path_close(&path);
        pare_task task = pare_task_from(
            &(pare_options){ .method = (pare_method)(trial % 4), .keep = (unsigned)trial % 16 }, 1, &truetype);
        simplify_within(&task, &path, &converted, trial);
        task.budget = pare_budget_of(random_between(&seed, 0.3, 6), 0, 0, 0);
        simplify_within(&task, &converted, &simpler, trial);
        size_t before = stored_points(&converted), after = stored_points(&simpler);
        cr_assert(!converted.segments.count || (after > 0 && after <= before), "trial %ld: %zu to %zu", trial, before,
                  after);
        pare_path_clear(&path);
        pare_path_clear(&converted);
        pare_path_clear(&simpler);
    }
}

Test(splines, a_smooth_run_becomes_one_spline_with_implied_nodes)
{
    /* A half circle of radius 500. A tangent parabola across the angle a leaves it by 500 a^4 / 128, which is 1 at 41
     * degrees; a spline that may stray to both sides needs fewer than those five. */
    const double k = 500 * 0.5522847498;
    pare_cubic quarters[] = { { { 500, 0 }, { 500, k }, { k, 500 }, { 0, 500 } },
                              { { 0, 500 }, { -k, 500 }, { -500, k }, { -500, 0 } } };
    pare_path *path = path_of_cubics(quarters, 2), *out;
    pare_options options = { .size = sizeof options, .tolerance = 1, .curves = PARE_CURVES_QUADRATIC };
    cr_assert_eq(pare_path_simplify(path, &options, &out, NULL, NULL), PARE_OK);
    cr_assert(out->segments.count >= 3 && out->segments.count <= 5);
    for (size_t i = 1; i < out->segments.count; i++)
        cr_assert(pare_node_is_implied(&out->segments.items[i - 1], &out->segments.items[i]));
    pare_path_free(path);
    pare_path_free(out);
}

Test(splines, a_line_that_rounds_to_nothing_counts_in_the_bound)
{
    pare_path path = { 0 }, out = { 0 };
    pare_path_move_to(&path, (pare_point){ 0, 0 });
    pare_path_quadratic_to(&path, (pare_point){ -79, -7 }, (pare_point){ -30, 71 });
    pare_path_line_to(&path, (pare_point){ -30, 71.49 });
    pare_task task = { .budget = pare_budget_of(1, 0, 0, 0),
                       .method = PARE_METHOD_FAST,
                       .keep = PARE_KEEP_CORNERS | PARE_KEEP_SMOOTH | PARE_KEEP_EXTREMA,
                       .storage = { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_QUADRATIC),
                                    .implies_nodes = true } };
    pare_job job = run_engine(task, &path, NULL, &out);
    cr_assert_eq(job.verdict, PARE_EDITED);
    cr_assert_geq(job.bound, 0.49);
    pare_path_clear(&path);
    pare_path_clear(&out);
}

static void add_circle(pare_path *path, double radius, double start)
{
    const double reach = 4.0 / 3 * tan(M_PI / 8);
    pare_point from = { radius * cos(start), radius * sin(start) };
    pare_path_move_to(path, from);
    for (int quarter = 0; quarter < 4; quarter++) {
        pare_point to = { -from.y, from.x };
        pare_path_cubic_to(path, pare_along(from, to, reach), pare_along(to, from, reach), to);
        from = to;
    }
    pare_path_close(path);
}

/* Where the contour meets the ray from the origin at `angle`. */
static double radius_towards(const pare_path *path, size_t contour, double angle)
{
    const pare_contour *c = &path->contours.items[contour];
    pare_point ray = { cos(angle), sin(angle) }, last = c->start;
    for (size_t i = 0; i < c->count; i++)
        for (int step = 1; step <= 64; step++) {
            pare_point p = point_on_cubic(path->segments.items[c->first + i].curve, step / 64.0);
            double before = pare_cross(ray, last), after = pare_cross(ray, p);
            if (before <= 0 && after > 0)
                return pare_dot(ray, pare_lerp(last, p, before / (before - after)));
            last = p;
        }
    return NAN;
}

Test(splines, a_thin_ring_stays_a_ring_in_truetype)
{
    for (long trial = 0; trial < 20; trial++) {
        uint64_t seed = 7919 * (uint64_t)trial + 14;
        pare_path path = { 0 }, out = { 0 };
        double radius = random_between(&seed, 200, 900);
        add_circle(&path, radius, 0);
        add_circle(&path, radius + 2.5, random_between(&seed, 0.3, 1.2));
        pare_task task = pare_task_from(&(pare_options){ 0 }, 8, &truetype);
        simplify_within(&task, &path, &out, trial);
        for (int step = 0; step < 180; step++)
            cr_assert_lt(radius_towards(&out, 0, step * M_PI / 90 + 0.01),
                         radius_towards(&out, 1, step * M_PI / 90 + 0.01), "trial %ld", trial);
        pare_path_clear(&path);
        pare_path_clear(&out);
    }
}
