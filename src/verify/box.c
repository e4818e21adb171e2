#include "verify/box.h"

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

bool pare_blame_moved_box(const pare_path *input, const pare_draft *result, bool *blamed)
{
    pare_box before = path_box(input), after = path_box(&result->path);
    bool found = false;
    for (size_t c = 0; c < input->contours.count; c++) {
        const pare_contour *old = &input->contours.items[c], *now = &result->path.contours.items[c];
        for (size_t i = old->first; i < old->first + old->count; i++)
            if (sticks_out(&input->segments.items[i], after))
                found = blamed[i] = true;
        for (size_t i = now->first; i < now->first + now->count; i++) {
            if (!sticks_out(&result->path.segments.items[i], before))
                continue;
            const pare_origin *origin = &result->origins.items[i];
            for (size_t k = 0; k < origin->count; k++)
                found = blamed[old->first + (origin->first + k) % old->count] = true;
        }
    }
    return found;
}
