#include "postscript/trace.h"

#include <string.h>

size_t pare_ps_line_at(ps_line_counter *counter, size_t offset)
{
    if (offset < counter->offset)
        counter->offset = counter->line_ends = 0;
    const unsigned char *start = counter->text + counter->offset, *end = counter->text + offset;
    for (const unsigned char *at = start; (at = memchr(at, '\r', (size_t)(end - at))); at++)
        counter->line_ends++;
    for (const unsigned char *at = start; (at = memchr(at, '\n', (size_t)(end - at))); at++)
        counter->line_ends += at == counter->text || at[-1] != '\r';
    counter->offset = offset;
    return counter->line_ends + 1;
}

const ps_encoded_part *pare_ps_part_at(const ps_trace *trace, size_t offset)
{
    size_t low = 0, high = trace->parts.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (trace->parts.items[middle].text.start <= offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? &trace->parts.items[low - 1] : NULL;
}

const unsigned char *pare_ps_text_at(const ps_trace *trace, const unsigned char *file, size_t offset)
{
    const ps_encoded_part *part = pare_ps_part_at(trace, offset);
    return part ? part->bytes + (offset - part->text.start) : file + offset;
}

void pare_ps_trace_free(ps_trace *trace)
{
    for (size_t i = 0; i < trace->contents.count; i++) {
        pare_content_free(&trace->contents.items[i]->content);
        free(trace->contents.items[i]);
    }
    for (size_t i = 0; i < trace->parts.count; i++)
        free(trace->parts.items[i].bytes);
    free(trace->parts.items);
    free(trace->tails.items);
    free(trace->contents.items);
    free(trace->steps.items);
    free(trace->matrices.items);
    free(trace->uses.items);
    free(trace->paintings.items);
    free(trace->sites.items);
    free(trace->bounds.items);
    free(trace->spellings.items);
    free(trace->pins.items);
    free(trace->frozen.items);
    free(trace->counts.items);
    *trace = (ps_trace){ 0 };
}
