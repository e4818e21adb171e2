/* Lists every read and write of a call before any is made, so that no output replaces what it was not asked to. */
#ifndef PARE_CLI_CLASHES_H
#define PARE_CLI_CLASHES_H

#include "cli/jobs.h"

/* Gives PARE_BAD_ARGUMENT if a write would hit an input or another write, or the report anything but a page. A clash
 * among the packages of one job fails only that job. Sets each job's `output_is_new`. */
pare_status cli_refuse_clashes(const cli_arguments *arguments, cli_jobs *jobs, pare_error *error);

#endif
