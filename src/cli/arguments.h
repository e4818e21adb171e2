/* The command line. */
#ifndef PARE_CLI_ARGUMENTS_H
#define PARE_CLI_ARGUMENTS_H

#include <stdio.h>

#include "pare.h"

enum { EXIT_DONE, EXIT_FOUND, EXIT_USAGE, EXIT_FILE };

typedef enum {
    COMMAND_NONE,
    COMMAND_SIMPLIFY,
    COMMAND_FLATTEN,
    COMMAND_REDUCE,
    COMMAND_CHECK,
    COMMAND_COMPARE,
    COMMAND_COUNT
} cli_command;

typedef struct {
    cli_command command;
    pare_options options;
    pare_reduce_options reducing;
    char **inputs; /* within argv, which is reordered */
    size_t input_count;
    const char *output, *report;
    bool in_place, dry_run, fix, strict, json, quiet, verbose, help, version;
} cli_arguments;

/* Returns false, with the cause in `error`, on wrong usage. */
bool cli_parse(int argc, char **argv, cli_arguments *arguments, pare_error *error);

const char *cli_command_name(cli_command command);

/* Whether the command makes a new file of each input, even if only for a dry run. */
bool cli_writes(const cli_arguments *arguments);

void cli_print_help(FILE *out, cli_command command);

#endif
