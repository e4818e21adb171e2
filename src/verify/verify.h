/* What can go wrong in a whole shape although each segment is within the tolerance. Every result passes through here,
 * and `compare` asks the same of two files. */
#ifndef PARE_VERIFY_VERIFY_H
#define PARE_VERIFY_VERIFY_H

#include "task/draft.h"

typedef enum {
    PARE_NO_FAULT,
    PARE_FAULT_DISTANCE, /* a segment has no bound */
    PARE_FAULT_AREA,     /* a small or thin contour loses or gains much of its area */
    PARE_FAULT_CONTACT,  /* edges that were apart touch or cross */
    PARE_FAULT_GAP,      /* a hairline or a gap changes much of its width, or opens, or its edges change sides */
    PARE_FAULT_TANGLE,   /* too many edges lie near each other to look at them all */
    PARE_FAULT_JOIN,
    PARE_FAULT_CAP,
    PARE_FAULT_DASH,
    PARE_FAULT_BOX
} pare_fault;

/* One outline, before and after. The result has the input's contours. */
typedef struct {
    const pare_task *task;
    const pare_path *input, *result;
    const pare_origin *origins; /* one for each segment of the result */
    const bool *has_passed;     /* for each contour, or NULL: those that have were found sound beside each other */
    bool is_lenient;            /* only what surely shows is a fault, since the origins are estimates */

    /* For each input segment, zero until its replacement is at fault, and then the least tightness that may help. */
    uint8_t *demands;
    pare_fault fault;   /* the last that was found */
    double paint_error; /* the farthest that a join or cap has moved */
} pare_inspection;

/* These return false when memory runs out. */
bool pare_verify_outline(pare_inspection *inspection);

/* Inspects a draft at each of the family's locations. It sets the outlines and origins of `inspection` itself. */
bool pare_verify_draft(pare_inspection *inspection, const pare_family *family, const pare_draft *draft);

/* Whether a fill has fewer contours that enclose an area, in a result with fewer contours. */
bool pare_loses_contours(const pare_task *task, const pare_path *before, const pare_path *after);

/* A phrase for the user, as in "a join of its stroke moves". */
const char *pare_fault_text(pare_fault fault);

#endif
