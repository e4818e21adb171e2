/* What the colour glyphs of COLR ask of the outlines that they paint. */
#ifndef PARE_OPENTYPE_COLOUR_H
#define PARE_OPENTYPE_COLOUR_H

#include "sfnt/sfnt.h"

/* Raises each shape's magnification to the most that a colour glyph stretches it, and skips it if that varies.
 * The shapes in a colour glyph that cannot be followed, and that no renderer need draw, are skipped if `can_skip`. */
pare_status pare_colour_magnify(const pare_face *face, bool can_skip, pare_shape *shapes, size_t count,
                                pare_error *error);

#endif
