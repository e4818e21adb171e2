/* What the command tells a person, on standard error. */
#ifndef PARE_CLI_MESSAGES_H
#define PARE_CLI_MESSAGES_H

#include "cli/jobs.h"
#include "cli/support.h"

typedef struct {
    size_t files, failed, segments_before, segments_after, bytes_before, bytes_after, found;
} cli_totals;

/* Its context is a FILE. */
pare_byte_sink cli_write_to_stream;

/* Text from a file or its name, with control characters and stray bytes made visible. */
void cli_print_text(const char *text);

void cli_print_failure(const char *path, const char *cause);
void cli_print_job(const cli_arguments *arguments, const cli_job *job);
void cli_print_totals(const cli_arguments *arguments, const cli_totals *totals);

void cli_print_progress(double fraction_done);
void cli_erase_progress(void);

#endif
