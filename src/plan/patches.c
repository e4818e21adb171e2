#include "plan/patches.h"

#include "plan/mirror.h"

enum {
    FEWEST_SEGMENTS = 512, /* of the input; a shorter contour is planned whole, which finds better plans */
    MARGIN = 2,            /* sound segments that are planned again to either side of a fault */
    CONTEXT = 64,          /* input segments beyond a patch, so that its features are seen as before */
    LONGEST_PATCH = 16384  /* in input segments; a longer one is better planned in stretches */
};

typedef struct {
    const pare_contour_job *job;
    const pare_segment *segments; /* of the earlier plan */
    const pare_origin *origins;
    size_t count;
    const uint8_t *demands;
    size_t contour_start; /* in the output */
} patching;

static bool is_at_fault(const patching *p, size_t index)
{
    size_t count = pare_job_contour(p->job)->count;
    for (size_t i = (size_t)p->origins[index].from; (double)i < p->origins[index].to; i++)
        if (p->demands[i % count])
            return true;
    return false;
}

static bool starts_at_input_node(const patching *p, size_t index)
{
    return p->origins[index].from == floor(p->origins[index].from);
}

/* The segments of the earlier plan that a patch replaces. */
typedef struct {
    size_t first, end;
} patch;

/* Finds the next one that starts at or after `from`. It is empty if there is none. */
static patch find_patch(const patching *p, size_t from)
{
    size_t fault = from;
    while (fault < p->count && !is_at_fault(p, fault))
        fault++;
    if (fault == p->count)
        return (patch){ fault, fault };
    patch found = { fault > from + MARGIN ? fault - MARGIN : from, fault + 1 };
    while (found.first > from && !starts_at_input_node(p, found.first))
        found.first--;
    for (size_t ahead = fault + 1; found.end < p->count; found.end++) {
        for (; ahead < p->count && ahead < found.end + MARGIN; ahead++)
            fault = is_at_fault(p, ahead) ? ahead : fault;
        if (found.end > fault + MARGIN && starts_at_input_node(p, found.end))
            break;
    }
    return found;
}

/* The input of a patch with its context, as an open contour. */
typedef struct {
    pare_path path;
    uint8_t *tightness;
    size_t offset; /* of its first segment in the whole contour */
    pare_kept_node ends[2];
} excerpt;

static pare_outcome open_excerpt(const patching *p, patch part, excerpt *e)
{
    const pare_contour *contour = pare_job_contour(p->job);
    size_t count = contour->count, start = (size_t)p->origins[part.first].from % count,
           end = part.end < p->count ? (size_t)p->origins[part.end].from % count : count;
    end += end <= start ? count : 0;
    size_t before = contour->closed || start > CONTEXT ? CONTEXT : start,
           after = contour->closed || count - end > CONTEXT ? CONTEXT : count - end,
           length = before + end - start + after;
    if (length > LONGEST_PATCH || length > count / 2)
        return PARE_NO_FIT;
    e->offset = (start + count - before) % count;
    if (!(e->tightness = malloc(length)) || !pare_array_reserve(&e->path.segments, length))
        return PARE_OUT_OF_MEMORY;
    for (size_t i = 0; i < length; i++) {
        e->path.segments.items[e->path.segments.count++] = pare_job_segments(p->job, 0)[(e->offset + i) % count];
        e->tightness[i] = p->job->tightness[(e->offset + i) % count];
    }
    e->ends[0] = (pare_kept_node){ before, part.first ? &p->segments[part.first - 1] : NULL };
    e->ends[1] = (pare_kept_node){ length - after, part.end < p->count ? &p->segments[part.end] : NULL };
    for (int i = 0; i < 2; i++)
        if (e->ends[i].neighbour)
            e->path.segments.items[e->ends[i].source].flags |= PARE_START_PINNED; /* so that a piece starts there */
    return pare_fitted_if_stored(
        pare_array_push(&e->path.contours, (pare_contour){ 0, length, e->path.segments.items->curve.p0, false }));
}

/* Then neither can be planned without the other. */
static bool ends_meet(const pare_contour_job *job)
{
    const pare_contour *contour = pare_job_contour(job);
    return pare_distance(contour->start, pare_job_segments(job, 0)[contour->count - 1].curve.p3) <
           2 * job->task->budget.total;
}

static pare_outcome plan_patch(pare_workspace *workspace, const patching *p, patch part, pare_draft *out)
{
    const pare_contour *contour = pare_job_contour(p->job);
    if ((!part.first || part.end == p->count) && ends_meet(p->job))
        return PARE_NO_FIT;
    excerpt e = { 0 };
    size_t first = out->origins.count;
    pare_outcome outcome = open_excerpt(p, part, &e);
    const pare_family family = pare_family_of(&e.path);
    if (outcome == PARE_FITTED)
        outcome = pare_plan_between(workspace, &(pare_contour_job){ p->job->task, &family, 0, e.tightness }, e.ends,
                                    p->contour_start, out);
    for (size_t i = first; i < out->origins.count; i++) {
        pare_origin *origin = &out->origins.items[i];
        double shift =
            (double)e.offset - (origin->from + (double)e.offset >= (double)contour->count ? (double)contour->count : 0);
        origin->from += shift;
        origin->to += shift;
    }
    if (out->origins.count > first)
        out->path.segments.items[first].flags = p->segments[part.first].flags;
    pare_path_clear(&e.path);
    free(e.tightness);
    return outcome;
}

/* Equal contours of a font, and the sectors of a symmetric one, must be planned alike. */
static pare_outcome check_suitability(const pare_contour_job *job)
{
    const pare_task *task = job->task;
    if (pare_job_contour(job)->count < FEWEST_SEGMENTS || job->family->size > 1 || task->converts || task->tidies ||
        task->em > 0)
        return PARE_NO_FIT;
    pare_symmetry symmetry;
    bool enough_memory = pare_find_kept_symmetry(job, &symmetry);
    free(symmetry.kept.items);
    return enough_memory && (symmetry.holds[PARE_UPRIGHT_AXIS] || symmetry.holds[PARE_LEVEL_AXIS])
               ? PARE_NO_FIT
               : pare_fitted_if_stored(enough_memory);
}

pare_outcome pare_plan_patches(pare_workspace *workspace, const pare_contour_job *job, pare_earlier_plan earlier,
                               pare_draft *out)
{
    const pare_contour *old = &earlier.draft->path.contours.items[job->index];
    const patching p = { job,
                         earlier.draft->path.segments.items + old->first,
                         earlier.draft->origins.items + old->first,
                         old->count,
                         earlier.demands,
                         out->origins.count };
    pare_outcome outcome = check_suitability(job);
    for (size_t next = 0; next < p.count && outcome == PARE_FITTED;) {
        patch part = find_patch(&p, next);
        for (; next < part.first && outcome == PARE_FITTED; next++)
            outcome = pare_fitted_if_stored(pare_draft_add(out, &p.segments[next], p.origins[next]));
        if (part.first < part.end && outcome == PARE_FITTED)
            outcome = plan_patch(workspace, &p, part, out);
        next = part.end;
    }
    return outcome;
}
