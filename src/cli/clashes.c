#include "cli/clashes.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "cli/files.h"
#include "cli/packages.h"
#include "cli/places.h"
#include "cli/support.h"

/* A read or a write of a file, or of a package with all that it holds. */
typedef struct {
    cli_job *job;     /* NULL for the report */
    const char *name; /* as the user knows it */
    char *resolved;
    cli_place place;
    size_t order;
    bool writes, is_package, exists;
    bool by_hard_link; /* `place` stands for the file under all its names */
} file_access;

typedef struct {
    CLI_LIST(file_access) accesses;
    bool has_packages;
    pare_error *error;
} plan;

static bool push_access(plan *p, file_access own)
{
    own.order = p->accesses.count;
    if (cli_push(&p->accesses, own))
        return true;
    free(own.resolved);
    free(own.place.rest);
    return false;
}

/* Devices and pipes lose nothing, and a path that cannot be resolved fails when it is opened. */
static bool add_access(plan *p, cli_job *job, const char *name, bool writes, bool is_package)
{
    if (!name || !strcmp(name, "-"))
        return true;
    file_access own = { job, name, cli_resolve(name), .writes = writes, .is_package = is_package };
    if (!own.resolved)
        return errno != ENOMEM;
    struct stat status;
    own.exists = stat(own.resolved, &status) == 0 || stat(name, &status) == 0;
    bool is_stored = !own.exists || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode);
    if (!is_stored || !cli_place_of(own.resolved, &own.place)) {
        free(own.resolved);
        return !is_stored;
    }
    if (job && name == job->output)
        job->output_is_new = !own.exists;
    p->has_packages |= is_package;
    if (!push_access(p, own))
        return false;
    if (!own.exists || !own.place.rest || (writes && job && job->in_place))
        return true;
    return push_access(p, (file_access){ job, name, .place = { status.st_dev, status.st_ino }, .writes = writes,
                                         .by_hard_link = true });
}

static bool add_accesses(plan *p, cli_job *job, bool edits)
{
    bool is_package = job->spans_files && cli_is_package(job->input), writes = edits && !job->failed;
    const char *target = job->output ? job->output : job->in_place ? job->input : NULL;
    bool added = add_access(p, job, job->input, false, is_package) &&
                 add_access(p, job, target, writes, is_package && !cli_converts(job));
    for (size_t i = 0; i < job->masters.count && added; i++) {
        const cli_master *master = &job->masters.items[i];
        added = add_access(p, job, master->source, false, true) &&
                add_access(p, job, job->in_place ? master->source : master->target, writes, true);
    }
    return added;
}

static int by_place(const void *a, const void *b)
{
    const file_access *first = a, *second = b;
    int order = cli_compare_places(&first->place, &second->place);
    return order ? order : (first->order > second->order) - (first->order < second->order);
}

/* `is_nested` says that one lies inside the other. */
static pare_status refuse(plan *p, const file_access *write, const file_access *other, bool is_nested)
{
    if (is_nested)
        cli_describe(p->error, "'%s' and '%s' lie one inside the other, so writing the first would change the second",
                     write->name, other->name);
    else if (!write->job || !other->job)
        cli_describe(p->error, "the report would replace '%s'", write->job ? write->name : other->name);
    else if (other->writes)
        cli_describe(p->error, "'%s' and '%s' would both be written to '%s'", write->job->input, other->job->input,
                     other->name);
    else if (write->job == other->job)
        cli_describe(p->error, "'%s' is the input '%s': name another output, or use --in-place", write->name,
                     other->name);
    else
        cli_describe(p->error, "the output for '%s' would replace the input '%s'", write->job->input, other->name);
    if (!write->is_package || !other->is_package || write->job != other->job)
        return PARE_BAD_ARGUMENT;
    if (!write->job->failed)
        cli_job_fail(write->job, write->job->input, p->error->message);
    return PARE_OK;
}

static bool clash(const file_access *write, const file_access *other)
{
    if (write == other || !write->writes)
        return false;
    if (other->writes)
        return !write->by_hard_link; /* each name gets a file of its own */
    return !write->job || write->job != other->job || !write->job->in_place;
}

static size_t end_of_place(const plan *p, size_t first, const cli_place *place)
{
    while (first < p->accesses.count && !cli_compare_places(&p->accesses.items[first].place, place))
        first++;
    return first;
}

static pare_status refuse_shared_places(plan *p)
{
    const file_access *all = p->accesses.items;
    pare_status status = PARE_OK;
    for (size_t first = 0, end = 0; first < p->accesses.count && status == PARE_OK; first = end) {
        end = end_of_place(p, first, &all[first].place);
        for (size_t i = first; i < end && status == PARE_OK; i++)
            for (size_t k = first; k < end && all[i].writes && status == PARE_OK; k++)
                status = clash(&all[i], &all[k]) ? refuse(p, &all[i], &all[k], false) : PARE_OK;
    }
    return status;
}

static size_t start_of_place(const plan *p, const cli_place *place)
{
    size_t low = 0, high = p->accesses.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (cli_compare_places(&p->accesses.items[middle].place, place) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A package is replaced whole. One that is only read loses nothing to a new file or a report in its folder. */
static pare_status refuse_if_in_package(plan *p, const file_access *inner, const char *folder)
{
    cli_place place;
    if (!cli_place_of(folder, &place))
        return cli_fail_memory(p->error);
    pare_status status = PARE_OK;
    for (size_t i = start_of_place(p, &place), end = end_of_place(p, i, &place); i < end && status == PARE_OK; i++) {
        const file_access *outer = &p->accesses.items[i];
        if (outer->is_package && outer->writes)
            status = refuse(p, outer, inner, true);
        else if (outer->is_package && inner->writes && inner->job && (inner->exists || inner->is_package))
            status = refuse(p, inner, outer, true);
    }
    free(place.rest);
    return status;
}

static pare_status refuse_nesting(plan *p)
{
    pare_status status = PARE_OK;
    for (size_t i = 0; i < p->accesses.count && status == PARE_OK; i++) {
        char *path = p->accesses.items[i].resolved;
        for (char *slash = path; slash && status == PARE_OK && (slash = strchr(slash + 1, '/'));) {
            *slash = '\0';
            status = refuse_if_in_package(p, &p->accesses.items[i], path);
            *slash = '/';
        }
    }
    return status;
}

/* A forgotten file name makes the first input the report, so only an empty file or a page gives way to one. */
static bool report_may_replace(const char *resolved)
{
    static const char doctype[] = "<!doctype html";
    struct stat status;
    if (stat(resolved, &status) != 0 || !S_ISREG(status.st_mode) || !status.st_size)
        return true;
    const char *extension = cli_extension(resolved);
    bool is_named_so = extension && (!strcasecmp(extension, "html") || !strcasecmp(extension, "htm"));
    cli_bytes start = { 0 };
    bool is_page = cli_read_file(resolved, CLI_SNIFFED_BYTES, &start) == 0 &&
                   ((start.size >= sizeof doctype && !strncasecmp((char *)start.bytes, doctype, sizeof doctype - 1)) ||
                    (is_named_so && !pare_file_recognised(start.bytes, start.size)));
    cli_bytes_free(&start);
    return is_page;
}

pare_status cli_refuse_clashes(const cli_arguments *arguments, cli_jobs *jobs, pare_error *error)
{
    plan p = { .error = error };
    bool listed = add_access(&p, NULL, arguments->report, true, false);
    const char *report = p.accesses.count ? p.accesses.items[0].resolved : NULL;
    for (size_t i = 0; i < jobs->count && listed; i++)
        listed = add_accesses(&p, &jobs->items[i], arguments->command != COMMAND_COMPARE);
    if (p.accesses.count)
        qsort(p.accesses.items, p.accesses.count, sizeof *p.accesses.items, by_place);
    pare_status status = listed ? refuse_shared_places(&p) : cli_fail_memory(error);
    if (status == PARE_OK && p.has_packages)
        status = refuse_nesting(&p);
    if (status == PARE_OK && report && !report_may_replace(report))
        status = cli_fail(error, PARE_BAD_ARGUMENT, "the report would replace '%s', which is not an HTML page",
                          arguments->report);
    for (size_t i = 0; i < p.accesses.count; i++) {
        free(p.accesses.items[i].resolved);
        free(p.accesses.items[i].place.rest);
    }
    free(p.accesses.items);
    return status;
}
