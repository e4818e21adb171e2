/* From a new path to points that carry on what the old ones said. */
#include "ufo/glif.h"

static const double MIDPOINT_NOISE = 1e-9;
static const double SMOOTH_BEND = 0.00125; /* one minus the cosine of 0.05, the angle that font tools call smooth */
static const double BEND_NOISE = 1e-12;

enum { TANGENT_REACH = 3 }; /* points: a handle on its node has no direction */

static bool is_implied(const pare_path *const *paths, size_t count, size_t contour, size_t index)
{
    for (size_t m = 0; m < count; m++) {
        pare_contour own = paths[m]->contours.items[contour];
        const pare_segment *after = &paths[m]->segments.items[own.first + index];
        const pare_segment *before = index ? after - 1 : after + own.count - 1;
        if ((!index && !own.closed) || own.count < 2 || before->kind != PARE_QUADRATIC ||
            after->kind != PARE_QUADRATIC || (m == 0 && (after->flags & PARE_START_PINNED)) ||
            pare_distance(pare_lerp(before->handle, after->handle, 0.5), after->curve.p0) > MIDPOINT_NOISE)
            return false;
    }
    return true;
}

static pare_glif_type type_after(const pare_segment *segment)
{
    return segment->kind == PARE_LINE    ? PARE_GLIF_LINE
           : segment->kind == PARE_CUBIC ? PARE_GLIF_CURVE
                                         : PARE_GLIF_QCURVE;
}

/* There is room. */
static void add_point(pare_glif_points *points, pare_point at, pare_glif_type type)
{
    points->items[points->count++] = (pare_glif_point){ .at = at, .type = type };
}

bool pare_glif_list_points(const pare_path *const *paths, size_t count, size_t own, size_t contour,
                           pare_glif_points *points)
{
    pare_contour drawn = paths[own]->contours.items[contour];
    if (!drawn.count)
        return true;
    const pare_segment *segments = paths[own]->segments.items + drawn.first, *last = &segments[drawn.count - 1];
    if (!pare_array_reserve(points, points->count + 3 * drawn.count + 1))
        return false;
    for (size_t i = 0; i < drawn.count; i++) {
        if (!is_implied(paths, count, contour, i))
            add_point(points, segments[i].curve.p0,
                      i || drawn.closed ? type_after(i ? &segments[i - 1] : last) : PARE_GLIF_MOVE);
        if (segments[i].kind == PARE_QUADRATIC)
            add_point(points, segments[i].handle, PARE_GLIF_HANDLE);
        if (segments[i].kind == PARE_CUBIC) {
            add_point(points, segments[i].curve.p1, PARE_GLIF_HANDLE);
            add_point(points, segments[i].curve.p2, PARE_GLIF_HANDLE);
        }
    }
    if (!drawn.closed)
        add_point(points, last->curve.p3, type_after(last));
    return true;
}

static void flip(pare_glif_point *points, size_t count)
{
    for (size_t i = 0; i < count / 2; i++) {
        pare_glif_point point = points[i];
        points[i] = points[count - 1 - i];
        points[count - 1 - i] = point;
    }
}

void pare_glif_reverse(pare_glif_point *points, size_t count)
{
    bool closed = points->type != PARE_GLIF_MOVE;
    flip(points + closed, count - closed);

    /* A type describes the segment that arrives, which is now the one that left. */
    pare_glif_type carried = PARE_GLIF_HANDLE;
    for (size_t i = count; i-- && carried == PARE_GLIF_HANDLE;)
        carried = points[i].type;
    for (size_t i = 0; i < count; i++) {
        pare_glif_type own = points[i].type;
        if (own != PARE_GLIF_HANDLE) {
            points[i].type = carried;
            carried = own;
        }
    }
}

static void lead_with_handles(pare_glif_point *points, size_t count)
{
    size_t handles = 0;
    while (points->type != PARE_GLIF_HANDLE && points[count - 1 - handles].type == PARE_GLIF_HANDLE)
        handles++;
    flip(points, count);
    flip(points, handles);
    flip(points + handles, count - handles);
}

static int compare_places(const pare_glif_point *a, const pare_glif_point *b)
{
    if (a->at.x != b->at.x)
        return a->at.x < b->at.x ? -1 : 1;
    if (a->at.y != b->at.y)
        return a->at.y < b->at.y ? -1 : 1;
    return (a->type == PARE_GLIF_HANDLE) - (b->type == PARE_GLIF_HANDLE);
}

typedef struct {
    const pare_glif_point *point;
    bool is_taken;
} candidate;

static int by_place(const void *a, const void *b)
{
    const pare_glif_point *first = ((const candidate *)a)->point, *second = ((const candidate *)b)->point;
    int order = compare_places(first, second);
    return order ? order : (first > second) - (first < second);
}

/* Takes the first old point from `from` on that lies where `point` does, if it is free. */
static const pare_glif_point *take(candidate *sorted, size_t count, const pare_glif_point *point,
                                   const pare_glif_point *from)
{
    size_t low = 0, high = count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        int order = compare_places(sorted[middle].point, point);
        if (order < 0 || (!order && sorted[middle].point < from))
            low = middle + 1;
        else
            high = middle;
    }
    if (low == count || compare_places(sorted[low].point, point) || sorted[low].is_taken)
        return NULL;
    sorted[low].is_taken = true;
    return sorted[low].point;
}

/* `step` is 1, or count - 1 to look back. */
static pare_point direction_from(const pare_glif_point *points, size_t count, size_t index, size_t step)
{
    for (size_t k = 1; k <= TANGENT_REACH; k++) {
        pare_point other = points[(index + k * step) % count].at;
        if (!pare_same(other, points[index].at))
            return pare_unit_vector(pare_sub(other, points[index].at));
    }
    return (pare_point){ 0, 0 };
}

static double bend_at(const pare_glif_point *points, size_t count, size_t index)
{
    return 1 + pare_dot(direction_from(points, count, index, count - 1), direction_from(points, count, index, 1));
}

static bool is_smooth(const pare_glif_point *points, size_t count, size_t index, const pare_glif_point *old,
                      size_t old_count, bool tidies)
{
    const pare_glif_point *original = points[index].original;
    if (points[index].type == PARE_GLIF_HANDLE || (original && !original->smooth && !tidies))
        return false;
    if (points->type == PARE_GLIF_MOVE && (!index || index + 1 == count))
        return original && original->smooth;
    double bend = bend_at(points, count, index);
    bool has_handle = points[(index + 1) % count].type == PARE_GLIF_HANDLE ||
                      points[(index + count - 1) % count].type == PARE_GLIF_HANDLE;
    return (has_handle && bend <= SMOOTH_BEND) ||
           (original && original->smooth &&
            fabs(bend - bend_at(old, old_count, (size_t)(original - old))) <= BEND_NOISE);
}

bool pare_glif_inherit(pare_glif_point *points, size_t count, const pare_glif_point *old, size_t old_count, bool tidies,
                       bool *loses_addressed)
{
    candidate *sorted = calloc(old_count, sizeof *sorted);
    if (!sorted)
        return false;
    for (size_t i = 0; i < old_count; i++)
        sorted[i].point = &old[i];
    qsort(sorted, old_count, sizeof *sorted, by_place);
    if (old->type == PARE_GLIF_HANDLE)
        lead_with_handles(points, count);
    const pare_glif_point *next = old;
    for (size_t i = 0; i < count; i++) {
        const pare_glif_point *original = take(sorted, old_count, &points[i], next);
        points[i].original = original ? original : take(sorted, old_count, &points[i], old);
        next = points[i].original ? points[i].original + 1 : next;
        points[i].smooth = is_smooth(points, count, i, old, old_count, tidies);
    }
    for (size_t i = 0; i < old_count; i++)
        *loses_addressed |= sorted[i].point->is_addressed && !sorted[i].is_taken;
    free(sorted);
    return true;
}
