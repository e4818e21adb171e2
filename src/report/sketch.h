/* Outlines packed as the page holds them, in about a tenth of the memory of a path. */
#ifndef PARE_REPORT_SKETCH_H
#define PARE_REPORT_SKETCH_H

#include "base/buffer.h"
#include "pare.h"

/* One allocation, which free() releases. */
typedef struct pare_sketch {
    double largest_error;
    pare_point largest_error_at;
    size_t before_size, after_size;
    char text[]; /* the outline before, and then the one after */
} pare_sketch;

/* How every detail is allocated. Its sketch, if it has one, stands for its two paths. */
typedef struct {
    pare_detail public;
    pare_sketch *sketch;
} pare_sketched_detail;

/* Appends two JSON values, each after a comma: the step and the packed commands. `path` may be NULL. */
void pare_pack_outline(pare_buffer *out, const pare_path *path, double tolerance);

/* Returns NULL when memory runs out. */
pare_sketch *pare_sketch_of(const pare_detail *detail, double tolerance);

#endif
