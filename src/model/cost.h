/* What segments cost in a text format once it is compressed, in digits. These are estimates: they steer choices, and
 * the writer has the last word on size. */
#ifndef PARE_MODEL_COST_H
#define PARE_MODEL_COST_H

#include "task/task.h"

/* With its separator. Digits past `decimals` are not counted. */
double pare_number_cost(double value, int decimals);

static inline double pare_point_cost(pare_point p, int decimals)
{
    return pare_number_cost(p.x, decimals) + pare_number_cost(p.y, decimals);
}

/* For a number that is known only roughly. */
double pare_rough_cost(double value, int decimals);

double pare_line_cost(const pare_storage *storage, pare_point from, pare_point to, int decimals);

/* `previous` may be NULL. */
double pare_segment_cost(const pare_storage *storage, const pare_segment *segment, const pare_segment *previous,
                         int decimals);

/* The first handle that is free after `previous` in a segment of the same kind. */
pare_point pare_implied_handle(const pare_segment *previous, pare_verb kind, pare_point start);

#endif
