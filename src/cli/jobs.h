/* The list of files to work on. */
#ifndef PARE_CLI_JOBS_H
#define PARE_CLI_JOBS_H

#include "cli/arguments.h"
#include "cli/support.h"

/* A UFO of a designspace, and where it goes; the second may be NULL. */
typedef struct {
    char *source, *target;
} cli_master;

typedef struct {
    char *input;
    char *output;     /* the second file of a comparison; NULL if there is none */
    bool spans_files; /* the input is a UFO or a designspace */
    CLI_LIST(cli_master) masters;
    bool in_place;      /* the user asked to replace the input, by the option or by naming it as the output */
    bool output_is_new; /* so a file that is there by the time of writing is another job's */

    /* The outcome. */
    char *failure;           /* a message, or NULL */
    const char *failed_file; /* the input or the output */
    bool failed, done, is_usage_error;
    size_t bytes_before, bytes_after;
    pare_result *result;
    CLI_LIST(const char *) notes; /* the result's, and those on writing it */
} cli_job;

typedef CLI_LIST(cli_job) cli_jobs;

/* Walks the inputs, in the order of their names. An input that cannot be listed becomes a job that has failed.
 * Gives PARE_BAD_ARGUMENT on wrong usage. */
pare_status cli_list_jobs(const cli_arguments *arguments, cli_jobs *jobs, pare_error *error);

void cli_job_fail(cli_job *job, const char *file, const char *message);
void cli_job_free(cli_job *job);

/* Takes the jobs that have been freed out of the list. */
void cli_close_gaps(cli_jobs *jobs);

static inline const char *cli_job_failure(const cli_job *job)
{
    return job->failure ? job->failure : "out of memory";
}

#endif
