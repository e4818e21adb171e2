/* Plans one contour of a static outline as lines and circular arcs. */
#ifndef PARE_PLAN_ARCS_H
#define PARE_PLAN_ARCS_H

#include "plan/contour.h"

/* Corners and straight edges stay, and the other joins are smooth. It appends to `out` as pare_plan_chords() does.
 * There is no fit if the contour is only a point. */
pare_outcome pare_plan_arcs(const pare_contour_job *job, pare_draft *out);

#endif
