#include "analyse/tidy_nodes.h"

#include "geometry/grid.h"

/* Slopes by which a tangent may leave its estimate. */
static const double SMOOTH_SLOPE = 0.026, RELAXED_SLOPE = 0.1, CORNER_SLOPE = 0.55;

/* A relaxed mark first allows more directions, then comes back to the contour along its straight edge, and then leaves
 * that too. */
enum { SLIDES_BACK = 2, ON_CONTOUR = 3 };

static const double FIXED_TURN = 0.25; /* a sine: a fixed node whose sides differ by less is smooth */

pare_outcome pare_tidy_open(pare_normalised_contour *masters, pare_landmarks *landmarks)
{
    const unsigned replaced = PARE_PIECE_STRAIGHT | PARE_PIECE_LEVEL | PARE_PIECE_UPRIGHT | PARE_JOIN_HELD |
                              PARE_JOIN_ON_EDGE | PARE_JOIN_NOISY;
    if (!(masters->pieces.items[masters->count].length > 0))
        return PARE_NO_FIT;
    pare_trail trail;
    bool enough_memory = pare_trail_lay(&trail, masters) && pare_find_landmarks(masters, &trail, landmarks) &&
                         pare_place_landmarks(masters, &trail, landmarks);
    pare_trail_free(&trail);
    for (size_t m = 0; m < masters->family->size; m++) {
        masters[m].landmarks = landmarks;
        for (size_t i = 0; i < masters->count; i++)
            masters[m].pieces.items[i].flags &= ~replaced;
    }
    return !enough_memory ? PARE_OUT_OF_MEMORY : landmarks->marks.count < 2 ? PARE_NO_FIT : PARE_FITTED;
}

size_t pare_tidy_mark_at(const pare_landmarks *landmarks, double position)
{
    size_t low = 0, high = landmarks->marks.count - 1;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (landmarks->marks.items[middle].position < position)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void set_cones(const pare_mark *mark, pare_mark_place place, pare_node *node)
{
    bool is_nearly_smooth = pare_dot(place.in, place.out) > 0 && fabs(pare_cross(place.in, place.out)) < FIXED_TURN;
    node->is_smooth =
        mark->kind < PARE_MARK_CORNER || (mark->kind == PARE_MARK_FIXED && node->is_smooth && is_nearly_smooth);
    node->may_kink = node->is_smooth && (mark->kind == PARE_MARK_FREE || mark->relaxed);
    if (!node->is_smooth) {
        node->in = (pare_cone){ place.in, mark->relaxed ? INFINITY : CORNER_SLOPE };
        node->out = (pare_cone){ place.out, node->in.slope };
        return;
    }
    pare_point axis = place.in.x * place.in.y == 0     ? place.in
                      : place.out.x * place.out.y == 0 ? place.out
                                                       : pare_unit_vector(pare_add(place.in, place.out));
    node->in = node->out = (pare_cone){ axis, axis.x * axis.y == 0 ? 0 : mark->relaxed ? RELAXED_SLOPE : SMOOTH_SLOPE };
}

static pare_point relaxed_place(const pare_mark *mark, pare_mark_place place, pare_point on_contour)
{
    if (mark->relaxed != SLIDES_BACK)
        return mark->relaxed < SLIDES_BACK ? place.at : on_contour;
    return (pare_point){ place.in.x * place.out.x == 0 ? place.at.x : on_contour.x,
                         place.in.y * place.out.y == 0 ? place.at.y : on_contour.y };
}

void pare_tidy_node(const pare_normalised_contour *masters, size_t index, pare_node *node)
{
    const pare_landmarks *landmarks = masters->landmarks;
    const pare_mark *mark = &landmarks->marks.items[index];
    const pare_task *task = masters->task;
    size_t size = masters->family->size, join = (size_t)mark->position;
    bool is_fixed = mark->kind == PARE_MARK_FIXED;
    node->is_forced = mark->kind != PARE_MARK_FREE;
    if (is_fixed && (node->after_lock || pare_piece_is(masters, join, PARE_PIECE_LOCKED | PARE_JOIN_ON_AXIS) ||
                     task->stroke.half_width > 0 || task->is_fragment))
        return;
    pare_point places[PARE_MAX_FAMILY];
    for (size_t m = 0; m < size; m++)
        places[m] = relaxed_place(mark, landmarks->places.items[m * landmarks->marks.count + index],
                                  node[m * PARE_WINDOW_NODES].at);
    int decimals = task->decimals + (task->decimals != PARE_NO_GRID && task->storage.text && !task->fixed_decimals);
    pare_family_round(masters->family, places, decimals);
    for (size_t m = 0; m < size; m++) {
        pare_node *own = node + m * PARE_WINDOW_NODES;
        set_cones(mark, landmarks->places.items[m * landmarks->marks.count + index], own);
        if (is_fixed)
            continue;
        own->at = places[m];
        own->decimals = decimals;
        own->is_input = own->is_exact = false;
    }
}

bool pare_tidy_relax(pare_landmarks *landmarks, double from, double to)
{
    bool changed = false;
    pare_mark *marks = landmarks->marks.items;
    for (size_t i = pare_tidy_mark_at(landmarks, from); i < landmarks->marks.count && marks[i].position <= to; i++) {
        changed |= marks[i].relaxed < ON_CONTOUR;
        marks[i].relaxed += marks[i].relaxed < ON_CONTOUR;
    }
    return changed;
}
