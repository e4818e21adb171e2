#include "print/copies.h"

#include "placement.h"

/* A fine hatching can have millions of tiles. This many make a file of some tens of megabytes. */
enum { BASE_COPIES = 1000000, BYTES_PER_COPY = 2, COPIES_IN_TILES = 250000 };

pare_copy_budget pare_copy_budget_for(size_t file_size)
{
    return (pare_copy_budget){ BASE_COPIES + (int64_t)(file_size / BYTES_PER_COPY), COPIES_IN_TILES };
}

static bool is_stroke_of(const pare_copy *stroke, const pare_copy *fill)
{
    return stroke->unfilled && !stroke->is_clip && !fill->unfilled && !fill->is_clip &&
           !(fill->stroke.half_width > 0) && stroke->shape == fill->shape && stroke->page == fill->page &&
           stroke->clip == fill->clip && pare_matrix_same(stroke->placement, fill->placement);
}

pare_status pare_print_add_copy(pare_document *document, pare_copy_budget *budget, pare_copy copy)
{
    /* A PostScript program can carry a clip out of a pattern's cell, whose copies may since have been taken back. */
    if (copy.clip > document->copies.count || (copy.clip && !document->copies.items[copy.clip - 1].is_clip))
        copy.clip = 0;
    size_t count = document->copies.count;
    if (count && is_stroke_of(&copy, &document->copies.items[count - 1])) {
        document->copies.items[count - 1].stroke = copy.stroke;
        document->copies.items[count - 1].dashes = copy.dashes;
        return PARE_OK;
    }
    return --budget->all < 0 ? PARE_TOO_LARGE : pare_array_push(&document->copies, copy) ? PARE_OK : PARE_NO_MEMORY;
}

static pare_box clipped(pare_box box, pare_print_clip clip)
{
    return clip.number ? pare_box_overlap(box, clip.box) : box;
}

pare_status pare_print_add_clip(pare_document *document, pare_copy_budget *budget, pare_copy outline, pare_box box,
                                pare_print_clip *clip)
{
    outline.is_clip = true;
    outline.clip = clip->number;
    pare_status status = pare_print_add_copy(document, budget, outline);
    if (status == PARE_OK)
        *clip = (pare_print_clip){ document->copies.count, clipped(box, *clip) };
    return status;
}

pare_status pare_print_clip_to_box(pare_document *document, pare_copy_budget *budget, size_t page, pare_box box,
                                   pare_matrix matrix, pare_print_clip *clip)
{
    pare_matrix from_square = { box.high.x - box.low.x, 0, 0, box.high.y - box.low.y, box.low.x, box.low.y };
    pare_copy outline = { .shape = PARE_UNIT_SQUARE,
                          .page = page,
                          .placement = pare_matrix_compose(matrix, from_square) };
    return pare_print_add_clip(document, budget, outline, pare_placed_box(matrix, box), clip);
}

pare_status pare_print_fill_clip(pare_document *document, pare_copy_budget *budget, pare_print_clip clip, bool white)
{
    const pare_copy *copies = document->copies.items;
    size_t number = clip.number <= document->copies.count ? clip.number : 0;
    while (number && copies[number - 1].shape == PARE_UNIT_SQUARE)
        number = copies[number - 1].clip;
    if (!number)
        return PARE_OK;
    const pare_copy *outline = &copies[number - 1];
    return pare_print_add_copy(document, budget,
                               (pare_copy){ .shape = outline->shape,
                                            .page = outline->page,
                                            .placement = outline->placement,
                                            .even_odd = outline->even_odd,
                                            .white = white,
                                            .clip = number == clip.number ? outline->clip : clip.number });
}

/* The tiles that reach into the fill, counted in steps from the one at the origin. */
typedef struct {
    pare_point first, count;
} tile_range;

/* False if the pattern has no tiles. */
static bool find_tiles(const pare_print_tiling *tiling, tile_range *range)
{
    pare_matrix to_pattern;
    pare_point step = { fabs(tiling->step.x), fabs(tiling->step.y) };
    pare_box seen = clipped(tiling->fill_box, tiling->clip), cell = tiling->cell;
    if (!pare_invert(tiling->matrix, &to_pattern) || !(step.x > 0 && step.y > 0))
        return false;
    *range = (tile_range){ 0 };
    if (seen.low.x > seen.high.x || seen.low.y > seen.high.y)
        return true;
    seen = pare_placed_box(to_pattern, seen);
    range->first =
        (pare_point){ floor((seen.low.x - cell.high.x) / step.x) + 1, floor((seen.low.y - cell.high.y) / step.y) + 1 };
    range->count = (pare_point){ ceil((seen.high.x - cell.low.x) / step.x) - range->first.x,
                                 ceil((seen.high.y - cell.low.y) / step.y) - range->first.y };
    return pare_is_finite(range->count);
}

/* The copies from `first` on are one cell. They become the first tile last, as all are made from them. */
static bool repeat_cell(pare_document *document, size_t first, const pare_print_tiling *tiling, tile_range range)
{
    size_t size = document->copies.count - first, columns = (size_t)range.count.x;
    size_t tiles = columns * (size_t)range.count.y;
    if (!pare_array_reserve(&document->copies, first + tiles * size))
        return false;
    pare_copy *cell = document->copies.items + first;
    for (size_t tile = tiles; tile--;) {
        size_t column = tile % columns, row = tile / columns;
        pare_point shift = pare_matrix_apply_to_vector(
            tiling->matrix, (pare_point){ (range.first.x + (double)column) * fabs(tiling->step.x),
                                          (range.first.y + (double)row) * fabs(tiling->step.y) });
        for (size_t i = 0; i < size; i++) {
            pare_copy copy = cell[i];
            copy.placement.e += shift.x;
            copy.placement.f += shift.y;
            copy.clip += copy.clip > first ? tile * size : 0;
            cell[tile * size + i] = copy;
        }
    }
    document->copies.count = first + tiles * size;
    return true;
}

static pare_status fill_solid(pare_document *document, pare_copy_budget *budget, const pare_print_tiling *tiling,
                              const char *note)
{
    pare_copy fill = tiling->fill;
    fill.white = false;
    return !note || pare_document_note(document, note) ? pare_print_add_copy(document, budget, fill) : PARE_NO_MEMORY;
}

static bool paints_any(const pare_document *document, size_t first)
{
    while (first < document->copies.count && document->copies.items[first].is_clip)
        first++;
    return first < document->copies.count;
}

pare_status pare_print_tile(pare_document *document, pare_copy_budget *budget, const pare_print_tiling *tiling,
                            pare_print_cell_painter *paint_cell, void *context)
{
    static const char too_many[] = "a pattern has too many tiles to draw, and its area is filled solid";
    tile_range range;
    if (!find_tiles(tiling, &range))
        return fill_solid(document, budget, tiling, NULL);
    if (range.count.x < 1 || range.count.y < 1)
        return PARE_OK;
    double tiles = range.count.x * range.count.y;
    if (tiles > (double)budget->in_tiles)
        return fill_solid(document, budget, tiling, too_many);

    size_t start = document->copies.count, cell = start + 1;
    pare_print_clip clip = tiling->clip;
    pare_status status = pare_print_add_clip(document, budget, tiling->fill, tiling->fill_box, &clip);
    clip.box = pare_placed_box(tiling->matrix, tiling->cell); /* the cell is painted away from the fill */
    if (status == PARE_OK)
        status = pare_print_clip_to_box(document, budget, tiling->fill.page, tiling->cell, tiling->matrix, &clip);
    if (status == PARE_OK)
        status = paint_cell(clip, context);
    if (status != PARE_OK)
        return status;

    /* A cell of text or images alone has no outlines to stand for it. */
    bool has_outlines = paints_any(document, cell);
    size_t size = document->copies.count - cell;
    if (has_outlines && tiles * (double)size <= (double)budget->in_tiles) {
        budget->in_tiles -= (int64_t)tiles * (int64_t)size;
        return repeat_cell(document, cell, tiling, range) ? PARE_OK : PARE_NO_MEMORY;
    }
    budget->in_tiles -= (int64_t)size;
    document->copies.count = start;
    return fill_solid(document, budget, tiling, has_outlines ? too_many : NULL);
}
