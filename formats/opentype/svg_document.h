/* One document of table 'SVG ', read and written by the SVG format. Its shapes are listed among the font's. */
#ifndef PARE_OPENTYPE_SVG_DOCUMENT_H
#define PARE_OPENTYPE_SVG_DOCUMENT_H

#include "format.h"

typedef struct {
    const unsigned char *bytes; /* as the table stores it, perhaps gzipped */
    size_t size;

    /* Set by pare_svg_document_read. */
    const char *skip_reason; /* for all of it */
    size_t first_shape, shape_count;
    pare_document drawing;       /* without its shapes */
    pare_buffer text;            /* what `drawing` was read from */
    size_t uses_size, tail_size; /* at the end of `text`: the added `use` elements, and the root's end tag onward */
} pare_svg_document;

typedef struct {
    const unsigned *glyphs; /* the numbers of those that it draws */
    size_t glyph_count;
    double em;
    const char *name; /* for its shapes */
} pare_svg_document_use;

/* Appends its shapes to the font's, placed in font units, or sets `skip_reason`. Takes the size of its text from
 * `*bytes_left`. Returns false when memory runs out. Close it after any result. */
bool pare_svg_document_read(pare_svg_document *document, pare_svg_document_use use, size_t *bytes_left,
                            pare_document *font);

/* Appends it, gzipped if it was. Returns false when memory runs out. */
bool pare_svg_document_write(pare_svg_document *document, pare_document *font, bool no_shape_larger, pare_buffer *out);

bool pare_svg_document_has_changed(const pare_svg_document *document, const pare_document *font);
void pare_svg_document_close(pare_svg_document *document);

#endif
