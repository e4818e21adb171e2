/* Finds the places where the boundary of a result comes near itself.
 *
 * A tree of boxes first picks out the segments that may. Those are cut into nearly straight strips, which a binary
 * space partition pairs up. It also splits along the strips themselves, so nested and parallel curves take linear time.
 */
#ifndef PARE_VERIFY_NEAR_PAIRS_H
#define PARE_VERIFY_NEAR_PAIRS_H

#include "task/draft.h"

enum { PARE_NO_SIDE = -1 };

/* The work allowed for each input segment and each strip, which keeps the time linear in a tangle. */
enum { PARE_STEPS_PER_ITEM = 512 };

/* A segment of the boundary that has a length. */
typedef struct {
    const pare_segment *segment;
    pare_origin origin;
    uint32_t contour;
    int32_t next;    /* the side that starts where it ends, or PARE_NO_SIDE */
    bool has_passed; /* two such sides need no look, nor do two copies */
    double reach;    /* two sides are near if they come within the sum of theirs */

    /* Set by the search. */
    bool is_near;
    double start, length, loop; /* along the contour; the last is its whole length, or infinite if it is open */
} pare_side;

/* The part of a side between two parameters. */
typedef struct {
    pare_point from, to;
    float low, high;
    float bulge;  /* the most that it leaves its chord */
    float sag;    /* how far its middle lies to the left of its chord */
    float margin; /* that, and the side's reach */
    uint32_t side;
    uint32_t last_contact; /* for the caller; zero at first */
    uint64_t cuts;         /* a bit for each depth at which the partition runs through it */
} pare_strip;

typedef struct {
    uint32_t first, second;
    float distance; /* at least */
} pare_strip_pair;

/* A zeroed one is empty. The caller sets the sides, contour by contour, and the steps. */
typedef struct {
    PARE_ARRAY(pare_side) sides;
    PARE_ARRAY(pare_strip) strips;
    PARE_ARRAY(pare_strip_pair) pairs; /* of different sides */
    long steps_left;                   /* below zero if the list is not complete */
} pare_near_pairs;

/* Returns false when memory runs out. */
bool pare_find_near_pairs(pare_near_pairs *near, double tolerance);
void pare_near_pairs_free(pare_near_pairs *near);

#endif
