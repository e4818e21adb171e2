/* Paths as flat arrays, which a binding can pass without a call for each segment. */
#include <string.h>

#include "base/error.h"
#include "geometry/path.h"

static const size_t numbers_by_verb[] = {
    [PARE_MOVE] = 2, [PARE_LINE] = 2, [PARE_QUADRATIC] = 4, [PARE_CUBIC] = 6, [PARE_ARC] = 7, [PARE_CLOSE] = 0
};

static pare_point point_at(const double *numbers)
{
    return (pare_point){ numbers[0], numbers[1] };
}

static pare_status add_command(pare_path *path, pare_verb verb, const double *n)
{
    switch (verb) {
    case PARE_MOVE:
        return pare_path_move_to(path, point_at(n));
    case PARE_LINE:
        return pare_path_line_to(path, point_at(n));
    case PARE_QUADRATIC:
        return pare_path_quadratic_to(path, point_at(n), point_at(n + 2));
    case PARE_CUBIC:
        return pare_path_cubic_to(path, point_at(n), point_at(n + 2), point_at(n + 4));
    case PARE_ARC:
        return pare_path_arc_to(path, (pare_arc){ n[0], n[1], n[2], n[3] != 0, n[4] != 0 }, point_at(n + 5));
    default:
        return pare_path_close(path);
    }
}

pare_status pare_path_add_arrays(pare_path *path, const pare_path_arrays *arrays, pare_error *error)
{
    size_t used = 0;
    for (size_t i = 0; i < arrays->verb_count; i++) {
        unsigned verb = arrays->verbs[i];
        if (verb > PARE_CLOSE || numbers_by_verb[verb] > arrays->number_count - used)
            return pare_fail(error, PARE_BAD_ARGUMENT, "command %zu is unknown, or lacks numbers", i);
        pare_status status = add_command(path, (pare_verb)verb, verb == PARE_CLOSE ? NULL : arrays->numbers + used);
        if (status != PARE_OK)
            return status == PARE_NO_MEMORY
                       ? pare_fail_memory(error)
                       : pare_fail(error, status, "command %zu comes before a move, or has a number that is not finite",
                                   i);
        used += numbers_by_verb[verb];
    }
    return used == arrays->number_count
               ? PARE_OK
               : pare_fail(error, PARE_BAD_ARGUMENT, "there are more numbers than the commands take");
}

static void store_command(const pare_command *command, void *context)
{
    pare_path_arrays *arrays = context;
    const pare_point *handles = command->handles;
    const pare_arc *arc = &command->arc;
    double curve[7] = { handles[0].x, handles[0].y, handles[1].x, handles[1].y };
    double ellipse[7] = { arc->radius_x, arc->radius_y, arc->rotation_degrees, arc->large, arc->sweep };
    double *numbers = command->verb == PARE_ARC ? ellipse : curve;
    size_t count = numbers_by_verb[command->verb];
    if (count && arrays->numbers) {
        numbers[count - 2] = command->to.x;
        numbers[count - 1] = command->to.y;
        memcpy(arrays->numbers + arrays->number_count, numbers, count * sizeof *numbers);
    }
    if (arrays->verbs)
        arrays->verbs[arrays->verb_count] = (unsigned char)command->verb;
    arrays->verb_count++;
    arrays->number_count += count;
}

void pare_path_to_arrays(const pare_path *path, pare_path_arrays *arrays)
{
    arrays->verb_count = arrays->number_count = 0;
    pare_path_walk(path, store_command, arrays);
}
