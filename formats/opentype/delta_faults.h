/* What goes wrong when a glyph gets deltas that can be stored, in place of those that are wanted. */
#ifndef PARE_OPENTYPE_DELTA_FAULTS_H
#define PARE_OPENTYPE_DELTA_FAULTS_H

#include "opentype/tuples.h"

/* Faults are priced in bytes. This is the price of one that keeps the glyph from being written. */
static const double PARE_FATAL_FAULT = 1e6;

typedef struct {
    const pare_glyph *glyph;
    const pare_masters *masters; /* for its corners */
    const pare_tuples *wanted;
    const double *allowances; /* for each point: how far it may lie from its wanted place, at any location */
    const bool *is_rigid;     /* for each point: it lies there exactly, wherever that can be stored */

    /* Set by pare_delta_goal_prepare. */
    double *probes; /* rows of weights, at each peak and then halfway to each, where directions are watched */
    size_t probe_count;
    struct pare_point_links {
        size_t before, after; /* in its contour */
        bool is_smooth;       /* a node beside a handle, which turns little at some probe */
    } * links;
} pare_delta_goal;

/* False when memory runs out. Release it after any result. */
bool pare_delta_goal_prepare(pare_delta_goal *goal);
void pare_delta_goal_release(pare_delta_goal *goal);

/* A bound on how far a point lies from its wanted place. */
double pare_delta_error(const pare_delta_goal *goal, const pare_tuples *actual, size_t point);

/* The price of a rigid point that misses its place, or else zero. */
double pare_delta_rigid_fault(const pare_delta_goal *goal, const pare_tuples *actual, size_t point);

/* The price of the faults of a point and of its edge to the next. It depends on no other point. */
double pare_delta_fault(const pare_delta_goal *goal, const pare_tuples *actual, size_t point);

/* Whether no point has a fatal fault, and no smooth join has gained a kink. */
bool pare_deltas_are_faithful(const pare_delta_goal *goal, const pare_tuples *actual);

#endif
