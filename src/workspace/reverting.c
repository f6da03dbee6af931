#include "src/workspace/reverting.h"

#include "src/system/folders.h"
#include "src/workspace/recognising.h"
#include "src/workspace/shelf.h"
#include "src/workspace/staging.h"
#include "src/workspace/status.h"
#include "src/workspace/undo.h"
#include "src/workspace/working.h"

static bool shelve_reverted(Workspace *workspace, const Tracked *tracked, Error *error)
{
    Working working;
    Shelved shelved = shelved_for(tracked, "revert");
    shelved.origin = workspace->version;
    shelved.lineage = &working.lineage;
    const bool ok = working_load(workspace, tracked, NULL, NULL, &working, error) &&
                    shelf_put_edit(workspace, shelved, working.base.raw, working.now.raw, error);
    working_free(&working);
    return ok;
}

/* Gives the file this name, content and kind, and saves it so. */
static bool stage_revert(Workspace *workspace, const Tracked *tracked, const char *path,
                         Slice content, FileKind kind, Error *error)
{
    Buffer present = {0};
    Digest found = {{0}};
    Tracked reverted = *tracked;
    const bool moves = !tracked->path || strcmp(tracked->path, path) != 0;
    reverted.path = path;
    const bool ok =
        (!tracked->path || digest_on_disk(workspace, tracked->path, &present, &found, error)) &&
        (!moves || check_name_is_free(workspace, path, error)) &&
        (!digest_is_set(found) || digest_equal(found, tracked->reference) ||
         slice_equal(buffer_slice(&present), content) ||
         shelve_reverted(workspace, tracked, error)) &&
        staging_write_as(workspace, path, moves ? (Digest){{0}} : found, content, tracked->path,
                         kind, error) &&
        (!moves || !digest_is_set(found) ||
         staging_remove(workspace, tracked->path, found, error)) &&
        workspace_save(workspace, &reverted, error) && record_forget(workspace, &reverted, error) &&
        database_run(&workspace->database, "DELETE FROM pins WHERE id = ? AND NOT in_reference",
                     VALUES(number_value(reverted.id)), error);
    buffer_free(&present);
    return ok;
}

/* A file that another tool renamed is reverted if its new name is given. By its old name it comes
 * back, and the other stays. */
static bool recognise_named(Workspace *workspace, const Paths *paths, Error *error)
{
    Error unknown;
    return check_selection(workspace, paths, &unknown) ||
           (workspace_recognise_renames(workspace, NULL, error) &&
            check_selection(workspace, paths, error));
}

bool workspace_revert(Workspace *workspace, const Paths *paths, Strings *done, Error *error)
{
    Buffer content = {0};
    if (!recognise_named(workspace, paths, error) || !staging_begin(workspace, error))
        return false;
    bool ok = true;
    EACH (tracked, &workspace->files) {
        FileState state = STATE_UNCHANGED;
        if (!ok || !is_selected(tracked, paths) ||
            !(ok = file_state(workspace, tracked, &state, error)) ||
            (state == STATE_UNCHANGED && !is_renamed(tracked)))
            continue;
        ok = allocated(strings_add(
                           done, slice_of(tracked->base_path ? tracked->base_path : tracked->path)),
                       error) &&
             (tracked->base_path
                  ? contents_get(&workspace->database, tracked->reference, &content, error) &&
                        stage_revert(workspace, tracked, tracked->base_path, buffer_slice(&content),
                                     tracked->traits.kind, error)
                  : workspace_save(workspace, &(Tracked){.id = tracked->id}, error));
    }
    buffer_free(&content);
    return staging_end(workspace, ok, error);
}

typedef struct {
    Workspace *workspace;
    size_t version;
    const Paths *paths;
    Commit listing;
    Table by_number; /* the workspace's files */
    Table restored;  /* their ids */
    Strings *done;
} Going;

/* The file itself, or else the one that has taken its name. */
static const Tracked *successor(const Going *going, const FileChange *file)
{
    const size_t found = table_get(&going->by_number, file->file);
    const Tracked *namesake = workspace_tracked(going->workspace, file->path);
    const Tracked *own = found ? &going->workspace->files.items[found - 1] : NULL;
    return own && (own->path || !namesake) ? own : namesake;
}

static bool go_back(Going *going, const FileChange *file, Error *error)
{
    Workspace *workspace = going->workspace;
    const Tracked *tracked = successor(going, file), none = {0};
    const bool by_old_name = is_selected(&(Tracked){.path = file->path}, going->paths);
    if (!by_old_name && !(tracked && is_selected(tracked, going->paths)))
        return true;
    tracked = tracked ? tracked : &none;
    const char *path = by_old_name || !tracked->path ? file->path : tracked->path;
    Buffer content = {0};
    Digest found = {{0}};
    bool ok = allocated(table_set(&going->restored, tracked->id, 1), error) &&
              (!tracked->path || digest_on_disk(workspace, tracked->path, &content, &found, error));
    if (ok &&
        !(tracked->path && digest_equal(found, file->digest) && strcmp(path, tracked->path) == 0 &&
          kind_on_disk(workspace, tracked) == file->traits.kind))
        ok = repository_content(&workspace->repository, file->file, going->version, &content,
                                error) &&
             stage_revert(workspace, tracked, path, buffer_slice(&content), file->traits.kind,
                          error) &&
             allocated(strings_add(going->done, slice_of(path)), error);
    buffer_free(&content);
    return ok;
}

static bool check_known(const Going *going, const char *path, Error *error)
{
    const Paths one = {&path, 1, 1};
    EACH (file, &going->listing.changes)
        if (path_below(file->path, path) ||
            (successor(going, file) && is_selected(successor(going, file), &one)))
            return true;
    return !*path || FAIL(error, "%s: version %zu has no such file", path, going->version);
}

bool workspace_revert_to(Workspace *workspace, size_t version, const Paths *paths, Strings *done,
                         Error *error)
{
    Going going = {.workspace = workspace, .version = version, .paths = paths, .done = done};
    bool ok = workspace_check_version(workspace, version, error) &&
              repository_files(&workspace->repository, version, &going.listing, error);
    for (size_t i = 0; ok && i < workspace->files.count; i++)
        if (workspace->files.items[i].base_path)
            ok = allocated(table_set(&going.by_number, workspace->files.items[i].file, i + 1),
                           error);
    EACH (path, paths)
        ok = ok && check_known(&going, *path, error);
    if ((ok = ok && staging_begin(workspace, error))) {
        ok = forget_undo(workspace, error);
        EACH (file, &going.listing.changes)
            ok = ok && go_back(&going, file, error);
        EACH (tracked, &workspace->files)
            if (ok && tracked->path && tracked->base_path &&
                !table_get(&going.restored, tracked->id) && is_selected(tracked, paths))
                ok = allocated(strings_add(done, slice_of(tracked->path)), error) &&
                     stage_removal(workspace, tracked, "revert", error);
        ok = staging_end(workspace, ok, error);
    }
    commit_free(&going.listing);
    table_free(&going.by_number);
    table_free(&going.restored);
    return ok;
}
