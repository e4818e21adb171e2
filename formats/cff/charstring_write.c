/* Writes a glyph's outline, with its masks and flexes back at their nodes. */
#include "cff/charstring.h"
#include "cff/steps.h"
#include "format.h"

typedef struct {
    const pare_cff_glyph *glyph;
    const pare_path *path, *masters;
    pare_buffer *out;
    pare_cff_encoder encoder;
    const pare_cff_mark *marks; /* those not yet written */
    size_t marks_left;
    PARE_ARRAY(pare_cff_step) steps; /* not yet written, each followed by its deltas */
    pare_fixed (*pens)[2];           /* of the default and each master */
    bool owes_width, failed;
} glyph_writer;

void pare_cff_glyph_pin_marks(pare_cff_glyph *glyph)
{
    for (size_t i = 0; i < glyph->marks.count; i++) {
        const pare_cff_mark *mark = &glyph->marks.items[i];
        if (mark->before_move)
            continue;
        const pare_contour *contour = &glyph->path.contours.items[mark->contour];
        pare_segment *segments = glyph->path.segments.items + contour->first;
        pare_hints_pin_node(segments, mark->segment);
        for (size_t k = 0; mark->is_flex && k < 2; k++)
            segments[mark->segment + k].flags |= PARE_SEGMENT_LOCKED;
    }
}

bool pare_cff_same_segment(const pare_segment *a, const pare_segment *b)
{
    return a->kind == b->kind && pare_same(a->curve.p0, b->curve.p0) && pare_same(a->curve.p1, b->curve.p1) &&
           pare_same(a->curve.p2, b->curve.p2) && pare_same(a->curve.p3, b->curve.p3);
}

/* The segment of the edited contour that the mark comes before, or SIZE_MAX. */
static size_t find_mark(const glyph_writer *w, const pare_cff_mark *mark, const pare_contour *contour)
{
    const pare_path *original = &w->glyph->path;
    const pare_segment *old = original->segments.items + original->contours.items[mark->contour].first;
    const pare_segment *edited = w->path->segments.items + contour->first;
    size_t k = pare_hints_find_node(old, mark->segment, edited, contour->count);
    if (k + mark->is_flex >= contour->count || !pare_same(old->curve.p0, edited->curve.p0))
        return SIZE_MAX;
    bool intact = !mark->is_flex || (pare_cff_same_segment(&old[mark->segment], &edited[k]) &&
                                     pare_cff_same_segment(&old[mark->segment + 1], &edited[k + 1]));
    return intact ? k : SIZE_MAX;
}

static const pare_path *path_of(const glyph_writer *w, size_t master)
{
    return master ? &w->masters[master - 1] : w->path;
}

/* Where nodes coincide in the default, the masters tell whether the mark has found its own. */
static bool masters_agree(const glyph_writer *w, const pare_cff_mark *mark, size_t edited)
{
    size_t old = w->glyph->path.contours.items[mark->contour].first + mark->segment;
    for (size_t k = 0; k < w->glyph->regions; k++)
        if (!pare_same(w->glyph->masters.items[k].path.segments.items[old].curve.p0,
                       w->masters[k].segments.items[edited].curve.p0))
            return false;
    return true;
}

/* From the rounded pen, so that errors do not add up. */
static void offset_to(glyph_writer *w, size_t master, pare_point p, pare_fixed offset[2])
{
    const pare_fixed to[] = { pare_fixed_nearest(p.x), pare_fixed_nearest(p.y) };
    for (size_t axis = 0; axis < PARE_COUNT(to); axis++) {
        offset[axis] = to[axis] - w->pens[master][axis];
        w->pens[master][axis] = to[axis];
        w->failed |= !pare_fixed_fits(to[axis]);
    }
}

static void add_step(glyph_writer *w, size_t master, pare_cff_step step)
{
    for (size_t i = 0; i < PARE_CFF_CURVE_OFFSETS && !w->out->failed; i++) {
        step.offsets[i] -= master ? w->steps.items[w->steps.count - master].offsets[i] : 0;
        w->failed |= !pare_fixed_fits(step.offsets[i]);
    }
    if (!pare_array_push(&w->steps, step))
        w->out->failed = true;
}

static void add_segment(glyph_writer *w, size_t index)
{
    for (size_t k = 0; k <= w->glyph->regions; k++) {
        const pare_segment *segment = &path_of(w, k)->segments.items[index];
        pare_cff_step step = { .is_curve = segment->kind != PARE_LINE };
        w->failed |= segment->kind == PARE_ARC;
        if (step.is_curve) {
            offset_to(w, k, segment->curve.p1, &step.offsets[PARE_DX1]);
            offset_to(w, k, segment->curve.p2, &step.offsets[PARE_DX2]);
        }
        offset_to(w, k, segment->curve.p3, &step.offsets[step.is_curve ? PARE_DX3 : PARE_DX1]);
        add_step(w, k, step);
    }
}

static void pay_width(glyph_writer *w)
{
    if (w->owes_width)
        pare_cff_write_fixed(w->out, w->glyph->width);
    w->owes_width = false;
}

static void write_move(glyph_writer *w, size_t contour)
{
    for (size_t k = 0; k <= w->glyph->regions; k++) {
        pare_cff_step step = { 0 };
        offset_to(w, k, path_of(w, k)->contours.items[contour].start, step.offsets);
        add_step(w, k, step);
    }
    pay_width(w);
    if (!w->out->failed)
        pare_cff_encode_move(w->steps.items, &w->encoder);
    w->steps.count = 0;
}

static void write_flex(glyph_writer *w, const pare_cff_mark *mark, size_t first_segment)
{
    pare_fixed depth[PARE_MAX_MASTERS + 1] = { mark->depth };
    for (size_t k = 0; k < w->glyph->regions; k++)
        depth[k + 1] = w->glyph->masters.items[k].marks.items[mark - w->glyph->marks.items].depth - mark->depth;
    add_segment(w, first_segment);
    add_segment(w, first_segment + 1);
    if (!w->out->failed)
        pare_cff_encode_flex(w->steps.items, depth, &w->encoder);
    w->steps.count = 0;
}

static const pare_cff_mark *take_mark(glyph_writer *w)
{
    w->marks_left--;
    return w->marks++;
}

static void write_mask(glyph_writer *w, const pare_cff_mark *mark)
{
    pare_buffer_append(w->out, w->glyph->flat.bytes + mark->mask_at, mark->mask_size);
}

static void write_segments(glyph_writer *w, const pare_contour *contour, size_t from, size_t to)
{
    for (size_t k = from; k < to; k++)
        add_segment(w, contour->first + k);
    if (w->steps.count && !w->out->failed)
        pare_cff_encode_steps(w->steps.items, to - from, &w->encoder);
    w->steps.count = 0;
}

/* A mask in a contour that was dropped may still be in force when this one starts. */
static void write_masks_before(glyph_writer *w, size_t source)
{
    while (w->marks_left && (w->marks->contour < source || (w->marks->contour == source && w->marks->before_move))) {
        const pare_cff_mark *mark = take_mark(w);
        if (!mark->is_flex)
            write_mask(w, mark);
    }
}

/* `source` is its number in the glyph as it was. A closing line is implied, unless a mask comes just before it or it is
 * all there is. */
static void write_contour(glyph_writer *w, size_t index, size_t source)
{
    const pare_contour *contour = &w->path->contours.items[index];
    write_masks_before(w, source);
    write_move(w, index);
    size_t done = 0;
    bool needs_segment = true;
    while (w->marks_left && w->marks->contour == source) {
        const pare_cff_mark *mark = take_mark(w);
        size_t at = find_mark(w, mark, contour);
        if (at == SIZE_MAX || at < done || !masters_agree(w, mark, contour->first + at)) {
            w->failed = true;
            return;
        }
        write_segments(w, contour, done, at);
        done = at;
        needs_segment = !mark->is_flex;
        if (mark->is_flex) {
            write_flex(w, mark, contour->first + done);
            done += 2;
        } else {
            write_mask(w, mark);
        }
    }
    size_t end = contour->count;
    if (end > done + needs_segment && contour->closed &&
        w->path->segments.items[contour->first + end - 1].kind == PARE_LINE)
        end--;
    write_segments(w, contour, done, end);
}

bool pare_cff_glyph_write(const pare_cff_glyph *glyph, const pare_path *path, const pare_path *masters,
                          const size_t *sources, bool hinted, pare_buffer *out)
{
    pare_fixed pens[PARE_MAX_MASTERS + 1][2] = { { 0 } };
    glyph_writer w = { .glyph = glyph,
                       .path = path,
                       .masters = masters,
                       .out = out,
                       .encoder = { .out = out, .is_cff2 = glyph->is_cff2, .regions = glyph->regions },
                       .pens = pens,
                       .owes_width = glyph->has_width };
    if (glyph->has_vsindex && !(hinted && glyph->opens_with_vsindex)) {
        pare_cff_write_whole(out, (long)glyph->vsindex);
        pare_cff_write_operator(out, PARE_OP_VSINDEX);
    }
    if (hinted) {
        pare_cff_append(out, (pare_cff_span){ glyph->flat.bytes, glyph->opening_size });
        w.owes_width &= !glyph->opening_size;
        w.marks = glyph->marks.items;
        w.marks_left = glyph->marks.count;
    }
    for (size_t i = 0; i < path->contours.count && !w.failed; i++)
        write_contour(&w, i, pare_source_contour(sources, i));
    pay_width(&w);
    for (size_t i = 0; glyph->is_accented && i < PARE_COUNT(glyph->seac); i++)
        pare_cff_write_fixed(out, glyph->seac[i]);
    if (!glyph->is_cff2)
        pare_cff_write_operator(out, PARE_OP_ENDCHAR);
    free(w.encoder.waiting.items);
    free(w.steps.items);
    return !w.failed;
}
