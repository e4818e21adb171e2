/* Small steps that splitting, joining and cropping share. */
#ifndef PARE_PIPELINE_CONTOURS_H
#define PARE_PIPELINE_CONTOURS_H

#include "format.h"

static inline const pare_segment *pare_contour_segments(const pare_path *path, size_t contour)
{
    const pare_contour *own = &path->contours.items[contour];
    return own->count ? path->segments.items + own->first : NULL;
}

/* False when memory runs out. */
static inline bool pare_copy_contour(const pare_path *from, size_t contour, pare_path *to)
{
    const pare_contour *own = &from->contours.items[contour];
    return pare_path_add_contour(to, own->start, pare_contour_segments(from, contour), own->count, own->closed) ==
           PARE_OK;
}

static inline pare_point pare_contour_end(const pare_path *path, size_t contour)
{
    const pare_contour *own = &path->contours.items[contour];
    return own->count ? path->segments.items[own->first + own->count - 1].curve.p3 : own->start;
}

static inline pare_box pare_segments_box(const pare_segment *segments, size_t count)
{
    pare_contour contour = { .count = count, .start = segments->curve.p0 };
    return pare_path_box(&(pare_path){ { (pare_segment *)segments, count, count }, { &contour, 1, 1 } });
}

static inline pare_box pare_contour_box(const pare_path *path, size_t contour)
{
    const pare_contour *own = &path->contours.items[contour];
    return own->count ? pare_segments_box(pare_contour_segments(path, contour), own->count)
                      : (pare_box){ own->start, own->start };
}

/* How far paint can lie from the centre line: at the tip of a miter, or the corner of a square cap. */
static inline double pare_stroke_reach(const pare_stroke *stroke)
{
    return stroke->half_width * pare_max(stroke->joins & PARE_JOIN_MITER ? stroke->most_miter_limit : 1,
                                         stroke->caps & PARE_CAP_SQUARE ? sqrt(2) : 1);
}

/* The segment with its ends at these points. Each handle moves with its node. */
static inline pare_segment pare_segment_between(pare_segment segment, pare_point from, pare_point to)
{
    const pare_cubic c = segment.curve;
    if (segment.kind == PARE_CUBIC)
        segment.curve = (pare_cubic){ from, pare_same(c.p0, c.p1) ? from : pare_add(c.p1, pare_sub(from, c.p0)),
                                      pare_same(c.p2, c.p3) ? to : pare_add(c.p2, pare_sub(to, c.p3)), to };
    else
        segment.curve = segment.kind == PARE_QUADRATIC ? pare_cubic_of_quadratic(from, segment.handle, to)
                                                       : pare_cubic_of_line(from, to);
    return segment;
}

#endif
