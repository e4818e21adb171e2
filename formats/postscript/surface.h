/* Follows how paint lands: its colour and spot colour, the layer, and what the clip lets through. */
#ifndef PARE_POSTSCRIPT_SURFACE_H
#define PARE_POSTSCRIPT_SURFACE_H

#include "postscript/machine.h"

/* Completes an ink from a colour space, whose references `resolve` may follow. False when memory runs out. */
typedef const ps_value *ps_resolver(const void *context, const ps_value *value);
bool pare_ps_read_space(ps_machine *ps, const ps_value *space, ps_resolver *resolve, const void *context,
                        pare_print_ink *ink);

/* Brings the ink up to date with the colour of the graphics state. */
ps_outcome pare_ps_take_ink(ps_machine *ps);

bool pare_ps_has_device_colour(const ps_graphics *graphics);

/* Narrows the clip's window to the current path. */
void pare_ps_narrow_window(ps_machine *ps, bool is_of_boxes);

/* With the window of the clip and the page. */
pare_print_surface pare_ps_surface(const ps_machine *ps);

/* The layer that was asked for if it is open, else the innermost, or NULL. */
const char *pare_ps_layer(const ps_machine *ps);

/* Illustrator names a layer with a string and `Ln`, which the prolog ignores. Call it before each token of the file. */
ps_outcome pare_ps_name_layer(ps_machine *ps, const ps_value *token);

/* Notes that the current path, whose use this is, is about to be filled or stroked. */
void pare_ps_note_painting(ps_machine *ps, const ps_use *use, bool fills);

/* Gives the shape of a use its spot colour, its layer and its `paint`. It must have been placed. */
void pare_ps_describe(const ps_trace *trace, const pare_document *document, const ps_use *use, pare_shape *shape);

#endif
