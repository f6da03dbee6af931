#include "src/system/folders.h"

#include "src/system/files.h"
#include "src/system/platform.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <unistd.h>

const char *path_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_parent(const char *path, char room[static PATH_MAX])
{
    (void)snprintf(room, PATH_MAX, "%.*s.", (int)(path_name(path) - path), path);
    return room;
}

const char *path_join(Buffer *path, const char *folder, const char *name)
{
    const bool needs_slash = *folder && *name && !slice_ends_with(slice_of(folder), "/");
    buffer_clear(path);
    buffer_printf(path, "%s%s%s", folder, needs_slash ? "/" : "", name);
    return buffer_string(path);
}

/* The offset of an absolute path's last slash. */
static size_t last_slash(const Buffer *absolute)
{
    return (size_t)(path_name(absolute->data) - absolute->data) - 1;
}

bool path_absolute(const char *path, Buffer *absolute, Error *error)
{
    char real[PATH_MAX];
    if (!realpath(*path == '/' ? "/" : ".", real))
        return FAIL_SYSTEM(error, path, "find the folder of");
    buffer_clear(absolute);
    buffer_add_string(absolute, real);
    const Slice given = slice_of(path);
    for (size_t start = 0, end = 0; start < given.size && !absolute->failed; start = end + 1) {
        end = slice_find_byte(given, start, '/');
        const Slice part = slice_cut(given, start, end);
        if (slice_is(part, "..")) {
            buffer_resize(absolute, max_size(last_slash(absolute), 1));
        } else if (part.size && !slice_is(part, ".")) {
            buffer_printf(absolute, "%s%.*s", absolute->size > 1 ? "/" : "", (int)part.size,
                          part.data);
            if (end < given.size && !absolute->failed && realpath(absolute->data, real))
                (void)buffer_assign(absolute, slice_of(real), error);
        }
    }
    return buffer_ok(absolute, error);
}

const char *path_below(const char *path, const char *folder)
{
    const size_t size = strlen(folder) - slice_ends_with(slice_of(folder), "/");
    if (!path || !*folder)
        return path;
    if (strncmp(path, folder, size) != 0 || (path[size] && path[size] != '/'))
        return NULL;
    return path + size + (path[size] == '/');
}

void path_add_relative(const char *from, const char *to, Buffer *out)
{
    Buffer folder = {0};
    buffer_add_string(&folder, from);
    while (!folder.failed && !path_below(to, folder.data)) {
        buffer_resize(&folder, last_slash(&folder));
        buffer_add_string(out, "../");
    }
    buffer_add_string(out, folder.failed ? "" : path_below(to, folder.data) + (folder.size == 0));
    out->failed |= folder.failed;
    buffer_free(&folder);
}

bool path_for_user(Buffer *path, const char *variable, const char *fallback)
{
    const char *given = getenv(variable), *home = getenv("HOME");
    buffer_clear(path);
    if (given && *given == '/')
        buffer_printf(path, "%s/pleach", given);
    else if (home && *home)
        buffer_printf(path, "%s/%s/pleach", home, fallback);
    return path->size > 0 || path->failed;
}

bool folder_find_above(const char *path, const char *name, Buffer *folder, Error *error)
{
    Buffer candidate = {0};
    bool ok = buffer_assign(folder, slice_of(path), error);
    while (ok && folder->size && !file_exists(path_join(&candidate, folder->data, name))) {
        const bool is_root = folder->size == 1;
        buffer_resize(folder, is_root ? 0 : max_size(last_slash(folder), 1));
        ok = buffer_ok(&candidate, error);
    }
    buffer_free(&candidate);
    return ok;
}

/* Makes the folder that the first `size` bytes of the path name. */
static bool make_up_to(const char *path, size_t size, Error *error)
{
    char *partial = string_copy((Slice){path, size});
    bool ok = allocated(partial != NULL, error);
    if (ok && file_is_folder(partial))
        size = 0;
    for (size_t at = 1; ok && at <= size; at++) {
        if (at < size && partial[at] != '/')
            continue;
        partial[at] = '\0';
        ok = mkdir(partial, 0777) == 0 || file_is_folder(partial) ||
             FAIL_SYSTEM(error, partial, "make the folder");
        partial[at] = '/';
    }
    free(partial);
    return ok;
}

bool folder_make(const char *path, Error *error)
{
    return allocated(*path != '\0', error) && make_up_to(path, strlen(path), error);
}

bool folder_make_parent(const char *path, Error *error)
{
    return make_up_to(path, (size_t)(path_name(path) - path), error);
}

static bool sync_with(const char *path, int (*flush)(int), Error *error)
{
    const int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    /* Some file systems cannot sync a folder, and some folders may be written but not read. */
    const bool ok = (folder >= 0 && flush(folder) == 0) || errno == EINVAL || errno == EACCES ||
                    FAIL_SYSTEM(error, path, "sync");
    if (folder >= 0)
        (void)close(folder);
    return ok;
}

bool folder_sync(const char *path, Error *error)
{
    return sync_with(path, fsync, error);
}

bool folder_sync_all(const char *path, Error *error)
{
    return sync_with(path, platform_sync_file_system, error);
}

bool folder_sync_parent(const char *path, Error *error)
{
    char parent[PATH_MAX];
    return folder_sync(path_parent(path, parent), error);
}

bool folder_list(const char *path, Strings *names, Error *error)
{
    DIR *folder = opendir(path);
    if (!folder)
        return (errno == ENOENT && *path) || FAIL_SYSTEM(error, path, "list");
    bool ok = true;
    for (const struct dirent *entry; ok && (errno = 0, entry = readdir(folder));)
        if (!slice_among(slice_of(entry->d_name), ". .."))
            ok = allocated(strings_add(names, slice_of(entry->d_name)), error);
    ok = ok && (errno == 0 || FAIL_SYSTEM(error, path, "list"));
    (void)closedir(folder);
    strings_sort(names);
    return ok;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

bool folder_remove(const char *path, Error *error)
{
    enum { OPEN_FOLDERS = 16 };
    return !file_exists(path) ||
           nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS) == 0 ||
           FAIL_SYSTEM(error, path, "remove");
}
