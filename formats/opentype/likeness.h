/* Finds the contours of a variable font whose deltas must be exact: those that may be symmetric, or equal to another in
 * all masters. Inferring a delta that is only near would part them in the masters. */
#ifndef PARE_OPENTYPE_LIKENESS_H
#define PARE_OPENTYPE_LIKENESS_H

#include "opentype/variable.h"

/* Zeroed, it knows no contour; free(hashes.items) releases it. */
typedef struct {
    PARE_ARRAY(uint64_t) hashes; /* of every contour in the font, sorted */
} pare_likeness;

/* False when memory runs out. */
bool pare_likeness_find(const pare_glyf *glyf, const pare_gvar *gvar, pare_likeness *likeness);

/* Whether a glyph of the font has a contour that the font has again. */
bool pare_likeness_has_twin(const pare_likeness *likeness, const pare_glyph *glyph, const pare_tuples *tuples);

/* Sets `is_rigid` for each point of `edited`, an edit of the font's glyph `original`. `sources` is as in a shape's
 * result. */
void pare_likeness_mark(const pare_likeness *likeness, const pare_glyph *original, const pare_tuples *tuples,
                        const pare_glyph *edited, const size_t *sources, bool *is_rigid);

#endif
