/* Lists what the pages show, for a conversion: each painting of a path, the clips around it, and a pattern's tiles. */
#ifndef PARE_PRINT_COPIES_H
#define PARE_PRINT_COPIES_H

#include <stdint.h>

#include "format.h"

/* How many more copies one file may list. */
typedef struct {
    int64_t all;
    int64_t in_tiles;
} pare_copy_budget;

pare_copy_budget pare_copy_budget_for(size_t file_size);

/* The clip of a graphics state. Zeroed, it bounds nothing. */
typedef struct {
    size_t number; /* as in pare_copy */
    pare_box box;  /* around it, in points on the page */
} pare_print_clip;

/* The functions fail only with PARE_TOO_LARGE or PARE_NO_MEMORY. */

/* A stroke that follows the fill of the same path joins it. */
pare_status pare_print_add_copy(pare_document *document, pare_copy_budget *budget, pare_copy copy);

/* Narrows `clip` to the inside of `outline`, around which `box` lies on the page. */
pare_status pare_print_add_clip(pare_document *document, pare_copy_budget *budget, pare_copy outline, pare_box box,
                                pare_print_clip *clip);

/* Narrows `clip` to a box under a matrix. */
pare_status pare_print_clip_to_box(pare_document *document, pare_copy_budget *budget, size_t page, pare_box box,
                                   pare_matrix matrix, pare_print_clip *clip);

/* Fills the innermost path of the clip, as a shading does. A clip of boxes alone has no outline to show. */
pare_status pare_print_fill_clip(pare_document *document, pare_copy_budget *budget, pare_print_clip clip, bool white);

/* Whether a colour's component is that of white. Colour management leaves traces, such as an ink of 0.00003. */
static inline bool pare_print_is_blank(double component, bool is_ink)
{
    const double trace = 0.01;
    return is_ink ? component <= trace : component >= 1 - trace;
}

/* A fill with a pattern. */
typedef struct {
    pare_copy fill;
    pare_box fill_box; /* on the page */
    pare_print_clip clip;

    /* Left zeroed for a pattern that has no tiles. */
    pare_matrix matrix; /* from the pattern's space to points on the page */
    pare_box cell;
    pare_point step;
} pare_print_tiling;

/* Lists the copies of one cell under `clip`. */
typedef pare_status pare_print_cell_painter(pare_print_clip clip, void *context);

/* Has the cell painted once, and repeats that over the fill. Where there are no tiles, or too many, the fill is solid.
 * Also fails with what `paint_cell` gave. */
pare_status pare_print_tile(pare_document *document, pare_copy_budget *budget, const pare_print_tiling *tiling,
                            pare_print_cell_painter *paint_cell, void *context);

#endif
