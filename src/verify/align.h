/* Finds the origins of an outline that came from elsewhere, so that it can be inspected like a result of our own. */
#ifndef PARE_VERIFY_ALIGN_H
#define PARE_VERIFY_ALIGN_H

#include "task/draft.h"

/* Fills the empty draft with `after`, each contour turned to run as its partner in `before` does. There is no fit
 * unless they have the same contours, in order, and each stays within `tolerance` of its partner. */
pare_outcome pare_align(const pare_path *before, const pare_path *after, double tolerance, pare_draft *aligned);

#endif
