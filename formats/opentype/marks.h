/* What is placed by the boxes of glyphs. */
#ifndef PARE_OPENTYPE_MARKS_H
#define PARE_OPENTYPE_MARKS_H

#include "sfnt/container.h"

/* Without GPOS, a shaper places combining marks by the glyphs' boxes, and a bitmap of sbix is placed by the box of its
 * glyph. If the face has either, sets `keeps_box`. */
pare_status pare_marks_keep_boxes(const pare_container *container, size_t face_index, pare_shape *shapes, size_t count,
                                  pare_error *error);

#endif
