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

void pare_ps_trace_free(ps_trace *trace)
{
    for (size_t i = 0; i < trace->contents.count; i++) {
        pare_content_free(&trace->contents.items[i]->content);
        free(trace->contents.items[i]);
    }
    free(trace->contents.items);
    free(trace->steps.items);
    free(trace->matrices.items);
    free(trace->uses.items);
    free(trace->bounds.items);
    free(trace->spellings.items);
    free(trace->pins.items);
    free(trace->frozen.items);
    free(trace->counts.items);
    *trace = (ps_trace){ 0 };
}
