#include "layout.h"

#include "base/decimal.h"
#include "base/error.h"
#include "placement.h"

static const double MARGIN = 0.02, HAIRLINE = 0.002; /* of the longer side */

enum {
    MAX_CLIP_DEPTH = 64,    /* XML parsers refuse deep nesting, so clips inside this many others are left out */
    MAX_SEGMENTS = 50000000 /* about a gigabyte of text */
};

/* A copy, and what is known of it as a clip. */
typedef struct {
    pare_copy copy;
    size_t depth;
    bool cuts;       /* something reaches outside it, or may */
    pare_box inside; /* of a rectangle, in its own coordinates, with a little slack */
    pare_matrix from_page;
} item;

typedef PARE_ARRAY(item) items;

size_t pare_copy_count(const pare_document *document)
{
    return document->lists_copies ? document->copies.count : document->shapes.count;
}

pare_copy pare_copy_at(const pare_document *document, size_t index)
{
    if (document->lists_copies)
        return document->copies.items[index];
    const pare_shape *shape = &document->shapes.items[index];
    return (pare_copy){ .shape = index,
                        .page = shape->page,
                        .placement = shape->hidden ? (pare_matrix){ 0 } : shape->placement,
                        .stroke = shape->constraints.stroke,
                        .dashes = shape->paint.dashes,
                        .unfilled = shape->unfilled,
                        .even_odd = shape->even_odd,
                        .white = shape->white };
}

static bool list_items(const pare_document *document, items *all)
{
    if (!pare_array_reserve(all, pare_copy_count(document)))
        return false;
    for (; all->count < pare_copy_count(document); all->count++)
        all->items[all->count] = (item){ .copy = pare_copy_at(document, all->count) };
    return true;
}

static const pare_path *path_of(const pare_document *document, const pare_copy *copy)
{
    return &document->shapes.items[copy->shape].path;
}

/* A device refuses to stroke under a matrix that has no inverse, and there is no area to fill. */
static bool has_area(const pare_document *document, const pare_copy *copy)
{
    pare_matrix m = copy->placement;
    return (copy->shape == PARE_UNIT_SQUARE || path_of(document, copy)->segments.count) && m.a * m.d != m.b * m.c &&
           isfinite(m.a + m.b + m.c + m.d + m.e + m.f);
}

bool pare_copy_is_painted(const pare_document *document, const pare_copy *copy)
{
    return !copy->is_clip && has_area(document, copy);
}

static pare_box drawn_box(const pare_document *document, const items *all)
{
    pare_box box = pare_box_empty();
    for (size_t i = 0; i < all->count; i++) {
        const pare_copy *copy = &all->items[i].copy;
        if (pare_copy_is_painted(document, copy))
            box = pare_box_union(box, pare_placed_box(copy->placement, pare_path_box(path_of(document, copy))));
    }
    double margin = MARGIN * pare_box_longer_side(box);
    return margin > 0 ? pare_box_grown(box, margin) : (pare_box){ { 0, 0 }, { 1, 1 } };
}

static void arrange(const pare_document *document, const items *all, bool as_sheet, pare_layout *layout)
{
    if (!(layout->cell.high.x > layout->cell.low.x && layout->cell.high.y > layout->cell.low.y))
        layout->cell = drawn_box(document, all);
    size_t drawn = 0, rows = 1;
    bool closes_up = document->asked.pages && document->lists_copies; /* its copies count only the chosen pages */
    for (size_t i = 0; i < document->shapes.count && !closes_up; i++)
        rows = document->shapes.items[i].page > rows ? document->shapes.items[i].page : rows;
    for (size_t i = 0; i < all->count; i++) {
        bool paints = pare_copy_is_painted(document, &all->items[i].copy);
        drawn += paints;
        rows = paints && all->items[i].copy.page > rows ? all->items[i].copy.page : rows;
    }
    if (as_sheet && drawn) {
        layout->columns = (size_t)ceil(sqrt((double)drawn));
        rows = (drawn + layout->columns - 1) / layout->columns;
    }
    pare_point size = pare_sub(layout->cell.high, layout->cell.low);
    layout->box = layout->cell;
    layout->box.high.x += size.x * (double)(layout->columns ? layout->columns - 1 : 0);
    if (layout->y_is_up)
        layout->box.low.y -= size.y * (double)(rows - 1);
    else
        layout->box.high.y += size.y * (double)(rows - 1);
}

/* From a copy's own coordinates to the new file's. `drawn` counts the copies painted before it. */
static pare_matrix place(const pare_layout *layout, const pare_copy *copy, size_t drawn)
{
    size_t column = layout->columns ? drawn % layout->columns : 0;
    size_t row = layout->columns ? drawn / layout->columns : copy->page ? copy->page - 1 : 0;
    pare_point size = pare_sub(layout->cell.high, layout->cell.low);
    double down = (layout->y_is_up ? -1 : 1) * size.y * (double)row,
           mirror = layout->flips ? layout->cell.low.y + layout->cell.high.y : 0;
    return pare_matrix_compose((pare_matrix){ 1, 0, 0, layout->flips ? -1 : 1, size.x * (double)column, mirror + down },
                               copy->placement);
}

/* One contour of upright and level lines that visits all four corners of its box, and no other point. */
static bool is_rectangle(const pare_path *path, pare_box box)
{
    const size_t most_lines = 5;
    unsigned corners = 0;
    bool is_plain = path->segments.count <= most_lines;
    for (size_t i = 0; i < path->segments.count && is_plain; i++) {
        pare_point from = path->segments.items[i].curve.p0, to = path->segments.items[i].curve.p3;
        is_plain = path->segments.items[i].kind == PARE_LINE && (from.x == to.x || from.y == to.y) &&
                   (to.x == box.low.x || to.x == box.high.x) && (to.y == box.low.y || to.y == box.high.y) &&
                   (!i || pare_same(from, path->segments.items[i - 1].curve.p3));
        corners |= 1u << ((to.x == box.high.x) + 2 * (to.y == box.high.y));
        corners |= 1u << ((from.x == box.high.x) + 2 * (from.y == box.high.y));
    }
    return is_plain && corners == 15;
}

bool pare_clip_is_box(const pare_document *document, const pare_copy *clip, pare_box *box)
{
    bool is_square = clip->shape == PARE_UNIT_SQUARE;
    *box = is_square ? (pare_box){ { 0, 0 }, { 1, 1 } } : pare_path_box(path_of(document, clip));
    return is_square || is_rectangle(path_of(document, clip), *box);
}

/* A clip that cannot be used, or that holds the whole view, gets a depth of 0. */
static void measure_clip(const pare_document *document, const pare_layout *layout, const items *all, item *clip)
{
    const pare_copy *copy = &clip->copy;
    size_t depth = copy->clip ? all->items[copy->clip - 1].depth : 0;
    if (depth == MAX_CLIP_DEPTH || !has_area(document, copy) || !pare_invert(copy->placement, &clip->from_page))
        return;
    pare_box box;
    clip->cuts = !pare_clip_is_box(document, copy, &box);
    clip->inside = pare_box_grown(box, document->default_tolerance / pare_matrix_stretch(copy->placement));
    if (clip->cuts || !pare_box_holds(clip->inside, pare_placed_box(clip->from_page, layout->box)))
        clip->depth = depth + 1;
}

static void test_against_clips(const pare_document *document, const items *all, const pare_copy *copy)
{
    pare_box ink = pare_box_grown(pare_path_box(path_of(document, copy)), copy->stroke.half_width);
    for (size_t number = copy->clip; number; number = all->items[number - 1].copy.clip) {
        item *clip = &all->items[number - 1];
        clip->cuts =
            clip->cuts ||
            !pare_box_holds(clip->inside, pare_placed_box(pare_matrix_compose(clip->from_page, copy->placement), ink));
    }
}

static void place_items(const pare_document *document, const pare_layout *layout, const items *all)
{
    for (size_t i = 0, drawn = 0; i < all->count; i++) {
        pare_copy *copy = &all->items[i].copy;
        bool paints = pare_copy_is_painted(document, copy);
        copy->placement = place(layout, copy, drawn);
        drawn += paints;
        if (copy->clip && !all->items[copy->clip - 1].depth)
            copy->clip = all->items[copy->clip - 1].copy.clip;
        if (copy->is_clip)
            measure_clip(document, layout, all, &all->items[i]);
        else if (paints && copy->clip)
            test_against_clips(document, all, copy);
    }
}

/* Adds the steps that lead from the clips in `open`, outermost first, to those of `copy`, and then paint it. */
static bool add_steps(const items *all, const pare_copy *copy, size_t open[MAX_CLIP_DEPTH], pare_layout *layout)
{
    size_t wanted[MAX_CLIP_DEPTH], count = 0, kept = 0;
    for (size_t number = copy->clip; number; number = all->items[number - 1].copy.clip)
        if (all->items[number - 1].cuts)
            wanted[count++] = number;
    while (kept < count && kept < layout->open_clips && open[kept] == wanted[count - 1 - kept])
        kept++;
    size_t closes = layout->open_clips - kept;
    for (layout->open_clips = count; kept < count; kept++, closes = 0) {
        open[kept] = wanted[count - 1 - kept];
        if (!pare_array_push(&layout->steps, (pare_layout_step){ all->items[open[kept] - 1].copy, closes }))
            return false;
    }
    return pare_array_push(&layout->steps, (pare_layout_step){ *copy, closes });
}

pare_status pare_layout_make(const pare_document *document, bool as_sheet, bool y_is_up, pare_layout *layout,
                             pare_error *error)
{
    *layout = (pare_layout){ .cell = document->page, .flips = document->y_is_up != y_is_up, .y_is_up = y_is_up };
    items all = { 0 };
    bool enough_memory = list_items(document, &all);
    size_t open[MAX_CLIP_DEPTH] = { 0 }, segments = 0;
    for (size_t i = 0; i < all.count && segments <= MAX_SEGMENTS; i++)
        if (all.items[i].copy.shape != PARE_UNIT_SQUARE)
            segments += path_of(document, &all.items[i].copy)->segments.count;
    if (enough_memory && segments <= MAX_SEGMENTS) {
        arrange(document, &all, as_sheet, layout);
        place_items(document, layout, &all);
        for (size_t i = 0; i < all.count && enough_memory; i++)
            enough_memory = !pare_copy_is_painted(document, &all.items[i].copy) ||
                            add_steps(&all, &all.items[i].copy, open, layout);
    }
    free(all.items);
    if (segments > MAX_SEGMENTS)
        return pare_fail(error, PARE_TOO_LARGE, "its placed copies pass the limit of %d million segments",
                         MAX_SEGMENTS / 1000000);
    return enough_memory ? PARE_OK : pare_fail_memory(error);
}

double pare_layout_hairline(const pare_layout *layout, const pare_copy *copy)
{
    return HAIRLINE * pare_box_longer_side(layout->cell) / pare_max(pare_matrix_stretch(copy->placement), 1e-30);
}

void pare_layout_add_numbers(pare_buffer *out, const char *before, const double *values, size_t count,
                             const char *after)
{
    pare_buffer_append_text(out, before);
    for (size_t i = 0; i < count; i++) {
        char text[PARE_DECIMAL_MAX_LENGTH];
        double value = pare_clamp(values[i], -1e14, 1e14);
        int places = pare_decimal_places(fabs(value)) - 3;
        places = places < 0 ? 0 : places;
        if (i)
            pare_buffer_append_byte(out, ' ');
        pare_buffer_append(out, text,
                           pare_decimal_write(text, pare_decimal_scaled(value, pare_power_of_ten(places)), places,
                                              PARE_DECIMAL_PLAIN));
    }
    pare_buffer_append_text(out, after);
}
