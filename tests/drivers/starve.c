/* starve FILE [EXTENSION] [--OPTION]: runs operations on a file again and again, with one of the library's allocations
 * failing each time. Each run must give PARE_NO_MEMORY or the usual result. Prints the number of failures that it
 * caused. An option names the one operation to run; otherwise all the plain ones run, or for a conversion the first.
 * The linker sends the allocator's calls here. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/packages.h"
#include "pare.h"

enum { MOST_RUNS = 120 }; /* for each operation; beyond that they are spread evenly */

typedef pare_status file_call(const void *bytes, size_t size, const pare_options *options, pare_result **result,
                              pare_error *error);

typedef struct {
    const char *name;
    file_call *call;
    pare_options options;
} operation;

static size_t calls, failing_call;
static cli_related related;

/* NOLINTBEGIN(bugprone-reserved-identifier) */
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
char *__real_strdup(const char *text);

void *__wrap_malloc(size_t size)
{
    return ++calls == failing_call ? NULL : __real_malloc(size);
}

void *__wrap_calloc(size_t count, size_t size)
{
    return ++calls == failing_call ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size)
{
    return ++calls == failing_call ? NULL : __real_realloc(block, size);
}

char *__wrap_strdup(const char *text)
{
    return ++calls == failing_call ? NULL : __real_strdup(text);
}
/* NOLINTEND(bugprone-reserved-identifier) */

static pare_status compare(const void *bytes, size_t size, const pare_options *options, pare_result **result,
                           pare_error *error)
{
    return pare_file_compare(bytes, size, bytes, size, options, result, error);
}

static pare_status reduce(const void *bytes, size_t size, const pare_options *options, pare_result **result,
                          pare_error *error)
{
    pare_reduce_options reducing = { .size = sizeof reducing, .degree = { 1 }, .tolerance = 0.1 };
    return pare_file_reduce(bytes, size, &reducing, options, result, error);
}

static const operation operations[] = {
    { "simplify", pare_file_simplify, { 0 } },           { "flatten", pare_file_flatten, { 0 } },
    { "check", pare_file_check, { .details = true } },   { "compare", compare, { .details = true } },
    { "reduce", reduce, { .details = true } },           { "--fix", pare_file_fix, { .max_points = 30 } },
    { "--join", pare_file_simplify, { .join = 0.1 } },   { "--crop", pare_file_simplify, { .crop = true } },
    { "--arcs", pare_file_flatten, { .arcs = true } },   { "--tidy", pare_file_simplify, { .tidy = true } },
    { "--budget", pare_file_simplify, { .budget = 6 } },
};

static pare_status run(const operation *own, const cli_bytes *file, const char *extension, size_t failing,
                       pare_result **result)
{
    pare_options options = own->options;
    options.size = sizeof options;
    options.output_extension = extension;
    options.read_file = cli_read_related;
    options.read_context = options.after_read_context = &related;
    cli_bytes_free(&related.last);
    calls = 0;
    failing_call = failing;
    return own->call(file->bytes, file->size, &options, result, NULL);
}

static bool is_same(const pare_result *a, const pare_result *b)
{
    return a->size == b->size && a->file_count == b->file_count && a->segments_after == b->segments_after &&
           a->skipped_count == b->skipped_count && (!a->size || !memcmp(a->bytes, b->bytes, a->size));
}

int main(int argc, char **argv)
{
    cli_bytes file = { 0 };
    if (argc < 2 || cli_read_input(argv[1], &file))
        return 2;
    related.input = argv[1];
    const char *option = argc > 2 && *argv[argc - 1] == '-' ? argv[argc - 1] : NULL;
    const char *extension = argv[2] == option ? NULL : argv[2];
    size_t refusals = 0, faults = 0, most_runs = getenv("PARE_EVERY_ALLOCATION") ? (size_t)-1 : MOST_RUNS;
    for (const operation *own = operations; own < operations + sizeof operations / sizeof *operations; own++) {
        if (option ? strcmp(own->name, option) != 0 : *own->name == '-' || (extension && own > operations))
            continue;
        pare_result *usual, *result;
        size_t total = run(own, &file, extension, 0, &usual) == PARE_OK ? calls : 0;
        for (size_t failing = 1; failing <= total; failing += 1 + total / most_runs) {
            pare_status status = run(own, &file, extension, failing, &result);
            refusals += status == PARE_NO_MEMORY;
            if (status == PARE_OK ? !is_same(usual, result) : status != PARE_NO_MEMORY) {
                fprintf(stderr, "%s, allocation %zu of %zu: status %d\n", own->name, failing, total, (int)status);
                faults++;
            }
            pare_result_free(result);
        }
        pare_result_free(usual);
    }
    cli_bytes_free(&related.last);
    cli_bytes_free(&file);
    printf("%zu\n", refusals);
    return faults > 0;
}
