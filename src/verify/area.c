#include "verify/checks.h"

static const double NO_WIDTH = 4e-3; /* in tolerances: a contour with a smaller mean width has no area to lose */
static const double AREA_RATIO = 2;  /* a dot or a sliver may change by less than this */

/* The signed area, as if closed, and an upper bound on the length. */
static double area_of(const pare_path *path, const pare_contour *contour, double *length)
{
    double area = 0;
    *length = 0;
    for (size_t i = 0; i < contour->count; i++) {
        pare_cubic cubics[PARE_ARC_MAX_PIECES];
        double error;
        int count = pare_segment_to_cubics(&path->segments.items[contour->first + i], INFINITY, cubics, &error);
        for (const pare_cubic *c = cubics; c < cubics + count; c++) {
            pare_box box = pare_cubic_control_box(c);
            area += pare_cubic_area(c, contour->start);
            *length += box.high.x - box.low.x + box.high.y - box.low.y;
        }
    }
    return area;
}

void pare_check_areas(pare_inspection *inspection)
{
    double tolerance = inspection->task->budget.total, most = AREA_RATIO * (inspection->is_lenient ? 1.1 : 1);
    for (size_t c = 0; c < inspection->input->contours.count; c++) {
        const pare_contour *contour = &inspection->input->contours.items[c];
        if (!contour->closed && !inspection->task->is_filled)
            continue;
        double length, after = area_of(inspection->result, &inspection->result->contours.items[c], &length);
        if (fabs(after) > 2 * most * length * tolerance)
            continue;
        double before = area_of(inspection->input, contour, &length), ratio = after / before;
        if (fabs(before) > NO_WIDTH * length * tolerance && !(ratio > 1 / most && ratio < most))
            pare_blame(inspection, c, pare_origin_of(0, (double)contour->count, 0), PARE_FAULT_AREA, 1);
    }
}

static size_t count_areas(const pare_path *path, double tolerance)
{
    size_t count = 0;
    for (size_t c = 0; c < path->contours.count; c++) {
        double length, area = area_of(path, &path->contours.items[c], &length);
        count += fabs(area) > NO_WIDTH * length * tolerance;
    }
    return count;
}

bool pare_loses_contours(const pare_task *task, const pare_path *before, const pare_path *after)
{
    return task->is_filled && after->contours.count < before->contours.count &&
           count_areas(after, task->budget.total) < count_areas(before, task->budget.total);
}
