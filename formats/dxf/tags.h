/* A DXF file is a list of tags: a group code on one line, and its value on the next. */
#ifndef PARE_DXF_TAGS_H
#define PARE_DXF_TAGS_H

#include "base/buffer.h"
#include "geometry/point.h"

enum {
    PARE_DXF_NAME = 2,
    PARE_DXF_HANDLE = 5,
    PARE_DXF_LAYER = 8,
    PARE_DXF_POINT = 10, /* its x; the y has ten more */
    PARE_DXF_BULGE = 42,
    PARE_DXF_COLOUR = 62,
    PARE_DXF_FLAGS = 70,
    PARE_DXF_VERTEX_COUNT = 90
};

/* `tags` is a constant such as "0 SECTION|2 HEADER". */
void pare_dxf_add(pare_buffer *out, const char *tags);

void pare_dxf_add_text(pare_buffer *out, int code, const char *text);
void pare_dxf_add_handle(pare_buffer *out, int code, size_t handle);

/* The value must fit in 18 digits with these decimals. */
void pare_dxf_add_number(pare_buffer *out, int code, double value, int decimals);
void pare_dxf_add_point(pare_buffer *out, int code, pare_point point, int decimals);

#endif
