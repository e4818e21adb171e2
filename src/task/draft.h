/* A result being built for every master of a family, with the input that each of its segments stands for. */
#ifndef PARE_TASK_DRAFT_H
#define PARE_TASK_DRAFT_H

#include "task/family.h"

typedef struct {
    /* Positions on the input contour: a segment's number plus a parameter. `to` may go on past the contour's end. */
    double from, to;
    float bound; /* on the distance from that stretch, at any design-space location */
    bool is_copy;
} pare_origin;

static inline pare_origin pare_origin_of(double from, double to, double bound)
{
    return (pare_origin){ from, to, (float)(bound * (1 + 1e-7)), false }; /* rounded up */
}

/* A zeroed one is empty, and has one master. */
typedef struct {
    pare_path path;
    pare_path *others; /* for the masters after the default */
    size_t other_count;
    PARE_ARRAY(pare_origin) origins; /* one for each segment */
} pare_draft;

static inline pare_path *pare_draft_path(pare_draft *draft, size_t master)
{
    return master ? &draft->others[master - 1] : &draft->path;
}

/* Those that return a bool give false when memory runs out. */
bool pare_draft_open(pare_draft *draft, const pare_family *family);
void pare_draft_clear(pare_draft *draft);

/* `segments` has one for each master. */
bool pare_draft_add(pare_draft *draft, const pare_segment *segments, pare_origin origin);

/* Adds the segment `index` of a contour of the input as it is. */
bool pare_draft_copy(pare_draft *draft, const pare_family *family, const pare_contour *contour, size_t index);

/* Makes a contour of the segments since the last one. It stands for the input's contour `index`. */
bool pare_draft_end_contour(pare_draft *draft, const pare_family *family, size_t index);

/* Adds a whole contour of another draft for the same family. */
bool pare_draft_take_contour(pare_draft *draft, pare_draft *from, const pare_family *family, size_t index);

void pare_draft_truncate(pare_draft *draft, size_t segments);

/* Moves the segments from `middle` on to the front of those from `first` on. */
void pare_draft_rotate(pare_draft *draft, size_t first, size_t middle);

#endif
