/* What the colour glyphs of COLR ask of the outlines that they paint. */
#ifndef PARE_OPENTYPE_COLOUR_H
#define PARE_OPENTYPE_COLOUR_H

#include "sfnt/sfnt.h"

/* Raises each shape's magnification to the most that a colour glyph stretches it, and skips it if that varies. */
pare_status pare_colour_magnify(const pare_face *face, pare_shape *shapes, size_t count, pare_error *error);

#endif
