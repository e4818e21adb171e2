/* A normalised contour: a chain of cubic pieces, with exact splits undone, collinear lines joined and arcs cut up, and
 * with what is known of each piece and of the join at its start.
 *
 * A family has one for each master, side by side in an array and with the same pieces. Piece indices and positions
 * (index plus parameter) may go round a closed contour twice. */
#ifndef PARE_ANALYSE_CONTOUR_H
#define PARE_ANALYSE_CONTOUR_H

#include "distance/bound.h"
#include "task/family.h"

enum {
    /* The piece */
    PARE_PIECE_LINE = 1 << 0,
    PARE_PIECE_STRAIGHT = 1 << 1, /* all or part of an edge that must stay straight */
    PARE_PIECE_LEVEL = 1 << 2,    /* and that edge is exactly so, like the next */
    PARE_PIECE_UPRIGHT = 1 << 3,
    PARE_PIECE_LOCKED = 1 << 4,
    PARE_PIECE_DEGENERATE = 1 << 5, /* too short for its direction to mean anything */

    /* The join at its start */
    PARE_JOIN_IMPLIED = 1 << 6, /* not stored in the input: inside an arc, or between quadratics */
    PARE_JOIN_FORCED = 1 << 7,  /* stays a node */
    PARE_JOIN_PINNED = 1 << 8,  /* stays exactly where it is */
    PARE_JOIN_CORNER = 1 << 9,
    PARE_JOIN_ON_CURVE = 1 << 10, /* a vertex of a polyline that follows a curve */
    PARE_JOIN_ON_EDGE = 1 << 11,  /* a vertex inside a straight edge */
    PARE_JOIN_NOISY = 1 << 12,    /* noise explains its turn */
    PARE_JOIN_X_EXTREME = 1 << 13,
    PARE_JOIN_Y_EXTREME = 1 << 14,
    PARE_JOIN_EXTREME = PARE_JOIN_X_EXTREME | PARE_JOIN_Y_EXTREME,
    PARE_JOIN_WANTED = 1 << 15,          /* is a candidate node however dense its neighbours are */
    PARE_JOIN_HELD = 1 << 18,            /* is implied, and only a copy of the input may pass it without a node */
    PARE_JOIN_ON_UPRIGHT_AXIS = 1 << 16, /* of the contour's mirror symmetry, like the next */
    PARE_JOIN_ON_LEVEL_AXIS = 1 << 17,
    PARE_JOIN_ON_AXIS = PARE_JOIN_ON_UPRIGHT_AXIS | PARE_JOIN_ON_LEVEL_AXIS
};

/* A node gets up to this many decimals beyond the grid's. One step more leaves it exactly as it was. */
enum { PARE_MAX_EXTRA_DECIMALS = 2 };

/* A line of this many tolerances or more can be a straight edge. */
static const double PARE_STRAIGHT_LENGTH = 20;

typedef struct {
    double length;    /* of the contour before the piece, without what noise adds */
    double weighted;  /* the same, weighted by curvature; samples are spread evenly in it */
    uint32_t source;  /* the first input segment that it stands for, counted from the contour's start */
    uint32_t corners; /* before its join */
    uint32_t flags;
    float turn;      /* at the join, in radians */
    float bend;      /* inside the piece, without sign */
    float noise;     /* in tolerances: how far the vertices around it scatter */
    float share;     /* of the contour's tolerance that a replacement may use */
    float arc_error; /* in tolerances: how far outside the input's arc it is drawn */
    uint8_t extra_decimals;
} pare_piece;

typedef struct {
    const pare_task *task;
    const pare_family *family;
    const pare_contour *input;
    const pare_segment *sources;       /* the input's segments in this master */
    size_t source_count, first_source; /* a closed contour may start at any of them */
    bool closed;
    pare_box box; /* of the input's nodes and handles, where extrema are kept */

    PARE_ARRAY(pare_cubic) cubics;
    PARE_ARRAY(pare_piece) pieces; /* one more than the cubics, for the end */
    size_t count;

    double tolerance;   /* for the centre line, against the pieces */
    double reserve;     /* what the pieces and the stroke have used of the budget for fitting */
    double slight_turn; /* a join that turns less needs no care for the stroke */
    bool is_uneven;     /* some pieces have less than the whole tolerance */
    bool is_noisy;
    struct pare_landmarks *landmarks; /* of a tidy plan, or NULL */
} pare_normalised_contour;

/* Rebuilds `masters`, which keep their memory from earlier use, from a contour that has segments. `tightness` has a
 * value for each of those. There are no pieces if the contour is a point. Returns false when memory runs out. */
bool pare_normalise(pare_normalised_contour *masters, const pare_task *task, const pare_family *family,
                    const pare_contour *input, const uint8_t *tightness);
void pare_normalised_free(pare_normalised_contour *contour);

/* Finds corners, straight edges and extrema, and measures the pieces. A feature of any master counts for all. */
void pare_detect_features(pare_normalised_contour *masters);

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

static inline bool pare_piece_is(const pare_normalised_contour *contour, size_t index, unsigned flags)
{
    return pare_piece_at(contour, index)->flags & flags;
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

/* False at the ends of an open contour. */
static inline bool pare_is_join(const pare_normalised_contour *contour, size_t index)
{
    return contour->closed || (index > 0 && index < contour->count);
}

/* The point of a join or an end. */
static inline pare_point pare_join_point(const pare_normalised_contour *contour, size_t index)
{
    return !contour->closed && index == contour->count ? contour->cubics.items[index - 1].p3
                                                       : pare_piece_cubic(contour, index)->p0;
}

/* The number of input segments before a piece, counting on through a second pass. */
static inline size_t pare_sources_before(const pare_normalised_contour *contour, size_t index)
{
    size_t passes = 0;
    for (; index > contour->count; index -= contour->count)
        passes++;
    return passes * contour->source_count + contour->pieces.items[index].source;
}

static inline size_t pare_source_index(const pare_normalised_contour *contour, size_t sources_before)
{
    size_t index = contour->first_source + sources_before;
    while (index >= contour->source_count)
        index -= contour->source_count;
    return index;
}

/* As pare_sources_before(), for any position, with the parameter in the input segment as its fraction. */
double pare_source_position(const pare_normalised_contour *contour, double position);

/* The unit directions in which the contour reaches and leaves a join. They look past degenerate pieces, and along the
 * whole of a straight edge. */
pare_point pare_join_arriving(const pare_normalised_contour *contour, size_t index);
pare_point pare_join_leaving(const pare_normalised_contour *contour, size_t index);

/* The point about `distance` along the contour from a join, backward if negative. It stops early at the ends, and at
 * corners once those are counted. */
pare_point pare_point_along(const pare_normalised_contour *contour, size_t index, double distance);

/* The signed turn between the chords to the points `reach` before and after a join. */
double pare_turn_across(const pare_normalised_contour *contour, size_t index, double reach);

#endif
