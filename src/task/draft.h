/* An outline being built, with the input that each of its segments stands for. */
#ifndef PARE_TASK_DRAFT_H
#define PARE_TASK_DRAFT_H

#include <stdint.h>

#include "geometry/path.h"

typedef struct {
    uint32_t first, count; /* input segments, counted within the contour; they may go on past its end to its start */
    float bound;           /* on the distance from them, in tolerances */
    bool is_copy;
} pare_origin;

/* A zeroed one is empty. */
typedef struct {
    pare_path path;
    PARE_ARRAY(pare_origin) origins; /* one for each segment */
} pare_draft;

static inline bool pare_draft_add(pare_draft *traced, const pare_segment *segment, pare_origin origin)
{
    return pare_array_reserve(&traced->origins, traced->origins.count + 1) &&
           pare_array_push(&traced->path.segments, *segment) && pare_array_push(&traced->origins, origin);
}

static inline void pare_draft_truncate(pare_draft *traced, size_t segments)
{
    traced->path.segments.count = traced->origins.count = segments;
}

static inline void pare_draft_clear(pare_draft *traced)
{
    pare_path_clear(&traced->path);
    free(traced->origins.items);
    *traced = (pare_draft){ 0 };
}

#endif
