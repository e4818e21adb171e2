/* The comments that matter: the header, the bounding box, counts of bytes and lines, and Illustrator's layers. */
#include <string.h>

#include "base/decimal.h"
#include "postscript/stream.h"
#include "postscript/surface.h"

typedef struct {
    const char *at, *end;
} line;

static bool takes(line *text, const char *word)
{
    size_t length = strlen(word);
    if ((size_t)(text->end - text->at) < length || memcmp(text->at, word, length) != 0)
        return false;
    for (text->at += length; text->at < text->end && ps_is_space((unsigned char)*text->at);)
        text->at++;
    return true;
}

static void read_box(ps_machine *ps, line text, bool exact)
{
    double sides[4];
    for (size_t i = 0; i < 4; i++) {
        text.at = pare_decimal_parse(text.at, text.end, &sides[i]);
        if (!text.at || !isfinite(sides[i]))
            return;
        takes(&text, "");
    }
    pare_box *page = &ps->trace->page;
    bool is_news = exact ? !ps->has_exact_box : !(page->high.x > page->low.x);
    if (ps->nested_documents || !is_news || sides[2] <= sides[0] || sides[3] <= sides[1])
        return;
    *page = (pare_box){ { sides[0], sides[1] }, { sides[2], sides[3] } };
    ps->has_exact_box = exact;
}

static void read_header(ps_machine *ps, line text)
{
    size_t size = (size_t)(text.end - text.at);
    ps->is_encapsulated = pare_ps_find((const unsigned char *)text.at, size, "EPSF", strlen("EPSF")) < size;
    ps->has_header = true;
}

/* Until it is named, it counts as the one around it. */
static ps_outcome open_layer(ps_machine *ps)
{
    const char *outer = pare_ps_layer(ps);
    return pare_array_push(&ps->layers, outer) ? PS_OK : pare_ps_out_of_memory(ps);
}

/* Until the closing comment is seen, the part is taken to run to the end of the file. */
static ps_outcome open_count(ps_machine *ps, line text, size_t next_line)
{
    ps_count count = { .digits.start = (uint32_t)(text.at - (const char *)ps->file),
                       .part = { (uint32_t)next_line, UINT32_MAX } };
    for (; text.at < text.end && ps_digit((unsigned char)*text.at) < 10 && count.value < UINT32_MAX / 10; text.at++)
        count.value = count.value * 10 + (size_t)(*text.at - '0');
    count.digits.end = (uint32_t)(text.at - (const char *)ps->file);
    size_t rest = (size_t)(text.end - text.at);
    count.in_lines = pare_ps_find((const unsigned char *)text.at, rest, "Lines", strlen("Lines")) < rest;
    const ps_trace *trace = ps->trace;
    if (trace->counts.count && trace->counts.items[trace->counts.count - 1].digits.start >= count.digits.start)
        return PS_OK; /* it is being read again */
    return pare_array_push(&ps->open_counts, trace->counts.count) && pare_array_push(&ps->trace->counts, count)
               ? PS_OK
               : pare_ps_out_of_memory(ps);
}

ps_outcome pare_ps_read_comment(ps_machine *ps, ps_span comment, size_t next_line)
{
    line text = { (const char *)ps->file + comment.start, (const char *)ps->file + comment.end };
    if (takes(&text, "%%BoundingBox:"))
        read_box(ps, text, false);
    else if (takes(&text, "%%HiResBoundingBox:"))
        read_box(ps, text, true);
    else if (takes(&text, "%%BeginDocument"))
        ps->nested_documents++;
    else if (takes(&text, "%%EndDocument"))
        ps->nested_documents -= ps->nested_documents > 0;
    else if (takes(&text, "%!") && !ps->has_header)
        read_header(ps, text);
    else if (takes(&text, "%AI5_BeginLayer"))
        return open_layer(ps);
    else if (takes(&text, "%AI5_EndLayer"))
        ps->layers.count -= ps->layers.count > 0;
    else if (takes(&text, "%%BeginData:") || takes(&text, "%%BeginBinary:"))
        return open_count(ps, text, next_line);
    else if ((takes(&text, "%%EndData") || takes(&text, "%%EndBinary")) && ps->open_counts.count)
        ps->trace->counts.items[ps->open_counts.items[--ps->open_counts.count]].part.end = comment.start;
    return PS_OK;
}
