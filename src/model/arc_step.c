#include "model/arc_step.h"

#include "geometry/grid.h"
#include "verify/arcs.h"

/* The cosine of what the longest arc lacks of a full turn. Rounding the ends of a longer one moves it far. */
static const double LONGEST_ARC = 0.7;

/* In radians. */
static const double LINE_KINK = 0.004;      /* a line in place of an arc turns the tangents by at most this */
static const double RADIUS_KINK = 0.001;    /* and a rounded radius by this */
static const double HALF_CIRCLE_GAP = 0.02; /* nearer to a half circle, single precision moves the centre a long way */

/* In tolerances. */
static const double SHORTEST_CHORD = 0.25;
static const double LINE_SHIFT = 0.03, RADIUS_SHIFT = 0.01, HALF_CIRCLE_SHIFT = 0.1; /* how far those move an arc */
static const double MOST_DRAWN_OFF = 0.7;

/* The direction, about a unit long, in which the circle of a curvature passes a point that is seen near it. */
static pare_point heading_at(pare_point seen, double curvature)
{
    return (pare_point){ 1 - curvature * seen.y, curvature * seen.x };
}

/* Positive to the left of the circle. */
static double offset_from_circle(pare_point seen, double curvature)
{
    return (2 * seen.y - curvature * pare_dot(seen, seen)) / (1 + pare_length(heading_at(seen, curvature)));
}

/* An upper estimate of how far outside an arc its cubics lie, which needs no angle. Beyond a quarter turn it is that of
 * a quarter turn. */
static double drawn_off(pare_point seen, double curvature)
{
    double sine_squared = pare_min(seen.x > 0 ? seen.y * seen.y / pare_dot(seen, seen) : 1, 0.5); /* of half the span */
    return sine_squared * sine_squared * sine_squared / (445 * pare_max(fabs(curvature), 1e-300));
}

pare_arc_fan pare_fan_open(const pare_arc_stretch *stretch, const pare_arc_node *node)
{
    double sharpest = 1 / stretch->samples[node->next].room;
    return (pare_arc_fan){ .low = -sharpest, .high = sharpest, .next = node->next };
}

/* A circle of curvature k passes a point q at the distance d where k (q.q - d d) = 2 (q.y - d). */
void pare_fan_advance(pare_arc_fan *fan, const pare_arc_stretch *stretch, const pare_arc_node *node, size_t end)
{
    bool is_rendered = pare_arcs_are_rendered(stretch->contour->task);
    pare_arc_fan now = *fan;
    for (; now.next < end; now.next++) {
        const pare_arc_sample *sample = &stretch->samples[now.next];
        pare_point seen = pare_seen_from(node, sample->at);
        double room = sample->room, outside = pare_dot(seen, seen) - room * room;
        double low = outside > 0 ? pare_max(now.low, (seen.y - room) * (2 / outside)) : now.low;
        double high = outside > 0 ? pare_min(now.high, (seen.y + room) * (2 / outside)) : now.high;
        double middle = (low + high) / 2;
        pare_point heading = heading_at(pare_lerp(now.last, seen, 0.5), middle);
        double behind = pare_max(now.behind - pare_dot(heading, pare_sub(seen, now.last)), 0);
        if (low > high || behind > room || (seen.x < -room && 1 - middle * seen.y > LONGEST_ARC) ||
            (is_rendered && low * high > 0 && drawn_off(seen, middle) > MOST_DRAWN_OFF * room))
            break;
        now = (pare_arc_fan){ low, high, now.next, seen, behind };
    }
    *fan = now;
}

pare_point pare_foot_on_circle(const pare_arc_node *node, double curvature, pare_point p)
{
    pare_point seen = pare_seen_from(node, p);
    pare_point left = pare_perpendicular(pare_unit_vector(heading_at(seen, curvature)));
    return pare_along(p, pare_rotated(left, node->tangent), -offset_from_circle(seen, curvature));
}

static bool is_line(const pare_arc_stretch *stretch, pare_point chord)
{
    return fabs(chord.y) <= pare_min(LINE_KINK * chord.x, 4 * LINE_SHIFT * stretch->contour->tolerance);
}

bool pare_arc_is_line(const pare_arc_stretch *stretch, const pare_arc_node *from, pare_point to)
{
    return is_line(stretch, pare_seen_from(from, to));
}

static bool is_near_half_circle(const pare_arc_stretch *stretch, pare_point chord)
{
    return pare_arcs_are_rendered(stretch->contour->task) && fabs(chord.x) < HALF_CIRCLE_GAP * fabs(chord.y);
}

bool pare_arc_arrive(const pare_arc_stretch *stretch, const pare_arc_node *from, pare_arc_node *to)
{
    pare_point chord = pare_seen_from(from, to->at), half_turn = pare_unit_vector(chord);
    pare_point turn = is_line(stretch, chord) ? half_turn : pare_rotated(half_turn, half_turn);
    double tolerance = stretch->contour->tolerance, room = stretch->samples[from->next].room;
    to->tangent = pare_rotated(from->tangent, turn);
    return pare_dot(chord, chord) > SHORTEST_CHORD * SHORTEST_CHORD * room * room &&
           !(chord.x < 0 && turn.x > LONGEST_ARC) &&
           !(is_near_half_circle(stretch, chord) && fabs(chord.x) / 2 > HALF_CIRCLE_SHIFT * tolerance);
}

double pare_arc_drawn_off(const pare_arc_stretch *stretch, const pare_arc_node *from, pare_point to)
{
    pare_point chord = pare_seen_from(from, to);
    return pare_arcs_are_rendered(stretch->contour->task) ? drawn_off(chord, pare_curvature_to(chord)) : 0;
}

double pare_arc_deviation(const pare_arc_stretch *stretch, const pare_arc_node *from, const pare_arc_node *to)
{
    pare_point chord = pare_seen_from(from, to->at);
    double curvature = pare_curvature_to(chord), off = pare_arc_drawn_off(stretch, from, to->at), worst = 0;
    for (const pare_arc_sample *s = stretch->samples + from->next; s < stretch->samples + to->next; s++)
        worst = pare_max(worst, (fabs(offset_from_circle(pare_seen_from(from, s->at), curvature)) + off) / s->room);
    return worst;
}

/* The radius with the fewest decimals that draws all but the same arc. `sine` and `cosine` are of half its span. */
static double short_radius(double radius, double sine, double cosine, double tolerance)
{
    double most_turn = pare_min(RADIUS_KINK, RADIUS_SHIFT * tolerance * (1 + cosine) / (radius * sine));
    double most_change = most_turn * radius * fabs(cosine) / sine;
    for (int decimals = 0; decimals < pare_decimal_places(radius); decimals++)
        if (fabs(pare_round(radius, decimals) - radius) <= most_change)
            return pare_round(radius, decimals);
    return radius;
}

pare_segment pare_arc_segment(const pare_arc_stretch *stretch, const pare_arc_node *from, pare_point to)
{
    pare_point chord = pare_seen_from(from, to), half_turn = pare_unit_vector(chord);
    if (is_line(stretch, chord))
        return pare_segment_line(from->at, to);
    double radius = 1 / fabs(pare_curvature_to(chord));
    if (is_near_half_circle(stretch, chord)) { /* a radius that is too small grows to fit exactly */
        double below = 0.9 * radius;
        radius = pare_round(below, pare_decimals_for(below / 10));
    } else if (pare_arcs_are_rendered(stretch->contour->task)) {
        radius = short_radius(radius, fabs(half_turn.y), half_turn.x, stretch->contour->tolerance);
    }
    return pare_segment_arc(from->at, (pare_arc){ radius, radius, 0, chord.x<0, chord.y> 0 }, to);
}
