#include "pipeline/rearrange.h"

bool pare_rearrange(pare_rearrangement *all, size_t index, pare_path *path)
{
    pare_shape *shape = &all->edit->document->shapes.items[index];
    bool listed = pare_array_push(&all->changes, (pare_shape_change){ index, shape->path.segments.count });
    pare_path_clear(&shape->path);
    pare_path_trim(path);
    shape->path = *path;
    *path = (pare_path){ 0 };
    return listed;
}

/* Backwards, so that the count from the file is the one that stays. */
bool pare_rearrangement_finish(const pare_rearrangement *all)
{
    for (size_t i = all->changes.count; i--;) {
        pare_shape *shape = &all->edit->document->shapes.items[all->changes.items[i].shape];
        pare_shape_result *result = &shape->result;
        if (!shape->changed) {
            if (!pare_path_copy(&shape->path, &result->path))
                return false;
            result->error_bound = shape->constraints.read_error * shape->constraints.magnification;
        }
        result->segments_before = all->changes.items[i].segments_before;
        result->segments_after = result->path.segments.count;
        result->is_rearranged = shape->changed = true;
    }
    return true;
}
