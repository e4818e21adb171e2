/* Finds open and doubled cut lines, among the strokes that a spot colour or a layer chooses. */
#ifndef PARE_PIPELINE_CUT_LINES_H
#define PARE_PIPELINE_CUT_LINES_H

#include "pipeline/formats.h"
#include "pipeline/result.h"

/* `details` has an entry for each shape of the file, which is NULL if it is not chosen. Lines within `nearness` of each
 * other, in native units, count as one. False when memory runs out. */
bool pare_find_bad_cuts(const pare_open_file *file, pare_detail *const *details, double nearness,
                        pare_owned_result *result);

#endif
