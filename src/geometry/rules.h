/* What a format tells an operator about a shape: how it is painted, and how it is stored. */
#ifndef PARE_GEOMETRY_RULES_H
#define PARE_GEOMETRY_RULES_H

#include "pare.h"

enum { PARE_CAP_BUTT = 1, PARE_CAP_ROUND = 2, PARE_CAP_SQUARE = 4 };
enum { PARE_JOIN_MITER = 1, PARE_JOIN_ROUND = 2, PARE_JOIN_BEVEL = 4 };

/* Every way in which a shape is stroked, in its own coordinates. Zeroed: it is not stroked. */
typedef struct {
    double half_width;                          /* the largest */
    unsigned caps, joins;                       /* every kind in use */
    double least_miter_limit, most_miter_limit; /* among the strokes with miter joins */
    bool is_dashed;                             /* in some use, so lengths along it must hold; all its caps count */
} pare_stroke;

/* The stroke that is as demanding as both. */
static inline pare_stroke pare_stroke_union(pare_stroke a, pare_stroke b)
{
    pare_stroke both = a;
    both.half_width = a.half_width > b.half_width ? a.half_width : b.half_width;
    both.caps |= b.caps;
    both.joins |= b.joins;
    both.is_dashed |= b.is_dashed;
    if (!(b.joins & PARE_JOIN_MITER))
        return both;
    if (!(a.joins & PARE_JOIN_MITER) || b.least_miter_limit < a.least_miter_limit)
        both.least_miter_limit = b.least_miter_limit;
    if (!(a.joins & PARE_JOIN_MITER) || b.most_miter_limit > a.most_miter_limit)
        both.most_miter_limit = b.most_miter_limit;
    return both;
}

#define PARE_KIND(verb) (1u << (verb))

/* How segments are stored. In a text format a segment costs its overhead plus the characters of its numbers. */
typedef struct {
    unsigned kinds;                /* PARE_KIND of each kind that may be written; lines always may */
    double overhead[PARE_ARC + 1]; /* by kind: bytes beyond the numbers and one separator for each */
    bool text;                     /* numbers are decimals of any length */
    bool relative;      /* numbers may be offsets from the segment's start, and a zero offset is free in a line */
    bool mirrors;       /* a first handle that mirrors the one before is free */
    bool implies_nodes; /* a node midway between two quadratic handles is free, and others are on the grid */
} pare_storage;

#endif
