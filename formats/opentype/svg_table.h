/* Table 'SVG ' of a colour font: which documents draw which glyphs. */
#ifndef PARE_OPENTYPE_SVG_TABLE_H
#define PARE_OPENTYPE_SVG_TABLE_H

#include "opentype/svg_document.h"
#include "sfnt/sfnt.h"

typedef struct {
    unsigned first_glyph, last_glyph;
    size_t offset, size; /* of its document, from the start of the list */
    size_t entry;
} pare_svg_record;

/* Before its paths, a document has a shape without a path for each of its glyphs. That takes the glyph's selection, and
 * the reason if the document cannot be read. */
typedef struct {
    pare_svg_document document;
    size_t first_glyph_shape, glyph_count;
} pare_svg_entry;

/* Zeroed, there is nothing to edit. */
typedef struct {
    PARE_ARRAY(pare_svg_record) records; /* in the order of their glyphs */
    PARE_ARRAY(pare_svg_entry) entries;  /* one for each document, in the order of their data */
} pare_svg_table;

/* Appends the shapes of the face's documents to the font's, where the face's own glyphs start at `first_glyph_shape`.
 * A table that cannot be edited gets a note. Returns false when memory runs out. Close it after any result. */
bool pare_svg_table_read(pare_svg_table *table, const pare_face *face, size_t first_glyph_shape, pare_document *font);

/* Fills the empty `out` with the new table, unless no shape changes. Returns false when memory runs out. */
bool pare_svg_table_write(pare_svg_table *table, pare_document *font, bool no_shape_larger, pare_buffer *out);

void pare_svg_table_close(pare_svg_table *table);

#endif
