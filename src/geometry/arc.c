#include "geometry/arc.h"

#include <float.h>

#include "geometry/angle.h"

pare_ellipse_arc pare_arc_resolve(pare_point from, pare_arc arc, pare_point to)
{
    pare_point turn = pare_direction(arc.rotation_degrees * PARE_DEGREE);
    pare_point half = pare_rotated(pare_scale(pare_sub(from, to), 0.5), (pare_point){ turn.x, -turn.y });

    /* Where the ellipse is the unit circle, the ends lie at +half and -half. */
    half = (pare_point){ half.x / arc.radius_x, half.y / arc.radius_y };
    double reach = pare_length(half), growth = pare_max(reach, 1);
    half = pare_scale(half, 1 / growth);
    reach /= growth;
    double depth = sqrt((1 - reach) * (1 + reach)) * (arc.large ? -1 : 1);
    double side = arc.sweep ? 1 : -1;
    pare_point start = pare_along(half, pare_perpendicular(pare_unit_vector(half)), side * depth);
    pare_point onward = pare_scale(pare_perpendicular(start), side);

    pare_point radii = { arc.radius_x * growth, arc.radius_y * growth };
    pare_point axis_x = pare_rotated((pare_point){ start.x * radii.x, start.y * radii.y }, turn);
    return (pare_ellipse_arc){ .from = from,
                               .to = to,
                               .centre = pare_sub(from, axis_x),
                               .axis_x = axis_x,
                               .axis_y = pare_rotated((pare_point){ onward.x * radii.x, onward.y * radii.y }, turn),
                               .span = 2 * pare_angle_of((pare_point){ depth, reach }),
                               .radius = pare_max(radii.x, radii.y) };
}

static pare_point point_toward(const pare_ellipse_arc *arc, pare_point direction)
{
    return pare_along(pare_along(arc->from, arc->axis_x, direction.x - 1), arc->axis_y, direction.y);
}

static pare_point velocity_toward(const pare_ellipse_arc *arc, pare_point direction)
{
    return pare_along(pare_scale(arc->axis_x, -direction.y), arc->axis_y, direction.x);
}

pare_point pare_arc_at(const pare_ellipse_arc *arc, double angle)
{
    return point_toward(arc, pare_direction(angle));
}

pare_point pare_arc_velocity(const pare_ellipse_arc *arc, double angle)
{
    return velocity_toward(arc, pare_direction(angle));
}

/* A cubic with handles of 4/3 tan(a/4) leaves the unit circle by at most (2/27) sin^6(a/4) / cos^2(a/4).
 * Up to a quarter circle that is under a^6 / 54000. */
static double piece_error(double angle)
{
    double cube = angle * angle * angle;
    return cube * cube / 54000;
}

double pare_arc_rendering_error(double radius, double span)
{
    return radius * piece_error(span / ceil(span / (PARE_PI / 2 + 1e-9)));
}

int pare_arc_to_cubics(const pare_ellipse_arc *arc, double wanted, pare_cubic *cubics, double *error)
{
    int count = 1;
    while (count < PARE_ARC_MAX_PIECES &&
           (arc->span > count * (PARE_PI / 2 + 1e-9) || arc->radius * piece_error(arc->span / count) > wanted))
        count++;
    *error = arc->radius * (piece_error(arc->span / count) + 4 * count * DBL_EPSILON);

    pare_point step = pare_direction(arc->span / count), quarter = pare_direction(arc->span / count / 4);
    double handle = 4.0 / 3 * quarter.y / quarter.x;
    pare_point direction = { 1, 0 }, start = arc->from;
    for (int i = 0; i < count; i++) {
        pare_point next = pare_rotated(direction, step);
        pare_point end = i + 1 == count ? arc->to : point_toward(arc, next);
        cubics[i] = (pare_cubic){ start, pare_along(start, velocity_toward(arc, direction), handle),
                                  pare_along(end, velocity_toward(arc, next), -handle), end };
        direction = next;
        start = end;
    }
    return count;
}
