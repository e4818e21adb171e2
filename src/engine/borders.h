/* A border is a longest run of segments whose duplicates all run alongside. It is planned once, under the demands of
 * every shape that draws it, and put into each of them. */
#ifndef PARE_ENGINE_BORDERS_H
#define PARE_ENGINE_BORDERS_H

#include "engine/engine.h"

/* A shape that the engine is at work on. */
typedef struct {
    pare_job *job; /* NULL if it takes no part */
    pare_task task;
    pare_family family;
    pare_draft draft;

    /* For each input segment. Between the rounds, a demand marks one whose tightness has changed. */
    uint8_t *tightness, *demands;
    bool is_stale;                /* it has such a segment */
    pare_fault fault, last_fault; /* of the draft, and of any before it */
    double paint_error;
    bool is_revised; /* since its neighbours were last looked at */
} pare_shape_state;

typedef struct pare_borders pare_borders;

/* `shapes` has one for each outline of `duplicates`. Returns NULL when memory runs out. */
pare_borders *pare_borders_new(const pare_duplicates *duplicates, pare_shape_state *shapes);
void pare_borders_free(pare_borders *borders);

/* Plans those that are new or whose tightness has changed. Returns false when memory runs out. */
bool pare_borders_plan(pare_borders *borders, pare_workspace *workspaces, unsigned threads);

/* As pare_plan_contour(), with the borders in their places. */
pare_outcome pare_borders_plan_around(const pare_borders *borders, size_t shape, pare_workspace *workspace,
                                      const pare_contour_job *job, pare_draft *out);

/* Gives every duplicate of a segment the tightness that any of them has been given. */
void pare_borders_share_tightness(pare_borders *borders);

#endif
