/* Where a document's shapes go in a new file: pages one below another, or glyphs in the cells of a sheet. */
#ifndef PARE_LAYOUT_H
#define PARE_LAYOUT_H

#include "format.h"

/* The document's own list of copies, or else one for each shape. That of a hidden shape is not painted. */
size_t pare_copy_count(const pare_document *document);
pare_copy pare_copy_at(const pare_document *document, size_t index);

/* Whether a conversion shows a copy. */
bool pare_copy_is_painted(const pare_document *document, const pare_copy *copy);

/* Sets the box around a clip, in its own coordinates, and tells whether the clip is that box. */
bool pare_clip_is_box(const pare_document *document, const pare_copy *clip, pare_box *box);

/* A copy to paint, or a clip to open around the steps that follow. */
typedef struct {
    pare_copy copy; /* placed in the new file's coordinates */
    size_t closes;  /* how many clips end before it */
} pare_layout_step;

typedef struct {
    pare_box box;   /* of the whole, in the new file's coordinates and the document's units */
    pare_box cell;  /* of one page or glyph, in the document's coordinates */
    size_t columns; /* 0 unless it is a sheet */
    bool flips, y_is_up;
    PARE_ARRAY(pare_layout_step) steps; /* without the clips that cut nothing off */
    size_t open_clips;                  /* after the last step */
} pare_layout;

/* Release it with free(layout->steps.items), after any result. */
pare_status pare_layout_make(const pare_document *document, bool as_sheet, bool y_is_up, pare_layout *layout,
                             pare_error *error);

/* The width, in its own coordinates, at which to show a copy that has neither fill nor stroke. */
double pare_layout_hairline(const pare_layout *layout, const pare_copy *copy);

/* Appends numbers to 12 digits, with spaces between and no exponents, between two texts. */
void pare_layout_add_numbers(pare_buffer *out, const char *before, const double *values, size_t count,
                             const char *after);

#endif
