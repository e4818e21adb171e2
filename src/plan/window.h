/* A window of candidate nodes, and the graph of edges between them. A planner fills in a route; the edges on it are
 * then proved, and one that fails is dropped before the planner runs again. */
#ifndef PARE_PLAN_WINDOW_H
#define PARE_PLAN_WINDOW_H

#include "model/screen.h"

typedef enum {
    PARE_FORM_LINE,
    PARE_FORM_ARC,
    PARE_FORM_CURVE,
    PARE_FORM_COPY, /* the input segments themselves */
    PARE_FORM_GAP   /* nothing will do until the nodes change */
} pare_form;

/* What is known of an edge. */
#define PARE_SCREENED(form) (1u << (form))
#define PARE_FAILED(form) (8u << (form))
enum { PARE_EDGE_FAR_OFF = 64 }; /* it fails by so much that longer ones will too */

/* The cheapest known way to reach a node. */
typedef struct {
    double cost;
    size_t from;
    pare_form form;
} pare_step;

/* The best quadratic spline found for an edge. */
typedef struct {
    size_t first; /* among the window's spline points */
    int count;    /* 0 if there is none */
    int too_few;  /* the most points that have failed */
    double bound;
} pare_spline_edge;

typedef struct {
    const pare_normalised_contour *contour;
    size_t count;
    pare_node nodes[PARE_WINDOW_NODES];
    pare_step steps[PARE_WINDOW_NODES];
    uint8_t known[PARE_WINDOW_NODES * PARE_WINDOW_NODES / 2];
    union {
        pare_handles handles;
        pare_spline_edge spline;
    } edges[PARE_WINDOW_NODES * PARE_WINDOW_NODES / 2];
    pare_point spline_points[64 * PARE_WINDOW_NODES];
    size_t spline_point_count;
} pare_window;

/* Edges are stored by their end node, so that a window of n nodes uses only the first n (n - 1) / 2 places. */
static inline size_t pare_window_place(size_t from, size_t to)
{
    return to * (to - 1) / 2 + from;
}

static inline bool pare_window_improves(const pare_window *window, size_t from, size_t to, double cost)
{
    return window->steps[from].cost + cost < window->steps[to].cost - 1e-9;
}

static inline void pare_window_take(pare_window *window, size_t from, size_t to, pare_form form, double cost)
{
    if (pare_window_improves(window, from, to, cost))
        window->steps[to] = (pare_step){ window->steps[from].cost + cost, from, form };
}

/* What the node at a spline's end costs, beside an off-curve point. In text it leans toward long splines. */
static inline double pare_spline_node_cost(const pare_task *task)
{
    return task->storage.implies_nodes ? 1 : 0.4;
}

pare_edge pare_window_edge(const pare_window *window, size_t from, size_t to);

/* The next node of the input, or the last node. */
size_t pare_window_next_input(const pare_window *window, size_t node);

/* Offers the input itself as the way from a node to the next input node: rounded, copied, or else as a gap. */
void pare_window_offer_input(pare_window *window, size_t from);

/* Starts the steps afresh, with the input as the way to each of its nodes. */
void pare_window_seed(pare_window *window);

/* The planners. Each fills in `steps`, and returns the node at which its route ends: the last, or if `may_stop_short`,
 * an input node that is a better start for the next window. */
size_t pare_plan_shortest(pare_window *window, bool may_stop_short);
size_t pare_plan_greedy(pare_window *window, bool may_stop_short);
size_t pare_plan_splines(pare_window *window);

#endif
