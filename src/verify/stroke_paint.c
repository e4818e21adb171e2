/* A stroke's paint is taken as a union of convex pieces: one for each short step along a segment, and one for each join
 * and cap. The corners of one stroke's pieces are then looked for in the other's. */
#include "task/stroke.h"
#include "verify/lost_paint.h"

static const double FLATNESS = 0.02; /* of the limit */

enum { MAX_DEPTH = 12, CORNERS = 4 };
enum { BASE_LOOKS = 1 << 22, LOOKS_PER_PIECE = 256 }; /* when these run out, the doubt stands */

/* All that lies within `radius` of the hull of the corners. */
typedef struct {
    pare_point corners[CORNERS];
    double radius;
    bool is_suspect;
} piece;

/* One way in which a stroke is drawn. */
typedef struct {
    double half_width, miter_limit, flatness;
    unsigned join, cap;
} pen;

typedef struct {
    PARE_ARRAY(piece) pieces;
    const pen *pen;
    bool is_suspect, failed;
} paint;

static void add(paint *ink, pare_point a, pare_point b, pare_point c, pare_point d, double radius)
{
    ink->failed |= !pare_array_push(&ink->pieces, (piece){ { a, b, c, d }, radius, ink->is_suspect });
}

/* `way` is a unit vector. */
static pare_point beside(const paint *ink, pare_point at, pare_point way, double side)
{
    return pare_along(at, pare_perpendicular(way), side * ink->pen->half_width);
}

static void add_steps(paint *ink, const pare_cubic *curve, int depth)
{
    pare_point in = pare_unit_vector(pare_cubic_start_direction(curve)),
               out = pare_unit_vector(pare_cubic_end_direction(curve));
    if (depth < MAX_DEPTH &&
        sqrt(pare_cubic_squared_bulge(curve)) + ink->pen->half_width * pare_squared_distance(in, out) / 8 >
            ink->pen->flatness) {
        for (int half = 0; half < 2; half++) {
            pare_cubic part = pare_cubic_part(curve, half * 0.5, 0.5 + half * 0.5);
            add_steps(ink, &part, depth + 1);
        }
        return;
    }
    add(ink, beside(ink, curve->p0, in, 1), beside(ink, curve->p0, in, -1), beside(ink, curve->p3, out, 1),
        beside(ink, curve->p3, out, -1), 0);
}

static void add_cap(paint *ink, pare_point at, pare_point outward)
{
    pare_point end = pare_along(at, outward, ink->pen->half_width);
    if (ink->pen->cap == PARE_CAP_ROUND)
        add(ink, at, at, at, at, ink->pen->half_width);
    else if (ink->pen->cap == PARE_CAP_SQUARE)
        add(ink, beside(ink, at, outward, 1), beside(ink, at, outward, -1), beside(ink, end, outward, 1),
            beside(ink, end, outward, -1), 0);
}

static void add_join(paint *ink, pare_point at, pare_point in, pare_point out)
{
    double sine = pare_cross(in, out), side = sine > 0 ? -1 : 1, limit = ink->pen->miter_limit;
    double squared_cosine = (1 + pare_dot(in, out)) / 2; /* of half the turn */
    pare_point first = beside(ink, at, in, side), last = beside(ink, at, out, side);
    if (ink->pen->join == PARE_JOIN_ROUND)
        add(ink, at, at, at, at, ink->pen->half_width);
    else if (ink->pen->join == PARE_JOIN_MITER && squared_cosine * limit * limit >= 1)
        add(ink, at, first, last, pare_lerp(at, pare_lerp(first, last, 0.5), 1 / squared_cosine), 0);
    else
        add(ink, at, first, last, last, 0);
}

static void add_contour(paint *ink, pare_suspect_outline outline, const pare_contour *contour)
{
    const pare_segment *segments = outline.path->segments.items + contour->first;
    pare_point in = pare_unit_vector(pare_contour_direction(segments, contour, 0, false, 0));
    bool was_suspect = false;
    for (size_t i = 0; i < contour->count; i++) {
        bool is_suspect = outline.is_suspect && outline.is_suspect[contour->first + i];
        was_suspect |= is_suspect;
        if (pare_segment_is_point(&segments[i]))
            continue;
        pare_point out = pare_unit_vector(pare_segment_start_direction(&segments[i]));
        ink->is_suspect = was_suspect;
        if (pare_is_zero(in))
            add_cap(ink, segments[i].curve.p0, pare_scale(out, -1));
        else
            add_join(ink, segments[i].curve.p0, in, out);
        ink->is_suspect = was_suspect = is_suspect;
        pare_cubic cubics[PARE_ARC_MAX_PIECES];
        double error;
        for (int k = pare_segment_to_cubics(&segments[i], ink->pen->flatness, cubics, &error); k-- > 0;)
            add_steps(ink, &cubics[k], 0);
        in = pare_unit_vector(pare_segment_end_direction(&segments[i]));
    }
    if (!contour->closed && contour->count)
        add_cap(ink, segments[contour->count - 1].curve.p3, in);
}

static bool is_near(const piece *own, pare_point p, double limit)
{
    const pare_point *c = own->corners;
    double reach = limit + own->radius;
    for (int i = 0; i < CORNERS; i++) {
        pare_point a = c[i], b = c[(i + 1) % CORNERS], opposite = c[(i + 2) % CORNERS];
        double first = pare_cross(pare_sub(a, p), pare_sub(b, p));
        if (pare_squared_distance_to_chord(p, a, b) <= reach * reach ||
            pare_squared_distance_to_chord(p, a, opposite) <= reach * reach ||
            (first * pare_cross(pare_sub(b, p), pare_sub(opposite, p)) > 0 &&
             first * pare_cross(pare_sub(opposite, p), pare_sub(a, p)) > 0))
            return true;
    }
    return false;
}

/* Both strokes run the same way, so the search spreads from the piece that covered the last point. */
static bool covers(const paint *ink, pare_point p, double limit, size_t *last, size_t *looks_left)
{
    size_t count = ink->pieces.count;
    for (size_t step = 0; step < count && *looks_left; step++, --*looks_left) {
        size_t index = (*last + (step % 2 ? step / 2 + 1 : count - step / 2)) % count;
        if (is_near(&ink->pieces.items[index], p, limit)) {
            *last = index;
            return true;
        }
    }
    return false;
}

static bool sticks_out_with(const pen *drawn_with, pare_suspect_outline own, const pare_path *other, double limit,
                            bool *sticks_out)
{
    paint inks[2] = { { .pen = drawn_with }, { .pen = drawn_with } };
    for (size_t c = 0; c < other->contours.count; c++) {
        add_contour(&inks[0], own, &own.path->contours.items[c]);
        add_contour(&inks[1], (pare_suspect_outline){ other, NULL }, &other->contours.items[c]);
    }
    size_t last = 0, looks_left = BASE_LOOKS + LOOKS_PER_PIECE * inks[1].pieces.count;
    for (size_t i = 0; i < inks[0].pieces.count; i++)
        for (int k = 0; k < CORNERS && inks[0].pieces.items[i].is_suspect && !*sticks_out; k++)
            *sticks_out = !covers(&inks[1], inks[0].pieces.items[i].corners[k], limit, &last, &looks_left);
    free(inks[0].pieces.items);
    free(inks[1].pieces.items);
    return !inks[0].failed && !inks[1].failed;
}

/* A shape that is used several times has every join, cap and miter limit that is in use. */
bool pare_stroke_sticks_out(const pare_stroke *stroke, pare_suspect_outline own, const pare_path *other, double limit,
                            bool *sticks_out)
{
    bool enough_memory = true;
    for (unsigned join = 1; join <= stroke->joins; join *= 2)
        for (unsigned cap = 1; cap <= stroke->caps; cap *= 2)
            for (int is_most = stroke->least_miter_limit == stroke->most_miter_limit;
                 is_most < 2 && (stroke->joins & join) && (stroke->caps & cap) && enough_memory; is_most++) {
                pen one = { stroke->half_width, is_most ? stroke->most_miter_limit : stroke->least_miter_limit,
                            FLATNESS * limit, join, cap };
                enough_memory = sticks_out_with(&one, own, other, limit, sticks_out);
            }
    return enough_memory;
}
