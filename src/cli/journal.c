/* An entry is three strings, each with its NUL: the master, its draft, and the draft's inode number. A swap exchanges
 * the names, so only the number tells which folder is the new one. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for asprintf */
#include "cli/journal.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/files.h"

#define SUFFIX ".pare-journal"

enum { MASTER, DRAFT, INODE, FIELDS };
enum { MOST_BYTES = 1 << 24, NUMBER_ROOM = 24 };

static char *journal_beside(const char *master)
{
    char *path;
    const char *name = cli_base_name(master);
    return asprintf(&path, "%.*s.%s" SUFFIX, (int)(name - master), master, name) < 0 ? NULL : path;
}

static void say(cli_bytes *message, const char *text)
{
    cli_bytes_append(text, strlen(text), message);
}

/* Empty if it is not there. */
static const char *inode_of(const char *path, char number[NUMBER_ROOM])
{
    struct stat status;
    number[0] = '\0';
    if (lstat(path, &status) == 0)
        (void)snprintf(number, NUMBER_ROOM, "%ju", (uintmax_t)status.st_ino);
    return number;
}

int cli_journal_add(cli_bytes *journal, const char *master, const char *draft)
{
    char number[NUMBER_ROOM];
    const char *entry[FIELDS] = { master, draft, inode_of(draft, number) };
    if (!number[0])
        return errno;
    for (size_t i = 0; i < FIELDS; i++)
        cli_bytes_append(entry[i], strlen(entry[i]) + 1, journal);
    return journal->failed ? ENOMEM : 0;
}

int cli_journal_write(const cli_bytes *journal, const char *master)
{
    char *path = journal_beside(master);
    int cause = path ? cli_write_file(path, journal->bytes, journal->size, &(cli_writing){ .durable = true }) : ENOMEM;
    free(path);
    return cause;
}

void cli_journal_remove(const char *master)
{
    char *path = journal_beside(master);
    if (path)
        (void)unlink(path);
    free(path);
}

static bool read_entry(const cli_bytes *journal, size_t *at, const char *entry[FIELDS])
{
    for (size_t i = 0; i < FIELDS; i++) {
        if (*at >= journal->size || !memchr(journal->bytes + *at, '\0', journal->size - *at))
            return false;
        entry[i] = (const char *)journal->bytes + *at;
        *at += strlen(entry[i]) + 1;
    }
    return true;
}

/* Lists the swaps that are still due. False if that cannot be told, as in a copy of the folders. */
static bool list_swaps(const cli_bytes *journal, const char *master, cli_bytes *message)
{
    bool lists_master = false;
    const char *entry[FIELDS];
    char number[NUMBER_ROOM];
    for (size_t at = 0; read_entry(journal, &at, entry);) {
        lists_master |= !strcmp(entry[MASTER], master);
        if (!strcmp(inode_of(entry[MASTER], number), entry[INODE]))
            continue;
        if (strcmp(inode_of(entry[DRAFT], number), entry[INODE]) != 0)
            return false;
        const char *words[] = { "replace '", entry[MASTER], "' by '", entry[DRAFT], "', then " };
        for (size_t i = 0; i < CLI_COUNT(words); i++)
            say(message, words[i]);
    }
    return lists_master;
}

bool cli_journal_check(const char *master, cli_job *job)
{
    char *path = journal_beside(master);
    cli_bytes journal = { 0 }, message = { 0 };
    if (path && !job->failed && access(path, F_OK) == 0) {
        say(&message, "a run was stopped while it replaced the masters, so they may not match. To recover, ");
        size_t start = message.size;
        if (cli_read_file(path, MOST_BYTES, &journal) != 0 || !list_swaps(&journal, master, &message)) {
            message.size = start;
            say(&message, "compare each master with its other version in a folder .pare-* beside it, then ");
        }
        say(&message, "delete .pare-* and .*" SUFFIX " beside the masters");
        cli_bytes_append("", 1, &message);
        if (!message.failed)
            cli_job_fail(job, job->input, (const char *)message.bytes);
    }
    bool enough_memory = path && !message.failed;
    free(path);
    cli_bytes_free(&journal);
    cli_bytes_free(&message);
    return enough_memory;
}
