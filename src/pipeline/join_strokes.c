/* Makes one contour of each chain of open ones. */
#include <string.h>

#include "geometry/grid.h"
#include "pipeline/chain.h"
#include "pipeline/contours.h"
#include "pipeline/join.h"
#include "placement.h"

static const double WELD_SHARE = 0.5;   /* of the tolerance: how far an end may move. A wider gap gets a line. */
static const double GRID_SHARE = 0.002; /* likewise, for points that are given in another stroke's coordinates */

/* An open contour. */
typedef struct {
    size_t stroke, contour;
    bool is_taken;
} line;

typedef struct {
    const pare_document *document;
    pare_joined_stroke *strokes;
    double tolerance;
    PARE_ARRAY(line) lines;
    PARE_ARRAY(pare_line_end) ends;
    PARE_ARRAY(pare_segment) chain;
} joiner;

static const pare_path *path_of(const joiner *j, size_t stroke)
{
    return &j->document->shapes.items[j->strokes[stroke].shape].path;
}

static bool is_line(const pare_path *path, size_t contour)
{
    const pare_contour *own = &path->contours.items[contour];
    return !own->closed && own->count && pare_box_longer_side(pare_contour_box(path, contour)) > 0;
}

static bool list_line(joiner *j, size_t stroke, size_t contour, double distance)
{
    const pare_path *path = path_of(j, stroke);
    const pare_contour *own = &path->contours.items[contour];
    const pare_segment *segments = pare_contour_segments(path, contour);
    pare_matrix m = j->strokes[stroke].placement;
    bool may_close = (own->count > 1 || segments->kind != PARE_LINE) &&
                     pare_box_longer_side(pare_placed_box(m, pare_contour_box(path, contour))) > distance;
    pare_point back = pare_scale(pare_contour_direction(segments, own, 0, true, 0), -1),
               on = pare_contour_direction(segments, own, own->count, false, 0);
    return pare_array_push(&j->lines, (line){ stroke, contour, false }) &&
           pare_array_push(&j->ends,
                           (pare_line_end){ pare_matrix_apply(m, own->start),
                                            pare_unit_vector(pare_matrix_apply_to_vector(m, back)), may_close, 0 }) &&
           pare_array_push(&j->ends,
                           (pare_line_end){ pare_matrix_apply(m, pare_contour_end(path, contour)),
                                            pare_unit_vector(pare_matrix_apply_to_vector(m, on)), may_close, 0 });
}

static pare_point moved_point(pare_matrix m, pare_point p, int decimals)
{
    return pare_round_point(pare_matrix_apply(m, p), decimals);
}

/* `m` is a similarity. */
static pare_segment moved(const pare_segment *segment, pare_matrix m, int decimals)
{
    const pare_cubic *c = &segment->curve;
    pare_point from = moved_point(m, c->p0, decimals), to = moved_point(m, c->p3, decimals);
    if (segment->kind == PARE_LINE)
        return pare_segment_line(from, to);
    if (segment->kind == PARE_QUADRATIC)
        return pare_segment_quadratic(from, moved_point(m, segment->handle, decimals), to);
    return pare_segment_cubic(
        (pare_cubic){ from, moved_point(m, c->p1, decimals), moved_point(m, c->p2, decimals), to });
}

static int decimals_in(const joiner *j, const pare_joined_stroke *owner)
{
    return pare_decimals_for(GRID_SHARE * j->tolerance /
                             j->document->shapes.items[owner->shape].constraints.magnification);
}

/* An arc swings far when an end moves, so it becomes cubics. */
static bool add_segment(joiner *j, const pare_joined_stroke *owner, const pare_matrix *m, pare_segment segment)
{
    pare_cubic cubics[PARE_ARC_MAX_PIECES];
    int decimals = decimals_in(j, owner);
    double accuracy = 1 / pare_power_of_ten(decimals) / (m ? pare_matrix_stretch(*m) : 1);
    bool is_arc = segment.kind == PARE_ARC, stored = true;
    segment.flags = 0;
    for (int i = 0, count = is_arc ? pare_segment_to_cubics(&segment, accuracy, cubics, &(double){ 0 }) : 1;
         i < count && stored; i++) {
        pare_segment part = is_arc ? pare_segment_cubic(cubics[i]) : segment;
        stored = pare_array_push(&j->chain, m ? moved(&part, *m, decimals) : part);
    }
    return stored;
}

/* Makes one segment start where another ends, or else sets a line to go between and returns false. */
static bool weld(const joiner *j, pare_joined_stroke *owner, pare_segment *before, pare_segment *after,
                 pare_segment *bridge)
{
    pare_point from = before->curve.p3, to = after->curve.p0;
    if (pare_same(from, to))
        return true;
    pare_point middle = pare_round_point(pare_lerp(from, to, 0.5), decimals_in(j, owner));
    double shift = pare_max(pare_distance(from, middle), pare_distance(to, middle)) *
                   j->document->shapes.items[owner->shape].constraints.magnification;
    *bridge = pare_segment_line(from, to);
    if (shift > WELD_SHARE * j->tolerance)
        return false;
    *before = pare_segment_with_ends(before, before->curve.p0, middle);
    *after = pare_segment_with_ends(after, middle, after->curve.p3);
    owner->error = pare_max(owner->error, shift + 2 * GRID_SHARE * j->tolerance);
    return true;
}

/* Adds a line to the chain, from one of its ends on. */
static bool add_line(joiner *j, pare_joined_stroke *owner, size_t end)
{
    line *own = &j->lines.items[end / 2];
    const pare_path *path = path_of(j, own->stroke);
    const pare_segment *segments = pare_contour_segments(path, own->contour);
    pare_matrix m, placement = j->strokes[own->stroke].placement;
    bool moves = !pare_matrix_same(owner->placement, placement) && pare_invert(owner->placement, &m), stored = true;
    m = moves ? pare_matrix_compose(m, placement) : pare_matrix_identity();
    size_t first = j->chain.count, count = path->contours.items[own->contour].count;
    for (size_t i = 0; i < count && stored; i++) {
        if (moves || segments[i].kind == PARE_ARC)
            owner->error = pare_max(owner->error, 2 * GRID_SHARE * j->tolerance);
        stored = add_segment(j, owner, moves ? &m : NULL,
                             end % 2 ? pare_segment_reversed(&segments[count - 1 - i]) : segments[i]);
    }
    own->is_taken = true;
    pare_segment bridge;
    if (!stored || !first || weld(j, owner, &j->chain.items[first - 1], &j->chain.items[first], &bridge))
        return stored;
    if (!pare_array_push(&j->chain, bridge))
        return false;
    memmove(j->chain.items + first + 1, j->chain.items + first, (j->chain.count - 1 - first) * sizeof bridge);
    j->chain.items[first] = bridge;
    return true;
}

static bool add_chain(joiner *j, size_t first_line)
{
    const pare_line_end *ends = j->ends.items;
    pare_joined_stroke *owner = &j->strokes[j->lines.items[first_line].stroke];
    size_t start = 2 * first_line;
    while (ends[start].partner != PARE_NO_PARTNER && (start = ends[start].partner ^ 1) != 2 * first_line)
        ;
    bool closed = ends[start].partner != PARE_NO_PARTNER, stored = true;
    j->chain.count = 0;
    for (size_t end = start; end != PARE_NO_PARTNER && !j->lines.items[end / 2].is_taken && stored;
         end = ends[end ^ 1].partner)
        stored = add_line(j, owner, end);
    pare_segment bridge;
    if (stored && closed && !weld(j, owner, &j->chain.items[j->chain.count - 1], j->chain.items, &bridge))
        stored = pare_array_push(&j->chain, bridge);
    return stored && pare_path_add_contour(&owner->path, j->chain.items->curve.p0, j->chain.items, j->chain.count,
                                           closed) == PARE_OK;
}

static bool is_paired(const joiner *j, size_t line_number)
{
    return j->ends.items[2 * line_number].partner != PARE_NO_PARTNER ||
           j->ends.items[2 * line_number + 1].partner != PARE_NO_PARTNER;
}

/* The stroke's lines start at number `first`. */
static bool rebuild(joiner *j, size_t stroke, size_t first)
{
    const pare_path *path = path_of(j, stroke);
    bool stored = true;
    for (size_t i = 0, next = first; i < path->contours.count && stored; i++) {
        bool is_listed =
            next < j->lines.count && j->lines.items[next].stroke == stroke && j->lines.items[next].contour == i;
        stored = !is_listed || !is_paired(j, next) ? pare_copy_contour(path, i, &j->strokes[stroke].path)
                                                   : j->lines.items[next].is_taken || add_chain(j, next);
        next += is_listed;
    }
    return stored;
}

bool pare_join_strokes(const pare_document *document, pare_joined_stroke *strokes, size_t count, double distance,
                       double tolerance)
{
    joiner j = { document, strokes, .tolerance = tolerance };
    bool stored = true;
    for (size_t i = 0; i < count && stored; i++)
        for (size_t k = 0; k < path_of(&j, i)->contours.count && stored; k++)
            stored = !is_line(path_of(&j, i), k) || list_line(&j, i, k, distance);
    stored = stored && pare_pair_ends(j.ends.items, j.ends.count, distance);
    for (size_t i = 0; i < j.lines.count && stored; i++)
        strokes[j.lines.items[i].stroke].changes |= is_paired(&j, i);
    for (size_t i = 0; i < j.lines.count && stored; i++) {
        size_t stroke = j.lines.items[i].stroke;
        if (strokes[stroke].changes && (!i || j.lines.items[i - 1].stroke != stroke))
            stored = rebuild(&j, stroke, i);
    }
    free(j.lines.items);
    free(j.ends.items);
    free(j.chain.items);
    return stored;
}
