/* Between two stations of the pairing, each master's difference is a cubic. So is the difference at any location, with
 * Bernstein coefficients that are the same mix of the masters'. */
#include "masters/fit.h"

pare_segment pare_joint_piece(const pare_joint_fit *fit, size_t outline, size_t piece)
{
    size_t size = fit->joins->family->size;
    const pare_point *c = fit->controls + piece * size + outline;
    if (fit->edge.kind == PARE_LINE)
        return pare_segment_line(c[0], c[size]);
    if (fit->edge.kind == PARE_CUBIC)
        return pare_segment_cubic((pare_cubic){ c[0], c[size], c[2 * size], c[3 * size] });
    pare_point from = piece ? pare_scale(pare_add(c[0], c[size]), 0.5) : c[0];
    pare_point to = piece + 1 < fit->edge.handles ? pare_scale(pare_add(c[size], c[2 * size]), 0.5) : c[2 * size];
    return pare_segment_quadratic(from, c[size], to);
}

double pare_joint_difference_bound(const pare_masters *masters, const pare_cubic *differences, double limit)
{
    enum { COEFFICIENTS = 6 }; /* of the two halves, but for the one that they share, which lies between two others */
    pare_point spreads[COEFFICIENTS][PARE_MAX_SPREAD];
    for (size_t m = 0; m <= masters->count; m++) {
        pare_cubic first, second;
        pare_cubic_halve(differences[m], &first, &second);
        const pare_point coefficients[COEFFICIENTS] = { first.p2, second.p1, first.p1, second.p2, first.p0, second.p3 };
        for (int i = 0; i < COEFFICIENTS; i++)
            spreads[i][m] = coefficients[i];
    }
    double bound = 0;
    for (int i = 0; i < COEFFICIENTS && bound <= limit; i++)
        bound = pare_max(bound, pare_masters_longest(masters, spreads[i]));
    return bound;
}

typedef struct {
    double source, parameter;
} position_on_run;

static double prove_between(const pare_joint_fit *fit, size_t segment, size_t piece, position_on_run a,
                            position_on_run b, double limit)
{
    const pare_family *family = fit->joins->family;
    pare_cubic differences[PARE_MAX_SPREAD];
    for (size_t m = 0; m < family->size; m++) {
        const pare_segment *own = pare_family_segment(family, m, fit->joins->contour, fit->edge.from + segment);
        pare_segment made = pare_joint_piece(fit, m, piece);
        pare_cubic p = pare_cubic_part(&own->curve, a.source - (double)segment, b.source - (double)segment),
                   q = pare_cubic_part(&made.curve, a.parameter - (double)piece, b.parameter - (double)piece);
        differences[m] =
            (pare_cubic){ pare_sub(p.p0, q.p0), pare_sub(p.p1, q.p1), pare_sub(p.p2, q.p2), pare_sub(p.p3, q.p3) };
    }
    return pare_joint_difference_bound(family->masters, differences, limit);
}

double pare_joint_prove(const pare_joint_fit *fit, double tolerance)
{
    size_t pieces = pare_joint_pieces(fit->edge), piece = 0;
    double bound = 0;
    for (size_t i = 0; i + 1 < fit->count; i++) {
        position_on_run a = { fit->source[i], fit->parameter[i] }, end = { fit->source[i + 1], fit->parameter[i + 1] };
        size_t segment = (size_t)a.source;
        for (bool crosses_knot = true; crosses_knot; piece += crosses_knot) {
            double knot = (double)piece + 1;
            crosses_knot = piece + 1 < pieces && end.parameter > knot;
            position_on_run b = end;
            if (crosses_knot)
                b = (position_on_run){
                    a.source + (end.source - a.source) * (knot - a.parameter) / (end.parameter - a.parameter), knot
                };
            double part = prove_between(fit, segment, piece, a, b, tolerance);
            if (!(part <= tolerance))
                return INFINITY;
            bound = pare_max(bound, part);
            a = b;
        }
    }
    return bound;
}
