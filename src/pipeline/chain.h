/* Pairs the ends of open lines that lie near each other. */
#ifndef PARE_PIPELINE_CHAIN_H
#define PARE_PIPELINE_CHAIN_H

#include <stdint.h>

#include "geometry/point.h"

#define PARE_NO_PARTNER SIZE_MAX

/* Line n has the ends 2n and 2n + 1. */
typedef struct {
    pare_point at, outward; /* the second is of unit length */
    bool may_close;         /* it may be paired with the other end of its own line */
    size_t partner;
} pare_line_end;

/* Sets each partner: the nearest free end first, and of equally near ones the straightest way on. False when memory
 * runs out. */
bool pare_pair_ends(pare_line_end *ends, size_t count, double distance);

#endif
