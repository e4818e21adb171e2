/* Plans a long contour again only around its faults, so that a retry takes time for those and not for its length. */
#ifndef PARE_PLAN_PATCHES_H
#define PARE_PLAN_PATCHES_H

#include "plan/pass.h"

/* The plan that the verifier has found fault with. */
typedef struct {
    const pare_draft *draft;
    const uint8_t *demands; /* for each input segment of the contour: whether its tightness has changed since */
} pare_earlier_plan;

/* There is no fit if the whole contour should be planned again; what has been appended is then to be taken back. */
pare_outcome pare_plan_patches(pare_workspace *workspace, const pare_contour_job *job, pare_earlier_plan earlier,
                               pare_draft *out);

#endif
