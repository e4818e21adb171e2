/* Takes an edge's samples, evenly spread in weighted length. Each piece is evaluated at a whole block of them, and kept
 * where it is the right one: that costs less than to branch for every sample. */
#include "model/screen.h"
#include "model/spline.h"

/* A piece that is being passed. Both kinds of length count from the edge's start. */
typedef struct {
    size_t index;
    long left;
    double weighted, length, weighted_width, length_width;
} cursor;

PARE_INLINE void measure_piece(const pare_normalised_contour *contour, cursor *at)
{
    const pare_piece *piece = &contour->pieces.items[at->index];
    at->weighted_width = piece[1].weighted - piece->weighted;
    at->length_width = piece[1].length - piece->length;
}

PARE_INLINE bool ends_before(const cursor *at, double weighted)
{
    return at->left > 0 && at->weighted + at->weighted_width < weighted;
}

PARE_INLINE void advance(const pare_normalised_contour *contour, cursor *at)
{
    at->weighted += at->weighted_width;
    at->length += at->length_width;
    at->index = at->index + 1 == contour->count ? 0 : at->index + 1;
    at->left--;
    measure_piece(contour, at);
}

PARE_INLINE pare_lanes coordinate_at(double origin, double p0, double p1, double p2, double p3, double scale,
                                     pare_lanes t)
{
    double first = p1 - p0, middle = p2 - p1, last = p3 - p2;
    return (float)((p0 - origin) * scale) +
           t * ((float)(3 * scale * first) +
                t * ((float)(3 * scale * (middle - first)) + t * (float)(scale * (last - 2 * middle + first))));
}

PARE_INLINE cursor cursor_at_start(const pare_edge *edge)
{
    double start = edge->from->position - (double)(long)edge->from->position;
    cursor at = { .index = pare_piece_wrap(edge->contour, pare_edge_first_piece(edge)),
                  .left = (long)(edge->to->position - edge->from->position) + 1 };
    measure_piece(edge->contour, &at);
    at.weighted = -start * at.weighted_width;
    at.length = -start * at.length_width;
    return at;
}

/* Lane i is sampled at the weighted length `origin + i * spacing`. Its `t` is its share of the edge's length. */
PARE_INLINE void sample_block(const pare_edge *edge, cursor *at, double origin, double spacing, pare_fit_block *block)
{
    const pare_normalised_contour *contour = edge->contour;
    const pare_point from = edge->from->at;
    double scale = 1 / edge->tolerance, per_spacing = 1 / spacing,
           per_length = 1 / (edge->to->length - edge->from->length);
    pare_lanes numbers = pare_lanes_count(), x = { 0 }, y = { 0 }, shares = { 0 };
    for (int next = 0;;) {
        while (ends_before(at, origin + next * spacing))
            advance(contour, at);
        const pare_cubic *c = &contour->cubics.items[at->index];
        pare_lanes t = (numbers - (float)((at->weighted - origin) * per_spacing)) *
                       (float)(spacing / at->weighted_width),
                   taken = pare_lanes_of((float)next - 0.5f);
        x = pare_lanes_if_above(numbers, taken, coordinate_at(from.x, c->p0.x, c->p1.x, c->p2.x, c->p3.x, scale, t), x);
        y = pare_lanes_if_above(numbers, taken, coordinate_at(from.y, c->p0.y, c->p1.y, c->p2.y, c->p3.y, scale, t), y);
        shares = pare_lanes_if_above(
            numbers, taken, (float)(at->length * per_length) + t * (float)(at->length_width * per_length), shares);
        if (!ends_before(at, origin + (PARE_LANES - 1) * spacing))
            break;
        next =
            (int)pare_clamp((at->weighted + at->weighted_width - origin) * per_spacing + 1, next + 1, PARE_LANES - 1);
        advance(contour, at);
    }
    block->x = x;
    block->y = y;
    block->t = shares;
}

void PARE_KERNEL(pare_spline_take_samples)(const pare_edge *edge, const double *joins, pare_spline_fit *fit)
{
    cursor at = cursor_at_start(edge);
    float step = 1.0f / (float)(fit->density * PARE_LANES);
    pare_fit_block *block = fit->blocks;
    for (int k = 0; k < fit->count; k++)
        for (int i = 0; i < fit->density; i++, block++) {
            double spacing = step * (joins[k + 1] - joins[k]);
            float first = (float)(i * PARE_LANES) + 0.5f;
            sample_block(edge, &at, joins[k] + first * spacing, spacing, block);
            block->t = (pare_lanes_count() + first) * step;
        }
}

void PARE_KERNEL(pare_edge_take_samples)(const pare_edge *edge, int blocks, pare_fit *fit)
{
    cursor at = cursor_at_start(edge);
    double spacing = (edge->to->weighted - edge->from->weighted) / (blocks * PARE_LANES + 1);
    for (int b = 0; b < blocks; b++)
        sample_block(edge, &at, (b * PARE_LANES + 1) * spacing, spacing, &fit->blocks[b]);
}
