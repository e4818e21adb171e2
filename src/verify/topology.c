/* Edges that were apart stay apart, and those that were together stay together.
 *
 * Wherever the result touches or crosses itself, the input must do so nearby. That test is exact. Where a fill's edges
 * only come near, the gap between them is sampled and carried back to the input: it must keep its sign, and a hairline
 * most of its width. */
#include "geometry/grid.h"
#include "verify/checks.h"
#include "verify/near_pairs.h"
#include "verify/original.h"

/* In tolerances. */
static const double CONTACT = 1.0 / 1024;  /* the result touches where it comes this near */
static const double TOGETHER = 1.0 / 256;  /* and the input where it comes this near */
static const double SLIDE = 8;             /* how far a crossing may move along its edges, if they meet at 15 degrees */
static const double SHALLOW_SLIDE = 64;    /* and if they meet at less */
static const double HAIRLINE = 0.75;       /* a narrower gap is drawn fainter as it narrows */
static const double SURELY_WIDE = 0.9;     /* that, with room for the error of an estimate */
static const double UNSEEN_CHANGE = 0.125; /* in a hairline's width */
static const double NEIGHBOURLY = 4;       /* points this near along a contour are no two sides of a gap */

static const double SAME_WAY = 0.9; /* the cosine of 25 degrees */
static const double BESIDE = 0.02;  /* of a strip: a point farther past its end faces the next */

static const double WIDTH_RATIO = 1.6, LENIENT_RATIO = 4; /* by which a hairline may change */

enum { BASE_STEPS = 1 << 22, MAX_WALK = 64 };

enum { CROWDED = 4 }; /* pairs for each strip */

enum { MANY_STRIPS = 6 }; /* a side with fewer is also sampled in the middle of each */

typedef struct {
    pare_point at;
    uint32_t other_contour;
    uint32_t earlier; /* on the same strip: its index plus one, or zero */
} contact;

typedef struct {
    pare_inspection *inspection;
    double tolerance, ratio, together, unseen_change;
    pare_near_pairs near;
    pare_original original;
    pare_segment *closing_lines;
    PARE_ARRAY(contact) contacts;
    bool *is_blamed;    /* for each side */
    pare_point *shifts; /* for each strip; zero until it is needed */
} topology;

/* Two edges that are farther apart than this cannot have changed a hairline, or any gap by its ratio. `bounds` is the
 * sum of theirs. */
static double widest_gap(const topology *state, double bounds)
{
    return state->together + pare_min(bounds * state->ratio / (state->ratio - 1), bounds + HAIRLINE * state->tolerance);
}

static bool add_side(topology *state, const pare_segment *segment, pare_origin origin, size_t contour)
{
    return pare_segment_is_point(segment) ||
           pare_array_push(
               &state->near.sides,
               (pare_side){ .segment = segment,
                            .origin = origin,
                            .contour = (uint32_t)contour,
                            .has_passed = state->inspection->has_passed && state->inspection->has_passed[contour],
                            .next = (int32_t)state->near.sides.count + 1,
                            .reach = state->together + (state->inspection->task->is_filled
                                                            ? origin.bound + HAIRLINE * state->tolerance / 2
                                                            : 0) });
}

static bool add_closing_line(topology *state, size_t index)
{
    const pare_path *input = state->inspection->input, *result = state->inspection->result;
    const pare_contour *old = &input->contours.items[index], *now = &result->contours.items[index];
    if (!state->closing_lines && !(state->closing_lines = calloc(input->contours.count, sizeof *state->closing_lines)))
        return false;
    pare_point end = result->segments.items[now->first + now->count - 1].curve.p3;
    double moved = pare_max(pare_distance(old->start, now->start),
                            pare_distance(input->segments.items[old->first + old->count - 1].curve.p3, end));
    pare_origin origin = pare_origin_of((double)old->count, (double)old->count + 1, moved);
    origin.is_copy = moved == 0;
    state->closing_lines[index] = pare_segment_line(end, now->start);
    return add_side(state, &state->closing_lines[index], origin, index);
}

static bool list_sides(topology *state)
{
    const pare_inspection *inspection = state->inspection;
    bool added = inspection->result->segments.count + inspection->result->contours.count < INT32_MAX &&
                 pare_array_reserve(&state->near.sides, inspection->result->segments.count + 1);
    for (size_t c = 0; c < inspection->result->contours.count && added; c++) {
        const pare_contour *contour = &inspection->result->contours.items[c];
        size_t first = state->near.sides.count;
        for (size_t i = contour->first; i < contour->first + contour->count && added; i++)
            added = add_side(state, &inspection->result->segments.items[i], inspection->origins[i], c);
        if (added && !contour->closed && contour->count && inspection->task->is_filled)
            added = add_closing_line(state, c);
        if (added && state->near.sides.count > first) {
            pare_side *last = &state->near.sides.items[state->near.sides.count - 1];
            last->next = pare_same(last->segment->curve.p3, contour->start) ? (int32_t)first : PARE_NO_SIDE;
        }
    }
    return added;
}

static const pare_side *side_of(const topology *state, const pare_strip *strip)
{
    return &state->near.sides.items[strip->side];
}

static pare_cubic curve_of(const topology *state, const pare_strip *strip)
{
    double error;
    pare_cubic part = pare_segment_part(side_of(state, strip)->segment, strip->low, strip->high, &error);
    part.p0 = strip->from;
    part.p3 = strip->to;
    return part;
}

static bool is_settled(const topology *state, const pare_strip *strip)
{
    return state->is_blamed[strip->side] || side_of(state, strip)->origin.is_copy;
}

/* Asks for a tolerance below the input's gap; but where bytes count, a smaller step is worth a try. `b` may be NULL. */
static void blame_pair(topology *state, const pare_strip *a, const pare_strip *b, pare_fault fault, double gap)
{
    unsigned demand = 1;
    while (demand < 2 && !state->inspection->task->fewest_bytes && gap > state->together &&
           pare_tolerance_share(demand) * state->tolerance > gap)
        demand++;
    for (const pare_strip *strip = a; strip; strip = strip == a ? b : NULL) {
        if (!is_settled(state, strip))
            pare_blame(state->inspection, side_of(state, strip)->contour, side_of(state, strip)->origin, fault, demand);
        state->is_blamed[strip->side] = true;
    }
}

/* Carries a point of one side back to the input, at `*foot`, and returns the way to it from the other side there. */
static pare_point original_gap(const topology *state, const pare_side *own, const pare_side *other, pare_point p,
                               pare_point *foot)
{
    *foot = own->origin.is_copy ? p : pare_original_nearest(&state->original, own->contour, own->origin, p);
    return pare_sub(*foot, pare_original_nearest(&state->original, other->contour, other->origin, *foot));
}

/* The distance from a point to the nodes that two sides share, or infinity. */
static double from_shared_node(const topology *state, const pare_strip *a, const pare_strip *b, pare_point p)
{
    double least = INFINITY;
    for (int turn = 0; turn < 2; turn++) {
        const pare_side *first = side_of(state, turn ? b : a);
        if (first->next == (int32_t)(turn ? a : b)->side)
            least = pare_min(least, pare_distance(p, pare_original_nearest(&state->original, first->contour,
                                                                           first->origin, first->segment->curve.p3)));
    }
    return least;
}

/* Whether the input's contours cross within `reach` of a place, at a sine below `steepest` if that is above zero. */
static bool input_crosses(topology *state, const pare_strip *a, const pare_strip *b, pare_point place, double reach,
                          double steepest)
{
    pare_box window = pare_box_grown((pare_box){ place, place }, reach * state->tolerance);
    pare_crossing_test test = { .flatness = CONTACT * state->tolerance,
                                .gap = steepest > 0 ? 0 : CONTACT * CONTACT * state->tolerance,
                                .steps_left = state->near.steps_left,
                                .window = &window,
                                .steepest = steepest };
    bool crosses =
        pare_original_crosses(&state->original, side_of(state, a)->contour, side_of(state, b)->contour, &test);
    state->near.steps_left = test.steps_left;
    return crosses;
}

/* Edges that weave across each other within the tolerance have no sides to keep. */
static bool input_weaves(topology *state, const pare_strip *a, const pare_strip *b, pare_point place)
{
    return input_crosses(state, a, b, place, SHALLOW_SLIDE, 2 / SLIDE);
}

static bool input_meets(topology *state, const pare_strip *a, const pare_strip *b, pare_point place, double *gap)
{
    pare_point foot;
    *gap = pare_length(original_gap(state, side_of(state, a), side_of(state, b), place, &foot));
    if (*gap < state->together && from_shared_node(state, a, b, foot) > SLIDE * *gap + state->together)
        return true;
    return input_crosses(state, a, b, place, SLIDE, 0) || input_weaves(state, a, b, place);
}

static bool note_contact(topology *state, pare_strip *strip, const pare_strip *other, pare_point at)
{
    contact found = { at, side_of(state, other)->contour, strip->last_contact };
    strip->last_contact = (uint32_t)state->contacts.count + 1;
    return state->contacts.count < UINT32_MAX && pare_array_push(&state->contacts, found);
}

static bool leads_to(const topology *state, const pare_strip *a, const pare_strip *b)
{
    return a->high == 1 && b->low == 0 && side_of(state, a)->next == (int32_t)b->side;
}

static bool open_original(topology *state)
{
    return state->original.path || pare_original_open(&state->original, state->inspection->input,
                                                      state->inspection->task->is_filled, CONTACT * state->tolerance);
}

/* A loop that is shorter than the stroke is wide leaves no hole in it. */
static bool is_under_ink(const topology *state, const pare_strip *a, const pare_strip *b)
{
    const pare_task *task = state->inspection->task;
    const pare_side *first = side_of(state, a->side < b->side ? a : b),
                    *last = side_of(state, a->side < b->side ? b : a);
    return !task->is_filled && first->contour == last->contour &&
           last->start + last->length - first->start < 2 * task->stroke.half_width;
}

/* Whether two strips cross so far from their ends that what they stand for must cross too. */
static bool cross_surely(const topology *state, const pare_strip *a, const pare_strip *b, pare_point *place)
{
    double margin =
        side_of(state, a)->origin.bound + side_of(state, b)->origin.bound + a->bulge + b->bulge + state->together;
    for (const pare_strip *own = a, *other = b; own; other = a, own = own == a ? b : NULL) {
        pare_point way = pare_unit_vector(pare_sub(other->to, other->from));
        double start = pare_cross(way, pare_sub(own->from, other->from)),
               end = pare_cross(way, pare_sub(own->to, other->from));
        if (!(start * end < 0 && pare_min(fabs(start), fabs(end)) > margin))
            return false;
        *place = pare_lerp(own->from, own->to, start / (start - end));
    }
    return true;
}

static bool check_contact(topology *state, pare_strip *a, pare_strip *b)
{
    if (is_under_ink(state, a, b))
        return true;
    pare_point place;
    if (cross_surely(state, a, b, &place))
        return note_contact(state, a, b, place) && note_contact(state, b, a, place);
    double apart = CONTACT * state->tolerance, gap;
    pare_crossing_test test = { .flatness = apart,
                                .gap = leads_to(state, a, b) || leads_to(state, b, a) ? 0 : apart,
                                .steps_left = state->near.steps_left };
    pare_cubic first = curve_of(state, a), second = curve_of(state, b);
    bool touches = pare_cubics_cross(&first, &second, &test);
    state->near.steps_left = test.steps_left;
    if (!touches)
        return true;
    if (!open_original(state))
        return false;
    if (!input_meets(state, a, b, test.place, &gap) && state->near.steps_left >= 0)
        blame_pair(state, a, b, PARE_FAULT_CONTACT, gap);
    return note_contact(state, a, b, test.place) && note_contact(state, b, a, test.place);
}

/* Whether a strip, or one near it along its contour, meets another contour within SLIDE of a point. */
static bool has_contact_near(topology *state, const pare_strip *strip, uint32_t other_contour, pare_point p)
{
    const pare_strip *strips = state->near.strips.items;
    double reach = SLIDE * state->tolerance;
    for (long way = -1; way <= 1; way += 2)
        for (long i = strip - strips, steps = 0; i >= 0 && i < (long)state->near.strips.count && steps < MAX_WALK;
             i += way, steps++) {
            if (side_of(state, &strips[i])->contour != side_of(state, strip)->contour ||
                pare_squared_distance_to_chord(p, strips[i].from, strips[i].to) > reach * reach)
                break;
            for (uint32_t k = strips[i].last_contact; k; k = state->contacts.items[k - 1].earlier) {
                const contact *found = &state->contacts.items[k - 1];
                state->near.steps_left--;
                if (found->other_contour == other_contour && pare_distance(found->at, p) <= reach)
                    return true;
            }
        }
    return false;
}

/* A curve's parameter may crawl near its ends, so there the distance to the end is taken. */
static double along_contour(const pare_side *side, double t, pare_point p)
{
    return side->start +
           (t < 0.5 ? pare_min(t * side->length, 1.5 * pare_distance(p, side->segment->curve.p0))
                    : side->length - pare_min((1 - t) * side->length, 1.5 * pare_distance(p, side->segment->curve.p3)));
}

static bool are_neighbourly(const topology *state, double apart, double loop, double gap)
{
    return pare_min(fabs(apart), loop - fabs(apart)) < pare_max(NEIGHBOURLY * state->tolerance, 3 * gap);
}

/* The widths are measured the same way, and `before` is not negative. */
static bool width_is_wrong(const topology *state, double before, double after)
{
    if (after <= 0)
        return before > state->together;
    return pare_min(before, after) < HAIRLINE * state->tolerance &&
           pare_max(before, after) > state->ratio * pare_min(before, after) &&
           fabs(after - before) > state->unseen_change;
}

/* `parts` are what each side has added to the width. Often it is enough to tighten the side that has moved more. */
static void blame_gap(topology *state, const pare_strip *strips[2], double before, const double parts[2])
{
    int mover = fabs(parts[1]) > fabs(parts[0]);
    bool is_enough = before >= state->together && !side_of(state, strips[mover])->origin.is_copy &&
                     !width_is_wrong(state, before, before + parts[!mover] + parts[mover] / PARE_TIGHTENING);
    blame_pair(state, strips[mover], is_enough && !state->inspection->is_lenient ? NULL : strips[!mover],
               PARE_FAULT_GAP, before);
}

static bool is_one_of_many(const pare_strip *strip)
{
    return strip->high - strip->low < 1.0 / MANY_STRIPS;
}

/* How far the start of a strip has moved from the input. */
static pare_point shift_of(topology *state, const pare_strip *strip)
{
    pare_point *shift = &state->shifts[strip - state->near.strips.items];
    const pare_side *side = side_of(state, strip);
    if (pare_is_zero(*shift) && !side->origin.is_copy)
        *shift =
            pare_sub(strip->from, pare_original_nearest(&state->original, side->contour, side->origin, strip->from));
    return *shift;
}

/* A quick estimate from what each strip keeps: whether the gap at the start of one is no hairline, before or after. */
static bool stays_wide(topology *state, const pare_strip *own, const pare_strip *other, double share)
{
    pare_point normal = pare_unit_vector(pare_perpendicular(pare_sub(other->to, other->from)));
    double after = pare_dot(normal, pare_sub(own->from, other->from)) - 4 * share * (1 - share) * other->sag;
    double wide = SURELY_WIDE * state->tolerance;
    if (fabs(after) < wide || other->high == 1)
        return false;
    pare_point moved =
        pare_sub(shift_of(state, own), pare_lerp(shift_of(state, other), shift_of(state, other + 1), share));
    return (after - pare_dot(normal, moved)) * copysign(1, after) > wide;
}

/* Looks across from the parameter `t` of one strip's side to another strip. */
static bool check_gap(topology *state, const pare_strip *own, double t, const pare_strip *other)
{
    const pare_side *a = side_of(state, own), *b = side_of(state, other);
    pare_point p = t == own->low ? own->from : pare_segment_at(a->segment, t), foot;
    double reach = widest_gap(state, a->origin.bound + b->origin.bound);
    pare_point chord = pare_sub(other->to, other->from);
    double share = pare_dot(pare_sub(p, other->from), chord) / pare_dot(chord, chord);
    if ((share < -BESIDE && other->low > 0) || (share > 1 + BESIDE && other->high < 1) ||
        pare_squared_distance_to_chord(p, other->from, other->to) > (reach + other->bulge) * (reach + other->bulge))
        return true;
    if (!open_original(state))
        return false;
    if (t == own->low && is_one_of_many(other) && stays_wide(state, own, other, share))
        return true;
    pare_cubic curve = curve_of(state, other);
    double along = pare_cubic_nearest(&curve, p, 0, 1), at = other->low + along * (other->high - other->low);
    pare_point now = pare_sub(p, pare_cubic_at(&curve, along));
    bool faces = along > 0 && along < 1;
    if (pare_length(now) > reach || (!faces && at > 0 && at < 1) ||
        (a->contour == b->contour &&
         are_neighbourly(state, along_contour(a, t, p) - along_contour(b, at, pare_sub(p, now)), a->loop,
                         pare_length(now))))
        return true;
    pare_point old = original_gap(state, a, b, p, &foot);
    pare_point normal = pare_unit_vector(pare_perpendicular(pare_cubic_velocity(&curve, along)));
    double before = pare_dot(old, normal), after = pare_dot(now, normal) * copysign(1, before);
    double opened = state->inspection->is_lenient ? UNSEEN_CHANGE * state->tolerance : 2 * state->together;
    bool is_wrong = pare_length(old) < state->together ? pare_length(now) > opened
                                                       : faces && width_is_wrong(state, fabs(before), after);
    if (is_wrong && !has_contact_near(state, own, b->contour, p) && !has_contact_near(state, other, a->contour, p) &&
        !input_weaves(state, own, other, p)) {
        double own_part = pare_dot(pare_sub(p, foot), normal) * copysign(1, before);
        blame_gap(state, (const pare_strip *[]){ own, other }, pare_length(old),
                  (double[]){ own_part, after - fabs(before) - own_part });
    }
    state->near.steps_left -= MAX_WALK / 8;
    return true;
}

/* Under the nonzero rule, edges that run the same way have no hairline between them. */
static bool check_gaps(topology *state, const pare_strip *own, const pare_strip *other)
{
    pare_point way = pare_sub(own->to, own->from), other_way = pare_sub(other->to, other->from);
    if (state->inspection->task->is_nonzero &&
        pare_dot(way, other_way) > SAME_WAY * sqrt(pare_dot(way, way) * pare_dot(other_way, other_way)))
        return true;
    return check_gap(state, own, own->low, other) &&
           (is_one_of_many(own) || check_gap(state, own, (own->low + own->high) / 2.0, other)) &&
           (own->high < 1 || check_gap(state, own, 1, other));
}

/* Where nearly all will be needed, it is quicker to take them along the contours than as the pairs come. */
static bool find_all_shifts(topology *state)
{
    if (!open_original(state))
        return false;
    for (size_t i = 0; i < state->near.strips.count; i++)
        if (is_one_of_many(&state->near.strips.items[i]))
            shift_of(state, &state->near.strips.items[i]);
    return true;
}

static bool check_pairs(topology *state)
{
    bool enough_memory = (state->is_blamed = calloc(state->near.sides.count, sizeof *state->is_blamed)) &&
                         (state->shifts = calloc(state->near.strips.count, sizeof *state->shifts));
    if (enough_memory && state->inspection->task->is_filled &&
        state->near.pairs.count > CROWDED * state->near.strips.count)
        enough_memory = find_all_shifts(state);
    for (int pass = 0; pass < (state->inspection->task->is_filled ? 2 : 1); pass++)
        for (size_t i = 0; i < state->near.pairs.count && enough_memory && state->near.steps_left >= 0; i++) {
            pare_strip *a = &state->near.strips.items[state->near.pairs.items[i].first],
                       *b = &state->near.strips.items[state->near.pairs.items[i].second];
            if ((pass || state->near.pairs.items[i].distance <= state->together) &&
                (!is_settled(state, a) || !is_settled(state, b)))
                enough_memory = pass ? check_gaps(state, a, b) && check_gaps(state, b, a) : check_contact(state, a, b);
        }
    return enough_memory;
}

/* A stroke's paint does not depend on where its centre line crosses itself, so it is checked only in part. */
static void give_up_tangle(topology *state)
{
    for (size_t i = 0;
         i < state->near.sides.count && state->inspection->task->is_filled && !state->inspection->is_lenient; i++) {
        const pare_side *side = &state->near.sides.items[i];
        if (side->is_near)
            pare_blame(state->inspection, side->contour, side->origin, PARE_FAULT_TANGLE, PARE_LOCKED);
    }
}

bool pare_check_topology(pare_inspection *inspection)
{
    double tolerance = inspection->task->budget.total;
    topology state = { .inspection = inspection,
                       .tolerance = tolerance,
                       .ratio = inspection->is_lenient ? LENIENT_RATIO : WIDTH_RATIO,
                       .together = (inspection->is_lenient ? 2 : 1) * TOGETHER * tolerance };
    const pare_task *task = inspection->task;
    bool has_fixed_grid = !task->storage.text && task->decimals != PARE_NO_GRID;
    state.unseen_change =
        pare_max(UNSEEN_CHANGE * tolerance, has_fixed_grid ? 1 / pare_power_of_ten(task->decimals) : 0);
    state.near.steps_left = BASE_STEPS + PARE_STEPS_PER_ITEM * (long)inspection->input->segments.count;
    bool enough_memory = list_sides(&state) &&
                         (state.near.sides.count < 2 || pare_find_near_pairs(&state.near, tolerance)) &&
                         (!state.near.pairs.count || check_pairs(&state));
    if (enough_memory && state.near.steps_left < 0)
        give_up_tangle(&state);
    pare_near_pairs_free(&state.near);
    pare_original_free(&state.original);
    free(state.closing_lines);
    free(state.contacts.items);
    free(state.is_blamed);
    free(state.shifts);
    return enough_memory;
}
