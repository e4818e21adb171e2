#include "verify/checks.h"

static pare_box points_box(const pare_segment *segment)
{
    if (segment->kind != PARE_QUADRATIC)
        return pare_cubic_control_box(&segment->curve);
    return pare_box_with(pare_box_with((pare_box){ segment->handle, segment->handle }, segment->curve.p0),
                         segment->curve.p3);
}

static pare_box path_box(const pare_path *path)
{
    pare_box box = pare_box_empty();
    for (size_t i = 0; i < path->segments.count; i++)
        box = pare_box_union(box, points_box(&path->segments.items[i]));
    return box;
}

static bool sticks_out(const pare_segment *segment, pare_box box)
{
    pare_box both = pare_box_union(box, points_box(segment));
    return !pare_same(both.low, box.low) || !pare_same(both.high, box.high);
}

void pare_check_box(pare_inspection *inspection)
{
    const pare_path *input = inspection->input, *result = inspection->result;
    pare_box before = path_box(input), after = path_box(result);
    for (size_t c = 0; c < input->contours.count; c++) {
        const pare_contour *old = &input->contours.items[c], *now = &result->contours.items[c];
        for (size_t i = 0; i < old->count; i++)
            if (sticks_out(&input->segments.items[old->first + i], after))
                pare_blame(inspection, c, pare_origin_of((double)i, (double)i + 1, 0), PARE_FAULT_BOX, 1);
        for (size_t i = now->first; i < now->first + now->count; i++)
            if (sticks_out(&result->segments.items[i], before))
                pare_blame(inspection, c, inspection->origins[i], PARE_FAULT_BOX, 1);
    }
}
