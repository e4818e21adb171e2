/* The masters of a family change places one by one. Meanwhile a journal lies beside each and lists them all, so that
 * a run that is killed cannot leave them mixed unnoticed. */
#ifndef PARE_CLI_JOURNAL_H
#define PARE_CLI_JOURNAL_H

#include "cli/jobs.h"

/* Lists a master and the finished folder that is to replace it. Paths are absolute. These return 0 or an errno. */
int cli_journal_add(cli_bytes *journal, const char *master, const char *draft);
int cli_journal_write(const cli_bytes *journal, const char *master);

void cli_journal_remove(const char *master);

/* Fails the job if a journal lies beside the master, and says how to recover. False when memory runs out. */
bool cli_journal_check(const char *master, cli_job *job);

#endif
