/* Parts of a filled outline that paint nothing: spikes, which run out and back, and contours with no area. */
#ifndef PARE_ANALYSE_JUNK_H
#define PARE_ANALYSE_JUNK_H

#include "geometry/masters.h"

typedef struct {
    bool is_contour; /* or else a spike */
    pare_point at;
} pare_junk;

/* An outline without its junk. A zeroed one is empty. */
typedef struct {
    PARE_ARRAY(pare_junk) junk;
    pare_path path;
    PARE_ARRAY(size_t) sources; /* for each of its contours, the number that it had */
    pare_path *others;          /* for each master */
    size_t other_count;
} pare_swept;

static const double PARE_JUNK_WIDTH = 0.05; /* of the detail that a designer sees */

/* Only what is junk in every master, and between them, counts, to within `width`, and nothing that is pinned or locked.
 * Returns false when memory runs out; free it after any result. */
bool pare_sweep_junk(const pare_path *path, const pare_masters *masters, double width, pare_swept *swept);
void pare_swept_free(pare_swept *swept);

#endif
