#include "src/workspace/staging.h"

#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"

#include <errno.h>
#include <stdio.h>
#include <sys/statvfs.h>
#include <unistd.h>

/* Up to so many files are synced one by one; more, with their whole file system. */
enum { FEW_FILES = 8 };

typedef struct {
    size_t number;
    const char *path;
    Digest before, after; /* `after` is unset for a removal */
    AccessSource access;
    bool has_kind; /* otherwise it is a regular file, whose mode is left alone */
    FileKind kind;
} Pending;

typedef ARRAY(Pending) PendingList;

static const char *staged_path(const Workspace *workspace, size_t number, Buffer *path)
{
    buffer_clear(path);
    buffer_printf(path, "%s/staged", workspace->state.data);
    if (number)
        buffer_printf(path, "/%zu", number);
    return path->failed ? "" : path->data;
}

bool staging_begin(Workspace *workspace, Error *error)
{
    const char *stage = staged_path(workspace, 0, &workspace->scratch);
    return folder_remove(stage, error) && folder_make(stage, error) &&
           workspace_begin(workspace, error);
}

static bool note(Workspace *workspace, Pending *pending, Error *error)
{
    uint64_t number = 0;
    const bool ok =
        database_number(&workspace->database, "SELECT coalesce(max(number), 0) + 1 FROM pending",
                        NULL, &number, error) &&
        database_run(&workspace->database, "INSERT INTO pending VALUES (?, ?, ?, ?, ?, ?)",
                     VALUES(number_value(number), text_value(pending->path),
                            digest_value(&pending->before), digest_value(&pending->after),
                            number_value(pending->access),
                            number_value(pending->has_kind ? 1U + pending->kind : 0)),
                     error);
    pending->number = (size_t)number;
    return ok;
}

/* A file that only moves stays the same file, with its owner and its other names. */
static bool link_if_unchanged(Workspace *workspace, const char *from, Digest wanted,
                              const char *staged)
{
    Buffer content = {0};
    Digest found;
    Error ignored;
    const bool is_linked = staging_digest_on_disk(workspace, from, &content, &found, &ignored) &&
                           digest_equal(found, wanted) &&
                           link(workspace_path(workspace, from), staged) == 0;
    buffer_free(&content);
    return is_linked;
}

/* A link is staged as a file that holds its target. */
static bool stage(Workspace *workspace, Pending pending, Slice content, const char *like,
                  Error *error)
{
    like = like && !file_is_link(workspace_path(workspace, like)) && pending.kind != KIND_LINK
               ? like
               : NULL;
    const bool moves =
        like && strcmp(like, pending.path) != 0 && file_exists(workspace_path(workspace, like));
    pending.after = digest_of(content);
    pending.access = moves ? ACCESS_AS_STAGED : ACCESS_OF_PLACE;
    Buffer staged = {0};
    const bool ok =
        note(workspace, &pending, error) &&
        allocated(*staged_path(workspace, pending.number, &staged), error) &&
        ((moves && link_if_unchanged(workspace, like, pending.after, staged.data)) ||
         file_create(staged.data, content, like ? workspace_path(workspace, like) : NULL,
                     pending.number <= FEW_FILES ? DURABLE : CACHED, error)) &&
        buffer_ok(&workspace->scratch, error);
    buffer_free(&staged);
    return ok;
}

bool staging_write_as(Workspace *workspace, const char *path, Digest before, Slice content,
                      const char *like, FileKind kind, Error *error)
{
    /* What no link can say stays a file, as on a system that has none. */
    if (kind == KIND_LINK &&
        (!content.size || content.size >= PATH_MAX || slice_has_byte(content, '\0')))
        kind = KIND_PLAIN;
    return stage(workspace,
                 (Pending){.path = path, .before = before, .has_kind = true, .kind = kind}, content,
                 like, error);
}

bool staging_write(Workspace *workspace, const char *path, Digest before, Slice content,
                   const char *like, Error *error)
{
    return like && file_is_link(workspace_path(workspace, like))
               ? staging_write_as(workspace, path, before, content, NULL, KIND_LINK, error)
               : stage(workspace, (Pending){.path = path, .before = before}, content, like, error);
}

bool staging_revive(Workspace *workspace, const char *path, Slice content, unsigned mode,
                    Error *error)
{
    Pending pending = {.path = path, .after = digest_of(content), .access = ACCESS_AS_STAGED};
    if (!mode || S_ISLNK(mode))
        return staging_write_as(workspace, path, pending.before, content, NULL,
                                mode ? KIND_LINK : KIND_PLAIN, error);
    Buffer staged = {0};
    const bool ok = note(workspace, &pending, error) &&
                    file_create_with_mode(staged_path(workspace, pending.number, &staged), content,
                                          mode, error);
    buffer_free(&staged);
    return ok;
}

unsigned staging_mode_on_disk(Workspace *workspace, const char *path)
{
    struct stat status;
    if (lstat(workspace_path(workspace, path), &status) != 0)
        return 0;
    return S_ISLNK(status.st_mode) ? S_IFLNK : status.st_mode & 0777;
}

FileKind staging_kind_of_mode(const Workspace *workspace, unsigned mode, FileKind versioned)
{
    if (S_ISLNK(mode))
        return KIND_LINK;
    if (!mode || workspace->lacks_modes)
        return versioned;
    return mode & S_IXUSR ? KIND_EXECUTABLE : KIND_PLAIN;
}

FileKind staging_kind_on_disk(Workspace *workspace, const Tracked *tracked)
{
    return staging_kind_of_mode(workspace,
                                tracked->path ? staging_mode_on_disk(workspace, tracked->path) : 0,
                                tracked->traits.kind);
}

bool staging_remove(Workspace *workspace, const char *path, Digest before, Error *error)
{
    return note(workspace, &(Pending){.path = path, .before = before}, error);
}

/* Removals come first, since they may make way for a file or a folder. */
static bool read_pending(Workspace *workspace, PendingList *list, Error *error)
{
    Query query = query_start(&workspace->database,
                              "SELECT * FROM pending ORDER BY after != zeroblob(16), number", NULL);
    bool ok = true;
    while (ok && query_next(&query)) {
        Pending pending = {(size_t)query_number(&query, 0),
                           query_text(&query, 1),
                           digest_from(query_bytes(&query, 2)),
                           digest_from(query_bytes(&query, 3)),
                           query_number(&query, 4) ? ACCESS_AS_STAGED : ACCESS_OF_PLACE,
                           query_number(&query, 5) > 0,
                           traits_from(max_size(query_number(&query, 5), 1) - 1).kind};
        ok = ((pending.path && commit_is_safe_path(pending.path)) ||
              FAIL_DAMAGED(&workspace->database, "it names a file outside the workspace", error)) &&
             workspace_keep(workspace, &pending.path, error) &&
             allocated(ARRAY_PUSH(list, pending), error);
    }
    return query_end(&query, ok, error);
}

bool staging_digest_on_disk(Workspace *workspace, const char *path, Buffer *content, Digest *digest,
                            Error *error)
{
    struct stat status;
    const char *absolute = workspace_path(workspace, path);
    *digest = (Digest){{0}};
    if (lstat(absolute, &status) != 0 || !(S_ISREG(status.st_mode) || S_ISLNK(status.st_mode)))
        return buffer_ok(&workspace->scratch, error);
    if (!(S_ISLNK(status.st_mode) ? file_read_link : file_read)(absolute, content, error))
        return false;
    *digest = digest_of(buffer_slice(content));
    return true;
}

static bool is_vacated(const Table *removed, const char *path)
{
    return table_get(removed, slice_hash(slice_of(path)));
}

/* Whether the removals leave nothing but empty folders at a path. */
static bool will_be_clear(Workspace *workspace, const Table *removed, const char *path)
{
    struct stat status;
    if (is_vacated(removed, path))
        return true;
    if (lstat(workspace_path(workspace, path), &status) != 0)
        return !workspace->scratch.failed;
    Strings names = {0};
    Buffer child = {0};
    Error ignored;
    bool is_clear =
        S_ISDIR(status.st_mode) && folder_list(workspace_path(workspace, path), &names, &ignored);
    EACH (name, &names)
        is_clear = is_clear && *path_join(&child, path, *name) &&
                   will_be_clear(workspace, removed, child.data);
    strings_free(&names);
    buffer_free(&child);
    return is_clear;
}

static bool can_write_in_place(Workspace *workspace, const Pending *pending)
{
    return digest_is_set(pending->before) && digest_is_set(pending->after) &&
           pending->access == ACCESS_OF_PLACE &&
           access(workspace_path(workspace, pending->path), W_OK) == 0;
}

/* Every folder on the way must be a real one, so that nothing is written through a link, and the
 * last that exists must take the change. */
static bool check_folders(Workspace *workspace, const Table *removed, const Pending *pending,
                          Error *error)
{
    const char *path = pending->path;
    Buffer folder = {0};
    struct stat status;
    size_t existing = 0;
    bool ok = true;
    for (const char *slash = path; ok && (slash = strchr(slash + 1, '/'));) {
        if (!(ok = buffer_assign(&folder, (Slice){path, (size_t)(slash - path)}, error)) ||
            lstat(workspace_path(workspace, folder.data), &status) != 0 ||
            is_vacated(removed, folder.data))
            break;
        ok = S_ISDIR(status.st_mode) ||
             REFUSE(error, "%s: this %s is in the way of a folder; move it, then try again",
                    folder.data, S_ISLNK(status.st_mode) ? "link" : "file");
        existing = folder.size;
    }
    ok = ok && buffer_assign(&folder, (Slice){path, existing}, error) &&
         (can_write_in_place(workspace, pending) ||
          access(workspace_path(workspace, buffer_string(&folder)), W_OK) == 0 ||
          FAIL_SYSTEM(error, buffer_string(&workspace->scratch), "write to"));
    buffer_free(&folder);
    return buffer_ok(&workspace->scratch, error) && ok;
}

/* In a sticky folder only a file's owner may replace it; and a full disk would stop half way. */
static bool check_replaceable(Workspace *workspace, const Pending *pending, Table *wanted,
                              Error *error)
{
    char parent[PATH_MAX];
    struct stat file, folder, staged;
    struct statvfs disk;
    if (!digest_is_set(pending->after) ||
        stat(staged_path(workspace, pending->number, &workspace->scratch), &staged) != 0)
        return buffer_ok(&workspace->scratch, error);
    const char *path = workspace_path(workspace, pending->path);
    (void)snprintf(parent, sizeof parent, "%s", path);
    do
        parent[max_size((size_t)(path_name(parent) - parent), 2) - 1] = '\0';
    while (stat(parent, &folder) != 0 && strlen(parent) > 1);
    const uid_t user = geteuid();
    if (lstat(path, &file) == 0 && (folder.st_mode & S_ISVTX) && user && user != file.st_uid &&
        user != folder.st_uid && access(path, W_OK) != 0)
        return FAIL(error, "%s: only its owner may replace this file; nothing was done",
                    pending->path);
    if (folder.st_dev == staged.st_dev || statvfs(parent, &disk) != 0 || !disk.f_blocks)
        return true;
    size_t *bytes = table_at(wanted, folder.st_dev);
    if (!bytes)
        return out_of_memory(error);
    *bytes += (size_t)staged.st_size;
    return *bytes / disk.f_frsize < (user ? disk.f_bavail : disk.f_bfree) ||
           FAIL(error, "%s: its disk is too full; nothing was done", pending->path);
}

static bool check_target(Workspace *workspace, const Table *removed, const Pending *pending,
                         Buffer *content, Error *error)
{
    Digest found;
    /* What seems to lie below a link that is about to go lies elsewhere. */
    for (const char *slash = pending->path; (slash = strchr(slash + 1, '/'));)
        if (table_get(removed, slice_hash((Slice){pending->path, (size_t)(slash - pending->path)})))
            return check_folders(workspace, removed, pending, error);
    if (!check_folders(workspace, removed, pending, error) ||
        !staging_digest_on_disk(workspace, pending->path, content, &found, error))
        return false;
    if (digest_is_set(found) && digest_equal(found, pending->after))
        return true;
    if (digest_is_set(pending->before))
        return digest_equal(found, pending->before) ||
               REFUSE(error, "%s: the file changed meanwhile; nothing was done, so try again",
                      pending->path);
    return will_be_clear(workspace, removed, pending->path) ||
           REFUSE(error, "%s: an unversioned file is in the way; move it, then try again",
                  pending->path);
}

static bool replace_by_copy(const char *path, Buffer *content, Error *error)
{
    Buffer copy = {0};
    buffer_printf(&copy, "%s.copy", path);
    const bool ok = buffer_ok(&copy, error) && file_read(path, content, error) &&
                    file_create(copy.data, buffer_slice(content), path, DURABLE, error) &&
                    (rename(copy.data, path) == 0 || FAIL_SYSTEM(error, path, "replace"));
    buffer_free(&copy);
    return ok;
}

/* A file that moves is staged as one more name of itself. If its old name is used again, what is
 * written there would show under both, so it moves as a copy. */
static bool separate_moved_files(Workspace *workspace, const PendingList *list, Buffer *content,
                                 Error *error)
{
    Table leaving = {0};
    struct stat status;
    bool ok = true;
    EACH (pending, list)
        if ((!digest_is_set(pending->after) || pending->access == ACCESS_AS_STAGED) &&
            lstat(workspace_path(workspace, pending->path), &status) == 0)
            ok = ok && allocated(table_set(&leaving, status.st_ino, 1), error);
    EACH (pending, list) {
        const char *staged = staged_path(workspace, pending->number, &workspace->scratch);
        if (ok && pending->access == ACCESS_AS_STAGED && stat(staged, &status) == 0 &&
            status.st_nlink > 1 && !table_get(&leaving, status.st_ino))
            ok = replace_by_copy(staged, content, error);
    }
    table_free(&leaving);
    return ok && buffer_ok(&workspace->scratch, error);
}

bool staging_commit(Workspace *workspace, bool ok, Error *error)
{
    PendingList list = {0};
    Table removed = {0}, wanted = {0};
    Buffer content = {0};
    ok = ok && read_pending(workspace, &list, error) &&
         separate_moved_files(workspace, &list, &content, error);
    EACH (pending, &list) {
        ok = ok && check_target(workspace, &removed, pending, &content, error) &&
             check_replaceable(workspace, pending, &wanted, error);
        if (!digest_is_set(pending->after))
            ok =
                ok && allocated(table_set(&removed, slice_hash(slice_of(pending->path)), 1), error);
    }
    if (ok && list.count)
        ok = (list.count > FEW_FILES ? folder_sync_all
                                     : folder_sync)(staged_path(workspace, 0, &content), error);
    ARRAY_FREE(&list);
    table_free(&removed);
    table_free(&wanted);
    buffer_free(&content);
    return workspace_end(workspace, ok, error);
}

static bool keep_copy(Workspace *workspace, const char *path, Slice content, Error *error)
{
    Buffer copy = {0};
    const char *absolute = workspace_path(workspace, path);
    buffer_printf(&copy, "%s.edited-1", absolute);
    bool ok = file_create_numbered(&copy, content, absolute, error);
    if (!ok) {
        path_join(&copy, workspace->state.data, "edited");
        ok = file_create_numbered(&copy, content, absolute, error);
    }
    ok = ok && workspace_notify(workspace, error,
                                "%s: this was edited while an interrupted command had yet to "
                                "replace it, and is kept here",
                                copy.data);
    buffer_free(&copy);
    return ok;
}

/* A file that was edited between an interruption and now is nobody's to overwrite. */
static bool keep_later_edits(Workspace *workspace, const Pending *pending, Error *error)
{
    Buffer content = {0};
    Digest found;
    const bool ok = staging_digest_on_disk(workspace, pending->path, &content, &found, error) &&
                    (!digest_is_set(found) || digest_equal(found, pending->before) ||
                     digest_equal(found, pending->after) ||
                     keep_copy(workspace, pending->path, buffer_slice(&content), error));
    buffer_free(&content);
    return ok;
}

/* Removes the backup of a write in place that was interrupted, and is about to be made again. */
static bool drop_backup(Workspace *workspace, const Pending *pending, Error *error)
{
    Buffer backup = {0}, content = {0};
    Error unreadable;
    bool ok = file_find_backup(workspace_path(workspace, pending->path), &backup, error);
    if (ok && backup.size && file_read(backup.data, &content, &unreadable) &&
        (!content.size || digest_equal(digest_of(buffer_slice(&content)), pending->before)))
        ok = file_remove(backup.data, error);
    buffer_free(&backup);
    buffer_free(&content);
    return ok;
}

static void remove_empty_folders(Workspace *workspace, const char *path)
{
    Buffer *folder = &workspace->scratch;
    (void)workspace_path(workspace, path);
    while (!folder->failed) {
        buffer_resize(folder, (size_t)(path_name(folder->data) - folder->data) - 1);
        if (folder->size <= workspace->root.size || rmdir(folder->data) != 0)
            break;
    }
}

/* After an interruption the file may be gone, or edited and so worth keeping. */
static bool carry_out_removal(Workspace *workspace, const Pending *pending, Buffer *content,
                              Error *error)
{
    Digest found;
    if (!staging_digest_on_disk(workspace, pending->path, content, &found, error))
        return false;
    if (!digest_equal(found, pending->before))
        return true;
    if (!check_folders(workspace, &(Table){0}, pending, error))
        return false;
    if (unlink(workspace_path(workspace, pending->path)) == 0) {
        remove_empty_folders(workspace, pending->path);
        return true;
    }
    /* Trying again would never help with a mount point, or another's file in a sticky folder. */
    return errno == EBUSY || errno == EPERM
               ? workspace_notify(workspace, error,
                                  "%s: this cannot be removed, so it stays as an unversioned file",
                                  pending->path)
               : FAIL_SYSTEM(error, pending->path, "remove");
}

static bool set_kind(Workspace *workspace, const Pending *pending, Error *error)
{
    return !pending->has_kind || pending->kind == KIND_LINK ||
           file_set_executable(workspace_path(workspace, pending->path),
                               pending->kind == KIND_EXECUTABLE, error);
}

static bool carry_out(Workspace *workspace, const Pending *pending, bool is_resumed, Buffer *staged,
                      Error *error)
{
    const Table none = {0};
    if (!digest_is_set(pending->after))
        return carry_out_removal(workspace, pending, staged, error);
    if (!file_exists(staged_path(workspace, pending->number, staged)))
        return buffer_ok(staged, error) && set_kind(workspace, pending, error);
    if (!check_folders(workspace, &none, pending, error) ||
        !keep_later_edits(workspace, pending, error) ||
        (is_resumed && !drop_backup(workspace, pending, error)))
        return false;
    const bool clears = will_be_clear(workspace, &none, pending->path);
    const char *target = workspace_path(workspace, pending->path);
    return (!clears || folder_remove(target, error)) && folder_make_parent(target, error) &&
           (pending->kind == KIND_LINK
                ? file_install_link(staged->data, target, error)
                : (!file_is_link(target) || file_remove(target, error)) &&
                      file_install(staged->data, target, pending->access, error) &&
                      set_kind(workspace, pending, error));
}

static bool make_durable(Workspace *workspace, const PendingList *list, Error *error)
{
    bool ok = true, is_simple = list->count <= FEW_FILES;
    EACH (pending, list)
        is_simple &= digest_is_set(pending->before) && digest_is_set(pending->after) &&
                     !digest_equal(pending->before, pending->after);
    if (!is_simple)
        return folder_sync_all(workspace->root.data, error);
    EACH (pending, list)
        ok = ok && folder_sync_parent(workspace_path(workspace, pending->path), error);
    return ok;
}

bool staging_finish(Workspace *workspace, bool *had_work, Error *error)
{
    PendingList list = {0};
    Buffer staged = {0};
    bool ok = read_pending(workspace, &list, error);
    EACH (pending, &list)
        ok = ok && carry_out(workspace, pending, had_work != NULL, &staged, error);
    if (had_work)
        *had_work = list.count > 0;
    if (list.count)
        ok = ok && make_durable(workspace, &list, error) &&
             database_script(&workspace->database, "DELETE FROM pending", error);
    if (!ok && list.count)
        error_prefix(error, "the next pleach command will finish writing the files: ");
    ARRAY_FREE(&list);
    buffer_free(&staged);
    return ok;
}

bool staging_end(Workspace *workspace, bool ok, Error *error)
{
    return staging_commit(workspace, ok, error) && staging_finish(workspace, NULL, error) &&
           workspace_reload(workspace, error);
}
