#include "verify/near_pairs.h"

#include "geometry/box_tree.h"
#include "geometry/crossing.h"

/* In tolerances. Flatter strips are more, and less flat ones meet more others. */
static const double SIDE_FLATNESS = 0.5, STRIP_FLATNESS = 0.7;
static const double ARC_ACCURACY = 1e-4; /* of that */

enum { MAX_STRIPS = 256 };    /* for one side */
enum { STEPS_PER_SIDE = 32 }; /* beyond which the boxes are no help, and every side is taken to be near */
enum { SMALL_CELL = 40, SAMPLES = 12, MAX_DEPTH = 64 };

void pare_near_pairs_free(pare_near_pairs *near)
{
    free(near->sides.items);
    free(near->strips.items);
    free(near->pairs.items);
    *near = (pare_near_pairs){ 0 };
}

typedef struct {
    pare_side *sides;
    pare_crossing_test test;
} side_search;

static bool need_a_look(const pare_side *a, const pare_side *b)
{
    return !(a->origin.is_copy && b->origin.is_copy) && !(a->has_passed && b->has_passed);
}

static pare_box box_of(const pare_side *side)
{
    if (side->segment->kind != PARE_ARC)
        return pare_box_grown(pare_cubic_control_box(&side->segment->curve), side->reach);
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    double error;
    pare_box box = pare_box_empty();
    for (int i = pare_segment_to_cubics(side->segment, INFINITY, cubics, &error); i-- > 0;)
        box = pare_box_union(box, pare_cubic_control_box(&cubics[i]));
    return pare_box_grown(box, side->reach + error);
}

static bool look_at_sides(size_t first, size_t second, void *context)
{
    side_search *search = context;
    pare_side *a = &search->sides[first], *b = &search->sides[second];
    if ((a->is_near && b->is_near) || !need_a_look(a, b))
        return true;
    pare_cubic as[PARE_ARC_MAX_PIECES], bs[PARE_ARC_MAX_PIECES];
    double a_error, b_error;
    int a_count = pare_segment_to_cubics(a->segment, search->test.flatness, as, &a_error),
        b_count = pare_segment_to_cubics(b->segment, search->test.flatness, bs, &b_error);
    search->test.gap = a->reach + b->reach + a_error + b_error + 2 * search->test.flatness;
    bool is_near = false;
    for (int i = 0; i < a_count && !is_near; i++)
        for (int k = 0; k < b_count && !is_near; k++) {
            bool leads = a->next == (int32_t)second && i + 1 == a_count && k == 0,
                 follows = b->next == (int32_t)first && k + 1 == b_count && i == 0;
            is_near = leads && follows ? true
                      : leads          ? pare_cubics_close_in(&as[i], &bs[k], &search->test)
                      : follows        ? pare_cubics_close_in(&bs[k], &as[i], &search->test)
                                       : pare_cubics_cross(&as[i], &bs[k], &search->test);
        }
    a->is_near |= is_near;
    b->is_near |= is_near;
    return search->test.steps_left > 0;
}

static bool mark_near_sides(pare_near_pairs *near, double tolerance)
{
    size_t count = near->sides.count, budget = STEPS_PER_SIDE * (count + SMALL_CELL);
    pare_box_tree tree;
    if (!pare_box_tree_init(&tree, count))
        return false;
    for (size_t i = 0; i < count; i++)
        tree.boxes[tree.leaves + i] = box_of(&near->sides.items[i]);
    pare_box_tree_link(&tree);
    side_search search = { near->sides.items, { .flatness = SIDE_FLATNESS * tolerance, .steps_left = (long)budget } };
    if (!pare_box_tree_pairs(&tree, budget, look_at_sides, &search))
        for (size_t i = 0; i < count; i++)
            near->sides.items[i].is_near = true;
    free(tree.boxes);
    return true;
}

/* Returns the bulge of a side's parameter steps, which falls with their square, and sets its length. */
static double measure_side(pare_side *side, double *fewest_strips)
{
    const pare_cubic *c = &side->segment->curve;
    *fewest_strips = 1;
    if (side->segment->kind == PARE_ARC) {
        pare_ellipse_arc arc = pare_arc_resolve(c->p0, side->segment->arc, c->p3);
        side->length = arc.radius * arc.span;
        *fewest_strips = ceil(arc.span);
        return side->length * arc.span / 8;
    }
    side->length = side->segment->kind == PARE_LINE ? pare_distance(c->p0, c->p3) : pare_cubic_rough_length(c);
    return side->segment->kind == PARE_LINE
               ? 0
               : pare_max(pare_length(pare_cubic_acceleration(c, 0)), pare_length(pare_cubic_acceleration(c, 1))) / 8;
}

static bool cut_side(pare_near_pairs *near, size_t index, double flatness)
{
    pare_side *side = &near->sides.items[index];
    double fewest, bulge = measure_side(side, &fewest);
    int count = side->is_near ? (int)pare_clamp(ceil(sqrt(bulge / flatness)), fewest, MAX_STRIPS) : 0;
    pare_strip strip = { .to = side->segment->curve.p0, .side = (uint32_t)index };
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    double error;
    int pieces = count ? pare_segment_to_cubics(side->segment, ARC_ACCURACY * flatness, cubics, &error) : 0;
    for (int i = 1; i <= count; i++) {
        double middle = (i - 0.5) / count * pieces;
        strip.from = strip.to;
        strip.low = strip.high;
        strip.high = (float)i / (float)count;
        double end = pare_min((double)strip.high * pieces, pieces - 1e-9);
        strip.to = i == count ? side->segment->curve.p3 : pare_cubic_at(&cubics[(int)end], end - floor(end));
        strip.sag =
            (float)pare_cross(pare_unit_vector(pare_sub(strip.to, strip.from)),
                              pare_sub(pare_cubic_at(&cubics[(int)middle], middle - floor(middle)), strip.from));
        strip.bulge = (float)(bulge / (count * count));
        strip.margin = (float)(strip.bulge + side->reach);
        if (!pare_array_push(&near->strips, strip))
            return false;
    }
    return true;
}

static bool cut_strips(pare_near_pairs *near, double tolerance)
{
    pare_side *sides = near->sides.items;
    for (size_t first = 0, end = 0; first < near->sides.count; first = end) {
        double length = 0;
        for (; end < near->sides.count && sides[end].contour == sides[first].contour; length += sides[end++].length) {
            sides[end].start = length;
            if (!cut_side(near, end, STRIP_FLATNESS * tolerance))
                return false;
        }
        for (size_t i = first; i < end; i++)
            sides[i].loop = sides[end - 1].next == PARE_NO_SIDE ? INFINITY : length;
    }
    return near->strips.count < UINT32_MAX;
}

/* The points p with dot(normal, p) = offset. */
typedef struct {
    pare_point normal;
    double offset;
} cut;

enum { BELOW = 1, ABOVE = 2 };

static unsigned sides_reached(const pare_strip *strip, cut line)
{
    double from = pare_dot(line.normal, strip->from) - line.offset, to = pare_dot(line.normal, strip->to) - line.offset;
    return (pare_min(from, to) <= strip->margin ? BELOW : 0) | (pare_max(from, to) >= -strip->margin ? ABOVE : 0);
}

/* Cuts through the median of some samples. Returns how many of them the larger part would get. */
static size_t try_cut(const pare_strip *const *samples, size_t count, cut *line)
{
    double offsets[SAMPLES] = { 0 };
    for (size_t i = 0, place; i < count; i++) {
        double offset = pare_dot(line->normal, pare_lerp(samples[i]->from, samples[i]->to, 0.5));
        for (place = i; place > 0 && offsets[place - 1] > offset; place--)
            offsets[place] = offsets[place - 1];
        offsets[place] = offset;
    }
    line->offset = (offsets[count / 2] + offsets[count / 2 - 1]) / 2;
    size_t below = 0, above = 0;
    for (size_t i = 0; i < count; i++) {
        below += !!(sides_reached(samples[i], *line) & BELOW);
        above += !!(sides_reached(samples[i], *line) & ABOVE);
    }
    return below + above + (below > above ? below : above);
}

/* There must be at least SAMPLES items. */
static cut choose_cut(const pare_strip *strips, const uint32_t *items, size_t count)
{
    const pare_strip *samples[SAMPLES];
    size_t least = SIZE_MAX;
    pare_box box = pare_box_empty();
    for (size_t i = 0; i < SAMPLES; i++) {
        samples[i] = &strips[items[i * count / SAMPLES]];
        box = pare_box_with(box, samples[i]->from);
    }
    bool is_wide = box.high.x - box.low.x > box.high.y - box.low.y;
    pare_point along = pare_unit_vector(pare_sub(samples[SAMPLES / 2]->to, samples[SAMPLES / 2]->from));
    const pare_point normals[] = { { is_wide, !is_wide }, pare_perpendicular(along), along, { !is_wide, is_wide } };
    cut best = { normals[0], 0 };
    for (size_t i = 0; i < PARE_COUNT(normals) && least > SAMPLES + (SAMPLES + 1) / 2; i++) {
        cut line = { normals[i], 0 };
        size_t cost = try_cut(samples, SAMPLES, &line);
        best = cost < least ? line : best;
        least = cost < least ? cost : least;
    }
    return best;
}

/* A lower bound on the distance between two strips' curves, from the lines along and across the first one's chord. */
static double least_distance(const pare_strip *a, pare_point axis, double length, const pare_strip *b)
{
    pare_point from = pare_sub(b->from, a->from), to = pare_sub(b->to, a->from);
    pare_point first = { pare_dot(axis, from), pare_cross(axis, from) },
               last = { pare_dot(axis, to), pare_cross(axis, to) };
    return pare_max(pare_max(pare_min(first.y, last.y), -pare_max(first.y, last.y)),
                    pare_max(pare_min(first.x, last.x) - length, -pare_max(first.x, last.x))) -
           a->bulge - b->bulge;
}

/* `second_parts` has a bit for each depth at which these strips are in the second part. */
static bool pair_all(pare_near_pairs *near, const uint32_t *items, size_t count, uint64_t second_parts)
{
    bool any_passed = false;
    for (size_t i = 0; i < count; i++)
        any_passed |= near->sides.items[near->strips.items[items[i]].side].has_passed;
    for (size_t i = 0; i < count && near->steps_left >= 0; i++) {
        const pare_strip *a = &near->strips.items[items[i]];
        const pare_side *own = &near->sides.items[a->side];
        if (own->has_passed)
            continue;
        double length = pare_distance(a->from, a->to);
        pare_point axis = length > 0 ? pare_scale(pare_sub(a->to, a->from), 1 / length) : (pare_point){ 1, 0 };
        near->steps_left -= (long)count;
        for (size_t k = any_passed ? 0 : i + 1; k < count; k++) {
            const pare_strip *b = &near->strips.items[items[k]];
            const pare_side *other = &near->sides.items[b->side];
            if (other == own || (a->cuts & b->cuts & second_parts) || (k < i && !other->has_passed) ||
                !need_a_look(own, other))
                continue;
            double distance = least_distance(a, axis, length, b);
            if (distance <= own->reach + other->reach &&
                !pare_array_push(&near->pairs, (pare_strip_pair){ items[i], items[k], (float)distance }))
                return false;
        }
    }
    return true;
}

static bool any_need_a_look(const pare_near_pairs *near, const uint32_t *items, size_t count)
{
    const pare_strip *strips = near->strips.items;
    size_t passed = 0, copies = 0;
    while (passed < count && near->sides.items[strips[items[passed]].side].has_passed)
        passed++;
    while (copies < count && near->sides.items[strips[items[copies]].side].origin.is_copy)
        copies++;
    return passed < count && copies < count;
}

/* A strip that the cut runs through goes to both parts, but two such are paired only in the first. The parts keep the
 * order of the strips, which is kind to the cache. */
static bool partition(pare_near_pairs *near, const uint32_t *items, size_t count, int depth, uint64_t second_parts)
{
    if (!any_need_a_look(near, items, count))
        return true;
    near->steps_left -= (long)count;
    if (count <= SMALL_CELL || depth == MAX_DEPTH || near->steps_left < 0)
        return pair_all(near, items, count, second_parts);
    uint32_t *lower = malloc(2 * count * sizeof *lower);
    if (!lower)
        return false;
    uint32_t *upper = lower + count;
    cut line = choose_cut(near->strips.items, items, count);
    uint64_t bit = (uint64_t)1 << depth;
    size_t below = 0, above = 0;
    for (size_t i = 0; i < count; i++) {
        pare_strip *strip = &near->strips.items[items[i]];
        unsigned sides = sides_reached(strip, line);
        strip->cuts = (strip->cuts & ~bit) | (sides == (BELOW | ABOVE) ? bit : 0);
        lower[below] = upper[above] = items[i];
        below += !!(sides & BELOW);
        above += !!(sides & ABOVE);
    }
    double whole = (double)count, pairs_left = (double)below * (double)below + (double)above * (double)above;
    bool enough_memory = pairs_left > 0.95 * whole * whole
                             ? pair_all(near, items, count, second_parts)
                             : partition(near, lower, below, depth + 1, second_parts) &&
                                   partition(near, upper, above, depth + 1, second_parts | bit);
    free(lower);
    return enough_memory;
}

bool pare_find_near_pairs(pare_near_pairs *near, double tolerance)
{
    if (!mark_near_sides(near, tolerance))
        return false;
    bool any = false;
    for (size_t i = 0; i < near->sides.count; i++)
        any |= near->sides.items[i].is_near;
    if (!any)
        return true;
    uint32_t *items = cut_strips(near, tolerance) ? calloc(near->strips.count + 1, sizeof *items) : NULL;
    for (size_t i = 0; i < near->strips.count && items; i++)
        items[i] = (uint32_t)i;
    near->steps_left += PARE_STEPS_PER_ITEM * (long)near->strips.count;
    bool enough_memory = items && partition(near, items, near->strips.count, 0, 0);
    free(items);
    return enough_memory;
}
