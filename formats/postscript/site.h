/* Finds where a path can be replaced whole, as splitting, joining and cropping need.
 *
 * A clause is a run of tokens at the top level that leaves the stack as it found it. A site is some clauses that do
 * nothing but build one path, and then the text that paints it and nothing else: its painter. */
#ifndef PARE_POSTSCRIPT_SITE_H
#define PARE_POSTSCRIPT_SITE_H

#include "postscript/machine.h"

/* Around each token that is run straight from text that can be edited. */
void pare_ps_site_before(ps_machine *ps, const ps_value *token);
ps_outcome pare_ps_site_after(ps_machine *ps, const ps_value *token);

/* Before the current path, whose painting this is, is filled or stroked. */
void pare_ps_site_paints(ps_machine *ps, ps_painting *painting, bool fills);

/* Gives the shape of a use its claims. `trace->frozen` must be in order. */
void pare_ps_claim_site(const ps_trace *trace, const ps_use *use, pare_shape *shape);

#endif
