/* A contour as the search sees it: a chain of cubic pieces, with exact splits undone, collinear lines joined and arcs
 * cut up, and with what is known of each piece and of the join at its start.
 *
 * Piece indices and positions (index plus parameter) may go round a closed contour twice. */
#ifndef PARE_ANALYSE_CONTOUR_H
#define PARE_ANALYSE_CONTOUR_H

#include <stdint.h>

#include "distance/bound.h"
#include "task/task.h"

enum {
    /* The piece */
    PARE_PIECE_LINE = 1 << 0,
    PARE_PIECE_STRAIGHT = 1 << 1, /* an edge that must stay straight */
    PARE_PIECE_LOCKED = 1 << 2,
    PARE_PIECE_DEGENERATE = 1 << 3, /* too short for its direction to mean anything */

    /* The join at its start */
    PARE_JOIN_IMPLIED = 1 << 4, /* not stored in the input: inside an arc, or between quadratics */
    PARE_JOIN_FORCED = 1 << 5,  /* stays a node */
    PARE_JOIN_PINNED = 1 << 6,  /* stays exactly where it is */
    PARE_JOIN_CORNER = 1 << 7,
    PARE_JOIN_ON_CURVE = 1 << 8, /* a vertex of a polyline that follows a curve */
    PARE_JOIN_X_EXTREME = 1 << 9,
    PARE_JOIN_Y_EXTREME = 1 << 10,
    PARE_JOIN_WANTED = 1 << 11 /* is a candidate node however dense its neighbours are */
};

/* Each step of tightness divides the tolerance by PARE_TIGHTENING; the last locks the segment. */
enum { PARE_TIGHTENING = 3, PARE_LOCKING_TIGHTNESS = 3 };

/* A node gets up to this many decimals beyond the grid's. One step more leaves it exactly as it was. */
enum { PARE_MAX_EXTRA_DECIMALS = 2 };

typedef struct {
    double length;   /* of the contour before the piece */
    double weighted; /* the same, with bends counting extra; samples are spread evenly in it */
    uint32_t source; /* the first input segment that it stands for, counted from the contour's start */
    float turn;      /* at the join, in radians */
    float bend;      /* inside the piece, without sign */
    uint16_t flags;
    uint8_t tightness, extra_decimals;
} pare_piece;

typedef struct {
    const pare_task *task;
    const pare_segment *sources;
    size_t source_count, first_source; /* a closed contour may start at any input segment */
    bool closed;

    PARE_ARRAY(pare_cubic) cubics;
    PARE_ARRAY(pare_piece) pieces; /* one more than the cubics, for the end */
    size_t count;

    double tolerance;   /* for the centre line, against the pieces */
    double reserve;     /* what the pieces and the stroke have used of the task's tolerance */
    double slight_turn; /* a join that turns less needs no care for the stroke */
    bool has_tight_pieces;
} pare_normalised_contour;

/* Rebuilds `contour`, which keeps its memory from earlier use. `tightness` has a value for each segment, or is NULL.
 * The contour has no pieces if the contour is a point. */
pare_status pare_normalise(pare_normalised_contour *contour, const pare_task *task, const pare_segment *segments,
                           size_t count, bool closed, const uint8_t *tightness);
void pare_normalised_free(pare_normalised_contour *contour);

/* Finds corners, straight edges and extrema, and measures the pieces. */
void pare_detect_features(pare_normalised_contour *contour);

static inline size_t pare_piece_wrap(const pare_normalised_contour *contour, size_t index)
{
    while (contour->closed && index >= contour->count)
        index -= contour->count;
    return index;
}

static inline pare_piece *pare_piece_at(const pare_normalised_contour *contour, size_t index)
{
    return &contour->pieces.items[pare_piece_wrap(contour, index)];
}

static inline const pare_cubic *pare_piece_cubic(const pare_normalised_contour *contour, size_t index)
{
    return &contour->cubics.items[pare_piece_wrap(contour, index)];
}

static inline double pare_piece_length(const pare_normalised_contour *contour, size_t index)
{
    const pare_piece *piece = pare_piece_at(contour, index);
    return piece[1].length - piece[0].length;
}

/* The piece before a join; `index` must be above zero on an open contour. */
static inline size_t pare_piece_before(const pare_normalised_contour *contour, size_t index)
{
    return index ? index - 1 : contour->count - 1;
}

/* The number of input segments before a piece, counting on through a second lap. */
static inline size_t pare_sources_before(const pare_normalised_contour *contour, size_t index)
{
    size_t laps = 0;
    for (; index > contour->count; index -= contour->count)
        laps++;
    return laps * contour->source_count + contour->pieces.items[index].source;
}

static inline size_t pare_source_index(const pare_normalised_contour *contour, size_t sources_before)
{
    size_t index = contour->first_source + sources_before;
    while (index >= contour->source_count)
        index -= contour->source_count;
    return index;
}

static inline double pare_track_tolerance(const pare_normalised_contour *contour, unsigned tightness)
{
    double tolerance = contour->tolerance;
    while (tightness--)
        tolerance /= PARE_TIGHTENING;
    return tolerance;
}

/* The unit directions in which the contour reaches and leaves a join, looking past specks. */
pare_point pare_join_arriving(const pare_normalised_contour *contour, size_t index);
pare_point pare_join_leaving(const pare_normalised_contour *contour, size_t index);

/* The point about `distance` along the contour from a join, backward if negative. It stops early at a join with any of
 * `stop_flags`, and at the ends. */
pare_point pare_point_along(const pare_normalised_contour *contour, size_t index, double distance, unsigned stop_flags);

#endif
