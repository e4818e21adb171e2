/* The layers of a DXF file: one for each spot colour or layer of the input. */
#ifndef PARE_DXF_LAYERS_H
#define PARE_DXF_LAYERS_H

#include "layout.h"

enum { PARE_DXF_NAME_SIZE = 256 }; /* AutoCAD's limit, and a terminator */

typedef struct {
    char name[PARE_DXF_NAME_SIZE]; /* no two are alike in any case */
} pare_dxf_layer;

typedef struct {
    PARE_ARRAY(pare_dxf_layer) list; /* in the order of their first use, after the layer "0" */
    size_t *of_step;                 /* for each step of the layout, its index in the list */
    bool is_utf8;                    /* some name needs it; otherwise all are in Latin-1 */
} pare_dxf_layers;

/* Returns false when memory runs out. Free them after any result. */
bool pare_dxf_layers_make(const pare_document *document, const pare_layout *layout, pare_dxf_layers *layers);
void pare_dxf_layers_free(pare_dxf_layers *layers);

#endif
