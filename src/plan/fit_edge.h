/* Prices one edge of a window as a line, an arc or a fitted cubic, and screens it. The cost is known before the fit, so
 * only an edge that would shorten the way to its end is screened. */
#ifndef PARE_PLAN_FIT_EDGE_H
#define PARE_PLAN_FIT_EDGE_H

#include "plan/window.h"

static const double PARE_FAR_OFF = 3; /* in tolerances: an edge that misses by this much is not worth extending */

typedef enum {
    PARE_NOT_NEEDED,
    PARE_TOO_DEAR, /* as longer edges will be too, for that budget */
    PARE_UNSUITED, /* to the cones of its nodes, which says little of longer edges */
    PARE_PASSED,
    PARE_MISSED,
    PARE_MISSED_FAR
} pare_trial;

static inline bool pare_window_writes(const pare_window *window, pare_form form)
{
    const pare_task *task = window->contour->task;
    return form == PARE_FORM_LINE ||
           (pare_task_writes(task, PARE_CUBIC) &&
            (form == PARE_FORM_CURVE || (pare_task_writes(task, PARE_ARC) && window->contour->family->size == 1)));
}

/* Takes the edge if it costs less than `budget` and passes. */
pare_trial pare_try_fit(pare_window *window, size_t from, size_t to, pare_form form, double budget);

/* Offers the edge in each form. */
void pare_propose_fit(pare_window *window, size_t from, size_t to);

#endif
