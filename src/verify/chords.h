/* Bounds on the distance between a curve and its chords, as they will be written. */
#ifndef PARE_VERIFY_CHORDS_H
#define PARE_VERIFY_CHORDS_H

#include "task/draft.h"

/* For the chord from `from` to `to`, given in each master, and the part of an input segment between two parameters.
 * Returns the bound at every location, or any value above `limit` that it meets. */
double pare_verify_chord(const pare_family *family, size_t segment, double low, double high, const pare_point *from,
                         const pare_point *to, double limit);

/* For the chords at the end of a static draft, from `first_chord` on, which stand for `count` segments of a contour
 * from `index` on: one arc, or curves that join smoothly. Finds and sets their origins. Returns whether all are within
 * `limit`. */
bool pare_verify_chords(pare_draft *draft, size_t first_chord, const pare_segment *segments, size_t index, size_t count,
                        double limit);

#endif
