/* libwoff2's decoder, for C. No exception comes out. */
#ifndef PARE_SFNT_WOFF2_SHIM_H
#define PARE_SFNT_WOFF2_SHIM_H

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "base/buffer.h"

/* Appends to `out`. Gives false on failure, with `out->failed` set if memory ran out. */
bool pare_woff2_decode(const unsigned char *bytes, size_t size, size_t limit, pare_buffer *out);

#ifdef __cplusplus
}
#endif

#endif
