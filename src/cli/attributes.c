#include "cli/attributes.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#if defined(__linux__) || defined(__APPLE__)
#include <sys/xattr.h>

#ifdef __APPLE__
#define listxattr(path, names, size) listxattr(path, names, size, 0)
#define getxattr(path, name, value, size) getxattr(path, name, value, size, 0, 0)
#define fsetxattr(file, name, value, size, flags) fsetxattr(file, name, value, size, 0, flags)
#define fremovexattr(file, name) fremovexattr(file, name, 0)
#endif

static const char ACCESS_LIST[] = "system.posix_acl_access";

static bool copy_attribute(int file, const char *old_path, const char *name)
{
    /* These two are checksums of the old bytes. */
    if (!strcmp(name, "security.ima") || !strcmp(name, "security.evm"))
        return true;
    ssize_t size = getxattr(old_path, name, NULL, 0);
    char *value = size < 0 ? NULL : malloc((size_t)size + 1);
    size = value ? getxattr(old_path, name, value, (size_t)size + 1) : -1;
    bool copied = size >= 0 && fsetxattr(file, name, value, (size_t)size, 0) == 0;
    free(value);
    return copied;
}

static bool copy_attributes(int file, const char *old_path)
{
    (void)fremovexattr(file, ACCESS_LIST); /* a new file takes one from its folder */
    ssize_t size = listxattr(old_path, NULL, 0);
    if (size <= 0)
        return !size || errno == ENOTSUP || errno == ENOSYS;
    char *names = malloc((size_t)size);
    size = names ? listxattr(old_path, names, (size_t)size) : -1;
    bool copied = size >= 0, has_access_list = false;
    for (ssize_t at = 0; at < size; at += (ssize_t)strlen(names + at) + 1) {
        if (strcmp(names + at, ACCESS_LIST) != 0)
            copied &= copy_attribute(file, old_path, names + at);
        else
            has_access_list = true;
    }
    free(names);

    /* The access list comes last, as it may take away the right to set the others. */
    return (!has_access_list || copy_attribute(file, old_path, ACCESS_LIST)) && copied;
}
#else
static bool copy_attributes(int file, const char *old_path)
{
    (void)file;
    (void)old_path;
    return true;
}
#endif

unsigned cli_pass_on_attributes(int file, const char *old_path, const struct stat *old)
{
    bool is_folder = S_ISDIR(old->st_mode), copied = copy_attributes(file, old_path);

    /* Only root may give a file away, and some file systems have no modes. A folder must stay removable. */
    if (fchown(file, old->st_uid, old->st_gid) != 0)
        (void)!fchown(file, (uid_t)-1, old->st_gid);
    (void)fchmod(file, (old->st_mode & 07777) | (is_folder ? S_IRWXU : 0));
    return (copied ? 0 : CLI_LOST_ATTRIBUTES) | (!is_folder && old->st_nlink > 1 ? CLI_LOST_LINKS : 0);
}
