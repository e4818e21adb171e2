/* Where encoded data ends. That is all that an image needs, and is found without keeping what the data expands to. */
#ifndef PARE_POSTSCRIPT_DECODE_H
#define PARE_POSTSCRIPT_DECODE_H

#include "base/buffer.h"

typedef enum {
    PS_PLAIN,
    PS_HEX,
    PS_ASCII85,
    PS_RUN_LENGTH,
    PS_LZW,
    PS_FLATE,
    PS_SUBFILE,
    PS_EEXEC,
    PS_JPEG,  /* only its end is found */
    PS_OPAQUE /* not even that */
} ps_coding;

enum { PS_LZW_CLEAR = 256, PS_LZW_END = 257, PS_LZW_CODES = 4096 };

/* The bits of a code, when codes up to `reach` must fit. */
static inline unsigned pare_ps_lzw_width(unsigned reach)
{
    return 9 + (reach >= 512) + (reach >= 1024) + (reach >= 2048);
}

typedef enum { PS_DECODED, PS_CUT_SHORT, PS_CORRUPT, PS_OVER_LIMIT } ps_decode_result;

typedef struct {
    ps_coding coding;
    bool late_change;              /* of LZW: EarlyChange is 0 */
    const unsigned char *end_mark; /* of a subfile, like the next two */
    size_t end_mark_size, end_count;

    pare_buffer *out; /* empty, to receive the data too; or NULL. A subfile's data is the start of its input */
    size_t limit;     /* on `made` */
    size_t made, taken;
} ps_decoder;

/* Reads up to and including the end-of-data mark. PS_CUT_SHORT means that the input ended first. */
ps_decode_result pare_ps_decode(ps_decoder *decoder, const unsigned char *bytes, size_t size);

/* How many bytes of eexec data hold its first `plain_size`. */
size_t pare_ps_eexec_extent(const unsigned char *bytes, size_t size, size_t plain_size);

/* The offset of the first match, or `size`. */
size_t pare_ps_find(const unsigned char *bytes, size_t size, const void *wanted, size_t wanted_size);

#endif
