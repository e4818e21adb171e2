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

static inline bool pare_has_only_lines(const pare_path *path)
{
    for (size_t i = 0; i < path->segments.count; i++)
        if (path->segments.items[i].kind != PARE_LINE)
            return false;
    return true;
}

/* How far paint can lie from the centre line: at the tip of a miter, or the corner of a square cap. */
static inline double pare_stroke_reach(const pare_stroke *stroke)
{
    return stroke->half_width * pare_max(stroke->joins & PARE_JOIN_MITER ? stroke->most_miter_limit : 1,
                                         stroke->caps & PARE_CAP_SQUARE ? sqrt(2) : 1);
}

#endif
