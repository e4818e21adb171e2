/* The Compact Font Format table of an OpenType font (Adobe Technical Notes 5176 and 5177), and its successor CFF2. */
#ifndef PARE_CFF_H
#define PARE_CFF_H

#include "sfnt/reload.h"

typedef struct pare_cff pare_cff;

/* Lines and cubics, on whole numbers. */
extern const pare_storage pare_cff_storage;

/* Renderers prefer CFF2 where a face has both. */
static inline const char *pare_cff_tag_in(const pare_face *face)
{
    return pare_face_find(face, "CFF2") ? "CFF2" : "CFF ";
}

/* Appends one shape for each glyph to `document`, in glyph order. A glyph that cannot be edited has a
 * `skip_reason`. `document->percent_base` is taken as the em if it is set; otherwise the top font matrix gives it.
 * `table` must outlive `*cff`, which is NULL after a failure. */
pare_status pare_cff_read(const unsigned char *table, size_t size, pare_document *document, pare_cff **cff,
                          pare_error *error);

/* The same for a CFF2 table, whose shapes have no names. A glyph that blends has a master for each of its regions,
 * unless `default_only`; the table then cannot be written. */
pare_status pare_cff2_read(const unsigned char *table, size_t size, bool default_only, pare_document *document,
                           pare_cff **cff, pare_error *error);

/* Gives the parts of each accented glyph its magnification and its skip, once other tables have had their say. */
void pare_cff_constrain_parts(const pare_cff *cff, pare_shape *shapes);

typedef struct {
    bool no_shape_larger; /* as in pare_write_options */
    bool goes_to_woff2;
} pare_cff_writing;

/* Appends the table to `out`. `shapes` are those that pare_cff_read appended. Clears `changed` where a glyph keeps its
 * original. With nothing changed and no hints to drop, the table is the one that was read. May be called again. */
pare_status pare_cff_write(pare_cff *cff, pare_shape *shapes, pare_cff_writing options, pare_buffer *out,
                           pare_error *error);

/* Whether the face's outlines may be read into a document that loads on demand: none is built from others. The next
 * two are then the format's `load` and `store`. */
bool pare_cff_can_load_on_demand(const pare_face *face);
pare_status pare_cff_load_shape(const pare_cff *cff, size_t index, pare_shape *shape);
pare_status pare_cff_keep_shape(pare_cff *cff, size_t index, pare_shape *shape);

/* After writing, whether or not the shapes still have their paths. The first returns false when memory runs out. The
 * second skips the glyphs that FreeType reads differently. */
bool pare_cff_update_metrics(const pare_cff *cff, const pare_shape *shapes, pare_face *face);
pare_status pare_cff_confirm(const pare_cff *cff, pare_shape *shapes, pare_reloaded *reloaded, pare_error *error);

/* Whether the table has a UniqueID or XUID, which an edit removes. */
bool pare_cff_has_identity(const pare_cff *cff);

/* `cff` may be NULL. */
void pare_cff_free(pare_cff *cff);

typedef struct {
    const char *name;         /* the PostScript name; characters that it may not hold are left out */
    unsigned units_per_em;    /* above zero */
    const pare_shape *shapes; /* the first is .notdef; missing and repeated names are replaced */
    const double *advances;   /* one for each shape */
    size_t count;             /* 1 to 65535 */
    double italic_angle;      /* in degrees */
    double underline_position, underline_thickness; /* the position is that of its middle */
    bool is_fixed_pitch;
} pare_cff_design;

/* Appends a new, unhinted table that draws pare_shape_outline of each shape, to the nearest 1/65536. Placements are not
 * applied and contours keep their direction: outer ones should run anticlockwise. Arcs are refused. */
pare_status pare_cff_create(const pare_cff_design *design, pare_buffer *out, pare_error *error);

#endif
