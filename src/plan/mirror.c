#include "plan/mirror.h"

#include <string.h>

#include "geometry/grid.h"
#include "model/weld.h"
#include "plan/stand_in.h"

/* Shares of the tolerance. */
static const double ROUNDING_SLACK = 0.4; /* a drawing that is more lopsided than this is not taken as symmetric */
static const double EXACT_SLACK = 1e-6;   /* a font's numbers are taken at their word */
static const double AXIS_SHIFT = 0.2;     /* that twice the axis may move for shorter numbers */
static const double MOST_ERROR = 0.5;     /* that averaging may use */

enum { CLEAN_DECIMALS = 6, MOST_DECIMALS = 12 }; /* the first beyond the grid's: all that follows is noise */

/* Where the contour crosses an axis. */
typedef struct {
    size_t place; /* twice the number of a kept node; odd in the middle of a segment */
    int axis;
} crossing;

typedef struct {
    const pare_contour_job *job;
    const pare_symmetry *symmetry;
    pare_point sums[PARE_MAX_FAMILY];
    crossing crossings[4]; /* in order; on a closed contour the stand-in starts at the first */
    size_t crossing_count;
    size_t images; /* of each master that are planned: 1, unless the masters lack the symmetry */
    bool must_be_exact;
    double error; /* of the stand-in */
    pare_stand_in stand_in;
} mirroring;

static double slack_for(const pare_task *task)
{
    return (task->storage.text && !task->em ? ROUNDING_SLACK : EXACT_SLACK) * task->budget.fitting;
}

bool pare_find_kept_symmetry(const pare_contour_job *job, pare_symmetry *symmetry)
{
    const pare_contour *contour = pare_job_contour(job);
    *symmetry = (pare_symmetry){ 0 };
    return !(job->task->keep & PARE_KEEP_SYMMETRY) || contour->count < 2 || job->task->is_fragment ||
           job->task->stroke.is_dashed ||
           pare_find_symmetry(pare_job_segments(job, 0), contour->count, contour->closed, slack_for(job->task),
                              symmetry);
}

/* A node that had to stay inside a straight line does not count. Returns the number of segments. */
static size_t without_inner_nodes(const pare_segment *segments, size_t count, bool closed, pare_segment *out)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (kept && pare_lines_run_on(&out[kept - 1], &segments[i]))
            out[kept - 1] = pare_segment_line(out[kept - 1].curve.p0, segments[i].curve.p3);
        else
            out[kept++] = segments[i];
    if (closed && kept > 1 && pare_lines_run_on(&out[kept - 1], out))
        *out = pare_segment_line(out[--kept].curve.p0, out->curve.p3);
    return kept;
}

pare_outcome pare_check_mirrored(const pare_contour_job *job, const pare_symmetry *symmetry, const pare_draft *out,
                                 size_t first)
{
    size_t count = out->origins.count - first;
    bool closed = pare_job_contour(job)->closed;
    pare_symmetry found = { 0 };
    pare_segment *plain = malloc((count + 1) * sizeof *plain);
    bool enough_memory =
        plain && pare_find_symmetry(plain, without_inner_nodes(out->path.segments.items + first, count, closed, plain),
                                    closed, symmetry->asymmetry + EXACT_SLACK * job->task->budget.fitting, &found);
    free(plain);
    free(found.kept.items);
    for (int axis = 0; axis < PARE_AXES && enough_memory; axis++)
        if (symmetry->holds[axis] && !found.holds[axis])
            return PARE_NO_FIT;
    return pare_fitted_if_stored(enough_memory);
}

/* Takes the noise of adding decimal fractions out of a segment. */
static pare_segment cleaned(const pare_task *task, pare_segment segment)
{
    if (!task->storage.text || task->decimals == PARE_NO_GRID || task->decimals + CLEAN_DECIMALS > MOST_DECIMALS)
        return segment;
    return pare_segment_rounded(&segment, task->decimals + CLEAN_DECIMALS);
}

static double shortest_near(double value, int decimals, double reach)
{
    for (; decimals < MOST_DECIMALS && fabs(pare_round(value, decimals) - value) > reach; decimals++)
        continue;
    return pare_round(value, decimals);
}

/* Returns false if a master lacks the symmetry, or if the image of a grid point would be none. */
static bool masters_are_symmetric(const mirroring *m)
{
    const pare_task *task = m->job->task;
    pare_point rounded[PARE_MAX_FAMILY];
    memcpy(rounded, m->sums, m->job->family->size * sizeof *rounded);
    pare_family_round(m->job->family, rounded, task->storage.text ? PARE_NO_GRID : task->decimals);
    for (size_t k = 1; k < m->job->family->size; k++)
        for (int axis = 0; axis < PARE_AXES; axis++) {
            pare_point off_grid = pare_sub(rounded[k], m->sums[k]);
            if (m->symmetry->holds[axis] &&
                !(fabs(axis == PARE_UPRIGHT_AXIS ? off_grid.x : off_grid.y) <= slack_for(task) &&
                  pare_symmetry_gap(m->symmetry, axis, pare_job_segments(m->job, k), slack_for(task)) <=
                      slack_for(task)))
                return false;
        }
    return true;
}

/* Returns false if the image of a grid point would be none, or if there would be too many masters. */
static bool place_axes(mirroring *m)
{
    const pare_task *task = m->job->task;
    const bool *holds = m->symmetry->holds;
    size_t size = m->job->family->size;
    for (size_t k = 0; k < size; k++)
        m->sums[k] = pare_symmetry_sums(m->symmetry, pare_job_segments(m->job, k));
    m->images = masters_are_symmetric(m) ? 1 : 1U << (holds[PARE_UPRIGHT_AXIS] + holds[PARE_LEVEL_AXIS]);
    m->must_be_exact |= m->images > 1;
    if ((size - 1) * m->images > PARE_MAX_MASTERS)
        return false;
    pare_point exact = m->sums[0];
    double reach = (m->must_be_exact ? EXACT_SLACK : AXIS_SHIFT) * task->budget.fitting;
    int decimals = task->decimals == PARE_NO_GRID ? MOST_DECIMALS : task->decimals;
    if (task->storage.text)
        m->sums[0] = (pare_point){ shortest_near(exact.x, decimals, reach), shortest_near(exact.y, decimals, reach) };
    for (size_t k = 1; k <= (size - 1) * m->images && m->images > 1; k++)
        m->sums[k] = m->sums[0];
    pare_point off_grid = pare_sub(pare_round_point(exact, decimals), exact);
    return task->storage.text || !((holds[PARE_UPRIGHT_AXIS] && fabs(off_grid.x) > slack_for(task)) ||
                                   (holds[PARE_LEVEL_AXIS] && fabs(off_grid.y) > slack_for(task)));
}

static size_t family_size(const mirroring *m)
{
    return m->stand_in.family.size;
}

/* The master of the stand-in that is the image of another about an axis. */
static size_t image_master(const mirroring *m, size_t master, int axis)
{
    size_t others = m->job->family->size - 1, bit = m->images == 4 ? 1U << axis : 1;
    return !master || m->images == 1 ? master : 1 + (master - 1) % others + ((master - 1) / others ^ bit) * others;
}

/* A kept segment in one of the stand-in's masters, where those are images. */
static pare_segment segment_of_image(const mirroring *m, size_t master, size_t index)
{
    for (int axis = 0; axis < PARE_AXES; axis++)
        if (m->symmetry->holds[axis] && image_master(m, master, axis) < master) {
            pare_segment other =
                segment_of_image(m, image_master(m, master, axis), pare_symmetry_partner(m->symmetry, axis, index));
            return pare_mirror_image(&other, axis, m->sums[master]);
        }
    return pare_job_segments(m->job, master)[m->symmetry->kept.items[index]];
}

/* Returns false if two fall together, as on a contour that runs back over itself. */
static bool list_crossings(mirroring *m)
{
    size_t count = m->symmetry->kept.count;
    bool closed = pare_job_contour(m->job)->closed;
    for (int axis = 0; axis < PARE_AXES; axis++)
        for (size_t side = 0; side < 1U + closed && m->symmetry->holds[axis]; side++) {
            crossing next = { (m->symmetry->node_sums[axis] + side * count) % (2 * count), axis };
            size_t i = m->crossing_count++;
            for (; i && m->crossings[i - 1].place > next.place; i--)
                m->crossings[i] = m->crossings[i - 1];
            m->crossings[i] = next;
            if (i && m->crossings[i - 1].place == next.place)
                return false;
        }
    return true;
}

static const crossing *crossing_at(const mirroring *m, size_t place)
{
    for (const crossing *c = m->crossings; c < m->crossings + m->crossing_count; c++)
        if (c->place == place % (2 * m->symmetry->kept.count))
            return c;
    return NULL;
}

/* A kept segment and its tightness, merged with those of its images about the axes up to `axis`. */
static pare_segment averaged(const mirroring *m, size_t master, size_t index, int axis, uint8_t *tightness)
{
    const pare_symmetry *symmetry = m->symmetry;
    if (axis < 0) {
        uint8_t own = m->job->tightness[symmetry->kept.items[index]];
        *tightness = own > *tightness ? own : *tightness;
        return pare_job_segments(m->job, master)[symmetry->kept.items[index]];
    }
    pare_segment own = averaged(m, master, index, axis - 1, tightness);
    if (!symmetry->holds[axis])
        return own;
    size_t partner = pare_symmetry_partner(symmetry, axis, index);
    pare_segment other = averaged(m, master, partner, axis - 1, tightness),
                 image = pare_mirror_image(&other, axis, m->sums[master]);
    own.flags |= other.flags & PARE_SEGMENT_LOCKED;
    if (m->must_be_exact)
        own.flags |= averaged(m, master, (partner + 1) % symmetry->kept.count, axis - 1, &(uint8_t){ 0 }).flags &
                     PARE_START_PINNED;
    pare_cubic a = pare_segment_points(&own), b = pare_segment_points(&image);
    return pare_segment_with(&own, (pare_cubic){ pare_lerp(a.p0, b.p0, 0.5), pare_lerp(a.p1, b.p1, 0.5),
                                                 pare_lerp(a.p2, b.p2, 0.5), pare_lerp(a.p3, b.p3, 0.5) });
}

static pare_point onto_axis(const mirroring *m, size_t master, size_t place, pare_point p)
{
    const crossing *c = crossing_at(m, place);
    return !c || (master && m->images > 1) ? p
           : c->axis == PARE_UPRIGHT_AXIS  ? (pare_point){ m->sums[master].x / 2, p.y }
                                           : (pare_point){ p.x, m->sums[master].y / 2 };
}

/* The kept segment `index` as the stand-in has it: it ends where the next starts, over any that were left out. */
static pare_segment symmetric_segment(mirroring *m, size_t master, size_t index, uint8_t *tightness)
{
    if (master && m->images > 1)
        return segment_of_image(m, master, index);
    const pare_task *task = m->job->task;
    const pare_contour *contour = pare_job_contour(m->job);
    const pare_segment *input = pare_job_segments(m->job, master);
    const uint32_t *kept = m->symmetry->kept.items;
    size_t count = m->symmetry->kept.count, next = (index + 1) % count;
    pare_segment segment = cleaned(task, averaged(m, master, index, PARE_AXES - 1, tightness));
    pare_cubic c = pare_segment_points(&segment);
    if (next || contour->closed)
        c.p3 = cleaned(task, averaged(m, master, next, PARE_AXES - 1, &(uint8_t){ 0 })).curve.p0;
    c.p0 = onto_axis(m, master, 2 * index, c.p0);
    c.p3 = onto_axis(m, master, 2 * index + 2, c.p3);
    segment = pare_segment_with(&segment, c);
    if (!pare_segment_same(&segment, &input[kept[index]]))
        m->error = pare_max(pare_segment_gap(&segment, &input[kept[index]]), m->error);
    for (size_t i = (kept[index] + 1) % contour->count; i != kept[next]; i = (i + 1) % contour->count) {
        pare_point p = next || contour->closed || i > kept[index] ? c.p3 : input[kept[0]].curve.p0;
        m->error = pare_max(m->error, pare_cubic_control_distance(&input[i].curve, &(pare_cubic){ p, p, p, p }) +
                                          m->symmetry->asymmetry);
    }
    return segment;
}

/* Adds the segment or the half of one that starts at `place`, and returns how many places it covers; 0 for no memory.
 */
static size_t add_to_stand_in(mirroring *m, size_t place)
{
    const pare_contour *contour = pare_job_contour(m->job);
    size_t count = m->symmetry->kept.count, index = place / 2 % count, half = place % 2;
    const crossing *starts = crossing_at(m, place);
    bool is_cut = crossing_at(m, 2 * index + 1);
    pare_segment masters[PARE_MAX_FAMILY], halves[2];
    uint8_t tightness = 0;
    PARE_ASSUME(family_size(m) > 0);
    for (size_t k = 0; k < family_size(m); k++) {
        masters[k] = symmetric_segment(m, k, index, &tightness);
        if (!is_cut)
            continue;
        m->error += half ? 0 : pare_segment_rendering_error(&masters[k]);
        pare_segment_halve(&masters[k], halves);
        pare_cubic c = pare_segment_points(&halves[half]);
        *(half ? &c.p0 : &c.p3) = onto_axis(m, k, 2 * index + 1, half ? c.p0 : c.p3);
        masters[k] = pare_segment_with(&halves[half], c);
    }

    /* A font would need a node for the halves of a cubic. Images must meet exactly. */
    const pare_task *task = m->job->task;
    if (is_cut &&
        (m->images > 1 || (masters->kind == PARE_CUBIC && !task->storage.text && !task->converts && !task->tidies)))
        tightness |= PARE_LOCKED;
    masters->flags |= starts && m->images > 1 ? PARE_START_PINNED : 0;
    for (size_t k = 0; k < family_size(m) && starts; k++)
        masters[k].flags |= starts->axis == PARE_UPRIGHT_AXIS ? PARE_START_ON_UPRIGHT_AXIS : PARE_START_ON_LEVEL_AXIS;
    const uint32_t *kept = m->symmetry->kept.items;
    size_t passed = place / 2 / count * contour->count;
    pare_stretch stretch = {
        (double)(passed + (index || contour->closed ? kept[index] : 0)),
        (double)(passed + (index + 1 < count ? kept[index + 1] : contour->count + (contour->closed ? kept[0] : 0)))
    };
    if (is_cut)
        *(half ? &stretch.start : &stretch.end) = (double)(passed + kept[index]) + 0.5;
    return pare_stand_in_add(&m->stand_in, masters, stretch, tightness) ? 2 - is_cut : 0;
}

static pare_outcome make_stand_in(mirroring *m)
{
    size_t start = pare_job_contour(m->job)->closed ? m->crossings[0].place : 0;
    for (size_t place = start, covered; place < start + 2 * m->symmetry->kept.count; place += covered)
        if (!(covered = add_to_stand_in(m, place)))
            return PARE_OUT_OF_MEMORY;
    if (!(m->error <= (m->must_be_exact ? 0 : MOST_ERROR * m->job->task->budget.fitting)))
        return PARE_NO_FIT;
    m->stand_in.task.budget.fitting -= m->error;
    return pare_fitted_if_stored(pare_stand_in_close(&m->stand_in));
}

static bool is_square_line(const pare_segment *segment, int axis)
{
    pare_point chord = pare_sub(segment->curve.p3, segment->curve.p0);
    return segment->kind == PARE_LINE && (axis == PARE_UPRIGHT_AXIS ? chord.y : chord.x) == 0;
}

/* The planned edge at one end of the sector, if it is one segment that may lose its node on the axis. */
static bool find_weldable_edge(pare_workspace *workspace, const pare_sector *sector, bool at_start, pare_edge *edge)
{
    pare_window *window = workspace->window;
    double end = at_start ? sector->second : sector->end;
    pare_node_place(workspace->masters, at_start ? sector->start : sector->last_but_one, window->nodes);
    window->count = pare_nodes_list(workspace->masters, end, 1, window->nodes);
    *edge = pare_window_edge(window, 0, window->count - 1);
    const pare_node *node = at_start ? edge->from : edge->to;
    return edge->to->position == end && node->is_smooth && !edge->to->after_lock &&
           !pare_piece_is(edge->contour, (size_t)node->position, PARE_JOIN_EXTREME);
}

/* Replaces the segment at one end of the sector by one that runs on across the axis, if there is one. */
static bool weld(mirroring *m, pare_workspace *workspace, const pare_sector *sector, const crossing *at, bool at_start)
{
    pare_draft *plan = &m->stand_in.plan;
    size_t index = at_start ? 0 : plan->origins.count - 1, size = family_size(m);
    pare_origin *origin = &plan->origins.items[index];
    size_t kept = at->place / 2 % m->symmetry->kept.count;
    if (at->place % 2 == 0 && (pare_job_segments(m->job, 0)[m->symmetry->kept.items[kept]].flags ||
                               (origin->is_copy && m->stand_in.tightness.items[(size_t)origin->from] & PARE_LOCKED)))
        return false;
    bool is_line = m->images == 1, is_uncut = at->place % 2 && origin->is_copy;
    for (size_t k = 0; k < size; k++)
        is_line &= is_square_line(&pare_draft_path(plan, k)->segments.items[index], at->axis);
    double bound = origin->bound;
    for (size_t k = 0; k < size; k++) {
        pare_segment *half = &pare_draft_path(plan, k)->segments.items[index], whole;
        pare_segment image = pare_mirror_image(half, at->axis, m->sums[k]);
        pare_edge edge;
        if (is_uncut)
            whole = symmetric_segment(m, k, kept, &(uint8_t){ 0 });
        else if (is_line)
            whole = at_start ? pare_segment_line(image.curve.p0, half->curve.p3)
                             : pare_segment_line(half->curve.p0, image.curve.p3);
        else if (size > 1 || !m->job->task->storage.text || !pare_task_writes(m->job->task, PARE_CUBIC) ||
                 !find_weldable_edge(workspace, sector, at_start, &edge) ||
                 (bound = pare_weld_curve(&edge, half, at_start, at->axis, &whole) + edge.arc_error +
                          edge.contour->reserve) == INFINITY)
            return false;
        *half = cleaned(m->job->task, whole);
    }
    double length = origin->to - origin->from;
    *origin = pare_origin_of(origin->from - (at_start ? length : 0), origin->to + (at_start ? 0 : length), bound);
    return true;
}

/* Appends the image of the plan so far, which ends on the axis at `centre`, but for the segments that cross that axis.
 */
static bool reflect(mirroring *m, int axis, double centre, bool skips_first, bool skips_last)
{
    pare_draft *plan = &m->stand_in.plan;
    for (size_t i = plan->origins.count - skips_last; i-- > (size_t)skips_first;) {
        pare_segment masters[PARE_MAX_FAMILY];
        for (size_t k = 0; k < family_size(m); k++)
            masters[k] = cleaned(m->job->task,
                                 pare_mirror_image(&pare_draft_path(plan, image_master(m, k, axis))->segments.items[i],
                                                   axis, m->sums[k]));
        pare_origin origin = plan->origins.items[i];
        if (!pare_draft_add(plan, masters,
                            pare_origin_of(2 * centre - origin.to, 2 * centre - origin.from, origin.bound)))
            return false;
    }
    return true;
}

/* A font cannot store a new node between two grid lines, unless it is implied. */
static bool can_be_stored(mirroring *m, size_t index, const crossing *at, bool at_start)
{
    const pare_task *task = m->job->task;
    const pare_segment *half = &m->stand_in.plan.path.segments.items[index];
    pare_point node = at_start ? half->curve.p0 : half->curve.p3;
    for (size_t k = 1; k < family_size(m) && m->images > 1; k++) {
        const pare_cubic *own = &pare_draft_path(&m->stand_in.plan, k)->segments.items[index].curve;
        pare_segment image =
            pare_mirror_image(&pare_draft_path(&m->stand_in.plan, image_master(m, k, at->axis))->segments.items[index],
                              at->axis, m->sums[k]);
        if (pare_distance(at_start ? own->p0 : own->p3, at_start ? image.curve.p3 : image.curve.p0) > slack_for(task))
            return false;
    }
    return task->storage.text || task->decimals == PARE_NO_GRID ||
           pare_same(node, pare_round_point(node, task->decimals)) ||
           (half->kind == PARE_QUADRATIC ? m->images == 1 : at->place % 2 == 0 && !task->converts);
}

static pare_outcome complete(mirroring *m, pare_workspace *workspace, const pare_sector *sector)
{
    pare_draft *plan = &m->stand_in.plan;
    bool closed = pare_job_contour(m->job)->closed;
    const crossing *start = &m->crossings[0], *end = &m->crossings[closed];
    size_t last = plan->origins.count - 1;
    double centre = plan->origins.items[last].to;
    bool welds_end = weld(m, workspace, sector, end, false);
    bool welds_start = closed && (last || !welds_end) && weld(m, workspace, sector, start, true);
    if ((!welds_end && !can_be_stored(m, last, end, false)) ||
        (closed && !welds_start && !can_be_stored(m, 0, start, true)))
        return PARE_NO_FIT;
    if (m->crossing_count < 4)
        return pare_fitted_if_stored(reflect(m, end->axis, centre, welds_start, welds_end));
    return pare_fitted_if_stored(reflect(m, end->axis, centre, false, welds_end) &&
                                 reflect(m, start->axis, 2 * centre, welds_start, welds_start));
}

static bool hand_back(mirroring *m, pare_draft *out)
{
    pare_draft *plan = &m->stand_in.plan;
    bool added = true;
    for (size_t i = 0; i < plan->origins.count && added; i++) {
        pare_segment masters[PARE_MAX_FAMILY];
        for (size_t k = 0; k < family_size(m); k++) {
            masters[k] = pare_draft_path(plan, k)->segments.items[i];
            masters[k].flags = 0;
        }
        added = pare_stand_in_hand_back(&m->stand_in, masters, plan->origins.items[i], m->error, out);
    }
    return added;
}

/* Sets `must_be_exact`. Returns false if a segment that must stay is too short to have a partner. */
static bool check_marks(mirroring *m)
{
    const pare_symmetry *symmetry = m->symmetry;
    for (size_t i = 0, next = 0; i < pare_job_contour(m->job)->count; i++) {
        bool is_kept = next < symmetry->kept.count && symmetry->kept.items[next] == i;
        bool is_marked = pare_job_segments(m->job, 0)[i].flags || (m->job->tightness[i] & PARE_LOCKED);
        if (!is_kept && (is_marked || m->job->family->size > 1))
            return false;
        m->must_be_exact |= is_marked;
        next += is_kept;
    }
    return true;
}

pare_outcome pare_plan_mirrored(pare_workspace *workspace, const pare_contour_job *job, const pare_symmetry *symmetry,
                                pare_draft *out)
{
    mirroring m = { .job = job, .symmetry = symmetry };
    if (!check_marks(&m) || !list_crossings(&m) || !place_axes(&m))
        return PARE_NO_FIT;
    pare_sector sector;
    pare_family repeated = { 0 };
    pare_outcome outcome = (m.images == 1 || pare_family_repeat(job->family, m.images, &repeated)) &&
                                   pare_stand_in_open(&m.stand_in, job, m.images == 1 ? job->family : &repeated)
                               ? make_stand_in(&m)
                               : PARE_OUT_OF_MEMORY;
    if (outcome == PARE_FITTED)
        outcome = pare_plan_sector(workspace, &m.stand_in.job, &m.stand_in.plan, &sector);
    if (outcome == PARE_FITTED)
        outcome = complete(&m, workspace, &sector);
    if (outcome == PARE_FITTED)
        outcome = pare_fitted_if_stored(hand_back(&m, out));
    pare_stand_in_free(&m.stand_in);
    pare_family_free(&repeated);
    return outcome;
}
