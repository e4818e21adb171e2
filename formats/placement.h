/* Boxes under the matrices that place shapes on a page. */
#ifndef PARE_PLACEMENT_H
#define PARE_PLACEMENT_H

#include "geometry/box.h"
#include "geometry/matrix.h"

/* False if it has no inverse. A translation that is not known stays so. */
static inline bool pare_invert(pare_matrix m, pare_matrix *inverse)
{
    double determinant = m.a * m.d - m.b * m.c;
    *inverse = (pare_matrix){ m.d / determinant,
                              -m.b / determinant,
                              -m.c / determinant,
                              m.a / determinant,
                              (m.c * m.f - m.d * m.e) / determinant,
                              (m.b * m.e - m.a * m.f) / determinant };
    return determinant != 0;
}

/* The upright box around a box under a matrix. */
static inline pare_box pare_placed_box(pare_matrix matrix, pare_box box)
{
    pare_box placed = pare_box_empty();
    for (int corner = 0; corner < 4; corner++)
        placed = pare_box_with(placed, pare_matrix_apply(matrix, (pare_point){ corner & 1 ? box.high.x : box.low.x,
                                                                               corner & 2 ? box.high.y : box.low.y }));
    return placed;
}

/* Its low side lies above its high side if the two do not meet. */
static inline pare_box pare_box_overlap(pare_box a, pare_box b)
{
    return (pare_box){ { pare_max(a.low.x, b.low.x), pare_max(a.low.y, b.low.y) },
                       { pare_min(a.high.x, b.high.x), pare_min(a.high.y, b.high.y) } };
}

static inline bool pare_box_holds(pare_box outer, pare_box inner)
{
    return outer.low.x <= inner.low.x && outer.low.y <= inner.low.y && outer.high.x >= inner.high.x &&
           outer.high.y >= inner.high.y;
}

#endif
