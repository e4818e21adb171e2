/* PostScript and EPS. Reading runs the program and notes which text draws what; writing replaces only that text. */
#include <string.h>

#include "base/error.h"
#include "postscript/create.h"
#include "postscript/decode.h"
#include "postscript/machine.h"
#include "postscript/splice.h"
#include "print/path_text.h"

enum { SNIFFED_SIZE = 4096 };

static const pare_box LETTER = { { 0, 0 }, { 612, 792 } };

static const char *const extensions[] = { "eps", "ps", "epsf", "epsi", NULL };

typedef struct {
    ps_span program;
    ps_trace trace;
    ps_stretches stretches;
    pare_unread stop;
    pare_error note;
} source;

static bool starts_with(const unsigned char *bytes, size_t size, const char *text)
{
    return size >= strlen(text) && !memcmp(bytes, text, strlen(text));
}

/* A byte-order mark is claimed so that the refusal can name it. */
static bool recognises(const unsigned char *bytes, size_t size)
{
    if (pare_ps_has_dos_header(bytes, size))
        return true;
    size = size < SNIFFED_SIZE ? size : SNIFFED_SIZE;
    size_t at = starts_with(bytes, size, "\xef\xbb\xbf") ? 3 : 0;
    for (bool in_job_header = false; at < size; at++) {
        in_job_header |=
            starts_with(bytes + at, size - at, "\033%-12345X") || starts_with(bytes + at, size - at, "@PJL");
        in_job_header &= !ps_is_line_end(bytes[at]) && !starts_with(bytes + at, size - at, "%!");
        if (!in_job_header && bytes[at] != '\004' && !ps_is_space(bytes[at]))
            break;
    }
    return starts_with(bytes + at, size - at, "%!");
}

static bool is_conversion(const char *extension)
{
    for (const char *const *own = extensions; extension && *own; own++)
        if (!strcmp(extension, *own))
            return false;
    return extension;
}

static bool has_segments(const pare_document *document)
{
    for (size_t i = 0; i < document->shapes.count; i++)
        if (document->shapes.items[i].path.segments.count)
            return true;
    return false;
}

/* The program skips that copy with a loop of its own, so the marker is never met as a comment. */
static bool has_private_copy(const unsigned char *text, size_t size)
{
    static const char *const markers[] = { "%AI9_PrivateDataBegin", "%AI9_DataStream", "%AI24_DataStream" };
    for (size_t at = 1; at < size && (at += pare_ps_find(text + at, size - at, "%AI", strlen("%AI"))) < size; at++)
        for (size_t i = 0; i < PARE_COUNT(markers); i++)
            if (ps_is_line_end(text[at - 1]) && starts_with(text + at, size - at, markers[i]))
                return true;
    return false;
}

/* Releases what is not needed to write. */
static void slim(ps_trace *trace)
{
    ps_trace kept = { .counts = trace->counts,
                      .bounds = trace->bounds,
                      .parts = trace->parts,
                      .sites = trace->sites,
                      .spellings = trace->spellings,
                      .contents = trace->contents };
    memset(&trace->counts, 0, sizeof trace->counts);
    memset(&trace->bounds, 0, sizeof trace->bounds);
    memset(&trace->sites, 0, sizeof trace->sites);
    memset(&trace->spellings, 0, sizeof trace->spellings);
    memset(&trace->parts, 0, sizeof trace->parts);
    memset(&trace->contents, 0, sizeof trace->contents);
    pare_ps_trace_free(trace);
    *trace = kept;
}

static bool report_stop(source *s, pare_document *document)
{
    pare_describe(&s->note, "nothing was read after line %zu: %s", s->stop.line, s->stop.cause);
    return pare_array_push(&document->unread, s->stop) && pare_document_note(document, s->note.message);
}

static pare_status read_file(const unsigned char *bytes, size_t size, pare_document *document, pare_error *error)
{
    source *s = document->source = calloc(1, sizeof *s);
    if (!s)
        return pare_fail_memory(error);
    pare_status status = pare_ps_find_program(bytes, size, &s->program, error);
    if (status != PARE_OK)
        return status;
    ps_trace *trace = &s->trace;
    document->lists_copies = is_conversion(document->asked.extension);
    if (pare_ps_run_program(document, s->program, trace, &s->stop) != PARE_OK ||
        !pare_ps_collect_shapes(trace, document, s->program.start, &s->stretches) ||
        !pare_ps_release_stretches(trace, document, &s->stretches))
        return pare_fail_memory(error);
    if (trace->stopped_early && !has_segments(document) && !(trace->is_undecided && document->asked.needs_every_shape))
        return pare_fail(error, PARE_BAD_INPUT, "line %zu: %s", s->stop.line, s->stop.cause);
    pare_print_set_page(document, trace->page.high.x > trace->page.low.x ? trace->page : LETTER);
    bool noted =
        (!trace->stopped_early || report_stop(s, document)) &&
        (document->lists_copies || !has_private_copy(bytes + s->program.start, s->program.end - s->program.start) ||
         pare_document_note(document,
                            "Illustrator keeps its own copy of the art in this file, and will open that unchanged"));
    slim(trace);
    return noted ? PARE_OK : pare_fail_memory(error);
}

static const char *line_end_of(const unsigned char *text, size_t size)
{
    size_t at = pare_ps_find(text, size, "%!", 2);
    while (at < size && !ps_is_line_end(text[at]))
        at++;
    return at == size || text[at] == '\n' ? "\n" : starts_with(text + at, size - at, "\r\n") ? "\r\n" : "\r";
}

/* Path by path, so that the images in between are not copied twice. */
static void edit_content(ps_splice *splice, const ps_content *stream, pare_document *document, bool no_shape_larger,
                         bool *has_text)
{
    const pare_content *content = &stream->content;
    for (size_t i = 0; i < content->paths.count && stream->text.end; i++) {
        const pare_content_path *path = &content->paths.items[i];
        size_t start = splice->texts.size;
        has_text[content->first_shape + i] = true;
        const pare_shape *shape = &document->shapes.items[content->first_shape + i];
        size_t end = shape->changed && shape->result.is_rearranged ? path->paint_end : path->end;
        if (pare_content_write(content, path->start, end, document, no_shape_larger, &splice->texts))
            pare_ps_add_edit(splice, (ps_span){ stream->text.start + path->start, stream->text.start + end }, start);
        else
            splice->texts.size = start;
    }
}

/* Only encoding a part tells whether it grows. If one does, the shapes that gain least stay as they were. */
static void edit_program(ps_splice *splice, const source *s, pare_document *document, bool no_shape_larger)
{
    const int steps = 5;
    for (int left = steps; left >= -1; left--) {
        splice->edits.count = splice->texts.size = 0;
        pare_ps_edit_shapes(splice, document, &s->stretches, &s->trace,
                            (ps_growth){ !no_shape_larger, pare_max(left, 0) / steps, left < 0 });
        if (!pare_ps_encode_parts(splice, &s->trace) || !no_shape_larger)
            return;
    }
}

static pare_status write_file(pare_document *document, const pare_write_options *options, pare_buffer *out,
                              pare_error *error)
{
    const source *s = document->source;
    ps_splice splice = { .file = document->file,
                         .file_size = document->file_size,
                         .program = s->program,
                         .line_end =
                             line_end_of(document->file + s->program.start, s->program.end - s->program.start) };
    bool *has_text = calloc(document->shapes.count + 1, sizeof *has_text);
    if (!has_text || !pare_buffer_reserve(&splice.texts, 1)) {
        free(has_text);
        return pare_fail_memory(error);
    }
    edit_program(&splice, s, document, options->no_shape_larger);
    for (size_t i = 0; i < s->stretches.count; i++)
        has_text[s->stretches.items[i].shape] = true;
    for (size_t i = 0; i < s->trace.sites.count; i++)
        has_text[s->trace.sites.items[i].shape] |=
            document->shapes.items[s->trace.sites.items[i].shape].result.is_rearranged;
    for (size_t i = 0; i < s->trace.contents.count; i++)
        edit_content(&splice, s->trace.contents.items[i], document, options->no_shape_larger, has_text);
    for (size_t i = 0; i < document->shapes.count; i++)
        document->shapes.items[i].changed &= has_text[i];
    pare_ps_splice(&splice, s->trace.counts.items, s->trace.counts.count, out);
    free(has_text);
    free(splice.edits.items);
    pare_buffer_free(&splice.texts);
    return out->failed ? pare_fail_memory(error) : PARE_OK;
}

static void release(void *state)
{
    source *s = state;
    if (!s)
        return;
    pare_ps_trace_free(&s->trace);
    free(s->stretches.items);
    free(s);
}

const pare_format pare_postscript_format = {
    .name = "PostScript",
    .extensions = extensions,
    .recognises = recognises,
    .read = read_file,
    .write = write_file,
    .create = pare_ps_create,
    .created_storage = &pare_print_storage,
    .max_points = PARE_PRINT_MAX_POINTS,
    .lost_in_conversion = "only outlines are converted, in black or white: no colours, text or images",
    .release = release,
};
