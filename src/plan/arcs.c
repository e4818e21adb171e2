/* A contour is cut into sections at its corners. The straight edges of a section become lines, and the search fills the
 * stretches between them with arcs that are tangent to those lines. */
#include "plan/arcs.h"

#include "geometry/grid.h"
#include "plan/arc_search.h"
#include "plan/chords.h"
#include "plan/contour.h"
#include "plan/sections.h"
#include "verify/arcs.h"

/* The largest grid steps, in tolerances. A rounded node turns the tangent of a short line or of a last arc. */
static const double RENDERED_STEP = 1.0 / 32, CUTTER_STEP = 1e-3;
static const double FIXED_STEP = 0.5; /* the user's decimals stand as long as they leave most of the tolerance */

enum { MOST_HALVINGS = 24 };

typedef struct {
    const pare_contour_job *job;
    pare_task task; /* with the grid of the nodes */
    pare_normalised_contour contour;
    pare_arc_samples samples;
    pare_arc_search *search;
    pare_draft *out;

    /* How far the output has come. */
    pare_point pen;
    double position;

    /* A loop that begins inside a straight edge has no pen until its first arc. It ends with a line to there. */
    bool has_pen;
    pare_arc_node first_node;
} planner;

static bool add_segment(planner *plan, const pare_segment *segment, double to, double bound)
{
    const pare_normalised_contour *contour = &plan->contour;
    double start = pare_source_position(contour, plan->position), whole = floor(start);
    double shift = (double)pare_source_index(contour, (size_t)whole) - whole;
    plan->pen = segment->curve.p3;
    plan->position = to;
    return pare_draft_add(plan->out, segment,
                          pare_origin_of(start + shift, pare_source_position(contour, to) + shift, bound));
}

/* A line, or if that is too far off, chords to points of the contour. */
static bool add_line(planner *plan, pare_point to, double position, int halvings)
{
    const pare_normalised_contour *contour = &plan->contour;
    pare_segment line = pare_segment_line(plan->pen, to);
    double bound = pare_verify_arc(contour, plan->position, position, &line), middle = (plan->position + position) / 2;
    middle = floor(middle) > plan->position ? floor(middle) : ceil(middle) < position ? ceil(middle) : middle;
    pare_point on_contour = pare_cubic_at(pare_piece_cubic(contour, (size_t)middle), middle - floor(middle));
    if (bound < INFINITY || !halvings ||
        (position - plan->position < 1 && pare_distance(plan->pen, to) < contour->tolerance / 64))
        return add_segment(plan, &line, position, bound);
    return add_line(plan, pare_round_point(on_contour, plan->task.decimals), middle, halvings - 1) &&
           add_line(plan, to, position, halvings - 1);
}

/* Ends the line along a straight edge where the arcs leave it. */
static bool leave_edge(planner *plan, pare_arc_node node)
{
    if (plan->has_pen)
        return add_line(plan, node.at, node.position, MOST_HALVINGS);
    plan->first_node = node;
    plan->pen = node.at;
    plan->position = node.position;
    return plan->has_pen = true;
}

static bool add_route(planner *plan, const pare_arc_job *job, const pare_arc_route *route)
{
    bool added = !job->start.is_on_line || leave_edge(plan, route->start);
    for (const pare_arc_step *step = route->steps; step < route->steps + route->count && added; step++)
        added = add_segment(plan, &step->segment, step->end.position, step->bound);
    return added;
}

/* Fills the stretch from `job.position` to `end`. Where no smooth way on is found, the tangent jumps. */
static bool add_arcs(planner *plan, pare_arc_job job, double end, double line_start)
{
    if ((!plan->search && !(plan->search = pare_arc_search_new())) ||
        !pare_sample_for_arcs(&plan->contour, job.position, end, &plan->samples))
        return false;
    pare_arc_stretch stretch = { &plan->contour, plan->samples.items, plan->samples.count, plan->task.decimals };
    for (job.next = 1;;) {
        pare_arc_route route;
        pare_arc_search_run(plan->search, &stretch, &job, &route);
        if (!add_route(plan, &job, &route))
            return false;
        if (route.outcome == PARE_ROUTE_ARRIVES || plan->position >= line_start)
            return true;
        pare_arc_node last = route.count ? route.steps[route.count - 1].end : route.start;
        if (!route.count && job.start.cone.slope == INFINITY) {
            const pare_arc_sample *sample = &stretch.samples[last.next++];
            bool is_last = last.next == stretch.count;
            pare_point to =
                is_last && !job.goal.is_on_line ? job.goal.at : pare_round_point(sample->at, stretch.decimals);
            if (is_last && job.goal.is_on_line)
                return true;
            bool added = (!is_last && pare_same(to, plan->pen)) || add_line(plan, to, sample->position, MOST_HALVINGS);
            if (is_last || !added)
                return added;
        }
        if (job.is_loop)
            job.goal.cone = (pare_cone){ route.start.tangent, 0 };
        pare_cone onward = { last.tangent, route.outcome == PARE_ROUTE_GOES_ON ? 0 : INFINITY };
        job = (pare_arc_job){ .start = { .at = plan->pen, .cone = onward },
                              .goal = job.goal,
                              .position = plan->position,
                              .next = last.next };
    }
}

static pare_arc_end line_of(const pare_straight_edge *edge)
{
    return (pare_arc_end){ edge->from, { pare_unit_vector(pare_sub(edge->to, edge->from)), 0 }, true };
}

/* Fills the stretch up to an edge, and makes `job` start on that edge. */
static bool add_arcs_to_edge(planner *plan, pare_arc_job *job, const pare_straight_edge *edge)
{
    job->goal = line_of(edge);
    bool added = add_arcs(plan, *job, pare_edge_middle(&plan->contour, edge), (double)edge->first);
    *job = (pare_arc_job){ .start = job->goal, .position = pare_edge_middle(&plan->contour, edge) };
    return added;
}

static bool fit_section(planner *plan, const pare_node *from, const pare_node *to, bool is_loop)
{
    size_t first = (size_t)from->position, end = (size_t)to->position;
    pare_arc_job job = { .start = { .at = from->at, .cone = from->out }, .position = from->position };
    job.start.cone.slope = is_loop ? INFINITY : job.start.cone.slope;
    bool added = true;
    pare_straight_edge edge = { .end = first };
    while (added && edge.end < end && pare_find_edge(&plan->contour, edge.end, end, &edge)) {
        pare_edge_take_in_stubs(&plan->contour, from, to, &edge);
        if (edge.first == first)
            job = (pare_arc_job){ .start = line_of(&edge), .position = pare_edge_middle(&plan->contour, &edge) };
        else
            added = add_arcs_to_edge(plan, &job, &edge);
        if (edge.end == end)
            return added && add_line(plan, to->at, to->position, MOST_HALVINGS);
    }
    job.goal = (pare_arc_end){ to->at, to->in, false };
    job.is_loop = is_loop;
    return added && add_arcs(plan, job, to->position, INFINITY);
}

static bool needs_no_change(const pare_segment *segment)
{
    return segment->kind == PARE_LINE || (segment->kind == PARE_ARC && segment->arc.radius_x == segment->arc.radius_y);
}

/* The input between two joins, if all of it is lines and circular arcs; otherwise SIZE_MAX. */
static size_t count_plain_sources(const pare_normalised_contour *contour, size_t first, size_t end)
{
    size_t from = pare_sources_before(contour, first), to = pare_sources_before(contour, end);
    for (size_t i = from; i < to; i++)
        if (!needs_no_change(&contour->sources[pare_source_index(contour, i)]))
            return SIZE_MAX;
    return to - from;
}

/* A curve that is locked for another reason than a retry's, as one that aims a marker, still becomes chords. */
static bool add_source(const planner *plan, size_t index)
{
    const pare_contour_job *job = plan->job;
    if (!needs_no_change(&plan->contour.sources[index]) && !(job->tightness[index] & PARE_LOCKED))
        return pare_plan_chords_for(job, index, plan->out) == PARE_FITTED;
    return pare_draft_copy(plan->out, job->family, plan->contour.input, index);
}

static bool add_sources(const planner *plan, size_t first, size_t end)
{
    bool added = true;
    for (size_t i = pare_sources_before(&plan->contour, first); i < pare_sources_before(&plan->contour, end) && added;
         i++)
        added = add_source(plan, pare_source_index(&plan->contour, i));
    return added;
}

/* Input that is already lines and circular arcs stays, unless fewer will do. */
static bool add_section(planner *plan, const pare_node *from, const pare_node *to, bool is_loop)
{
    const pare_normalised_contour *contour = &plan->contour;
    size_t first = (size_t)from->position, end = (size_t)to->position, before = plan->out->origins.count;
    size_t plain = from->is_exact && to->is_exact ? count_plain_sources(contour, first, end) : SIZE_MAX;
    if (plain == 1 || pare_piece_is(contour, first, PARE_PIECE_LOCKED))
        return add_sources(plan, first, end);
    plan->pen = from->at;
    plan->position = from->position;
    if (!fit_section(plan, from, to, is_loop))
        return false;
    if (plan->out->origins.count - before < plain) {
        const pare_segment *source = &contour->sources[pare_source_index(contour, pare_sources_before(contour, first))];
        plan->out->path.segments.items[before].flags = source->flags & PARE_START_PINNED;
        return true;
    }
    pare_draft_truncate(plan->out, before);
    return add_sources(plan, first, end);
}

/* A closed contour that has straight edges and no corner. */
static bool add_loop_of_edges(planner *plan, pare_straight_edge start)
{
    size_t count = plan->contour.count, before = plan->out->origins.count;
    pare_arc_job job = { .start = line_of(&start), .position = pare_edge_middle(&plan->contour, &start) };
    bool added = true;
    plan->has_pen = false;
    for (pare_straight_edge edge = start;
         added && pare_find_edge(&plan->contour, edge.end, start.first + count, &edge);)
        added = add_arcs_to_edge(plan, &job, &edge);
    start.first += count;
    start.end += count;
    added = added && add_arcs_to_edge(plan, &job, &start);
    double passed = plan->position >= (double)count ? (double)count : 0;
    plan->position -= passed;
    added =
        added && add_line(plan, plan->first_node.at, plan->first_node.position + (double)count - passed, MOST_HALVINGS);
    if (!added || plan->out->origins.count - before < count_plain_sources(&plan->contour, 0, count))
        return added;
    pare_draft_truncate(plan->out, before);
    return add_sources(plan, 0, count);
}

static bool add_sections(planner *plan)
{
    const pare_normalised_contour *contour = &plan->contour;
    size_t count = contour->count, start = pare_ends_section(contour, 0) ? 0 : pare_section_end(contour, 0, count);
    bool is_loop = start == count;
    if (is_loop) {
        pare_straight_edge edge;
        for (start = 0; start < count && pare_piece_is(contour, start, PARE_JOIN_ON_EDGE);)
            start++;
        if (pare_find_edge(&plan->contour, start, count, &edge) && edge.end < count + edge.first)
            return add_loop_of_edges(plan, edge);
        start = 0;
    }
    bool added = true;
    pare_node from = pare_section_node(&plan->contour, start);
    for (size_t index = start; index < start + count && added;) {
        index = pare_section_end(contour, index, start + count);
        pare_node to = pare_section_node(&plan->contour, index);
        added = add_section(plan, &from, &to, is_loop);
        from = to;
    }
    return added;
}

static int decimals_for(const pare_contour_job *job)
{
    const pare_task *task = job->task;
    unsigned most = 0;
    for (size_t i = 0; i < pare_job_contour(job)->count; i++)
        most = job->tightness[i] % PARE_LOCKED > most ? job->tightness[i] % PARE_LOCKED : most;
    double step = task->fixed_decimals ? FIXED_STEP : pare_arcs_are_rendered(task) ? RENDERED_STEP : CUTTER_STEP;
    int needed = pare_decimals_for(step * task->budget.fitting * pare_tolerance_share(most));
    return needed > task->decimals || !task->fixed_decimals ? needed : task->decimals;
}

static bool add_contour(planner *plan, unsigned keep)
{
    const pare_contour_job *job = plan->job;
    plan->task.keep = keep;
    if (!pare_normalise(&plan->contour, &plan->task, job->family, pare_job_contour(job), job->tightness))
        return false;
    if (!plan->contour.count)
        return true;
    pare_detect_sections(&plan->contour);
    return add_sections(plan);
}

static bool has_noisy_edge(const pare_normalised_contour *contour)
{
    for (size_t i = 0; i < contour->count; i++)
        if (pare_piece_is(contour, i, PARE_PIECE_STRAIGHT) && pare_piece_at(contour, i)->noise > 0)
            return true;
    return false;
}

/* Noise can make a part of a curve look straight, so the contour is planned again with no regard to edges. */
static bool try_without_edges(planner *plan, size_t first)
{
    pare_draft *out = plan->out;
    size_t second = out->origins.count;
    if (!add_contour(plan, PARE_KEEP_CORNERS | PARE_KEEP_SMOOTH))
        return false;
    size_t count = out->origins.count - second;
    bool is_better = count < second - first;
    if (is_better)
        pare_draft_rotate(out, first, second);
    pare_draft_truncate(out, is_better ? first + count : second);
    return true;
}

pare_outcome pare_plan_arcs(const pare_contour_job *job, pare_draft *out)
{
    planner plan = { .job = job, .task = *job->task, .out = out, .has_pen = true };
    plan.task.storage.kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_ARC);
    plan.task.decimals = decimals_for(job);
    size_t first = out->origins.count;
    bool added = add_contour(&plan, PARE_KEEP_CORNERS | PARE_KEEP_SMOOTH | PARE_KEEP_LINES) &&
                 (!has_noisy_edge(&plan.contour) || try_without_edges(&plan, first));
    if (added && plan.contour.closed)
        pare_restore_start(out, first);
    pare_normalised_free(&plan.contour);
    free(plan.samples.items);
    free(plan.search);
    return !added ? PARE_OUT_OF_MEMORY : out->origins.count == first ? PARE_NO_FIT : PARE_FITTED;
}
