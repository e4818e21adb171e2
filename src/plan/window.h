/* A window of candidate nodes, and the graph of edges between them. The planner finds the cheapest route through it,
 * among the edges that the segment models propose. */
#ifndef PARE_PLAN_WINDOW_H
#define PARE_PLAN_WINDOW_H

#include "model/screen.h"
#include "verify/design_space.h"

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
    size_t first;    /* among the window's spans */
    int count;       /* 0 if there is none */
    int too_few;     /* the most handles that have failed */
    int far_too_few; /* and by more than a near miss */
} pare_spline_edge;

enum { PARE_WINDOW_EDGES = PARE_WINDOW_NODES * PARE_WINDOW_NODES / 2, PARE_WINDOW_SPANS = 64 * PARE_WINDOW_NODES };

typedef struct {
    const pare_normalised_contour *contour; /* of the default master, which the others follow */
    size_t count;
    pare_node *nodes;
    pare_step steps[PARE_WINDOW_NODES];

    /* From this cost on a node is of no use: it has been a start, or one well beyond it is as cheap. */
    double leapt[PARE_WINDOW_NODES];
    struct {
        size_t from, to;
    } last_fit;          /* the cubic that has passed most recently */
    double screen_limit; /* in tolerances: below 1 where the samples have been missing the worst places */
    uint8_t known[PARE_WINDOW_EDGES];
    union {
        pare_handles handles;
        pare_spline_edge spline;
    } edges[PARE_WINDOW_EDGES];

    /* Of the splines that have been found. Each span has a handle in every master. */
    pare_span spans[PARE_WINDOW_SPANS];
    pare_point *spline_handles;
    size_t span_count;
    pare_proof_memory *proof_memory; /* for a family */
} pare_window;

/* Edges are stored by their end node, so that a window of n nodes uses only the first n (n - 1) / 2 places. */
static inline size_t pare_window_place(size_t from, size_t to)
{
    return to * (to - 1) / 2 + from;
}

/* An edge that costs less than this shortens the way to its end. It is NaN if neither node has been reached. */
static inline double pare_window_budget(const pare_window *window, size_t from, size_t to)
{
    return window->steps[to].cost - window->steps[from].cost - 1e-9;
}

static inline bool pare_window_improves(const pare_window *window, size_t from, size_t to, double cost)
{
    return cost < pare_window_budget(window, from, to);
}

static inline void pare_window_take(pare_window *window, size_t from, size_t to, pare_form form, double cost)
{
    if (pare_window_improves(window, from, to, cost))
        window->steps[to] = (pare_step){ window->steps[from].cost + cost, from, form };
}

/* In bytes, where those are the cost. */
static const double PARE_TYPICAL_SEGMENT = 20, PARE_CHEAPEST_SEGMENT = 6;
static const double PARE_NODE_BYTES = 2; /* leans toward fewer nodes */

static const double PARE_TIDY_KINK_COST = 3; /* in segments: a kink is the last resort */

static inline double pare_typical_cost(const pare_task *task)
{
    return task->fewest_bytes ? PARE_TYPICAL_SEGMENT : 1;
}

static inline double pare_least_cost(const pare_task *task)
{
    return task->fewest_bytes ? PARE_CHEAPEST_SEGMENT : 1;
}

/* What the node at a spline's end costs, beside an off-curve point. In text it leans toward long splines. */
static inline double pare_spline_node_cost(const pare_task *task)
{
    return task->storage.implies_nodes ? 1 : 0.4;
}

pare_edge pare_window_edge(const pare_window *window, size_t from, size_t to);

/* The next node of the input, or the last node. */
size_t pare_window_next_input(const pare_window *window, size_t node);

/* A way of finding edges. It takes those that shorten a route. */
typedef struct {
    /* Tries to cross the whole window at once. Returns whether that leaves nothing to search for. */
    bool (*cross)(pare_window *window);

    /* Called for each node but the last in turn, once the cost of reaching it is final. */
    void (*extend)(pare_window *window, size_t node);

    bool may_stop_short; /* a window may end before its last node, at a better start for the next */
} pare_proposer;

extern const pare_proposer pare_fit_proposer, pare_spline_proposer, pare_merge_proposer;

/* Fills in `steps`, and returns the node at which the route ends: the last, unless `may_stop_short`. */
size_t pare_plan_window(pare_window *window, bool may_stop_short);

/* Plans again between two nodes of the route, and leaves the rest. Returns false if that costs so much more that the
 * whole window should be planned again. */
bool pare_plan_detour(pare_window *window, size_t from, size_t to);

#endif
