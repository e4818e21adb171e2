/* Writes a file again with some of its text replaced, and with the counts and offsets that this moves. */
#ifndef PARE_POSTSCRIPT_SPLICE_H
#define PARE_POSTSCRIPT_SPLICE_H

#include "postscript/shapes.h"

typedef struct {
    ps_span old;
    size_t start, size; /* of the new text, in `texts` */
    bool breaks_before, breaks_after;
    int64_t bytes_gained, lines_gained; /* by this edit and all before it */
} ps_edit;

typedef struct {
    const unsigned char *file;
    size_t file_size;
    ps_span program;
    const char *line_end;
    PARE_ARRAY(ps_edit) edits; /* in any order, and never overlapping */
    pare_buffer texts;         /* also records a failure to add an edit */
} ps_splice;

enum { PS_DOS_HEADER_SIZE = 30 };

bool pare_ps_has_dos_header(const unsigned char *bytes, size_t size);

/* The part of the file that is PostScript. */
pare_status pare_ps_find_program(const unsigned char *bytes, size_t size, ps_span *program, pare_error *error);

/* Which shapes may take more text than they did. */
typedef struct {
    bool any;
    double free_share; /* of a name's letters after the first, in a compressed part: they cost little there */
    bool keeps_parts;  /* no shape in an encoded part may change at all */
} ps_growth;

/* Adds edits for the shapes that have changed, and clears `changed` where the original stays. */
void pare_ps_edit_shapes(ps_splice *splice, pare_document *document, const ps_stretches *stretches,
                         const ps_trace *trace, ps_growth growth);

/* Adds the edit for a rearranged shape; false if its numbers cannot be written. */
bool pare_ps_replace_site(ps_splice *splice, const ps_trace *trace, const ps_site *site, const pare_shape *shape);

/* Replaces `old` by the end of `texts`, from `start` on. */
void pare_ps_add_edit(ps_splice *splice, ps_span old, size_t start);

/* Turns the edits within each encoded part into one edit of the file. Returns whether a part has grown. */
bool pare_ps_encode_parts(ps_splice *splice, const ps_trace *trace);

/* A failed allocation shows in `out`. */
void pare_ps_splice(ps_splice *splice, const ps_count *counts, size_t count, pare_buffer *out);

#endif
