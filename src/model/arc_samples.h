/* The points of a contour that arcs are screened against, before they are proved. */
#ifndef PARE_MODEL_ARC_SAMPLES_H
#define PARE_MODEL_ARC_SAMPLES_H

#include "analyse/contour.h"

typedef struct {
    pare_point at;
    double position;
    double room; /* how far from it an arc may pass, so that it is also near enough between the samples */
} pare_arc_sample;

typedef PARE_ARRAY(pare_arc_sample) pare_arc_samples;

/* Replaces `samples` by those between two positions, both included. Returns false when memory runs out. */
bool pare_sample_for_arcs(const pare_normalised_contour *contour, double from, double to, pare_arc_samples *samples);

#endif
