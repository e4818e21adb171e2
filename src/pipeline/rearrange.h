/* --crop and --join, which change the contours of shapes before the engine sees them. */
#ifndef PARE_PIPELINE_REARRANGE_H
#define PARE_PIPELINE_REARRANGE_H

#include "pipeline/edit.h"

typedef struct {
    size_t shape, segments_before;
} pare_shape_change;

/* Zeroed but for the first two, it is ready. Release it with free(changes.items). */
typedef struct {
    const pare_edit *edit; /* prepared */
    bool converts;
    PARE_ARRAY(pare_shape_change) changes;
} pare_rearrangement;

/* These give false when memory runs out. */

/* Drops what lies wholly outside the clip or the page. */
bool pare_crop(pare_rearrangement *all);

/* Chains open strokes of one style whose ends lie within `distance`, in native units. */
bool pare_join(pare_rearrangement *all, double distance);

/* Gives a shape a new path, which it takes over after any result. */
bool pare_rearrange(pare_rearrangement *all, size_t shape, pare_path *path);

/* After the engine: makes each new path a result that the writer must store. */
bool pare_rearrangement_finish(const pare_rearrangement *all);

#endif
