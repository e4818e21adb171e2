/* Vertical metrics across a change of outline kind. */
#ifndef PARE_OPENTYPE_CONVERT_VERTICAL_H
#define PARE_OPENTYPE_CONVERT_VERTICAL_H

#include "sfnt/sfnt.h"

/* A glyph hangs from its top bearing above the top of its box, or in a CFF font from its entry in VORG. This keeps that
 * origin where it was: it updates vmtx and vhea, and adds or removes VORG. */
pare_status pare_face_keep_vertical_origins(pare_face *face, const pare_shape *shapes, size_t count, bool to_truetype,
                                            pare_error *error);

#endif
