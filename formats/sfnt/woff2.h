/* WOFF2. libwoff2 decodes it, and we add the overlap bits, which it ignores. Its encoder drops those too, and as
 * distributions build it prints a line for every font, so we encode with Brotli directly. */
#ifndef PARE_SFNT_WOFF2_H
#define PARE_SFNT_WOFF2_H

#include "sfnt/container.h"
#include "sfnt/glyph.h"

enum { PARE_WOFF2_HEADER_SIZE = 48, PARE_WOFF2_STREAM_SIZE_FIELD = 20, PARE_WOFF2_OTHER_TAG = 63 };

/* The tags that a table's flags can stand for, four characters each. */
extern const char pare_woff2_known_tags[4 * PARE_WOFF2_OTHER_TAG + 1];

/* Transform versions. For a table other than glyf and loca, 0 is none. */
enum { PARE_WOFF2_GLYPHS_TRANSFORMED = 0, PARE_WOFF2_GLYPHS_AS_THEY_ARE = 3, PARE_WOFF2_METRICS_TRANSFORMED = 1 };

/* In a transformed glyf table. */
enum { PARE_WOFF2_STREAMS = 7, PARE_WOFF2_LOCA_FORMAT_FIELD = 6, PARE_WOFF2_HAS_OVERLAP_BITMAP = 1 };

/* Appends the plain file to `plain`, which must be empty, and sets what `wrapping` says of transforms. */
pare_status pare_woff2_expand(const unsigned char *bytes, size_t size, pare_wrapping *wrapping, pare_buffer *plain,
                              pare_error *error);

/* Fills the empty buffer `out`, but for the header's length, version and blocks. */
pare_status pare_woff2_compress(const pare_buffer *plain, const pare_wrapping *wrapping, pare_buffer *out,
                                pare_error *error);

/* Appends the face's transformed glyf table, and gives the size of the table that a decoder makes of it.
 * Gives PARE_UNSUPPORTED if that would lose something: a corrupt glyph, or overlap bits with no bitmap allowed; and if
 * all glyphs are empty, since sanitisers refuse the empty table that comes of them. */
pare_status pare_woff2_transform_glyphs(const pare_face *face, bool allows_overlap_bitmap, pare_buffer *out,
                                        size_t *rebuilt_size);

/* Appends the face's transformed hmtx table. Gives PARE_UNSUPPORTED unless every bearing is its glyph's least x. */
pare_status pare_woff2_transform_metrics(const pare_face *face, pare_buffer *out);

/* An estimate of the compressed bytes of a simple glyph's points and its data in gvar. */
double pare_woff2_glyph_price(const pare_glyph *glyph, size_t variation_bytes);

/* The specification's 255UInt16. */
void pare_woff2_write_count(pare_buffer *out, size_t count);

#endif
