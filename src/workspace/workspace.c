#include "src/workspace/workspace.h"

#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/workspace/connect.h"
#include "src/workspace/schema.h"
#include "src/workspace/staging.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

#define DATABASE_NAME "workspace.db"

/* flock has no time limit, so it is tried again and again. */
enum { LOCK_WAIT_MS = 30000, LOCK_STEP_MS = 5 };

bool workspace_find(const char *path, Buffer *root, Error *error)
{
    Buffer absolute = {0}, inside = {0};
    const char *start = file_is_folder(path) ? path_join(&inside, path, ".") : path;
    const bool ok = buffer_ok(&inside, error) && path_absolute(start, &absolute, error) &&
                    folder_find_above(absolute.data, STATE_FOLDER "/" DATABASE_NAME, root, error);
    buffer_free(&absolute);
    buffer_free(&inside);
    return ok;
}

/* With this room, no path that a system call would take needs an allocation. */
static bool reserve_scratch(Workspace *workspace, Error *error)
{
    return allocated(buffer_reserve(&workspace->scratch, workspace->state.size + PATH_MAX), error);
}

static bool take_lock(Workspace *workspace, Error *error)
{
    const char *path = path_join(&workspace->scratch, workspace->state.data, "lock");
    workspace->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (workspace->lock < 0)
        workspace->lock = open(path, O_RDONLY | O_CLOEXEC);
    if (workspace->lock < 0)
        return FAIL_SYSTEM(error, path, "open");
    /* The lock is made without the right to execute, so it shows whether modes are kept here. */
    struct stat status;
    workspace->lacks_modes = fstat(workspace->lock, &status) == 0 && (status.st_mode & S_IXUSR);
    for (int waited = 0; flock(workspace->lock, LOCK_EX | LOCK_NB) != 0; waited += LOCK_STEP_MS) {
        if (errno != EWOULDBLOCK && errno != EINTR)
            return FAIL_SYSTEM(error, path, "lock");
        if (waited >= LOCK_WAIT_MS)
            return FAIL(error,
                        "%s: another pleach is busy in this workspace; try again when it is done",
                        workspace->root.data);
        (void)nanosleep(&(struct timespec){0, LOCK_STEP_MS * 1000000L}, NULL);
    }
    return true;
}

void workspace_unlock(Workspace *workspace)
{
    if (workspace->lock >= 0)
        (void)close(workspace->lock);
    workspace->lock = -1;
}

bool workspace_relock(Workspace *workspace, Error *error)
{
    uint64_t generation = 0;
    if (workspace->lock >= 0)
        return true;
    return take_lock(workspace, error) &&
           database_number(&workspace->database, "SELECT generation FROM about", NULL, &generation,
                           error) &&
           (generation == workspace->generation ||
            REFUSE(
                error,
                "another pleach changed the workspace meanwhile; nothing was done, so try again"));
}

bool workspace_keep(Workspace *workspace, const char **string, Error *error)
{
    Slice copy = slice_of(*string ? *string : "");
    if (*string && !arena_keep(&workspace->strings, &copy))
        return out_of_memory(error);
    *string = *string ? copy.data : NULL;
    return true;
}

static bool read_about(Workspace *workspace, Error *error)
{
    Query query =
        query_start(&workspace->database,
                    "SELECT location, nearby, identity, version, version_token, commit_token,"
                    " generation FROM about WHERE location IS NOT NULL",
                    NULL);
    bool ok =
        query_next(&query) || FAIL_DAMAGED(&workspace->database, "it names no repository", error);
    if (ok) {
        workspace->location = query_text(&query, 0);
        workspace->nearby = query_text(&query, 1);
        workspace->identity = query_number(&query, 2);
        workspace->version = (size_t)query_number(&query, 3);
        workspace->version_token = query_number(&query, 4);
        workspace->commit_token = query_number(&query, 5);
        workspace->generation = query_number(&query, 6);
        ok = workspace_keep(workspace, &workspace->location, error) &&
             workspace_keep(workspace, &workspace->nearby, error);
    }
    return query_end(&query, ok, error);
}

static bool read_tracked(Workspace *workspace, Query *query, Error *error)
{
    Tracked tracked = {.id = (size_t)query_number(query, 0),
                       .file = (size_t)query_number(query, 1),
                       .path = query_text(query, 2),
                       .base_path = query_text(query, 3),
                       .reference = digest_from(query_bytes(query, 4)),
                       .stamp = query_number(query, 5),
                       .traits = traits_from(query_number(query, 6))};
    const bool has_kept_name =
        tracked.path && tracked.base_path && strcmp(tracked.path, tracked.base_path) == 0;
    if ((!tracked.path && !tracked.base_path) || (tracked.path && !paths_is_safe(tracked.path)) ||
        (tracked.base_path && !has_kept_name && !paths_is_safe(tracked.base_path)))
        return FAIL_DAMAGED(&workspace->database, "it names a file outside the workspace", error);
    return workspace_keep(workspace, &tracked.path, error) &&
           workspace_keep(workspace, &tracked.base_path, error) &&
           allocated(ARRAY_PUSH(&workspace->files, tracked), error);
}

static int by_name(const void *a, const void *b)
{
    return strcmp(tracked_name(a), tracked_name(b));
}

bool workspace_reload(Workspace *workspace, Error *error)
{
    Query query =
        query_start(&workspace->database,
                    "SELECT id, file, path, base_path, reference, stamp, traits FROM files", NULL);
    bool ok = true;
    workspace->files.count = 0;
    table_free(&workspace->by_path);
    while (ok && query_next(&query))
        ok = read_tracked(workspace, &query, error);
    ARRAY_SORT(&workspace->files, by_name);
    for (size_t i = 0; ok && i < workspace->files.count; i++)
        if (workspace->files.items[i].path)
            ok = allocated(table_set(&workspace->by_path,
                                     slice_hash(slice_of(workspace->files.items[i].path)), i + 1),
                           error);
    return query_end(&query, ok, error) && read_about(workspace, error);
}

bool workspace_open(Workspace *workspace, const char *path, Error *error)
{
    *workspace = (Workspace){.lock = -1};
    if (!workspace_find(path, &workspace->root, error))
        return false;
    if (!workspace->root.size)
        return FAIL(error,
                    "%s: not in a workspace; go to one, or make one with pleach checkout REPO DIR",
                    path);
    path_join(&workspace->state, workspace->root.data, STATE_FOLDER);
    if (!buffer_ok(&workspace->state, error) || !reserve_scratch(workspace, error) ||
        !take_lock(workspace, error) ||
        !database_open(&workspace->database,
                       path_join(&workspace->scratch, workspace->state.data, DATABASE_NAME),
                       &WORKSPACE_KIND, error) ||
        !workspace_reload(workspace, error) ||
        !staging_finish(workspace, &workspace->was_interrupted, error))
        return false;
    /* Connecting finds out whether a commit arrived. If that must wait, all else still works. */
    bool is_connected = false;
    return !workspace->commit_token || (workspace_try_connect(workspace, &is_connected, error) &&
                                        (is_connected || workspace_reload(workspace, error)));
}

bool workspace_create(Workspace *workspace, const char *root, const char *state, Error *error)
{
    *workspace = (Workspace){.lock = -1};
    path_join(&workspace->state, root, state);
    return buffer_assign(&workspace->root, slice_of(root), error) &&
           buffer_ok(&workspace->state, error) && reserve_scratch(workspace, error) &&
           folder_remove(workspace->state.data, error) &&
           folder_make(workspace->state.data, error) && take_lock(workspace, error) &&
           database_create(&workspace->database,
                           path_join(&workspace->scratch, workspace->state.data, DATABASE_NAME),
                           &WORKSPACE_KIND, error) &&
           workspace_reload(workspace, error);
}

void workspace_close(Workspace *workspace)
{
    repository_close(&workspace->repository);
    database_close(&workspace->database);
    workspace_unlock(workspace);
    rules_free(&workspace->rules);
    ARRAY_FREE(&workspace->files);
    table_free(&workspace->by_path);
    arena_free(&workspace->strings);
    strings_free(&workspace->notices);
    buffer_free(&workspace->root);
    buffer_free(&workspace->state);
    buffer_free(&workspace->scratch);
}

static bool save_recognised(Workspace *workspace, Tracked *tracked, Error *error)
{
    tracked->is_recognised = false;
    return workspace_save(workspace, tracked, error) &&
           workspace_notify(workspace, error, "%s is taken for %s, renamed", tracked->path,
                            tracked->base_path);
}

bool workspace_begin(Workspace *workspace, Error *error)
{
    assert(!workspace->database.is_writing);
    if (!database_begin(&workspace->database, FOR_WRITING, error))
        return false;
    EACH (tracked, &workspace->files)
        if (tracked->is_recognised && !save_recognised(workspace, tracked, error))
            return database_end(&workspace->database, false, error);
    return true;
}

bool workspace_end(Workspace *workspace, bool ok, Error *error)
{
    Database *database = &workspace->database;
    workspace->generation++;
    ok = ok &&
         database_run(database,
                      "UPDATE about SET (location, nearby, identity, version, version_token,"
                      " commit_token, generation) = (?, ?, ?, ?, ?, ?, ?)",
                      VALUES(text_value(workspace->location), text_value(workspace->nearby),
                             number_value(workspace->identity), number_value(workspace->version),
                             number_value(workspace->version_token),
                             number_value(workspace->commit_token),
                             number_value(workspace->generation)),
                      error) &&
         schema_collect_garbage(database, error);
    return database_end(database, ok, error);
}

const char *workspace_path(Workspace *workspace, const char *path)
{
    return path_join(&workspace->scratch, workspace->root.data, path);
}

bool workspace_relative(Workspace *workspace, const char *given, const char **path, Error *error)
{
    if (!path_absolute(given, &workspace->scratch, error))
        return false;
    *path = path_below(workspace->scratch.data, workspace->root.data);
    if (!*path)
        return FAIL(error, "%s: this is outside the workspace %s", given, workspace->root.data);
    if (**path && !paths_is_safe(*path))
        return FAIL(error, "%s: this path cannot be versioned", given);
    return workspace_keep(workspace, path, error);
}

bool workspace_notify(Workspace *workspace, Error *error, const char *format, ...)
{
    char notice[2 * ERROR_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(notice, sizeof notice, format, arguments);
    va_end(arguments);
    return allocated(strings_add(&workspace->notices, slice_of(notice)), error);
}

Tracked *workspace_tracked(const Workspace *workspace, const char *path)
{
    const size_t found = table_get(&workspace->by_path, slice_hash(slice_of(path)));
    Tracked *tracked = found ? &workspace->files.items[found - 1] : NULL;
    return tracked && tracked->path && strcmp(tracked->path, path) == 0 ? tracked : NULL;
}

Tracked *workspace_editable(Workspace *workspace, const char *path)
{
    return file_is_link(workspace_path(workspace, path)) ? NULL
                                                         : workspace_tracked(workspace, path);
}

Tracked *workspace_require(const Workspace *workspace, const char *path, Error *error)
{
    Tracked *tracked = workspace_tracked(workspace, path);
    if (!tracked)
        error_set(error, ERROR_FAILED, "%s: this is not a versioned file; pleach add makes it one",
                  *path ? path : ".");
    return tracked;
}

bool workspace_save(Workspace *workspace, Tracked *tracked, Error *error)
{
    assert(workspace->database.is_writing);
    Database *database = &workspace->database;
    uint64_t id = tracked->id;
    if (!tracked->path && !tracked->base_path)
        return database_run(database, "DELETE FROM files WHERE id = ?", VALUES(number_value(id)),
                            error);
    /* Undoing an update brings its rows back, so their ids are taken too. */
    if (!id && !database_number(database,
                                "SELECT 1 + max(coalesce((SELECT max(id) FROM files), 0),"
                                " coalesce((SELECT max(id) FROM undo_files), 0))",
                                NULL, &id, error))
        return false;
    tracked->id = (size_t)id;
    return database_run(
        database,
        "INSERT INTO files VALUES (?1, ?2, ?3, ?4, ?5, ?6, NULL, NULL, ?7) ON CONFLICT(id)"
        " DO UPDATE SET (file, path, base_path, reference, stamp, traits) = (?2, ?3, ?4, ?5, ?6, "
        "?7)",
        VALUES(number_value(id), number_value(tracked->file), text_value(tracked->path),
               text_value(tracked->base_path), digest_value(&tracked->reference),
               number_value(tracked->stamp), number_value(traits_number(tracked->traits))),
        error);
}

bool workspace_load_rules(Workspace *workspace, Error *error)
{
    if (workspace->rules.rules.count || rules_load(&workspace->rules, workspace->root.data, error))
        return true;
    rules_free(&workspace->rules);
    return false;
}

bool workspace_rules(Workspace *workspace, const char *path, Slice content,
                     const MergeOptions *given, FileRules *found, Error *error)
{
    *found = (FileRules){0};
    return workspace_load_rules(workspace, error) &&
           rules_for_file(&workspace->rules, path, content, given, found, error);
}
