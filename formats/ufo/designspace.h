/* A designspace file: which sources there are, and where each lies. */
#ifndef PARE_UFO_DESIGNSPACE_H
#define PARE_UFO_DESIGNSPACE_H

#include "base/array.h"
#include "base/error.h"

enum { PARE_MAX_AXES = 64, PARE_MAX_SOURCES = 4096, PARE_MAX_VARIABLE_FONTS = 256 };

typedef struct {
    char *package;                /* relative to the file's folder, with no "." and with ".." only at its start */
    char *layer;                  /* NULL for the default layer */
    double design[PARE_MAX_AXES]; /* its location, in design coordinates */
    size_t family;                /* the index of the default source among those with the same discrete values */
} pare_ufo_source;

/* In design coordinates. Under a map that falls, the least lies above the most. */
typedef struct {
    double least, usual, most;
} pare_axis_range;

/* The part of the design space that one variable font covers. */
typedef struct {
    pare_axis_range ranges[PARE_MAX_AXES];
} pare_subspace;

typedef struct {
    size_t axes;
    PARE_ARRAY(pare_ufo_source) sources;
    PARE_ARRAY(pare_subspace) subspaces; /* the whole of each family, then the variable fonts that the file lists */
} pare_designspace;

/* Fills a zeroed designspace. Release it after any result. */
pare_status pare_designspace_read(const unsigned char *bytes, size_t size, pare_designspace *space, pare_error *error);
void pare_designspace_free(pare_designspace *space);

/* Gives a source's normalised location. False if it lies outside, so that compilers leave it out of that font. */
bool pare_subspace_locate(const pare_subspace *subspace, size_t axes, const pare_ufo_source *source, double *location);

#endif
