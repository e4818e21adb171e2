/* Cuts a fill in two along an upright or level line, again and again.
 *
 * The runs of outline on one side are closed along the line, which keeps every winding number on that side. The closing
 * edges run only where there is paint, since a device draws even a sliver with no width. The two sides overlap, so that
 * anti-aliasing shows no seam. */
#include "geometry/grid.h"
#include "pipeline/contours.h"
#include "pipeline/split.h"

static const double OVERLAP_PIXELS = 25; /* to each side; at 2400 dpi the two make more than a pixel of any screen */
static const double MOST_OVERLAP = 1.0 / 32; /* of the width that is cut */

/* A tangle that cuts hardly thin out is given up, which bounds the work. */
enum { MOST_DEPTH = 24, MOST_GROWTH = 8 /* in segments */ };
enum { BISECTIONS = 60 };

typedef struct {
    bool is_level;
    double place;
    bool keeps_low;
} half_plane;

/* Where a run meets the line. Run n starts at end 2n and stops at end 2n + 1. */
typedef struct {
    double along;
    size_t end;
} crossing;

typedef struct {
    half_plane side;
    int decimals;
    PARE_ARRAY(pare_segment) parts; /* of the contour at hand, none of which crosses the line */
    PARE_ARRAY(bool) is_kept;
    pare_path runs, *out;
} clipper;

static double across(const half_plane *side, pare_point p)
{
    return side->is_level ? p.y : p.x;
}

/* The line itself counts as high. */
static bool keeps(const half_plane *side, pare_point p)
{
    return (across(side, p) < side->place) == side->keeps_low;
}

static bool add_part(clipper *c, const pare_segment *whole, double from, double to, pare_point start, pare_point end,
                     bool is_kept)
{
    pare_segment part = *whole;
    if (whole->kind == PARE_LINE && (from > 0 || to < 1)) {
        part = pare_segment_line(start, end);
    } else if (from > 0 || to < 1) {
        pare_cubic curve = pare_cubic_part(&whole->curve, from, to);
        part = pare_segment_cubic((pare_cubic){ start, pare_round_point(curve.p1, c->decimals),
                                                pare_round_point(curve.p2, c->decimals), end });
    }
    return pare_array_push(&c->parts, part) && pare_array_push(&c->is_kept, is_kept);
}

static bool cut_segment(clipper *c, const pare_segment *segment)
{
    const half_plane *side = &c->side;
    const pare_cubic *curve = &segment->curve;
    double stops[3], from = 0, low = 0;
    int turns = segment->kind == PARE_LINE
                    ? 0
                    : pare_cubic_turning_points(curve, (pare_point){ !side->is_level, side->is_level }, stops);
    stops[turns] = 1;
    pare_point start = curve->p0;
    bool is_kept = keeps(side, start);
    for (int i = 0; i <= turns; low = stops[i++]) {
        if (keeps(side, i == turns ? curve->p3 : pare_cubic_at(curve, stops[i])) == is_kept)
            continue;
        double high = stops[i];
        for (int step = 0; step < BISECTIONS; step++) {
            double middle = (low + high) / 2;
            *(keeps(side, pare_cubic_at(curve, middle)) == is_kept ? &low : &high) = middle;
        }
        pare_point end = pare_round_point(pare_cubic_at(curve, high), c->decimals);
        *(side->is_level ? &end.y : &end.x) = side->place;
        if (!add_part(c, segment, from, high, start, end, is_kept))
            return false;
        from = high;
        start = end;
        is_kept = !is_kept;
    }
    return add_part(c, segment, from, 1, start, curve->p3, is_kept);
}

static bool clip_contour(clipper *c, const pare_path *path, size_t index)
{
    const pare_contour *contour = &path->contours.items[index];
    pare_segment closing = pare_segment_line(pare_contour_end(path, index), contour->start);
    c->parts.count = c->is_kept.count = 0;
    bool stored = true;
    for (size_t i = 0; i < contour->count && stored; i++)
        stored = cut_segment(c, &path->segments.items[contour->first + i]);
    if (!stored || (!pare_segment_is_point(&closing) && !cut_segment(c, &closing)))
        return false;
    size_t count = c->parts.count, dropped = 0;
    while (dropped < count && c->is_kept.items[dropped])
        dropped++;
    if (dropped == count)
        return !count || pare_copy_contour(path, index, c->out);
    for (size_t i = dropped + 1; i < dropped + count && stored; i++) {
        const pare_segment *part = &c->parts.items[i % count];
        if (c->is_kept.items[i % count])
            stored = (c->is_kept.items[(i - 1) % count] || pare_path_move_to(&c->runs, part->curve.p0) == PARE_OK) &&
                     pare_path_append(&c->runs, part) == PARE_OK;
    }
    return stored;
}

static int by_place(const void *a, const void *b)
{
    const crossing *first = a, *second = b;
    return first->along != second->along ? (first->along > second->along ? 1 : -1)
                                         : (first->end > second->end) - (first->end < second->end);
}

/* Pairs the ends as brackets pair, so that the stack is as deep as the winding number. Even-odd ignores direction. */
static void pair_ends(const clipper *c, bool even_odd, crossing *crossings, size_t *partners)
{
    size_t count = 2 * c->runs.contours.count, depth = 0;
    for (size_t end = 0; end < count; end++) {
        pare_point p = end % 2 ? pare_contour_end(&c->runs, end / 2) : c->runs.contours.items[end / 2].start;
        crossings[end] = (crossing){ c->side.is_level ? p.x : p.y, end };
    }
    qsort(crossings, count, sizeof *crossings, by_place);
    for (size_t i = 0; i < count; i++) {
        size_t end = crossings[i].end;
        if (depth && (even_odd || crossings[depth - 1].end % 2 != end % 2)) {
            partners[end] = crossings[--depth].end;
            partners[partners[end]] = end;
        } else {
            crossings[depth++].end = end;
        }
    }
}

static bool follow_run(const clipper *c, size_t end, bool starts_contour)
{
    const pare_segment *segments = pare_contour_segments(&c->runs, end / 2);
    size_t count = c->runs.contours.items[end / 2].count;
    pare_point start = end % 2 ? segments[count - 1].curve.p3 : segments->curve.p0;
    pare_status status = starts_contour ? pare_path_move_to(c->out, start) : pare_path_line_to(c->out, start);
    for (size_t i = 0; i < count && status == PARE_OK; i++) {
        pare_segment segment = end % 2 ? pare_segment_reversed(&segments[count - 1 - i]) : segments[i];
        segment.flags = 0;
        status = pare_path_append(c->out, &segment);
    }
    return status == PARE_OK;
}

static bool close_runs(const clipper *c, bool even_odd)
{
    size_t count = c->runs.contours.count;
    crossing *crossings = calloc(2 * count + 1, sizeof *crossings);
    size_t *partners = calloc(2 * count + 1, sizeof *partners);
    bool *is_done = calloc(count + 1, sizeof *is_done), stored = crossings && partners && is_done;
    if (stored)
        pair_ends(c, even_odd, crossings, partners);
    for (size_t run = 0; run < count && stored; run++) {
        if (is_done[run])
            continue;
        for (size_t end = 2 * run; !is_done[end / 2] && stored; end = partners[end ^ 1]) {
            is_done[end / 2] = true;
            stored = follow_run(c, end, end == 2 * run);
        }
        stored = stored && pare_path_close(c->out) == PARE_OK;
    }
    free(crossings);
    free(partners);
    free(is_done);
    return stored;
}

static bool clip(const pare_splitter *splitter, const pare_path *path, half_plane side, pare_path *out)
{
    /* Off the grid, the line passes no node. */
    side.place = pare_round(pare_round(side.place, splitter->decimals) + 0.3 / pare_power_of_ten(splitter->decimals),
                            splitter->decimals + 1);
    clipper c = { side, splitter->decimals, .out = out };
    bool stored = true;
    for (size_t i = 0; i < path->contours.count && stored; i++)
        stored = clip_contour(&c, path, i);
    stored = stored && close_runs(&c, splitter->shape->even_odd);
    free(c.parts.items);
    free(c.is_kept.items);
    pare_path_clear(&c.runs);
    return stored;
}

/* A place with about as many of the path's points on either side. */
static double find_middle(const pare_splitter *splitter, const pare_path *path, const half_plane *side, pare_box box)
{
    enum { BINS = 256 };
    double low = across(side, box.low), width = (across(side, box.high) - low) / BINS, points[BINS] = { 0 }, left = 0;
    for (const pare_segment *s = path->segments.items; s < path->segments.items + path->segments.count && width > 0;
         s++) {
        double own = (double)pare_device_segment_points(splitter->device, splitter->shape, s);
        points[(size_t)pare_clamp((across(side, pare_cubic_at(&s->curve, 0.5)) - low) / width, 0, BINS - 1)] += own;
        left += own / 2;
    }
    int bin = 0;
    while (bin < BINS - 1 && (left -= points[bin]) > 0)
        bin++;
    return low + (bin + 0.5) * width;
}

typedef struct {
    pare_path sides[2];
    size_t most_points;
} halves;

static bool halve(const pare_splitter *splitter, const pare_path *path, bool is_level, halves *out)
{
    half_plane side = { .is_level = is_level };
    pare_box box = pare_path_box(path);
    double middle = find_middle(splitter, path, &side, box);
    double overlap = pare_min(OVERLAP_PIXELS * splitter->device->pixel / splitter->shape->constraints.magnification,
                              MOST_OVERLAP * (across(&side, box.high) - across(&side, box.low)));
    for (int i = 0; i < 2; i++) {
        if (!clip(splitter, path, (half_plane){ is_level, i ? middle - overlap : middle + overlap, !i },
                  &out->sides[i]))
            return false;
        size_t points = pare_device_points(splitter->device, splitter->shape, &out->sides[i]);
        out->most_points = points > out->most_points ? points : out->most_points;
    }
    return true;
}

static void release(halves *both)
{
    pare_path_clear(&both->sides[0]);
    pare_path_clear(&both->sides[1]);
}

static pare_outcome cut_up(pare_splitter *splitter, const pare_path *path, int depth, size_t most_segments)
{
    pare_outcome outcome = pare_split_add(splitter, path, (pare_split_piece){ .fills = true }, false);
    if (outcome != PARE_NO_FIT || depth == MOST_DEPTH || splitter->result.path.segments.count > most_segments)
        return outcome;
    splitter->has_new_points = true;
    halves tries[2] = { 0 };
    outcome = pare_fitted_if_stored(halve(splitter, path, false, &tries[0]) && halve(splitter, path, true, &tries[1]));
    bool is_level = tries[1].most_points < tries[0].most_points;
    release(&tries[!is_level]);
    halves *best = &tries[is_level];
    if (outcome == PARE_FITTED && best->most_points >= pare_device_points(splitter->device, splitter->shape, path))
        outcome = PARE_NO_FIT;
    for (int i = 0; i < 2 && outcome == PARE_FITTED; i++)
        outcome = cut_up(splitter, &best->sides[i], depth + 1, most_segments);
    release(best);
    return outcome;
}

pare_outcome pare_split_fill(pare_splitter *splitter, const pare_path *path)
{
    return cut_up(splitter, path, 0,
                  splitter->result.path.segments.count +
                      MOST_GROWTH * (path->segments.count + splitter->device->limit));
}
