/* Finds the segments that some outlines draw more than once, in either direction. */
#ifndef PARE_ENGINE_DUPLICATES_H
#define PARE_ENGINE_DUPLICATES_H

#include <stdint.h>

#include "geometry/matrix.h"
#include "geometry/path.h"

#define PARE_NO_SEGMENT UINT32_MAX

/* A segment that is known to draw what one of another outline does. */
typedef struct {
    uint32_t outline, segment; /* the first is PARE_NO_SEGMENT if there is no link */
    bool reversed;
} pare_link;

typedef struct {
    const pare_path *path;
    const pare_matrix *placement;
    size_t page;
    int fill_side;    /* as drawn: 1 or -1 for left or right, and 0 if it is not filled */
    pare_link *links; /* for each segment, or NULL; they lead to segments that have none */

    /* Set by the search. */
    size_t first; /* the number of its first segment */
    pare_box box; /* as drawn, with room for the tolerance; empty if it is no region */
    bool has_duplicates, has_neighbours;
    bool shares_duplicates; /* with another outline */
} pare_outline;

/* One segment. They are numbered in order, through all the outlines. */
typedef struct {
    uint32_t outline, contour;
    uint32_t leader; /* the one that stands for its duplicates, which may be itself; PARE_NO_SEGMENT if it has none */
    uint32_t next;   /* the duplicate after it, or PARE_NO_SEGMENT */
    bool reversed;   /* against its leader */
    bool goes_on;    /* every duplicate continues with one of the segment after this one */
} pare_duplicate;

typedef struct {
    pare_outline *outlines;
    size_t outline_count;
    pare_duplicate *items; /* owned; NULL if there are no duplicates */
    size_t count;
} pare_duplicates;

/* The outlines must be set. Gives PARE_TOO_LARGE for a billion segments. */
pare_status pare_duplicates_find(pare_duplicates *duplicates);

const pare_segment *pare_duplicate_segment(const pare_duplicates *duplicates, uint32_t index);
const pare_contour *pare_duplicate_contour(const pare_duplicates *duplicates, uint32_t index);

/* The segment after or before one in its contour, or PARE_NO_SEGMENT at an open end. */
uint32_t pare_duplicate_neighbour(const pare_duplicates *duplicates, uint32_t index, bool after);

#endif
