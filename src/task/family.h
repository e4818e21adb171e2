/* The masters of an outline, as the engine sees them. A static outline is a family of one.
 *
 * A compiled font stores each region as a correction to those before it, which is no outline that anyone drew. The
 * engine works on the outline at each region's peak instead, and quantises so that the corrections are on the grid. */
#ifndef PARE_TASK_FAMILY_H
#define PARE_TASK_FAMILY_H

#include "geometry/masters.h"
#include "task/task.h"

enum { PARE_MAX_FAMILY = PARE_MAX_MASTERS + 1 };

typedef struct {
    size_t size;
    const pare_path *paths; /* the default first */
    pare_masters space;     /* its corners, as weights of these paths; it owns nothing */

    /* Owned; NULL where the masters are stored as they are drawn. */
    double *grid_mixing; /* size - 1 rows: what a master takes from the differences of those before it */
    double *own_corners;
    pare_path *own_paths;
    uint32_t *own_neighbours;
} pare_family;

static inline pare_family pare_family_of(const pare_path *path)
{
    return (pare_family){ .size = 1, .paths = path };
}

/* `masters` may be NULL. Gives PARE_NO_FIT if the outlines do not match or have arcs. Free it after any outcome. */
pare_outcome pare_family_open(pare_family *family, const pare_path *path, const pare_masters *masters);
void pare_family_free(pare_family *family);

/* A family with no paths, in which the masters after the default come `times` times over, each time with a design space
 * of their own. There may be at most PARE_MAX_MASTERS. Returns false when memory runs out; free it in any case. */
bool pare_family_repeat(const pare_family *family, size_t times, pare_family *repeated);

/* Turns results for the masters after the default back into the form in which they are stored. */
void pare_family_store(const pare_family *family, const pare_path *base, pare_path *others);

/* A point of the grid on which a point of `master` must lie, given its places in the masters before, `stride` apart. */
pare_point pare_family_grid_origin(const pare_family *family, const pare_point *places, size_t stride, size_t master);

/* Rounds the places of one point in all masters. */
void pare_family_round(const pare_family *family, pare_point *places, int decimals);

/* Whether the node between two segments lies midway between their handles in every master. */
bool pare_family_implies(const pare_family *family, size_t before, size_t after);

/* The design-space locations at which the paint is inspected: the corners, or the masters if those are too many. */
size_t pare_family_location_count(const pare_family *family);
void pare_family_location(const pare_family *family, size_t index, double weights[PARE_MAX_MASTERS]);

#endif
