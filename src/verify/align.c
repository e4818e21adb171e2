#include "verify/align.h"

#include "distance/bound.h"

/* Shares of the tolerance. */
static const double ARC_ERROR_SHARE = 0.01, SAME_SHARE = 1e-6;

static const double CORNER_COSINE = 0.999; /* a node that turns more, by 2.5 degrees, draws a foot to itself */

enum { MAX_TRIES = 4 }; /* of the places where a contour passes a node */

/* A contour of `before` as cubics. */
typedef struct {
    const pare_contour *contour;
    const pare_segment *segments;
    PARE_ARRAY(pare_cubic) cubics;
    PARE_ARRAY(double) positions; /* of each cubic's start on the contour, and of the end */
    double tolerance;
} reference;

static bool list_cubics(reference *ref)
{
    ref->cubics.count = ref->positions.count = 0;
    bool added = true;
    for (size_t i = 0; i < ref->contour->count && added; i++) {
        pare_cubic cubics[PARE_ARC_MAX_PIECES];
        double error;
        int count = pare_segment_to_cubics(&ref->segments[i], ARC_ERROR_SHARE * ref->tolerance, cubics, &error);
        for (int k = 0; k < count && added; k++)
            added = pare_array_push(&ref->cubics, cubics[k]) &&
                    pare_array_push(&ref->positions, (double)i + (double)k / count);
    }
    return added && pare_array_push(&ref->positions, (double)ref->contour->count);
}

static double on_contour(const reference *ref, double position)
{
    double passes = position > (double)ref->cubics.count, within = position - passes * (double)ref->cubics.count;
    const double *start = &ref->positions.items[(size_t)within];
    double t = within - floor(within);
    return passes * (double)ref->contour->count + *start + (t > 0 ? t * (start[1] - *start) : 0);
}

/* The foot of the node between two segments, where the contour next passes it, from `*from` on and up to `end`; or NaN.
 * A corner wins if no other node is nearer to it. `*from` moves past that place. */
static double next_foot(const reference *ref, double *from, double end, const pare_segment *before,
                        const pare_segment *after)
{
    pare_point p = after->curve.p0;
    pare_run all = pare_run_of(ref->cubics.items, ref->cubics.count);
    double foot = NAN, least = INFINITY, limit = ref->tolerance * ref->tolerance;
    for (size_t index = (size_t)*from; (double)index < end; *from = (double)++index) {
        const pare_cubic *cubic = pare_run_cubic(&all, index);
        if (least < INFINITY && pare_squared_distance(cubic->p0, p) > limit)
            break;
        if (pare_box_squared_distance(pare_cubic_control_box(cubic), p) > limit)
            continue;
        double low = pare_max(*from - (double)index, 0), high = pare_min(end - (double)index, 1);
        pare_point out = pare_unit_vector(pare_cubic_start_direction(cubic)),
                   in = pare_unit_vector(
                       pare_cubic_end_direction(pare_run_cubic(&all, (index + all.count - 1) % all.count)));
        double t = pare_cubic_nearest(cubic, p, low, high), squared = pare_squared_distance(pare_cubic_at(cubic, t), p);
        double from_node = pare_squared_distance(cubic->p0, p);
        double from_others = pare_min(pare_squared_distance(cubic->p0, before->curve.p0),
                                      pare_squared_distance(cubic->p0, after->curve.p3));
        if (low == 0 && from_node <= pare_min(limit, from_others) &&
            (from_node == 0 || pare_dot(in, out) < CORNER_COSINE)) {
            t = 0;
            squared = from_node - 2 * limit;
        }
        if (squared <= limit && squared < least) {
            least = squared;
            foot = (double)index + t;
        }
    }
    return foot;
}

static double prove(const reference *ref, double from, double to, const pare_segment *segment)
{
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    double error, passes = from >= (double)ref->cubics.count ? (double)ref->cubics.count : 0;
    pare_run own =
        pare_run_of(cubics, (size_t)pare_segment_to_cubics(segment, ARC_ERROR_SHARE * ref->tolerance, cubics, &error));
    pare_run stretch = { ref->cubics.items, ref->cubics.count, from - passes, to - passes };
    if (!ref->contour->closed && passes)
        stretch.from = stretch.to = passes;
    double bound = pare_prove_close(&stretch, &own, ref->tolerance, NULL);
    return bound < INFINITY ? bound : pare_prove_near(&stretch, &own, ref->tolerance, NULL);
}

/* Sets the origins of `segments`, which start at the position `start`. */
static bool follow(const reference *ref, const pare_segment *segments, size_t count, double start, pare_origin *origins)
{
    double end = start + (double)ref->cubics.count, from = start;
    for (size_t i = 0; i < count; i++) {
        double search = from, to = end, bound = INFINITY;
        for (int tries = 0; tries < MAX_TRIES && bound == INFINITY; tries++) {
            to = i + 1 == count ? end : next_foot(ref, &search, end, &segments[i], &segments[i + 1]);
            if (isnan(to))
                return false;
            bound = prove(ref, from, to, &segments[i]);
        }
        if (bound == INFINITY)
            return false;
        double first = on_contour(ref, from), passes = ref->contour->closed && first >= (double)ref->contour->count;
        origins[i] = pare_origin_of(first - passes * (double)ref->contour->count,
                                    on_contour(ref, to) - passes * (double)ref->contour->count, bound);
        origins[i].is_copy = bound < SAME_SHARE * ref->tolerance && to > from;
        from = to;
    }
    return true;
}

static bool find_origins(const reference *ref, const pare_segment *segments, size_t count, pare_origin *origins)
{
    double search = 0;
    for (int tries = 0; tries < (ref->contour->closed ? MAX_TRIES : 1); tries++) {
        double start = ref->contour->closed
                           ? next_foot(ref, &search, (double)ref->cubics.count, &segments[count - 1], segments)
                           : 0;
        if (!isnan(start) && follow(ref, segments, count, start < (double)ref->cubics.count ? start : 0, origins))
            return true;
    }
    return false;
}

static pare_outcome align_contour(reference *ref, const pare_path *after, size_t index, pare_draft *aligned)
{
    const pare_contour *contour = &after->contours.items[index];
    size_t first = aligned->origins.count;
    if (!contour->count || !ref->contour->count)
        return contour->count == ref->contour->count ? PARE_FITTED : PARE_NO_FIT;
    if (contour->closed != ref->contour->closed)
        return PARE_NO_FIT;
    if (!list_cubics(ref))
        return PARE_OUT_OF_MEMORY;
    for (int reversed = 0; reversed < 2; reversed++) {
        pare_draft_truncate(aligned, first);
        for (size_t i = 0; i < contour->count; i++) {
            const pare_segment *own = &after->segments.items[contour->first + (reversed ? contour->count - 1 - i : i)];
            pare_segment segment = reversed ? pare_segment_reversed(own) : *own;
            if (!pare_draft_add(aligned, &segment, (pare_origin){ 0 }))
                return PARE_OUT_OF_MEMORY;
        }
        if (find_origins(ref, aligned->path.segments.items + first, contour->count, aligned->origins.items + first))
            return PARE_FITTED;
    }
    return PARE_NO_FIT;
}

pare_outcome pare_align(const pare_path *before, const pare_path *after, double tolerance, pare_draft *aligned)
{
    pare_family family = pare_family_of(after);
    reference ref = { .tolerance = tolerance };
    pare_outcome outcome = before->contours.count == after->contours.count ? PARE_FITTED : PARE_NO_FIT;
    for (size_t c = 0; c < before->contours.count && outcome == PARE_FITTED; c++) {
        ref.contour = &before->contours.items[c];
        ref.segments = before->segments.items + ref.contour->first;
        outcome = align_contour(&ref, after, c, aligned);
        if (outcome == PARE_FITTED)
            outcome = pare_fitted_if_stored(pare_draft_end_contour(aligned, &family, c));
    }
    free(ref.cubics.items);
    free(ref.positions.items);
    return outcome;
}
