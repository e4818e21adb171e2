/* Holds the box of a shape's nodes and handles in place. */
#ifndef PARE_VERIFY_BOX_H
#define PARE_VERIFY_BOX_H

#include "task/draft.h"

/* As pare_find_faults: blames the input segments whose replacements move a side of the box. True if there are any. */
bool pare_blame_moved_box(const pare_path *input, const pare_draft *result, bool *blamed);

#endif
