/* Finds whether a contour is its own mirror image, about an upright or a level axis. */
#ifndef PARE_ANALYSE_SYMMETRY_H
#define PARE_ANALYSE_SYMMETRY_H

#include <stdint.h>

#include "geometry/path.h"

enum { PARE_UPRIGHT_AXIS, PARE_LEVEL_AXIS, PARE_AXES };

typedef struct {
    PARE_ARRAY(uint32_t) kept; /* the segments that are longer than the slack; nodes are counted along these */
    bool holds[PARE_AXES];
    size_t node_sums[PARE_AXES]; /* the node i faces the node sum - i, round the contour */
    double asymmetry;            /* the largest gap between a segment and its partner's image */
} pare_symmetry;

/* Segments may differ from their images by `slack`. Returns false when memory runs out; free `kept` in any case. */
bool pare_find_symmetry(const pare_segment *segments, size_t count, bool closed, double slack, pare_symmetry *symmetry);

static inline size_t pare_symmetry_partner(const pare_symmetry *symmetry, int axis, size_t index)
{
    return (symmetry->node_sums[axis] + 2 * symmetry->kept.count - index - 1) % symmetry->kept.count;
}

/* Twice the place of each axis: x for the upright one, and y for the level one. */
pare_point pare_symmetry_sums(const pare_symmetry *symmetry, const pare_segment *segments);

/* The mirror image of a segment, which runs the other way. */
pare_segment pare_mirror_image(const pare_segment *segment, int axis, pare_point sums);

/* The asymmetry of `segments`, which may be another master's; or any value above `limit` that it meets. */
double pare_symmetry_gap(const pare_symmetry *symmetry, int axis, const pare_segment *segments, double limit);

#endif
