/* What a file has besides its bytes, and must pass on to the one that takes its place. */
#ifndef PARE_CLI_ATTRIBUTES_H
#define PARE_CLI_ATTRIBUTES_H

#include <sys/stat.h>

/* What could not be passed on. */
enum { CLI_LOST_LINKS = 1, CLI_LOST_ATTRIBUTES = 2 };

/* Gives an open file or folder the owner, mode and extended attributes, access lists among them, of the one at
 * `old_path`. Returns CLI_LOST_ flags. */
unsigned cli_pass_on_attributes(int file, const char *old_path, const struct stat *old);

#endif
