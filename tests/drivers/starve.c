/* starve FILE [EXTENSION]: runs every operation on a file again and again, with one of the library's allocations
 * failing each time. Each run must give PARE_NO_MEMORY or the usual result. Prints the number of failures that it
 * caused. The linker sends the allocator's calls here. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/packages.h"
#include "pare.h"

enum { OPERATIONS = 5, MOST_RUNS = 120 }; /* for each; beyond that they are spread evenly */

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

static pare_status run(int operation, const cli_bytes *file, const char *extension, size_t failing,
                       pare_result **result)
{
    pare_options options = { .size = sizeof options,
                             .details = operation > 1,
                             .output_extension = extension,
                             .read_file = cli_read_related,
                             .read_context = &related,
                             .after_read_context = &related };
    pare_reduce_options reducing = { .size = sizeof reducing, .degree = { 1 }, .tolerance = 0.1 };
    cli_bytes_free(&related.last);
    calls = 0;
    failing_call = failing;
    return operation == 0   ? pare_file_simplify(file->bytes, file->size, &options, result, NULL)
           : operation == 1 ? pare_file_flatten(file->bytes, file->size, &options, result, NULL)
           : operation == 2 ? pare_file_check(file->bytes, file->size, &options, result, NULL)
           : operation == 3
               ? pare_file_compare(file->bytes, file->size, file->bytes, file->size, &options, result, NULL)
               : pare_file_reduce(file->bytes, file->size, &reducing, &options, result, NULL);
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
    size_t refusals = 0, faults = 0, most_runs = getenv("PARE_EVERY_ALLOCATION") ? (size_t)-1 : MOST_RUNS;
    for (int operation = 0; operation < (argv[2] ? 1 : OPERATIONS); operation++) {
        pare_result *usual, *result;
        size_t total = run(operation, &file, argv[2], 0, &usual) == PARE_OK ? calls : 0;
        for (size_t failing = 1; failing <= total; failing += 1 + total / most_runs) {
            pare_status status = run(operation, &file, argv[2], failing, &result);
            refusals += status == PARE_NO_MEMORY;
            if (status == PARE_OK ? !is_same(usual, result) : status != PARE_NO_MEMORY) {
                fprintf(stderr, "operation %d, allocation %zu of %zu: status %d\n", operation, failing, total,
                        (int)status);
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
