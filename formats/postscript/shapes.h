/* Turns a trace into shapes, and remembers which text draws which of their segments. */
#ifndef PARE_POSTSCRIPT_SHAPES_H
#define PARE_POSTSCRIPT_SHAPES_H

#include "postscript/trace.h"

/* Statements side by side, within one contour. Segments outside any stretch are locked. */
typedef struct {
    ps_span text;
    ps_span tail; /* to be written after it */
    uint32_t shape, contour;
    uint32_t first, count; /* in the contour; a closing edge is counted with the stretch before it */
    uint32_t move_end;     /* of its first statement, if that is the contour's move; else 0 */
    bool closes;           /* a closepath comes next, and may draw the last line */
    bool has_relative, has_absolute;
    bool floats; /* it is drawn from several places, so it must stay relative */
    bool in_procedure, is_computed, frozen;
    uint32_t bound; /* of its path, as in ps_use */
    ps_spelling spelling;
} ps_stretch;

/* Those of a shape follow one another, in the order of its segments. */
typedef PARE_ARRAY(ps_stretch) ps_stretches;

/* Adds the trace's shapes to the document, in among those of its content streams.
 * False when memory runs out. */
bool pare_ps_collect_shapes(ps_trace *trace, pare_document *document, size_t program_start, ps_stretches *stretches);

/* Decides which stretches may change, and unlocks their segments. False when memory runs out. */
bool pare_ps_release_stretches(ps_trace *trace, pare_document *document, ps_stretches *stretches);

#endif
