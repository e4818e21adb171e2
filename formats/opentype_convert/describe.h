/* The tables that describe a font apart from its outlines, made from what FreeType finds in a Type 1 font. */
#ifndef PARE_OPENTYPE_CONVERT_DESCRIBE_H
#define PARE_OPENTYPE_CONVERT_DESCRIBE_H

#include <ft2build.h>
#include FT_FREETYPE_H

#include "sfnt/sfnt.h"
#include "type1/font.h"

/* Adds head, hhea, maxp, OS/2, hmtx, cmap, name and post. What depends on the outline tables is left zero. The dates
 * are fixed, so that the same input gives the same bytes. Returns false when memory runs out. */
bool pare_face_describe(pare_face *face, FT_Face source, const pare_document *document);

typedef struct {
    uint32_t first, last;
    uint32_t unicode_ranges; /* the first word of OS/2's bits */
    bool is_symbol;          /* the names gave no Unicode values, so the font's own encoding is used */
} pare_coverage;

/* Appends a cmap table, and selects the source's Unicode map if it has one. */
pare_coverage pare_write_cmap(FT_Face source, const pare_type1_font *font, pare_buffer *out);

#endif
