#include "src/workspace/committing.h"

#include "src/store/append.h"
#include "src/workspace/connect.h"
#include "src/workspace/recognising.h"
#include "src/workspace/staging.h"
#include "src/workspace/status.h"
#include "src/workspace/undo.h"
#include "src/workspace/working.h"

#include <time.h>

static bool check_committable(Working *working, FileChange *change, Error *error)
{
    if (!working_check(working, error))
        return false;
    if (working->now.format != FORMAT_LINES)
        return strcmp(change->path, RULES_FILE) != 0 || change->traits.kind == KIND_LINK ||
               rules_check(change->path, working->now.raw, error);
    /* What was imported ill-formed may at least be renamed. */
    change->traits.is_suspect = true;
    if (working->rules.may_be_ill_formed || change->traits.kind == KIND_LINK ||
        (working->base.format == FORMAT_LINES && working->base.raw.size &&
         slice_equal(working->base.raw, working->now.raw) && working->base.fault.kind))
        return true;
    Error fault = working->now.fault;
    error_locate(&fault, change->path, working->now.text);
    return REFUSE(error, "%s; nothing was committed, since XML must be well-formed", fault.message);
}

/* Checks what has changed on the way, and the whole file only if that does not do. */
static bool add_edit(Working *working, const Source *older, FileChange change, Commit *commit,
                     Error *error)
{
    const Vocabulary *vocabulary = &working->rules.settings.vocabulary;
    bool is_sound = false;
    if (older->raw.size && older->format == FORMAT_XML && working->now.format == FORMAT_XML &&
        working->now.raw.size &&
        !commit_add_edit(commit, change, older, &working->now, &working->lineage, vocabulary,
                         &is_sound, error))
        return false;
    return is_sound || (check_committable(working, &change, error) &&
                        commit_add_edit(commit, change, older, &working->now, &working->lineage,
                                        vocabulary, NULL, error));
}

/* A new file under the name of a removed one is that file again. Sets `*last` to the last version
 * that had it, or to 0. */
static bool find_removed(Workspace *workspace, const Commit *commit, FileChange *change,
                         size_t *last, Error *error)
{
    if (!repository_find(&workspace->repository, change->path, workspace->version, &change->file,
                         error) ||
        !repository_last_of_removed(&workspace->repository, change->file, last, error))
        return false;
    for (size_t i = 0; *last && i < commit->changes.count; i++)
        *last = commit->changes.items[i].file == change->file ? 0 : *last;
    return true;
}

static bool add_new(Workspace *workspace, Working *working, FileChange change, size_t *next_file,
                    Commit *commit, Error *error)
{
    size_t last = 0;
    if (!check_committable(working, &change, error) ||
        !find_removed(workspace, commit, &change, &last, error))
        return false;
    if (!last) {
        change.file = (*next_file)++;
        change.payload = working->now.raw;
        return commit_add_change(commit, change, error);
    }
    Buffer content = {0};
    Source older = {0};
    lineage_free(&working->lineage);
    const bool ok =
        repository_content(&workspace->repository, change.file, last, &content, error) &&
        source_load_part(&older, buffer_slice(&content), change.path, error) &&
        commit_add_edit(commit, change, &older, &working->now, &working->lineage,
                        &working->rules.settings.vocabulary, NULL, error);
    source_free(&older);
    buffer_free(&content);
    return ok;
}

static bool add_file(Workspace *workspace, Tracked *tracked, size_t *next_file, Commit *commit,
                     Error *error)
{
    FileState state;
    if (!status_of_file(workspace, tracked, &state, error))
        return false;
    if (state == STATE_REMOVED)
        return commit_add_change(
            commit,
            (FileChange){.file = tracked->file, .action = FILE_REMOVED, .path = tracked->base_path},
            error);
    if (state == STATE_MISSING)
        return REFUSE(
            error,
            "%s: the file is missing, so nothing was committed; pleach rm removes it for everyone, "
            "pleach revert brings it back",
            tracked->path);
    if (state == STATE_UNCHANGED && !is_renamed(tracked))
        return true;
    Working working;
    bool ok = working_load(workspace, tracked, NULL, NULL, &working, error);
    const FileChange change = {
        .file = tracked->file,
        .path = tracked->path,
        .digest = digest_of(working.now.raw),
        .traits = {staging_kind_on_disk(workspace, tracked), tracked->traits.is_suspect}};
    ok =
        ok && (tracked->base_path ? add_edit(&working, &working.base, change, commit, error)
                                  : add_new(workspace, &working, change, next_file, commit, error));
    if (ok)
        tracked->file = ARRAY_LAST(&commit->changes).file;
    working_free(&working);
    return ok;
}

/* Goes on after a file that is refused, to name them all. */
static bool add_files(Workspace *workspace, const Paths *paths, Commit *commit, Error *error)
{
    size_t next_file = 0, refused = 0;
    Error first = {0};
    bool ok = repository_next_file(&workspace->repository, &next_file, error);
    EACH (tracked, &workspace->files) {
        tracked->file = tracked->base_path ? tracked->file : 0;
        if (!ok || (paths->count && !tracking_is_selected(tracked, paths)) ||
            add_file(workspace, tracked, &next_file, commit, error))
            continue;
        ok = error->kind == ERROR_REFUSED;
        if (ok && !refused++)
            first = *error;
        else if (ok)
            ok = workspace_notify(workspace, error, "%s", error->message);
    }
    if (!ok || !refused)
        return ok;
    return refused == 1 ? REFUSE(error, "%s", first.message)
                        : REFUSE(error, "%s (%zu files are refused)", first.message, refused);
}

/* As a rule the file is still what was committed, and has no pins to carry along. */
static bool adopt_as_it_is(Workspace *workspace, const Tracked *next, bool *is_done, Error *error)
{
    Buffer content = {0};
    Digest found = {{0}};
    bool is_pinned = false;
    bool ok = working_has_pins(workspace, next, &is_pinned, error) &&
              (is_pinned || !next->path ||
               staging_digest_on_disk(workspace, next->path, &content, &found, error));
    *is_done = ok && digest_is_set(found) && digest_equal(found, next->reference);
    ok = ok && (!*is_done || (contents_put(&workspace->database, buffer_slice(&content), found,
                                           PACK_FAST, error) &&
                              record_forget(workspace, next, error)));
    buffer_free(&content);
    return ok;
}

static bool adopt_change(Workspace *workspace, Tracked *tracked, size_t version,
                         const FileChange *change, Error *error)
{
    Tracked next = {.id = tracked->id,
                    .file = change->file,
                    .path = tracked->path,
                    .base_path = change->action == FILE_REMOVED ? NULL : change->path,
                    .reference = change->digest,
                    .traits = change->traits};
    Working working = {0};
    Buffer content = {0};
    Lineage committed = {0};
    bool is_done = !next.path && !next.base_path;
    bool ok = workspace_save(workspace, &next, error) &&
              (is_done || adopt_as_it_is(workspace, &next, &is_done, error));
    if (ok && !is_done && change->action != FILE_REMOVED)
        ok = repository_content(&workspace->repository, change->file, version, &content, error) &&
             contents_put(&workspace->database, buffer_slice(&content), change->digest, PACK_FAST,
                          error);
    if (ok && !is_done && tracked->id) {
        ok = working_load(workspace, tracked, NULL, NULL, &working, error);
        const Advance advance = {.reference = buffer_slice(&content),
                                 .content = working.now.raw,
                                 .is_checked = !change->traits.is_suspect &&
                                               slice_equal(buffer_slice(&content), working.now.raw),
                                 .of_reference = &committed};
        ok = ok && (!tracked->base_path || lineage_read(change->lineage, &committed, error)) &&
             working_advance(workspace, &next, &working, &advance, error);
    }
    lineage_free(&committed);
    buffer_free(&content);
    working_free(&working);
    return ok;
}

/* Makes the commit's version the workspace's. The files may have been edited since it was made. */
static bool adopt(Workspace *workspace, const Commit *commit, Error *error)
{
    Table by_file = {0};
    if (!workspace_begin(workspace, error))
        return false;
    bool ok = undo_forget(workspace, error);
    for (size_t i = 0; ok && i < workspace->files.count; i++) {
        const Tracked *tracked = &workspace->files.items[i];
        ok = allocated(table_set(&by_file, tracked->file, i + 1), error);
    }
    EACH (change, &commit->changes) {
        const size_t found = table_get(&by_file, change->file);
        ok = ok &&
             adopt_change(workspace, found ? &workspace->files.items[found - 1] : &(Tracked){0},
                          commit->number, change, error);
    }
    table_free(&by_file);
    workspace->version = commit->number;
    workspace->version_token = commit->token;
    workspace->commit_token = 0;
    return workspace_end(workspace, ok, error) && workspace_reload(workspace, error);
}

bool workspace_recover_commit(Workspace *workspace, Error *error)
{
    uint64_t token = 0;
    if (!workspace->commit_token)
        return true;
    if (!repository_token(&workspace->repository, workspace->version + 1, &token, error))
        return false;
    Commit commit = {0};
    const bool ok = token != workspace->commit_token ||
                    (repository_commit(&workspace->repository, workspace->version + 1,
                                       WITH_PAYLOADS, &commit, error) &&
                     adopt(workspace, &commit, error));
    commit_free(&commit);
    return ok;
}

/* The token is stored first, so that the commit is known for ours even if the answer is lost. */
static bool announce(Workspace *workspace, Error *error)
{
    bool ok = (workspace->commit_token || database_random_token(&workspace->commit_token, error)) &&
              workspace_begin(workspace, error);
    if (!ok)
        return false;
    EACH (tracked, &workspace->files)
        ok = ok && (tracked->base_path || workspace_save(workspace, tracked, error));
    return workspace_end(workspace, ok, error);
}

/* After a refusal nothing is under way, unless an earlier try may be. Always false. */
static bool withdraw(Workspace *workspace, bool is_retry)
{
    Error ignored;
    if (!is_retry && workspace_begin(workspace, &ignored)) {
        workspace->commit_token = 0;
        (void)workspace_end(workspace, true, &ignored);
    }
    return false;
}

bool workspace_commit(Workspace *workspace, const CommitRequest *request, Commit *commit,
                      Error *error)
{
    size_t head = 0;
    commit->overrides_claims = request->overrides_claims;
    const bool ok =
        (workspace->commit_token ? workspace_fetch : workspace_connect)(workspace, error) &&
        repository_head(&workspace->repository, &head, error) &&
        (head == workspace->version || repository_refuse_behind(head, error)) &&
        workspace_recognise_renames(workspace, NULL, error) &&
        tracking_check_selection(workspace, &request->paths, error) &&
        commit_describe(commit, slice_of(request->author), slice_of(request->message), error) &&
        add_files(workspace, &request->paths, commit, error);
    if (!ok || !commit->changes.count)
        return ok;
    const bool is_retry = workspace->commit_token != 0;
    if (!announce(workspace, error))
        return false;
    commit->number = workspace->version + 1;
    commit->token = workspace->commit_token;
    commit->time = (uint64_t)time(NULL);
    if (!workspace_send(workspace, commit, error))
        return error->kind == ERROR_REFUSED && withdraw(workspace, is_retry);
    /* An earlier try, with the same token, may have got there first. */
    if (!workspace->nearby)
        return workspace_recover_commit(workspace, error);
    if (adopt(workspace, commit, error))
        return true;
    error_prefix(error,
                 "version %zu is committed, and the next command will note that: ", commit->number);
    return false;
}
