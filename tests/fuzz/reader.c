/* The libFuzzer target for one reader, named by READER. What is read is also edited, written and read again. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "pipeline/formats.h"

#ifndef READER
#define READER "svg"
#endif

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t size, size_t room);

static bool holds(const uint8_t *bytes, size_t size, const char *text, size_t *end)
{
    for (*end = strlen(text); *end <= size; ++*end)
        if (!memcmp(bytes + *end - strlen(text), text, strlen(text)))
            return true;
    return false;
}

static const char *reader_for(const uint8_t *bytes, size_t size)
{
    static const char *const by_extension[][2] = {
        { "svg", "svg" }, { "json", "nurbs" }, { "pfa", "type1" }, { "pdf", "pdf" }, { "eps", "postscript" }
    };
    const pare_format *format = pare_format_of(bytes, size);
    for (size_t i = 0; i < PARE_COUNT(by_extension); i++)
        if (format && format == pare_format_for_extension(by_extension[i][0], NULL))
            return by_extension[i][1];
    size_t end;
    return format != &pare_opentype_format    ? ""
           : bytes[0] == 'w'                  ? "woff"
           : holds(bytes, size, "fvar", &end) ? "variable"
           : bytes[0] == 'O'                  ? "cff"
                                              : "truetype";
}

static void require(bool condition, const char *promise)
{
    if (condition)
        return;
    fprintf(stderr, "broken promise: %s\n", promise);
    abort();
}

static void edit_and_read_back(const uint8_t *bytes, size_t size, pare_options options, bool flattens)
{
    pare_result *result, *again;
    pare_error error = { "" };
    if ((flattens ? pare_file_flatten : pare_file_simplify)(bytes, size, &options, &result, &error) != PARE_OK) {
        require(error.message[0] && !result, "a failure has a message and no result");
        return;
    }
    bool converts =
        flattens || options.output_extension || options.tidy || options.budget || options.crop || options.join > 0;
    require(result->error_bound <= result->tolerance * (1 + 1e-9), "the bound is within the tolerance");
    require(converts || result->size <= size, "the file does not grow");
    if (!options.output_extension && (result->size != size || memcmp(result->bytes, bytes, size) != 0)) {
        options = (pare_options){ .size = sizeof options, .exclude = "" };
        require(pare_file_simplify(result->bytes, result->size, &options, &again, &error) == PARE_OK, error.message);
        pare_result_free(again);
    }
    pare_result_free(result);
}

/* The size picks the job, so that a sample stays a valid file. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const char *const extensions[] = { "svg", "ttf", "otf", "eps", "woff", "dxf" };
    if (strcmp(reader_for(bytes, size), READER) != 0)
        return 0;
    pare_options options = { .size = sizeof options, .tolerance = 0.2, .unit = PARE_UNIT_PERCENT };
    pare_reduce_options reducing = { .size = sizeof reducing, .degree = { 2 } };
    pare_result *result = NULL;
    size_t job = size / 4 % 16;
    options.drop_hints = job == 1;
    options.output_extension = job == 2 ? extensions[size / 64 % PARE_COUNT(extensions)] : NULL;
    options.details = job == 4;
    options.tidy = job == 8;
    options.budget = job == 9 ? 6 : 0;
    options.crop = job == 10;
    options.join = job == 11 ? 0.5 : 0;
    options.arcs = job == 12;
    options.max_points = job == 13 ? 12 : 0;
    options.to_paths = options.pack_arcs = options.assume_static = job == 14;
    if (job == 13)
        pare_file_fix(bytes, size, &options, &result, NULL);
    else if (job == 4)
        pare_file_check(bytes, size, &options, &result, NULL);
    else if (job > 4 && !strcmp(READER, "nurbs"))
        pare_file_reduce(bytes, size, &reducing, NULL, &result, NULL);
    else
        edit_and_read_back(bytes, size, options, job == 3 || job == 12);
    pare_result_free(result);
    return 0;
}

static void apply_eexec(uint8_t *bytes, size_t size, bool encrypts)
{
    size_t start;
    if (strcmp(READER, "type1") != 0 || !holds(bytes, size, "currentfile eexec", &start))
        return;
    uint16_t key = 55665;
    for (size_t i = start + 1; i < size; i++) {
        uint8_t other = bytes[i] ^ (key >> 8), cipher = encrypts ? other : bytes[i];
        key = (uint16_t)((cipher + key) * 52845u + 22719u);
        bytes[i] = other;
    }
}

/* One changed byte of a cipher would garble all the rest. */
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t size, size_t room, unsigned seed)
{
    if (seed % 4)
        apply_eexec(bytes, size, false);
    size = LLVMFuzzerMutate(bytes, size, room);
    if (seed % 4)
        apply_eexec(bytes, size, true);
    return size;
}
