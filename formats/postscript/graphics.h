/* What the operators for matrices, paths, painting and text need of one another. */
#ifndef PARE_POSTSCRIPT_GRAPHICS_H
#define PARE_POSTSCRIPT_GRAPHICS_H

#include "postscript/machine.h"

/* (cosine, sine), exact at right angles. */
pare_point pare_ps_direction(double degrees);

/* False unless it is an array of six numbers. */
bool pare_ps_matrix_of(const ps_value *array, ps_matrix *matrix);
void pare_ps_concat(ps_machine *ps, ps_matrix matrix);

ps_outcome pare_ps_gsave(ps_machine *ps);
void pare_ps_grestore(ps_machine *ps);
void pare_ps_init_graphics(ps_machine *ps);

bool pare_ps_is_white(const ps_graphics *graphics);

static inline void ps_new_path(ps_machine *ps)
{
    ps->graphics.path = ps->graphics.origin = ps->graphics.bound = 0;
    ps->graphics.flattened = false;
}

static inline bool ps_path_is_clip(const ps_machine *ps)
{
    return ps->graphics.path && ps->graphics.path == ps->graphics.clip_step;
}

static inline ps_step *ps_step_at(const ps_machine *ps, uint32_t number)
{
    return &ps->trace->steps.items[number - 1];
}

static inline bool ps_needs_point(ps_verb verb)
{
    return verb != PS_MOVE && verb != PS_CLOSE && verb != PS_ARC && verb != PS_ARC_CLOCKWISE;
}

/* Whether only white space parts the two in the file. */
bool pare_ps_side_by_side(const ps_machine *ps, ps_span first, ps_span second);

/* Whether this text can be replaced together with that of the previous step. */
bool pare_ps_goes_on(const ps_machine *ps, const ps_step *previous, ps_span text);

/* `statement` has only `statement`, `spelling` and `in_procedure` set; it is NULL for what the program computed. */
ps_outcome pare_ps_draw(ps_machine *ps, ps_verb verb, const double *operands, const ps_step *statement);

/* In user space; NaN if it is not known. There must be a path. */
pare_point pare_ps_current_point(const ps_machine *ps);

/* Keeps the current point exactly where it is. */
ps_outcome pare_ps_pin(ps_machine *ps);

/* Moves the current point to where we cannot know. */
ps_outcome pare_ps_lose_point(ps_machine *ps);

/* Takes `count` from what the trace may still hold. */
ps_outcome pare_ps_spend_steps(ps_machine *ps, size_t count);

/* Around the nodes and handles of the current path, or its curves once it is flattened, in the user space of `to`.
 * False if a point is not known. */
bool pare_ps_path_box(ps_machine *ps, pare_matrix to, pare_box *box);

/* All that is done with the path of a graphics state. `*use` is NULL if the path draws nothing. */
ps_outcome pare_ps_use_of(ps_machine *ps, const ps_graphics *graphics, ps_use **use);

/* Leaves the path of a graphics state as it is written, and all that it was made from. */
ps_outcome pare_ps_keep_path(ps_machine *ps, const ps_graphics *graphics, const char *reason);

/* Sets `*origin` to a new one that joins it, the current path, whose use may be NULL, and the origin of that. */
ps_outcome pare_ps_add_origin(ps_machine *ps, const ps_use *use, uint32_t *origin);

/* The first notes a reason for an origin, which may be 0. After the run, the second passes the reasons to the uses. */
void pare_ps_keep_origin(ps_machine *ps, uint32_t origin, const char *reason);
void pare_ps_settle_origins(ps_machine *ps);

/* Runs the PaintProc of a pattern that has just become the colour. */
ps_outcome pare_ps_paint_pattern(ps_machine *ps, const ps_value *pattern);

/* Runs it under a clip, which is NULL if the cell is not to be listed. */
ps_outcome pare_ps_paint_cell(ps_machine *ps, const ps_value *pattern, const pare_print_clip *clip);

/* For a conversion: list the current path, whose use this is, as it is painted or clipped to now. */
ps_outcome pare_ps_list_fill(ps_machine *ps, const ps_use *use, bool even_odd);
ps_outcome pare_ps_list_stroke(ps_machine *ps, const ps_use *use, pare_stroke stroke, double dash_scale);
ps_outcome pare_ps_list_clip(ps_machine *ps, const ps_use *use, bool even_odd);
ps_outcome pare_ps_list_clip_fill(ps_machine *ps, bool white); /* the clip itself, not the current path */

/* For PARE_OK, and for the failures of the content budget and of memory. */
ps_outcome pare_ps_outcome_of(ps_machine *ps, pare_status status);

/* False unless it is an array of four numbers that enclose an area. */
bool pare_ps_box_of(const ps_value *array, pare_box *box);

#endif
