/* A walk over the subtables of GPOS, GDEF, BASE or JSTF. It can note what each byte is read as: compilers store equal
 * subtables once, whatever their types, so two bytes may be a point number in one and a coordinate in another. */
#ifndef PARE_SFNT_LAYOUT_WALK_H
#define PARE_SFNT_LAYOUT_WALK_H

#include "sfnt/references.h"

/* What a byte is read as. */
enum { PARE_USE_POINT_NUMBER = 1, PARE_USE_POINT_FORMAT = 2, PARE_USE_OTHER = 4 };

/* Places are bytes from the start of the table. A subtable at 0 is a null one. */
typedef struct {
    const char *tag;
    const pare_table *table;
    pare_references *found; /* or NULL */
    unsigned char *uses;    /* for each byte, or NULL */
    size_t steps;
    bool is_cut;        /* a word lay beyond the table, and was taken as zero, as shapers do */
    pare_status status; /* after a failure every word is zero, which ends every loop */
} pare_layout_walk;

typedef void pare_subtable_visitor(pare_layout_walk *walk, size_t at);

void pare_layout_note(pare_layout_walk *walk, size_t at, size_t size, unsigned use);

/* Reads a word without noting it. All the functions below note what they read as PARE_USE_OTHER. */
size_t pare_layout_peek(pare_layout_walk *walk, size_t at);
size_t pare_layout_u16(pare_layout_walk *walk, size_t at);

/* Where the offset at `base + field` leads, or 0 if it is null. */
size_t pare_layout_follow(pare_layout_walk *walk, size_t base, size_t field);
size_t pare_layout_follow_long(pare_layout_walk *walk, size_t base, size_t field);

/* Notes a subtable up to the end of the records that follow the count at `at + field`, and gives that count. */
size_t pare_layout_records(pare_layout_walk *walk, size_t at, size_t field, size_t stride);

/* The same, and visits where the offset at the end of each record leads, unless it is null. */
void pare_layout_visit_records(pare_layout_walk *walk, size_t at, size_t field, size_t stride,
                               pare_subtable_visitor *visit);

/* These note the subtables that hold no point numbers. Each takes a null one too. */
void pare_layout_note_device(pare_layout_walk *walk, size_t at);
void pare_layout_note_lookup_subtable(pare_layout_walk *walk, size_t type, size_t at);
void pare_layout_note_variation_store(pare_layout_walk *walk, size_t at);
void pare_layout_note_rest_of_gpos(pare_layout_walk *walk);
void pare_layout_note_rest_of_gdef(pare_layout_walk *walk);

#endif
