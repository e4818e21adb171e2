/* The bound on an edge's replacement at every location of a design space.
 *
 * Each corner is proved with its own pairing. Between two corners the pairings are mixed as the outlines are. If they
 * differ by d in the replacement's parameter, and its velocities there differ by v, that adds at most
 * w (1 - w) d (v + a d / 2) at the weight w, where a bounds its acceleration. Where that is too much, the location
 * midway is proved too. With too many corners for this, all share the default's pairing, and the distance is convex in
 * the weights. */
#ifndef PARE_VERIFY_DESIGN_SPACE_H
#define PARE_VERIFY_DESIGN_SPACE_H

#include "verify/edge.h"

/* A line, a cubic or a quadratic spline between an edge's nodes. */
typedef struct {
    pare_verb kind;
    size_t count;              /* of handles in each master */
    const pare_point *handles; /* for one master after another */
} pare_replacement;

static inline size_t pare_replacement_segments(pare_replacement made)
{
    return made.kind == PARE_QUADRATIC ? made.count : 1;
}

pare_segment pare_replacement_segment(const pare_edge *edge, pare_replacement made, size_t master, size_t index);

/* Large, and used again from edge to edge. Returns NULL when memory runs out; free() releases it. */
typedef struct pare_proof_memory pare_proof_memory;
pare_proof_memory *pare_proof_memory_new(void);

/* Returns a bound of at most the edge's tolerance, or infinity, also if a smooth node would kink between the masters.
 */
double pare_verify_design_space(pare_proof_memory *memory, const pare_edge *edge, pare_replacement made);

/* A bound, at every location, on the distance between the points of equal parameter on two cubics, given in each
 * master; or any value above `limit` that it meets. */
double pare_family_difference(const pare_family *family, const pare_cubic *a, const pare_cubic *b, double limit);

#endif
