#include "pipeline/point_limit.h"

#include <string.h>

#include "base/error.h"
#include "pipeline/contours.h"
#include "pipeline/selection.h"

/* Each round can push a neighbour over the limit. From this one on, all shapes with borders stay as they are. */
enum { LAST_ROUND = 4 };

void pare_edit_undo(pare_shape *shape)
{
    pare_path_clear(&shape->result.path);
    free(shape->result.pieces.items);
    shape->result = (pare_shape_result){ .segments_before = shape->path.segments.count };
    shape->changed = false;
}

typedef struct {
    const char *skip_reason;
    const pare_storage *storage;
    pare_storage lines;
} saved_shape;

pare_status pare_edit_again(const pare_edit *edit, const bool *chosen, const bool *with_lines, pare_error *error)
{
    pare_shape *shapes = edit->document->shapes.items;
    size_t count = edit->document->shapes.count;
    saved_shape *saved = calloc(count + 1, sizeof *saved);
    if (!saved)
        return pare_fail_memory(error);
    for (size_t i = 0; i < count; i++) {
        saved[i] = (saved_shape){ shapes[i].skip_reason, .storage = shapes[i].constraints.storage };
        if (chosen[i])
            pare_edit_undo(&shapes[i]);
        else
            shapes[i].skip_reason = pare_not_selected;
        if (chosen[i] && with_lines && with_lines[i]) {
            saved[i].lines = *saved[i].storage;
            saved[i].lines.kinds = PARE_KIND(PARE_LINE);
            shapes[i].constraints.storage = &saved[i].lines;
        }
    }
    pare_options quiet = *edit->options;
    quiet.progress = NULL;
    pare_edit again = *edit;
    again.options = &quiet;
    pare_status status = pare_edit_run(&again, error);
    for (size_t i = 0; i < count; i++) {
        shapes[i].skip_reason = saved[i].skip_reason;
        shapes[i].constraints.storage = saved[i].storage;
    }
    free(saved);
    return status;
}

static bool passes_limit(const pare_device *device, const pare_shape *shape)
{
    size_t after = shape->changed ? pare_device_points_after(device, shape) : 0;
    return after > device->limit && after > pare_device_points(device, shape, &shape->path);
}

static void leave_alone(pare_shape *shape)
{
    if (shape->result.shares_border || shape->result.segments_after < shape->result.segments_before)
        shape->skip_reason = PARE_DEVICE_LIMIT "fewer segments would take it over the limit of points on a device";
    pare_edit_undo(shape);
}

/* A polyline gets a second try with lines alone. Returns whether any shape is to be edited again. */
static bool choose_again(const pare_edit *edit, const pare_device *device, int round, bool *chosen, bool *with_lines)
{
    pare_shape *shapes = edit->document->shapes.items;
    size_t count = edit->document->shapes.count;
    bool moves_borders = false, any = false;
    for (size_t i = 0; i < count; i++) {
        chosen[i] = false;
        if (!passes_limit(device, &shapes[i]))
            continue;
        moves_borders |= shapes[i].result.shares_border;
        chosen[i] = !with_lines[i] && round < LAST_ROUND && pare_has_only_lines(&shapes[i].path);
        with_lines[i] = true;
        if (!chosen[i])
            leave_alone(&shapes[i]);
    }
    for (size_t i = 0; i < count; i++) {
        if (moves_borders && shapes[i].result.shares_border && !(chosen[i] = round < LAST_ROUND))
            leave_alone(&shapes[i]);
        any |= chosen[i];
    }
    return any;
}

pare_status pare_edit_run_within_limit(pare_edit *edit, pare_error *error)
{
    const pare_device device = pare_device_for(edit->options, edit->format, edit->document);
    pare_status status = pare_edit_run(edit, error);
    if (status != PARE_OK || !device.limit || edit->document->loads_on_demand)
        return status;
    size_t count = edit->document->shapes.count;
    bool *chosen = calloc(2 * count + 1, sizeof *chosen);
    if (!chosen)
        return pare_fail_memory(error);
    for (int round = 0; status == PARE_OK && choose_again(edit, &device, round, chosen, chosen + count); round++)
        status = pare_edit_again(edit, chosen, chosen + count, error);
    free(chosen);
    return status;
}
