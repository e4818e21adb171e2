/* A contour that is planned in the place of another: moved, mirrored, or cut at its axes. */
#ifndef PARE_PLAN_STAND_IN_H
#define PARE_PLAN_STAND_IN_H

#include "plan/pass.h"

/* The positions on the original at which a segment starts and ends. They fall if it runs the other way. */
typedef struct {
    double start, end;
} pare_stretch;

typedef struct {
    const pare_contour_job *original;
    pare_task task;
    pare_draft input; /* only its paths count */
    PARE_ARRAY(pare_stretch) stretches;
    PARE_ARRAY(uint8_t) tightness;
    pare_draft plan;

    /* Set once it is closed. */
    pare_path *paths;
    pare_family family;
    pare_contour_job job;
} pare_stand_in;

/* Those that return a bool give false when memory runs out. Free it after any result. It takes all but the paths from
 * `family`. */
bool pare_stand_in_open(pare_stand_in *stand_in, const pare_contour_job *original, const pare_family *family);
bool pare_stand_in_add(pare_stand_in *stand_in, const pare_segment *masters, pare_stretch stretch, uint8_t tightness);
bool pare_stand_in_close(pare_stand_in *stand_in);
void pare_stand_in_free(pare_stand_in *stand_in);

/* Appends a segment of the plan, which the caller has moved back, with its origin on the original. It becomes a copy
 * if it is one. `error` is how far the stand-in lies from the original. */
bool pare_stand_in_hand_back(const pare_stand_in *stand_in, pare_segment *masters, pare_origin origin, double error,
                             pare_draft *out);

#endif
