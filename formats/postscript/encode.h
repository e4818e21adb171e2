/* The encoders for a part of the program that has been edited. */
#ifndef PARE_POSTSCRIPT_ENCODE_H
#define PARE_POSTSCRIPT_ENCODE_H

#include "postscript/decode.h"

static inline bool pare_ps_can_encode(ps_coding coding)
{
    return coding == PS_HEX || coding == PS_ASCII85 || coding == PS_LZW || coding == PS_FLATE;
}

/* Appends the data with its end mark. ASCII comes in lines, none of which starts like a comment. A failed allocation
 * shows in `out`. */
void pare_ps_encode(ps_coding coding, const pare_buffer *plain, const char *line_end, pare_buffer *out);

#endif
