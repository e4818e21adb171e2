/* Chords for a part of a contour that another planner is making. */
#ifndef PARE_PLAN_CHORDS_H
#define PARE_PLAN_CHORDS_H

#include "plan/contour.h"

/* Appends chords for the curve `index` of a static contour. Its ends stay as they are. If no chords fit, one with an
 * infinite bound stands for it. */
pare_outcome pare_plan_chords_for(const pare_contour_job *job, size_t index, pare_draft *out);

#endif
