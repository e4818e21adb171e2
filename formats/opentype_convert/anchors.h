/* Layout data that addresses outline points by number, which no conversion keeps. */
#ifndef PARE_OPENTYPE_CONVERT_ANCHORS_H
#define PARE_OPENTYPE_CONVERT_ANCHORS_H

#include "sfnt/sfnt.h"

/* Makes GPOS anchors and BASE coordinates plain, so that they keep their design coordinates, and unlinks GDEF's
 * attachment points. Gives PARE_UNSUPPORTED for a reference that has no coordinates to fall back on. */
pare_status pare_face_forget_points(pare_face *face, pare_error *error);

bool pare_face_has_attachment_points(const pare_face *face);

#endif
