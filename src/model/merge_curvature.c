/* N3: the handle lengths x and y that keep both end curvatures solve a x^2 + c y = u and b y^2 + c x = v. */
#include "model/merge.h"

enum { MAX_DEGREE = 4, BISECTION_STEPS = 64, NEWTON_STEPS = 12 };

/* The chord has length one, so these are pure numbers. */
static const double NEGLIGIBLE = 1e-12;
static const double NEARLY_PARALLEL = 1e-2; /* below this the quartic loses its digits */
static const double LONGEST_HANDLE = 1e4;

typedef struct {
    double a, b, c, u, v;
} equations;

static double polynomial_at(const double *coefficients, int degree, double x)
{
    double value = coefficients[degree];
    while (degree--)
        value = value * x + coefficients[degree];
    return value;
}

static double bisect(const double *coefficients, int degree, double low, double high)
{
    bool rising = polynomial_at(coefficients, degree, low) < 0;
    for (int step = 0; step < BISECTION_STEPS; step++) {
        double middle = (low + high) / 2;
        *((polynomial_at(coefficients, degree, middle) < 0) == rising ? &low : &high) = middle;
    }
    return high;
}

/* The roots from 0 to LONGEST_HANDLE, in order: at most one lies between neighbouring roots of the derivative. */
static int positive_roots(const double *coefficients, int degree, double *roots)
{
    if (degree == 0)
        return 0;
    double derivative[MAX_DEGREE], stops[MAX_DEGREE + 1];
    for (int i = 0; i < degree; i++)
        derivative[i] = (i + 1) * coefficients[i + 1];
    int turns = positive_roots(derivative, degree - 1, stops), count = 0;
    stops[turns] = LONGEST_HANDLE;
    for (int i = 0; i <= turns; i++) {
        double low = i ? stops[i - 1] : 0;
        double before = polynomial_at(coefficients, degree, low), after = polynomial_at(coefficients, degree, stops[i]);
        if ((before < 0) != (after < 0))
            roots[count++] = bisect(coefficients, degree, low, stops[i]);
        else if (i < turns && fabs(after) <= NEGLIGIBLE * fabs(coefficients[0]))
            roots[count++] = stops[i]; /* a double root, as for a parabola */
    }
    return count;
}

static double residual(equations e, pare_point p)
{
    return fabs(e.a * p.x * p.x + e.c * p.y - e.u) + fabs(e.b * p.y * p.y + e.c * p.x - e.v);
}

static pare_point polish(equations e, pare_point p)
{
    for (int step = 0; step < NEWTON_STEPS; step++) {
        double f = e.a * p.x * p.x + e.c * p.y - e.u, g = e.b * p.y * p.y + e.c * p.x - e.v;
        double fx = 2 * e.a * p.x, gy = 2 * e.b * p.y, determinant = fx * gy - e.c * e.c;
        pare_point next = { p.x - (f * gy - g * e.c) / determinant, p.y - (g * fx - f * e.c) / determinant };
        if (!(residual(e, next) < residual(e, p)))
            break;
        p = next;
    }
    return p;
}

static int solve(equations e, pare_point lengths[MAX_DEGREE])
{
    bool flat_start = fabs(e.a) < NEGLIGIBLE, flat_end = fabs(e.b) < NEGLIGIBLE, parallel = fabs(e.c) < NEGLIGIBLE;
    if (parallel && (flat_start || flat_end)) {
        bool possible = (flat_start ? fabs(e.u) < NEGLIGIBLE : e.u / e.a > 0) &&
                        (flat_end ? fabs(e.v) < NEGLIGIBLE : e.v / e.b > 0);
        return possible ? PARE_CURVATURE_UNDETERMINED : 0;
    }
    if (flat_start) {
        double y = e.u / e.c;
        lengths[0] = (pare_point){ (e.v - e.b * y * y) / e.c, y };
        return 1;
    }
    if (flat_end) {
        double x = e.v / e.c;
        lengths[0] = (pare_point){ x, (e.u - e.a * x * x) / e.c };
        return 1;
    }
    if (parallel || fabs(e.c) < NEARLY_PARALLEL * pare_min(fabs(e.u), fabs(e.v))) {
        lengths[0] = polish(e, (pare_point){ sqrt(e.u / e.a), sqrt(e.v / e.b) });
        return 1;
    }
    double quartic[] = { e.b * e.u * e.u - e.c * e.c * e.v, e.c * e.c * e.c, -2 * e.a * e.b * e.u, 0, e.a * e.a * e.b };
    double roots[MAX_DEGREE];
    int count = positive_roots(quartic, MAX_DEGREE, roots);
    for (int i = 0; i < count; i++)
        lengths[i] = polish(e, (pare_point){ roots[i], (e.u - e.a * roots[i] * roots[i]) / e.c });
    return count;
}

int pare_merge_curvature_roots(const pare_cubic *first, const pare_cubic *last, pare_cubic solutions[4])
{
    double size = pare_distance(first->p0, last->p3);
    if (!(size > 0))
        return 0;
    pare_point chord = pare_scale(pare_sub(last->p3, first->p0), 1 / size);
    double lead = pare_distance(first->p0, first->p1), tail = pare_distance(last->p2, last->p3);
    if (lead <= NEGLIGIBLE * size || tail <= NEGLIGIBLE * size)
        return PARE_CURVATURE_UNDETERMINED;
    pare_point out = pare_unit_vector(pare_sub(first->p1, first->p0)),
               in = pare_unit_vector(pare_sub(last->p3, last->p2));
    equations e = { .a = pare_cross(out, pare_sub(first->p2, first->p1)) / lead * (size / lead),
                    .b = pare_cross(pare_sub(last->p2, last->p1), in) / tail * (size / tail),
                    .c = pare_cross(out, in),
                    .u = pare_cross(out, chord),
                    .v = pare_cross(chord, in) };
    pare_point lengths[MAX_DEGREE];
    int found = solve(e, lengths), count = 0;
    for (int i = 0; i < found; i++)
        if (lengths[i].x > 0 && lengths[i].y > 0 && lengths[i].x + lengths[i].y < LONGEST_HANDLE)
            solutions[count++] = (pare_cubic){ first->p0, pare_along(first->p0, out, lengths[i].x * size),
                                               pare_along(last->p3, in, -lengths[i].y * size), last->p3 };
    return found == PARE_CURVATURE_UNDETERMINED ? found : count;
}
