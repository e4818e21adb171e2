/* Type 1 charstrings: from code to an outline with its hints, and back. */
#ifndef PARE_TYPE1_CHARSTRING_H
#define PARE_TYPE1_CHARSTRING_H

#include "cff/stems.h"
#include "type1/program.h"

/* A two-byte operator is 32 more than its second byte. */
typedef enum {
    T1_HSTEM = 1,
    T1_VSTEM = 3,
    T1_VMOVETO,
    T1_RLINETO,
    T1_HLINETO,
    T1_VLINETO,
    T1_RRCURVETO,
    T1_CLOSEPATH,
    T1_CALLSUBR,
    T1_RETURN,
    T1_ESCAPE,
    T1_HSBW,
    T1_ENDCHAR,
    T1_RMOVETO = 21,
    T1_HMOVETO,
    T1_VHCURVETO = 30,
    T1_HVCURVETO,
    T1_DOTSECTION,
    T1_VSTEM3,
    T1_HSTEM3,
    T1_SEAC = 38,
    T1_SBW,
    T1_DIV = 44,
    T1_CALLOTHERSUBR = 48,
    T1_POP,
    T1_SETCURRENTPOINT = 65
} pare_type1_operator;

/* OtherSubrs. Subrs 0 to 2 are reserved for calling the first three. */
enum { T1_FLEX_END, T1_FLEX_START, T1_FLEX_POINT, T1_REPLACE_HINTS, T1_COUNTERS = 12, T1_LAST_COUNTERS };

/* A hint at its place in the outline: code that draws nothing, or a flex over the next two curves. */
typedef struct {
    size_t contour;
    bool after_move; /* it comes before `segment`, which may be the contour's end; otherwise before the contour */
    size_t segment;
    pare_type1_span code; /* in the glyph's `hint_code`; empty for a flex */
    pare_point flex_reference;
    double flex_depth;
    bool flex_is_direct; /* it calls the OtherSubrs itself, so Subrs 0 to 2 may be anything */
} pare_type1_mark;

/* All of a glyph but its outline. Zeroed before reading. */
typedef struct {
    pare_point bearing, advance;
    PARE_ARRAY(pare_type1_mark) marks;
    PARE_ARRAY(pare_stem) stems;
    pare_buffer hint_code;
    const pare_type1_entry *base, *accent; /* of a seac, or NULL */
    pare_point accent_offset;
    bool hints_are_stuck; /* one stands inside a flex, or its numbers cannot be written again */
    const char *fault;    /* static: why the charstring could not be followed */
} pare_type1_glyph;

/* Runs a charstring. Every contour of `path` is closed. Each number and operator takes one from `*steps_left`.
 * Fails only for want of memory: any other trouble sets `fault`. */
pare_status pare_type1_read_glyph(const pare_type1_program *program, const pare_type1_entry *entry, size_t *steps_left,
                                  pare_type1_glyph *glyph, pare_path *path);

/* Flags the nodes and segments that the glyph's marks stand at. */
void pare_type1_pin_marks(const pare_type1_glyph *glyph, pare_path *path);

/* Appends plain code that draws `result`, with each mark at the node where it stood in `original`; `sources` is as in a
 * shape's result. Returns false if that node is gone, or if a number or a segment cannot be stored. */
bool pare_type1_write_glyph(const pare_type1_glyph *glyph, const pare_path *original, const pare_path *result,
                            const size_t *sources, pare_buffer *out);

/* Appends an operator after its operands. Returns false if one of them cannot be stored. */
bool pare_type1_write_command(pare_buffer *out, pare_type1_operator op, const double *operands, size_t count);

void pare_type1_glyph_free(pare_type1_glyph *glyph);

#endif
