/* Where a path leads, whatever links, mounts and spellings it takes to get there. */
#ifndef PARE_CLI_PLACES_H
#define PARE_CLI_PLACES_H

#include <stdbool.h>
#include <sys/stat.h>

/* An entry in a folder, which may not be there yet. Hard links to one file are different places. */
typedef struct {
    dev_t device; /* of the entry itself if that is enough to tell it, or else of the nearest folder above it */
    ino_t inode;
    char *rest; /* the way on from that folder, in lower case where case is ignored; NULL if none is needed */
} cli_place;

/* A new absolute path without links, also where its last parts are not there yet. NULL, with errno, on failure. */
char *cli_resolve(const char *path);

/* `resolved` comes from cli_resolve(). Release with free(place->rest). False when memory runs out. */
bool cli_place_of(const char *resolved, cli_place *place);

/* As strcmp(). */
int cli_compare_places(const cli_place *a, const cli_place *b);

/* False also if either cannot be resolved. */
bool cli_same_place(const char *a, const char *b);

static inline bool cli_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

#endif
