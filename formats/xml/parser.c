#include "xml/parser.h"

#include "base/error.h"
#include "xml/events.h"
#include "xml/markup.h"

#define MAX_SIZE ((size_t)1 << 30)

/* A string that was serialised as UTF-16 and saved as UTF-8 keeps its declaration. Browsers go by the bytes. */
static bool declares_utf16(const pare_xml_text *text)
{
    pare_xml_text declaration = *text;
    for (declaration.count = 0; declaration.count < text->count && text->bytes[declaration.count] != '>';)
        declaration.count++;
    return pare_xml_span_is(text, (pare_xml_span){ 0, 5 }, "<?xml") &&
           (pare_xml_mentions(&declaration, "utf-16") || pare_xml_mentions(&declaration, "UTF-16"));
}

static pare_status run(pare_xml_events *events, const unsigned char *bytes, size_t size, bool is_utf8)
{
    if (size >= MAX_SIZE)
        return pare_fail(events->error, PARE_TOO_LARGE, "the XML is larger than the limit of 1 GiB");
    if (!size)
        return pare_fail(events->error, PARE_BAD_INPUT, "line 1: the document is empty");
#ifdef PARE_WITHOUT_LIBXML2
    pare_xml_run_builtin(events, bytes, size, is_utf8);
#else
    pare_xml_run_libxml2(events, bytes, size, is_utf8);
#endif
    return events->status;
}

pare_status pare_xml_parse(const pare_xml_text *text, const pare_xml_handlers *handlers, void *context,
                           pare_error *error)
{
    pare_xml_events events = { .handlers = handlers, .context = context, .error = error };
    if (text->unit_size == 1)
        return run(&events, text->bytes, text->size, text->first || declares_utf16(text));

    /* libxml2 finds UTF-16 only by a byte-order mark or a declaration. */
    pare_buffer utf8 = { 0 };
    pare_xml_text_to_utf8(text, &utf8);
    pare_status status = utf8.failed ? pare_fail_memory(error) : run(&events, utf8.bytes, utf8.size, true);
    pare_buffer_free(&utf8);
    return status;
}
