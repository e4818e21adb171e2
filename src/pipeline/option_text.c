/* Options by name, as the command and the bindings set them. */
#include <math.h>
#include <string.h>

#include "base/array.h"
#include "base/decimal.h"
#include "base/error.h"
#include "base/parallel.h"

typedef struct {
    const char *word;
    unsigned value;
} choice;

/* An option with no `read` stores its value as it is, or sets a flag if it expects none, at the offset `field`. */
typedef struct {
    const char *name;
    bool (*read)(const char *value, pare_options *options);
    const char *expects;
    size_t field;
} option;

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

static bool read_tolerance(const char *value, pare_options *options)
{
    return read_distance(value, &options->tolerance, &options->unit);
}

static bool read_join(const char *value, pare_options *options)
{
    return read_distance(value, &options->join, &options->join_unit);
}

static bool read_curves(const char *value, pare_options *options)
{
    options->curves = !strcmp(value, "cubic")       ? PARE_CURVES_CUBIC
                      : !strcmp(value, "quadratic") ? PARE_CURVES_QUADRATIC
                                                    : PARE_CURVES_ANY;
    return options->curves != PARE_CURVES_ANY;
}

static bool read_hints(const char *value, pare_options *options)
{
    options->drop_hints = !strcmp(value, "drop");
    return options->drop_hints || !strcmp(value, "keep");
}

static bool read_vertices(const char *value, pare_options *options)
{
    options->free_vertices = !strcmp(value, "free");
    return options->free_vertices || !strcmp(value, "on-curve");
}

static bool read_dpi(const char *value, pare_options *options)
{
    const char *end = value + strlen(value);
    return pare_decimal_parse(value, end, &options->dpi) == end && options->dpi >= 1e-3 && options->dpi <= 1e9;
}

static bool read_count(const char *value, size_t *count)
{
    double number;
    bool valid = read_whole(value, 1, 1e9, &number);
    *count = valid ? (size_t)number : 0;
    return valid;
}

static bool read_max_points(const char *value, pare_options *options)
{
    return read_count(value, &options->max_points);
}

static bool read_budget(const char *value, pare_options *options)
{
    return read_count(value, &options->budget);
}

static bool read_keep(const char *value, pare_options *options)
{
    static const choice features[] = { { "corners", PARE_KEEP_CORNERS },
                                       { "smooth", PARE_KEEP_SMOOTH },
                                       { "lines", PARE_KEEP_LINES },
                                       { "extrema", PARE_KEEP_EXTREMA },
                                       { "convexity", PARE_KEEP_CONVEXITY },
                                       { "symmetry", PARE_KEEP_SYMMETRY },
                                       { 0 } };
    options->keep = strcmp(value, "none") ? 0 : PARE_KEEP_NONE;
    for (bool more = !options->keep; more; value++) {
        size_t length = strcspn(value, ",");
        unsigned flag;
        if (!choose(features, value, length, &flag))
            return false;
        options->keep |= flag;
        value += length;
        more = *value;
    }
    return true;
}

static bool read_precision(const char *value, pare_options *options)
{
    double decimals;
    options->fix_decimals = read_whole(value, 0, PARE_MAX_DECIMALS, &decimals);
    options->decimals = options->fix_decimals ? (int)decimals : 0;
    return options->fix_decimals;
}

static bool read_jobs(const char *value, pare_options *options)
{
    double jobs;
    if (!read_whole(value, 1, 1e9, &jobs))
        return false;
    options->threads = (unsigned)fmin(jobs, PARE_MAX_THREADS);
    return true;
}

static bool read_method(const char *value, pare_options *options)
{
    static const choice methods[] = { { "best", PARE_METHOD_BEST },           { "fast", PARE_METHOD_FAST },
                                      { "exact", PARE_METHOD_EXACT },         { "near", PARE_METHOD_NEAR },
                                      { "curvature", PARE_METHOD_CURVATURE }, { "fewest", PARE_METHOD_FEWEST },
                                      { "flatness", PARE_METHOD_FLATNESS },   { "hull", PARE_METHOD_HULL },
                                      { "midpoint", PARE_METHOD_MIDPOINT },   { 0 } };
    unsigned method = 0;
    bool known = choose(methods, value, strlen(value), &method);
    options->method = (pare_method)method;
    return known;
}

#define TEXT(expects, field) NULL, expects, offsetof(pare_options, field)
#define FLAG(field) TEXT(NULL, field)

static const option named[] = {
    { "tolerance", read_tolerance, "a distance above zero, such as 0.5, 0.1px, 0.03pt, 0.01mm or 0.1%", 0 },
    { "method", read_method,
      "best, fast, exact, near or curvature; or to flatten fewest, fast, flatness, hull or midpoint", 0 },
    { "curves", read_curves, "cubic or quadratic", 0 },
    { "hints", read_hints, "keep or drop", 0 },
    { "vertices", read_vertices, "on-curve or free", 0 },
    { "dpi", read_dpi, "a number of dots per inch", 0 },
    { "max-points", read_max_points, "a number of points, 1 or more", 0 },
    { "keep", read_keep, "none, or a list of corners, smooth, lines, extrema, convexity and symmetry", 0 },
    { "budget", read_budget, "a number of segments, 1 or more", 0 },
    { "join", read_join, "a distance above zero, such as 0.01mm", 0 },
    { "precision", read_precision, "a number of decimals from 0 to 12", 0 },
    { "jobs", read_jobs, "a number of threads, 1 or more", 0 },
    { "select", TEXT("a regular expression", select) },
    { "exclude", TEXT("a regular expression", exclude) },
    { "spot", TEXT("the name of a spot colour", spot) },
    { "layer", TEXT("the name of a layer", layer) },
    { "pages", TEXT("a list of pages, such as 1,3-5", pages) },
    { "crop", FLAG(crop) },
    { "arcs", FLAG(arcs) },
    { "tidy", FLAG(tidy) },
    { "pack-arcs", FLAG(pack_arcs) },
    { "to-paths", FLAG(to_paths) },
    { "assume-static", FLAG(assume_static) },
};

void pare_options_init(pare_options *options, size_t size)
{
    memset(options, 0, size);
    options->size = size;
}

pare_status pare_options_set(pare_options *options, const char *name, const char *value, pare_error *error)
{
    if (options->size < offsetof(pare_options, cancel_context))
        return pare_fail(error, PARE_BAD_ARGUMENT, "options must start from PARE_OPTIONS_INIT of version 0.2 or later");
    const option *found = named;
    while (found < named + PARE_COUNT(named) && strcmp(found->name, name) != 0)
        found++;
    if (found == named + PARE_COUNT(named))
        return pare_fail(error, PARE_BAD_ARGUMENT, "unknown option '%s'", name);
    if (!found->expects != !value)
        return pare_fail(error, PARE_BAD_ARGUMENT, "%s needs %s", name, value ? "no value" : found->expects);
    void *field = (char *)options + found->field;
    if (!value)
        *(bool *)field = true;
    else if (!found->read)
        *(const char **)field = value;
    else if (!found->read(value, options))
        return pare_fail(error, PARE_BAD_ARGUMENT, "%s needs %s, not '%s'", name, found->expects, value);
    return PARE_OK;
}
