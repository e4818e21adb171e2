#include "postscript/stream.h"

#include <string.h>

#include "postscript/encode.h"

enum { MAX_FILTERS = 32, BYTES_PER_FUEL = 16 };

static const struct {
    const char *name;
    ps_coding coding;
} filters[] = { { "ASCIIHexDecode", PS_HEX },
                { "ASCII85Decode", PS_ASCII85 },
                { "RunLengthDecode", PS_RUN_LENGTH },
                { "LZWDecode", PS_LZW },
                { "FlateDecode", PS_FLATE },
                { "SubFileDecode", PS_SUBFILE },
                { "ReusableStreamDecode", PS_PLAIN },
                { "eexecDecode", PS_EEXEC },
                { "DCTDecode", PS_JPEG } };

ps_stream *pare_ps_new_stream(ps_machine *ps, const unsigned char *bytes, size_t size)
{
    ps_stream *stream = pare_ps_new_object(&ps->memory, PS_FILE, sizeof *stream);
    if (stream) {
        stream->bytes = bytes;
        stream->size = size;
    }
    return stream;
}

static double parameter(const ps_machine *ps, const ps_dict *parameters, const char *key, double otherwise)
{
    const ps_value *value = parameters ? pare_ps_get_named(&ps->memory, parameters, key) : NULL;
    return value && value->type <= PS_BOOLEAN && value->number >= 0 ? value->number : otherwise;
}

ps_outcome pare_ps_new_filter(ps_machine *ps, const char *name, ps_value source, const ps_dict *parameters,
                              ps_value *out)
{
    if (source.type != PS_FILE && source.type != PS_STRING && !ps_is_procedure(&source))
        return ps_error(ps, "typecheck");
    ps_stream *stream = pare_ps_new_stream(ps, NULL, 0);
    if (!stream)
        return pare_ps_out_of_memory(ps);
    stream->source = source;
    stream->depth = source.type == PS_FILE ? ps_stream_of(&source)->depth + 1 : 1;
    if (stream->depth > MAX_FILTERS)
        return pare_ps_halt(ps, "filters are stacked deeper than the limit of %d", MAX_FILTERS);
    stream->decoder =
        (ps_decoder){ .coding = PS_OPAQUE,
                      .late_change = parameter(ps, parameters, "EarlyChange", 1) == 0,
                      .end_count = (size_t)pare_min(parameter(ps, parameters, "EODCount", 0), INT32_MAX) };
    for (size_t i = 0; i < PARE_COUNT(filters); i++)
        if (!strcmp(name, filters[i].name))
            stream->decoder.coding = filters[i].coding;
    if (parameter(ps, parameters, "LowBitFirst", 0) != 0 || parameter(ps, parameters, "UnitSize", 8) != 8)
        stream->decoder.coding = PS_OPAQUE;
    const ps_value *mark = parameters ? pare_ps_get_named(&ps->memory, parameters, "EODString") : NULL;
    if (mark && mark->type == PS_STRING)
        stream->end_mark = *mark;
    stream->reusable = stream->decoder.coding == PS_PLAIN;
    stream->undecodable = stream->decoder.coding >= PS_JPEG || stream->decoder.late_change ||
                          parameter(ps, parameters, "Predictor", 1) > 1 ||
                          (stream->reusable && parameters && pare_ps_get_named(&ps->memory, parameters, "Filter"));
    *out = ps_value_of(&stream->head);
    return PS_OK;
}

ps_outcome pare_ps_next_string(ps_machine *ps, const ps_value *procedure, ps_value *string)
{
    ps_outcome outcome = pare_ps_execute(ps, procedure);
    if (outcome != PS_OK)
        return outcome;
    if (!ps_top_is(ps, PS_STRING))
        return ps_error(ps, "typecheck");
    *string = ps->operands[--ps->count];
    return PS_OK;
}

static ps_outcome over_limit(ps_machine *ps, bool keeps)
{
    return pare_ps_halt(ps, "encoded data expands past the limit of %d MiB, plus %d times the size of the file",
                        keeps ? PS_DECODED_MIB : PS_SKIPPED_MIB, keeps ? PS_DECODED_FACTOR : PS_SKIPPED_FACTOR);
}

/* Calls the source until the data ends, and replaces it by a string of all that it gave. With `unread`, a source that
 * does not draw on the current file need not go on. */
static ps_outcome gather(ps_machine *ps, ps_stream *stream, bool unread)
{
    pare_buffer all = { 0 };
    ps_outcome outcome;
    for (size_t checked = 0;;) {
        size_t before = ps->current_file->at;
        ps_value string = { 0 };
        outcome = pare_ps_next_string(ps, &stream->source, &string);
        bool reads_file = ps->current_file->at != before;
        if (outcome != PS_OK || !string.length || (unread && !reads_file))
            break;
        pare_buffer_append(&all, ps_bytes(&string), string.length);
        if (all.failed || all.size > ps->decoded_left) {
            outcome = all.failed ? pare_ps_out_of_memory(ps) : over_limit(ps, true);
            break;
        }
        if (!reads_file && all.size < 2 * checked)
            continue;
        ps_decoder trial = stream->decoder;
        trial.limit = ps->decoded_left;
        checked = all.size;
        bool goes_on = pare_ps_decode(&trial, all.bytes, all.size) == PS_CUT_SHORT;
        ps_charge(ps, (all.size + trial.made) / BYTES_PER_FUEL);
        if (!goes_on)
            break;
    }
    if (outcome == PS_OK && !pare_ps_new_string(&ps->memory, all.bytes, all.size, &stream->source))
        outcome = pare_ps_out_of_memory(ps);
    pare_buffer_free(&all);
    return outcome;
}

static bool is_view(const ps_stream *stream)
{
    return stream->decoder.coding == PS_SUBFILE || stream->decoder.coding == PS_PLAIN;
}

static ps_outcome run_decoder(ps_machine *ps, ps_stream *stream, const unsigned char *bytes, size_t size, bool keeps)
{
    size_t *left = keeps ? &ps->decoded_left : &ps->skipped_left;
    ps_decoder *decoder = &stream->decoder;
    decoder->out = keeps ? &stream->decoded : NULL;
    decoder->limit = *left;
    ps_decode_result result = pare_ps_decode(decoder, bytes, size);
    *left -= is_view(stream) || result == PS_OVER_LIMIT ? 0 : decoder->made;
    ps_charge(ps, decoder->taken / BYTES_PER_FUEL);
    if (stream->decoded.failed)
        return pare_ps_out_of_memory(ps);
    if (result == PS_OVER_LIMIT)
        return over_limit(ps, keeps);
    bool swallows_input = result == PS_CUT_SHORT && !keeps && bytes + size == ps->input->bytes + ps->input->size;
    if (result == PS_CORRUPT || swallows_input)
        return pare_ps_halt(ps, "the end of some encoded data cannot be found");
    return PS_OK;
}

/* Finds the filter's part of its source, and moves the source past it. */
static ps_outcome take_from_source(ps_machine *ps, ps_stream *stream, bool keeps)
{
    stream->decoder.end_mark = stream->end_mark.length ? ps_bytes(&stream->end_mark) : NULL;
    stream->decoder.end_mark_size = stream->end_mark.length;
    ps_stream *source = stream->source.type == PS_FILE ? ps_stream_of(&stream->source) : NULL;
    ps_outcome outcome = source                            ? pare_ps_open(ps, source)
                         : stream->source.type == PS_ARRAY ? gather(ps, stream, !keeps && !stream->reusable)
                                                           : PS_OK;
    if (outcome != PS_OK)
        return outcome;
    stream->coded = source ? source->bytes + source->at : ps_bytes(&stream->source);
    outcome = run_decoder(ps, stream, stream->coded, source ? source->size - source->at : stream->source.length, keeps);
    stream->coded_size = outcome == PS_OK ? stream->decoder.taken : 0;
    if (source && outcome == PS_OK)
        source->at += stream->coded_size;

    /* Text whose size the program states could not change its length. */
    stream->in_file = source && source->in_file && stream->decoder.coding == PS_SUBFILE &&
                      (stream->decoder.end_mark_size || !stream->decoder.end_count);
    return outcome;
}

ps_outcome pare_ps_open(ps_machine *ps, ps_stream *stream)
{
    if (stream->passed_over)
        return pare_ps_halt(ps, "the program reads on in the data of an image");
    if (stream->bytes)
        return PS_OK;
    if (stream->undecodable)
        return pare_ps_halt(ps, "the program reads data from a filter that is meant for images");
    ps_outcome outcome = stream->coded ? run_decoder(ps, stream, stream->coded, stream->coded_size, true)
                                       : take_from_source(ps, stream, true);
    if (outcome != PS_OK)
        return outcome;
    stream->bytes = stream->decoded.bytes ? stream->decoded.bytes : stream->coded;
    stream->size = stream->decoder.made;
    if (stream->decoder.coding == PS_EEXEC)
        stream->at = stream->size < 4 ? stream->size : 4;
    if (!pare_ps_account(&ps->memory, stream->decoded.size))
        return pare_ps_out_of_memory(ps);
    stream->head.size += stream->decoded.size;
    return PS_OK;
}

/* Each filter must take all of the one below, and the last must be ASCII and stand in the file. */
static bool trace_codings(const ps_machine *ps, const ps_stream *stream, ps_encoded_part *part)
{
    while (part->coding_count < PS_MAX_CODINGS && stream->source.type == PS_FILE) {
        const ps_stream *source = ps_stream_of(&stream->source);
        ps_coding coding = stream->decoder.coding;
        if (!pare_ps_can_encode(coding))
            return false;
        part->codings[part->coding_count++] = (uint8_t)coding;
        if (source->in_file) {
            part->coded.start = (uint32_t)(stream->coded - ps->file);
            part->coded.end = part->coded.start + (uint32_t)stream->coded_size;
            return !source->reusable && (coding == PS_HEX || coding == PS_ASCII85);
        }
        const size_t padding = 4; /* the most that an ASCII85 group adds */
        if (stream->coded != source->bytes || stream->coded_size + padding < source->size)
            return false;
        stream = source;
    }
    return false;
}

ps_outcome pare_ps_make_editable(ps_machine *ps, ps_stream *stream)
{
    ps_trace *trace = ps->trace;
    ps_encoded_part part = { 0 };
    size_t start =
        1 + (trace->parts.count ? trace->parts.items[trace->parts.count - 1].text.end : ps->document->file_size);
    if (!stream->decoded.bytes || stream->text_start || ps->document->lists_copies ||
        stream->size >= UINT32_MAX - 1 - start || !trace_codings(ps, stream, &part))
        return PS_OK;
    part.text = (ps_span){ (uint32_t)start, (uint32_t)(start + stream->size) };
    part.bytes = malloc(stream->size + 1);
    if (!part.bytes || !pare_array_push(&trace->parts, part)) {
        free(part.bytes);
        return pare_ps_out_of_memory(ps);
    }
    memcpy(part.bytes, stream->bytes, stream->size);
    part.bytes[stream->size] = '%';
    stream->text_start = part.text.start;
    return PS_OK;
}

ps_outcome pare_ps_pass_over(ps_machine *ps, ps_stream *stream)
{
    while (!stream->coded && stream->source.type == PS_FILE && !ps_stream_of(&stream->source)->bytes)
        stream = ps_stream_of(&stream->source);
    if (stream->bytes || stream->coded)
        return PS_OK;
    if (stream->source.type == PS_STRING || (stream->source.type == PS_FILE && ps_stream_of(&stream->source)->reusable))
        return PS_OK;
    return take_from_source(ps, stream, false);
}

void pare_ps_close(ps_stream *stream)
{
    if (stream->decoder.coding == PS_EEXEC && stream->bytes && !stream->closed && stream->source.type == PS_FILE) {
        ps_stream *source = ps_stream_of(&stream->source);
        source->at = (size_t)(stream->coded - source->bytes) +
                     pare_ps_eexec_extent(stream->coded, stream->coded_size, stream->at);
    }
    stream->closed = true;
    stream->at = stream->size;
}
