#include "src/system/access.h"

#include "src/system/folders.h"
#include "src/system/platform.h"

#include <errno.h>
#include <limits.h>
#include <sys/stat.h>
#include <unistd.h>

#define ACCESS_LIST "system.posix_acl_access"
#define INHERITED_LIST "system.posix_acl_default"

/* Whether errno says that this user or this file system cannot, and not that the disk failed. */
static bool is_only_denied(void)
{
    return errno == EPERM || errno == EINVAL || errno == ENOTSUP;
}

static void copy_attributes(const char *from, int to)
{
    char names[PLATFORM_ATTRIBUTE_SIZE], value[PLATFORM_ATTRIBUTE_SIZE];
    const ssize_t size = platform_list_attributes(from, names);
    /* The folder may have given the new file a list that the model does not have. */
    platform_offer_attribute(to, ACCESS_LIST, NULL, 0);
    for (ssize_t at = 0; at < size; at += (ssize_t)strlen(names + at) + 1) {
        const ssize_t length = platform_get_attribute(from, names + at, value);
        if (length >= 0)
            platform_offer_attribute(to, names + at, value, (size_t)length);
    }
}

bool access_copy(const char *model, int file)
{
    struct stat status;
    if (stat(model, &status) != 0)
        return false;
    /* Only root may give a file away; others keep at least the group where they can. */
    const bool has_group = fchown(file, status.st_uid, status.st_gid) == 0 ||
                           fchown(file, (uid_t)-1, status.st_gid) == 0;
    if (!has_group && !is_only_denied())
        return false;
    copy_attributes(model, file);
    mode_t mode = status.st_mode & 07777;
    if (!has_group) /* another group gets no more than everyone has */
        mode &= ~(mode_t)S_IRWXG | (mode_t)((mode & S_IRWXO) << 3);
    return fchmod(file, mode) == 0 || is_only_denied();
}

/* A folder that everyone may write, such as /tmp, is no group's unless it hands its group on. */
static bool is_public(const struct stat *folder)
{
    return (folder->st_mode & S_IWOTH) && !(folder->st_mode & S_ISGID);
}

bool access_open_to_group(const char *path)
{
    char parent[PATH_MAX];
    struct stat folder, file;
    if (stat(path_parent(path, parent), &folder) != 0 || stat(path, &file) != 0)
        return false;
    if (!(folder.st_mode & S_IWGRP) || is_public(&folder))
        return true;
    return (chown(path, (uid_t)-1, folder.st_gid) == 0 &&
            chmod(path, (file.st_mode & 0777) | S_IRGRP | S_IWGRP) == 0) ||
           is_only_denied();
}

bool access_is_sticky_for_group(const char *path)
{
    char parent[PATH_MAX];
    struct stat folder, file;
    return stat(path_parent(path, parent), &folder) == 0 && stat(path, &file) == 0 &&
           (folder.st_mode & S_ISVTX) && !is_public(&folder) && (file.st_mode & S_IWGRP);
}

static uint64_t attribute_hash(const char *path, const char *name)
{
    char value[PLATFORM_ATTRIBUTE_SIZE];
    const ssize_t length = platform_get_attribute(path, name, value);
    return length < 0
               ? 0
               : hash_mix(slice_hash(slice_of(name)), slice_hash((Slice){value, (size_t)length}));
}

/* A sum, since attributes are listed in no order. It leaves out the labels and checksums that the
 * kernel itself gives each file. */
static uint64_t attributes_hash(const char *path)
{
    char names[PLATFORM_ATTRIBUTE_SIZE];
    const ssize_t size = platform_list_attributes(path, names);
    uint64_t sum = 0;
    for (ssize_t at = 0; at < size; at += (ssize_t)strlen(names + at) + 1)
        if (!slice_has_at(slice_of(names + at), 0, "security."))
            sum += attribute_hash(path, names + at);
    return sum;
}

bool access_is_equal(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_uid == second.st_uid &&
           first.st_gid == second.st_gid && first.st_mode == second.st_mode &&
           attributes_hash(a) == attributes_hash(b);
}

bool access_is_inherited_alike(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_gid == second.st_gid &&
           (first.st_mode & S_ISGID) == (second.st_mode & S_ISGID) &&
           attribute_hash(a, INHERITED_LIST) == attribute_hash(b, INHERITED_LIST);
}
