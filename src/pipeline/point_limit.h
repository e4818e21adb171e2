/* Edits that mind a device's limit on the points in a path. */
#ifndef PARE_PIPELINE_POINT_LIMIT_H
#define PARE_PIPELINE_POINT_LIMIT_H

#include "pipeline/device.h"
#include "pipeline/edit.h"

/* Takes back a shape's result. */
void pare_edit_undo(pare_shape *shape);

/* Edits afresh just the shapes marked in `chosen`, perhaps with lines alone. Their borders with the others stay as in
 * the input. The document must not load on demand. */
pare_status pare_edit_again(const pare_edit *edit, const bool *chosen, const bool *with_lines, pare_error *error);

/* Like pare_edit_run(), but no path goes over the limit, or further over it. Fewer segments can mean more points. */
pare_status pare_edit_run_within_limit(pare_edit *edit, pare_error *error);

#endif
