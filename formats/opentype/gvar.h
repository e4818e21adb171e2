/* The gvar table as a whole. */
#ifndef PARE_OPENTYPE_GVAR_H
#define PARE_OPENTYPE_GVAR_H

#include "sfnt/sfnt.h"

/* Zeroed, the font's outlines do not vary. It borrows the face's bytes. */
typedef struct {
    const unsigned char *bytes;
    size_t size, axes, glyphs;
    const unsigned char *shared_peaks;
    size_t shared_count, data_start;
    bool has_long_offsets;
} pare_gvar;

/* Checks all but the glyphs' own data. A face without the table leaves `gvar` zeroed. */
pare_status pare_gvar_open(const pare_face *face, pare_gvar *gvar, pare_error *error);

/* Over one glyph's variation data, which may be empty. */
pare_reader pare_gvar_data(const pare_gvar *gvar, size_t glyph);

/* Gives the face a table like `old`, in which glyph i ends at `ends[i]` in `data`. False when memory runs out. */
bool pare_gvar_install(const pare_gvar *old, const pare_buffer *data, const size_t *ends, pare_face *face);

/* HVAR and VVAR may say how the bearings vary. That follows the outline's box, which need not vary as any deltas can
 * after an edit. Without these optional maps, bearings are taken from the outline and its phantom points. */
bool pare_face_has_bearing_maps(const pare_face *face);
bool pare_face_remove_bearing_maps(pare_face *face); /* false when memory runs out */

#endif
