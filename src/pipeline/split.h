/* Splits a path into several that paint the same, each within the limit of a device. */
#ifndef PARE_PIPELINE_SPLIT_H
#define PARE_PIPELINE_SPLIT_H

#include "pipeline/device.h"
#include "task/task.h"

#define PARE_SPLIT_SHARE 0.01

/* Splits the shape's outline, and on PARE_FITTED makes the pieces its result. Contours are cut only with `may_cut`. New
 * points lie within PARE_SPLIT_SHARE of `tolerance`, in native units, of the outline; the shape's bound grows by that.
 */
pare_outcome pare_split_shape(const pare_device *device, pare_shape *shape, bool may_cut, double tolerance);

/* What follows is for the parts of the splitter. */

typedef struct {
    const pare_device *device;
    const pare_shape *shape;
    int decimals; /* of new points */
    bool has_new_points;
    pare_shape_result result;
    size_t last_points; /* in the last piece */
} pare_splitter;

/* Paints all of `path` in the manner of `piece`. With `may_share`, the last piece takes it if it has room. */
pare_outcome pare_split_add(pare_splitter *splitter, const pare_path *path, pare_split_piece piece, bool may_share);

/* These add pieces that overlap, so they need opaque paint. */
pare_outcome pare_split_fill(pare_splitter *splitter, const pare_path *path);
pare_outcome pare_split_stroke(pare_splitter *splitter, const pare_path *path, size_t contour);

#endif
