/* The subroutiniser decides which repeats become subroutines, where they are called, and under which numbers. */
#ifndef PARE_CFF_SUBROUTINISER_H
#define PARE_CFF_SUBROUTINISER_H

#include "cff/repeats.h"
#include "cff/subroutines.h"

/* A pool is an INDEX of subroutines: a subfont's own, or this one. */
enum { PARE_CFF_GLOBAL_POOL = PARE_CFF_MAX_SUBFONTS, PARE_CFF_POOLS };

/* What parsing needs to know of a repeat, kept small for the cache. */
typedef struct {
    uint32_t prefix;
    float cost; /* of one call, in bytes; infinite once it is pruned */
    uint16_t length;
} pare_cff_candidate;

typedef struct {
    uint32_t use_count;
    uint32_t rank; /* within its pool, from the most called */
    float expected_uses, body_cost;
    uint16_t body_bytes, callers_pool, pool;
    uint8_t nesting, call_bytes;
} pare_cff_usage;

typedef struct {
    const pare_cff_flat_glyphs *glyphs;
    pare_cff_text text;
    uint32_t *glyph_starts; /* in the text, and one more for its end */
    pare_cff_repeats repeats;
    pare_cff_candidate *candidates; /* by repeat */
    pare_cff_usage *usages;         /* by repeat */
    uint32_t *longest_first;        /* the `live_count` candidates that are not pruned */
    size_t live_count;
    size_t pool_sizes[PARE_CFF_POOLS];
    float *cost_from;    /* by offset into what was last parsed, like the next */
    uint32_t *called_at; /* the repeat to call there, or 0 to spell the token out */
} pare_cff_subroutiniser;

/* `state` starts zeroed; release it after any result. Afterwards a repeat that is used is a subroutine, and parsing
 * calls no other. False when memory runs out. */
bool pare_cff_subroutiniser_run(const pare_cff_flat_glyphs *glyphs, pare_cff_subroutiniser *state);
void pare_cff_subroutiniser_free(pare_cff_subroutiniser *state);

/* Both fill `called_at`. */
void pare_cff_subroutiniser_parse_glyph(pare_cff_subroutiniser *state, size_t glyph);
void pare_cff_subroutiniser_parse_body(pare_cff_subroutiniser *state, uint32_t repeat);

/* In CFF, unless it ends the glyph. */
bool pare_cff_subroutiniser_needs_return(const pare_cff_subroutiniser *state, uint32_t repeat);

#endif
