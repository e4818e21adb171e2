/* Edits shapes: plans each contour, verifies the whole, and plans again more tightly wherever it has a fault, until in
 * the end the input is copied there. */
#ifndef PARE_ENGINE_ENGINE_H
#define PARE_ENGINE_ENGINE_H

#include "engine/duplicates.h"
#include "plan/contour.h"
#include "verify/verify.h"

typedef enum {
    PARE_UNCHANGED, /* there is nothing to do */
    PARE_EDITED,
    PARE_TOO_FINE, /* no bound can be had, for the size of its numbers or on its grid */
    PARE_UNSAFE    /* it has a fault that no retry cures, and cannot be copied */
} pare_verdict;

/* One shape. */
typedef struct {
    pare_task task;
    const pare_path *path;
    const struct pare_snapped *snapped; /* what `path` was made from, or NULL */
    pare_masters *masters;              /* or NULL; it receives their results and slack */

    /* Set by the engine. The caller clears `result` after any outcome. */
    pare_verdict verdict;
    pare_path result;
    double bound;       /* on the distance of the paint, with all of the budget that is used */
    pare_fault fault;   /* that kept a flattened stretch curved, or that a conversion could not avoid */
    bool leaves_curves; /* although it flattens */
    bool shares_border;
    bool lost_junk; /* set by the pipeline */
} pare_job;

/* These return false when memory runs out. */
bool pare_engine_edit(pare_workspace *workspace, pare_job *job);

/* Edits shapes together, so that a stretch that they draw more than once comes out the same each time, and neighbours
 * stay apart. `jobs` has one for each outline of `duplicates`, or NULL where that stays as it is or is edited alone. */
bool pare_engine_edit_together(pare_workspace *workspaces, unsigned threads, pare_job *const *jobs,
                               const pare_duplicates *duplicates, double drawn_tolerance);

#endif
