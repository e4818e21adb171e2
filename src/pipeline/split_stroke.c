/* Cuts a stroked contour into stretches that paint the same. */
#include "geometry/grid.h"
#include "pipeline/contours.h"
#include "pipeline/split.h"

static pare_outcome add_stretch(pare_splitter *splitter, const pare_segment *segments, size_t count, bool closed,
                                bool butt_caps)
{
    pare_contour contour = { .count = count, .start = segments->curve.p0, .closed = closed };
    pare_path view = { { (pare_segment *)segments, count, count }, { &contour, 1, 1 } };
    return pare_split_add(splitter, &view, (pare_split_piece){ .strokes = true, .butt_caps = butt_caps }, true);
}

/* A line out and back has both its caps at one end. */
static pare_outcome add_cap(pare_splitter *splitter, pare_segment outward)
{
    return add_stretch(splitter, (pare_segment[]){ outward, pare_segment_reversed(&outward) }, 2, false, false);
}

/* Whether a cap in the middle of a stroke lies within it. */
static bool hides_caps(const pare_stroke *stroke)
{
    return stroke->caps == PARE_CAP_BUTT || (stroke->caps == PARE_CAP_ROUND && stroke->joins == PARE_JOIN_ROUND);
}

/* Each stretch starts with the last segment of the one before, so that every join is drawn. */
static pare_outcome cut_solid(pare_splitter *splitter, const pare_segment *all, const pare_contour *contour)
{
    pare_segment *segments = calloc(contour->count + 1, sizeof *segments);
    if (!segments)
        return PARE_OUT_OF_MEMORY;
    size_t count = 0;
    for (size_t i = 0; i < contour->count; i++)
        if (!pare_segment_is_point(&all[i]) || (!count && i + 1 == contour->count))
            segments[count++] = all[i];
    bool butt_caps = !hides_caps(&splitter->shape->constraints.stroke) && count > 1;
    if (contour->closed && count > 1)
        segments[count++] = segments[0];
    pare_outcome outcome = PARE_FITTED;
    for (size_t first = 0, end = 0; end < count && outcome == PARE_FITTED; first = end - 1) {
        size_t points = 1;
        for (end = first; end < count; end++)
            if ((points += pare_device_segment_points(splitter->device, splitter->shape, &segments[end])) >
                splitter->device->limit)
                break;
        outcome = end > first + 1 || end == count
                      ? add_stretch(splitter, segments + first, end - first, false, butt_caps)
                      : PARE_NO_FIT;
    }
    for (int end = 0; end < 2 && butt_caps && !contour->closed && outcome == PARE_FITTED; end++)
        outcome = add_cap(splitter, end ? pare_segment_reversed(&segments[count - 1]) : segments[0]);
    free(segments);
    return outcome;
}

/* The pattern starts afresh with each path, so a stretch starts a whole number of periods along. The one before stops
 * in the middle of a gap, `*stop` from there. False if there is no such gap, or a cap would show. */
static bool measure_dashes(const pare_shape *shape, double *period, double *stop)
{
    const pare_dashes *dashes = &shape->paint.dashes;
    size_t count = dashes->count * (1 + dashes->count % 2);
    *period = 0;
    for (size_t i = 0; i < count; i++)
        *period += dashes->lengths[i % dashes->count];
    if (!count || dashes->phase < 0)
        return false;
    double start = -fmod(dashes->phase, *period), last_gap = dashes->lengths[dashes->count - 1];
    for (size_t i = 0; i < count; i += 2) {
        double dash = dashes->lengths[i % dashes->count], gap = dashes->lengths[(i + 1) % dashes->count];
        if (start == 0 || start + dash + gap > 0) {
            *stop = start == 0 ? -last_gap / 2 : start + dash + gap / 2;
            return start == 0 ? last_gap > 0 : gap > 0 && (start + dash < 0 || hides_caps(&shape->constraints.stroke));
        }
        start += dash + gap;
        last_gap = gap;
    }
    return false;
}

typedef struct {
    const pare_segment *lines;
    size_t count;
    double *lengths; /* from the start to each node */
} polyline;

static pare_point point_along(const pare_splitter *splitter, const polyline *line, size_t index, double length)
{
    const pare_cubic *c = &line->lines[index].curve;
    double from = line->lengths[index], to = line->lengths[index + 1];
    return length <= from ? c->p0
           : length >= to
               ? c->p3
               : pare_round_point(pare_lerp(c->p0, c->p3, (length - from) / (to - from)), splitter->decimals);
}

/* `first` is the line on which `from` lies. */
static pare_outcome add_length(pare_splitter *splitter, const polyline *line, size_t first, double from, double to)
{
    pare_path stretch = { 0 };
    pare_status status = pare_path_move_to(&stretch, point_along(splitter, line, first, from));
    for (size_t i = first; i < line->count && line->lengths[i] < to && status == PARE_OK; i++)
        status = pare_path_line_to(&stretch, point_along(splitter, line, i, to));
    pare_outcome outcome = status == PARE_OK
                               ? pare_split_add(splitter, &stretch, (pare_split_piece){ .strokes = true }, true)
                               : PARE_OUT_OF_MEMORY;
    pare_path_clear(&stretch);
    return outcome;
}

/* Devices differ on the length of a curve, and on the dash where a contour closes, so only an open polyline is cut. */
static pare_outcome cut_dashed(pare_splitter *splitter, const pare_segment *lines, const pare_contour *contour)
{
    double period, stop;
    size_t count = contour->count, most = splitter->device->limit - 1;
    if (contour->closed || !measure_dashes(splitter->shape, &period, &stop))
        return PARE_NO_FIT;
    polyline line = { lines, count, calloc(count + 1, sizeof(double)) };
    pare_outcome outcome = pare_fitted_if_stored(line.lengths);
    for (size_t i = 0; i < count && outcome == PARE_FITTED; i++) {
        line.lengths[i + 1] = line.lengths[i] + pare_distance(lines[i].curve.p0, lines[i].curve.p3);
        outcome = lines[i].kind == PARE_LINE ? PARE_FITTED : PARE_NO_FIT;
    }
    splitter->has_new_points = true;
    double from = 0;
    size_t first = 0;
    while (outcome == PARE_FITTED && count - first > most) {
        double next = period * floor((line.lengths[first + most] - pare_max(stop, 0)) / period);
        outcome =
            next > from && next + stop > from ? add_length(splitter, &line, first, from, next + stop) : PARE_NO_FIT;
        for (from = next; first + 1 < count && line.lengths[first + 1] <= from;)
            first++;
    }
    if (outcome == PARE_FITTED)
        outcome = add_length(splitter, &line, first, from, INFINITY);
    free(line.lengths);
    return outcome;
}

pare_outcome pare_split_stroke(pare_splitter *splitter, const pare_path *path, size_t contour)
{
    const pare_contour *own = &path->contours.items[contour];
    const pare_segment *segments = pare_contour_segments(path, contour);
    pare_segment dot = pare_segment_line(own->start, own->start);
    if (!segments)
        return own->closed ? add_stretch(splitter, &dot, 0, true, false) : PARE_FITTED;
    pare_outcome outcome = add_stretch(splitter, segments, own->count, own->closed, false);
    return outcome != PARE_NO_FIT
               ? outcome
               : (splitter->shape->constraints.stroke.is_dashed ? cut_dashed : cut_solid)(splitter, segments, own);
}
