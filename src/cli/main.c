/* The command: runs the jobs on several threads, and reports them in order. */
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "cli/files.h"
#include "cli/messages.h"
#include "cli/run.h"
#include "cli/support.h"

enum { MAX_THREADS = 255, STACK_SIZE = 8 << 20 /* the default is far smaller in some C libraries */ };

typedef struct {
    const cli_arguments *arguments;
    cli_jobs jobs;
    atomic_size_t next_job;
    pthread_mutex_t lock; /* for what follows, and for the terminal */
    cli_totals totals;
    pare_report *json, *page;
    cli_bytes page_text;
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
    for (size_t i = 0; i < result->skipped_count; i++)
        found |= result->skip_codes[i] == PARE_SKIP_OVER_BUDGET;
    return found;
}

static void add_to_reports(const batch *state, const cli_job *job)
{
    const cli_arguments *arguments = state->arguments;
    bool has_output = !arguments->dry_run && (!job->failed || arguments->command == COMMAND_COMPARE);
    pare_report_entry entry = { .size = sizeof entry,
                                .input = job->input,
                                .output = !has_output           ? NULL
                                          : arguments->in_place ? job->input
                                                                : job->output,
                                .result = job->failed ? NULL : job->result,
                                .failure = job->failed ? cli_job_failure(job) : NULL,
                                .bytes_before = job->bytes_before,
                                .bytes_after = job->bytes_after,
                                .notes = job->notes.items,
                                .note_count = job->notes.count };
    if (state->json)
        (void)pare_report_add(state->json, &entry);
    if (state->page)
        (void)pare_report_add(state->page, &entry);
}

static void report(batch *state, const cli_job *job)
{
    cli_totals *totals = &state->totals;
    cli_print_job(state->arguments, job);
    add_to_reports(state, job);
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

static void run_job_at(batch *state, size_t index)
{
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
}

static void *take_jobs(void *context)
{
    batch *state = context;
    for (size_t index; (index = atomic_fetch_add(&state->next_job, 1)) < state->jobs.count;)
        run_job_at(state, index);
    return NULL;
}

/* If threads cannot be had, this one does it all. */
static void run_jobs(batch *state)
{
    pthread_t threads[MAX_THREADS];
    pthread_attr_t attributes;
    size_t started = 0;
    if (pthread_attr_init(&attributes) == 0) {
        (void)pthread_attr_setstacksize(&attributes, STACK_SIZE);
        while (started + 1 < state->arguments->options.threads && started + 1 < state->jobs.count &&
               started < MAX_THREADS && pthread_create(&threads[started], &attributes, take_jobs, state) == 0)
            started++;
        pthread_attr_destroy(&attributes);
    }
    take_jobs(state);
    while (started--)
        pthread_join(threads[started], NULL);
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

static void run_and_report(batch *state)
{
    const cli_arguments *arguments = state->arguments;
    const char *operation = arguments->fix ? "fix" : cli_command_name(arguments->command);
    if (arguments->json)
        state->json = pare_report_new(PARE_REPORT_JSON, operation, cli_write_to_stream, stdout);
    if (arguments->report)
        state->page = pare_report_new(PARE_REPORT_HTML, operation, cli_bytes_append, &state->page_text);
    if (!state->jobs.count)
        state->exit_status = complain(arguments, "found no file that pare reads", EXIT_FILE);
    run_jobs(state);
    cli_print_totals(arguments, &state->totals);
    if (arguments->json && (!state->json || pare_report_finish(state->json) != PARE_OK))
        state->exit_status = complain(arguments, "out of memory", EXIT_FILE);
    if (!arguments->report)
        return;
    const cli_bytes *text = &state->page_text;
    int cause = !state->page || pare_report_finish(state->page) != PARE_OK || text->failed
                    ? ENOMEM
                    : cli_write_file(arguments->report, text->bytes, text->size, &(cli_writing){ 0 });
    if (cause) {
        cli_print_failure(arguments->report, strerror(cause));
        state->exit_status = EXIT_FILE;
    }
}

static int run_batch(const cli_arguments *arguments)
{
    batch state = { .arguments = arguments, .lock = PTHREAD_MUTEX_INITIALIZER };
    state.shows_progress = !arguments->quiet && isatty(STDERR_FILENO) && !(arguments->json && isatty(STDOUT_FILENO));
    pare_error error;
    pare_status status = cli_list_jobs(arguments, &state.jobs, &error);
    if (status != PARE_OK)
        state.exit_status = complain(arguments, error.message, status == PARE_BAD_ARGUMENT ? EXIT_USAGE : EXIT_FILE);
    else
        run_and_report(&state);
    cli_bytes_free(&state.page_text);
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
