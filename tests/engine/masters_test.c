/* The bound over a whole design space, on seeded random families, by brute force at random locations. */
#include <criterion/criterion.h>

#include "support/curves.h"
#include "support/engine.h"

#define LINES PARE_KIND(PARE_LINE)

/* Two axes: a weight with a master in between, a width, and their corner. */
enum { AXES = 2, REGIONS = 4 };
static const pare_tent regions[REGIONS][AXES] = {
    { { 0, 0.4, 1 } }, { { 0.4, 1, 1 } }, { { 0, 0, 0 }, { -1, -1, 0 } }, { { 0, 1, 1 }, { -1, -1, 0 } }
};

typedef struct {
    pare_path base, result;
    pare_masters masters;
} family;

/* A blob of six cubics, each cut in `parts` at the same parameters in every master, and rounded. */
static void draw_blob(uint64_t shape_seed, uint64_t master_seed, int parts, pare_verb kind, pare_path *path)
{
    enum { NODES = 6 };
    pare_point nodes[NODES];
    for (int i = 0; i < NODES; i++) {
        double radius = random_between(&shape_seed, 250, 400) + random_between(&master_seed, -25, 25);
        nodes[i] = (pare_point){ radius * cos(2 * PARE_PI * i / NODES), radius * sin(2 * PARE_PI * i / NODES) };
    }
    for (int i = 0; i < NODES; i++) {
        pare_point a = nodes[i], b = nodes[(i + 1) % NODES];
        pare_cubic whole = { a, pare_along(a, pare_sub(b, nodes[(i + NODES - 1) % NODES]), i ? 0.2 : 0.02),
                             pare_along(b, pare_sub(nodes[(i + 2) % NODES], a), -0.2), b };
        for (int part = 0; part < parts; part++) {
            pare_cubic c = pare_cubic_part(&whole, (double)part / parts, (part + 1.0) / parts);
            pare_point middle = pare_along(pare_scale(pare_add(c.p1, c.p2), 0.75), pare_add(c.p0, c.p3), -0.25);
            pare_point p[] = { c.p0, kind == PARE_CUBIC ? c.p1 : middle, c.p2, c.p3 };
            for (int k = 0; k < 4; k++)
                p[k] = (pare_point){ round(p[k].x), round(p[k].y) };
            if (!path->contours.count)
                pare_path_move_to(path, p[0]);
            if (kind == PARE_LINE)
                pare_path_line_to(path, p[3]);
            else if (kind == PARE_QUADRATIC)
                pare_path_quadratic_to(path, p[1], p[3]);
            else
                pare_path_cubic_to(path, p[1], p[2], p[3]);
        }
    }
    pare_path_close(path);
}

static family draw_family(uint64_t seed, int parts, pare_verb kind)
{
    family f = { 0 };
    draw_blob(seed, 1, parts, kind, &f.base);
    cr_assert(pare_masters_init(&f.masters, REGIONS));
    for (size_t k = 0; k < REGIONS; k++)
        draw_blob(seed, seed * 31 + k, parts, kind, &f.masters.paths[k]);
    cr_assert(pare_masters_set_corners(&f.masters, regions[0], AXES, NULL));
    return f;
}

static void free_family(family *f)
{
    pare_path_clear(&f->base);
    pare_path_clear(&f->result);
    pare_masters_clear(&f->masters);
}

/* The weights are worked out here, apart from the library. */
static void check_at_random(const family *f, uint64_t seed, double bound, bool stays_smooth)
{
    for (int trial = 0; trial < 3; trial++) {
        double x = pare_clamp(random_between(&seed, -0.2, 1.2), 0, 1),
               y = pare_clamp(random_between(&seed, -0.2, 1.2), 0, 1);
        const double weights[REGIONS] = { x < 0.4 ? x / 0.4 : (1 - x) / 0.6, pare_max(x - 0.4, 0) / 0.6, y, x * y };
        pare_path before = { 0 }, after = { 0 };
        cr_assert(pare_masters_instance(&f->base, f->masters.paths, weights, REGIONS, &before));
        cr_assert(pare_masters_instance(&f->result, f->masters.results, weights, REGIONS, &after));
        cr_assert_leq(brute_distance(&before, &after, 0.02), bound + 0.05);
        for (size_t i = 1; i < after.segments.count && stays_smooth; i++)
            cr_assert_lt(turn_before(&after, after.contours.items, i), 10);
        pare_path_clear(&before);
        pare_path_clear(&after);
    }
}

static pare_task task_for(unsigned kinds, double tolerance)
{
    return (pare_task){ .budget = pare_budget_of(tolerance, 0, 0, 0),
                        .method = PARE_METHOD_BEST,
                        .keep = PARE_KEEP_CORNERS | PARE_KEEP_SMOOTH | PARE_KEEP_LINES,
                        .storage = { .kinds = LINES | kinds } };
}

/* Returns the segments that are left, as a share. */
static double run(uint64_t seed, int parts, pare_verb from, pare_task task, bool as_box)
{
    family f = draw_family(seed, parts, from);
    if (as_box) {
        f.masters.is_box = true;
        f.masters.corners.count = 2 * (size_t)REGIONS;
        for (size_t i = 0; i < f.masters.corners.count; i++)
            f.masters.corners.items[i] = i >= REGIONS;
    }
    task.flattens = task.storage.kinds == LINES;
    pare_job job = run_engine(task, &f.base, &f.masters, &f.result);
    cr_assert(f.result.contours.count && job.bound <= task.budget.total);
    for (size_t k = 0; k < REGIONS; k++)
        cr_assert(pare_paths_are_compatible(&f.result, &f.masters.results[k]));
    for (size_t i = 0; i < f.result.segments.count; i++)
        cr_assert(task.storage.kinds & PARE_KIND(f.result.segments.items[i].kind));
    check_at_random(&f, seed, job.bound, parts == 1 && !task.flattens);
    double share = (double)f.result.segments.count / (double)f.base.segments.count;
    free_family(&f);
    return share;
}

Test(masters, cut_cubics_are_joined_within_the_bound)
{
    for (uint64_t seed = 1; seed <= 8; seed++)
        cr_assert_lt(run(seed, 5, PARE_CUBIC, task_for(PARE_KIND(PARE_CUBIC), 3), seed % 4 == 0), 0.7);
}

Test(masters, quadratics_become_splines_within_the_bound)
{
    for (uint64_t seed = 1; seed <= 8; seed++)
        cr_assert_leq(run(seed, 5, PARE_QUADRATIC, task_for(PARE_KIND(PARE_QUADRATIC), 3), false), 1);
}

Test(masters, polylines_become_curves_within_the_bound)
{
    for (uint64_t seed = 1; seed <= 4; seed++)
        cr_assert_lt(run(seed, 16, PARE_LINE, task_for(PARE_KIND(PARE_CUBIC), 4), false), 0.5);
}

Test(masters, conversion_is_compatible_and_smooth_between_masters)
{
    for (uint64_t seed = 1; seed <= 8; seed++)
        cr_assert_lt(run(seed, 1, PARE_CUBIC, task_for(PARE_KIND(PARE_QUADRATIC), 2), false), 5);
}

Test(masters, flattening_holds_the_bound)
{
    for (uint64_t seed = 1; seed <= 4; seed++)
        cr_assert_gt(run(seed, 1, PARE_CUBIC, task_for(0, 2), false), 1);
}

Test(masters, a_node_that_one_master_needs_stays)
{
    family f = { 0 };
    cr_assert(pare_masters_init(&f.masters, 1) &&
              pare_masters_set_corners(&f.masters, &(pare_tent){ 0, 1, 1 }, 1, NULL));
    for (int m = 0; m < 2; m++) {
        pare_path *path = m ? f.masters.paths : &f.base;
        pare_path_move_to(path, (pare_point){ 0, 0 });
        const pare_point points[] = { { 100, 30.0 * m }, { 200, 0 }, { 200, 100 }, { 200, 200 }, { 0, 200 } };
        for (size_t i = 0; i < PARE_COUNT(points); i++)
            pare_path_line_to(path, points[i]);
        pare_path_close(path);
    }
    pare_task task = task_for(PARE_KIND(PARE_CUBIC), 1);
    cr_assert_eq(run_engine(task, &f.base, &f.masters, &f.result).verdict, PARE_EDITED);
    cr_assert_eq(f.result.segments.count, 5);
    cr_assert_eq(f.masters.results[0].segments.items[0].curve.p3.y, 30);
    free_family(&f);
}

Test(masters, a_curve_beside_a_doubled_point_is_converted)
{
    family f = { 0 };
    cr_assert(pare_masters_init(&f.masters, 1) &&
              pare_masters_set_corners(&f.masters, &(pare_tent){ 0, 1, 1 }, 1, NULL));
    for (int m = 0; m < 2; m++) {
        pare_path *path = m ? f.masters.paths : &f.base;
        pare_path_move_to(path, (pare_point){ 0, 0 });
        pare_path_line_to(path, (pare_point){ 100, 10 });
        pare_path_line_to(path, (pare_point){ 100, 10 });
        pare_path_quadratic_to(path, (pare_point){ 300, 30 }, (pare_point){ 310, 200 + 50 * m });
        pare_path_close(path);
    }
    pare_task task = task_for(PARE_KIND(PARE_CUBIC), 1);
    cr_assert_eq(run_engine(task, &f.base, &f.masters, &f.result).verdict, PARE_EDITED);
    cr_assert_leq(brute_distance(&f.base, &f.result, 0.02), 1);
    free_family(&f);
}

Test(masters, many_axes_fall_back_on_a_box)
{
    enum { MANY = 14 };
    pare_tent tents[MANY][MANY] = { 0 };
    pare_point values[MANY + 1] = { { 0, 0 } };
    for (int k = 0; k < MANY; k++) {
        tents[k][k] = (pare_tent){ 0, 1, 1 };
        values[k + 1] = (pare_point){ k % 2 ? 3 : 0, k % 2 ? 0 : -4 };
    }
    pare_masters masters = { 0 };
    cr_assert(pare_masters_init(&masters, MANY) && pare_masters_set_corners(&masters, tents[0], MANY, NULL));
    cr_assert(masters.is_box);
    double longest = pare_masters_longest(&masters, values); /* seven times (3, -4) */
    cr_assert(longest >= 35 && longest < 35 * 1.02);
    pare_masters_clear(&masters);
}
