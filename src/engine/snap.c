#include "engine/snap.h"

#include <string.h>

#include "distance/bound.h"
#include "geometry/grid.h"
#include "geometry/point_index.h"

/* Shares of an outline's own tolerance. */
static const double BORDER_STEP = 1.0 / 64; /* no renderer shows a seam of this width */
static const double MOST_ERROR = 0.3;

/* Of the reach. Fills on the same side of a line are painted one over the other, and a sliver between them is meant. */
static const double OVERLAY_SHARE = 0.1;

static const double SMALLEST_CONTOUR = 4; /* in reaches: a smaller one could collapse */

enum { MAX_PARTNERS = 4, ATTEMPTS = 3 };

/* A place on a contour, and a way to go from it. */
typedef struct {
    const pare_outline *outline;
    const pare_contour *contour;
    size_t node, passed;
    bool backward;
} walker;

typedef struct {
    pare_outline *outlines;
    pare_point_index nodes; /* of the outlines that are finished, as drawn */
    PARE_ARRAY(pare_cubic) chains[2];
    bool out_of_memory;

    /* The outline at hand. */
    const pare_outline *own;
    pare_task task;
    pare_snapped made;
    uint8_t *barred; /* for each of its segments, or NULL */
    bool differs;
} snapping;

int pare_border_decimals(const pare_task *task)
{
    return pare_decimals_for(BORDER_STEP * task->budget.total);
}

static bool can_step(const walker *w)
{
    return w->contour->closed ? w->passed < w->contour->count : w->node != (w->backward ? 0 : w->contour->count);
}

/* Of the segment ahead, in its outline. */
static size_t index_ahead(const walker *w)
{
    return w->contour->first + (w->node + (w->backward ? w->contour->count - 1 : 0)) % w->contour->count;
}

static pare_segment segment_ahead(const walker *w)
{
    const pare_segment *segment = &w->outline->path->segments.items[index_ahead(w)];
    return w->backward ? pare_segment_reversed(segment) : *segment;
}

static pare_point end_ahead(const walker *w)
{
    const pare_cubic *curve = &w->outline->path->segments.items[index_ahead(w)].curve;
    return pare_matrix_apply(*w->outline->placement, w->backward ? curve->p0 : curve->p3);
}

static void step(walker *w)
{
    w->node = !w->backward ? w->node + 1 : (w->node ? w->node : w->contour->count) - 1;
    w->passed++;
}

/* Adds the segment ahead to a chain, as drawn. Returns the number of its cubics, or zero if it cannot. */
static size_t take(snapping *s, int side, walker *w)
{
    if (!can_step(w) || (!side && (w->node == w->contour->count || (s->barred && s->barred[index_ahead(w)]))))
        return 0;
    pare_segment own = segment_ahead(w), drawn = pare_segment_under(&own, *w->outline->placement);
    double error;
    s->out_of_memory |= !pare_array_reserve(&s->chains[side], s->chains[side].count + PARE_ARC_MAX_PIECES);
    if (s->out_of_memory || (drawn.kind == PARE_ARC && pare_same(drawn.curve.p0, drawn.curve.p3)))
        return 0;
    size_t count = (size_t)pare_segment_to_cubics(&drawn, BORDER_STEP * s->nodes.reach,
                                                  s->chains[side].items + s->chains[side].count, &error);
    s->chains[side].count += count;
    step(w);
    return error <= BORDER_STEP * s->nodes.reach ? count : 0;
}

static pare_point chain_end(const snapping *s, int side)
{
    return s->chains[side].items[s->chains[side].count - 1].p3;
}

/* Whether the end of one chain lies beside the last `count` cubics of the other. */
static bool lags(const snapping *s, int side, size_t count)
{
    pare_point p = chain_end(s, side);
    for (size_t i = s->chains[!side].count - count; i < s->chains[!side].count; i++) {
        const pare_cubic *curve = &s->chains[!side].items[i];
        if (pare_box_squared_distance(pare_cubic_control_box(curve), p) <= s->nodes.reach * s->nodes.reach &&
            pare_distance(pare_cubic_at(curve, pare_cubic_nearest(curve, p, 0, 1)), p) <= s->nodes.reach)
            return true;
    }
    return false;
}

/* Walks both on to their next common node. Returns a bound on their distance on the way, or infinity. */
static double match_chain(snapping *s, walker ways[2])
{
    size_t last[2];
    for (int side = 0; side < 2; side++) {
        s->chains[side].count = 0;
        if (!(last[side] = take(s, side, &ways[side])))
            return INFINITY;
    }
    for (;;) {
        double gap = pare_distance(chain_end(s, 0), chain_end(s, 1));
        int behind = -1;
        for (int side = 0; side < 2 && behind < 0 && gap > 0; side++)
            if (gap > s->nodes.reach ? lags(s, side, last[!side])
                                     : can_step(&ways[side]) && (side || ways[0].node < ways[0].contour->count) &&
                                           pare_distance(end_ahead(&ways[side]), chain_end(s, !side)) < gap / 2)
                behind = side;
        if (behind < 0 && gap <= s->nodes.reach)
            break;
        if (behind < 0 || !(last[behind] = take(s, behind, &ways[behind])))
            return INFINITY;
    }
    int sides = ways[0].outline->fill_side * ways[1].outline->fill_side * (ways[1].backward ? -1 : 1);
    double reach = s->nodes.reach * (sides > 0 ? OVERLAY_SHARE : 1);
    pare_run own = pare_run_of(s->chains[0].items, s->chains[0].count),
             other = pare_run_of(s->chains[1].items, s->chains[1].count);
    double bound =
        own.count == 1 && other.count == 1 ? pare_cubic_control_distance(own.cubics, other.cubics) : INFINITY;
    if (!(bound <= reach))
        bound = pare_prove_close(&own, &other, reach, &(pare_pairing){ .is_close = true });
    return bound + (own.count + other.count > 2 ? 2 * BORDER_STEP * s->nodes.reach : 0);
}

static void add(snapping *s, pare_segment segment, pare_origin origin, pare_link link)
{
    s->out_of_memory |= !pare_array_push(&s->made.path.segments, segment) ||
                        !pare_array_push(&s->made.origins, origin) || !pare_array_push(&s->made.links, link);
}

/* Takes over the segments from `other` up to `passed`, for the own ones from `from` to `to`. */
static void adopt(snapping *s, walker other, size_t passed, const walker *from, const walker *to, double gap)
{
    pare_matrix place = *s->own->placement, map = pare_matrix_between(*other.outline->placement, place);
    bool is_same_frame = pare_matrix_same(*other.outline->placement, place);
    double bound = gap * pare_matrix_stretch(pare_matrix_between(pare_matrix_identity(), place));
    double width = (double)(to->node - from->node) / (double)(passed - other.passed), start = (double)from->node;
    for (size_t i = 0; other.passed < passed; step(&other), i++) {
        pare_segment exact = segment_ahead(&other), segment = exact;
        if (!is_same_frame) {
            exact = pare_segment_under(&exact, map);
            segment = pare_segment_rounded(&exact, pare_border_decimals(&s->task));
        }
        size_t index = index_ahead(&other);
        pare_link link = { (uint32_t)(other.outline - s->outlines), (uint32_t)index, other.backward };
        if (other.outline->links && other.outline->links[index].outline != PARE_NO_SEGMENT) {
            link = other.outline->links[index];
            link.reversed = link.reversed != other.backward;
        }
        pare_origin origin = pare_origin_of(
            start + (double)i * width, other.passed + 1 < passed ? start + (double)(i + 1) * width : (double)to->node,
            bound + (is_same_frame ? 0 : pare_segment_gap(&exact, &segment)));
        origin.is_copy =
            width == 1 &&
            pare_segment_same(&segment, &s->own->path->segments.items[from->contour->first + from->node + i]);
        s->differs |= !origin.is_copy || !is_same_frame;
        segment.flags = 0;
        add(s, segment, origin, link);
    }
}

/* Tries the partner that the last chain had, and then those that have a node here. Returns whether `own` has moved on.
 */
static bool follow(snapping *s, walker *own, walker *partner)
{
    walker starts[2 * MAX_PARTNERS + 1], best[2] = { 0 }, best_start;
    const pare_indexed_point *found[MAX_PARTNERS];
    size_t count = 0;
    double least = INFINITY;
    if (partner->outline) {
        walker ways[2] = { *own, *partner };
        least = match_chain(s, ways);
        best_start = *partner;
        memcpy(best, ways, sizeof best);
    }
    pare_point at = pare_matrix_apply(*s->own->placement, s->own->path->segments.items[index_ahead(own)].curve.p0);
    for (size_t i = least < INFINITY ? 0 : pare_point_index_find(&s->nodes, s->own->page, at, found, MAX_PARTNERS);
         i--;) {
        const pare_outline *outline = &s->outlines[found[i]->keys[0]];
        for (int backward = 0; backward < 2 && outline->page == s->own->page; backward++)
            starts[count++] =
                (walker){ outline, &outline->path->contours.items[found[i]->keys[1]], found[i]->keys[2], 0, backward };
    }
    for (size_t i = 0; i < count; i++) {
        walker ways[2] = { *own, starts[i] };
        double gap = match_chain(s, ways);
        if (gap < INFINITY && gap <= least) {
            least = gap;
            best_start = starts[i];
            memcpy(best, ways, sizeof best);
        }
    }
    partner->outline = NULL;
    if (!(least < INFINITY))
        return false;
    adopt(s, best_start, best[1].passed, own, &best[0], least);
    *own = best[0];
    *partner = best[1];
    return true;
}

/* Closes the gap before the segment `after`. An end of the outline's own gives way; between two borders, the later. */
static void mend(snapping *s, size_t before, size_t after)
{
    pare_segment *segments = s->made.path.segments.items;
    if (pare_same(segments[before].curve.p3, segments[after].curve.p0))
        return;
    size_t moved = s->made.links.items[before].outline == PARE_NO_SEGMENT ? before : after;
    pare_segment old = segments[moved];
    segments[moved] = moved == before ? pare_segment_with_ends(&old, old.curve.p0, segments[after].curve.p0)
                                      : pare_segment_with_ends(&old, segments[before].curve.p3, old.curve.p3);
    pare_origin *origin = &s->made.origins.items[moved];
    *origin = pare_origin_of(origin->from, origin->to, origin->bound + pare_segment_gap(&old, &segments[moved]));
    s->made.links.items[moved].outline = PARE_NO_SEGMENT;
    s->differs = true;
}

static bool may_snap(const snapping *s, const pare_contour *contour)
{
    pare_box box = pare_box_empty();
    for (size_t i = contour->first; i < contour->first + contour->count; i++) {
        const pare_segment *segment = &s->own->path->segments.items[i];
        if (segment->flags)
            return false;
        box = pare_box_union(box, pare_cubic_control_box(&segment->curve));
    }
    return pare_box_longer_side(box) * pare_matrix_stretch(*s->own->placement) > SMALLEST_CONTOUR * s->nodes.reach;
}

static void snap_contour(snapping *s, const pare_contour *contour)
{
    size_t first = s->made.path.segments.count;
    bool snaps = may_snap(s, contour);
    walker own = { s->own, contour, 0, 0, false }, partner = { 0 };
    while (own.node < contour->count && !s->out_of_memory) {
        if (snaps && follow(s, &own, &partner))
            continue;
        add(s, segment_ahead(&own), (pare_origin){ (double)own.node, (double)own.node + 1, 0, true },
            (pare_link){ .outline = PARE_NO_SEGMENT });
        step(&own);
    }
    size_t count = s->made.path.segments.count - first;
    for (size_t i = !contour->closed; i < count && !s->out_of_memory; i++)
        mend(s, first + (i + count - 1) % count, first + i);
    pare_point start = count ? s->made.path.segments.items[first].curve.p0 : contour->start;
    s->out_of_memory |=
        !pare_array_push(&s->made.path.contours, (pare_contour){ first, count, start, contour->closed });
}

/* Snapping is an edit like any other, so it is verified. What is at fault is barred from the next attempt. */
static bool is_sound(snapping *s)
{
    const pare_path *input = s->own->path;
    s->barred = s->barred ? s->barred : calloc(input->segments.count, 1);
    pare_inspection inspection = { .task = &s->task,
                                   .input = input,
                                   .result = &s->made.path,
                                   .origins = s->made.origins.items,
                                   .demands = s->barred };
    s->out_of_memory |= !s->barred || !pare_verify_outline(&inspection);
    s->made.error = inspection.paint_error;
    for (size_t i = 0; i < s->made.origins.count; i++)
        s->made.error = pare_max(s->made.error, s->made.origins.items[i].is_copy ? 0 : s->made.origins.items[i].bound);
    return !s->out_of_memory && !inspection.fault && s->made.error <= MOST_ERROR * s->task.budget.fitting;
}

static void snap_outline(snapping *s, pare_outline *outline, pare_snapped **snapped)
{
    bool is_done = false;
    s->own = outline;
    s->differs = true;
    for (int attempt = 0; attempt < ATTEMPTS && s->differs && !is_done && !s->out_of_memory; attempt++) {
        s->made.path.segments.count = s->made.path.contours.count = s->made.links.count = s->made.origins.count = 0;
        s->differs = false;
        for (size_t c = 0; c < outline->path->contours.count && !s->out_of_memory; c++)
            snap_contour(s, &outline->path->contours.items[c]);
        is_done = s->differs && !s->out_of_memory && is_sound(s);
    }
    free(s->barred);
    s->barred = NULL;
    if (!is_done || (s->out_of_memory = !(*snapped = malloc(sizeof **snapped))))
        return;
    s->made.original = outline->path;
    s->made.task = s->task;
    **snapped = s->made;
    s->made = (pare_snapped){ 0 };
    outline->path = &(*snapped)->path;
    outline->links = (*snapped)->links.items;
}

static void list_nodes(snapping *s, uint32_t number)
{
    const pare_outline *outline = &s->outlines[number];
    for (uint32_t c = 0; c < outline->path->contours.count; c++) {
        const pare_contour *contour = &outline->path->contours.items[c];
        for (uint32_t i = 0; i < contour->count + (contour->count && !contour->closed) && !s->out_of_memory; i++) {
            pare_point node = i ? outline->path->segments.items[contour->first + i - 1].curve.p3 : contour->start;
            s->out_of_memory = !pare_point_index_add(
                &s->nodes, outline->page,
                (pare_indexed_point){ pare_matrix_apply(*outline->placement, node), { number, c, i }, 0 });
        }
    }
}

static bool is_invertible(const pare_matrix *placement)
{
    pare_matrix back = pare_matrix_between(pare_matrix_identity(), *placement);
    return isfinite(back.a + back.b + back.c + back.d + back.e + back.f);
}

/* Those that cannot move come first, for the others to follow. */
bool pare_snap_borders(pare_outline *outlines, size_t count, double reach, pare_snap_permit *permit, void *context,
                       pare_snapped **snapped)
{
    snapping s = { .outlines = outlines };
    size_t segments = 0, left = 0;
    for (size_t i = 0; i < count; i++) {
        segments += outlines[i].path->segments.count;
        left += is_invertible(outlines[i].placement);
    }
    if (left < 2 || segments + count >= PARE_NO_SEGMENT / 4)
        return true;
    s.out_of_memory = !pare_point_index_open(&s.nodes, segments, reach);
    for (int moving = 0; moving < 2; moving++)
        for (uint32_t i = 0; i < count && !s.out_of_memory; i++) {
            if (!is_invertible(outlines[i].placement) || permit(i, &s.task, context) != moving)
                continue;
            if (moving && s.nodes.points.count)
                snap_outline(&s, &outlines[i], &snapped[i]);
            if (--left)
                list_nodes(&s, i);
        }
    pare_point_index_free(&s.nodes);
    pare_path_clear(&s.made.path);
    free(s.made.links.items);
    free(s.made.origins.items);
    free(s.chains[0].items);
    free(s.chains[1].items);
    return !s.out_of_memory;
}

static double original_position(const pare_origin *origins, size_t count, size_t original_count, double position,
                                bool is_end)
{
    double index = is_end && position > 0 ? ceil(position) - 1 : floor(position), passes = floor(index / (double)count);
    const pare_origin *origin = &origins[(size_t)index % count];
    return origin->from + (position - index) * (origin->to - origin->from) + passes * (double)original_count;
}

bool pare_snapped_verify(const pare_snapped *snapped, pare_inspection *inspection, const pare_draft *draft)
{
    const pare_path *original = snapped->original;
    pare_origin *origins = malloc((draft->origins.count + 1) * sizeof *origins);
    pare_inspection whole = { .task = &snapped->task,
                              .input = original,
                              .result = &draft->path,
                              .origins = origins,
                              .has_passed = inspection->has_passed,
                              .demands = calloc(original->segments.count, 1) };
    bool enough_memory = origins && whole.demands;
    for (size_t c = 0; c < original->contours.count && enough_memory; c++) {
        const pare_contour *own = &snapped->path.contours.items[c], *now = &draft->path.contours.items[c];
        for (size_t i = now->first; i < now->first + now->count; i++) {
            pare_origin origin = draft->origins.items[i];
            const pare_origin *via = snapped->origins.items + own->first;
            size_t count = original->contours.items[c].count;
            origins[i] = pare_origin_of(original_position(via, own->count, count, origin.from, false),
                                        original_position(via, own->count, count, origin.to, true),
                                        origin.bound + snapped->error);
            origins[i].is_copy = origin.is_copy;
        }
    }
    enough_memory = enough_memory && pare_verify_outline(&whole);
    for (size_t c = 0; c < original->contours.count && enough_memory && whole.fault; c++) {
        const pare_contour *own = &snapped->path.contours.items[c], *old = &original->contours.items[c];
        for (size_t i = own->first; i < own->first + own->count; i++)
            for (size_t k = (size_t)snapped->origins.items[i].from; (double)k < snapped->origins.items[i].to; k++)
                if (whole.demands[old->first + k] > inspection->demands[i])
                    inspection->demands[i] = whole.demands[old->first + k];
    }
    inspection->fault = whole.fault;
    inspection->paint_error = pare_max(whole.paint_error - snapped->error, 0);
    free(origins);
    free(whole.demands);
    return enough_memory;
}

void pare_snapped_free(pare_snapped *snapped)
{
    if (!snapped)
        return;
    pare_path_clear(&snapped->path);
    free(snapped->links.items);
    free(snapped->origins.items);
    free(snapped);
}
