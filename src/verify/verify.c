#include "verify/checks.h"

const char *pare_fault_text(pare_fault fault)
{
    static const char *const texts[] = {
        [PARE_NO_FAULT] = "nothing is wrong",
        [PARE_FAULT_DISTANCE] = "its numbers are too coarse for the tolerance",
        [PARE_FAULT_AREA] = "a contour loses or gains much of its area",
        [PARE_FAULT_CONTACT] = "edges that were apart touch or cross",
        [PARE_FAULT_GAP] = "a hairline or a gap opens, closes or changes sides",
        [PARE_FAULT_TANGLE] = "too many of its edges lie near each other to check them",
        [PARE_FAULT_JOIN] = "a join of its stroke changes",
        [PARE_FAULT_CAP] = "a cap of its stroke changes",
        [PARE_FAULT_DASH] = "the dashes of its stroke move",
        [PARE_FAULT_BOX] = "the box of its points changes",
    };
    return texts[fault];
}

void pare_blame(pare_inspection *inspection, size_t contour, pare_origin origin, pare_fault fault, unsigned demand)
{
    const pare_contour *own = &inspection->input->contours.items[contour];
    if (origin.is_copy)
        return;
    inspection->fault = fault;
    size_t first = (size_t)origin.from, end = (size_t)ceil(origin.to);
    if (!own->closed && first >= own->count) { /* the implied closing line, which its neighbours move */
        first = own->count - 1;
        end = own->count + 1;
    }
    for (size_t i = first; i == first || i < end; i++) {
        uint8_t *known = &inspection->demands[own->first + i % own->count];
        *known = demand > *known ? (uint8_t)demand : *known;
    }
}

static void check_bounds(pare_inspection *inspection)
{
    for (size_t c = 0; c < inspection->result->contours.count; c++) {
        const pare_contour *contour = &inspection->result->contours.items[c];
        for (size_t i = contour->first; i < contour->first + contour->count; i++)
            if (!(inspection->origins[i].bound < INFINITY))
                pare_blame(inspection, c, inspection->origins[i], PARE_FAULT_DISTANCE, PARE_LOCKED);
    }
}

bool pare_verify_outline(pare_inspection *inspection)
{
    const pare_task *task = inspection->task;
    size_t copies = 0;
    while (copies < inspection->result->segments.count && inspection->origins[copies].is_copy)
        copies++;
    if (copies == inspection->result->segments.count)
        return true;
    check_bounds(inspection);
    if (inspection->fault == PARE_FAULT_DISTANCE)
        return true;
    pare_check_areas(inspection);
    if (task->keeps_box && !task->converts && !task->flattens)
        pare_check_box(inspection);
    if (task->stroke.half_width > 0)
        pare_check_stroke(inspection);
    return (!task->stroke.is_dashed || pare_check_dashes(inspection)) && pare_check_topology(inspection);
}

bool pare_verify_draft(pare_inspection *inspection, const pare_family *family, const pare_draft *draft)
{
    pare_path before = { 0 }, after = { 0 };
    inspection->input = family->size > 1 ? &before : family->paths;
    inspection->result = family->size > 1 ? &after : &draft->path;
    inspection->origins = draft->origins.items;
    bool enough_memory = true;
    for (size_t i = 0; i < pare_family_location_count(family) && enough_memory; i++) {
        double weights[PARE_MAX_MASTERS];
        pare_family_location(family, i, weights);
        enough_memory = (family->size == 1 ||
                         (pare_masters_instance(family->paths, family->paths + 1, weights, family->size - 1, &before) &&
                          pare_masters_instance(&draft->path, draft->others, weights, family->size - 1, &after))) &&
                        pare_verify_outline(inspection);
    }
    inspection->input = inspection->result = NULL;
    pare_path_clear(&before);
    pare_path_clear(&after);
    return enough_memory;
}
