/* Files as the program sees them. Each is bytes in memory; a filter is decoded whole, and only once it is read. */
#ifndef PARE_POSTSCRIPT_STREAM_H
#define PARE_POSTSCRIPT_STREAM_H

#include "postscript/decode.h"
#include "postscript/machine.h"

struct ps_stream {
    ps_object head;
    const unsigned char *bytes; /* NULL until it is opened */
    size_t size, at;
    bool in_file;        /* `bytes` are part of the input, and may be edited */
    uint32_t text_start; /* if it is an encoded part that may be edited; else 0 */
    bool closed;

    ps_value source, end_mark;
    ps_decoder decoder;
    unsigned depth;   /* of filters below it */
    bool undecodable; /* it has a predictor, or is an image format */
    bool reusable;
    bool passed_over;           /* an image has taken an unknown part of it */
    const unsigned char *coded; /* its part of the source, once that is known */
    size_t coded_size;
    pare_buffer decoded;
};

static inline ps_stream *ps_stream_of(const ps_value *file)
{
    return (ps_stream *)file->object;
}

/* NULL when memory runs out. `bytes` must outlive it. */
ps_stream *pare_ps_new_stream(ps_machine *ps, const unsigned char *bytes, size_t size);

/* Lays the filter of that name over a file, string or procedure. `parameters` may be NULL. */
ps_outcome pare_ps_new_filter(ps_machine *ps, const char *name, ps_value source, const ps_dict *parameters,
                              ps_value *out);

/* Makes `bytes` ready to read. */
ps_outcome pare_ps_open(ps_machine *ps, ps_stream *stream);

/* Makes an open stream that is about to run an encoded part of the trace, if it can be encoded again. */
ps_outcome pare_ps_make_editable(ps_machine *ps, ps_stream *stream);

/* Moves the input past the data of a filter, decoding no more than is needed to find its end. */
ps_outcome pare_ps_pass_over(ps_machine *ps, ps_stream *stream);

void pare_ps_close(ps_stream *stream);

/* Calls a data source for its next string. */
ps_outcome pare_ps_next_string(ps_machine *ps, const ps_value *procedure, ps_value *string);

/* Reads a token of an open stream; `*found` is false at its end. */
ps_outcome pare_ps_scan(ps_machine *ps, ps_stream *stream, ps_value *token, bool *found);

/* Takes note of a comment that starts a line of the input. `next_line` is the offset after its line end. */
ps_outcome pare_ps_read_comment(ps_machine *ps, ps_span comment, size_t next_line);

#endif
