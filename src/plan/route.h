/* Finds a route through one window, and quantises and verifies its edges. One that fails is dropped, and the route is
 * planned again. */
#ifndef PARE_PLAN_ROUTE_H
#define PARE_PLAN_ROUTE_H

#include "plan/window.h"
#include "task/draft.h"

typedef struct {
    size_t nodes[PARE_WINDOW_NODES]; /* from node 0 */
    size_t count;                    /* just 1 if the window is to be listed again */
    bool was_laborious;              /* many edges failed before the route held */
    bool has_gap;                    /* then nothing was added, and the window's steps show where the gaps are */
} pare_route;

/* Appends the route's segments to `out`, whose current contour starts at the segment `contour_start`. There is no fit
 * only where a segment must be converted and cannot be. */
pare_outcome pare_route_find(pare_window *window, bool may_stop_short, size_t contour_start, pare_draft *out,
                             pare_route *route);

#endif
