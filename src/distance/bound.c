#include "distance/bound.h"

enum { MAX_DEPTH = 40, STEPS_PER_CUBIC = 64, SPARE_STEPS = 8192, PROJECTION_STEPS = 5, RESCUE_CUBICS = 16 };

/* A point is paired well enough once it is this share of the tolerance from its foot, along the curve. */
static const double PAIRING_SLIP = 0.04;

/* A close pairing halves each piece this often, unless its bound is within this share of the tolerance anyway. */
enum { CLOSE_DEPTH = 2 };
static const double CLOSE_SHARE = 0.3;

typedef struct {
    const pare_run *a, *b;
    double limit, worst; /* squared */
    const pare_pairing *pairing;
    long steps_left;
} proof;

typedef struct {
    double position;
    pare_point at;
} run_point;

/* The cubic that holds the positions just before `position`, but not before the cubic `first`. */
static size_t index_ending_at(double position, size_t first)
{
    size_t index = (size_t)(long)position;
    return index > first && (double)(long)index == position ? index - 1 : index;
}

static size_t index_starting_at(const pare_run *run, double position)
{
    size_t index = (size_t)(long)position;
    return index > 0 && position >= run->to ? index_ending_at(position, 0) : index;
}

static pare_point point_at(const pare_run *run, double position)
{
    size_t index = index_starting_at(run, position);
    return pare_cubic_at(pare_run_cubic(run, index), position - (double)(long)index);
}

static double squared(pare_point p)
{
    return pare_dot(p, p);
}

static void split(const pare_cubic *c, double t, pare_cubic *first, pare_cubic *second)
{
    pare_point a = pare_lerp(c->p0, c->p1, t), b = pare_lerp(c->p1, c->p2, t), d = pare_lerp(c->p2, c->p3, t);
    pare_point ab = pare_lerp(a, b, t), bd = pare_lerp(b, d, t), middle = pare_lerp(ab, bd, t);
    *first = (pare_cubic){ c->p0, a, ab, middle };
    *second = (pare_cubic){ middle, bd, d, c->p3 };
}

/* Splits `b` at the foot of `p`, and returns its parameter; NaN if that is too far away. */
static double split_near(const proof *state, const pare_cubic *b, pare_point p, pare_cubic *first, pare_cubic *second)
{
    double t = 0.5;
    for (int step = 0; step < PROJECTION_STEPS; step++) {
        split(b, t, first, second);
        pare_point offset = pare_sub(p, first->p3), third = pare_sub(second->p1, first->p2);
        double along = pare_dot(offset, third), speed = squared(third);
        if (along * along < PAIRING_SLIP * PAIRING_SLIP * state->limit * speed && squared(offset) <= state->limit)
            return t;
        if (along * along < 1e-6 * state->limit * speed)
            return NAN;
        t = pare_clamp(t + along / (3 * speed), 0, 1);
    }
    t = pare_cubic_nearest(b, p, 0, 1);
    split(b, t, first, second);
    return pare_squared_distance(p, first->p3) <= state->limit ? t : NAN;
}

/* `from` and `to` hold the positions of the cubics' ends: x on the run `a`, and y on `b`. */
static bool prove_cubics(proof *state, const pare_cubic *a, const pare_cubic *b, pare_point from, pare_point to,
                         int depth)
{
    const pare_pairing *pairing = state->pairing;
    double bound = pare_cubic_squared_difference(a, b);
    bool refines = pairing && pairing->is_close && depth < CLOSE_DEPTH;
    if (bound <= (refines ? CLOSE_SHARE * CLOSE_SHARE : 1) * state->limit) {
        state->worst = pare_max(state->worst, bound);
        if (pairing && pairing->reached)
            pairing->reached(pairing->context, to.x, to.y, sqrt(bound));
        return true;
    }
    if (depth == MAX_DEPTH || --state->steps_left < 0)
        return false;
    pare_cubic a_first, a_second, b_first, b_second;
    pare_cubic_halve(*a, &a_first, &a_second);
    double t = split_near(state, b, a_first.p3, &b_first, &b_second);
    pare_point middle = { (from.x + to.x) / 2, from.y + (to.y - from.y) * t };
    return !isnan(t) && prove_cubics(state, &a_first, &b_first, from, middle, depth + 1) &&
           prove_cubics(state, &a_second, &b_second, middle, to, depth + 1);
}

/* Looks through the cubics around `guess` for a nearer point, where projection has not settled. */
static run_point rescue_foot(const pare_run *run, double low, double high, run_point guess, pare_point p)
{
    low = pare_max(low, guess.position - RESCUE_CUBICS);
    high = pare_min(high, guess.position + RESCUE_CUBICS);
    for (long index = (long)low; index < high; index++) {
        const pare_cubic *cubic = pare_run_cubic(run, (size_t)index);
        double t = pare_cubic_nearest(cubic, p, pare_max(low - index, 0), pare_min(high - index, 1));
        pare_point at = pare_cubic_at(cubic, t);
        if (pare_squared_distance(at, p) < pare_squared_distance(guess.at, p))
            guess = (run_point){ pare_clamp(index + t, low, high), at };
    }
    return guess;
}

/* The point of `run` between two positions that is nearest to `p`, looking from `position`. */
static run_point project(const proof *state, const pare_run *run, double low, double high, double position,
                         pare_point p)
{
    run_point foot = { 0 };
    for (int step = 0; step < 2 * PROJECTION_STEPS; step++) {
        size_t index = index_starting_at(run, position);
        const pare_cubic *cubic = pare_run_cubic(run, index);
        double t = position - (double)(long)index;
        foot = (run_point){ position, pare_cubic_at(cubic, t) };
        pare_point offset = pare_sub(p, foot.at), velocity = pare_cubic_velocity(cubic, t);
        double along = pare_dot(offset, velocity), speed = squared(velocity);
        if (along * along < PAIRING_SLIP * PAIRING_SLIP * state->limit * speed && squared(offset) <= state->limit)
            return foot;
        if (along * along < 1e-6 * state->limit * speed && squared(offset) < 4 * state->limit)
            return foot;
        position = pare_clamp(position + along / speed, low, high);
    }
    return rescue_foot(run, low, high, foot, p);
}

static run_point find_foot(const proof *state, const pare_run *run, run_point low, run_point high, pare_point p)
{
    double before = pare_distance(low.at, p), share = pare_clamp(before / (before + pare_distance(p, high.at)), 0, 1);
    double position = pare_clamp(low.position + (high.position - low.position) * share, low.position, high.position);
    return project(state, run, low.position, high.position, position, p);
}

static pare_cubic part_of(const pare_run *run, size_t index, double from, double to)
{
    const pare_cubic *cubic = pare_run_cubic(run, index);
    double start = (double)(long)index;
    return from == start && to == start + 1 ? *cubic : pare_cubic_part(cubic, from - start, to - start);
}

/* Cuts at the middle join of the stretch with more cubics, until each side lies in one cubic. */
static bool prove_stretches(proof *state, run_point a0, run_point a1, run_point b0, run_point b1)
{
    size_t a_first = index_starting_at(state->a, a0.position), a_last = index_ending_at(a1.position, a_first);
    size_t b_first = index_starting_at(state->b, b0.position), b_last = index_ending_at(b1.position, b_first);
    a_last = a_last < a_first ? a_first : a_last;
    b_last = b_last < b_first ? b_first : b_last;
    if (a_first == a_last && b_first == b_last) {
        pare_cubic a = part_of(state->a, a_first, a0.position, a1.position);
        pare_cubic b = part_of(state->b, b_first, b0.position, b1.position);
        return prove_cubics(state, &a, &b, (pare_point){ a0.position, b0.position },
                            (pare_point){ a1.position, b1.position }, 0);
    }
    run_point a, b;
    if (a_last - a_first >= b_last - b_first) {
        size_t join = (a_first + a_last + 1) / 2;
        a = (run_point){ (double)(long)join, pare_run_cubic(state->a, join)->p0 };
        b = find_foot(state, state->b, b0, b1, a.at);
    } else {
        size_t join = (b_first + b_last + 1) / 2;
        b = (run_point){ (double)(long)join, pare_run_cubic(state->b, join)->p0 };
        a = find_foot(state, state->a, a0, a1, b.at);
    }
    return pare_squared_distance(a.at, b.at) <= state->limit && prove_stretches(state, a0, a, b0, b) &&
           prove_stretches(state, a, a1, b, b1);
}

/* One cubic of `a`, whose feet on `b` may be in either order. */
static bool prove_either_way(proof *state, run_point a0, run_point a1, run_point b0, run_point b1)
{
    if (b0.position <= b1.position)
        return prove_stretches(state, a0, a1, b0, b1);
    pare_cubic back = pare_cubic_reversed(part_of(state->a, (size_t)(long)a0.position, a0.position, a1.position));
    pare_run reversed = pare_run_of(&back, 1);
    proof turned = *state;
    turned.a = &reversed;
    turned.pairing = NULL;
    bool holds = prove_stretches(&turned, (run_point){ 0, back.p0 }, (run_point){ 1, back.p3 }, b1, b0);
    state->worst = turned.worst;
    state->steps_left = turned.steps_left;
    return holds;
}

/* The feet move continuously from one end of `b` to the other, so every point of it is paired. */
static bool prove_each_cubic(proof *state, run_point a0, run_point a1, run_point b0, run_point b1)
{
    const pare_run *b = state->b;
    while (floor(a0.position) + 1 < a1.position) {
        double join = floor(a0.position) + 1;
        run_point next = { join, pare_run_cubic(state->a, (size_t)join)->p0 };
        run_point foot = project(state, b, b->from, b->to, b0.position, next.at);
        if (!(pare_squared_distance(next.at, foot.at) <= state->limit) || !prove_either_way(state, a0, next, b0, foot))
            return false;
        a0 = next;
        b0 = foot;
    }
    return prove_stretches(state, a0, a1, b0, b1);
}

static double prove(const pare_run *a, const pare_run *b, double tolerance, const pare_pairing *pairing, bool in_order)
{
    proof state = { .a = a, .b = b, .limit = tolerance * tolerance, .pairing = pairing };
    state.steps_left = SPARE_STEPS + STEPS_PER_CUBIC * (long)(a->to - a->from + b->to - b->from);
    run_point a0 = { a->from, point_at(a, a->from) }, a1 = { a->to, point_at(a, a->to) };
    run_point b0 = { b->from, point_at(b, b->from) }, b1 = { b->to, point_at(b, b->to) };
    bool usable = tolerance > 1e-150 && tolerance < 1e150; /* its square must be an ordinary number */
    return usable && pare_squared_distance(a0.at, b0.at) <= state.limit &&
                   pare_squared_distance(a1.at, b1.at) <= state.limit &&
                   (in_order ? prove_stretches : prove_each_cubic)(&state, a0, a1, b0, b1)
               ? pare_min(sqrt(state.worst), tolerance)
               : INFINITY;
}

double pare_prove_close(const pare_run *a, const pare_run *b, double tolerance, const pare_pairing *pairing)
{
    return prove(a, b, tolerance, pairing, true);
}

double pare_prove_near(const pare_run *a, const pare_run *b, double tolerance, const pare_pairing *pairing)
{
    return prove(a, b, tolerance, pairing, false);
}
