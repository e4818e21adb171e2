/* What a run of the program leaves behind: the paths it built, how it used them, and where they are written.
 *
 * A statement is some literal numbers and a name, side by side in the file, whose whole effect is one move, line or
 * curve. Only statements are ever rewritten, and phrases (phrase.h), which then count as statements. */
#ifndef PARE_POSTSCRIPT_TRACE_H
#define PARE_POSTSCRIPT_TRACE_H

#include "format.h"
#include "placement.h"
#include "postscript/value.h"
#include "print/content.h"

typedef enum {
    PS_MOVE,
    PS_LINE,
    PS_CURVE,
    PS_MOVE_BY,
    PS_LINE_BY,
    PS_CURVE_BY,
    PS_CLOSE,
    PS_ARC,
    PS_ARC_CLOCKWISE,
    PS_ARC_BETWEEN,
    PS_NO_VERB
} ps_verb;

enum { PS_DEVICE_SCALE = 32 }; /* pixels to the point: fine enough for snapping, and exact to multiply by */

#define PS_PAGE_MATRIX ((pare_matrix){ PS_DEVICE_SCALE, 0, 0, PS_DEVICE_SCALE, 0, 0 })

typedef struct {
    pare_matrix m;  /* to the device */
    int resolution; /* as of a number; the scale on the page is known only if it is 1 */
} ps_matrix;

enum { PS_MAX_SPELLING = 15 };
enum { PS_NEGATES_X = 1, PS_NEGATES_Y = 2 };

/* The shortest name for each verb at some spot; empty if there is none. */
typedef struct {
    char names[PS_CLOSE][PS_MAX_SPELLING + 1];
    uint8_t mirrors[PS_CLOSE]; /* what each name does to its operands */
} ps_spelling;

/* Steps, matrices and uses are numbered from 1, so that 0 is none. */
typedef struct {
    pare_point points[3]; /* absolute, in user space; the end is the last. NaN where text has moved it */
    uint32_t matrix;
    uint32_t frame; /* the matrix whose user space suits the path up to here; 0 while it draws nothing */
    uint32_t previous;
    uint32_t move;   /* that started its contour */
    uint32_t length; /* of the path up to here */
    uint32_t spelling;
    uint32_t use;  /* of the path that ends here */
    uint32_t tail; /* of its phrase */
    ps_span statement;
    uint8_t verb; /* absolute */
    bool relative, of_arc, in_procedure, pinned, is_computed;
    bool continues; /* its statement stands right after that of the previous step */
} ps_step;

/* What `setbbox` allows. */
typedef struct {
    pare_box box; /* in user space */
    ps_matrix matrix;
} ps_bound;

/* While the program runs, a copy of a path has this plus the index of its use for a shape. */
#define PS_FIRST_USE (SIZE_MAX / 2)

/* All that is done with one path. */
typedef struct {
    uint32_t last_step;
    uint32_t page;
    uint32_t bound;  /* from 1; 0 if it has none */
    uint32_t offset; /* in the file, where it is first used */
    pare_stroke stroke;
    bool filled, even_odd, shown;
    const char *skip_reason;
} ps_use;

/* What a painter has changed in the graphics state when it fills, or when it strokes. */
typedef struct {
    bool is_used, sets_pen;
    pare_colour colour; /* with no model if it is unchanged */
    pare_print_pen pen;
} ps_restatement;

/* See site.h. */
typedef struct {
    ps_span path;
    uint32_t painter_end; /* it starts where the path ends; 0 if there is no site */
    uint32_t spelling, last_step;
    bool follows_a_path;   /* a current point, or a path that it discards */
    bool has_own_saves;    /* the program has redefined `save` or its kin, as Illustrator does */
    bool closes;           /* the painter does */
    bool painter_is_plain; /* it does nothing but paint */
    bool keeps_point;      /* the program goes on from `end_point` */
    bool can_restate;      /* `restated` says all that it does to the fill and to the stroke */
    pare_point end_point;
    ps_restatement restated[2];
} ps_site;

/* How the path of a use is painted. */
typedef struct {
    pare_print_surface surface;
    const char *layer;
    pare_dashes dashes;
    uint64_t style;
    size_t first_mark, last_mark; /* among all that the program paints */
    bool fills, strokes;
    bool is_shared; /* it is more than filled once and then stroked once by its painter */
    ps_site site;
} ps_painting;

/* A site that a shape may be written over. */
typedef struct {
    size_t shape;
    ps_site site;
} ps_claimed_site;

/* A number in the file that gives the size of a later part. */
typedef struct {
    ps_span digits, part;
    size_t value;
    bool in_lines;
} ps_count;

/* One of the PDF content streams in a file that Ghostscript wrote. */
typedef struct {
    pare_content content;
    ps_span text;       /* empty if it cannot be edited, and then `content` has no text either */
    size_t uses_before; /* gives its shapes their place among the others */
} ps_content;

enum { PS_MAX_CODINGS = 4 };

/* An encoded part of the program that can be encoded again. Its text has offsets of its own, past the file's. */
typedef struct {
    ps_span coded, text;
    unsigned char *bytes;            /* of the text, with a byte after it that is no white space */
    uint8_t codings[PS_MAX_CODINGS]; /* in the order of encoding */
    size_t coding_count;
} ps_encoded_part;

typedef struct {
    PARE_ARRAY(ps_step) steps;
    PARE_ARRAY(ps_matrix) matrices;
    PARE_ARRAY(ps_use) uses;
    PARE_ARRAY(ps_painting) paintings; /* one for each use, or none if paint is not followed */
    PARE_ARRAY(ps_claimed_site) sites;
    PARE_ARRAY(ps_bound) bounds;
    PARE_ARRAY(ps_spelling) spellings;
    PARE_ARRAY(uint32_t) pins;  /* ends of statements whose last point something else relies on */
    PARE_ARRAY(ps_span) frozen; /* text that is more than a path */
    PARE_ARRAY(ps_span) tails;
    PARE_ARRAY(ps_encoded_part) parts;
    PARE_ARRAY(ps_count) counts;
    PARE_ARRAY(ps_content *) contents;
    pare_box page;
    bool stopped_early;
    bool is_undecided; /* it has stopped at no fault of the program, but at something that only a device knows */
} ps_trace;

/* The same point of the page in another user space. */
static inline pare_point ps_carry(pare_point point, pare_matrix from, pare_matrix to)
{
    pare_matrix inverse;
    if (pare_matrix_same(from, to))
        return point;
    return pare_invert(to, &inverse) ? pare_matrix_apply(inverse, pare_matrix_apply(from, point))
                                     : (pare_point){ NAN, NAN };
}

/* To points on the page. A shift that is not known is taken as none: it has no bearing on the tolerance. */
static inline pare_matrix ps_placement(pare_matrix to_device)
{
    if (isnan(to_device.e) || isnan(to_device.f))
        to_device.e = to_device.f = 0;
    return pare_matrix_compose((pare_matrix){ 1.0 / PS_DEVICE_SCALE, 0, 0, 1.0 / PS_DEVICE_SCALE, 0, 0 }, to_device);
}

extern const char pare_ps_encoded_reason[], pare_ps_unknown_scale_reason[];

/* The one whose text holds an offset; NULL for an offset in the file. */
const ps_encoded_part *pare_ps_part_at(const ps_trace *trace, size_t offset);

const unsigned char *pare_ps_text_at(const ps_trace *trace, const unsigned char *file, size_t offset);

/* Finds line numbers, quickly if the offsets rise. It starts zeroed but for `text`. */
typedef struct {
    const unsigned char *text;
    size_t offset, line_ends;
} ps_line_counter;

size_t pare_ps_line_at(ps_line_counter *counter, size_t offset);

void pare_ps_trace_free(ps_trace *trace);

#endif
