/* An outline and its masters, as the operators see them. A "spread" is an array with one point for each outline, the
 * default first. */
#ifndef PARE_MASTERS_FAMILY_H
#define PARE_MASTERS_FAMILY_H

#include "geometry/masters.h"
#include "task/draft.h"
#include "task/task.h"

enum { PARE_MAX_SPREAD = PARE_MAX_MASTERS + 1 };

typedef struct {
    pare_task task; /* with a little of the tolerance kept back for rounding in doubles */
    pare_masters *masters;
    size_t size; /* of a spread */
    const pare_path *inputs[PARE_MAX_SPREAD];

    /* Rows of weights at which directions and crossings are looked at. The first `main_probes` are masters or corners,
     * and the rest lie midway between them. */
    PARE_ARRAY(double) probes;
    size_t probe_count, main_probes;

    pare_draft result; /* of the default; the others are in `masters` */
} pare_family;

/* Gives PARE_UNSUPPORTED if the outlines do not match, have arcs, or are too large for the tolerance. The family must
 * be finished after any result. */
pare_status pare_family_start(pare_family *family, const pare_task *task, const pare_path *path, pare_masters *masters);

/* Hands over the results if `status` is PARE_OK and any segment is new, and releases the rest. */
pare_status pare_family_finish(pare_family *family, pare_status status, pare_path *out, double *bound);

/* `index` counts within the contour, and may go round it once more. */
static inline const pare_segment *pare_family_segment(const pare_family *family, size_t outline,
                                                      const pare_contour *contour, size_t index)
{
    return &family->inputs[outline]
                ->segments.items[contour->first + index - (index < contour->count ? 0 : contour->count)];
}

static inline const double *pare_family_weights(const pare_family *family, size_t probe)
{
    return family->probes.items + probe * (family->size - 1);
}

static inline pare_point pare_family_at(const pare_family *family, const pare_point *spread, size_t probe)
{
    return pare_masters_mix(spread, pare_family_weights(family, probe), family->size - 1);
}

/* Whether the join before a segment lies midway between two handles in every outline, and so is not stored. */
bool pare_family_implies(const pare_family *family, const pare_contour *contour, size_t index);

/* Rounds a spread to the grid so that it moves least at the probes. `aim`, if given, is a spread of directions that it
 * should keep, to within `slope`. A coordinate that is zero stays so. */
void pare_family_round(const pare_family *family, pare_point *spread, const pare_point *aim, double slope);

/* These build the results, and return false when memory runs out. `segments` has one for each outline. */
bool pare_family_add(pare_family *family, const pare_segment *segments, pare_origin origin);
bool pare_family_copy(pare_family *family, const pare_contour *contour, size_t index);
bool pare_family_end_contour(pare_family *family, size_t contour);
void pare_family_restart(pare_family *family);

#endif
