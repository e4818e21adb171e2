/* The state of an open OpenType file. */
#ifndef PARE_OPENTYPE_FONT_H
#define PARE_OPENTYPE_FONT_H

#include "base/parallel.h"
#include "cff/cff.h"
#include "opentype/truetype.h"
#include "sfnt/container.h"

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
    bool changes_kind; /* between TrueType and CFF */
    bool has_grown;    /* in an attempt at writing new outlines */
    pare_glyph scratch[PARE_MAX_THREADS];
} pare_font;

static inline bool pare_extension_is_collection(const char *extension)
{
    return extension && extension[0] && extension[1] == 't' && extension[2] == 'c' && !extension[3];
}

/* The format's `write`. */
pare_status pare_opentype_write(pare_document *document, const pare_write_options *options, pare_buffer *out,
                                pare_error *error);

#endif
