#include "cli/places.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/files.h"

/* The length of the part of an absolute path that names its folder. */
static size_t folder_length(const char *path)
{
    size_t length = (size_t)(cli_base_name(path) - path);
    return length - (length > 1);
}

static char *resolve(const char *path, int links);

static char *resolve_entry(const char *folder, const char *name, int links)
{
    if (!*name || !strcmp(name, "."))
        return strdup(folder);
    if (!strcmp(name, ".."))
        return strndup(folder, folder_length(folder));
    char *entry = cli_join(folder, name), link[PATH_MAX];
    ssize_t length = entry ? readlink(entry, link, sizeof link - 1) : -1;
    if (length < 0)
        return entry;
    free(entry);
    link[length] = '\0';
    char *onward = cli_join(link[0] == '/' ? "" : folder, link), *resolved = onward ? resolve(onward, links + 1) : NULL;
    free(onward);
    return resolved;
}

static char *resolve(const char *path, int links)
{
    if (links > CLI_MAX_LINKS) {
        errno = ELOOP;
        return NULL;
    }
    char *resolved = realpath(*path ? path : ".", NULL);
    if (resolved || errno != ENOENT || !*path)
        return resolved;
    char *above = strndup(path, folder_length(path)), *folder = above ? resolve(above, links) : NULL;
    resolved = folder ? resolve_entry(folder, cli_base_name(path), links) : NULL;
    int cause = errno;
    free(above);
    free(folder);
    errno = cause;
    return resolved;
}

char *cli_resolve(const char *path)
{
    return resolve(path, 0);
}

/* Swaps the case of the last name in `path`, and tells whether it still leads to the same file. False if the name has
 * no letter to try it with. */
static bool try_other_case(char *path, bool *is_same)
{
    struct stat own, other;
    bool has_letter = false;
    if (lstat(path, &own) != 0)
        return false;
    for (char *c = path + (cli_base_name(path) - path); *c; c++)
        if (isalpha((unsigned char)*c)) {
            *c ^= 'a' ^ 'A';
            has_letter = true;
        }
    *is_same = has_letter && lstat(path, &other) == 0 && cli_same_file(&own, &other);
    return has_letter;
}

/* No portable call tells, so one of the folder's entries is tried, or failing that the folder's own name. */
static bool ignores_case(const char *folder)
{
    bool known = false, ignores = false;
    DIR *entries = opendir(folder);
    for (const struct dirent *entry; entries && !known && (entry = readdir(entries));) {
        char *path = cli_join(folder, entry->d_name);
        known = path && try_other_case(path, &ignores);
        free(path);
    }
    if (entries)
        closedir(entries);
    char *own = known ? NULL : strdup(folder);
    if (own)
        try_other_case(own, &ignores);
    free(own);
    return ignores;
}

bool cli_place_of(const char *resolved, cli_place *place)
{
    struct stat status = { 0 };
    if (stat(resolved, &status) == 0 && (S_ISDIR(status.st_mode) || status.st_nlink < 2)) {
        *place = (cli_place){ status.st_dev, status.st_ino, NULL };
        return true;
    }
    *place = (cli_place){ 0 };
    char *folder = strdup(resolved);
    if (!folder)
        return false;
    do
        folder[folder_length(folder)] = '\0';
    while (stat(folder, &status) != 0 && folder[1]);
    *place = (cli_place){ status.st_dev, status.st_ino, strdup(resolved + strlen(folder)) };
    if (place->rest && strpbrk(place->rest, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") && ignores_case(folder))
        for (char *c = place->rest; *c; c++)
            *c = (char)tolower((unsigned char)*c);
    free(folder);
    return place->rest;
}

int cli_compare_places(const cli_place *a, const cli_place *b)
{
    if (a->device != b->device)
        return a->device < b->device ? -1 : 1;
    if (a->inode != b->inode)
        return a->inode < b->inode ? -1 : 1;
    return strcmp(a->rest ? a->rest : "", b->rest ? b->rest : "");
}

bool cli_same_place(const char *a, const char *b)
{
    char *first = cli_resolve(a), *second = cli_resolve(b);
    cli_place one = { 0 }, other = { 0 };
    bool same = first && second && cli_place_of(first, &one) && cli_place_of(second, &other) &&
                !cli_compare_places(&one, &other);
    free(one.rest);
    free(other.rest);
    free(first);
    free(second);
    return same;
}
