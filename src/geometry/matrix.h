/* Affine maps, in the order of SVG and PostScript: x' = a x + c y + e, y' = b x + d y + f. */
#ifndef PARE_GEOMETRY_MATRIX_H
#define PARE_GEOMETRY_MATRIX_H

#include "geometry/point.h"

typedef struct {
    double a, b, c, d, e, f;
} pare_matrix;

static inline pare_matrix pare_matrix_identity(void)
{
    return (pare_matrix){ 1, 0, 0, 1, 0, 0 };
}

static inline pare_point pare_matrix_apply(pare_matrix m, pare_point p)
{
    return (pare_point){ m.a * p.x + m.c * p.y + m.e, m.b * p.x + m.d * p.y + m.f };
}

/* For a direction or a difference, which the offset does not move. */
static inline pare_point pare_matrix_apply_to_vector(pare_matrix m, pare_point vector)
{
    m.e = m.f = 0;
    return pare_matrix_apply(m, vector);
}

/* The map that applies `inner` first. */
static inline pare_matrix pare_matrix_compose(pare_matrix outer, pare_matrix inner)
{
    pare_point origin = pare_matrix_apply(outer, (pare_point){ inner.e, inner.f });
    return (pare_matrix){ outer.a * inner.a + outer.c * inner.b,
                          outer.b * inner.a + outer.d * inner.b,
                          outer.a * inner.c + outer.c * inner.d,
                          outer.b * inner.c + outer.d * inner.d,
                          origin.x,
                          origin.y };
}

static inline bool pare_matrix_same(pare_matrix m, pare_matrix n)
{
    return m.a == n.a && m.b == n.b && m.c == n.c && m.d == n.d && m.e == n.e && m.f == n.f;
}

/* The most that a distance grows: the larger singular value. */
static inline double pare_matrix_stretch(pare_matrix m)
{
    return (pare_length((pare_point){ m.a + m.d, m.b - m.c }) + pare_length((pare_point){ m.a - m.d, m.b + m.c })) / 2;
}

/* The map from the coordinates that `from` places to those that `to` places. It is not finite if `to` has no inverse.
 */
static inline pare_matrix pare_matrix_between(pare_matrix from, pare_matrix to)
{
    double scale = 1 / (to.a * to.d - to.b * to.c);
    pare_matrix back = { to.d * scale, -to.b * scale, -to.c * scale, to.a * scale, 0, 0 };
    pare_matrix between =
        pare_matrix_compose(back, (pare_matrix){ from.a, from.b, from.c, from.d, from.e - to.e, from.f - to.f });
    bool only_moves = from.a == to.a && from.b == to.b && from.c == to.c && from.d == to.d;
    return only_moves ? (pare_matrix){ 1, 0, 0, 1, between.e, between.f } : between;
}

#endif
