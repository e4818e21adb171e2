/* From a contour of the input to its pieces. Only a static outline has segments merged, since masters must keep the
 * parameters by which they are interpolated. */
#include "analyse/contour.h"

#include "geometry/split.h"
#include "task/stroke.h"

/* Shares of the tolerance. */
static const double PIECE_ERROR_SHARE = 0.004; /* for joining pieces, and for the cubics that stand for arcs */
static const double JOIN_EXCESS_SHARE = 0.05;  /* for miters and bevels at joins that are nearly smooth */

static const double STRAY_HANDLE_SHARE = 0.01; /* a device may round a shorter handle away */
static const double MOST_ARC_SHARE = 0.5;      /* an arc that renderers draw farther off than this is left alone */

static const double COLLINEAR_SLOPE = 0.005; /* a quick test, before the distance is measured */

/* The piece being extended. For a line, every vertex passed so far limits the slope that the whole may have, measured
 * from its first direction. */
typedef struct {
    pare_normalised_contour *contour;
    double allowed_error, worst_error, worst_merge_error;
    double held_error;
    bool extensible;
    pare_point direction;
    double least_slope, most_slope;
} builder;

static bool runs_along(pare_point direction, pare_point other)
{
    return fabs(pare_cross(direction, other)) < COLLINEAR_SLOPE * pare_dot(direction, other);
}

/* A handle that is all but on its node, and points somewhere else than the curve goes. Renderers differ on the stroke
 * there, so no replacement is sure to look the same. */
static bool has_stray_handle(const pare_segment *segment, double tolerance)
{
    const pare_cubic *c = &segment->curve;
    double limit = STRAY_HANDLE_SHARE * STRAY_HANDLE_SHARE * tolerance * tolerance;
    for (int end = 0; end < 2 && segment->kind == PARE_CUBIC; end++) {
        pare_point near = end ? pare_sub(c->p2, c->p3) : pare_sub(c->p1, c->p0),
                   far = end ? pare_sub(c->p1, c->p3) : pare_sub(c->p2, c->p0);
        if (!pare_is_zero(near) && pare_dot(near, near) < limit && pare_length(far) > tolerance &&
            pare_dot(near, far) < fabs(pare_cross(near, far)))
            return true;
    }
    return false;
}

/* Whether the segment can stand as its chord; `*error` receives the distance. */
static bool is_line(const pare_segment *segment, double allowed_error, double *error)
{
    *error = 0;
    if (segment->kind == PARE_LINE || segment->kind == PARE_ARC)
        return segment->kind == PARE_LINE;
    const pare_cubic *curve = &segment->curve;
    pare_point chord = pare_sub(curve->p3, curve->p0);
    if (!runs_along(chord, pare_cubic_start_direction(curve)) || !runs_along(chord, pare_cubic_end_direction(curve)))
        return false;
    *error = sqrt(pare_cubic_squared_bulge(curve));
    return *error <= allowed_error;
}

static const pare_segment *source_in(const builder *state, size_t master, size_t index)
{
    return &state->contour[master].sources[index];
}

/* The number of masters in which a segment has no length. */
static size_t count_points(const builder *state, size_t index)
{
    size_t points = 0;
    for (size_t m = 0; m < state->contour->family->size; m++)
        points += pare_segment_is_point(source_in(state, m, index));
    return points;
}

static bool extend_line(builder *state, pare_cubic *held, const pare_cubic *next, double error)
{
    if (!runs_along(state->direction, pare_sub(next->p3, next->p0)))
        return false;
    double room = state->allowed_error / 2;
    pare_point vertex = pare_sub(held->p3, held->p0), end = pare_sub(next->p3, held->p0);
    double forward = pare_dot(state->direction, vertex), aside = pare_cross(state->direction, vertex);
    double least = pare_max(state->least_slope, (aside - room) / forward);
    double most = pare_min(state->most_slope, (aside + room) / forward);
    double slope = pare_cross(state->direction, end) / pare_dot(state->direction, end);
    bool stays_level = (vertex.x == 0) == (end.x == 0) && (vertex.y == 0) == (end.y == 0);
    if (!(slope >= least && slope <= most) || !stays_level || error > room)
        return false;
    state->least_slope = least;
    state->most_slope = most;
    state->held_error = state->allowed_error;
    *held = pare_cubic_of_line(held->p0, next->p3);
    return true;
}

static bool extend(builder *state, const pare_cubic *next, pare_piece piece, double error)
{
    pare_normalised_contour *contour = state->contour;
    if (!state->extensible || !contour->count || (piece.flags & PARE_JOIN_FORCED))
        return false;
    pare_cubic *held = &contour->cubics.items[contour->count - 1];
    const pare_piece *last = &contour->pieces.items[contour->count - 1];
    return (last->flags & piece.flags & PARE_PIECE_LINE) && last->share == piece.share &&
           extend_line(state, held, next, error);
}

static bool add_piece(builder *state, const pare_cubic *cubic, pare_piece piece, double error)
{
    pare_normalised_contour *contour = state->contour;
    state->held_error = error;
    state->direction =
        piece.flags & PARE_PIECE_LINE ? pare_unit_vector(pare_sub(cubic->p3, cubic->p0)) : (pare_point){ 0, 0 };
    state->least_slope = -INFINITY;
    state->most_slope = INFINITY;
    contour->count++;
    return pare_array_push(&contour->cubics, *cubic) && pare_array_push(&contour->pieces, piece);
}

/* `merge_error` is how far the segment already lies from the input. */
static bool add_segment(builder *state, const pare_segment *segment, pare_piece piece, double merge_error)
{
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    double error;
    int count = 1;
    bool added = true;
    if (is_line(segment, state->allowed_error / 2, &error)) {
        cubics[0] = pare_cubic_of_line(segment->curve.p0, segment->curve.p3);
        piece.flags |= PARE_PIECE_LINE;
    } else {
        count = pare_segment_to_cubics(segment, state->allowed_error, cubics, &error);
    }
    if (!(error <= state->allowed_error)) { /* an arc too large to follow is copied */
        piece.flags |= PARE_PIECE_LOCKED;
        cubics[0] = segment->curve;
        count = 1;
        error = 0;
    }
    bool joinable = segment->kind != PARE_ARC && !(piece.flags & PARE_PIECE_LOCKED);
    if (!joinable || !extend(state, &cubics[0], piece, error))
        for (int i = 0; i < count && added; i++) {
            added = add_piece(state, &cubics[i], piece, error);
            piece.flags = (piece.flags & PARE_PIECE_LOCKED) | PARE_JOIN_IMPLIED;
        }
    state->extensible = joinable;
    state->worst_error = pare_max(state->worst_error, state->held_error);
    state->worst_merge_error = pare_max(state->worst_merge_error, merge_error);
    return added;
}

static bool add_to_masters(builder *state, size_t index, pare_piece piece)
{
    pare_normalised_contour *masters = state->contour;
    bool is_flat = true, added = true;
    for (size_t m = 0; m < masters->family->size; m++) {
        double error;
        is_flat = is_flat && is_line(source_in(state, m, index), state->allowed_error / 2, &error);
    }
    piece.flags |= is_flat ? PARE_PIECE_LINE : 0;
    for (size_t m = 0; m < masters->family->size && added; m++) {
        masters[m].count++;
        added = pare_array_push(&masters[m].cubics, source_in(state, m, index)->curve) &&
                pare_array_push(&masters[m].pieces, piece);
    }
    return added;
}

/* N1. `*error` is the distance between `held` and the input, before and after. */
static bool undo_split(const builder *state, pare_segment *held, const pare_segment *next, double *error)
{
    if (next->flags || held->kind == PARE_LINE || held->kind == PARE_ARC || next->kind == PARE_LINE ||
        next->kind == PARE_ARC)
        return false;
    pare_point arriving = pare_sub(held->curve.p3, held->curve.p2), leaving = pare_sub(next->curve.p1, next->curve.p0);
    if (!runs_along(arriving, leaving) && !(pare_is_zero(arriving) && pare_is_zero(leaving)))
        return false;
    pare_cubic merged;
    double total = *error + pare_merge_split(&held->curve, &next->curve, &merged);
    int bends[2];
    if (!(total <= state->allowed_error) ||
        ((state->contour->task->keep & PARE_KEEP_CONVEXITY) &&
         (pare_cubic_inflection_depth(&merged, bends) > 0 || pare_cubic_handle_excess(&merged) > 0)))
        return false;
    *error = total;
    *held = pare_segment_cubic(merged);
    return true;
}

/* Whether the join before a segment may be an extreme that must keep its node. */
static bool may_be_kept_extreme(const pare_task *task, const pare_segment *segment)
{
    pare_point direction = pare_segment_start_direction(segment);
    return (task->keep & PARE_KEEP_EXTREMA) && (direction.x == 0 || direction.y == 0);
}

/* Whether the format does not store the node before a segment. */
static bool is_implied(const pare_normalised_contour *contour, size_t index)
{
    size_t previous = (index ? index : contour->source_count) - 1, first = contour->input->first;
    const pare_segment *before = &contour->sources[previous], *after = &contour->sources[index];
    return contour->task->storage.implies_nodes && !((before->flags & PARE_SEGMENT_LOCKED) | after->flags) &&
           pare_family_implies(contour->family, first + previous, first + index) &&
           !pare_same(before->handle, after->handle);
}

/* A closed contour starts where no piece would run on from the one before. */
static size_t first_source(const builder *state)
{
    const pare_segment *segments = state->contour->sources;
    size_t count = state->contour->source_count, best = 0;
    double best_score = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        const pare_cubic *before = &segments[i ? i - 1 : count - 1].curve, *after = &segments[i].curve;
        if (count_points(state, i) || is_implied(state->contour, i))
            continue;
        pare_cubic merged;
        double score = -pare_dot(pare_unit_vector(pare_cubic_end_direction(before)),
                                 pare_unit_vector(pare_cubic_start_direction(after)));
        if (segments[i].flags || segments[i].kind == PARE_ARC || score > -0.99)
            return i;
        if (segments[i].kind != PARE_LINE && !(pare_merge_split(before, after, &merged) <= state->allowed_error))
            return i;
        if (score > best_score) {
            best_score = score;
            best = i;
        }
    }
    return best;
}

static pare_piece piece_for(const builder *state, size_t index, uint8_t tightness)
{
    const pare_normalised_contour *contour = state->contour;
    const pare_task *task = contour->task;
    const pare_segment *segment = &contour->sources[index];
    double arc_error = pare_segment_rendering_error(segment) / task->budget.fitting;
    pare_piece piece = { .arc_error = (float)pare_min(arc_error, MOST_ARC_SHARE) };
    piece.share = (float)pare_min(pare_tolerance_share(tightness), 1 - piece.arc_error);
    if ((segment->flags & PARE_SEGMENT_LOCKED) || (tightness & PARE_LOCKED) || arc_error > MOST_ARC_SHARE)
        piece.flags |= PARE_PIECE_LOCKED;
    if (segment->flags & PARE_START_PINNED)
        piece.flags |= PARE_JOIN_PINNED;
    piece.flags |= (segment->flags & PARE_START_ON_UPRIGHT_AXIS ? PARE_JOIN_ON_UPRIGHT_AXIS : 0) |
                   (segment->flags & PARE_START_ON_LEVEL_AXIS ? PARE_JOIN_ON_LEVEL_AXIS : 0);
    if (segment->flags || piece.flags || (task->stroke.is_dashed && !contour->count)) /* dashes count from the start */
        piece.flags |= PARE_JOIN_FORCED;
    if (count_points(state, index) || (task->stroke.half_width > 0 && has_stray_handle(segment, task->budget.fitting)))
        piece.flags |= PARE_PIECE_LOCKED;
    if (contour->count && !piece.flags && is_implied(contour, index) &&
        piece.share == contour->pieces.items[contour->count - 1].share)
        piece.flags |= PARE_JOIN_IMPLIED;
    return piece;
}

/* Adds the segment after `*passed` others, with those that were split from it, and counts the latter as passed. */
static bool add_merged(builder *state, size_t *passed, pare_piece piece, const uint8_t *tightness)
{
    const pare_normalised_contour *contour = state->contour;
    size_t index = pare_source_index(contour, *passed);
    pare_segment segment = contour->sources[index];
    double merge_error = 0;
    for (; *passed + 1 < contour->source_count && !(piece.flags & PARE_PIECE_LOCKED); ++*passed) {
        size_t next = pare_source_index(contour, *passed + 1);
        if (tightness[next] != tightness[index] || may_be_kept_extreme(contour->task, &contour->sources[next]) ||
            !undo_split(state, &segment, &contour->sources[next], &merge_error))
            break;
    }
    return add_segment(state, &segment, piece, merge_error);
}

static bool finish(const builder *state, pare_normalised_contour *contour)
{
    const pare_task *task = contour->task;
    double excess = pare_stroke_has_sharp_joins(&task->stroke) ? JOIN_EXCESS_SHARE * task->budget.fitting : 0;
    contour->first_source = state->contour->first_source;
    contour->box = pare_box_empty();
    for (size_t i = 0; i < contour->source_count && (task->keep & PARE_KEEP_EXTREMA); i++) {
        pare_cubic points = pare_segment_points(&contour->sources[i]);
        contour->box = pare_box_union(contour->box, contour->sources[i].kind == PARE_ARC
                                                        ? pare_box_grown(pare_cubic_control_box(&points), INFINITY)
                                                        : pare_cubic_control_box(&points));
    }
    contour->is_uneven = state->contour->is_uneven;
    contour->slight_turn = pare_stroke_slight_turn(&task->stroke, excess);
    contour->reserve = state->worst_error + state->worst_merge_error + excess;
    contour->tolerance = task->budget.fitting - contour->reserve;
    return pare_array_push(&contour->pieces, (pare_piece){ .source = (uint32_t)contour->source_count, .share = 1 });
}

bool pare_normalise(pare_normalised_contour *masters, const pare_task *task, const pare_family *family,
                    const pare_contour *input, const uint8_t *tightness)
{
    for (size_t m = 0; m < family->size; m++) {
        const pare_normalised_contour *old = &masters[m];
        masters[m] = (pare_normalised_contour){ .task = task,
                                                .family = family,
                                                .input = input,
                                                .sources = family->paths[m].segments.items + input->first,
                                                .source_count = input->count,
                                                .closed = input->closed,
                                                .cubics = { old->cubics.items, 0, old->cubics.capacity },
                                                .pieces = { old->pieces.items, 0, old->pieces.capacity } };
    }
    builder state = { .contour = masters, .allowed_error = PIECE_ERROR_SHARE * task->budget.fitting };
    masters->first_source = input->closed && !task->stroke.is_dashed ? first_source(&state) : 0;
    bool added = true;
    for (size_t i = 0; i < input->count && added; i++) {
        size_t index = pare_source_index(masters, i);
        if (count_points(&state, index) == family->size && !masters->sources[index].flags &&
            !(tightness[index] & PARE_LOCKED))
            continue;
        pare_piece piece = piece_for(&state, index, tightness[index]);
        piece.source = masters->count ? (uint32_t)i : 0;
        masters->is_uneven |= piece.share < 1;
        added = family->size > 1 ? add_to_masters(&state, index, piece) : add_merged(&state, &i, piece, tightness);
    }
    for (size_t m = 0; m < family->size && added; m++)
        added = finish(&state, &masters[m]);
    return added;
}
