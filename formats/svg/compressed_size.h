/* An estimate of the size of a text under gzip or brotli, for choosing between two texts. */
#ifndef PARE_SVG_COMPRESSED_SIZE_H
#define PARE_SVG_COMPRESSED_SIZE_H

#include <stddef.h>

typedef struct {
    size_t start, end;
    double bits;
} pare_svg_priced_span;

/* Gives the bits of the whole text, or NaN when memory runs out. Each span, which must come in order and apart, gets
 * its own share. What is repeated is paid for in equal parts by the spans that have it, and is free if it also stands
 * outside them. */
double pare_svg_estimate_bits(const unsigned char *text, size_t size, pare_svg_priced_span *spans, size_t count);

#endif
