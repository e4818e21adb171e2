#include "plan/canonical.h"

#include <string.h>

#include "plan/stand_in.h"

enum { MAX_STARTS = 4 }; /* only a contour that passes one place again and again has more */

enum { SOLVED_SLOTS = 512, MAX_SOLVED_SEGMENTS = 96 }; /* a few megabytes for each thread */

static const double FRACTION_NOISE = 1e-6; /* that mixing masters leaves in a whole number */

struct pare_solved {
    pare_task task;
    bool closed;
    pare_path input;
    pare_draft plan;
};

/* One way to lay a contour down. */
typedef struct {
    const pare_contour_job *job;
    pare_point signs;
    size_t start; /* a node */
    bool reversed;
    unsigned flags;      /* those of the input that count */
    pare_point *origins; /* for each master, after mirroring */
} form;

static size_t count_of(const form *f)
{
    size_t count = pare_job_contour(f->job)->count;
    PARE_ASSUME(count > 0 && count < INT32_MAX);
    return count;
}

static pare_point node_of(const form *f, size_t master, size_t node)
{
    const pare_segment *segments = pare_job_segments(f->job, master);
    pare_point p = node < count_of(f) ? segments[node].curve.p0 : segments[node - 1].curve.p3;
    return (pare_point){ p.x * f->signs.x, p.y * f->signs.y };
}

/* The grid point below the start. Rounding to the nearest would treat the halves of implied nodes unevenly. */
static void set_origins(const form *f)
{
    for (size_t m = 0; m < f->job->family->size; m++) {
        pare_point grid = pare_family_grid_origin(f->job->family, f->origins, 1, m),
                   p = pare_sub(node_of(f, m, f->start), grid);
        f->origins[m] = pare_add(grid, (pare_point){ floor(p.x + FRACTION_NOISE), floor(p.y + FRACTION_NOISE) });
    }
}

static size_t source_of(const form *f, size_t index)
{
    return (f->reversed ? f->start + 2 * count_of(f) - index - 1 : f->start + index) % count_of(f);
}

static pare_segment segment_of(const form *f, size_t master, size_t index)
{
    const pare_segment *segments = pare_job_segments(f->job, master);
    size_t source = source_of(f, index);
    pare_segment segment = f->reversed ? pare_segment_reversed(&segments[source]) : segments[source];
    if (f->reversed)
        segment.flags = (segments[source].flags & PARE_SEGMENT_LOCKED) |
                        (segments[(source + 1) % count_of(f)].flags & PARE_START_PINNED);
    segment.flags &= f->flags;
    return pare_segment_flipped(&segment, f->signs, pare_scale(f->origins[master], -1));
}

/* Where the first segment ends in the default, which nearly always tells two forms apart. */
static pare_point first_end(const form *f)
{
    return pare_sub(node_of(f, 0, source_of(f, 0) + !f->reversed), f->origins[0]);
}

static bool comes_before(const form *a, const form *b)
{
    pare_point own = first_end(a), other = first_end(b);
    if (!pare_same(own, other))
        return own.x != other.x ? own.x < other.x : own.y < other.y;
    for (size_t m = 0; m < a->job->family->size; m++)
        for (size_t i = 0; i < count_of(a); i++) {
            double keys[2][10];
            for (int k = 0; k < 2; k++) {
                pare_segment segment = segment_of(k ? b : a, m, i);
                pare_cubic c = pare_segment_points(&segment);
                unsigned marks = segment.flags << 8 | a->job->tightness[source_of(k ? b : a, i)];
                memcpy(
                    keys[k],
                    (double[]){ c.p3.x, c.p3.y, c.p1.x, c.p1.y, c.p2.x, c.p2.y, c.p0.x, c.p0.y, segment.kind, marks },
                    sizeof keys[k]);
            }
            for (size_t k = 0; k < PARE_COUNT(keys[0]); k++)
                if (keys[0][k] != keys[1][k])
                    return keys[0][k] < keys[1][k];
        }
    return false;
}

/* `rival` holds the spare origins. */
static void offer(form *best, form *rival)
{
    set_origins(rival);
    if (best->job && !comes_before(rival, best))
        return;
    pare_point *spare = best->origins;
    *best = *rival;
    rival->origins = spare;
}

static void offer_closed(form *best, form *rival)
{
    pare_point least = node_of(rival, 0, 0);
    for (size_t i = 1; i < count_of(rival); i++) {
        pare_point p = node_of(rival, 0, i);
        least = p.x < least.x || (p.x == least.x && p.y < least.y) ? p : least;
    }
    for (size_t i = 0, starts = 0; i < count_of(rival) && starts < MAX_STARTS; i++)
        for (int way = 0; way < 2 && pare_same(node_of(rival, 0, i), least); starts += way++) {
            rival->start = i;
            rival->reversed = way;
            offer(best, rival);
        }
}

static form first_form(const pare_contour_job *job, unsigned flags, pare_point origins[2][PARE_MAX_FAMILY])
{
    form best = { .origins = origins[0] }, rival = { .job = job, .flags = flags, .origins = origins[1] };
    for (int flip = 0; flip < 4; flip++) {
        rival.signs = (pare_point){ flip & 1 ? -1 : 1, flip & 2 ? -1 : 1 };
        if (pare_job_contour(job)->closed) {
            offer_closed(&best, &rival);
            continue;
        }
        for (int way = 0; way < 1 + !(pare_job_segments(job, 0)->flags & flags); way++) {
            rival.start = way ? count_of(&rival) : 0;
            rival.reversed = way;
            offer(&best, &rival);
        }
    }
    return best;
}

static bool lay_down(const form *f, pare_stand_in *stand_in)
{
    for (size_t i = 0; i < count_of(f); i++) {
        pare_segment masters[PARE_MAX_FAMILY];
        for (size_t m = 0; m < f->job->family->size; m++)
            masters[m] = segment_of(f, m, i);
        double way = f->reversed ? -1 : 1, start = (double)f->start + way * (double)i;
        if (!pare_stand_in_add(stand_in, masters, (pare_stretch){ start, start + way },
                               f->job->tightness[source_of(f, i)]))
            return false;
    }
    stand_in->task.slant *= f->signs.x * f->signs.y;
    return pare_stand_in_close(stand_in);
}

/* Subtracting may have cost a fraction its last bits. So the coordinates that a segment shares with the input's node at
 * `position` are taken from the input. */
static void restore_end(const form *f, size_t master, double position, pare_point placed[2], pare_point *node,
                        pare_point *handle)
{
    if (position != floor(position))
        return;
    size_t passed = (size_t)position % (count_of(f) + !pare_job_contour(f->job)->closed);
    size_t index = f->reversed ? f->start + count_of(f) - passed : f->start + passed;
    index = pare_job_contour(f->job)->closed ? index % count_of(f) : index - (f->reversed ? count_of(f) : 0);
    pare_point flipped = node_of(f, master, index), laid = pare_sub(flipped, f->origins[master]);
    pare_point input = { flipped.x * f->signs.x, flipped.y * f->signs.y };
    for (int i = 0; i < 2; i++) {
        pare_point *p = i ? handle : node;
        *p = (pare_point){ placed[i].x == laid.x ? input.x : p->x, placed[i].y == laid.y ? input.y : p->y };
    }
}

static pare_segment moved_back(const form *f, size_t master, const pare_segment *planned, pare_origin origin)
{
    if (origin.is_copy)
        return pare_job_segments(f->job, master)[source_of(f, (size_t)origin.from % count_of(f))];
    pare_point shift = { f->origins[master].x * f->signs.x, f->origins[master].y * f->signs.y };
    pare_segment segment = pare_segment_flipped(planned, f->signs, shift);
    pare_cubic placed = pare_segment_points(planned), c = pare_segment_points(&segment);
    restore_end(f, master, origin.from, (pare_point[]){ placed.p0, placed.p1 }, &c.p0, &c.p1);
    restore_end(f, master, origin.to, (pare_point[]){ placed.p3, placed.p2 }, &c.p3,
                segment.kind == PARE_QUADRATIC ? &c.p1 : &c.p2);
    segment = pare_segment_with(&segment, c);
    return f->reversed ? pare_segment_reversed(&segment) : segment;
}

static bool hand_back(const form *f, const pare_stand_in *stand_in, pare_draft *plan, pare_draft *out)
{
    bool added = true;
    for (size_t i = 0, count = plan->origins.count; i < count && added; i++) {
        size_t own = f->reversed ? count - 1 - i : i;
        pare_segment masters[PARE_MAX_FAMILY];
        for (size_t m = 0; m < f->job->family->size; m++)
            masters[m] = moved_back(f, m, &pare_draft_path(plan, m)->segments.items[own], plan->origins.items[own]);
        added = pare_stand_in_hand_back(stand_in, masters, plan->origins.items[own], 0, out);
    }
    return added;
}

/* Returns NULL for a contour that is not worth remembering, or if there is no memory for that. */
static struct pare_solved *slot_for(pare_workspace *workspace, const pare_stand_in *stand_in)
{
    const pare_path *input = &stand_in->input.path;
    if (stand_in->family.size > 1 || input->segments.count > MAX_SOLVED_SEGMENTS ||
        stand_in->task.stroke.half_width > 0)
        return NULL;
    uint64_t hash = 0;
    for (size_t i = 0; i < input->segments.count; i++) {
        if (stand_in->tightness.items[i])
            return NULL;
        uint64_t bits;
        pare_point end = input->segments.items[i].curve.p3;
        memcpy(&bits, &(double){ end.x + PARE_PI * end.y }, sizeof bits);
        hash = (hash ^ bits ^ hash >> 29) * 0x9e3779b97f4a7c15U;
    }
    workspace->solved = workspace->solved ? workspace->solved : calloc(SOLVED_SLOTS, sizeof *workspace->solved);
    return workspace->solved ? &workspace->solved[(hash >> 32) % SOLVED_SLOTS] : NULL;
}

/* A workspace serves one document, so the rest of the task is the same for all its glyphs. */
static bool is_solved(const struct pare_solved *slot, const pare_stand_in *stand_in)
{
    const pare_task *a = &slot->task, *b = &stand_in->task;
    const pare_path *input = &stand_in->input.path;
    bool same = slot->input.segments.count == input->segments.count && slot->closed == input->contours.items->closed &&
                a->budget.fitting == b->budget.fitting && a->budget.total == b->budget.total && a->em == b->em &&
                a->slant == b->slant && a->decimals == b->decimals && a->converts == b->converts &&
                a->storage.kinds == b->storage.kinds && a->storage.implies_nodes == b->storage.implies_nodes &&
                pare_matrix_same(a->placement, b->placement);
    for (size_t i = 0; i < input->segments.count && same; i++)
        same = pare_segment_same(&slot->input.segments.items[i], &input->segments.items[i]) &&
               slot->input.segments.items[i].flags == input->segments.items[i].flags;
    return same;
}

/* The stand-in takes what the slot held, and frees it. */
static void remember(struct pare_solved *slot, pare_stand_in *stand_in)
{
    struct pare_solved old = *slot;
    *slot = (struct pare_solved){ stand_in->task, stand_in->input.path.contours.items->closed, stand_in->input.path,
                                  stand_in->plan };
    stand_in->input.path = old.input;
    stand_in->plan = old.plan;
}

static pare_outcome plan_first_form(pare_workspace *workspace, const pare_contour_job *job, unsigned flags,
                                    pare_contour_planner *plan, pare_draft *out)
{
    pare_point origins[2][PARE_MAX_FAMILY];
    form f = first_form(job, flags, origins);
    if (!f.job) /* its numbers are not finite */
        return plan(workspace, job, out);
    pare_stand_in stand_in;
    pare_outcome outcome =
        pare_fitted_if_stored(pare_stand_in_open(&stand_in, job, job->family) && lay_down(&f, &stand_in));
    struct pare_solved *slot = outcome == PARE_FITTED ? slot_for(workspace, &stand_in) : NULL;
    bool is_known = slot && is_solved(slot, &stand_in);
    if (outcome == PARE_FITTED && !is_known)
        outcome = plan(workspace, &stand_in.job, &stand_in.plan);
    if (outcome == PARE_FITTED)
        outcome = pare_fitted_if_stored(hand_back(&f, &stand_in, is_known ? &slot->plan : &stand_in.plan, out));
    if (outcome == PARE_FITTED && slot && !is_known)
        remember(slot, &stand_in);
    pare_stand_in_free(&stand_in);
    return outcome;
}

/* A pin that is left inside a straight line calls for another plan too. */
static bool keeps_pins(const pare_contour_job *job, pare_draft *out, size_t first)
{
    size_t pins = 0, count = pare_job_contour(job)->count;
    PARE_ASSUME(count > 0);
    for (size_t i = 0; i < count; i++)
        pins += !!(pare_job_segments(job, 0)[i].flags & PARE_START_PINNED);
    for (size_t i = first; i < out->origins.count; i++) {
        const pare_segment *own = &out->path.segments.items[i],
                           *before = i > first ? own - 1 : own + (out->origins.count - 1 - i);
        bool stays = (own->flags & PARE_START_PINNED) && !pare_lines_run_on(before, own);
        for (size_t m = 0; m < job->family->size && stays; m++)
            stays = pare_same(pare_draft_path(out, m)->segments.items[i].curve.p0,
                              pare_job_segments(job, m)[(size_t)out->origins.items[i].from % count].curve.p0);
        pins -= stays;
    }
    return !pins;
}

/* Hints pin different nodes of equal contours, and mostly nodes that stay anyway. So the pins are tried last. */
pare_outcome pare_plan_canonically(pare_workspace *workspace, const pare_contour_job *job, pare_contour_planner *plan,
                                   pare_draft *out)
{
    size_t first = out->origins.count;
    pare_outcome outcome = plan_first_form(workspace, job, PARE_SEGMENT_LOCKED, plan, out);
    if (outcome != PARE_FITTED || keeps_pins(job, out, first))
        return outcome;
    pare_draft_truncate(out, first);
    return plan_first_form(workspace, job, PARE_SEGMENT_LOCKED | PARE_START_PINNED, plan, out);
}

void pare_solved_free(struct pare_solved *solved)
{
    for (size_t i = 0; i < SOLVED_SLOTS && solved; i++) {
        pare_path_clear(&solved[i].input);
        pare_draft_clear(&solved[i].plan);
    }
    free(solved);
}
