/* The command: runs the jobs on several threads, and reports them in order. */
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "base/parallel.h"
#include "cli/files.h"
#include "cli/messages.h"
#include "cli/run.h"
#include "report/report.h"

typedef struct {
    const cli_arguments *arguments;
    cli_jobs jobs;
    pthread_mutex_t lock; /* for what follows, and for the terminal */
    cli_totals totals;
    pare_buffer json, page;
    int exit_status;
    bool shows_progress;
    int percent_shown;
} batch;

static void show_progress(double fraction_done, void *context)
{
    batch *state = context;
    if ((int)(100 * fraction_done) != state->percent_shown)
        cli_print_progress(fraction_done);
    state->percent_shown = (int)(100 * fraction_done);
}

static bool has_found(const cli_arguments *arguments, const pare_result *result)
{
    bool found = result->over_tolerance || result->over_limit;
    for (size_t i = 0; i < result->finding_count; i++)
        found |= result->findings[i]->fails || arguments->strict;
    return found;
}

static void report(batch *state, const cli_job *job)
{
    cli_totals *totals = &state->totals;
    cli_print_job(state->arguments, job);
    if (state->arguments->json) {
        cli_json_job(&state->json, state->arguments, job, !totals->files);
        if (!state->json.failed)
            fwrite(state->json.bytes, 1, state->json.size, stdout);
        state->json.size = 0;
    }
    if (state->arguments->report)
        pare_report_add(&state->page,
                        &(pare_reported_file){ job->input, job->failed ? cli_job_failure(job) : NULL,
                                               job->failed ? NULL : job->result, job->bytes_before, job->bytes_after },
                        !totals->files);
    totals->files++;
    totals->failed += job->failed;
    int status = job->failed                                ? (job->is_usage_error ? EXIT_USAGE : EXIT_FILE)
                 : has_found(state->arguments, job->result) ? EXIT_FOUND
                                                            : EXIT_DONE;
    state->exit_status = status > state->exit_status ? status : state->exit_status;
    if (job->failed)
        return;
    totals->segments_before += job->result->segments_before;
    totals->segments_after += job->result->segments_after;
    totals->bytes_before += job->bytes_before;
    totals->bytes_after += job->bytes_after;
    totals->found += job->result->over_tolerance + job->result->over_limit;
}

static pare_status run_job_at(size_t index, unsigned worker, void *context)
{
    (void)worker;
    batch *state = context;
    cli_jobs *jobs = &state->jobs;
    pare_options options = state->arguments->options;

    /* Threads that will find no file left work on the shapes of the last ones. */
    size_t left = jobs->count - index;
    options.threads = left > options.threads ? 1 : (unsigned)(options.threads / left);
    if (state->shows_progress && jobs->count == 1) {
        options.progress = show_progress;
        options.progress_context = state;
    }
    cli_run_job(state->arguments, options, &jobs->items[index]);

    pthread_mutex_lock(&state->lock);
    jobs->items[index].done = true;
    if (state->shows_progress)
        cli_erase_progress();
    while (state->totals.files < jobs->count && jobs->items[state->totals.files].done) {
        cli_job *job = &jobs->items[state->totals.files];
        report(state, job);
        cli_job_free(job);
    }
    if (state->shows_progress && state->totals.files < jobs->count)
        cli_print_progress((double)state->totals.files / (double)jobs->count);
    pthread_mutex_unlock(&state->lock);
    return PARE_OK;
}

static int complain(const cli_arguments *arguments, const char *message, int exit_status)
{
    fputs("pare: ", stderr);
    cli_print_text(message);
    fputc('\n', stderr);
    if (exit_status == EXIT_USAGE)
        fprintf(stderr, "Try 'pare %s%s--help'.\n", cli_command_name(arguments->command),
                arguments->command ? " " : "");
    return exit_status;
}

static bool write_report(const char *path, pare_buffer *page)
{
    pare_report_end(page);
    int cause = page->failed ? ENOMEM : cli_write_file(path, page->bytes, page->size, &(cli_writing){ 0 });
    if (cause)
        cli_print_failure(path, strerror(cause));
    return !cause;
}

static int run_batch(const cli_arguments *arguments)
{
    batch state = { .arguments = arguments, .lock = PTHREAD_MUTEX_INITIALIZER };
    state.shows_progress = !arguments->quiet && isatty(STDERR_FILENO) && !(arguments->json && isatty(STDOUT_FILENO));
    pare_error error;
    pare_status status = cli_list_jobs(arguments, &state.jobs, &error);
    if (status != PARE_OK) {
        state.exit_status = complain(arguments, error.message, status == PARE_BAD_ARGUMENT ? EXIT_USAGE : EXIT_FILE);
    } else {
        if (arguments->json)
            fputs("{\"files\": [", stdout);
        if (arguments->report)
            pare_report_begin(&state.page, cli_command_name(arguments->command));
        if (!state.jobs.count)
            state.exit_status = complain(arguments, "found no file that pare reads", EXIT_FILE);
        pare_parallel_for(state.jobs.count, arguments->options.threads, run_job_at, &state);
        cli_print_totals(arguments, &state.totals);
        if (arguments->json)
            fputs("\n]}\n", stdout);
        if (state.json.failed)
            state.exit_status = complain(arguments, "out of memory", EXIT_FILE);
        if (arguments->report && !write_report(arguments->report, &state.page))
            state.exit_status = EXIT_FILE;
    }
    pare_buffer_free(&state.json);
    pare_buffer_free(&state.page);
    for (size_t i = 0; i < state.jobs.count; i++)
        cli_job_free(&state.jobs.items[i]);
    free(state.jobs.items);
    return state.exit_status;
}

int main(int argc, char **argv)
{
    /* A closed pipe or a limit on file size should give an error, not end the process. */
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    (void)setvbuf(stderr, NULL, _IOLBF, BUFSIZ);

    cli_arguments arguments;
    pare_error error;
    int exit_status = EXIT_DONE;
    if (argc < 2) {
        cli_print_help(stderr, COMMAND_NONE);
        return EXIT_USAGE;
    }
    if (!cli_parse(argc, argv, &arguments, &error))
        return complain(&arguments, error.message, EXIT_USAGE);
    if (arguments.help)
        cli_print_help(stdout, arguments.command);
    else if (arguments.version)
        printf("pare %s\n", pare_version());
    else
        exit_status = run_batch(&arguments);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "pare: standard output: %s\n", strerror(errno));
        return EXIT_FILE;
    }
    return exit_status;
}
