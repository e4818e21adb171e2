/* The places where other tables address a glyph's points by number. */
#ifndef PARE_SFNT_REFERENCES_H
#define PARE_SFNT_REFERENCES_H

#include "sfnt/sfnt.h"

/* A place in GPOS, GDEF or BASE that holds the number of a glyph's point. Glyphs may share a place. */
typedef struct {
    const char *tag;
    const unsigned char *table;
    size_t offset;
    unsigned glyph, point;
} pare_reference;

typedef PARE_ARRAY(pare_reference) pare_references;

/* Appends those of the face. The glyphs and points need not exist. */
pare_status pare_references_find(const pare_face *face, pare_references *references, pare_error *error);

/* Whether an AAT or Graphite table may address points. We cannot renumber those. */
bool pare_references_are_foreign(const pare_face *face);

#endif
