/* All the chords of a cubic at once.
 *
 * A short chord's error grows with the square of its length, so the square root of the error is a mass that adds up
 * along the curve, and equal shares of it give chords of equal error. The mass is first estimated from the curvature.
 * The chords are then measured exactly, eight at a time; if one fails, their errors give a better estimate. */
#include "flatten/chords.h"

enum { MAX_CHORDS = PARE_CHORDS_AT_ONCE, MAX_BLOCKS = MAX_CHORDS / PARE_LANES };

/* Single precision loses about 1e-7 of a curve's size. */
static const float LARGEST_SIZE = 1e5f; /* in tolerances */
static const float ROUNDING = 3e-7f;

static const double HALVING_BULGE =
    100; /* in tolerances: a curve that needs many chords loses little by being halved */

/* By how much the mass is taken to be larger than it seems, in the first pass and in later ones. */
typedef struct {
    float first_margin, next_margin;
    int blocks; /* of cells in the first estimate */
    int passes; /* the last but one keeps the number of chords, and the last adds one */
} caution;

static const caution FAST = { 1.06f, 1.015f, 1, 4 }, FEWEST = { 0.995f, 1.003f, 2, 5 };

/* A chord across a join is tried if the estimates leave this share of a chord to spare. */
static const float SPARE_FOR_CROSSING = 0.04f;

/* c1 t + c2 t^2 + c3 t^3, in tolerances. */
typedef struct {
    float x1, y1, x2, y2, x3, y3;
    float triple_x3, triple_y3;
} polynomial;

/* Consecutive intervals of the parameter, from zero, and the mass of each. */
typedef struct {
    pare_lanes widths[MAX_BLOCKS], masses[MAX_BLOCKS];
    int count;
} cells;

PARE_INLINE pare_lanes estimate_masses(const polynomial *p, pare_lanes t, float width)
{
    pare_lanes ax = p->x2 + p->triple_x3 * t, ay = p->y2 + p->triple_y3 * t;
    pare_lanes vx = p->x1 + (p->x2 + ax) * t, vy = p->y1 + (p->y2 + ay) * t;
    pare_lanes bend = pare_lanes_abs(vx * ay - vy * ax) / pare_lanes_sqrt(vx * vx + vy * vy + 1e-10f);
    return width / 2 * pare_lanes_sqrt(bend) + 1e-4f;
}

/* About the middle of a chord, with x from -1 to 1, the curve leaves it by (x^2 - 1) (a r^2 + c3 r^3 x), where r is
 * half the chord's width and a half the second derivative. All but `r2` are multiplied by the length of the chord over
 * its width, whose square is `squared`. */
typedef struct {
    pare_lanes r2, squared;
    pare_lanes even, odd; /* the two terms across the chord, over r^2 */
    pare_lanes pull,
        excess; /* along it, the curve passes an end by at most excess^2 / (4 pull), if excess is positive */
} departure;

PARE_INLINE departure departure_of(const polynomial *p, pare_lanes from, pare_lanes to)
{
    pare_lanes t = (from + to) * 0.5f, r = (to - from) * 0.5f, r2 = r * r;
    pare_lanes ax = p->x2 + p->triple_x3 * t, ay = p->y2 + p->triple_y3 * t;
    pare_lanes wx = p->x1 + (p->x2 + ax) * t + p->x3 * r2, wy = p->y1 + (p->y2 + ay) * t + p->y3 * r2;
    wx += pare_lanes_signed(pare_lanes_of(1e-5f), wx); /* a chord of no length still needs a direction */
    pare_lanes squared = wx * wx + wy * wy;
    pare_lanes pull = r2 * (pare_lanes_abs(wx * ax + wy * ay) + r * pare_lanes_abs(wx * p->x3 + wy * p->y3));
    return (departure){ .r2 = r2,
                        .squared = squared,
                        .even = pare_lanes_abs(wx * ay - wy * ax),
                        .odd = r * pare_lanes_abs(wx * p->y3 - wy * p->x3),
                        .pull = pull,
                        .excess = 2 * pull - r * squared };
}

PARE_INLINE pare_lanes squared_errors(departure d)
{
    pare_lanes peak = d.odd / (d.even + pare_lanes_sqrt(d.even * d.even + 3 * d.odd * d.odd) + 1e-20f);
    pare_lanes aside = d.r2 * (1 - peak * peak) * (d.even + d.odd * peak);
    pare_lanes excess = pare_lanes_max(d.excess, pare_lanes_of(0)), beyond = excess * (excess / (4 * d.pull + 1e-20f));
    return (aside * aside + beyond * beyond) * (1 / d.squared);
}

/* Whether all the squared errors are within `limit`. The first test needs no division: the square of the peak of
 * (1 - x^2) (even + odd x) is at most even^2 + odd^2 / 2. */
PARE_INLINE bool all_hold(departure d, float limit)
{
    pare_lanes aside = d.r2 * d.r2 * (d.even * d.even + 0.5f * d.odd * d.odd);
    return (pare_lanes_at_most(aside, limit * d.squared) & pare_lanes_at_most(d.excess, pare_lanes_of(0))) == 0xff ||
           pare_lanes_at_most(squared_errors(d), pare_lanes_of(limit)) == 0xff;
}

PARE_INLINE void estimate_cells(const polynomial *p, int blocks, cells *c)
{
    const float width = 1.0f / (float)(blocks * PARE_LANES);
    c->count = blocks * PARE_LANES;
    for (int b = 0; b < blocks; b++) {
        c->widths[b] = pare_lanes_of(width);
        c->masses[b] = estimate_masses(p, (pare_lanes_count() + ((float)b * PARE_LANES + 0.5f)) * width, width);
    }
}

PARE_INLINE int blocks_for(int count)
{
    return (count + PARE_LANES - 1) / PARE_LANES;
}

/* Cuts the mass into at least `least` equal shares; `ends` receives the parameter after each, and ones beyond. Returns
 * their number, or 0 if there would be too many. */
PARE_INLINE int share_out(const cells *c, float margin, int least, pare_lanes ends[MAX_BLOCKS])
{
    pare_lanes before[MAX_BLOCKS], slopes[MAX_BLOCKS];
    float total = 0;
    for (int b = 0; b < blocks_for(c->count); b++) {
        pare_lanes running = total + pare_lanes_running_sum(c->masses[b]);
        before[b] = running - c->masses[b];
        slopes[b] = c->widths[b] / c->masses[b];
        total = running[PARE_LANES - 1];
    }
    if (!(total * margin < MAX_CHORDS) || least > MAX_CHORDS)
        return 0;
    int count = (int)(total * margin) + 1;
    count = count < least ? least : count;
    const float *starts = (const float *)before, *rates = (const float *)slopes, *widths = (const float *)c->widths;
    for (int b = 0; b < blocks_for(count); b++) {
        const pare_lanes zero = { 0 };
        pare_lanes number = pare_lanes_count() + (float)(b * PARE_LANES + 1), target = number * (total / (float)count),
                   sums[2] = { 0 };
        for (int i = 0; i < c->count; i += 2)
#pragma GCC unroll 2
            for (int k = 0; k < 2; k++)
                sums[k] += pare_lanes_min(pare_lanes_max((target - starts[i + k]) * rates[i + k], zero),
                                          pare_lanes_of(widths[i + k]));
        ends[b] = pare_lanes_clamp(sums[0] + sums[1] + pare_lanes_max(number - (float)(count - 1), zero), 0, 1);
    }
    return count;
}

/* Returns the number of chords, whose ends are in `ends`; 0 if there are too many, or -1 if they do not settle. */
PARE_INLINE int find_chords(const polynomial *p, float limit, const caution *care, pare_lanes ends[MAX_BLOCKS])
{
    cells c;
    estimate_cells(p, care->blocks, &c);
    for (int pass = 0; pass < care->passes; pass++) {
        int least = pass + 2 < care->passes ? 1 : c.count + (pass + 1 == care->passes);
        int count = share_out(&c, pass ? care->next_margin : care->first_margin, least, ends);
        if (!count)
            return 0;
        unsigned passed = 0xff;
        pare_lanes previous = { 0 }, errors[MAX_BLOCKS];
        for (int b = 0; b < blocks_for(count); b++) {
            pare_lanes from = __builtin_shufflevector(ends[b], previous, 15, 0, 1, 2, 3, 4, 5, 6);
            errors[b] = squared_errors(departure_of(p, from, ends[b]));
            c.widths[b] = ends[b] - from;
            passed &= pare_lanes_at_most(errors[b], pare_lanes_of(limit));
            previous = ends[b];
        }
        if (passed == 0xff)
            return count;
        c.count = count;
        for (int b = 0; b < blocks_for(count); b++)
            c.masses[b] = pare_lanes_sqrt(pare_lanes_sqrt(errors[b])) + 1e-5f;
    }
    return -1;
}

/* A point, and two of them. */
typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));
typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));

/* Makes the compiler read a variable back from memory. A load copies a number to all lanes at no cost, where a shuffle
 * competes with the arithmetic. */
#define THROUGH_MEMORY(variable) __asm__("" : "+m"(variable))

/* `c` receives the coefficients of 1, t, t^2 and t^3. */
PARE_INLINE void expand(const pare_cubic *curve, double scale, pair c[4], polynomial *p)
{
    typedef float four __attribute__((vector_size(16), aligned(4), may_alias));
    const pair *points = (const pair *)curve;
    pair first = points[1] - points[0], middle = points[2] - points[1], last = points[3] - points[2];
    c[0] = points[0];
    c[1] = first * 3;
    c[2] = (middle - first) * 3;
    c[3] = (last - middle) - (middle - first);
    *(four *)&p->x1 = __builtin_convertvector(__builtin_shufflevector(c[1], c[2], 0, 1, 2, 3) * scale, four);
    *(four *)&p->x3 = __builtin_convertvector(__builtin_shufflevector(c[3], c[3] * 3, 0, 1, 2, 3) * scale, four);
}

/* Eight points of a curve, in double precision. */
PARE_INLINE void place_vertices(const pair c[4], pare_lanes t, pare_point *vertices)
{
    quad twice[4];
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++)
        twice[i] = __builtin_shufflevector(c[i], c[i], 0, 1, 0, 1);
    const quad halves[2] = { __builtin_convertvector(__builtin_shufflevector(t, t, 0, 2, 1, 3), quad),
                             __builtin_convertvector(__builtin_shufflevector(t, t, 4, 6, 5, 7), quad) };
#pragma GCC unroll 4
    for (int i = 0; i < 4; i++) {
        quad h = halves[i / 2],
             u = i % 2 ? __builtin_shufflevector(h, h, 1, 1, 3, 3) : __builtin_shufflevector(h, h, 0, 0, 2, 2);
        ((quad *)vertices)[i] = twice[0] + (twice[1] + (twice[2] + twice[3] * u) * u) * u;
    }
}

/* Lane i receives the sum of the lanes before it, and every lane of `*total` that of all. */
PARE_INLINE pare_lanes sums_before(pare_lanes a, pare_lanes *total)
{
    const pare_lanes zero = { 0 };
#ifdef PARE_AVX2 /* GCC does not see that these shuffles are shifts */
    pare_lanes sums = a + (pare_lanes)_mm256_slli_si256((__m256i)a, 4);
    sums += (pare_lanes)_mm256_slli_si256((__m256i)sums, 8);
#else
    pare_lanes sums = a + __builtin_shufflevector(a, zero, 8, 0, 1, 2, 8, 4, 5, 6);
    sums += __builtin_shufflevector(sums, zero, 8, 8, 0, 1, 8, 8, 4, 5);
#endif
    pare_lanes halves = __builtin_shufflevector(sums, sums, 3, 3, 3, 3, 7, 7, 7, 7);
    pare_lanes swapped = __builtin_shufflevector(halves, halves, 4, 5, 6, 7, 0, 1, 2, 3);
    *total = halves + swapped;
    return sums - a + __builtin_shufflevector(zero, swapped, 0, 1, 2, 3, 12, 13, 14, 15);
}

/* The squared error that a chord may have; 0 if the curve is too large for single precision, or not finite. */
PARE_INLINE float limit_for(const polynomial *p)
{
    float size = (fabsf(p->x1) + fabsf(p->y1)) + (fabsf(p->x2) + fabsf(p->y2)) + (fabsf(p->x3) + fabsf(p->y3));
    float room = (float)PARE_CHORD_SHARE - ROUNDING * size;
    return size < LARGEST_SIZE ? room * room : 0;
}

/* A curve whose handles lie beside its chord leaves that by at most three quarters as much as they do. */
PARE_INLINE bool is_flat(const pare_cubic *curve, double tolerance)
{
    pare_point chord = pare_sub(curve->p3, curve->p0), out = pare_sub(curve->p1, curve->p0),
               in = pare_sub(curve->p3, curve->p2);
    double squared = pare_dot(chord, chord), room = 4.0 / 3 * PARE_CHORD_SHARE * tolerance;
    double first = pare_cross(chord, out), second = pare_cross(chord, in);
    if (!(pare_max(first * first, second * second) < room * room * squared))
        return false;
    double ahead = pare_dot(chord, out), behind = pare_dot(chord, in);
    return ahead >= 0 && behind >= 0 && ahead <= squared && behind <= squared &&
           squared < LARGEST_SIZE * LARGEST_SIZE * tolerance * tolerance;
}

/* The first pass of find_chords() for one block of cells, which settles nearly all curves. A curve of a few chords
 * waits for each operation in turn, so all stays in vectors and the chain is kept short. */
size_t PARE_KERNEL(pare_flatten_at_once)(const pare_cubic *curve, double tolerance, pare_point *vertices)
{
    const float width = 1.0f / PARE_LANES;
    const pare_lanes zero = { 0 };
    if (is_flat(curve, tolerance)) {
        *vertices = curve->p3;
        return 1;
    }
    pair c[4];
    polynomial p;
    expand(curve, 1 / tolerance, c, &p);
    float limit = limit_for(&p);
    pare_lanes masses = estimate_masses(&p, (pare_lanes_count() + 0.5f) * width, width), total;
    pare_lanes starts = sums_before(masses, &total), rates = width / masses;
    const float just_over_half = 0.5001f,
                rounder = 12582912; /* 1.5 * 2^23: a sum with it has no bits left for a fraction */
    pare_lanes shares = (total * FAST.first_margin + just_over_half + rounder) - rounder;
    if (!(limit > 0 && shares[0] <= MAX_CHORDS))
        return 0;
    THROUGH_MEMORY(starts);
    THROUGH_MEMORY(rates);
    int count = (int)shares[0];
    pare_lanes number = pare_lanes_count() + 1, previous = zero;
    for (int done = 0; done < count; done += PARE_LANES, number += PARE_LANES) {
        pare_lanes target = number * total / shares;
        pare_lanes parts[PARE_LANES];
#pragma GCC unroll 8
        for (int i = 0; i < PARE_LANES; i++)
            parts[i] = pare_lanes_clamp((target - ((const float *)&starts)[i]) * ((const float *)&rates)[i], 0, width);
        pare_lanes ends =
            ((parts[0] + parts[1]) + (parts[2] + parts[3])) + ((parts[4] + parts[5]) + (parts[6] + parts[7]));
        ends = pare_lanes_if_above(shares, number, ends, pare_lanes_of(1));
        if (!all_hold(departure_of(&p, __builtin_shufflevector(ends, previous, 15, 0, 1, 2, 3, 4, 5, 6), ends), limit))
            return 0;
        place_vertices(c, ends, vertices + done);
        previous = ends;
    }
    vertices[count - 1] = curve->p3;
    return (size_t)count;
}

/* Returns as find_chords() does. */
PARE_INLINE int add_chords(const pare_cubic *curve, double tolerance, const caution *care, pare_stream *out)
{
    pair c[4];
    polynomial p;
    expand(curve, 1 / tolerance, c, &p);
    float limit = limit_for(&p);
    pare_lanes ends[MAX_BLOCKS];
    int count = limit > 0 ? find_chords(&p, limit, care, ends) : 0;
    if (count > 0) {
        pare_point *vertices = pare_stream_extend(out, (size_t)count);
        for (int b = 0; b < blocks_for(count); b++)
            place_vertices(c, ends[b], vertices + b * PARE_LANES);
        vertices[count - 1] = curve->p3;
    }
    return count;
}

static void add_longest_chords(const pare_cubic *curve, double tolerance, pare_stream *out)
{
    pare_segment segment = pare_segment_cubic(*curve);
    PARE_KERNEL(pare_flatten_longest)(&segment, 1, tolerance, false, out);
}

void PARE_KERNEL(pare_flatten_fast)(const pare_cubic *curve, double tolerance, pare_stream *out)
{
    size_t at_once = PARE_KERNEL(pare_flatten_at_once)(curve, tolerance, pare_stream_extend(out, MAX_CHORDS));
    out->count -= MAX_CHORDS - at_once;
    int count = at_once ? (int)at_once : add_chords(curve, tolerance, &FAST, out);
    if (count > 0 || out->status != PARE_OK)
        return;
    if (count < 0 || !(pare_cubic_squared_bulge(curve) > HALVING_BULGE * HALVING_BULGE * tolerance * tolerance)) {
        add_longest_chords(curve, tolerance, out);
        return;
    }
    pare_cubic halves[2];
    pare_cubic_halve(*curve, &halves[0], &halves[1]);
    PARE_KERNEL(pare_flatten_fast)(&halves[0], tolerance, out);
    PARE_KERNEL(pare_flatten_fast)(&halves[1], tolerance, out);
}

/* A curve's mass in sixteenths, each added to those before it. */
typedef struct {
    pare_lanes sums[2];
    float total;
} profile;

PARE_INLINE profile profile_of(const pare_cubic *curve, double tolerance)
{
    pair unused[4];
    polynomial p;
    expand(curve, 1 / tolerance, unused, &p);
    cells c;
    estimate_cells(&p, 2, &c);
    pare_lanes first = pare_lanes_running_sum(c.masses[0]),
               second = first[PARE_LANES - 1] + pare_lanes_running_sum(c.masses[1]);
    return (profile){ { first, second }, second[PARE_LANES - 1] };
}

PARE_INLINE double parameter_at(const profile *curve, float mass)
{
    const float *sums = (const float *)curve->sums;
    pare_lanes wanted = pare_lanes_of(mass);
    int cell = __builtin_ctz(
        ~(pare_lanes_at_most(curve->sums[0], wanted) | pare_lanes_at_most(curve->sums[1], wanted) << PARE_LANES) |
        0x8000U);
    float before = cell ? sums[cell - 1] : 0;
    return pare_clamp((cell + (mass - before) / (sums[cell] - before)) / (2 * PARE_LANES), 0, 1);
}

/* Each curve would end with a chord that is partly used. Where two such parts fit into one chord, that chord is laid
 * across the join first, and the rest of each curve is shared out alone. */
void PARE_KERNEL(pare_flatten_fewest)(const pare_segment *segments, size_t count, double tolerance, pare_stream *out)
{
    profile here = count > 1 ? profile_of(&segments->curve, tolerance) : (profile){ .total = 0 };
    double from = 0;
    float passed = 0; /* the mass before `from` */
    for (size_t i = 0; i < count && out->status == PARE_OK; i++) {
        const pare_cubic *curve = &segments[i].curve;
        double to = 1, reached = 0;
        if (i + 1 < count) {
            profile next = profile_of(&segments[i + 1].curve, tolerance);
            float mass = here.total - passed, whole = floorf(mass), over = mass - whole;
            float spare = 1 - over - (next.total - floorf(next.total)), left = over + (whole > 0 ? spare / 2 : 0);
            double cut = whole > 0 ? parameter_at(&here, here.total - left) : from;
            if (spare > SPARE_FOR_CROSSING && from < 1 && mass < MAX_CHORDS && cut >= from && cut < 1)
                reached = PARE_KERNEL(pare_chord_across)(&segments[i], cut, parameter_at(&next, 1 - left), tolerance);
            to = reached > 0 ? cut : 1;
            passed = reached == 1 ? next.total : reached > 0 ? 1 - left : 0;
            here = next;
        }
        if (to > from) {
            pare_cubic part = from == 0 && to == 1 ? *curve : pare_cubic_part(curve, from, to);
            if (add_chords(&part, tolerance, &FEWEST, out) <= 0)
                add_longest_chords(&part, tolerance, out);
        }
        if (reached > 0)
            pare_stream_add(out, pare_cubic_at(&segments[i + 1].curve, reached));
        from = reached;
    }
}
