#include "pipeline/result.h"
#include "ufo/designspace.h"

pare_status pare_designspace_packages(const void *bytes, size_t size, pare_result **out, pare_error *error)
{
    *out = NULL;
    pare_designspace space = { 0 };
    pare_owned_result *result = pare_result_new();
    pare_status status = result ? pare_designspace_read(bytes, size, &space, error) : pare_fail_memory(error);
    for (size_t i = 0; i < space.sources.count && status == PARE_OK; i++) {
        const char *package = pare_result_text(result, space.sources.items[i].package);
        if (!package || !pare_array_push(&result->packages, package))
            status = pare_fail_memory(error);
    }
    pare_designspace_free(&space);
    return pare_result_hand_over(result, status, out);
}
