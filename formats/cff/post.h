/* CFF2 leaves glyph names to the 'post' table. */
#ifndef PARE_CFF_POST_H
#define PARE_CFF_POST_H

#include "sfnt/sfnt.h"

/* Names the `count` shapes of a face with CFF2 outlines. */
pare_status pare_cff2_name_glyphs(const pare_face *face, pare_shape *shapes, size_t count, pare_error *error);

#endif
