/* A font as FreeType reads it. */
#ifndef PARE_SFNT_RELOAD_H
#define PARE_SFNT_RELOAD_H

#include "sfnt/glyph.h"

typedef struct {
    struct FT_LibraryRec_ *library;
    struct FT_FaceRec_ *face;
    pare_path path; /* of the glyph last loaded */
    bool lacked_memory;
} pare_reloaded;

/* Borrows `bytes`. Close it after any result. */
pare_status pare_reloaded_open(const unsigned char *bytes, size_t size, size_t face_index, pare_reloaded *font,
                               pare_error *error);
void pare_reloaded_close(pare_reloaded *font);

/* The glyph's name, or else one like gid123, for the caller to free. NULL when memory runs out. */
char *pare_reloaded_name(const pare_reloaded *font, size_t glyph);

/* Whether it is one of the fonts known to build their glyphs with instructions. */
bool pare_reloaded_needs_hints(const pare_reloaded *font);

/* As pare_font_confirm, for one glyph. Like the other checks, it gives PARE_BAD_INPUT for one that differs. */
pare_status pare_reloaded_confirm_path(pare_reloaded *font, size_t glyph, const pare_path *path, pare_error *error);

/* Turns the PARE_BAD_INPUT of a check into a skip with this reason, and passes on any other status. The font must then
 * be written again. */
extern const char pare_unconfirmed[];
pare_status pare_skip_if_unconfirmed(pare_shape *shape, pare_status status);

static inline size_t pare_changed_among(const pare_shape *shapes, size_t count)
{
    size_t changed = 0;
    for (size_t i = 0; i < count; i++)
        changed += shapes[i].changed;
    return changed;
}

static inline size_t pare_changed_count(const pare_document *document)
{
    return pare_changed_among(document->shapes.items, document->shapes.count);
}

/* Adds a point with whole coordinates to a hash. */
uint64_t pare_hash_point(uint64_t hash, pare_point p);

/* A hash of lines and quadratics on half units, moved right by `shift`. Where contours start does not matter. It lets
 * an outline be confirmed after its path has been released. */
uint64_t pare_path_fingerprint(const pare_path *path, double shift);

/* Checks that the glyph, moved left by `shift`, has this fingerprint. */
pare_status pare_reloaded_confirm_fingerprint(pare_reloaded *font, size_t glyph, double shift, uint64_t fingerprint,
                                              pare_error *error);

/* Sets the normalised design-space location at which glyphs are loaded. */
pare_status pare_reloaded_set_location(pare_reloaded *font, const double *location, size_t axes, pare_error *error);

/* Checks that a simple glyph has these points, once they are rounded. */
pare_status pare_reloaded_confirm_points(pare_reloaded *font, size_t index, const pare_glyph *glyph, pare_error *error);

#endif
