/* What a stroke asks of its centre line.
 *
 * With round joins and caps the painted edge moves no farther than the centre line. Other joins and caps stand on a
 * node like a lever, so that turning a tangent there moves paint as well. */
#ifndef PARE_TASK_STROKE_H
#define PARE_TASK_STROKE_H

#include "distance/bound.h"
#include "geometry/matrix.h"
#include "geometry/rules.h"

static inline bool pare_stroke_has_sharp_joins(const pare_stroke *stroke)
{
    return stroke->half_width > 0 && (stroke->joins & ~(unsigned)PARE_JOIN_ROUND);
}

static inline bool pare_stroke_has_flat_caps(const pare_stroke *stroke)
{
    return stroke->half_width > 0 && (stroke->caps & ~(unsigned)PARE_CAP_ROUND);
}

/* The largest turn at which a miter or bevel stays within `excess` of a round join. */
double pare_stroke_slight_turn(const pare_stroke *stroke, double excess);

/* The largest turn at which every miter is within its limit. */
double pare_stroke_turn_within_limit(const pare_stroke *stroke);

/* How far each tangent may turn, in radians, before paint moves by `room`. Neither lets a miter flip to a bevel. */
double pare_stroke_cap_freedom(const pare_stroke *stroke, double room);
double pare_stroke_join_freedom(const pare_stroke *stroke, double turn, double room);

/* Whether `cubic` bends tighter than the half width only where `original` runs the same way, so that the stroke's
 * edges there differ by no more than `room`. This is sampled. */
bool pare_stroke_allows_bends(const pare_stroke *stroke, const pare_cubic *cubic, const pare_run *original,
                              double room);

/* How far a join turns on the page, in 0..pi. An uneven scale or a skew can sharpen or blunt it. */
double pare_drawn_turn(pare_matrix placement, pare_point in, pare_point out);

/* The turn at which a miter is `ratio` half widths long. */
double pare_stroke_miter_turn(double ratio);

/* Whether paint moves by more than `room` if a contour comes to close at a join of this turn, or ceases to. cairo 1.16
 * draws a round join there as a miter, unless it turns sharply. */
bool pare_stroke_shows_closing(const pare_stroke *stroke, double turn, double room);

/* Whether a join of this turn may be drawn as a bevel. */
bool pare_stroke_bevels(const pare_stroke *stroke, double turn);

/* Where a stroke stops flat: at a butt cap, or on one side of a bevel. */
typedef struct {
    pare_point at, outward; /* a unit vector; zero if there is no such end */
} pare_flat_end;

/* How much farther past a flat end the stroke's corner stands at `point`, where it runs along `direction`, than it did
 * at `old_point`. It is zero away from the end. */
double pare_stroke_overhang(const pare_stroke *stroke, pare_flat_end end, pare_point old_point,
                            pare_point old_direction, pare_point point, pare_point direction);

/* In tolerances. A renderer may join across a shorter segment as if it were not there. */
static const double PARE_TINY_SEGMENT = 0.25;

#endif
