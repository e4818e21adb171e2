/* Everything that the engine is told about one shape. Distances are in the shape's own coordinates. */
#ifndef PARE_TASK_TASK_H
#define PARE_TASK_TASK_H

#include "geometry/matrix.h"
#include "geometry/path.h"
#include "geometry/rules.h"

enum { PARE_NO_GRID = -1 };

/* How a shape's tolerance is spent. The other parts add up to at most `total`. */
typedef struct {
    double total;
    double reading;    /* the path may lie this far from what the file describes */
    double rendering;  /* a device rounds each point by up to this much */
    double writing;    /* a pen that adds relative numbers may drift this far */
    double arithmetic; /* rounding in doubles, here and in the writer */
    double fitting;    /* the rest, which fitting and quantising share, since the proof is on the quantised numbers */
} pare_budget;

typedef struct {
    pare_budget budget;
    bool flattens;
    bool arcs; /* it flattens to circular arcs as well as lines */
    bool tidies;
    pare_method method; /* not the default */
    unsigned keep;      /* PARE_KEEP_ flags; 0 keeps nothing */
    pare_stroke stroke;
    bool is_filled;        /* so an open contour has an implied closing line */
    bool is_nonzero;       /* it is known to be filled by that rule */
    pare_matrix placement; /* where it is first drawn, or zeroed */
    pare_storage storage;
    int decimals;        /* of the grid, or PARE_NO_GRID; text gets more where the promises need them */
    bool fixed_decimals; /* the user chose them */
    bool fewest_bytes;   /* otherwise the fewest segments */
    bool keeps_box;      /* that of the nodes and handles stays exactly as it is */
    bool free_vertices;
    double em;    /* of the font, if the shape is a glyph; otherwise 0 */
    double slant; /* x over y, along the font's italic angle */

    unsigned threads;                    /* for a very long contour; 0 is one */
    bool (*is_cancelled)(void *context); /* or NULL */
    void *cancel_context;

    /* Set by the engine. */
    bool converts;    /* the input has segments that cannot be copied */
    bool is_fragment; /* its open ends join other outlines, so they stay as they are */
} pare_task;

/* `rendering` and `writing` are what the format would like; a tiny tolerance gives them less. */
pare_budget pare_budget_of(double total, double reading, double rendering, double writing);

static inline bool pare_task_is_cancelled(const pare_task *task)
{
    return task->is_cancelled && task->is_cancelled(task->cancel_context);
}

/* What an attempt comes to. Cancelled work ends as if memory had run out. */
typedef enum { PARE_FITTED, PARE_NO_FIT, PARE_OUT_OF_MEMORY } pare_outcome;

static inline pare_outcome pare_fitted_if_stored(bool stored)
{
    return stored ? PARE_FITTED : PARE_OUT_OF_MEMORY;
}

/* Retries give each input segment a tightness. A step of it divides the tolerance by PARE_TIGHTENING, and a segment
 * whose tightness has the bit PARE_LOCKED is copied. */
enum { PARE_TIGHTENING = 3, PARE_LOCKED = 0x40 };

static inline double pare_tolerance_share(unsigned tightness)
{
    double share = 1;
    for (unsigned step = tightness % PARE_LOCKED; step > 0; step--)
        share /= PARE_TIGHTENING;
    return share;
}

static inline bool pare_task_writes(const pare_task *task, pare_verb kind)
{
    return kind == PARE_LINE || (task->storage.kinds & PARE_KIND(kind));
}

static inline bool pare_task_writes_curves(const pare_task *task)
{
    return task->storage.kinds & (PARE_KIND(PARE_CUBIC) | PARE_KIND(PARE_QUADRATIC));
}

static inline bool pare_task_writes_splines(const pare_task *task)
{
    return pare_task_writes(task, PARE_QUADRATIC) && !pare_task_writes(task, PARE_CUBIC);
}

/* A bulge of this size is a flaw to a designer, however loose the tolerance is. */
static inline double pare_task_detail(const pare_task *task)
{
    return task->em > 0 ? pare_min(task->budget.total, task->em / 1000) : task->budget.total;
}

/* Whether the method searches for the fewest segments, rather than merging from left to right. */
static inline bool pare_task_searches(const pare_task *task)
{
    return task->method == PARE_METHOD_BEST || task->method == PARE_METHOD_FAST;
}

#endif
