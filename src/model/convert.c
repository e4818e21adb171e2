#include "model/convert.h"

#include "geometry/grid.h"
#include "model/spline.h"

static const double ARC_SHARE = 0.02; /* of the tolerance */

enum { MAX_QUADRATICS = 1 << 12, TEXT_DECIMALS = 3 };

bool pare_needs_conversion(const pare_task *task, const pare_path *path)
{
    bool whole_numbers = task->storage.implies_nodes && task->decimals != PARE_NO_GRID;
    for (size_t i = 0; i < path->segments.count; i++) {
        const pare_segment *segment = &path->segments.items[i];
        if (segment->kind == PARE_LINE
                ? whole_numbers && !pare_same(segment->curve.p3, pare_round_point(segment->curve.p3, task->decimals))
                : pare_task_writes_curves(task) && !pare_task_writes(task, segment->kind))
            return true;
    }
    return false;
}

pare_status pare_convert_to_cubics(const pare_task *task, const pare_path *path, pare_path *out, double *error)
{
    pare_status status = PARE_OK;
    *error = 0;
    for (size_t c = 0; c < path->contours.count && status == PARE_OK; c++) {
        const pare_contour *contour = &path->contours.items[c];
        status = pare_path_move_to(out, contour->start);
        for (size_t i = contour->first; i < contour->first + contour->count && status == PARE_OK; i++) {
            pare_segment segment = path->segments.items[i];
            pare_cubic cubics[PARE_ARC_MAX_PIECES];
            double own;
            int count = pare_segment_to_cubics(&segment, ARC_SHARE * task->tolerance, cubics, &own);
            *error = pare_max(*error, own);
            if (segment.kind != PARE_LINE && !pare_task_writes(task, segment.kind))
                segment.kind = PARE_CUBIC;
            for (int k = 0; k < count && status == PARE_OK; k++) {
                segment.curve = cubics[k];
                status = pare_path_append(out, &segment);
                segment.flags &= PARE_SEGMENT_LOCKED;
            }
        }
        if (contour->closed && status == PARE_OK)
            status = pare_path_close(out);
    }
    return status == PARE_OK && !(*error < task->tolerance / 2) ? PARE_UNSUPPORTED : status;
}

/* The off-curve point of a part slides from its first tangent to its last as the parts go by. */
static pare_point off_curve_point(const pare_cubic *curve, size_t index, size_t count, int decimals)
{
    pare_cubic part = pare_cubic_part(curve, (double)index / (double)count, (double)(index + 1) / (double)count);
    pare_point p = pare_lerp(pare_lerp(part.p0, part.p1, 1.5), pare_lerp(part.p3, part.p2, 1.5),
                             (double)index / (double)(count - 1));
    return decimals == PARE_NO_GRID ? p : pare_round_point(p, decimals);
}

static bool add_quadratics(const pare_cubic *curve, size_t count, pare_point from, pare_point to, int decimals,
                           pare_origin origin, pare_draft *out, double *error)
{
    *error = 0;
    for (size_t i = 0; i < count; i++) {
        size_t first = i ? i - 1 : 0, near_count = (i + 2 < count ? i + 2 : count) - first;
        pare_point near[3];
        for (size_t k = 0; k < near_count; k++)
            near[k] = off_curve_point(curve, first + k, count, decimals);
        pare_segment quadratic = pare_spline_segment(from, near, near_count, to, i - first);
        pare_cubic part = pare_cubic_part(curve, (double)i / (double)count, (double)(i + 1) / (double)count);
        *error = pare_max(pare_cubic_control_distance(&part, &quadratic.curve), *error);
        if (!pare_draft_add(out, &quadratic, origin))
            return false;
    }
    return true;
}

pare_status pare_convert_to_quadratics(const pare_task *task, const pare_segment *segment, pare_point from,
                                       pare_point to, double tolerance, pare_origin origin, pare_draft *out)
{
    pare_segment line = pare_segment_line(from, to);
    origin.bound = 1;
    origin.is_copy = false;
    if ((segment->kind == PARE_LINE || pare_cubic_rough_length(&segment->curve) < tolerance / 4) &&
        pare_cubic_control_distance(&line.curve, &segment->curve) <= tolerance) {
        if (!pare_same(from, to) || !out->origins.count)
            return pare_draft_add(out, &line, origin) ? PARE_OK : PARE_NO_MEMORY;
        pare_origin *last = &out->origins.items[out->origins.count - 1]; /* answers for what rounds to nothing */
        last->bound = 1;
        last->is_copy = false;
        return PARE_OK;
    }
    int decimals = task->storage.text ? pare_decimals_for(tolerance) + TEXT_DECIMALS : task->decimals;
    size_t before = out->origins.count;
    for (size_t count = 2; count <= MAX_QUADRATICS; count += 1 + count / 4) {
        double error;
        if (!add_quadratics(&segment->curve, count, from, to, decimals, origin, out, &error))
            return PARE_NO_MEMORY;
        if (error <= tolerance)
            return PARE_OK;
        pare_draft_truncate(out, before);
    }
    return PARE_UNSUPPORTED;
}
