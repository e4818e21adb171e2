/* Runs a charstring. After a fault that other readers may pass over it goes on, so that the glyph can be copied whole
 * into a font whose subroutines have other numbers. */
#include <string.h>

#include "cff/arithmetic.h"
#include "cff/charstring.h"
#include "cff/steps.h"

enum { MAX_FOLLOWED_NESTING = 16, MAX_WORK = 1 << 18, MAX_MARKS = 1024 };

/* Whatever the bias, no INDEX has a subroutine of this number. */
enum { MISSING_SUBROUTINE = INT16_MAX };

static const char WRONG_OPERANDS[] = PARE_DAMAGED "its charstring gives an operator the wrong number of operands";
static const char TOO_MANY_OPERANDS[] = PARE_DAMAGED "its charstring has more than 48 operands at once";
static const char TOO_MANY_FOR_CFF2[] = PARE_DAMAGED "its charstring has more than 513 operands at once";
static const char TOO_DEEP[] = "its subroutines are nested more than 10 deep";

typedef struct {
    pare_cff_glyph *glyph;
    const pare_cff_context *context;
    pare_reader frames[MAX_FOLLOWED_NESTING + 1];
    size_t depth, work_left;
    size_t number_at; /* where the top operand starts in `flat`, or SIZE_MAX if it is not the last thing there */
    size_t stems;     /* all that are declared, also beyond the limit */
    size_t blended;   /* how many operands, from the bottom, may have come from a blend */
    pare_fixed x, y;
    bool past_blend, past_width, past_stems, ended, out_of_memory;
    pare_cff_stack stack;
} machine;

static void note_fault(machine *m, const char *fault)
{
    if (!m->glyph->fault)
        m->glyph->fault = fault;
}

static void stop(machine *m, const char *fault)
{
    note_fault(m, fault);
    m->glyph->is_cut = m->glyph->is_cff2;
    m->ended = true;
}

/* The first operator that clears the stack has the width below its own operands, if there is one too many. */
static void take_width(machine *m, bool has_extra)
{
    if (!m->past_width && has_extra) {
        m->glyph->has_width = true;
        m->glyph->width = m->stack.values[0];
        memmove(m->stack.values, m->stack.values + 1, --m->stack.count * sizeof *m->stack.values);
    }
    m->past_width = true;
}

static void declare_stems(machine *m, bool vertical)
{
    take_width(m, m->stack.count % 2);
    if (m->stack.count % 2)
        note_fault(m, WRONG_OPERANDS);
    if (m->stack.count && m->past_stems)
        note_fault(m, PARE_DAMAGED "its charstring declares stems too late");
    pare_fixed edge = 0;
    for (size_t i = 0; i + 1 < m->stack.count; i += 2) {
        pare_fixed from = edge + m->stack.values[i];
        edge = from + m->stack.values[i + 1];
        if (m->stems++ < PARE_CFF_MAX_STEMS)
            m->glyph->stems[m->glyph->stem_count++] =
                (pare_stem){ pare_fixed_value(from), pare_fixed_value(edge), vertical };
        else
            note_fault(m, "it has more than 96 stems");
    }
    m->glyph->has_hints = true;
    if (!m->glyph->path.contours.count)
        m->glyph->opening_size = m->glyph->flat.size;
}

/* The path has a contour. */
static void add_mark(machine *m, pare_cff_mark mark)
{
    const pare_path *path = &m->glyph->path;
    mark.contour = path->contours.count - 1;
    mark.segment = path->contours.items[mark.contour].count;
    m->glyph->has_hints = true;
    if (m->glyph->marks.count == MAX_MARKS)
        note_fault(m, "it has too many hint masks and flexes");
    else if (!pare_array_push(&m->glyph->marks, mark))
        m->out_of_memory = true;
}

static void read_mask(machine *m)
{
    pare_cff_glyph *glyph = m->glyph;
    declare_stems(m, true);
    m->past_stems = true;
    size_t size = (m->stems + 7) / 8, start = glyph->flat.size - 1;
    const unsigned char *bits = pare_read_bytes(&m->frames[m->depth], size);
    if (!bits) {
        stop(m, PARE_DAMAGED "its charstring ends inside a hint mask");
        return;
    }
    pare_cff_append(&glyph->flat, (pare_cff_span){ bits, size });
    if (glyph->path.contours.count)
        add_mark(m, (pare_cff_mark){ .mask_at = start, .mask_size = size + 1 });
    else
        glyph->opening_size = glyph->flat.size;
}

static pare_point advance(machine *m, pare_fixed dx, pare_fixed dy)
{
    m->x += dx;
    m->y += dy;
    if (!pare_fixed_fits(m->x) || !pare_fixed_fits(m->y))
        note_fault(m, PARE_DAMAGED "its coordinates are out of range");
    return (pare_point){ pare_fixed_value(m->x), pare_fixed_value(m->y) };
}

/* Masks after the last segment belong to the next contour. */
static void close_contour(machine *m)
{
    pare_path *path = &m->glyph->path;
    if (!path->contours.count)
        return;
    size_t contour = path->contours.count - 1, drawn = path->contours.items[contour].count;
    for (size_t i = m->glyph->marks.count; i--;) {
        pare_cff_mark *mark = &m->glyph->marks.items[i];
        if (mark->contour != contour || mark->segment != drawn || mark->before_move)
            break;
        mark->contour++;
        mark->segment = 0;
        mark->before_move = true;
    }
    /* Another master may need the closing line that this one does not. */
    if (m->glyph->is_cff2 && drawn)
        m->out_of_memory |= pare_path_line_to(path, path->contours.items[contour].start) != PARE_OK;
    m->out_of_memory |= pare_path_close(path) != PARE_OK;
}

static void start_contour(machine *m, pare_fixed dx, pare_fixed dy)
{
    close_contour(m);
    m->past_stems = true;
    m->out_of_memory |= pare_path_move_to(&m->glyph->path, advance(m, dx, dy)) != PARE_OK;
}

static void move(machine *m, unsigned code)
{
    size_t needed = code == PARE_OP_RMOVETO ? 2 : 1;
    take_width(m, m->stack.count > needed);
    if (m->stack.count != needed)
        note_fault(m, WRONG_OPERANDS);
    if (m->stack.count < needed)
        return;
    const pare_fixed *v = m->stack.values + m->stack.count - needed;
    start_contour(m, code == PARE_OP_VMOVETO ? 0 : v[0], code == PARE_OP_HMOVETO ? 0 : v[needed - 1]);
}

static void draw(machine *m, unsigned code)
{
    pare_path *path = &m->glyph->path;
    pare_cff_step steps[PARE_CFF_STACK_ROOM];
    size_t count = pare_cff_decode_steps(code, m->stack.values, m->stack.count, steps);
    if (!count) {
        note_fault(m, PARE_DAMAGED "its charstring has an unknown operator, or one with the wrong number of operands");
        return;
    }
    if (!path->contours.count) {
        note_fault(m, PARE_DAMAGED "its charstring draws before it moves");
        start_contour(m, 0, 0);
    }
    if (pare_cff_is_flex(code) && !m->out_of_memory) {
        pare_fixed depth = code == PARE_OP_FLEX ? m->stack.values[m->stack.count - 1] : PARE_CFF_USUAL_FLEX_DEPTH;
        pare_cff_mark flex = { .is_flex = true, .depth = depth };
        for (int axis = 0; code == PARE_OP_FLEX1 && axis < 2; axis++)
            flex.reach[axis] = pare_cff_flex_reach(m->stack.values, axis);
        add_mark(m, flex);
    }
    for (size_t i = 0; i < count; i++) {
        const pare_fixed *d = steps[i].offsets;
        pare_point first = advance(m, d[PARE_DX1], d[PARE_DY1]), second = advance(m, d[PARE_DX2], d[PARE_DY2]);
        pare_point end = advance(m, d[PARE_DX3], d[PARE_DY3]);
        m->out_of_memory |= (steps[i].is_curve ? pare_path_cubic_to(path, first, second, end)
                                               : pare_path_line_to(path, end)) != PARE_OK;
    }
}

static void end_glyph(machine *m)
{
    take_width(m, m->stack.count % 2);
    m->glyph->is_accented = m->stack.count == PARE_CFF_SEAC_OPERANDS;
    if (m->glyph->is_accented)
        memcpy(m->glyph->seac, m->stack.values, sizeof m->glyph->seac);
    else if (m->stack.count)
        note_fault(m, WRONG_OPERANDS);
    m->ended = true;
}

static void call(machine *m, unsigned code)
{
    const pare_cff_index *index = code == PARE_OP_CALLGSUBR ? m->context->globals : m->context->locals;
    pare_buffer *flat = &m->glyph->flat;
    pare_fixed number = -1;
    m->glyph->calls = true;
    if (m->glyph->is_cff2 && m->number_at == SIZE_MAX) {
        stop(m, PARE_DAMAGED "its charstring does not state which subroutine it calls");
        return;
    }
    if (m->stack.count) {
        number = m->stack.values[--m->stack.count] / PARE_FIXED_ONE + pare_cff_bias(index->count);
        if (m->number_at == SIZE_MAX) {
            pare_cff_write_operator(flat, PARE_OP_DROP);
            m->glyph->computes = true;
        } else {
            flat->size = m->number_at;
        }
    }
    if (m->depth >= PARE_CFF_MAX_NESTING)
        note_fault(m, TOO_DEEP);
    if (number < 0 || number >= (pare_fixed)index->count || m->depth == MAX_FOLLOWED_NESTING) {
        pare_cff_write_whole(flat, MISSING_SUBROUTINE);
        pare_cff_write_operator(flat, code);
        stop(m, PARE_DAMAGED "its charstring calls a subroutine that the font lacks");
        return;
    }
    pare_cff_span body = pare_cff_index_item(index, (size_t)number);
    m->frames[++m->depth] = pare_reader_at(body.bytes, body.size, 0);
}

/* Pops an operand that is a whole number and does not vary, or gives SIZE_MAX. */
static size_t pop_count(machine *m)
{
    pare_fixed value = m->stack.count > m->blended ? m->stack.values[--m->stack.count] : -1;
    return value < 0 || value % PARE_FIXED_ONE ? SIZE_MAX : (size_t)(value / PARE_FIXED_ONE);
}

static void choose_regions(machine *m)
{
    pare_cff_glyph *glyph = m->glyph;
    glyph->vsindex = pop_count(m);
    if (glyph->vsindex >= m->context->store->vsindex_count || m->stack.count || m->past_blend || glyph->has_vsindex)
        stop(m, PARE_DAMAGED "its vsindex is not in the font, or is out of place");
    glyph->has_vsindex = true;
    glyph->opens_with_vsindex = !glyph->path.contours.count;
    if (glyph->opens_with_vsindex)
        glyph->opening_size = glyph->flat.size;
}

/* A delta that is itself blended would not be linear in the regions' weights. */
static void blend(machine *m)
{
    const pare_cff_context *context = m->context;
    size_t regions = pare_cff_store_region_count(context->store, m->glyph->vsindex), count = pop_count(m);
    if (m->glyph->vsindex >= context->store->vsindex_count || !count || count > m->stack.count / (regions + 1) ||
        m->stack.count - count * regions < m->blended) {
        stop(m, PARE_DAMAGED "its charstring has a blend that does not suit its regions");
        return;
    }
    m->blended = m->stack.count -= count * regions;
    pare_fixed *deltas = m->stack.values + m->stack.count, *values = deltas - count;
    for (size_t i = 0; context->master && i < count; i++)
        values[i] += deltas[i * regions + context->master - 1];
    m->glyph->regions = regions;
    m->past_blend = true;
}

static void run_operator(machine *m, unsigned code)
{
    bool is_cff2 = m->glyph->is_cff2;
    if (is_cff2 && code == PARE_OP_BLEND) {
        blend(m);
        return;
    }
    if (!is_cff2 && pare_cff_is_arithmetic(code)) {
        m->glyph->computes = true;
        if (!pare_cff_compute(code, &m->stack))
            note_fault(m, PARE_DAMAGED "its charstring computes a number that is random or not defined");
        return;
    }
    if (pare_cff_declares_stems(code))
        declare_stems(m, code == PARE_OP_VSTEM || code == PARE_OP_VSTEMHM);
    else if (pare_cff_is_mask(code))
        read_mask(m);
    else if (code == PARE_OP_RMOVETO || code == PARE_OP_HMOVETO || code == PARE_OP_VMOVETO)
        move(m, code);
    else if (is_cff2 && code == PARE_OP_VSINDEX)
        choose_regions(m);
    else if (!is_cff2 && code == PARE_OP_ENDCHAR)
        end_glyph(m);
    else if (!is_cff2 && code == PARE_OP_RETURN)
        stop(m, PARE_DAMAGED "its charstring returns without a call");
    else if (!is_cff2 && code == PARE_OP_DOTSECTION)
        m->glyph->has_hints = true;
    else
        draw(m, code);
    m->stack.count = m->blended = 0;
}

static void push(machine *m, pare_fixed value)
{
    if (m->stack.count == PARE_CFF_STACK_ROOM)
        stop(m, m->glyph->is_cff2 ? TOO_MANY_FOR_CFF2 : TOO_MANY_OPERANDS);
    else
        m->stack.values[m->stack.count++] = value;
}

static void run_token(machine *m, pare_reader *reader)
{
    pare_buffer *flat = &m->glyph->flat;
    size_t start = reader->at, flat_start = flat->size;
    unsigned first = pare_read_u8(reader);
    if (first == PARE_OP_RETURN && m->depth && !m->glyph->is_cff2) {
        m->depth--;
    } else if (first == PARE_OP_CALLSUBR || first == PARE_OP_CALLGSUBR) {
        call(m, first);
        m->number_at = SIZE_MAX;
    } else {
        bool is_number = pare_cff_starts_number(first);
        pare_fixed value = is_number ? pare_cff_read_fixed(reader, first) : pare_cff_read_operator(reader, first);
        pare_buffer_append(flat, reader->bytes + start, reader->at - start);
        m->number_at = is_number ? flat_start : SIZE_MAX;
        if (reader->failed)
            stop(m, PARE_DAMAGED "its charstring is cut short");
        else if (is_number)
            push(m, value);
        else
            run_operator(m, (unsigned)value);
    }
    if (m->stack.count > PARE_CFF_MAX_OPERANDS && !m->glyph->is_cff2)
        note_fault(m, TOO_MANY_OPERANDS);
}

static void run(machine *m)
{
    while (!m->ended && !m->out_of_memory) {
        pare_reader *reader = &m->frames[m->depth];
        size_t start = reader->at;
        if (start < reader->size)
            run_token(m, reader);
        else if (m->depth)
            m->depth--;
        else if (m->glyph->is_cff2 && !m->stack.count)
            m->ended = true;
        else
            stop(m, m->glyph->is_cff2 ? PARE_DAMAGED "its charstring is cut short"
                                      : PARE_DAMAGED "its charstring has no endchar");
        if (reader->at - start > m->work_left) {
            m->glyph->is_endless = m->ended = true;
            m->glyph->fault = "its subroutines expand to too much";
        }
        m->work_left -= m->glyph->is_endless ? m->work_left : reader->at - start;
    }
}

pare_status pare_cff_glyph_read(pare_cff_span charstring, const pare_cff_context *context, size_t *work_left,
                                pare_cff_glyph *glyph)
{
    *glyph = (pare_cff_glyph){ .path = glyph->path,
                               .flat = glyph->flat,
                               .marks = glyph->marks,
                               .masters = glyph->masters,
                               .is_cff2 = context->store,
                               .vsindex = context->vsindex };
    glyph->path.segments.count = glyph->path.contours.count = glyph->flat.size = glyph->marks.count = 0;
    size_t allowed = *work_left < MAX_WORK ? *work_left : MAX_WORK;
    machine m = {
        .glyph = glyph, .context = context, .past_width = glyph->is_cff2, .work_left = allowed, .number_at = SIZE_MAX
    };
    m.frames[0] = pare_reader_at(charstring.bytes, charstring.size, 0);
    run(&m);
    close_contour(&m);
    *work_left -= allowed - m.work_left;
    if (glyph->is_endless)
        pare_path_clear(&glyph->path);
    return m.out_of_memory || glyph->flat.failed ? PARE_NO_MEMORY : PARE_OK;
}

static void free_own_parts(pare_cff_glyph *glyph)
{
    pare_path_clear(&glyph->path);
    pare_buffer_free(&glyph->flat);
    free(glyph->marks.items);
}

void pare_cff_glyph_free(pare_cff_glyph *glyph)
{
    for (size_t k = 0; k < glyph->masters.count; k++)
        free_own_parts(&glyph->masters.items[k]);
    free(glyph->masters.items);
    free_own_parts(glyph);
    *glyph = (pare_cff_glyph){ 0 };
}
