/* Paint that has moved by the tolerance at most is still within a window that is so much larger. So the area of each
 * winding number is measured in windows along the suspect edges, on lines across them. A hairline or gap that closes
 * loses its area, and a new crossing gives some to a winding number that had none. */
#include "verify/lost_paint.h"

/* In tolerances, and their squares. */
static const double FLATNESS = 1.0 / 1024;
static const double WINDOW = 2, LARGER_WINDOW = 3; /* from the middle to a side */
static const double LEAST_LOSS = 1;                /* a hairline's change of a quarter, all through the window */

/* Of a winding number that the other outline lacks. Crossings may slide a little, but a dot must stay on its side: for
 * a contour so small, a quarter of its box counts. */
static const double LEAST_NEW_AREA = 0.5, LEAST_DOT_AREA = 1.0 / 128;

static const double AREA_RATIO = 2.5; /* as the windows differ, a hairline then changes its width nearly four times */

enum { LINES = 48, MOST_WINDING = 3, WINDINGS = 2 * MOST_WINDING + 1, MAX_STEPS = 4096 };
enum { MOST_WINDOWS = 4096, FEWEST_WINDOWS = 16, MOST_LOOKS = 1 << 25 }; /* each window looks at every chord */

typedef struct {
    pare_point from, to;
    bool is_suspect;
    double least_new_area; /* that counts beside it */
} chord;

typedef struct {
    double across;
    int way;
} crossing;

typedef struct {
    PARE_ARRAY(chord) chords, near;
    PARE_ARRAY(crossing) crossings;
    double areas[2][WINDINGS]; /* in the window, and in the larger one */
} polygon;

static bool add_curve(polygon *shape, const pare_cubic *curve, double flatness, bool is_suspect)
{
    double bend =
        pare_max(pare_length(pare_cubic_acceleration(curve, 0)), pare_length(pare_cubic_acceleration(curve, 1)));
    int steps = 1 + (int)pare_min(sqrt(bend / (8 * flatness)), MAX_STEPS);
    chord step = { .to = curve->p0, .is_suspect = is_suspect };
    for (int i = 1; i <= steps; i++) {
        step.from = step.to;
        step.to = i < steps ? pare_cubic_at(curve, (double)i / steps) : curve->p3;
        if (!pare_array_push(&shape->chords, step))
            return false;
    }
    return true;
}

static bool list_chords(polygon *shape, pare_suspect_outline outline, double tolerance)
{
    double flatness = FLATNESS * tolerance;
    bool added = true;
    for (size_t c = 0; c < outline.path->contours.count && added; c++) {
        const pare_contour *contour = &outline.path->contours.items[c];
        chord closing = { .from = contour->start, .to = contour->start };
        size_t first = shape->chords.count;
        for (size_t i = contour->first; i < contour->first + contour->count && added; i++) {
            pare_cubic cubics[PARE_ARC_MAX_PIECES];
            double error;
            closing.from = outline.path->segments.items[i].curve.p3;
            closing.is_suspect = outline.is_suspect && outline.is_suspect[i];
            int count = pare_segment_to_cubics(&outline.path->segments.items[i], flatness, cubics, &error);
            for (int k = 0; k < count && added; k++)
                added = add_curve(shape, &cubics[k], flatness, closing.is_suspect);
        }
        added = added && pare_array_push(&shape->chords, closing);
        pare_box box = pare_box_empty();
        for (size_t i = first; i < shape->chords.count; i++)
            box = pare_box_with(box, shape->chords.items[i].from);
        pare_point size = pare_scale(pare_sub(box.high, box.low), 1 / tolerance);
        for (size_t i = first; i < shape->chords.count; i++)
            shape->chords.items[i].least_new_area = pare_clamp(size.x * size.y / 4, LEAST_DOT_AREA, LEAST_NEW_AREA);
    }
    return added && pare_array_reserve(&shape->near, shape->chords.count) &&
           pare_array_reserve(&shape->crossings, shape->chords.count);
}

static int by_place(const void *a, const void *b)
{
    double first = ((const crossing *)a)->across, second = ((const crossing *)b)->across;
    return (first > second) - (first < second);
}

static void measure_line(polygon *shape, double along, double spacing)
{
    int winding = 0;
    shape->crossings.count = 0;
    for (const chord *c = shape->near.items; c < shape->near.items + shape->near.count; c++) {
        if ((c->from.x < along) == (c->to.x < along))
            continue;
        crossing found = { pare_lerp(c->from, c->to, (along - c->from.x) / (c->to.x - c->from.x)).y,
                           c->from.x < along ? 1 : -1 };
        if (found.across <= -LARGER_WINDOW)
            winding += found.way;
        else if (found.across < LARGER_WINDOW)
            shape->crossings.items[shape->crossings.count++] = found;
    }
    qsort(shape->crossings.items, shape->crossings.count, sizeof(crossing), by_place);
    double from = -LARGER_WINDOW;
    for (size_t i = 0; i <= shape->crossings.count; i++) {
        crossing next = i < shape->crossings.count ? shape->crossings.items[i] : (crossing){ LARGER_WINDOW, 0 };
        int own = MOST_WINDING + (int)pare_clamp(winding, -MOST_WINDING, MOST_WINDING);
        if (fabs(along) < WINDOW)
            shape->areas[0][own] +=
                spacing * (pare_clamp(next.across, -WINDOW, WINDOW) - pare_clamp(from, -WINDOW, WINDOW));
        shape->areas[1][own] += spacing * (next.across - from);
        from = next.across;
        winding += next.way;
    }
}

/* `axis` runs along the edge, and measures in tolerances. */
static pare_point in_window(pare_point p, pare_point middle, pare_point axis)
{
    return (pare_point){ pare_dot(axis, pare_sub(p, middle)), pare_cross(axis, pare_sub(p, middle)) };
}

static void measure_window(polygon *shape, pare_point middle, pare_point axis)
{
    shape->near.count = 0;
    for (const chord *c = shape->chords.items; c < shape->chords.items + shape->chords.count; c++) {
        chord seen = { .from = in_window(c->from, middle, axis), .to = in_window(c->to, middle, axis) };
        if (pare_min(seen.from.x, seen.to.x) < LARGER_WINDOW && pare_max(seen.from.x, seen.to.x) > -LARGER_WINDOW)
            shape->near.items[shape->near.count++] = seen;
    }
    for (int i = 0; i < WINDINGS; i++)
        shape->areas[0][i] = shape->areas[1][i] = 0;
    double spacing = 2 * LARGER_WINDOW / LINES;
    for (int i = 0; i < LINES; i++)
        measure_line(shape, (i + 0.5) * spacing - LARGER_WINDOW, spacing);
}

static bool differ_in_window(polygon shapes[2], pare_point middle, pare_point axis, double least_new_area)
{
    measure_window(&shapes[0], middle, axis);
    measure_window(&shapes[1], middle, axis);
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < WINDINGS; i++) {
            double own = shapes[side].areas[0][i], other = shapes[!side].areas[1][i];
            if (own > (other > 0 ? AREA_RATIO * other + LEAST_LOSS : side ? least_new_area : LEAST_NEW_AREA))
                return true;
        }
    return false;
}

bool pare_fills_differ(pare_suspect_outline before, const pare_path *after, double tolerance, bool *differ)
{
    polygon shapes[2] = { 0 };
    bool enough_memory = list_chords(&shapes[0], before, tolerance) &&
                         list_chords(&shapes[1], (pare_suspect_outline){ after, NULL }, tolerance);
    const chord *chords = shapes->chords.items;
    size_t count = enough_memory ? shapes->chords.count : 0;
    double length = 0, ahead = 0;
    for (size_t i = 0; i < count; i++)
        length += chords[i].is_suspect ? pare_distance(chords[i].from, chords[i].to) : 0;
    double most = pare_clamp(MOST_LOOKS / (double)(count + shapes[1].chords.count), FEWEST_WINDOWS, MOST_WINDOWS);
    double spacing = pare_max(tolerance, length / most);
    *differ = false;
    for (const chord *c = chords; c < chords + count && !*differ; c++) {
        pare_point way = pare_unit_vector(pare_sub(c->to, c->from));
        double own = c->is_suspect ? pare_distance(c->from, c->to) : 0;
        while (ahead < own && !*differ) {
            *differ = differ_in_window(shapes, pare_along(c->from, way, ahead), pare_scale(way, 1 / tolerance),
                                       c->least_new_area);
            ahead += spacing;
        }
        ahead -= own;
    }
    for (int i = 0; i < 2; i++) {
        free(shapes[i].chords.items);
        free(shapes[i].near.items);
        free(shapes[i].crossings.items);
    }
    return enough_memory;
}
