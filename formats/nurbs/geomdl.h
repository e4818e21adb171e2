/* The JSON that NURBS-Python (geomdl) imports and exports: {"shape": {"type": "curve", "data": [...]}}. */
#ifndef PARE_NURBS_GEOMDL_H
#define PARE_NURBS_GEOMDL_H

#include <jansson.h>

#include "format.h"

typedef struct {
    pare_spline spline;
    double *knots[2], *points, *weights; /* owned; `spline` points at them */
} pare_geomdl_entry;

/* A zeroed one may be freed. */
typedef struct {
    json_t *root;
    PARE_ARRAY(pare_geomdl_entry) entries;
    bool is_indented;
} pare_geomdl;

bool pare_geomdl_recognises(const unsigned char *bytes, size_t size);

/* Reads and checks every spline. A message names the field at fault. */
pare_status pare_geomdl_read(const unsigned char *bytes, size_t size, pare_geomdl *file, pare_error *error);
void pare_geomdl_free(pare_geomdl *file);

/* Adds a named shape without a path for each entry, and sets the document's units. Returns false when memory runs out,
 * as do the next two. */
bool pare_geomdl_describe(const pare_geomdl *file, pare_document *document);

/* Replaces the geometry in an entry's object, and keeps its other fields. */
bool pare_geomdl_store(json_t *entry, const pare_spline *spline);

/* Gives the stored knots the first and last of `original`, whose domain they share. These two do not shape the spline,
 * but geomdl scales all knots by them, to run from 0 to 1. */
void pare_geomdl_keep_parameters(json_t *entry, const pare_spline *original);

/* Every number reads back as the same double. */
bool pare_geomdl_write(json_t *root, bool indented, pare_buffer *out);

static inline json_t *pare_geomdl_data(const json_t *root)
{
    return json_object_get(json_object_get(root, "shape"), "data");
}

#endif
