/* A dash ends at a given length along its contour. So whatever the pattern, no dash moves by more than the tolerance if
 * the points at equal lengths along the input and the result lie that near, with the corners of a flat cap on them. */
#include "task/stroke.h"
#include "verify/checks.h"

static const double FLATNESS = 0.02; /* of the tolerance, for the chords on which points are compared */

enum { MAX_STEPS = 4096, MAX_NEIGHBOURS = 32 };

typedef struct {
    pare_point at, direction;
    double length; /* from the contour's start, along the curve itself */
    size_t segment;
} sample;

typedef PARE_ARRAY(sample) samples;

static double length_between(const pare_cubic *curve, double from, double to)
{
    const double gauss_node = 0.7745966692414834;
    double middle = (from + to) / 2, half = (to - from) / 2;
    return half / 9 *
           (8 * pare_length(pare_cubic_velocity(curve, middle)) +
            5 * pare_length(pare_cubic_velocity(curve, middle - half * gauss_node)) +
            5 * pare_length(pare_cubic_velocity(curve, middle + half * gauss_node)));
}

/* Both ends are sampled, so that a corner has both its directions. */
static bool add_samples(samples *list, const pare_cubic *curve, size_t segment, double flatness)
{
    double bend =
        pare_max(pare_length(pare_cubic_acceleration(curve, 0)), pare_length(pare_cubic_acceleration(curve, 1)));
    int steps = 1 + (int)pare_min(sqrt(bend / (8 * flatness)), MAX_STEPS);
    double length = list->count ? list->items[list->count - 1].length : 0;
    for (int i = 0; i <= steps; i++) {
        double t = (double)i / steps;
        pare_point direction = i == 0       ? pare_cubic_start_direction(curve)
                               : i == steps ? pare_cubic_end_direction(curve)
                                            : pare_cubic_velocity(curve, t);
        length += i ? length_between(curve, (i - 1.0) / steps, t) : 0;
        if (!pare_array_push(list, (sample){ pare_cubic_at(curve, t), pare_unit_vector(direction), length, segment }))
            return false;
    }
    return true;
}

static bool sample_contour(const pare_path *path, size_t index, double flatness, samples *list)
{
    const pare_contour *contour = &path->contours.items[index];
    list->count = 0;
    for (size_t i = contour->first; i < contour->first + contour->count; i++) {
        pare_cubic cubics[PARE_ARC_MAX_PIECES];
        double error;
        int count = pare_segment_to_cubics(&path->segments.items[i], flatness / 16, cubics, &error);
        for (int k = 0; k < count; k++)
            if (!pare_segment_is_point(&path->segments.items[i]) && !add_samples(list, &cubics[k], i, flatness))
                return false;
    }
    return true;
}

/* `*cursor` only moves forward. */
static sample sample_at(const samples *list, double length, size_t *cursor)
{
    while (*cursor + 2 < list->count && list->items[*cursor + 1].length < length)
        ++*cursor;
    const sample *a = &list->items[*cursor], *b = a + 1;
    double t = b->length > a->length ? pare_clamp((length - a->length) / (b->length - a->length), 0, 1) : 0;
    return (sample){ pare_lerp(a->at, b->at, t), pare_lerp(a->direction, b->direction, t), length, b->segment };
}

/* How far a cap's direction lies from the nearest that the other contour has within `reach`, which allows for a corner
 * that is met a little earlier or later. */
static double least_swing(const samples *list, size_t cursor, const sample *own, const sample *other, double reach)
{
    double least = pare_distance(own->direction, other->direction);
    size_t first = cursor > MAX_NEIGHBOURS ? cursor - MAX_NEIGHBOURS : 0;
    for (size_t i = first; i < list->count && i <= cursor + MAX_NEIGHBOURS && least > 0; i++)
        if (fabs(list->items[i].length - own->length) <= reach)
            least = pare_min(least, pare_distance(own->direction, list->items[i].direction));
    return least;
}

/* Returns the largest move, and raises `*last_fault` to one more than the last result segment that moves too far. */
static double compare(const pare_inspection *inspection, const samples *own, const samples *other, bool own_is_result,
                      double limit, size_t *last_fault)
{
    const pare_stroke *stroke = &inspection->task->stroke;
    double lever =
        pare_stroke_has_flat_caps(stroke) ? stroke->half_width * (stroke->caps & PARE_CAP_SQUARE ? sqrt(2) : 1) : 0;
    double worst = 0;
    size_t cursor = 0;
    for (const sample *s = own->items; s < own->items + own->count; s++) {
        sample partner = sample_at(other, s->length, &cursor);
        double move = pare_max(pare_distance(s->at, partner.at), s->length - other->items[other->count - 1].length);
        if (lever > 0)
            move += lever * least_swing(other, cursor, s, &partner, limit);
        size_t segment = own_is_result ? s->segment : partner.segment;
        *last_fault = move > limit && segment >= *last_fault ? segment + 1 : *last_fault;
        worst = pare_max(worst, move);
    }
    return worst;
}

/* Length is lost or gained all along the way, so all that comes before a fault is to blame. */
static void check_contour(pare_inspection *inspection, size_t index, const samples *before, const samples *after)
{
    const pare_budget *budget = &inspection->task->budget;
    double margin = 2 * FLATNESS * budget->fitting,
           limit = inspection->is_lenient ? budget->total + margin : budget->fitting - margin;
    size_t end = 0;
    double worst = pare_max(compare(inspection, before, after, false, limit, &end),
                            compare(inspection, after, before, true, limit, &end));
    if (!end)
        inspection->paint_error = pare_max(inspection->paint_error, worst + margin);
    for (size_t i = inspection->result->contours.items[index].first; i < end; i++)
        pare_blame(inspection, index, inspection->origins[i], PARE_FAULT_DASH, 1 + (worst > PARE_TIGHTENING * limit));
}

bool pare_check_dashes(pare_inspection *inspection)
{
    samples before = { 0 }, after = { 0 };
    double flatness = FLATNESS * inspection->task->budget.fitting;
    bool enough_memory = true;
    for (size_t c = 0; c < inspection->input->contours.count && enough_memory; c++) {
        enough_memory = sample_contour(inspection->input, c, flatness, &before) &&
                        sample_contour(inspection->result, c, flatness, &after);
        if (enough_memory && before.count && after.count)
            check_contour(inspection, c, &before, &after);
    }
    free(before.items);
    free(after.items);
    return enough_memory;
}
