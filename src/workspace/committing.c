/* A commit changes two databases, perhaps on two machines, and no transaction spans them. A random
 * token, which goes into both, stands in for one:
 *
 * 1. The commit is built in memory.
 * 2. `announce` stores the token in the workspace, with the numbers that new files are to get.
 * 3. The repository appends the commit, token included, in one transaction.
 * 4. `adopt` makes that version the workspace's and clears the token, in one transaction.
 *
 * A crash before 2 has changed nothing. After 2, the next command finds the token, and asks whether
 * the version after the workspace's has it. If so, 3 was done, and workspace_recover_commit does 4
 * from what the repository holds. If not, the files simply have their changes still. The token
 * stays even then, since a server may yet be working on the request, and a second try uses it
 * again, so that whichever of them arrives is recognised. Only one can, as both claim the same
 * number. No step writes to the user's files. */
#include "src/workspace/committing.h"

#include "src/store/append.h"
#include "src/workspace/connect.h"
#include "src/workspace/disk.h"
#include "src/workspace/outgoing.h"
#include "src/workspace/recognising.h"
#include "src/workspace/undo_log.h"
#include "src/workspace/working.h"

#include <assert.h>
#include <time.h>

/* As a rule the file is still what was committed, and has no pins to carry along. */
static bool adopt_as_it_is(Workspace *workspace, const Tracked *next, bool *is_done, Error *error)
{
    Buffer content = {0};
    Digest found = {{0}};
    bool is_pinned = false;
    bool ok =
        working_has_pins(workspace, next, &is_pinned, error) &&
        (is_pinned || !next->path || disk_read(workspace, next->path, &content, &found, error));
    *is_done = ok && digest_is_set(found) && digest_equal(found, next->reference);
    ok = ok && (!*is_done || (contents_put(&workspace->database, buffer_slice(&content), found,
                                           PACK_FAST, error) &&
                              record_forget(workspace, next, error)));
    buffer_free(&content);
    return ok;
}

/* Takes the new reference from the repository, and records what the file has beyond it. */
static bool adopt_from_repository(Workspace *workspace, const Tracked *tracked, const Tracked *next,
                                  size_t version, const FileChange *change, Error *error)
{
    Working working = {0};
    Buffer content = {0};
    Lineage committed = {0};
    bool ok = change->action == FILE_REMOVED ||
              (repository_content(&workspace->repository, change->file, version, &content, error) &&
               contents_put(&workspace->database, buffer_slice(&content), change->digest, PACK_FAST,
                            error));
    if (ok && tracked->id) {
        ok = working_load(workspace, tracked, NULL, NULL, &working, error);
        const Advance advance = {.reference = buffer_slice(&content),
                                 .content = working.now.raw,
                                 .is_checked = !change->traits.is_suspect &&
                                               slice_equal(buffer_slice(&content), working.now.raw),
                                 .of_reference = &committed};
        ok = ok && (!tracked->base_path || lineage_read(change->lineage, &committed, error)) &&
             working_advance(workspace, next, &working, &advance, error);
    }
    lineage_free(&committed);
    buffer_free(&content);
    working_free(&working);
    return ok;
}

/* `tracked` is all zeros if the workspace has dropped the file since. */
static bool adopt_change(Workspace *workspace, const Tracked *tracked, size_t version,
                         const FileChange *change, Error *error)
{
    Tracked next = {.id = tracked->id,
                    .file = change->file,
                    .path = tracked->path,
                    .base_path = change->action == FILE_REMOVED ? NULL : change->path,
                    .reference = change->digest,
                    .traits = change->traits};
    bool is_done = !next.path && !next.base_path;
    return workspace_save(workspace, &next, error) &&
           (is_done || adopt_as_it_is(workspace, &next, &is_done, error)) &&
           (is_done || adopt_from_repository(workspace, tracked, &next, version, change, error));
}

/* Makes the commit's version the workspace's. The files may have been edited since it was made. */
static bool adopt(Workspace *workspace, const Commit *commit, Error *error)
{
    assert(commit->number == workspace->version + 1);
    Table by_file = {0};
    if (!workspace_begin(workspace, error))
        return false;
    bool ok = undo_log_forget(workspace, error);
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
    /* Whether an earlier try has arrived, only the repository itself can tell, not a mirror. */
    const bool ok =
        (workspace->commit_token ? workspace_fetch(workspace, error)
                                 : workspace_connect(workspace, error)) &&
        repository_head(&workspace->repository, &head, error) &&
        (head == workspace->version || repository_refuse_behind(head, error)) &&
        workspace_recognise_renames(workspace, NULL, error) &&
        tracking_check_selection(workspace, &request->paths, error) &&
        commit_describe(commit, slice_of(request->author), slice_of(request->message), error) &&
        outgoing_collect(workspace, &request->paths, commit, error);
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
