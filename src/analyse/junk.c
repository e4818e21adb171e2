#include "analyse/junk.h"

typedef struct {
    pare_swept *out;
    double width;
    size_t first; /* of the contour at hand */
} sweep;

static pare_path *path_of(const sweep *s, size_t master)
{
    return master ? &s->out->others[master - 1] : &s->out->path;
}

/* A segment midway between two masters, which may be the same. Area is quadratic in the masters' weights, so what has
 * none at all such places has none anywhere. */
static pare_segment between(const sweep *s, size_t master, size_t other, size_t index)
{
    const pare_segment *own = &path_of(s, master)->segments.items[index];
    if (master == other)
        return *own;
    pare_cubic a = pare_segment_points(own), b = pare_segment_points(&path_of(s, other)->segments.items[index]);
    pare_segment mixed = pare_segment_with(own, (pare_cubic){ pare_lerp(a.p0, b.p0, 0.5), pare_lerp(a.p1, b.p1, 0.5),
                                                              pare_lerp(a.p2, b.p2, 0.5), pare_lerp(a.p3, b.p3, 0.5) });
    mixed.flags = own->flags;
    return mixed;
}

typedef enum { NO_SPIKE, CANCELS, SHORTENS } spike;

static spike spike_between(const pare_segment *out, const pare_segment *back, double width)
{
    pare_segment reversed = pare_segment_reversed(back);
    pare_point root = out->curve.p0, tip = out->curve.p3, end = back->curve.p3;
    if (((out->flags & PARE_SEGMENT_LOCKED) | back->flags) || pare_segment_is_point(out) || pare_segment_is_point(back))
        return NO_SPIKE;
    if (pare_same(root, end) && pare_segment_gap(out, &reversed) <= width)
        return out->flags ? NO_SPIKE : CANCELS;
    bool turns_back =
        out->kind == PARE_LINE && back->kind == PARE_LINE && pare_dot(pare_sub(root, tip), pare_sub(end, tip)) > 0;
    return turns_back && pare_min(pare_squared_distance_to_chord(end, root, tip),
                                  pare_squared_distance_to_chord(root, tip, end)) <= width * width
               ? SHORTENS
               : NO_SPIKE;
}

static spike spike_in_all(const sweep *s, size_t before, size_t after)
{
    spike found = NO_SPIKE;
    for (size_t m = 0; m <= s->out->other_count; m++)
        for (size_t other = 0; other <= m; other++) {
            pare_segment out = between(s, m, other, before), back = between(s, m, other, after);
            spike own = spike_between(&out, &back, s->width);
            if (!own || (m && own != found))
                return NO_SPIKE;
            found = own;
        }
    return found;
}

/* Takes the spike out from between a segment and the last, which is the one after it round the contour. */
static bool remove_spike(sweep *s, spike kind, size_t before, size_t after)
{
    pare_point tip = s->out->path.segments.items[before].curve.p3;
    for (size_t m = 0; m <= s->out->other_count; m++) {
        pare_path *path = path_of(s, m);
        pare_segment *segments = path->segments.items;
        segments[before < after ? before : after] =
            pare_segment_with_ends(&segments[before], segments[before].curve.p0, segments[after].curve.p3);
        path->segments.count -= 1 + (kind == CANCELS && before < after);
    }
    s->first += kind == CANCELS && before > after;
    return pare_array_push(&s->out->junk, (pare_junk){ false, tip });
}

static bool is_flat(const sweep *s, size_t master, size_t other)
{
    const pare_path *path = path_of(s, master);
    if (s->first == path->segments.count)
        return true;
    pare_point start = between(s, master, other, s->first).curve.p0, far = start;
    for (int pass = 0; pass < 2; pass++)
        for (size_t i = s->first; i < path->segments.count; i++) {
            pare_segment segment = between(s, master, other, i);
            const pare_point points[] = { segment.curve.p1, segment.curve.p2, segment.curve.p3 };
            if (segment.flags || segment.kind == PARE_ARC)
                return false;
            for (size_t k = 0; k < PARE_COUNT(points); k++) {
                if (pass &&
                    fabs(pare_cross(pare_unit_vector(pare_sub(far, start)), pare_sub(points[k], start))) > s->width)
                    return false;
                far = pare_squared_distance(points[k], start) > pare_squared_distance(far, start) ? points[k] : far;
            }
        }
    return true;
}

/* Moves what is left of a contour back to `first`, and ends it; or drops it if it has no area. */
static bool end_contour(sweep *s, const pare_contour *contour, size_t first, size_t junk_before)
{
    bool is_junk = true, added = true;
    for (size_t m = 0; m <= s->out->other_count; m++)
        for (size_t other = 0; other <= m && is_junk; other++)
            is_junk = is_flat(s, m, other);
    for (size_t m = 0; m <= s->out->other_count && added; m++) {
        pare_path *path = path_of(s, m);
        size_t count = is_junk ? 0 : path->segments.count - s->first;
        for (size_t i = 0; i < count; i++)
            path->segments.items[first + i] = path->segments.items[s->first + i];
        path->segments.count = first + count;
        added = is_junk ||
                pare_array_push(&path->contours,
                                (pare_contour){ first, count, path->segments.items[first].curve.p0, contour->closed });
    }
    s->out->junk.count = is_junk ? junk_before : s->out->junk.count;
    return added && (!is_junk || pare_array_push(&s->out->junk, (pare_junk){ true, contour->start }));
}

static bool sweep_contour(sweep *s, const pare_path *path, const pare_masters *masters, const pare_contour *contour)
{
    size_t first = s->first = s->out->path.segments.count, junk_before = s->out->junk.count,
           *count = &s->out->path.segments.count;
    bool added = true;
    spike kind;
    for (size_t i = contour->first; i < contour->first + contour->count && added; i++) {
        for (size_t m = 0; m <= s->out->other_count && added; m++)
            added = pare_array_push(&path_of(s, m)->segments, (m ? &masters->paths[m - 1] : path)->segments.items[i]);
        while (added && *count >= s->first + 2 && (kind = spike_in_all(s, *count - 2, *count - 1)))
            added = remove_spike(s, kind, *count - 2, *count - 1);
    }
    while (added && contour->closed && *count >= s->first + 2 && (kind = spike_in_all(s, *count - 1, s->first)))
        added = remove_spike(s, kind, *count - 1, s->first);
    return added && end_contour(s, contour, first, junk_before);
}

bool pare_sweep_junk(const pare_path *path, const pare_masters *masters, double width, pare_swept *swept)
{
    *swept = (pare_swept){ .others = calloc(masters->count + 1, sizeof(pare_path)) };
    if (!swept->others)
        return false;
    swept->other_count = masters->count;
    for (size_t m = 0; m < masters->count; m++)
        if (!pare_paths_are_compatible(path, &masters->paths[m]))
            return true;
    sweep s = { swept, width, 0 };
    for (size_t c = 0; c < path->contours.count; c++)
        if (!sweep_contour(&s, path, masters, &path->contours.items[c]) ||
            (swept->sources.count < swept->path.contours.count && !pare_array_push(&swept->sources, c)))
            return false;
    return true;
}

void pare_swept_free(pare_swept *swept)
{
    for (size_t m = 0; m < swept->other_count; m++)
        pare_path_clear(&swept->others[m]);
    pare_path_clear(&swept->path);
    free(swept->others);
    free(swept->junk.items);
    free(swept->sources.items);
}
