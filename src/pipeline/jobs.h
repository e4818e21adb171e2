/* Hands the shapes of a document to the engine: alone, or together where they bear on each other. */
#ifndef PARE_PIPELINE_JOBS_H
#define PARE_PIPELINE_JOBS_H

#include "analyse/junk.h"
#include "pipeline/edit.h"

static inline bool pare_takes_part(const pare_shape *shape)
{
    return !shape->skip_reason && shape->path.segments.count;
}

/* `tolerance` is in native units. */
pare_job pare_job_for(const pare_edit *edit, pare_shape *shape, double tolerance);

/* The junk that tidying takes out. Under a stroke, in a box that is kept, or in a shape that is nothing else, a spike
 * or a dot may be meant. Returns false when memory runs out; free `swept` after any result. */
bool pare_job_sweep(const pare_job *job, pare_swept *swept);

/* Finishes a job by itself. Tidying takes out its junk first. Returns false when memory runs out. */
bool pare_job_edit(pare_workspace *workspace, pare_job *job);

/* The finished jobs of the shapes that share borders or have neighbours. A zeroed one is empty. */
typedef struct {
    pare_job **jobs; /* for each shape, NULL where it is to be edited alone; or NULL for all */
    size_t count;
} pare_group;

/* Replaces what the group held. Free it after any result. */
pare_status pare_group_edit(pare_group *group, const pare_edit *edit, double tolerance);
void pare_group_free(pare_group *group);

#endif
