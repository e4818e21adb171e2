/* Lines and circular arcs, on seeded random outlines under every grid and kind of stroke. */
#include <criterion/criterion.h>

#include "pipeline/options.h"
#include "support/curves.h"
#include "support/engine.h"

static pare_task arc_task(double tolerance, bool is_rendered, const pare_options *options)
{
    pare_storage storage = { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_ARC),
                             .text = true,
                             .relative = is_rendered };
    pare_task task = pare_task_from(options, tolerance, &storage);
    task.flattens = task.arcs = true;
    return task;
}

static size_t count_curves(const pare_path *path)
{
    size_t count = 0;
    for (const pare_segment *s = path->segments.items; s < path->segments.items + path->segments.count; s++)
        count += s->kind != PARE_LINE && !(s->kind == PARE_ARC && s->arc.radius_x == s->arc.radius_y);
    return count;
}

static bool keeps_contours(const pare_path *path, const pare_path *out)
{
    for (size_t c = 0; c < path->contours.count && c < out->contours.count; c++) {
        const pare_contour *own = &out->contours.items[c];
        const pare_segment *segments = out->segments.items + own->first;
        for (size_t i = !own->closed; i < own->count; i++)
            if (!pare_same(segments[i].curve.p0, segments[(i ? i : own->count) - 1].curve.p3))
                return false;
        if (own->closed != path->contours.items[c].closed || !own->count != !path->contours.items[c].count)
            return false;
    }
    return out->contours.count == path->contours.count;
}

Test(arcs, the_bound_holds_and_few_curves_are_left, .timeout = 300)
{
    const char *wanted = getenv("PARE_TRIALS");
    long trials = wanted ? strtol(wanted, NULL, 10) : 200, with_curves = 0;
    for (long trial = 0; trial < trials; trial++) {
        uint64_t seed = 7919 * (uint64_t)trial + 3;
        double size = (const double[]){ 1000, 24, 1, 1e-6, 1e9 }[trial % 5];
        double tolerance = size * pow(10, random_between(&seed, -3.5, -1));
        pare_options options = { .fix_decimals = trial % 7 < 2, .decimals = (int)(trial % 4) };
        pare_task task = arc_task(tolerance, trial % 2, &options);
        bool is_stroked = trial % 11 < 3;
        task.stroke =
            is_stroked ? (pare_stroke){ size / 100, PARE_CAP_BUTT, PARE_JOIN_MITER, 4, 4, false } : task.stroke;
        task.is_filled = trial % 13 < 6;
        pare_path path = { 0 }, out;
        for (long i = 0; i <= trial % 3; i++)
            add_random_contour(&seed, size, &path);
        pare_job job = run_engine(task, &path, NULL, &out);
        const pare_path *result = job.verdict == PARE_EDITED ? &out : &path;
        cr_assert(keeps_contours(&path, result), "trial %ld", trial);
        double truth = job.verdict == PARE_EDITED ? brute_distance(&path, result, tolerance / 200) : 0;
        cr_assert(job.bound <= tolerance && truth <= job.bound + tolerance / 100,
                  "trial %ld: %g, bound %g, tolerance %g", trial, truth, job.bound, tolerance);
        with_curves += !is_stroked && count_curves(result);
        pare_path_clear(&path);
        pare_path_clear(&out);
    }
    cr_assert_leq(with_curves, trials / 25, "%ld outlines", with_curves);
}

static pare_path *dense_half_circle(void)
{
    pare_point points[301];
    for (size_t i = 0; i < PARE_COUNT(points); i++)
        points[i] = (pare_point){ 100 * cos(PARE_PI * (double)i / 300), 100 * sin(PARE_PI * (double)i / 300) };
    return path_of_points(points, PARE_COUNT(points), false);
}

Test(arcs, locked_segments_and_pinned_nodes_stay)
{
    pare_path *path = dense_half_circle(), out;
    path->segments.items[70].flags = PARE_START_PINNED;
    path->segments.items[200].flags = PARE_SEGMENT_LOCKED;
    run_engine(arc_task(0.1, false, &(pare_options){ .fix_decimals = true, .decimals = 2 }), path, NULL, &out);
    cr_assert(out.segments.count >= 4 && out.segments.count <= 6);
    const pare_segment *made = out.segments.items;
    cr_assert(made[1].flags == PARE_START_PINNED && pare_same(made[1].curve.p0, path->segments.items[70].curve.p0));
    size_t copies = 0;
    for (size_t i = 1; i < out.segments.count; i++) {
        copies +=
            made[i].kind == PARE_LINE && !pare_cubic_control_distance(&made[i].curve, &path->segments.items[200].curve);
        cr_assert_lt(turn_before(&out, out.contours.items, i), 0.5);
    }
    cr_assert_eq(copies, 1);
    pare_path_clear(&out);
    pare_path_free(path);
}

Test(arcs, the_ends_of_a_fragment_stay_off_the_grid)
{
    pare_cubic curve = { { 0.123, 0.456 }, { 40, 70 }, { 90, -20 }, { 120.789, 30.321 } };
    pare_path *path = path_of_cubics(&curve, 1), out;
    pare_task task = arc_task(0.5, true, &(pare_options){ .fix_decimals = true, .decimals = 1 });
    task.is_fragment = true;
    run_engine(task, path, NULL, &out);
    const pare_segment *first = out.segments.items, *last = first + out.segments.count - 1;
    cr_assert(out.segments.count > 1 && pare_same(first->curve.p0, curve.p0) && pare_same(last->curve.p3, curve.p3));
    for (const pare_segment *s = first; s < last; s++)
        cr_assert_float_eq(10 * s->curve.p3.x, round(10 * s->curve.p3.x), 1e-9);
    pare_path_clear(&out);
    pare_path_free(path);
}
