#include "analyse/contour.h"

#include "model/merge.h"
#include "task/stroke.h"

/* Shares of the tolerance. */
static const double PIECE_ERROR_SHARE = 0.004; /* for joining pieces, and for the cubics that stand for arcs */
static const double JOIN_EXCESS_SHARE = 0.05;  /* for miters and bevels at joins that are nearly smooth */

static const double STRAY_HANDLE_SHARE = 0.01;

static const double COLLINEAR_SLOPE = 0.005;

enum { MAX_REACH_PIECES = 512 };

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

static bool is_point(const pare_segment *segment)
{
    return pare_same(segment->curve.p0, segment->curve.p3) && pare_is_zero(pare_cubic_start_direction(&segment->curve));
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
    return (last->flags & piece.flags & PARE_PIECE_LINE) && last->tightness == piece.tightness &&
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

/* N1. `*error` is the distance between `held` and the input, before and after. */
static bool undo_split(pare_segment *held, const pare_segment *next, double allowed_error, double *error)
{
    if (next->flags || held->kind == PARE_LINE || held->kind == PARE_ARC || next->kind == PARE_LINE ||
        next->kind == PARE_ARC)
        return false;
    pare_point arriving = pare_sub(held->curve.p3, held->curve.p2), leaving = pare_sub(next->curve.p1, next->curve.p0);
    if (!runs_along(arriving, leaving) && !(pare_is_zero(arriving) && pare_is_zero(leaving)))
        return false;
    pare_cubic merged;
    double total = *error + pare_merge_split(&held->curve, &next->curve, &merged);
    if (!(total <= allowed_error))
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

/* Whether the format does not store the node between two segments. */
static bool is_implied(const pare_task *task, const pare_segment *before, const pare_segment *after)
{
    return task->storage.implies_nodes && !((before->flags & PARE_SEGMENT_LOCKED) | after->flags) &&
           pare_node_is_implied(before, after) && !pare_same(before->handle, after->handle);
}

/* A closed contour starts where no piece would run on from the one before. */
static size_t first_source(const pare_task *task, const pare_segment *segments, size_t count, double allowed_error)
{
    size_t best = 0;
    double best_score = -INFINITY;
    for (size_t i = 0; i < count; i++) {
        const pare_cubic *before = &segments[i ? i - 1 : count - 1].curve, *after = &segments[i].curve;
        if (is_point(&segments[i]) || is_implied(task, &segments[i ? i - 1 : count - 1], &segments[i]))
            continue;
        pare_cubic merged;
        double score = -pare_dot(pare_unit_vector(pare_cubic_end_direction(before)),
                                 pare_unit_vector(pare_cubic_start_direction(after)));
        if (segments[i].flags || segments[i].kind == PARE_ARC || score > -0.99)
            return i;
        if (segments[i].kind != PARE_LINE && !(pare_merge_split(before, after, &merged) <= allowed_error))
            return i;
        if (score > best_score) {
            best_score = score;
            best = i;
        }
    }
    return best;
}

static pare_piece piece_of(const pare_segment *segment, size_t source, uint8_t tightness)
{
    pare_piece piece = { .source = (uint32_t)source, .tightness = tightness };
    if ((segment->flags & PARE_SEGMENT_LOCKED) || tightness >= PARE_LOCKING_TIGHTNESS)
        piece.flags |= PARE_PIECE_LOCKED;
    if (segment->flags & PARE_START_PINNED)
        piece.flags |= PARE_JOIN_PINNED;
    if (segment->flags || piece.flags)
        piece.flags |= PARE_JOIN_FORCED;
    return piece;
}

pare_status pare_normalise(pare_normalised_contour *contour, const pare_task *task, const pare_segment *segments,
                           size_t count, bool closed, const uint8_t *tightness)
{
    builder state = { .contour = contour, .allowed_error = PIECE_ERROR_SHARE * task->tolerance };
    contour->task = task;
    contour->sources = segments;
    contour->source_count = count;
    contour->first_source = closed ? first_source(task, segments, count, state.allowed_error) : 0;
    contour->closed = closed;
    contour->has_tight_pieces = tightness;
    contour->count = contour->cubics.count = contour->pieces.count = 0;
    if (count >= UINT32_MAX / 2)
        return PARE_TOO_LARGE;

    for (size_t i = 0; i < count; i++) {
        size_t index = pare_source_index(contour, i);
        pare_piece piece = piece_of(&segments[index], contour->count ? i : 0, tightness ? tightness[index] : 0);
        if (is_point(&segments[index]) && !segments[index].flags)
            continue;
        if (is_point(&segments[index]) ||
            (task->stroke.half_width > 0 && has_stray_handle(&segments[index], task->tolerance)))
            piece.flags |= PARE_PIECE_LOCKED;
        if (contour->count && !piece.flags &&
            is_implied(task, &segments[index ? index - 1 : count - 1], &segments[index]) &&
            piece.tightness == contour->pieces.items[contour->count - 1].tightness)
            piece.flags |= PARE_JOIN_IMPLIED;
        pare_segment segment = segments[index];
        double merge_error = 0;
        while (i + 1 < count && !(piece.flags & PARE_PIECE_LOCKED)) {
            size_t next = pare_source_index(contour, i + 1);
            if ((tightness && tightness[next] != tightness[index]) || may_be_kept_extreme(task, &segments[next]) ||
                !undo_split(&segment, &segments[next], state.allowed_error, &merge_error))
                break;
            i++;
        }
        if (!add_segment(&state, &segment, piece, merge_error))
            return PARE_NO_MEMORY;
    }
    if (!pare_array_push(&contour->pieces, (pare_piece){ .source = (uint32_t)count }))
        return PARE_NO_MEMORY;

    double excess = pare_stroke_has_sharp_joins(&task->stroke) ? JOIN_EXCESS_SHARE * task->tolerance : 0;
    contour->slight_turn = pare_stroke_slight_turn(&task->stroke, excess);
    contour->reserve = state.worst_error + state.worst_merge_error + excess;
    contour->tolerance = task->tolerance - contour->reserve;
    return PARE_OK;
}

void pare_normalised_free(pare_normalised_contour *contour)
{
    free(contour->cubics.items);
    free(contour->pieces.items);
    *contour = (pare_normalised_contour){ 0 };
}

pare_point pare_join_arriving(const pare_normalised_contour *contour, size_t index)
{
    do
        index = pare_piece_before(contour, index);
    while ((pare_piece_at(contour, index)->flags & PARE_PIECE_DEGENERATE) && (index || contour->closed));
    return pare_unit_vector(pare_cubic_end_direction(pare_piece_cubic(contour, index)));
}

pare_point pare_join_leaving(const pare_normalised_contour *contour, size_t index)
{
    while ((pare_piece_at(contour, index)->flags & PARE_PIECE_DEGENERATE) &&
           (index + 1 < contour->count || contour->closed))
        index++;
    return pare_unit_vector(pare_cubic_start_direction(pare_piece_cubic(contour, index)));
}

pare_point pare_point_along(const pare_normalised_contour *contour, size_t index, double distance, unsigned stop_flags)
{
    bool forward = distance > 0;
    double left = fabs(distance);
    index = pare_piece_wrap(contour, index);
    for (int step = 0;; step++) {
        size_t piece = forward ? index : pare_piece_before(contour, index);
        const pare_cubic *cubic = &contour->cubics.items[piece];
        double length = pare_piece_length(contour, piece);
        if (left < length)
            return pare_cubic_at(cubic, forward ? left / length : 1 - left / length);
        left -= length;
        index = forward ? pare_piece_wrap(contour, piece + 1) : piece;
        bool at_end = !contour->closed && (index == 0 || index == contour->count);
        if (at_end || step == MAX_REACH_PIECES || (contour->pieces.items[index].flags & stop_flags))
            return forward ? cubic->p3 : cubic->p0;
    }
}
