/* The WebAssembly module's one call. It keeps the layout of the library's structs out of the JavaScript. */
#include <stdlib.h>
#include <string.h>

#include "pare.h"

/* As in core.js. */
typedef enum { STATUS, MESSAGE, REPORT, OUTPUT, VERBS, NUMBERS } channel;

#ifdef __wasm__
__attribute__((import_module("pare"), import_name("emit")))
#endif
void pare_js_emit(channel to, const void *bytes, size_t size);

static void emit_report(const void *bytes, size_t size, void *context)
{
    (void)context;
    pare_js_emit(REPORT, bytes, size);
}

static bool emit_outline(const pare_path *path)
{
    pare_path_arrays arrays = { 0 };
    pare_path_to_arrays(path, &arrays);
    arrays.verbs = malloc(arrays.verb_count + 1);
    arrays.numbers = calloc(arrays.number_count + 1, sizeof(double));
    bool enough_memory = arrays.verbs && arrays.numbers;
    if (enough_memory) {
        pare_path_to_arrays(path, &arrays);
        pare_js_emit(VERBS, arrays.verbs, arrays.verb_count);
        pare_js_emit(NUMBERS, arrays.numbers, arrays.number_count * sizeof(double));
    }
    free(arrays.verbs);
    free(arrays.numbers);
    return enough_memory;
}

static bool emit_result(const char *operation, const pare_result *result, size_t size_before, size_t size_after)
{
    pare_report *report = pare_report_new(PARE_REPORT_JSON, operation, emit_report, NULL);
    if (!report)
        return false;
    pare_report_add(report, &(pare_report_entry){ .size = sizeof(pare_report_entry),
                                                  .result = result,
                                                  .bytes_before = size_before,
                                                  .bytes_after = result->bytes ? result->size : size_after });
    bool enough_memory = pare_report_finish(report) == PARE_OK;
    pare_js_emit(OUTPUT, result->bytes, result->size);
    for (size_t i = 0; i < result->detail_count && enough_memory; i++) {
        const pare_detail *detail = result->details[i];
        enough_memory = !detail->before ||
                        (emit_outline(detail->before) && emit_outline(detail->after ? detail->after : detail->before));
    }
    return enough_memory;
}

/* Each setting is "name" or "name=value" and a zero, and an empty one ends them. */
static pare_status read_settings(char *settings, pare_options *options, pare_error *error)
{
    pare_status status = PARE_OK;
    for (char *next; *settings && status == PARE_OK; settings = next) {
        next = settings + strlen(settings) + 1;
        char *value = strchr(settings, '=');
        if (value)
            *value++ = '\0';
        if (!strcmp(settings, "outlines"))
            options->details = true;
        else
            status = pare_options_set(options, settings, value, error);
    }
    return status;
}

void pare_js_run(const char *operation, char *settings, const void *input, size_t size, const void *after,
                 size_t after_size)
{
    pare_options options = PARE_OPTIONS_INIT;
    pare_result *result = NULL;
    pare_error error = { "out of memory" };
    pare_status status = read_settings(settings, &options, &error);
    if (status == PARE_OK && !strcmp(operation, "compare"))
        status = pare_file_compare(input, size, after, after_size, &options, &result, &error);
    else if (status == PARE_OK)
        status = (!strcmp(operation, "simplify")  ? pare_file_simplify
                  : !strcmp(operation, "flatten") ? pare_file_flatten
                                                  : pare_file_check)(input, size, &options, &result, &error);
    if (status == PARE_OK && !emit_result(operation, result, size, after_size ? after_size : size))
        status = PARE_NO_MEMORY;
    pare_result_free(result);
    if (status != PARE_OK) {
        pare_js_emit(STATUS, pare_status_name(status), strlen(pare_status_name(status)));
        pare_js_emit(MESSAGE, error.message, strlen(error.message));
    }
}
