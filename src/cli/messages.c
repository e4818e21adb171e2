#include "cli/messages.h"

#include <math.h>
#include <string.h>

#include "cli/support.h"

enum { BAR_WIDTH = 30, REASONS_SHOWN = 3, ADVICE_SHOWN = 10 };

void cli_write_to_stream(const void *bytes, size_t size, void *stream)
{
    fwrite(bytes, 1, size, stream);
}

void cli_print_text(const char *text)
{
    pare_text_escape(text, cli_write_to_stream, stderr);
}

static const char *shown_name(const char *path)
{
    return strcmp(path, "-") ? path : "(standard stream)";
}

/* Three digits, rounded up so that it is still a bound. */
static double shown_bound(const pare_result *result)
{
    double bound = result->error_bound;
    if (!(bound > 0 && bound < INFINITY))
        return bound;
    double step = pow(10, floor(log10(bound)) - 2), rounded = ceil(bound / step) * step;
    return bound <= result->tolerance && rounded > result->tolerance ? result->tolerance : rounded;
}

static void print_reasons(const pare_result *result)
{
    const char *shown[REASONS_SHOWN];
    size_t reasons = 0, covered = 0;
    for (size_t i = 0; i < result->skipped_count && reasons < REASONS_SHOWN; i++) {
        const char *reason = result->skipped[i].reason;
        size_t known = 0, count = 0;
        while (known < reasons && strcmp(shown[known], reason) != 0)
            known++;
        if (known < reasons)
            continue;
        for (size_t k = i; k < result->skipped_count; k++)
            count += !strcmp(result->skipped[k].reason, reason);
        shown[reasons++] = reason;
        covered += count;
        fputs("; skipped ", stderr);
        cli_print_text(result->skipped[i].shape);
        if (count > 1)
            fprintf(stderr, " and %zu more", count - 1);
        fputs(": ", stderr);
        cli_print_text(reason);
    }
    if (covered < result->skipped_count)
        fprintf(stderr, "; skipped %zu more (-v lists them)", result->skipped_count - covered);
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static size_t nodes_saved(size_t before, size_t after)
{
    return before > after ? before - after : 0;
}

static void print_edit(const cli_arguments *arguments, const cli_job *job)
{
    const pare_result *result = job->result;
    if (arguments->command == COMMAND_REDUCE)
        fprintf(stderr, ": %zu -> %zu control points", result->points_before, result->points_after);
    else
        fprintf(stderr, ": %zu -> %zu segments", result->segments_before, result->segments_after);
    fprintf(stderr, ", %zu -> %zu bytes, error at most %g", job->bytes_before, job->bytes_after, shown_bound(result));
    if (result->tolerance > 0)
        fprintf(stderr, " (tolerance %g)", result->tolerance);
}

static void print_check(const cli_arguments *arguments, const cli_job *job)
{
    const pare_result *result = job->result;
    size_t most = 0, degenerate = 0, nodes = 0;
    for (size_t i = 0; i < result->detail_count; i++) {
        most = result->details[i]->device_points > most ? result->details[i]->device_points : most;
        degenerate += result->details[i]->degenerate;
        nodes += result->details[i]->segments_before;
    }
    fprintf(stderr, ": %zu path%s of up to %zu points", result->detail_count, plural(result->detail_count), most);
    if (arguments->fix)
        fprintf(stderr, ", %zu fixed", result->fixed);
    if (result->max_points)
        fprintf(stderr, ", %zu %sover the limit of %zu", result->over_limit, arguments->fix ? "still " : "",
                result->max_points);
    if (arguments->fix)
        fprintf(stderr, "; %zu -> %zu bytes, error at most %g (tolerance %g)", job->bytes_before, job->bytes_after,
                shown_bound(result), result->tolerance);
    else
        fprintf(stderr, "; %zu degenerate segment%s; simplify would remove %zu of %zu nodes", degenerate,
                plural(degenerate), nodes_saved(result->segments_before, result->segments_after), nodes);
}

static void print_labelled(const char *label, const char *text)
{
    if (!text)
        return;
    fputs(label, stderr);
    cli_print_text(text);
}

static void print_repair(const pare_detail *detail)
{
    if (detail->remedy)
        fprintf(stderr, "; %s, now up to %zu", detail->remedy, detail->device_points_after);
    else if (detail->fitting_tolerance > 0)
        fprintf(stderr, "; over the limit, but --fix -t %g would do", detail->fitting_tolerance);
    else if (detail->over_limit)
        fputs(detail->skip_reason ? "; over the limit, and cannot be edited"
                                  : "; over the limit, and no tolerance was found that would do",
              stderr);
}

static void print_advice(const pare_detail *detail)
{
    fprintf(stderr, ", %zu degenerate segment%s; simplify would remove %zu of %zu nodes", detail->degenerate,
            plural(detail->degenerate), nodes_saved(detail->segments_before, detail->segments_after),
            detail->segments_before);
    if (detail->fitting_tolerance > 0)
        fprintf(stderr, "; over the limit, but flatten -t %g fits", detail->fitting_tolerance);
    else if (detail->over_limit)
        fprintf(stderr, "; over the limit, and flatten alone cannot fit it%s",
                detail->skip_reason ? "" : ": try --fix");
}

static void print_checked_shape(const cli_arguments *arguments, const pare_detail *detail)
{
    print_labelled("\n  ", detail->shape);
    fprintf(stderr, ": %zu points", detail->device_points);
    (arguments->fix ? print_repair : print_advice)(detail);
    if (!arguments->verbose)
        return;
    print_labelled("; spot colour ", detail->spot);
    print_labelled(detail->spot ? ", " : "; colour ", detail->colour);
    print_labelled("; layer ", detail->layer);
}

static void print_finding(const pare_finding *finding)
{
    fputs("\n  ", stderr);
    if (finding->shape)
        cli_print_text(finding->shape);
    else if (finding->page && finding->line)
        fprintf(stderr, "page %zu, line %zu", finding->page, finding->line);
    else if (finding->page || finding->line)
        fprintf(stderr, finding->page ? "page %zu" : "line %zu", finding->page ? finding->page : finding->line);
    if (finding->has_place)
        fprintf(stderr, " at (%g, %g)", finding->at.x, finding->at.y);
    fputs(finding->shape || finding->page || finding->line ? ": " : "", stderr);
    cli_print_text(finding->message);
}

static void print_findings(const cli_arguments *arguments, const pare_result *result)
{
    size_t advice = 0, most = arguments->verbose || arguments->strict ? result->finding_count : ADVICE_SHOWN;
    for (size_t i = 0; i < result->finding_count; i++)
        if (result->findings[i]->fails || advice++ < most)
            print_finding(result->findings[i]);
    if (advice > most)
        fprintf(stderr, "\n  and %zu more findings (-v lists them)", advice - most);
}

static void print_comparison(const cli_job *job)
{
    const pare_result *result = job->result;
    fprintf(stderr, ": %zu -> %zu segments, distance at most %g", result->segments_before, result->segments_after,
            shown_bound(result));
    if (result->worst_shape) {
        fputs(" in ", stderr);
        cli_print_text(result->worst_shape);
    }
    fprintf(stderr, "; %zu of %zu shapes over the tolerance %g", result->over_tolerance, result->shapes,
            result->tolerance);
}

void cli_print_failure(const char *path, const char *cause)
{
    fputs("pare: ", stderr);
    cli_print_text(shown_name(path));
    fputs(": ", stderr);
    cli_print_text(cause);
    fputc('\n', stderr);
}

void cli_print_job(const cli_arguments *arguments, const cli_job *job)
{
    if (job->failed)
        cli_print_failure(job->failed_file, cli_job_failure(job));
    if (job->failed || arguments->quiet)
        return;
    cli_print_text(shown_name(job->input));
    if (arguments->command == COMMAND_COMPARE)
        print_comparison(job);
    else if (arguments->command == COMMAND_CHECK)
        print_check(arguments, job);
    else
        print_edit(arguments, job);
    for (size_t i = 0; i < job->notes.count; i++) {
        fputs("; ", stderr);
        cli_print_text(job->notes.items[i]);
    }
    if (!arguments->verbose && arguments->command != COMMAND_COMPARE)
        print_reasons(job->result);
    for (size_t i = 0; i < job->result->detail_count && arguments->command == COMMAND_CHECK; i++)
        if (arguments->verbose || job->result->details[i]->over_limit || job->result->details[i]->remedy)
            print_checked_shape(arguments, job->result->details[i]);
    print_findings(arguments, job->result);
    for (size_t i = 0; i < job->result->skipped_count && arguments->verbose; i++) {
        fputs(arguments->command == COMMAND_COMPARE ? "\n  " : "\n  skipped ", stderr);
        cli_print_text(job->result->skipped[i].shape);
        fputs(": ", stderr);
        cli_print_text(job->result->skipped[i].reason);
    }
    fputc('\n', stderr);
}

void cli_print_totals(const cli_arguments *arguments, const cli_totals *totals)
{
    if (arguments->quiet || totals->files < 2)
        return;
    fprintf(stderr, "%zu files: %zu -> %zu segments", totals->files, totals->segments_before, totals->segments_after);
    if (arguments->command == COMMAND_CHECK)
        fprintf(stderr, "; %zu paths over the limit", totals->found);
    else
        fprintf(stderr, ", %zu -> %zu bytes", totals->bytes_before, totals->bytes_after);
    if (arguments->command == COMMAND_COMPARE)
        fprintf(stderr, "; %zu shapes over the tolerance", totals->found);
    if (totals->failed)
        fprintf(stderr, "; %zu failed", totals->failed);
    fputc('\n', stderr);
}

void cli_print_progress(double fraction_done)
{
    fputs("\r[", stderr);
    for (int i = 0; i < BAR_WIDTH; i++)
        fputc(i < fraction_done * BAR_WIDTH ? '#' : ' ', stderr);
    fprintf(stderr, "] %3.0f%%", 100 * fraction_done);
    fflush(stderr);
}

void cli_erase_progress(void)
{
    fprintf(stderr, "\r%*s\r", BAR_WIDTH + 7, "");
}
