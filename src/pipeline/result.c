#include "pipeline/result.h"

#include <stdio.h>
#include <string.h>

#include "geometry/grid.h"
#include "layout.h"
#include "pipeline/selection.h"
#include "report/sketch.h"

enum { COLOUR_DECIMALS = 3 };

pare_owned_result *pare_result_new(void)
{
    return calloc(1, sizeof(pare_owned_result));
}

void pare_result_free(pare_result *public)
{
    pare_owned_result *result = (pare_owned_result *)public;
    if (!result)
        return;
    for (size_t i = 0; i < result->texts.count; i++)
        free(result->texts.items[i]);
    for (size_t i = 0; i < result->details.count; i++) {
        pare_detail *detail = result->details.items[i];
        pare_path_free((pare_path *)detail->before);
        pare_path_free((pare_path *)detail->after);
        free((double *)detail->error_curve);
        free(((pare_sketched_detail *)detail)->sketch);
        free(detail);
    }
    for (size_t i = 0; i < result->findings.count; i++)
        free(result->findings.items[i]);
    free(result->findings.items);
    free(result->details.items);
    free(result->texts.items);
    free(result->skipped.items);
    free(result->skip_codes.items);
    free(result->notes.items);
    free(result->packages.items);
    free(result->files.items);
    pare_buffer_free(&result->output);
    free(result);
}

const char *pare_result_text(pare_owned_result *result, const char *text)
{
    char *copy = strdup(text);
    if (copy && pare_array_push(&result->texts, copy))
        return copy;
    free(copy);
    return NULL;
}

const char *pare_result_label(pare_owned_result *result, const pare_shape *shape)
{
    char place[96];
    int length = snprintf(place, sizeof place, shape->page ? "%.32s on page %zu" : "%.32s", shape->kind, shape->page);
    if (shape->line)
        (void)snprintf(place + length, sizeof place - (size_t)length, " at line %zu", shape->line);
    return pare_result_text(result, shape->name ? shape->name : place);
}

bool pare_result_note(pare_owned_result *result, const char *note)
{
    const char *copy = pare_result_text(result, note);
    return copy && pare_array_push(&result->notes, copy);
}

bool pare_result_list(pare_owned_result *result, const pare_shape *shape, const char *reason)
{
    const char *label = pare_result_label(result, shape);
    return label && reason && pare_array_push(&result->skip_codes, pare_reason_code(reason)) &&
           pare_array_push(&result->skipped, (pare_skipped){ label, pare_reason_text(reason) });
}

static bool take_files(pare_owned_result *result, const pare_document *document)
{
    for (size_t i = 0; i < document->packages.count; i++) {
        const char *package = pare_result_text(result, document->packages.items[i]);
        if (!package || !pare_array_push(&result->packages, package))
            return false;
    }
    for (size_t i = 0; i < document->files.count; i++) {
        pare_changed_file file = document->files.items[i];
        char *copy = malloc(file.size + 1);
        if (!copy || !pare_array_push(&result->texts, copy)) {
            free(copy);
            return false;
        }
        file.bytes = memcpy(copy, file.bytes, file.size);
        file.path = pare_result_text(result, file.path);
        if (!file.path || !pare_array_push(&result->files, file))
            return false;
    }
    return true;
}

bool pare_result_sum_up(pare_owned_result *result, const pare_document *document)
{
    pare_result *sums = &result->public;
    const pare_shape *worst = NULL;
    for (size_t i = 0; i < document->shapes.count; i++) {
        const pare_shape *shape = &document->shapes.items[i];
        sums->segments_before += shape->result.segments_before;
        sums->segments_after += shape->changed ? shape->result.segments_after : shape->result.segments_before;
        if (pare_shape_error_bound(shape) > sums->error_bound) {
            sums->error_bound = pare_shape_error_bound(shape);
            worst = shape;
        }
        const char *reason = shape->changed && shape->result.remark ? shape->result.remark : shape->skip_reason;
        if (reason && reason != pare_not_selected && !pare_result_list(result, shape, reason))
            return false;
    }
    for (size_t i = 0; i < document->notes.count; i++)
        if (!pare_result_note(result, document->notes.items[i]))
            return false;
    sums->shapes = document->shapes.count;
    sums->y_is_up = document->y_is_up;
    return take_files(result, document) && (!worst || (sums->worst_shape = pare_result_label(result, worst)));
}

bool pare_result_wants(const pare_shape *shape)
{
    return shape->skip_reason != pare_not_selected && (shape->path.segments.count || shape->result.sketch);
}

static bool describe_paint(pare_owned_result *result, const pare_shape *shape, pare_detail *detail)
{
    const pare_colour *colour = &shape->paint.colour;
    pare_buffer text = { 0 };
    pare_buffer_append_text(&text, colour->model ? colour->model : "");
    for (unsigned i = 0; i < colour->count && colour->model; i++)
        pare_layout_add_numbers(&text, " ", &(double){ pare_round(colour->components[i], COLOUR_DECIMALS) }, 1, "");
    pare_buffer_append_byte(&text, 0);
    bool stored =
        !text.failed && (!colour->model || (detail->colour = pare_result_text(result, (const char *)text.bytes)));
    pare_buffer_free(&text);
    return stored && (!shape->spot || (detail->spot = pare_result_text(result, shape->spot))) &&
           (!shape->layer || (detail->layer = pare_result_text(result, shape->layer)));
}

pare_detail *pare_result_detail(pare_owned_result *result, const pare_shape *shape)
{
    const char *label = pare_result_label(result, shape);
    pare_detail *detail = label ? calloc(1, sizeof(pare_sketched_detail)) : NULL;
    if (!detail || !pare_array_push(&result->details, detail)) {
        free(detail);
        return NULL;
    }
    *detail =
        (pare_detail){ .shape = label,
                       .page = shape->page,
                       .line = shape->line,
                       .skip_reason = pare_reason_text(shape->skip_reason),
                       .segments_before = shape->result.segments_before,
                       .segments_after = shape->changed ? shape->result.segments_after : shape->result.segments_before,
                       .error_bound = pare_shape_error_bound(shape) };
    return describe_paint(result, shape, detail) ? detail : NULL;
}

bool pare_result_finding(pare_owned_result *result, pare_finding finding)
{
    pare_finding *own = finding.message ? malloc(sizeof *own) : NULL;
    if (!own || !pare_array_push(&result->findings, own)) {
        free(own);
        return false;
    }
    *own = finding;
    own->fails = finding.code < PARE_FINDING_MISSING_EXTREME;
    if (finding.detail) {
        own->shape = finding.detail->shape;
        own->page = finding.detail->page;
        own->line = finding.detail->line;
    }
    return true;
}

pare_status pare_result_hand_over(pare_owned_result *result, pare_status status, pare_result **out)
{
    if (status != PARE_OK) {
        pare_result_free((pare_result *)result);
        return status;
    }
    result->public.bytes = result->output.bytes;
    result->public.size = result->output.size;
    result->public.skipped = result->skipped.items;
    result->public.skip_codes = result->skip_codes.items;
    result->public.skipped_count = result->skipped.count;
    result->public.notes = result->notes.items;
    result->public.note_count = result->notes.count;
    result->public.details = (const pare_detail *const *)result->details.items;
    result->public.detail_count = result->details.count;
    result->public.findings = (const pare_finding *const *)result->findings.items;
    result->public.finding_count = result->findings.count;
    result->public.packages = result->packages.items;
    result->public.package_count = result->packages.count;
    result->public.files = result->files.items;
    result->public.file_count = result->files.count;
    *out = &result->public;
    return status;
}
