/* What the PostScript of a Type 1 font defines, and where. The text is scanned, never run. */
#ifndef PARE_TYPE1_PROGRAM_H
#define PARE_TYPE1_PROGRAM_H

#include "base/array.h"
#include "type1/container.h"

enum { PARE_TYPE1_MAX_ZONE_EDGES = 24 };

typedef struct {
    size_t start, end;
} pare_type1_span;

/* A subroutine or a glyph. The spans lie in the secret part. */
typedef struct pare_type1_entry {
    pare_type1_span name, length, cipher;
    pare_type1_span code;                    /* in the program's `code`: deciphered, and without its lead bytes */
    const struct pare_type1_entry *in_force; /* the last glyph of the same name, which is mostly this one */
} pare_type1_entry;

/* Text that must change with the outlines. */
typedef struct {
    enum { PARE_TYPE1_IDENTITY, PARE_TYPE1_IDENTITY_TEST, PARE_TYPE1_BOX } what;
    bool secret; /* which part the span lies in */
    pare_type1_span span;
} pare_type1_claim;

typedef struct {
    pare_type1_parts parts;
    pare_buffer code;
    PARE_ARRAY(pare_type1_entry) subroutines; /* by number; a missing one is zeroed */
    PARE_ARRAY(pare_type1_entry) glyphs;      /* in file order, like the claims */
    PARE_ARRAY(pare_type1_claim) claims;
    const pare_type1_entry *standard[256]; /* the glyph for each code of StandardEncoding, or NULL */
    size_t notdef;                         /* among the glyphs */
    int lead_bytes;                        /* lenIV; -1 if charstrings are not enciphered */
    bool stroked;
    double matrix[6], box[4];
    double zone_edges[PARE_TYPE1_MAX_ZONE_EDGES]; /* bottom and top of each alignment zone */
    size_t zone_edge_count;
    double zone_fuzz;
    double italic_angle; /* in degrees. Versions of FreeType differ on its unit, and the older cut its fraction. */
} pare_type1_program;

/* Release `program` after any result. */
pare_status pare_type1_parse(const unsigned char *bytes, size_t size, pare_type1_program *program, pare_error *error);

/* The last step of parsing: sets `standard`, and each glyph's `in_force`. False when memory runs out. */
bool pare_type1_resolve_names(pare_type1_program *program);

/* Glyph order is file order with .notdef swapped to the front, as in FreeType. This maps either to the other. */
static inline size_t pare_type1_reorder(const pare_type1_program *program, size_t index)
{
    if (index == program->notdef)
        return 0;
    return index ? index : program->notdef;
}

void pare_type1_program_free(pare_type1_program *program);

#endif
