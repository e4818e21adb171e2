/* The input's boundary as cubics in a tree of boxes, for questions about one place. An open contour ends with its
 * implied closing line, at the position after its segments. */
#ifndef PARE_VERIFY_ORIGINAL_H
#define PARE_VERIFY_ORIGINAL_H

#include "geometry/box_tree.h"
#include "geometry/crossing.h"
#include "task/draft.h"

/* A zeroed one is empty. */
typedef struct {
    const pare_path *path;
    PARE_ARRAY(pare_cubic) cubics;
    PARE_ARRAY(uint32_t)
    starts; /* for each contour: the first cubic of each segment, of the closing line, and the end */
    pare_box_tree tree;
} pare_original;

/* Arcs are followed to within `accuracy`. Returns false when memory runs out; free it after any result. */
bool pare_original_open(pare_original *original, const pare_path *path, bool closes, double accuracy);
void pare_original_free(pare_original *original);

/* The point of a stretch of a contour that is nearest to `p`. */
pare_point pare_original_nearest(const pare_original *original, size_t contour, pare_origin stretch, pare_point p);

/* Whether two contours, or one with itself, cross inside the test's window. */
bool pare_original_crosses(const pare_original *original, size_t first, size_t second, pare_crossing_test *test);

#endif
