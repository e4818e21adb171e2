/* Combining marks that no layout table places. */
#ifndef PARE_OPENTYPE_MARKS_H
#define PARE_OPENTYPE_MARKS_H

#include "sfnt/container.h"

/* Without GPOS, a shaper places combining marks by the glyphs' boxes. If the face has such marks, sets `keeps_box`. */
pare_status pare_marks_keep_boxes(const pare_container *container, size_t face_index, pare_shape *shapes, size_t count,
                                  pare_error *error);

#endif
