/* Where a designer would put nodes on a contour: on its corners, at the ends of its straight edges and on its extremes.
 * Between them lie candidates that the planner may use, as at an inflection. They are the nodes of a tidy plan. */
#ifndef PARE_ANALYSE_LANDMARKS_H
#define PARE_ANALYSE_LANDMARKS_H

#include "analyse/trail.h"

typedef enum {
    PARE_MARK_FREE, /* a candidate on a smooth stretch */
    PARE_MARK_EXTREME,
    PARE_MARK_EDGE_END, /* where a straight edge runs into a curve */
    PARE_MARK_CORNER,
    PARE_MARK_FIXED /* a node of the input that must stay, or an end */
} pare_mark_kind;

typedef struct {
    long index; /* on the trail */
    double position;
    pare_mark_kind kind;
    bool is_sharp; /* the input has a corner right there */
    bool starts_edge;
    int relaxed;       /* how often no plan was found with it */
    pare_point toward; /* of an extreme: a unit vector along x or y */
} pare_mark;

/* A mark in one master. */
typedef struct {
    pare_point at, in, out;
} pare_mark_place;

typedef struct pare_landmarks {
    PARE_ARRAY(pare_mark) marks;        /* in order; on a closed contour the first comes again at the end */
    PARE_ARRAY(pare_mark_place) places; /* for one master after another */
} pare_landmarks;

/* Both replace what `found` held, and return false when memory runs out. */
bool pare_find_landmarks(const pare_normalised_contour *contour, const pare_trail *trail, pare_landmarks *found);
bool pare_place_landmarks(const pare_normalised_contour *masters, pare_trail *trail, pare_landmarks *found);

/* The line of a straight edge between two points of a trail: level, upright or along the slant if it may be. */
pare_line pare_edge_line(const pare_trail *trail, const pare_task *task, long low, long high, bool *is_snapped);

#endif
