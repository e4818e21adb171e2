/* The components of a composite are edited apart. Where two draw the same edge, as the faces of a shaded letter do, it
 * stays closed only if both keep its points. */
#ifndef PARE_OPENTYPE_SEAMS_H
#define PARE_OPENTYPE_SEAMS_H

#include "sfnt/glyf.h"

/* Zeroed, there are none. */
typedef struct {
    bool **points; /* for each glyph: NULL, or whether each of its points lies on a point of another component */
    size_t count;
} pare_seams;

/* Returns false when memory runs out. Free them after any result. */
bool pare_seams_find(const pare_glyf *glyf, pare_seams *seams);
void pare_seams_free(pare_seams *seams);

static inline bool pare_is_on_seam(const pare_seams *seams, size_t glyph, size_t point)
{
    return seams->points && seams->points[glyph] && seams->points[glyph][point];
}

#endif
