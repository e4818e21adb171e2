#include "cli/arguments.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "base/decimal.h"
#include "base/error.h"
#include "base/parallel.h"

#define FOR(command) (1u << COMMAND_##command)
#define WRITERS (FOR(SIMPLIFY) | FOR(FLATTEN) | FOR(REDUCE))
#define ALL (~0u)

#define reject(error, ...) (pare_describe((error), __VA_ARGS__), false)

typedef struct {
    const char *word;
    unsigned value;
} choice;

/* An option with no `read` stores its value as it is, or sets a flag if it expects none, at an offset in the arguments.
 */
typedef struct {
    const char *name;
    char letter;
    unsigned commands;
    bool (*read)(const char *value, cli_arguments *arguments);
    const char *expects;
    size_t field;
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

/* `choices` ends with a null word. */
static bool choose(const choice *choices, const char *word, size_t length, unsigned *value)
{
    for (; choices->word; choices++)
        if (strlen(choices->word) == length && !memcmp(choices->word, word, length)) {
            *value = choices->value;
            return true;
        }
    return false;
}

static bool read_whole(const char *text, double least, double most, double *value)
{
    const char *end = text + strlen(text);
    return pare_decimal_parse(text, end, value) == end && *value >= least && *value <= most && *value == floor(*value);
}

static bool read_output(const char *value, cli_arguments *arguments)
{
    arguments->output = value;
    return *value;
}

static bool read_report(const char *value, cli_arguments *arguments)
{
    arguments->report = value;
    arguments->options.details = true;
    return *value && strcmp(value, "-") != 0;
}

static bool read_distance(const char *value, double *distance, pare_unit *unit)
{
    static const choice units[] = { { "", PARE_UNIT_NATIVE }, { "px", PARE_UNIT_PX },     { "pt", PARE_UNIT_PT },
                                    { "mm", PARE_UNIT_MM },   { "%", PARE_UNIT_PERCENT }, { 0 } };
    const char *rest = pare_decimal_parse(value, value + strlen(value), distance);
    unsigned chosen;
    if (!rest || !choose(units, rest, strlen(rest), &chosen))
        return false;
    *unit = (pare_unit)chosen;
    return *distance > 0 && isfinite(*distance);
}

static bool read_tolerance(const char *value, cli_arguments *arguments)
{
    return read_distance(value, &arguments->options.tolerance, &arguments->options.unit);
}

static bool read_join(const char *value, cli_arguments *arguments)
{
    return read_distance(value, &arguments->options.join, &arguments->options.join_unit);
}

static bool read_method(const choice *methods, const char *value, cli_arguments *arguments)
{
    unsigned method = 0;
    bool known = choose(methods, value, strlen(value), &method);
    arguments->options.method = (pare_method)method;
    return known;
}

static bool read_simplify_method(const char *value, cli_arguments *arguments)
{
    static const choice methods[] = { { "best", PARE_METHOD_BEST },           { "fast", PARE_METHOD_FAST },
                                      { "exact", PARE_METHOD_EXACT },         { "near", PARE_METHOD_NEAR },
                                      { "curvature", PARE_METHOD_CURVATURE }, { 0 } };
    return read_method(methods, value, arguments);
}

static bool read_flatten_method(const char *value, cli_arguments *arguments)
{
    static const choice methods[] = { { "fewest", PARE_METHOD_FEWEST },     { "fast", PARE_METHOD_FAST },
                                      { "flatness", PARE_METHOD_FLATNESS }, { "hull", PARE_METHOD_HULL },
                                      { "midpoint", PARE_METHOD_MIDPOINT }, { 0 } };
    return read_method(methods, value, arguments);
}

static bool read_reduce_method(const char *value, cli_arguments *arguments)
{
    static const choice methods[] = { { "minimax", PARE_METHOD_MINIMAX },
                                      { "least-squares", PARE_METHOD_LEAST_SQUARES },
                                      { "weighted", PARE_METHOD_WEIGHTED },
                                      { 0 } };
    unsigned method = 0;
    bool known = choose(methods, value, strlen(value), &method);
    arguments->reducing.method = (pare_method)method;
    return known;
}

static bool read_ends(const char *value, cli_arguments *arguments)
{
    static const choice conditions[] = { { "free", PARE_ENDS_FREE },
                                         { "0", PARE_ENDS_POSITION },
                                         { "1", PARE_ENDS_FIRST_DERIVATIVE },
                                         { "2", PARE_ENDS_SECOND_DERIVATIVE },
                                         { 0 } };
    unsigned ends = 0;
    bool known = choose(conditions, value, strlen(value), &ends);
    arguments->reducing.ends = (pare_ends)ends;
    return known;
}

/* "N" or "N,M", each from 1 to `most`. */
static bool read_pair(const char *text, double most, size_t pair[2])
{
    const char *comma = strchr(text, ',');
    double first = 0, second;
    if (!read_whole(comma ? comma + 1 : text, 1, most, &second) ||
        (comma &&
         (pare_decimal_parse(text, comma, &first) != comma || first != floor(first) || first < 1 || first > most)))
        return false;
    pair[0] = (size_t)(comma ? first : second);
    pair[1] = (size_t)second;
    return true;
}

static bool read_degree(const char *value, cli_arguments *arguments)
{
    return read_pair(value, PARE_MAX_DEGREE, arguments->reducing.degree);
}

static bool read_points(const char *value, cli_arguments *arguments)
{
    return read_pair(value, PARE_MAX_SPLINE_POINTS, arguments->reducing.points);
}

static bool read_curves(const char *value, cli_arguments *arguments)
{
    arguments->options.curves = !strcmp(value, "cubic")       ? PARE_CURVES_CUBIC
                                : !strcmp(value, "quadratic") ? PARE_CURVES_QUADRATIC
                                                              : PARE_CURVES_ANY;
    return arguments->options.curves != PARE_CURVES_ANY;
}

static bool read_hints(const char *value, cli_arguments *arguments)
{
    arguments->options.drop_hints = !strcmp(value, "drop");
    return arguments->options.drop_hints || !strcmp(value, "keep");
}

static bool read_vertices(const char *value, cli_arguments *arguments)
{
    arguments->options.free_vertices = !strcmp(value, "free");
    return arguments->options.free_vertices || !strcmp(value, "on-curve");
}

static bool read_dpi(const char *value, cli_arguments *arguments)
{
    const char *end = value + strlen(value);
    return pare_decimal_parse(value, end, &arguments->options.dpi) == end && arguments->options.dpi >= 1e-3 &&
           arguments->options.dpi <= 1e9;
}

static bool read_count(const char *value, size_t *count)
{
    double number;
    bool valid = read_whole(value, 1, 1e9, &number);
    *count = valid ? (size_t)number : 0;
    return valid;
}

static bool read_max_points(const char *value, cli_arguments *arguments)
{
    return read_count(value, &arguments->options.max_points);
}

static bool read_budget(const char *value, cli_arguments *arguments)
{
    return read_count(value, &arguments->options.budget);
}

static bool read_keep(const char *value, cli_arguments *arguments)
{
    static const choice features[] = { { "corners", PARE_KEEP_CORNERS },
                                       { "smooth", PARE_KEEP_SMOOTH },
                                       { "lines", PARE_KEEP_LINES },
                                       { "extrema", PARE_KEEP_EXTREMA },
                                       { "convexity", PARE_KEEP_CONVEXITY },
                                       { "symmetry", PARE_KEEP_SYMMETRY },
                                       { 0 } };
    arguments->options.keep = strcmp(value, "none") ? 0 : PARE_KEEP_NONE;
    for (bool more = !arguments->options.keep; more; value++) {
        size_t length = strcspn(value, ",");
        unsigned flag;
        if (!choose(features, value, length, &flag))
            return false;
        arguments->options.keep |= flag;
        value += length;
        more = *value;
    }
    return true;
}

static bool read_precision(const char *value, cli_arguments *arguments)
{
    double decimals;
    arguments->options.fix_decimals = read_whole(value, 0, PARE_MAX_DECIMALS, &decimals);
    arguments->options.decimals = arguments->options.fix_decimals ? (int)decimals : 0;
    return arguments->options.fix_decimals;
}

static bool read_jobs(const char *value, cli_arguments *arguments)
{
    double jobs;
    if (!read_whole(value, 1, 1e9, &jobs))
        return false;
    arguments->options.threads = (unsigned)fmin(jobs, PARE_MAX_THREADS);
    return true;
}

#define TEXT(expects, field) NULL, expects, offsetof(cli_arguments, field)
#define FLAG(field) TEXT(NULL, field)

static const option options[] = {
    { "output", 'o', WRITERS | FOR(CHECK), read_output, "a file, a folder or -", 0 },
    { "tolerance", 't', ALL, read_tolerance, "a distance above zero, such as 0.5, 0.1px, 0.03pt, 0.01mm or 0.1%", 0 },
    { "method", 0, FOR(SIMPLIFY) | FOR(CHECK), read_simplify_method, "best, fast, exact, near or curvature", 0 },
    { "method", 0, FOR(FLATTEN), read_flatten_method, "fewest, fast, flatness, hull or midpoint", 0 },
    { "method", 0, FOR(REDUCE), read_reduce_method, "minimax, least-squares or weighted", 0 },
    { "degree", 0, FOR(REDUCE), read_degree, "a degree from 1 to 63, or two with a comma between", 0 },
    { "points", 0, FOR(REDUCE), read_points, "a number of points up to a million, or two with a comma between", 0 },
    { "ends", 0, FOR(REDUCE), read_ends, "free, 0, 1 or 2", 0 },
    { "curves", 0, FOR(SIMPLIFY), read_curves, "cubic or quadratic", 0 },
    { "hints", 0, FOR(SIMPLIFY) | FOR(FLATTEN) | FOR(CHECK), read_hints, "keep or drop", 0 },
    { "vertices", 0, FOR(FLATTEN), read_vertices, "on-curve or free", 0 },
    { "dpi", 0, FOR(SIMPLIFY) | FOR(FLATTEN) | FOR(CHECK), read_dpi, "a number of dots per inch", 0 },
    { "max-points", 0, FOR(SIMPLIFY) | FOR(CHECK), read_max_points, "a number of points, 1 or more", 0 },
    { "keep", 0, FOR(SIMPLIFY) | FOR(CHECK), read_keep,
      "none, or a list of corners, smooth, lines, extrema, convexity and symmetry", 0 },
    { "select", 0, ALL, TEXT("a regular expression", options.select) },
    { "exclude", 0, ALL, TEXT("a regular expression", options.exclude) },
    { "spot", 0, ALL, TEXT("the name of a spot colour", options.spot) },
    { "layer", 0, ALL, TEXT("the name of a layer", options.layer) },
    { "pages", 0, ALL, TEXT("a list of pages, such as 1,3-5", options.pages) },
    { "budget", 0, FOR(SIMPLIFY), read_budget, "a number of segments, 1 or more", 0 },
    { "join", 0, FOR(SIMPLIFY) | FOR(FLATTEN), read_join, "a distance above zero, such as 0.01mm", 0 },
    { "crop", 0, FOR(SIMPLIFY) | FOR(FLATTEN), FLAG(options.crop) },
    { "arcs", 0, FOR(FLATTEN), FLAG(options.arcs) },
    { "tidy", 0, FOR(SIMPLIFY), FLAG(options.tidy) },
    { "pack-arcs", 0, FOR(SIMPLIFY) | FOR(FLATTEN), FLAG(options.pack_arcs) },
    { "to-paths", 0, FOR(SIMPLIFY), FLAG(options.to_paths) },
    { "assume-static", 0, ALL, FLAG(options.assume_static) },
    { "fix", 0, FOR(CHECK), FLAG(fix) },
    { "strict", 0, FOR(CHECK), FLAG(strict) },
    { "precision", 0, FOR(SIMPLIFY) | FOR(FLATTEN), read_precision, "a number of decimals from 0 to 12", 0 },
    { "jobs", 'j', ALL, read_jobs, "a number of threads, 1 or more", 0 },
    { "report", 0, ALL, read_report, "the name of an HTML file", 0 },
    { "in-place", 0, WRITERS | FOR(CHECK), FLAG(in_place) },
    { "dry-run", 0, WRITERS | FOR(CHECK), FLAG(dry_run) },
    { "json", 0, ALL, FLAG(json) },
    { "quiet", 'q', ALL, FLAG(quiet) },
    { "verbose", 'v', ALL, FLAG(verbose) },
    { "help", 'h', ALL, FLAG(help) },
    { "version", 0, ALL, FLAG(version) },
};

/* `*value` receives what is attached to the option, or NULL. An option that suits the command comes first. */
static const option *find_option(const char *word, cli_command command, const char **value)
{
    bool is_long = word[1] == '-';
    size_t length = is_long ? strcspn(word + 2, "=") : 1;
    *value = is_long ? (word[2 + length] ? word + 3 + length : NULL) : (word[2] ? word + 2 : NULL);
    const option *found = NULL;
    for (const option *o = options; o < options + PARE_COUNT(options); o++)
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
    if (!found || (!found->expects && value))
        return reject(error, "unknown option '%s'", word);
    if (!(found->commands >> arguments->command & 1))
        return arguments->command ? reject(error, "'%s' does not apply to %s", word, command_names[arguments->command])
                                  : reject(error, "the command must come before '%s'", word);
    void *field = (char *)arguments + found->field;
    if (!found->expects) {
        *(bool *)field = true;
        return true;
    }
    if (!value && !(value = *++*rest))
        return reject(error, "'%s' needs %s", word, found->expects);
    if (!found->read)
        *(const char **)field = value;
    return !found->read || found->read(value, arguments) ||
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
    arguments->options.threads = (unsigned)fmin(fmax((double)sysconf(_SC_NPROCESSORS_ONLN), 1), PARE_MAX_THREADS);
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
