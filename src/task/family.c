#include "task/family.h"

#include <string.h>

#include "geometry/grid.h"

static const double MIXING_NOISE = 1e-9; /* what rounding in doubles adds to a coordinate of a font */
static const double FIXED_POINT = 65536; /* the finest steps to a unit that a font stores */

static pare_point *point_of(pare_segment *segment, int index)
{
    pare_point *points[] = { &segment->curve.p0, &segment->curve.p1, &segment->curve.p2, &segment->curve.p3,
                             &segment->handle };
    return points[index];
}

/* Takes back the noise of mixing, so that a whole number stays one. */
static double without_noise(double value)
{
    double fixed = pare_whole(value * FIXED_POINT) / FIXED_POINT;
    return fabs(fixed - value) < MIXING_NOISE ? fixed : value;
}

static void shift(pare_point *point, pare_point base, pare_point other, double weight)
{
    *point = pare_along(*point, pare_sub(other, base), weight);
    *point = (pare_point){ without_noise(point->x), without_noise(point->y) };
}

static void add_difference(pare_path *path, const pare_path *base, const pare_path *other, double weight)
{
    for (size_t i = 0; i < path->contours.count && weight != 0; i++)
        shift(&path->contours.items[i].start, base->contours.items[i].start, other->contours.items[i].start, weight);
    for (size_t i = 0; i < path->segments.count && weight != 0; i++)
        for (int k = 0; k < (path->segments.items[i].kind == PARE_QUADRATIC ? 5 : 4); k++)
            shift(point_of(&path->segments.items[i], k), *point_of(&base->segments.items[i], k),
                  *point_of(&other->segments.items[i], k), weight);
}

/* The peaks are a lower triangular matrix B with ones on its diagonal. The grid mixing is I - inverse(B), and the
 * corners are multiplied by inverse(B). */
static void invert_peaks(pare_family *family, const pare_masters *masters)
{
    size_t count = masters->count;
    for (size_t k = 0; k < count; k++)
        for (size_t r = 0; r < k; r++) {
            double peak = masters->peaks[k * count + r];
            family->grid_mixing[k * count + r] += peak;
            for (size_t j = 0; j < r && peak != 0; j++)
                family->grid_mixing[k * count + j] -= peak * family->grid_mixing[r * count + j];
        }
    memcpy(family->own_corners, masters->corners.items, masters->corners.count * sizeof(double));
    for (double *row = family->own_corners; row < family->own_corners + masters->corners.count; row += count)
        for (size_t k = count; k-- > 0;)
            for (size_t r = 0; r < k && row[k] != 0; r++)
                row[r] -= row[k] * masters->peaks[k * count + r];
    family->space.corners.items = family->own_corners;
}

static bool move_to_peaks(pare_family *family, const pare_path *path, const pare_masters *masters)
{
    size_t count = masters->count;
    memset(family->own_paths + 1, 0, count * sizeof *family->own_paths);
    family->grid_mixing = calloc(count * count, sizeof(double));
    family->own_corners = malloc(masters->corners.count * sizeof(double));
    if (!family->grid_mixing || !family->own_corners)
        return false;
    for (size_t k = 0; k < count; k++) {
        if (!pare_path_copy(&masters->paths[k], &family->own_paths[k + 1]))
            return false;
        for (size_t r = 0; r < k; r++)
            add_difference(&family->own_paths[k + 1], path, &masters->paths[r], masters->peaks[k * count + r]);
    }
    invert_peaks(family, masters);
    return true;
}

pare_outcome pare_family_open(pare_family *family, const pare_path *path, const pare_masters *masters)
{
    *family = pare_family_of(path);
    if (!masters || !masters->count)
        return PARE_FITTED;
    bool usable = masters->corners.count;
    for (size_t k = 0; k < masters->count && usable; k++)
        usable = pare_paths_are_compatible(path, &masters->paths[k]);
    for (size_t i = 0; i < path->segments.count && usable; i++)
        usable = path->segments.items[i].kind != PARE_ARC;
    if (!usable)
        return PARE_NO_FIT;
    if (!(family->own_paths = malloc((masters->count + 1) * sizeof *family->own_paths)))
        return PARE_OUT_OF_MEMORY;
    family->size = masters->count + 1;
    family->paths = family->own_paths;
    family->space = *masters;
    family->own_paths[0] = *path;
    memcpy(family->own_paths + 1, masters->paths, masters->count * sizeof *masters->paths);
    return pare_fitted_if_stored(!masters->peaks || move_to_peaks(family, path, masters));
}

void pare_family_free(pare_family *family)
{
    for (size_t m = 1; m < family->size && family->grid_mixing && family->own_paths; m++)
        pare_path_clear(&family->own_paths[m]);
    free(family->own_paths);
    free(family->own_corners);
    free(family->own_neighbours);
    free(family->grid_mixing);
    *family = (pare_family){ 0 };
}

bool pare_family_repeat(const pare_family *family, size_t times, pare_family *repeated)
{
    const pare_masters *space = &family->space;
    size_t count = space->count, wide = count * times, rows = pare_masters_corner_count(space);
    size_t all_rows = space->is_box ? rows : rows * times;
    bool is_linked = space->neighbours && space->linked == rows && all_rows <= PARE_FEW_CORNERS;
    *repeated = (pare_family){ .size = wide + 1,
                               .own_corners = calloc(all_rows * wide + 1, sizeof(double)),
                               .grid_mixing = family->grid_mixing ? calloc(wide * wide + 1, sizeof(double)) : NULL,
                               .own_neighbours = is_linked ? calloc(all_rows + 1, sizeof(uint32_t)) : NULL };
    if (!repeated->own_corners || (family->grid_mixing && !repeated->grid_mixing) ||
        (is_linked && !repeated->own_neighbours))
        return false;
    for (size_t t = 0; t < times; t++) {
        for (size_t row = 0; row < rows; row++) {
            memcpy(repeated->own_corners + (space->is_box ? row : t * rows + row) * wide + t * count,
                   space->corners.items + row * count, count * sizeof(double));
            if (is_linked)
                repeated->own_neighbours[t * rows + row] = space->neighbours[row] << (t * rows);
        }
        for (size_t k = 0; k < count && family->grid_mixing; k++)
            memcpy(repeated->grid_mixing + (t * count + k) * wide + t * count, family->grid_mixing + k * count,
                   count * sizeof(double));
    }
    repeated->space = (pare_masters){ .count = wide,
                                      .corners = { repeated->own_corners, all_rows * wide, 0 },
                                      .is_box = space->is_box,
                                      .neighbours = repeated->own_neighbours,
                                      .linked = is_linked ? all_rows : 0 };
    return true;
}

void pare_family_store(const pare_family *family, const pare_path *base, pare_path *others)
{
    size_t count = family->size - 1;
    for (size_t k = 0; k < count && family->grid_mixing; k++)
        for (size_t r = 0; r < k; r++)
            add_difference(&others[k], base, &others[r], -family->space.peaks[k * count + r]);
}

pare_point pare_family_grid_origin(const pare_family *family, const pare_point *places, size_t stride, size_t master)
{
    pare_point origin = { 0, 0 };
    for (size_t m = 1; m < master && family->grid_mixing; m++)
        origin = pare_along(origin, pare_sub(places[m * stride], places[0]),
                            family->grid_mixing[(master - 1) * (family->size - 1) + m - 1]);
    return origin;
}

void pare_family_round(const pare_family *family, pare_point *places, int decimals)
{
    for (size_t m = 0; m < family->size && decimals != PARE_NO_GRID; m++)
        places[m] = pare_round_from(pare_family_grid_origin(family, places, 1, m), places[m], decimals);
}

bool pare_family_implies(const pare_family *family, size_t before, size_t after)
{
    const pare_segment *segments = family->paths->segments.items;
    if (!pare_node_is_implied(&segments[before], &segments[after]))
        return false;
    for (size_t m = 1; m < family->size; m++) {
        segments = family->paths[m].segments.items;
        pare_point middle = pare_lerp(segments[before].handle, segments[after].handle, 0.5);
        if (pare_distance(middle, segments[after].curve.p0) > MIXING_NOISE)
            return false;
    }
    return true;
}

static bool has_few_corners(const pare_family *family)
{
    return family->size > 1 && !family->space.is_box && pare_masters_corner_count(&family->space) <= PARE_FEW_CORNERS;
}

size_t pare_family_location_count(const pare_family *family)
{
    return has_few_corners(family) ? pare_masters_corner_count(&family->space) : family->size;
}

void pare_family_location(const pare_family *family, size_t index, double weights[PARE_MAX_MASTERS])
{
    size_t count = family->size - 1;
    for (size_t k = 0; k < count; k++)
        weights[k] = has_few_corners(family) ? family->space.corners.items[index * count + k] : k + 1 == index;
}
