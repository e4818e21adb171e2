/* Candidate nodes: where a segment of the result may start or end, and in which directions. */
#ifndef PARE_ANALYSE_NODES_H
#define PARE_ANALYSE_NODES_H

#include "analyse/contour.h"

/* The directions of travel within `slope` (a tangent) of the unit vector `axis`. An infinite slope allows any. */
typedef struct {
    pare_point axis;
    double slope;
} pare_cone;

static inline bool pare_cone_holds(pare_cone cone, pare_point direction)
{
    const double rounding = 1e-9;
    double forward = pare_dot(cone.axis, direction);
    return cone.slope == INFINITY ||
           (forward > 0 && fabs(pare_cross(cone.axis, direction)) <= (cone.slope + rounding) * forward);
}

typedef struct {
    double position, length, weighted; /* on the contour */
    pare_point at;                     /* as it will be written */
    pare_cone in, out;
    int decimals; /* of `at`, or PARE_NO_GRID */

    /* Counts since the first node of the window: straight edges, and those that are level or upright. */
    unsigned straights, levels, uprights;
    unsigned held; /* the held joins before it */
    bool is_held;
    float share, arc_error; /* the least and the most among the pieces since the node before */

    bool is_input; /* a node of the input, not a point inside a segment */
    bool is_exact; /* and not moved by rounding */
    bool is_forced;
    bool is_smooth;  /* the cones only allow for rounding, so a fit follows their axes */
    bool may_kink;   /* a polyline vertex: a line may meet it at any angle, at a price */
    bool after_lock; /* the piece before it is locked */
} pare_node;

/* The nodes of a window are listed for one master after another, this far apart. */
enum { PARE_WINDOW_NODES = 192 };

/* Sets `*node` and its counterparts in the other masters, for a join, an end, or a position inside a piece that was
 * listed before. */
void pare_node_place(const pare_normalised_contour *masters, double position, pare_node *node);

/* Puts the node of a static contour's join where an earlier plan has it, and if it is smooth, along its direction. */
void pare_node_keep(const pare_normalised_contour *contour, pare_point at, pare_point direction, pare_node *node);

/* Lists the candidates after the first node, which is set, up to the next forced one or `end`, or this `share` of as
 * many as fit. Returns their number, with the first. */
size_t pare_nodes_list(const pare_normalised_contour *masters, double end, double share, pare_node *nodes);

#endif
