/* Keeps the original of a glyph whose edit costs bytes. Glyphs that have a redrawn contour in common are decided
 * together, so that contours which were equal stay equal. */
#ifndef PARE_SFNT_SAVINGS_H
#define PARE_SFNT_SAVINGS_H

#include <stdint.h>

#include "format.h"

/* Of one glyph's edit. Zeroed, it saves nothing. */
typedef struct {
    double bytes;                  /* below zero if it costs some */
    PARE_ARRAY(uint64_t) contours; /* hashes of those that it redraws, as they were */
} pare_saving;

/* Sets `contours`, while the shape has its paths. These return false when memory runs out. */
bool pare_saving_list_contours(pare_saving *saving, const pare_shape *shape);

/* Clears `changed` in each group of glyphs that together cost bytes. Only the savings of changed shapes are read. */
bool pare_keep_cheaper_originals(pare_shape *shapes, const pare_saving *savings, size_t count);

/* Releases an array, which may be NULL. */
void pare_savings_free(pare_saving *savings, size_t count);

#endif
