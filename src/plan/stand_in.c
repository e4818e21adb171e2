#include "plan/stand_in.h"

bool pare_stand_in_open(pare_stand_in *stand_in, const pare_contour_job *original, const pare_family *family)
{
    *stand_in = (pare_stand_in){ .original = original, .task = *original->task, .family = *family };
    size_t count = pare_job_contour(original)->count;
    return pare_draft_open(&stand_in->input, family) && pare_draft_open(&stand_in->plan, family) &&
           pare_array_reserve(&stand_in->input.path.segments, count) &&
           pare_array_reserve(&stand_in->input.origins, count) && pare_array_reserve(&stand_in->stretches, count) &&
           pare_array_reserve(&stand_in->tightness, count);
}

bool pare_stand_in_add(pare_stand_in *stand_in, const pare_segment *masters, pare_stretch stretch, uint8_t tightness)
{
    return pare_draft_add(&stand_in->input, masters, (pare_origin){ 0 }) &&
           pare_array_push(&stand_in->stretches, stretch) && pare_array_push(&stand_in->tightness, tightness);
}

bool pare_stand_in_close(pare_stand_in *stand_in)
{
    if (!(stand_in->paths = malloc(stand_in->family.size * sizeof *stand_in->paths)))
        return false;
    for (size_t m = 0; m < stand_in->family.size; m++) {
        pare_path *path = pare_draft_path(&stand_in->input, m);
        if (!pare_array_push(&path->contours, (pare_contour){ 0, path->segments.count, path->segments.items->curve.p0,
                                                              pare_job_contour(stand_in->original)->closed }))
            return false;
        stand_in->paths[m] = *path;
    }
    stand_in->family.paths = stand_in->paths;
    stand_in->job = (pare_contour_job){ &stand_in->task, &stand_in->family, 0, stand_in->tightness.items };
    return true;
}

void pare_stand_in_free(pare_stand_in *stand_in)
{
    pare_draft_clear(&stand_in->input);
    pare_draft_clear(&stand_in->plan);
    free(stand_in->stretches.items);
    free(stand_in->tightness.items);
    free(stand_in->paths);
}

/* Positions go on rising, or falling, through further passes round the contour. */
static double original_position(const pare_stand_in *stand_in, double position, bool is_end)
{
    double count = (double)stand_in->stretches.count, index = is_end ? ceil(position) - 1 : floor(position);
    double passes = floor(index / count);
    pare_stretch stretch = stand_in->stretches.items[(size_t)(index - passes * count)];
    double pass_length = (double)pare_job_contour(stand_in->original)->count * (stretch.end < stretch.start ? -1 : 1);
    return stretch.start + (position - index) * (stretch.end - stretch.start) + passes * pass_length;
}

bool pare_stand_in_hand_back(const pare_stand_in *stand_in, pare_segment *masters, pare_origin origin, double error,
                             pare_draft *out)
{
    const pare_contour_job *job = stand_in->original;
    const pare_contour *contour = pare_job_contour(job);
    double start = original_position(stand_in, origin.from, false), end = original_position(stand_in, origin.to, true);
    double from = pare_min(start, end), length = fabs(end - start);
    from -= floor(from / (double)contour->count) * (double)contour->count;
    size_t index = (size_t)from % contour->count;
    bool is_copy = from == (double)index && length == 1;
    for (size_t m = 0; m < job->family->size && is_copy; m++)
        is_copy = pare_segment_same(&masters[m], &pare_job_segments(job, m)[index]);
    if (is_copy)
        return pare_draft_copy(out, job->family, contour, index);
    masters->flags = from == (double)index ? pare_job_segments(job, 0)[index].flags & PARE_START_PINNED : 0;
    return pare_draft_add(out, masters, pare_origin_of(from, from + length, origin.bound + error));
}
