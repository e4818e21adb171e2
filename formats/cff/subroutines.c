#include "cff/subroutines.h"

#include "cff/operators.h"
#include "cff/subroutiniser.h"

/* The operands 0, -1, 1, -2 and so on, as far as both signs exist in an INDEX of `count`; then the rest. */
static long operand_for(size_t rank, size_t count)
{
    long below = pare_cff_bias(count), above = (long)count - below, r = (long)rank;
    if (r < 2 * (below < above ? below : above))
        return r % 2 ? -(r + 1) / 2 : r / 2;
    return below < above ? r - below : above - 1 - r;
}

static void write_parse(const pare_cff_subroutiniser *state, size_t start, size_t length, pare_buffer *out)
{
    for (size_t i = 0; i < length;) {
        uint32_t repeat = state->called_at[i];
        if (!repeat) {
            pare_cff_append(out, pare_cff_text_spelling(&state->text, start + i++));
            continue;
        }
        const pare_cff_usage *usage = &state->usages[repeat];
        pare_cff_write_whole(out, operand_for(usage->rank, state->pool_sizes[usage->pool]));
        pare_cff_write_operator(out, usage->pool == PARE_CFF_GLOBAL_POOL ? PARE_OP_CALLGSUBR : PARE_OP_CALLSUBR);
        i += state->candidates[repeat].length;
    }
}

static void write_pool(pare_cff_subroutiniser *state, unsigned pool, pare_buffer *out)
{
    size_t count = state->pool_sizes[pool];
    uint32_t *members = calloc(count + 1, sizeof *members);
    pare_cff_list bodies = { .data.failed = !members, .is_cff2 = state->glyphs->regions };
    for (size_t i = 0; members && i < state->live_count; i++) {
        const pare_cff_usage *usage = &state->usages[state->longest_first[i]];
        if (usage->use_count && usage->pool == pool)
            members[operand_for(usage->rank, count) + pare_cff_bias(count)] = state->longest_first[i];
    }
    for (size_t i = 0; members && i < count; i++) {
        const pare_cff_repeat *body = &state->repeats.list.items[members[i]];
        pare_cff_subroutiniser_parse_body(state, members[i]);
        write_parse(state, body->position, body->length, &bodies.data);
        if (pare_cff_subroutiniser_needs_return(state, members[i]))
            pare_cff_write_operator(&bodies.data, PARE_OP_RETURN);
        pare_cff_list_end_item(&bodies);
    }
    pare_cff_list_write(&bodies, out);
    pare_cff_list_free(&bodies);
    free(members);
}

static bool write_glyphs(pare_cff_subroutiniser *state, pare_buffer *out)
{
    const pare_cff_flat_glyphs *glyphs = state->glyphs;
    pare_cff_list written = { .is_cff2 = glyphs->regions };
    bool all_fit = true;
    for (size_t i = 0; i < glyphs->charstrings->ends.count; i++) {
        const uint32_t *starts = state->glyph_starts + i;
        size_t before = written.data.size;
        if (glyphs->verbatim && glyphs->verbatim[i]) {
            pare_cff_append(&written.data, pare_cff_list_item(glyphs->charstrings, i));
        } else {
            pare_cff_subroutiniser_parse_glyph(state, i);
            write_parse(state, starts[0], starts[1] - starts[0], &written.data);
        }
        all_fit &= written.data.size - before <= PARE_CFF_MAX_CHARSTRING;
        pare_cff_list_end_item(&written);
    }
    pare_cff_list_write(&written, out);
    pare_cff_list_free(&written);
    return all_fit;
}

pare_status pare_cff_subroutinise(const pare_cff_flat_glyphs *glyphs, pare_cff_programs *programs)
{
    pare_cff_subroutiniser state = { 0 };
    pare_status status = PARE_NO_MEMORY;
    if (!glyphs->charstrings->data.failed && pare_cff_subroutiniser_run(glyphs, &state)) {
        status = write_glyphs(&state, &programs->glyphs) ? PARE_OK : PARE_TOO_LARGE;
        write_pool(&state, PARE_CFF_GLOBAL_POOL, &programs->globals);
        for (unsigned i = 0; i < PARE_CFF_MAX_SUBFONTS; i++)
            if (state.pool_sizes[i])
                write_pool(&state, i, &programs->locals[i]);
    }
    pare_cff_subroutiniser_free(&state);
    return status;
}
