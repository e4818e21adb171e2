/* A designspace file: which sources there are, and where each lies. */
#ifndef PARE_UFO_DESIGNSPACE_H
#define PARE_UFO_DESIGNSPACE_H

#include "base/array.h"
#include "base/error.h"

enum { PARE_MAX_AXES = 64, PARE_MAX_SOURCES = 4096 };

typedef struct {
    char *package;                  /* relative to the file's folder, with no "." and with ".." only at its start */
    char *layer;                    /* NULL for the default layer */
    double location[PARE_MAX_AXES]; /* normalised; zero on a discrete axis */
    size_t family;                  /* the index of the default source among those with the same discrete values */
} pare_ufo_source;

typedef struct {
    size_t axes;
    PARE_ARRAY(pare_ufo_source) sources;
} pare_designspace;

/* Fills a zeroed designspace. Release it after any result. */
pare_status pare_designspace_read(const unsigned char *bytes, size_t size, pare_designspace *space, pare_error *error);
void pare_designspace_free(pare_designspace *space);

#endif
