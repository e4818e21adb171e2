/* Between the drawing operators of a charstring and the lines and curves that they stand for. */
#ifndef PARE_CFF_STEPS_H
#define PARE_CFF_STEPS_H

#include "cff/operands.h"

enum { PARE_DX1, PARE_DY1, PARE_DX2, PARE_DY2, PARE_DX3, PARE_DY3, PARE_CFF_CURVE_OFFSETS };

/* Each point as an offset from the one before. A line has only the first two, and the rest are zero. */
typedef struct {
    pare_fixed offsets[PARE_CFF_CURVE_OFFSETS];
    bool is_curve;
} pare_cff_step;

static inline bool pare_cff_is_flex(unsigned code)
{
    return code >= PARE_OP_HFLEX && code <= PARE_OP_FLEX1;
}

/* Gives the number of steps, or 0 if `code` does not draw or does not take that many operands. `steps` has room for
 * one step for each operand. */
size_t pare_cff_decode_steps(unsigned code, const pare_fixed *operands, size_t count, pare_cff_step *steps);

/* How far the first five points of a flex1 lead along an axis: 0 for x, 1 for y. */
pare_fixed pare_cff_flex_reach(const pare_fixed *operands, int axis);

/* For all that follow, each step is followed by its deltas: one more step for each of the encoder's regions. Their
 * offsets all fit. */

/* Appends the shortest operators that draw `count` steps. */
void pare_cff_encode_steps(const pare_cff_step *steps, size_t count, pare_cff_encoder *encoder);
void pare_cff_encode_move(const pare_cff_step *step, pare_cff_encoder *encoder);

/* `depth` is followed by its deltas too. */
void pare_cff_encode_flex(const pare_cff_step *pair, const pare_fixed *depth, pare_cff_encoder *encoder);

#endif
