/* Which text may be rewritten, and which points must then stay. */
#include "postscript/shapes.h"

typedef struct {
    ps_span text;
    ps_stretch *stretch; /* NULL for text that is frozen */
} claim;

static int by_start(const void *a, const void *b)
{
    uint32_t first = ((const claim *)a)->text.start, second = ((const claim *)b)->text.start;
    return (first > second) - (first < second);
}

static int by_value(const void *a, const void *b)
{
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

/* Text that two stretches share, or that is more than a path, stays. */
static bool freeze_overlaps(const ps_trace *trace, ps_stretches *stretches)
{
    size_t count = stretches->count + trace->frozen.count;
    claim *claims = calloc(count + 1, sizeof *claims);
    if (!claims)
        return false;
    for (size_t i = 0; i < count; i++)
        claims[i] = i < stretches->count ? (claim){ stretches->items[i].text, &stretches->items[i] }
                                         : (claim){ trace->frozen.items[i - stretches->count], NULL };
    qsort(claims, count, sizeof *claims, by_start);
    uint32_t reach = 0;
    for (size_t i = 0; i < count; i++) {
        if (claims[i].stretch &&
            (claims[i].text.start < reach || (i + 1 < count && claims[i + 1].text.start < claims[i].text.end)))
            claims[i].stretch->frozen = true;
        reach = claims[i].text.end > reach ? claims[i].text.end : reach;
    }
    free(claims);
    return true;
}

static bool is_pinned(const ps_trace *trace, uint32_t statement_end)
{
    return trace->pins.count &&
           bsearch(&statement_end, trace->pins.items, trace->pins.count, sizeof statement_end, by_value);
}

static void unlock(const ps_trace *trace, ps_stretch *stretch, pare_path *path)
{
    const pare_contour *contour = &path->contours.items[stretch->contour];
    pare_segment *segments = path->segments.items + contour->first;
    bool end_pinned = is_pinned(trace, stretch->text.end);
    stretch->closes &= !end_pinned;
    if (stretch->closes)
        stretch->count = (uint32_t)contour->count - stretch->first;
    for (size_t i = 0; i < stretch->count; i++)
        segments[stretch->first + i].flags = 0;
    bool starts_freely =
        stretch->move_end && !is_pinned(trace, stretch->move_end) && (stretch->closes || !contour->closed);
    if (!starts_freely)
        segments[stretch->first].flags = PARE_START_PINNED;

    /* No flag pins the end of an open contour. */
    if (end_pinned && !contour->closed && stretch->first + stretch->count == contour->count)
        segments[contour->count - 1].flags = PARE_SEGMENT_LOCKED;
}

static bool is_on_side(pare_box box, pare_point point)
{
    return point.x == box.low.x || point.x == box.high.x || point.y == box.low.y || point.y == box.high.y;
}

/* A curve across an extreme has handles beyond it, which `setbbox` may not allow. So the extremes stay nodes, and the
 * lines that lead to and from them stay lines. */
static void hold_extremes(const ps_stretch *stretch, pare_box box, pare_path *path)
{
    pare_segment *segments = path->segments.items + path->contours.items[stretch->contour].first + stretch->first;
    for (pare_segment *segment = segments; segment < segments + stretch->count; segment++) {
        bool starts_there = is_on_side(box, segment->curve.p0);
        if (segment->kind == PARE_LINE && starts_there != is_on_side(box, segment->curve.p3))
            segment->flags = PARE_SEGMENT_LOCKED;
        else if (segment->kind != PARE_LINE && starts_there)
            segment->flags |= PARE_START_PINNED;
    }
}

/* Says why, if all that a shape had to edit is frozen. */
static void report_frozen(const ps_trace *trace, pare_document *document, const ps_stretch *first,
                          const ps_stretch *end)
{
    const size_t not_worth_a_report = 5;
    size_t longest = 0;
    for (const ps_stretch *stretch = first; stretch < end; stretch++) {
        if (!stretch->frozen)
            return;
        longest = stretch->count > longest ? stretch->count : longest;
    }
    if (longest > not_worth_a_report || (longest && document->asked.round_primitives))
        pare_print_skip(&document->shapes.items[first->shape],
                        trace->stopped_early && (first->in_procedure || first->is_computed)
                            ? "its procedure may run again in the part that could not be followed"
                            : PARE_CANNOT_STORE "its text also serves another path, a font or the program's data");
}

bool pare_ps_release_stretches(ps_trace *trace, pare_document *document, ps_stretches *stretches)
{
    if (!freeze_overlaps(trace, stretches))
        return false;
    if (trace->pins.count)
        qsort(trace->pins.items, trace->pins.count, sizeof *trace->pins.items, by_value);
    for (size_t i = 0, first = 0; i < stretches->count; i++) {
        stretches->items[i].frozen |=
            trace->stopped_early && (stretches->items[i].in_procedure || stretches->items[i].is_computed);
        if (i + 1 < stretches->count && stretches->items[i + 1].shape == stretches->items[i].shape)
            continue;
        report_frozen(trace, document, stretches->items + first, stretches->items + i + 1);
        first = i + 1;
    }
    size_t kept = 0;
    pare_box box = { 0 };
    for (size_t i = 0; i < stretches->count; i++) {
        ps_stretch *stretch = &stretches->items[i];
        document->shapes.items[stretch->shape].paint.is_replaceable &= !stretch->frozen;
        if (stretch->frozen)
            continue;
        pare_path *path = &document->shapes.items[stretch->shape].path;
        unlock(trace, stretch, path);
        if (stretch->bound && (!kept || stretches->items[kept - 1].shape != stretch->shape))
            box = pare_path_box(path);
        if (stretch->bound)
            hold_extremes(stretch, box, path);
        stretches->items[kept++] = *stretch;
    }
    stretches->count = kept;
    return true;
}
