#include "model/circle.h"

#include "geometry/angle.h"
#include "geometry/grid.h"

static const double SAMPLE_ERROR = 0.95; /* in tolerances */
static const double SMALLEST_HALF_SPAN = 0.01, LARGEST_HALF_SPAN = 165 * PARE_DEGREE;

/* Nearer to a half circle than this, a renderer's own rounding moves the centre a long way. */
static const double HALF_CIRCLE_GAP = 0.02;

enum { EXTRA_RADIUS_DECIMALS = 2 };

bool pare_circle_suits_cones(const pare_edge *edge)
{
    pare_cone out = edge->from->out, in = edge->to->in;
    pare_point chord = pare_sub(edge->to->at, edge->from->at);
    pare_point mirrored = pare_along(pare_scale(in.axis, -pare_dot(chord, chord)), chord, 2 * pare_dot(chord, in.axis));
    return !pare_is_zero(chord) && pare_cone_holds((pare_cone){ out.axis, 1.2 * (out.slope + in.slope) }, mirrored);
}

static void narrow(pare_circle_range *range, double one_end, double other_end)
{
    range->low = pare_max(range->low, pare_min(one_end, other_end));
    range->high = pare_min(range->high, pare_max(one_end, other_end));
}

static void narrow_to_cone(pare_circle_range *range, double angle, double slope)
{
    double freedom = slope < 1 ? slope * (1 - slope * slope / 3) : slope;
    narrow(range, angle - freedom, angle + freedom);
}

/* For ends at 0 and `end`, a point's distance from the arc of angle a is about (x sin a + y cos a) / chord. */
static pare_point circle_terms(const pare_fit *samples, int index, pare_point end)
{
    const pare_fit_block *block = &samples->blocks[index / PARE_LANES];
    pare_point p = { block->x[index % PARE_LANES], block->y[index % PARE_LANES] };
    return (pare_point){ pare_dot(p, pare_sub(p, end)), pare_cross(p, end) };
}

bool pare_circle_fit(const pare_edge *edge, const pare_fit *samples, double limit, pare_circle_range *range)
{
    int count = samples->block_count * PARE_LANES;
    pare_point end = { samples->end_x, samples->end_y }, middle = circle_terms(samples, count / 2, end);
    pare_point guess = pare_unit_vector((pare_point){ -middle.x, middle.y }); /* the cosine and sine */
    double angle = pare_angle_of(guess), chord = pare_length(end);
    double drawn_off = pare_arc_rendering_error(chord / (2 * fabs(guess.y)), 2 * fabs(angle));
    double room = (SAMPLE_ERROR * limit - pare_max(drawn_off - edge->arc_error / edge->tolerance, 0)) * chord;
    if (!(room > 0))
        return false;
    *range = (pare_circle_range){ -0.5, 0.5 };
    for (int i = 0; i < count && range->low <= range->high; i++) {
        pare_point terms = circle_terms(samples, i, end);
        double error = terms.x * guess.y + terms.y * guess.x, per_rate = 1 / (terms.x * guess.x - terms.y * guess.y);
        narrow(range, (-room - error) * per_rate, (room - error) * per_rate);
    }
    if (!(range->low <= range->high))
        return false;
    *range = (pare_circle_range){ angle + range->low, angle + range->high };
    narrow(range, copysign(SMALLEST_HALF_SPAN, angle), copysign(LARGEST_HALF_SPAN, angle));
    narrow_to_cone(range, pare_turn(edge->from->out.axis, end), edge->from->out.slope);
    narrow_to_cone(range, pare_turn(end, edge->to->in.axis), edge->to->in.slope);
    return range->low <= range->high;
}

/* A radius that is too small grows to fit, so any short number below half the chord gives an exact half circle. */
static double short_radius_below(double half_chord)
{
    double below = 0.99 * half_chord;
    return below >= 1 ? floor(pare_min(below, 9)) : 1 / pare_power_of_ten(pare_decimals_for(below));
}

bool pare_circle_choose(const pare_edge *edge, pare_circle_range range, pare_arc *arc)
{
    double half_chord = pare_distance(edge->from->at, edge->to->at) / 2, quarter = PARE_PI / 2;
    double low = pare_min(fabs(range.low), fabs(range.high)), high = pare_max(fabs(range.low), fabs(range.high));
    *arc = (pare_arc){ .sweep = range.low > 0, .large = low > quarter };
    if (low <= quarter && high >= quarter) {
        arc->radius_x = arc->radius_y = short_radius_below(half_chord);
        return true;
    }
    if (arc->large)
        low = pare_max(low, quarter + HALF_CIRCLE_GAP);
    else
        high = pare_min(high, quarter - HALF_CIRCLE_GAP);
    double one = half_chord / pare_direction(low).y, other = half_chord / pare_direction(high).y;
    double middle = 2 * one * other / (one + other);
    for (int decimals = 0; decimals <= edge->contour->task->decimals + EXTRA_RADIUS_DECIMALS && low <= high;
         decimals++) {
        arc->radius_x = arc->radius_y = pare_round(middle, decimals);
        if (arc->radius_x >= pare_min(one, other) && arc->radius_x <= pare_max(one, other))
            return true;
    }
    return false;
}
