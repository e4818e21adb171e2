/* Reading and writing whole files. The path "-" is standard input or output. Each function returns 0 or an errno. */
#ifndef PARE_CLI_FILES_H
#define PARE_CLI_FILES_H

#include "cli/support.h"

enum { CLI_SNIFFED_BYTES = 1 << 14 /* enough to tell a format by */, CLI_MAX_LINKS = 40 };

/* Reads at most `limit` bytes. */
int cli_read_file(const char *path, size_t limit, cli_bytes *out);

typedef struct {
    bool durable;  /* wait for the disk before the rename */
    bool is_new;   /* fail with EEXIST rather than replace a file */
    unsigned lost; /* gains the CLI_LOST_ flags of a file that is replaced */
} cli_writing;

/* Writes beside the target and renames, so that a failure leaves the old file or none. Follows a symbolic link, keeps
 * the attributes of a file that is replaced, and makes missing folders. */
int cli_write_file(const char *path, const unsigned char *bytes, size_t size, cli_writing *how);

/* What follows the last slash, and the last dot after that; the latter may be NULL. */
const char *cli_base_name(const char *path);
const char *cli_extension(const char *path);

/* A new string, or NULL when memory runs out. */
char *cli_join(const char *folder, const char *name);

#endif
