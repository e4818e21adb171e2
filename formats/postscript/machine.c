/* Sets the interpreter up, runs a program, and takes it down. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "postscript/graphics.h"
#include "postscript/stream.h"

ps_outcome pare_ps_halt(ps_machine *ps, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(ps->cause, sizeof ps->cause, format, arguments);
    va_end(arguments);
    for (char *c = ps->cause; *c; c++)
        *c = *c >= ' ' && *c <= '~' ? *c : '?';
    return PS_HALT;
}

ps_outcome pare_ps_out_of_memory(ps_machine *ps)
{
    if (!ps->memory.over_limit)
        ps->failure = PARE_NO_MEMORY;
    return pare_ps_halt(ps, "the program's memory passes the limit of %d MiB, plus %d times the size of the file",
                        PS_MEMORY_MIB, PS_MEMORY_FACTOR);
}

ps_outcome pare_ps_unknown(ps_machine *ps)
{
    ps->trace->is_undecided = true;
    return pare_ps_halt(ps, "the program's course depends on a font's metrics or on the device");
}

static ps_outcome define_named(ps_machine *ps, const char *text, ps_value value)
{
    ps_value name;
    return pare_ps_new_name(&ps->memory, text, strlen(text), &name) ? pare_ps_define(ps, ps->dicts[0], name, value)
                                                                    : pare_ps_out_of_memory(ps);
}

static bool is_among(const char *name, const char *words)
{
    size_t length = strlen(name);
    for (const char *at = words; (at = strstr(at, name)); at += length)
        if (at[-1] == ' ' && at[length] == ' ')
            return true;
    return false;
}

static uint32_t traits_of(const ps_operator *op, const ps_operator *table)
{
    static const struct {
        uint32_t traits;
        const char *names;
    } lists[] = {
        { PS_BRANCHES | PS_IS_PLAIN, " if ifelse " },
        { PS_REPEATS | PS_IS_PLAIN, " for repeat " },
        { PS_BUILDS, " closepath rmoveto newpath " },
        { PS_MARKS,
          " show ashow widthshow awidthshow xshow yshow xyshow glyphshow image imagemask colorimage .fillclip "
          ".nextpage " },
        { PS_SELECTS, " get put getinterval array string " },
        { PS_IS_PLAIN, " pop exch dup index roll copy [ ] exec cvx def currentpoint moveto lineto curveto "
                       "rlineto rcurveto arc arcn arct " }
    };
    if (table == pare_ps_number_operators)
        return is_among(op->name, " cvs cvrs ") ? 0 : PS_COMPUTES | PS_IS_PLAIN;
    for (size_t i = 0; i < PARE_COUNT(lists); i++)
        if (is_among(op->name, lists[i].names))
            return lists[i].traits;
    return 0;
}

static ps_outcome define_operators(ps_machine *ps)
{
    const ps_operator *const tables[] = {
        pare_ps_stack_operators,    pare_ps_number_operators, pare_ps_control_operators, pare_ps_composite_operators,
        pare_ps_dict_operators,     pare_ps_file_operators,   pare_ps_image_operators,   pare_ps_matrix_operators,
        pare_ps_graphics_operators, pare_ps_path_operators,   pare_ps_paint_operators,   pare_ps_clip_operators,
        pare_ps_text_operators
    };
    ps_outcome outcome = PS_OK;
    for (size_t i = 0; i < PARE_COUNT(tables); i++)
        for (const ps_operator *op = tables[i]; op->name && outcome == PS_OK; op++)
            outcome = define_named(
                ps, op->name,
                (ps_value){ .type = PS_OPERATOR, .executable = true, .traits = traits_of(op, tables[i]), .op = op });
    return outcome;
}

static ps_outcome start(ps_machine *ps)
{
    ps_value system;
    ps->operands = malloc((PS_MAX_OPERANDS + PS_SPARE_OPERANDS) * sizeof *ps->operands);
    if (!ps->operands || !pare_ps_new_dict(&ps->memory, &system))
        return pare_ps_out_of_memory(ps);
    ps->dicts[ps->dict_count++] = ps_dict_of(&system);
    pare_ps_init_graphics(ps);
    const struct {
        const char *name;
        ps_value value;
    } constants[] = { { "systemdict", system },
                      { "true", ps_boolean(true) },
                      { "false", ps_boolean(false) },
                      { "null", { 0 } },
                      { ".converts", ps_boolean(ps->document->lists_copies) },
                      { ".unknown", ps_real(NAN) },
                      { ".fontid", { .type = PS_FONT_ID } } };
    ps_outcome outcome = define_operators(ps);
    for (size_t i = 0; i < PARE_COUNT(constants) && outcome == PS_OK; i++)
        outcome = define_named(ps, constants[i].name, constants[i].value);
    for (const char *const *text = pare_ps_prelude; *text && outcome == PS_OK; text++) {
        ps_stream *stream = pare_ps_new_stream(ps, (const unsigned char *)*text, strlen(*text));
        outcome = stream ? pare_ps_run_stream(ps, stream) : pare_ps_out_of_memory(ps);
    }
    return outcome;
}

static void keep_state(ps_machine *ps, const ps_graphics *graphics)
{
    const char *reason = "the program could not be followed to its end";
    (void)pare_ps_keep_path(ps, graphics, reason);
    pare_ps_keep_origin(ps, graphics->clip.origin, reason);
}

/* What was not reached might still stroke or measure the paths and clips that are pending. */
static void keep_pending_paths(ps_machine *ps)
{
    ps->steps_left = SIZE_MAX;
    keep_state(ps, &ps->graphics);
    for (size_t i = 0; i < ps->saved_graphics.count; i++)
        keep_state(ps, &ps->saved_graphics.items[i]);
    for (const ps_object *object = ps->memory.objects; object; object = object->next)
        if (object->type == PS_GSTATE)
            keep_state(ps, &((const ps_gstate *)object)->graphics);
}

static size_t allowance(size_t mebibytes, size_t factor, size_t size)
{
    return size < (SIZE_MAX / 2) / factor ? (mebibytes << 20) + factor * size : SIZE_MAX / 2;
}

static void run(ps_machine *ps, ps_span program, pare_unread *stop)
{
    ps_outcome outcome = start(ps);
    if (outcome == PS_OK) {
        ps->input = pare_ps_new_stream(ps, ps->file + program.start, program.end - program.start);
        if (ps->input)
            ps->input->in_file = true;
        outcome = ps->input ? pare_ps_run_stream(ps, ps->input) : pare_ps_out_of_memory(ps);
    }
    if (outcome == PS_OK || outcome == PS_QUIT)
        return;
    if (outcome == PS_EXIT || outcome == PS_STOP)
        pare_ps_halt(ps, "the program gives up");
    ps->trace->stopped_early = true;
    *stop = (pare_unread){ ps->page, pare_ps_line_at(&ps->lines, ps->offset - program.start),
                           pare_document_keep(ps->document, ps->cause, strlen(ps->cause) + 1) };
    if (!stop->cause)
        ps->failure = PARE_NO_MEMORY;
    keep_pending_paths(ps);
}

pare_status pare_ps_run_program(pare_document *document, ps_span program, ps_trace *trace, pare_unread *stop)
{
    size_t size = program.end - program.start;
    ps_machine *ps = malloc(sizeof *ps);
    if (!ps)
        return PARE_NO_MEMORY;
    *ps = (ps_machine){ .file = document->file,
                        .trace = trace,
                        .document = document,
                        .content_budget = pare_content_budget_for(size),
                        .lines.text = document->file + program.start,
                        .memory.limit = allowance(PS_MEMORY_MIB, PS_MEMORY_FACTOR, size),
                        .default_matrix = { PS_PAGE_MATRIX, 1 },
                        .follows_paint = pare_content_follows_paint(document),
                        .page = 1,
                        .fuel = PS_FUEL,
                        .fuelled_to = program.start,
                        .steps_left = PS_STEPS + size / 2,
                        .decoded_left = allowance(PS_DECODED_MIB, PS_DECODED_FACTOR, size),
                        .skipped_left = allowance(PS_SKIPPED_MIB, PS_SKIPPED_FACTOR, size),
                        .offset = program.start };
    run(ps, program, stop);
    document->page_count = ps->page - 1;
    pare_ps_settle_origins(ps);
    pare_status status = ps->failure;
    pare_ps_memory_free(&ps->memory);
    pare_buffer_free(&ps->scratch);
    free(ps->operands);
    free(ps->saves.items);
    free(ps->saved_graphics.items);
    free(ps->layers.items);
    free(ps->origins.items);
    free(ps->saved_clips.items);
    free(ps->open_counts.items);
    free(ps);
    return status;
}
