/* The engine on one outline, for tests. */
#ifndef PARE_TESTS_SUPPORT_ENGINE_H
#define PARE_TESTS_SUPPORT_ENGINE_H

#include "engine/engine.h"

/* Returns the finished job. Its result goes to `out`, and `masters` may be NULL. */
static inline pare_job run_engine(pare_task task, const pare_path *path, pare_masters *masters, pare_path *out)
{
    pare_workspace workspace = { 0 };
    pare_job job = { .task = task, .path = path, .masters = masters };
    if (!pare_engine_edit(&workspace, &job))
        abort();
    pare_workspace_free(&workspace);
    if (!path->segments.count && pare_path_copy(path, &job.result))
        job.verdict = PARE_EDITED;
    *out = job.result;
    return job;
}

#endif
