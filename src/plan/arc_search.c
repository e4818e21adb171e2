#include "plan/arc_search.h"

#include "geometry/grid.h"
#include "verify/arcs.h"

enum {
    BEAM = 5,             /* a beam of 64 saves under 2 % of the arcs */
    LENGTHS = 20,         /* that each node proposes */
    MOST_PROPOSED = 1024, /* on one level */
    MOST_PROOFS = 8 * BEAM,
    UNSETTLED_LEVELS = 4, /* at the end of a route that goes on; they are searched again with what follows */
    PATIENCE = 2          /* the most arcs that are spent on reaching the goal along its tangent */
};

static const double SPREAD[] = { 0.05, 0.5, 0.95 }; /* the curvatures that are tried, as places in a fan */
static const double GOAL_SLOPE = 0.005;             /* the kink that rounding may leave at the goal */
static const double CENTRAL = 0.3;                  /* of the room */
static const double ARC_PRICE = 1;                  /* in deviation: a line that fits is better than any arc */

typedef struct candidate {
    pare_arc_node node;
    const struct candidate *parent;
    pare_point first_tangent; /* of its route */
    size_t reach;             /* the first sample that no arc from it passes */
    double slack;             /* how freely an arc from it gets that far */
    double price;             /* of its route, once it is in a beam */
    double bound;
} candidate;

/* The last arc of a route, which may be none, and the one before. */
typedef struct {
    candidate from, to;
    int level; /* of `from`; -1 while there is none */
} finish;

struct pare_arc_search {
    const pare_arc_stretch *stretch;
    const pare_arc_job *job;
    size_t line_from; /* the samples from here on lie along the goal's line */
    int level;
    candidate beams[PARE_ARC_LEVELS - 1][BEAM];
    candidate proposed[MOST_PROPOSED];
    size_t proposed_count;
    finish smooth, kinked;
};

pare_arc_search *pare_arc_search_new(void)
{
    return malloc(sizeof(pare_arc_search));
}

/* A point of a level or upright line stays on it. */
static pare_point round_on_line(const pare_arc_search *search, const pare_arc_end *line, pare_point p)
{
    p = pare_round_point(p, search->stretch->decimals);
    return (pare_point){ line->cone.axis.x == 0 ? line->at.x : p.x, line->cone.axis.y == 0 ? line->at.y : p.y };
}

static pare_cone goal_cone(const pare_arc_search *search, const candidate *from)
{
    pare_cone cone = search->job->is_loop ? (pare_cone){ from->first_tangent, 0 } : search->job->goal.cone;
    return (pare_cone){ cone.axis, pare_max(cone.slope, GOAL_SLOPE) };
}

static bool needs_goal_tangent(const pare_arc_search *search, const candidate *from)
{
    return !search->job->goal.is_on_line && goal_cone(search, from).slope < INFINITY;
}

static void propose(pare_arc_search *search, pare_arc_node node, const candidate *parent)
{
    if (search->proposed_count == MOST_PROPOSED)
        return;
    pare_arc_fan fan = pare_fan_open(search->stretch, &node);
    pare_fan_advance(&fan, search->stretch, &node, search->stretch->count);
    candidate *made = &search->proposed[search->proposed_count++];
    *made = (candidate){ .node = node,
                         .parent = parent,
                         .first_tangent = parent ? parent->first_tangent : node.tangent,
                         .reach = fan.next,
                         .slack = (fan.high - fan.low) * pare_dot(fan.last, fan.last) };
}

/* The first arc may leave the line wherever the samples have stayed near it. */
static void propose_starts_on_line(pare_arc_search *search)
{
    const pare_arc_job *job = search->job;
    const pare_arc_sample *samples = search->stretch->samples;
    pare_arc_node line = { job->start.at, job->start.cone.axis, job->position, job->next };
    size_t end = job->next;
    while (end + 1 < search->stretch->count && fabs(pare_seen_from(&line, samples[end].at).y) <= samples[end].room &&
           pare_dot(pare_sub(samples[end].at, samples[end - 1].at), line.tangent) > -samples[end].room)
        end++;
    for (size_t back = 1; back <= end - job->next; back += 1 + back / LENGTHS) {
        const pare_arc_sample *sample = &samples[end - back];
        pare_point at = round_on_line(search, &job->start, pare_foot_on_circle(&line, 0, sample->at));
        propose(search, (pare_arc_node){ at, line.tangent, sample->position, end - back + 1 }, NULL);
    }
}

/* Returns the reach, or zero if the cone forbids the direction. */
static size_t propose_start(pare_arc_search *search, pare_point direction)
{
    const pare_arc_job *job = search->job;
    if (pare_is_zero(direction) || search->proposed_count == MOST_PROPOSED ||
        !pare_cone_holds(job->start.cone, direction))
        return 0;
    propose(search, (pare_arc_node){ job->start.at, pare_unit_vector(direction), job->position, job->next }, NULL);
    return search->proposed[search->proposed_count - 1].reach;
}

/* The tangents of lines to samples ever farther on, and of circles through those and a sample halfway. Each sample is
 * also tried to either side. */
static void propose_starts_in_cone(pare_arc_search *search)
{
    const pare_arc_job *job = search->job;
    const pare_arc_sample *samples = search->stretch->samples;
    size_t last = search->stretch->count - 1, reach = propose_start(search, job->start.cone.axis);
    if (!(job->start.cone.slope > 0))
        return;
    propose_start(search, pare_sub(job->goal.at, job->start.at));
    for (size_t far = job->next; far <= last && far - job->next <= 2 * (reach > job->next ? reach - job->next : 0) + 2;
         far = far < last && far + (far - job->next) / 2 >= last ? last : far + 1 + (far - job->next) / 2) {
        const pare_arc_sample *half = &samples[(job->next + far) / 2];
        pare_point to_end = pare_sub(samples[far].at, job->start.at), to_half = pare_sub(half->at, job->start.at);
        pare_point aside = pare_scale(pare_perpendicular(pare_unit_vector(to_end)), 0.8 * half->room);
        for (int side = -1; side <= 1; side++) {
            pare_point end = pare_along(to_end, aside, side), middle = pare_along(to_half, aside, -side);
            size_t by_line = propose_start(search, end);
            size_t by_arc = propose_start(
                search, pare_along(pare_scale(middle, pare_dot(end, end)), end, -pare_dot(middle, middle)));
            reach = by_line > reach ? by_line : reach;
            reach = by_arc > reach ? by_arc : reach;
        }
    }
}

/* Proposes the arc that ends at about `near`, beside the last sample of the fan. */
static void propose_arc(pare_arc_search *search, const candidate *from, const pare_arc_fan *fan, pare_point near)
{
    const pare_arc_stretch *stretch = search->stretch;
    const pare_arc_sample *sample = &stretch->samples[fan->next - 1];
    pare_arc_node node = { pare_round_point(near, stretch->decimals), .position = sample->position, .next = fan->next };
    double curvature = pare_curvature_to(pare_seen_from(&from->node, node.at));
    if (!(curvature >= fan->low && curvature <= fan->high) || !pare_arc_arrive(stretch, &from->node, &node) ||
        pare_squared_distance(node.at, sample->at) > sample->room * sample->room)
        return;
    const double slight = 0.02; /* of the room; the proof finds the few arcs that so little pushes over */
    if (pare_arc_drawn_off(stretch, &from->node, node.at) < slight * sample->room ||
        pare_arc_deviation(stretch, &from->node, &node) <= 1)
        propose(search, node, from);
}

/* The direction midway between two unit vectors, or its opposite. */
static pare_point bisector(pare_point a, pare_point b)
{
    return pare_unit_vector(pare_dot(a, b) > 0 ? pare_add(a, b) : pare_perpendicular(pare_sub(a, b)));
}

/* All pairs of arcs that reach the goal along its tangent meet on one circle. This is a node that leaves along it. */
static pare_arc_node biarc_joints(const pare_arc_search *search, const candidate *from)
{
    pare_point tangent = from->node.tangent, middle = bisector(tangent, goal_cone(search, from).axis);
    pare_point back = { pare_dot(middle, tangent), pare_cross(middle, tangent) };
    pare_point chord = pare_unit_vector(pare_sub(search->job->goal.at, from->node.at));
    return (pare_arc_node){ .at = from->node.at, .tangent = pare_rotated(chord, back) };
}

static void propose_arcs_from(pare_arc_search *search, const candidate *from)
{
    const pare_arc_stretch *stretch = search->stretch;
    const pare_arc_node *node = &from->node;
    size_t last = from->reach < stretch->count ? from->reach : stretch->count - 1, passed = last - node->next;
    bool closes = needs_goal_tangent(search, from);
    pare_arc_node joints = biarc_joints(search, from);
    double joint_curvature = pare_curvature_to(pare_seen_from(&joints, search->job->goal.at));
    pare_arc_fan fan = pare_fan_open(stretch, node);
    for (size_t shorter = LENGTHS; shorter-- > 0;) { /* the good ends are mostly far ones, so those lie closer */
        size_t end = last - passed * shorter * (shorter + 2) / ((size_t)LENGTHS * (LENGTHS + 2));
        if (end == fan.next)
            continue;
        pare_fan_advance(&fan, stretch, node, end);
        pare_point sample = stretch->samples[end - 1].at;
        propose_arc(search, from, &fan, sample);
        for (size_t k = 0; k < PARE_COUNT(SPREAD); k++)
            propose_arc(search, from, &fan,
                        pare_foot_on_circle(node, fan.low + SPREAD[k] * (fan.high - fan.low), sample));
        if (fan.low <= 0 && fan.high >= 0)
            propose_arc(search, from, &fan, pare_foot_on_circle(node, 0, sample));
        if (closes && !pare_is_zero(joints.tangent))
            propose_arc(search, from, &fan, pare_foot_on_circle(&joints, joint_curvature, sample));
    }
}

static double price_of(const pare_arc_search *search, const candidate *from, const pare_arc_node *to)
{
    return pare_arc_deviation(search->stretch, &from->node, to) +
           (pare_arc_is_line(search->stretch, &from->node, to->at) ? 0 : ARC_PRICE);
}

static double route_price(const pare_arc_search *search, const candidate *end)
{
    return end->parent ? end->parent->price + price_of(search, end->parent, &end->node) : 0;
}

/* Sets the bound of the arc that leads to a candidate. */
static bool prove(const pare_arc_search *search, candidate *end)
{
    if (!end->parent)
        return true;
    const pare_arc_node *from = &end->parent->node;
    pare_segment segment = pare_arc_segment(search->stretch, from, end->node.at);
    end->bound = pare_verify_arc(search->stretch->contour, from->position, end->node.position, &segment);
    return end->bound < INFINITY;
}

/* One arc from a node is tangent to the goal's line. Finds where it touches, if that is along the samples. */
static bool touch_line(const pare_arc_search *search, const candidate *from, pare_arc_node *end)
{
    const pare_arc_end *line = &search->job->goal;
    const pare_arc_sample *samples = search->stretch->samples;
    pare_point axis = line->cone.axis, chord = bisector(from->node.tangent, axis);
    double length = pare_cross(axis, pare_sub(line->at, from->node.at)) / pare_cross(axis, chord);
    if (!isfinite(length))
        return false;
    end->at = round_on_line(search, line, pare_along(from->node.at, chord, length));
    size_t next = search->line_from > from->node.next ? search->line_from : from->node.next;
    while (next <= from->reach && next < search->stretch->count &&
           pare_dot(pare_sub(end->at, samples[next].at), axis) > 0)
        next++;
    if (next > from->reach || next == search->stretch->count)
        return false;
    const pare_arc_sample *before = &samples[next - 1], *after = &samples[next];
    pare_point step = pare_sub(after->at, before->at);
    double share = pare_clamp(pare_dot(pare_sub(end->at, before->at), step) / pare_dot(step, step), 0, 1);
    end->position = before->position + share * (after->position - before->position);
    end->next = next;
    return end->position > from->node.position &&
           pare_distance(end->at, pare_along(before->at, step, share)) <= before->room;
}

/* Keeps the cheaper of two finishes on one level. */
static void offer_finish(pare_arc_search *search, finish *best, candidate from, candidate to)
{
    if (best->level >= 0 && best->level < search->level)
        return;
    from.price = route_price(search, &from);
    to.price += from.price;
    to.parent = &from;
    if ((best->level >= 0 && to.price >= best->to.price) || !prove(search, &to) || !prove(search, &from))
        return;
    *best = (finish){ from, to, search->level };
    best->to.parent = &best->from;
}

static void try_to_finish(pare_arc_search *search, const candidate *from)
{
    const pare_arc_stretch *stretch = search->stretch;
    const pare_arc_end *goal = &search->job->goal;
    candidate to = { .node = { goal->at, .position = stretch->samples[stretch->count - 1].position,
                               .next = stretch->count - 1 } };
    if (goal->is_on_line ? from->reach < search->line_from || !touch_line(search, from, &to.node)
                         : from->reach < stretch->count)
        return;
    if (!pare_arc_arrive(stretch, &from->node, &to.node))
        return;
    finish *best = goal->is_on_line || pare_cone_holds(goal_cone(search, from), to.node.tangent) ? &search->smooth
                                                                                                 : &search->kinked;
    if (best == &search->kinked && search->smooth.level >= 0)
        return;
    double deviation = pare_arc_deviation(stretch, &from->node, &to.node);
    to.price = deviation + (pare_arc_is_line(stretch, &from->node, to.node.at) ? 0 : ARC_PRICE);
    if (deviation <= 1)
        offer_finish(search, best, *from, to);
}

static bool is_central(const pare_arc_search *search, const candidate *c)
{
    const pare_arc_sample *sample = &search->stretch->samples[c->node.next - 1];
    return pare_squared_distance(c->node.at, sample->at) < CENTRAL * CENTRAL * sample->room * sample->room;
}

/* The ends that reach farthest often graze the tolerance, and may all be unable to take a sharp bend ahead. So the last
 * place in a beam goes to one that is close to the contour. */
static bool is_better(const pare_arc_search *search, const candidate *a, const candidate *b, bool is_last)
{
    if (is_last && is_central(search, a) != is_central(search, b))
        return is_central(search, a);
    return a->reach != b->reach ? a->reach > b->reach : a->slack > b->slack;
}

/* Moves the best proposals that can be proved to the beam of this level, and returns their number. */
static size_t choose_beam(pare_arc_search *search)
{
    candidate *proposed = search->proposed, *beam = search->beams[search->level];
    size_t count = 0;
    for (int proofs = 0; proofs < MOST_PROOFS && count < BEAM && search->proposed_count; proofs++) {
        candidate *best = proposed;
        for (candidate *other = proposed + 1; other < proposed + search->proposed_count; other++)
            best = is_better(search, other, best, count + 1 == BEAM) ? other : best;
        beam[count] = *best;
        *best = proposed[--search->proposed_count];
        if (prove(search, &beam[count])) {
            beam[count].price = route_price(search, &beam[count]);
            count++;
        }
    }
    return count;
}

static void trace_back(const pare_arc_search *search, const candidate *end, pare_arc_route *route)
{
    route->count = 0;
    for (const candidate *c = end; c->parent; c = c->parent)
        route->count++;
    for (size_t i = route->count; i--; end = end->parent)
        route->steps[i] = (pare_arc_step){ pare_arc_segment(search->stretch, &end->parent->node, end->node.at),
                                           end->node, end->bound };
    route->start = end->node;
}

static size_t find_line_from(const pare_arc_stretch *stretch, const pare_arc_job *job)
{
    const pare_arc_sample *samples = stretch->samples;
    pare_point axis = job->goal.cone.axis;
    size_t first = stretch->count - 1;
    while (job->goal.is_on_line && first > job->next &&
           fabs(pare_cross(axis, pare_sub(samples[first - 1].at, job->goal.at))) <= samples[first - 1].room &&
           pare_dot(pare_sub(samples[first].at, samples[first - 1].at), axis) > -samples[first].room)
        first--;
    return first;
}

void pare_arc_search_run(pare_arc_search *search, const pare_arc_stretch *stretch, const pare_arc_job *job,
                         pare_arc_route *route)
{
    search->stretch = stretch;
    search->job = job;
    search->line_from = find_line_from(stretch, job);
    search->smooth.level = search->kinked.level = -1;
    search->proposed_count = 0;
    if (job->start.is_on_line)
        propose_starts_on_line(search);
    else
        propose_starts_in_cone(search);

    const candidate origin = { .node = { job->start.at, job->start.cone.axis, job->position, job->next } };
    const candidate *farthest = &origin;
    route->outcome = PARE_ROUTE_GOES_ON;
    for (search->level = 0; search->level < PARE_ARC_LEVELS - 1; search->level++) {
        for (size_t i = 0; i < search->proposed_count; i++)
            try_to_finish(search, &search->proposed[i]);
        if (search->smooth.level >= 0 ||
            (search->kinked.level >= 0 && search->level == search->kinked.level + PATIENCE))
            break;
        size_t count = choose_beam(search);
        const candidate *beam = search->beams[search->level];
        if (!count) {
            route->outcome = PARE_ROUTE_IS_STUCK;
            break;
        }
        farthest = beam->reach > farthest->reach ? beam : farthest;
        search->proposed_count = 0;
        for (size_t i = 0; i < count; i++)
            propose_arcs_from(search, &beam[i]);
    }
    bool is_too_long = search->level == PARE_ARC_LEVELS - 1;
    if (search->smooth.level >= 0 || (search->kinked.level >= 0 && !is_too_long)) {
        route->outcome = PARE_ROUTE_ARRIVES;
        trace_back(search, search->smooth.level >= 0 ? &search->smooth.to : &search->kinked.to, route);
    } else if (is_too_long) {
        trace_back(search, search->beams[search->level - 1], route);
        route->count -= UNSETTLED_LEVELS;
    } else {
        trace_back(search, farthest, route);
    }
}
