/* DXF for cutters: polylines with bulges, in millimetres. It is written, and not read. */
#ifndef PARE_DXF_DXF_H
#define PARE_DXF_DXF_H

#include "format.h"

/* Fits a document that has just been read to what DXF holds: centre lines, whose arcs are circular where they are
 * placed. A copy that is scaled unevenly or skewed gets a shape of its own, and shapes that are not painted lose their
 * outlines. `as_sheet` is what `create` will be given. */
pare_status pare_dxf_adapt(pare_document *document, bool as_sheet, pare_error *error);

#endif
