#include "geometry/crossing.h"

enum { MAX_DEPTH = 48, JOIN_HALVINGS = 4 };

static const double THIN_TIP = -0.87; /* the cosine of a turn of 150 degrees */

static bool cross_properly(pare_point a0, pare_point a1, pare_point b0, pare_point b1, pare_point *place)
{
    pare_point u = pare_sub(a1, a0), v = pare_sub(b1, b0);
    double first = pare_cross(u, pare_sub(b0, a0)), last = pare_cross(u, pare_sub(b1, a0));
    if (!(first * last < 0 && pare_cross(v, pare_sub(a0, b0)) * pare_cross(v, pare_sub(a1, b0)) < 0))
        return false;
    *place = pare_along(b0, v, first / (first - last));
    return true;
}

static double chords_squared_distance(pare_point a0, pare_point a1, pare_point b0, pare_point b1, pare_point *place)
{
    if (cross_properly(a0, a1, b0, b1, place))
        return 0;
    const pare_point ends[] = { a0, a1, b0, b1 };
    double least = INFINITY;
    for (int i = 0; i < 4; i++) {
        double squared = pare_squared_distance_to_chord(ends[i], ends[2 - i / 2 * 2], ends[3 - i / 2 * 2]);
        *place = squared < least ? ends[i] : *place;
        least = pare_min(squared, least);
    }
    return least;
}

static bool chords_cross(const pare_cubic *a, const pare_cubic *b, pare_crossing_test *test)
{
    bool cross = test->gap > 0
                     ? chords_squared_distance(a->p0, a->p3, b->p0, b->p3, &test->place) < test->gap * test->gap
                     : cross_properly(a->p0, a->p3, b->p0, b->p3, &test->place);
    return cross &&
           (test->steepest == 0 || fabs(pare_cross(pare_unit_vector(pare_sub(a->p3, a->p0)),
                                                   pare_unit_vector(pare_sub(b->p3, b->p0)))) < test->steepest) &&
           (!test->window || pare_box_squared_distance(*test->window, test->place) == 0);
}

/* Whether `b` lies wholly to one side of the strip along the chord of `a` that holds `a`. */
static bool lies_beside(const pare_cubic *a, const pare_cubic *b, double gap)
{
    pare_point chord = pare_sub(a->p3, a->p0);
    double a1 = 0.75 * pare_cross(chord, pare_sub(a->p1, a->p0)), a2 = 0.75 * pare_cross(chord, pare_sub(a->p2, a->p0));
    double b0 = pare_cross(chord, pare_sub(b->p0, a->p0)), b1 = pare_cross(chord, pare_sub(b->p1, a->p0));
    double b2 = pare_cross(chord, pare_sub(b->p2, a->p0)), b3 = pare_cross(chord, pare_sub(b->p3, a->p0));
    double margin = gap * (fabs(chord.x) + fabs(chord.y));
    return pare_min(pare_min(b0, b1), pare_min(b2, b3)) > pare_max(pare_max(a1, a2), 0) + margin ||
           pare_max(pare_max(b0, b1), pare_max(b2, b3)) < pare_min(pare_min(a1, a2), 0) - margin;
}

static bool parts_cross(const pare_cubic *a, const pare_cubic *b, pare_crossing_test *test, int depth)
{
    pare_box box = pare_box_grown(pare_cubic_control_box(a), test->gap);
    if (!pare_boxes_meet(box, pare_cubic_control_box(b)) || (test->window && !pare_boxes_meet(box, *test->window)) ||
        --test->steps_left < 0 || lies_beside(a, b, test->gap) || lies_beside(b, a, test->gap))
        return false;
    double bulge_a = pare_cubic_squared_bulge(a), bulge_b = pare_cubic_squared_bulge(b);
    if (pare_max(bulge_a, bulge_b) <= test->flatness * test->flatness || depth == MAX_DEPTH)
        return chords_cross(a, b, test);
    pare_cubic first, second;
    const pare_cubic *other = bulge_a > bulge_b ? b : a;
    pare_cubic_halve(bulge_a > bulge_b ? *a : *b, &first, &second);
    return parts_cross(&first, other, test, depth + 1) || parts_cross(&second, other, test, depth + 1);
}

/* Whether a line through the point where `a` ends and `b` starts keeps them apart. */
static bool part_at_join(const pare_cubic *a, const pare_cubic *b)
{
    if (!pare_same(a->p3, b->p0))
        return false;
    pare_point onward =
        pare_add(pare_unit_vector(pare_cubic_end_direction(a)), pare_unit_vector(pare_cubic_start_direction(b)));
    double join = pare_dot(onward, a->p3);
    return pare_dot(onward, a->p0) < join && pare_dot(onward, a->p1) <= join && pare_dot(onward, a->p2) <= join &&
           pare_dot(onward, b->p1) >= join && pare_dot(onward, b->p2) >= join && pare_dot(onward, b->p3) > join;
}

bool pare_cubics_cross(const pare_cubic *a, const pare_cubic *b, pare_crossing_test *test)
{
    if (test->gap == 0 && (part_at_join(a, b) || part_at_join(b, a)))
        return false;
    return parts_cross(a, b, test, 0);
}

bool pare_cubics_close_in(const pare_cubic *a, const pare_cubic *b, pare_crossing_test *test)
{
    if (pare_dot(pare_unit_vector(pare_cubic_end_direction(a)), pare_unit_vector(pare_cubic_start_direction(b))) <
        THIN_TIP)
        return true;
    pare_cubic before = *a, after = *b, far;
    for (int halving = 0; !part_at_join(&before, &after); halving++) {
        pare_cubic_halve(before, &far, &before);
        if (halving == JOIN_HALVINGS || parts_cross(&far, &after, test, 0))
            return true;
        pare_cubic_halve(after, &after, &far);
        if (parts_cross(&before, &far, test, 0))
            return true;
    }
    return false;
}
