/* The charstring interpreter.
 *
 * A statement is a stretch of the glyph's own code from one empty stack to the next. One that only hints is kept byte
 * for byte, calls and all, so shared hint subroutines stay shared. Hints from a subroutine that also draws are spelled
 * out instead. */
#include "reason.h"
#include "type1/charstring.h"

#include <string.h>

enum { MAX_OPERANDS = 48, MAX_DEPTH = 16, FLEX_POINTS = 7 };
static const double MAX_COORDINATE = 32767;

static const char DAMAGED[] = PARE_DAMAGED "its charstring is damaged";

typedef struct {
    const pare_type1_program *program;
    pare_type1_glyph *glyph;
    pare_path *path;
    pare_status status;

    pare_type1_span calls[MAX_DEPTH + 1]; /* the code that is left at each level */
    size_t depth;
    double stack[MAX_OPERANDS];
    size_t count;
    double results[2]; /* of an OtherSubr, for `pop` */
    size_t result_count;

    pare_point at;
    bool has_metrics, moved, drawing, ended;
    bool in_flex;
    pare_point flex_start, flex[FLEX_POINTS];
    size_t flex_count;
    bool replacing;           /* the next call is to the subroutine with the new hints */
    size_t replacement_depth; /* of that subroutine while it runs, or 0 */

    size_t statement_start, statement_hints, statement_marks;
    bool statement_draws;
} machine;

static void fail(machine *m, const char *fault)
{
    m->glyph->fault = m->glyph->fault ? m->glyph->fault : fault;
}

static void check_memory(machine *m, bool enough)
{
    m->status = enough ? m->status : PARE_NO_MEMORY;
}

static void add_mark(machine *m, pare_type1_mark mark)
{
    mark.contour = m->path->contours.count - m->drawing;
    mark.after_move = m->drawing || m->moved;
    mark.segment = m->path->segments.count;
    check_memory(m, pare_array_push(&m->glyph->marks, mark));
}

static void add_hint(machine *m, pare_type1_operator op, const double *operands, size_t count)
{
    pare_buffer *code = &m->glyph->hint_code;
    size_t start = code->size;
    if (m->replacement_depth)
        return;
    m->glyph->hints_are_stuck |= m->in_flex || !pare_type1_write_command(code, op, operands, count);
    add_mark(m, (pare_type1_mark){ .code = { start, code->size } });
}

static void end_statement(machine *m)
{
    pare_type1_glyph *glyph = m->glyph;
    if (!m->statement_draws && glyph->marks.count > m->statement_marks) {
        glyph->marks.count = m->statement_marks;
        glyph->hint_code.size = m->statement_hints;
        pare_buffer_append(&glyph->hint_code, m->program->code.bytes + m->statement_start,
                           m->calls[0].start - m->statement_start);
        add_mark(m, (pare_type1_mark){ .code = { m->statement_hints, glyph->hint_code.size } });
    }
    m->statement_start = m->calls[0].start;
    m->statement_hints = glyph->hint_code.size;
    m->statement_marks = glyph->marks.count;
    m->statement_draws = false;
}

static void add_stems(machine *m, pare_type1_operator op)
{
    bool vertical = op == T1_VSTEM || op == T1_VSTEM3;
    double origin = vertical ? m->glyph->bearing.x : m->glyph->bearing.y;
    for (size_t i = 0; i + 1 < m->count; i += 2) {
        double from = origin + m->stack[i];
        check_memory(m, pare_array_push(&m->glyph->stems, (pare_stem){ from, from + m->stack[i + 1], vertical }));
    }
    add_hint(m, op, m->stack, m->count);
}

static pare_point step(machine *m, double dx, double dy)
{
    m->at = pare_add(m->at, (pare_point){ dx, dy });
    if (!(fabs(m->at.x) <= MAX_COORDINATE && fabs(m->at.y) <= MAX_COORDINATE))
        fail(m, "its coordinates are out of range");
    return m->at;
}

static void draw(machine *m, pare_segment segment)
{
    if (m->in_flex)
        fail(m, DAMAGED);
    if (m->glyph->fault)
        return;
    if (!m->drawing)
        check_memory(m, pare_path_move_to(m->path, segment.curve.p0) == PARE_OK);
    check_memory(m, m->status == PARE_OK && pare_path_append(m->path, &segment) == PARE_OK);
    m->drawing = m->status == PARE_OK;
}

/* Unlike PostScript's closepath, this leaves the current point where it is. */
static void close_contour(machine *m)
{
    if (m->drawing)
        check_memory(m, pare_path_close(m->path) == PARE_OK);
    m->drawing = m->moved = false;
}

static void move(machine *m, double dx, double dy)
{
    if (!m->in_flex) {
        close_contour(m);
        m->moved = true;
    }
    step(m, dx, dy);
}

static void line(machine *m, double dx, double dy)
{
    pare_point from = m->at;
    draw(m, pare_segment_line(from, step(m, dx, dy)));
}

static void curve(machine *m, const double offsets[6])
{
    pare_cubic cubic = { .p0 = m->at };
    cubic.p1 = step(m, offsets[0], offsets[1]);
    cubic.p2 = step(m, offsets[2], offsets[3]);
    cubic.p3 = step(m, offsets[4], offsets[5]);
    draw(m, pare_segment_cubic(cubic));
}

/* Whether Subrs 0 to 2 are those of the specification, and do nothing else. */
static bool has_flex_subroutines(const pare_type1_program *program)
{
    enum {
        ZERO = 139,
        OTHER = T1_CALLOTHERSUBR - T1_DOTSECTION,
        POP = T1_POP - T1_DOTSECTION,
        SET = T1_SETCURRENTPOINT - T1_DOTSECTION
    };
    static const struct {
        size_t size;
        unsigned char bytes[11];
    } usual[] = {
        { 11,
          { ZERO + 3, ZERO + T1_FLEX_END, T1_ESCAPE, OTHER, T1_ESCAPE, POP, T1_ESCAPE, POP, T1_ESCAPE, SET,
            T1_RETURN } },
        { 5, { ZERO, ZERO + T1_FLEX_START, T1_ESCAPE, OTHER, T1_RETURN } },
        { 5, { ZERO, ZERO + T1_FLEX_POINT, T1_ESCAPE, OTHER, T1_RETURN } },
    };
    for (size_t i = 0; i < PARE_COUNT(usual); i++) {
        pare_type1_span code =
            i < program->subroutines.count ? program->subroutines.items[i].code : (pare_type1_span){ 0 };
        if (code.end - code.start < usual[i].size ||
            memcmp(program->code.bytes + code.start, usual[i].bytes, usual[i].size) != 0)
            return false;
    }
    return true;
}

static void end_flex(machine *m, const double operands[3])
{
    const pare_point *p = m->flex;
    m->in_flex = false;
    m->moved = true;
    bool reserved = m->depth && has_flex_subroutines(m->program);
    add_mark(m, (pare_type1_mark){ .flex_reference = p[0], .flex_depth = operands[0], .flex_is_direct = !reserved });
    draw(m, pare_segment_cubic((pare_cubic){ m->flex_start, p[1], p[2], p[3] }));
    draw(m, pare_segment_cubic((pare_cubic){ p[3], p[4], p[5], p[6] }));
    m->results[0] = operands[2];
    m->results[1] = operands[1];
    m->result_count = 2;
}

static void call_other(machine *m)
{
    double given = m->count >= 2 ? m->stack[m->count - 2] : -1;
    if (!(given >= 0 && given + 2 <= (double)m->count)) {
        fail(m, DAMAGED);
        return;
    }
    double which = m->stack[m->count - 1];
    size_t count = (size_t)given;
    m->count -= count + 2;
    const double *operands = m->stack + m->count;
    m->statement_draws |= which < T1_REPLACE_HINTS;
    if (which == T1_FLEX_START && !m->in_flex) {
        m->in_flex = true;
        m->flex_start = m->at;
        m->flex_count = 0;
    } else if (which == T1_FLEX_POINT && m->in_flex && m->flex_count < FLEX_POINTS) {
        m->flex[m->flex_count++] = m->at;
    } else if (which == T1_FLEX_END && m->in_flex && m->flex_count == FLEX_POINTS && count == 3) {
        end_flex(m, operands);
    } else if (which == T1_REPLACE_HINTS && count == 1) {
        add_hint(m, T1_CALLOTHERSUBR, operands, count + 2);
        add_hint(m, T1_POP, NULL, 0);
        add_hint(m, T1_CALLSUBR, NULL, 0);
        m->results[0] = operands[0];
        m->result_count = 1;
        m->replacing = true;
    } else if (which == T1_COUNTERS || which == T1_LAST_COUNTERS) {
        add_hint(m, T1_CALLOTHERSUBR, operands, count + 2);
    } else {
        fail(m, which <= T1_REPLACE_HINTS ? DAMAGED : "it calls PostScript code of the font's own");
    }
}

static void call(machine *m)
{
    double number = m->count ? m->stack[--m->count] : -1;
    if (!(number >= 0 && number < (double)m->program->subroutines.count) || m->depth == MAX_DEPTH) {
        fail(m, PARE_DAMAGED "it calls a subroutine that is missing or nested too deeply");
        return;
    }
    m->calls[++m->depth] = m->program->subroutines.items[(size_t)number].code;
    if (m->replacing && !m->replacement_depth)
        m->replacement_depth = m->depth;
    m->replacing = false;
}

static void push(machine *m, double value)
{
    if (m->count < MAX_OPERANDS && isfinite(value))
        m->stack[m->count++] = value;
    else
        fail(m, DAMAGED);
}

static void set_metrics(machine *m, pare_point bearing, pare_point advance)
{
    if (m->has_metrics)
        fail(m, DAMAGED);
    m->has_metrics = true;
    m->glyph->bearing = step(m, bearing.x, bearing.y);
    m->glyph->advance = advance;
}

static const pare_type1_entry *standard_glyph(const machine *m, double code)
{
    return code >= 0 && code <= UINT8_MAX ? m->program->standard[(size_t)code] : NULL;
}

static void compose(machine *m)
{
    pare_type1_glyph *glyph = m->glyph;
    const double *s = m->stack;
    glyph->base = standard_glyph(m, s[3]);
    glyph->accent = standard_glyph(m, s[4]);
    glyph->accent_offset = step(m, s[1] - s[0], s[2]);
    if (!glyph->base || !glyph->accent || m->path->segments.count)
        fail(m, PARE_DAMAGED "it is built from glyphs that the font lacks");
    m->ended = true;
}

static size_t operands_of(int op)
{
    static const unsigned char counts[] = {
        [T1_HSTEM] = 2,     [T1_VSTEM] = 2,          [T1_VMOVETO] = 1, [T1_RLINETO] = 2, [T1_HLINETO] = 1,
        [T1_VLINETO] = 1,   [T1_RRCURVETO] = 6,      [T1_HSBW] = 2,    [T1_RMOVETO] = 2, [T1_HMOVETO] = 1,
        [T1_VHCURVETO] = 4, [T1_HVCURVETO] = 4,      [T1_VSTEM3] = 6,  [T1_HSTEM3] = 6,  [T1_SEAC] = 5,
        [T1_SBW] = 4,       [T1_SETCURRENTPOINT] = 2
    };
    return (size_t)op < sizeof counts ? counts[op] : 0;
}

static void run_outline_operator(machine *m, int op)
{
    const double *s = m->stack;
    m->statement_draws = true;
    if (op == T1_HSBW)
        set_metrics(m, (pare_point){ s[0], 0 }, (pare_point){ s[1], 0 });
    else if (op == T1_SBW)
        set_metrics(m, (pare_point){ s[0], s[1] }, (pare_point){ s[2], s[3] });
    else if (op == T1_RMOVETO)
        move(m, s[0], s[1]);
    else if (op == T1_HMOVETO || op == T1_VMOVETO)
        move(m, op == T1_HMOVETO ? s[0] : 0, op == T1_VMOVETO ? s[0] : 0);
    else if (op == T1_RLINETO)
        line(m, s[0], s[1]);
    else if (op == T1_HLINETO || op == T1_VLINETO)
        line(m, op == T1_HLINETO ? s[0] : 0, op == T1_VLINETO ? s[0] : 0);
    else if (op == T1_RRCURVETO)
        curve(m, s);
    else if (op == T1_VHCURVETO)
        curve(m, (double[]){ 0, s[0], s[1], s[2], s[3], 0 });
    else if (op == T1_HVCURVETO)
        curve(m, (double[]){ s[0], 0, s[1], s[2], 0, s[3] });
    else if (op == T1_CLOSEPATH || op == T1_ENDCHAR)
        close_contour(m);
    else if (op == T1_SEAC)
        compose(m);
    else if (op != T1_SETCURRENTPOINT) /* it follows a flex, which has already led there */
        fail(m, DAMAGED);
    m->ended |= op == T1_ENDCHAR;
    if (!m->has_metrics || m->replacement_depth || (m->ended && m->in_flex))
        fail(m, DAMAGED);
}

static void run_operator(machine *m, int op)
{
    if (op == T1_CALLSUBR) {
        call(m);
    } else if (op == T1_RETURN && m->depth) {
        m->replacement_depth = m->replacement_depth == m->depth ? 0 : m->replacement_depth;
        m->depth--;
    } else if (op == T1_CALLOTHERSUBR) {
        call_other(m);
    } else if (op == T1_POP && m->result_count) {
        push(m, m->results[--m->result_count]);
    } else if (op == T1_DIV && m->count >= 2 && m->stack[m->count - 1] != 0) {
        m->count -= 2;
        push(m, m->stack[m->count] / m->stack[m->count + 1]);
    } else if (m->count != operands_of(op) || m->replacing) {
        fail(m, DAMAGED);
    } else {
        if (op == T1_HSTEM || op == T1_VSTEM || op == T1_HSTEM3 || op == T1_VSTEM3 || op == T1_DOTSECTION)
            add_stems(m, op);
        else
            run_outline_operator(m, op);
        m->count = 0;
    }
}

static int next_byte(machine *m)
{
    pare_type1_span *code = &m->calls[m->depth];
    if (code->start < code->end)
        return m->program->code.bytes[code->start++];
    fail(m, DAMAGED);
    return 0;
}

static double read_number(machine *m, int first)
{
    if (first <= 246)
        return first - 139;
    if (first <= 250)
        return (first - 247) * 256 + next_byte(m) + 108;
    if (first <= 254)
        return -(first - 251) * 256 - next_byte(m) - 108;
    uint32_t bits = 0;
    for (int i = 0; i < 4; i++)
        bits = bits << 8 | (uint32_t)next_byte(m);
    return (int32_t)bits;
}

pare_status pare_type1_read_glyph(const pare_type1_program *program, const pare_type1_entry *entry, size_t *steps_left,
                                  pare_type1_glyph *glyph, pare_path *path)
{
    machine m = { .program = program, .glyph = glyph, .path = path, .calls = { entry->code } };
    while (!m.ended && !glyph->fault && m.status == PARE_OK) {
        if (!*steps_left) {
            fail(&m, "the font's subroutines run for too long");
            break;
        }
        --*steps_left;
        if (!m.depth && !m.count && !m.result_count && !m.in_flex)
            end_statement(&m);
        int byte = next_byte(&m);
        if (byte >= T1_DOTSECTION)
            push(&m, read_number(&m, byte));
        else
            run_operator(&m, byte == T1_ESCAPE ? T1_DOTSECTION + next_byte(&m) : byte);
    }
    close_contour(&m);
    return glyph->hint_code.failed ? PARE_NO_MEMORY : m.status;
}

void pare_type1_glyph_free(pare_type1_glyph *glyph)
{
    free(glyph->marks.items);
    free(glyph->stems.items);
    pare_buffer_free(&glyph->hint_code);
}
