/* Takes an edge's samples, evenly spread in weighted length. Each piece is evaluated at a whole block of them, and kept
 * where it is the right one: that costs less than to branch for every sample. */
#include "model/screen.h"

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

void PARE_KERNEL(pare_edge_take_samples)(const pare_edge *edge, int blocks, pare_fit *fit)
{
    const pare_normalised_contour *contour = edge->contour;
    const pare_node *from = edge->from, *to = edge->to;
    double start = from->position - (double)(long)from->position, scale = 1 / edge->tolerance;
    double spacing = (to->weighted - from->weighted) / (blocks * PARE_LANES + 1),
           per_length = 1 / (to->length - from->length);
    double per_spacing = 1 / spacing;
    cursor at = { .index = pare_piece_wrap(contour, pare_edge_first_piece(edge)),
                  .left = (long)(to->position - from->position) + 1 };
    measure_piece(contour, &at);
    at.weighted = -start * at.weighted_width;
    at.length = -start * at.length_width;
    for (int b = 0; b < blocks; b++) {
        const int first = b * PARE_LANES + 1, last = first + PARE_LANES - 1;
        pare_lanes numbers = pare_lanes_count() + (float)first, x = { 0 }, y = { 0 }, shares = { 0 };
        float threshold = 0;
        for (int next = first;;) {
            while (ends_before(&at, next * spacing))
                advance(contour, &at);
            const pare_cubic *c = &contour->cubics.items[at.index];
            pare_lanes t = (numbers - (float)(at.weighted * per_spacing)) * (float)(spacing / at.weighted_width),
                       taken = pare_lanes_of(threshold);
            x = pare_lanes_if_above(numbers, taken,
                                    coordinate_at(from->at.x, c->p0.x, c->p1.x, c->p2.x, c->p3.x, scale, t), x);
            y = pare_lanes_if_above(numbers, taken,
                                    coordinate_at(from->at.y, c->p0.y, c->p1.y, c->p2.y, c->p3.y, scale, t), y);
            shares = pare_lanes_if_above(
                numbers, taken, (float)(at.length * per_length) + t * (float)(at.length_width * per_length), shares);
            if (!ends_before(&at, last * spacing))
                break;
            next = (int)pare_clamp((at.weighted + at.weighted_width) * per_spacing + 1, next + 1, last);
            threshold = (float)next - 0.5f;
            advance(contour, &at);
        }
        fit->blocks[b].x = x;
        fit->blocks[b].y = y;
        fit->blocks[b].t = shares;
    }
}
