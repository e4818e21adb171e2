/* What the page shows when nothing moves or is hovered, for a conversion. */
#ifndef PARE_SVG_COPIES_H
#define PARE_SVG_COPIES_H

#include "svg/tree.h"

/* Fills the document's `copies`. Call it once styles are known and all shapes have their paths. */
pare_status pare_svg_list_copies(pare_svg_tree *tree, pare_point viewport, pare_document *document, pare_error *error);

#endif
