/* Elliptical arcs: from SVG's end point form to a centre and angles, and on to cubics. */
#ifndef PARE_GEOMETRY_ARC_H
#define PARE_GEOMETRY_ARC_H

#include "geometry/point.h"

/* The points centre + axis_x cos(a) + axis_y sin(a), for a from 0 to `span`. */
typedef struct {
    pare_point from, to;
    pare_point centre, axis_x, axis_y;
    double span;   /* above zero, in radians */
    double radius; /* the larger one */
} pare_ellipse_arc;

/* The ends must differ, and the radii be above zero. */
pare_ellipse_arc pare_arc_resolve(pare_point from, pare_arc arc, pare_point to);

pare_point pare_arc_at(const pare_ellipse_arc *arc, double angle);
pare_point pare_arc_velocity(const pare_ellipse_arc *arc, double angle);

#define PARE_ARC_MAX_PIECES 64

/* Cuts the arc into cubics that stay within `wanted` of it, or as near as PARE_ARC_MAX_PIECES allow.
 * Returns their number; `*error` receives the bound reached. */
int pare_arc_to_cubics(const pare_ellipse_arc *arc, double wanted, pare_cubic *cubics, double *error);

/* The error of one cubic for each quarter turn or part of one. */
double pare_arc_rendering_error(double radius, double span);

#endif
