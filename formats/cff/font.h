/* The state of an open CFF table. */
#ifndef PARE_CFF_FONT_H
#define PARE_CFF_FONT_H

#include "cff/cff.h"
#include "cff/hinting.h"
#include "sfnt/savings.h"

/* A glyph that endchar builds from two others. */
typedef struct {
    size_t glyph, base, accent;
    pare_point accent_offset;
    size_t own_contours; /* drawn before the parts */
} pare_cff_accented;

/* What the glyphs of one vsindex share. */
typedef struct {
    pare_tent *tents;
    pare_masters corners; /* without paths */
} pare_cff_space;

/* What is kept of a glyph that is loaded on demand. */
typedef struct {
    pare_box before, after;
    pare_buffer bytes; /* the new charstring, and then the result's points */
    size_t charstring_size;
    bool is_deferred; /* or else it cannot be edited, and came with its path */
    bool is_redrawn;
} pare_cff_record;

struct pare_cff {
    pare_cff_span bytes;
    pare_cff_table table;
    PARE_ARRAY(pare_cff_accented) accented;
    pare_cff_zones zones[PARE_CFF_MAX_SUBFONTS];
    pare_cff_space *spaces;   /* by vsindex */
    pare_cff_record *records; /* by glyph; NULL unless they are loaded on demand */
    pare_saving *savings;     /* by glyph */
    bool default_only, ignores_hints;
    bool drops_hints;                  /* asked for, and there are some */
    bool has_calls, needs_subroutines; /* the latter: a glyph cannot be spelled out without them */
};

extern const char pare_cff_not_storable[]; /* a reason to skip */

/* Every pass over the glyphs starts with this much work allowed, so that all passes see them alike. */
size_t pare_cff_work_allowed(const pare_cff *cff);

pare_status pare_cff_load_glyph(const pare_cff *cff, size_t index, size_t *work_left, pare_cff_glyph *glyph);

/* Works out the space of the glyph's vsindex, if it is the first to need it. These return false when memory runs out.
 */
bool pare_cff_prepare_space(pare_cff *cff, const pare_cff_glyph *glyph);
bool pare_cff_fill_shape(const pare_cff *cff, size_t index, pare_cff_glyph *glyph, pare_shape *shape);

/* Whether the shape's outline differs from its path. */
bool pare_cff_is_redrawn(const pare_shape *shape);

pare_status pare_cff_append_contours(pare_path *path, const pare_path *part, pare_matrix m);

static inline pare_box pare_cff_box_of(const pare_path *path)
{
    return path->segments.count ? pare_path_box(path) : pare_box_empty();
}

/* Appends the outlines that the two parts have now. */
pare_status pare_cff_draw_parts(const pare_cff_accented *accented, const pare_shape *shapes, pare_path *path);

/* The box in whole units around the shapes' outlines, or around their original paths. */
pare_box pare_cff_font_box(const pare_shape *shapes, size_t count, bool original);

#endif
