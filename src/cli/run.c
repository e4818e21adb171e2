#include "cli/run.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "cli/attributes.h"
#include "cli/files.h"
#include "cli/packages.h"

static bool read_into(cli_job *job, const char *path, cli_bytes *bytes)
{
    int cause = cli_read_input(path, bytes);
    if (cause)
        cli_job_fail(job, path,
                     cause == ENOENT && cli_is_package(path) ? "metainfo.plist: the file is missing" : strerror(cause));
    return !cause;
}

static bool check(cli_job *job, pare_status status, const char *file, const char *message)
{
    if (status != PARE_OK)
        cli_job_fail(job, file, message);
    job->is_usage_error = status == PARE_BAD_ARGUMENT;
    return status == PARE_OK;
}

static void compare(const pare_options *options, const cli_bytes *before, cli_job *job)
{
    cli_bytes after = { 0 };
    if (read_into(job, job->output, &after)) {
        pare_error error = { "" };
        pare_status status =
            pare_file_compare(before->bytes, before->size, after.bytes, after.size, options, &job->result, &error);
        bool is_after = !strncmp(error.message, "after: ", 7), is_before = !strncmp(error.message, "before: ", 8);
        check(job, status, is_after ? job->output : job->input, error.message + (is_after ? 7 : is_before ? 8 : 0));
        job->bytes_after = after.size;
    }
    cli_bytes_free(&after);
}

static bool same_extension(const char *first, const char *second)
{
    const char *a = cli_extension(first), *b = cli_extension(second);
    return a && b && !strcasecmp(a, b);
}

static pare_status operate(const cli_arguments *arguments, const pare_options *options, const cli_bytes *input,
                           pare_result **result, pare_error *error)
{
    if (arguments->command == COMMAND_REDUCE)
        return pare_file_reduce(input->bytes, input->size, &arguments->reducing, options, result, error);
    if (arguments->command == COMMAND_CHECK)
        return (arguments->fix ? pare_file_fix : pare_file_check)(input->bytes, input->size, options, result, error);
    if (arguments->command == COMMAND_FLATTEN)
        return pare_file_flatten(input->bytes, input->size, options, result, error);
    return pare_file_simplify(input->bytes, input->size, options, result, error);
}

/* Returns CLI_LOST_ flags. */
static unsigned edit(const cli_arguments *arguments, pare_options options, const cli_bytes *input, cli_job *job)
{
    const char *path = arguments->in_place ? job->input : job->output;
    if (job->output && !same_extension(job->input, job->output))
        options.output_extension = cli_extension(job->output);
    pare_error error;
    pare_status status = operate(arguments, &options, input, &job->result, &error);
    job->bytes_after = cli_writes(arguments) ? 0 : input->size;
    if (!check(job, status, job->input, error.message) || !cli_writes(arguments))
        return 0;
    const pare_result *result = job->result;
    job->bytes_after = result->size;
    if (arguments->dry_run)
        return 0;
    if (result->package_count)
        return cli_write_packages(job, path);
    if (job->in_place && result->size == input->size && !memcmp(result->bytes, input->bytes, input->size))
        return 0;
    cli_writing how = { .durable = job->in_place, .is_new = job->output_is_new };
    int cause = cli_write_file(path, result->bytes, result->size, &how);
    if (cause)
        cli_job_fail(job, path, strerror(cause));
    return how.lost;
}

static void list_notes(cli_job *job, unsigned lost)
{
    bool listed = true;
    for (size_t i = 0; i < job->result->note_count && listed; i++)
        listed = cli_push(&job->notes, job->result->notes[i]);
    if (listed && lost & CLI_LOST_LINKS)
        listed = cli_push(&job->notes, "a hard link was split: the file's other names keep the old content");
    if (listed && lost & CLI_LOST_ATTRIBUTES)
        listed = cli_push(&job->notes, "some extended attributes could not be kept");
    if (!listed)
        cli_job_fail(job, job->input, strerror(ENOMEM));
}

/* The sizes of an input of several files are those of the files that were read. */
static void count_related_bytes(const cli_arguments *arguments, size_t before, size_t after, cli_job *job)
{
    const pare_result *result = job->result;
    job->bytes_before += before;
    job->bytes_after += result->package_count ? before : after;
    for (size_t i = 0; i < result->file_count && cli_writes(arguments); i++)
        job->bytes_after += result->files[i].size - result->files[i].size_before;
}

void cli_run_job(const cli_arguments *arguments, pare_options options, cli_job *job)
{
    cli_bytes input = { 0 };
    cli_related before = { .input = job->input }, after = { .input = job->output };
    options.read_file = job->spans_files || arguments->command == COMMAND_COMPARE ? cli_read_related : NULL;
    options.read_context = &before;
    options.after_read_context = &after;
    unsigned lost = 0;
    if (!job->failed && read_into(job, job->input, &input)) {
        job->bytes_before = input.size;
        if (arguments->command == COMMAND_COMPARE)
            compare(&options, &input, job);
        else
            lost = edit(arguments, options, &input, job);
    }
    if (job->result && !job->failed)
        list_notes(job, lost);
    if (job->result)
        count_related_bytes(arguments, before.total, after.total, job);
    cli_bytes_free(&before.last);
    cli_bytes_free(&after.last);
    cli_bytes_free(&input);
}
