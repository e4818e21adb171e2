/* The glyf and loca tables as a whole. */
#ifndef PARE_SFNT_GLYF_H
#define PARE_SFNT_GLYF_H

#include "sfnt/glyph.h"

enum { PARE_GLYF_MAX_SHORT_OFFSET = 131070 };

/* Nested composites let a small table describe a vast drawing. */
enum { PARE_GLYF_MAX_EXPANDED_POINTS = 1 << 24 };

typedef enum { PARE_GLYPH_EMPTY, PARE_GLYPH_SIMPLE, PARE_GLYPH_COMPOSITE, PARE_GLYPH_CORRUPT } pare_glyph_kind;

/* A composite is corrupt if it contains itself, nests too deeply, or has a part whose header is corrupt, so it is safe
 * to recurse through the others. A simple glyph may still fail to decode. */
typedef struct {
    const unsigned char *bytes;
    size_t size;
    pare_glyph_kind kind;
    bool instructed;
    bool is_vast;                            /* a composite that counts as corrupt only for its depth or size */
    unsigned points, contours, parts, depth; /* counting components at every depth */
    pare_glyph_box box;                      /* as stored */
} pare_glyf_entry;

/* Where a simple glyph has the size of its instructions, which follow. */
static inline size_t pare_glyf_instructions_field(const pare_glyf_entry *simple)
{
    return PARE_GLYPH_HEADER_SIZE + 2 * (size_t)simple->contours;
}

static inline size_t pare_glyf_instructions_size(const pare_glyf_entry *simple)
{
    pare_reader reader = pare_reader_at(simple->bytes, simple->size, pare_glyf_instructions_field(simple));
    return pare_read_u16(&reader);
}

typedef struct {
    pare_glyf_entry *entries;
    size_t count;
} pare_glyf;

/* Borrows the face's bytes. Close it after any result. */
pare_status pare_glyf_open(const pare_face *face, pare_glyf *glyf, pare_error *error);
void pare_glyf_close(pare_glyf *glyf);

typedef struct {
    pare_reader reader;
    pare_component component;
} pare_component_walk;

/* Call pare_walk_on before each component. A glyph that is not composite has none. */
static inline pare_component_walk pare_components_of(const pare_glyf_entry *entry)
{
    return (pare_component_walk){ pare_reader_at(entry->bytes, entry->size, PARE_GLYPH_HEADER_SIZE),
                                  { .flags = entry->kind == PARE_GLYPH_COMPOSITE ? PARE_COMPONENT_MORE : 0 } };
}

static inline bool pare_walk_on(pare_component_walk *walk)
{
    return pare_component_next(&walk->reader, &walk->component);
}

/* Replaces `glyph` by all the points that are drawn, with components in place. PARE_BAD_INPUT if it is corrupt. */
pare_status pare_glyf_expand(const pare_glyf *glyf, size_t index, pare_glyph *glyph);

/* Returns the simple glyph that a drawn point comes from, and changes `*point` to its number there. */
size_t pare_glyf_source_of(const pare_glyf *glyf, size_t index, unsigned *point);

/* Gives the face glyf and loca tables, and head their format. Glyph i ends at `ends[i]` in `glyphs`, which is taken as
 * by pare_face_replace. */
pare_status pare_glyf_install(pare_face *face, pare_buffer *glyphs, const size_t *ends, size_t count,
                              pare_error *error);

/* Sets the counts of points and contours in maxp. False when memory runs out. */
bool pare_glyf_update_profile(const pare_glyf *glyf, pare_face *face);

#endif
