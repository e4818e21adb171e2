#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for O_TMPFILE */
#include "cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/attributes.h"

enum { READ_CHUNK = 1 << 16 };

const char *cli_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *cli_extension(const char *path)
{
    const char *dot = strrchr(cli_base_name(path), '.');
    return dot ? dot + 1 : NULL;
}

char *cli_join(const char *folder, const char *name)
{
    size_t length = strlen(folder);
    char *joined;
    return asprintf(&joined, "%s%s%s", folder, length && folder[length - 1] != '/' ? "/" : "", name) < 0 ? NULL
                                                                                                         : joined;
}

static int read_all(int file, size_t limit, cli_bytes *out)
{
    struct stat status;
    size_t expected = fstat(file, &status) == 0 && S_ISREG(status.st_mode) ? (size_t)status.st_size + 1 : 0;
    while (out->size < limit) {
        size_t room = expected > out->size ? expected - out->size : READ_CHUNK;
        room = room < limit - out->size ? room : limit - out->size;
        unsigned char *place = cli_bytes_reserve(out, room);
        if (!place)
            return ENOMEM;
        ssize_t got = read(file, place, room);
        if (got == 0 || (got < 0 && errno != EINTR))
            return got ? errno : 0;
        out->size += got > 0 ? (size_t)got : 0;
    }
    return 0;
}

int cli_read_file(const char *path, size_t limit, cli_bytes *out)
{
    if (!strcmp(path, "-"))
        return read_all(STDIN_FILENO, limit, out);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    int cause = read_all(file, limit, out);
    close(file);
    return cause;
}

static int write_all(int file, const unsigned char *bytes, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t written = write(file, bytes + done, size - done);
        if (written < 0 && errno != EINTR)
            return errno;
        done += written > 0 ? (size_t)written : 0;
    }
    return 0;
}

static int write_device(const char *path, const unsigned char *bytes, size_t size)
{
    int file = open(path, O_WRONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    int cause = write_all(file, bytes, size);
    return close(file) != 0 && !cause ? errno : cause;
}

/* Where the file is, and the hidden name beside it that it has until it is whole. */
typedef struct {
    char path[PATH_MAX], folder[PATH_MAX], draft[PATH_MAX + 64];
} target;

/* realpath() would fail on a link to a file that is not there yet. */
static int locate(const char *path, target *place)
{
    static atomic_uint drafts;
    char link[PATH_MAX];
    size_t folder_length = 0;
    for (int links = 0;; links++) {
        size_t length = strlen(path);
        folder_length = path[0] == '/' ? 0 : folder_length;
        if (links == CLI_MAX_LINKS || folder_length + length >= PATH_MAX)
            return links == CLI_MAX_LINKS ? ELOOP : ENAMETOOLONG;
        memcpy(place->path + folder_length, path, length + 1);
        folder_length = (size_t)(cli_base_name(place->path) - place->path);
        ssize_t link_length = readlink(place->path, link, sizeof link - 1);
        if (link_length < 0)
            break;
        link[link_length] = '\0';
        path = link;
    }
    (void)snprintf(place->folder, sizeof place->folder, "%.*s", folder_length ? (int)folder_length : 2,
                   folder_length ? place->path : "./");
    (void)snprintf(place->draft, sizeof place->draft, "%s.pare-%ld-%u", place->folder, (long)getpid(),
                   atomic_fetch_add(&drafts, 1));
    return 0;
}

static void make_folders(char *folder)
{
    for (char *slash = strchr(folder + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        (void)mkdir(folder, 0777); /* a failure shows when the file is opened */
        *slash = '/';
    }
}

typedef struct {
    const unsigned char *bytes;
    size_t size;
    cli_writing *how;
    const struct stat *replaced; /* or NULL */
} contents;

static int fill(int file, const target *place, const contents *data)
{
    if (data->replaced)
        data->how->lost |= cli_pass_on_attributes(file, place->path, data->replaced);
    int cause = write_all(file, data->bytes, data->size);
    return !cause && data->how->durable && fsync(file) != 0 && errno != EINVAL ? errno : cause;
}

/* A file with no name leaves nothing behind if the process is killed. Not every system has them: this gives
 * EOPNOTSUPP then. A file that replaces nothing gets its own name at once. */
static int write_unnamed(const target *place, const contents *data, bool *is_in_place)
{
#ifdef O_TMPFILE
    int file = open(place->folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (file < 0)
        return errno == ENOENT ? ENOENT : EOPNOTSUPP;
    char handle[32];
    (void)snprintf(handle, sizeof handle, "/proc/self/fd/%d", file);
    int cause = fill(file, place, data);
    *is_in_place = !cause && !data->replaced && linkat(AT_FDCWD, handle, AT_FDCWD, place->path, AT_SYMLINK_FOLLOW) == 0;
    if (!cause && !*is_in_place && linkat(AT_FDCWD, handle, AT_FDCWD, place->draft, AT_SYMLINK_FOLLOW) != 0)
        cause = EOPNOTSUPP;
    return close(file) != 0 && !cause ? errno : cause;
#else
    (void)data;
    *is_in_place = false;
    return access(place->folder, F_OK) == 0 ? EOPNOTSUPP : ENOENT;
#endif
}

static int write_named(const target *place, const contents *data)
{
    int file = open(place->draft, O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666);
    if (file < 0)
        return errno;
    int cause = fill(file, place, data);
    return close(file) != 0 && !cause ? errno : cause;
}

int cli_write_file(const char *path, const unsigned char *bytes, size_t size, cli_writing *how)
{
    if (!strcmp(path, "-"))
        return write_all(STDOUT_FILENO, bytes, size);
    struct stat old;
    contents data = { bytes, size, how, stat(path, &old) == 0 ? &old : NULL };
    if (data.replaced && !S_ISREG(old.st_mode))
        return write_device(path, bytes, size);
    target place;
    bool is_in_place = false;
    int cause = locate(path, &place);
    if (cause)
        return cause;
    cause = write_unnamed(&place, &data, &is_in_place);
    if (cause == ENOENT) {
        make_folders(place.folder);
        cause = write_unnamed(&place, &data, &is_in_place);
    }
    if (cause == EOPNOTSUPP || cause == ENOENT)
        cause = write_named(&place, &data);
    if (!cause && !is_in_place && how->is_new && access(place.path, F_OK) == 0)
        cause = EEXIST;
    if (!cause && !is_in_place && rename(place.draft, place.path) != 0)
        cause = errno;
    if (cause)
        (void)unlink(is_in_place ? place.path : place.draft);
    return cause;
}
