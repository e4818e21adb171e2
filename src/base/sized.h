/* Public structs that start with their own size, so that they can grow. */
#ifndef PARE_BASE_SIZED_H
#define PARE_BASE_SIZED_H

#include "base/error.h"

static inline bool pare_sized_has_unknown(const void *given, size_t own_size)
{
    for (size_t at = own_size; at < *(const size_t *)given; at++)
        if (((const unsigned char *)given)[at])
            return true;
    return false;
}

/* Copies what the caller gave, which may be NULL, into this version's struct, and zeroes the rest. Fails if a field
 * that this version lacks is set. */
pare_status pare_sized_accept(const void *given, void *own, size_t own_size, pare_error *error);

static inline pare_status pare_fail_unknown_option(pare_error *error)
{
    return pare_fail(error, PARE_BAD_ARGUMENT, "an option is set that pare " PARE_VERSION " does not know");
}

#endif
