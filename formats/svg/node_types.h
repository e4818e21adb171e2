/* `sodipodi:nodetypes`, in which Inkscape keeps a letter for each node of a path. */
#ifndef PARE_SVG_NODE_TYPES_H
#define PARE_SVG_NODE_TYPES_H

#include "format.h"
#include "xml/markup.h"

/* Appends the letters for the shape's result. `old` holds those of its path. A lack of memory shows in `out`. */
void pare_svg_write_node_types(const pare_shape *shape, const pare_xml_text *text, pare_xml_span old, pare_buffer *out);

#endif
