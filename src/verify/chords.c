#include "verify/chords.h"

#include "verify/design_space.h"

enum { MARCHING_STEPS = 64, OVERSHOOT_HALVINGS = 4 };

static const double LONGEST_STEP = 0.25; /* in a cubic's parameter */

/* Shares of the limit. */
static const double FOOT_SLIP = 0.01, ARC_ERROR_SHARE = 1e-4;

/* The bound adds the farthest overshoot to the highest peak, so halving helps where those lie apart. */
static double distance_to_chord(const pare_cubic *part, pare_point a, pare_point b, double limit, int halvings)
{
    double distance = pare_cubic_distance_to_chord(part, a, b);
    if (distance <= limit || distance > 2 * limit || !halvings)
        return distance;
    pare_cubic first, second;
    pare_cubic_halve(*part, &first, &second);
    return pare_max(distance_to_chord(&first, a, b, limit, halvings - 1),
                    distance_to_chord(&second, a, b, limit, halvings - 1));
}

/* A handle is paired with its foot on the chord, taken over all masters at once and kept in order. */
static double family_chord_bound(const pare_family *family, const pare_cubic *parts, const pare_point *from,
                                 const pare_point *to, double limit)
{
    double first = 0, second = 0, squared = 0;
    for (size_t m = 0; m < family->size; m++) {
        pare_point chord = pare_sub(to[m], from[m]);
        first += pare_dot(pare_sub(parts[m].p1, from[m]), chord);
        second += pare_dot(pare_sub(parts[m].p2, from[m]), chord);
        squared += pare_dot(chord, chord);
    }
    first = pare_clamp(first / squared, 0, 1);
    second = pare_clamp(second / squared, first, 1);
    pare_cubic chords[PARE_MAX_FAMILY];
    for (size_t m = 0; m < family->size; m++)
        chords[m] = (pare_cubic){ from[m], pare_lerp(from[m], to[m], first), pare_lerp(from[m], to[m], second), to[m] };
    return pare_family_difference(family, parts, chords, limit);
}

/* The curve is continuous, so if it stays near the chord and its ends are near the chord's, the chord is near it. */
double pare_verify_chord(const pare_family *family, size_t segment, double low, double high, const pare_point *from,
                         const pare_point *to, double limit)
{
    pare_cubic parts[PARE_MAX_FAMILY];
    double error = 0;
    size_t m = 0;
    do
        parts[m] = pare_segment_part(&family->paths[m].segments.items[segment], low, high, &error);
    while (++m < family->size);
    if (family->size > 1)
        return family_chord_bound(family, parts, from, to, limit);
    return pare_max(pare_max(pare_distance(parts->p0, *from), pare_distance(parts->p3, *to)),
                    error + distance_to_chord(parts, *from, *to, limit - error, OVERSHOOT_HALVINGS));
}

/* The cubics of some segments, or those that stand for one arc. */
typedef struct {
    const pare_segment *segments;
    const pare_cubic *arc;
    size_t count;
} chain;

static const pare_cubic *link_of(const chain *curves, size_t index)
{
    return curves->arc ? &curves->arc[index] : &curves->segments[index].curve;
}

/* Walks on from `low` to the foot of the chord's end. Far from it, the chord says how far there is to go. */
static double find_foot(const chain *curves, double low, const pare_cubic *chord, double limit)
{
    pare_point heading = pare_unit_vector(pare_sub(chord->p3, chord->p0));
    double position = low;
    for (int step = 0; step < MARCHING_STEPS + (long)curves->count; step++) {
        double link = pare_min(floor(position), (double)curves->count - 1), t = position - link;
        const pare_cubic *cubic = link_of(curves, (size_t)link);
        pare_point offset = pare_sub(chord->p3, pare_cubic_at(cubic, t)), velocity = pare_cubic_velocity(cubic, t);
        double speed = pare_length(velocity);
        bool is_near = pare_dot(offset, offset) < 4 * limit * limit && speed > 0;
        double left = is_near ? pare_dot(offset, velocity) / speed : pare_dot(offset, heading);
        if (fabs(left) < FOOT_SLIP * limit)
            break;
        double next = pare_clamp(position + pare_clamp(left / speed, -LONGEST_STEP, LONGEST_STEP), low, link + 1);
        if (next == position)
            break;
        position = next;
    }
    return position;
}

static double stretch_bound(const chain *curves, double low, double high, const pare_cubic *chord, double limit)
{
    double bound = 0;
    size_t first = (size_t)pare_min(floor(low), (double)curves->count - 1);
    for (size_t link = first; link == first || (double)link < high; link++) {
        pare_cubic part =
            pare_cubic_part(link_of(curves, link), pare_max(low - (double)link, 0), pare_min(high - (double)link, 1));
        bound = pare_max(bound, distance_to_chord(&part, chord->p0, chord->p3, limit, OVERSHOOT_HALVINGS));
        bound = link == first ? pare_max(bound, pare_distance(part.p0, chord->p0)) : bound;
        bound = (double)link + 1 >= high ? pare_max(bound, pare_distance(part.p3, chord->p3)) : bound;
    }
    return bound;
}

bool pare_verify_chords(pare_draft *draft, size_t first_chord, const pare_segment *segments, size_t index, size_t count,
                        double limit)
{
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    chain curves = { segments + index, NULL, count };
    double error = 0, low = 0;
    if (segments[index].kind == PARE_ARC)
        curves = (chain){ NULL, cubics,
                          (size_t)pare_segment_to_cubics(&segments[index], ARC_ERROR_SHARE * limit, cubics, &error) };
    double scale = (double)count / (double)curves.count;
    for (size_t i = first_chord; i < draft->origins.count; i++) {
        const pare_cubic *chord = &draft->path.segments.items[i].curve;
        bool is_last = i + 1 == draft->origins.count;
        double high = is_last ? (double)curves.count : find_foot(&curves, low, chord, limit);
        double bound = error + stretch_bound(&curves, low, high, chord, limit - error);
        if (!(bound <= limit))
            return false;
        draft->origins.items[i] = pare_origin_of((double)index + low * scale,
                                                 (double)index + (is_last ? (double)count : high * scale), bound);
        low = high;
    }
    return true;
}
