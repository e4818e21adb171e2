#include "cli/arguments.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/support.h"

#define FOR(command) (1u << COMMAND_##command)
#define WRITERS (FOR(SIMPLIFY) | FOR(FLATTEN) | FOR(REDUCE))
#define ALL (~0u)

#define reject(error, ...) (cli_describe((error), __VA_ARGS__), false)

/* An option with no `read` and no `flag` is the library's, which also says what it expects. */
typedef struct {
    const char *name;
    char letter;
    bool has_value;
    unsigned commands;
    bool (*read)(const char *value, cli_arguments *arguments);
    const char *expects;
    size_t flag; /* an offset in the arguments */
} option;

static const char *const command_names[COMMAND_COUNT] = {
    [COMMAND_NONE] = "",         [COMMAND_SIMPLIFY] = "simplify", [COMMAND_FLATTEN] = "flatten",
    [COMMAND_REDUCE] = "reduce", [COMMAND_CHECK] = "check",       [COMMAND_COMPARE] = "compare"
};

const char *cli_command_name(cli_command command)
{
    return command_names[command];
}

bool cli_writes(const cli_arguments *arguments)
{
    return (WRITERS >> arguments->command & 1) || arguments->fix;
}

static bool read_output(const char *value, cli_arguments *arguments)
{
    arguments->output = value;
    return *value;
}

static bool read_report(const char *value, cli_arguments *arguments)
{
    arguments->report = value;
    arguments->options.details_for_report = true;
    return *value && strcmp(value, "-") != 0;
}

/* The place of a word in a list that ends with NULL, or -1. */
static int place_in(const char *const *words, const char *word)
{
    for (int i = 0; words[i]; i++)
        if (!strcmp(words[i], word))
            return i;
    return -1;
}

static bool read_method(const char *value, cli_arguments *arguments)
{
    pare_options *options = &arguments->options;
    return pare_options_set(options, "method", value, NULL) == PARE_OK &&
           (options->method == PARE_METHOD_FAST ||
            (options->method >= PARE_METHOD_FEWEST) == (arguments->command == COMMAND_FLATTEN));
}

static bool read_reduce_method(const char *value, cli_arguments *arguments)
{
    int place = place_in((const char *const[]){ "minimax", "least-squares", "weighted", NULL }, value);
    arguments->reducing.method = (pare_method)(PARE_METHOD_MINIMAX + place);
    return place >= 0;
}

static bool read_ends(const char *value, cli_arguments *arguments)
{
    int place = place_in((const char *const[]){ "free", "0", "1", "2", NULL }, value);
    arguments->reducing.ends = (pare_ends)(PARE_ENDS_FREE + place);
    return place >= 0;
}

/* "N" or "N,M", each from 1 to `most`. */
static bool read_pair(const char *text, double most, size_t pair[2])
{
    char *end;
    double first = strtod(text, &end), second = *end == ',' ? strtod(end + 1, &end) : first;
    if (*end || !(first >= 1 && first <= most && second >= 1 && second <= most))
        return false;
    pair[0] = (size_t)first;
    pair[1] = (size_t)second;
    return (double)pair[0] == first && (double)pair[1] == second;
}

static bool read_degree(const char *value, cli_arguments *arguments)
{
    return read_pair(value, PARE_MAX_DEGREE, arguments->reducing.degree);
}

static bool read_points(const char *value, cli_arguments *arguments)
{
    return read_pair(value, PARE_MAX_SPLINE_POINTS, arguments->reducing.points);
}

#define OWN(commands, read, expects) true, commands, read, expects, 0
#define FLAG(commands, field) false, commands, NULL, NULL, offsetof(cli_arguments, field)
#define VALUE(commands) true, commands, NULL, NULL, 0
#define SWITCH(commands) false, commands, NULL, NULL, 0

static const option options[] = {
    { "output", 'o', OWN(WRITERS | FOR(CHECK), read_output, "a file, a folder or -") },
    { "report", 0, OWN(ALL, read_report, "the name of an HTML file") },
    { "method", 0, OWN(FOR(SIMPLIFY) | FOR(CHECK), read_method, "best, fast, exact, near or curvature") },
    { "method", 0, OWN(FOR(FLATTEN), read_method, "fewest, fast, flatness, hull or midpoint") },
    { "method", 0, OWN(FOR(REDUCE), read_reduce_method, "minimax, least-squares or weighted") },
    { "degree", 0, OWN(FOR(REDUCE), read_degree, "a degree from 1 to 63, or two with a comma between") },
    { "points", 0, OWN(FOR(REDUCE), read_points, "a number of points up to a million, or two with a comma between") },
    { "ends", 0, OWN(FOR(REDUCE), read_ends, "free, 0, 1 or 2") },
    { "tolerance", 't', VALUE(ALL) },
    { "curves", 0, VALUE(FOR(SIMPLIFY)) },
    { "hints", 0, VALUE(FOR(SIMPLIFY) | FOR(FLATTEN) | FOR(CHECK)) },
    { "vertices", 0, VALUE(FOR(FLATTEN)) },
    { "dpi", 0, VALUE(FOR(SIMPLIFY) | FOR(FLATTEN) | FOR(CHECK)) },
    { "max-points", 0, VALUE(FOR(SIMPLIFY) | FOR(CHECK)) },
    { "keep", 0, VALUE(FOR(SIMPLIFY) | FOR(CHECK)) },
    { "select", 0, VALUE(ALL) },
    { "exclude", 0, VALUE(ALL) },
    { "spot", 0, VALUE(ALL) },
    { "layer", 0, VALUE(ALL) },
    { "pages", 0, VALUE(ALL) },
    { "budget", 0, VALUE(FOR(SIMPLIFY)) },
    { "join", 0, VALUE(FOR(SIMPLIFY) | FOR(FLATTEN)) },
    { "precision", 0, VALUE(FOR(SIMPLIFY) | FOR(FLATTEN)) },
    { "jobs", 'j', VALUE(ALL) },
    { "crop", 0, SWITCH(FOR(SIMPLIFY) | FOR(FLATTEN)) },
    { "arcs", 0, SWITCH(FOR(FLATTEN)) },
    { "tidy", 0, SWITCH(FOR(SIMPLIFY)) },
    { "pack-arcs", 0, SWITCH(FOR(SIMPLIFY) | FOR(FLATTEN)) },
    { "to-paths", 0, SWITCH(FOR(SIMPLIFY)) },
    { "assume-static", 0, SWITCH(ALL) },
    { "fix", 0, FLAG(FOR(CHECK), fix) },
    { "strict", 0, FLAG(FOR(CHECK), strict) },
    { "in-place", 0, FLAG(WRITERS | FOR(CHECK), in_place) },
    { "dry-run", 0, FLAG(WRITERS | FOR(CHECK), dry_run) },
    { "json", 0, FLAG(ALL, json) },
    { "quiet", 'q', FLAG(ALL, quiet) },
    { "verbose", 'v', FLAG(ALL, verbose) },
    { "help", 'h', FLAG(ALL, help) },
    { "version", 0, FLAG(ALL, version) },
};

/* `*value` receives what is attached to the option, or NULL. An option that suits the command comes first. */
static const option *find_option(const char *word, cli_command command, const char **value)
{
    bool is_long = word[1] == '-';
    size_t length = is_long ? strcspn(word + 2, "=") : 1;
    *value = is_long ? (word[2 + length] ? word + 3 + length : NULL) : (word[2] ? word + 2 : NULL);
    const option *found = NULL;
    for (const option *o = options; o < options + CLI_COUNT(options); o++)
        if ((is_long ? strlen(o->name) == length && !memcmp(o->name, word + 2, length) : o->letter == word[1]) &&
            (!found || (o->commands >> command & 1)))
            found = o;
    return found;
}

/* `*rest` points at the option, and is left at its last word. */
static bool read_option(char ***rest, cli_arguments *arguments, pare_error *error)
{
    const char *word = **rest, *value;
    const option *found = find_option(word, arguments->command, &value);
    if (!found || (!found->has_value && value))
        return reject(error, "unknown option '%s'", word);
    if (!(found->commands >> arguments->command & 1))
        return arguments->command ? reject(error, "'%s' does not apply to %s", word, command_names[arguments->command])
                                  : reject(error, "the command must come before '%s'", word);
    if (found->flag) {
        *((bool *)arguments + found->flag) = true;
        return true;
    }
    if (found->has_value && !value)
        value = *++*rest;
    pare_error cause;
    if (!found->read)
        return pare_options_set(&arguments->options, found->name, value, &cause) == PARE_OK ||
               reject(error, "--%s", cause.message);
    if (!value)
        return reject(error, "--%s needs %s", found->name, found->expects);
    return found->read(value, arguments) ||
           reject(error, "--%s needs %s, not '%s'", found->name, found->expects, value);
}

static bool read_command(const char *word, cli_arguments *arguments, pare_error *error)
{
    for (int command = COMMAND_NONE + 1; command < COMMAND_COUNT; command++)
        if (!strcmp(word, command_names[command]))
            arguments->command = (cli_command)command;
    arguments->help |= !strcmp(word, "help");
    return arguments->command || arguments->help || reject(error, "unknown command '%s'", word);
}

static bool check_destination(const cli_arguments *arguments, bool reads_stdin, pare_error *error)
{
    if (arguments->output && arguments->in_place)
        return reject(error, "give -o or --in-place, not both");
    if (!arguments->output && !arguments->in_place && !arguments->dry_run)
        return reject(error, "say where the result goes: -o OUTPUT, --in-place or --dry-run");
    if (arguments->in_place && reads_stdin)
        return reject(error, "standard input cannot be edited in place: use -o -");
    if (arguments->json && !arguments->dry_run && arguments->output && !strcmp(arguments->output, "-"))
        return reject(error, "--json and -o - both need standard output");
    return true;
}

static bool settle_flattening(cli_arguments *arguments, pare_error *error)
{
    pare_options *flatten = &arguments->options;
    if (flatten->free_vertices && flatten->method > PARE_METHOD_FEWEST)
        return reject(error, "--vertices free needs --method fewest or fast");
    if (arguments->options.dpi > 0 && flatten->tolerance > 0)
        return reject(error, "give -t or --dpi, not both");
    if (arguments->options.dpi > 0) {
        flatten->tolerance = 0.5 * 72 / arguments->options.dpi;
        flatten->unit = PARE_UNIT_PT;
    }
    return true;
}

static bool check_usage(cli_arguments *arguments, pare_error *error)
{
    if (arguments->command == COMMAND_FLATTEN && !settle_flattening(arguments, error))
        return false;
    size_t from_stdin = 0;
    for (size_t i = 0; i < arguments->input_count; i++)
        from_stdin += !strcmp(arguments->inputs[i], "-");
    if (!arguments->command)
        return reject(error, "no command");
    if (arguments->command == COMMAND_COMPARE && arguments->input_count != 2)
        return reject(error, "compare needs two files or two folders");
    if (!arguments->input_count)
        return reject(error, "no input");
    if (arguments->command == COMMAND_REDUCE && !arguments->reducing.degree[0])
        return reject(error, "reduce needs --degree");
    if (from_stdin > 1)
        return reject(error, "standard input can be read only once");
    if (pare_options_validate(&arguments->options, error) != PARE_OK)
        return false;
    bool writes = cli_writes(arguments);
    if (!writes && (arguments->output || arguments->in_place || arguments->dry_run))
        return reject(error, "check writes nothing without --fix");
    return !writes || check_destination(arguments, from_stdin, error);
}

bool cli_parse(int argc, char **argv, cli_arguments *arguments, pare_error *error)
{
    *arguments = (cli_arguments){ .options = PARE_OPTIONS_INIT, .reducing = PARE_REDUCE_OPTIONS_INIT, .inputs = argv };
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    arguments->options.threads = cores > 1 ? (unsigned)cores : 1;
    bool options_ended = false, usable = true;
    for (char **word = argv + 1; word < argv + argc && usable; word++) {
        if (!options_ended && !strcmp(*word, "--"))
            options_ended = true;
        else if (!options_ended && (*word)[0] == '-' && (*word)[1])
            usable = read_option(&word, arguments, error);
        else if (!arguments->command)
            usable = read_command(*word, arguments, error);
        else
            arguments->inputs[arguments->input_count++] = *word;
    }
    return usable && (arguments->help || arguments->version || check_usage(arguments, error));
}
