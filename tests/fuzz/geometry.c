/* The libFuzzer target for the operators: any path comes out within its bound, as measured by brute force. */
#include <stdio.h>

#include "pipeline/options.h"
#include "support/curves.h"
#include "support/engine.h"

enum { HEADER = 4, MAX_SEGMENTS = 40 };

static const pare_storage storages[] = {
    { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_QUADRATIC) | PARE_KIND(PARE_CUBIC) | PARE_KIND(PARE_ARC),
      .text = true,
      .relative = true,
      .mirrors = true },
    { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_CUBIC), .text = true },
    { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_CUBIC) },
    { .kinds = PARE_KIND(PARE_LINE) | PARE_KIND(PARE_QUADRATIC), .implies_nodes = true },
};

/* Each command takes seven bytes: its verb and scale, and three offsets. */
static void draw(const uint8_t *bytes, size_t size, pare_path *path)
{
    static const double scales[] = { 1, 0.25, 0.01, 3 };
    pare_path_move_to(path, (pare_point){ 0, 0 });
    for (; size >= 7 && path->segments.count < MAX_SEGMENTS; bytes += 7, size -= 7) {
        pare_point p[4] = { pare_path_current_point(path) };
        for (int i = 1; i < 4; i++)
            p[i] = pare_along(p[i - 1], (pare_point){ (int8_t)bytes[2 * i - 1], (int8_t)bytes[2 * i] },
                              scales[bytes[0] >> 6]);
        pare_arc arc = { bytes[3], bytes[4], bytes[5], bytes[6] & 1, bytes[6] & 2 };
        int verb = bytes[0] % 8;
        (void)(verb == PARE_MOVE        ? pare_path_move_to(path, p[1])
               : verb == PARE_LINE      ? pare_path_line_to(path, p[1])
               : verb == PARE_QUADRATIC ? pare_path_quadratic_to(path, p[1], p[2])
               : verb == PARE_ARC       ? pare_path_arc_to(path, arc, p[1])
               : verb == PARE_CLOSE     ? pare_path_close(path)
                                        : pare_path_cubic_to(path, p[1], p[2], p[3]));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const double tolerances[] = { 1, 0.3, 4, 20 };
    if (size < HEADER)
        return 0;
    bool flattens = bytes[0] & 0x80;
    pare_options options = { .method = (pare_method)(flattens ? PARE_METHOD_FEWEST + bytes[0] % 4 : bytes[0] % 6),
                             .keep = bytes[1] & 0x7f,
                             .tidy = bytes[1] & 0x80 && !flattens,
                             .fix_decimals = bytes[2] & 0x80,
                             .decimals = bytes[2] >> 4 & 3,
                             .free_vertices = flattens && bytes[0] % 8 == 4 };
    pare_task task = pare_task_from(&options, tolerances[bytes[3] % 4], &storages[bytes[2] % 4]);
    if (bytes[3] & 0x80)
        task.stroke = (pare_stroke){ 1 + (bytes[3] >> 2 & 15), PARE_CAP_BUTT, PARE_JOIN_MITER, 4, 4, bytes[3] >= 0xc0 };
    pare_path path = { 0 }, out = { 0 };
    draw(bytes + HEADER, size - HEADER, &path);
    task.flattens = flattens;
    task.arcs = flattens && bytes[1] & 0x80 && pare_task_writes(&task, PARE_ARC);
    task.is_filled = !(bytes[3] & 0x80);
    pare_job job = run_engine(task, &path, NULL, &out);
    if (out.segments.count) {
        double truth = brute_distance(&path, &out, task.budget.total / 20);
        if (!(job.bound <= task.budget.total && truth <= job.bound + task.budget.total / 10) ||
            out.contours.count != path.contours.count) {
            fprintf(stderr, "distance %g, bound %g, tolerance %g\n", truth, job.bound, task.budget.total);
            abort();
        }
    }
    pare_path_clear(&path);
    pare_path_clear(&out);
    return 0;
}
