#include "src/workspace/reverting.h"

#include "src/system/folders.h"
#include "src/workspace/connect.h"
#include "src/workspace/recognising.h"
#include "src/workspace/shelf.h"
#include "src/workspace/staging.h"
#include "src/workspace/status.h"
#include "src/workspace/undo.h"
#include "src/workspace/working.h"

static bool shelve_reverted(Workspace *workspace, const Tracked *tracked, Error *error)
{
    Working working;
    Shelved shelved = shelf_entry_for(tracked, "revert");
    shelved.origin = workspace->version;
    shelved.lineage = &working.lineage;
    const bool ok = working_load(workspace, tracked, NULL, NULL, &working, error) &&
                    shelf_put_edit(workspace, shelved, working.base.raw, working.now.raw, error);
    working_free(&working);
    return ok;
}

/* What becomes of one file. All are planned first, since one may take the name that another leaves.
 */
typedef struct {
    Tracked tracked;         /* all zeros if it is gone from the workspace */
    const char *path;        /* NULL if it goes */
    const FileChange *older; /* NULL for its reference */
} Reversal;

typedef struct {
    Workspace *workspace;
    size_t version;
    const Paths *paths;
    Commit listing;
    Table by_number; /* the workspace's files */
    ARRAY(Reversal) reversals;
    Table planned, taken; /* their ids, and the paths that they get */
} Going;

static void going_free(Going *going)
{
    commit_free(&going->listing);
    table_free(&going->by_number);
    ARRAY_FREE(&going->reversals);
    table_free(&going->planned);
    table_free(&going->taken);
}

static bool plan(Going *going, Reversal reversal, Error *error)
{
    return allocated(
        ARRAY_PUSH(&going->reversals, reversal) &&
            table_set(&going->planned, reversal.tracked.id, 1) &&
            (!reversal.path || table_set(&going->taken, slice_hash(slice_of(reversal.path)), 1)),
        error);
}

static bool is_taken(const Going *going, const char *path)
{
    return path && table_get(&going->taken, slice_hash(slice_of(path)));
}

/* A file that was never committed stays on the disk, unless its name is wanted. */
static bool stage_going(const Going *going, Tracked tracked, Error *error)
{
    Workspace *workspace = going->workspace;
    if (!is_taken(going, tracked.path))
        return tracking_stage_removal(workspace, &tracked, tracked.base_path ? "revert" : NULL,
                                      error);
    Buffer content = {0};
    Digest found;
    const bool ok = staging_digest_on_disk(workspace, tracked.path, &content, &found, error) &&
                    (!digest_is_set(found) ||
                     shelf_put_file(workspace, &tracked, buffer_slice(&content), "revert", error));
    buffer_free(&content);
    tracked.path = NULL;
    return ok && workspace_save(workspace, &tracked, error);
}

/* Sets `*before` to the digest of what lies under the name that a file is to get. */
static bool make_way(const Going *going, const char *path, Digest *before, Error *error)
{
    const Tracked *holder = workspace_tracked(going->workspace, path);
    Buffer content = {0};
    *before = (Digest){{0}};
    if (holder && !table_get(&going->planned, holder->id))
        return FAIL(error,
                    "%s: another versioned file has this name now; revert that too, or move it",
                    path);
    const bool ok =
        !holder || staging_digest_on_disk(going->workspace, path, &content, before, error);
    buffer_free(&content);
    return ok;
}

static bool stage_reversal(const Going *going, const Reversal *reversal, Error *error)
{
    Workspace *workspace = going->workspace;
    const Tracked *tracked = &reversal->tracked;
    const FileChange *older = reversal->older;
    Buffer content = {0};
    Digest found = {{0}};
    Tracked reverted = *tracked;
    const bool moves = !tracked->path || strcmp(tracked->path, reversal->path) != 0;
    reverted.path = reversal->path;
    bool ok =
        !tracked->path || staging_digest_on_disk(workspace, tracked->path, &content, &found, error);
    Digest before = found;
    ok = ok && (!moves || make_way(going, reversal->path, &before, error)) &&
         (!digest_is_set(found) || digest_equal(found, tracked->reference) ||
          (older && digest_equal(found, older->digest)) ||
          shelve_reverted(workspace, tracked, error)) &&
         (older ? repository_content(&workspace->repository, older->file, going->version, &content,
                                     error)
                : contents_get(&workspace->database, tracked->reference, &content, error)) &&
         staging_write_as(workspace, reversal->path, before, buffer_slice(&content), tracked->path,
                          (older ? older->traits : tracked->traits).kind, error) &&
         (!moves || !digest_is_set(found) || is_taken(going, tracked->path) ||
          staging_remove(workspace, tracked->path, found, error)) &&
         (!moves || !tracked->path ||
          workspace_notify(workspace, error, "%s is %s again", tracked->path, reversal->path)) &&
         workspace_save(workspace, &reverted, error) &&
         record_forget(workspace, &reverted, error) &&
         database_run(&workspace->database, "DELETE FROM pins WHERE id = ? AND NOT in_reference",
                      VALUES(number_value(reverted.id)), error);
    buffer_free(&content);
    return ok;
}

static bool carry_out(const Going *going, Strings *done, Error *error)
{
    Workspace *workspace = going->workspace;
    if (!staging_begin(workspace, error))
        return false;
    bool ok = !going->listing.changes.count || undo_forget(workspace, error);
    EACH (reversal, &going->reversals) {
        const char *path = reversal->path ? reversal->path : reversal->tracked.path;
        if (!path)
            continue;
        ok = ok &&
             (reversal->path ? stage_reversal(going, reversal, error)
                             : stage_going(going, reversal->tracked, error)) &&
             allocated((!reversal->path && is_taken(going, path)) ||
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
    Going going = {.workspace = workspace};
    bool ok = recognise_named(workspace, paths, error);
    EACH (tracked, &workspace->files) {
        FileState state = STATE_UNCHANGED;
        if (ok && tracking_is_selected(tracked, paths) &&
            (ok = status_of_file(workspace, tracked, &state, error)) &&
            (state != STATE_UNCHANGED || is_renamed(tracked)))
            ok = plan(&going, (Reversal){*tracked, tracked->base_path, NULL}, error);
    }
    ok = ok && carry_out(&going, done, error);
    going_free(&going);
    return ok;
}

/* The file itself, or else the one that has taken its name and is not in that version. */
static const Tracked *successor(const Going *going, const FileChange *file)
{
    const size_t found = table_get(&going->by_number, file->file);
    const Tracked *namesake = workspace_tracked(going->workspace, file->path);
    const Tracked *own = found ? &going->workspace->files.items[found - 1] : NULL;
    if (namesake && namesake != own && namesake->base_path)
        EACH (other, &going->listing.changes)
            if (other->file == namesake->file)
                return own;
    return own && (own->path || !namesake) ? own : namesake;
}

/* Whether a path that was given covers `now`, and stood for something in that version too. */
static bool is_in_older_folder(const Going *going, const char *now)
{
    EACH (path, going->paths) {
        if (!path_below(now, *path))
            continue;
        EACH (file, &going->listing.changes)
            if (path_below(file->path, *path))
                return true;
    }
    return false;
}

/* A file that is given by a name which that version did not know keeps the name. */
static bool plan_older(Going *going, const FileChange *file, Error *error)
{
    Workspace *workspace = going->workspace;
    const Tracked *tracked = successor(going, file), none = {0};
    const bool by_old_name = tracking_is_selected(&(Tracked){.path = file->path}, going->paths);
    if (!by_old_name && !(tracked && tracking_is_selected(tracked, going->paths)))
        return true;
    tracked = tracked ? tracked : &none;
    const char *path = by_old_name || !tracked->path || is_in_older_folder(going, tracked->path)
                           ? file->path
                           : tracked->path;
    Buffer content = {0};
    Digest found = {{0}};
    const bool ok =
        (!tracked->path ||
         staging_digest_on_disk(workspace, tracked->path, &content, &found, error)) &&
        (tracked->path && digest_equal(found, file->digest) && strcmp(path, tracked->path) == 0 &&
                 staging_kind_on_disk(workspace, tracked) == file->traits.kind
             ? allocated(table_set(&going->planned, tracked->id, 1), error)
             : plan(going, (Reversal){*tracked, path, file}, error));
    buffer_free(&content);
    return ok;
}

static bool check_known(const Going *going, const char *path, Error *error)
{
    const Paths one = {&path, 1, 1};
    EACH (file, &going->listing.changes)
        if (path_below(file->path, path) ||
            (successor(going, file) && tracking_is_selected(successor(going, file), &one)))
            return true;
    return !*path || FAIL(error, "%s: version %zu has no such file", path, going->version);
}

bool workspace_revert_to(Workspace *workspace, size_t version, const Paths *paths, Strings *done,
                         Error *error)
{
    Going going = {.workspace = workspace, .version = version, .paths = paths};
    bool ok = workspace_check_version(workspace, version, error) &&
              repository_files(&workspace->repository, version, &going.listing, error);
    for (size_t i = 0; ok && i < workspace->files.count; i++)
        if (workspace->files.items[i].base_path)
            ok = allocated(table_set(&going.by_number, workspace->files.items[i].file, i + 1),
                           error);
    EACH (path, paths)
        ok = ok && check_known(&going, *path, error);
    EACH (file, &going.listing.changes)
        ok = ok && plan_older(&going, file, error);
    EACH (tracked, &workspace->files)
        if (ok && tracked->path && (tracked->base_path || is_taken(&going, tracked->path)) &&
            !table_get(&going.planned, tracked->id) && tracking_is_selected(tracked, paths))
            ok = plan(&going, (Reversal){*tracked, NULL, NULL}, error);
    ok = ok && carry_out(&going, done, error);
    going_free(&going);
    return ok;
}
