#include "analyse/contour.h"

#include "geometry/angle.h"

void pare_normalised_free(pare_normalised_contour *contour)
{
    free(contour->cubics.items);
    free(contour->pieces.items);
    *contour = (pare_normalised_contour){ 0 };
}

/* A piece that stands for several segments does not keep their parameters, so its point is looked for among them. */
static double nearest_source(const pare_normalised_contour *contour, size_t first, size_t end, pare_point p,
                             double arc_share)
{
    double least = INFINITY, position = (double)first;
    for (size_t i = first; i < end; i++) {
        const pare_segment *source = &contour->sources[pare_source_index(contour, i)];
        if (source->kind == PARE_ARC)
            return (double)i + arc_share;
        double t = pare_cubic_nearest(&source->curve, p, 0, 1);
        double squared = pare_squared_distance(pare_cubic_at(&source->curve, t), p);
        position = squared < least ? (double)i + t : position;
        least = pare_min(squared, least);
    }
    return position;
}

double pare_source_position(const pare_normalised_contour *contour, double position)
{
    size_t index = (size_t)(long)position, sources = pare_sources_before(contour, index), first = index,
           end = index + 1;
    double t = position - (double)(long)index;
    while (first > 0 && pare_sources_before(contour, first - 1) == sources)
        first--;
    if (t == 0 && first == index)
        return (double)sources;
    while (pare_sources_before(contour, end) == sources)
        end++;
    double share = ((double)(index - first) + t) / (double)(end - first);
    return pare_sources_before(contour, end) == sources + 1
               ? (double)sources + share
               : nearest_source(contour, sources, pare_sources_before(contour, end),
                                pare_cubic_at(pare_piece_cubic(contour, index), t), share);
}

pare_point pare_join_arriving(const pare_normalised_contour *contour, size_t index)
{
    bool is_inside = pare_piece_is(contour, index, PARE_JOIN_ON_EDGE);
    do
        index = pare_piece_before(contour, index);
    while (pare_piece_is(contour, index, PARE_PIECE_DEGENERATE) && (index || contour->closed));
    const pare_cubic *last = pare_piece_cubic(contour, index);
    if (is_inside || !pare_piece_is(contour, index, PARE_JOIN_ON_EDGE))
        return pare_unit_vector(pare_cubic_end_direction(last));
    while (pare_piece_is(contour, index, PARE_JOIN_ON_EDGE))
        index = pare_piece_before(contour, index);
    return pare_unit_vector(pare_sub(last->p3, pare_join_point(contour, index)));
}

pare_point pare_join_leaving(const pare_normalised_contour *contour, size_t index)
{
    while (pare_piece_is(contour, index, PARE_PIECE_DEGENERATE) && (index + 1 < contour->count || contour->closed))
        index++;
    const pare_cubic *first = pare_piece_cubic(contour, index);
    if (pare_piece_is(contour, index, PARE_JOIN_ON_EDGE) || !pare_piece_is(contour, index + 1, PARE_JOIN_ON_EDGE))
        return pare_unit_vector(pare_cubic_start_direction(first));
    while (pare_piece_is(contour, index + 1, PARE_JOIN_ON_EDGE))
        index++;
    return pare_unit_vector(pare_sub(pare_piece_cubic(contour, index)->p3, first->p0));
}

/* The length from the join `low` to `high`, or infinity if a corner lies between them. */
static double open_length(const pare_normalised_contour *contour, size_t low, size_t high)
{
    const pare_piece *pieces = contour->pieces.items, *all = &pieces[contour->count];
    high -= low >= contour->count ? contour->count : 0;
    low -= low >= contour->count ? contour->count : 0;
    bool wraps = high > contour->count;
    const pare_piece *end = &pieces[wraps ? high - contour->count : high];
    return end->corners + (wraps ? all->corners : 0) == pieces[low + 1].corners
               ? end->length + (wraps ? all->length : 0) - pieces[low].length
               : INFINITY;
}

/* Doubles the number of pieces and then bisects, so that the time does not grow with their density. */
pare_point pare_point_along(const pare_normalised_contour *contour, size_t index, double distance)
{
    bool forward = distance > 0;
    index = pare_piece_wrap(contour, index) + (contour->closed && !forward ? contour->count : 0);
    size_t most = contour->closed ? contour->count : forward ? contour->count - index : index;
    size_t passed = 0, too_many = most + 1;
    double left = fabs(distance);
    while (passed + 1 < too_many) {
        size_t steps = 2 * passed + 1 < too_many ? 2 * passed + 1 : (passed + too_many) / 2;
        double length =
            forward ? open_length(contour, index, index + steps) : open_length(contour, index - steps, index);
        *(length <= fabs(distance) ? &passed : &too_many) = steps;
        left = length <= fabs(distance) ? fabs(distance) - length : left;
    }
    index = forward ? index + passed : index - passed;
    size_t piece = pare_piece_wrap(contour, index);
    if (passed == most || (passed && contour->pieces.items[piece + 1].corners != contour->pieces.items[piece].corners))
        return pare_join_point(contour, index);
    piece = forward ? piece : pare_piece_before(contour, piece);
    double t = left / pare_piece_length(contour, piece);
    return pare_cubic_at(&contour->cubics.items[piece], forward ? t : 1 - t);
}

double pare_turn_across(const pare_normalised_contour *contour, size_t index, double reach)
{
    pare_point at = pare_join_point(contour, index);
    return pare_turn(pare_sub(at, pare_point_along(contour, index, -reach)),
                     pare_sub(pare_point_along(contour, index, reach), at));
}
