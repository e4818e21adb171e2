/* The whole way from bytes to bytes: read, select, edit, write, sum up. */
#include <string.h>

#include "base/error.h"
#include "base/gzip.h"
#include "pipeline/details.h"
#include "pipeline/formats.h"
#include "pipeline/options.h"
#include "pipeline/output.h"
#include "pipeline/point_limit.h"
#include "pipeline/rearrange.h"
#include "pipeline/result.h"
#include "pipeline/selection.h"

static const double MAX_CHORDS = 5e6;

/* Every master is cut as finely as the one that bends most. */
static double chords_in_all_masters(const pare_task *task, const pare_shape *shape)
{
    double most = pare_estimate_chords(task, &shape->path);
    for (size_t k = 0; k < shape->masters.count; k++)
        most = pare_max(most, pare_estimate_chords(task, &shape->masters.paths[k]));
    return most * (double)(shape->masters.count + 1);
}

static pare_status refuse_too_many_chords(const pare_edit *edit, pare_error *error)
{
    double chords = 0;
    for (size_t i = 0; i < edit->document->shapes.count; i++) {
        const pare_shape *shape = &edit->document->shapes.items[i];
        pare_task task = pare_task_for_shape(edit->options, true, edit->tolerance, shape);
        chords += shape->skip_reason ? 0 : chords_in_all_masters(&task, shape);
    }
    if (!(chords <= MAX_CHORDS))
        return pare_fail(error, PARE_TOO_LARGE, "this tolerance would give about %.0f chords, and the limit is %.0f",
                         chords, MAX_CHORDS);
    return PARE_OK;
}

static pare_status refuse_foreign_curves(const pare_edit *edit, pare_error *error)
{
    bool is_cubic = edit->options->curves == PARE_CURVES_CUBIC, any_curved = false;
    for (size_t i = 0; i < edit->document->shapes.count; i++) {
        const pare_storage *storage = edit->document->shapes.items[i].constraints.storage;
        if (storage && (storage->kinds & PARE_KIND(is_cubic ? PARE_CUBIC : PARE_QUADRATIC)))
            return PARE_OK;
        any_curved |= storage && storage->kinds != PARE_KIND(PARE_LINE);
    }
    if (edit->options->curves == PARE_CURVES_ANY || !any_curved)
        return PARE_OK;
    return pare_fail(error, PARE_BAD_ARGUMENT, "this output cannot hold %s curves: name one that can, such as %s",
                     is_cubic ? "cubic" : "quadratic", is_cubic ? ".otf or .svg" : ".ttf or .svg");
}

static bool is_created_with(const pare_format *format, pare_verb kind)
{
    return format && format->created_storage && (format->created_storage->kinds & PARE_KIND(kind));
}

/* In a format that has arcs and no Bézier curves, the simplest outline is the one that flattening to arcs gives. */
static bool simplifies_to_arcs(const pare_options *options, const char *extension)
{
    const pare_format *wanted = pare_format_for_extension(extension, NULL);
    return options->curves == PARE_CURVES_ANY && is_created_with(wanted, PARE_ARC) &&
           !is_created_with(wanted, PARE_CUBIC);
}

static pare_status aim_at_format(pare_open_file *file, const pare_format *wanted, pare_error *error)
{
    pare_document *document = &file->document;
    bool is_font = file->format->shapes_stand_alone && !file->format->is_font_source;
    if (!wanted->create || (wanted->shapes_stand_alone && !is_font))
        return pare_fail(error, PARE_UNSUPPORTED, "%s cannot be converted to %s", file->format->name, wanted->name);
    for (size_t i = 0; i < document->shapes.count && wanted->created_storage; i++)
        document->shapes.items[i].constraints.storage = wanted->created_storage;
    const char *lost = file->format->lost_in_conversion;
    return !lost || pare_document_note(document, lost) ? PARE_OK : pare_fail_memory(error);
}

static pare_status create_file(const pare_open_file *file, const pare_format *wanted, const char *extension,
                               pare_buffer *out, pare_error *error)
{
    pare_buffer plain = { 0 };
    bool compressed = extension && !strcmp(extension, "svgz");
    pare_status status =
        wanted->create(&file->document, file->format->shapes_stand_alone, compressed ? &plain : out, error);
    if (status == PARE_OK && compressed)
        status = pare_gzip_compress(plain.bytes, plain.size, out, error);
    pare_buffer_free(&plain);
    return status;
}

static pare_status choose_and_rearrange(pare_rearrangement *all, pare_error *error)
{
    pare_document *document = all->edit->document;
    const pare_read_options *asked = &document->asked;
    double join = asked->join.value > 0 ? pare_document_length(document, asked->join) : 0;
    if (asked->join.value > 0 && !(join > 0 && join < INFINITY))
        return pare_fail(error, PARE_BAD_ARGUMENT,
                         "the file has no size in that unit: give the distance to join as a bare number");
    if (!all->converts)
        pare_select_sole_uses(document);
    bool enough_memory = (!all->converts || pare_select_copies(document)) && (!asked->crop || pare_crop(all)) &&
                         (join == 0 || pare_join(all, join));
    return enough_memory ? PARE_OK : pare_fail_memory(error);
}

/* A request for another kind of curve, or for a number of segments, comes before the limit of points. */
static pare_status run_operator(pare_edit *edit, pare_error *error)
{
    pare_status status = (edit->flattens ? refuse_too_many_chords : refuse_foreign_curves)(edit, error);
    bool minds_limit = !edit->flattens && edit->options->curves == PARE_CURVES_ANY && !edit->options->budget;
    return status == PARE_OK ? (minds_limit ? pare_edit_run_within_limit : pare_edit_run)(edit, error) : status;
}

/* A chain stays one path, as a cutter needs it, however long that is. */
static bool note_long_chains(const pare_rearrangement *all)
{
    pare_document *document = all->edit->document;
    const pare_device device = pare_device_for(all->edit->options, all->edit->format, document);
    for (size_t i = 0; i < all->changes.count && device.limit && document->asked.join.value > 0; i++)
        if (pare_device_points_after(&device, &document->shapes.items[all->changes.items[i].shape]) > device.limit)
            return pare_document_note(document, "a joined path is over the limit of points on a device");
    return true;
}

static pare_status edit_file(pare_open_file *file, size_t size, pare_options *options, bool flattens,
                             pare_owned_result *result, pare_error *error)
{
    pare_document *document = &file->document;
    const char *extension = document->asked.extension;
    const pare_format *wanted = extension ? pare_format_for_extension(extension, NULL) : file->format;
    if (flattens && options->arcs && !is_created_with(wanted, PARE_ARC))
        return pare_fail(error, PARE_BAD_ARGUMENT, "%s cannot hold arcs: name an output that can, such as .dxf or .svg",
                         wanted->name);
    pare_edit edit = { .flattens = flattens, .format = file->format, .document = document };
    pare_rearrangement rearrangement = { &edit, .converts = wanted != file->format };
    if (!options->max_points && wanted != file->format)
        options->max_points = wanted->max_points ? wanted->max_points : SIZE_MAX;
    pare_status status = wanted == file->format ? PARE_OK : aim_at_format(file, wanted, error);
    if (status == PARE_OK)
        status = pare_edit_prepare(&edit, options, error);
    if (status == PARE_OK)
        status = choose_and_rearrange(&rearrangement, error);
    if (status == PARE_OK)
        status = run_operator(&edit, error);
    if (status == PARE_OK && !(pare_rearrangement_finish(&rearrangement) && note_long_chains(&rearrangement)))
        status = pare_fail_memory(error);
    free(rearrangement.changes.items);
    if (status != PARE_OK)
        return status;

    bool reshapes = flattens || options->curves != PARE_CURVES_ANY || options->tidy || options->budget;
    bool may_grow = reshapes || rearrangement.changes.count ||
                    (extension && document->form && strcmp(document->form, extension) != 0);
    pare_write_options writing = { !options->fix_decimals && !reshapes, extension, may_grow };
    status = wanted != file->format
                 ? create_file(file, wanted, extension, &result->output, error)
                 : pare_edit_write(&edit, writing, may_grow ? SIZE_MAX : size, &result->output, error);
    result->public.tolerance = edit.tolerance;
    if (status == PARE_OK &&
        !(pare_result_sum_up(result, document) && (!options->details || pare_details_list(result, document, options))))
        return pare_fail_memory(error);
    return status;
}

static pare_status edit_bytes(const void *bytes, size_t size, const pare_options *given, bool flattens,
                              pare_result **out, pare_error *error)
{
    *out = NULL;
    pare_options options;
    pare_status status = pare_options_accept(given, &options, error);
    if (status == PARE_OK)
        status = pare_options_check_method(&options, flattens, error);
    if (status != PARE_OK)
        return status;
    pare_read_options asked = pare_options_for_reader(&options);
    bool converts;
    status = pare_output_extension(&options, bytes, size, &asked.extension, &converts, error);
    if (status != PARE_OK)
        return status;
    if (!flattens && simplifies_to_arcs(&options, asked.extension)) {
        flattens = options.arcs = asked.arcs = true;
        options.method = PARE_METHOD_DEFAULT;
    }
    asked.round_primitives = flattens || converts;
    asked.describes_paint =
        converts || options.spot || options.layer || options.pages || options.crop || options.join > 0;
    asked.on_demand = !flattens && !converts && (!options.details || options.details_for_report) && !options.max_points;
    pare_owned_result *result = pare_result_new();
    if (!result)
        return pare_fail_memory(error);
    pare_open_file file;
    status = pare_file_open(bytes, size, asked, &file, error);
    if (status == PARE_OK)
        status = edit_file(&file, size, &options, flattens, result, error);
    pare_file_close(&file);
    return pare_result_hand_over(result, pare_options_conclude(&options, status, error), out);
}

pare_status pare_file_simplify(const void *bytes, size_t size, const pare_options *options, pare_result **result,
                               pare_error *error)
{
    return edit_bytes(bytes, size, options, false, result, error);
}

pare_status pare_file_flatten(const void *bytes, size_t size, const pare_options *options, pare_result **result,
                              pare_error *error)
{
    return edit_bytes(bytes, size, options, true, result, error);
}
