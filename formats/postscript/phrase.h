/* Finds text that computes part of a path, so that it can be replaced like a statement.
 *
 * A phrase is some numbers and names, side by side at the top level of the program, that start with a number, leave
 * the stack as they found it, and do nothing but compute and draw. It may define names, as long as nothing else uses
 * those definitions. Its last name may go on to do more, if the rest of that procedure is a few names: its tail. The
 * tail is written out after the new statements. */
#ifndef PARE_POSTSCRIPT_PHRASE_H
#define PARE_POSTSCRIPT_PHRASE_H

#include "postscript/machine.h"

/* Around each token that is run straight from a stream. */
void pare_ps_phrase_before(ps_machine *ps, const ps_value *token);
ps_outcome pare_ps_phrase_after(ps_machine *ps);

/* While one is open: before an operator, and before the token at `index` of a procedure. */
void pare_ps_phrase_meets(ps_machine *ps, const ps_value *op);
void pare_ps_phrase_reaches(ps_machine *ps, const ps_value *procedure, size_t index);

/* Ends the open phrase, if there is one, at something that is no part of it. */
void pare_ps_phrase_breaks(ps_machine *ps);

/* Keeps the phrase that has defined a value, unless it is the open one. */
ps_outcome pare_ps_phrase_is_used(ps_machine *ps, ps_value *value);

#endif
