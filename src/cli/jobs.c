#include "cli/jobs.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/clashes.h"
#include "cli/files.h"
#include "cli/packages.h"
#include "cli/places.h"
#include "cli/support.h"

/* The folders that a walk is inside, so that a link cannot lead it in a circle or into its own output. */
typedef struct ancestry {
    struct stat folder;
    const struct ancestry *parent;
} ancestry;

void cli_job_fail(cli_job *job, const char *file, const char *message)
{
    job->failed = true;
    job->failed_file = file;
    job->failure = strdup(message);
}

void cli_job_free(cli_job *job)
{
    free(job->input);
    free(job->output);
    free(job->failure);
    for (size_t i = 0; i < job->masters.count; i++) {
        free(job->masters.items[i].source);
        free(job->masters.items[i].target);
    }
    free(job->masters.items);
    free(job->notes.items);
    pare_result_free(job->result);
    *job = (cli_job){ 0 };
}

/* `cause` is an errno, or 0. */
static bool add_job(cli_jobs *jobs, const char *input, const char *output, int cause)
{
    cli_job job = { .input = strdup(input), .output = output ? strdup(output) : NULL };
    if (cause)
        cli_job_fail(&job, job.input, strerror(cause));
    if (job.input && (job.output || !output) && cli_push(jobs, job))
        return true;
    cli_job_free(&job);
    return false;
}

static bool is_folder(const char *path, struct stat *status)
{
    return strcmp(path, "-") != 0 && stat(path, status) == 0 && S_ISDIR(status->st_mode);
}

/* A file with a known extension is always taken, so that a broken one is reported. Most JSON is not geometry,
 * so there only the content counts. */
static bool is_wanted(const char *path, bool is_regular)
{
    pare_file_kind kind = pare_kind_of_extension(cli_extension(path));
    if (kind > PARE_FILE_FOREIGN && kind != PARE_FILE_NURBS)
        return true;
    cli_bytes start = { 0 };
    bool wanted = is_regular && cli_read_file(path, CLI_SNIFFED_BYTES, &start) == 0 &&
                  pare_file_recognised(start.bytes, start.size);
    cli_bytes_free(&start);
    return wanted;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static int by_bytes(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

static bool walk(const char *input, const char *output, const ancestry *inside, cli_jobs *jobs);

static bool add_entry(const char *input, const char *output, const ancestry *inside, cli_jobs *jobs)
{
    ancestry here = { .parent = inside };
    bool exists = stat(input, &here.folder) == 0, is_regular = exists && S_ISREG(here.folder.st_mode);
    if (!exists || is_regular)
        return !is_wanted(input, is_regular) || add_job(jobs, input, output, 0);
    for (; inside; inside = inside->parent)
        if (cli_same_file(&inside->folder, &here.folder))
            return true;
    if (cli_is_package(input))
        return add_job(jobs, input, output, 0);
    return !S_ISDIR(here.folder.st_mode) || walk(input, output, &here, jobs);
}

static bool walk(const char *input, const char *output, const ancestry *inside, cli_jobs *jobs)
{
    struct dirent **entries;
    int count = scandir(input, &entries, is_visible, by_bytes);
    if (count < 0)
        return add_job(jobs, input, NULL, errno);
    bool enough_memory = true;
    for (int i = 0; i < count; i++) {
        char *from = cli_join(input, entries[i]->d_name), *to = output ? cli_join(output, entries[i]->d_name) : NULL;
        enough_memory = enough_memory && from && (to || !output) && add_entry(from, to, inside, jobs);
        free(from);
        free(to);
        free(entries[i]);
    }
    free(entries);
    return enough_memory;
}

/* The place in the output folder that is named after an input. */
static char *place_for(const char *folder, const char *input)
{
    char *name = strdup(input);
    if (!name)
        return NULL;
    for (size_t length = strlen(name); length > 1 && name[length - 1] == '/'; length--)
        name[length - 1] = '\0';
    char *place = cli_join(folder, strcmp(cli_base_name(name), "..") ? cli_base_name(name) : ".");
    free(name);
    return place;
}

/* A designspace takes its masters along, so an output that names no kind of file is a folder for them all. */
static bool stands_alone(const cli_arguments *arguments)
{
    const char *output = arguments->output, *extension = output ? cli_extension(output) : NULL;
    return arguments->input_count == 1 &&
           (!output || pare_kind_of_extension(extension) || !cli_is_designspace(arguments->inputs[0]));
}

/* A link between two files is no request to replace the input: the user may not know of it. */
static bool names_itself(const char *input, const char *output)
{
    struct stat from, to;
    if (!output || !strcmp(output, "-") || !strcmp(input, "-") || !cli_same_place(input, output))
        return false;
    return is_folder(input, &from) || lstat(input, &from) != 0 ||
           (lstat(output, &to) == 0 && cli_same_file(&from, &to));
}

static bool add_jobs(const char *input, const char *output, const ancestry *folder, cli_jobs *jobs)
{
    size_t first = jobs->count;
    bool added = folder ? walk(input, output, folder, jobs) : add_job(jobs, input, output, 0);
    for (bool in_place = names_itself(input, output); first < jobs->count; first++)
        jobs->items[first].in_place = in_place;
    return added;
}

static pare_status add_input(const char *input, const char *output, bool is_alone, cli_jobs *jobs, pare_error *error)
{
    ancestry of_output = { 0 }, of_input = { .parent = &of_output };
    bool is_package = cli_is_package(input);
    if (is_package && is_alone && output && (cli_has_package_name(output) || cli_is_package(output)))
        return add_jobs(input, output, NULL, jobs) ? PARE_OK : cli_fail_memory(error);
    bool from_folder = !is_package && is_folder(input, &of_input.folder),
         to_folder = output && is_folder(output, &of_output.folder);
    bool wants_folder = output && (to_folder || from_folder || !is_alone || output[strlen(output) - 1] == '/');
    if (wants_folder && !to_folder && (!strcmp(output, "-") || stat(output, &of_output.folder) == 0))
        return cli_fail(error, PARE_BAD_ARGUMENT, "'%s' must be a folder to take several files", output);
    if (wants_folder && !strcmp(input, "-"))
        return cli_fail(error, PARE_BAD_ARGUMENT, "standard input has no name to take in the folder '%s'", output);
    bool is_named = wants_folder && !(from_folder && is_alone);
    char *named = is_named ? place_for(output, input) : NULL;
    const char *place = is_named ? named : output;
    bool added = (named || !is_named) && add_jobs(input, place, from_folder ? &of_input : NULL, jobs);
    free(named);
    return added ? PARE_OK : cli_fail_memory(error);
}

typedef struct {
    cli_place place;
    size_t job;
} placed_job;

static int by_place(const void *a, const void *b)
{
    const placed_job *first = a, *second = b;
    int order = cli_compare_places(&first->place, &second->place);
    return order ? order : (first->job > second->job) - (first->job < second->job);
}

/* A file that is reached twice, by a link or by name, is edited in place once: a second run would add its own error. */
static bool drop_repeats(cli_jobs *jobs)
{
    placed_job *files = calloc(jobs->count + 1, sizeof *files);
    bool enough_memory = files;
    size_t count = 0;
    for (size_t i = 0; i < jobs->count && enough_memory; i++) {
        char *resolved = jobs->items[i].in_place ? cli_resolve(jobs->items[i].input) : NULL;
        if (resolved) {
            files[count].job = i;
            enough_memory = cli_place_of(resolved, &files[count++].place);
        }
        free(resolved);
    }
    if (count)
        qsort(files, count, sizeof *files, by_place);
    for (size_t i = count; i--; free(files[i].place.rest))
        if (i && enough_memory && !cli_compare_places(&files[i - 1].place, &files[i].place))
            cli_job_free(&jobs->items[files[i].job]);
    cli_close_gaps(jobs);
    free(files);
    return enough_memory;
}

void cli_close_gaps(cli_jobs *jobs)
{
    size_t kept = 0;
    for (size_t i = 0; i < jobs->count; i++)
        if (jobs->items[i].input)
            jobs->items[kept++] = jobs->items[i];
    jobs->count = kept;
}

pare_status cli_list_jobs(const cli_arguments *arguments, cli_jobs *jobs, pare_error *error)
{
    bool compares = arguments->command == COMMAND_COMPARE;
    pare_status status = compares ? add_input(arguments->inputs[0], arguments->inputs[1], true, jobs, error) : PARE_OK;
    for (size_t i = 0; i < arguments->input_count && status == PARE_OK && !compares; i++)
        status = add_input(arguments->inputs[i], arguments->output, stands_alone(arguments), jobs, error);
    if (status != PARE_OK)
        return status;
    for (size_t i = 0; i < jobs->count; i++)
        jobs->items[i].in_place = !compares && (arguments->in_place || jobs->items[i].in_place);
    if (!drop_repeats(jobs) || !cli_plan_packages(arguments, jobs))
        return cli_fail_memory(error);
    return cli_refuse_clashes(arguments, jobs, error);
}
