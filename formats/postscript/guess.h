/* Goes on where the program's course depends on what is not known, such as the width of a string.
 *
 * Both courses are run from the same state, so the paths of both are seen. Whatever they leave different is not known
 * from then on. Each such number carries a guess, which says how often a loop runs and which item is taken. */
#ifndef PARE_POSTSCRIPT_GUESS_H
#define PARE_POSTSCRIPT_GUESS_H

#include "postscript/machine.h"

/* Gives a guess to the unknown result that a call has left on the stack. */
void pare_ps_guess_result(ps_machine *ps, const ps_call *call);

/* Whether an operator that branches, counts or selects would do so by an unknown operand. */
bool pare_ps_must_guess(const ps_machine *ps, const ps_value *op);

/* Runs such an operator. It halts if the courses differ in more than can be left unknown. */
ps_outcome pare_ps_run_on_guess(ps_machine *ps, const ps_value *op);

#endif
