/* The state of a UFO or a designspace that is open. A lone UFO is a designspace with one source. */
#ifndef PARE_UFO_FONT_H
#define PARE_UFO_FONT_H

#include "format.h"
#include "ufo/designspace.h"
#include "ufo/glif.h"

typedef struct {
    char *folder;
    PARE_ARRAY(pare_glif) glifs; /* sorted by name */
    size_t family;
    bool is_shared;    /* by several families */
    bool is_clockwise; /* its lib says that it has been made quadratic, and so turned round */
} pare_ufo_layer;

/* A property list that records a kind of curve other than the one asked for. */
typedef struct {
    char *path;
    pare_buffer without_entry;
    size_t size_before;
} pare_ufo_record;

typedef struct {
    const pare_glif *glif;
    size_t source;
    size_t twin; /* the first master of the glyph with this same file */
} pare_ufo_master;

/* A component. */
typedef struct {
    size_t base, index; /* among the glyphs, and among the components of its user's default */
    double stretch;     /* the most at any location */
} pare_ufo_use;

/* There is one for each shape. */
typedef struct {
    PARE_ARRAY(pare_ufo_master) masters; /* the default first */
    PARE_ARRAY(pare_ufo_use) uses;
    double enlargement;      /* at least 1: by colour glyphs and filters, but not by components */
    const char *hold_reason; /* to skip it and its components */
    bool is_redrawn;         /* it or a component has been written anew */
} pare_ufo_glyph;

typedef struct {
    size_t family;
    const char *name;
    size_t glyph;
} pare_ufo_name;

typedef struct {
    pare_document *document;
    pare_designspace space;
    PARE_ARRAY(pare_ufo_layer) layers;
    size_t *layer_of; /* for each source */
    PARE_ARRAY(pare_ufo_record) records;
    PARE_ARRAY(pare_ufo_glyph) glyphs;
    pare_ufo_name *names; /* one for each glyph, sorted */
    size_t *order;        /* of the glyphs: each comes before its components */
    PARE_ARRAY(pare_buffer) outputs;
    pare_arena notes;
    bool converts; /* only outlines will be written, so nothing that refers to them counts */
    bool has_processed_layer;
} pare_ufo_font;

/* font.c: these two return false when memory runs out. The note is copied. */
bool pare_ufo_index_names(pare_ufo_font *font);
bool pare_ufo_note(pare_ufo_font *font, const char *note);

/* NULL if the family has no such glyph. */
pare_ufo_glyph *pare_ufo_find_glyph(const pare_ufo_font *font, size_t family, const char *name);

/* Takes NULL too. */
void pare_ufo_font_free(pare_ufo_font *font);

/* package.c: reads the layer of every source, the size of the em and the italic angle. */
pare_status pare_ufo_read_layers(pare_ufo_font *font, pare_error *error);

/* family.c: makes the glyphs and their shapes. With `defaults_only`, the shapes do not vary. */
pare_status pare_ufo_make_shapes(pare_ufo_font *font, bool defaults_only, pare_error *error);

/* corners.c: sets the corners of a glyph's `masters`, whose count is set. False when memory runs out. */
bool pare_ufo_find_corners(const pare_ufo_font *font, const pare_ufo_glyph *glyph, pare_masters *masters);

/* enlargement.c: sets what each font's lib adds to the size of its glyphs. */
pare_status pare_ufo_read_enlargements(pare_ufo_font *font, pare_error *error);

/* data.c: holds the glyphs whose points the fonts' other files address by number. */
pare_status pare_ufo_read_data(pare_ufo_font *font, pare_error *error);

/* features.c: does so for a feature file, which it overwrites. False when memory runs out. */
bool pare_ufo_read_features(pare_ufo_font *font, size_t family, pare_buffer *text);

/* components.c: sets `uses` and `order`, and what follows from them for the shapes. */
pare_status pare_ufo_follow_components(pare_ufo_font *font, pare_error *error);

/* Adds the outlines of its components to each shape. */
pare_status pare_ufo_draw_components(pare_ufo_font *font, pare_error *error);

/* write.c: lists the changed files and the packages in the document. */
pare_status pare_ufo_write_files(pare_ufo_font *font, const pare_write_options *options, pare_error *error);
void pare_ufo_free_outputs(pare_ufo_font *font);

static inline size_t pare_ufo_family_of(const pare_ufo_font *font, const pare_ufo_glyph *glyph)
{
    return font->space.sources.items[glyph->masters.items->source].family;
}

/* `glyph` may be NULL. The first reason stays. */
static inline void pare_ufo_hold(pare_ufo_glyph *glyph, const char *reason)
{
    if (glyph && !glyph->hold_reason)
        glyph->hold_reason = reason;
}

static inline pare_ufo_layer *pare_ufo_layer_of(const pare_ufo_font *font, size_t source)
{
    return &font->layers.items[font->layer_of[source]];
}

#endif
