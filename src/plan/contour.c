#include "plan/contour.h"

#include "geometry/angle.h"
#include "geometry/grid.h"
#include "model/cost.h"
#include "plan/canonical.h"
#include "plan/mirror.h"
#include "plan/stretches.h"
#include "task/stroke.h"

static const double WORTH_A_NEW_START = 1; /* bytes */

void pare_workspace_free(pare_workspace *workspace)
{
    pare_solved_free(workspace->solved);
    workspace->solved = NULL;
    pare_workspace_clear(workspace);
}

void pare_restore_start(pare_draft *out, size_t first)
{
    size_t best = first;
    for (size_t i = first + 1; i < out->origins.count; i++)
        best = out->origins.items[i].from < out->origins.items[best].from ? i : best;
    pare_draft_rotate(out, first, best);
}

/* Whether the stroke would show that the contour from `first` on starts after the segment `last`. */
static bool shows_start(const pare_task *task, const pare_draft *out, size_t first, size_t last)
{
    const pare_segment *segments = out->path.segments.items,
                       *next = &segments[last + 1 < out->origins.count ? last + 1 : first];
    return task->stroke.half_width > 0 &&
           pare_stroke_shows_closing(
               &task->stroke,
               pare_turn(pare_segment_end_direction(&segments[last]), pare_segment_start_direction(next)),
               task->budget.total / 2);
}

/* In text the closing line is not written, so the dearest line should be that one. A locked or pinned start stays. */
static void close_with_line(const pare_task *task, pare_draft *out, size_t first)
{
    size_t best = out->origins.count - 1;
    double most = 0;
    if (shows_start(task, out, first, best))
        return;
    for (size_t i = out->origins.count; i-- > first;) {
        const pare_segment *segment = &out->path.segments.items[i];
        double cost = segment->kind == PARE_LINE
                          ? pare_line_cost(&task->storage, segment->curve.p0, segment->curve.p3, task->decimals + 1)
                          : 0;
        if (cost > most + (i + 1 < out->origins.count ? WORTH_A_NEW_START : 0) && !shows_start(task, out, first, i)) {
            most = cost;
            best = i;
        }
    }
    if (best + 1 < out->origins.count)
        pare_draft_rotate(out, first, best + 1);
}

static bool has_flags(const pare_segment *segments, size_t count)
{
    unsigned flags = 0;
    for (size_t i = 0; i < count; i++)
        flags |= segments[i].flags;
    return flags;
}

/* What is left of a contour that is converted to a grid coarser than itself. */
static bool add_dot(const pare_contour_job *job, pare_draft *out)
{
    pare_point places[PARE_MAX_FAMILY];
    pare_segment dots[PARE_MAX_FAMILY];
    for (size_t m = 0; m < job->family->size; m++)
        places[m] = job->family->paths[m].contours.items[job->index].start;
    pare_family_round(job->family, places, job->task->storage.implies_nodes ? job->task->decimals : PARE_NO_GRID);
    for (size_t m = 0; m < job->family->size; m++)
        dots[m] = pare_segment_line(places[m], places[m]);
    return pare_draft_add(out, dots,
                          pare_origin_of(0, (double)pare_job_contour(job)->count,
                                         job->task->storage.implies_nodes ? job->task->budget.fitting : 0));
}

static size_t stored_points(const pare_segment *segments, size_t count)
{
    size_t points = 0;
    for (size_t i = 0; i < count; i++)
        points +=
            !pare_node_is_implied(&segments[(i ? i : count) - 1], &segments[i]) + (segments[i].kind == PARE_QUADRATIC);
    return points;
}

/* No more segments, unless that was asked for. Where nodes can be implied, no more points, and no other node off the
 * grid. */
static bool is_an_improvement(const pare_task *task, const pare_draft *out, size_t first, const pare_segment *input,
                              size_t input_count)
{
    size_t count = out->origins.count - first;
    const pare_segment *segments = out->path.segments.items + first;
    bool may_grow = task->converts || task->tidies;
    if (!may_grow && task->storage.implies_nodes && stored_points(segments, count) > stored_points(input, input_count))
        return false;
    for (size_t i = 0; i < count && task->storage.implies_nodes && task->decimals != PARE_NO_GRID; i++) {
        pare_point node = segments[i].curve.p0;
        for (size_t m = 0; m <= out->other_count && !pare_same(node, pare_round_point(node, task->decimals)); m++) {
            const pare_segment *own = (m ? &out->others[m - 1] : &out->path)->segments.items + first;
            if (!pare_node_is_implied(&own[(i + count - 1) % count], &own[i]))
                return false;
        }
    }
    return may_grow || count <= input_count;
}

static bool copy_contour(const pare_contour_job *job, pare_draft *out)
{
    bool added = true;
    for (size_t i = 0; i < pare_job_contour(job)->count && added; i++)
        added = pare_draft_copy(out, job->family, pare_job_contour(job), i);
    return added;
}

static bool is_all_locked(const pare_contour_job *job)
{
    unsigned common = PARE_LOCKED;
    for (size_t i = 0; i < pare_job_contour(job)->count && common; i++)
        common &= job->tightness[i];
    return common;
}

/* Takes back a plan that is no improvement. */
static pare_outcome judged(pare_outcome outcome, const pare_contour_job *job, size_t first, pare_draft *out)
{
    if (outcome == PARE_FITTED &&
        is_an_improvement(job->task, out, first, pare_job_segments(job, 0), pare_job_contour(job)->count))
        return outcome;
    pare_draft_truncate(out, first);
    return outcome == PARE_FITTED ? PARE_NO_FIT : outcome;
}

static pare_contour_planner plan_where_it_stands;

static pare_outcome plan_freely(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out)
{
    if (pare_needs_stretches(job))
        return pare_plan_stretches(job, plan_where_it_stands, out);
    size_t first = out->origins.count;
    pare_outcome outcome = pare_plan_passes(workspace, job, out);
    if (!job->task->converts || outcome == PARE_OUT_OF_MEMORY)
        return judged(outcome, job, first, out);
    if (outcome == PARE_NO_FIT)
        pare_draft_truncate(out, first);
    return workspace->masters->count ? outcome : pare_fitted_if_stored(add_dot(job, out));
}

/* Four quarters may be a circle, which is shorter as two arcs. Returns false when memory runs out. */
static bool try_halves(pare_workspace *workspace, const pare_contour_job *job, const pare_symmetry *symmetry,
                       size_t first, pare_draft *out)
{
    size_t end = out->origins.count;
    if (end - first != 4 || out->path.segments.items[first].kind == PARE_LINE || !symmetry->holds[PARE_UPRIGHT_AXIS] ||
        !symmetry->holds[PARE_LEVEL_AXIS] || !pare_task_writes(job->task, PARE_ARC))
        return true;
    pare_symmetry halves = *symmetry;
    halves.holds[PARE_UPRIGHT_AXIS] = false;
    pare_outcome outcome = pare_plan_mirrored(workspace, job, &halves, out);
    const pare_segment *half = out->path.segments.items + end;
    bool is_circle = outcome == PARE_FITTED && out->origins.count == end + 2 && half->kind == PARE_ARC &&
                     2 * half->arc.radius_x <= pare_distance(half->curve.p0, half->curve.p3);
    if (is_circle)
        pare_draft_rotate(out, first, end);
    pare_draft_truncate(out, is_circle ? first + 2 : end);
    return outcome != PARE_OUT_OF_MEMORY;
}

/* A free plan needs no nodes on the axes or opposite a pin. Where those cost much, it is tried first, and taken if it
 * happens to be symmetric. */
static pare_outcome plan_symmetrically(pare_workspace *workspace, const pare_contour_job *job,
                                       const pare_symmetry *symmetry, pare_draft *out)
{
    size_t first = out->origins.count;
    bool tries_freely = job->task->storage.text || job->family->size > 1 || job->task->tidies ||
                        has_flags(pare_job_segments(job, 0), pare_job_contour(job)->count);
    pare_outcome outcome = tries_freely ? plan_freely(workspace, job, out) : PARE_NO_FIT;
    if (outcome == PARE_FITTED)
        outcome = pare_check_mirrored(job, symmetry, out, first);
    if (outcome == PARE_NO_FIT) {
        pare_draft_truncate(out, first);
        outcome = judged(pare_plan_mirrored(workspace, job, symmetry, out), job, first, out);
    }
    if (outcome == PARE_FITTED && job->task->fewest_bytes && !try_halves(workspace, job, symmetry, first, out))
        return PARE_OUT_OF_MEMORY;
    if (outcome != PARE_NO_FIT || (tries_freely && !job->task->converts))
        return outcome;
    outcome = plan_freely(workspace, job, out);
    if (outcome == PARE_FITTED && !job->task->converts)
        outcome = judged(pare_check_mirrored(job, symmetry, out, first), job, first, out);
    return outcome;
}

static pare_outcome plan_where_it_stands(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out)
{
    pare_symmetry symmetry;
    bool enough_memory = pare_find_kept_symmetry(job, &symmetry);
    bool is_symmetric = symmetry.holds[PARE_UPRIGHT_AXIS] || symmetry.holds[PARE_LEVEL_AXIS];
    pare_outcome outcome = !enough_memory ? PARE_OUT_OF_MEMORY
                           : is_symmetric ? plan_symmetrically(workspace, job, &symmetry, out)
                                          : plan_freely(workspace, job, out);
    free(symmetry.kept.items);
    if (outcome != PARE_NO_FIT)
        return outcome;
    pare_task plainer = *job->task;
    if (plainer.tidies)
        plainer.tidies = false;
    else if (plainer.converts)
        return outcome;
    else if (plainer.method == PARE_METHOD_BEST)
        plainer.method = PARE_METHOD_FAST; /* which adds no nodes of its own */
    else if (is_symmetric && plainer.storage.text && PARE_TIGHTENING * plainer.budget.fitting > plainer.budget.total)
        plainer.budget.fitting /= PARE_TIGHTENING; /* sectors that are too coarse may not join at the axes */
    else
        return pare_fitted_if_stored(copy_contour(job, out));
    return plan_where_it_stands(workspace, &(pare_contour_job){ &plainer, job->family, job->index, job->tightness },
                                out);
}

static bool is_locked(const pare_contour_job *job, pare_origin origin)
{
    size_t index = (size_t)origin.from % pare_job_contour(job)->count;
    return origin.is_copy &&
           ((job->tightness[index] & PARE_LOCKED) || (pare_job_segments(job, 0)[index].flags & PARE_SEGMENT_LOCKED));
}

/* Masters that were not all level or all upright could bend at the node when they are mixed. */
static bool runs_straight_on(const pare_contour_job *job, pare_draft *out, size_t before, size_t after)
{
    bool is_level = true, is_upright = true;
    for (size_t m = 0; m < job->family->size; m++) {
        const pare_segment *segments = pare_draft_path(out, m)->segments.items;
        if (!pare_lines_run_on(&segments[before], &segments[after]) || segments[after].flags)
            return false;
        is_level &= segments[after].curve.p0.y == segments[after].curve.p3.y;
        is_upright &= segments[after].curve.p0.x == segments[after].curve.p3.x;
    }
    return (job->family->size == 1 || is_level || is_upright) && !is_locked(job, out->origins.items[before]) &&
           !is_locked(job, out->origins.items[after]);
}

static void join_collinear_lines(const pare_contour_job *job, pare_draft *out, size_t first)
{
    size_t end = first + 1, count = out->origins.count;
    for (size_t turned = 1; pare_job_contour(job)->closed && !job->task->stroke.is_dashed && turned < count - first &&
                            runs_straight_on(job, out, count - 1, first);
         turned++)
        pare_draft_rotate(out, first, first + 1);
    for (size_t i = end; i < count; i++) {
        bool joins = runs_straight_on(job, out, end - 1, i);
        for (size_t m = 0; m < job->family->size; m++) {
            pare_segment *segments = pare_draft_path(out, m)->segments.items;
            if (joins)
                segments[end - 1].curve = pare_cubic_of_line(segments[end - 1].curve.p0, segments[i].curve.p3);
            else
                segments[end] = segments[i];
        }
        pare_origin *held = &out->origins.items[end - 1], next = out->origins.items[i];
        if (joins)
            *held = pare_origin_of(held->from, held->to + (next.to - next.from), pare_max(held->bound, next.bound));
        else
            out->origins.items[end++] = next;
    }
    pare_draft_truncate(out, end);
}

static pare_outcome finished(pare_outcome outcome, const pare_contour_job *job, size_t first, pare_draft *out)
{
    const pare_task *task = job->task;
    const pare_contour *contour = pare_job_contour(job);
    if (outcome != PARE_FITTED)
        return outcome;
    join_collinear_lines(job, out, first);
    if (contour->closed)
        pare_restore_start(out, first);
    if (contour->closed && task->fewest_bytes && task->storage.relative && !task->stroke.is_dashed &&
        !has_flags(pare_job_segments(job, 0), contour->count))
        close_with_line(task, out, first);
    return PARE_FITTED;
}

pare_outcome pare_plan_fits(pare_workspace *workspace, const pare_contour_job *job, pare_draft *out)
{
    size_t first = out->origins.count;
    if (!job->task->converts && is_all_locked(job))
        return pare_fitted_if_stored(copy_contour(job, out));
    return finished(job->task->em > 0 ? pare_plan_canonically(workspace, job, plan_where_it_stands, out)
                                      : plan_where_it_stands(workspace, job, out),
                    job, first, out);
}

pare_outcome pare_plan_fits_again(pare_workspace *workspace, const pare_contour_job *job, pare_earlier_plan earlier,
                                  pare_draft *out)
{
    size_t first = out->origins.count;
    pare_outcome outcome = judged(pare_plan_patches(workspace, job, earlier, out), job, first, out);
    return outcome == PARE_NO_FIT ? pare_plan_fits(workspace, job, out) : finished(outcome, job, first, out);
}
