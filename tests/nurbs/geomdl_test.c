#include <criterion/criterion.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "pare.h"

static bool recognised(const char *text)
{
    return pare_file_recognised(text, strlen(text));
}

Test(geomdl, only_spline_files_are_recognised)
{
    cr_expect(recognised(" {\"shape\" : {\n\"type\": \"curve\", \"data\": [{\"knotvector\": [0, 0"));
    cr_expect_not(recognised("{\"name\": \"knotvector\", \"shape\": \"round\"}"));
    cr_expect_not(recognised("{\"shape\": {\"data\": [1, 2]}}"));
    cr_expect_not(recognised("[]"));
}

Test(geomdl, every_truncation_of_a_file_is_refused)
{
    const char text[] = "{\"shape\":{\"type\":\"curve\",\"data\":[{\"degree\":2,\"knotvector\":[0,0,0,1,1,1],"
                        "\"control_points\":{\"points\":[[0,0],[1,2],[2,0]]}}]}}";
    pare_reduce_options options = PARE_REDUCE_OPTIONS_INIT;
    options.degree[0] = 1;
    for (size_t size = 0; size < sizeof text; size++) {
        pare_result *result;
        pare_status status = pare_file_reduce(text, size, &options, NULL, &result, NULL);
        cr_expect_eq(status == PARE_OK, size == sizeof text - 1);
        if (result)
            cr_expect_float_eq(result->error_bound, 1, 1e-9);
        pare_result_free(result);
    }
}

static size_t allocations_left;

static void *allocate_while_any_left(size_t size)
{
    return allocations_left && allocations_left-- ? malloc(size) : NULL;
}

/* Jansson's first allocations are its lexer's buffer and the root. Criterion runs each test in its own process. */
Test(geomdl, a_lack_of_memory_in_jansson_is_no_syntax_error)
{
    const char text[] = "{\"shape\":{\"data\":[{\"knotvector\":[]}]}}";
    pare_reduce_options options = PARE_REDUCE_OPTIONS_INIT;
    options.degree[0] = 1;
    json_set_alloc_funcs(allocate_while_any_left, free);
    for (size_t allowed = 0; allowed < 2; allowed++) {
        pare_result *result;
        allocations_left = allowed;
        cr_expect_eq(pare_file_reduce(text, strlen(text), &options, NULL, &result, NULL), PARE_NO_MEMORY);
    }
}
