#include "pipeline/cut_lines.h"

#include <stdio.h>

#include "geometry/box_tree.h"
#include "pipeline/contours.h"

/* In nearnesses. Two curves that only touch stay near for a while: at a radius of 200 mm and 2400 dpi, for 3 mm. */
static const double LONG_STRETCH = 400, SHORTEST_STRETCH = 8;

enum { MOST_CHORDS = 4000000, PAIRS_PER_CHORD = 100, BASE_PAIRS = 1000000 };

typedef struct {
    pare_point from, to;
    size_t page, shape, contour; /* the last counts through all copies */
    double doubled;              /* the length along which an earlier chord runs */
} chord;

typedef struct {
    uint64_t key;
    size_t chord;
} sorted_chord;

typedef struct {
    double nearness;
    PARE_ARRAY(chord) chords;
    sorted_chord *sorted;
    const pare_copy *copy; /* that is being flattened */
    pare_point start, pen;
    size_t contours;
} survey;

static bool find_open_cut(const pare_shape *shape, const pare_detail *detail, double nearness,
                          pare_owned_result *result)
{
    size_t open = 0;
    pare_point at = { 0 };
    for (size_t i = shape->path.contours.count; i--;) {
        pare_point end = pare_contour_end(&shape->path, i);
        if (pare_distance(shape->path.contours.items[i].start, end) * shape->constraints.magnification > nearness) {
            open++;
            at = pare_matrix_apply(shape->placement, end);
        }
    }
    char message[64];
    (void)snprintf(message, sizeof message, open > 1 ? "%zu cut lines are open" : "a cut line is open", open);
    return !open ||
           pare_result_finding(result, (pare_finding){ PARE_FINDING_OPEN_CUT, pare_result_text(result, message),
                                                       .detail = detail, .has_place = true, .at = at });
}

static pare_status add_chords(pare_verb verb, const pare_point *vertices, size_t count, void *context)
{
    survey *s = context;
    for (size_t i = 0; i < count + (verb == PARE_CLOSE); i++) {
        pare_point to = verb == PARE_CLOSE ? s->start : pare_matrix_apply(s->copy->placement, vertices[i]);
        if (verb == PARE_MOVE) {
            s->start = to;
            s->contours++;
        } else if (s->chords.count == MOST_CHORDS || !pare_is_finite(to)) {
            return PARE_TOO_LARGE;
        } else if (!pare_same(s->pen, to) &&
                   !pare_array_push(&s->chords, (chord){ s->pen, to, s->copy->page, s->copy->shape, s->contours, 0 })) {
            return PARE_NO_MEMORY;
        }
        s->pen = to;
    }
    return PARE_OK;
}

static pare_status flatten_cuts(const pare_document *document, pare_detail *const *details, survey *s)
{
    pare_status status = PARE_OK;
    for (size_t i = 0;
         i < (document->lists_copies ? document->copies.count : document->shapes.count) && status == PARE_OK; i++) {
        const pare_shape *shape = document->lists_copies ? NULL : &document->shapes.items[i];
        pare_copy copy = shape ? (pare_copy){ i, shape->page, shape->placement, .stroke = shape->constraints.stroke }
                               : document->copies.items[i];
        pare_flatten_options options = { .size = sizeof options,
                                         .tolerance = s->nearness / 4 / pare_matrix_stretch(copy.placement) };
        s->copy = &copy;
        if (!copy.is_clip && copy.stroke.half_width > 0 && details[copy.shape] &&
            pare_pages_hold(document->asked.pages, copy.page))
            status = pare_path_flatten(&document->shapes.items[copy.shape].path, &options, add_chords, s);
    }
    s->copy = NULL;
    return status;
}

/* The length of the part of `a` that `b` runs along. */
static double shared_length(const chord *a, const chord *b, double nearness)
{
    double length = pare_distance(a->from, a->to);
    pare_point along = pare_scale(pare_sub(a->to, a->from), 1 / length), p = pare_sub(b->from, a->from),
               q = pare_sub(b->to, a->from);
    double x0 = pare_dot(p, along), x1 = pare_dot(q, along), y0 = pare_cross(along, p), y1 = pare_cross(along, q);
    double low = pare_max(pare_min(x0, x1), 0), high = pare_min(pare_max(x0, x1), length);
    if (!(high > low))
        return 0;
    double slope = (y1 - y0) / (x1 - x0);
    return fabs(y0 + slope * (low - x0)) <= nearness && fabs(y0 + slope * (high - x0)) <= nearness ? high - low : 0;
}

static bool measure_pair(size_t first, size_t second, void *context)
{
    const survey *s = context;
    size_t a = s->sorted[first].chord, b = s->sorted[second].chord;
    chord *later = &s->chords.items[a > b ? a : b];
    later->doubled += shared_length(later, &s->chords.items[a > b ? b : a], s->nearness);
    return true;
}

static int by_key(const void *a, const void *b)
{
    const sorted_chord *first = a, *second = b;
    return first->key != second->key ? (first->key > second->key ? 1 : -1)
                                     : (first->chord > second->chord) - (first->chord < second->chord);
}

/* Interleaves the bits of the coordinates, so that chords that are near in this order are near on the page. */
static uint64_t morton_key(pare_point p, double cell)
{
    const double middle = 1 << 30;
    uint64_t x = (uint64_t)pare_clamp(p.x / cell + middle, 0, 2 * middle),
             y = (uint64_t)pare_clamp(p.y / cell + middle, 0, 2 * middle), key = 0;
    for (int bit = 0; bit < 32; bit++)
        key |= (x >> bit & 1) << 2 * bit | (y >> bit & 1) << (2 * bit + 1);
    return key;
}

static pare_status measure_page(survey *s, size_t first, size_t count)
{
    pare_box_tree tree;
    s->sorted = calloc(count, sizeof *s->sorted);
    if (!s->sorted || !pare_box_tree_init(&tree, count)) {
        free(s->sorted);
        return PARE_NO_MEMORY;
    }
    for (size_t i = 0; i < count; i++) {
        const chord *own = &s->chords.items[first + i];
        s->sorted[i] = (sorted_chord){ morton_key(pare_lerp(own->from, own->to, 0.5), s->nearness), first + i };
    }
    qsort(s->sorted, count, sizeof *s->sorted, by_key);
    for (size_t i = 0; i < count; i++) {
        const chord *own = &s->chords.items[s->sorted[i].chord];
        tree.boxes[tree.leaves + i] =
            pare_box_grown(pare_box_with((pare_box){ own->from, own->from }, own->to), s->nearness / 2);
    }
    pare_box_tree_link(&tree);
    bool is_complete = pare_box_tree_pairs(&tree, BASE_PAIRS + PAIRS_PER_CHORD * count, measure_pair, s);
    free(tree.boxes);
    free(s->sorted);
    return is_complete ? PARE_OK : PARE_TOO_LARGE;
}

/* Gives a chord in a stretch of the contour that is cut twice, or NULL: a long one, or half of the contour. */
static const chord *doubled_stretch(const chord *chords, size_t count, double nearness)
{
    double whole = 0, stretch = 0, longest = 0;
    const chord *found = NULL;
    for (const chord *c = chords; c < chords + count; c++) {
        double length = pare_distance(c->from, c->to), doubled = pare_min(c->doubled, length);
        whole += length;
        stretch = doubled + (doubled > length / 2 ? stretch : 0);
        found = stretch > longest ? c : found;
        longest = pare_max(longest, stretch);
    }
    return longest >= pare_clamp(whole / 2, SHORTEST_STRETCH * nearness, LONG_STRETCH * nearness) ? found : NULL;
}

static bool list_doubled_cuts(const survey *s, pare_detail *const *details, size_t shapes, pare_owned_result *result)
{
    const chord *chords = s->chords.items;
    bool *is_listed = calloc(shapes + 1, sizeof *is_listed), stored = is_listed;
    for (size_t first = 0, end = 0; first < s->chords.count && stored; first = end) {
        while (end < s->chords.count && chords[end].contour == chords[first].contour)
            end++;
        const chord *found = doubled_stretch(chords + first, end - first, s->nearness);
        if (!found || is_listed[found->shape])
            continue;
        is_listed[found->shape] = true;
        stored = pare_result_finding(result, (pare_finding){ PARE_FINDING_DOUBLED_CUT,
                                                             "a cut line runs along an earlier one, so it is cut twice",
                                                             .detail = details[found->shape], .has_place = true,
                                                             .at = pare_lerp(found->from, found->to, 0.5) });
    }
    free(is_listed);
    return stored;
}

static bool find_doubled_cuts(const pare_document *document, pare_detail *const *details, double nearness,
                              pare_owned_result *result)
{
    survey s = { .nearness = nearness };
    pare_status status = flatten_cuts(document, details, &s);
    for (size_t first = 0, end = 0; first < s.chords.count && status == PARE_OK; first = end) {
        while (end < s.chords.count && s.chords.items[end].page == s.chords.items[first].page)
            end++;
        status = measure_page(&s, first, end - first);
    }
    bool stored =
        status != PARE_NO_MEMORY && list_doubled_cuts(&s, details, document->shapes.count, result) &&
        (status == PARE_OK ||
         pare_result_finding(
             result,
             (pare_finding){ .code = PARE_FINDING_NOT_READ,
                             .message = "the cut lines are too many or too dense to search for doubled ones" }));
    free(s.chords.items);
    return stored;
}

/* Two copies of a form may lie on each other, so the file is read again as for a conversion, which lists them. */
bool pare_find_bad_cuts(const pare_open_file *file, pare_detail *const *details, double nearness,
                        pare_owned_result *result)
{
    const pare_document *document = &file->document;
    for (size_t i = 0; i < document->shapes.count; i++) {
        const pare_shape *shape = &document->shapes.items[i];
        if (details[i] && shape->constraints.stroke.half_width > 0 &&
            !find_open_cut(shape, details[i], nearness, result))
            return false;
    }
    pare_read_options asked = document->asked;
    asked.extension = file->format == pare_format_for_extension("svg", NULL) ? "eps" : "svg";
    pare_open_file again;
    pare_status status = pare_file_open(document->file, document->file_size, asked, &again, NULL);
    bool is_usable = status == PARE_OK && again.document.shapes.count == document->shapes.count;
    bool stored = status != PARE_NO_MEMORY &&
                  find_doubled_cuts(is_usable ? &again.document : document, details, nearness, result);
    pare_file_close(&again);
    return stored;
}
