/* The search for the fewest lines and arcs, each tangent to the one before, along a stretch without corners.
 *
 * It is a beam search. Each level adds one arc: every node of the beam proposes arcs of several lengths and curvatures,
 * and the next beam is made of the ends from which one more arc could reach farthest. Only proved arcs enter a beam.
 * The result is not always the fewest possible. */
#ifndef PARE_PLAN_ARC_SEARCH_H
#define PARE_PLAN_ARC_SEARCH_H

#include "analyse/nodes.h"
#include "model/arc_step.h"

typedef struct {
    pare_point at;
    pare_cone cone;  /* the directions of travel that are allowed there */
    bool is_on_line; /* the arcs may instead touch the line through `at` along the cone's axis, which is a straight edge
                      */
} pare_arc_end;

typedef struct {
    pare_arc_end start, goal;
    double position; /* of the start */
    size_t next;     /* the first sample ahead of it */
    bool is_loop;    /* the goal is the start, and is reached along the tangent that the first arc leaves with */
} pare_arc_job;

typedef struct {
    pare_segment segment;
    pare_arc_node end;
    double bound;
} pare_arc_step;

enum { PARE_ARC_LEVELS = 32 };

typedef struct {
    pare_arc_node start;
    pare_arc_step steps[PARE_ARC_LEVELS];
    size_t count;
    enum {
        PARE_ROUTE_ARRIVES,
        PARE_ROUTE_GOES_ON, /* search again from its end */
        PARE_ROUTE_IS_STUCK /* the same, but with a new tangent */
    } outcome;
} pare_arc_route;

/* Memory for the search. It is released with free(), and is NULL when there is none. */
typedef struct pare_arc_search pare_arc_search;
pare_arc_search *pare_arc_search_new(void);

void pare_arc_search_run(pare_arc_search *search, const pare_arc_stretch *stretch, const pare_arc_job *job,
                         pare_arc_route *route);

#endif
