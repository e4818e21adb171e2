#include "model/cost.h"

double pare_line_cost(const pare_storage *storage, pare_point from, pare_point to, int decimals)
{
    if (!storage->relative)
        return storage->overhead[PARE_LINE] + pare_point_cost(to, decimals);
    pare_point offset = pare_sub(to, from);
    bool has_zero = offset.x == 0 || offset.y == 0;
    return storage->overhead[PARE_LINE] +
           (has_zero ? pare_number_cost(offset.x + offset.y, decimals) : pare_point_cost(offset, decimals));
}

pare_point pare_implied_handle(const pare_segment *previous, pare_verb kind, pare_point start)
{
    if (!previous || previous->kind != kind)
        return start;
    return pare_mirrored(kind == PARE_CUBIC ? previous->curve.p2 : previous->handle, start);
}

double pare_segment_cost(const pare_storage *storage, const pare_segment *segment, const pare_segment *previous,
                         int decimals)
{
    const pare_cubic *curve = &segment->curve;
    if (segment->kind == PARE_LINE)
        return pare_line_cost(storage, curve->p0, curve->p3, decimals);
    pare_point origin = storage->relative ? curve->p0 : (pare_point){ 0, 0 };
    double cost = storage->overhead[segment->kind] + pare_point_cost(pare_sub(curve->p3, origin), decimals);
    if (segment->kind == PARE_ARC)
        return cost + pare_point_cost((pare_point){ segment->arc.radius_x, segment->arc.radius_y }, decimals) +
               pare_number_cost(segment->arc.rotation_degrees, decimals) - 2;
    pare_point first = segment->kind == PARE_CUBIC ? curve->p1 : segment->handle;
    double from_implied = pare_distance(first, pare_implied_handle(previous, segment->kind, curve->p0));
    if (!storage->mirrors || from_implied * pare_power_of_ten(decimals) > 0.5)
        cost += pare_point_cost(pare_sub(first, origin), decimals);
    return cost + (segment->kind == PARE_CUBIC ? pare_point_cost(pare_sub(curve->p2, origin), decimals) : 0);
}
