/* Conversions that end in an OpenType font: from Type 1, and between TrueType and CFF outlines. */
#ifndef PARE_OPENTYPE_CONVERT_H
#define PARE_OPENTYPE_CONVERT_H

#include "format.h"
#include "sfnt/sfnt.h"

/* The OpenType format's `create`: appends a TTF, OTF, WOFF or WOFF2, by `document->asked.extension`, made from a
 * Type 1 document. A WOFF or WOFF2 gets CFF outlines. The Type 1 reader picks the storage that suits the extension, so
 * the format's `created_storage` must be NULL. */
pare_status pare_opentype_create(const pare_document *document, bool as_sheet, pare_buffer *out, pare_error *error);

/* Replaces the face's outline tables by those of the other kind, and updates or drops every table that depends on them.
 *
 * `shapes` has one shape for each glyph, in glyph order, with composites and accented glyphs expanded, placed as they
 * are drawn and running in the source's direction. An outline that the target cannot store, because its shape was
 * skipped or not selected, gives PARE_UNSUPPORTED. After a failure the face is only fit to be released. */
pare_status pare_opentype_change_outlines(pare_face *face, const pare_shape *shapes, size_t count, bool to_truetype,
                                          pare_error *error);

/* Notes for the reader to add with pare_document_note when it is asked for such a conversion. */
#define PARE_NOTE_TO_TRUETYPE "the CFF hints are not converted: hint the TrueType font if it is for low resolutions"
#define PARE_NOTE_TO_CFF "TrueType instructions are not converted, and composite glyphs become plain outlines"

#endif
