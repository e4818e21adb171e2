#include <criterion/criterion.h>

#include "pipeline/split.h"
#include "print/path_text.h"

enum { LIMIT = 60, PROBES = 1600, SIZE = 100 };

static uint64_t seed;

static double chance(double most)
{
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return most * (double)(seed >> 40) / (1 << 24);
}

/* A walk on whole numbers, so that edges cross, touch and overlap. */
static void add_tangle(pare_path *path, bool closed)
{
    pare_point at = { floor(chance(SIZE)), floor(chance(SIZE)) };
    cr_assert_eq(pare_path_move_to(path, at), PARE_OK);
    for (int i = 0; i < 80; i++) {
        at = (pare_point){ pare_clamp(at.x + floor(chance(21)) - 10, 0, SIZE),
                           pare_clamp(at.y + floor(chance(21)) - 10, 0, SIZE) };
        cr_assert_eq(pare_path_line_to(path, at), PARE_OK);
    }
    cr_assert(!closed || pare_path_close(path) == PARE_OK);
}

static int crossing(pare_point a, pare_point b, pare_point p)
{
    double side = pare_cross(pare_sub(b, a), pare_sub(p, a));
    return (a.y <= p.y && b.y > p.y && side > 0) - (a.y > p.y && b.y <= p.y && side < 0);
}

static bool paints(const pare_path *path, size_t first, size_t count, bool even_odd, pare_point p)
{
    int winding = 0;
    for (const pare_contour *c = path->contours.items + first; c < path->contours.items + first + count; c++) {
        const pare_segment *lines = path->segments.items + c->first;
        for (size_t i = 0; i < c->count; i++)
            winding += crossing(lines[i].curve.p0, lines[i].curve.p3, p);
        winding += crossing(lines[c->count - 1].curve.p3, c->start, p);
    }
    return even_odd ? winding % 2 : winding;
}

Test(split, the_pieces_of_a_fill_paint_the_same_points)
{
    const pare_device device = { .pixel = 0.03, .limit = LIMIT };
    for (int trial = 0; trial < 20; trial++) {
        seed = (uint64_t)trial;
        pare_shape shape = { .placement = pare_matrix_identity(),
                             .even_odd = trial % 2,
                             .paint = { .is_replaceable = true, .is_opaque = true },
                             .constraints = { .magnification = 1, .storage = &pare_print_storage } };
        for (int i = 0; i < 3; i++)
            add_tangle(&shape.path, i);
        cr_assert_eq(pare_split_shape(&device, &shape, true, 0.0003), PARE_FITTED, "trial %d", trial);
        cr_assert_leq(pare_device_points_after(&device, &shape), LIMIT);
        for (int k = 0; k < PROBES; k++) {
            pare_point p = { chance(SIZE), chance(SIZE) };
            bool painted = false;
            for (size_t i = 0, first = 0; i < shape.result.pieces.count;
                 first += shape.result.pieces.items[i++].contours)
                painted |= paints(&shape.result.path, first, shape.result.pieces.items[i].contours, shape.even_odd, p);
            if (painted != paints(&shape.path, 0, shape.path.contours.count, shape.even_odd, p))
                cr_assert_fail("trial %d, at %g %g", trial, p.x, p.y);
        }
        pare_shape_unload(&shape);
    }
}
