/* The longest chord, again and again.
 *
 * Eight lengths near a guess are tried at once. A curve's distance from a chord's line is a cubic in the parameter, so
 * its extremes are found exactly; the control points bound how far the curve passes the chord's ends. Each chord is
 * worked out from its own start, in tolerances, so single precision is enough, and its rounding is added to the error.
 */
#include "flatten/chords.h"

enum { MAX_BEHIND = 3, FREE_TRIES = 5 };

static const float SPACING = 0.024f;     /* between the lengths that are tried, as a share */
static const float WIDE_SPACING = 0.11f; /* when the guess is poor */
static const float ROUNDING = 5e-7f;
static const float FREE_OFFSET = 0.985f; /* of a free vertex from the curve */

/* The points offset + c1 u + c2 u^2 + c3 u^3 for u from 0 to `rest`, measured from the last vertex. */
typedef struct {
    float x[4], y[4];
    float rest;
} stretch;

typedef struct {
    const pare_segment *segment, *last;
    double tolerance, scale;
    pare_point c1, c2, c3; /* of the current segment */
    double t;
    pare_point vertex;
    pare_point at_join;                /* where a chord over all that is behind may end */
    stretch ahead, behind[MAX_BEHIND]; /* the chord has already passed those behind */
    int behind_count;
} walk;

typedef struct {
    pare_lanes x, y, squared; /* of the chord */
    pare_lanes aside, beyond; /* distances times the chord's length */
} trial;

PARE_INLINE void enter_segment(walk *w)
{
    const pare_cubic *c = &w->segment->curve;
    pare_point first = pare_sub(c->p1, c->p0), middle = pare_sub(c->p2, c->p1), last = pare_sub(c->p3, c->p2);
    w->c1 = pare_scale(first, 3);
    w->c2 = pare_scale(pare_sub(middle, first), 3);
    w->c3 = pare_sub(pare_sub(last, middle), pare_sub(middle, first));
    w->t = 0;
}

PARE_INLINE pare_point position(const walk *w, double t)
{
    return pare_along(w->segment->curve.p0, pare_along(w->c1, pare_along(w->c2, w->c3, t), t), t);
}

/* `at` is the curve's point at the current parameter. */
PARE_INLINE void look_ahead(walk *w, pare_point at)
{
    pare_point second = pare_along(w->c2, w->c3, 3 * w->t), first = pare_along(w->c1, pare_add(w->c2, second), w->t);
    pare_point offset = pare_sub(at, w->vertex);
    double k = w->scale;
    w->ahead = (stretch){ { offset.x * k, first.x * k, second.x * k, w->c3.x * k },
                          { offset.y * k, first.y * k, second.y * k, w->c3.y * k },
                          1 - w->t };
}

PARE_INLINE pare_lanes cubic_at(const pare_lanes k[4], pare_lanes u)
{
    return (k[0] + k[1] * u) + (u * u) * (k[2] + k[3] * u);
}

PARE_INLINE void measure(trial *chord, const stretch *s, pare_lanes length)
{
    pare_lanes across[4], along[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        across[i] = chord->x * s->y[i] - chord->y * s->x[i];
        along[i] = chord->x * s->x[i] + chord->y * s->y[i];
    }
    const pare_lanes zero = { 0 };
    pare_lanes root = pare_lanes_sqrt(pare_lanes_max(across[2] * across[2] - 3 * across[3] * across[1], zero));
    pare_lanes q = -(across[2] + pare_lanes_signed(root, across[2]));
    pare_lanes one = pare_lanes_min(pare_lanes_max(across[1] / q, zero), length);
    pare_lanes other = pare_lanes_min(pare_lanes_max(q / (3 * across[3]), zero), length);
    pare_lanes ends = pare_lanes_max(pare_lanes_abs(across[0]), pare_lanes_abs(cubic_at(across, length)));
    pare_lanes inside = pare_lanes_max(pare_lanes_abs(cubic_at(across, one)), pare_lanes_abs(cubic_at(across, other)));
    chord->aside = pare_lanes_max(pare_lanes_max(chord->aside, ends), inside);

    pare_lanes third = length * (1.0f / 3), first = along[0] + along[1] * third;
    pare_lanes second = first + (along[1] + along[2] * length) * third, last = cubic_at(along, length);
    pare_lanes least = pare_lanes_min(pare_lanes_min(along[0], first), pare_lanes_min(second, last));
    pare_lanes most = pare_lanes_max(pare_lanes_max(along[0], first), pare_lanes_max(second, last));
    chord->beyond = pare_lanes_max(chord->beyond, pare_lanes_max(-least, most - chord->squared));
}

PARE_INLINE pare_lanes size_of(const stretch *s, pare_lanes u)
{
    pare_lanes sizes[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        sizes[i] = pare_lanes_of(fabsf(s->x[i]) + fabsf(s->y[i]));
    return cubic_at(sizes, u);
}

/* What became of eight chords that end `lengths` into the stretch ahead. */
typedef struct {
    pare_lanes shift_x, shift_y; /* of the ends from the curve */
    pare_lanes error, limit;     /* squared, and times the squared chord */
} outcome;

/* Only chords shorter than `free_until` may end off the curve. */
PARE_INLINE unsigned try_chords(const walk *w, pare_lanes lengths, bool is_free, float free_until, outcome *result)
{
    const stretch *s = &w->ahead;
    pare_lanes u = lengths, square = u * u;
    trial chord = { .x = (s->x[0] + s->x[1] * u) + square * (s->x[2] + s->x[3] * u),
                    .y = (s->y[0] + s->y[1] * u) + square * (s->y[2] + s->y[3] * u) };
    if (is_free) {
        pare_lanes ax = s->x[2] + 3 * s->x[3] * u, ay = s->y[2] + 3 * s->y[3] * u;
        pare_lanes vx = s->x[1] + (s->x[2] + ax) * u, vy = s->y[1] + (s->y[2] + ay) * u;
        pare_lanes reach =
            pare_lanes_clamp((free_until - u) * 1e30f, 0, FREE_OFFSET) / pare_lanes_sqrt(vx * vx + vy * vy + 1e-10f);
        reach = pare_lanes_signed(reach, vx * ay - vy * ax);
        result->shift_x = vy * reach;
        result->shift_y = -vx * reach;
        chord.x += result->shift_x;
        chord.y += result->shift_y;
    }
    chord.x += pare_lanes_signed(pare_lanes_of(1e-5f), chord.x); /* a chord of no length still needs a direction */
    chord.squared = chord.x * chord.x + chord.y * chord.y;
    measure(&chord, s, u);
    pare_lanes size = size_of(s, u);
    for (int i = 0; i < w->behind_count; i++) {
        measure(&chord, &w->behind[i], pare_lanes_of(w->behind[i].rest));
        size += size_of(&w->behind[i], pare_lanes_of(w->behind[i].rest));
    }
    pare_lanes room = pare_lanes_max((float)PARE_CHORD_SHARE - ROUNDING * size, pare_lanes_of(0));
    result->error = chord.aside * chord.aside + chord.beyond * chord.beyond;
    result->limit = room * room * chord.squared;
    return pare_lanes_at_most(result->error, result->limit) & ~pare_lanes_at_most(room, pare_lanes_of(0));
}

/* The length at which the curve, bending as it does at `u`, strays by `sagitta`. */
PARE_INLINE float likely_length(const stretch *s, float u, float sagitta)
{
    float ax = s->x[2] + 3 * s->x[3] * u, ay = s->y[2] + 3 * s->y[3] * u;
    float vx = s->x[1] + (s->x[2] + ax) * u, vy = s->y[1] + (s->y[2] + ay) * u;
    return sqrtf(4 * sagitta * sqrtf(vx * vx + vy * vy) / (fabsf(vx * ay - vy * ax) + 1e-20f));
}

typedef struct {
    float length; /* into the stretch ahead; 0 if no chord reaches into it */
    pare_point shift;
} choice;

PARE_INLINE float clamp(float value, float low, float high)
{
    value = value > low ? value : low;
    return value < high ? value : high;
}

/* `tries` limits how often a search that has found nothing goes on. */
PARE_INLINE choice longest_chord(const walk *w, float guess, float spacing, bool is_free, int tries)
{
    float rest = w->ahead.rest, free_until = w->segment == w->last ? rest : INFINITY;
    choice best = { 0 };
    for (int rises = 0; tries > 0;) {
        pare_lanes lengths = pare_lanes_min(guess * (1 + spacing * (pare_lanes_count() - 3.5f)), pare_lanes_of(rest));
        outcome result;
        unsigned passed = try_chords(w, lengths, is_free, free_until, &result);
        if (!passed) {
            if (best.length > 0)
                break;
            guess = lengths[0] * clamp(0.97f * sqrtf(sqrtf(result.limit[0] / result.error[0])), 0.2f, 0.9f);
            tries--;
            continue;
        }
        int lane = 31 - __builtin_clz(passed);
        if (lengths[lane] <= best.length)
            break;
        best.length = lengths[lane];
        if (is_free)
            best.shift = (pare_point){ result.shift_x[lane], result.shift_y[lane] };
        if (best.length == rest || (lane < PARE_LANES - 1 && (spacing == SPACING || w->behind_count)) || ++rises > 8)
            break;
        bool bracketed = lane < PARE_LANES - 1;
        guess = best.length * (bracketed
                                   ? 1 + 3 * SPACING
                                   : clamp(sqrtf(sqrtf(result.limit[lane] / result.error[lane])), 1 + 4 * spacing, 3));
        spacing = bracketed || guess < 1.3f * best.length ? SPACING : spacing;
    }
    return best;
}

PARE_INLINE void add_vertex(walk *w, pare_point vertex, pare_stream *out)
{
    w->vertex = vertex;
    w->behind_count = 0;
    pare_stream_add(out, vertex);
}

PARE_INLINE void flatten_run(walk *w, bool is_free, pare_stream *out)
{
    float sagitta = is_free ? 2 : 1, previous = 0;
    pare_point at = w->vertex;
    enter_segment(w);
    while (out->status == PARE_OK) {
        look_ahead(w, at);
        float rest = w->ahead.rest,
              guess = likely_length(&w->ahead, clamp(previous > 0 ? previous : 0.25f, 0, rest) / 2, sagitta);
        bool unsure = previous == 0;
        guess = clamp(guess * (w->behind_count ? 0.6f : 1), 1e-6f, rest);
        choice chord = longest_chord(w, guess,
                                     w->behind_count ? 2 * WIDE_SPACING
                                     : unsure        ? WIDE_SPACING
                                                     : SPACING,
                                     is_free,
                                     w->behind_count ? 1
                                     : is_free       ? FREE_TRIES
                                                     : 200);
        if (is_free && chord.length == 0 && !w->behind_count && pare_same(w->vertex, at))
            chord = longest_chord(w, guess, SPACING, false, 200);
        if (chord.length == 0) { /* end at the join, or step back onto the curve */
            add_vertex(w, w->behind_count ? w->at_join : at, out);
            continue;
        }
        if (chord.length < rest) {
            previous = w->behind_count ? 0 : chord.length;
            w->t += chord.length;
            at = position(w, w->t);
            add_vertex(w, is_free ? pare_along(at, chord.shift, w->tolerance) : at, out);
            continue;
        }
        at = w->segment->curve.p3;
        if (w->segment == w->last) {
            pare_stream_add(out, at);
            return;
        }
        previous = 0;
        w->segment++;
        w->at_join = is_free ? pare_along(at, chord.shift, w->tolerance) : at;
        if (w->behind_count == MAX_BEHIND)
            add_vertex(w, w->at_join, out);
        else
            w->behind[w->behind_count++] = w->ahead;
        enter_segment(w);
    }
}

void PARE_KERNEL(pare_flatten_longest)(const pare_segment *segments, size_t count, double tolerance, bool free_vertices,
                                       pare_stream *out)
{
    walk w;
    w.segment = segments;
    w.last = segments + count - 1;
    w.tolerance = tolerance;
    w.scale = 1 / tolerance;
    w.vertex = w.at_join = segments->curve.p0;
    w.behind_count = 0;
    if (free_vertices)
        flatten_run(&w, true, out);
    else
        flatten_run(&w, false, out);
}

double PARE_KERNEL(pare_chord_across)(const pare_segment pair[2], double from, double guess, double tolerance)
{
    walk w;
    w.segment = pair;
    w.scale = 1 / tolerance;
    enter_segment(&w);
    w.t = from;
    w.vertex = position(&w, from);
    look_ahead(&w, w.vertex);
    w.behind[0] = w.ahead;
    w.behind_count = 1;
    w.segment++;
    enter_segment(&w);
    look_ahead(&w, w.segment->curve.p0);
    outcome result;
    pare_lanes lengths =
        pare_lanes_min((float)guess * (1 + WIDE_SPACING / 2 * (pare_lanes_count() - 4)), pare_lanes_of(1));
    unsigned passed = try_chords(&w, lengths, false, 0, &result);
    return passed ? lengths[31 - __builtin_clz(passed)] : 0;
}
