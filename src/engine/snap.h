/* Makes the two sides of a border the same, where they differ as drawn by a small part of the tolerance: by rounding,
 * by their transforms or by extra vertices.
 *
 * Outlines are taken in turn. Where one runs along an earlier one from a common node to the next, it takes over that
 * one's segments, and is linked to them. */
#ifndef PARE_ENGINE_SNAP_H
#define PARE_ENGINE_SNAP_H

#include "engine/duplicates.h"
#include "verify/verify.h"

/* What becomes of one outline. */
typedef struct pare_snapped {
    pare_path path;
    PARE_ARRAY(pare_link) links;
    PARE_ARRAY(pare_origin) origins;
    const pare_path *original;
    pare_task task; /* the original's */
    double error;   /* on the distance of its paint from the original's, in its own coordinates */
} pare_snapped;

/* Sets `*task` and returns true if the outline may move. */
typedef bool pare_snap_permit(size_t outline, pare_task *task, void *context);

/* `reach` is in drawn coordinates. An outline that changes gets an owned entry in `snapped`, which is NULL at first,
 * and takes its path and links from there. Returns false when memory runs out. */
bool pare_snap_borders(pare_outline *outlines, size_t count, double reach, pare_snap_permit *permit, void *context,
                       pare_snapped **snapped);

/* As pare_verify_draft() for a draft of the snapped outline, but against the original, so that two small changes cannot
 * add up to a fault. */
bool pare_snapped_verify(const pare_snapped *snapped, pare_inspection *inspection, const pare_draft *draft);

void pare_snapped_free(pare_snapped *snapped);

/* The decimals to which a border is written in other coordinates than it was planned in. */
int pare_border_decimals(const pare_task *task);

#endif
