#include "masters/family.h"

#include <string.h>

#include "distance/bound.h"
#include "geometry/grid.h"

static const double SAFETY_SHARE = 0.001; /* of the tolerance */
static const double IMPLIED_NOISE = 1e-9;
static const double STRAYING_COST = 1.5; /* in squared grid steps, for a direction at the edge of its slope */

enum { MAX_CORNER_PROBES = 32, MAX_PAIRED_PROBES = 8, ROUNDING_PASSES = 3 };

static double *new_probe(pare_family *family)
{
    size_t count = family->size - 1;
    if (!pare_array_reserve(&family->probes, family->probes.count + count))
        return NULL;
    family->probes.count += count;
    return memset(family->probes.items + family->probe_count++ * count, 0, count * sizeof(double));
}

static bool list_probes(pare_family *family)
{
    const pare_masters *masters = family->masters;
    size_t count = masters->count, corners = pare_masters_corner_count(masters);
    bool at_corners = !masters->is_box && corners <= MAX_CORNER_PROBES;
    family->main_probes = at_corners ? corners : family->size;
    for (size_t p = 0; p < family->main_probes; p++) {
        double *row = new_probe(family);
        if (!row)
            return false;
        for (size_t k = 0; k < count; k++)
            row[k] = at_corners ? masters->corners.items[p * count + k] : k + 1 == p;
    }
    for (size_t b = 1; b < family->main_probes; b++)
        for (size_t a = 0; a < (family->main_probes <= MAX_PAIRED_PROBES ? b : 1); a++) {
            double *row = new_probe(family);
            if (!row)
                return false;
            for (size_t k = 0; k < count; k++)
                row[k] = (pare_family_weights(family, a)[k] + pare_family_weights(family, b)[k]) / 2;
        }
    return true;
}

pare_status pare_family_start(pare_family *family, const pare_task *task, const pare_path *path, pare_masters *masters)
{
    *family = (pare_family){ .task = *task, .masters = masters, .size = masters->count + 1, .inputs = { path } };
    family->task.tolerance *= 1 - SAFETY_SHARE;
    pare_masters_clear_results(masters);
    bool usable = masters->corners.count && path->segments.count < UINT32_MAX / 2;
    for (size_t m = 0; m < family->size && usable; m++) {
        family->inputs[m] = m ? &masters->paths[m - 1] : path;
        usable = pare_paths_are_compatible(path, family->inputs[m]) &&
                 4 * PARE_MAX_SPREAD * PARE_BOUND_ROUNDING * pare_path_magnitude(family->inputs[m]) <
                     SAFETY_SHARE * task->tolerance;
    }
    for (size_t i = 0; i < path->segments.count && usable; i++)
        usable = path->segments.items[i].kind != PARE_ARC;
    if (!usable)
        return PARE_UNSUPPORTED;
    masters->results = calloc(masters->count, sizeof *masters->results);
    return masters->results && list_probes(family) ? PARE_OK : PARE_NO_MEMORY;
}

pare_status pare_family_finish(pare_family *family, pare_status status, pare_path *out, double *bound)
{
    const pare_draft *result = &family->result;
    double tolerance = family->task.tolerance;
    bool any_new = false;
    *bound = 0;
    for (size_t i = 0; i < result->origins.count && status == PARE_OK; i++) {
        pare_origin origin = result->origins.items[i];
        double used = origin.is_copy ? 0 : (origin.bound + SAFETY_SHARE / 2) * tolerance;
        any_new |= !origin.is_copy;
        *bound = pare_max(*bound, used);
        if (!pare_array_push(&family->masters->slack, pare_max(tolerance - used, 0)))
            status = PARE_NO_MEMORY;
    }
    if (status == PARE_OK && any_new) {
        *out = result->path;
        family->result.path = (pare_path){ 0 };
    } else {
        pare_masters_clear_results(family->masters);
    }
    pare_draft_clear(&family->result);
    free(family->probes.items);
    return status;
}

bool pare_family_implies(const pare_family *family, const pare_contour *contour, size_t index)
{
    if (!contour->closed && (index == 0 || index >= contour->count))
        return false;
    index %= contour->count;
    for (size_t m = 0; m < family->size; m++) {
        const pare_segment *before = pare_family_segment(family, m, contour, index + contour->count - 1),
                           *after = pare_family_segment(family, m, contour, index);
        if (before->kind != PARE_QUADRATIC || after->kind != PARE_QUADRATIC ||
            (m == 0 && (after->flags || (before->flags & PARE_SEGMENT_LOCKED))) ||
            pare_distance(pare_lerp(before->handle, after->handle, 0.5), after->curve.p0) > IMPLIED_NOISE)
            return false;
    }
    return true;
}

typedef struct {
    pare_point exact, across; /* the second is scaled so that a slope at the limit gives one */
} rounding_target;

static double rounding_cost(const pare_family *family, const pare_point *spread, const rounding_target *targets)
{
    double cost = 0;
    for (size_t p = 0; p < family->main_probes; p++) {
        pare_point at = pare_family_at(family, spread, p);
        double astray = pare_dot(at, targets[p].across), squared = pare_squared_distance(at, targets[p].exact);
        cost += squared + STRAYING_COST * astray * astray * astray * astray;
    }
    return cost;
}

void pare_family_round(const pare_family *family, pare_point *spread, const pare_point *aim, double slope)
{
    int decimals = family->task.decimals;
    if (decimals == PARE_NO_GRID)
        return;
    double step = 1 / pare_power_of_ten(decimals);
    rounding_target targets[PARE_MAX_SPREAD];
    for (size_t p = 0; p < family->main_probes; p++) {
        pare_point exact = pare_family_at(family, spread, p);
        pare_point across = aim ? pare_perpendicular(pare_unit_vector(pare_family_at(family, aim, p))) : exact;
        targets[p] =
            (rounding_target){ exact, pare_scale(across,
                                                 aim ? sqrt(step) / (slope * pare_max(pare_length(exact), step)) : 0) };
    }
    pare_point freedom[PARE_MAX_SPREAD];
    for (size_t m = 0; m < family->size; m++) {
        freedom[m] = (pare_point){ spread[m].x != 0 ? step : 0, spread[m].y != 0 ? step : 0 };
        spread[m] = pare_round_point(spread[m], decimals);
    }
    double least = rounding_cost(family, spread, targets), before = INFINITY;
    for (int pass = 0; pass < ROUNDING_PASSES && least < before && family->size <= MAX_CORNER_PROBES; pass++) {
        before = least;
        for (size_t m = 0; m < family->size; m++) {
            pare_point centre = spread[m], best = centre;
            for (int dx = -1; dx <= 1; dx++)
                for (int dy = -1; dy <= 1; dy++) {
                    spread[m] = pare_round_point(pare_add(centre, (pare_point){ dx * freedom[m].x, dy * freedom[m].y }),
                                                 decimals);
                    double cost = pare_same(spread[m], centre) ? least : rounding_cost(family, spread, targets);
                    best = cost < least ? spread[m] : best;
                    least = pare_min(cost, least);
                }
            spread[m] = best;
        }
    }
}

bool pare_family_add(pare_family *family, const pare_segment *segments, pare_origin origin)
{
    bool added = pare_draft_add(&family->result, &segments[0], origin);
    for (size_t m = 1; m < family->size && added; m++)
        added = pare_array_push(&family->masters->results[m - 1].segments, segments[m]);
    return added;
}

bool pare_family_copy(pare_family *family, const pare_contour *contour, size_t index)
{
    pare_origin origin = { .first = (uint32_t)(index % contour->count), .count = 1, .is_copy = true };
    bool added = pare_draft_add(&family->result, pare_family_segment(family, 0, contour, index), origin);
    for (size_t m = 1; m < family->size && added; m++)
        added =
            pare_array_push(&family->masters->results[m - 1].segments, *pare_family_segment(family, m, contour, index));
    return added;
}

static pare_path *result_of(pare_family *family, size_t outline)
{
    return outline ? &family->masters->results[outline - 1] : &family->result.path;
}

bool pare_family_end_contour(pare_family *family, size_t contour)
{
    for (size_t m = 0; m < family->size; m++) {
        pare_path *path = result_of(family, m);
        pare_contour made = family->inputs[m]->contours.items[contour];
        made.first = contour ? path->contours.items[contour - 1].first + path->contours.items[contour - 1].count : 0;
        made.count = path->segments.count - made.first;
        made.start = made.count ? path->segments.items[made.first].curve.p0 : made.start;
        if (!pare_array_push(&path->contours, made))
            return false;
    }
    return true;
}

void pare_family_restart(pare_family *family)
{
    family->result.origins.count = 0;
    for (size_t m = 0; m < family->size; m++)
        result_of(family, m)->segments.count = result_of(family, m)->contours.count = 0;
}
