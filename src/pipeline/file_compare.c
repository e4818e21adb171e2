/* Measures two files against each other, shape by shape. */
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/parallel.h"
#include "distance/hausdorff.h"
#include "pipeline/details.h"
#include "pipeline/formats.h"
#include "pipeline/options.h"
#include "pipeline/result.h"
#include "pipeline/selection.h"
#include "verify/lost_paint.h"

static const double ACCURACY_SHARE = 0.001; /* of the tolerance */

/* Either shape may be missing. */
typedef struct {
    const pare_shape *before, *after;
    double distance;
    bool varies_otherwise;
    pare_fault fault; /* of the paint */
} shape_pair;

typedef struct {
    PARE_ARRAY(shape_pair) pairs;
    double tolerance;
} comparison;

static int by_name(const void *a, const void *b)
{
    const pare_shape *first = ((const shape_pair *)a)->after, *second = ((const shape_pair *)b)->after;
    int order = strcmp(first->name ? first->name : "", second->name ? second->name : "");
    return order ? order : (first > second) - (first < second);
}

/* Lists the shapes that draw something, as the `after` of pairs. */
static bool list_shapes(const pare_document *document, bool sorted, comparison *list)
{
    for (size_t i = 0; i < document->shapes.count; i++) {
        const pare_shape *shape = &document->shapes.items[i];
        if (pare_result_wants(shape) && !pare_array_push(&list->pairs, (shape_pair){ .after = shape }))
            return false;
    }
    if (sorted && list->pairs.count)
        qsort(list->pairs.items, list->pairs.count, sizeof *list->pairs.items, by_name);
    return true;
}

/* A conversion may rename a glyph whose name is missing or taken. Two without partners are paired by their number. */
static bool pair_renamed(const pare_document *before, const pare_document *after, comparison *both)
{
    bool *is_lone = calloc(after->shapes.count + 1, sizeof *is_lone);
    if (!is_lone)
        return false;
    shape_pair *pairs = both->pairs.items;
    for (size_t i = 0; i < both->pairs.count; i++)
        if (!pairs[i].before)
            is_lone[pairs[i].after - after->shapes.items] = true;
    for (size_t i = 0; i < both->pairs.count; i++) {
        if (pairs[i].after)
            continue;
        ptrdiff_t number = pairs[i].before - before->shapes.items;
        pairs[i].after = is_lone[number] ? &after->shapes.items[number] : NULL;
        is_lone[number] = false;
    }
    size_t kept = 0;
    for (size_t i = 0; i < both->pairs.count; i++)
        if (pairs[i].before || is_lone[pairs[i].after - after->shapes.items])
            pairs[kept++] = pairs[i];
    both->pairs.count = kept;
    free(is_lone);
    return true;
}

static bool pair_shapes(const pare_open_file *before, const pare_open_file *after, comparison *both)
{
    bool named = before->format->shapes_stand_alone && after->format->shapes_stand_alone;
    comparison first = { 0 }, second = { 0 };
    bool enough_memory = list_shapes(&before->document, named, &first) && list_shapes(&after->document, named, &second);
    for (size_t i = 0, k = 0; enough_memory && (i < first.pairs.count || k < second.pairs.count);) {
        const pare_shape *a = i < first.pairs.count ? first.pairs.items[i].after : NULL;
        const pare_shape *b = k < second.pairs.count ? second.pairs.items[k].after : NULL;
        int order = named && a && b && a->name && b->name ? strcmp(a->name, b->name) : 0;
        enough_memory = pare_array_push(&both->pairs,
                                        (shape_pair){ .before = order > 0 ? NULL : a, .after = order < 0 ? NULL : b });
        i += order <= 0;
        k += order >= 0;
    }
    free(first.pairs.items);
    free(second.pairs.items);
    if (enough_memory && named && before->document.shapes.count == after->document.shapes.count)
        return pair_renamed(&before->document, &after->document, both);
    return enough_memory;
}

/* For two outlines of a pair, in the first one's coordinates. */
static pare_status inspect_paint(shape_pair *pair, const pare_path *before, const pare_path *after, double tolerance)
{
    const pare_shape *shape = pair->before;
    pare_task task = pare_task_for_shape(&(pare_options){ 0 }, false, tolerance, shape);
    if (pair->fault || pair->distance > tolerance || !pare_matrix_same(shape->placement, pair->after->placement))
        return PARE_OK;
    return pare_find_lost_paint(&task, before, after, &pair->fault) ? PARE_OK : PARE_NO_MEMORY;
}

/* Two shapes that vary over the same design space are measured at its corners too. */
static pare_status measure_corners(shape_pair *pair, pare_matrix a, pare_matrix b, double tolerance, double more)
{
    const pare_masters *first = &pair->before->masters, *second = &pair->after->masters;
    size_t corners = pare_masters_corner_count(first);
    pair->varies_otherwise = corners != pare_masters_corner_count(second) || first->is_box != second->is_box;
    if (pair->varies_otherwise)
        return PARE_OK;
    pare_path before = { 0 }, after = { 0 };
    pare_status status = PARE_OK;
    for (size_t i = 0; i < corners && status == PARE_OK; i++) {
        pare_separation gap = { 0 };
        status = pare_masters_instance(&pair->before->path, first->paths, first->corners.items + i * first->count,
                                       first->count, &before) &&
                         pare_masters_instance(&pair->after->path, second->paths,
                                               second->corners.items + i * second->count, second->count, &after)
                     ? pare_placed_distance(&before, a, &after, b, ACCURACY_SHARE * tolerance / more, &gap)
                     : PARE_NO_MEMORY;
        pair->distance = pare_max(pair->distance, gap.distance * more);
        if (status == PARE_OK && !first->is_box && corners <= PARE_FEW_CORNERS)
            status = inspect_paint(pair, &before, &after, tolerance);
    }
    pare_path_clear(&before);
    pare_path_clear(&after);
    return status;
}

static pare_status measure_pair(size_t index, unsigned worker, void *context)
{
    (void)worker;
    const comparison *both = context;
    shape_pair *pair = &both->pairs.items[index];
    if (!pair->before || !pair->after)
        return PARE_OK;

    /* The distance counts where the shape is drawn largest. */
    pare_matrix a = pair->before->placement, b = pair->after->placement;
    double more = pare_max(pair->before->constraints.magnification / pare_matrix_stretch(a), 1);
    if (pare_matrix_same(a, b) && !(more < 1 + ACCURACY_SHARE)) {
        a = b = pare_matrix_identity();
        more = pair->before->constraints.magnification;
    } else {
        more = 1;
    }
    pare_separation gap;
    pare_status status = pare_placed_distance(&pair->before->path, a, &pair->after->path, b,
                                              ACCURACY_SHARE * both->tolerance / more, &gap);
    pair->distance = gap.distance * more;
    if (status == PARE_OK)
        status = inspect_paint(pair, &pair->before->path, &pair->after->path, both->tolerance);
    return status == PARE_OK ? measure_corners(pair, a, b, both->tolerance, more) : status;
}

static const char *lone_reason(const shape_pair *pair)
{
    return pair->before ? "it is only in the first file" : "it is only in the second file";
}

static bool add_finding(const shape_pair *pair, pare_owned_result *result)
{
    char reason[64];
    (void)snprintf(reason, sizeof reason, "it is %.3g times the tolerance away",
                   pair->distance / result->public.tolerance);
    result->public.over_tolerance++;
    if (!pair->before || !pair->after)
        return pare_result_list(result, pair->before ? pair->before : pair->after, lone_reason(pair));
    return pare_result_list(result, pair->before,
                            pair->distance > result->public.tolerance ? pare_result_text(result, reason)
                                                                      : pare_fault_text(pair->fault));
}

static bool add_details(const comparison *both, const pare_options *options, pare_owned_result *result)
{
    for (size_t i = 0; i < both->pairs.count; i++) {
        const shape_pair *pair = &both->pairs.items[i];
        pare_detail *detail = pare_result_detail(result, pair->before ? pair->before : pair->after);
        if (!detail || !pare_detail_draw(detail, pair->before, pair->after, both->tolerance))
            return false;
        detail->skip_reason = pair->before && pair->after ? NULL : lone_reason(pair);
        detail->segments_before = pair->before ? pair->before->path.segments.count : 0;
        detail->segments_after = pair->after ? pair->after->path.segments.count : 0;
        detail->error_bound = pair->distance;
    }
    return pare_details_locate_errors(result, options->threads);
}

static bool sum_up(const comparison *both, pare_owned_result *result)
{
    pare_result *sums = &result->public;
    const pare_shape *worst = NULL;
    bool any_unmeasured = false;
    sums->tolerance = both->tolerance;
    sums->shapes = both->pairs.count;
    for (size_t i = 0; i < both->pairs.count; i++) {
        const shape_pair *pair = &both->pairs.items[i];
        sums->segments_before += pair->before ? pair->before->path.segments.count : 0;
        sums->segments_after += pair->after ? pair->after->path.segments.count : 0;
        any_unmeasured |= pair->varies_otherwise;
        if (pair->distance > sums->error_bound) {
            sums->error_bound = pair->distance;
            worst = pair->before;
        }
        if ((!pair->before || !pair->after || pair->distance > both->tolerance || pair->fault) &&
            !add_finding(pair, result))
            return false;
    }
    if (any_unmeasured &&
        !pare_result_note(result, "glyphs that vary in different ways are measured only at the default"))
        return false;
    return !worst || (sums->worst_shape = pare_result_label(result, worst));
}

/* A reader may have seen only a part of its file. */
static bool take_notes(const pare_document *document, pare_owned_result *result)
{
    for (size_t i = 0; i < document->notes.count; i++)
        if (!pare_result_note(result, document->notes.items[i]))
            return false;
    return true;
}

static pare_status open_side(const char *side, const void *bytes, size_t size, const pare_options *options,
                             pare_open_file *file, pare_error *error)
{
    pare_error cause;
    pare_status status = pare_file_open(bytes, size,
                                        (pare_read_options){ .round_primitives = true,
                                                             .as_drawn = true,
                                                             .tolerance = { options->tolerance / 100, options->unit },
                                                             .threads = options->threads,
                                                             .read_file = options->read_file,
                                                             .read_context = options->read_context },
                                        file, &cause);
    if (status != PARE_OK)
        return pare_fail(error, status, "%s: %s", side, cause.message);
    return pare_select_shapes(options, &file->document, error);
}

/* A conversion between these turns the drawing over, or lays it out as a sheet. */
static pare_status refuse_other_space(const pare_open_file *first, const pare_open_file *second, pare_error *error)
{
    if (first->document.y_is_up == second->document.y_is_up &&
        first->format->shapes_stand_alone == second->format->shapes_stand_alone)
        return PARE_OK;
    return pare_fail(error, PARE_UNSUPPORTED, "%s cannot be compared with %s: their coordinates differ",
                     first->format->name, second->format->name);
}

pare_status pare_file_compare(const void *before, size_t before_size, const void *after, size_t after_size,
                              const pare_options *given, pare_result **out, pare_error *error)
{
    *out = NULL;
    pare_options options;
    pare_open_file first = { 0 }, second = { 0 };
    comparison both = { 0 };
    pare_owned_result *result = pare_result_new();
    pare_status status = result ? pare_options_accept(given, &options, error) : pare_fail_memory(error);
    if (status == PARE_OK)
        status = open_side("before", before, before_size, &options, &first, error);
    if (status == PARE_OK) {
        options.read_context = options.after_read_context;
        status = open_side("after", after, after_size, &options, &second, error);
    }
    if (status == PARE_OK)
        status = refuse_other_space(&first, &second, error);
    if (status == PARE_OK)
        status = pare_options_tolerance(&options, &first.document, &both.tolerance, error);
    if (status == PARE_OK && !(pair_shapes(&first, &second, &both) &&
                               pare_parallel_for(both.pairs.count, options.threads, measure_pair, &both) == PARE_OK &&
                               sum_up(&both, result) && take_notes(&first.document, result) &&
                               (!options.details || add_details(&both, &options, result))))
        status = pare_fail_memory(error);
    if (status == PARE_OK)
        result->public.y_is_up = first.document.y_is_up;
    free(both.pairs.items);
    pare_file_close(&first);
    pare_file_close(&second);
    return pare_result_hand_over(result, status, out);
}
