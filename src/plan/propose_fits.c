/* Proposes lines, arcs and fitted cubics. Only the far end of a form's reach makes a good start for the next segment.
 * So a scan leaps toward that end, and the nodes that it leaps are neither fitted nor used as starts. */
#include "plan/fit_edge.h"

static const double EQUAL_COST = 0.25; /* in segments: costs that differ by less count as equal in overtaking */
static const double LEAST_GAIN = 1.5;  /* in bytes: the estimates are too rough for less to be worth a fit */

/* In nodes. */
enum { OVERTAKERS = 2, NEARBY = 4, SHORTEST_LEAP = 3, FIRST_SPAN = 8 };

static const double GUESSED_SHARE = 0.7; /* of the span before: the first try of a scan nearly always passes there */

typedef struct {
    int misses, unsuited; /* it ends after so many in a row */
    size_t spare_ends;    /* the nodes before the farthest that are still tried and kept */
    bool leaps;
} scan_rules;

/* Where bytes count, a nearer end may be cheaper. Without curves, and in a tidy plan, every node is tried. */
static scan_rules rules_for(const pare_task *task, pare_form form)
{
    static const scan_rules thorough = { 8, PARE_WINDOW_NODES, PARE_WINDOW_NODES, false };
    static const scan_rules in_segments[] = { { 3, 4, 1, false }, { 2, 1, 1, true }, { 2, 2, 1, true } };
    static const scan_rules in_bytes[] = { { 3, 4, 2, false }, { 2, 3, 2, true }, { 3, 3, 2, true } };
    return !pare_task_writes_curves(task) || task->tidies ? thorough
           : task->fewest_bytes                           ? in_bytes[form]
                                                          : in_segments[form];
}

/* Whether a node between two others lies far off their line, or off their circle through the middle node. */
static inline bool strays(const pare_window *window, size_t from, size_t to, pare_form form)
{
    const pare_node *nodes = window->nodes;
    pare_point start = nodes[from].at, chord = pare_sub(nodes[to].at, start);
    pare_point middle = pare_sub(nodes[(from + to) / 2].at, start),
               quarter = pare_sub(nodes[(3 * from + to) / 4].at, start);
    double far = PARE_FAR_OFF * window->contour->tolerance, side = pare_cross(middle, chord),
           bend = pare_dot(middle, pare_sub(middle, chord));
    if (form == PARE_FORM_LINE)
        return side * side > far * far * pare_dot(chord, chord);
    double miss = pare_dot(quarter, pare_sub(quarter, chord)) * side - pare_cross(quarter, chord) * bend;
    return miss * miss > far * far * pare_dot(chord, chord) * (side * side + bend * bend);
}

/* The edges of one form from one node. */
typedef struct {
    pare_window *window;
    size_t from;
    pare_form form;
    double least_cost, least_gain;
    size_t reached; /* the farthest node that has passed, or `from` */
    size_t landed;  /* where the last leap ended, or `from` */
} scan;

/* The most that an edge may cost to be of use. */
static inline double budget_for(const scan *s, size_t to)
{
    const pare_window *window = s->window;
    return pare_min(pare_window_budget(window, s->from, to), window->leapt[to] - window->steps[s->from].cost) -
           (to + 1 < window->count ? s->least_gain : 0);
}

static inline pare_trial probe(scan *s, size_t to)
{
    double budget = budget_for(s, to);
    if (!(budget > s->least_cost))
        return PARE_NOT_NEEDED;
    if (s->form != PARE_FORM_CURVE && strays(s->window, s->from, to, s->form))
        return PARE_MISSED_FAR;
    pare_trial trial = pare_try_fit(s->window, s->from, to, s->form, budget);
    s->reached = trial == PARE_PASSED && to > s->reached ? to : s->reached;
    s->least_cost = trial == PARE_TOO_DEAR ? budget : s->least_cost;
    return trial;
}

/* Goes on from `to`, a quarter farther each time, until an edge does not pass. Returns the node at which that ends. */
static size_t leap(scan *s, size_t to)
{
    for (; to + 1 < s->window->count && probe(s, to) == PARE_PASSED; s->landed = s->reached)
        to += (to - s->from) / 4 > SHORTEST_LEAP ? (to - s->from) / 4 : SHORTEST_LEAP;
    return to;
}

static size_t leap_by_guess(scan *s)
{
    const pare_window *window = s->window;
    size_t span = s->from ? s->from - window->steps[s->from].from : FIRST_SPAN,
           to = s->from + (size_t)(GUESSED_SHARE * (double)span);
    return span > NEARBY && to < window->count && budget_for(s, to - 2) > pare_typical_cost(window->contour->task)
               ? leap(s, to)
               : 0;
}

/* Node by node, but with a leap after two that pass, unless one has failed ahead. */
static void find_reach(scan *s, scan_rules rules)
{
    size_t too_far = rules.leaps ? leap_by_guess(s) : 0;
    int misses = 0, unsuited = 0, passes = 0;
    for (size_t to = s->reached + 1; to < s->window->count && misses < rules.misses && unsuited < rules.unsuited;
         to++) {
        pare_trial trial = probe(s, to);
        if (trial == PARE_NOT_NEEDED || trial == PARE_TOO_DEAR)
            continue;
        if (trial == PARE_MISSED_FAR)
            return;
        passes = trial == PARE_PASSED ? passes + 1 : 0;
        misses = passes ? 0 : misses + (trial == PARE_MISSED);
        unsuited = passes ? 0 : unsuited + (trial == PARE_UNSUITED);
        if (rules.leaps && passes > 1 && to > too_far && to - s->from >= NEARBY) {
            too_far = leap(s, to + SHORTEST_LEAP);
            to = s->reached;
        }
    }
}

static void scan_form(pare_window *window, size_t from, pare_form form)
{
    const pare_task *task = window->contour->task;
    if (!pare_window_writes(window, form))
        return;
    scan_rules rules = rules_for(task, form);
    scan s = { window, from, form, pare_least_cost(task), task->fewest_bytes && form != PARE_FORM_LINE ? LEAST_GAIN : 0,
               from,   from };
    find_reach(&s, rules);
    for (size_t to = s.landed; to > from + 1 && --to + rules.spare_ends >= s.reached;)
        probe(&s, to);
    double cost = window->steps[s.reached].cost - EQUAL_COST * pare_typical_cost(task);
    for (size_t node = from + 1; node + rules.spare_ends < s.reached; node++)
        window->leapt[node] = pare_min(window->leapt[node], cost);
}

/* The cheaper forms come first, and spare the others their fits. */
static void extend_from(pare_window *window, size_t from)
{
    const pare_task *task = window->contour->task;
    size_t last = window->count - 1;
    if (pare_window_budget(window, from, last) <= 2 * pare_least_cost(task)) {
        pare_propose_fit(window, from, last);
        return;
    }
    scan_form(window, from, PARE_FORM_LINE);
    scan_form(window, from, task->fewest_bytes ? PARE_FORM_ARC : PARE_FORM_CURVE);
    scan_form(window, from, task->fewest_bytes ? PARE_FORM_CURVE : PARE_FORM_ARC);
}

static bool cross(pare_window *window)
{
    pare_propose_fit(window, 0, window->count - 1);
    return window->count == 2;
}

/* A node is a poor start if several later ones are reached as cheaply. If only one is, that is likely to reach farther,
 * so it goes first and leaves this one little to try. */
static void extend(pare_window *window, size_t node)
{
    const pare_task *task = window->contour->task;
    double cost = window->steps[node].cost;
    if (!(cost < window->leapt[node]))
        return;
    size_t ahead = 0, rival = 0;
    for (size_t later = node + 1; later < window->count && later <= node + NEARBY && pare_task_writes_curves(task);
         later++)
        if (window->steps[later].cost <= cost + EQUAL_COST * pare_typical_cost(task)) {
            ahead++;
            rival = later;
        }
    if (ahead >= OVERTAKERS)
        return;
    if (ahead && rival + 1 < window->count)
        extend(window, rival);
    extend_from(window, node);
    window->leapt[node] = cost;
}

const pare_proposer pare_fit_proposer = { cross, extend, true };
