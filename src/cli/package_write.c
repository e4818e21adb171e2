/* Builds each package whole under a hidden name beside its target. Only when all are ready do they change places. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for renameat2, syncfs and asprintf */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/attributes.h"
#include "cli/files.h"
#include "cli/journal.h"
#include "cli/packages.h"
#include "cli/places.h"
#include "cli/signals.h"
#include "cli/support.h"

enum { OPEN_FOLDERS = 16 };

typedef struct {
    const char *name;              /* as the library has it */
    char *source, *target, *draft; /* without links; there is no draft if nothing is to be written */
    bool replaces, in_place, is_swapped, has_journal;
} package;

typedef struct {
    package *packages;
    size_t count;
    pare_changed_file *files; /* sorted */
    size_t file_count, files_written;
    unsigned lost;
    pare_error error;
} delivery;

static bool fail(delivery *d, const char *path, const char *cause)
{
    cli_describe(&d->error, "%s: %s", path, cause);
    return false;
}

static bool succeeds(delivery *d, const char *path, int cause)
{
    return !cause || fail(d, path, strerror(cause));
}

static int by_path(const void *a, const void *b)
{
    return strcmp(((const pare_changed_file *)a)->path, ((const pare_changed_file *)b)->path);
}

static bool is_inside(const char *path, const char *folder)
{
    size_t length = strlen(folder);
    return !strncmp(path, folder, length) && path[length] == '/';
}

/* A copy gets only the mode, as with cp. A folder must stay removable. */
static void pass_on_attributes(delivery *d, const package *own, const char *from, const char *to,
                               const struct stat *old)
{
    int file = own->in_place ? open(to, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0) {
        (void)chmod(to, (old->st_mode & 07777) | (S_ISDIR(old->st_mode) ? S_IRWXU : 0));
        return;
    }
    d->lost |= cli_pass_on_attributes(file, from, old);
    close(file);
}

static int copy_file(delivery *d, const package *own, const char *from, const char *to, const char *name,
                     const struct stat *old)
{
    const pare_changed_file *changed =
        bsearch(&(pare_changed_file){ .path = name }, d->files, d->file_count, sizeof *d->files, by_path);
    char destination[PATH_MAX];
    if (!changed && S_ISLNK(old->st_mode)) {
        ssize_t length = readlink(from, destination, sizeof destination - 1);
        destination[length < 0 ? 0 : length] = '\0';
        return length >= 0 && symlink(destination, to) == 0 ? 0 : errno;
    }
    if (!changed && own->in_place && link(from, to) == 0)
        return 0;
    if (!changed && !S_ISREG(old->st_mode))
        return ENOTSUP;
    cli_bytes bytes = { 0 };
    cli_writing how = { 0 };
    int cause =
        changed ? cli_write_file(to, changed->bytes, changed->size, &how) : cli_read_file(from, SIZE_MAX, &bytes);
    if (!changed && !cause)
        cause = cli_write_file(to, bytes.bytes, bytes.size, &how);
    if (!cause && S_ISREG(old->st_mode))
        pass_on_attributes(d, own, from, to, old);
    d->files_written += changed != NULL;
    cli_bytes_free(&bytes);
    return cause;
}

static int is_entry(const struct dirent *entry)
{
    return strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0;
}

/* `name` is what the library would call `from`. Links are copied, never followed. */
static bool copy_tree(delivery *d, const package *own, const char *from, const char *to, const char *name)
{
    struct stat old = { 0 };
    if (!succeeds(d, from, cli_signal_waits() ? EINTR : lstat(from, &old) == 0 ? 0 : errno))
        return false;
    if (!S_ISDIR(old.st_mode))
        return succeeds(d, name, copy_file(d, own, from, to, name, &old));
    if (mkdir(to, S_IRWXU) != 0)
        return succeeds(d, own->target, errno);
    struct dirent **entries;
    int count = scandir(from, &entries, is_entry, NULL);
    if (count < 0)
        return succeeds(d, from, errno);
    bool copied = true;
    for (int i = 0; i < count; i++) {
        const char *entry = entries[i]->d_name;
        char *source = cli_join(from, entry), *target = cli_join(to, entry);
        char *inner = cli_join(strcmp(name, ".") ? name : "", entry);
        copied = copied &&
                 (source && target && inner ? copy_tree(d, own, source, target, inner) : succeeds(d, from, ENOMEM));
        free(source);
        free(target);
        free(inner);
        free(entries[i]);
    }
    free(entries);
    pass_on_attributes(d, own, from, to, &old);
    return copied;
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    (void)remove(path);
    return 0;
}

static bool is_replaceable(const char *path)
{
    DIR *folder = opendir(path);
    bool is_empty = folder, is_ufo = false;
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        is_empty &= !is_entry(entry);
        is_ufo |= !strcmp(entry->d_name, "metainfo.plist");
    }
    if (folder)
        closedir(folder);
    return is_empty || is_ufo;
}

static bool locate(delivery *d, package *own, const char *input, const char *output)
{
    bool is_lone = !strcmp(own->name, ".");
    char *from = cli_related_path(input, is_lone, own->name), *to = cli_related_path(output, is_lone, own->name);
    own->source = from && to ? realpath(from, NULL) : NULL;
    own->target = own->source ? cli_resolve(to) : NULL;
    int cause = errno;
    free(from);
    free(to);
    if (!own->target)
        return fail(d, is_lone ? output : own->name, strerror(cause));
    own->in_place = cli_same_place(own->source, own->target);
    own->replaces = access(own->target, F_OK) == 0;
    if (own->replaces && !is_replaceable(own->target))
        return fail(d, own->target, "it is there already, and is not a UFO");
    return true;
}

static bool has_changes(const delivery *d, const package *own)
{
    for (size_t i = 0; i < d->file_count; i++)
        if (!strcmp(own->name, ".") || is_inside(d->files[i].path, own->name))
            return true;
    return false;
}

/* The old files are about to go, so the new ones must be on the disk. */
static int flush(const char *path)
{
#ifdef __linux__
    int folder = open(path, O_RDONLY | O_CLOEXEC);
    if (folder < 0)
        return errno;
    int cause = syncfs(folder) == 0 || errno == ENOSYS ? 0 : errno;
    close(folder);
    return cause;
#else
    (void)path;
    sync();
    return 0;
#endif
}

static bool stage(delivery *d, package *own)
{
    static atomic_uint drafts;
    if (own->in_place && !has_changes(d, own))
        return true;
    for (char *slash = strchr(own->target + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(own->target, 0777); /* a failure shows when the draft is made */
        *slash = '/';
    }
    int folder_length = (int)(cli_base_name(own->target) - own->target);
    do { /* a run that was killed may have left one */
        free(own->draft);
        if (asprintf(&own->draft, "%.*s.pare-%ld-package-%u", folder_length, own->target, (long)getpid(),
                     atomic_fetch_add(&drafts, 1)) < 0) {
            own->draft = NULL;
            return succeeds(d, own->target, ENOMEM);
        }
    } while (access(own->draft, F_OK) == 0);
    return copy_tree(d, own, own->source, own->draft, own->name) &&
           (!own->in_place || succeeds(d, own->target, flush(own->draft)));
}

static int exchange(const char *draft, const char *target)
{
#ifdef RENAME_EXCHANGE
    if (renameat2(AT_FDCWD, draft, AT_FDCWD, target, RENAME_EXCHANGE) == 0)
        return 0;
    if (errno != EINVAL && errno != ENOSYS && errno != ENOTSUP)
        return errno;
#endif
    char aside[PATH_MAX + 8];
    (void)snprintf(aside, sizeof aside, "%s-old", draft);
    if (rename(target, aside) != 0)
        return errno;
    int cause = rename(draft, target) == 0 ? 0 : errno;
    (void)rename(aside, cause ? target : draft);
    return cause;
}

/* A second call undoes the first. */
static int swap(package *own)
{
    const char *from = own->is_swapped ? own->target : own->draft, *to = own->is_swapped ? own->draft : own->target;
    int cause = own->replaces ? exchange(own->draft, own->target) : rename(from, to) == 0 ? 0 : errno;
    own->is_swapped ^= !cause;
    return cause;
}

/* One package needs none, since its swap is a single step. */
static bool write_journals(delivery *d)
{
    cli_bytes journal = { 0 };
    size_t listed = 0;
    bool ready = true;
    for (package *own = d->packages; own < d->packages + d->count && ready; own++)
        if (own->draft && own->in_place) {
            ready = succeeds(d, own->target, cli_journal_add(&journal, own->target, own->draft));
            listed++;
        }
    for (package *own = d->packages; own < d->packages + d->count && ready && listed > 1; own++)
        if (own->draft && own->in_place) {
            own->has_journal = true;
            ready = succeeds(d, own->target, cli_journal_write(&journal, own->target)) &&
                    succeeds(d, own->target, flush(own->draft));
        }
    cli_bytes_free(&journal);
    return ready;
}

static bool deliver(delivery *d, const cli_job *job, const char *target)
{
    const pare_result *result = job->result;
    for (size_t i = 0; i < d->count; i++) {
        d->packages[i].name = result->packages[i];
        if (!locate(d, &d->packages[i], job->input, target))
            return false;
    }
    bool is_lone = !strcmp(result->packages[0], "."), ready = true;
    if (is_lone && job->output_is_new && d->packages[0].replaces)
        return succeeds(d, target, EEXIST);
    for (size_t i = 0; i < d->count && ready; i++)
        ready = stage(d, &d->packages[i]);
    if (ready && d->files_written != d->file_count)
        return fail(d, job->input, "some of its files are not there under the names that its lists give");
    ready = ready && succeeds(d, target, cli_signal_waits() ? EINTR : 0) && write_journals(d);
    for (size_t i = 0; i < d->count && ready; i++)
        ready = !d->packages[i].draft || succeeds(d, d->packages[i].target, swap(&d->packages[i]));
    cli_writing how = { .is_new = job->output_is_new };
    return ready &&
           (is_lone || job->in_place || succeeds(d, target, cli_write_file(target, result->bytes, result->size, &how)));
}

/* Where a swap cannot be undone, the journals and the other versions stay. */
static void clean_up(delivery *d, bool delivered)
{
    bool is_mixed = false;
    package *end = d->packages + d->count;
    for (package *own = d->packages; own < end && !delivered; own++)
        is_mixed |= own->is_swapped && swap(own) != 0;
    for (package *own = d->packages; own < end && !is_mixed; own++)
        if (own->has_journal)
            (void)flush(own->target); /* the swaps must reach the disk before a journal goes */
    for (package *own = d->packages; own < end && !is_mixed; own++)
        if (own->has_journal)
            cli_journal_remove(own->target);
    for (package *own = d->packages; own < end; own++) {
        if (own->draft && !is_mixed)
            nftw(own->draft, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
        free(own->source);
        free(own->target);
        free(own->draft);
    }
}

unsigned cli_write_packages(cli_job *job, const char *target)
{
    const pare_result *result = job->result;
    if (!strcmp(target, "-")) {
        cli_job_fail(job, job->input, "it is several files, which standard output cannot take");
        job->is_usage_error = true;
        return 0;
    }
    delivery d = { .packages = calloc(result->package_count, sizeof *d.packages),
                   .files = calloc(result->file_count + 1, sizeof *d.files),
                   .error = { "out of memory" } };
    if (d.packages && d.files) {
        d.count = result->package_count;
        for (; d.file_count < result->file_count; d.file_count++)
            d.files[d.file_count] = result->files[d.file_count];
        qsort(d.files, d.file_count, sizeof *d.files, by_path);
    }
    cli_hold_signals();
    bool delivered = d.count && deliver(&d, job, target);
    if (d.count)
        clean_up(&d, delivered);
    cli_release_signals();
    if (!delivered)
        cli_job_fail(job, job->input, d.error.message);
    free(d.packages);
    free(d.files);
    return d.lost;
}
