#include "cff/steps.h"

static pare_cff_step line(pare_fixed dx, pare_fixed dy)
{
    return (pare_cff_step){ .offsets = { dx, dy } };
}

static pare_cff_step curve(pare_fixed dx1, pare_fixed dy1, pare_fixed dx2, pare_fixed dy2, pare_fixed dx3,
                           pare_fixed dy3)
{
    return (pare_cff_step){ { dx1, dy1, dx2, dy2, dx3, dy3 }, true };
}

/* The operands from `curves_from` up to `curves_to` are curves, and the others lines. */
static size_t decode_free(const pare_fixed *v, size_t count, size_t curves_from, size_t curves_to, pare_cff_step *steps)
{
    if (count % 2 || (curves_to - curves_from) % PARE_CFF_CURVE_OFFSETS)
        return 0;
    size_t made = 0;
    for (size_t i = 0; i < count; made++) {
        bool is_curve = i >= curves_from && i < curves_to;
        steps[made] = is_curve ? curve(v[i], v[i + 1], v[i + 2], v[i + 3], v[i + 4], v[i + 5]) : line(v[i], v[i + 1]);
        i += is_curve ? PARE_CFF_CURVE_OFFSETS : 2;
    }
    return made;
}

static size_t decode_alternating_lines(const pare_fixed *v, size_t count, bool level, pare_cff_step *steps)
{
    for (size_t i = 0; i < count; i++, level = !level)
        steps[i] = level ? line(v[i], 0) : line(0, v[i]);
    return count;
}

static size_t decode_parallel_curves(const pare_fixed *v, size_t count, bool level, pare_cff_step *steps)
{
    if (count % 4 > 1)
        return 0;
    pare_fixed extra = count % 4 ? *v++ : 0;
    for (size_t i = 0; i < count / 4; i++, v += 4, extra = 0)
        steps[i] = level ? curve(v[0], extra, v[1], v[2], v[3], 0) : curve(extra, v[0], v[1], v[2], 0, v[3]);
    return count / 4;
}

static size_t decode_alternating_curves(const pare_fixed *v, size_t count, bool level, pare_cff_step *steps)
{
    if (count % 4 > 1)
        return 0;
    for (size_t i = 0; i < count / 4; i++, v += 4, level = !level) {
        pare_fixed extra = count % 4 && i + 1 == count / 4 ? v[4] : 0;
        steps[i] = level ? curve(v[0], 0, v[1], v[2], extra, v[3]) : curve(0, v[0], v[1], v[2], v[3], extra);
    }
    return count / 4;
}

pare_fixed pare_cff_flex_reach(const pare_fixed *operands, int axis)
{
    const pare_fixed *v = operands + axis;
    return v[0] + v[2] + v[4] + v[6] + v[8];
}

static size_t decode_flex(unsigned code, const pare_fixed *v, size_t count, pare_cff_step *steps)
{
    if (code == PARE_OP_HFLEX && count == 7) {
        steps[0] = curve(v[0], 0, v[1], v[2], v[3], 0);
        steps[1] = curve(v[4], 0, v[5], -v[2], v[6], 0);
    } else if (code == PARE_OP_HFLEX1 && count == 9) {
        steps[0] = curve(v[0], v[1], v[2], v[3], v[4], 0);
        steps[1] = curve(v[5], 0, v[6], v[7], v[8], -(v[1] + v[3] + v[7]));
    } else if (code == PARE_OP_FLEX1 && count == 11) {
        pare_fixed dx = pare_cff_flex_reach(v, 0), dy = pare_cff_flex_reach(v, 1);
        bool level = llabs(dx) > llabs(dy);
        steps[0] = curve(v[0], v[1], v[2], v[3], v[4], v[5]);
        steps[1] = curve(v[6], v[7], v[8], v[9], level ? v[10] : -dx, level ? -dy : v[10]);
    } else {
        return code == PARE_OP_FLEX && count == 13 ? decode_free(v, 12, 0, 12, steps) : 0;
    }
    return 2;
}

size_t pare_cff_decode_steps(unsigned code, const pare_fixed *operands, size_t count, pare_cff_step *steps)
{
    const size_t line_and_curve = 2 + PARE_CFF_CURVE_OFFSETS;
    switch (code) {
    case PARE_OP_RLINETO:
        return decode_free(operands, count, 0, 0, steps);
    case PARE_OP_RRCURVETO:
        return decode_free(operands, count, 0, count, steps);
    case PARE_OP_RCURVELINE:
        return count < line_and_curve ? 0 : decode_free(operands, count, 0, count - 2, steps);
    case PARE_OP_RLINECURVE:
        return count < line_and_curve ? 0 : decode_free(operands, count, count - PARE_CFF_CURVE_OFFSETS, count, steps);
    case PARE_OP_HLINETO:
    case PARE_OP_VLINETO:
        return decode_alternating_lines(operands, count, code == PARE_OP_HLINETO, steps);
    case PARE_OP_HHCURVETO:
    case PARE_OP_VVCURVETO:
        return decode_parallel_curves(operands, count, code == PARE_OP_HHCURVETO, steps);
    case PARE_OP_HVCURVETO:
    case PARE_OP_VHCURVETO:
        return decode_alternating_curves(operands, count, code == PARE_OP_HVCURVETO, steps);
    default:
        return decode_flex(code, operands, count, steps);
    }
}
