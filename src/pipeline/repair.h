/* Brings the paths that are over the limit of a device under it, and leaves the others. */
#ifndef PARE_PIPELINE_REPAIR_H
#define PARE_PIPELINE_REPAIR_H

#include "pipeline/point_limit.h"

typedef struct {
    const char *remedy;       /* static, as in pare_detail; or NULL */
    double fitting_tolerance; /* for a path that stays over the limit: one that would do, or 0 */
} pare_repair;

/* Sets the results of the shapes that it repairs. `repairs` has a zeroed entry for each shape. */
pare_status pare_repair_shapes(const pare_edit *edit, pare_repair *repairs, pare_error *error);

#endif
