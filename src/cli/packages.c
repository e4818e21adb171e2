/* Reads the files of such inputs, and plans their jobs. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for asprintf and memmem */
#include "cli/packages.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/files.h"
#include "cli/journal.h"
#include "cli/support.h"

static size_t length_without_slashes(const char *path)
{
    size_t length = strlen(path);
    while (length > 1 && path[length - 1] == '/')
        length--;
    return length;
}

bool cli_has_package_name(const char *path)
{
    size_t length = length_without_slashes(path);
    return length > 4 && !strncasecmp(path + length - 4, ".ufo", 4);
}

bool cli_is_package(const char *path)
{
    struct stat status;
    if (!strcmp(path, "-") || stat(path, &status) != 0 || !S_ISDIR(status.st_mode))
        return false;
    char *metainfo = cli_join(path, "metainfo.plist");
    bool is_package = cli_has_package_name(path) || (metainfo && access(metainfo, F_OK) == 0);
    free(metainfo);
    return is_package;
}

char *cli_related_path(const char *input, bool is_package, const char *relative)
{
    if (is_package)
        return strcmp(relative, ".") ? cli_join(input, relative) : strdup(input);

    /* The folders of an output may not be there yet to climb out of. */
    size_t length = (size_t)(cli_base_name(input) - input);
    while (length > 1 && !strncmp(relative, "../", 3)) {
        size_t start = length - 1;
        while (start && input[start - 1] != '/')
            start--;
        if (strspn(input + start, ".") == length - 1 - start && length - start <= 3)
            break;
        length = start;
        relative += 3;
    }
    char *path;
    return asprintf(&path, "%.*s%s", (int)length, input, relative) < 0 ? NULL : path;
}

int cli_read_input(const char *input, cli_bytes *out)
{
    char *path = cli_is_package(input) ? cli_join(input, "metainfo.plist") : strdup(input);
    int cause = path ? cli_read_file(path, SIZE_MAX, out) : ENOMEM;
    free(path);
    return cause;
}

/* A link in the place of a glyph's file or folder could lead out of the package. */
static bool is_linked_glyph(char *path)
{
    struct stat status;
    char *slash = strrchr(path, '/');
    const char *extension = cli_extension(path);
    if (!slash || (extension && !strcmp(extension, "plist") && strcmp(slash, "/contents.plist") != 0))
        return false;
    bool is_link = lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
    *slash = '\0';
    is_link |= lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
    *slash = '/';
    return is_link;
}

pare_status cli_read_related(const char *relative, const void **bytes, size_t *size, void *context, pare_error *error)
{
    cli_related *files = context;
    struct stat status;
    char *path = cli_related_path(files->input, cli_is_package(files->input), relative);
    int cause = !path ? ENOMEM : stat(path, &status) == 0 ? 0 : errno;
    const char *fault = cause                      ? NULL
                        : !S_ISREG(status.st_mode) ? "it is not a plain file"
                        : is_linked_glyph(path)    ? "a symbolic link leads to it, and may leave the package"
                                                   : NULL;
    files->last.size = 0;
    if (!cause && !fault)
        cause = cli_read_file(path, SIZE_MAX, &files->last);
    free(path);
    *bytes = cause ? NULL : files->last.bytes;
    *size = files->last.size;
    files->total += strcmp(relative, "metainfo.plist") ? *size : 0; /* which counts as the input */
    if (fault || (cause && cause != ENOENT))
        return cli_fail(error, cause == ENOMEM ? PARE_NO_MEMORY : PARE_BAD_INPUT, "%s",
                        fault ? fault : strerror(cause));
    return PARE_OK;
}

/* A package that a job reads. */
typedef struct {
    size_t job;
    char *source; /* resolved */
    bool is_master;
} claim;

typedef struct {
    const cli_arguments *arguments;
    cli_jobs *jobs;
    CLI_LIST(claim) claims;
    bool edits;
} plan;

static void refuse(cli_job *job, const char *before, const char *path, const char *after)
{
    pare_error error;
    cli_describe(&error, "%s'%s'%s", before, path, after);
    if (!job->failed)
        cli_job_fail(job, job->input, error.message);
}

bool cli_converts(const cli_job *job)
{
    pare_file_kind kind = pare_kind_of_extension(job->output ? cli_extension(job->output) : NULL);
    return kind > PARE_FILE_FOREIGN && kind != PARE_FILE_UFO && kind != PARE_FILE_DESIGNSPACE;
}

/* Takes over `path`, which may be NULL for want of memory. A package that is missing fails when it is read. */
static bool add_claim(plan *p, size_t index, char *path, bool is_master)
{
    claim own = { index, path ? realpath(path, NULL) : NULL, is_master };
    bool is_missing = path && !own.source && errno != ENOMEM;
    free(path);
    if (own.source && cli_journal_check(own.source, &p->jobs->items[index]) && cli_push(&p->claims, own))
        return true;
    free(own.source);
    return is_missing;
}

/* The layers of one UFO are several sources. */
static bool add_master(plan *p, size_t index, const char *package)
{
    cli_job *job = &p->jobs->items[index];
    bool has_target = job->output && strcmp(job->output, "-") != 0 && !cli_converts(job);
    cli_master own = { cli_related_path(job->input, false, package),
                       has_target ? cli_related_path(job->output, false, package) : NULL };
    bool is_known = false;
    for (size_t i = 0; i < job->masters.count && own.source; i++)
        is_known |= !strcmp(job->masters.items[i].source, own.source);
    if (!is_known && own.source && (own.target || !has_target) && cli_push(&job->masters, own))
        return add_claim(p, index, strdup(own.source), true);
    free(own.source);
    free(own.target);
    return is_known;
}

/* Puts the names of the last `levels` of the folders that the designspace lies in, above the `depth` that the output
 * has already, between the output folder and the rest. */
static bool move_output_down(cli_job *job, size_t root_length, size_t depth, size_t levels)
{
    char *relative = cli_related_path(job->input, false, "."), *folder = relative ? realpath(relative, NULL) : NULL;
    char *start = folder ? folder + strlen(folder) : NULL, *moved = NULL;
    for (size_t i = 0; i < depth + levels && start; i++) {
        if (i <= depth)
            *start = '\0';
        start = memrchr(folder, '/', (size_t)(start - folder));
    }
    bool enough_memory = relative;
    if (!start)
        refuse(job, "its sources lie above the root, and so outside ", job->output, "");
    else
        enough_memory =
            asprintf(&moved, "%.*s%s%s", (int)root_length, job->output, start, job->output + root_length) >= 0;
    if (start && enough_memory) {
        free(job->output);
        job->output = moved;
        job->in_place = false;
    }
    free(relative);
    free(folder);
    return enough_memory;
}

static bool keep_inside_output(const plan *p, cli_job *job, const pare_result *space)
{
    const char *root = p->arguments->output;
    if (!p->edits || !job->output || cli_converts(job))
        return true;
    size_t climb = 0, depth = 0, root_length = length_without_slashes(root);
    for (size_t i = 0; i < space->package_count; i++)
        while (strlen(space->packages[i]) > 3 * climb && !strncmp(space->packages[i] + 3 * climb, "../", 3))
            climb++;
    if (climb && !strcmp(job->output, root)) {
        refuse(job, "its sources would land outside the folder of ", root, ": name a folder as the output");
        job->is_usage_error = true;
        return true;
    }
    root_length -= !strcmp(root, "/");
    for (const char *at = job->output + root_length; climb && *at; at++)
        depth += *at != '/' && at[1] == '/';
    return climb <= depth || move_output_down(job, root_length, depth, climb - depth);
}

/* The masters of a designspace that cannot be read must not be edited one by one. */
static void protect_masters(const plan *p, const char *input, const cli_bytes *bytes)
{
    for (size_t i = 0; i < p->jobs->count && p->edits && bytes->size; i++) {
        cli_job *job = &p->jobs->items[i];
        const char *name = cli_base_name(job->input);
        if (cli_is_package(job->input) && memmem(bytes->bytes, bytes->size, name, strlen(name)))
            refuse(job, "it may be a master of ", input, ", which cannot be read");
    }
}

static bool plan_designspace(plan *p, size_t index)
{
    cli_job *job = &p->jobs->items[index];
    cli_bytes bytes = { 0 };
    pare_result *space = NULL;
    pare_status status = cli_read_file(job->input, SIZE_MAX, &bytes) == 0
                             ? pare_designspace_packages(bytes.bytes, bytes.size, &space, NULL)
                             : PARE_BAD_INPUT;
    bool enough_memory = status == PARE_OK ? keep_inside_output(p, job, space) : status != PARE_NO_MEMORY;
    for (size_t i = 0; status == PARE_OK && i < space->package_count && enough_memory; i++)
        enough_memory = add_master(p, index, space->packages[i]);
    if (status != PARE_OK)
        protect_masters(p, job->input, &bytes);
    pare_result_free(space);
    cli_bytes_free(&bytes);
    return enough_memory;
}

bool cli_is_designspace(const char *path)
{
    struct stat status;
    pare_file_kind kind = pare_kind_of_extension(cli_extension(path));
    if (kind <= PARE_FILE_FOREIGN && strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISREG(status.st_mode)) {
        cli_bytes start = { 0 };
        kind = cli_read_file(path, CLI_SNIFFED_BYTES, &start) == 0 ? pare_kind_of_file(start.bytes, start.size) : kind;
        cli_bytes_free(&start);
    }
    return kind == PARE_FILE_DESIGNSPACE;
}

static void drop_masters(plan *p)
{
    for (const claim *lone = p->claims.items; lone < p->claims.items + p->claims.count; lone++)
        for (size_t k = 0; k < p->claims.count && !lone->is_master; k++)
            if (p->claims.items[k].is_master && !strcmp(p->claims.items[k].source, lone->source))
                cli_job_free(&p->jobs->items[lone->job]);
}

static void refuse_shared_masters(plan *p)
{
    for (const claim *own = p->claims.items; own < p->claims.items + p->claims.count; own++)
        for (const claim *other = p->claims.items; other < p->claims.items + p->claims.count; other++) {
            cli_job *job = &p->jobs->items[own->job];
            const char *rival = p->jobs->items[other->job].input;
            if (own->job == other->job || !job->input || !rival)
                continue;
            if (own->is_master && !strcmp(own->source, other->source))
                refuse(job, "it shares a master with ", rival, ": name the one that has all the masters");
        }
}

bool cli_plan_packages(const cli_arguments *arguments, cli_jobs *jobs)
{
    plan p = { .arguments = arguments,
               .jobs = jobs,
               .edits =
                   arguments->command == COMMAND_SIMPLIFY || arguments->command == COMMAND_FLATTEN || arguments->fix };
    bool enough_memory = true;
    for (size_t i = 0; i < jobs->count && enough_memory; i++) {
        cli_job *job = &jobs->items[i];
        bool is_package = cli_is_package(job->input);
        job->spans_files = is_package || cli_is_designspace(job->input);
        if (is_package)
            job->input[length_without_slashes(job->input)] = '\0';
        if (job->output && (is_package || arguments->command == COMMAND_COMPARE))
            job->output[length_without_slashes(job->output)] = '\0';
        if (job->spans_files)
            enough_memory = is_package ? add_claim(&p, i, strdup(job->input), false) : plan_designspace(&p, i);
    }
    if (p.claims.count)
        drop_masters(&p);
    if (p.claims.count && p.edits)
        refuse_shared_masters(&p);
    cli_close_gaps(jobs);
    for (size_t i = 0; i < p.claims.count; i++)
        free(p.claims.items[i].source);
    free(p.claims.items);
    return enough_memory;
}
