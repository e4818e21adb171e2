/* The parts of the inspection. */
#ifndef PARE_VERIFY_CHECKS_H
#define PARE_VERIFY_CHECKS_H

#include "verify/verify.h"

/* Holds a fault against the input that a segment of a contour stands for, unless that is a copy. */
void pare_blame(pare_inspection *inspection, size_t contour, pare_origin origin, pare_fault fault, unsigned demand);

/* These return false when memory runs out. */
bool pare_check_topology(pare_inspection *inspection);
bool pare_check_dashes(pare_inspection *inspection);

void pare_check_areas(pare_inspection *inspection);
void pare_check_stroke(pare_inspection *inspection);

/* The box around the nodes and handles. */
void pare_check_box(pare_inspection *inspection);

#endif
