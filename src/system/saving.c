/* A save writes a temporary file beside the target, gives it the target's access, syncs it and
 * renames it, so that the target is always the old file or the new one.
 *
 * A rename makes another inode. Where the file has several names, where the temporary file cannot
 * get exactly the target's access, or where the folder forbids renaming, the target is overwritten
 * instead. That is not atomic: a crash may leave it half written, with the earlier content in a
 * backup that file_find_backup finds. */
#include "src/system/saving.h"

#include "src/system/access.h"
#include "src/system/files.h"
#include "src/system/folders.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    MOST_LINKS = 40,   /* in a row, as many as Linux follows */
    MOST_TRIES = 40,   /* for a temporary name that other savers keep taking */
    MOST_NAMES = 1000, /* of numbered copies */
    PRIVATE_MODE = 0600,
    USUAL_MODE = 0666, /* less the umask */
};

static bool write_out(int descriptor, Slice content, Durability durability)
{
    return file_write_all(descriptor, content) && (durability == CACHED || fsync(descriptor) == 0);
}

/* Reports the first failure: that of the writing, with errno still set, or else that of closing. */
static bool close_after(int descriptor, bool ok, const char *path, Error *error)
{
    if (!ok)
        error_set_system(error, path, "write");
    const bool is_closed = close(descriptor) == 0;
    return ok && (is_closed || FAIL_SYSTEM(error, path, "write"));
}

static bool create(const char *path, Slice content, mode_t mode, const char *like,
                   Durability durability, Error *error)
{
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (descriptor < 0)
        return FAIL_SYSTEM(error, path, "create");
    const bool ok = close_after(descriptor,
                                (!like || access_copy(like, descriptor)) &&
                                    write_out(descriptor, content, durability),
                                path, error);
    if (!ok)
        (void)unlink(path);
    return ok;
}

bool file_create(const char *path, Slice content, const char *like, Durability durability,
                 Error *error)
{
    const bool has_model = like && file_stamp_of(like);
    return create(path, content, has_model ? PRIVATE_MODE : USUAL_MODE, has_model ? like : NULL,
                  durability, error);
}

bool file_create_with_mode(const char *path, Slice content, unsigned mode, Error *error)
{
    /* Some file systems have no modes. */
    return create(path, content, PRIVATE_MODE, NULL, DURABLE, error) &&
           (chmod(path, (mode_t)mode & 0777) == 0 || errno == EPERM || errno == ENOTSUP ||
            FAIL_SYSTEM(error, path, "set the mode of"));
}

bool file_create_numbered(Buffer *stem, Slice content, const char *like, Error *error)
{
    const size_t size = stem->size;
    for (size_t copy = 2; copy < MOST_NAMES && !stem->failed && file_exists(stem->data); copy++) {
        buffer_resize(stem, size);
        buffer_printf(stem, "-%zu", copy);
    }
    if (!buffer_ok(stem, error) || !create(stem->data, content, PRIVATE_MODE, like, DURABLE, error))
        return false;
    const bool ok = folder_sync_parent(stem->data, error);
    if (!ok)
        (void)unlink(stem->data);
    return ok;
}

/* Follows links, also to a file that does not exist yet. */
static bool resolve_links(const char *path, Buffer *target, Error *error)
{
    char link[PATH_MAX];
    buffer_add_string(target, path);
    for (size_t followed = 0; followed < MOST_LINKS && !target->failed; followed++) {
        const ssize_t size = readlink(buffer_string(target), link, sizeof link);
        if (size <= 0)
            return true;
        buffer_resize(target,
                      link[0] == '/' ? 0 : target->size - strlen(path_name(buffer_string(target))));
        buffer_add(target, (Slice){link, (size_t)size});
    }
    errno = ELOOP;
    return buffer_ok(target, error) && FAIL_SYSTEM(error, path, "write");
}

/* The name is always the same for one file, so a save that was killed leaves nothing behind for
 * long. The lock keeps two savers apart, and tells a live one's file from a leftover. */
static int open_temporary(const char *temporary, mode_t mode)
{
    for (size_t tries = 0; tries < MOST_TRIES; tries++) {
        int descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        const bool is_new = descriptor >= 0;
        if (!is_new && errno == EEXIST)
            descriptor = open(temporary, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
        else if (!is_new)
            return -1;
        if (descriptor < 0)
            continue;
        struct stat opened, named;
        (void)flock(descriptor, LOCK_EX); /* some network file systems have no locks */
        const bool is_current = fstat(descriptor, &opened) == 0 && lstat(temporary, &named) == 0 &&
                                opened.st_ino == named.st_ino;
        if (is_current && is_new)
            return descriptor;
        if (is_current)
            (void)unlink(temporary);
        (void)close(descriptor);
    }
    return -1;
}

typedef enum { BESIDE_THE_FILE, IN_OWN_STATE, IN_TEMPORARY_FOLDER, BACKUP_PLACES } BackupPlace;

/* `target` is absolute. False if this user has no such place. */
static bool name_backup(const char *target, BackupPlace place, Buffer *backup)
{
    const char *temporary = getenv("TMPDIR");
    buffer_clear(backup);
    if (place == BESIDE_THE_FILE)
        buffer_add_string(backup, target);
    else if (place == IN_TEMPORARY_FOLDER)
        buffer_add_string(backup, temporary && *temporary ? temporary : "/tmp");
    else if (!path_for_user(backup, "XDG_STATE_HOME", ".local/state"))
        return false;
    if (place != BESIDE_THE_FILE)
        buffer_printf(backup, "/%016" PRIx64, slice_hash(slice_of(target)));
    buffer_add_string(backup, ".pleach-backup");
    return true;
}

bool file_find_backup(const char *path, Buffer *backup, Error *error)
{
    char target[PATH_MAX];
    for (BackupPlace place = 0; place < BACKUP_PLACES && realpath(path, target); place++)
        if (name_backup(target, place, backup) && (backup->failed || file_exists(backup->data)))
            return buffer_ok(backup, error);
    buffer_clear(backup);
    return true;
}

static bool make_backup(const char *path, Slice content, Buffer *backup, Error *error)
{
    char target[PATH_MAX];
    if (!realpath(path, target))
        return FAIL_SYSTEM(error, path, "write");
    for (BackupPlace place = 0; place < BACKUP_PLACES; place++) {
        if (!name_backup(target, place, backup))
            continue;
        if (buffer_ok(backup, error) && folder_make_parent(backup->data, error) &&
            file_create_numbered(backup, content, NULL, error))
            return true;
        if (error->kind == ERROR_MEMORY)
            return false;
    }
    error_prefix(error, "%s: no backup can be made to write it in place: ", path);
    return false;
}

static bool rewrite(int descriptor, Slice content)
{
    return lseek(descriptor, 0, SEEK_SET) == 0 && file_write_all(descriptor, content) &&
           ftruncate(descriptor, (off_t)content.size) == 0 && fsync(descriptor) == 0;
}

static bool overwrite(const char *path, Slice content, Error *error)
{
    Buffer earlier = {0}, backup = {0};
    const int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0)
        return FAIL_SYSTEM(error, path, "write");
    (void)flock(descriptor, LOCK_EX);
    bool ok = file_read(path, &earlier, error) &&
              make_backup(path, buffer_slice(&earlier), &backup, error);
    bool is_intact = ok;
    if (ok && !rewrite(descriptor, content)) {
        ok = FAIL_SYSTEM(error, path, "write");
        is_intact = rewrite(descriptor, buffer_slice(&earlier));
        if (!is_intact)
            error_set(error, error->kind, "%s; its earlier content is in %s", error->message,
                      backup.data);
    }
    if (is_intact)
        (void)unlink(backup.data);
    (void)close(descriptor);
    buffer_free(&earlier);
    buffer_free(&backup);
    return ok;
}

typedef enum {
    RENAMED,
    RENAMING_FAILED,
    RENAMING_IS_UNFIT, /* nothing is wrong with the disk, and writing in place may do */
} Renaming;

typedef struct {
    const char *path, *target; /* as the user knows it, and with links resolved */
    Slice content;
    const char *like;   /* whose access it gets; may be NULL */
    bool may_overwrite; /* the target exists, and may be written in place */
    Durability durability;
} Saving;

static Renaming renaming_failure(const char *path, Error *error)
{
    const bool is_unfit =
        errno == EACCES || errno == EPERM || errno == EROFS || errno == EBUSY || errno == EXDEV;
    error_set_system(error, path, "write");
    return is_unfit ? RENAMING_IS_UNFIT : RENAMING_FAILED;
}

static Renaming fill_and_rename(const Saving *saving, int descriptor, const char *temporary,
                                Error *error)
{
    if (saving->like && !access_copy(saving->like, descriptor))
        return renaming_failure(saving->path, error);
    if (saving->may_overwrite && !access_is_equal(saving->target, temporary))
        return RENAMING_IS_UNFIT;
    return write_out(descriptor, saving->content, saving->durability) &&
                   rename(temporary, saving->target) == 0
               ? RENAMED
               : renaming_failure(saving->path, error);
}

static Renaming replace(const Saving *saving, Error *error)
{
    const char *name = path_name(saving->target);
    char temporary[PATH_MAX];
    (void)snprintf(temporary, sizeof temporary, "%.*s" TEMPORARY_PREFIX "%08" PRIx32,
                   (int)(name - saving->target), saving->target,
                   (uint32_t)slice_hash(slice_of(name)));
    const int descriptor = open_temporary(temporary, saving->like ? PRIVATE_MODE : USUAL_MODE);
    if (descriptor < 0)
        return renaming_failure(saving->path, error);
    const Renaming outcome = fill_and_rename(saving, descriptor, temporary, error);
    if (outcome != RENAMED)
        (void)unlink(temporary);
    return close(descriptor) == 0 || outcome != RENAMED ? outcome
                                                        : renaming_failure(saving->path, error);
}

static bool has_other_names(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && status.st_nlink > 1;
}

static bool save_regular(const Saving *saving, Error *error)
{
    const Renaming outcome = saving->may_overwrite && has_other_names(saving->target)
                                 ? RENAMING_IS_UNFIT
                                 : replace(saving, error);
    if (outcome == RENAMED)
        return saving->durability == CACHED || folder_sync_parent(saving->target, error);
    return outcome == RENAMING_IS_UNFIT && saving->may_overwrite &&
           overwrite(saving->path, saving->content, error);
}

bool file_save(const char *path, Slice content, Durability durability, Error *error)
{
    struct stat status;
    const bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        const int device = open(path, O_WRONLY | O_CLOEXEC);
        return device < 0 ? FAIL_SYSTEM(error, path, "write")
                          : close_after(device, file_write_all(device, content), path, error);
    }
    if (exists && access(path, W_OK) != 0)
        return FAIL_SYSTEM(error, path, "write");
    Buffer target = {0};
    const bool ok = resolve_links(path, &target, error) &&
                    save_regular(&(Saving){path, buffer_string(&target), content,
                                           exists ? target.data : NULL, exists, durability},
                                 error);
    buffer_free(&target);
    return ok;
}

/* Whether a plain rename leaves `path` with the access and the other names that it should have. */
static bool can_take_place(const char *staged, const char *path)
{
    char from[PATH_MAX], to[PATH_MAX];
    if (file_exists(path))
        return !has_other_names(path) && access_is_equal(staged, path);
    return access_is_inherited_alike(path_parent(staged, from), path_parent(path, to));
}

bool file_install(const char *staged, const char *path, AccessSource source, Error *error)
{
    if (source == ACCESS_AS_STAGED || can_take_place(staged, path)) {
        if (rename(staged, path) == 0)
            return true;
        if (renaming_failure(path, error) == RENAMING_FAILED)
            return false;
    }
    Buffer content = {0};
    const char *present = file_exists(path) ? path : NULL;
    Saving saving = {.path = path,
                     .target = path,
                     .like = source == ACCESS_AS_STAGED ? staged : present,
                     .may_overwrite = source == ACCESS_OF_PLACE && access(path, W_OK) == 0,
                     .durability = DURABLE};
    bool ok = file_read(staged, &content, error);
    saving.content = buffer_slice(&content);
    ok = ok && save_regular(&saving, error) && file_remove(staged, error);
    buffer_free(&content);
    return ok;
}

bool file_install_link(const char *staged, const char *path, Error *error)
{
    char temporary[PATH_MAX];
    Buffer target = {0};
    (void)snprintf(temporary, sizeof temporary, "%.*s" TEMPORARY_PREFIX "link",
                   (int)(path_name(path) - path), path);
    const bool ok =
        file_read(staged, &target, error) && file_remove(temporary, error) &&
        ((symlink(buffer_string(&target), temporary) == 0 && rename(temporary, path) == 0) ||
         FAIL_SYSTEM(error, path, "make the link")) &&
        folder_sync_parent(path, error) && file_remove(staged, error);
    buffer_free(&target);
    return ok;
}

bool file_set_executable(const char *path, bool is_executable, Error *error)
{
    struct stat status;
    if (lstat(path, &status) != 0 || !S_ISREG(status.st_mode) ||
        !(status.st_mode & S_IXUSR) == !is_executable)
        return true;
    const mode_t mode = status.st_mode & 07666, run_for_readers = (mode & 0444) >> 2;
    /* Some file systems have no modes, and a colleague's file keeps its own. */
    return chmod(path, is_executable ? mode | run_for_readers : mode) == 0 || errno == EPERM ||
           errno == ENOTSUP || FAIL_SYSTEM(error, path, "set the mode of");
}
