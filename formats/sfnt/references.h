/* The places where other tables address a glyph's points by number. */
#ifndef PARE_SFNT_REFERENCES_H
#define PARE_SFNT_REFERENCES_H

#include "sfnt/sfnt.h"

/* A place in GPOS, GDEF, BASE or JSTF that holds the number of a glyph's point. Glyphs may share a place. */
typedef struct {
    const char *tag;
    const unsigned char *table;
    size_t offset;
    size_t
        format_offset; /* of the word that says a point is meant; 0 in a list of attachment points, which must ascend */
    unsigned glyph, point;
    bool shares_number, shares_format; /* another subtable reads that word as something else, so it must stay */
} pare_reference;

typedef PARE_ARRAY(pare_reference) pare_references;

/* Appends those of the face. The glyphs and points need not exist. A table that points past its own end is an error,
 * unless `allows_cut`. */
pare_status pare_references_find(const pare_face *face, bool allows_cut, pare_references *references,
                                 pare_error *error);

/* Skips the glyphs whose points an AAT or Graphite table may address, and returns whether the face has such a table.
 * `count` may be zero. */
bool pare_references_hold_foreign(const pare_face *face, pare_shape *shapes, size_t count);

#endif
