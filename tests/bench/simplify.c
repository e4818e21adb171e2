/* bench-simplify FILE TOLERANCE best|fast: prints the segments and the seconds in the simplifier alone, on one thread,
 * at two decimals. */
#include "engine/engine.h"

#include <string.h>

#include "bench/timing.h"
#include "pipeline/options.h"

int main(int argc, char **argv)
{
    if (argc != 4)
        return 2;
    pare_buffer bytes = { 0 };
    pare_open_file file;
    bench_open(argv[1], &bytes, &file);
    pare_options options = { .method = strcmp(argv[3], "fast") ? PARE_METHOD_BEST : PARE_METHOD_FAST,
                             .fix_decimals = true,
                             .decimals = 2 };
    pare_workspace workspace = { 0 };
    double tolerance = strtod(argv[2], NULL), least = INFINITY;
    size_t segments = 0;
    for (int run = 0; run < BENCH_RUNS; run++) {
        double start = bench_seconds();
        segments = 0;
        for (size_t i = 0; i < file.document.shapes.count; i++) {
            const pare_shape *shape = &file.document.shapes.items[i];
            pare_job job = { .task = pare_task_for_shape(&options, false, tolerance, shape), .path = &shape->path };
            if (!pare_engine_edit(&workspace, &job))
                return 1;
            segments += job.result.segments.count;
            pare_path_clear(&job.result);
        }
        least = pare_min(least, bench_seconds() - start);
    }
    printf("%zu %.6f\n", segments, least);
    pare_workspace_free(&workspace);
    pare_file_close(&file);
    pare_buffer_free(&bytes);
    return 0;
}
