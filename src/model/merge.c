/* N1 and N2. */
#include "model/merge.h"

#include "distance/bound.h"
#include "geometry/split.h"

enum { CUT_SEARCH_STEPS = 24, CUT_SCAN_STEPS = 8 };

static const double EXACT_SHARE = 1e-9; /* of the curves' size */

static double exact_tolerance(const pare_cubic *first, const pare_cubic *second)
{
    pare_box box = pare_box_union(pare_cubic_control_box(first), pare_cubic_control_box(second));
    return EXACT_SHARE * pare_box_longer_side(box) + PARE_BOUND_ROUNDING * pare_box_magnitude(box);
}

bool pare_merge_exact(pare_cubic first, pare_cubic second, pare_cubic *merged)
{
    return pare_merge_split(&first, &second, merged) <= exact_tolerance(&first, &second);
}

/* Normal equations for the two handles, as offsets from the ends. */
typedef struct {
    double aa, ab, bb, rest;
    pare_point a_target, b_target;
} handle_equations;

/* A control point of a part is a blossom of the whole, and so is linear in its handles. Its weights are mixes of the
 * three elementary symmetric functions of the blossom's arguments. These are their sums over many control points. */
typedef struct {
    double products[3][3], squares;
    pare_point offsets[3];
} moments;

static void add_control_point(moments *sums, pare_point offset, double r, double s, double t)
{
    const double e[3] = { r + s + t, r * s + r * t + s * t, r * s * t };
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 3; k++)
            sums->products[i][k] += e[i] * e[k];
        sums->offsets[i] = pare_along(sums->offsets[i], offset, e[i]);
    }
    sums->squares += pare_dot(offset, offset);
}

static void add_part(moments *sums, const pare_cubic *part, pare_point start, double from, double to)
{
    add_control_point(sums, pare_sub(part->p0, start), from, from, from);
    add_control_point(sums, pare_sub(part->p1, start), from, from, to);
    add_control_point(sums, pare_sub(part->p2, start), from, to, to);
    add_control_point(sums, pare_sub(part->p3, start), to, to, to);
}

static double sum_of_products(const moments *sums, const double a[3], const double b[3])
{
    double sum = 0;
    for (int i = 0; i < 3; i++)
        sum += a[i] * (sums->products[i][0] * b[0] + sums->products[i][1] * b[1] + sums->products[i][2] * b[2]);
    return sum;
}

static pare_point sum_of_offsets(const moments *sums, const double a[3])
{
    return pare_along(pare_along(pare_scale(sums->offsets[0], a[0]), sums->offsets[1], a[1]), sums->offsets[2], a[2]);
}

static handle_equations equations_of(const moments *sums, pare_point chord)
{
    static const double first[3] = { 1, -2, 3 }, second[3] = { 0, 1, -3 }, end[3] = { 0, 1, -2 };
    return (handle_equations){
        .aa = sum_of_products(sums, first, first),
        .ab = sum_of_products(sums, first, second),
        .bb = sum_of_products(sums, second, second),
        .rest = sums->squares - 2 * pare_dot(chord, sum_of_offsets(sums, end)) +
                pare_dot(chord, chord) * sum_of_products(sums, end, end),
        .a_target = pare_along(sum_of_offsets(sums, first), chord, -sum_of_products(sums, first, end)),
        .b_target = pare_along(sum_of_offsets(sums, second), chord, -sum_of_products(sums, second, end))
    };
}

static void solve_handles(const handle_equations *e, const pare_point *tangents, pare_point *a, pare_point *b)
{
    if (!tangents) {
        double determinant = e->aa * e->bb - e->ab * e->ab;
        *a = pare_scale(pare_along(pare_scale(e->a_target, e->bb), e->b_target, -e->ab), 1 / determinant);
        *b = pare_scale(pare_along(pare_scale(e->b_target, e->aa), e->a_target, -e->ab), 1 / determinant);
        return;
    }
    pare_point out = pare_unit_vector(tangents[0]), back = pare_unit_vector(pare_scale(tangents[1], -1));
    double ab = e->ab * pare_dot(out, back), u = pare_dot(e->a_target, out), v = pare_dot(e->b_target, back);
    double determinant = e->aa * e->bb - ab * ab;
    double first = (u * e->bb - v * ab) / determinant, second = (v * e->aa - u * ab) / determinant;
    if (first < 0 || second < 0) {
        bool drop_first = first < second;
        first = drop_first ? 0 : pare_max(u / e->aa, 0);
        second = drop_first ? pare_max(v / e->bb, 0) : 0;
    }
    *a = pare_scale(out, first);
    *b = pare_scale(back, second);
}

/* The parts before the last are summed once. A cut only scales those sums, so trying one takes constant time. */
typedef struct {
    moments held;
    pare_point start;
    const pare_cubic *last;
    const pare_point *tangents;
} cut_search;

/* Returns the sum of squares that is left. */
static double fit_at(const cut_search *search, double cut, pare_cubic *merged)
{
    const double powers[3] = { cut, cut * cut, cut * cut * cut };
    moments sums = search->held;
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 3; k++)
            sums.products[i][k] *= powers[i] * powers[k];
        sums.offsets[i] = pare_scale(sums.offsets[i], powers[i]);
    }
    pare_point start = search->start, end = search->last->p3, a, b;
    add_part(&sums, search->last, start, cut, 1);
    handle_equations e = equations_of(&sums, pare_sub(end, start));
    solve_handles(&e, search->tangents, &a, &b);
    *merged = (pare_cubic){ start, pare_add(start, a), pare_add(end, b), end };
    return e.rest - 2 * (pare_dot(a, e.a_target) + pare_dot(b, e.b_target)) + e.aa * pare_dot(a, a) +
           2 * e.ab * pare_dot(a, b) + e.bb * pare_dot(b, b);
}

/* A coarse scan, then golden-section search around its best point. */
static double search_cut(const cut_search *search)
{
    const double golden = 0.3819660112501051;
    pare_cubic unused;
    double best = 0.5, least = INFINITY;
    for (int i = 0; i < CUT_SCAN_STEPS; i++) {
        double cut = (i + 0.5) / CUT_SCAN_STEPS, squares = fit_at(search, cut, &unused);
        if (squares < least) {
            least = squares;
            best = cut;
        }
    }
    double low = pare_max(best - 1.0 / CUT_SCAN_STEPS, 0), high = pare_min(best + 1.0 / CUT_SCAN_STEPS, 1);
    for (int step = 0; step < CUT_SEARCH_STEPS; step++) {
        bool upward = high - best > best - low;
        double cut = best + golden * ((upward ? high : low) - best), squares = fit_at(search, cut, &unused);
        if (squares < least) {
            *(upward ? &low : &high) = best;
            best = cut;
            least = squares;
        } else {
            *(upward ? &high : &low) = cut;
        }
    }
    return best;
}

double pare_merge_fitted(pare_parts parts, const pare_point *tangents, pare_cubic *merged)
{
    cut_search search = { .start = parts.parts->p0, .last = &parts.parts[parts.count - 1], .tangents = tangents };
    for (size_t i = 0; i + 1 < parts.count; i++)
        add_part(&search.held, &parts.parts[i], search.start, parts.cuts[i], parts.cuts[i + 1]);
    double last_cut = search_cut(&search), bound = 0;
    fit_at(&search, last_cut, merged);
    for (size_t i = 0; i < parts.count; i++)
        parts.cuts[i] *= last_cut;
    parts.cuts[parts.count] = 1;
    for (size_t i = 0; i < parts.count; i++) {
        pare_cubic part = pare_cubic_part(merged, parts.cuts[i], parts.cuts[i + 1]);
        bound = pare_max(bound, pare_cubic_control_distance(&part, &parts.parts[i]));
    }
    return pare_is_finite(merged->p1) && pare_is_finite(merged->p2) ? bound : INFINITY;
}

static double pair_distance(const pare_cubic pair[2], const pare_cubic *merged, double tolerance)
{
    pare_run original = pare_run_of(pair, 2), result = pare_run_of(merged, 1);
    return pare_prove_close(&original, &result, tolerance, NULL);
}

static bool merge_pair(const pare_cubic pair[2], const pare_point *tangents, double tolerance, pare_cubic *merged)
{
    if (pare_merge_split(&pair[0], &pair[1], merged) <= pare_min(tolerance, exact_tolerance(&pair[0], &pair[1])))
        return true;
    double cuts[3] = { 0, 1, 1 };
    return pare_merge_fitted((pare_parts){ pair, cuts, 2 }, tangents, merged) <= tolerance ||
           pair_distance(pair, merged, tolerance) <= tolerance;
}

static bool usable(const pare_cubic *first, const pare_cubic *second, double tolerance)
{
    return isfinite(tolerance) &&
           pare_distance(first->p3, second->p0) <= pare_min(tolerance, exact_tolerance(first, second));
}

bool pare_merge_near(pare_cubic first, pare_cubic second, double tolerance, pare_cubic *merged)
{
    return usable(&first, &second, tolerance) && merge_pair((pare_cubic[]){ first, second }, NULL, tolerance, merged);
}

bool pare_merge_curvature(pare_cubic first, pare_cubic second, double tolerance, pare_cubic *merged)
{
    if (!usable(&first, &second, tolerance))
        return false;
    pare_cubic pair[2] = { first, second }, roots[4];
    int count = pare_merge_curvature_roots(&first, &second, roots);
    if (count == PARE_CURVATURE_UNDETERMINED) {
        pare_point tangents[2] = { pare_cubic_start_direction(&first), pare_cubic_end_direction(&second) };
        return merge_pair(pair, tangents, tolerance, merged);
    }

    if (count && pare_merge_split(&first, &second, merged) <= pare_min(tolerance, exact_tolerance(&first, &second)))
        return true;

    /* The nearest root is the one that passes the smallest tolerance. */
    bool found = false;
    for (int i = 0; i < count; i++) {
        double bound;
        for (int step = 0; step < 64 && (bound = pair_distance(pair, &roots[i], tolerance)) <= tolerance; step++) {
            *merged = roots[i];
            found = true;
            if (count == 1 || bound <= exact_tolerance(&first, &second))
                return true;
            tolerance = 0.8 * bound;
        }
    }
    return found;
}
