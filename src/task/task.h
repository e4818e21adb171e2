/* Everything that an operator is told about one shape. Distances are in the shape's own coordinates. */
#ifndef PARE_TASK_TASK_H
#define PARE_TASK_TASK_H

#include "geometry/matrix.h"
#include "geometry/path.h"
#include "geometry/rules.h"

enum { PARE_NO_GRID = -1 };

typedef struct {
    double tolerance;
    pare_method method; /* not the default */
    unsigned keep;      /* PARE_KEEP_ flags; 0 keeps nothing */
    pare_stroke stroke;
    pare_matrix placement; /* where it is first drawn, or zeroed */
    pare_storage storage;
    int decimals;        /* of the grid, or PARE_NO_GRID; text gets more where the promises need them */
    bool fixed_decimals; /* the user chose them */
    bool fewest_bytes;   /* otherwise the fewest segments */
    bool converts;       /* the input has segments that cannot be copied; the simplifier sets this itself */
    bool keeps_box;      /* that of the nodes and handles stays exactly as it is */
    bool free_vertices;
    bool is_fragment; /* its open ends join other outlines, so they stay as they are */
} pare_task;

static inline bool pare_task_writes(const pare_task *task, pare_verb kind)
{
    return task->storage.kinds & PARE_KIND(kind);
}

static inline bool pare_task_writes_curves(const pare_task *task)
{
    return task->storage.kinds & (PARE_KIND(PARE_CUBIC) | PARE_KIND(PARE_QUADRATIC));
}

static inline bool pare_task_writes_splines(const pare_task *task)
{
    return pare_task_writes(task, PARE_QUADRATIC) && !pare_task_writes(task, PARE_CUBIC);
}

#endif
