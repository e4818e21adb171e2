/* All that a file of AutoCAD 2000 needs around its entities. That is the oldest version that states its units. */
#ifndef PARE_DXF_SECTIONS_H
#define PARE_DXF_SECTIONS_H

#include "dxf/layers.h"
#include "geometry/box.h"

/* The handles from here on are for the layers, and after them the entities. */
enum { PARE_DXF_FIRST_HANDLE = 0x30 };

/* The tag that makes an entity part of model space. */
#define PARE_DXF_IN_MODEL_SPACE "330 1F"

/* `extent` is in millimetres, and `next_handle` is above all that are used. */
void pare_dxf_add_file(pare_buffer *out, const pare_dxf_layers *layers, const pare_buffer *entities, pare_box extent,
                       size_t next_handle);

#endif
