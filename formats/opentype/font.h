/* The state of an open OpenType file. */
#ifndef PARE_OPENTYPE_FONT_H
#define PARE_OPENTYPE_FONT_H

#include "base/parallel.h"
#include "cff/cff.h"
#include "opentype/svg_table.h"
#include "opentype/truetype.h"
#include "sfnt/container.h"
#include "sfnt/fields.h"

/* A glyf or CFF table. It is edited once, however many faces share it. */
typedef struct {
    size_t first_face, first_shape, count;
    pare_cff *cff; /* or else: */
    pare_truetype truetype;
} pare_outlines;

typedef struct {
    pare_container container;
    PARE_ARRAY(pare_outlines) outlines;
    size_t *outlines_of_face;
    pare_svg_table *svg_tables; /* for each face; empty if an earlier face has the same */
    bool changes_kind;          /* between TrueType and CFF */
    bool has_grown;             /* in an attempt at writing new outlines */
    pare_glyph scratch[PARE_MAX_THREADS];
} pare_font;

static inline bool pare_extension_is_collection(const char *extension)
{
    return extension && extension[0] && extension[1] == 't' && extension[2] == 'c' && !extension[3];
}

/* The first face with the same table 'SVG ' at the same size. */
static inline size_t pare_svg_owner(const pare_font *font, size_t face)
{
    const pare_face *faces = font->container.faces.items;
    size_t owner = 0;
    while (!pare_faces_share(&faces[owner], &faces[face], "SVG ") ||
           pare_face_u16(&faces[owner], "head", PARE_HEAD_EM) != pare_face_u16(&faces[face], "head", PARE_HEAD_EM))
        owner++;
    return owner;
}

/* The format's `write`. */
pare_status pare_opentype_write(pare_document *document, const pare_write_options *options, pare_buffer *out,
                                pare_error *error);

#endif
