/* The segments are paired by estimate, and then put to the verifier's checks. A wrong pairing can fail those, mostly
 * among details that are smaller than the tolerance. So a fault counts only if the paint there bears it out, and that
 * needs no pairing. */
#include "verify/lost_paint.h"

#include <string.h>

#include "verify/align.h"
#include "verify/checks.h"

static const double ALIGNING_ROOM = 1.5; /* in tolerances: a pairing need not find the nearest points */
static const double STROKE_LIMIT = 1.05; /* in tolerances, with room for the chords that stand for curves */

static pare_inspection *afresh(pare_inspection *inspection)
{
    memset(inspection->demands, 0, inspection->input->segments.count);
    inspection->fault = PARE_NO_FAULT;
    return inspection;
}

/* The pairing turns a contour round where that fits, and a tiny one may fit either way. So this and the next look at
 * the result both as it is paired and as it is. */
static void inspect_areas(pare_inspection *inspection, const pare_path *after)
{
    pare_inspection unpaired = *afresh(inspection);
    unpaired.result = after;
    pare_check_areas(&unpaired);
    if (unpaired.fault)
        pare_check_areas(inspection);
}

static bool inspect_topology(pare_inspection *inspection, const pare_path *after)
{
    bool enough_memory = pare_check_topology(afresh(inspection)), differ = inspection->fault;
    pare_suspect_outline before = { inspection->input, inspection->demands };
    for (int is_paired = 0; is_paired < 2 && differ && enough_memory; is_paired++)
        enough_memory =
            pare_fills_differ(before, is_paired ? inspection->result : after, inspection->task->budget.total, &differ);
    inspection->fault = differ ? inspection->fault : PARE_NO_FAULT;
    return enough_memory;
}

static void mark_replacements(const pare_inspection *inspection, uint8_t *is_suspect)
{
    for (size_t c = 0; c < inspection->result->contours.count; c++) {
        const pare_contour *old = &inspection->input->contours.items[c], *now = &inspection->result->contours.items[c];
        for (size_t i = now->first; i < now->first + now->count; i++)
            is_suspect[i] = inspection->demands[old->first + (size_t)inspection->origins[i].from % old->count];
    }
}

static bool inspect_stroke(pare_inspection *inspection)
{
    const pare_stroke *stroke = &inspection->task->stroke;
    if (stroke->half_width > 0)
        pare_check_stroke(afresh(inspection));
    if (!inspection->fault)
        return true;
    uint8_t *is_suspect = malloc(inspection->result->segments.count);
    if (!is_suspect)
        return false;
    mark_replacements(inspection, is_suspect);
    pare_suspect_outline sides[] = { { inspection->input, inspection->demands }, { inspection->result, is_suspect } };
    bool enough_memory = true, sticks_out = false;
    for (int i = 0; i < 2 && enough_memory && !sticks_out; i++)
        enough_memory = pare_stroke_sticks_out(stroke, sides[i], sides[!i].path,
                                               STROKE_LIMIT * inspection->task->budget.total, &sticks_out);
    free(is_suspect);
    inspection->fault = sticks_out ? inspection->fault : PARE_NO_FAULT;
    return enough_memory;
}

/* Dashes move when a contour starts elsewhere or runs the other way, even if every segment is a copy. */
static bool inspect_dashes(pare_inspection *inspection, const pare_path *after, pare_draft *aligned)
{
    for (size_t i = 0; i < aligned->origins.count; i++)
        aligned->origins.items[i].is_copy = false;
    inspection->result = after;
    return pare_check_dashes(inspection);
}

static bool is_copy(const pare_draft *aligned)
{
    for (size_t i = 0; i < aligned->origins.count; i++)
        if (!aligned->origins.items[i].is_copy)
            return false;
    return true;
}

/* Contours that cannot be paired, as after a change of their order, are only counted. */
bool pare_find_lost_paint(const pare_task *task, const pare_path *before, const pare_path *after, pare_fault *fault)
{
    pare_draft aligned = { 0 };
    pare_inspection inspection = {
        .task = task, .input = before, .is_lenient = true, .demands = calloc(before->segments.count + 1, 1)
    };
    pare_outcome outcome = inspection.demands ? pare_align(before, after, ALIGNING_ROOM * task->budget.total, &aligned)
                                              : PARE_OUT_OF_MEMORY;
    if (outcome == PARE_NO_FIT && pare_loses_contours(task, before, after))
        inspection.fault = PARE_FAULT_AREA;
    inspection.result = &aligned.path;
    inspection.origins = aligned.origins.items;
    bool enough_memory = outcome != PARE_OUT_OF_MEMORY;
    if (outcome == PARE_FITTED && !is_copy(&aligned)) {
        inspect_areas(&inspection, after);
        enough_memory = (inspection.fault || inspect_stroke(&inspection)) &&

                        (inspection.fault || inspect_topology(&inspection, after));
    }
    if (outcome == PARE_FITTED && enough_memory && !inspection.fault && task->stroke.is_dashed)
        enough_memory = inspect_dashes(&inspection, after, &aligned);
    *fault = inspection.fault;
    pare_draft_clear(&aligned);
    free(inspection.demands);
    return enough_memory;
}
