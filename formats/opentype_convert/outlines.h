/* Gives a face outline tables of either kind. */
#ifndef PARE_OPENTYPE_CONVERT_OUTLINES_H
#define PARE_OPENTYPE_CONVERT_OUTLINES_H

#include "sfnt/sfnt.h"

/* The face has head, hhea, hmtx, maxp, name and post, and no outline tables. Its version says which kind it gets.
 * `reverses` turns every contour round: outer ones run clockwise in TrueType, and anticlockwise in PostScript fonts.
 * FreeType confirms every glyph. */
pare_status pare_face_add_outlines(pare_face *face, const pare_shape *shapes, size_t count, bool reverses,
                                   pare_error *error);

#endif
