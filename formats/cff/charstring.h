/* One glyph's charstring, taken apart and put together. */
#ifndef PARE_CFF_CHARSTRING_H
#define PARE_CFF_CHARSTRING_H

#include "cff/index.h"
#include "cff/operators.h"
#include "cff/stems.h"
#include "cff/store.h"

/* A mask or a flex, at its place in the outline. */
typedef struct {
    size_t contour, segment; /* it comes before that segment of the contour, or: */
    bool before_move;
    bool is_flex;
    pare_fixed depth;          /* of a flex */
    pare_fixed reach[2];       /* of a flex1 */
    size_t mask_at, mask_size; /* a mask's operator and bits, in `flat` */
} pare_cff_mark;

enum { PARE_CFF_SEAC_DX, PARE_CFF_SEAC_DY, PARE_CFF_SEAC_BASE, PARE_CFF_SEAC_ACCENT, PARE_CFF_SEAC_OPERANDS };

/* A zeroed glyph is empty. Reading into one that was used before reuses its memory. */
typedef struct pare_cff_glyph {
    pare_path path;
    pare_buffer flat;    /* the charstring with its subroutines in place of their calls; a faulty one still fails */
    size_t opening_size; /* the start of `flat` that holds the width or vsindex, the stems and any masks before the
                            first move */
    pare_stem stems[PARE_CFF_MAX_STEMS];
    size_t stem_count;
    PARE_ARRAY(pare_cff_mark) marks;
    bool has_width, is_accented, has_hints, computes, calls;
    pare_fixed width; /* above the nominal one */
    pare_fixed seac[PARE_CFF_SEAC_OPERANDS];
    const char *fault; /* static: why it cannot be edited */
    bool is_endless;   /* it ran out of work, so `flat` and `path` are of no use */

    /* In CFF2. */
    bool is_cff2, is_cut; /* a fault ended the reading, so `flat` is no copy */
    bool has_vsindex, opens_with_vsindex;
    size_t vsindex, regions;                   /* no regions unless it blends */
    PARE_ARRAY(struct pare_cff_glyph) masters; /* the first `regions`: the glyph with one region's deltas added */
} pare_cff_glyph;

typedef struct {
    const pare_cff_index *globals, *locals;
    const pare_cff_store *store; /* NULL unless it is CFF2 */
    size_t vsindex;              /* unless the glyph names one */
    size_t master;               /* the deltas of region `master - 1` are added; none if 0 */
} pare_cff_context;

/* Takes one from `*work_left` for each byte that it runs. Fails only for want of memory. */
pare_status pare_cff_glyph_read(pare_cff_span charstring, const pare_cff_context *context, size_t *work_left,
                                pare_cff_glyph *glyph);

/* Completes a CFF2 glyph whose default has been read. All its paths then have the same segments. */
pare_status pare_cff_glyph_read_masters(pare_cff_span charstring, pare_cff_context context, size_t *work_left,
                                        pare_cff_glyph *glyph);
void pare_cff_glyph_free(pare_cff_glyph *glyph);

/* Pins and locks what the marks need, in the glyph's own path. */
void pare_cff_glyph_pin_marks(pare_cff_glyph *glyph);

/* For lines and cubics. Flags do not count. */
bool pare_cff_same_segment(const pare_segment *a, const pare_segment *b);

/* Appends a charstring that draws `path`, with the glyph's width and accent and, if `hinted`, its hints; `path` must
 * then be an edit of the glyph's own, with `sources` as in a shape's result. `masters` has a path like it for each of
 * the glyph's regions. False if the numbers do not fit or a mark has lost its place; what was appended is then of no
 * use. */
bool pare_cff_glyph_write(const pare_cff_glyph *glyph, const pare_path *path, const pare_path *masters,
                          const size_t *sources, bool hinted, pare_buffer *out);

#endif
