/* The editing of one glyf table, which several faces may share. */
#ifndef PARE_OPENTYPE_TRUETYPE_H
#define PARE_OPENTYPE_TRUETYPE_H

#include "opentype/likeness.h"
#include "opentype/seams.h"
#include "opentype/variable.h"
#include "sfnt/glyf.h"
#include "sfnt/metrics.h"
#include "sfnt/references.h"
#include "sfnt/reload.h"
#include "sfnt/savings.h"

typedef struct {
    unsigned before, after;
} pare_point_number;

typedef struct {
    PARE_ARRAY(pare_point_number) addressed;
    bool keeps_order;     /* of the addressed points, since a list of them must ascend */
    bool frozen;          /* its points, and those of its components, keep their numbers */
    unsigned char *bytes; /* the new glyph, once it is stored; the rest describes it */
    size_t size;
    pare_buffer variations;
    unsigned points;
    uint64_t fingerprint;
} pare_glyph_edit;

typedef enum {
    PARE_SHAPES_STORED,   /* only simple glyphs have paths */
    PARE_SHAPES_EXPANDED, /* composites too, but changes to those are not written */
    PARE_SHAPES_EXPORTED  /* as they are drawn, free of all constraints, for another format */
} pare_shape_use;

typedef struct {
    pare_shape_use use;
    bool drop_hints;
    bool holds_seams;   /* not for flattening, which can keep no curve */
    bool goes_to_woff2; /* so savings are in compressed bytes */
    double tolerance;   /* in font units */
    pare_glyf glyf;
    pare_gvar gvar;
    pare_seams seams;
    pare_likeness likeness; /* if it varies */
    pare_glyph_edit *edits;
    pare_saving *savings; /* of the stored edits */
    pare_references references;
    pare_box_change *boxes; /* from the last pare_truetype_write */
} pare_truetype;

/* Every `shapes` below is the table's own: one for each glyph. */

/* Fills a font that is zeroed but for its fields up to `tolerance`, and appends shapes without names or paths.
 * Close it after any result. */
pare_status pare_truetype_open(pare_truetype *font, const pare_face *face, pare_document *document, pare_error *error);
void pare_truetype_close(pare_truetype *font);

/* Gathers what one face asks of the glyphs. After the last, pare_truetype_constrain works out what follows. */
pare_status pare_truetype_add_face(pare_truetype *font, const pare_face *face, pare_shape *shapes, pare_error *error);
pare_status pare_truetype_constrain(pare_truetype *font, pare_shape *shapes, pare_error *error);

/* As a format's `load` and `store`. `scratch` belongs to the calling thread. */
pare_status pare_truetype_load(const pare_truetype *font, size_t index, pare_shape *shape, pare_glyph *scratch);
pare_status pare_truetype_store(pare_truetype *font, size_t index, pare_shape *shape, pare_glyph *scratch);

bool pare_truetype_is_hinted(const pare_truetype *font, const pare_face *face);

/* Whether gvar is written again, which takes the bearing maps from HVAR and VVAR. */
bool pare_truetype_edits_variations(const pare_truetype *font, const pare_shape *shapes);

/* Gives a copy of the first face its new glyf, loca and gvar. */
pare_status pare_truetype_write(pare_truetype *font, const pare_shape *shapes, pare_face *face, pare_error *error);

/* Brings the other tables of a face's copy up to date. `first` is the face that was written, and may be `face`. */
pare_status pare_truetype_update_face(const pare_truetype *font, const pare_shape *shapes, const pare_face *first,
                                      pare_face *face, pare_error *error);

/* Confirms a range of glyphs, and skips those that FreeType reads differently. `reloaded` is the first face as written.
 */
pare_status pare_truetype_confirm(const pare_truetype *font, pare_shape *shapes, size_t from, size_t to,
                                  pare_reloaded *reloaded, pare_error *error);

#endif
