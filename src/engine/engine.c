#include "engine/engine.h"

#include <string.h>

#include "model/convert.h"
#include "verify/box.h"
#include "verify/topology.h"

static const double SAFETY_SHARE = 0.001; /* of the tolerance, for rounding in doubles here and in the writer */
static const double LARGEST_NUMBER = 1e30, SMALLEST_TOLERANCE = 1e-30;

enum { MAX_ROUNDS = 8 };

typedef struct {
    pare_workspace *workspace;
    pare_task task;
    const pare_path *input;
    pare_draft result;
    uint8_t *tightness; /* for each input segment, like the next */
    bool *blamed;
} job;

static bool keep_contour(const pare_draft *from, size_t index, pare_draft *to)
{
    pare_contour contour = from->path.contours.items[index];
    size_t first = to->origins.count;
    for (size_t i = contour.first; i < contour.first + contour.count; i++)
        if (!pare_draft_add(to, &from->path.segments.items[i], from->origins.items[i]))
            return false;
    contour.first = first;
    return pare_array_push(&to->path.contours, contour);
}

/* Tightens the segments that are blamed, and says whether there are any. */
static bool tighten(job *work, const pare_contour *contour, int round)
{
    bool any = false;

    for (size_t i = contour->first; i < contour->first + contour->count; i++) {
        any |= work->blamed[i];
        if (work->blamed[i])
            work->tightness[i] = round > PARE_LOCKING_TIGHTNESS + 1 ? PARE_LOCKING_TIGHTNESS : work->tightness[i] + 1;
        work->blamed[i] = false;
    }
    return any;
}

/* A conversion has no input to fall back on. Where its grid allows no closer fit, the earlier one stands. */
static pare_status redo_contour(job *work, size_t index, pare_draft *out)
{
    const pare_contour *contour = &work->input->contours.items[index];
    size_t first = out->origins.count;
    pare_status status = pare_simplify_contour(work->workspace, &work->task, work->input, contour,
                                               work->tightness + contour->first, out);
    if (status != PARE_TOO_LARGE)
        return status;
    pare_draft_truncate(out, first);
    return keep_contour(&work->result, index, out) ? PARE_OK : PARE_NO_MEMORY;
}

static pare_status run_round(job *work, int round)
{
    pare_draft next = { 0 };
    pare_status status = PARE_OK;
    for (size_t i = 0; i < work->input->contours.count && status == PARE_OK; i++) {
        const pare_contour *contour = &work->input->contours.items[i];
        if (round == 0)
            status = pare_simplify_contour(work->workspace, &work->task, work->input, contour, NULL, &next);
        else if (round == MAX_ROUNDS && !work->task.converts)
            status = pare_copy_contour(work->input, contour, &next);
        else if (tighten(work, contour, round))
            status = redo_contour(work, i, &next);
        else if (!keep_contour(&work->result, i, &next))
            status = PARE_NO_MEMORY;
    }
    pare_draft_clear(&work->result);
    work->result = next;
    return status;
}

static pare_status simplify_path(pare_workspace *workspace, const pare_task *task, const pare_path *path,
                                 pare_path *out, double *bound)
{
    *bound = 0;
    double magnitude = pare_path_magnitude(path), rounding = 2 * PARE_BOUND_ROUNDING * magnitude;
    if (!(magnitude < LARGEST_NUMBER && task->tolerance > SMALLEST_TOLERANCE &&
          rounding < SAFETY_SHARE * task->tolerance))
        return PARE_UNSUPPORTED;
    job work = { .workspace = workspace, .task = *task, .input = path };
    work.task.tolerance = pare_min(task->tolerance, LARGEST_NUMBER) * (1 - 2 * SAFETY_SHARE);
    work.tightness = calloc(path->segments.count + 1, sizeof *work.tightness);
    work.blamed = calloc(path->segments.count + 1, sizeof *work.blamed);
    pare_status status = work.tightness && work.blamed ? PARE_OK : PARE_NO_MEMORY;
    bool faulty = true;
    for (int round = 0; round <= MAX_ROUNDS && faulty && status == PARE_OK; round++) {
        status = run_round(&work, round);
        faulty = false;
        if (status == PARE_OK)
            status = pare_find_faults(&work.task, path, &work.result, work.blamed, &faulty);
        if (status == PARE_OK && task->keeps_box && !task->converts)
            faulty |= pare_blame_moved_box(path, &work.result, work.blamed);
    }
    for (size_t i = 0; i < work.result.origins.count; i++)
        if (!work.result.origins.items[i].is_copy)
            *bound = pare_max(*bound, work.result.origins.items[i].bound * work.task.tolerance + rounding);
    *out = work.result.path;
    free(work.result.origins.items);
    free(work.tightness);
    free(work.blamed);
    return status;
}

pare_status pare_simplify_shape(pare_workspace *workspace, const pare_task *task, const pare_path *path, pare_path *out,
                                double *bound)
{
    *bound = 0;
    if (!pare_needs_conversion(task, path))
        return simplify_path(workspace, task, path, out, bound);
    pare_path cubics = { 0 };
    pare_task rest = *task;
    double error;
    pare_status status = pare_convert_to_cubics(task, path, &cubics, &error);
    rest.tolerance -= error;
    rest.converts = pare_needs_conversion(task, &cubics);
    if (status == PARE_OK)
        status = simplify_path(workspace, &rest, &cubics, out, bound);
    *bound += error;
    pare_path_clear(&cubics);
    return status == PARE_TOO_LARGE ? PARE_UNSUPPORTED : status;
}
