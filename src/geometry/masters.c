#include "geometry/masters.h"

#include <string.h>

#include "geometry/angle.h"

static const double BESIDE_STEP = 1e-9; /* where a tent has an upright side, both its foot and its top are corners */

enum { MAX_LOCATIONS = 4096, MAX_LINKED_LOCATIONS = 128, BOX_DIRECTIONS = 16 };

static bool tent_counts(pare_tent tent)
{
    return tent.peak != 0 && tent.start <= tent.peak && tent.peak <= tent.end && !(tent.start < 0 && tent.end > 0);
}

double pare_region_scalar(const pare_tent *region, const double *location, size_t axes)
{
    double scalar = 1;
    for (size_t a = 0; a < axes; a++) {
        pare_tent tent = region[a];
        double at = location[a];
        if (!tent_counts(tent) || at == tent.peak)
            continue;
        if (at <= tent.start || at >= tent.end)
            return 0;
        scalar *=
            at < tent.peak ? (at - tent.start) / (tent.peak - tent.start) : (tent.end - at) / (tent.end - tent.peak);
    }
    return scalar;
}

bool pare_masters_init(pare_masters *masters, size_t count)
{
    pare_masters_clear(masters);
    masters->paths = count <= PARE_MAX_MASTERS ? calloc(count + 1, sizeof *masters->paths) : NULL;
    masters->count = masters->paths ? count : 0;
    return masters->paths;
}

typedef PARE_ARRAY(double) stops;

/* Keeps the stops in order. */
static bool add_stop(stops *list, double value)
{
    value = pare_clamp(value, -1, 1);
    size_t place = 0;
    while (place < list->count && list->items[place] < value)
        place++;
    if (place < list->count && list->items[place] == value)
        return true;
    if (!pare_array_push(list, value))
        return false;
    memmove(list->items + place + 1, list->items + place, (list->count - 1 - place) * sizeof value);
    list->items[place] = value;
    return true;
}

/* Between two neighbouring stops of an axis, every scalar is linear along it. */
static bool list_stops(const pare_tent *regions, size_t count, size_t axes, size_t axis, stops *list)
{
    bool enough_memory = add_stop(list, 0);
    for (size_t r = 0; r < count && enough_memory; r++) {
        pare_tent tent = regions[r * axes + axis];
        enough_memory =
            !tent_counts(tent) || (add_stop(list, tent.peak) &&
                                   add_stop(list, tent.start < tent.peak ? tent.start : tent.peak - BESIDE_STEP) &&
                                   add_stop(list, tent.end > tent.peak ? tent.end : tent.peak + BESIDE_STEP));
    }
    return enough_memory;
}

/* `*number` receives the corner's place among the rows. */
static bool add_corner(pare_masters *masters, const pare_tent *regions, size_t axes, const double *mixing,
                       const double *location, size_t *number)
{
    size_t count = masters->count;
    if (!pare_array_reserve(&masters->corners, masters->corners.count + count))
        return false;
    double *row = memset(masters->corners.items + masters->corners.count, 0, count * sizeof *row);
    for (size_t r = 0; r < count; r++) {
        double scalar = pare_region_scalar(regions + r * axes, location, axes);
        for (size_t k = 0; k < count && mixing && scalar != 0; k++)
            row[k] += scalar * mixing[r * count + k];
        row[r] += mixing ? 0 : scalar;
    }
    *number = 0;
    for (const double *old = masters->corners.items; old < row; old += count, ++*number) {
        size_t k = 0;
        while (k < count && old[k] == row[k])
            k++;
        if (k == count)
            return true;
    }
    masters->corners.count += count;
    return true;
}

static bool set_box(pare_masters *masters, const double *mixing)
{
    size_t count = masters->count;
    if (!pare_array_reserve(&masters->corners, 2 * count))
        return false;
    masters->is_box = true;
    masters->corners.count = 2 * count;
    for (size_t k = 0; k < count; k++) {
        double least = 0, most = mixing ? 0 : 1;
        for (size_t r = 0; r < count && mixing; r++)
            *(mixing[r * count + k] < 0 ? &least : &most) += mixing[r * count + k];
        masters->corners.items[k] = least;
        masters->corners.items[count + k] = most;
    }
    return true;
}

/* Two locations share a cell if they are at most one stop apart on every axis. */
static bool link_corners(pare_masters *masters, const stops *lists, size_t axes, const size_t *numbers,
                         size_t locations)
{
    masters->linked = pare_masters_corner_count(masters);
    if (!(masters->neighbours = calloc(masters->linked + 1, sizeof *masters->neighbours)))
        return false;
    for (size_t i = 0; i < locations; i++)
        for (size_t k = 0; k < locations; k++) {
            bool is_near = numbers[i] != numbers[k];
            for (size_t a = 0, one = i, other = k; a < axes && is_near && lists[a].count; a++) {
                is_near = labs((long)(one % lists[a].count) - (long)(other % lists[a].count)) <= 1;
                one /= lists[a].count;
                other /= lists[a].count;
            }
            masters->neighbours[numbers[i]] |= (uint32_t)is_near << numbers[k];
        }
    return true;
}

/* The peaks stay NULL if no master reaches that of a later one. */
static bool find_peaks(pare_masters *masters, const pare_tent *regions, size_t axes, double *location)
{
    size_t count = masters->count;
    for (size_t k = 1; k < count; k++) {
        for (size_t a = 0; a < axes; a++)
            location[a] = tent_counts(regions[k * axes + a]) ? regions[k * axes + a].peak : 0;
        for (size_t r = 0; r < k; r++) {
            double scalar = pare_region_scalar(regions + r * axes, location, axes);
            if (scalar != 0 && !masters->peaks && !(masters->peaks = calloc(count * count, sizeof(double))))
                return false;
            if (scalar != 0)
                masters->peaks[k * count + r] = scalar;
        }
    }
    return true;
}

static void clear_links(pare_masters *masters)
{
    free(masters->neighbours);
    free(masters->peaks);
    masters->neighbours = NULL;
    masters->peaks = NULL;
}

bool pare_masters_set_corners(pare_masters *masters, const pare_tent *regions, size_t axes, const double *mixing)
{
    masters->corners.count = 0;
    masters->is_box = false;
    clear_links(masters);
    if (!masters->count)
        return true;
    stops *lists = calloc(axes + 1, sizeof *lists);
    double *location = calloc(axes + 1, sizeof *location);
    bool enough_memory = lists && location;
    size_t locations = 1;
    for (size_t a = 0; a < axes && enough_memory && locations <= MAX_LOCATIONS; a++) {
        enough_memory = list_stops(regions, masters->count, axes, a, &lists[a]);
        locations *= lists[a].count;
    }
    bool too_many = locations > MAX_LOCATIONS;
    size_t numbers[MAX_LINKED_LOCATIONS];
    for (size_t i = 0; i < locations && enough_memory && !too_many; i++) {
        for (size_t a = 0, rest = i; a < axes && lists[a].count; rest /= lists[a++].count)
            location[a] = lists[a].items[rest % lists[a].count];
        enough_memory = add_corner(masters, regions, axes, mixing, location, &numbers[i % MAX_LINKED_LOCATIONS]);
        too_many = pare_masters_corner_count(masters) > PARE_MAX_CORNERS;
    }
    if (enough_memory && locations <= MAX_LINKED_LOCATIONS && pare_masters_corner_count(masters) <= PARE_FEW_CORNERS)
        enough_memory = link_corners(masters, lists, axes, numbers, locations);
    if (enough_memory && !too_many && !mixing)
        enough_memory = find_peaks(masters, regions, axes, location);
    for (size_t a = 0; a < axes && lists; a++)
        free(lists[a].items);
    free(lists);
    free(location);
    return enough_memory && (!too_many || set_box(masters, mixing));
}

/* Over a box of weights the vector fills a zonotope, which lies inside the regular polygon that touches it. */
static double longest_in_box(const pare_masters *masters, const pare_point *values)
{
    const double *least = masters->corners.items, *most = least + masters->count;
    const pare_point step = pare_direction(2 * PARE_PI / BOX_DIRECTIONS);
    pare_point direction = { 1, 0 };
    double reach = 0;
    for (int i = 0; i < BOX_DIRECTIONS; i++, direction = pare_rotated(direction, step)) {
        double sum = pare_dot(values[0], direction);
        for (size_t k = 0; k < masters->count; k++) {
            double along = pare_dot(pare_sub(values[k + 1], values[0]), direction);
            sum += along * (along > 0 ? most[k] : least[k]);
        }
        reach = pare_max(reach, sum);
    }
    return reach / sqrt((1 + step.x) / 2);
}

double pare_masters_longest(const pare_masters *masters, const pare_point *values)
{
    if (masters->is_box)
        return longest_in_box(masters, values);
    double longest = pare_dot(values[0], values[0]);
    for (size_t at = 0; at < masters->corners.count; at += masters->count) {
        pare_point mixed = pare_masters_mix(values, masters->corners.items + at, masters->count);
        longest = pare_max(longest, pare_dot(mixed, mixed));
    }
    return sqrt(longest);
}

static void lean(pare_point *point, pare_point base, pare_point other, double weight)
{
    *point = pare_along(*point, pare_sub(other, base), weight);
}

bool pare_masters_instance(const pare_path *base, const pare_path *others, const double *weights, size_t count,
                           pare_path *out)
{
    if (!pare_path_copy(base, out))
        return false;
    for (size_t i = 0; i < base->contours.count; i++) {
        pare_contour *contour = &out->contours.items[i];
        for (size_t k = 0; k < count; k++)
            lean(&contour->start, base->contours.items[i].start, others[k].contours.items[i].start, weights[k]);
    }
    for (size_t i = 0; i < base->segments.count; i++) {
        const pare_segment *own = &base->segments.items[i];
        pare_segment *segment = &out->segments.items[i];
        for (size_t k = 0; k < count; k++) {
            const pare_segment *other = &others[k].segments.items[i];
            lean(&segment->curve.p0, own->curve.p0, other->curve.p0, weights[k]);
            lean(&segment->curve.p1, own->curve.p1, other->curve.p1, weights[k]);
            lean(&segment->curve.p2, own->curve.p2, other->curve.p2, weights[k]);
            lean(&segment->curve.p3, own->curve.p3, other->curve.p3, weights[k]);
            if (own->kind == PARE_QUADRATIC)
                lean(&segment->handle, own->handle, other->handle, weights[k]);
        }
    }
    return true;
}

bool pare_paths_are_compatible(const pare_path *a, const pare_path *b)
{
    bool alike = a->contours.count == b->contours.count && a->segments.count == b->segments.count;
    for (size_t i = 0; i < a->contours.count && alike; i++)
        alike = a->contours.items[i].count == b->contours.items[i].count &&
                a->contours.items[i].closed == b->contours.items[i].closed;
    for (size_t i = 0; i < a->segments.count && alike; i++)
        alike = a->segments.items[i].kind == b->segments.items[i].kind;
    return alike;
}

static void free_paths(pare_path **paths, size_t count)
{
    for (size_t k = 0; k < count && *paths; k++)
        pare_path_clear(&(*paths)[k]);
    free(*paths);
    *paths = NULL;
}

void pare_masters_clear_results(pare_masters *masters)
{
    free_paths(&masters->results, masters->count);
    masters->slack.count = 0;
}

void pare_masters_clear(pare_masters *masters)
{
    pare_masters_clear_results(masters);
    free_paths(&masters->paths, masters->count);
    clear_links(masters);
    free(masters->corners.items);
    free(masters->slack.items);
    *masters = (pare_masters){ 0 };
}
