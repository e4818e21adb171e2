/* Inputs that span several files: a UFO's folder, and a designspace file with the UFOs that it names. */
#ifndef PARE_CLI_PACKAGES_H
#define PARE_CLI_PACKAGES_H

#include "cli/jobs.h"
#include "cli/support.h"

/* Whether a path is a folder that holds a metainfo.plist or is called so. */
bool cli_is_package(const char *path);

/* Whether a path ends in ".ufo", or in that and slashes. */
bool cli_has_package_name(const char *path);

/* Judges by the extension, and failing that by content. */
bool cli_is_designspace(const char *path);

/* Whether the output of a job that spans files is one file in another format. */
bool cli_converts(const cli_job *job);

/* Sets `spans_files` and `masters`, leaves the UFOs of a designspace to its job, moves an output down where its sources
 * would land outside the output folder, and fails the jobs that share a master or whose masters may be mixed. False
 * when memory runs out. */
bool cli_plan_packages(const cli_arguments *arguments, cli_jobs *jobs);

/* The context of cli_read_related(). Zeroed but for `input`, it is ready. */
typedef struct {
    const char *input;
    cli_bytes last;
    size_t total; /* of the bytes read */
} cli_related;

pare_file_reader cli_read_related;

/* Reads an input, or a package's metainfo.plist. Returns 0 or an errno. */
int cli_read_input(const char *input, cli_bytes *out);

/* Where a path that the library gave for an input is. A new string, or NULL when memory runs out. */
char *cli_related_path(const char *input, bool is_package, const char *relative);

/* Writes the packages of a job's result to `target`, all or none. Records a failure in the job. Returns
 * CLI_LOST_ flags. */
unsigned cli_write_packages(cli_job *job, const char *target);

#endif
