/* The outline model that formats and operators share. */
#ifndef PARE_GEOMETRY_PATH_H
#define PARE_GEOMETRY_PATH_H

#include "base/array.h"
#include "geometry/arc.h"
#include "geometry/cubic.h"
#include "geometry/matrix.h"

enum {
    PARE_SEGMENT_LOCKED = 1, /* comes out exactly as it is */
    PARE_START_PINNED = 2,   /* its first point stays a node, exactly where it is */

    /* Within the engine: its first point lies on an axis of mirror symmetry. */
    PARE_START_ON_UPRIGHT_AXIS = 4,
    PARE_START_ON_LEVEL_AXIS = 8,
    PARE_START_ON_AXIS = PARE_START_ON_UPRIGHT_AXIS | PARE_START_ON_LEVEL_AXIS
};

typedef struct {
    pare_verb kind; /* line, quadratic, cubic or arc */
    unsigned flags;
    pare_cubic curve; /* the exact cubic form of a line or quadratic; of an arc, only the ends count */
    union {
        pare_point handle; /* of a quadratic */
        pare_arc arc;      /* radii above zero */
    };
} pare_segment;

/* A closed contour ends where it starts: a closing edge that has length is its last segment.
 * A lone move, closed or not, has no segments. */
typedef struct {
    size_t first, count;
    pare_point start;
    bool closed;
} pare_contour;

/* A zeroed path is empty. */
struct pare_path {
    PARE_ARRAY(pare_segment) segments;
    PARE_ARRAY(pare_contour) contours;
};

static inline pare_segment pare_segment_line(pare_point from, pare_point to)
{
    return (pare_segment){ .kind = PARE_LINE, .curve = pare_cubic_of_line(from, to) };
}

static inline pare_segment pare_segment_quadratic(pare_point from, pare_point handle, pare_point to)
{
    return (
        pare_segment){ .kind = PARE_QUADRATIC, .curve = pare_cubic_of_quadratic(from, handle, to), .handle = handle };
}

static inline pare_segment pare_segment_cubic(pare_cubic curve)
{
    return (pare_segment){ .kind = PARE_CUBIC, .curve = curve };
}

static inline pare_segment pare_segment_arc(pare_point from, pare_arc arc, pare_point to)
{
    return (pare_segment){ .kind = PARE_ARC, .curve = pare_cubic_of_line(from, to), .arc = arc };
}

/* Whether two quadratics meet midway between their handles. */
static inline bool pare_node_is_implied(const pare_segment *before, const pare_segment *after)
{
    return before->kind == PARE_QUADRATIC && after->kind == PARE_QUADRATIC &&
           pare_same(pare_scale(pare_add(before->handle, after->handle), 0.5), after->curve.p0);
}

/* One quadratic of a spline whose inner nodes lie midway between its `count` handles. */
static inline pare_segment pare_spline_segment(pare_point from, const pare_point *handles, size_t count, pare_point to,
                                               size_t index)
{
    pare_point before = index ? pare_scale(pare_add(handles[index - 1], handles[index]), 0.5) : from;
    pare_point after = index + 1 < count ? pare_scale(pare_add(handles[index], handles[index + 1]), 0.5) : to;
    return pare_segment_quadratic(before, handles[index], after);
}

static inline bool pare_segment_is_point(const pare_segment *segment)
{
    return pare_same(segment->curve.p0, segment->curve.p3) && pare_is_zero(pare_cubic_start_direction(&segment->curve));
}

/* Whether two lines run exactly the same way. */
static inline bool pare_lines_run_on(const pare_segment *before, const pare_segment *after)
{
    pare_point in = pare_sub(before->curve.p3, before->curve.p0), on = pare_sub(after->curve.p3, after->curve.p0);
    return before->kind == PARE_LINE && after->kind == PARE_LINE && pare_cross(in, on) == 0 && pare_dot(in, on) > 0;
}

/* An arc may be long although its ends are close. */
bool pare_segment_is_longer(const pare_segment *segment, double length);

/* The parameter of an arc is the share of its angle. */
pare_point pare_segment_at(const pare_segment *segment, double t);
pare_point pare_segment_velocity(const pare_segment *segment, double t);

/* The part between two parameters as one cubic. `*error` receives how far that may lie from an arc. */
pare_cubic pare_segment_part(const pare_segment *segment, double from, double to, double *error);

/* How far outside an arc renderers draw it: they use a cubic for each quarter turn. Zero for other segments. */
double pare_segment_rendering_error(const pare_segment *segment);

static inline pare_segment pare_segment_reversed(const pare_segment *segment)
{
    pare_segment reversed = *segment;
    reversed.curve = pare_cubic_reversed(segment->curve);
    if (segment->kind == PARE_ARC)
        reversed.arc.sweep = !segment->arc.sweep;
    return reversed;
}

/* The segment of the same kind with these nodes and handles. A quadratic takes the first handle. */
static inline pare_segment pare_segment_with(const pare_segment *segment, pare_cubic points)
{
    pare_segment made = *segment;
    if (made.kind == PARE_QUADRATIC)
        made.handle = points.p1;
    made.curve = made.kind == PARE_CUBIC       ? points
                 : made.kind == PARE_QUADRATIC ? pare_cubic_of_quadratic(points.p0, points.p1, points.p3)
                                               : pare_cubic_of_line(points.p0, points.p3);
    return made;
}

/* The nodes and handles as they are stored: a quadratic has its handle twice, and a line or an arc its ends. */
static inline pare_cubic pare_segment_points(const pare_segment *segment)
{
    const pare_cubic *c = &segment->curve;
    return segment->kind == PARE_CUBIC       ? *c
           : segment->kind == PARE_QUADRATIC ? (pare_cubic){ c->p0, segment->handle, segment->handle, c->p3 }
                                             : (pare_cubic){ c->p0, c->p0, c->p3, c->p3 };
}

/* Each coordinate times that of `signs`, which is 1 or -1, plus that of `offset`. */
pare_segment pare_segment_flipped(const pare_segment *segment, pare_point signs, pare_point offset);

/* The matrix must have an inverse. */
pare_segment pare_segment_under(const pare_segment *segment, pare_matrix matrix);

/* Its nodes and handles are rounded; the radii of an arc are not. */
pare_segment pare_segment_rounded(const pare_segment *segment, int decimals);

/* With its ends moved, and any handle that lies on one. */
pare_segment pare_segment_with_ends(const pare_segment *segment, pare_point from, pare_point to);

/* Flags do not count. */
bool pare_segment_same(const pare_segment *a, const pare_segment *b);

void pare_segment_halve(const pare_segment *segment, pare_segment halves[2]);

/* A bound on the distance between the points of equal parameter; infinite unless they are of one kind. */
double pare_segment_gap(const pare_segment *a, const pare_segment *b);

/* Directions of travel, not of unit length; zero if the segment is a point. */
pare_point pare_segment_start_direction(const pare_segment *segment);
pare_point pare_segment_end_direction(const pare_segment *segment);

/* The nearest segment that is longer than `least`, after or before the node at the start of `index`, which may be the
 * count. It is NULL at an open end. `segments` are those of `contour`. */
const pare_segment *pare_contour_neighbour(const pare_segment *segments, const pare_contour *contour, size_t index,
                                           bool after, double least);

/* The direction in which that segment leaves or reaches the node; zero at an open end. */
pare_point pare_contour_direction(const pare_segment *segments, const pare_contour *contour, size_t index, bool leaving,
                                  double least);

/* Like pare_arc_to_cubics, for any kind of segment. `cubics` holds PARE_ARC_MAX_PIECES. */
int pare_segment_to_cubics(const pare_segment *segment, double wanted, pare_cubic *cubics, double *error);

/* Adds a segment that starts at the current point, keeping its flags. */
pare_status pare_path_append(pare_path *path, const pare_segment *segment);

/* Adds a whole contour; `segments` may be NULL if `count` is zero. */
pare_status pare_path_add_contour(pare_path *path, pare_point start, const pare_segment *segments, size_t count,
                                  bool closed);

/* Replaces `out` by a copy. Returns false when memory runs out. */
bool pare_path_copy(const pare_path *path, pare_path *out);

/* Where the next segment would start. The path must have a contour. */
pare_point pare_path_current_point(const pare_path *path);

/* The smallest box around the segments, to about a millionth for arcs. */
pare_box pare_path_box(const pare_path *path);

/* The size of number to which rounding errors are proportional: the largest coordinate, or more where an arc that is
 * all but closed magnifies them. */
double pare_path_magnitude(const pare_path *path);

/* Gives back spare room, which would outweigh a great many small paths. */
void pare_path_trim(pare_path *path);

/* Releases what the path holds, and leaves it empty. */
void pare_path_clear(pare_path *path);

#endif
