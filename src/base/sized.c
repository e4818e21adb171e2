#include "base/sized.h"

#include <string.h>

pare_status pare_sized_accept(const void *given, void *own, size_t own_size, pare_error *error)
{
    size_t size = given ? *(const size_t *)given : 0;
    memset(own, 0, own_size);
    if (given && size <= sizeof size)
        return pare_fail(error, PARE_BAD_ARGUMENT, "options must start from their PARE_..._INIT");
    if (given)
        memcpy(own, given, size < own_size ? size : own_size);
    *(size_t *)own = own_size;
    return given && pare_sized_has_unknown(given, own_size) ? pare_fail_unknown_option(error) : PARE_OK;
}
