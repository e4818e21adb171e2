#include "task/task.h"

/* Shares of the total. */
static const double ARITHMETIC_SHARE = 0.002;     /* enough for coordinates of 500 million tolerances */
static const double MOST_DEVICE_SHARE = 1.0 / 30; /* a device cannot honour a tolerance that is finer than its grid */

pare_budget pare_budget_of(double total, double reading, double rendering, double writing)
{
    pare_budget budget = { .total = total,
                           .reading = reading,
                           .rendering = pare_min(rendering, MOST_DEVICE_SHARE * total),
                           .writing = pare_min(writing, MOST_DEVICE_SHARE * total),
                           .arithmetic = ARITHMETIC_SHARE * total };
    budget.fitting = total - budget.reading - budget.rendering - budget.writing - budget.arithmetic;
    return budget;
}
