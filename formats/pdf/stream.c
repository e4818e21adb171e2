#include "pdf/stream.h"

#include "print/filter.h"
#include "print/token.h"

enum { MAX_FILTERS = 8, MAX_DIGITS = 10, MAX_GAP = 32 };

typedef struct {
    pare_print_filter items[MAX_FILTERS];
    size_t count;
} filter_chain;

/* `out` is empty, and receives what the last filter gives. */
static pare_status run_filters(const filter_chain *chain, const unsigned char *bytes, size_t size, size_t *bytes_left,
                               pare_buffer *out)
{
    pare_status status = PARE_OK;
    for (size_t i = 0; i < chain->count && status == PARE_OK; i++) {
        pare_buffer next = { 0 };
        size_t used;
        status = pare_print_decode(chain->items[i], bytes, size, *bytes_left, &next, &used);
        size_t work = next.size > used ? next.size : used;
        *bytes_left -= work < *bytes_left ? work : *bytes_left;
        pare_buffer_free(out);
        *out = next;
        bytes = next.bytes;
        size = next.size;
    }
    return status;
}

/* Reads a number that white space follows, backwards from `*at`. */
static bool read_number_before(const unsigned char *start, const unsigned char **at, uint32_t *number)
{
    const unsigned char *end = *at;
    while (end > start && *at - end < MAX_GAP && pare_pdf_is_space(end[-1]))
        end--;
    const unsigned char *first = end;
    while (first > start && end - first < MAX_DIGITS && first[-1] >= '0' && first[-1] <= '9')
        first--;
    *number = 0;
    for (const unsigned char *digit = first; digit < end; digit++)
        *number = *number * 10 + (*digit - '0');
    bool found = end < *at && first < end;
    *at = first;
    return found;
}

static void read_filters(pare_pdf_scanner scanner, pare_pdf_token value, filter_chain *chain)
{
    bool is_array = value.kind == PARE_PDF_OPEN;
    value = is_array ? pare_pdf_next_token(&scanner) : value;
    for (; value.kind == PARE_PDF_NAME && chain->count < MAX_FILTERS; value = pare_pdf_next_token(&scanner)) {
        char name[PARE_PDF_NAME_SIZE];
        pare_pdf_token_name(value, name);
        chain->items[chain->count++] = pare_print_filter_named(name);
        if (!is_array)
            return;
    }
}

/* Passes over a dictionary, and returns whether it could be that of an object or cross-reference stream. */
static bool survey_dictionary(pare_pdf_file *file, pare_pdf_scanner *scanner, filter_chain *chain, bool *holds_objects)
{
    bool structural = false;
    for (pare_pdf_token key; (key = pare_pdf_next_token(scanner)).kind != PARE_PDF_CLOSE && key.size;) {
        if (key.kind != PARE_PDF_NAME)
            continue; /* the rest of a reference */
        char name[PARE_PDF_NAME_SIZE];
        pare_pdf_token_name(key, name);
        pare_pdf_token value = pare_pdf_next_token(scanner);
        if (value.kind == PARE_PDF_CLOSE)
            break;
        *holds_objects |= !strcmp(name, "/First");
        structural |= *holds_objects || !strcmp(name, "/W");
        file->linearised |= !file->stream_offsets.count && !strcmp(name, "/Linearized");
        if (!strcmp(name, "/Filter"))
            read_filters(*scanner, value, chain);
        pare_pdf_finish_value(scanner, value);
    }
    return structural;
}

static pare_status try_expanding(pare_pdf_file *file, pare_pdf_scanner data, filter_chain chain, bool holds_objects)
{
    if (!chain.count)
        chain = (filter_chain){ { PARE_FILTER_FLATE }, 1 }; /* the filter may be named elsewhere */
    for (int i = 0; i < MAX_GAP && data.at < data.end && (*data.at == '\r' || *data.at == '\n' || *data.at == ' '); i++)
        data.at++;
    pare_buffer expanded = { 0 };
    pare_status status = run_filters(&chain, data.at, (size_t)(data.end - data.at), &file->budget.bytes, &expanded);
    if (holds_objects) {
        pare_pdf_scanner list = status == PARE_OK && expanded.size
                                    ? (pare_pdf_scanner){ expanded.bytes, expanded.bytes + expanded.size }
                                    : data;
        pare_pdf_token first = pare_pdf_next_token(&list);
        if (first.kind == PARE_PDF_NUMBER && first.number >= 1 && first.number <= INT32_MAX &&
            !pare_array_push(&file->packed_objects, (uint32_t)first.number))
            status = PARE_NO_MEMORY;
    }
    pare_buffer_free(&expanded);
    return status == PARE_TOO_LARGE || status == PARE_NO_MEMORY ? status : PARE_OK;
}

/* `body` follows the keyword obj. Only an object whose header stands once in the file is sure to be the one in use. */
static pare_status survey_object(pare_pdf_file *file, pare_pdf_id id, const unsigned char *body)
{
    pare_pdf_scanner scanner = { body, file->bytes + file->size };
    filter_chain chain = { 0 };
    bool is_dictionary = pare_pdf_token_is(pare_pdf_next_token(&scanner), "<<");
    bool holds_objects = false, structural = is_dictionary && survey_dictionary(file, &scanner, &chain, &holds_objects);
    bool is_stream = is_dictionary && pare_pdf_token_is(pare_pdf_next_token(&scanner), "stream");
    if ((size_t)(scanner.at - body) > file->budget.bytes)
        return PARE_TOO_LARGE;
    file->budget.bytes -= (size_t)(scanner.at - body);

    const unsigned char *line_feed = scanner.at + (scanner.at < scanner.end && *scanner.at == '\r');
    bool certain =
        is_stream && line_feed < scanner.end && *line_feed == '\n' && !pare_pdf_table_get(&file->stream_offsets, id);
    if (!pare_pdf_table_set(&file->stream_offsets, id, certain ? (size_t)(line_feed + 1 - file->bytes) : SIZE_MAX))
        return PARE_NO_MEMORY;
    return is_stream && structural ? try_expanding(file, scanner, chain, holds_objects) : PARE_OK;
}

pare_status pare_pdf_survey(pare_pdf_file *file)
{
    const unsigned char *at = file->bytes, *end = at + file->size;
    pare_status status = PARE_OK;
    for (; status == PARE_OK && (at = memchr(at, 'o', (size_t)(end - at))); at++) {
        const unsigned char *header = at;
        uint32_t number, generation;
        if (end - at > 3 && at[1] == 'b' && at[2] == 'j' && !pare_pdf_is_regular(at[3]) &&
            read_number_before(file->bytes, &header, &generation) && read_number_before(file->bytes, &header, &number))
            status = survey_object(file, pare_pdf_id_from(number, generation), at + 3);
    }
    return status;
}

static bool find_in_input(pare_pdf_file *file, qpdf_oh stream, pare_pdf_data *data)
{
    static const char keyword[] = "endstream";
    size_t offset = pare_pdf_table_get(&file->stream_offsets, pare_pdf_id_of(file, stream));
    double length = pare_pdf_number(file, pare_pdf_get(file, stream, "/Length"));
    if (!offset || offset > file->size || !(length >= 0 && length <= (double)(file->size - offset)))
        return false;
    *data = (pare_pdf_data){ .bytes = file->bytes + offset, .size = (size_t)length };
    size_t after = offset + data->size;
    for (int i = 0; i < MAX_GAP && after < file->size && pare_pdf_is_space(file->bytes[after]); i++)
        after++;
    return file->size - after >= sizeof keyword - 1 && !memcmp(file->bytes + after, keyword, sizeof keyword - 1);
}

bool pare_pdf_stored_data(pare_pdf_file *file, qpdf_oh stream, pare_pdf_data *data)
{
    if (find_in_input(file, stream, data))
        return true;
    *data = (pare_pdf_data){ 0 };
    QPDF_ERROR_CODE code = qpdf_oh_get_stream_data(file->qpdf, stream, qpdf_dl_none, NULL, &data->owned, &data->size);
    data->bytes = data->owned;
    return !(code & (QPDF_ERRORS));
}

/* False for data in another file, and for parameters that only images have a use for. */
static bool list_filters(pare_pdf_file *file, qpdf_oh stream, filter_chain *chain)
{
    qpdf_oh names = pare_pdf_get(file, stream, "/Filter"), parameters = pare_pdf_get(file, stream, "/DecodeParms");
    chain->count = pare_pdf_count(file, names);
    if (chain->count > MAX_FILTERS || pare_pdf_get(file, stream, "/F"))
        return false;
    for (size_t i = 0; i < chain->count; i++) {
        qpdf_oh name = pare_pdf_item(file, names, i), own = pare_pdf_item(file, parameters, i);
        if (!pare_pdf_is(file, name, ot_name) || pare_pdf_number(file, pare_pdf_get(file, own, "/Predictor")) > 1 ||
            pare_pdf_number(file, pare_pdf_get(file, own, "/EarlyChange")) == 0)
            return false;
        chain->items[i] = pare_print_filter_named(qpdf_oh_get_name(file->qpdf, name));
    }
    return true;
}

pare_status pare_pdf_decode(pare_pdf_file *file, qpdf_oh stream, pare_buffer *out)
{
    filter_chain chain;
    pare_pdf_data stored;
    if (!list_filters(file, stream, &chain))
        return PARE_UNSUPPORTED;
    if (!pare_pdf_stored_data(file, stream, &stored))
        return PARE_BAD_INPUT;
    pare_buffer decoded = { 0 };
    pare_status status = PARE_OK;
    if (chain.count) {
        status = run_filters(&chain, stored.bytes, stored.size, &file->budget.bytes, &decoded);
    } else if (stored.size > file->budget.bytes) {
        status = PARE_TOO_LARGE;
    } else {
        file->budget.bytes -= stored.size;
        pare_buffer_append(out, stored.bytes, stored.size);
    }
    if (status == PARE_OK)
        pare_buffer_append(out, decoded.bytes, decoded.size);
    pare_buffer_free(&decoded);
    free(stored.owned);
    return out->failed ? PARE_NO_MEMORY : status;
}
