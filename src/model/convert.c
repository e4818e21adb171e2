#include "model/convert.h"

#include "geometry/grid.h"
#include "verify/design_space.h"

static const double ARC_SHARE = 0.02; /* of the tolerance, for the cubics that replace an arc */

/* Of the way to the other handle. A handle on its node would lose the tangent, and a miter with it. */
static const double STUB_SHARE = 0.1;

enum { MAX_PARTS = 1 << 12, TEXT_DECIMALS = 3 };

bool pare_needs_conversion(const pare_task *task, const pare_path *path)
{
    bool whole_numbers = task->storage.implies_nodes && task->decimals != PARE_NO_GRID;
    for (size_t i = 0; i < path->segments.count; i++) {
        const pare_segment *segment = &path->segments.items[i];
        if (segment->kind == PARE_LINE
                ? whole_numbers && !pare_same(segment->curve.p3, pare_round_point(segment->curve.p3, task->decimals))
                : !pare_may_copy(task, segment))
            return true;
    }
    return false;
}

static const pare_segment *source_in(const pare_conversion *job, size_t master)
{
    return &job->family->paths[master].segments.items[job->contour->first + job->index];
}

/* One of `count` equal parts in each master. Returns how far it may lie from an arc. */
static double take_part(const pare_conversion *job, size_t index, size_t count, pare_cubic *parts)
{
    double error = 0;
    for (size_t m = 0; m < job->family->size; m++)
        parts[m] = pare_segment_part(source_in(job, m), (double)index / (double)count,
                                     (double)(index + 1) / (double)count, &error);
    return error;
}

/* Adds `made` for a part, if it is near enough. */
static pare_outcome add_part(const pare_conversion *job, size_t index, size_t count, const pare_segment *made,
                             pare_draft *out)
{
    pare_cubic parts[PARE_MAX_FAMILY], curves[PARE_MAX_FAMILY];
    double error = take_part(job, index, count, parts), start = (double)job->index;
    for (size_t m = 0; m < job->family->size; m++)
        curves[m] = made[m].curve;
    error += pare_family_difference(job->family, parts, curves, job->tolerance);
    pare_origin origin =
        pare_origin_of(start + (double)index / (double)count, start + (double)(index + 1) / (double)count, error);
    return error <= job->tolerance ? pare_fitted_if_stored(pare_draft_add(out, made, origin)) : PARE_NO_FIT;
}

static int decimals_for(const pare_conversion *job)
{
    return job->task->storage.text ? pare_decimals_for(job->tolerance) + TEXT_DECIMALS : job->task->decimals;
}

/* The off-curve point of a part slides from its first tangent to its last as the parts go by. */
static void place_handle(const pare_conversion *job, size_t index, size_t count, pare_point *places)
{
    pare_cubic parts[PARE_MAX_FAMILY];
    take_part(job, index, count, parts);
    for (size_t m = 0; m < job->family->size; m++) {
        const pare_cubic *c = &parts[m];
        pare_point first = pare_same(c->p1, c->p0) ? pare_lerp(c->p0, c->p2, STUB_SHARE) : pare_lerp(c->p0, c->p1, 1.5);
        pare_point last = pare_same(c->p2, c->p3) ? pare_lerp(c->p3, c->p1, STUB_SHARE) : pare_lerp(c->p3, c->p2, 1.5);
        places[m] = pare_lerp(first, last, (double)index / (double)(count - 1));
    }
    pare_family_round(job->family, places, decimals_for(job));
}

static pare_outcome add_quadratics(const pare_conversion *job, size_t count, pare_draft *out)
{
    pare_point handles[PARE_MAX_FAMILY], next[PARE_MAX_FAMILY];
    pare_segment made[PARE_MAX_FAMILY];
    pare_outcome outcome = PARE_FITTED;
    place_handle(job, 0, count, next);
    for (size_t i = 0; i < count && outcome == PARE_FITTED; i++) {
        for (size_t m = 0; m < job->family->size; m++)
            handles[m] = next[m];
        if (i + 1 < count)
            place_handle(job, i + 1, count, next);
        for (size_t m = 0; m < job->family->size; m++)
            made[m] =
                pare_segment_quadratic(i ? made[m].curve.p3 : job->from[m], handles[m],
                                       i + 1 < count ? pare_scale(pare_add(handles[m], next[m]), 0.5) : job->to[m]);
        outcome = add_part(job, i, count, made, out);
    }
    return outcome;
}

static pare_outcome add_cubics(const pare_conversion *job, size_t count, pare_draft *out)
{
    pare_cubic parts[PARE_MAX_FAMILY];
    pare_segment made[PARE_MAX_FAMILY];
    pare_outcome outcome = PARE_FITTED;
    for (size_t i = 0; i < count && outcome == PARE_FITTED; i++) {
        if (take_part(job, i, count, parts) > ARC_SHARE * job->tolerance)
            return PARE_NO_FIT;
        for (size_t m = 0; m < job->family->size; m++)
            made[m] = pare_segment_cubic((pare_cubic){ i ? made[m].curve.p3 : job->from[m], parts[m].p1, parts[m].p2,
                                                       i + 1 < count ? parts[m].p3 : job->to[m] });
        outcome = add_part(job, i, count, made, out);
    }
    return outcome;
}

static pare_outcome add_line(const pare_conversion *job, pare_draft *out)
{
    pare_segment lines[PARE_MAX_FAMILY];
    bool has_length = false;
    for (size_t m = 0; m < job->family->size; m++) {
        lines[m] = pare_segment_line(job->from[m], job->to[m]);
        has_length |= !pare_same(job->from[m], job->to[m]);
    }
    size_t count = out->origins.count;
    pare_outcome outcome = add_part(job, 0, 1, lines, out);
    const pare_contour *last =
        out->path.contours.count ? &out->path.contours.items[out->path.contours.count - 1] : NULL;
    if (outcome != PARE_FITTED || has_length || count == (last ? last->first + last->count : 0))
        return outcome;

    /* The segment before answers for one that rounds to nothing. */
    pare_origin *before = &out->origins.items[count - 1];
    *before = pare_origin_of(before->from, before->to + 1, pare_max(before->bound, before[1].bound));
    pare_draft_truncate(out, count);
    return outcome;
}

pare_outcome pare_convert_segment(const pare_conversion *job, pare_draft *out)
{
    const pare_segment *source = source_in(job, 0);
    bool to_quadratics = pare_task_writes_splines(job->task);
    bool is_tiny =
        to_quadratics && source->kind != PARE_ARC && pare_cubic_rough_length(&source->curve) < job->tolerance / 4;
    pare_outcome outcome = source->kind == PARE_LINE || is_tiny ? add_line(job, out) : PARE_NO_FIT;
    size_t before = out->origins.count;
    for (size_t count = 1 + to_quadratics; count <= MAX_PARTS && outcome == PARE_NO_FIT; count += 1 + count / 4) {
        outcome = (to_quadratics ? add_quadratics : add_cubics)(job, count, out);
        if (outcome == PARE_NO_FIT)
            pare_draft_truncate(out, before);
    }
    return outcome;
}
