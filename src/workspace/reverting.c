#include "src/workspace/reverting.h"

#include "src/system/folders.h"
#include "src/workspace/connect.h"
#include "src/workspace/recognising.h"
#include "src/workspace/shelf.h"
#include "src/workspace/staging.h"
#include "src/workspace/status.h"
#include "src/workspace/undo_log.h"
#include "src/workspace/working.h"

static bool shelve_reverted(Workspace *workspace, const Tracked *tracked, Slice content,
                            Error *error)
{
    Working working;
    Shelved shelved = shelf_entry_for(tracked, CAUSE_REVERT);
    shelved.origin = workspace->version;
    shelved.lineage = &working.lineage;
    const bool ok = working_load_with(workspace, tracked, content, &working, error) &&
                    shelf_put_edit(workspace, shelved, working.base.raw, content, error);
    working_free(&working);
    return ok;
}

/* What becomes of one file. All are planned first, as one may take the name that another leaves. */
typedef struct {
    Tracked tracked;         /* all zeros if it is gone from the workspace */
    const char *path;        /* NULL if it goes */
    const FileChange *older; /* NULL for its reference */
} Reversal;

typedef struct {
    Workspace *workspace;
    size_t version;
    const Paths *paths;
    Commit listing;  /* the files of `version`; none when reverting to the references */
    Table by_number; /* the workspace's files */
    ARRAY(Reversal) reversals;
    Table planned, taken; /* their ids, and the paths that they get */
} Reverting;

static void reverting_free(Reverting *reverting)
{
    commit_free(&reverting->listing);
    table_free(&reverting->by_number);
    ARRAY_FREE(&reverting->reversals);
    table_free(&reverting->planned);
    table_free(&reverting->taken);
}

static bool plan(Reverting *reverting, Reversal reversal, Error *error)
{
    return allocated(ARRAY_PUSH(&reverting->reversals, reversal) &&
                         table_set(&reverting->planned, reversal.tracked.id, 1) &&
                         (!reversal.path ||
                          table_set(&reverting->taken, slice_hash(slice_of(reversal.path)), 1)),
                     error);
}

static bool is_taken(const Reverting *reverting, const char *path)
{
    return path && table_get(&reverting->taken, slice_hash(slice_of(path)));
}

/* A file that was never committed stays on the disk, unless its name is wanted. */
static bool stage_dropping(const Reverting *reverting, Tracked tracked, Error *error)
{
    Workspace *workspace = reverting->workspace;
    if (!is_taken(reverting, tracked.path))
        return tracking_stage_removal(workspace, &tracked, tracked.base_path ? CAUSE_REVERT : NULL,
                                      error);
    Buffer content = {0};
    Digest found;
    const bool ok =
        disk_read(workspace, tracked.path, &content, &found, error) &&
        (!digest_is_set(found) ||
         shelf_put_file(workspace, &tracked, buffer_slice(&content), CAUSE_REVERT, error));
    buffer_free(&content);
    tracked.path = NULL;
    return ok && workspace_save(workspace, &tracked, error);
}

/* Sets `*before` to the digest of what lies under the name that a file is to get. */
static bool make_way(const Reverting *reverting, const char *path, Digest *before, Error *error)
{
    const Tracked *holder = workspace_tracked(reverting->workspace, path);
    Buffer content = {0};
    *before = (Digest){{0}};
    if (holder && !table_get(&reverting->planned, holder->id))
        return FAIL(error,
                    "%s: another versioned file has this name now; revert that too, or move it",
                    path);
    const bool ok = !holder || disk_read(reverting->workspace, path, &content, before, error);
    buffer_free(&content);
    return ok;
}

/* Sets `*found` to the digest of the file, and sets it aside if no version at hand has that. */
static bool secure_changes(Workspace *workspace, const Reversal *reversal, Digest *found,
                           Error *error)
{
    const Tracked *tracked = &reversal->tracked;
    Buffer content = {0};
    *found = (Digest){{0}};
    bool ok = !tracked->path || disk_read(workspace, tracked->path, &content, found, error);
    const bool is_committed = digest_equal(*found, tracked->reference) ||
                              (reversal->older && digest_equal(*found, reversal->older->digest));
    if (ok && digest_is_set(*found) && !is_committed)
        ok = shelve_reverted(workspace, tracked, buffer_slice(&content), error);
    buffer_free(&content);
    return ok;
}

static bool stage_content(const Reverting *reverting, const Reversal *reversal, Digest before,
                          Error *error)
{
    Workspace *workspace = reverting->workspace;
    const Tracked *tracked = &reversal->tracked;
    const FileChange *older = reversal->older;
    const FileKind kind = older ? older->traits.kind : tracked->traits.kind;
    Buffer content = {0};
    bool ok = older ? repository_content(&workspace->repository, older->file, reverting->version,
                                         &content, error)
                    : contents_get(&workspace->database, tracked->reference, &content, error);
    ok = ok && staging_write_as(workspace, reversal->path, before, buffer_slice(&content),
                                tracked->path, kind, error);
    buffer_free(&content);
    return ok;
}

/* The old name is removed, unless another file is written there. */
static bool stage_with_move(const Reverting *reverting, const Reversal *reversal, Digest found,
                            Error *error)
{
    Workspace *workspace = reverting->workspace;
    const char *from = reversal->tracked.path;
    Digest before;
    if (!make_way(reverting, reversal->path, &before, error) ||
        !stage_content(reverting, reversal, before, error))
        return false;
    if (digest_is_set(found) && !is_taken(reverting, from) &&
        !staging_remove(workspace, from, found, error))
        return false;
    return !from || workspace_notify(workspace, error, "%s is %s again", from, reversal->path);
}

static bool stage_reversal(const Reverting *reverting, const Reversal *reversal, Error *error)
{
    Workspace *workspace = reverting->workspace;
    Tracked reverted = reversal->tracked;
    const bool moves = !reverted.path || strcmp(reverted.path, reversal->path) != 0;
    Digest found;
    reverted.path = reversal->path;
    return secure_changes(workspace, reversal, &found, error) &&
           (moves ? stage_with_move(reverting, reversal, found, error)
                  : stage_content(reverting, reversal, found, error)) &&
           workspace_save(workspace, &reverted, error) &&
           record_forget(workspace, &reverted, error) &&
           database_run(&workspace->database, "DELETE FROM pins WHERE id = ? AND NOT in_reference",
                        VALUES(number_value(reverted.id)), error);
}

static bool carry_out(const Reverting *reverting, Strings *done, Error *error)
{
    Workspace *workspace = reverting->workspace;
    if (!staging_begin(workspace, error))
        return false;
    bool ok = !reverting->listing.changes.count || undo_log_forget(workspace, error);
    EACH (reversal, &reverting->reversals) {
        const char *path = reversal->path ? reversal->path : reversal->tracked.path;
        if (!path)
            continue;
        ok = ok &&
             (reversal->path ? stage_reversal(reverting, reversal, error)
                             : stage_dropping(reverting, reversal->tracked, error)) &&
             allocated((!reversal->path && is_taken(reverting, path)) ||
                           strings_add(done, slice_of(path)),
                       error);
    }
    return staging_end(workspace, ok, error);
}

/* A file that another tool renamed is reverted if its new name is given. By its old name it comes
 * back, and the other stays. */
static bool recognise_named(Workspace *workspace, const Paths *paths, Error *error)
{
    Error unknown;
    return tracking_check_selection(workspace, paths, &unknown) ||
           (workspace_recognise_renames(workspace, NULL, error) &&
            tracking_check_selection(workspace, paths, error));
}

bool workspace_revert(Workspace *workspace, const Paths *paths, Strings *done, Error *error)
{
    Reverting reverting = {.workspace = workspace};
    bool ok = recognise_named(workspace, paths, error);
    EACH (tracked, &workspace->files) {
        FileState state = STATE_UNCHANGED;
        if (!ok || !tracking_is_selected(tracked, paths))
            continue;
        ok = status_of_file(workspace, tracked, &state, error);
        if (ok && (state != STATE_UNCHANGED || tracked_is_renamed(tracked)))
            ok = plan(&reverting, (Reversal){*tracked, tracked->base_path, NULL}, error);
    }
    ok = ok && carry_out(&reverting, done, error);
    reverting_free(&reverting);
    return ok;
}

/* The file itself, or else the one that has taken its name and is not in that version. */
static const Tracked *successor(const Reverting *reverting, const FileChange *file)
{
    const size_t found = table_get(&reverting->by_number, file->file);
    const Tracked *namesake = workspace_tracked(reverting->workspace, file->path);
    const Tracked *own = found ? &reverting->workspace->files.items[found - 1] : NULL;
    if (namesake && namesake != own && namesake->base_path)
        EACH (other, &reverting->listing.changes)
            if (other->file == namesake->file)
                return own;
    return own && (own->path || !namesake) ? own : namesake;
}

/* Whether a path that was given covers `now`, and stood for something in that version too. */
static bool is_in_older_folder(const Reverting *reverting, const char *now)
{
    EACH (path, reverting->paths) {
        if (!path_below(now, *path))
            continue;
        EACH (file, &reverting->listing.changes)
            if (path_below(file->path, *path))
                return true;
    }
    return false;
}

/* A file that is given by a name which that version did not know keeps the name. */
static bool plan_older(Reverting *reverting, const FileChange *file, Error *error)
{
    Workspace *workspace = reverting->workspace;
    const Tracked *tracked = successor(reverting, file), none = {0};
    const bool by_old_name = tracking_is_selected(&(Tracked){.path = file->path}, reverting->paths);
    if (!by_old_name && !(tracked && tracking_is_selected(tracked, reverting->paths)))
        return true;
    tracked = tracked ? tracked : &none;
    const bool gets_old_name =
        by_old_name || !tracked->path || is_in_older_folder(reverting, tracked->path);
    const char *path = gets_old_name ? file->path : tracked->path;
    const bool may_stay = tracked->path && strcmp(path, tracked->path) == 0 &&
                          disk_kind(workspace, tracked) == file->traits.kind;
    Buffer content = {0};
    Digest found = {{0}};
    bool ok = !may_stay || disk_read(workspace, tracked->path, &content, &found, error);
    if (may_stay && digest_equal(found, file->digest))
        ok = ok && allocated(table_set(&reverting->planned, tracked->id, 1), error);
    else
        ok = ok && plan(reverting, (Reversal){*tracked, path, file}, error);
    buffer_free(&content);
    return ok;
}

static bool check_known(const Reverting *reverting, const char *path, Error *error)
{
    const Paths one = {&path, 1, 1};
    EACH (file, &reverting->listing.changes)
        if (path_below(file->path, path) ||
            (successor(reverting, file) && tracking_is_selected(successor(reverting, file), &one)))
            return true;
    return !*path || FAIL(error, "%s: version %zu has no such file", path, reverting->version);
}

bool workspace_revert_to(Workspace *workspace, size_t version, const Paths *paths, Strings *done,
                         Error *error)
{
    Reverting reverting = {.workspace = workspace, .version = version, .paths = paths};
    bool ok = workspace_check_version(workspace, version, error) &&
              repository_files(&workspace->repository, version, &reverting.listing, error);
    for (size_t i = 0; ok && i < workspace->files.count; i++)
        if (workspace->files.items[i].base_path)
            ok = allocated(table_set(&reverting.by_number, workspace->files.items[i].file, i + 1),
                           error);
    EACH (path, paths)
        ok = ok && check_known(&reverting, *path, error);
    EACH (file, &reverting.listing.changes)
        ok = ok && plan_older(&reverting, file, error);
    EACH (tracked, &workspace->files)
        if (ok && tracked->path && (tracked->base_path || is_taken(&reverting, tracked->path)) &&
            !table_get(&reverting.planned, tracked->id) && tracking_is_selected(tracked, paths))
            ok = plan(&reverting, (Reversal){*tracked, NULL, NULL}, error);
    ok = ok && carry_out(&reverting, done, error);
    reverting_free(&reverting);
    return ok;
}
