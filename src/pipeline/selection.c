#include "pipeline/selection.h"

#include <string.h>

#include "base/error.h"
#include "pipeline/options.h"

enum { NAMES_SHOWN = 12 };

const char pare_not_selected[] = "it is not selected";

/* Fails, and says which names there are, unless a shape has the one that was asked for. */
static pare_status require_name(const pare_document *document, const char *wanted, bool is_spot, pare_error *error)
{
    const char *names[NAMES_SHOWN], *kind = is_spot ? "spot colour" : "layer";
    size_t count = 0;
    bool has_more = false;
    for (size_t i = 0; i < document->shapes.count && wanted; i++) {
        const char *name = is_spot ? document->shapes.items[i].spot : document->shapes.items[i].layer;
        if (name && !strcmp(name, wanted))
            return PARE_OK;
        for (size_t k = 0; k < count && name; k++)
            name = strcmp(name, names[k]) ? name : NULL;
        has_more |= name && count == NAMES_SHOWN;
        if (name && count < NAMES_SHOWN)
            names[count++] = name;
    }
    if (!wanted)
        return PARE_OK;
    pare_buffer list = { 0 };
    for (size_t i = 0; i < count; i++) {
        pare_buffer_append_text(&list, i ? "', '" : "'");
        pare_buffer_append_text(&list, names[i]);
    }
    pare_buffer_append_text(&list, !count ? "none" : has_more ? "' and more" : "'");
    pare_buffer_append_byte(&list, 0);
    pare_status status = list.failed ? pare_fail_memory(error)
                                     : pare_fail(error, PARE_BAD_ARGUMENT, "no path has the %s '%s'; the file has %s",
                                                 kind, wanted, (const char *)list.bytes);
    pare_buffer_free(&list);
    return status;
}

static bool is_chosen(const pare_document *document, const pare_shape *shape)
{
    return pare_is_chosen(&document->asked, shape->page, shape->spot, shape->layer);
}

static pare_status choose_by_paint(pare_document *document, pare_error *error)
{
    const pare_read_options *asked = &document->asked;
    bool any = !asked->spot && !asked->layer && !asked->pages;
    size_t last_page = 1;
    for (size_t i = 0; i < document->shapes.count; i++) {
        pare_shape *shape = &document->shapes.items[i];
        last_page = shape->page > last_page ? shape->page : last_page;
        if (is_chosen(document, shape))
            any = true;
        else
            shape->skip_reason = pare_not_selected;
    }
    if (any)
        return PARE_OK;
    pare_status status = require_name(document, asked->spot, true, error);
    if (status == PARE_OK)
        status = require_name(document, asked->layer, false, error);
    if (status != PARE_OK || asked->spot || asked->layer)
        return status != PARE_OK ? status
                                 : pare_fail(error, PARE_BAD_ARGUMENT,
                                             "no path meets all the choices of spot colour, layer and pages");
    for (size_t page = 1; page <= document->page_count || page <= last_page; page++)
        if (pare_pages_hold(asked->pages, page))
            return PARE_OK;
    return pare_fail(error, PARE_BAD_ARGUMENT, "there are no pages %s: the last is %zu", asked->pages,
                     document->page_count > last_page ? document->page_count : last_page);
}

pare_status pare_select_shapes(const pare_options *options, pare_document *document, pare_error *error)
{
    pare_status status = pare_leave_out_by_name(options->select, false, document, error);
    if (status == PARE_OK)
        status = pare_leave_out_by_name(options->exclude, true, document, error);
    if (status == PARE_OK && !pare_pages_are_valid(options->pages))
        return pare_fail(error, PARE_BAD_ARGUMENT, "pages must be a list such as 1,3-5 or 2-, not '%s'",
                         options->pages);
    if (status == PARE_OK)
        status = choose_by_paint(document, error);
    bool none_left = document->shapes.count;
    for (size_t i = 0; i < document->shapes.count && none_left; i++)
        none_left = document->shapes.items[i].skip_reason == pare_not_selected;
    if (status == PARE_OK && none_left && !pare_document_note(document, "no shape is selected"))
        return pare_fail_memory(error);
    return status;
}

pare_status pare_options_validate(const pare_options *given, pare_error *error)
{
    pare_options options;
    pare_status status = pare_options_accept(given, &options, error);
    return status == PARE_OK ? pare_select_shapes(&options, &(pare_document){ 0 }, error) : status;
}

void pare_select_sole_uses(pare_document *document)
{
    for (size_t i = 0; i < document->shapes.count; i++) {
        pare_shape *shape = &document->shapes.items[i];
        if (shape->paint.has_unchosen_use && !shape->skip_reason)
            shape->skip_reason =
                PARE_OBSERVED "it is also drawn on a page, on a layer or in a colour that is not chosen";
    }
}

bool pare_remove_copies(pare_document *document,
                        bool (*is_unwanted)(const pare_document *document, size_t copy, const void *context),
                        const void *context)
{
    size_t count = document->copies.count, kept = 0, *numbers = calloc(count + 1, sizeof *numbers);
    if (!numbers)
        return false;
    for (size_t i = 0; i < count; i++)
        numbers[i + 1] = is_unwanted(document, i, context) ? 0 : ++kept;
    for (size_t i = 0; i < count; i++) {
        pare_copy copy = document->copies.items[i];
        copy.clip = numbers[copy.clip];
        if (numbers[i + 1])
            document->copies.items[numbers[i + 1] - 1] = copy;
    }
    document->copies.count = kept;
    free(numbers);
    return true;
}

static bool is_unchosen(const pare_document *document, size_t index, const void *context)
{
    (void)context;
    const pare_copy *copy = &document->copies.items[index];
    if (copy->is_clip)
        return !pare_pages_hold(document->asked.pages, copy->page);
    const pare_shape *shape = &document->shapes.items[copy->shape];
    return !pare_is_chosen(&document->asked, copy->page, shape->spot, shape->layer);
}

bool pare_select_copies(pare_document *document)
{
    for (size_t i = 0; i < document->shapes.count; i++)
        document->shapes.items[i].hidden |= !is_chosen(document, &document->shapes.items[i]);
    if (!pare_remove_copies(document, is_unchosen, NULL))
        return false;
    for (size_t i = 0, last = 0, pages = 0; i < document->copies.count && document->asked.pages; i++) {
        size_t *page = &document->copies.items[i].page;
        pages += *page != last;
        last = *page;
        *page = pages;
    }
    return true;
}
